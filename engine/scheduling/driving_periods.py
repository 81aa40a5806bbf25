"""Spells of driving between breaks: measuring them, and keeping them within the limit."""

import math

from engine.compiler.jit import inline, routine
from engine.model.data import ECONOMIC, SLACK_S
from engine.scheduling.departures import run_through, set_speed_level
from engine.scheduling.driving import arrival, drive_part, metres_after
from engine.scheduling.route_profile import MOST_RESTS, ProfileLeg, RouteProfile, level_ms

EASY, HURRIED, TOO_LONG = range(3)
_MOST_HURRIES = 12
_PROBE = 1.01  # of a cruise speed, to see how much time depends on it
_AT_THE_END_M = 1e-4


@inline
def longest_spell_s(profile: RouteProfile) -> float:
    """The limit, and a rounding that is still within the slack when the timetable is priced."""
    return float(profile.vehicle.break_after_s + SLACK_S / 2)


@inline
def least_driving_s(profile: RouteProfile, leg: ProfileLeg) -> float:
    """At top speed, with no traffic."""
    total_s = 0.0
    for at in range(leg.first, leg.last):
        total_s += profile.stretches[at].length_m / min(profile.stretches[at].limit_ms, leg.fastest_ms)
    return total_s


@routine
def might_need_no_break(profile: RouteProfile) -> bool:
    total_s = 0.0
    for leg in profile.legs:
        total_s += least_driving_s(profile, leg)
    return total_s <= longest_spell_s(profile)


@routine
def might_fit_breaks(profile: RouteProfile) -> bool:
    """Whether the fewest breaks leave time for the shift and each deadline, with no traffic or waiting."""
    driving_s = other_s = 0.0
    for leg in profile.legs:
        driving_s += least_driving_s(profile, leg)
        least_s = (
            driving_s + other_s + profile.terms.break_s * math.floor(driving_s / longest_spell_s(profile))
        )
        if least_s > min(leg.deadline_s - profile.open_s, profile.terms.max_shift_s) + SLACK_S:
            return False
        other_s += leg.service_s
    return True


@routine
def spell_after(
    profile: RouteProfile,
    leg: ProfileLeg,
    since_break_s: float,
    time_s: float,
    cruise_ms: float,
    driving_s: float,
) -> tuple[float, float]:
    """The driving since the last break after a leg that took `driving_s`, and the most that it came to."""
    longest_s = 0.0
    from_m = 0.0
    if leg.rest_before_s > 0.0:
        since_break_s = 0.0
        time_s = time_s + leg.rest_before_s
    for nth in range(leg.rests):
        part_s = drive_part(profile, leg, from_m, leg.rest_at_m[nth], time_s, cruise_ms)[0] - time_s
        longest_s = max(longest_s, since_break_s + part_s)
        since_break_s = 0.0
        driving_s = driving_s - part_s
        from_m = leg.rest_at_m[nth]
        time_s = time_s + part_s + profile.terms.break_s
    since_break_s += driving_s
    return (0.0 if leg.rest_after_s > 0.0 else since_break_s), max(longest_s, since_break_s)


@routine
def overlong_spell(profile: RouteProfile) -> tuple[int, int, float]:
    """After `run_through`: the first and last leg of the first spell over the limit, and its excess or 0."""
    first = 0
    since_break_s = 0.0
    home = len(profile.legs) - 1
    for at in range(home + 1):
        leg = profile.legs[at]
        since_break_s, longest_s = spell_after(
            profile, leg, since_break_s, leg.depart_s, leg.cruise_ms, leg.driving_s
        )
        ends_here = at == home or leg.rest_after_s > 0.0 or profile.legs[at + 1].rest_before_s > 0.0
        if ends_here or leg.rests > 0:
            if longest_s > longest_spell_s(profile):
                return first, at, longest_s - profile.vehicle.break_after_s
            first = at + 1 if ends_here else at
    return 0, 0, 0.0


