"""The best timetable for a route, with its breaks.

The best timetable with no break is tried first, and most routes end there. For the others, the estimate
ranks the places for the first break, and the likeliest get a timetable each. Redrafting then moves
the breaks together with the speeds and the departure.
"""

import math

from engine.compiler.jit import kernel, routine
from engine.compiler.records import (
    Ints,
    Table,
)
from engine.model.data import ECONOMIC, NEVER_S, Model
from engine.scheduling.break_placement import (
    ANYWHERE,
    FEW_LEGS,
    clear_breaks,
    feasible_departure,
    has_breaks,
    place_breaks,
)
from engine.scheduling.break_search import AT_LIMIT, CHEAPEST, redraft
from engine.scheduling.departures import run_through, set_speed_level, standing_cost
from engine.scheduling.driving import arrival
from engine.scheduling.driving_periods import (
    ease,
    fit_spells,
    idles_enough,
    limit_spells,
    might_fit_breaks,
    might_need_no_break,
)
from engine.scheduling.estimate import cost_as_placed
from engine.scheduling.route_profile import Buffers, RouteProfile, lay_out_route
from engine.scheduling.timetable_search import SchedulerScratch, best_timetable, polish

_UNBROKEN, _HURRIED, _LIKELIEST, _RUNNER_UP, _SURE = range(5)  # the attempts
_MOST_LEGS_RANKED = 25  # on a longer route, `place_breaks` alone chooses
_CLOSE = 0.005  # of the cost: a runner-up this near may still win
_SAME = 1e-5
_STARTS = 16
_DRIVES = 320
_DRIVES_WITH_MANY_STOPS = 48  # ranking has then tried many places, and a slider re-prices such routes often
_MOST_STRETCHES = 40  # beyond which a route gets fewer starts, and then fewer drives


