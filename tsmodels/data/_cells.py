"""Columns of text as numbers or dates, in whichever convention the file proves that it uses."""

import datetime
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from tsmodels._typing import Array
from tsmodels.data._labels import as_time_index
from tsmodels.data._spacing import infer
from tsmodels.exceptions import DataError

MISSING = frozenset(
    ("", "na", "n/a", "nan", "null", "none", "#n/a", "-", "\u2013", "\u2014", ".", "..")
)

_CURRENCY = r"(?:[$€£¥₹]\s?)?"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+\u2212])?{_CURRENCY}(?P<sign2>-)?"
    r"(?P<digits>\d[\d.,'\u2019 \xa0\u202f\u2009]*?|[.,]\d+)(?P<power>[eE][-+]?\d+)?"
    r"\s?(?P<unit>[%$€£¥₹])?(?P<after>-)?(?(open)\))"
)
_SPACES = re.compile(r"['\u2019 \xa0\u202f\u2009]")
# With each decimal mark, the digits that make a valid number.
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group} ]\d{{2,3}})*[{group} ]\d{{3}})(?:[{mark}]\d*)?"
    )
    for mark, group in (".,", ",.")
}
_PLAIN = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?")

_TIME = r"(?:[ T,]+(?P<time>\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[AaPp][Mm])?))?"
_MONTH = r"(?P<name>(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))[A-Za-z]{0,6}\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?\s?(?:Z|[+-]\d\d:?\d\d)?)?")
_DATES = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
        r"(?P<year>\d{4})(?:[-/]|-?M)(?P<month>\d\d?)",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<year>\d{4})[-/ ]?[Qq](?P<quarter>[1-4])",
        rf"[Qq](?P<quarter>[1-4])[-/ ]?{_YEAR}",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}{_TIME}",
        rf"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/]{_YEAR}{_TIME}",
        rf"{_MONTH}[-/ ]{_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH}",
        rf"(?P<day>\d\d?)\.?[-/ ]{_MONTH}[-/ ,]+{_YEAR}{_TIME}",
        rf"{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}}){_TIME}",
    )
]
_MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec"


def kind_of(cell: str) -> str:
    """Return "date", "number" or "text". Digits with a leading zero are a code, and so text."""
    if _PLAIN.fullmatch(cell):
        return "number"
    if _ISO.fullmatch(cell) or any(pattern.fullmatch(cell) for pattern in _DATES):
        return "date"
    return "number" if decimal_marks(cell) and not re.fullmatch(r"0\d+", cell) else "text"


def decimal_marks(cell: str) -> str:
    """Return the decimal marks under which `cell` is a number."""
    found = _NUMBER.fullmatch(cell)
    digits = _SPACES.sub(" ", found["digits"]) if found else "?"
    return "".join(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits))


def proven_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark of a column, "" if it could be either, or None if it is no matter."""
    doubtful, has_bare = [], False
    for cell in cells:
        if "." not in cell and "," not in cell:
            has_bare = True
        elif len(marks := decimal_marks(cell)) == 1:
            return marks
        else:
            doubtful.append(cell)
    # Decimals are padded with zeros always or never, so 987 beside 1,230 groups thousands.
    if has_bare and (
        padded := next((cell for cell in doubtful if re.search(r"[.,]\d\d0", cell)), None)
    ):
        return "." if "," in padded else ","
    return "" if doubtful else None


def to_number(cell: str, decimal: str) -> float | None:
    """Read a number, or return None if `cell` is not one under this decimal mark."""
    if _PLAIN.fullmatch(cell) and (decimal == "." or "." not in cell):
        return float(cell)
    found = _NUMBER.fullmatch(cell)
    if not found or decimal not in decimal_marks(cell):
        return None
    digits = re.sub(rf"[^\d{decimal}]", "", found["digits"]).replace(",", ".")
    is_negative = any(found[part] not in (None, "+") for part in ("open", "sign", "sign2", "after"))
    value = float(digits + (found["power"] or ""))
    return (-value if is_negative else value) / (100 if found["unit"] == "%" else 1)


def to_dates(cells: Array, name: str, dayfirst: bool | None) -> pd.DatetimeIndex:
    """Read distinct cells of kind "date". An impossible date comes back as NaT."""
    if all(map(_ISO.fullmatch, cells)):
        try:
            return as_time_index(pd.Index([re.sub(r" (?=[Z+-])", "", cell) for cell in cells]))
        except DataError:
            pass
    parts = [
        next((m.groupdict() for p in _DATES if (m := p.fullmatch(cell))), None) for cell in cells
    ]
    if dayfirst is not None or not any(part and "first" in part for part in parts):
        return _assemble(parts, bool(dayfirst))
    by_day, by_month = _assemble(parts, True), _assemble(parts, False)
    failures = by_day.isna().sum(), by_month.isna().sum()
    if any(failures) or by_day.equals(by_month):
        return by_day if failures[0] <= failures[1] else by_month
    # Both readings exist. Over more than a year, only one of them is evenly spaced.
    regular = [infer(dates.unique().sort_values()) is not None for dates in (by_day, by_month)]
    if regular[0] != regular[1]:
        return by_day if regular[0] else by_month
    row = int(np.argmax(by_day != by_month))
    raise DataError(
        f"In {name!r}, {cells[row]!r} could be {by_day[row]:%d %B} or {by_month[row]:%d %B}. Pass "
        "dayfirst=True or dayfirst=False."
    )


def _assemble(parts: list[dict[str, str] | None], dayfirst: bool) -> pd.DatetimeIndex:
    latest = datetime.date.today().year + 1

    def iso(part: dict[str, str] | None) -> str | None:
        if part is None:
            return None
        year, month, day = int(part["year"]), int(part.get("month", 1)), int(part.get("day", 1))
        if len(part["year"]) == 2:
            year = latest - (latest - year) % 100
        if "first" in part:
            month, day = (int(part[key]) for key in ("first", "second")[:: -1 if dayfirst else 1])
        elif "quarter" in part:
            month = 3 * int(part["quarter"]) - 2
        elif "name" in part:
            month = _MONTHS.index(part["name"].lower()) // 3 + 1
        hour, rest = (part.get("time") or "0:00").lower().split(":", 1)
        hours = int(hour) % 12 + 12 * rest.endswith("pm") if rest.endswith("m") else int(hour)
        return f"{year:04}-{month:02}-{day:02} {hours:02}:{rest.rstrip('apm ')}"

    return pd.to_datetime([iso(part) for part in parts], format="ISO8601", errors="coerce")
