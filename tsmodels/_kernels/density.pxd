cdef class Density:
    cdef readonly Py_ssize_t size

    cdef double log_likelihood(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n, double* work
    ) noexcept nogil
    cdef void derivatives(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil
