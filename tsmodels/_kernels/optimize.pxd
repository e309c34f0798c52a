cdef class Objective:
    cdef readonly Py_ssize_t size

    cdef double value(self, double* x) noexcept nogil
    cdef double nearby_value(self, double* x) noexcept nogil
    cdef void gradient(self, double* x, double f, double* out, bint precise) noexcept nogil
