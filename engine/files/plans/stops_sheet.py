"""Routes from the Stops sheet of an exported workbook, which a planner may have sorted or changed.

Three visible columns say who serves what and in which order. Hidden ones say where each row stood when it
was exported, and hold its exact times, breaks and reserve, which a route keeps while it is untouched.
"""

from contextlib import suppress
from itertools import islice
from typing import Any

from engine.files.plans.csv_columns import BREAKS, NO_VEHICLE, RESERVE, read_breaks
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell, Grid, Row, grids_of
from engine.files.spreadsheet.quoting import key, quoted
from engine.files.spreadsheet.source import File
from engine.files.versions import check_format
from engine.problem.checks import InputError
from engine.problem.itinerary import Itinerary

VEHICLE = "Vehicle"
NUMBER = "No."
STOP = "Stop id"
_TEXTS = ("planned_vehicle", "planned_type", "planned_id")
_NUMBERS = ("planned_no", "depart_s", "cruise_kmh", "start_s", "home_depart_s", "home_cruise_kmh")
HIDDEN = (*_TEXTS, *_NUMBERS, "plan_format", BREAKS, RESERVE)

_SHEET = "Stops"
_ROWS_SEARCHED = 10

Values = dict[str, Any]


def routes_of_stops_sheet(file: File) -> tuple[Itinerary, ...] | None:
    """The routes in the order in which their vehicles first appear, or None if there is no such sheet."""
    found = [(grid, header) for grid in grids_of(file, []) if (header := _header(grid))]
    if not found:
        return None
    if len(found) > 1:
        found = [pair for pair in found if pair[0].sheet == _SHEET]
        if not found:
            raise file.error(f'Several sheets hold a plan. Name the one to read "{_SHEET}".')
    grid, header = found[0]
    where = f"{file.name}, sheet {quoted(grid.sheet)}" if grid.sheet else file.name
    vehicles: dict[str, list[Values]] = {}
    positions = _positions(header)
    for row in grid.rows():
        if row.number > header.number and (values := _values(positions, row, f"{where}, row {row.number}")):
            check_format(file, values.get("plan_format", 1))
            vehicles.setdefault(values[VEHICLE], []).append(values)
    return tuple(_itinerary(vehicle, rows, where) for vehicle, rows in vehicles.items())


def _header(grid: Grid) -> Row | None:
    # Someone's own table may have the three visible headings too, and is read as any other.
    needed = {VEHICLE, NUMBER, STOP, *(() if grid.sheet == _SHEET else ("planned_vehicle",))}
    with suppress(InputError):  # Quotes may look unbalanced merely because the separator is wrong.
        for row in islice(grid.rows(), _ROWS_SEARCHED):
            if needed <= _positions(row).keys():
                return row
    return None


def _positions(header: Row) -> dict[str, int]:
    """Where our columns stand. Of two with one heading, the later is the user's own."""
    found = [key(cells.text(cell)) for cell in header.cells]
    return {name: found.index(key(name)) for name in (VEHICLE, NUMBER, STOP, *HIDDEN) if key(name) in found}


def _values(positions: dict[str, int], row: Row, where: str) -> Values | None:
    """The row's cells that matter, or None for a stop that no vehicle has."""
    given = {
        name: row.cells[at] for name, at in positions.items() if at < len(row.cells) and row.cells[at] != ""
    }
    if given.get(VEHICLE, NO_VEHICLE) == NO_VEHICLE:
        return None
    for name, meaning in ((STOP, "the stop's id"), (NUMBER, "the stop's place on its route")):
        if name not in given:
            raise InputError(
                f'{where}, column "{name}": This needs {meaning}. Fill it in, or clear "{VEHICLE}".'
            )
    return {name: _value(name, cell, where) for name, cell in given.items()}


def _value(name: str, cell: Cell, where: str) -> str | float | tuple[float, ...]:
    """These columns are not written with thousands marks, so 71,125 is a decimal."""
    if name in (VEHICLE, STOP, *_TEXTS):
        return cells.text(cell)
    try:
        return read_breaks(cell) if name == BREAKS else cells.number(cell, cells.doubtful_mark(cell))
    except InputError as error:
        raise InputError(f'{where}, column "{name}": {error}') from None


def _itinerary(vehicle: str, rows: list[Values], where: str) -> Itinerary:
    rows = sorted(rows, key=lambda row: row[NUMBER])
    own = [row for row in rows if row.get("planned_vehicle") == vehicle]
    try:
        return Itinerary(
            stop_ids=tuple(row[STOP] for row in rows),
            vehicle=vehicle,
            vehicle_type=own[0].get("planned_type", "") if own else "",
            **(_timetable(rows) if len(own) == len(rows) else {}),
        )
    except InputError as error:
        raise InputError(f"{where}, vehicle {quoted(vehicle)}: {error}") from None


def _timetable(rows: list[Values]) -> Values:
    """Nothing unless the rows are the whole of a route as it was exported."""
    as_planned = all(
        (row.get("planned_no"), row.get("planned_id")) == (number, row[STOP])
        and row.keys() >= {"depart_s", "cruise_kmh", "start_s"}
        for number, row in enumerate(rows, 1)
    )
    last = rows[-1]
    if not as_planned or not last.keys() >= {"home_depart_s", "home_cruise_kmh"}:
        return {}
    home = {"depart_s": last["home_depart_s"], "cruise_kmh": last["home_cruise_kmh"], "start_s": 0.0}
    times = {name: (*(row[name] for row in rows), value) for name, value in home.items()}
    return times | {"breaks_km": last.get(BREAKS, ()), "reserve_kg": last.get(RESERVE)}
