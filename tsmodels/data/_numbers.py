"""A list of numbers given as an option."""

from typing import Any

import numpy as np

from tsmodels._typing import Array
from tsmodels.exceptions import SpecificationError


def read_numbers(name: str, value: Any, least: int = 0) -> Array:
    """Return a number, or a flat list of at least `least` finite numbers, as a new array."""
    try:
        values = np.array(value, ndmin=1)
    except ValueError:
        values = np.array([None])
    if values.dtype.kind not in "fiu" or values.ndim > 1 or not np.isfinite(values).all():
        raise SpecificationError(f"{name} must be a list of finite numbers, not {value!r}.")
    if len(values) < least:
        raise SpecificationError(f"{name} must hold at least {least}, but holds {len(values)}.")
    return values.astype(float)
