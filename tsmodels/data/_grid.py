"""A file as numbered rows of text cells, and where the table lies among them."""

import csv
import datetime
import io
import re
from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from tsmodels._checks import listing, suggest, warn
from tsmodels.data._cells import MISSING, kind_of
from tsmodels.exceptions import DataError, SpecificationError

_SEPARATORS = "\t;|,"
_SAMPLE = 200


class Row(NamedTuple):
    """The stripped cells of one line that is not empty."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """The number of cells that are not empty."""
        return sum(map(bool, self.cells))


def split_text(text: str, sep: str | None) -> tuple[list[Row], str]:
    """Split `text` into rows. Also returns the separator, which is empty for a single column."""
    if declared := re.match(r'"?sep=(.)"?\S*[\r\n]', text):  # Excel's hint.
        sep, text = sep or declared[1], text[declared.end() - 1 :]
    if sep is None:
        sep = _find_separator(text)
    elif not isinstance(sep, str) or len(sep) != 1:
        raise SpecificationError(f"sep must be one character, not {sep!r}.")
    rows = _split(text, sep)
    if rows and text.count('"') % 2 and any("\n" in cell for cell in rows[-1].cells):
        line = rows[-2].line + 1 if len(rows) > 1 else 1
        raise DataError(f"A quote opened on line {line} is never closed. Close or remove it.")
    return rows, sep


def _split(text: str, sep: str, limit: int | None = None) -> list[Row]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=sep or "\x1f", skipinitialspace=True
    )
    rows = []
    try:
        for cells in reader:
            # In a single column, "" is how a missing value is written.
            if any(cells := [cell.strip() for cell in cells]) or (cells and not sep):
                rows.append(Row(reader.line_num, cells))
            if len(rows) == limit:
                break
    except csv.Error as error:
        raise DataError(
            f"Line {reader.line_num} cannot be split ({error}). Check its quotes."
        ) from None
    return rows


def _find_separator(text: str) -> str:
    """Take the first separator that splits the later rows evenly, and a header above them."""
    for sep in _SEPARATORS:
        rows = _split(text, sep, _SAMPLE)
        later = [len(row.cells) for row in rows[len(rows) // 2 :]]
        cuts_quotes = (
            sum(any(cell.count('"') % 2 for cell in row.cells) for row in rows) > len(rows) / 4
        )
        if sum(width > 1 for width in later) > len(later) / 2 and not cuts_quotes:
            # Decimal commas split the values of a single column, but not its heading.
            headed = any(
                len(row.cells) > 1 and "text" in map(kind_of, filter(None, row.cells))
                for row in rows
            )
            if headed or sep != "," or len(rows[0].cells) > 1:
                return sep
    return ""


def read_sheet(content: bytes, sheet: str | int | None) -> list[Row]:
    """Read one sheet of a workbook, writing its typed cells in unambiguous spellings."""
    try:
        sheets = pd.read_excel(
            io.BytesIO(content), sheet_name=None, header=None, dtype=object, na_filter=False
        )
    except ImportError as error:
        raise DataError(f"Reading a workbook needs the `excel` extra: {error}") from None
    except Exception as error:  # The engines have no common class of errors.
        raise DataError(f"The file is not a readable workbook ({error}).") from None
    if sheet is None:
        filled = [name for name, frame in sheets.items() if not frame.empty] or list(sheets)[:1]
        if len(filled) > 1:
            raise DataError(
                f"The workbook has the sheets {listing(map(repr, filled))}. Pass sheet=."
            )
        sheet = filled[0]
    elif isinstance(sheet, int) and 0 <= sheet < len(sheets):
        sheet = list(sheets)[sheet]
    if sheet not in sheets:
        raise SpecificationError(f"There is no sheet {sheet!r}. {suggest(sheet, sheets)}")

    def spell(value: Any) -> str:
        if isinstance(value, datetime.date):
            return value.isoformat()
        if isinstance(value, float):
            return "" if value != value else f"{value:.16e}"
        return str(value).strip()

    rows = (
        Row(i, list(map(spell, cells)))
        for i, cells in enumerate(sheets[sheet].to_numpy().tolist(), 1)
    )
    return [row for row in rows if row.filled]


def find_table(rows: list[Row], header: int | bool | None) -> tuple[list[str], list[Row]]:
    """Return the headings and the rows of data, without titles above or notes below."""
    if len(rows) < 1 + (header is not False):
        raise DataError("The file has no rows of data.")
    kinds = _column_kinds(rows)

    def is_data(row: Row) -> bool:
        cells = dict(enumerate(row.cells))
        dates = [i for i, kind in kinds.items() if kind == "date"]
        present = [i for i in dates or kinds if cells.get(i, "").lower() not in MISSING]
        if not present:
            return len(row.cells) == 1
        matches = [kind_of(cells[i]) == kinds[i] for i in present]
        return matches[0] or 2 * sum(matches) > len(matches)

    if header is False:
        top = -1
    elif header is None:
        top = _find_header(rows, [is_data(row) for row in rows[:_SAMPLE]]) if kinds else 0
    else:
        top = next((i for i, row in enumerate(rows) if row.line == header), -1)
        if top < 0:
            raise DataError(f"header={header} names a line that is empty or past the end.")
    body = rows[top + 1 :]
    if top >= 0:
        body = [row for row in body if row.cells != rows[top].cells]  # Files joined end to end.
    notes = []
    while len(body) > 1 and len(kinds) > 1 and body[-1].filled == 1 and not is_data(body[-1]):
        notes.append(body.pop().line)
    if notes:
        warn(f"Skipped what looks like a note below the table, on line {listing(notes[::-1])}.")
    if not body:
        raise DataError("The file has no rows of data.")
    width = max(len(row.cells) for row in body)
    names = rows[top].cells if top >= 0 else [""] * width
    for row in body:
        if any(row.cells[len(names) :]):
            raise DataError(
                f"Line {row.line} has {len(row.cells)} cells, but the header has {len(names)}. Put "
                "quotes around values that hold the separator, or pass sep=."
            )
        row.cells.extend([""] * (len(names) - len(row.cells)))
    return names, body


def _column_kinds(rows: list[Row]) -> dict[int, str]:
    """Find the columns that hold dates or numbers, from rows well below any title."""
    counts: dict[int, Counter[str]] = {}
    for row in rows[min(len(rows) // 2, _SAMPLE) :][:_SAMPLE]:
        for i, cell in enumerate(row.cells):
            if cell.lower() not in MISSING:
                counts.setdefault(i, Counter())[kind_of(cell)] += 1
    kinds = {i: count.most_common(1)[0][0] for i, count in counts.items()}
    return {i: kind for i, kind in kinds.items() if kind != "text"}


def _find_header(rows: list[Row], is_data: list[bool]) -> int:
    """Return the row above the first two rows of data, if nothing else could be the header."""
    first = next((i for i in range(len(is_data)) if all(is_data[i : i + 2])), 1)
    if first == 0:
        raise DataError(
            f"Line {rows[0].line} looks like data, not a header. Pass header=False, or "
            f"header={rows[0].line} if it is one."
        )
    header = rows[first - 1]
    for row, looks_like_data in zip(rows[: first - 1], is_data, strict=False):
        # A title has one cell, or a date in it. Otherwise this may be the header, above a row of
        # units or an odd first value.
        is_title = (row.filled == 1 and not re.search(r"\d", header.cells[0])) or "date" in map(
            kind_of, row.cells
        )
        is_adjacent = row.line + 1 == header.line and row.filled == header.filled and not is_title
        if (
            (row.filled > header.filled and len(row.cells) <= len(header.cells))
            or is_adjacent
            or (looks_like_data and row.filled >= header.filled)
        ):
            raise DataError(
                f"The header could be line {row.line} or line {header.line}. Pass its number as "
                "header=, or the other's as skip=."
            )
    return first - 1
