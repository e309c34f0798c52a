"""Finding the highest peak of a smoothing model's likelihood."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from tsmodels._kernels.optimize import minimize
from tsmodels._typing import Array
from tsmodels.exceptions import EstimationError
from tsmodels.smoothing._problem import Problem

# Weights as shares of their ranges: level, trend, season and damping. Peaks tend to differ in
# which parts of the state move at all, so each start frees another set.
_STARTS = (
    (0.5, 0.05, 0.05, 0.7),
    (0.002, 0.005, 0.02, 0.95),
    (0.7, 0.3, 0.8, 0.95),
    (0.05, 0.95, 0.8, 0.05),
    (0.05, 0.005, 0.02, 0.95),
    (0.002, 0.95, 0.8, 0.95),
    (0.3, 0.005, 0.02, 0.05),
)
_GRID = ((0.02, 0.1, 0.3, 0.6, 0.95), (0.02, 0.2, 0.9), (0.03, 0.3, 0.9), (0.1, 0.9))
_LONG = 2_000  # Beyond this many values, only the most promising starts are followed.
_GLANCE, _ROUGH, _FINE = 1e-3, 1e-4, 1e-11


class Peak(NamedTuple):
    """A point, its loss, and the optimiser's state there."""

    value: float
    x: Array
    inverse_hessian: Array
    converged: bool = True
    on_edge: bool = False  # Of the forecastable region.


def climb(problem: Problem, hint: Mapping[str, float] | None = None) -> Peak:
    """Return the best peak, roughly located. Its value is infinite if no start is feasible."""
    loss = problem.loss
    if not loss.size:
        return Peak(loss(np.empty(0)), np.empty(0), np.empty((0, 0)))
    starts = _starts(problem)
    if hint is not None:
        starts.append(problem.point_near(hint))
    peaks = sorted((_descend(problem, x.copy(), _ROUGH) for x in starts), key=_height)
    if math.isinf(peaks[0].value):
        peaks = sorted((_descend(problem, x, _ROUGH) for x in _cautious(problem)), key=_height)
    if problem.form.rule != "innovations" or loss.is_forecastable(peaks[0].x):
        return peaks[0]
    allowed = [peak for peak in peaks if loss.is_forecastable(peak.x)]
    allowed += [_behind_barrier(problem, x) for x in _retreats(problem, peaks[0].x)]
    return min(allowed, key=_height, default=peaks[0])


def glance(problem: Problem) -> Peak:
    """Return the peak nearest to the first start: a cheap hint of how well the model can fit."""
    if not problem.loss.size:
        return climb(problem)
    return _descend(problem, problem.point(_STARTS[0]), _GLANCE)


def polish(problem: Problem, peak: Peak) -> Peak:
    """Locate a peak precisely."""
    loss = problem.loss
    if math.isinf(peak.value):
        raise EstimationError(
            "The recursion overflows, or a multiplicative part falls to zero, wherever the search "
            "starts. Use additive parts, or change the fixed or initial values."
        )
    if not loss.size or not problem.variance(peak.x):
        return peak
    x, inverse = peak.x.copy(), peak.inverse_hessian
    value, converged = minimize(loss, x, inverse, _FINE, _iterations(problem), True)
    if not converged:  # The curvature learnt on the way may no longer apply.
        value, x, inverse, converged, _ = _descend(problem, x, _FINE)
    problem.snap(x)
    has_left = loss.is_forecastable(peak.x) and not loss.is_forecastable(x)
    if has_left and problem.form.rule == "innovations":
        return peak._replace(on_edge=True)  # The barrier has located it already.
    return Peak(value, x, inverse, converged)


def _height(peak: Peak) -> float:
    return peak.value


def _iterations(problem: Problem) -> int:
    return 500 + 20 * problem.loss.size


def _descend(problem: Problem, x: Array, tolerance: float) -> Peak:
    inverse = problem.loss.inverse_curvature(x)
    value, converged = minimize(problem.loss, x, inverse, tolerance, _iterations(problem), False)
    return Peak(value, x, inverse, converged)


def _starts(problem: Problem) -> list[Array]:
    sample, form, loss = problem.sample, problem.form, problem.loss
    distinct = {tuple(shares[i] for i in problem.weights): shares for shares in _STARTS}
    if problem.estimates_states:
        # A level that hardly moves must suit the whole sample, and not only its start.
        whole, has_trend = sample.guess(form, len(sample.y)), 1 in problem.weights
        starts = [
            problem.point(shares, whole if shares[0] < 0.1 else None)
            for shares in list(distinct.values())[: None if has_trend else 4]
        ]
    else:
        axes = [axis if i in problem.weights else axis[:1] for i, axis in enumerate(_GRID)]
        grid = sorted(map(problem.point, itertools.product(*axes)), key=loss)
        starts = grid[:4] + [problem.point(shares) for shares in distinct.values()]
    return starts if problem.nobs <= _LONG else sorted(starts, key=loss)[:2]


def _cautious(problem: Problem) -> Iterator[Array]:
    """Yield starts with only a level, whose predictions stay positive however wild the data."""
    form = problem.form
    state = np.array([problem.sample.y[0], 0, 0, *[form.multiplicative] * form.period])
    for alpha in (0.9, 0.3, 0.001):
        yield problem.point((alpha, 0.0, 0.0, 0.0), state)


def _retreats(problem: Problem, x: Array) -> Iterator[Array]:
    """Yield forecastable points near `x`: one with a slower trend, one with a still season."""
    for weight, shrink in ((1, 0.7), (2, 0.0)):
        if weight in problem.weights:
            point, j = x.copy(), problem.weights.index(weight)
            for _ in range(30):
                point[j] = shrink * math.asin(abs(math.sin(point[j])))
                if problem.loss.is_forecastable(point):
                    yield point
                    break


def _behind_barrier(problem: Problem, x: Array) -> Peak:
    """Approach the edge of the forecastable region from inside, as the barrier fades."""
    loss = problem.loss
    try:
        for loss.barrier in (1e-2, 1e-4):
            peak = _descend(problem, x, _ROUGH / 100)
    finally:
        loss.barrier = 0.0
    return peak._replace(value=loss(x))
