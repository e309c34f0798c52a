"""Reading CSV, TSV and Excel files as people save them."""

import os
import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._checks import choice, flag, integer, known_options, listing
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
    missing: Collection[str] = (),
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
    missing : collection of str, optional
        Spellings of a missing value, beside the usual ones.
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
    skipped = {
        integer("A line in skip", line, 1)
        for line in np.ravel(list(skip) if np.iterable(skip) else skip).tolist()
    }
    headings, body = _grid.find_table([row for row in rows if row.line not in skipped], header)

    blanks = _cells.MISSING | {
        word.lower() for word in ([missing] if isinstance(missing, str) else missing)
    }
    lines = [row.line for row in body]
    columns = [
        _Column(name or f"column{i + 1}", [row.cells[i] for row in body], lines, blanks)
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
        self, name: str, cells: list[str], lines: list[int], blanks: Collection[str]
    ) -> None:
        self.name, self._lines = name, lines
        self._codes, self._distinct = pd.factorize(np.array(cells, dtype=object))
        self._present = np.array([cell.lower() not in blanks for cell in self._distinct], bool)
        self._values = self._distinct[self._present]
        if re.search(r"(?i)(^|[\W_])(date|month|day|period)$", name):
            self._values = np.array(
                [_punctuated(cell, name.lower() == "date") for cell in self._values], dtype=object
            )
        kinds = np.array([_cells.kind_of(cell) for cell in self._values])
        self.kind = Counter(kinds.tolist()).most_common(1)[0][0] if len(kinds) else "number"
        strays = self._values[kinds != self.kind]
        # Codes like 007, or many words, among the numbers make the column one of labels.
        if self.kind == "number" and (
            len(strays) > max(len(kinds) / 4, 1) or any(map(str.isdigit, strays))
        ):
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
        if sep == "," or (sep != ";" and "." in example):
            return "."
        low, high = sorted(_cells.to_number(example, mark) or 0 for mark in ".,")
        raise DataError(
            f"In {self.name!r}, {example!r} could be {low:g} or {high:.0f}. Pass decimal=',' or "
            "decimal='.'."
        )


def _punctuated(cell: str, serials: bool) -> str:
    """Spell out 202403, 20240331 or a spreadsheet's 45382, which only a heading marks as dates."""
    if serials and re.fullmatch(r"[1-6]\d{4}", cell):
        return str(np.datetime64("1899-12-30") + int(cell))
    found = re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?", cell)
    return "-".join(filter(None, found.groups())) if found else cell
