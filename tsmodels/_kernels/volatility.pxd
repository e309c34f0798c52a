cdef class Volatility:
    cdef readonly Py_ssize_t p, o, q, size
    cdef double[:, ::1] kept

    cdef void reserve(self, Py_ssize_t n)
    cdef bint filter(
        self, const double* theta, const double* e, double start, double* h, Py_ssize_t n
    ) noexcept nogil
    cdef double adjoint(
        self, const double* theta, const double* e, double start, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil
    cdef void absorb(
        self, double* level, double* z, double* even, double* odd, Py_ssize_t n
    ) noexcept nogil
