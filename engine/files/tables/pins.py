"""Stops that the table pins to a vehicle."""

from collections.abc import Mapping

from engine.files import cells
from engine.files.columns import Column
from engine.files.grid import Cell
from engine.files.table import Table, Values
from engine.files.tables import lenient
from engine.files.tables.repeats import visit_of
from engine.files.wording import quoted
from engine.problem.locks import Lock
from engine.problem.stops import Stop

# A plain "Vehicle" is only what drove there last time.
HEADINGS = {"pinned_to": r"(pin(ned)?|lock(ed)?|fixed)(to(vehicle|truck)?|vehicle|truck)"}


def _vehicle(cell: Cell) -> str:
    return cells.unguarded(cell)


COLUMN = Column(
    "pinned_to",
    _vehicle,
    label="Pinned to vehicle",
    lenient=True,
    fits=lambda sample: not lenient.are_flags(sample) or all(cells.text(cell).isdigit() for cell in sample),
)


def locks_of(
    table: Table, records: Mapping[int, Values], lines: Mapping[int, Stop], stops: Mapping[int, Stop]
) -> tuple[Lock, ...]:
    """A lock for each vehicle named. `lines` are the rows that were joined and renamed to make `stops`."""
    ids = {visit_of(lines[row]): stop.id for row, stop in stops.items()}
    pinned: dict[str, str] = {}
    for row, line in lines.items():
        vehicle, stop_id = records[row].get("pinned_to"), ids.get(visit_of(line))
        if vehicle and stop_id and pinned.setdefault(stop_id, vehicle) != vehicle:
            remark = f"An earlier line pins {quoted(stop_id)} to {quoted(pinned[stop_id])}, and that holds."
            table.note(remark, [row], "pinned_to")
    by_vehicle: dict[str, list[str]] = {}
    for stop_id, vehicle in pinned.items():
        by_vehicle.setdefault(vehicle, []).append(stop_id)
    return tuple(Lock(vehicle=vehicle, stop_ids=tuple(stop_ids)) for vehicle, stop_ids in by_vehicle.items())
