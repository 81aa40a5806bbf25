"""Driving one leg of a course through the traffic, forwards and backwards, with the breaks placed on it."""

import math

from engine.costing.course import Course
from engine.costing.fuel import litres_per_m
from engine.costing.traffic import advance, entry_time, exit_time
from engine.jit import Record, inline, routine


@inline
def drive(course: Course, leg: Record, time_s: float, cruise_ms: float) -> tuple[float, float]:
    """When the vehicle is ready to serve, and the litres burnt, if it is ready to leave at `time_s`."""
    if leg.rests > 0:
        return _drive_resting(course, leg, time_s, cruise_ms)
    litres, time_s = 0.0, time_s + leg.rest_before_s
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        time_s, burnt = _drive_stretch(course, stretch, stretch.length_m, time_s, cruise_ms)
        litres += burnt
    return time_s + leg.rest_after_s, litres


@inline
def _drive_stretch(
    course: Course, stretch: Record, left_m: float, time_s: float, cruise_ms: float
) -> tuple[float, float]:
    litres = 0.0
    while left_m > 0.0:
        driven_m, flow_ms, time_s = advance(
            course.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, left_m
        )
        litres += driven_m * litres_per_m(stretch, course.vehicle, min(cruise_ms, flow_ms), flow_ms)
        left_m -= driven_m
    return time_s, litres


@routine
def drive_part(
    course: Course, leg: Record, from_m: float, to_m: float, time_s: float, cruise_ms: float
) -> tuple[float, float]:
    """The time and the litres after driving between two points of a leg, with no break."""
    litres = passed_m = 0.0
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        length_m = min(passed_m + stretch.length_m, to_m) - max(passed_m, from_m)
        time_s, burnt = _drive_stretch(course, stretch, length_m, time_s, cruise_ms)
        litres += burnt
        passed_m += stretch.length_m
    return time_s, litres


@routine
def _drive_resting(course: Course, leg: Record, time_s: float, cruise_ms: float) -> tuple[float, float]:
    litres, from_m, time_s = 0.0, 0.0, time_s + leg.rest_before_s
    for nth in range(leg.rests + 1):
        to_m = leg.rest_at_m[nth] if nth < leg.rests else math.inf
        time_s, burnt = drive_part(course, leg, from_m, to_m, time_s, cruise_ms)
        time_s += course.terms.break_s if nth < leg.rests else leg.rest_after_s
        litres, from_m = litres + burnt, to_m
    return time_s, litres


@routine
def metres_after(
    course: Course, leg: Record, from_m: float, time_s: float, cruise_ms: float, driving_s: float
) -> float:
    """How far into the leg the vehicle is after driving on for this long. At most its whole length."""
    until_s, passed_m = time_s + driving_s, 0.0
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        passed_m += stretch.length_m
        left_m = min(stretch.length_m, passed_m - from_m)
        while left_m > 0.0:
            driven_m, flow_ms, next_s = advance(
                course.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, left_m
            )
            if next_s > until_s:
                return float(passed_m - left_m + max(0.0, until_s - time_s) * min(cruise_ms, flow_ms))
            left_m, time_s = left_m - driven_m, next_s
    return passed_m


@inline
def paused_s(course: Course, leg: Record) -> float:
    """The time that the leg's breaks take."""
    return float(leg.rest_before_s + leg.rest_after_s + leg.rests * course.terms.break_s)


@inline
def arrival(course: Course, leg: Record, time_s: float, cruise_ms: float) -> float:
    """As `drive`, without the litres."""
    if leg.rests > 0:
        return _drive_resting(course, leg, time_s, cruise_ms)[0]
    time_s += leg.rest_before_s
    for at in range(leg.first, leg.last):
        part = course.stretches[at]
        time_s = exit_time(course.periods, part.road_class, part.limit_ms, cruise_ms, time_s, part.length_m)
    return float(time_s + leg.rest_after_s)


@inline
def departure(course: Course, leg: Record, time_s: float, cruise_ms: float) -> float:
    """The inverse of `arrival`."""
    return departure_for(course, leg, leg.last, time_s - leg.rest_after_s, cruise_ms)


@inline
def departure_for(course: Course, leg: Record, last: int, time_s: float, cruise_ms: float) -> float:
    """The departure time for having driven the leg's stretches before `last` at `time_s`."""
    if leg.rests > 0:
        return _depart_resting(course, leg, last, time_s, cruise_ms)
    for at in range(last - 1, leg.first - 1, -1):
        part = course.stretches[at]
        time_s = entry_time(course.periods, part.road_class, part.limit_ms, cruise_ms, time_s, part.length_m)
    return float(time_s - leg.rest_before_s)


@routine
def _depart_resting(course: Course, leg: Record, last: int, time_s: float, cruise_ms: float) -> float:
    here_m, nth = 0.0, leg.rests - 1
    for at in range(leg.first, last):
        here_m += course.stretches[at].length_m
    while nth >= 0 and leg.rest_at_m[nth] > here_m:
        nth -= 1
    for at in range(last - 1, leg.first - 1, -1):
        part = course.stretches[at]
        begins_m = here_m - part.length_m
        while True:
            resting = nth >= 0 and (leg.rest_at_m[nth] >= begins_m or at == leg.first)
            to_m = leg.rest_at_m[nth] if resting else begins_m
            time_s = entry_time(
                course.periods, part.road_class, part.limit_ms, cruise_ms, time_s, here_m - to_m
            )
            here_m = to_m
            if not resting:
                break
            time_s, nth = time_s - course.terms.break_s, nth - 1
    return float(time_s - leg.rest_before_s)
