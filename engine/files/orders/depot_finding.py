"""Finding the depots: rows, positions given apart, or where the vehicles start."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from engine.files.common import coordinates
from engine.files.common.coordinates import Position
from engine.files.common.day_table import DayTable
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.choices import Question
from engine.files.spreadsheet.quoting import key, listed, nearest, quoted
from engine.files.spreadsheet.table import Values
from engine.problem.checks import InputError
from engine.problem.stops import Stop

_MOST_STARTS = 20  # More than these are drivers' homes or the places of loading, and no depots.


def given_positions(table: DayTable) -> list[Position]:
    """The positions that the user gave for depots, as opposed to rows' ids."""
    found = (_as_position(table, wanted) for wanted in table.choices.depots)
    return list(dict.fromkeys(position for position in found if position))


def _as_position(table: DayTable, wanted: Position | str) -> Position | None:
    if isinstance(wanted, str):
        with suppress(InputError):
            return None if _rows_called(table, wanted) else coordinates.typed_position(wanted)
        return None
    return wanted


def depot_rows(table: DayTable, marked: Collection[int]) -> list[int]:
    """The rows that the user's ids for depots name, or else those that the table marks."""
    ids = [each for each in table.choices.depots if isinstance(each, str) and not _as_position(table, each)]
    if not ids:
        return sorted(marked)
    chosen = list(dict.fromkeys(row for wanted in ids for row in _rows_of_depot(table, wanted, marked)))
    table.skip([row for row in marked if row not in chosen], "Skipped, because another depot was chosen.")
    return chosen


def _rows_of_depot(table: DayTable, wanted: str, marked: Collection[int]) -> list[int]:
    if rows := _rows_called(table, wanted):
        return [row for row in rows if row in marked] or rows[:1]
    labels = [cells.text(cell) for name in ("id", "name") for cell in table.filled(name).values()]
    hint = f"Did you mean {quoted(meant)}? " if (meant := nearest(wanted, labels, likeness=0.8)) else ""
    raise table.question(
        "depot",
        f"The depot {quoted(wanted)} is neither a row's id nor a position. {hint}"
        "Write a position as latitude and longitude, such as 53.68,-1.50.",
    )


def distinct_rows(table: DayTable, rows: Sequence[int], records: Mapping[int, Values]) -> list[int]:
    """A row for each depot. A route's export lists its depot at both ends, and that is still one."""
    places: dict[Position, list[int]] = {}
    for row in rows:
        places.setdefault((records[row]["lat"], records[row]["lon"]), []).append(row)
    for first, *again in places.values():
        table.skip(again, f"Skipped, because it is the depot of row {first} again.")
    return [first for first, *_ in places.values()]


def from_starts(table: DayTable, starts: Mapping[Stop, str]) -> list[Stop]:
    """The depots among the places that another table gives, each with words for where it is from."""
    if not 0 < len(starts) <= _MOST_STARTS:
        raise which_of(table, {(at.lat or 0.0, at.lon or 0.0): source for at, source in starts.items()})
    for place, source in starts.items():
        which = "The depot" if len(starts) == 1 else f"The depot {quoted(place.id)}"
        table.note(f"{which} is taken to be at {place.lat:g}, {place.lon:g}, from {source}.")
    return list(starts)


class NoDepotQuestion(Question):
    """The files neither name a depot nor offer a position for one."""


def which_of(table: DayTable, offered: Mapping[Position, str]) -> InputError:
    """The question where the depot is."""
    if not offered:
        message = (
            f'{table.layout.name}: There is no depot. Add a row for it with "depot" in a column headed type, '
            "or give its latitude and longitude, or the id of its row."
        )
        return NoDepotQuestion("depot", message, field="depots")
    known = [f"{lat:.10g},{lon:.10g} ({source})" for (lat, lon), source in offered.items()]
    complaint = f"No row is a depot, and the files offer {listed(known)}. Choose, or give another."
    return table.question("depot", complaint, list(offered)[:20])


def _rows_called(table: DayTable, wanted: str) -> list[int]:
    """By id, else by name, else as `row 5`, which is the id of a row without one."""
    for same in (str.strip, key):
        for name in ("id", "name"):
            labels = table.filled(name).items()
            if rows := [row for row, cell in labels if same(cells.text(cell)) == same(wanted) != ""]:
                return rows
        if "," in wanted:  # Without its punctuation a position might spell an id.
            break
    return [row.number for row in table.rows if key(wanted) == f"row{row.number}"]
