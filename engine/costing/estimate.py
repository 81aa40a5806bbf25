"""A route's best cost in a few microseconds, breaks included, for the search. No user sees this figure."""

import math

from engine.costing.breaks import (
    ANYWHERE,
    FEW_LEGS,
    clear_breaks,
    feasible_departure,
    has_breaks,
    place_breaks,
)
from engine.costing.course import Course
from engine.costing.lanes import cost_from, timetable_cost
from engine.costing.model import ECONOMIC, NEVER_S
from engine.costing.redrafting import CHEAPEST, redraft
from engine.costing.spells import (
    EASY,
    TOO_LONG,
    ease,
    fit_spells,
    least_driving_s,
    longest_spell_s,
    might_need_no_break,
)
from engine.costing.timing import latest_departure, run_through, set_gear, standing_cost
from engine.jit import Table, inline, routine

_STARTS, _DRIVES, _SMALL_DAY_DRIVES = 4, 32, 128  # for redrafting a short route
_NEAR = 1e-3


@routine
def estimate(course: Course, lanes: Table) -> tuple[float, float]:
    """The route's cost without its fixed part, and about when it leaves. Loads are not checked.

    The cost is infinite if it cannot be driven.
    """
    clear_breaks(course)
    distance_m = 0.0
    for leg in course.legs:
        distance_m += leg.distance_m
    if course.vehicle.break_after_s >= NEVER_S:
        cost, left_s, _ = timetable_cost(course, lanes)
    else:
        cost, left_s = _with_breaks(course, lanes)
    return course.terms.per_km * distance_m / 1_000 + cost, left_s


@routine
def _with_breaks(course: Course, lanes: Table) -> tuple[float, float]:
    """The least of: no break, hurrying if need be; the breaks that top speed needs; those of easy driving."""
    best, left_s = math.inf, math.nan
    if might_need_no_break(course):
        cost, left_s, home_s = timetable_cost(course, lanes)
        for leg in course.legs:
            home_s -= leg.service_s
        if math.isinf(cost) or home_s - left_s <= course.vehicle.break_after_s:
            return cost, left_s
        fit = fit_spells(course, left_s)
        if fit == EASY:
            return cost, left_s
        if fit != TOO_LONG:
            best = cost_as_placed(course, lanes, left_s)[0]

    sure_s = feasible_departure(course)
    if math.isnan(sure_s):
        return best, left_s
    near_s = sure_s if math.isnan(left_s) else left_s
    for at_ease in (False, True):
        if at_ease:
            ease(course)
            set_gear(course, ECONOMIC)
            run_through(course, near_s)
            if not place_breaks(course, ANYWHERE):
                break
        elif best < math.inf and not has_breaks(course):
            continue
        cost, depart_s, fit = cost_as_placed(course, lanes, near_s if at_ease else sure_s)
        if cost < best:
            best, left_s = cost, depart_s
        if fit == EASY and has_breaks(course):
            break
    if len(course.periods) > 0 and best < math.inf and _place_late(course, left_s):
        cost, depart_s, _ = cost_as_placed(course, lanes, left_s)
        if cost < best:
            best, left_s = cost, depart_s
    standing = math.isinf(best)
    if standing:
        # Spells that fit only just, which the lanes could not keep.
        ease(course)
        left_s = feasible_departure(course)
        best = standing_cost(course)
    if len(course.legs) > FEW_LEGS:
        return best, left_s
    if standing or _loses_by_its_breaks(course, lanes, best):
        drives = _SMALL_DAY_DRIVES if course.terms.small_day else _DRIVES
        cost = redraft(course, CHEAPEST, left_s, standing, _STARTS, drives)
        if cost < best:
            return cost, course.legs[0].depart_s
    if course.terms.uncertain:
        feasible_departure(course)  # return trips are weighed by the breaks that the course is left with
    return best, left_s


@routine
def _place_late(course: Course, depart_s: float) -> bool:
    """Put the first break as late as it may be. Then it pushes least driving into a later jam."""
    if not has_breaks(course):
        return False
    clear_breaks(course)
    ease(course)
    set_gear(course, ECONOMIC)
    run_through(course, depart_s)
    at, driven_s = 0, course.legs[0].driving_s
    while at < len(course.legs) - 1 and driven_s <= longest_spell_s(course):
        at += 1
        driven_s += course.legs[at].driving_s
    return place_breaks(course, 2 * at + 1)


@inline
def _loses_by_its_breaks(course: Course, lanes: Table, cost: float) -> bool:
    """Whether this cost exceeds that with no break, and not just by the wages of the fewest breaks."""
    clear_breaks(course)
    ease(course)
    driving_s = 0.0
    for leg in course.legs:
        driving_s += least_driving_s(course, leg)
    wages = course.terms.wage_per_s * course.terms.break_s * (driving_s // longest_spell_s(course))
    extra = cost - timetable_cost(course, lanes)[0]
    return bool(min(extra, abs(extra - wages)) > _NEAR * cost)


@routine
def cost_as_placed(course: Course, lanes: Table, depart_s: float) -> tuple[float, float, int]:
    """The timetable's cost and departure with the breaks that stand, and how their spells fit.

    In traffic, spells that only just fit do so for one departure, so that one is kept.
    """
    ease(course)
    set_gear(course, 0)
    depart_s = max(course.open_s, min(depart_s, latest_departure(course, True, False)))
    fit = fit_spells(course, depart_s)
    if fit == TOO_LONG:
        return math.inf, depart_s, fit
    if len(course.periods) > 0 and (fit != EASY or not has_breaks(course)):
        return cost_from(course, lanes, depart_s), depart_s, fit
    cost, left_s, _ = timetable_cost(course, lanes)
    return cost, left_s, fit
