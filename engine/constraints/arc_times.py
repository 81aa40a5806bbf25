"""The least time that an arc takes through the traffic, from its summary by road class.

The rules' totals ask this for nearly every insertion, so it reads three lengths and never lays out a leg.
`fast_s` is always the arc's time with no traffic.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table, as_float64
from engine.constraints.visits import LinkedRoute, RuleData
from engine.model.arcs import Road
from engine.physics.traffic import Period, entry_time, exit_time, flow_ms, period_after, period_before
from engine.problem.settings import ROAD_CLASSES
from engine.roads.network import LEG_PARTS

_ROAD_CLASSES = len(ROAD_CLASSES)


@inline
def arrive_at(
    data: RuleData, route: LinkedRoute, origin: int, destination: int, time_s: float, fast_s: float
) -> float:
    """The earliest arrival for a departure at `time_s`."""
    periods = data.model.periods
    if len(periods) == 0:
        return time_s + fast_s
    vehicle = data.model.vehicles[route.vehicle_type]
    return _forwards(periods, data.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s, fast_s)


@inline
def leave_by(
    data: RuleData, route: LinkedRoute, origin: int, destination: int, time_s: float, fast_s: float
) -> float:
    """The latest departure for an arrival at `time_s`."""
    periods = data.model.periods
    if len(periods) == 0:
        return time_s - fast_s
    vehicle = data.model.vehicles[route.vehicle_type]
    return _backwards(periods, data.roads[vehicle.paths, origin, destination], vehicle.top_ms, time_s, fast_s)


@inline
def _flows_freely(period: Period) -> bool:
    is_free = True
    for road_class in range(_ROAD_CLASSES):
        is_free &= (period.factor[road_class] == 1.0) & (period.cap_ms[road_class] == math.inf)
    return is_free


@inline
def _steady_s(periods: Table[Period], at: int, road: Road, top_ms: float) -> float:
    """The time that a road takes if one period holds throughout."""
    total_s = 0.0
    for road_class in range(_ROAD_CLASSES):
        speed_ms = min(top_ms, flow_ms(periods, at, road_class, road.limit_ms[road_class]))
        total_s += road.length_m[road_class] / speed_ms
    return total_s


@routine
def _forwards(periods: Table[Period], road: Road, top_ms: float, time_s: float, fast_s: float) -> float:
    at, until_s = period_after(periods, time_s)
    if _flows_freely(periods[at]) and time_s + fast_s <= until_s:
        return time_s + fast_s
    steady_s = time_s + _steady_s(periods, at, road, top_ms)
    if steady_s <= until_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms = as_float64(road.limit_ms[road_class])
        time_s = exit_time(periods, road_class, limit_ms, top_ms, time_s, share * road.length_m[road_class])
    return time_s


@routine
def _backwards(periods: Table[Period], road: Road, top_ms: float, time_s: float, fast_s: float) -> float:
    at, since_s = period_before(periods, time_s)
    if _flows_freely(periods[at]) and time_s - fast_s >= since_s:
        return time_s - fast_s
    steady_s = time_s - _steady_s(periods, at, road, top_ms)
    if steady_s >= since_s:
        return steady_s
    for road_class, share in LEG_PARTS:
        limit_ms = as_float64(road.limit_ms[road_class])
        time_s = entry_time(periods, road_class, limit_ms, top_ms, time_s, share * road.length_m[road_class])
    return time_s
