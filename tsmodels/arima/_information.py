"""The covariance of likelihood-type estimates, from numerical derivatives in the ARMA part."""

from functools import cached_property

import numpy as np

from tsmodels._typing import Array
from tsmodels.arima._coordinates import Coordinates
from tsmodels.arima._problem import Criterion, Problem
from tsmodels.base._estimate import Covariance
from tsmodels.base._inference import differentiate, likelihood_covariance

_STEP = 1e-4


class Curvature:
    """Derivatives of a criterion at its optimum, in a `Problem`'s units.

    The criterion is quadratic in the regression and known in the variance, so only the ARMA
    coefficients need differences. Those are taken along `moves`, scaled so that a step changes the
    criterion by well above its rounding error and stays inside the stationary region.
    """

    def __init__(
        self,
        problem: Problem,
        coordinates: Coordinates,
        criterion: Criterion,
        regression: Array,
        coefficients: Array,
        sigma2: float,
    ) -> None:
        self._problem, self._coordinates, self._criterion = problem, coordinates, criterion
        self._regression, self._coefficients, self._sigma2 = regression, coefficients, sigma2
        self._likelihood = problem.likelihood(coordinates, criterion)
        self._size = len(regression) + coordinates.size + (problem.sigma2 is None)

    def covariance(self, cov_type: str) -> Covariance:
        """Return the covariance of the regression, the free coefficients and the variance."""
        m, k = len(self._regression), self._coordinates.size
        jacobian = np.eye(self._size)
        jacobian[m : m + k, m : m + k] = self._moves
        return likelihood_covariance(cov_type, self._information, self._scores, jacobian)

    def _evaluate(self, shifts: Array) -> tuple[Array, Array, Array]:
        """Return the criterion, the cross-products with the residual, and all cross-products."""
        points = self._coefficients[self._coordinates.free] + shifts
        logdets, grams = self._likelihood.moments(np.ascontiguousarray(points))
        weights = np.append(-self._regression, 1)
        products = grams @ weights
        products[:, -1] = products @ weights
        return (logdets + products[:, -1] / self._sigma2) / 2, products, grams

    @cached_property
    def _moves(self) -> Array:
        moves = self._coordinates.directions(self._coefficients)
        k, target = len(moves), 1e-8 * max(self._likelihood.nobs, 300)
        stretch = np.ones(k)
        for _ in range(8):
            steps = _STEP * (moves * stretch).T
            values = self._evaluate(np.vstack([np.zeros(k), steps, -steps]))[0]
            change = np.abs(values[1 : k + 1] + values[k + 1 :] - 2 * values[0]) + 1e-300
            factor = np.where(np.isnan(change), 0.05, np.clip(np.sqrt(target / change), 0.03, 30))
            factor = np.minimum(factor, 100 / stretch)
            if ((factor > 0.15) & (factor < 7)).all():
                break
            stretch *= factor
        return moves * stretch

    def _information(self) -> Array:
        m, k, sigma2 = len(self._regression), self._coordinates.size, self._sigma2
        rows, columns = np.triu_indices(k, 1)
        steps = _STEP * self._moves.T
        steps = np.vstack([steps, steps[rows] + steps[columns]])
        values, products, grams = self._evaluate(np.vstack([np.zeros(k), steps, -steps]))
        above, below = slice(1, len(steps) + 1), slice(len(steps) + 1, None)
        bends = (values[above] + values[below] - 2 * values[0]) / _STEP**2
        slopes = (products[above] - products[below])[:k] / (2 * _STEP)

        upper = np.zeros((m + k + 1,) * 2)
        upper[:m, :m] = np.triu(grams[0, :m, :m]) / sigma2
        upper[:m, m:-1] = -slopes[:, :m].T / sigma2
        upper[m + np.arange(k), m + np.arange(k)] = bends[:k]
        upper[m + rows, m + columns] = (bends[k:] - bends[rows] - bends[columns]) / 2
        upper[m:-1, -1] = -slopes[:, -1] / (2 * sigma2**2)
        upper[-1, -1] = products[0, -1] / sigma2**3 - self._likelihood.nobs / (2 * sigma2**2)
        return (upper + np.triu(upper, 1).T)[: self._size, : self._size]

    def _scores(self) -> Array:
        m, k, coordinates = len(self._regression), self._coordinates.size, self._coordinates
        centre = self._coefficients[coordinates.free]

        def log_densities(shift: Array) -> Array:
            coefficients = coordinates.complete(centre + self._moves @ shift[m : m + k])
            errors, variances = self._problem.innovations(
                self._regression + shift[:m], coefficients, self._criterion == "conditional"
            )
            sigma2 = self._sigma2 * (1 + shift[m + k :].sum())
            spread = sigma2 * (1 if self._criterion == "unconditional" else variances)
            return -(np.log(spread) + errors**2 / (variances * sigma2)) / 2

        scores = differentiate(log_densities, np.zeros(self._size), _STEP / 10)
        scores[:, m + k :] /= self._sigma2
        return scores
