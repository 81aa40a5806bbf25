"""Driving periods, which are the driving between two breaks: measuring them, and keeping to the limit."""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.model.data import ECONOMIC, SLACK_S, Vehicle
from engine.scheduling.departures import ROUNDING_S, run_through, set_speed_level
from engine.scheduling.driving import LEG_END_M, NO_TIME_LIMIT_S, arrival, least_driving_s, time_part
from engine.scheduling.route_profile import MOST_RESTS, ProfileLeg, RouteProfile, level_ms

# How a route's driving periods fit the limit: at the economic speed, only at a higher one, or not at all.
EASY, HURRIED, TOO_LONG = range(3)

_MOST_HURRIES = 12
_PROBE = 1.01  # of a cruise speed, to see how much time depends on it
_FIRST_MARGIN_S = 0.02  # by which a hurry aims below the limit; it doubles with each further one
_LEAST_PACE = 0.01
_AT_THE_END_M = 1e-4


class SinceBreak(NamedTuple):
    """The driving since the last break at the end of a leg, and the most that it came to on the leg."""

    at_end_s: float
    longest_s: float


class Overrun(NamedTuple):
    """A driving period that is over the limit by `excess_s`, which is zero where there is none."""

    first_leg: int
    last_leg: int
    excess_s: float


@inline
def clear_breaks(legs: Table[ProfileLeg]) -> None:
    for leg in legs:
        leg.rests = 0
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
        leg.most_since_break_s = math.inf


@inline
def has_breaks(legs: Table[ProfileLeg]) -> bool:
    placed = False
    for leg in legs:
        placed |= leg.rests > 0 or leg.rest_before_s > 0.0 or leg.rest_after_s > 0.0
    return placed


@inline
def driving_limit_s(vehicle: Vehicle) -> float:
    """The longest driving period that a timetable may have."""
    return vehicle.break_after_s + ROUNDING_S


@inline
def counts_as_break(idle_s: float, break_s: float) -> bool:
    """Whether a wait or a hold is long enough to end a driving period."""
    return idle_s >= break_s - SLACK_S


@routine
def least_route_driving_s(profile: RouteProfile) -> float:
    """At top speed, with no traffic."""
    total_s = 0.0
    for leg in profile.legs:
        total_s += least_driving_s(profile.stretches, leg)
    return total_s


@routine
def might_fit_breaks(profile: RouteProfile) -> bool:
    """Whether the fewest breaks leave time for the shift and each deadline, with no traffic or waiting."""
    driving_s = 0.0
    service_s = 0.0
    for leg in profile.legs:
        driving_s += least_driving_s(profile.stretches, leg)
        breaks = math.floor(driving_s / driving_limit_s(profile.vehicle))
        least_s = driving_s + service_s + profile.terms.break_s * breaks
        if least_s > min(leg.deadline_s - profile.open_s, profile.terms.max_shift_s) + SLACK_S:
            return False
        service_s += leg.service_s
    return True


@routine
def driving_since_break(
    profile: RouteProfile,
    leg: ProfileLeg,
    since_break_s: float,
    time_s: float,
    cruise_ms: float,
    driving_s: float,
) -> SinceBreak:
    """For a leg that sets off at `time_s`, after `since_break_s` of driving, and drives for `driving_s`."""
    longest_s = 0.0
    from_m = 0.0
    if leg.rest_before_s > 0.0:
        since_break_s = 0.0
        time_s += leg.rest_before_s
    for nth in range(leg.rests):
        to_m = leg.rest_at_m[nth]
        part_s = time_part(profile, leg, cruise_ms, time_s, from_m, to_m, NO_TIME_LIMIT_S).time_s - time_s
        longest_s = max(longest_s, since_break_s + part_s)
        since_break_s = 0.0
        driving_s -= part_s
        from_m = to_m
        time_s = time_s + part_s + profile.terms.break_s
    since_break_s += driving_s
    longest_s = max(longest_s, since_break_s)
    return SinceBreak(at_end_s=0.0 if leg.rest_after_s > 0.0 else since_break_s, longest_s=longest_s)


@routine
def first_overrun(profile: RouteProfile) -> Overrun:
    """Of the timetable that `run_through` has left."""
    first = 0
    since_break_s = 0.0
    home = len(profile.legs) - 1
    for at in range(home + 1):
        leg = profile.legs[at]
        since_break_s, longest_s = driving_since_break(
            profile, leg, since_break_s, leg.depart_s, leg.cruise_ms, leg.driving_s
        )
        ends_here = at == home or leg.rest_after_s > 0.0 or profile.legs[at + 1].rest_before_s > 0.0
        if ends_here or leg.rests > 0:
            if longest_s > driving_limit_s(profile.vehicle):
                excess_s = longest_s - profile.vehicle.break_after_s
                return Overrun(first_leg=first, last_leg=at, excess_s=excess_s)
            first = at + 1 if ends_here else at
    return Overrun(first_leg=0, last_leg=0, excess_s=0.0)


