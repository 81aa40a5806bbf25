"""Reading a column in a unit that its file does not state."""

import re

from engine.files.spreadsheet import quantities
from engine.files.spreadsheet.quantities import numbers_in
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.table import Table


def assume_unit(table: Table, name: str, unit: str, why: str = "no unit is stated") -> None:
    """Read a column's bare numbers in this unit, as a guess, unless one is stated."""
    match = table.matches[name]
    bare = [
        cell for cell in table.sample(match.at) if not quantities.split(cell, table.columns[name].units)[1]
    ]
    if not match.unit and any(numbers_in(bare)):
        bracketed = re.search(r"[(\[]([^\s()\[\]]{1,12})[)\]]", table.layout.headings[match.at])
        if bracketed and not table.lexicon.meanings_of(bracketed[1]):
            why = f"{quoted(bracketed[1])} is not a known unit; if it is one, choose the column with a factor"
        match.unit, match.guess = unit, " and ".join(filter(None, [match.guess, why]))
