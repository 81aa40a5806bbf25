"""From a table's rows to typed values, collecting what is wrong with each row."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal, NamedTuple

from engine.files.spreadsheet import cells, decimal_marks, quantities
from engine.files.spreadsheet.choices import Answer, Question, TableChoices
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell, Row
from engine.files.spreadsheet.guess_notes import Guess
from engine.files.spreadsheet.heading_words import Lexicon
from engine.files.spreadsheet.layout import Search, find_layout, sheet_named
from engine.files.spreadsheet.matching import Match, Matching, match_chosen, match_rest
from engine.files.spreadsheet.quoting import letter, listed, quoted, rows_named
from engine.files.spreadsheet.source import File
from engine.files.spreadsheet.workbooks import UNCALCULATED
from engine.problem.checks import InputError

Values = dict[str, Any]

_PROBLEMS_SHOWN = 5
_SAMPLED = 200
# What databases and people write for "no value". Excel's #N/A is a failed look-up, and so is not here.
_NO_VALUE = frozenset({"-", "--", "–", "—", "n/a", "n.a.", "na", "nan", "nat", "none", "null", "\\n", "k.a."})
_VERBATIM = (cells.text, cells.unguarded)
_FORMULA_FAULTS = {
    UNCALCULATED: "This formula was saved without its result. Open the workbook in a spreadsheet program and "
    "save it again, or type the value."
}


class Problem(NamedTuple):
    """Something about a row, in the column at this position if in any one.

    A row with an `error` is not used. One that is `skipped` holds no data, such as a row of totals.
    """

    row: int
    column: int | None
    severity: Literal["error", "warning", "skipped"]
    text: str


class Table:
    """A file's table with its columns found. Read `records`, then call `raise_problems` or see `faults`.

    Before that a reader may change `matches`, give a column another of the `readers`, and `skip` rows.
    `more` gives further columns, from the file's headings and the names that the user chose.
    """

    def __init__(
        self,
        file: File,
        columns: Sequence[Column],
        lexicon: Lexicon,
        notes: list[str],
        choices: TableChoices | None = None,
        search: Search | None = None,
        more: Callable[[Sequence[str], Iterable[str]], Sequence[Column]] | None = None,
    ) -> None:
        self.file = file
        self.lexicon = lexicon
        self.notes = notes
        self.choices = choices or TableChoices()
        self.layout = find_layout(file, columns, lexicon, self.choices, notes, search or Search())
        if more:
            columns = (*columns, *more(self.layout.headings, (name for name, _ in self.choices.columns)))
        self.columns = {column.name: column for column in columns}
        self.rows = self.layout.body
        self.problems: list[Problem] = []
        self.doubts: list[str] = []
        self.faults: dict[int, Problem] = {}
        self.readable: dict[int, Values] = {}  # This holds what could be read of bad rows too.
        self.readers: dict[str, Callable[[Cell], object]] = {}
        self._samples: dict[int, list[Cell]] = {}
        self._question: Question | None = None
        matching = Matching(self.layout.headings, lexicon)
        self.matches = matching.matches
        self.passed_over = matching.passed_over
        self.declined = matching.declined
        for step in (
            partial(match_chosen, matching, self.choices.columns, columns),
            partial(match_rest, matching, columns, self.sample),
        ):
            try:
                step()
            except Question as question:  # Kept for later, so that the table can be shown beside it.
                self._question = self._question or self.question("columns", str(question))

    def check_choices(self) -> None:
        """Raise if the sheet or a column that the user chose is not there."""
        wanted = self.choices.sheet
        sheets = self.layout.sheets
        if wanted is not None and sheets and sheet_named(wanted, sheets) != self.layout.sheet:
            names = listed([quoted(sheet) for sheet in sheets], 20)
            complaint = f"No sheet named {quoted(wanted)} holds a table. The sheets are {names}."
            raise Question("sheet", f"{self.file.name}: {complaint}", sheets)
        if self._question:
            raise self._question

    def sample(self, at: int) -> list[Cell]:
        """Filled cells from all over the file's column at this position."""
        if at not in self._samples:
            filled = [
                cell
                for row in self.layout.body
                if at < len(row.cells) and (cell := row.cells[at]) != "" and not _is_no_value(cell)
            ]
            self._samples[at] = filled[:: 1 + len(filled) // _SAMPLED]
        return self._samples[at]

    def cell(self, row: Row, name: str) -> Cell:
        """The row's cell in one of our columns: blank if there is no such column, or it says `n/a`."""
        match = self.matches.get(name)
        cell = row.cells[match.at] if match and match.at < len(row.cells) else ""
        return "" if _is_no_value(cell) and self.columns[name].read not in _VERBATIM else cell

    def filled(self, name: str) -> dict[int, Cell]:
        """The filled cells of one of our columns, by row number."""
        if name not in self.matches:
            return {}
        return {row.number: cell for row in self.rows if (cell := self.cell(row, name)) != ""}

    def unused(self) -> list[int]:
        """The positions of the columns that are not read, other than those with no heading and no cells."""
        used = {match.at for match in self.matches.values()}
        return [
            at for at, head in enumerate(self.layout.headings) if at not in used and (head or self.sample(at))
        ]

    def title(self, at: int) -> str:
        """A column as messages name it: its heading in quotes, or else its letter."""
        return quoted(self.layout.headings[at]) if self.layout.headings[at] else letter(at)

    def skip(self, rows: Collection[int], remark: str) -> None:
        """Leave out rows that are no part of the data, and say so."""
        if rows:
            gone = set(rows)
            self.rows = [row for row in self.rows if row.number not in gone]
            self.notes.append(f"{self.place(sorted(gone))}: {remark}")
            self.problems += [Problem(row, None, "skipped", remark) for row in sorted(gone)]

    def records(self) -> Iterator[tuple[int, Values]]:
        """Each readable row's number and its values by field. Blank cells are left out."""
        self.check_choices()
        self._check_required()
        self._note_no_values()
        if strays := [row.number for row in self.rows if row.number in self.layout.stray_quotes]:
            self.note('A quotation mark (") never closes, so the row was read without it.', strays)
        readers = self._readers()
        odd: dict[str, dict[int, str]] = {}
        for row in self.rows:
            values: Values = {}
            self._check_width(row)
            for column, read in readers:
                try:
                    if (cell := self.cell(row, column.name)) != "":
                        values[column.target] = read(cell)
                    elif column.required:
                        raise InputError("This cell needs a value. Fill it in, or remove the row.")
                except InputError as error:
                    complaint = _FORMULA_FAULTS.get(str(cell), str(error))
                    if column.lenient and not self.matches[column.name].chosen:
                        odd.setdefault(column.target, {})[row.number] = complaint
                    else:
                        self.complain(row.number, complaint, column.target)
            self.readable[row.number] = values
            if row.number not in self.faults:
                yield row.number, values
        for field, complaints in odd.items():
            self.doubt(f"Read as blank. {next(iter(complaints.values()))}", list(complaints), field)

    @contextmanager
    def checking(self, row: int) -> Iterator[None]:
        """Record a data class's complaint against this row, and carry on."""
        try:
            yield
        except InputError as error:
            self.complain(row, str(error), error.field)

    def complain(self, row: int, complaint: str, field: str | None = None) -> None:
        """Record why a row cannot be used, in the column that fills `field`."""
        self.problems.append(Problem(row, self._position(field), "error", complaint))
        self.faults.setdefault(row, self.problems[-1])

    def note(self, remark: str, rows: Sequence[int] = (), field: str | None = None) -> None:
        """Tell the user something that does not keep the table from being used."""
        at = self._position(field)
        self.notes.append(f"{self.place(rows, at)}: {remark}")
        self.problems += [Problem(row, at, "warning", remark) for row in rows]

    def guess(self, remark: str, rows: Sequence[int] = ()) -> None:
        """A note on a reading that the file leaves open."""
        self.note(remark, rows)
        self.notes[-1] = Guess(self.notes[-1])

    def doubt(self, remark: str, rows: Sequence[int] = (), field: str | None = None) -> None:
        """A note that the user should see before going on."""
        self.note(remark, rows, field)
        self.doubts.append(self.notes[-1])

    def question(self, topic: str, complaint: str, options: Sequence[Answer] = ()) -> Question:
        """A question about the table as a whole."""
        return Question(topic, f"{self.layout.name}: {complaint}", options)

    def fault_lines(self, rows: Collection[int] | None = None) -> list[str]:
        """A line for each of the first few bad rows, of all or of these, and one for the rest."""
        bad = sorted(row for row in self.faults if rows is None or row in rows)
        shown = [self.faults[row] for row in bad[:_PROBLEMS_SHOWN]]
        lines = [f"{self.place([fault.row], fault.column)}: {fault.text}" for fault in shown]
        return lines + ([f"Also check {rows_named(bad[_PROBLEMS_SHOWN:])}."] if len(bad) > len(shown) else [])

    def raise_problems(self, rows: Collection[int] | None = None) -> None:
        """Raise one error for the bad rows, of all or of these, if there are any."""
        if lines := self.fault_lines(rows):
            raise Question("rows", "\n".join(lines))

    def place(self, rows: Sequence[int], at: int | None = None, who: str = "") -> str:
        """The file, rows and column, to start a message."""
        parts = [self.layout.name]
        if rows:
            parts.append(rows_named(rows) + (f" ({quoted(who)})" if who else ""))
        if at is not None:
            parts.append(f"column {self.title(at)}")
        return ", ".join(filter(None, parts))

    def _position(self, field: str | None) -> int | None:
        return next((m.at for name, m in self.matches.items() if self.columns[name].target == field), None)

    def _check_required(self) -> None:
        missing = [
            name for name, column in self.columns.items() if column.required and name not in self.matches
        ]
        if missing or not self.matches:
            headings = [quoted(heading) for heading in self.layout.headings if heading]
            have = f"The headings here are {listed(headings, 12)}." if headings else "No row holds headings."
            raise Question(
                "columns",
                f"{self.place([self.layout.header_row] if headings else [])}: There is no column headed "
                f"{' or '.join(missing) or next(iter(self.columns))}. {have} Rename or add columns.",
            )

    def _check_width(self, row: Row) -> None:
        for at in range(len(self.layout.headings), len(row.cells)):
            if row.number in self.layout.stray_quotes:
                return self.complain(row.number, 'A cell never ends. Close its quotation mark (").')
            if row.cells[at] != "":
                return self.complain(
                    row.number,
                    f"Column {letter(at)} holds {quoted(row.cells[at])} but has no heading. If a cell of "
                    f"this row contains {self.layout.separator!r}, put that cell in quotation marks.",
                )
        return None

    def _readers(self) -> list[tuple[Column, Callable[[Cell], object]]]:
        columns = [
            self.columns[name] for name in sorted(self.matches, key=lambda name: self.matches[name].at)
        ]
        numbers = {
            column: {
                row: quantities.split(cell, column.units)[0] for row, cell in self.filled(column.name).items()
            }
            for column in columns
            if column.read is None or column.below_thousand
        }
        # A correction may be typed with either mark, and must not change how the other rows are read.
        edited = {(row, at) for row, at, _ in self.choices.edits}
        proven = {
            column: decimal_marks.proven_marks(
                {cell for row, cell in found.items() if (row, self.matches[column.name].at) not in edited},
                below_thousand=column.below_thousand,
            )
            for column, found in numbers.items()
        }
        in_file = set().union(*(found for column, found in proven.items() if not column.lenient))
        readers = []
        for column in columns:
            read = self.readers.get(column.name) or column.read
            if read is None:
                own = proven[column]
                mark = min(own) if len(own) == 1 else self._mark(column, numbers[column], in_file)
                read = partial(_amount, column, self.matches[column.name], mark)
            readers.append((column, read))
        return readers

    def _mark(self, column: Column, numbers: dict[int, Cell], in_file: set[str]) -> str | None:
        doubtful = {row: cell for row, cell in numbers.items() if cells.doubtful_mark(cell)}
        if column.below_thousand:
            return None
        if not doubtful:
            return min(in_file) if len(in_file) == 1 else None
        mark = decimal_marks.likely_mark(doubtful.values(), in_file, self.layout.separator)
        if mark := decimal_marks.mark_beside_hundreds(numbers.values()) or mark:
            example = next(iter(doubtful.values()))
            self.note(
                f"Read {quoted(example)} as {cells.number(example, mark):g}, taking the decimal mark "
                f"to be a {'point' if mark == '.' else 'comma'}. Check that this is what it means.",
                list(doubtful),
                column.target,
            )
        return mark

    def _note_no_values(self) -> None:
        for name, match in self.matches.items():
            if self.columns[name].read not in _VERBATIM:
                rows = [
                    row
                    for row in self.rows
                    if match.at < len(row.cells) and _is_no_value(row.cells[match.at])
                ]
                if rows:
                    remark = f"Read {quoted(rows[0].cells[match.at])} as blank."
                    self.note(remark, [row.number for row in rows], self.columns[name].target)


def _is_no_value(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _NO_VALUE


def _amount(column: Column, match: Match, mark: str | None, cell: Cell) -> float:
    bare, unit = quantities.split(cell, column.units)
    if column.units is quantities.MINUTES and (minutes := quantities.spelt_minutes(cell)) is not None:
        return column.scaled(minutes)
    value = cells.number(bare, cells.doubtful_mark(bare) if column.below_thousand else mark)
    return column.scaled(value * column.units.get(unit or match.unit, 1.0) * (1 if unit else match.factor))
