"""Arrays, time labels and plain values as strict JSON, and back. Reading builds nothing else."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._typing import Array

_TAG = "$"
_OFFSETS = {name: cls for name, cls in vars(pd.offsets).items() if isinstance(cls, type)}


def encode(value: Any) -> Any:
    """Return `value` as dicts, lists, text and finite numbers. Raises TypeError if it cannot."""
    if isinstance(value, np.generic) and value.dtype.kind not in "mM":
        value = value.item()
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else _tagged("float", value=str(value))
    if isinstance(value, list | tuple | range):
        return [encode(item) for item in value]
    if isinstance(value, Mapping):
        if _TAG not in value and all(isinstance(key, str) for key in value):
            return {key: encode(item) for key, item in value.items()}
        return _tagged("dict", keys=encode(list(value)), values=encode(list(value.values())))
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiubU":
        return _tagged("array", values=_with_nulls(value), is_float=value.dtype.kind == "f")
    if isinstance(value, pd.Series):
        if isinstance(value.dtype, pd.CategoricalDtype):
            kinds, codes = value.cat.categories.tolist(), value.cat.codes.tolist()
            return _tagged(
                "categories", kinds=encode(kinds), codes=codes, ordered=value.cat.ordered
            )
        if value.dtype.kind in "mM":
            return _tagged("times", index=_encode_index(pd.Index(value)))
        return _tagged("text", values=encode(value.tolist()))
    if isinstance(value, pd.Index):
        return _encode_index(value)
    return _encode_time(value)


def _tagged(tag: str, /, **fields: Any) -> dict[str, Any]:
    return {_TAG: tag, **fields}


def _with_nulls(array: Array) -> Any:
    if array.dtype.kind != "f" or np.isfinite(array).all():
        return array.tolist()
    values = array.astype(object)
    values[np.isnan(array)] = None
    return encode(values.tolist())


def _encode_time(value: Any) -> Any:
    if isinstance(value, pd.offsets.BaseOffset) and type(value) in _OFFSETS.values():
        options = {key: item for key, item in value.kwds.items() if key != "calendar"}
        return _tagged("offset", kind=type(value).__name__, n=value.n, options=encode(options))
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return _tagged("duration", nanoseconds=pd.Timedelta(value).value)
    if isinstance(value, datetime.time):
        return value.strftime("%H:%M")
    if isinstance(value, datetime.date | np.datetime64):
        return _tagged("date", value=pd.Timestamp(value).isoformat())
    if isinstance(value, pd.Period):
        return _tagged("period", ordinal=value.ordinal, freq=value.freqstr)
    raise TypeError(type(value).__name__)


def _encode_index(index: pd.Index) -> dict[str, Any]:
    name = encode(index.name)
    if isinstance(index, pd.RangeIndex):
        return _tagged("range", name=name, limits=[index.start, index.stop, index.step])
    if isinstance(index, pd.PeriodIndex):
        return _tagged(
            "periods", name=name, values=index.astype(np.int64).tolist(), freq=index.freqstr
        )
    if isinstance(index, pd.TimedeltaIndex):
        return _tagged(
            "durations", name=name, values=index.to_numpy().view(np.int64).tolist(), unit=index.unit
        )
    if isinstance(index, pd.DatetimeIndex):
        ticks = (index if index.tz is None else index.tz_convert(None)).to_numpy().view(np.int64)
        return _tagged(
            "dates",
            name=name,
            values=ticks.tolist(),
            unit=index.unit,
            zone=_zone(index.tz),
            freq=encode(index.freq),
        )
    return _tagged("labels", name=name, values=encode(index.tolist()))


def _zone(tz: Any) -> str | float | None:
    """Name a time zone, or give its fixed offset in seconds."""
    if tz is None:
        return None
    if name := getattr(tz, "key", None) or getattr(tz, "zone", None):
        return str(name)
    if found := re.search(r"(?:zoneinfo/|\(')([A-Z][\w/+-]*)'", str(tz)):  # One of dateutil's.
        return found[1]
    if (offset := tz.utcoffset(None)) is None:
        raise TypeError(f"the time zone {tz}")
    return float(offset.total_seconds())


def _dates(name: Any, values: list[int], unit: str, zone: Any, freq: Any) -> pd.DatetimeIndex:
    index = pd.DatetimeIndex(np.array(values, np.int64).view(f"datetime64[{unit}]"), name=name)
    if zone is not None:
        if not isinstance(zone, str):
            zone = datetime.timezone(datetime.timedelta(seconds=zone))
        elif not re.fullmatch(r"[A-Z][\w/+-]*", zone):  # pandas would also open a file's path.
            raise ValueError(f"unknown time zone {zone!r}")
        index = index.tz_localize("UTC").tz_convert(zone)
    try:
        return index if freq is None else pd.DatetimeIndex(index, freq=freq)
    except ValueError:  # What a frequency means across a clock change depends on pandas' version.
        return index


def _offset(kind: str, n: int, options: dict[str, Any]) -> Any:
    if not issubclass(_OFFSETS[kind], pd.offsets.BaseOffset):
        raise ValueError(f"unknown offset {kind!r}")
    return _OFFSETS[kind](n, **options)


_READERS: dict[str, Callable[..., Any]] = {
    "float": lambda value: float(value),
    "dict": lambda keys, values: dict(zip(keys, values, strict=True)),
    "array": lambda values, is_float: np.array(values, float if is_float else None),
    "categories": lambda kinds, codes, ordered: pd.Series(
        pd.Categorical.from_codes(codes, kinds, ordered)
    ),
    "times": lambda index: pd.Series(index),
    "text": lambda values: pd.Series(values, dtype=object),
    "offset": _offset,
    "duration": lambda nanoseconds: pd.Timedelta(nanoseconds),
    "date": lambda value: pd.Timestamp(value),
    "period": lambda ordinal, freq: pd.Period(ordinal=ordinal, freq=freq),
    "range": lambda name, limits: pd.RangeIndex(*limits, name=name),
    "periods": lambda name, values, freq: pd.PeriodIndex.from_ordinals(
        values, freq=freq, name=name
    ),
    "durations": lambda name, values, unit: pd.TimedeltaIndex(
        np.array(values, np.int64).view(f"timedelta64[{unit}]"), name=name
    ),
    "dates": _dates,
    "labels": lambda name, values: pd.Index(values, name=name),
}


def decode(value: Any) -> Any:
    """Undo `encode`. Tuples come back as lists."""
    if isinstance(value, list):
        return [decode(item) if isinstance(item, list | dict) else item for item in value]
    if not isinstance(value, dict):
        return value
    fields = {key: decode(item) for key, item in value.items() if key != _TAG}
    return _READERS[value[_TAG]](**fields) if _TAG in value else fields