@routine
def hurry_to_fit(profile: RouteProfile, depart_s: float) -> int:
    """Raise the slowest speed of the legs in each driving period until it fits, for one departure.

    Returns EASY, HURRIED or TOO_LONG. Time is piecewise linear in pace, so Newton's method takes a few steps.
    """
    stop_hurrying(profile.legs)
    for nth in range(_MOST_HURRIES):
        set_speed_level(profile, ECONOMIC)
        run_through(profile, depart_s)
        overrun = first_overrun(profile)
        if overrun.excess_s == 0.0:
            return HURRIED if nth else EASY
        legs = profile.legs[overrun.first_leg : overrun.last_leg + 1]
        cruising_s = 0.0  # the time that the cruise speed decides, rather than a limit or the traffic
        for leg in legs:
            if leg.cruise_ms < leg.fastest_ms:
                gain_s = arrival(profile, leg, leg.depart_s, leg.cruise_ms)
                gain_s -= arrival(profile, leg, leg.depart_s, _PROBE * leg.cruise_ms)
                cruising_s += gain_s * _PROBE / (_PROBE - 1)
        if cruising_s < SLACK_S:
            break
        pace = max(1.0 - (overrun.excess_s + _FIRST_MARGIN_S * 2.0**nth) / cruising_s, _LEAST_PACE)
        for leg in legs:
            leg.slowest_ms = min(level_ms(leg, profile.vehicle, ECONOMIC) / pace, leg.fastest_ms)
    return TOO_LONG


@inline
def stop_hurrying(legs: Table[ProfileLeg]) -> None:
    """Undo `hurry_to_fit`."""
    for leg in legs:
        leg.slowest_ms = leg.coasting_ms


@routine
def limit_driving_periods(profile: RouteProfile) -> None:
    """Set each leg's `most_since_break_s`, for the breaks as they are placed."""
    limit_s = driving_limit_s(profile.vehicle)
    most_s = limit_s
    for at in range(len(profile.legs) - 1, -1, -1):
        leg = profile.legs[at]
        if leg.rest_after_s > 0.0:
            most_s = limit_s
        leg.most_since_break_s = most_s
        if leg.rests > 0 or leg.rest_before_s > 0.0:
            most_s = limit_s
        else:
            most_s -= least_driving_s(profile.stretches, leg)


@routine
def idles_enough(profile: RouteProfile) -> bool:
    """Whether a timetable with no break placed keeps the limit by its waits and holds alone."""
    break_s = profile.terms.break_s
    since_break_s = 0.0
    ready_s = math.inf
    for leg in profile.legs:
        if counts_as_break(leg.depart_s - ready_s, break_s):
            since_break_s = 0.0
        arrive_s = arrival(profile, leg, leg.depart_s, leg.cruise_ms)
        since_break_s += arrive_s - leg.depart_s
        if since_break_s > driving_limit_s(profile.vehicle):
            return False
        if counts_as_break(leg.start_s - arrive_s, break_s):
            since_break_s = 0.0
        ready_s = leg.start_s + leg.service_s
    return True


@routine
def add_due_breaks(
    profile: RouteProfile, leg: ProfileLeg, since_break_s: float, time_s: float, cruise_ms: float
) -> float:
    """Make the leg's roadside breaks those that a driver really takes.

    A break that falls due takes the place of the next planned one. Returns the driving since the last break
    at the leg's end.
    """
    limit_s = profile.vehicle.break_after_s
    planned = leg.rests
    from_m = 0.0
    leg.rests = 0
    while True:
        is_planned = leg.rests < planned and leg.rest_at_m[leg.rests] < leg.distance_m - _AT_THE_END_M
        to_m = max(leg.rest_at_m[leg.rests], from_m) if is_planned else LEG_END_M
        part_s = time_part(profile, leg, cruise_ms, time_s, from_m, to_m, NO_TIME_LIMIT_S).time_s - time_s
        if since_break_s + part_s > limit_s + SLACK_S and leg.rests < MOST_RESTS:
            part_s = max(0.0, limit_s - since_break_s)
            to_m = time_part(profile, leg, cruise_ms, time_s, from_m, LEG_END_M, time_s + part_s).at_m
        elif not is_planned:
            return since_break_s + part_s
        leg.rest_at_m[leg.rests] = to_m
        leg.rests += 1
        from_m = to_m
        since_break_s = 0.0
        time_s = time_s + part_s + profile.terms.break_s
