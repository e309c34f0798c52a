"""Log-likelihoods of shocks e with variances h, and their derivatives.

The first shape parameter is 1 / nu, in which the likelihood is nearly quadratic.
"""

from libc.math cimport M_PI, NAN, copysign, exp, fabs, lgamma, log, pow, sqrt

from .vector cimport total


cdef double _sum_of_logs(const double* values, Py_ssize_t n) noexcept nogil:
    """One logarithm serves a block of values. NaN unless all are positive."""
    cdef double result = 0, even, odd, least
    cdef Py_ssize_t t, first
    for first in range(0, n - 15, 16):
        even = odd = least = 1
        for t in range(first, first + 16, 2):
            even *= values[t]
            odd *= values[t + 1]
            least = min(least, min(values[t], values[t + 1]))
        if least > 1e-18 and even * odd < 1e300:
            result += log(even * odd)
        else:
            for t in range(first, first + 16):
                result += log(values[t])
    for t in range(n - n % 16, n):
        result += log(values[t])
    return result


cdef double _digamma(double x) noexcept nogil:
    cdef double result = 0, r
    while x < 15:
        result -= 1 / x
        x += 1
    r = 1 / (x * x)
    r *= 1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * (1.0 / 240 - r / 132)))
    return result + log(x) - 0.5 / x - r


cdef class Density:
    """The normal distribution, and the base of the others. All have unit variance."""

    cdef double log_likelihood(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n, double* work
    ) noexcept nogil:
        """The sum over `n` shocks; not finite outside the domain."""
        cdef Py_ssize_t t
        for t in range(n):
            work[t] = e[t] * e[t] / h[t]
        return -0.5 * (n * log(2 * M_PI) + _sum_of_logs(h, n) + total(work, n))

    cdef void derivatives(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        """Fill in the derivatives by each shock and variance, and `out` with those by `shape`."""
        cdef Py_ssize_t t
        cdef double precision, ratio
        for t in range(n):
            precision = 1 / h[t]
            ratio = e[t] * precision
            by_e[t], by_h[t] = -ratio, 0.5 * (ratio * ratio - precision)


cdef struct Hansen:
    double nu, skew, a, b, c


cdef class Student(Density):
    """Student's t, or with a second parameter Hansen's (1994) skewed t."""

    def __init__(self, bint skewed):
        self.size = 1 + skewed

    cdef Hansen constants(self, const double* shape) noexcept nogil:
        cdef Hansen k
        k.nu, k.skew = 1 / shape[0], shape[1] if self.size > 1 else 0
        k.c = exp(lgamma((k.nu + 1) / 2) - lgamma(k.nu / 2)) / sqrt(M_PI * (k.nu - 2))
        k.a = 4 * k.skew * k.c * (k.nu - 2) / (k.nu - 1)
        k.b = sqrt(1 + 3 * k.skew * k.skew - k.a * k.a)
        return k

    cdef double log_kernels(
        self, Hansen k, const double* e, const double* h, Py_ssize_t n, double* work
    ) noexcept nogil:
        cdef Py_ssize_t t
        cdef double u, spread = 1 / (k.nu - 2)
        if k.skew == 0:
            for t in range(n):
                work[t] = 1 + spread * e[t] * e[t] / h[t]
        else:
            for t in range(n):
                u = k.b * e[t] / sqrt(h[t]) + k.a
                u /= 1 + k.skew * copysign(1, u)
                work[t] = 1 + spread * u * u
        return _sum_of_logs(work, n)

    cdef double log_likelihood(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n, double* work
    ) noexcept nogil:
        cdef Hansen k = self.constants(shape)
        if not (k.nu > 2 and fabs(k.skew) < 1):
            return NAN
        cdef double kernels = self.log_kernels(k, e, h, n, work)
        return n * log(k.b * k.c) - 0.5 * (_sum_of_logs(h, n) + (k.nu + 1) * kernels)

    cdef void derivatives(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        cdef Hansen k = self.constants(shape)
        cdef double by_nu = -0.5 * self.log_kernels(k, e, h, n, by_e)
        cdef double by_a = 0, by_b = n / k.b, by_skew = 0, pull = 0
        cdef double precision, z, u, side, narrowing, slope, log_c_by_nu
        cdef Py_ssize_t t
        for t in range(n):
            precision = 1 / sqrt(h[t])
            z = e[t] * precision
            u = k.b * z + k.a
            side = copysign(1, u)
            narrowing = (1 - k.skew * side) * (1 / (1 - k.skew * k.skew))
            u *= narrowing
            slope = -(k.nu + 1) * u / (k.nu - 2 + u * u)
            pull -= slope * u
            slope *= narrowing
            by_a += slope
            by_b += slope * z
            by_skew -= slope * u * side
            by_e[t] = slope * k.b * precision
            by_h[t] = -0.5 * (1 + slope * k.b * z) * precision * precision
        by_a -= by_b * k.a / k.b
        log_c_by_nu = 0.5 * (_digamma((k.nu + 1) / 2) - _digamma(k.nu / 2) - 1 / (k.nu - 2))
        by_nu += n * log_c_by_nu + 0.5 * pull / (k.nu - 2)
        by_nu += by_a * k.a * (log_c_by_nu + 1 / (k.nu - 2) - 1 / (k.nu - 1))
        out[0] = -k.nu * k.nu * by_nu
        if self.size > 1:
            out[1] = by_skew + by_b * 3 * k.skew / k.b + by_a * 4 * k.c * (k.nu - 2) / (k.nu - 1)


cdef class GeneralisedError(Density):
    """The density proportional to exp(-|z / s|^nu)."""

    def __init__(self):
        self.size = 1

    cdef double log_likelihood(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n, double* work
    ) noexcept nogil:
        cdef double nu = 1 / shape[0], log_s = 0.5 * (lgamma(shape[0]) - lgamma(3 * shape[0]))
        cdef double weight = exp(-2 * log_s)
        cdef Py_ssize_t t
        for t in range(n):
            work[t] = pow(weight * e[t] * e[t] / h[t], nu / 2)
        weight = log(nu / 2) - log_s - lgamma(shape[0])
        return n * weight - 0.5 * _sum_of_logs(h, n) - total(work, n)

    cdef void derivatives(
        self, const double* shape, const double* e, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        cdef double nu = 1 / shape[0], weight = exp(lgamma(3 * shape[0]) - lgamma(shape[0]))
        cdef double log_s_by_shape = 0.5 * (_digamma(shape[0]) - 3 * _digamma(3 * shape[0]))
        cdef double square, log_size, power, result = 0
        cdef Py_ssize_t t
        for t in range(n):
            square = weight * e[t] * e[t] / h[t]
            power = by_e[t] = 0
            if square > 0:
                log_size = 0.5 * log(square)
                power = nu * exp(nu * log_size)
                by_e[t] = -power / e[t]
                result += power * (nu * log_size + log_s_by_shape)
            by_h[t] = 0.5 * (power - 1) / h[t]
        out[0] = result - n * (nu + log_s_by_shape + _digamma(shape[0]))
