"""A model as its three parts: mean, variance and distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tsmodels._kernels.garch import GarchLikelihood
from tsmodels._typing import Array
from tsmodels.arima._coordinates import Coordinates
from tsmodels.arima._spec import ArimaSpec
from tsmodels.garch._distributions import Distribution
from tsmodels.garch._variances import Variance


@dataclass(frozen=True)
class Parts:
    """Everything but the regression. Parameters come in the order of the fields."""

    mean: ArimaSpec
    variance: Variance
    distribution: type[Distribution]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The parameters."""
        shapes = (shape.name for shape in self.distribution.shapes)
        return (*self.mean.names, *self.variance.names, *shapes)

    @property
    def aside(self) -> int:
        """The differenced rows that only serve as lags of the seasonal AR factor."""
        return max(self.mean.seasonal_ar, default=0) * self.mean.period

    @property
    def zeros(self) -> int:
        """The rows after those, whose shocks are taken as zero."""
        return max((*self.mean.ar, *self.mean.ma), default=0)

    def inner(self, values: Array) -> Array:
        """Map the parameters of the variance and distribution to the kernels' form, or back."""
        out = values.copy()
        for i, shape in enumerate(self.distribution.shapes, len(self.variance.names)):
            out[i] = shape.coordinate(values[i])
        return out

    def likelihood(
        self, rows: Array, coordinates: Coordinates, inner: Array, free: Array, shift: float = 0.0
    ) -> GarchLikelihood:
        """Return the compiled likelihood of `rows`, with work space of its own."""
        return GarchLikelihood(
            rows,
            coordinates.kernel(),
            self.aside,
            self.zeros,
            self.variance.kernel(shift),
            self.distribution.kernel(),
            inner,
            free.view(np.uint8),
        )


# Fits of one specification share what it has worked out.
shared_parts: Callable[..., Parts] = lru_cache(maxsize=256)(Parts)
