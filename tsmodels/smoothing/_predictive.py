"""Forecast distributions for the forms that are not linear."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from tsmodels._typing import Array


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
    """Normal distributions for the first steps, and simulated ones for the rest.

    `sd` covers the first steps, and `simulate` returns paths for all. It is called only if
    somebody asks for more than the point forecasts.
    """

    def __init__(self, mean: Array, sd: Array, simulate: Callable[[], Array]) -> None:
        self.mean, self._exact, self._simulate = mean, sd, simulate

    @cached_property
    def _paths(self) -> Array:
        return self._simulate()[len(self._exact) :]

    @cached_property
    def sd(self) -> Array:
        return np.concatenate([self._exact, self._paths.std(axis=1)])

    def quantile(self, q: float) -> Array:
        early = self.mean[: len(self._exact)] + scipy.special.ndtri(q) * self._exact
        return np.concatenate([early, np.quantile(self._paths, q, axis=1)])
