"""The covariance of likelihood-type estimates, from numerical derivatives in the ARMA part."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from tsmodels._typing import Array
from tsmodels.arima._coordinates import Coordinates
from tsmodels.arima._problem import Criterion, Problem
from tsmodels.base._estimate import Covariance
from tsmodels.base._inference import differentiate, likelihood_covariance

_STEP = 1e-4


class _Stencil(NamedTuple):
    """Second derivatives of the criterion, and first ones of the residual's products."""

    bends: Array
    slopes: Array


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
        self._all_regression = regression
        if criterion == "restricted":  # It is integrated out, and so has no derivatives.
            regression = regression[:0]
        self._problem, self._coordinates, self._criterion = problem, coordinates, criterion
        self._regression, self._coefficients, self._sigma2 = regression, coefficients, sigma2
        self._likelihood = problem.likelihood(coordinates, criterion)
        self._size = len(regression) + coordinates.size + (problem.sigma2 is None)
        self._centre, self._weights = coefficients[coordinates.free], np.append(-regression, 1)
        logdets, grams = self._likelihood.moments(self._centre[None])
        values, products = self._criterion_at(logdets, grams)
        self._value, self._squares, self._gram = values[0], products[0, -1], grams[0]
        self._moves, self._axes = self._scale_moves()

    def covariance(self, cov_type: str) -> Covariance:
        """Return the covariance of the regression, the free coefficients and the variance."""
        m, k = len(self._regression), self._coordinates.size
        jacobian = np.eye(self._size)
        jacobian[m : m + k, m : m + k] = self._moves
        return likelihood_covariance(cov_type, self._information, self._scores, jacobian)

    def _evaluate(self, steps: Array) -> _Stencil:
        """Evaluate the criterion a step each way along each row of `steps`."""
        shifts = np.concatenate([steps, -steps])
        values, products = self._criterion_at(*self._likelihood.moments(self._centre + shifts))
        count = len(steps)
        bends = values[:count] + values[count:] - 2 * self._value
        return _Stencil(bends / _STEP**2, (products[:count] - products[count:]) / (2 * _STEP))

    def _criterion_at(self, logdets: Array, grams: Array) -> tuple[Array, Array]:
        """Return the criterion, and the residual's products with each regressor and itself."""
        products = grams @ self._weights
        products[:, -1] = products @ self._weights
        return (logdets + products[:, -1] / self._sigma2) / 2, products

    def _scale_moves(self) -> tuple[Array, _Stencil]:
        moves = self._coordinates.directions(self._coefficients)
        target, stretch = max(self._likelihood.nobs, 300), np.ones(len(moves))
        for attempt in range(8):
            stencil = self._evaluate(np.ascontiguousarray(_STEP * (moves * stretch).T))
            factor = np.sqrt(target / (np.abs(stencil.bends) + 1e-6))
            factor = np.fmin(np.fmax(factor, 0.03), 100 / stretch)  # NaN, outside, shrinks most.
            if attempt == 7 or ((factor > 0.15) & (factor < 10)).all():
                break
            stretch *= factor
        return moves * stretch, stencil

    def _information(self) -> Array:
        m, k, sigma2 = len(self._regression), self._coordinates.size, self._sigma2
        pairs = np.array(list(combinations(range(k), 2)), int).reshape(-1, 2)
        rows, columns = pairs.T
        steps, (bends, slopes) = _STEP * self._moves.T, self._axes
        across = self._evaluate(np.ascontiguousarray(steps[rows] + steps[columns])).bends

        # One triangle, with half of the diagonal.
        half = np.zeros((m + k + 1,) * 2)
        half[:m, :m] = self._gram[:m, :m] / (2 * sigma2)
        half[m:-1, :m] = -slopes[:, :m] / sigma2
        half[m:-1, m:-1] = np.diag(bends / 2)
        half[m + rows, m + columns] = (across - bends[rows] - bends[columns]) / 2
        half[m:-1, -1] = -slopes[:, -1] / (2 * sigma2**2)
        half[-1, -1] = (self._squares / sigma2 - self._likelihood.nobs / 2) / (2 * sigma2**2)
        return (half + half.T)[: self._size, : self._size]

    def _scores(self) -> Array:
        m, k, coordinates = len(self._regression), self._coordinates.size, self._coordinates

        def log_densities(shift: Array) -> Array:
            coefficients = coordinates.complete(self._centre + self._moves @ shift[m : m + k])
            errors, variances = self._problem.innovations(
                self._all_regression + (shift[:m] if m else 0),
                coefficients,
                self._criterion == "conditional",
            )
            sigma2 = self._sigma2 * (1 + shift[m + k :].sum())
            spread = sigma2 * (1 if self._criterion == "unconditional" else variances)
            return -(np.log(spread) + errors**2 / (variances * sigma2)) / 2

        scores = differentiate(log_densities, np.zeros(self._size), _STEP / 10)
        scores[:, m + k :] /= self._sigma2
        return scores
