"""Cells that say yes or no."""

from collections.abc import Sequence

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quantities import mostly
from engine.files.spreadsheet.quoting import key, quoted
from engine.problem.checks import InputError

YES = frozenset(
    {"1", "x", "y", "yes", "true", "si", "sim", "oui", "ja", "j", "s", "wahr", "vrai", "waar", "vero"}
)
NO = frozenset({"0", "n", "no", "false", "nao", "non", "nein", "nee", "falsch", "faux", "onwaar", "falso"})


def flag(cell: Cell) -> bool:
    """Yes or no, in any of the languages, or a tick."""
    written = cells.text(cell).strip()
    if key(written) in YES | {"required", "needed"} or written in ("✓", "✔", "☑", "✅"):
        return True
    if key(written) in NO | {"notrequired", "notneeded"} or written in ("✗", "✘", "☐"):
        return False
    raise InputError(f"{quoted(written)} is neither yes nor no.")


def are_flags(sample: Sequence[Cell]) -> bool:
    """Whether nearly all of these say yes or no."""
    return mostly(lambda cell: flag(cell) or True, sample, 0.75)


def column(name: str, label: str, pattern: str = "") -> Column:
    """A lenient column of yes and no."""
    return Column(name, flag, label=label, lenient=True, pattern=pattern, fits=are_flags)
