"""Forecast distributions for the forms that are not linear."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from tsmodels._typing import Array

_BATCH, _BATCHES = 1_000, 16


class Skewed:
    """Shifted log-normal distributions with given moments; normal where there is no skew."""

    def __init__(self, mean: Array, variance: Array, third: Array) -> None:
        self.mean, self.sd, self._third = mean, np.sqrt(variance), third

    def quantile(self, q: float) -> Array:
        z = scipy.special.ndtri(q)
        with np.errstate(all="ignore"):
            skew = self._third / self.sd**3
            # The skewness is v^3 + 3v, where v is the log-normal's coefficient of variation.
            v = 2 * np.sinh(np.arcsinh(skew / 2) / 3)
            s = np.sign(v) * np.sqrt(np.log1p(v * v))
            score = np.where(np.abs(v) > 1e-8, np.expm1(s * z - s * s / 2) / v, z)
            return self.mean + self.sd * score


class PartlyNormal:
    """Normal distributions for the first steps, whose `sd` is given, and simulated ones after.

    `simulate` turns standard normal shocks into paths, which start `lead` steps before the
    first. It is called only if somebody asks for more than the point forecasts.
    """

    def __init__(
        self, mean: Array, sd: Array, simulate: Callable[[Array], Array], lead: int
    ) -> None:
        self.mean, self._exact, self._simulate, self._lead = mean, sd, simulate, lead

    @cached_property
    def _ordered(self) -> Array:
        """Each later step's order statistics, averaged over batches so that memory stays small."""
        total = np.zeros((len(self.mean) - len(self._exact), _BATCH))
        for batch in range(_BATCHES):
            # Always the same draws, in opposite pairs, so that intervals are steady.
            shape = self._lead + len(self.mean), _BATCH // 2
            draws = np.random.default_rng(batch).standard_normal(shape)
            paths = self._simulate(np.hstack([draws, -draws]))[-len(total) :]
            paths.sort(axis=1)
            total += paths
        return total / _BATCHES

    @cached_property
    def sd(self) -> Array:
        return np.concatenate([self._exact, self._ordered.std(axis=1, ddof=1)])

    def quantile(self, q: float) -> Array:
        early = self.mean[: len(self._exact)] + scipy.special.ndtri(q) * self._exact
        return np.concatenate([early, np.quantile(self._ordered, q, 1, method="normal_unbiased")])
