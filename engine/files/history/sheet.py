"""A history's table, read a column at a time. A row that cannot be used is left out, with a note."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.files.column_headings import HISTORY_LEXICON
from engine.files.history import values
from engine.files.history.column_units import UNITS, WRITTEN, unit_in
from engine.files.history.columns import HISTORY_COLUMNS, match_unchosen
from engine.files.spreadsheet import cells, dates, decimal_marks, quantities
from engine.files.spreadsheet.choices import TableChoices
from engine.files.spreadsheet.clutter import is_rule, is_word_for_total
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.layout import Layout, Search, find_layout, is_value, sheet_named
from engine.files.spreadsheet.matching import Matching, column_named, match_chosen
from engine.files.spreadsheet.quoting import letter, listed, quoted, rows_named
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.words import DAY_S

Values: TypeAlias = NDArray[np.float64]
Positions: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

_SAMPLED = 60
_STRAY_DAYS = 730  # A date this far from the bulk of the others has a mistyped year.
_BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "n.a.", "na", "nan", "nat", "none", "null", "\\n"})


class ColumnError(InputError):
    """A column is missing or misread. `finding` is the message without its advice on naming columns."""

    def __init__(self, finding: str, example: str = "") -> None:
        advice = f" Rename a column, or name it by hand, as in {example}." if example else ""
        super().__init__(finding + advice)
        self.finding = finding


class Clue(str):
    """A remark on how the file was read or which rows were left out, which may explain a later failure."""


class Sheet:
    """A file's table with our columns found. `good` marks the rows that are still in use."""

    def __init__(self, file: File, columns: Mapping[str, str], sheet: str | None, notes: list[str]) -> None:
        self.notes = notes
        self.layout = _layout(file, sheet, notes)
        self.headings = self.layout.headings
        self.name = self.layout.name
        self._rows = [row for row in self.layout.body if not self._is_clutter(row.cells) and not is_rule(row)]
        if not self._rows:
            raise self.error("There are no rows below the headings.")
        self.numbers = np.array([row.number for row in self._rows])
        self.good = np.ones(len(self._rows), dtype=bool)
        self.read_as: list[str] = []
        self._columns: dict[int, list[Cell]] = {}
        self._samples: dict[int, list[Cell]] = {}
        self._faults: list[str] = []
        self._passed_over = 0

        matching = Matching(self.headings, HISTORY_LEXICON)
        try:
            match_chosen(matching, tuple(columns.items()), HISTORY_COLUMNS)
        except InputError as error:
            raise self.error(str(error)) from None
        named = (column_named(name, HISTORY_COLUMNS) for name in columns)
        self.units = {column.name: unit for column, unit in named if unit}
        self.factors = {name: match.factor for name, match in matching.matches.items()}
        match_unchosen(matching, self.sample)
        self.at = {name: match.at for name, match in matching.matches.items()}

    def __contains__(self, name: str) -> bool:
        return name in self.at

    def _is_clutter(self, row: Sequence[Cell]) -> bool:
        first = next(cell for cell in row if cell != "")
        if not isinstance(first, str) or first[0].isdigit():
            return False
        return list(row) == self.headings or is_word_for_total(first, HISTORY_LEXICON)

    def column(self, at: int) -> list[Cell]:
        """The cells at this position, with `n/a` and its like as blanks."""
        if at not in self._columns:
            written = (row.cells[at] if at < len(row.cells) else "" for row in self._rows)
            self._columns[at] = ["" if isinstance(c, str) and c.lower() in _BLANKS else c for c in written]
        return self._columns[at]

    def sample(self, at: int) -> list[Cell]:
        """Filled cells from all over a column."""
        if at not in self._samples:
            filled = [cell for cell in self.column(at) if cell != ""]
            self._samples[at] = filled[:: 1 + len(filled) // _SAMPLED]
        return self._samples[at]

    def title(self, at: int) -> str:
        return quoted(self.headings[at]) if self.headings[at] else f"column {letter(at)}"

    def error(self, complaint: str) -> InputError:
        return InputError(f"{self.name}: {complaint}")

    def note(self, remark: str) -> None:
        if (note := type(remark)(f"{self.name}: {remark}")) not in self.notes:
            self.notes.append(note)

    def column_error(self, complaint: str, example: str) -> ColumnError:
        """The error for a reading that naming a column as in the `example` would mend."""
        return ColumnError(f"{self.name}: {complaint}", example)

    def lacking(self, what: str, example: str) -> InputError:
        """The error for a column that was not found."""
        named = listed([quoted(heading) for heading in self.headings if heading], 15)
        have = f"The headings are {named}." if named else "No row holds headings."
        return self.column_error(f"{what} {have}", example)

    def leave_out(self, bad: Flags, reason: str) -> None:
        """Stop using these rows, and say why."""
        if (bad := bad & self.good).any():
            self.good &= ~bad
            self._faults.append(f"Left out {rows_named(self.numbers[bad].tolist())}: {reason}")
            self.note(Clue(self._faults[-1]))

    def narrow(self, kept: Flags, remark: str = "") -> None:
        """Pass over the other rows, which are sound but of no use."""
        self._passed_over += int((self.good & ~kept).sum())
        self.good &= kept
        if remark:
            self.note(remark)

    def finish(self) -> Flags:
        """The rows in use. If most are not, the columns were misunderstood."""
        if 2 * self.good.sum() < (rows := len(self.good) - self._passed_over):
            count = f"Only {self.good.sum():,} of {rows:,} rows can be used."
            raise self.error("\n".join([count, *self._faults]))
        self.note(Clue(f"Read {listed(self.read_as, 20)}."))
        return self.good

    def texts(self, name: str) -> list[str]:
        self.read_as.append(f"{self.title(self.at[name])} as {name}")
        return [cells.unguarded(cell) for cell in self.column(self.at[name])]

    def unit(self, name: str) -> str:
        """The unit that the user, the heading or the cells give our column, if any does."""
        at = self.at[name]
        in_cells = (values.split_unit(cell, name)[1] for cell in self.sample(at))
        return self.units.get(name) or unit_in(self.headings[at], name) or next(filter(None, in_cells), "")

    def amounts(self, name: str, *, needed: bool = True, assumed: str = "") -> Values:
        """Our column in the first of its UNITS, with NaN for a blank. Rows without a `needed` value go."""
        if name not in self:
            return np.full(len(self.good), np.nan)
        at = self.at[name]
        factor = self.factors.get(name, 1.0)
        stated = self.unit(name)
        unit = stated or assumed or next(iter(UNITS[name]))
        spelt = name == "duration" and not quantities.numbers_in(self.sample(at))
        doubt = "" if stated or factor != 1 else ", assumed"
        in_unit = "" if spelt else f" ({WRITTEN.get(unit, unit)}{doubt})"
        self.read_as.append(f"{self.title(at)} as {name}{in_unit}")
        return self.amounts_at(at, name, unit, needed=needed) * factor

    def within(self, name: str, low: float, high: float, assumed: str = "") -> Values:
        """An optional column, without its impossible values."""
        column = self.amounts(name, needed=False, assumed=assumed)
        if (wild := ((column < low) | (column > high)) & self.good).any():
            self.note(f"Took {rows_named(self.numbers[wild].tolist())} as blank: the {name} is impossible.")
        return np.where(wild, np.nan, column)

    def amounts_at(self, at: int, name: str, unit: str, *, needed: bool) -> Values:
        """Any column, read as our column `name` whose bare numbers are in `unit`."""
        bare = {cell: values.split_unit(cell, name) for cell in dict.fromkeys(self.column(at))}
        mark = self._mark(at, [number for number, _ in bare.values()])

        def read(cell: Cell) -> float:
            if name == "duration" and (minutes := quantities.spelt_minutes(cell)) is not None:
                return minutes
            number, own = bare[cell]
            value = cells.number(number, mark)
            return (value - 32) / 1.8 if (own or unit) == "f" else value * UNITS[name][own or unit]

        return self._read(at, read, needed)

    def moments(self, name: str, *, needed: bool = True) -> tuple[Values, Values]:
        """Our column's dates as ordinals, and its times in seconds after midnight; NaN where it has none."""
        if name not in self:
            return np.full(len(self.good), np.nan), np.full(len(self.good), np.nan)
        at = self.at[name]
        self.read_as.append(f"{self.title(at)} as {name}")
        day_first = self.day_first(self.column(at))
        if name == "start" and quantities.mostly(values.is_utc, self.sample(at)):
            self.note("The times are in UTC, and were taken as the local clock.")
        seconds: dict[Cell, float | None] = {}

        def ordinal(cell: Cell) -> float:
            date, seconds[cell] = values.moment(cell, day_first=day_first)
            return date.toordinal() if date else 0

        days = self._read(at, ordinal, needed)
        times = np.array([seconds.get(cell) for cell in self.column(at)], dtype=float)
        days = np.where(days > 0, days, np.nan)
        if not np.isnan(days).all():
            first, last = np.nanquantile(days, [0.02, 0.98], method="nearest")
            stray = (days < first - _STRAY_DAYS) | (days > last + _STRAY_DAYS)
            self.leave_out(stray, f"{self.title(at)} is over two years from the other rows' dates.")
        return days, times

    def day_first(self, written: Iterable[Cell]) -> bool:
        """Whether these dates put the day before the month, with a note if that is a guess."""
        day_first, example = dates.order_of(dict.fromkeys(written))
        if example:
            order = "day, month, year" if day_first else "month, day, year"
            self.note(
                Clue(f"Read dates such as {quoted(example)} as {order}. If not, write them as 2026-03-31.")
            )
        return day_first

    def _read(self, at: int, read: Callable[[Cell], float], needed: bool) -> Values:
        found: dict[Cell, float] = {"": math.nan}
        complaints: dict[Cell, str] = {}
        for cell in self.column(at):
            if cell not in found:
                try:
                    found[cell] = read(cell)
                    if not abs(found[cell]) < 1e15:
                        raise InputError(f"{quoted(cell)} is too large.")
                except InputError as error:
                    found[cell] = math.nan
                    complaints[cell] = str(error)
        result = np.array([found[cell] for cell in self.column(at)], dtype=float)
        unreadable = np.array([cell in complaints for cell in self.column(at)]) & self.good
        if unreadable.any():
            complaint = f"in {self.title(at)}, {complaints[self.column(at)[int(unreadable.argmax())]]}"
            if needed:
                self.leave_out(unreadable, complaint)
            else:
                self.note(f"Took {rows_named(self.numbers[unreadable].tolist())} as blank: {complaint}")
        if needed:
            self.leave_out(np.isnan(result), f"{self.title(at)} is blank.")
        return result

    def _mark(self, at: int, numbers: list[Cell]) -> str | None:
        """The column's decimal mark, as a day's tables find it."""
        if len(own := decimal_marks.proven_marks(numbers, below_thousand=False)) == 1:
            return min(own)
        if not (doubtful := [cell for cell in numbers if cells.doubtful_mark(cell)]):
            return None
        others = (cell for other in range(len(self.headings)) for cell in self.sample(other))
        in_file = decimal_marks.proven_marks(others, below_thousand=False)
        mark = decimal_marks.mark_beside_hundreds(numbers) or decimal_marks.likely_mark(
            doubtful, in_file, self.layout.separator
        )
        if mark:
            self.note(
                f"In {self.title(at)}, read {quoted(doubtful[0])} as {cells.number(doubtful[0], mark):g}."
            )
        return mark


def seconds_of(days: Values, times: Values) -> Values:
    """Moments on one scale. Those without a date fall on day 0."""
    return np.nan_to_num(days) * DAY_S + np.nan_to_num(times)


def _layout(file: File, sheet: str | None, notes: list[str]) -> Layout:
    choices = TableChoices(sheet=sheet)
    remarks = list[str]()
    layout = find_layout(file, HISTORY_COLUMNS, HISTORY_LEXICON, choices, remarks, Search())
    if sheet is not None and layout.sheets and sheet_named(sheet, layout.sheets) != layout.sheet:
        names = listed([quoted(name) for name in layout.sheets], 20)
        raise file.error(f"No sheet named {quoted(sheet)} holds a table. The sheets are {names}.")
    # Headings that are customers' numbers, or dates, look like a row of values.
    first = layout.body[0] if layout.body and not layout.header_row else None
    if first and not is_value(corner := first.cells[0]) and _heads_a_matrix(cells.text(corner), first.cells):
        choices = replace(choices, header_row=first.number, sheet=layout.sheet or None)
        remarks = []
        layout = find_layout(file, HISTORY_COLUMNS, HISTORY_LEXICON, choices, remarks, Search())
    notes += remarks
    return layout


def _heads_a_matrix(corner: str, row: Sequence[Cell]) -> bool:
    return (
        not corner or "date" in HISTORY_LEXICON.meanings_of(corner) or quantities.mostly(values.has_date, row)
    )