@kernel
def schedule(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, scratch: SchedulerScratch, at_limit: bool
) -> bool:
    """Leave the cheapest timetable in the ground's legs, or return False if the route has no feasible one.

    With `at_limit` the vehicle always drives as fast as it may, and holds only for a break.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    clear_breaks(profile)
    best = math.inf
    unbroken = 0.0
    left_s = 0.0
    ranked = (0, 0)
    for attempt in range(_SURE + 1):
        if attempt != _UNBROKEN and not _prepare(profile, attempt, left_s, ranked, best):
            continue
        cost = best_timetable(profile, scratch, at_limit)
        if attempt == _UNBROKEN:
            if math.isinf(cost) or profile.vehicle.break_after_s >= NEVER_S:
                return cost < math.inf
            if idles_enough(profile):
                if len(profile.periods) == 0 or _driving_s(profile) <= profile.vehicle.break_after_s:
                    return True
                # Its waits are breaks enough, but one in a jam instead may save fuel.
                best = cost
                left_s = profile.legs[0].depart_s
                _copy(profile.legs, scratch.best_legs)
                break
            if not might_fit_breaks(profile):
                return False
            unbroken = cost
            left_s = profile.legs[0].depart_s
            ranked = _rank(profile, scratch, left_s, at_limit)
        elif cost < best - _SAME * abs(cost):
            best = cost
            _copy(profile.legs, scratch.best_legs)
    if math.isinf(best) and not math.isnan(feasible_departure(profile)):
        best = standing_cost(profile)
        _copy(profile.legs, scratch.best_legs)
    if best > unbroken + _SAME * abs(unbroken) or len(profile.periods) > 0:
        best = _redrafted(profile, scratch, left_s, at_limit, best)
    if best < math.inf:
        _copy(scratch.best_legs, profile.legs)
    # In a timetable, a break at a stop is a hold or a wait like any other.
    for leg in profile.legs:
        leg.depart_s += leg.rest_before_s
        leg.rest_before_s = leg.rest_after_s = 0.0
    return best < math.inf


@routine
def _driving_s(profile: RouteProfile) -> float:
    total_s = 0.0
    for leg in profile.legs:
        total_s += arrival(profile, leg, leg.depart_s, leg.cruise_ms) - leg.depart_s
    return total_s


@routine
def _copy(source: Table, target: Table) -> None:
    for at in range(min(len(source), len(target))):
        target[at] = source[at]


@routine
def _redrafted(
    profile: RouteProfile, scratch: SchedulerScratch, left_s: float, at_limit: bool, best: float
) -> float:
    """Try to beat the desk's best legs, which cost `best`. Returns their cost then.

    Redrafting finds the valley, and sweeps are better at trading time between many legs, so they take turns.
    """
    goal = AT_LIMIT if at_limit else CHEAPEST
    effort = min(1.0, _MOST_STRETCHES / (profile.legs[-1].last + 1))
    starts = max(2, int(_STARTS * effort))
    drives = max(8, min(_DRIVES, int(_DRIVES * effort * _STARTS / starts)))
    if best < math.inf:
        _copy(scratch.best_legs, profile.legs)
        if len(profile.legs) > FEW_LEGS:
            starts = 2
            drives = min(drives, _DRIVES_WITH_MANY_STOPS)
    for turn in range(3):
        ease(profile)
        cost = redraft(profile, goal, left_s, turn > 0 or best < math.inf, 0 if turn else starts, drives)
        if math.isinf(cost):
            break
        if cost < best - _SAME * abs(cost):
            best = cost
            _copy(profile.legs, scratch.best_legs)
        elif turn > 0:
            break
        limit_spells(profile)
        polish(profile, scratch, at_limit)
    return best


@routine
def _prepare(
    profile: RouteProfile, attempt: int, left_s: float, ranked: tuple[int, int], best: float
) -> bool:
    """Place the attempt's breaks and hurry its spells. Returns whether it is worth making."""
    if attempt == _HURRIED:
        clear_breaks(profile)
        worth_it = might_need_no_break(profile)
    elif attempt == _SURE:
        left_s = feasible_departure(profile) if math.isinf(best) else math.nan
        worth_it = not math.isnan(left_s)
    else:
        option = ranked[attempt - _LIKELIEST]
        worth_it = option >= 0 and _place_option(profile, option, left_s)
    if worth_it:
        fit_spells(profile, left_s)
        limit_spells(profile)
    return worth_it


@routine
def _place_option(profile: RouteProfile, option: int, left_s: float) -> bool:
    """An even option goes by the economic speed, and an odd one by top speed. Halved, it is the place."""
    clear_breaks(profile)
    ease(profile)
    set_speed_level(profile, 0 if option % 2 else ECONOMIC)
    run_through(profile, left_s)
    return place_breaks(profile, ANYWHERE + option // 2) and has_breaks(profile)


@routine
def _rank(profile: RouteProfile, scratch: SchedulerScratch, left_s: float, at_limit: bool) -> tuple[int, int]:
    """The two options with the least estimates, where those differ; -1 for none."""
    places = 1 + (2 * len(profile.legs) if len(profile.legs) <= _MOST_LEGS_RANKED else 0)
    first = -1
    second = -1
    least = math.inf
    next_least = math.inf
    placed = math.nan
    for option in range(2 * places):
        if (at_limit and option % 2 == 0) or not _place_option(profile, option, left_s):
            continue
        before = placed
        placed = _fingerprint(profile)
        cost = math.inf if placed == before else cost_as_placed(profile, scratch.trials, left_s)[0]
        if cost < least - _SAME * abs(cost):
            first, second, least, next_least = option, first, cost, least
        elif least + _SAME * abs(cost) < cost < next_least:
            second = option
            next_least = cost
    return first, second if next_least - least < _CLOSE * abs(least) else -1


@routine
def _fingerprint(profile: RouteProfile) -> float:
    """Differs between placings, but by chance."""
    total = 0.0
    for leg in profile.legs:
        total = 1.7 * total + leg.rest_before_s + 1.3 * leg.rest_after_s
        total += leg.rest_at_m[0] if leg.rests > 0 else 0.0
    return total
