"""The negative log-likelihood of exponential smoothing, with its gradient by a backward pass."""

from libc.math cimport INFINITY, fabs, fmin, isfinite, isnan, log, sin
from libc.string cimport memcpy

import numpy as np

from .optimize cimport Objective
from .smoothing cimport SEASONS, Gains, Trend, advance, projected

cdef double STEP = 1e-7
cdef double RADIUS = 1 + 1e-6  # A season that never changes has its roots on the unit circle.


cdef class SmoothingLoss(Objective):
    """Minus the log-likelihood, up to a constant, with the variance concentrated out if it is 0.

    There are four weights: alpha, u, v and the damping. The slope's gain is `offsets[0]` plus
    alpha u, and the season's is `offsets[1]` plus (1 - alpha) v. With a `discount` order of 2 or
    3, Brown's gains follow from alpha alone. A weight is `low + span sin(x)^2`, so that a minimum
    on a bound is as smooth as any other, and one with no span has no coordinate.

    The other coordinates move the initial state from `origin`, in `units`, where those are not
    zero. The last season makes up for the others' moves. Sums of squares below `floor` count
    as exact. A positive `barrier` keeps the model forecastable.
    """

    cdef public double sigma2, barrier
    cdef readonly double squares  # The sum of the squared, scaled errors at the latest point.
    cdef const double[::1] y, origin, units
    cdef double[4] low, span, weights
    cdef double[2] offsets
    cdef bint multiplicative, classical, relative
    cdef int discount
    cdef double floor
    cdef Py_ssize_t period, count
    cdef Gains gains
    cdef double[::1] state, work
    cdef object start  # `state`, as an array.
    cdef double[:, ::1] tape  # For each step: the projected level, season, error and old slope.

    def __init__(
        self, const double[::1] y, const double[::1] origin, const double[::1] units, low, span,
        offsets, bint multiplicative, bint classical, bint relative, int discount, double floor,
    ):
        cdef Py_ssize_t i
        if not origin.shape[0] == units.shape[0] > SEASONS or units[units.shape[0] - 1]:
            raise ValueError("expected a unit for each part of the state, and 0 for the last")
        self.y, self.origin, self.units = y, origin, units
        self.low, self.span, self.offsets = low, span, offsets
        self.multiplicative, self.classical, self.relative = multiplicative, classical, relative
        self.discount, self.floor, self.period = discount, floor, origin.shape[0] - SEASONS
        for i in range(4):
            self.size += self.span[i] != 0
        for i in range(units.shape[0]):
            self.size += units[i] != 0
        for i in range(y.shape[0]):
            self.count += not isnan(y[i])
        self.state = self.start = np.empty(origin.shape[0])
        self.work = np.empty(origin.shape[0])
        self.tape = np.empty((y.shape[0], 4))

    cdef void place(self, const double* x) noexcept nogil:
        """Set the weights, the gains and the initial state."""
        cdef Py_ssize_t i, j = 0, last = self.state.shape[0] - 1
        cdef double* w = self.weights
        cdef Gains* g = &self.gains
        for i in range(4):
            w[i] = self.low[i]
            if self.span[i]:
                w[i] += self.span[i] * sin(x[j]) ** 2
                j += 1
        g.level, g.slope, g.curve = w[0], self.offsets[0] + w[0] * w[1], 0
        g.season, g.damping = self.offsets[1] + (1 - w[0]) * w[2], w[3]
        if self.discount == 2:
            g.level, g.slope = w[0] * (2 - w[0]), w[0] ** 2
        elif self.discount == 3:
            g.level, g.slope, g.curve = 1 - (1 - w[0]) ** 3, 1.5 * w[0] ** 2 * (2 - w[0]), w[0] ** 3
        self.state[last] = self.origin[last]
        for i in range(last):
            self.state[i] = self.origin[i]
            if self.units[i]:
                self.state[i] += self.units[i] * x[j]
                self.state[last] -= self.units[i] * x[j] * (i >= SEASONS)
                j += 1

    cdef double value(self, double* x) noexcept nogil:
        self.place(x)
        cdef double penalty = self.barrier * self.instability() if self.barrier else 0
        cdef Gains g = self.gains
        cdef Trend trend = Trend(self.state[0], self.state[1], self.state[2])
        cdef double* seasons = &self.state[SEASONS]
        cdef double* row
        cdef bint multiplicative = self.multiplicative, classical = self.classical
        cdef bint relative = self.relative, positive = multiplicative and not classical
        cdef double level, mean, error, squares = 0, logs = 0, product = 1
        cdef Py_ssize_t t, k = 0
        for t in range(self.y.shape[0]):
            level = projected(&g, &trend)
            mean = level * seasons[k] if multiplicative else level + seasons[k]
            error = self.y[t] - mean
            if positive and not (mean > 0 and level > 0):
                return INFINITY
            if isnan(self.y[t]):
                error = 0
            elif relative:
                squares += (error / mean) ** 2
                product *= fabs(mean)  # One logarithm serves many steps.
                if not 1e-100 < product < 1e100:
                    logs, product = logs + log(product), 1
            else:
                squares += error * error
            row = &self.tape[t, 0]
            row[0], row[1], row[2], row[3] = level, seasons[k], error, trend.slope
            advance(&g, multiplicative, classical, &trend, seasons + k, error)
            k = k + 1 if k + 1 < self.period else 0
        self.squares = squares
        logs += log(product) + penalty
        if self.sigma2:
            logs += 0.5 * squares / self.sigma2
        else:
            logs += 0.5 * self.count * log(squares + self.floor)
        return logs if isfinite(logs) else INFINITY

    cdef Gains backward(self) noexcept nogil:
        """Return the derivatives by the gains, and leave those by the initial state in `work`."""
        cdef Gains g = self.gains, by = Gains(0, 0, 0, 0, 0)
        cdef double* seasons = &self.work[SEASONS]
        cdef const double* row
        cdef double weight = (
            1 / self.sigma2 if self.sigma2 else self.count / (self.squares + self.floor)
        )
        cdef double level = 0, slope = 0, curve = 0  # Derivatives, like the names with by_.
        cdef double by_projected, by_error, by_mean, by_adjusted
        cdef double error, adjusted, share, per_season = 1, per_base = 1, per_mean
        cdef bint multiplicative = self.multiplicative
        cdef Py_ssize_t t, k
        for k in range(self.period):
            seasons[k] = 0
        k = self.y.shape[0] % self.period
        for t in range(self.y.shape[0] - 1, -1, -1):
            k = (k if k else self.period) - 1
            row, by_projected = &self.tape[t, 0], 0
            if not isnan(self.y[t]):
                error = adjusted = row[2]
                if multiplicative:
                    per_season = 1 / row[1]
                    adjusted *= per_season
                    per_base = 1 / (row[0] + self.classical * g.level * adjusted)
                share = seasons[k] * per_base
                by.season += share * error
                by_error, by_mean = share * g.season, 0
                if multiplicative and self.classical:
                    level -= by_error * error * per_base
                elif multiplicative:
                    by_projected = -by_error * error * per_base
                by.level += level * adjusted
                by.slope += slope * adjusted
                by.curve += curve * adjusted
                by_adjusted = (g.level * level + (g.slope * slope + g.curve * curve)) * per_season
                if self.relative:
                    per_mean = 1 / (self.y[t] - error)
                    by_mean = per_mean * (1 - weight * error * self.y[t] * per_mean * per_mean)
                else:
                    by_mean = -weight * error
                by_mean = (by_mean - by_error) - by_adjusted
                if multiplicative:
                    by_projected += by_mean * row[1]
                    seasons[k] += by_mean * row[0] - by_adjusted * adjusted
                else:
                    by_projected = by_mean
                    seasons[k] += by_mean
            level += by_projected
            by.damping += (level + slope) * row[3]
            curve += slope + 0.5 * level
            slope = g.damping * (level + slope)
        self.work[0], self.work[1], self.work[2] = level, slope, curve
        return by

    cdef void gradient(self, double* x, double f, double* out, bint precise) noexcept nogil:
        cdef Gains by = self.backward()
        cdef double* w = self.weights
        cdef double[4] by_weight = [
            by.level + w[1] * by.slope - w[2] * by.season,
            w[0] * by.slope,
            (1 - w[0]) * by.season,
            by.damping,
        ]
        cdef Py_ssize_t i, j = 0, weights, last = self.state.shape[0] - 1
        cdef double centre, here, there
        if self.discount == 2:
            by_weight[0] = 2 * ((1 - w[0]) * by.level + w[0] * by.slope)
        elif self.discount == 3:
            by_weight[0] = 3 * ((1 - w[0]) ** 2 * by.level + w[0] ** 2 * by.curve)
            by_weight[0] += w[0] * (6 - 4.5 * w[0]) * by.slope
        for i in range(4):
            if self.span[i]:
                out[j] = by_weight[i] * self.span[i] * sin(2 * x[j])
                j += 1
        weights = j
        for i in range(last):
            if self.units[i]:
                out[j] = self.units[i] * (self.work[i] - self.work[last] * (i >= SEASONS))
                j += 1
        if self.barrier:
            here = self.instability()
            for j in range(weights):
                centre, x[j] = x[j], x[j] + STEP
                self.place(x)
                x[j], there = centre, self.instability()
                if isfinite(there):
                    out[j] += self.barrier * (there - here) / STEP

    cdef double instability(self) noexcept nogil:
        """Grows without bound as the additive model's MA roots approach the unit circle.

        This is the Schur-Cohn test, and it is infinite if old values weigh ever more.
        """
        cdef Gains* g = &self.gains
        cdef double* a = &self.work[0]
        cdef Py_ssize_t i, order, m = self.period
        cdef double reflection, rest, shrink = 1, total = 0
        if m == 1 or g.slope == 0:
            return 0  # The bounds are enough.
        a[0], a[m + 1] = 1, g.damping * (1 - g.level - g.season)
        for i in range(1, m + 1):
            a[i] = g.level + g.damping * (g.slope - g.level)
        a[1] += g.damping * (g.level - 1)
        a[m] += g.season - 1
        for i in range(1, m + 2):
            shrink /= RADIUS
            a[i] *= shrink
        for order in range(m + 1, 0, -1):
            reflection = a[order]
            if not fabs(reflection) < 1:
                return INFINITY
            rest = 1 / (1 - reflection * reflection)
            total += log(rest)
            for i in range(1, order // 2 + 1):
                a[i], a[order - i] = (
                    (a[i] - reflection * a[order - i]) * rest,
                    (a[order - i] - reflection * a[i]) * rest,
                )
        return total

    def parts(self, const double[::1] x):
        """The weights, the gains and the initial state at `x`."""
        self.place(self.address(x))
        cdef Gains g = self.gains
        return self.weights, (g.level, g.slope, g.curve, g.season, g.damping), self.start.copy()

    def is_forecastable(self, const double[::1] x):
        """Whether the weights of old values stay bounded at `x`."""
        self.place(self.address(x))
        return bool(isfinite(self.instability()))

    def slopes(self, double[::1] x):
        """The gradient at `x`, or NaN outside the domain."""
        slopes = np.full(self.size + 1, np.nan)
        cdef double[::1] out = slopes
        cdef double* point = self.address(x)
        with nogil:
            if isfinite(self.value(point)):
                self.gradient(point, 0, &out[0], True)
        return slopes[: self.size]

    def inverse_curvature(self, const double[::1] x):
        """A first inverse Hessian at `x`, from how far each coordinate moves the errors.

        One season stands for all, so the cost does not grow with the period.
        """
        matrix = np.zeros((self.size, self.size))
        cdef double[:, ::1] out = matrix
        cdef double[::1] memory = np.empty(self.size + self.y.shape[0])
        cdef double[::1] point = memory[: self.size], errors = memory[self.size :]
        memcpy(&memory[0], self.address(x), self.size * sizeof(double))
        cdef Py_ssize_t i, j, t, first = self.size
        cdef double variance, total, moved
        with nogil:
            for i in range(SEASONS, self.units.shape[0]):
                first -= self.units[i] != 0
            self.value(&point[0])
            variance = self.sigma2 or (self.squares + self.floor) / self.count
            for t in range(errors.shape[0]):
                errors[t] = self.tape[t, 2]
            for i in range(min(first + 1, self.size)):
                point[i] += STEP
                self.value(&point[0])
                point[i] -= STEP
                total = 0
                for t in range(errors.shape[0]):
                    moved = self.tape[t, 2] - errors[t]
                    if self.relative and moved:
                        moved /= self.y[t] - errors[t]
                    total += moved * moved
                out[i, i] = fmin(variance * STEP * STEP / total, 0.25)
            if first < self.size:
                total = 2 * out[first, first]  # A move of one season also moves the last.
                for i in range(first, self.size):
                    for j in range(first, self.size):
                        out[i, j] = total * ((i == j) - 1.0 / self.period)
        return matrix
