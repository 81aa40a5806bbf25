"""The best timetable for a route, with its breaks.

The best timetable with no break is tried first, and most routes end there. For the others, the estimate
ranks the places for the first break, and the likeliest get a timetable each. The break search then moves
the breaks together with the speeds and the departure.
"""

import math
from typing import NamedTuple

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import Ints, Table
from engine.model.data import ECONOMIC, NEVER_S, TOP_SPEED, Model
from engine.scheduling.break_placement import ANY_LEG, FEW_LEGS, feasible_departure, place_breaks
from engine.scheduling.break_search import AT_LIMIT, CHEAPEST, search_breaks
from engine.scheduling.departures import standing_cost
from engine.scheduling.driving import arrival
from engine.scheduling.driving_periods import (
    clear_breaks,
    driving_limit_s,
    has_breaks,
    hurry_to_fit,
    idles_enough,
    least_route_driving_s,
    limit_driving_periods,
    might_fit_breaks,
    stop_hurrying,
)
from engine.scheduling.estimate import cost_as_placed, run_at_level
from engine.scheduling.route_profile import Buffers, ProfileLeg, RouteProfile, lay_out_route
from engine.scheduling.timetable_search import SchedulerScratch, best_timetable, polish
from engine.scheduling.trial_schedules import Trial

# The attempts at a route that is too long to drive in one go: hurry so as to need no break, take either of
# the two best placings, or take the one that is sure to be feasible.
_HURRIED, _LIKELIEST, _RUNNER_UP, _SURE = range(4)
_MOST_LEGS_RANKED = 25  # on a longer route, `place_breaks` alone chooses
_CLOSE = 0.005  # of the cost: a runner-up this near may still win
_SAME = 1e-5  # of the cost: a smaller gain is not worth another timetable

# The effort of the break search.
_TURNS = 3
_STARTS = 16
_FEWEST_STARTS = 2
_DRIVES = 320
_FEWEST_DRIVES = 8
# A route with many stops needs fewer, since a break has already been tried at each of them.
_DRIVES_WITH_MANY_STOPS = 48
_MOST_STRETCHES = 40  # beyond which a route gets fewer starts, and then fewer drives

# Any two numbers do, as long as unlike placings are unlikely to sum to the same.
_FINGERPRINT_PER_LEG = 1.7
_FINGERPRINT_AFTER = 1.3


class _Placing(NamedTuple):
    """Where the first break goes, as for `place_breaks`, and the speed level by which breaks are placed."""

    leg: int
    at_start: bool
    level: int


_NO_PLACING = _Placing(leg=ANY_LEG - 1, at_start=False, level=ECONOMIC)


@kernel
def schedule(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, scratch: SchedulerScratch, at_limit: bool
) -> bool:
    """Leave the cheapest timetable in the buffers' legs, or return False if the route has no feasible one.

    With `at_limit` the vehicle always drives as fast as it may, and holds only for a break.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    legs = profile.legs
    has_traffic = len(profile.periods) > 0
    clear_breaks(legs)
    unbroken = best_timetable(profile, scratch, at_limit)
    if math.isinf(unbroken) or profile.vehicle.break_after_s >= NEVER_S:
        return unbroken < math.inf
    left_s = legs[0].depart_s
    if idles_enough(profile):
        if not has_traffic or _driving_s(profile) <= profile.vehicle.break_after_s:
            return True
        # Its waits are breaks enough, but one in a jam instead may save fuel.
        best = unbroken
        _copy_legs(legs, scratch.best_legs)
    elif might_fit_breaks(profile):
        best = _best_attempt(profile, scratch, left_s, at_limit)
    else:
        return False
    if has_traffic or best > unbroken + _SAME * abs(unbroken):
        best = _searched(profile, scratch, left_s, at_limit, best)
    if best < math.inf:
        _copy_legs(scratch.best_legs, legs)
    # In a timetable, a break at a stop is a hold or a wait like any other.
    for leg in legs:
        leg.depart_s += leg.rest_before_s
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
    return best < math.inf


@routine
def _driving_s(profile: RouteProfile) -> float:
    total_s = 0.0
    for leg in profile.legs:
        total_s += arrival(profile, leg, leg.depart_s, leg.cruise_ms) - leg.depart_s
    return total_s


@routine
def _copy_legs(source: Table[ProfileLeg], target: Table[ProfileLeg]) -> None:
    for at in range(min(len(source), len(target))):
        copy_record(source[at], target[at])


@routine
def _best_attempt(profile: RouteProfile, scratch: SchedulerScratch, left_s: float, at_limit: bool) -> float:
    """Leave the best attempt's timetable in `scratch.best_legs`, and return its cost or infinity."""
    likeliest, runner_up = _rank(profile, scratch.trials, left_s, at_limit)
    best = math.inf
    for attempt in range(_SURE + 1):
        depart_s = left_s
        if attempt == _HURRIED:
            clear_breaks(profile.legs)
            worth_it = least_route_driving_s(profile) <= driving_limit_s(profile.vehicle)
        elif attempt == _SURE:
            depart_s = feasible_departure(profile) if math.isinf(best) else math.nan
            worth_it = not math.isnan(depart_s)
        else:
            placing = likeliest if attempt == _LIKELIEST else runner_up
            worth_it = placing.leg != _NO_PLACING.leg and _place(profile, placing, left_s)
        if worth_it:
            hurry_to_fit(profile, depart_s)
            limit_driving_periods(profile)
            cost = best_timetable(profile, scratch, at_limit)
            if cost < best - _SAME * abs(cost):
                best = cost
                _copy_legs(profile.legs, scratch.best_legs)
    if math.isinf(best) and not math.isnan(feasible_departure(profile)):
        best = standing_cost(profile)
        _copy_legs(profile.legs, scratch.best_legs)
    return best


@routine
def _searched(
    profile: RouteProfile, scratch: SchedulerScratch, left_s: float, at_limit: bool, best: float
) -> float:
    """Try to beat `scratch.best_legs`, which cost `best`. Returns their cost then.

    The break search finds the valley, and sweeps are better at trading time between many legs, so they take
    turns.
    """
    goal = AT_LIMIT if at_limit else CHEAPEST
    effort = min(1.0, _MOST_STRETCHES / (profile.legs[-1].last + 1))
    starts = max(_FEWEST_STARTS, int(_STARTS * effort))
    drives = max(_FEWEST_DRIVES, min(_DRIVES, int(_DRIVES * effort * _STARTS / starts)))
    if best < math.inf:
        _copy_legs(scratch.best_legs, profile.legs)
        if len(profile.legs) > FEW_LEGS:
            starts = _FEWEST_STARTS
            drives = min(drives, _DRIVES_WITH_MANY_STOPS)
    for turn in range(_TURNS):
        stop_hurrying(profile.legs)
        cost = search_breaks(profile, goal, left_s, standing=best < math.inf, starts=starts, drives=drives)
        if math.isinf(cost):
            break
        if cost < best - _SAME * abs(cost):
            best = cost
            _copy_legs(profile.legs, scratch.best_legs)
        elif turn > 0:
            break
        limit_driving_periods(profile)
        polish(profile, scratch, at_limit)
        starts = 0  # later turns only go on from the polished timetable
    return best


@routine
def _place(profile: RouteProfile, placing: _Placing, left_s: float) -> bool:
    """Returns whether the route has breaks, and they can be placed so."""
    clear_breaks(profile.legs)
    run_at_level(profile, placing.level, left_s)
    return place_breaks(profile, placing.leg, placing.at_start) and has_breaks(profile.legs)


@routine
def _rank(
    profile: RouteProfile, trials: Table[Trial], left_s: float, at_limit: bool
) -> tuple[_Placing, _Placing]:
    """The placing with the least estimate, and the runner-up if that is close but not the same."""
    likeliest = _NO_PLACING
    runner_up = _NO_PLACING
    least = math.inf
    next_least = math.inf
    last_fingerprint = math.nan
    for leg in range(ANY_LEG, len(profile.legs) if len(profile.legs) <= _MOST_LEGS_RANKED else 0):
        for at_start in (True, False):
            for level in (ECONOMIC, TOP_SPEED):
                if (at_start and leg == ANY_LEG) or (at_limit and level != TOP_SPEED):
                    continue
                placing = _Placing(leg=leg, at_start=at_start, level=level)
                if not _place(profile, placing, left_s):
                    continue
                fingerprint = _fingerprint(profile.legs)
                if fingerprint == last_fingerprint:
                    continue
                last_fingerprint = fingerprint
                cost = cost_as_placed(profile, trials, left_s).cost
                if cost < least - _SAME * abs(cost):
                    runner_up = likeliest
                    next_least = least
                    likeliest = placing
                    least = cost
                elif least + _SAME * abs(cost) < cost < next_least:
                    runner_up = placing
                    next_least = cost
    if next_least - least < _CLOSE * abs(least):
        return likeliest, runner_up
    return likeliest, _NO_PLACING


@inline
def _fingerprint(legs: Table[ProfileLeg]) -> float:
    """A number by which to tell whether two placings came to the same breaks."""
    total = 0.0
    for leg in legs:
        total = _FINGERPRINT_PER_LEG * total + leg.rest_before_s + _FINGERPRINT_AFTER * leg.rest_after_s
        if leg.rests > 0:
            total += leg.rest_at_m[0]
    return total
