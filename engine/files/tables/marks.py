"""Whether 1,234 is a decimal or a whole number, column by column."""

from collections.abc import Iterable

from engine.files import cells
from engine.files.grid import Cell


def proven_marks(column: Iterable[Cell], *, below_thousand: bool) -> set[str]:
    """The decimal marks that some cell of the column proves."""
    return {mark for cell in column if (mark := cells.decimal_mark(cell, below_thousand=below_thousand))}


def likely_mark(doubtful: Iterable[Cell], in_file: set[str], separator: str) -> str | None:
    """The decimal mark of a column that proves none: the rest of the file's, or else the separator's."""
    usual = "," if separator == ";" else "."
    if len(in_file) > 1 or (not in_file and {cells.doubtful_mark(cell) for cell in doubtful} != {usual}):
        return None
    return next(iter(in_file), usual)
