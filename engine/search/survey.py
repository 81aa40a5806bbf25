"""A quick cost and time for every arc, by which insertions are chosen."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from engine.costing.course import Course, Ground, gear_ms, lay_leg, litres_per_kg, new_ground
from engine.costing.driving import drive
from engine.costing.model import ECONOMIC, Model
from engine.jit import Record, Table, inline, kernel, record, table
from engine.roads.network import write_leg

# With no traffic or window in the way: `cost` is the empty vehicle's running cost, fuel and wages at its
# economic speed, `per_kg` what each kg on board adds, and `fast_s` the time at top speed.
ARC = record(cost="f4", per_kg="f4", fast_s="f4")
# For times in traffic: a pair's length and limit by road class. Half of its town and rural is at each end.
ROAD = record(length_m=("f4", 3), limit_ms=("f4", 3))
_ROWS_AT_ONCE = 32

# Driving every pair of a large day takes too long, and most are far apart and never used. So once two legs
# from an origin have been driven in a cell of heading and length, like ones there are scaled from the last.
_SCALED_FROM_PLACES = 600
_DRIVEN_PER_CELL = 2
_HEADINGS, _LENGTHS = 9, 64  # cells on each axis of the compass, and of a fourth of a doubling each
_CELL = record(origin="i4", driven="i4", fast_s="f8", distance_m="f8", grade="f8", cost="f8", per_kg="f8")
_UNKNOWN = -2
_LIKE_GRADE, _LIKE_PACE = 0.002, 0.05


def survey(
    model: Model, by_distance: bool, threads: Executor, tell: Callable[[float], None] = lambda _: None
) -> tuple[Table, Table, NDArray[np.float32]]:
    """The arcs, the roads and the lengths. `tell` hears what share is done."""
    places = len(model.places)
    arcs = table(ARC, int(model.vehicles["arcs"].max()) + 1, places, places)
    lengths_m = np.zeros(arcs.shape if np.isfinite(model.vehicles["max_m"]).any() else (0, 0, 0), np.float32)
    # One type stands for all that drive alike.
    in_service = np.flatnonzero(model.vehicles["available"])
    kinds = np.sort(in_service[np.unique(model.vehicles["arcs"][in_service], return_index=True)[1]])
    model = model._replace(vehicles=model.vehicles[kinds])
    size = places if len(model.periods) else 0
    roads = table(ROAD, max(1, len(model.network.totals)) if size else 0, size, size)

    cell_count = _HEADINGS**2 * _LENGTHS if places > _SCALED_FROM_PLACES and not by_distance else 0

    def rows(first: int) -> None:
        last, cells = min(first + _ROWS_AT_ONCE, places), table(_CELL, len(arcs), cell_count)
        _survey_rows(model, by_distance, first, last, new_ground(1), cells, arcs, roads, lengths_m)

    firsts = range(0, places, _ROWS_AT_ONCE)
    for done, _ in enumerate(threads.map(rows, firsts), start=1):
        tell(done / len(firsts))
    return arcs, roads, lengths_m


@kernel
def _survey_rows(
    model: Model,
    by_distance: bool,
    first: int,
    last: int,
    ground: Ground,
    cells: Table,
    arcs: Table,
    roads: Table,
    lengths_m: Table,
) -> None:
    leg, terms = ground.legs[0], model.terms
    for origin in range(first, last):
        for destination in range(len(model.places)):
            if origin == destination:
                continue
            written, count, at = -1, 0, -1
            by_depot = model.places[origin].worth == 0 or model.places[destination].worth == 0
            for vehicle in model.vehicles:
                arc = arcs[vehicle.arcs, origin, destination]
                if vehicle.paths != written:
                    written = vehicle.paths
                    count = write_leg(model.network, vehicle.paths, origin, destination, ground.segments)
                    at = -1 if by_depot or count == 0 or cells.shape[1] == 0 else _UNKNOWN
                    if len(roads):
                        _note_road(roads[written, origin, destination], ground.segments[:count])
                fast_s = distance_m = 0.0
                for segment in ground.segments[:count]:
                    fast_s += segment.length_m / min(segment.limit_ms, vehicle.top_ms)
                    distance_m += segment.length_m
                arc.fast_s = fast_s
                if len(lengths_m):
                    lengths_m[vehicle.arcs, origin, destination] = distance_m
                running = terms.per_km * distance_m / 1_000
                if by_distance:
                    arc.cost = running
                    continue
                at = _cell_of(ground.segments[0], distance_m) if at == _UNKNOWN else at
                if at >= 0:
                    cell = cells[vehicle.arcs, at]
                    if cell.origin == origin and _is_like(cell, ground.segments[0].grade, fast_s, distance_m):
                        arc.cost = running + cell.cost * fast_s / cell.fast_s
                        arc.per_kg = cell.per_kg * distance_m / cell.distance_m
                        continue
                lay_leg(model, vehicle, count, 0.0, leg, 0, ground)
                course = Course(ground.legs, ground.stretches, model.periods[:0], vehicle, terms, 0.0)
                cruise_ms = gear_ms(leg, vehicle, ECONOMIC)
                time_s, litres = drive(course, leg, 0.0, cruise_ms)
                arc.cost = running + terms.per_litre * litres + terms.wage_per_s * time_s
                arc.per_kg = terms.per_litre * litres_per_kg(course, leg, cruise_ms)
                if at >= 0:
                    cell = cells[vehicle.arcs, at]
                    cell.origin, cell.driven = origin, 1 + (cell.driven if cell.origin == origin else 0)
                    cell.fast_s, cell.distance_m, cell.grade = fast_s, distance_m, ground.segments[0].grade
                    cell.cost, cell.per_kg = arc.cost - running, arc.per_kg


@inline
def _note_road(road: Record, segments: Table) -> None:
    for road_class in range(3):
        road.length_m[road_class], road.limit_ms[road_class] = 0.0, 1.0
    for segment in segments:
        road.length_m[segment.road_class] += segment.length_m
        road.limit_ms[segment.road_class] = segment.limit_ms


@inline
def _cell_of(segment: Record, distance_m: float) -> int:
    """For a leg that begins so, or -1 if it has conditions of its own."""
    if segment.surface >= 0 or segment.mixed_share > 0.0:
        return -1
    if not (
        math.isnan(segment.wind_ms)
        and math.isnan(segment.wind_from_deg)
        and math.isnan(segment.temperature_c)
    ):
        return -1
    heading = int((segment.north + 1.0) * 4.49) * _HEADINGS + int((segment.east + 1.0) * 4.49)
    return heading * _LENGTHS + min(int(4.0 * math.log2(1.0 + distance_m / 100.0)), _LENGTHS - 1)


@inline
def _is_like(cell: Record, grade: float, fast_s: float, distance_m: float) -> bool:
    alike = abs(fast_s * cell.distance_m / (distance_m * cell.fast_s) - 1.0) < _LIKE_PACE
    return bool(alike and cell.driven >= _DRIVEN_PER_CELL and abs(grade - cell.grade) < _LIKE_GRADE)
