"""From a table's rows to typed values, collecting what is wrong with each row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from engine.files import cells
from engine.files.columns import Column, RowLimit, find_layout, letter
from engine.files.grid import Cell, Row
from engine.files.source import File
from engine.files.wording import quoted, rows_named
from engine.problem.checks import InputError

Values = dict[str, Any]

_PROBLEMS_SHOWN = 5
# What databases and people write for "no value". Excel's #N/A is a failed look-up, and so is not here.
_NO_VALUE = frozenset({"-", "–", "—", "n/a", "na", "nan", "none", "null", "\\n"})
_VERBATIM = (cells.text, cells.unguarded)


class Table:
    """A file's table with its columns found. Read `records`, then call `raise_problems`."""

    def __init__(
        self, file: File, columns: Sequence[Column], notes: list[str], limit: RowLimit | None = None
    ) -> None:
        self._layout = find_layout(file, columns, notes, limit)
        self._columns = {column.target: column for column in columns}
        self._notes = notes
        self._problems: dict[int, str] = {}
        self._marks = self._decimal_marks()

    def records(self) -> Iterator[tuple[int, Values]]:
        """Each readable row's number and its values by field. Blank cells are left out."""
        self._note_no_values()
        for row in self._layout.body:
            try:
                values = self._values(row)
            except InputError as error:
                self.complain(row.number, str(error), error.field)
            else:
                yield row.number, values

    @contextmanager
    def checking(self, row: int) -> Iterator[None]:
        """Record a data class's complaint against this row, and carry on."""
        try:
            yield
        except InputError as error:
            self.complain(row, str(error), error.field)

    def complain(self, row: int, complaint: str, field: str | None = None) -> None:
        """Record a problem with a row, in the column that fills `field`."""
        self._problems.setdefault(row, f"{self._place([row], field)}: {complaint}")

    def note(self, remark: str, rows: Sequence[int] = (), field: str | None = None) -> None:
        """Tell the user something that does not stop the plan."""
        self._notes.append(f"{self._place(rows, field)}: {remark}")

    def error(self, complaint: str, field: str | None = None) -> InputError:
        """An error about the table as a whole."""
        return InputError(f"{self._layout.name}: {complaint}", field=field)

    def raise_problems(self) -> None:
        """Raise one error, a line for each of the first few bad rows, if there are any."""
        lines = [self._problems[row] for row in sorted(self._problems)]
        if len(lines) > _PROBLEMS_SHOWN:
            more = sorted(self._problems)[_PROBLEMS_SHOWN:]
            lines[_PROBLEMS_SHOWN:] = [f"Also check {rows_named(more)}."]
        if lines:
            raise InputError("\n".join(lines))

    def _place(self, rows: Sequence[int], field: str | None) -> str:
        parts = [self._layout.name, *([rows_named(rows)] if rows else [])]
        if column := self._columns.get(field or ""):
            at = self._layout.positions.get(column)
            parts.append(f"column {quoted(column.name if at is None else self._layout.header.cells[at])}")
        return ", ".join(parts)

    def _cells(self, column: Column) -> Iterator[tuple[int, Cell]]:
        at = self._layout.positions[column]
        return ((row.number, row.cells[at]) for row in self._layout.body if at < len(row.cells))

    def _values(self, row: Row) -> Values:
        for at in range(len(self._layout.header.cells), len(row.cells)):
            if row.cells[at] != "":
                raise InputError(
                    f"Column {letter(at)} holds {quoted(row.cells[at])} but has no heading. If a cell of "
                    f"this row contains {self._layout.separator!r}, put that cell in quotation marks."
                )
        values: Values = {}
        for column, at in self._layout.positions.items():
            cell = row.cells[at] if at < len(row.cells) else ""
            try:
                if cell != "" and not _means_no_value(column, cell):
                    values[column.target] = self._value(column, cell)
                elif column.required:
                    raise InputError("This cell needs a value. Fill it in, or remove the row.")
            except InputError as error:
                raise InputError(str(error), field=column.target) from None
        return values

    def _value(self, column: Column, cell: Cell) -> object:
        if column.read:
            return column.read(cell)
        mark = cells.doubtful_mark(cell) if column.below_thousand else self._marks[column]
        return column.scaled(cells.number(cell, mark))

    def _decimal_marks(self) -> dict[Column, str | None]:
        """How to read 1,234 in each column: as its other numbers prove, or else as the file's do."""
        proven = {
            column: {
                mark
                for _, cell in self._cells(column)
                if (mark := cells.decimal_mark(cell, below_thousand=column.below_thousand))
            }
            for column in self._layout.positions
            if column.read is None
        }
        in_file = set().union(*proven.values())
        return {
            column: next(iter(marks)) if len(marks) == 1 else self._infer_mark(column, in_file)
            for column, marks in proven.items()
        }

    def _infer_mark(self, column: Column, in_file: set[str]) -> str | None:
        doubtful = [(row, cell) for row, cell in self._cells(column) if cells.doubtful_mark(cell)]
        if column.below_thousand or not doubtful or len(in_file) > 1:
            return None
        used = {cells.doubtful_mark(cell) for _, cell in doubtful}
        usual = "," if self._layout.separator == ";" else "."
        if not in_file and used != {usual}:
            return None
        mark = next(iter(in_file), usual)
        if not (self._layout.separator == "," and used == {mark} == {"."}):
            example = doubtful[0][1]
            self.note(
                f"Read {quoted(example)} as {cells.number(example, mark):g}, taking the file's decimal mark "
                f"to be a {'point' if mark == '.' else 'comma'}. Check that this is what it means.",
                [row for row, _ in doubtful],
                column.target,
            )
        return mark

    def _note_no_values(self) -> None:
        for column in self._layout.positions:
            if found := [(row, cell) for row, cell in self._cells(column) if _means_no_value(column, cell)]:
                self.note(f"Read {quoted(found[0][1])} as blank.", [row for row, _ in found], column.target)


def _means_no_value(column: Column, cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _NO_VALUE and column.read not in _VERBATIM
