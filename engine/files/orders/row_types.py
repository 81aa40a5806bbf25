"""Which rows are depots, and which are pickups."""

import re
from collections.abc import Sequence

from engine.files.column_headings import meanings_of
from engine.files.common.day_table import DayTable
from engine.files.common.place_words import names_depot, role_named
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell, Row
from engine.files.spreadsheet.layout import is_value
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quoting import key, listed, quoted
from engine.files.spreadsheet.yes_no import NO, YES


def are_types(sample: Sequence[Cell]) -> bool:
    """Whether these cells say what kind of place each row is. One depot among other words is enough."""
    found = [role_named(cells.text(cell)) for cell in sample]
    return "depot" in found or 2 * sum(map(bool, found)) >= len(found)


def are_flags(sample: Sequence[Cell]) -> bool:
    """Whether these cells say yes to a row or two, and no to any others."""
    words = [key(cells.text(cell)) for cell in sample]
    return set(words) <= YES | NO and sum(word in YES for word in words) <= 2


def roles_of(table: DayTable) -> dict[int, str]:
    """The rows that are marked as a depot or a pickup. Failing that, a row named as the depot is it."""
    written = {row: cells.text(cell) for row, cell in table.filled("type").items()}
    roles = {row: role_named(text) for row, text in written.items()}
    letters = [key(text) for text in written.values()]
    if letters.count("d") == 1 and set(letters) <= {"c", "d"}:  # Otherwise D means delivery.
        roles |= {row: "depot" for row, text in written.items() if key(text) == "d"}
    if unknown := [row for row, role in roles.items() if not role]:
        words = listed([quoted(word) for word in dict.fromkeys(written[row] for row in unknown)])
        table.note(
            f"Took {words} to mean a customer. The types are depot, customer and pickup.", unknown, "type"
        )
    roles |= {row: "depot" for row, cell in table.filled("is_depot").items() if key(cells.text(cell)) in YES}
    if "depot" not in roles.values() and not table.choices.depots:
        if flagged := _flagged_as_depots(table):
            return roles | dict.fromkeys(flagged, "depot")
        named = [
            row.number for row in table.rows if not roles.get(row.number) and _looks_like_depot(table, row)
        ]
        if len(named) == 1:
            table.guess("Took this row to be the depot, going by its name. That is a guess.", named)
            roles[named[0]] = "depot"
    return roles


def _flagged_as_depots(table: DayTable) -> list[int]:
    """The rows with a yes under "Depot". Several may mean something else, so this is the last thing tried."""
    if "is_depot" in table.declined:
        return []
    for at in table.unused():
        words = {row.number: key(cells.text(row.cells[at])) for row in table.rows if at < len(row.cells)}
        rows = [row for row, word in words.items() if word in YES]
        few = 0 < 2 * len(rows) < len(table.rows) and set(words.values()) <= YES | NO | {""}
        if few and meanings_of(table.layout.headings[at]) == {"depot"}:
            table.matches["is_depot"] = Match(at, guess="no other column marks a depot")
            return rows
    return []


def _looks_like_depot(table: DayTable, row: Row) -> bool:
    """Named `Depot`, or named `Leeds depot` and with nothing to deliver."""
    load = table.cell(row, "delivery_kg")
    if load != "" and cells.rough_number(load) != 0:
        return False
    labels = [cells.text(table.cell(row, name)) for name in ("id", "name")]
    if "delivery_kg" in table.matches and not cells.rough_number(table.cell(row, "pickup_kg")):
        labels += [word for label in labels for word in re.split(r"[\s_-]+", label)]
    return any(names_depot(label) for label in labels if not is_value(label))
