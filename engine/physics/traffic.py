"""Traffic over the day, and driving through it.

This is the step-speed model of Ichoua, Gendreau and Potvin (2003), "Vehicle dispatching with time-dependent
travel times". Speed changes the moment a period ends, also in the middle of a segment, so leaving later never
means arriving earlier. The periods repeat every day.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from engine.compiler.jit import inline
from engine.compiler.records import Floats, Record, Table, table
from engine.problem.settings import ROAD_CLASSES, TrafficPeriod
from engine.problem.words import DAY_S


class Period(Record):
    """By road class, traffic flows at `factor` times the limit, and at most at `cap_ms`."""

    from_s: float
    to_s: float
    factor: Annotated[Floats, len(ROAD_CLASSES)]
    cap_ms: Annotated[Floats, len(ROAD_CLASSES)]


def build_periods(traffic: Sequence[TrafficPeriod]) -> Table[Period]:
    """Periods that follow each other from midnight to midnight, or none where nothing slows any road."""
    slowing = [given for given in traffic if given.factor < 1 or given.cap_kmh is not None]
    bounds = sorted({0.0, DAY_S, *(t for given in slowing for t in (given.from_s, given.to_s))})
    periods = table(Period, len(bounds) - 1 if slowing else 0)
    periods["factor"] = 1.0
    periods["cap_ms"] = math.inf
    for period, (from_s, to_s) in zip(periods, pairwise(bounds), strict=False):
        period["from_s"] = from_s
        period["to_s"] = to_s
        for given in slowing:
            if not _covers(given, from_s, to_s):
                continue
            for at, road_class in enumerate(ROAD_CLASSES):
                if given.road_class in (None, road_class):
                    period["factor"][at] = min(period["factor"][at], given.factor)
                    period["cap_ms"][at] = min(period["cap_ms"][at], (given.cap_kmh or math.inf) / 3.6)
    return periods


def _covers(given: TrafficPeriod, from_s: float, to_s: float) -> bool:
    begun = given.from_s <= from_s
    unfinished = to_s <= given.to_s
    spans_midnight = given.to_s <= given.from_s
    return (begun or unfinished) if spans_midnight else (begun and unfinished)


@inline
def period_after(periods: Table[Period], time_s: float) -> tuple[int, float]:
    """The period that holds just after this moment, and when it ends. There must be periods."""
    midnight_s = 0.0 if 0.0 <= time_s < DAY_S else math.floor(time_s / DAY_S) * DAY_S
    for at in range(len(periods)):
        if midnight_s + periods[at].to_s > time_s:
            return at, midnight_s + periods[at].to_s
    return 0, midnight_s + DAY_S + periods[0].to_s


@inline
def next_change_s(periods: Table[Period], time_s: float) -> float:
    """When the traffic next changes. There must be periods."""
    _, until_s = period_after(periods, time_s)
    return until_s


@inline
def period_before(periods: Table[Period], time_s: float) -> tuple[int, float]:
    """The period that holds just before this moment, and when it began. There must be periods."""
    midnight_s = 0.0 if 0.0 <= time_s < DAY_S else math.floor(time_s / DAY_S) * DAY_S
    last = len(periods) - 1
    for at in range(last, -1, -1):
        if midnight_s + periods[at].from_s < time_s:
            return at, midnight_s + periods[at].from_s
    return last, midnight_s - DAY_S + periods[last].from_s


@inline
def flow_ms(periods: Table[Period], at: int, road_class: int, limit_ms: float) -> float:
    """The speed of the traffic in period `at`, on a road of this class and limit."""
    factor: float = periods[at].factor[road_class]
    cap_ms: float = periods[at].cap_ms[road_class]
    return min(limit_ms * factor, cap_ms)


@inline
def advance(
    periods: Table[Period], road_class: int, limit_ms: float, cruise_ms: float, time_s: float, left_m: float
) -> tuple[float, float, float]:
    """Drive until `left_m` or the period ends. Returns the metres driven, the flow and the time then."""
    if len(periods) == 0:
        return left_m, limit_ms, time_s + left_m / min(cruise_ms, limit_ms)
    at, until_s = period_after(periods, time_s)
    flow = flow_ms(periods, at, road_class, limit_ms)
    speed_ms = min(cruise_ms, flow)
    reach_m = (until_s - time_s) * speed_ms
    if reach_m >= left_m:
        return left_m, flow, time_s + left_m / speed_ms
    return reach_m, flow, until_s


@inline
def exit_time(
    periods: Table[Period],
    road_class: int,
    limit_ms: float,
    cruise_ms: float,
    enter_s: float,
    length_m: float,
) -> float:
    """When a vehicle that enters a segment at `enter_s` leaves it."""
    while length_m > 0.0:
        driven_m, _, enter_s = advance(periods, road_class, limit_ms, cruise_ms, enter_s, length_m)
        length_m -= driven_m
    return enter_s


@inline
def entry_time(
    periods: Table[Period], road_class: int, limit_ms: float, cruise_ms: float, exit_s: float, length_m: float
) -> float:
    """When a vehicle must enter a segment to leave it at `exit_s`."""
    if len(periods) == 0:
        return exit_s - length_m / min(cruise_ms, limit_ms)
    while True:
        at, since_s = period_before(periods, exit_s)
        speed_ms = min(cruise_ms, flow_ms(periods, at, road_class, limit_ms))
        reach_m = (exit_s - since_s) * speed_ms
        if reach_m >= length_m:
            return exit_s - length_m / speed_ms
        length_m -= reach_m
        exit_s = since_s
