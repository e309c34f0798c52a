"""What the family asks of a series."""

import numpy as np

from tsmodels._typing import Array
from tsmodels.data._model_data import ModelData
from tsmodels.data._timeline import Timeline
from tsmodels.exceptions import DataError


def require_length(data: ModelData, needed: int, who: str) -> None:
    """Refuse a series with fewer than `needed` values."""
    if (available := np.count_nonzero(~np.isnan(data.y))) < needed:
        raise DataError(
            f"{who} needs at least {needed} observations, but {data.recipe.name!r} has {available}."
        )


def require_positive(data: ModelData, who: str) -> None:
    """Name the first value that is zero or negative."""
    if (bad := data.y <= 0).any():
        row = int(bad.argmax())
        raise DataError(
            f"{who} needs positive values, but {data.recipe.label!r} is {data.y[row]:g} at "
            f'{data.timeline.name(data.start + row)}. Use seasonal="add".'
        )


def seasons_of(timeline: Timeline, period: int, origin: int) -> tuple[Array, list[str]]:
    """Return each row's season and the `period` names, by the calendar if it has that many."""
    codes, names = timeline.seasons(period, origin)
    if len(names) != period:
        return Timeline.of_length(len(timeline)).seasons(period, origin)
    return codes, names
