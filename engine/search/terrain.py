"""What all wolves read and none changes: the model, a quick cost for every arc, and candidate lists."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.costing.course import Course, Ground, gear_ms, lay_leg, litres_per_kg, new_ground
from engine.costing.driving import drive
from engine.costing.model import ECONOMIC, Model
from engine.costing.traffic import entry_time, exit_time, flow_ms, period_after, period_before
from engine.jit import Floats, Ints, Record, Table, inline, kernel, record, routine, table
from engine.roads.network import LEG_PARTS, write_leg
from engine.search.tuning import StepTuning

# With no traffic or window in the way: `cost` is the empty vehicle's running cost, fuel and wages at its
# economic speed, `per_kg` what each kg on board adds, and `fast_s` the time at top speed.
ARC = record(cost="f4", per_kg="f4", fast_s="f4")
# For times in traffic: a pair's length and limit by road class. Half of its town and rural is at each end.
ROAD = record(length_m=("f4", 3), limit_ms=("f4", 3))
Place: TypeAlias = int | np.uint32
_ROWS_AT_ONCE = 32
ROUNDING_S = 0.01  # of the single-precision arcs; a route's estimate has the last word


class Terrain(NamedTuple):
    """`arcs[vehicle.arcs, a, b]`, and `lengths_m` likewise only if routes have a cap on distance.

    `roads[paths, a, b]` only with traffic; `barred[type, stop]` only if any stop is. `has_limits` says
    whether volume or distance can bind.

    `near[stop]` lists the likeliest neighbours of a stop first, and `promise` is the guide's score of each,
    or empty with no guide. `origins` and `destinations` list those likeliest just before and just after it.

    With `by_distance`, a route costs only its kilometres and its vehicle, so no speed is estimated. If it
    `is_plain` too, it has only deliveries and hard windows to keep, and most running totals are not needed.
    `least_added` is what a stop adds to a route even with no detour. `unserved_cost` is more than any stop
    can cost to serve, and is paid for each unit of worth.
    """

    model: Model
    arcs: Table
    roads: Table
    lengths_m: NDArray[np.float32]
    has_limits: bool
    near: Ints
    promise: NDArray[np.float32]
    origins: NDArray[np.uint32]
    destinations: NDArray[np.uint32]
    least_added: Floats
    stops: Ints
    by_distance: bool
    is_plain: bool
    unserved_cost: float
    most_routes: int
    tuning: StepTuning
    barred: NDArray[np.bool_] = np.zeros((0, 0), dtype=bool)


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

    def rows(first: int) -> None:
        _survey_rows(
            model,
            by_distance,
            first,
            min(first + _ROWS_AT_ONCE, places),
            new_ground(1),
            arcs,
            roads,
            lengths_m,
        )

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
    arcs: Table,
    roads: Table,
    lengths_m: Table,
) -> None:
    leg, terms = ground.legs[0], model.terms
    for origin in range(first, last):
        for destination in range(len(model.places)):
            if origin == destination:
                continue
            written, count = -1, 0
            for vehicle in model.vehicles:
                arc = arcs[vehicle.arcs, origin, destination]
                if vehicle.paths != written:
                    written = vehicle.paths
                    count = write_leg(model.network, vehicle.paths, origin, destination, ground.segments)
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
                lay_leg(model, vehicle, count, 0.0, leg, 0, ground)
                course = Course(ground.legs, ground.stretches, model.periods[:0], vehicle, terms, 0.0)
                cruise_ms = gear_ms(leg, vehicle, ECONOMIC)
                time_s, litres = drive(course, leg, 0.0, cruise_ms)
                arc.cost = running + terms.per_litre * litres + terms.wage_per_s * time_s
                arc.per_kg = terms.per_litre * litres_per_kg(course, leg, cruise_ms)


@inline
def _note_road(road: Record, segments: Table) -> None:
    for road_class in range(3):
        road.length_m[road_class], road.limit_ms[road_class] = 0.0, 1.0
    for segment in segments:
        road.length_m[segment.road_class] += segment.length_m
        road.limit_ms[segment.road_class] = segment.limit_ms


@inline
def may_serve(terrain: Terrain, kind: int, stop: Place) -> bool:
    return len(terrain.barred) == 0 or not terrain.barred[kind, stop]


@inline
def least_rest_s(terrain: Terrain, vehicle: Record, driving_s: float) -> float:
    """The time in breaks that this much driving needs."""
    if driving_s <= vehicle.break_after_s + ROUNDING_S:
        return 0.0
    return float(terrain.model.terms.break_s * math.floor((driving_s - ROUNDING_S) / vehicle.break_after_s))


@inline
def arrive_at(
    terrain: Terrain, kind: int, origin: Place, destination: Place, time_s: float, fast_s: float
) -> float:
    """The earliest arrival, in traffic, for a departure at `time_s`. `fast_s` is the arc's."""
    periods, vehicle = terrain.model.periods, terrain.model.vehicles[kind]
    if len(periods) == 0:
        return time_s + fast_s
    return _through(periods, terrain.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s)


@inline
def leave_by(
    terrain: Terrain, kind: int, origin: Place, destination: Place, time_s: float, fast_s: float
) -> float:
    """The latest departure, in traffic, for an arrival at `time_s`."""
    periods, vehicle = terrain.model.periods, terrain.model.vehicles[kind]
    if len(periods) == 0:
        return time_s - fast_s
    return _back(periods, terrain.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s)


@inline
def _steady_s(periods: Table, at: int, road: Table, top_ms: float) -> float:
    """The time that a road takes if one period holds throughout."""
    total_s = 0.0
    for road_class in range(3):
        total_s += road.length_m[road_class] / min(
            top_ms, flow_ms(periods, at, road_class, road.limit_ms[road_class])
        )
    return total_s


@routine
def _through(periods: Table, road: Table, top_ms: float, time_s: float) -> float:
    at, until_s = period_after(periods, time_s)
    steady_s = time_s + _steady_s(periods, at, road, top_ms)
    if steady_s <= until_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms, length_m = np.float64(road.limit_ms[road_class]), share * road.length_m[road_class]
        time_s = exit_time(periods, road_class, limit_ms, top_ms, time_s, length_m)
    return time_s


@routine
def _back(periods: Table, road: Table, top_ms: float, time_s: float) -> float:
    at, since_s = period_before(periods, time_s)
    steady_s = time_s - _steady_s(periods, at, road, top_ms)
    if steady_s >= since_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms, length_m = np.float64(road.limit_ms[road_class]), share * road.length_m[road_class]
        time_s = entry_time(periods, road_class, limit_ms, top_ms, time_s, length_m)
    return time_s
