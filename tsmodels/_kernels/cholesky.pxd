cdef bint factor(double* matrix, Py_ssize_t n) noexcept nogil
cdef void solve(const double* matrix, double* b, Py_ssize_t n) noexcept nogil
