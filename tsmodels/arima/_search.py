"""Finding the highest peak of an ARMA likelihood.

The peaks that a plain start misses nearly always have an AR root and an MA root close together,
near the unit circle: a narrow spike or notch in the spectrum, on top of the model with one or two
fewer lags a side. So that smaller model is fitted first, such pairs of roots are placed on it,
and the optimiser runs from each. Nothing is random.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsmodels._kernels.optimize import minimize
from tsmodels._typing import Array
from tsmodels.arima._coordinates import Coordinates
from tsmodels.arima._problem import Criterion, Problem
from tsmodels.arima._spec import Factor
from tsmodels.process._polynomials import is_stable

# Reciprocal (AR, MA) roots to try at frequency zero, and at the highest frequency.
_REAL_PAIRS = ((0.7, 0.97), (0.98, 0.9), (-0.8, -0.98), (-0.98, -0.9))
_SEASONAL_PAIRS = ((0.0, 0.97), (0.95, 0.8), (-0.7, -0.95))
# Reciprocal (AR, MA) moduli of complex pairs, and at how many of its best frequencies to try each.
_COMPLEX_PAIRS = ((0.98, 0.9, 2), (0.8, 0.98, 3), (0.995, 0.97, 2), (0.96, 0.995, 2))
_BRIEF_COMPLEX_PAIRS = ((0.98, 0.9, 1), (0.8, 0.98, 1))
_FREQUENCIES = 128

# Tolerances and margins, in units of log-likelihood.
_ROUGH, _FINE = 1e-3, 1e-8
_CLOSE_RIVAL, _WINDOW_RIVAL = 0.5, 10.0
_WINDOW = 1000  # Starts are screened on this many of a long series' latest rows.


@dataclass
class Peak:
    """Where a descent ended, and what it learnt of the curvature."""

    value: float
    x: Array
    inverse_hessian: Array
    converged: bool


class Surface:
    """One criterion over one set of coordinates."""

    def __init__(self, problem: Problem, coordinates: Coordinates, criterion: Criterion) -> None:
        self.problem, self.coordinates, self.criterion = problem, coordinates, criterion
        self.likelihood = problem.likelihood(coordinates, criterion)
        self.nobs, self._identity = self.likelihood.nobs, np.eye(coordinates.size)
        # Where coordinates have a wall, a barrier lets the descent slide along it.
        self.barriers = (1e-2, 1e-4, 1e-6, 1e-9) if coordinates.is_walled else (0.0,)
        self.likelihood.barrier = self.barriers[0]

    def descend(
        self,
        x: Array,
        inverse: Array | None = None,
        tolerance: float = _ROUGH,
        known: Array | None = None,
    ) -> Peak:
        """Run the optimiser from `x`, unless it heads for one of the `known` peaks."""
        x, inverse = x.copy(), (self._identity if inverse is None else inverse).copy()
        per_row, precise = max(tolerance / self.nobs, 1e-13), tolerance <= _FINE
        limit = 200 + 20 * len(x)
        value, converged = minimize(self.likelihood, x, inverse, per_row, limit, precise, known)
        return Peak(value, x, inverse, converged)

    def polish(self, peak: Peak) -> Peak:
        """Descend to full precision, then restart until that gains nothing."""
        for barrier in self.barriers:
            self.likelihood.barrier = barrier
            peak = self.descend(peak.x, peak.inverse_hessian, _FINE)
        for _ in range(5):
            before, peak = peak.value, self.descend(peak.x, None, _FINE)
            if not (before - peak.value) * self.nobs > _ROUGH / 10:
                return replace(peak, converged=True)
        return peak

    def is_clear(self, peak: Peak) -> bool:
        """Whether each factor's roots are 1% from the unit circle, or 1 / n in a long series."""
        if peak.value == np.inf:
            return False
        coefficients, radius = self.coordinates.coefficients(peak.x), 1 + min(0.01, 1 / self.nobs)
        return all(
            is_stable(factor.polynomial(coefficients), radius)
            for factor in self.coordinates.spec.factors
        )

    def rivals(self, peaks: list[Peak], margin: float) -> list[Peak]:
        """Return up to three distinct peaks within `margin` of the best, the best first."""
        ranked = sorted((peak for peak in peaks if peak.value < np.inf), key=lambda p: p.value)
        kept = ranked[:1]
        for peak in ranked[1:]:
            is_new = (peak.value - kept[-1].value) * self.nobs > 20 * _ROUGH
            if is_new and (peak.value - kept[0].value) * self.nobs < margin:
                kept.append(peak)
        return kept[:3]


