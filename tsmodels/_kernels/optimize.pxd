cdef class Objective:
    cdef readonly Py_ssize_t size

    cdef double value(self, double* x) noexcept nogil
    cdef double nearby_value(self, double* x) noexcept nogil
    cdef void gradient(self, double* x, double f, double* out, bint precise) noexcept nogil


cdef double _line_search(
    Objective objective, const double* x, double f, const double* direction, double slope,
    double* trial,
) noexcept nogil
cdef void _update(
    double* inverse, const double* moved, const double* turned, double* work, Py_ssize_t n
) noexcept nogil
