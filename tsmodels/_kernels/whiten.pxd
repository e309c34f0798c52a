from .polynomial cimport Arma


cdef class Whitener:
    cdef Arma arma
    cdef readonly Py_ssize_t length, capacity
    cdef readonly double logdet

    cdef bint prepare(self) noexcept nogil
    cdef bint apply(self, const double* data, double* out, Py_ssize_t count) noexcept nogil
