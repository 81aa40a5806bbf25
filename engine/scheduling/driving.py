"""Driving one leg of a profile through the traffic, forwards and backwards, with the breaks placed on it."""

import math

from engine.compiler.jit import inline, routine
from engine.physics.fuel import Stretch, litres_per_m
from engine.physics.traffic import advance, entry_time, exit_time
from engine.scheduling.route_profile import ProfileLeg, RouteProfile


@inline
def drive(profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float) -> tuple[float, float]:
    """When the vehicle is ready to serve, and the litres burnt, if it is ready to leave at `time_s`."""
    if leg.rests > 0:
        return _drive_resting(profile, leg, time_s, cruise_ms)
    litres = 0.0
    time_s = time_s + leg.rest_before_s
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        time_s, burnt = _drive_stretch(profile, stretch, stretch.length_m, time_s, cruise_ms)
        litres += burnt
    return time_s + leg.rest_after_s, litres


@inline
def _drive_stretch(
    profile: RouteProfile, stretch: Stretch, left_m: float, time_s: float, cruise_ms: float
) -> tuple[float, float]:
    litres = 0.0
    while left_m > 0.0:
        driven_m, flow_ms, time_s = advance(
            profile.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, left_m
        )
        litres += driven_m * litres_per_m(stretch, profile.vehicle, min(cruise_ms, flow_ms), flow_ms)
        left_m -= driven_m
    return time_s, litres


@routine
def drive_part(
    profile: RouteProfile, leg: ProfileLeg, from_m: float, to_m: float, time_s: float, cruise_ms: float
) -> tuple[float, float]:
    """The time and the litres after driving between two points of a leg, with no break."""
    litres = passed_m = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        length_m = min(passed_m + stretch.length_m, to_m) - max(passed_m, from_m)
        time_s, burnt = _drive_stretch(profile, stretch, length_m, time_s, cruise_ms)
        litres += burnt
        passed_m += stretch.length_m
    return time_s, litres


@routine
def _drive_resting(
    profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float
) -> tuple[float, float]:
    litres = 0.0
    from_m = 0.0
    time_s = time_s + leg.rest_before_s
    for nth in range(leg.rests + 1):
        to_m = leg.rest_at_m[nth] if nth < leg.rests else math.inf
        time_s, burnt = drive_part(profile, leg, from_m, to_m, time_s, cruise_ms)
        time_s += profile.terms.break_s if nth < leg.rests else leg.rest_after_s
        litres = litres + burnt
        from_m = to_m
    return time_s, litres


@routine
def metres_after(
    profile: RouteProfile, leg: ProfileLeg, from_m: float, time_s: float, cruise_ms: float, driving_s: float
) -> float:
    """How far into the leg the vehicle is after driving on for this long. At most its whole length."""
    until_s = time_s + driving_s
    passed_m = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        passed_m += stretch.length_m
        left_m = min(stretch.length_m, passed_m - from_m)
        while left_m > 0.0:
            driven_m, flow_ms, next_s = advance(
                profile.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, left_m
            )
            if next_s > until_s:
                return float(passed_m - left_m + max(0.0, until_s - time_s) * min(cruise_ms, flow_ms))
            left_m = left_m - driven_m
            time_s = next_s
    return passed_m


@inline
def paused_s(profile: RouteProfile, leg: ProfileLeg) -> float:
    """The time that the leg's breaks take."""
    return float(leg.rest_before_s + leg.rest_after_s + leg.rests * profile.terms.break_s)


@inline
def arrival(profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float) -> float:
    """As `drive`, without the litres."""
    if leg.rests > 0:
        return _drive_resting(profile, leg, time_s, cruise_ms)[0]
    time_s += leg.rest_before_s
    for at in range(leg.first, leg.last):
        part = profile.stretches[at]
        time_s = exit_time(profile.periods, part.road_class, part.limit_ms, cruise_ms, time_s, part.length_m)
    return float(time_s + leg.rest_after_s)


@inline
def departure(profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float) -> float:
    """The inverse of `arrival`."""
    return departure_for(profile, leg, leg.last, time_s - leg.rest_after_s, cruise_ms)


@inline
def departure_for(
    profile: RouteProfile, leg: ProfileLeg, last: int, time_s: float, cruise_ms: float
) -> float:
    """The departure time for having driven the leg's stretches before `last` at `time_s`."""
    if leg.rests > 0:
        return _depart_resting(profile, leg, last, time_s, cruise_ms)
    for at in range(last - 1, leg.first - 1, -1):
        part = profile.stretches[at]
        time_s = entry_time(profile.periods, part.road_class, part.limit_ms, cruise_ms, time_s, part.length_m)
    return float(time_s - leg.rest_before_s)


@routine
def _depart_resting(
    profile: RouteProfile, leg: ProfileLeg, last: int, time_s: float, cruise_ms: float
) -> float:
    here_m = 0.0
    nth = leg.rests - 1
    for at in range(leg.first, last):
        here_m += profile.stretches[at].length_m
    while nth >= 0 and leg.rest_at_m[nth] > here_m:
        nth -= 1
    for at in range(last - 1, leg.first - 1, -1):
        part = profile.stretches[at]
        begins_m = here_m - part.length_m
        while True:
            resting = nth >= 0 and (leg.rest_at_m[nth] >= begins_m or at == leg.first)
            to_m = leg.rest_at_m[nth] if resting else begins_m
            time_s = entry_time(
                profile.periods, part.road_class, part.limit_ms, cruise_ms, time_s, here_m - to_m
            )
            here_m = to_m
            if not resting:
                break
            time_s = time_s - profile.terms.break_s
            nth = nth - 1
    return float(time_s - leg.rest_before_s)
