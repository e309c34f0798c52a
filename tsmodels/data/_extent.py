"""Where the values of a series lie, in time and in size."""

from typing import NamedTuple

from tsmodels._kernels.series import scan
from tsmodels._typing import Array
from tsmodels.exceptions import DataError


class Extent(NamedTuple):
    """The `nobs` values that are not NaN: from row `first` up to `stop`, and `low` to `high`.

    Without any, both rows are the length.
    """

    nobs: int
    first: int
    stop: int
    low: float
    high: float

    @classmethod
    def of(cls, y: Array) -> "Extent":
        """Measure `y`, in one pass."""
        return cls(*scan(y))

    @property
    def size(self) -> float:
        """The largest absolute value."""
        return max(-self.low, self.high, 0.0)

    @property
    def has_gaps(self) -> bool:
        """Whether a value is missing between two others."""
        return self.nobs < self.stop - self.first

    def require_length(self, needed: int, who: str, name: str) -> None:
        """Refuse a series with fewer than `needed` values."""
        if self.nobs < needed:
            raise DataError(
                f"{who} needs at least {needed} observations, but {name!r} has {self.nobs}."
            )
