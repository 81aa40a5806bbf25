"""Stops that the table pins to a vehicle."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.files.orders.repeats import visit_of
from engine.files.spreadsheet import cells, yes_no
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import key, listed, nearest, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.locks import Lock
from engine.problem.stops import Stop


def _vehicle(cell: Cell) -> str:
    """This is not `cells.unguarded` itself, because a table then reads `n/a` as a name, not as a blank."""
    return cells.unguarded(cell)


COLUMN = Column(
    "pinned_to",
    _vehicle,
    label="Pinned to vehicle",
    lenient=True,
    # A plain "Vehicle" is left out, because it only says what drove there last time.
    pattern=r"(pin(ned)?|lock(ed)?|fixed)(to(vehicle|truck)?|vehicle|truck)",
    fits=lambda sample: not yes_no.are_flags(sample) or all(cells.text(cell).isdigit() for cell in sample),
)


def locks_of(
    table: Table, records: Mapping[int, Values], lines: Mapping[int, Stop], stops: Mapping[int, Stop]
) -> tuple[Lock, ...]:
    """A lock for each vehicle named. `lines` are the rows that were joined and renamed to make `stops`."""
    ids = {visit_of(lines[row]): stop.id for row, stop in stops.items()}
    pinned: dict[str, str] = {}
    for row, line in lines.items():
        vehicle = records[row].get("pinned_to")
        stop_id = ids.get(visit_of(line))
        if vehicle and stop_id and pinned.setdefault(stop_id, vehicle) != vehicle:
            remark = f"An earlier line pins {quoted(stop_id)} to {quoted(pinned[stop_id])}, and that holds."
            table.note(remark, [row], "pinned_to")
    by_vehicle: dict[str, list[str]] = {}
    for stop_id, vehicle in pinned.items():
        by_vehicle.setdefault(vehicle, []).append(stop_id)
    return tuple(Lock(vehicle=vehicle, stop_ids=tuple(stop_ids)) for vehicle, stop_ids in by_vehicle.items())


def on_the_fleet(table: Table, day: Day) -> Day:
    """The day with a pin to `van01` on `Van 1`. One to an unknown vehicle counts as blank, with a warning."""
    if not day.locks:
        return day
    from engine.pricing.given_routes import named_types
    from engine.pricing.plan_building import name_stem, own_name

    locks = []
    written = table.filled("pinned_to")
    for lock in day.locks:
        number = int(found[0]) if (found := re.search(r"\d{1,4}$", lock.vehicle)) else 1
        names = list(dict.fromkeys(own_name(each) or f"{name_stem(each)} {number}" for each in day.fleet))
        same = [name for name in names if _spelling(name) == _spelling(lock.vehicle)]
        vehicle = same[0] if len(same) == 1 else lock.vehicle
        if named_types(day, Itinerary(stop_ids=(), vehicle=vehicle)):
            locks.append(replace(lock, vehicle=vehicle))
            continue
        meant = nearest(vehicle, names, likeness=0.75)
        kinds = list(dict.fromkeys(own_name(each) or f"{name_stem(each)} 1" for each in day.fleet))
        hint = f"Did you mean {quoted(meant)}?" if meant else f"It has {listed(kinds)}."
        rows = [row for row, cell in written.items() if _vehicle(cell) == vehicle]
        table.doubt(f"Not pinned, because the fleet has no {quoted(vehicle)}. {hint}", rows, "pinned_to")
    return replace(day, locks=tuple(locks))


def _spelling(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d+$)", "", key(name)) or name
