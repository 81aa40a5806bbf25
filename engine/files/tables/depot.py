"""Finding the one depot: a row, a position given apart, or where the vehicles start."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from engine.files import cells
from engine.files.table import Table, Values
from engine.files.tables import coordinates
from engine.files.tables.choices import Position
from engine.files.wording import key, listed, nearest, quoted
from engine.problem.checks import InputError


def given_position(table: Table) -> Position | None:
    """The position that the user gave for the depot, unless what they gave is a row's id."""
    wanted = table.choices.depot
    if isinstance(wanted, str):
        with suppress(InputError):
            return None if _rows_called(table, wanted) else coordinates.typed_position(wanted)
        return None
    return wanted


def depot_rows(table: Table, marked: Collection[int]) -> list[int]:
    """The rows that the user's id for the depot names, or else those that the table marks."""
    wanted = table.choices.depot
    if not isinstance(wanted, str) or given_position(table):
        return list(marked)
    rows = _rows_called(table, wanted)
    if rows:
        chosen = [row for row in rows if row in marked] or rows[:1]
        table.skip([row for row in marked if row not in chosen], "Skipped, because another depot was chosen.")
        return chosen
    labels = [cells.text(cell) for name in ("id", "name") for cell in table.filled(name).values()]
    hint = f"Did you mean {quoted(meant)}? " if (meant := nearest(wanted, labels, likeness=0.8)) else ""
    raise table.question(
        "depot",
        f"The depot {quoted(wanted)} is neither a row's id nor a position. {hint}"
        "Write a position as latitude and longitude, such as 53.68,-1.50.",
    )


def only_row(table: Table, rows: Sequence[int], records: Mapping[int, Values]) -> int:
    """The depot's row. A route's export lists it at both ends, and that is still one depot."""
    places = {(records[row]["lat"], records[row]["lon"]): row for row in reversed(rows)}
    if len(places) > 1:
        ids = [records[row].get("id", f"row {row}") for row in sorted(places.values())]
        complaint = f"A day has one depot, and {listed([quoted(each) for each in ids])} are marked as one."
        raise table.question("depot", f"{complaint} Choose which.", ids)
    table.skip(rows[1:], f"Skipped, because it is the depot of row {rows[0]} again.")
    return rows[0]


def only_start(table: Table, starts: Mapping[Position, str]) -> Position:
    """The depot's position from those that something else gives, each with words for where it is from."""
    if len(starts) == 1:
        ((position, source),) = starts.items()
        table.note(f"The depot is taken to be at {position[0]:g}, {position[1]:g}, from {source}.")
        return position
    complaint = (
        'There is no depot. Add a row for it with "depot" in a column headed type, or give its latitude and '
        "longitude, or the id of its row."
    )
    if starts:
        known = [f"{lat:.10g},{lon:.10g} ({source})" for (lat, lon), source in starts.items()]
        complaint = f"A day has one depot, and the files offer {listed(known)}. Choose one, or give another."
    raise table.question("depot", complaint, list(starts)[:20])


def _rows_called(table: Table, wanted: str) -> list[int]:
    """By id, else by name, else as `row 5`, which is the id of a row without one."""
    for same in (str.strip, key):
        for name in ("id", "name"):
            labels = table.filled(name).items()
            if rows := [row for row, cell in labels if same(cells.text(cell)) == same(wanted) != ""]:
                return rows
        if "," in wanted:  # Without its punctuation a position might spell an id.
            break
    return [row.number for row in table.rows if key(wanted) == f"row{row.number}"]
