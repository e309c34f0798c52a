cdef class Objective:
    cdef readonly Py_ssize_t size

    cdef double value(self, double* x) noexcept nogil
    cdef double nearby_value(self, double* x) noexcept nogil
    cdef void gradient(self, double* x, double f, double* out, bint precise) noexcept nogil
    cdef double* address(self, const double[::1] x) except? NULL


cdef double line_search(
    Objective objective, const double* x, double f, const double* direction, double slope,
    double* trial,
) noexcept nogil
cdef void move_to(
    Objective objective, double* x, double value, double* inverse, double* work, bint precise
) noexcept nogil
