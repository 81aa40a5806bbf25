"""What all wolves read and none changes: the model, a quick cost for every arc, and candidate lists."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Floats,
    Ints,
    Matrices,
    Table,
)
from engine.model.data import Model, Vehicle
from engine.physics.traffic import Period, entry_time, exit_time, flow_ms, period_after, period_before
from engine.roads.network import LEG_PARTS
from engine.search.data.arc_costs import Arc, Road
from engine.search.tuning import StepTuning

ROUNDING_S = 0.01  # of the single-precision arcs; a route's estimate has the last word


class SearchData(NamedTuple):
    """`arcs[vehicle.arcs, a, b]`, and `lengths_m` likewise only if routes have a cap on distance.

    `roads[paths, a, b]` only with traffic; `barred[type, stop]` only if any stop is. `has_limits` says
    whether volume or distance can bind.

    `near[stop]` lists the likeliest neighbours of a stop first. `origins` and `destinations` list those
    likeliest just before and just after it. Arcs have a `bonus` only if it `is_guided`.

    With `by_distance`, a route costs only its kilometres and its vehicle, so no speed is estimated. If it
    `is_plain` too, it has only deliveries and hard windows to keep, and most running totals are not needed.
    `least_added` is what a stop adds to a route even with no detour. `unserved_cost` is more than any stop
    can cost to serve, and is paid for each unit of worth.
    """

    model: Model
    arcs: Matrices[Arc]
    roads: Matrices[Road]
    lengths_m: NDArray[np.float32]
    has_limits: bool
    near: Ints
    is_guided: bool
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


@inline
def may_serve(data: SearchData, kind: int, stop: int) -> bool:
    return len(data.barred) == 0 or not data.barred[kind, stop]


@inline
def least_rest_s(data: SearchData, vehicle: Vehicle, driving_s: float) -> float:
    """The time in breaks that this much driving needs."""
    if driving_s <= vehicle.break_after_s + ROUNDING_S:
        return 0.0
    return float(data.model.terms.break_s * math.floor((driving_s - ROUNDING_S) / vehicle.break_after_s))


@inline
def arrive_at(
    data: SearchData, kind: int, origin: int, destination: int, time_s: float, fast_s: float
) -> float:
    """The earliest arrival, in traffic, for a departure at `time_s`. `fast_s` is the arc's."""
    periods = data.model.periods
    vehicle = data.model.vehicles[kind]
    if len(periods) == 0:
        return time_s + fast_s
    return _through(periods, data.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s, fast_s)


@inline
def leave_by(
    data: SearchData, kind: int, origin: int, destination: int, time_s: float, fast_s: float
) -> float:
    """The latest departure, in traffic, for an arrival at `time_s`."""
    periods = data.model.periods
    vehicle = data.model.vehicles[kind]
    if len(periods) == 0:
        return time_s - fast_s
    return _back(periods, data.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s, fast_s)


@inline
def _flows_freely(period: Period) -> bool:
    factor = period.factor
    cap_ms = period.cap_ms
    return bool(
        (factor[0] + factor[1] + factor[2] == 3.0) & (min(cap_ms[0], cap_ms[1], cap_ms[2]) == math.inf)
    )


@inline
def _steady_s(periods: Table[Period], at: int, road: Road, top_ms: float) -> float:
    """The time that a road takes if one period holds throughout."""
    total_s = 0.0
    for road_class in range(3):
        total_s += road.length_m[road_class] / min(
            top_ms, flow_ms(periods, at, road_class, road.limit_ms[road_class])
        )
    return total_s


@routine
def _through(periods: Table[Period], road: Road, top_ms: float, time_s: float, fast_s: float) -> float:
    at, until_s = period_after(periods, time_s)
    if _flows_freely(periods[at]) and time_s + fast_s <= until_s:
        return time_s + fast_s
    steady_s = time_s + _steady_s(periods, at, road, top_ms)
    if steady_s <= until_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms = np.float64(road.limit_ms[road_class])
        length_m = share * road.length_m[road_class]
        time_s = exit_time(periods, road_class, limit_ms, top_ms, time_s, length_m)
    return time_s


@routine
def _back(periods: Table[Period], road: Road, top_ms: float, time_s: float, fast_s: float) -> float:
    at, since_s = period_before(periods, time_s)
    if _flows_freely(periods[at]) and time_s - fast_s >= since_s:
        return time_s - fast_s
    steady_s = time_s - _steady_s(periods, at, road, top_ms)
    if steady_s >= since_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms = np.float64(road.limit_ms[road_class])
        length_m = share * road.length_m[road_class]
        time_s = entry_time(periods, road_class, limit_ms, top_ms, time_s, length_m)
    return time_s
