"""Where a file keeps its table: the sheet or separator, and the row of headings."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.choices import Edit, TableChoices
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell, Grid, Row, grids_of
from engine.files.spreadsheet.guess_notes import SheetGuess
from engine.files.spreadsheet.heading_words import Lexicon
from engine.files.spreadsheet.matching import recognised
from engine.files.spreadsheet.merges import filled_down
from engine.files.spreadsheet.quoting import key, listed, nearest, quoted, rows_named
from engine.files.spreadsheet.source import File
from engine.files.spreadsheet.unit_words import unit_named
from engine.problem.checks import InputError

_ROWS_SEARCHED = 40
_MOST_COLUMNS = 500
_MOST_HEADER_ROW = 10_000
_REGULAR_SHARE = 0.6
# What a row of units says of a column that has none of ours.
_NO_UNIT = re.compile(r"[(\[]?([^\w\s]?|deg\w*|text|units?|eur|usd|gbp|[dmy./-]{8,10})[)\]]?", re.I)
_VALUE = re.compile(r"[-+(\[]?\d[\d\s.,:;/()\[\]+-]*")


@dataclass(frozen=True)
class Search:
    """What to look for besides headings.

    Reading stops soon after `most_rows`, with the complaint `too_many`. A sheet whose name suggests another
    subject than `subject` is a last resort, as is the sheet `beside`, which another table was read from.
    """

    subject: str = ""
    most_rows: int | None = None
    too_many: str = ""
    beside: str = ""


@dataclass(frozen=True)
class Layout:
    """A table's headings and rows. `header_row` is 0 where there are no headings, which are then blank.

    `merged` has, by column, the rows that got their cell from one above that reaches down over them.
    """

    name: str
    sheets: tuple[str, ...]
    sheet: str
    separator: str
    header_row: int
    headings: list[str]
    body: list[Row]
    merged: dict[int, list[int]]
    stray_quotes: frozenset[int]


class _Score(NamedTuple):
    """How likely it is that a table starts at a row. The earlier fields weigh more."""

    is_this_kind: bool = False
    has_a_row: bool = False
    fit_of_headings: int = 0
    has_several_rows: bool = False


class _Start(NamedTuple):
    """Where a grid's table starts: at `first`, with its headings reaching down to `last`.

    It is `regular` if most rows have one width, which shows that the separator is right.
    """

    score: _Score
    regular: bool
    first: int
    last: int
    headings: list[str]


def find_layout(
    file: File,
    columns: Sequence[Column],
    lexicon: Lexicon,
    choices: TableChoices,
    notes: list[str],
    search: Search,
) -> Layout:
    """Find the grid and row whose headings fit best. Of equal sheets, take one named like `beside`."""
    grids = grids_of(file, notes)
    sheets = tuple(grid.sheet for grid in grids if grid.sheet)
    chosen = sheet_named(choices.sheet, sheets)
    starts = (
        _starts(file, [g for g in grids if g.sheet == chosen], columns, lexicon, choices) if chosen else {}
    )
    starts = starts or _starts(file, grids, columns, lexicon, choices)
    if not starts:
        raise file.error("The file holds no rows.")
    likely = {grid: start for grid, start in starts.items() if _may_hold(grid.sheet, search, lexicon)}
    if any(start.score.is_this_kind and start.score.has_a_row for start in likely.values()):
        starts = likely
    best = max((start.score, start.regular) for start in starts.values())
    alike = [grid for grid, start in starts.items() if (start.score, start.regular) == best]
    partner = search.beside and nearest(search.beside, [grid.sheet for grid in alike], likeness=0)
    grid = next((grid for grid in alike if grid.sheet == partner), alike[0])
    start = starts[grid]
    name = file.name
    if len(sheets) > 1:
        name = f"{file.name}, sheet {quoted(grid.sheet)}"
        if grid.sheet != chosen:
            _note_sheets(file, grid, sheets, alike, notes)
    most = search.most_rows and _ROWS_SEARCHED + search.most_rows + 1
    rows = [_narrowed(file, row) for row in islice(grid.rows(), most)]
    body = [row for row in rows if row.number >= start.first and row.number > start.last]
    if search.most_rows and len(body) > search.most_rows:
        raise InputError(f"{name}: {search.too_many}")
    if above := [row.number for row in rows if row.number < start.first]:
        notes.append(
            f"{name}: Skipped {rows_named(above)}, above the {'headings' if start.last else 'table'}."
        )
    body, merged = filled_down(body, grid.merged(), choices.edits)
    body = _edited(body, choices.edits, start.last, len(start.headings))
    return Layout(
        name=name,
        sheets=sheets,
        sheet=grid.sheet,
        separator=grid.separator,
        header_row=start.first if start.last else 0,
        headings=start.headings,
        body=body,
        merged=merged,
        stray_quotes=frozenset(grid.stray_quotes),
    )


def _narrowed(file: File, row: Row) -> Row:
    """Without the blanks past the last column that a table may have."""
    if len(row.cells) <= _MOST_COLUMNS:
        return row
    if any(cell != "" for cell in row.cells[_MOST_COLUMNS:]):
        raise _too_wide(file, row)
    return Row(row.number, row.cells[:_MOST_COLUMNS])


def _too_wide(file: File, row: Row) -> InputError:
    return file.error(
        f"A table has at most {_MOST_COLUMNS} columns, and row {row.number} has more. Delete those that it "
        "does not need."
    )


def sheet_named(wanted: str | None, sheets: Sequence[str]) -> str | None:
    """The sheet of this name, in any case, or else of this number from 1."""
    if wanted is None or wanted in sheets:
        return wanted
    numbered = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    return next((sheet for sheet in sheets if key(sheet) == key(wanted)), numbered.get(wanted))


def _may_hold(sheet: str, search: Search, lexicon: Lexicon) -> bool:
    if search.beside and sheet == search.beside:
        return False
    meant = lexicon.meanings_of(sheet)
    named_for = [subject for subject, meanings in lexicon.sheet_subjects.items() if meanings & meant]
    return not named_for or not search.subject or search.subject in named_for


def _note_sheets(file: File, grid: Grid, sheets: Sequence[str], alike: list[Grid], notes: list[str]) -> None:
    others = [quoted(sheet) for sheet in sheets if sheet != grid.sheet]
    note = f"{file.name}: Read the sheet {quoted(grid.sheet)}, and not {listed(others, 8)}."
    if rivals := [quoted(other.sheet) for other in alike if other is not grid]:
        note = SheetGuess(f"{note} That is a guess: {listed(rivals)} would fit as well.")
    notes.append(note)


def _starts(
    file: File, grids: list[Grid], columns: Sequence[Column], lexicon: Lexicon, choices: TableChoices
) -> dict[Grid, _Start]:
    starts = {}
    failure = None
    for grid in grids:
        rows: list[Row] = []
        try:
            rows.extend(islice(grid.rows(), _ROWS_SEARCHED + min(choices.header_row or 0, _MOST_HEADER_ROW)))
        except InputError as error:  # Quotes may look unbalanced merely because the separator is wrong.
            failure = error
        if wide := [row for row in rows if any(cell != "" for cell in row.cells[_MOST_COLUMNS:])]:
            failure = _too_wide(file, wide[0])
            if not grid.sheet:
                raise failure
        elif rows:
            rows = [Row(row.number, row.cells[:_MOST_COLUMNS]) for row in rows]
            starts[grid] = _start(rows, columns, lexicon, choices.header_row)
    if failure and not starts:
        raise failure
    return starts


def _start(rows: list[Row], columns: Sequence[Column], lexicon: Lexicon, header_row: int | None) -> _Start:
    width, count = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0]
    regular = width > 1 and count >= _REGULAR_SHARE * len(rows)
    full = max(_filled(row) for row in rows)
    starts = []
    for row, below in zip_longest(rows, rows[1:]):
        if row.number == header_row or (header_row is None and _may_be_headings(row)):
            for last, headings in _readings(row, below):
                found = recognised(headings, columns, lexicon)
                telling = sum(1 + sure for column, sure in found.items() if column.required or column.telling)
                if header_row or telling or len(found) > 1 or (found and 2 * _filled(row) > full):
                    score = _Score(
                        is_this_kind=telling > 0,
                        has_a_row=rows[-1].number > last,
                        fit_of_headings=telling + len(found) + sum(found.values()),
                        has_several_rows=rows[-1].number > last + 1,
                    )
                    starts.append(_Start(score, regular, row.number, last, headings))
    if starts:
        return max(starts, key=lambda start: (start.score.is_this_kind, start.score.fit_of_headings))
    # No heading is known, so the table starts at the first row that is about as full as any.
    first = next(row for row in rows if 2 * _filled(row) > full)
    if header_row is None and not any(map(is_value, first.cells)):
        return _Start(_Score(), regular, first.number, first.number, [*map(cells.shown, first.cells)])
    return _Start(_Score(), regular, first.number, 0, [""] * max(width, len(first.cells)))


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def is_value(cell: Cell) -> bool:
    """Whether the cell is a number, time or date rather than words."""
    return isinstance(cell, float | int | dt.date | dt.time | dt.timedelta) or bool(_VALUE.fullmatch(cell))


def _may_be_headings(row: Row) -> bool:
    values = [cell for cell in row.cells if is_value(cell)]
    fractions = any(re.search(r"\d[.,]\d{2,}$", cells.text(cell)) for cell in values)
    return 4 * len(values) <= _filled(row) and not (fractions and len(values) > 1)


def _readings(row: Row, below: Row | None) -> list[tuple[int, list[str]]]:
    """The row as headings, and joined with a row of units or subheadings, the preferred reading first."""
    alone = row.number, [cells.shown(cell) for cell in row.cells]
    if below is None or below.number != row.number + 1 or any(map(is_value, below.cells)):
        return [alone]
    pairs = list(zip_longest(alone[1], map(cells.shown, below.cells), fillvalue=""))
    if any(unit_named(lower) for _, lower in pairs) and all(
        unit_named(lower) or _NO_UNIT.fullmatch(lower) for _, lower in pairs
    ):
        return [
            (below.number, [f"{upper} {lower}" if unit_named(lower) else upper for upper, lower in pairs])
        ]
    # A merged heading leaves a blank above its second subheading.
    if _filled(row) < 2 or not any(lower and not upper for upper, lower in pairs):
        return [alone]
    joined = []
    group = ""
    for upper, lower in pairs:
        group = upper or (group if lower else "")
        joined.append(f"{group} {lower}".strip())
    return [alone, (below.number, joined)]


def _edited(body: list[Row], edits: Sequence[Edit], header_end: int, width: int) -> list[Row]:
    if not edits:
        return body
    rows = {row.number: list(row.cells) for row in body}
    for number, at, text in edits:
        if number > header_end and 0 <= at < max(width, len(rows.get(number, ()))):
            row = rows.setdefault(number, [])
            row += [""] * (at + 1 - len(row))
            row[at] = text.strip()
    return [Row(number, row) for number, row in sorted(rows.items()) if any(cell != "" for cell in row)]
