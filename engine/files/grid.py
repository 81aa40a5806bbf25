"""From bytes to grids of cells, with rows numbered as a spreadsheet shows them."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.files.markup_tables import is_markup, tables_in
from engine.files.old_excel import sheets_of
from engine.files.source import File, decode
from engine.files.workbooks import MAX_SHEET_CELLS, as_seen
from engine.problem.checks import InputError

Cell = str | int | float | bool | dt.time | dt.date | dt.datetime | dt.timedelta

_FIRST_ROWS = 100
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    """A row that is not blank. Text is trimmed, and a blank cell is the empty string."""

    number: int
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Grid:
    """One way to see a file as cells: a sheet of a workbook, or text split at one separator."""

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    separator: str = ""


def is_workbook(file: File) -> bool:
    """Whether the content is a spreadsheet program's own format rather than text."""
    return file.data.startswith((_ZIP, _OLD_EXCEL))


def grids_of(file: File, notes: list[str]) -> list[Grid]:
    """Every way to see the file as a grid. The headings that a table needs decide between them."""
    if is_workbook(file):
        return _sheets(file)
    # Commas come last, since decimal commas can split a file evenly too.
    text, separators = decode(file, notes), "\t;|,"
    if is_markup(text):
        with _workbook_errors(file):
            return [Grid(partial(_markup_rows, rows), sheet=name) for name, rows in tables_in(text).items()]
    # Excel obeys a first line such as `sep=;` and does not show it.
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text = text[declared.end() :]
        separators = declared[1] if declared[1] in separators else separators
    lines = io.StringIO(text, newline="\n").readlines()
    return [Grid(partial(_text_rows, file, lines, mark), separator=mark) for mark in separators]


def _text_rows(file: File, lines: list[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = first_line = 0
    try:
        for cells in reader:
            if reader.line_num > first_line + 1:
                # A cell may span lines, but a stray quote would swallow the rows below it in silence.
                spanned = lines[first_line : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            number, first_line = number + 1, reader.line_num
            if any(trimmed := [_trim(cell) for cell in cells]):
                yield Row(number, trimmed)
    except csv.Error:
        raise InputError(
            f'{file.name}, row {number + 1}: A cell never ends. Close or remove its quotation mark (").'
        ) from None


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
            return [Grid(partial(_numbered, rows), sheet=name) for name, rows in sheets_of(file.data).items()]
        book = CalamineWorkbook.from_filelike(io.BytesIO(as_seen(file)))
        return [
            Grid(partial(_sheet_rows, file, book.get_sheet_by_name(about.name)), sheet=about.name)
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]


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
        trimmed = [_trim(cell) if isinstance(cell, str) else cell for cell in cells]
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
