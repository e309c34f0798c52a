"""From the optimiser's coordinates to the AR and MA polynomials of a multiplicative model."""

from libc.math cimport log, sin, tanh

import numpy as np

from .polynomial cimport step_down, step_up

cdef enum:
    IS_MA, SPACING, DEGREE

# Roots stay strictly outside the unit circle.
cdef double AR_LIMIT = 1 - 1e-8
cdef double MA_LIMIT = 1 - 1e-7


cdef class Factors:
    """A product of lag polynomials, some of whose coefficients are free.

    Each row of `table` is a factor: (is it MA, the spacing of its lags, its degree). `values`
    holds their coefficients end to end, and `free` marks those that vary.

    A wholly free factor is reached through its partial autocorrelations: tanh(x) for AR, and
    sin(x) for MA, whose likelihood often peaks on the unit circle. Every point is then
    admissible. In any other factor, the coordinates are the free coefficients themselves.
    """

    def __init__(
        self, const Py_ssize_t[:, ::1] table, const double[::1] values,
        const unsigned char[::1] free,
    ):
        cdef Py_ssize_t f, j, p = 0, q = 0, total = 0
        for f in range(table.shape[0]):
            total += table[f, DEGREE]
            if table[f, IS_MA]:
                q += table[f, SPACING] * table[f, DEGREE]
            else:
                p += table[f, SPACING] * table[f, DEGREE]
        if not total == values.shape[0] == free.shape[0]:
            raise ValueError(f"expected {total} coefficients")
        self.table, self.free = table, free
        self.values, self.work = np.array(values), np.empty(total)
        self.arma = Arma(np.zeros(p), np.zeros(q))
        for j in range(total):
            self.size += free[j] != 0

    cdef bint set_point(self, const double* x) noexcept nogil:
        """Move to `x`, and set `closeness`, a log barrier at the edge of the admissible region."""
        cdef Py_ssize_t f, j, degree, count, offset = 0
        cdef double* values
        cdef double weight
        self.closeness = 0
        for f in range(self.table.shape[0]):
            degree, values, count = self.table[f, DEGREE], &self.values[offset], 0
            for j in range(degree):
                if self.free[offset + j]:
                    values[j] = x[count]
                    count += 1
            x += count
            offset += degree
            if count == degree and self.table[f, IS_MA]:
                for j in range(degree):
                    values[j] = sin(values[j])
                step_up(values, degree)
                weight = -1
                for j in range(degree):
                    weight *= MA_LIMIT
                    values[j] *= weight
            elif count == degree:
                for j in range(degree):
                    values[j] = AR_LIMIT * tanh(values[j])
                step_up(values, degree)
            elif count:
                for j in range(degree):
                    self.work[j] = -values[j] if self.table[f, IS_MA] else values[j]
                if not step_down(&self.work[0], degree):
                    return False
                for j in range(degree):
                    self.closeness -= log((1 - self.work[j]) * (1 + self.work[j]))
        self.multiply()
        return True

    cdef void set_free(self, const double* coefficients) noexcept nogil:
        """Set the free coefficients directly, admissible or not."""
        cdef Py_ssize_t j
        self.closeness = 0
        for j in range(self.values.shape[0]):
            if self.free[j]:
                self.values[j] = coefficients[0]
                coefficients += 1
        self.multiply()

    cdef void multiply(self) noexcept nogil:
        cdef Py_ssize_t f, i, j, is_ma, spacing, offset = 0
        cdef Py_ssize_t[2] reached = [0, 0]
        cdef double* product
        cdef double term
        self.arma.phi[:] = 0
        self.arma.theta[:] = 0
        self.arma.phi[0], self.arma.theta[0] = -1, 1
        for f in range(self.table.shape[0]):
            is_ma, spacing = self.table[f, IS_MA] != 0, self.table[f, SPACING]
            product = &self.arma.theta[0] if is_ma else &self.arma.phi[0]
            for i in range(reached[is_ma], -1, -1):
                term = product[i] if is_ma else -product[i]
                for j in range(self.table[f, DEGREE]):
                    product[i + (j + 1) * spacing] += term * self.values[offset + j]
            reached[is_ma] += spacing * self.table[f, DEGREE]
            offset += self.table[f, DEGREE]

    def coefficients(self, const double[::1] x):
        """All the factors' coefficients at the point `x`, or None if it is not admissible."""
        if x.shape[0] != self.size:
            raise ValueError(f"expected {self.size} coordinates")
        return np.array(self.values) if not self.size or self.set_point(&x[0]) else None
