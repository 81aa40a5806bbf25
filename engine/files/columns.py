"""What a table's columns are, and finding them among a file's headings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from engine.files.cells import text
from engine.files.grid import Cell, Grid, Row, grids_of
from engine.files.source import File
from engine.files.wording import key, listed, nearest, quoted, rows_named
from engine.problem.checks import InputError

_ROWS_SEARCHED = 20
_MISSPELT, _SIMILAR = 0.85, 0.7


@dataclass(frozen=True)
class Column:
    """A column of numbers, or of whatever `read` makes of a cell.

    `field` is the data class field that it fills, if that has another name. A number is multiplied by
    `scale` for it, and must then lie from 0 to `most` in the column's own unit, so that a complaint is in
    that unit too. In a column that stays `below_thousand`, 1,234 can only be a decimal. A `harmless`
    column changes no plan, so its misspelling is no error.
    """

    name: str
    read: Callable[[Cell], object] | None = None
    field: str = ""
    required: bool = False
    scale: float = 1.0
    most: float | None = None
    below_thousand: bool = False
    harmless: bool = False
    also: tuple[str, ...] = ()

    @property
    def target(self) -> str:
        """The field that the column fills."""
        return self.field or self.name

    def scaled(self, value: float) -> float:
        """A number of this column in its field's unit."""
        if self.most is not None and not 0 <= value <= self.most:
            raise InputError(f"This must be from 0 to {self.most:,g}, not {value:,.10g}.")
        return value * self.scale


@dataclass(frozen=True)
class RowLimit:
    """The most rows that a table may have. Reading stops soon after them."""

    rows: int
    complaint: str


@dataclass(frozen=True)
class Layout:
    """Where a file keeps its table. `positions` gives each column found its place in a row."""

    name: str
    separator: str
    header: Row
    body: list[Row]
    positions: dict[Column, int]


def find_layout(file: File, columns: Sequence[Column], notes: list[str], limit: RowLimit | None) -> Layout:
    """Find the sheet or separator, and the row, whose headings name the most columns."""
    known = {key(name): column for column in columns for name in (column.name, *column.also)}
    grids = grids_of(file, notes)
    grid, header = _best_header(file, grids, known)
    name = file.name
    if grid.sheet and len(grids) > 1:
        name = f"{file.name}, sheet {quoted(grid.sheet)}"
        others = [quoted(other.sheet) for other in grids if other is not grid]
        notes.append(f"{file.name}: Read the sheet {quoted(grid.sheet)}, and not {listed(others)}.")
    positions = _positions(name, header, known)
    _check_missing(name, header, columns, positions)
    rows = list(islice(grid.rows(), None if limit is None else _ROWS_SEARCHED + limit.rows + 1))
    body = [row for row in rows if row.number > header.number]
    if limit is not None and len(body) > limit.rows:
        raise InputError(f"{name}: {limit.complaint}")
    if above := [row.number for row in rows if row.number < header.number]:
        notes.append(f"{name}: Skipped {rows_named(above)}, above the headings.")
    layout = Layout(name, grid.separator, header, body, positions)
    _note_unused(layout, columns, notes)
    return layout


def _best_header(file: File, grids: list[Grid], known: dict[str, Column]) -> tuple[Grid, Row]:
    candidates: list[tuple[tuple[int, int, int], Grid, Row]] = []
    failure = file.error("The file holds no rows.")
    for grid in grids:
        try:
            for order, row in enumerate(islice(grid.rows(), _ROWS_SEARCHED)):
                found = {known[word] for cell in row.cells if (word := key(text(cell))) in known}
                # Where nothing is known, the widest first row gives the most helpful complaint.
                width = 0 if found or order else len(row.cells)
                candidates.append(((sum(c.required for c in found), len(found), width), grid, row))
        except InputError as error:  # Quotes may look unbalanced merely because the separator is wrong.
            failure = error
    if not candidates:
        raise failure
    return max(candidates, key=lambda candidate: candidate[0])[1:]


def _positions(name: str, header: Row, known: dict[str, Column]) -> dict[Column, int]:
    positions: dict[Column, int] = {}
    for at, cell in enumerate(header.cells):
        if column := known.get(key(text(cell))):
            if column in positions:
                raise InputError(
                    f"{name}, row {header.number}: Columns {letter(positions[column])} and {letter(at)} "
                    f"are both {column.name}. Remove or rename one."
                )
            positions[column] = at
    return positions


def _unused_headings(header: Row, positions: dict[Column, int]) -> list[str]:
    used = set(positions.values())
    return [text(cell) for at, cell in enumerate(header.cells) if at not in used and cell != ""]


def _check_missing(name: str, header: Row, columns: Sequence[Column], positions: dict[Column, int]) -> None:
    where = f"{name}, row {header.number}"
    absent = [column for column in columns if column not in positions]
    for heading in _unused_headings(header, positions):
        if meant := nearest(heading, [c.name for c in absent if not c.harmless], likeness=_MISSPELT):
            raise InputError(
                f"{where}, column {quoted(heading)}: This looks like {meant}. "
                "Rename it to that, or remove it if it holds something else."
            )
    missing = [column.name for column in absent if column.required]
    if missing or not positions:
        headings = [quoted(text(cell)) for cell in header.cells if cell != ""]
        raise InputError(
            f"{where}: There is no column headed {' or '.join(missing) or columns[0].name}. "
            f"The headings here are {listed(headings, 12)}. Rename or add columns in the table's first row."
        )


def _note_unused(layout: Layout, columns: Sequence[Column], notes: list[str]) -> None:
    absent = [column.name for column in columns if column not in layout.positions]
    unused = []
    for heading in _unused_headings(layout.header, layout.positions):
        meant = nearest(heading, absent, likeness=_SIMILAR)
        unused.append(quoted(heading) + (f" (rename it if it is {meant})" if meant else ""))
    for at, cell in enumerate(layout.header.cells):
        if cell == "" and any(at < len(row.cells) and row.cells[at] != "" for row in layout.body):
            unused.append(f"{letter(at)} (no heading)")
    if unused:
        these = "this column" if len(unused) == 1 else "these columns"
        notes.append(f"{layout.name}: Did not use {these}: {listed(unused, 20)}.")


def letter(position: int) -> str:
    """A column's letter in a spreadsheet: 0 is A and 26 is AA."""
    before, last = divmod(position, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
