"""A route's best cost in a few microseconds, breaks included, for the search. No user sees this figure."""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.model.data import ECONOMIC, NEVER_S, TOP_SPEED
from engine.model.money import usage_cost
from engine.scheduling.break_placement import ANY_LEG, FEW_LEGS, feasible_departure, place_breaks
from engine.scheduling.break_search import CHEAPEST, search_breaks
from engine.scheduling.departures import latest_departure, run_through, set_speed_level, standing_cost
from engine.scheduling.driving_periods import (
    EASY,
    TOO_LONG,
    clear_breaks,
    driving_limit_s,
    has_breaks,
    hurry_to_fit,
    least_route_driving_s,
    stop_hurrying,
)
from engine.scheduling.route_profile import RouteProfile, length_m
from engine.scheduling.trial_schedules import Trial, best_trial, timetable_cost

# The effort of the break search on a short route.
_STARTS = 4
_DRIVES = 32
_SMALL_DAY_DRIVES = 128
_NEAR = 1e-3  # of the cost: a route that loses less by its breaks is not searched


class Estimate(NamedTuple):
    """A cost, which is infinite if the route cannot be driven, and about when the route leaves."""

    cost: float
    left_s: float


class Placed(NamedTuple):
    """An estimate for one placing of the breaks. `fit` is as `hurry_to_fit` returns it."""

    cost: float
    left_s: float
    fit: int


@routine
def estimate(profile: RouteProfile, trials: Table[Trial]) -> Estimate:
    """The route's cost without its fixed part. Loads are not checked."""
    clear_breaks(profile.legs)
    if profile.vehicle.break_after_s >= NEVER_S:
        cost, left_s, _ = timetable_cost(profile, trials)
    else:
        cost, left_s = _with_breaks(profile, trials)
    return Estimate(cost=usage_cost(profile.terms, metres=length_m(profile.legs)) + cost, left_s=left_s)


@routine
def _with_breaks(profile: RouteProfile, trials: Table[Trial]) -> Estimate:
    """For a driver who must take breaks. Many routes need none, or need none if they hurry."""
    limit_s = driving_limit_s(profile.vehicle)
    hurried_cost = math.inf
    left_s = math.nan
    if least_route_driving_s(profile) <= limit_s:
        cost, left_s, home_s = timetable_cost(profile, trials)
        for leg in profile.legs:
            home_s -= leg.service_s
        if math.isinf(cost) or home_s - left_s <= profile.vehicle.break_after_s:
            return Estimate(cost, left_s)
        fit = hurry_to_fit(profile, left_s)
        if fit == EASY:
            return Estimate(cost, left_s)
        if fit != TOO_LONG:
            hurried_cost = cost_as_placed(profile, trials, left_s).cost

    best = Estimate(hurried_cost, left_s)
    sure_s = feasible_departure(profile)
    if math.isnan(sure_s):
        return best
    best = _best_placing(profile, trials, best, sure_s)
    standing = math.isinf(best.cost)
    if standing:
        # The driving periods fit only just, so that no trial schedule could keep them.
        stop_hurrying(profile.legs)
        left_s = feasible_departure(profile)
        best = Estimate(standing_cost(profile), left_s)
    if len(profile.legs) > FEW_LEGS:
        return best
    if standing or _loses_by_its_breaks(profile, trials, best.cost):
        drives = _SMALL_DAY_DRIVES if profile.terms.small_day else _DRIVES
        cost = search_breaks(profile, CHEAPEST, best.left_s, standing, _STARTS, drives)
        if cost < best.cost:
            return Estimate(cost, profile.legs[0].depart_s)
    if profile.terms.uncertain:
        feasible_departure(profile)  # return trips are weighed by the breaks that the profile is left with
    return best


@inline
def _best_placing(profile: RouteProfile, trials: Table[Trial], best: Estimate, sure_s: float) -> Estimate:
    """Try to beat `best` with the breaks of top speed, those of economic speed, and a late first break.

    The profile has the breaks of top speed, as `feasible_departure` left them when it returned `sure_s`.
    """
    legs = profile.legs
    near_s = sure_s if math.isnan(best.left_s) else best.left_s
    needs_no_hurry = False
    if math.isinf(best.cost) or has_breaks(legs):
        placed = cost_as_placed(profile, trials, sure_s)
        best = _cheaper(best, placed)
        needs_no_hurry = placed.fit == EASY and has_breaks(legs)
    if not needs_no_hurry:
        run_at_level(profile, ECONOMIC, near_s)
        if place_breaks(profile, ANY_LEG, at_start=False):
            best = _cheaper(best, cost_as_placed(profile, trials, near_s))
    in_traffic = len(profile.periods) > 0 and best.cost < math.inf
    if in_traffic and has_breaks(legs) and _place_late(profile, best.left_s):
        best = _cheaper(best, cost_as_placed(profile, trials, best.left_s))
    return best


@inline
def _cheaper(best: Estimate, placed: Placed) -> Estimate:
    return Estimate(placed.cost, placed.left_s) if placed.cost < best.cost else best


@routine
def run_at_level(profile: RouteProfile, level: int, depart_s: float) -> None:
    """Write an unhurried timetable, by which `place_breaks` can go."""
    stop_hurrying(profile.legs)
    set_speed_level(profile, level)
    run_through(profile, depart_s)


@inline
def _place_late(profile: RouteProfile, depart_s: float) -> bool:
    """Put the first break as late as it may be. Then it pushes least driving into a later jam."""
    legs = profile.legs
    clear_breaks(legs)
    run_at_level(profile, ECONOMIC, depart_s)
    at = 0
    driven_s = legs[0].driving_s
    while at < len(legs) - 1 and driven_s <= driving_limit_s(profile.vehicle):
        at += 1
        driven_s += legs[at].driving_s
    return place_breaks(profile, at, at_start=False)


@inline
def _loses_by_its_breaks(profile: RouteProfile, trials: Table[Trial], cost: float) -> bool:
    """Whether this cost exceeds that with no break, and not just by the wages of the fewest breaks."""
    clear_breaks(profile.legs)
    stop_hurrying(profile.legs)
    fewest_breaks = least_route_driving_s(profile) // driving_limit_s(profile.vehicle)
    wages = usage_cost(profile.terms, paid_s=fewest_breaks * profile.terms.break_s)
    extra = cost - timetable_cost(profile, trials).cost
    return min(extra, abs(extra - wages)) > _NEAR * cost


@routine
def cost_as_placed(profile: RouteProfile, trials: Table[Trial], depart_s: float) -> Placed:
    """The timetable's cost with the breaks that stand.

    In traffic, driving periods that only just fit do so for one departure, so that one is kept.
    """
    stop_hurrying(profile.legs)
    set_speed_level(profile, TOP_SPEED)
    depart_s = max(profile.open_s, min(depart_s, latest_departure(profile, may_be_late=True, waits=False)))
    fit = hurry_to_fit(profile, depart_s)
    if fit == TOO_LONG:
        return Placed(cost=math.inf, left_s=depart_s, fit=fit)
    if len(profile.periods) > 0 and (fit != EASY or not has_breaks(profile.legs)):
        best = best_trial(profile, trials, depart_s, depart_s, depart_s + profile.terms.max_shift_s)
        return Placed(cost=best.cost, left_s=depart_s, fit=fit)
    best = timetable_cost(profile, trials)
    return Placed(cost=best.cost, left_s=best.left_s, fit=fit)
