"""Driving one leg of a profile through the traffic, with the breaks that are placed on it.

`take_step` is the one place where traffic, speed and fuel meet, so whatever depends on the time and place of
driving belongs there. `walk` strings steps together along a leg, and every forward function here is a walk.
The backward functions solve for the departure, so they cannot be walks. They give times alone, and take their
speeds from `traffic.flow_ms`, as the step does.
"""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.model.data import SLACK_S
from engine.physics.fuel import LitresByCause, Stretch, add_causes, litres_per_m
from engine.physics.traffic import advance, entry_time
from engine.scheduling.route_profile import ProfileLeg, RouteProfile

LEG_END_M = math.inf
NO_TIME_LIMIT_S = math.inf
_OVERRUN_S = SLACK_S / 4  # a step that ends this soon after its time limit is finished


class Step(NamedTuple):
    """Driving at one steady speed. `halted` says that the time limit cut it short."""

    length_m: float
    speed_ms: float
    flow_ms: float
    end_s: float
    litres_per_m: float
    halted: bool


class Reached(NamedTuple):
    """Where on its leg a drive ended, when, and the litres that it burnt."""

    at_m: float
    time_s: float
    litres: float


class Arrival(NamedTuple):
    """When the vehicle is ready to serve, and the litres that the leg burnt."""

    time_s: float
    litres: float


class DriveLog(LitresByCause):
    """What a walk notes if it is asked to. It then also adds to each stretch's `driven_s` and `burnt_l`."""

    fastest_ms: float


@inline
def take_step(
    profile: RouteProfile,
    stretch: Stretch,
    cruise_ms: float,
    time_s: float,
    most_m: float,
    until_s: float,
    with_fuel: bool,
) -> Step:
    """Drive on from `time_s` until the traffic changes, `most_m` are driven or it is `until_s`."""
    length_m, flow_ms, end_s = advance(
        profile.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, most_m
    )
    speed_ms = min(cruise_ms, flow_ms)
    halted = end_s > until_s + _OVERRUN_S
    if halted:
        end_s = max(until_s, time_s)
        length_m = (end_s - time_s) * speed_ms
    rate = litres_per_m(stretch, profile.vehicle, speed_ms, flow_ms) if with_fuel else 0.0
    return Step(
        length_m=length_m, speed_ms=speed_ms, flow_ms=flow_ms, end_s=end_s, litres_per_m=rate, halted=halted
    )


@inline
def walk(
    profile: RouteProfile,
    leg: ProfileLeg,
    cruise_ms: float,
    time_s: float,
    from_m: float,
    to_m: float,
    until_s: float,
    with_fuel: bool,
    log: DriveLog | None,
) -> Reached:
    """Leave `from_m` at `time_s`, and drive with no break until `to_m` or `until_s`, whichever comes first.

    It is compiled into its callers, so each pays only for the limits, the fuel and the log that it asks for.
    """
    whole_leg = from_m == 0.0 and to_m == LEG_END_M
    litres = 0.0
    begins_m = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        ends_m = min(begins_m + stretch.length_m, to_m)
        left_m = stretch.length_m if whole_leg else ends_m - max(begins_m, from_m)
        burnt_l = 0.0
        while left_m > 0.0:
            step = take_step(profile, stretch, cruise_ms, time_s, left_m, until_s, with_fuel)
            burnt_l += step.length_m * step.litres_per_m
            if log is not None:
                add_causes(log, stretch, profile.vehicle, step.speed_ms, step.flow_ms, step.length_m)
                log.fastest_ms = max(log.fastest_ms, step.speed_ms)
                stretch.driven_s += step.end_s - time_s
                stretch.burnt_l += step.length_m * step.litres_per_m
            time_s = step.end_s
            if step.halted:
                return Reached(at_m=ends_m - left_m + step.length_m, time_s=time_s, litres=litres + burnt_l)
            left_m -= step.length_m
        litres += burnt_l
        begins_m += stretch.length_m
    return Reached(at_m=min(begins_m, to_m), time_s=time_s, litres=litres)


