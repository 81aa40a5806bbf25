"""What was made of a table, for the user to check."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from engine.files.common import volumes
from engine.files.common.day_table import Choices, DayTable
from engine.files.spreadsheet import cells, times
from engine.files.spreadsheet.choices import Question
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.guess_notes import ColumnGuess
from engine.files.spreadsheet.matching import column_named
from engine.files.spreadsheet.quoting import key, letter, listed
from engine.files.spreadsheet.table import Problem

_SAMPLES = 4
_UNIT_WORDS = {
    "t": "tonnes",
    "q": "quintals of 100 kg",
    "min": "minutes",
    "h": "hours",
    "s": "seconds",
    "m": "metres",
    "mi": "miles",
    "kmh": "km/h",
    "ms": "m/s",
    "c": "°C",
    "share": "parts of the amount",
    "rank": "ranks, with the lowest number first",
    **{name: unit.label for name, unit in volumes.UNITS.items()},
    "latlon": "the order latitude, longitude",
    "lonlat": "the order longitude, latitude",
}


@dataclass(frozen=True)
class ColumnReview:
    """One of the file's columns. `read_as` is our name for it, or empty if it is not used.

    `unit` and `factor` apply to its bare numbers. `why` is the reason for a guess, or for passing it over.
    """

    letter: str
    heading: str
    read_as: str
    unit: str
    factor: float
    guessed: bool
    why: str
    samples: tuple[str, ...]


@dataclass(frozen=True)
class TableReview:
    """One table as it was read. `offered` are the columns that it may have, with their labels and units.

    `header_row` is 0 if there are no headings. `summary` says in a line which column was read as what.
    `doubts` are those of the `notes` that the user should see before planning.
    """

    name: str
    sheets: tuple[str, ...]
    sheet: str
    header_row: int
    columns: tuple[ColumnReview, ...]
    offered: tuple[Column, ...]
    problems: tuple[Problem, ...]
    summary: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    choices: Choices
    _body: list[Row] = field(repr=False)

    @cached_property
    def rows(self) -> dict[int, tuple[str, ...]]:
        """Every row below the headings by its number, edits included, with a text for each of `columns`."""
        width = len(self.columns)
        return {row.number: (*map(cells.shown, row.cells), *[""] * width)[:width] for row in self._body}

    def with_column(self, column_letter: str, read_as: str, unit: str = "", factor: float = 1) -> Choices:
        """The choices under which this column is read as one of `offered`, or not at all for `""`."""
        before = next(column.read_as for column in self.columns if column.letter == column_letter)
        kept = []
        for name, wanted in self.choices.columns:
            with suppress(Question):
                if column_named(name, self.offered)[0].name not in (before, read_as):
                    kept.append((name, wanted))
        if before and before != read_as:
            kept.append((before, ""))
        if read_as:
            column = column_named(read_as, self.offered)[0]
            # Only with a factor does our own unit override one that the heading states.
            scaled = factor != 1 or (unit and column.read is None)
            kept.append((column.name_in(unit), f"{column_letter}*{factor:.12f}" if scaled else column_letter))
        return replace(self.choices, columns=tuple(kept))


def review_of_table(table: DayTable) -> TableReview:
    """The table as its reader has left it."""
    layout = table.layout
    names = {match.at: name for name, match in reversed(table.matches.items())}
    width = max(
        [len(layout.headings), *(len(row.cells) for row in layout.body if row.number in table.faults)]
    )
    columns = []
    for at in range(width):
        match = table.matches.get(names.get(at, ""))
        columns.append(
            ColumnReview(
                letter=letter(at),
                heading=layout.headings[at] if at < len(layout.headings) else "",
                read_as=names.get(at, ""),
                unit=match.unit if match else "",
                factor=match.factor if match else 1.0,
                guessed=bool(match and match.guess),
                why=match.guess if match else table.passed_over.get(at, ""),
                samples=tuple(dict.fromkeys(map(cells.shown, table.sample(at))))[:_SAMPLES],
            )
        )
    readings = {at: _reading(table, at, columns[at]) for at in sorted(names)}
    guesses: dict[str, list[str]] = {}
    for at, reading in readings.items():
        if columns[at].guessed:
            guesses.setdefault(columns[at].why, []).append(reading)
    notes: list[str] = [
        ColumnGuess(f"{layout.name}: A guess: {listed(these, 20)}, because {why}.")
        for why, these in guesses.items()
    ]
    for name, match in table.matches.items():
        if names[match.at] != name:
            notes.append(f"{layout.name}: Read {table.title(match.at)} as {name} too.")
    if unused := [_unused(table, at, columns[at]) for at in table.unused()]:
        notes.append(
            f"{layout.name}: Did not use {'this column' if len(unused) == 1 else 'these columns'}: "
            f"{listed(unused, 20)}."
        )
    return TableReview(
        name=layout.name,
        sheets=layout.sheets,
        sheet=layout.sheet,
        header_row=layout.header_row,
        columns=tuple(columns),
        offered=tuple(table.columns.values()),
        problems=tuple(sorted(table.problems, key=lambda problem: problem.row)),
        summary=f"{layout.name}: Read {listed(list(readings.values()), 50) or 'no column'}.",
        notes=(*table.notes, *notes),
        doubts=tuple(table.doubts),
        choices=table.choices,
        _body=layout.body,
    )


def _reading(table: DayTable, at: int, column: ColumnReview) -> str:
    """`lat`, or `"Weight (lb)" as delivery_kg, in lb`."""
    ours = table.columns[column.read_as]
    title = table.title(at) if column.heading else f"column {column.letter}"
    reading = ours.name if key(column.heading) == key(ours.name) else f"{title} as {ours.name}"
    if column.factor != 1:
        reading += f" times {column.factor:g}"
    if column.unit and (column.unit != ours.unit or column.guessed):
        words = times.UNIT_WORDS if ours.units is times.UNITS else _UNIT_WORDS
        reading += f" (in {words.get(column.unit, column.unit)})"
    return reading


def _unused(table: DayTable, at: int, column: ColumnReview) -> str:
    why = column.why or ("" if column.heading or not table.layout.header_row else "no heading")
    return table.title(at) + (f" ({why})" if why else "")
