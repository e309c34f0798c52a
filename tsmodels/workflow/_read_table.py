"""Reading CSV, TSV and Excel files as people save them."""

import os
import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._checks import choice, flag, integer, known_options, listing, suggest
from tsmodels.data import _cells, _grid
from tsmodels.data._encoding import decode_text
from tsmodels.exceptions import DataError, SpecificationError

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@known_options
def read_table(
    path: "str | os.PathLike[str]",
    *,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | bool | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    text: Collection[str] = (),
    missing: Collection[str | float] = (),
    skip: Collection[int] = (),
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a table, working out how it was written.

    Every option is detected. Where a file could be read in two ways, the error names the option
    that settles it.

    Parameters
    ----------
    path : str or path
        A CSV or TSV file, or, with the ``excel`` extra, a workbook.
    sep : str, optional
        The character between cells.
    decimal : {".", ","}, optional
        The decimal mark. The other one, spaces and apostrophes may group thousands.
    encoding : str, optional
        Such as ``"utf-8"`` or ``"cp1250"``.
    header : int or False, optional
        The header's line, counted from 1, or False if there is none.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    date_format : str, optional
        The dates' spelling, as for ``strptime``.
    text : collection of str, optional
        Columns to keep as text, such as codes that look like numbers.
    missing : collection of str or float, optional
        Words or numbers for a missing value, beside the usual ones.
    skip : collection of int, optional
        Lines to leave out, such as a row of units or of totals.
    sheet : str or int, optional
        A workbook's sheet, by name or from 0.

    Returns
    -------
    DataFrame
        With columns of numbers, dates and text. If just one holds dates, it is also the index, so
        the frame can be fitted as it is.
    """
    choice("decimal", decimal, (None, ".", ","))
    dayfirst = None if dayfirst is None else flag("dayfirst", dayfirst)
    header = header if header is None or header is False else integer("header", header, 1)
    content = Path(path).read_bytes()
    if content.startswith(_WORKBOOKS):
        if sep is not None or encoding is not None:
            raise SpecificationError("sep and encoding are for text files, and this is a workbook.")
        rows, sep = _grid.read_sheet(content, sheet), ""
    elif sheet is not None:
        raise SpecificationError("sheet is for workbooks, and this is a text file.")
    else:
        rows, sep = _grid.split_text(decode_text(content, encoding), sep)
    skipped = {integer("A line in skip", line, 1) for line in _several(skip)}
    headings, body = _grid.find_table([row for row in rows if row.line not in skipped], header)
    if unknown := [name for name in _several(text) if name not in headings]:
        raise DataError(f"There is no column {unknown[0]!r}. {suggest(unknown[0], headings)}")

    blanks = _cells.MISSING | {str(word).lower() for word in _several(missing)}
    lines = [row.line for row in body]
    columns = [
        _Column(
            name or f"column{i + 1}",
            [row.cells[i] for row in body],
            lines,
            blanks,
            name in _several(text),
            date_format,
        )
        for i, name in enumerate(headings)
        if name or any(row.cells[i] for row in body)
    ]
    if repeated := [name for name, count in Counter(c.name for c in columns).items() if count > 1]:
        raise DataError(f"The header repeats {listing(map(repr, repeated))}. Rename the columns.")
    proven = {column.mark for column in columns} - {None, ""}
    frame = pd.DataFrame({c.name: c.read(decimal, proven, sep, dayfirst) for c in columns})
    dated = [column.name for column in columns if column.kind == "date"]
    if len(dated) == 1:
        frame.index = pd.DatetimeIndex(frame[dated[0]]).rename(None)
    return frame


class _Column:
    """One column's cells. Each distinct one is examined once."""

    def __init__(
        self,
        name: str,
        cells: list[str],
        lines: list[int],
        blanks: Collection[str],
        is_text: bool,
        date_format: str | None,
    ) -> None:
        self.name, self._lines = name, lines
        self._codes, self._distinct = pd.factorize(np.array(cells, dtype=object))
        self._present = np.array([cell.lower() not in blanks for cell in self._distinct], bool)
        self._values = self._distinct[self._present]
        self._codes_for_none = [
            float(word) for word in blanks if re.fullmatch(r"-?\d+\.?\d*", word)
        ]
        if not is_text:
            self._values = _spelt_out(self._values, name, date_format)
        kinds = np.array([_cells.kind_of(cell) for cell in self._values])
        self.kind = Counter(kinds.tolist()).most_common(1)[0][0] if len(kinds) else "number"
        strays = self._values[kinds != self.kind]
        # Codes like 007, or many words, among the numbers make the column one of labels.
        if self.kind == "number" and (
            len(strays) > max(len(kinds) / 4, 1) or any(map(str.isdigit, strays))
        ):
            self.kind = "text"
        if is_text:
            self.kind = "text"
        if self.kind != "text":
            self._refuse(
                kinds != self.kind, "Correct it, or pass it as missing= or its line as skip="
            )
        self.mark = _cells.proven_mark(self._values) if self.kind == "number" else None

    def _refuse(self, bad: Any, remedy: str) -> None:
        if np.any(bad):
            cell = np.flatnonzero(self._present)[np.argmax(bad)]
            line = self._lines[int(np.argmax(self._codes == cell))]
            raise DataError(
                f"On line {line}, {self._distinct[cell]!r} is not a {self.kind} like the rest of "
                f"{self.name!r}. {remedy}."
            )

    def read(self, decimal: str | None, proven: set[Any], sep: str, dayfirst: bool | None) -> Any:
        """Convert the cells. `proven` holds the decimal marks that the file's columns prove."""
        if self.kind == "text":
            return pd.Series([cell or None for cell in self._distinct[self._codes]])
        where = np.where(self._present, np.cumsum(self._present) - 1, -1)[self._codes]
        if self.kind == "date":
            dates = _cells.to_dates(self._values, self.name, dayfirst)
            self._refuse(dates.isna(), "Correct it, or pass dayfirst=")
            usual = pd.date_range("2000", periods=1).unit
            return dates.as_unit(usual).take(where, allow_fill=True, fill_value=pd.NaT)
        mark = decimal or self.mark or ("." if self.mark is None else self._settle(proven, sep))
        numbers = [_cells.to_number(cell, mark) for cell in self._values]
        self._refuse([number is None for number in numbers], "Correct it, or pass decimal=")
        values = np.array([*numbers, np.nan])[where]
        values[np.isin(values, self._codes_for_none)] = np.nan
        if not (values == np.round(values)).all():
            return values
        if np.abs(values).max() < 2**53:
            return values.astype(np.int64)
        # Floats would merge long identifiers.
        return (
            pd.Series(self._distinct[self._codes].tolist())
            if all(map(str.isdigit, self._values))
            else values
        )

    def _settle(self, proven: set[Any], sep: str) -> str:
        """Decide between readings such as 1.234 and 1234, from the rest of the file."""
        example = next(cell for cell in self._values if "." in cell or "," in cell)
        if len(proven) == 1:
            return str(next(iter(proven)))
        hundreds = [
            re.fullmatch(r"-?\d{3}", cell) for cell in self._values if not re.search("[.,]", cell)
        ]
        if sep == "," or (sep != ";" and "." in example and not any(hundreds)):
            return "."
        # Decimals are padded with zeros always or never, so 987 beside 1.230 groups thousands.
        if (
            hundreds
            and all(hundreds)
            and any(re.search(r"[.,]\d\d0", cell) for cell in self._values)
        ):
            return "," if "." in example else "."
        low, high = sorted(_cells.to_number(example, mark) or 0 for mark in ".,")
        raise DataError(
            f"In {self.name!r}, {example!r} could be {low:g} or {high:.0f}. Pass decimal=',' or "
            "decimal='.'."
        )


def _several(values: Any) -> list[Any]:
    return list(values) if np.iterable(values) and not isinstance(values, str) else [values]


def _spelt_out(cells: Any, name: str, date_format: str | None) -> Any:
    """Rewrite as ISO dates a column that only `date_format` or its heading shows to be dates."""
    formats = [date_format] if date_format else []
    if re.fullmatch(r"(?i)date|month|day|period|year[\W_]?month", name):
        if name.lower() == "date" and all(re.fullmatch(r"[1-6]\d{4}", cell) for cell in cells):
            days = np.datetime64("1899-12-30") + cells.astype(
                int
            )  # A spreadsheet's serial numbers.
            return days.astype(str).astype(object)
        shapes = {
            r"\d{6}": "%Y%m",
            r"\d{8}": "%Y%m%d",
            r"\d\d?\.\d{4}": "%m.%Y",
            r"\d{4}\.\d\d": "%Y.%m",
        }
        formats += [
            form for shape, form in shapes.items() if all(re.fullmatch(shape, c) for c in cells)
        ]
    for form in formats:
        try:
            dates = pd.to_datetime(cells, format=form, errors="coerce")
        except ValueError as error:
            raise SpecificationError(f"date_format={form!r} cannot be used: {error}") from None
        if dates.notna().sum() > len(dates) / 2:
            return np.where(dates.isna(), cells, dates.astype(str)).astype(object)
    return cells
