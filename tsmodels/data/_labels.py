"""Time labels: reading them from whatever they arrive as, and showing them."""

import functools
import re
from typing import Any

import numpy as np
import pandas as pd

from tsmodels.exceptions import DataError

_UTC_OFFSET = r"(?<=\d)(?:Z|[+-]\d\d:?\d\d)$"


def as_time_index(labels: Any) -> pd.Index:
    """Return `labels` as dates, periods, durations or numbers, in their given order."""
    if isinstance(labels, pd.MultiIndex):
        raise DataError(
            "The index has several levels. Select one series, and index it by time alone."
        )
    index = labels if isinstance(labels, pd.Index) else pd.Index(labels)
    if isinstance(index, pd.RangeIndex) or not len(index):
        return index
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise DataError(f"Row {row} has no time label. Fill it in, or remove the row.")
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if index.dtype.kind in "iu":
        return _from_integers(index.astype(np.int64))
    if index.dtype.kind == "f":
        values = index.to_numpy(np.float64)
        return index.astype(np.int64 if (values == np.round(values)).all() else np.float64)
    return _from_objects(pd.Index(index.tolist(), name=index.name))


def _from_integers(index: pd.Index) -> pd.Index:
    """Read 202403 and 20240331 as dates, or else 202413 would follow 202412."""
    low, high = index.min(), index.max()
    for spelling, scale in (("%Y%m", 100), ("%Y%m%d", 10_000)):
        if low >= 1800 * scale and high < 2200 * scale:
            dates = pd.to_datetime(index.astype(str), format=spelling, errors="coerce")
            return index if dates.hasnans else dates
    return index


def _from_objects(index: pd.Index) -> pd.Index:
    kind = pd.api.types.infer_dtype(index)
    if index.dtype.kind in "iufmM" or isinstance(index, pd.PeriodIndex):
        return as_time_index(index)
    if kind == "date":
        return pd.DatetimeIndex(index)
    if kind in ("string", "datetime"):
        try:
            return _from_text(index.astype(str).str.strip())
        except ValueError:
            pass
    raise DataError(
        f"Time labels such as {index[0]!r} cannot be read without guessing. Convert them with "
        "pandas.to_datetime(..., format=...), or drop them with reset_index(drop=True)."
    )


def _from_text(text: pd.Index) -> pd.Index:
    """Read the spellings that can mean only one thing."""
    if text.str.fullmatch(r"-?\d{1,5}").all():
        return text.astype(np.int64)
    if text.str.fullmatch(r"\d{4}[- ]?[Qq][1-4]").all():
        return pd.PeriodIndex(text.str.replace(r"[- ]", "", regex=True), freq="Q")
    if text.str.fullmatch(r"[A-Za-z]{3,9} \d{4}").all():
        return pd.to_datetime(text.str[:3] + text.str[-5:], format="%b %Y")
    is_fiscal = len(text) > 1 and all(
        re.fullmatch(r"\d{4}[-/]\d\d", t) and int(t[2:4]) + 1 == int(t[5:]) for t in text
    )
    if is_fiscal or not text.str.match(r"\d{4}[-/]?\d").all():  # 2010-11, 2011-12 are years.
        raise ValueError("ambiguous")
    offsets = text.astype(object).str.extract(f"({_UTC_OFFSET})", expand=False)
    if offsets.nunique() <= 1:
        return pd.to_datetime(text, format="ISO8601")
    # Several offsets mean a clock change. Daily data follow the clock; finer data follow UTC.
    local = pd.to_datetime(
        text.astype(object).str.replace(_UTC_OFFSET, "", regex=True), format="ISO8601"
    )
    if (local - local.normalize()).nunique() == 1:
        return local
    return pd.to_datetime(text, format="ISO8601", utc=True)


def is_row_numbers(index: pd.Index) -> bool:
    """Whether `index` is pandas' default, which says nothing about time."""
    return (
        index.dtype.kind == "i" and index.name is None and index.equals(pd.RangeIndex(len(index)))
    )


def conform(labels: pd.Index, like: pd.Index) -> pd.Index | None:
    """Express `labels` in the same kind as `like`, or return None if they have nothing to share."""
    if isinstance(like, pd.PeriodIndex):
        if isinstance(labels, pd.DatetimeIndex):
            return labels.tz_localize(None).to_period(like.freq)
        return labels if labels.dtype == like.dtype else None
    if isinstance(like, pd.DatetimeIndex):
        if isinstance(labels, pd.PeriodIndex):
            at_end = bool(like.is_month_end.all())
            labels = labels.to_timestamp(how="end").normalize() if at_end else labels.to_timestamp()
        if not isinstance(labels, pd.DatetimeIndex):
            return None
        if labels.tz is None or like.tz is None:
            return localize(labels.tz_localize(None), like.tz)
        return labels.tz_convert(like.tz)
    kinds = {labels.dtype.kind, like.dtype.kind}
    return labels if kinds <= {"i", "f"} or kinds == {"m"} else None


def localize(clock: pd.DatetimeIndex, tz: Any) -> pd.DatetimeIndex:
    """Attach `tz` to wall-clock times, taking the earliest instant that each can mean."""
    if tz is None:
        return clock
    return clock.tz_localize(tz, ambiguous=np.ones(len(clock), bool), nonexistent="shift_forward")


def lend(index: pd.Index) -> pd.Index:
    """Return `index` for a user to keep: renaming it leaves ours alone."""
    # Unlabelled series share their row numbers, and a view would share the array made of them.
    return index[:] if isinstance(index, pd.RangeIndex) else index.view()


def name_index(names: tuple[str, ...], title: str | None = None) -> pd.Index:
    """Return an index of `names`. Building one costs as much as a small fit, so they are kept."""
    return _index_of(names, name=title).copy(deep=True)


_index_of = functools.lru_cache(maxsize=1024)(pd.Index)


def show(label: Any) -> str:
    """Write a label as users would: a date at midnight has no time."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return label.date().isoformat()
    return f"{label:.10g}" if isinstance(label, float) else str(label)