def maximise(
    problem: Problem, coordinates: Coordinates, criterion: Criterion, hint: Array | None = None
) -> tuple[Array, bool]:
    """Return the best coefficients found, also trying `hint`, and whether the search converged."""
    if not coordinates.size:
        return coordinates.anchor, True
    surface = Surface(problem, coordinates, criterion)
    peaks = find_peaks(surface)
    if hint is not None:
        peaks.append(surface.descend(coordinates.point(hint)))
    finalists = [surface.polish(peak) for peak in surface.rivals(peaks, _CLOSE_RIVAL)]
    best = min(finalists, key=lambda peak: peak.value, default=peaks[0])
    return coordinates.coefficients(best.x), best.converged


def best_clear_peak(
    problem: Problem, coordinates: Coordinates, criterion: Criterion, hint: Array | None
) -> tuple[Array, bool]:
    """Like `maximise`, but prefer a peak that is clear of the unit circle, and trust `hint`."""
    if not coordinates.size:
        return coordinates.anchor, True
    if hint is not None:
        return climb(problem, coordinates, criterion, hint)
    surface = Surface(problem, coordinates, criterion)
    best = surface.polish(
        min(find_peaks(surface), key=lambda p: (not surface.is_clear(p), p.value))
    )
    return coordinates.coefficients(best.x), best.converged


def climb(
    problem: Problem, coordinates: Coordinates, criterion: Criterion, start: Array
) -> tuple[Array, bool]:
    """Return the peak that `start` leads to, and whether it was reached."""
    if not coordinates.size:
        return coordinates.anchor, True
    surface = Surface(problem, coordinates, criterion)
    peak = surface.polish(surface.descend(coordinates.point(start)))
    return coordinates.coefficients(peak.x), peak.converged


def find_peaks(surface: Surface) -> list[Peak]:
    """Descend roughly from every start. The first peak is the one that zero leads to."""
    coordinates, spec = surface.coordinates, surface.coordinates.spec
    rows = max(_WINDOW, 12 * max(spec.degrees))
    zero, regression = (
        coordinates.origin,
        np.zeros(len(surface.problem.rows) - 1),
    )
    if (window := _window(surface, 10 * rows, regression)) is None:
        plain = surface.descend(zero)
    else:  # The latest rows take the descent most of the way.
        near = window.descend(zero)
        plain = surface.descend(near.x, near.inverse_hessian)
    if not any(spec.side(is_ma=True)) or plain.value == np.inf:
        return [plain]

    if len(regression) and surface.problem.nobs > 2 * rows:
        kind: Criterion = "conditional" if surface.criterion == "conditional" else "exact"
        regression = surface.problem.concentrate(
            coordinates, kind, coordinates.coefficients(plain.x)
        )[0]
    if (window := _window(surface, rows, regression)) is None:
        return [plain, *_explore(surface, plain)]
    # The window's own narrow peaks are noise, so fewer starts do, and all rows rank the peaks.
    known = window.descend(plain.x, plain.inverse_hessian)
    rivals = window.rivals([known, *_explore(window, known, brief=True)], _WINDOW_RIVAL)
    others = [p.x for p in rivals if abs(p.value - known.value) * window.nobs > 20 * _ROUGH]
    seen = np.array([[*plain.x, plain.value]])
    others = sorted(others, key=surface.likelihood)[:2]
    return [plain, *(surface.descend(x, known=seen) for x in others)]


def _window(surface: Surface, rows: int, regression: Array) -> Surface | None:
    """Return the surface of the latest errors, if the series is over twice as long as `rows`."""
    problem = surface.problem
    if problem.nobs <= 2 * rows:
        return None
    latest = problem.latest(rows + problem.spec.lost, regression)
    return Surface(latest, surface.coordinates, surface.criterion) if latest else None


def _explore(surface: Surface, plain: Peak, brief: bool = False) -> list[Peak]:
    """Return the peaks, other than `plain`, that the starts lead to."""
    peaks, known = [], np.array([[*plain.x, plain.value]])
    for start in _starts(surface, plain, brief):
        peak = surface.descend(surface.coordinates.point(start), known=known)
        if peak.value < np.inf:
            peaks.append(peak)
            known = np.concatenate([known, [[*peak.x, peak.value]]])
    return peaks