@inline
def drive(profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float) -> Arrival:
    """The whole leg with its breaks, for a vehicle that is ready to leave at `time_s`."""
    if leg.rests > 0:
        return _drive_resting(profile, leg, time_s, cruise_ms, with_fuel=True)
    time_s += leg.rest_before_s
    end = walk(profile, leg, cruise_ms, time_s, 0.0, LEG_END_M, NO_TIME_LIMIT_S, with_fuel=True, log=None)
    return Arrival(time_s=end.time_s + leg.rest_after_s, litres=end.litres)


@inline
def arrival(profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float) -> float:
    """As `drive`, but quicker, since it gives the time alone."""
    if leg.rests > 0:
        return _drive_resting(profile, leg, time_s, cruise_ms, with_fuel=False).time_s
    time_s += leg.rest_before_s
    end = walk(profile, leg, cruise_ms, time_s, 0.0, LEG_END_M, NO_TIME_LIMIT_S, with_fuel=False, log=None)
    return end.time_s + leg.rest_after_s


@routine
def time_part(
    profile: RouteProfile,
    leg: ProfileLeg,
    cruise_ms: float,
    time_s: float,
    from_m: float,
    to_m: float,
    until_s: float,
) -> Reached:
    """A `walk` with no fuel, compiled once for all who measure the driving between a leg's breaks."""
    return walk(profile, leg, cruise_ms, time_s, from_m, to_m, until_s, with_fuel=False, log=None)


@inline
def part_end_m(leg: ProfileLeg, part: int) -> float:
    """Roadside breaks cut a leg into `rests + 1` parts. This is where one of them ends."""
    return leg.rest_at_m[part] if part < leg.rests else LEG_END_M


@routine
def _drive_resting(
    profile: RouteProfile, leg: ProfileLeg, time_s: float, cruise_ms: float, with_fuel: bool
) -> Arrival:
    litres = 0.0
    from_m = 0.0
    time_s += leg.rest_before_s
    for part in range(leg.rests + 1):
        to_m = part_end_m(leg, part)
        end = walk(profile, leg, cruise_ms, time_s, from_m, to_m, NO_TIME_LIMIT_S, with_fuel, log=None)
        time_s = end.time_s + (profile.terms.break_s if part < leg.rests else leg.rest_after_s)
        litres += end.litres
        from_m = to_m
    return Arrival(time_s=time_s, litres=litres)


@inline
def paused_s(leg: ProfileLeg, break_s: float) -> float:
    """The time that the leg's breaks take."""
    return leg.rest_before_s + leg.rest_after_s + leg.rests * break_s


@inline
def least_driving_s(stretches: Table[Stretch], leg: ProfileLeg) -> float:
    """At top speed, with no traffic."""
    total_s = 0.0
    for at in range(leg.first, leg.last):
        total_s += stretches[at].length_m / min(stretches[at].limit_ms, leg.fastest_ms)
    return total_s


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
        stretch = profile.stretches[at]
        time_s = entry_time(
            profile.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, stretch.length_m
        )
    return time_s - leg.rest_before_s


@routine
def _depart_resting(
    profile: RouteProfile, leg: ProfileLeg, last: int, time_s: float, cruise_ms: float
) -> float:
    """Go back from the end of the stretch before `last`, through each roadside break on the way."""
    here_m = 0.0
    for at in range(leg.first, last):
        here_m += profile.stretches[at].length_m
    rest = leg.rests - 1
    while rest >= 0 and leg.rest_at_m[rest] > here_m:
        rest -= 1
    for at in range(last - 1, leg.first - 1, -1):
        stretch = profile.stretches[at]
        begins_m = here_m - stretch.length_m
        while True:
            resting = rest >= 0 and (leg.rest_at_m[rest] >= begins_m or at == leg.first)
            to_m = leg.rest_at_m[rest] if resting else begins_m
            time_s = entry_time(
                profile.periods, stretch.road_class, stretch.limit_ms, cruise_ms, time_s, here_m - to_m
            )
            here_m = to_m
            if not resting:
                break
            time_s -= profile.terms.break_s
            rest -= 1
    return time_s - leg.rest_before_s
