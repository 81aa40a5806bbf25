"""A route's best cost in a few microseconds, breaks included, for the search. No user sees this figure."""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Table,
)
from engine.model.data import ECONOMIC, NEVER_S
from engine.scheduling.break_placement import (
    ANYWHERE,
    FEW_LEGS,
    clear_breaks,
    feasible_departure,
    has_breaks,
    place_breaks,
)
from engine.scheduling.break_search import CHEAPEST, redraft
from engine.scheduling.departures import latest_departure, run_through, set_speed_level, standing_cost
from engine.scheduling.driving_periods import (
    EASY,
    TOO_LONG,
    ease,
    fit_spells,
    least_driving_s,
    longest_spell_s,
    might_need_no_break,
)
from engine.scheduling.route_profile import RouteProfile
from engine.scheduling.trial_schedules import Trial, cost_from, timetable_cost

# for redrafting a short route
_STARTS = 4
_DRIVES = 32
_SMALL_DAY_DRIVES = 128
_NEAR = 1e-3


@routine
def estimate(profile: RouteProfile, trials: Table[Trial]) -> tuple[float, float]:
    """The route's cost without its fixed part, and about when it leaves. Loads are not checked.

    The cost is infinite if it cannot be driven.
    """
    clear_breaks(profile)
    distance_m = 0.0
    for leg in profile.legs:
        distance_m += leg.distance_m
    if profile.vehicle.break_after_s >= NEVER_S:
        cost, left_s, _ = timetable_cost(profile, trials)
    else:
        cost, left_s = _with_breaks(profile, trials)
    return profile.terms.per_km * distance_m / 1_000 + cost, left_s


@routine
def _with_breaks(profile: RouteProfile, trials: Table[Trial]) -> tuple[float, float]:
    """The least of: no break, hurrying if need be; the breaks that top speed needs; those of easy driving."""
    best = math.inf
    left_s = math.nan
    if might_need_no_break(profile):
        cost, left_s, home_s = timetable_cost(profile, trials)
        for leg in profile.legs:
            home_s -= leg.service_s
        if math.isinf(cost) or home_s - left_s <= profile.vehicle.break_after_s:
            return cost, left_s
        fit = fit_spells(profile, left_s)
        if fit == EASY:
            return cost, left_s
        if fit != TOO_LONG:
            best = cost_as_placed(profile, trials, left_s)[0]

    sure_s = feasible_departure(profile)
    if math.isnan(sure_s):
        return best, left_s
    near_s = sure_s if math.isnan(left_s) else left_s
    for at_ease in (False, True):
        if at_ease:
            ease(profile)
            set_speed_level(profile, ECONOMIC)
            run_through(profile, near_s)
            if not place_breaks(profile, ANYWHERE):
                break
        elif best < math.inf and not has_breaks(profile):
            continue
        cost, depart_s, fit = cost_as_placed(profile, trials, near_s if at_ease else sure_s)
        if cost < best:
            best = cost
            left_s = depart_s
        if fit == EASY and has_breaks(profile):
            break
    if len(profile.periods) > 0 and best < math.inf and _place_late(profile, left_s):
        cost, depart_s, _ = cost_as_placed(profile, trials, left_s)
        if cost < best:
            best = cost
            left_s = depart_s
    standing = math.isinf(best)
    if standing:
        # Spells that fit only just, which the lanes could not keep.
        ease(profile)
        left_s = feasible_departure(profile)
        best = standing_cost(profile)
    if len(profile.legs) > FEW_LEGS:
        return best, left_s
    if standing or _loses_by_its_breaks(profile, trials, best):
        drives = _SMALL_DAY_DRIVES if profile.terms.small_day else _DRIVES
        cost = redraft(profile, CHEAPEST, left_s, standing, _STARTS, drives)
        if cost < best:
            return cost, profile.legs[0].depart_s
    if profile.terms.uncertain:
        feasible_departure(profile)  # return trips are weighed by the breaks that the profile is left with
    return best, left_s


@routine
def _place_late(profile: RouteProfile, depart_s: float) -> bool:
    """Put the first break as late as it may be. Then it pushes least driving into a later jam."""
    if not has_breaks(profile):
        return False
    clear_breaks(profile)
    ease(profile)
    set_speed_level(profile, ECONOMIC)
    run_through(profile, depart_s)
    at = 0
    driven_s = profile.legs[0].driving_s
    while at < len(profile.legs) - 1 and driven_s <= longest_spell_s(profile):
        at += 1
        driven_s += profile.legs[at].driving_s
    return place_breaks(profile, 2 * at + 1)


@inline
def _loses_by_its_breaks(profile: RouteProfile, trials: Table[Trial], cost: float) -> bool:
    """Whether this cost exceeds that with no break, and not just by the wages of the fewest breaks."""
    clear_breaks(profile)
    ease(profile)
    driving_s = 0.0
    for leg in profile.legs:
        driving_s += least_driving_s(profile, leg)
    wages = profile.terms.wage_per_s * profile.terms.break_s * (driving_s // longest_spell_s(profile))
    extra = cost - timetable_cost(profile, trials)[0]
    return bool(min(extra, abs(extra - wages)) > _NEAR * cost)


@routine
def cost_as_placed(profile: RouteProfile, trials: Table[Trial], depart_s: float) -> tuple[float, float, int]:
    """The timetable's cost and departure with the breaks that stand, and how their spells fit.

    In traffic, spells that only just fit do so for one departure, so that one is kept.
    """
    ease(profile)
    set_speed_level(profile, 0)
    depart_s = max(profile.open_s, min(depart_s, latest_departure(profile, True, False)))
    fit = fit_spells(profile, depart_s)
    if fit == TOO_LONG:
        return math.inf, depart_s, fit
    if len(profile.periods) > 0 and (fit != EASY or not has_breaks(profile)):
        return cost_from(profile, trials, depart_s), depart_s, fit
    cost, left_s, _ = timetable_cost(profile, trials)
    return cost, left_s, fit
