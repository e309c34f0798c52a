"""The estimators that optimise a likelihood or a sum of squares."""

import numpy as np

from tsmodels._typing import Array
from tsmodels.arima._coordinates import Coordinates
from tsmodels.arima._information import Curvature
from tsmodels.arima._problem import Criterion, Problem, Solution
from tsmodels.arima._search import maximise
from tsmodels.base._estimate import Covariance, FitOptions
from tsmodels.exceptions import EstimationError


def optimise(
    criterion: Criterion,
    problem: Problem,
    coordinates: Coordinates,
    options: FitOptions,
    hint: Array | None,
) -> Solution:
    """Find the global optimum of `criterion`."""
    coefficients, converged = maximise(problem, coordinates, criterion, hint)
    regression, _, mean_square = concentrate(problem, coordinates, criterion, coefficients)
    sigma2 = problem.sigma2 or mean_square

    def covariance() -> Covariance:
        curvature = Curvature(problem, coordinates, criterion, regression, coefficients, sigma2)
        return curvature.covariance(options.cov_type)

    return Solution(regression, coefficients, sigma2, covariance, converged)


def concentrate(
    problem: Problem, coordinates: Coordinates, criterion: Criterion, coefficients: Array
) -> tuple[Array, Array, float]:
    """Run generalised least squares at given ARMA coefficients.

    Returns the regression, the whitened regressors' cross-products and the mean square error.
    """
    likelihood = problem.likelihood(coordinates, criterion)
    (gram,) = likelihood.moments(coefficients[None, coordinates.free].copy())[1]
    if np.isnan(gram[-1, -1]):
        raise EstimationError(
            "The likelihood cannot be evaluated, because the AR roots are all but on the unit "
            "circle. Use a difference instead, or other fixed values."
        )
    regression = np.linalg.solve(gram[:-1, :-1], gram[-1, :-1]) if len(gram) > 1 else np.empty(0)
    squares = gram[-1, -1] - regression @ gram[-1, :-1]
    return regression, gram[:-1, :-1], float(squares / likelihood.nobs)
