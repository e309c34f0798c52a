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
        r"(?P<year>\d{4})-?W(?P<week>\d\d)",
        rf"[Qq](?P<quarter>[1-4])[-/ ]?{_YEAR}",
        rf"(?P<first>\d\d?)(?P<dots>\.) ?(?P<second>\d\d?)\. ?{_YEAR}{_TIME}",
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
    mark = None
    for cell in cells:
        if "." in cell or "," in cell:
            if len(mark := decimal_marks(cell)) == 1:
                return mark
            mark = ""
    return mark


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
    dates = _day_or_month_first(cells, parts, name, dayfirst)
    if other := _other_reading(cells, dates):
        raise DataError(
            f"In {name!r}, {cells[0]!r} could be {other}. Pass date_format=, as for strptime."
        )
    return dates


def _other_reading(cells: Array, dates: pd.DatetimeIndex) -> str | None:
    """Notice spellings that parse, but that as a sequence plainly mean something else."""
    if len(cells) < 2:
        return None
    if all(
        re.fullmatch(r"\d{4}[-/]\d\d", c) and (int(c[2:4]) + 1) % 100 == int(c[5:]) for c in cells
    ):
        return "a month or a financial year"
    if (
        all(re.fullmatch(rf"{_MONTH}[-/ ][0-3]\d", cell) for cell in cells)
        and dates[0].month == dates[1].month
    ):
        return "a month of a year or a day of a month"
    if all(re.fullmatch(r"\d\d[-/.]\d\d[-/.]\d\d", cell) for cell in cells):
        other = pd.to_datetime(
            [re.sub(r"\D", "", cell) for cell in cells], format="%y%m%d", errors="coerce"
        )
        if not other.hasnans and other.max() - other.min() < (dates.max() - dates.min()) / 2:
            return "written with the year first or last"
    return None


def _day_or_month_first(
    cells: Array, parts: list[dict[str, str] | None], name: str, dayfirst: bool | None
) -> pd.DatetimeIndex:
    doubtful = any(part and "first" in part and "dots" not in part for part in parts)
    if dayfirst is not None or not doubtful:
        return _assemble(parts, dayfirst is not False)  # With dots, the day is first by custom.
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
    # Two-digit years run on from the widest gap among them, starting at most ten years from now.
    short = sorted({int(part["year"]) for part in parts if part and len(part["year"]) == 2}) or [0]
    first, latest = (
        short[int(np.argmax(np.diff(short, prepend=short[-1] - 100)))],
        datetime.date.today().year + 10,
    )
    earliest = latest - (latest - first) % 100

    def iso(part: dict[str, str] | None) -> str | None:
        if part is None:
            return None
        year, month, day = int(part["year"]), int(part.get("month", 1)), int(part.get("day", 1))
        if len(part["year"]) == 2:
            year = earliest + (year - earliest) % 100
        if "first" in part:
            month, day = (int(part[key]) for key in ("first", "second")[:: -1 if dayfirst else 1])
        elif "week" in part:
            return str(
                datetime.date.fromisocalendar(year, 1, 1)
                + datetime.timedelta(weeks=int(part["week"]) - 1)
            )
        elif "quarter" in part:
            month = 3 * int(part["quarter"]) - 2
        elif "name" in part:
            month = _MONTHS.index(part["name"].lower()) // 3 + 1
        hour, rest = (part.get("time") or "0:00").lower().split(":", 1)
        hours = int(hour) % 12 + 12 * rest.endswith("pm") if rest.endswith("m") else int(hour)
        return f"{year:04}-{month:02}-{day:02} {hours:02}:{rest.rstrip('apm ')}"

    return pd.to_datetime([iso(part) for part in parts], format="ISO8601", errors="coerce")
