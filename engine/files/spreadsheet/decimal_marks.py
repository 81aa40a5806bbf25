"""Whether 1,234 is a decimal or a whole number, column by column."""

import re
from collections.abc import Collection, Iterable

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell


def proven_marks(column: Iterable[Cell], *, below_thousand: bool) -> set[str]:
    """The decimal marks that some cell of the column proves."""
    return {mark for cell in column if (mark := cells.decimal_mark(cell, below_thousand=below_thousand))}


def mark_beside_hundreds(column: Collection[Cell]) -> str | None:
    """The decimal mark that `1.200` beside `850` points to: as decimals they would be 1.2, or 850.000."""
    used = {mark for cell in column if (mark := cells.doubtful_mark(cell))}
    padded = any(cells.doubtful_mark(cell) and cells.plain(cell).endswith("0") for cell in column)
    if len(used) == 1 and padded and any(re.fullmatch(r"[1-9]\d\d", cells.text(cell)) for cell in column):
        return "," if used == {"."} else "."
    return None


def likely_mark(doubtful: Iterable[Cell], in_file: set[str], separator: str) -> str | None:
    """The decimal mark of a column that proves none: the rest of the file's, or else the separator's."""
    usual = "," if separator == ";" else "."
    if len(in_file) > 1 or (not in_file and {cells.doubtful_mark(cell) for cell in doubtful} != {usual}):
        return None
    return next(iter(in_file), usual)
