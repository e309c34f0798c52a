"""The observed information of a regression with ARMA errors."""

from libc.math cimport NAN, fabs, fmax, fmin, sqrt
from libc.time cimport time, time_t

import numpy as np

from .interrupt cimport allow_interrupt
from .likelihood cimport Likelihood
from .vector cimport dot

cdef double STEP = 1e-4


cdef class Stencil:
    """Differences of a criterion around the free coefficients `centre`.

    The criterion is quadratic in the regression and known in the variance, so only the ARMA
    coefficients need differences. Those are taken along the rows of `moves`, which are scaled so
    that a step changes the criterion by well above its rounding error and stays stationary.
    """

    cdef readonly object moves
    cdef Likelihood likelihood
    cdef const double[::1] centre, regression
    cdef double[:, ::1] move
    cdef double[:, ::1] axes  # For each move: the slopes of `products`, then the bend.
    cdef double[::1] point, step, products
    cdef double sigma2, value
    cdef time_t checked

    def __init__(
        self, Likelihood likelihood, const double[::1] centre, const double[::1] regression,
        double sigma2,
    ):
        cdef Py_ssize_t i, k = likelihood.size, m = regression.shape[0]
        if centre.shape[0] != k or m + 1 != likelihood.data.shape[0] - likelihood.integrated:
            raise ValueError("expected a value for each coefficient and each regressor")
        self.likelihood, self.centre, self.regression = likelihood, centre, regression
        self.sigma2, self.checked = sigma2, time(NULL)
        self.move = self.moves = np.zeros((k, k))
        self.axes = np.empty((k + 1, m + 2))
        cdef double[::1] memory = np.zeros(2 * k + m + 3)
        self.point, self.step = memory[: k + 1], memory[k + 1 : 2 * k + 2]
        self.products = memory[2 * k + 2 :]
        with nogil:
            self.value = self.criterion(0)
            if k:
                likelihood.factors.directions(&self.move[0, 0])
            for i in range(k):
                self.scale(i)

    cdef inline double cross(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        """The latest whitened cross-product of two rows that are not integrated out."""
        cdef Py_ssize_t skip = self.likelihood.integrated
        return self.likelihood.gram[skip + min(i, j), skip + max(i, j)]

    cdef double criterion(self, double way) noexcept nogil:
        """The value `way` steps away; also the residual's `products` with each row and itself."""
        cdef Py_ssize_t i, j, m = self.regression.shape[0]
        cdef double total
        for i in range(self.centre.shape[0]):
            self.point[i] = self.centre[i] + way * STEP * self.step[i]
        if not self.likelihood.moments(&self.point[0]):
            self.products[:] = NAN
            return NAN
        for i in range(m + 1):
            total = self.cross(i, m)
            for j in range(m):
                total -= self.cross(i, j) * self.regression[j]
            self.products[i] = total
        if m:
            self.products[m] -= dot(&self.products[0], &self.regression[0], m)
        return (self.likelihood.logdet + self.products[m] / self.sigma2) / 2

    cdef int difference(self, Py_ssize_t row) except -1 nogil:
        """Fill a row of `axes` from a step each way."""
        cdef Py_ssize_t j, last = self.products.shape[0]
        allow_interrupt(&self.checked)
        cdef double above = self.criterion(1)
        for j in range(last):
            self.axes[row, j] = self.products[j]
        self.axes[row, last] = (above + self.criterion(-1) - 2 * self.value) / (STEP * STEP)
        for j in range(last):
            self.axes[row, j] = (self.axes[row, j] - self.products[j]) / (2 * STEP)
        return 0

    cdef int scale(self, Py_ssize_t i) except -1 nogil:
        """Stretch a move until the criterion bends along it by about the number of rows."""
        cdef Py_ssize_t j, attempt, k = self.centre.shape[0]
        cdef double factor, stretch = 1, target = fmax(self.likelihood.nobs, 300)
        for attempt in range(8):
            for j in range(k):
                self.step[j] = stretch * self.move[i, j]
            self.difference(i)
            factor = sqrt(target / (fabs(self.axes[i, self.axes.shape[1] - 1]) + 1e-6))
            factor = fmin(fmax(factor, 0.03), 100 / stretch)  # NaN, outside, shrinks most.
            if 0.15 < factor < 10:
                break
            stretch *= factor
        for j in range(k):
            self.move[i, j] = self.step[j]
        return 0

    def information(self):
        """The second derivatives by the regression, the moves and the variance."""
        cdef Py_ssize_t i, j, c, k = self.centre.shape[0], m = self.regression.shape[0]
        cdef Py_ssize_t last = m + k
        matrix = np.zeros((last + 1, last + 1))
        cdef double[:, ::1] out = matrix
        cdef double sigma2 = self.sigma2
        with nogil:
            self.criterion(0)
            out[last, last] = (self.products[m] / sigma2 - self.likelihood.nobs / 2) / sigma2**2
            for i in range(m):
                for j in range(i + 1):
                    out[i, j] = self.cross(i, j) / sigma2
            for i in range(k):
                for j in range(m):
                    out[m + i, j] = -self.axes[i, j] / sigma2
                out[last, m + i] = -self.axes[i, m] / (2 * sigma2**2)
                out[m + i, m + i] = self.axes[i, m + 1]
                for j in range(i):
                    for c in range(k):
                        self.step[c] = self.move[i, c] + self.move[j, c]
                    self.difference(k)
                    out[m + i, m + j] = (
                        self.axes[k, m + 1] - self.axes[i, m + 1] - self.axes[j, m + 1]
                    ) / 2
            for i in range(last + 1):
                for j in range(i):
                    out[j, i] = out[i, j]
        return matrix