def _starts(surface: Surface, plain: Peak, brief: bool) -> Iterator[Array]:
    """Yield coefficients to start from. A pure AR model, which has one peak, gets none."""
    coordinates = surface.coordinates
    spec = coordinates.spec
    factors = {factor.kind: factor for factor in spec.factors}
    for prefix, pairs in (("", _REAL_PAIRS), ("seasonal ", _SEASONAL_PAIRS)):
        ar, ma = factors.get(prefix + "AR"), factors.get(prefix + "MA")
        if ma is None:
            continue
        if prefix or ar is None or not (_is_plain(coordinates, ar) and _is_plain(coordinates, ma)):
            yield from _lone_roots(_softened(coordinates, plain.x), ar, ma, pairs)
            continue
        base, terms = _smaller_fit(surface, 1), -np.array(pairs)
        yield from _with_roots(base, ar, ma, terms[:, :1], terms[:, 1:])
        if max(len(ar.lags), len(ma.lags)) > 1 and not spec.is_seasonal:
            yield from _with_roots(0 * base, ar, ma, terms[1:2, :1], terms[1:2, 1:])
        if min(len(ar.lags), len(ma.lags)) > 1:
            kinds = _BRIEF_COMPLEX_PAIRS if brief else _COMPLEX_PAIRS
            yield from _complex_starts(surface, _smaller_fit(surface, 2), ar, ma, kinds)
        if min(len(ar.lags), len(ma.lags)) > 2 and not brief:
            # The smaller models now have several peaks themselves, so do not lean on them alone.
            yield from _with_roots(0 * base, ar, ma, terms[2:, :1], terms[2:, 1:])
            yield from _complex_starts(surface, 0 * base, ar, ma, _COMPLEX_PAIRS[:2])


def _is_plain(coordinates: Coordinates, factor: Factor) -> bool:
    return coordinates.is_whole(factor) and factor.lags[0] == 1


def _softened(coordinates: Coordinates, x: Array) -> Array:
    """Return the coefficients at `x`, drawn in from the edge, where the slope vanishes."""
    lags = [lag for factor in coordinates.spec.factors for lag in factor.lags]
    return coordinates.coefficients(x) * 0.98 ** np.array(lags, float)


def _lone_roots(
    found: Array, ar: Factor | None, ma: Factor, pairs: tuple[tuple[float, float], ...]
) -> Iterator[Array]:
    """Replace an MA factor by a single term, and likewise its AR partner."""
    if ar is None:
        pairs = ((0.0, 0.97), (0.0, -0.97))[: 1 + (ma.period == 1)]
    places = range(len(ma.lags)) if ma.lags[-1] > len(ma.lags) else [0]
    for place in places[:4]:
        for a, m in pairs:
            start = found.copy()
            start[ma.where] = 0
            start[ma.where.start + place] = -m
            if ar is not None:
                start[ar.where] = 0
                start[ar.where.start] = a
            yield start


def _smaller_fit(surface: Surface, fewer: int) -> Array:
    """Fit the model with `fewer` lags a side, and return its coefficients padded with zeros."""
    spec = surface.coordinates.spec
    smaller = replace(spec, ar=spec.ar[:-fewer], ma=spec.ma[:-fewer])
    if not smaller.factors:
        return np.zeros(len(spec.names))
    coordinates = Coordinates.of(smaller, surface.coordinates.fixed)
    x = coordinates.origin
    if coordinates.size:
        x = Surface(surface.problem, coordinates, surface.criterion).descend(x).x
    values = dict(zip(smaller.names, _softened(coordinates, x), strict=True))
    return np.array([values.get(name, 0.0) for name in spec.names])


def _with_roots(base: Array, ar: Factor, ma: Factor, ar_terms: Array, ma_terms: Array) -> Array:
    """Multiply the two factors of `base` by 1 + terms[0] B + ..., once for each row of terms."""
    out = base[None].repeat(len(ar_terms), axis=0)
    for factor, terms, sign in ((ar, ar_terms, -1), (ma, ma_terms, 1)):
        polynomial, block = factor.polynomial(base), out[:, factor.where]
        for j in range(terms.shape[1]):
            block[:, j:] += sign * terms[:, j, None] * polynomial[: -1 - j]
    return out


def _complex_starts(
    surface: Surface,
    base: Array,
    ar: Factor,
    ma: Factor,
    pairs: tuple[tuple[float, float, int], ...],
) -> Iterator[Array]:
    """Slide spikes and notches along the spectrum, and yield those that fit best."""
    count = min(surface.problem.nobs, _FREQUENCIES)
    cosines = np.cos((np.arange(count) + 0.5) * np.pi / count)
    extra = min(len(ar.lags), len(ma.lags)) > 2 and pairs is not _BRIEF_COMPLEX_PAIRS
    for a, m, keep in pairs:
        terms = (np.c_[-2 * r * cosines, np.full(count, r * r)] for r in (a, m))
        starts = _with_roots(base, ar, ma, *terms)
        values = surface.likelihood.at(np.ascontiguousarray(starts[:, surface.coordinates.free]))
        padded = np.r_[np.inf, values, np.inf]
        dips = np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))
        yield from starts[dips[np.argsort(values[dips])][: keep + extra]]
