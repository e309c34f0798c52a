"""The future of a fitted model, on plain arrays: its moments, paths and quantiles."""

from functools import cached_property, lru_cache

import numpy as np
import scipy

from tsmodels._kernels.volatility import lattice
from tsmodels._typing import Array
from tsmodels.base._results import MAX_DRAWS
from tsmodels.exceptions import SpecificationError
from tsmodels.garch._distributions import Distribution
from tsmodels.garch._variances import Variance, response

# A Korobov lattice modulo the prime PATHS + 1. Its paths come in mirrored pairs, and at each step
# they share out the distribution's quantiles, so they err far less than as many random ones.
PATHS = 8190
_MULTIPLIER = 1267  # The primitive root with the least P2 discrepancy over 40 steps.


@lru_cache(maxsize=16)
def _strata(shocks: Distribution) -> Array:
    """Return a value from each of `PATHS` equally likely intervals, with mean square one."""
    scores = scipy.special.ndtri((np.arange(PATHS) + 0.5) / PATHS)
    knots = np.linspace(scores[0], scores[-1], 513)  # Exact quantiles are slow.
    exact = shocks.quantile(scipy.special.ndtr(knots))
    values = np.interp(scores, knots, exact)
    # The two outermost stand for whole tails, and take the variance that the rest leave.
    inner, ends = values[1:-1], values[[0, -1]]
    values[[0, -1]] *= np.sqrt(max((PATHS - inner @ inner) / (ends @ ends), 1))
    return values


class Outlook:
    """The distribution of each future step, after `skipped` steps that were not observed.

    `known` is the determined part of the variance recursion at each step, the skipped included.
    `ar` and `ma` take shocks to deviations from `mean`.
    """

    def __init__(
        self,
        mean: Array,
        ar: Array,
        ma: Array,
        variance: Variance,
        theta: Array,
        known: Array,
        shocks: Distribution,
    ) -> None:
        self.mean, self._arma, self._skipped = mean, (ar, ma), len(known) - len(mean)
        self._variance, self._theta, self._known, self._shocks = variance, theta, known, shocks

    @cached_property
    def _expected(self) -> Array:
        return self._variance.expected(self._theta, self._known, self._shocks)

    @property
    def volatility(self) -> Array:
        """The root of each step's expected conditional variance."""
        return np.sqrt(self._expected[self._skipped :])

    @cached_property
    def sd(self) -> Array:
        """The standard deviation: expected variances, weighted by the squared psi weights."""
        if not any(map(len, self._arma)):
            return self.volatility
        steps = len(self._known)
        weights = response(*self._arma, np.eye(1, steps)[0]) ** 2
        weights = weights[: np.flatnonzero(weights > 1e-20)[-1] + 1]
        convolve = np.convolve if steps * len(weights) < 1e9 else scipy.signal.fftconvolve
        return np.sqrt(np.abs(convolve(self._expected, weights)[self._skipped : steps]))

    @property
    def is_simulated(self) -> bool:
        """Whether any quantile needs paths: only the first step's have a formula."""
        return len(self._known) > 1

    def deviations(self, z: Array) -> Array:
        """Turn standard draws, a row for each step and skipped step, into paths less the mean."""
        self._variance.kernel().simulate(self._theta, self._known, z)
        return response(*self._arma, z)[self._skipped :]

    @cached_property
    def _ordered(self) -> Array:
        steps = len(self._known)
        if steps * PATHS > MAX_DRAWS:
            raise SpecificationError(
                f"Intervals are simulated, for at most {MAX_DRAWS // PATHS:,} steps. Ask for "
                "fewer, or use the mean, se and volatility alone."
            )
        paths = self.deviations(lattice(_strata(self._shocks), _MULTIPLIER, steps))
        paths[not self._skipped :].sort(axis=1)
        return paths

    def quantile(self, q: float) -> Array:
        """Return each step's `q` quantile."""
        offsets = np.empty(len(self.mean))
        if self.is_simulated:
            place = min(max(q * PATHS - 0.5, 0), PATHS - 1)
            below = min(int(place), PATHS - 2)
            share = place - below
            offsets = (1 - share) * self._ordered[:, below] + share * self._ordered[:, below + 1]
        if not self._skipped:
            offsets[0] = self._shocks.quantile(q) * self._expected[0] ** 0.5
        return self.mean + offsets
