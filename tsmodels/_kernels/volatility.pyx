"""Conditional-variance recursions, their adjoints, and their simulation.

The parameters `theta` are omega, p alphas, o gammas (none, or p) and q betas.
"""

from libc.math cimport M_PI, copysign, exp, fabs, log, sqrt

import numpy as np

from .polynomial cimport step_down
from .recurrence cimport feed_back
from .vector cimport add_scaled, dot, total

cdef double MEAN_SIZE = sqrt(2 / M_PI)  # Of a standard normal.
cdef double LOG_RANGE = 100  # Keeps a runaway log variance finite.


cdef class Volatility:
    """A recursion from shocks e to variances h. It owns work space, so it serves one thread."""

    def __init__(self, Py_ssize_t p, bint asymmetric, Py_ssize_t q):
        self.p, self.o, self.q = p, p * asymmetric, q
        self.size = 1 + self.p + self.o + self.q

    cdef void reserve(self, Py_ssize_t n):
        self.kept = np.empty((3, max(n, self.q)))

    cdef bint filter(
        self, const double* theta, const double* e, double start, double* h, Py_ssize_t n
    ) noexcept nogil:
        """Fill `h`, from the pre-sample variance `start`. Returns False outside the domain."""
        return False

    cdef double adjoint(
        self, const double* theta, const double* e, double start, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        """Carry derivatives by h back through the latest `filter`, using `by_h` up.

        Adds to those by e, sets `out` to those by theta, and returns that by `start`.
        """
        return 0

    cdef void absorb(
        self, double* level, double* z, double* even, double* odd, Py_ssize_t n
    ) noexcept nogil:
        """Scale `z` to shocks, and set the terms that alpha and gamma multiply."""

    def simulate(self, const double[::1] theta, const double[::1] known, double[:, ::1] z):
        """Scale standard draws `z`, a row for each step, to shocks, in place.

        `known` is the part of each step's recursion that omega and the data determine.
        """
        cdef Py_ssize_t i, j, t, steps = z.shape[0], n = z.shape[1], slot
        cdef Py_ssize_t depth = max(self.p, self.q) + 1
        if theta.shape[0] != self.size or known.shape[0] != steps or not n:
            raise ValueError(f"expected {self.size} parameters and {steps} known terms")
        cdef double[:, :, ::1] ring = np.empty((depth, 3, n))
        cdef double* level
        with nogil:
            for t in range(steps):
                slot = t % depth
                level = &ring[slot, 0, 0]
                for i in range(n):
                    level[i] = known[t]
                for j in range(1, min(self.p, t) + 1):
                    add_scaled(level, theta[j], &ring[(t - j) % depth, 1, 0], n)
                    if self.o:
                        add_scaled(level, theta[self.p + j], &ring[(t - j) % depth, 2, 0], n)
                for j in range(1, min(self.q, t) + 1):
                    add_scaled(level, theta[self.p + self.o + j], &ring[(t - j) % depth, 0, 0], n)
                self.absorb(level, &z[t, 0], &ring[slot, 1, 0], &ring[slot, 2, 0], n)


cdef class Quadratic(Volatility):
    """h = omega + alpha e^2 + gamma e^2 [e < 0] + beta h, each at its lags."""

    cdef bint filter(
        self, const double* theta, const double* e, double start, double* h, Py_ssize_t n
    ) noexcept nogil:
        cdef double* squares = &self.kept[0, 0]
        cdef double* falls = &self.kept[1, 0]
        cdef const double* beta = theta + 1 + self.p + self.o
        cdef double omega = theta[0], fall
        cdef Py_ssize_t j, t
        for t in range(n):
            squares[t], h[t] = e[t] * e[t], omega
        for t in range(n if self.o else 0):
            fall = 0.5 * (e[t] - fabs(e[t]))
            falls[t] = fall * fall
        for j in range(1, self.p + 1):
            add_scaled(h + j, theta[j], squares, n - j)
            if self.o:
                add_scaled(h + j, theta[self.p + j], falls, n - j)
            for t in range(min(j, n)):
                h[t] += start * (theta[j] + (0.5 * theta[self.p + j] if self.o else 0))
        for j in range(1, self.q + 1):
            for t in range(min(j, n)):
                h[t] += start * beta[j - 1]
        feed_back(h, n, 1, beta, self.q, 1)
        return True

    cdef double adjoint(
        self, const double* theta, const double* e, double start, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        cdef Py_ssize_t j, t, lead = self.p + self.o
        cdef double early, alpha, gamma, by_start = 0
        feed_back(by_h + n - 1, n, -1, theta + lead + 1, self.q, 1)
        out[0] = total(by_h, n)
        for j in range(1, self.p + 1):
            early, alpha, gamma = total(by_h, min(j, n)), theta[j], 0
            out[j] = start * early + dot(by_h + j, &self.kept[0, 0], max(n - j, 0))
            if self.o:
                gamma = theta[self.p + j]
                out[self.p + j] = start * early / 2 + dot(by_h + j, &self.kept[1, 0], max(n - j, 0))
            by_start += (alpha + gamma / 2) * early
            for t in range(n - j):
                by_e[t] += by_h[t + j] * ((2 * alpha + gamma) * e[t] - gamma * fabs(e[t]))
        for j in range(1, self.q + 1):
            early = total(by_h, min(j, n))
            out[lead + j] = start * early + dot(by_h + j, h, max(n - j, 0))
            by_start += theta[lead + j] * early
        return by_start

    cdef void absorb(
        self, double* level, double* z, double* even, double* odd, Py_ssize_t n
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            z[i] *= sqrt(fabs(level[i]))
            even[i] = z[i] * z[i]
        for i in range(n if self.o else 0):
            odd[i] = 0.5 * z[i] * (z[i] - fabs(z[i]))


cdef class Exponential(Volatility):
    """ln h = omega + alpha (|z| - sqrt(2 / pi)) + gamma z + beta ln h, where z = e / sqrt(h).

    Omega refers to variances that are exp(`shift`) times these.
    """

    cdef double shift

    def __init__(self, Py_ssize_t p, Py_ssize_t q, double shift=0):
        super().__init__(p, True, q)
        self.shift = shift

    cdef bint filter(
        self, const double* theta, const double* e, double start, double* h, Py_ssize_t n
    ) noexcept nogil:
        cdef double* logs = &self.kept[0, 0]
        cdef double* z = &self.kept[1, 0]
        cdef double* precisions = &self.kept[2, 0]
        cdef const double* beta = theta + 1 + 2 * self.p
        cdef double omega = theta[0] - (1 - total(beta, self.q)) * self.shift
        cdef double first = log(start), level = first, carry = beta[0] if self.q else 0
        cdef double half, impact = 0, precision = 0
        cdef Py_ssize_t j, t
        for j in range(self.q):
            logs[j] = beta[j]
        if not step_down(logs, self.q):
            return False
        # Each step waits for the last one's exponential, so all else is worked out beside it.
        for t in range(n):
            level = omega + carry * level
            for j in range(2, self.q + 1):
                level += beta[j - 1] * (logs[t - j] if j <= t else first)
            for j in range(2, min(self.p, t) + 1):
                level += theta[j] * (fabs(z[t - j]) - MEAN_SIZE) + theta[self.p + j] * z[t - j]
            level -= theta[1] * MEAN_SIZE if t else 0
            half = -0.5 * level + impact * precision
            if not fabs(half + 0.5 * first) < 0.5 * LOG_RANGE:
                half = copysign(0.5 * LOG_RANGE, half + 0.5 * first) - 0.5 * first
            logs[t] = level = -2 * half
            impact = -0.5 * (theta[1] * fabs(e[t]) + theta[self.p + 1] * e[t])
            precisions[t] = precision = exp(half)
            z[t] = e[t] * precision
        for t in range(n):
            h[t] = 1 / (precisions[t] * precisions[t])
        return True

    cdef double adjoint(
        self, const double* theta, const double* e, double start, const double* h, Py_ssize_t n,
        double* by_e, double* by_h, double* out,
    ) noexcept nogil:
        cdef double* z = &self.kept[1, 0]
        cdef double* precisions = &self.kept[2, 0]
        cdef Py_ssize_t j, t, lead = 2 * self.p
        cdef double by_z, by_log, slope, early, by_first = 0, later = 0
        cdef double alpha = theta[1], gamma = theta[self.p + 1]
        cdef double carry = theta[lead + 1] if self.q else 0
        for t in range(n - 1, -1, -1):
            by_z, by_log = 0, by_h[t] * h[t]
            for j in range(2, min(self.p, n - 1 - t) + 1):
                by_z += by_h[t + j] * (theta[j] * copysign(1, z[t]) + theta[self.p + j])
            for j in range(2, min(self.q, n - 1 - t) + 1):
                by_log += theta[lead + j] * by_h[t + j]
            slope = alpha * copysign(1, z[t]) + gamma
            by_e[t] += (by_z + slope * later) * precisions[t]
            by_h[t] = later = (by_log - 0.5 * z[t] * by_z) + (carry - 0.5 * z[t] * slope) * later
        cdef double* sizes = precisions  # Which have served their purpose.
        for t in range(n):
            sizes[t] = fabs(z[t]) - MEAN_SIZE
        for j in range(1, self.p + 1):
            out[j] = dot(by_h + j, sizes, max(n - j, 0))
            out[self.p + j] = dot(by_h + j, z, max(n - j, 0))
        out[0] = total(by_h, n)
        for j in range(1, self.q + 1):
            early = total(by_h, min(j, n))
            out[lead + j] = log(start) * early + dot(by_h + j, &self.kept[0, 0], max(n - j, 0))
            out[lead + j] += self.shift * out[0]
            by_first += theta[lead + j] * early
        return by_first / start

    cdef void absorb(
        self, double* level, double* z, double* even, double* odd, Py_ssize_t n
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            even[i], odd[i] = fabs(z[i]) - MEAN_SIZE, z[i]
            z[i] *= exp(0.5 * level[i])


def growth(const double[::1] theta, Py_ssize_t p, Py_ssize_t q, const double[::1] z):
    """The log of the factor by which EGARCH magnifies an error in its start, along `z`."""
    cdef Py_ssize_t j, t, depth = max(p, q)
    if theta.shape[0] != 1 + 2 * p + q or p < 1 or q < 0:
        raise ValueError(f"expected {1 + 2 * p + q} parameters")
    cdef double[::1] errors = np.ones(depth)  # In the log variance, the latest first.
    cdef double result = 0, error, size
    with nogil:
        for t in range(depth, z.shape[0]):
            error = dot(&theta[0] + 1 + 2 * p, &errors[0], q)
            for j in range(1, p + 1):
                error -= 0.5 * (theta[j] * fabs(z[t - j]) + theta[p + j] * z[t - j]) * errors[j - 1]
            size = fabs(error) + 1e-300
            for j in range(depth - 1, 0, -1):
                errors[j] = errors[j - 1]
                size = max(size, fabs(errors[j]))
            errors[0] = error
            if not 1e-20 < size < 1e20 or t == z.shape[0] - 1:
                result += log(size)
                for j in range(depth):
                    errors[j] /= size
    return result