@routine
def fit_spells(profile: RouteProfile, depart_s: float) -> int:
    """Raise the slowest speed of the legs in each spell until it fits, for one departure.

    Returns EASY if all fit at the economic speed, HURRIED, or TOO_LONG. Time is piecewise linear in pace,
    so Newton's method takes a few steps.
    """
    ease(profile)
    for nth in range(_MOST_HURRIES):
        set_speed_level(profile, ECONOMIC)
        run_through(profile, depart_s)
        first, last, excess_s = overlong_spell(profile)
        if excess_s == 0.0:
            return HURRIED if nth else EASY
        legs = profile.legs[first : last + 1]
        cruising_s = 0.0
        for leg in legs:
            if leg.cruise_ms < leg.fastest_ms:
                gain_s = arrival(profile, leg, leg.depart_s, leg.cruise_ms)
                gain_s -= arrival(profile, leg, leg.depart_s, _PROBE * leg.cruise_ms)
                cruising_s += gain_s * _PROBE / (_PROBE - 1)
        if cruising_s < SLACK_S:
            break
        pace = max(1.0 - (excess_s + 0.02 * 2.0**nth) / cruising_s, 0.01)
        for leg in legs:
            leg.slowest_ms = min(level_ms(leg, profile.vehicle, ECONOMIC) / pace, leg.fastest_ms)
    return TOO_LONG


@inline
def ease(profile: RouteProfile) -> None:
    """Undo `fit_spells`."""
    for leg in profile.legs:
        leg.slowest_ms = leg.coasting_ms


@routine
def limit_spells(profile: RouteProfile) -> None:
    """Give each leg the longest spell after it that can still reach the next break."""
    most_s = longest_spell_s(profile)
    for at in range(len(profile.legs) - 1, -1, -1):
        leg = profile.legs[at]
        leg.most_spell_s = most_s = longest_spell_s(profile) if leg.rest_after_s > 0.0 else most_s
        resting = leg.rests > 0 or leg.rest_before_s > 0.0
        most_s = longest_spell_s(profile) if resting else most_s - least_driving_s(profile, leg)


@inline
def after_idling(profile: RouteProfile, since_break_s: float, idle_s: float) -> float:
    """The driving since the last break, after a wait or a hold."""
    return 0.0 if idle_s >= profile.terms.break_s - SLACK_S else since_break_s


@routine
def idles_enough(profile: RouteProfile) -> bool:
    """Whether a timetable with no break placed keeps the limit by its waits and holds alone."""
    since_break_s = 0.0
    ready_s = math.inf
    for leg in profile.legs:
        arrive_s = arrival(profile, leg, leg.depart_s, leg.cruise_ms)
        since_break_s = after_idling(profile, since_break_s, leg.depart_s - ready_s) + arrive_s - leg.depart_s
        if since_break_s > longest_spell_s(profile):
            return False
        since_break_s = after_idling(profile, since_break_s, leg.start_s - arrive_s)
        ready_s = leg.start_s + leg.service_s
    return True


@routine
def add_due_breaks(
    profile: RouteProfile, leg: ProfileLeg, since_break_s: float, time_s: float, cruise_ms: float
) -> float:
    """Make the leg's roadside breaks those that a driver really takes. Returns the spell at its end.

    A break that falls due takes the place of the next planned one.
    """
    limit_s = profile.vehicle.break_after_s
    planned = leg.rests
    from_m = 0.0
    leg.rests = 0
    while True:
        is_planned = leg.rests < planned and leg.rest_at_m[leg.rests] < leg.distance_m - _AT_THE_END_M
        to_m = max(leg.rest_at_m[leg.rests], from_m) if is_planned else math.inf
        part_s = drive_part(profile, leg, from_m, to_m, time_s, cruise_ms)[0] - time_s
        if since_break_s + part_s > limit_s + SLACK_S and leg.rests < MOST_RESTS:
            part_s = max(0.0, limit_s - since_break_s)
            to_m = metres_after(profile, leg, from_m, time_s, cruise_ms, part_s)
        elif not is_planned:
            return since_break_s + part_s
        leg.rest_at_m[leg.rests] = from_m = to_m
        leg.rests += 1
        since_break_s = 0.0
        time_s = time_s + part_s + profile.terms.break_s
