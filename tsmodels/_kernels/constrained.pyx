"""BFGS under linear inequalities. Every iterate is feasible, and may lie exactly on a bound."""

from libc.math cimport INFINITY, fabs, fmax, isfinite
from libc.time cimport time, time_t

import numpy as np

from .cholesky cimport factor, solve
from .interrupt cimport allow_interrupt
from .optimize cimport Objective, line_search, move_to
from .vector cimport add_scaled, dot

cdef double ROUNDING = 1e-14  # Of an objective of order one.
cdef double BREACH = 1e-13  # What rounding may leave of a constraint unmet.


cdef class _Step:
    """The minimum of a quadratic model where rows @ x >= limits, by a primal active set."""

    cdef Py_ssize_t n, count
    cdef const double[:, ::1] rows
    cdef const double[::1] limits
    cdef Py_ssize_t[::1] active
    cdef double[::1] memory
    cdef double *newton
    cdef double *target
    cdef double *prices
    cdef double *misses
    cdef double *pushes
    cdef double *gram

    def __init__(self, const double[:, ::1] rows, const double[::1] limits):
        cdef Py_ssize_t n = rows.shape[1]
        self.n, self.rows, self.limits = n, rows, limits
        self.active, self.memory = np.empty(n, np.intp), np.empty(n * (2 * n + 4))
        self.newton = &self.memory[0]
        self.target, self.prices = self.newton + n, self.newton + 2 * n
        self.misses, self.pushes = self.newton + 3 * n, self.newton + 4 * n
        self.gram = self.pushes + n * n

    cdef double shortfall(self, Py_ssize_t row, const double* x, const double* step) noexcept nogil:
        """By how much x + step fails a constraint."""
        cdef const double* weights = &self.rows[row, 0]
        return self.limits[row] - dot(weights, x, self.n) - dot(weights, step, self.n)

    cdef bint aim(self, const double* x, const double* inverse) noexcept nogil:
        """Set `target` to the best step that meets the active rows, and their multipliers."""
        cdef Py_ssize_t a, b, i, n = self.n, count = self.count
        cdef const double* row
        for a in range(count):
            row = &self.rows[self.active[a], 0]
            for i in range(n):
                self.pushes[a * n + i] = dot(inverse + i * n, row, n)
            for b in range(a + 1):
                self.gram[a * count + b] = dot(row, self.pushes + b * n, n)
            self.prices[a] = 0
        if not factor(self.gram, count):
            return False
        for i in range(n):
            self.target[i] = self.newton[i]
        for _ in range(3):  # A long Newton step cancels, and refinement restores the digits.
            for a in range(count):
                self.misses[a] = self.shortfall(self.active[a], x, self.target)
            solve(self.gram, self.misses, count)
            for a in range(count):
                self.prices[a] += self.misses[a]
                add_scaled(self.target, self.misses[a], self.pushes + a * n, n)
        for a in range(count):
            self.land(self.active[a], x)
        return True

    cdef void land(self, Py_ssize_t row, const double* x) noexcept nogil:
        """If an active row bounds a single coordinate, meet it without rounding error."""
        cdef Py_ssize_t i = self.n - 1
        while i and self.rows[row, i] == 0:
            i -= 1
        if dot(&self.rows[row, 0], &self.rows[row, 0], i) == 0:
            self.target[i] = self.limits[row] / self.rows[row, i] - x[i]

    cdef bint is_active(self, Py_ssize_t row) noexcept nogil:
        cdef Py_ssize_t a
        for a in range(self.count):
            if self.active[a] == row:
                return True
        return False

    cdef bint find(
        self, const double* x, const double* gradient, const double* inverse, double* step
    ) noexcept nogil:
        """Fill in a feasible `step`. Returns False if rounding kept it short of the best."""
        cdef Py_ssize_t a, i, row, chosen, n = self.n
        cdef double share, room, shortfall
        for i in range(n):
            step[i], self.newton[i] = 0, -dot(inverse + i * n, gradient, n)
        self.count = 0
        for _ in range(4 * self.rows.shape[0] + 1):
            if not self.aim(x, inverse):
                return False
            share, chosen = 1, -1
            for row in range(self.rows.shape[0]):
                shortfall = self.shortfall(row, x, self.target)
                if not shortfall <= BREACH:
                    if self.is_active(row) or not isfinite(shortfall):
                        return False
                    room = fmax(-self.shortfall(row, x, step), 0)
                    if room / (room + shortfall) < share:
                        share, chosen = room / (room + shortfall), row
            if chosen >= 0:
                for i in range(n):
                    step[i] += share * (self.target[i] - step[i])
                if self.count == n:
                    return False
                self.active[self.count] = chosen
                self.count += 1
                continue
            for i in range(n):
                step[i] = self.target[i]
            for a in range(self.count):
                if self.prices[a] < (0 if chosen < 0 else self.prices[chosen]):
                    chosen = a
            if chosen < 0:
                return True
            self.count -= 1
            self.active[chosen] = self.active[self.count]
        return False


cdef bint _descend(
    Objective objective, _Step step, double* x, double* f, double* inverse, double* work,
    double tolerance, Py_ssize_t max_iterations,
) except -1 nogil:
    cdef Py_ssize_t i, n = objective.size
    cdef double* gradient = work
    cdef double* direction = work + n
    cdef double* trial = work + 2 * n
    cdef double slope, value, gain = 0
    cdef bint is_best
    cdef time_t checked = time(NULL)
    objective.gradient(x, f[0], gradient, True)
    for _ in range(max_iterations):
        allow_interrupt(&checked)
        is_best = step.find(x, gradient, inverse, direction)
        slope = dot(direction, gradient, n)
        if fabs(slope) < tolerance and gain < 1000 * tolerance:
            # The gradient still knows the way where the value is too coarse to confirm it.
            for i in range(n):
                trial[i] = x[i] + direction[i]
            value = objective.value(trial)
            if value <= f[0] + ROUNDING:
                f[0] = value
                for i in range(n):
                    x[i] = trial[i]
            return is_best
        value = INFINITY
        if slope < 0:
            value = line_search(objective, x, f[0], direction, slope, trial)
        if not value < f[0]:
            return is_best
        gain = f[0] - value
        f[0] = value
        move_to(objective, x, value, inverse, work, True)
    return False


def minimize_within(
    Objective objective, double[::1] x, double[:, ::1] inverse_hessian,
    const double[:, ::1] rows, const double[::1] limits, double tolerance,
    Py_ssize_t max_iterations,
):
    """Descend from a feasible `x`, keeping rows @ x >= limits. Otherwise like `minimize`.

    A coordinate whose row and column of `inverse_hessian` are zero stays where it is.
    """
    cdef Py_ssize_t n = objective.size
    if not 0 < x.shape[0] == inverse_hessian.shape[0] == inverse_hessian.shape[1] == n:
        raise ValueError(f"expected a point and an inverse Hessian of size {n}")
    if rows.shape[1] != n or rows.shape[0] != limits.shape[0]:
        raise ValueError(f"expected {n} coefficients and a limit for each constraint")
    cdef _Step step = _Step(rows, limits)
    cdef double[::1] work = np.empty(4 * n)
    cdef double f
    cdef bint converged
    with nogil:
        f = objective.value(&x[0])
        converged = isfinite(f) and _descend(
            objective, step, &x[0], &f, &inverse_hessian[0, 0], &work[0], tolerance,
            max_iterations,
        )
    return f, converged
