"""Finding the highest peak of a smoothing model's likelihood."""

import itertools
import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tsmodels._kernels.optimize import minimize
from tsmodels._typing import Array
from tsmodels.exceptions import EstimationError
from tsmodels.smoothing._problem import Problem, Shares
from tsmodels.smoothing._start import Sample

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
_GRID = tuple(
    itertools.product((0.02, 0.1, 0.3, 0.6, 0.95), (0.02, 0.2, 0.9), (0.03, 0.3, 0.9), (0.1, 0.9))
)
_WINDOW = 5_000  # In a series over twice as long, the starts are screened on this many rows.
_RIVAL = 0.03  # Then those within this of the best are followed, in log-likelihood a row.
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
    if len(problem.y) > 2 * (rows := max(_WINDOW, 10 * problem.form.period)):
        starts = _screened(problem, starts, rows)
    if hint is not None:
        starts.append(problem.point_near(hint))
    if (
        problem.form.multiplicative
        and problem.form.rule == "innovations"
        and math.inf in map(loss, starts)
    ):
        starts += _cautious(problem)  # Data that wild have peaks pressed against a zero level.
    peaks = _explore(problem, starts)
    if math.isinf(peaks[0].value):
        peaks = _explore(problem, _cautious(problem))
    if problem.form.rule != "innovations" or loss.is_forecastable(peaks[0].x):
        return peaks[0]
    allowed = [peak for peak in peaks if loss.is_forecastable(peak.x)]
    allowed += [_behind_barrier(problem, x) for x in _retreats(problem, peaks[0].x)]
    return min(allowed, key=_height, default=peaks[0])


def glance(problem: Problem) -> Peak:
    """Return the peak nearest to the first start: a cheap hint of how well the model can fit."""
    if not problem.loss.size:
        return climb(problem)
    return _descend(problem, problem.points(_STARTS[:1])[0], _GLANCE)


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


def _descend(problem: Problem, x: Array, tolerance: float, known: Array | None = None) -> Peak:
    loss = problem.loss
    inverse = loss.inverse_curvature(x)
    value, converged = minimize(loss, x, inverse, tolerance, _iterations(problem), False, known)
    return Peak(value, x, inverse, converged)


def _explore(problem: Problem, starts: list[Array]) -> list[Peak]:
    """Descend from each start. The best peak comes first."""
    peaks: list[Peak] = []
    known, count = np.empty((len(starts), problem.loss.size + 1)), 0
    for x in starts:
        peaks.append(peak := _descend(problem, x, _ROUGH, known[:count]))
        # A descent that nears a known peak is given up, but free states let it pass close by.
        if peak.value < math.inf and not problem.estimates_states:
            known[count, :-1], known[count, -1] = peak.x, peak.value
            count += 1
    return sorted(peaks, key=_height)


def _starts(problem: Problem) -> list[Array]:
    if not problem.estimates_states:
        grid = problem.points(_GRID)
        best = grid[problem.loss.at(grid).argsort(kind="stable")[:3]]
        return [*best, *problem.points(_STARTS[1:])]  # The grid stands in for the first.
    usual, slow = _split_starts(problem.weights)
    starts = list(problem.points(usual)) if usual else []
    if slow:  # A level that hardly moves must suit the whole sample, and not only its start.
        whole = problem.sample.guess(problem.form, len(problem.sample.y))
        starts += list(problem.points(slow, whole))
    return starts


@lru_cache(maxsize=16)
def _split_starts(weights: tuple[int, ...]) -> tuple[Shares, Shares]:
    """Return the starts that differ in `weights`: those with a quick level, and with a slow one."""
    distinct = list({tuple(row[i] for i in weights): row for row in _STARTS}.values())
    kept = distinct if 1 in weights else distinct[:4]
    return tuple(row for row in kept if row[0] >= 0.1), tuple(row for row in kept if row[0] < 0.1)


def _screened(problem: Problem, starts: list[Array], rows: int) -> list[Array]:
    """Of the starts and the peaks of the first `rows`, return up to three that suit all rows."""
    found, sample = [], Sample(problem.sample.y[:rows])
    if sample.nobs > rows // 2:
        window, last = problem.on(sample), -math.inf
        for peak in _explore(window, _starts(window)):
            if last + 0.01 < peak.value < math.inf:
                found.append(problem.point_near(window.values(peak.x)))
                last = peak.value
    if not found:
        return starts
    points = np.array([*found, *starts])
    values = problem.loss.at(points)
    best = values.argsort(kind="stable")[:3]
    return [points[i] for i in best if values[i] <= values.min() + _RIVAL * problem.nobs]


def _cautious(problem: Problem) -> list[Array]:
    """Return starts with only a level, whose predictions stay positive however wild the data."""
    form = problem.form
    state = np.array([problem.sample.y[0], 0, 0, *[form.multiplicative] * form.period])
    return list(problem.points(tuple((alpha, 0, 0, 0) for alpha in (0.9, 0.3, 0.001)), state))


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
