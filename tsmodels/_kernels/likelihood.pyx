"""The Gaussian likelihood of a regression with ARMA errors, as an objective to minimise."""

from libc.math cimport INFINITY, NAN, log

import numpy as np

from .factors cimport Factors
from .optimize cimport Objective
from .vector cimport dot
from .whiten cimport Whitener


cdef class Likelihood(Objective):
    """Minus the log-likelihood per observation, less constants, over the ARMA coordinates.

    The last row of `data` is the response and the others are regressors. The coefficients of
    the first `integrated` rows are integrated out; the rest are concentrated out, as is the
    shock variance unless `sigma2` is positive. `nobs` is net of the integrated rows. Without
    `determinant`, this is a sum of squares. `barrier` weights the factors' log barrier.
    """

    cdef Factors factors
    cdef Whitener whitener
    cdef const double[:, ::1] data
    cdef double[:, ::1] white, gram, residual
    cdef double[::1] beta
    cdef Py_ssize_t integrated
    cdef double sigma2, logdet
    cdef bint determinant
    cdef readonly double nobs
    cdef public double barrier

    def __init__(
        self, Factors factors, Whitener whitener, const double[:, ::1] data, double nobs,
        Py_ssize_t integrated=0, double sigma2=0, bint determinant=True,
    ):
        cdef Py_ssize_t count = data.shape[0], n = data.shape[1]
        if (
            n != whitener.length
            or whitener.arma is not factors.arma
            or not integrated < count <= whitener.capacity
        ):
            raise ValueError("the factors, the whitener and the data do not belong together")
        self.factors, self.whitener, self.data, self.size = factors, whitener, data, factors.size
        self.nobs, self.integrated = nobs, integrated
        self.sigma2, self.determinant = sigma2, determinant
        self.white, self.gram = np.empty((count, n)), np.empty((count, count))
        self.beta = np.empty(count)
        self.residual = np.array(data[: integrated + 1])

    cdef bint _reduce(
        self, const double* data, Py_ssize_t count, Py_ssize_t pivots
    ) noexcept nogil:
        """Whiten `count` rows, and eliminate the first `pivots` from their cross-products."""
        cdef Py_ssize_t i, j, k, n = self.whitener.length
        cdef double ratio
        if not (self.whitener.prepare() and self.whitener.apply(data, &self.white[0, 0], count)):
            return False
        for i in range(count):
            for j in range(i, count):
                self.gram[i, j] = dot(&self.white[i, 0], &self.white[j, 0], n)
        self.logdet = self.whitener.logdet
        for k in range(pivots):
            if not self.gram[k, k] > 0:
                return False
            if k < self.integrated:
                self.logdet += log(self.gram[k, k])
            for i in range(k + 1, count):
                ratio = self.gram[k, i] / self.gram[k, k]
                for j in range(i, count):
                    self.gram[i, j] -= ratio * self.gram[k, j]
        if not self.determinant:
            self.logdet = 0
        return True

    cdef double _evaluate(self, const double* data, Py_ssize_t count) noexcept nogil:
        if not self._reduce(data, count, count - 1):
            return INFINITY
        cdef double variance = self.gram[count - 1, count - 1] / self.nobs
        if not variance > 0:
            return INFINITY
        cdef double misfit = variance / self.sigma2 if self.sigma2 > 0 else log(variance)
        return 0.5 * (misfit + (self.logdet + self.barrier * self.factors.closeness) / self.nobs)

    cdef double value(self, double* x) noexcept nogil:
        if not self.factors.set_point(x):
            return INFINITY
        return self._evaluate(&self.data[0, 0], self.data.shape[0])

    cdef double nearby_value(self, double* x) noexcept nogil:
        if not self.factors.set_point(x):
            return INFINITY
        return self._evaluate(&self.residual[0, 0], self.integrated + 1)

    cdef void gradient(self, double* x, double f, double* out, bint precise) noexcept nogil:
        # By the envelope theorem the regression may be held still, which leaves fewer rows.
        cdef Py_ssize_t j, k, t, last = self.data.shape[0] - 1
        cdef double* residual = &self.residual[self.integrated, 0]
        cdef double total
        self.residual[self.integrated, :] = self.data[last]
        for k in range(last - 1, self.integrated - 1, -1):
            total = self.gram[k, last]
            for j in range(k + 1, last):
                total -= self.gram[k, j] * self.beta[j]
            self.beta[k] = total = total / self.gram[k, k]
            for t in range(self.data.shape[1]):
                residual[t] -= total * self.data[k, t]
        Objective.gradient(self, x, f, out, precise)

    def at(self, const double[:, ::1] coefficients):
        """The objective for each row of free coefficients."""
        if coefficients.shape[1] != self.size:
            raise ValueError(f"expected {self.size} coefficients")
        values = np.empty(coefficients.shape[0])
        cdef double[::1] value = values
        cdef Py_ssize_t k
        with nogil:
            for k in range(coefficients.shape[0]):
                self.factors.set_free(&coefficients[k, 0] if self.size else NULL)
                value[k] = self._evaluate(&self.data[0, 0], self.data.shape[0])
        return values

    def moments(self, const double[:, ::1] coefficients):
        """Log-determinants and whitened cross-products, for each row of free coefficients.

        The cross-products are those of the rows that are not integrated out. Both are NaN where
        the likelihood does not exist.
        """
        if coefficients.shape[1] != self.size:
            raise ValueError(f"expected {self.size} coefficients")
        cdef Py_ssize_t i, j, k, skip = self.integrated, count = self.data.shape[0]
        logdets = np.full(coefficients.shape[0], NAN)
        grams = np.full((coefficients.shape[0], count - skip, count - skip), NAN)
        cdef double[::1] logdet = logdets
        cdef double[:, :, ::1] gram = grams
        with nogil:
            for k in range(coefficients.shape[0]):
                self.factors.set_free(&coefficients[k, 0] if self.size else NULL)
                if self._reduce(&self.data[0, 0], count, skip):
                    logdet[k] = self.logdet
                    for i in range(count - skip):
                        for j in range(i, count - skip):
                            gram[k, i, j] = gram[k, j, i] = self.gram[skip + i, skip + j]
        return logdets, grams
