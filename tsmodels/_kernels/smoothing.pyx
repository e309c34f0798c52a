"""The recursions of exponential smoothing: through data, along paths, and for moments."""

from libc.math cimport isnan
from libc.string cimport memcpy

import numpy as np


cdef class Smoother:
    """Exponential smoothing with given gains: level, slope, curvature, season, and the damping.

    The errors' standard deviation is constant for `error` "add", in proportion to the prediction
    for "mul", and in proportion to the seasonal factor for "season".
    """

    cdef Gains gains
    cdef bint multiplicative, classical, by_mean, by_season

    def __init__(self, gains, bint multiplicative, bint classical, str error):
        self.gains = Gains(gains[0], gains[1], gains[2], gains[3], gains[4])
        self.multiplicative, self.classical = multiplicative, classical
        self.by_mean, self.by_season = error == "mul", error == "season"

    cdef inline double mean(self, const Trend* x, double season) noexcept nogil:
        cdef double level = projected(&self.gains, x)
        return level * season if self.multiplicative else level + season

    cdef inline double scale(self, double mean, double season) noexcept nogil:
        return mean if self.by_mean else season if self.by_season else 1

    def run(self, const double[::1] y, const double[::1] state):
        """Smooth `y` from `state`, without an update where it is NaN.

        Returns the last state, and a table with six rows: the prediction of each value and the
        scale of its error, then the level, slope, curvature and season after it.
        """
        cdef double[::1] seasons = _copy(state)[SEASONS:]
        last = np.empty(state.shape[0])
        table = np.empty((6, y.shape[0]))
        cdef double[::1] final = last
        cdef double[:, ::1] out = table
        cdef Trend x = Trend(state[0], state[1], state[2])
        cdef Py_ssize_t t, period = state.shape[0] - SEASONS
        cdef Py_ssize_t k = 0
        cdef double* season
        with nogil:
            for t in range(y.shape[0]):
                season, k = &seasons[k], k + 1 if k + 1 < period else 0
                out[0, t] = self.mean(&x, season[0])
                out[1, t] = self.scale(out[0, t], season[0])
                advance(
                    &self.gains, self.multiplicative, self.classical, &x, season,
                    0 if isnan(y[t]) else y[t] - out[0, t],
                )
                out[2, t], out[3, t], out[4, t], out[5, t] = x.level, x.slope, x.curve, season[0]
            final[0], final[1], final[2] = x.level, x.slope, x.curve
            for t in range(period):
                final[SEASONS + t] = seasons[(y.shape[0] + t) % period]
        return last, table

    def simulate(self, const double[::1] state, const double[:, :] errors):
        """Return a path from `state` for each column of `errors`, which are yet to be scaled."""
        paths = np.empty((errors.shape[0], errors.shape[1]))
        cdef double[:, ::1] out = paths
        cdef double[::1] work = _copy(state)
        cdef Py_ssize_t path, t, k, size = state.shape[0]
        cdef double mean, error
        cdef Trend x
        with nogil:
            for path in range(errors.shape[1]):
                x.level, x.slope, x.curve = state[0], state[1], state[2]
                for k in range(SEASONS, min(size, SEASONS + errors.shape[0])):
                    work[k] = state[k]
                k = SEASONS
                for t in range(errors.shape[0]):
                    mean = self.mean(&x, work[k])
                    error = errors[t, path] * self.scale(mean, work[k])
                    out[t, path] = mean + error
                    advance(&self.gains, self.multiplicative, self.classical, &x, &work[k], error)
                    k = k + 1 if k + 1 < size else SEASONS
        return paths

    def moments(self, const double[::1] state, double sigma2, Py_ssize_t steps):
        """Return rows of point forecasts, variances and third central moments.

        The errors are uncorrelated, so the state's covariance follows a linear recursion. The
        variances are exact, but for a multiplicative season that has been updated on the way:
        that is linearised. The third moments are exact until a season has been updated.
        """
        table = np.zeros((3, steps))
        cdef double[::1] seasons = _copy(state)[SEASONS:]
        cdef double[:, ::1] out = table
        cdef Py_ssize_t i, j, k, t, period = seasons.shape[0]
        # The covariances of the trend's three parts with each other, and with each season.
        cdef double[:, ::1] cov = np.zeros((SEASONS + period, 3))
        cdef double[::1] season_variance = np.zeros(period)
        cdef double[4] third = [0, 0, 0, 0]  # E[level^(3 - i) slope^i], about their means.
        cdef double[3] gain
        cdef Gains* g = &self.gains
        cdef Trend x = Trend(state[0], state[1], state[2])
        cdef double level, mean, by_level, by_season, spread, shock, season_gain
        cdef double with_level, with_season  # The prediction's covariances with its two parts.
        with nogil:
            for t in range(steps):
                k = t % period
                level, mean = projected(g, &x), self.mean(&x, seasons[k])
                advance(g, False, False, &x, &seasons[k], 0)
                for i in range(SEASONS + period):
                    _project(g.damping, &cov[i, 0], 1)
                for j in range(3):
                    _project(g.damping, &cov[0, j], 3)
                _project_third(g.damping, third)

                by_level, by_season = (seasons[k], level) if self.multiplicative else (1.0, 1.0)
                with_level = by_level * cov[0, 0] + by_season * cov[SEASONS + k, 0]
                with_season = by_level * cov[SEASONS + k, 0] + by_season * season_variance[k]
                spread = by_level * with_level + by_season * with_season
                if self.multiplicative:
                    spread += cov[0, 0] * season_variance[k]
                shock = sigma2 * (self.scale(mean, seasons[k]) ** 2 + self.by_mean * spread)
                out[0, t], out[1, t] = mean, spread + shock

                gain[0], gain[1], gain[2] = g.level, g.slope, g.curve
                for i in range(3):
                    gain[i] /= by_level
                if self.by_mean:
                    out[2, t] = (1 + 3 * sigma2) * by_level**3 * third[0]
                    out[2, t] += 6 * sigma2 * mean * spread
                    out[2, t] += 6 * self.multiplicative * with_level * with_season
                    _skew(
                        third, gain[0], gain[1],
                        sigma2 * by_level * (2 * mean * cov[0, 0] + by_level * third[0]),
                        sigma2 * by_level * (2 * mean * cov[0, 1] + by_level * third[1]),
                    )
                season_gain = g.season / by_season if by_season != 0 else 0
                season_variance[k] += season_gain * season_gain * shock
                for i in range(3):
                    cov[SEASONS + k, i] += season_gain * gain[i] * shock
                    for j in range(3):
                        cov[i, j] += gain[i] * gain[j] * shock
        return table


