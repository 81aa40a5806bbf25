"""From bytes to grids of cells, with rows numbered as a spreadsheet shows them."""

import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.files.spreadsheet.markup_tables import is_markup, tables_in
from engine.files.spreadsheet.old_excel import sheets_of
from engine.files.spreadsheet.source import File, decode
from engine.files.spreadsheet.text_rows import split_rows
from engine.files.spreadsheet.workbooks import MAX_SHEET_CELLS, as_seen, merged_in_ods, unwrapped
from engine.problem.checks import InputError

Cell = str | int | float | bool | dt.time | dt.date | dt.datetime | dt.timedelta

_FIRST_ROWS = 100
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    """A row that is not blank. Text is trimmed, and a blank cell is the empty string."""

    number: int
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Grid:
    """One way to see a file as cells: a sheet of a workbook, or text split at one separator.

    `merged` gives the first row, last row and column's position of each cell that reaches over several rows.
    `stray_quotes` are the rows, of those read so far, with a quotation mark that never closes.
    """

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    separator: str = ""
    merged: Callable[[], Iterable[tuple[int, int, int]]] = tuple
    stray_quotes: set[int] = field(default_factory=set, compare=False)


def is_workbook(file: File) -> bool:
    """Whether the content is a spreadsheet program's own format rather than text."""
    return file.data.startswith((_ZIP, _OLD_EXCEL))


def grids_of(file: File, notes: list[str]) -> list[Grid]:
    """Every way to see the file as a grid. The headings that a table needs decide between them."""
    if is_workbook(file):
        return _sheets(file)
    # Commas come last, since decimal commas can split a file evenly too.
    text = decode(file, notes)
    separators = "\t;|,"
    if is_markup(text):
        with _workbook_errors(file):
            return [
                Grid(partial(_markup_rows, rows), sheet=name, merged=merged.copy)
                for name, (rows, merged) in tables_in(text).items()
            ]
    # Excel obeys a first line such as `sep=;` and does not show it.
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text = text[declared.end() :]
        separators = declared[1] if declared[1] in separators else separators
    lines = io.StringIO(text, newline="\n").readlines()
    return [_text_grid(file, lines, mark) for mark in separators]


def _text_grid(file: File, lines: list[str], separator: str) -> Grid:
    strays: set[int] = set()

    def rows() -> Iterator[Row]:
        for number, cells in split_rows(file, lines, separator, strays):
            if any(cells) and any(trimmed := [_trim(cell) for cell in cells]):
                yield Row(number, trimmed)

    return Grid(rows, separator=separator, stray_quotes=strays)


def _markup_rows(rows: dict[int, list[str]]) -> Iterator[Row]:
    width = max(map(len, rows.values()), default=0)
    for number, cells in rows.items():
        if any(trimmed := [_trim(cell) for cell in cells]):
            yield Row(number, trimmed + [""] * (width - len(trimmed)))


def _trim(text: str) -> str:
    """Without what cannot be seen, so that two cells that look the same are the same id."""
    if text.isascii():
        return text.strip(" \t\n\r\x0b\x0c\x00")
    return text.replace("\xa0", " ").strip().strip("\x00\ufeff\u200b\u200e\u200f").strip()


def _sheets(file: File) -> list[Grid]:
    with _workbook_errors(file):
        if file.data.startswith(_OLD_EXCEL):
            return [
                Grid(partial(_numbered, rows), sheet=name, merged=merged.copy)
                for name, (rows, merged) in sheets_of(file.data).items()
            ]
        book = CalamineWorkbook.from_filelike(io.BytesIO(as_seen(file)))
        sheets = [
            book.get_sheet_by_name(about.name)
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]
        return [
            Grid(partial(_sheet_rows, file, sheet), sheet=sheet.name, merged=partial(_merged, file, sheet))
            for sheet in sheets
        ]


def _merged(file: File, sheet: CalamineSheet) -> list[tuple[int, int, int]]:
    with _workbook_errors(file):
        if (ranges := sheet.merged_cell_ranges) is None:
            return merged_in_ods(file, sheet.name)
        return [(top + 1, bottom + 1, left) for (top, left), (bottom, _) in ranges]


def _sheet_rows(file: File, sheet: CalamineSheet) -> Iterator[Row]:
    if sheet.end is None:
        return
    last_row, last_column = sheet.end
    if (last_row + 1) * (last_column + 1) > MAX_SHEET_CELLS:
        raise file.error(
            f'Sheet "{sheet.name}" reaches row {last_row + 1:,} and column {last_column + 1:,}. '
            "Delete the cells outside the table."
        )
    yield from _numbered(_cells_of(file, sheet))


def _numbered(rows: Iterable[Sequence[Cell]]) -> Iterator[Row]:
    for number, cells in enumerate(rows, 1):
        trimmed = [unwrapped(_trim(cell)) if isinstance(cell, str) else cell for cell in cells]
        if any(cell != "" for cell in trimmed):
            yield Row(number, trimmed)


def _cells_of(file: File, sheet: CalamineSheet) -> Iterator[Sequence[Cell]]:
    """The first rows come cheaply, since they are all that is asked of most sheets."""
    with _workbook_errors(file):
        first = sheet.to_python(skip_empty_area=False, nrows=_FIRST_ROWS)
    yield from first
    with _workbook_errors(file):
        rest = sheet.to_python(skip_empty_area=False)[len(first) :]
    yield from rest


@contextmanager
def _workbook_errors(file: File) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Calamine's Rust arrives as a bare BaseException.
        raise file.error(
            "This cannot be opened as a workbook: it may be damaged, protected by a password or another "
            "kind of file. Save the table again as XLSX or CSV."
        ) from error
