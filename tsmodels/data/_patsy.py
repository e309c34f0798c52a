"""Patsy's parts, adapted to time series: no row is dropped, and gaps spoil nothing."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._typing import Array
from tsmodels.exceptions import DataError

MAX_LEVELS = 2_000


@functools.cache
def builtins() -> dict[str, Any]:
    """Return the functions that patsy offers in formulas."""
    import patsy.builtins

    functions = {name: getattr(patsy.builtins, name) for name in patsy.builtins.__all__}
    for name in ("center", "standardize", "scale", "bs", "cr", "cc"):
        functions[name] = _skipping_gaps(functions[name].__patsy_stateful_transform__)

    def categorical(values: Any, *args: Any, **options: Any) -> Any:
        if isinstance(values, pd.Series | np.ndarray):
            require_few_levels(pd.Series(values).nunique(), "The argument of C()")
        return patsy.builtins.C(values, *args, **options)

    return {**functions, "C": categorical}


def _skipping_gaps(transform: Any) -> Any:
    """Make a stateful transform learn from, and apply to, the rows that have a value."""
    import patsy

    def complete(x: Any) -> tuple[Array, Array]:
        values = np.asarray(x, dtype=float)
        return values, np.isfinite(values.reshape(len(values), -1)).all(axis=1)

    class Skipping(transform):
        def memorize_chunk(self, x: Any, *args: Any, **options: Any) -> None:
            values, rows = complete(x)
            super().memorize_chunk(values[rows], *args, **options)

        def transform(self, x: Any, *args: Any, **options: Any) -> Array:
            values, rows = complete(x)
            found = np.asarray(super().transform(values[rows], *args, **options))
            out = np.full((len(values), *found.shape[1:]), np.nan)
            out[rows] = found
            return out

    return patsy.stateful_transform(Skipping)


def require_few_levels(count: int, what: str) -> None:
    """Refuse a category that would take a column for nearly every row of a long table."""
    if count > MAX_LEVELS:
        raise DataError(f"{what} has {count:,} categories, and the limit is {MAX_LEVELS:,}.")


@functools.cache
def row_keeper() -> Any:
    """Return the class of a policy under which patsy drops no row, and leaves NaN to us."""
    import patsy

    class RowKeeper(patsy.NAAction):
        def handle_NA(self, values: list[Array], is_NAs: list[Array], origins: Any) -> list[Array]:
            codes = [value.dtype.kind == "i" and value.ndim == 1 for value in values]
            self.uncategorised = np.zeros(len(values[0]), bool)
            for is_code, missing in zip(codes, is_NAs, strict=True):
                self.uncategorised |= missing & is_code
            return [np.maximum(v, 0) if code else v for code, v in zip(codes, values, strict=True)]

    return RowKeeper