cdef double[::1] _copy(const double[::1] state):
    if state.shape[0] <= SEASONS:
        raise ValueError("a state needs a level, a slope, a curvature and at least one season")
    cdef double[::1] out = np.empty(state.shape[0])
    memcpy(&out[0], &state[0], state.shape[0] * sizeof(double))
    return out


cdef inline void _project(double damping, double* x, Py_ssize_t stride) noexcept nogil:
    """Move a level, slope and curvature, or covariances with them, one step on."""
    x[0] += damping * x[stride] + 0.5 * x[2 * stride]
    x[stride] = damping * x[stride] + x[2 * stride]


cdef inline void _project_third(double damping, double* third) noexcept nogil:
    third[1] *= damping
    third[2] *= damping**2
    third[3] *= damping**3
    third[0] += 3 * (third[1] + third[2]) + third[3]
    third[1] += 2 * third[2] + third[3]
    third[2] += third[3]


cdef inline void _skew(
    double* third, double a, double b, double with_level, double with_slope
) noexcept nogil:
    """Add an error with gains `a` and `b`, whose square has these covariances with the state."""
    third[0] += 3 * a * a * with_level
    third[1] += a * (a * with_slope + 2 * b * with_level)
    third[2] += b * (b * with_level + 2 * a * with_slope)
    third[3] += 3 * b * b * with_slope
