"""Where a route's breaks fall, and whether it can be driven with them.

Once breaks are placed on the legs, they are part of the time that a leg takes, and timetables are found as
for any route. A break at a stop overlaps any waiting there. Breaks are placed greedily, one after the other.
Moments are counted here in seconds of driving from the depot.
"""

import math

from engine.compiler.jit import inline, routine
from engine.model.data import NEVER_S, TOP_SPEED
from engine.model.duration_segments import DurationSegment, merge
from engine.model.money import usage_cost
from engine.physics.traffic import next_change_s
from engine.problem.words import DAY_S
from engine.scheduling.break_search import FEASIBLE, search_breaks
from engine.scheduling.departures import (
    ROUNDING_S,
    departure_as_placed,
    latest_departure,
    run_through,
    set_speed_level,
)
from engine.scheduling.driving import LEG_END_M, time_part
from engine.scheduling.driving_periods import clear_breaks, driving_limit_s, first_overrun, might_fit_breaks
from engine.scheduling.route_profile import MOST_RESTS, ProfileLeg, RouteProfile

ANY_LEG = -1
# A longer route has many stops to rest at, and the search asks about it too often for a break search.
FEW_LEGS = 7

_SEARCH_STARTS = 2
_SEARCH_LEG_DRIVES = 160  # the drives of a start, times the legs
_PLACINGS = 3  # in traffic a break shifts the times by which it was placed
_HORIZON_S = 8 * DAY_S  # a later deadline is as good as none
_SLOWER = 1.1  # than the times given, for which a driving period should have room
_BEFORE_DUE_S = 1.0
_LEAST_PRICE_PER_S = 1e-6  # so that time counts even where it is free
_BROKEN_RULE_WEIGHT = 1e3


@routine
def feasible_departure(profile: RouteProfile) -> float:
    """A departure that keeps every deadline, the shift limit and the breaks at top speed, or NaN.

    This decides whether a route can be driven. It leaves such a timetable in the profile.
    """
    legs = profile.legs
    clear_breaks(legs)
    for nth in range(_PLACINGS + 1):
        depart_s = departure_as_placed(profile)
        if profile.vehicle.break_after_s >= NEVER_S or (math.isnan(depart_s) and nth == 0):
            return depart_s
        if math.isnan(depart_s):
            break
        if first_overrun(profile).excess_s == 0.0:
            return depart_s
        if not place_breaks(profile, ANY_LEG, at_start=False):
            break
    if not might_fit_breaks(profile):
        return math.nan
    depart_s = _between_jams(profile) if len(profile.periods) > 0 else math.nan
    if math.isnan(depart_s) and len(legs) <= FEW_LEGS:
        clear_breaks(legs)
        near_s = departure_as_placed(profile)
        drives = _SEARCH_LEG_DRIVES // len(legs)
        cost = search_breaks(profile, FEASIBLE, near_s, standing=False, starts=_SEARCH_STARTS, drives=drives)
        if cost < math.inf:
            return legs[0].depart_s
    return depart_s


@inline
def _between_jams(profile: RouteProfile) -> float:
    """Try the departures at which there may be less driving, and so fewer breaks or others."""
    clear_breaks(profile.legs)
    set_speed_level(profile, TOP_SPEED)
    horizon_s = profile.open_s + _HORIZON_S
    last_s = min(latest_departure(profile, may_be_late=True, waits=False), horizon_s)
    depart_s = max(profile.open_s, last_s - DAY_S if last_s < horizon_s else 0.0)
    for _ in range(len(profile.periods) + 2):
        clear_breaks(profile.legs)
        run_through(profile, depart_s)
        if place_breaks(profile, ANY_LEG, at_start=False):
            duration_s = run_through(profile, depart_s).home_s - depart_s
            if (
                duration_s <= profile.terms.max_shift_s + ROUNDING_S
                and first_overrun(profile).excess_s == 0.0
            ):
                return depart_s
        if depart_s >= last_s:
            break
        depart_s = min(next_change_s(profile.periods, depart_s), last_s)
    return math.nan


@routine
def place_breaks(profile: RouteProfile, first_leg: int, at_start: bool) -> bool:
    """After `run_through`: place the breaks that its driving needs, each where it loses least.

    Unless `first_leg` is ANY_LEG, the first break goes on that leg: `at_start` of it, or else as late as it
    may be. Returns False if that cannot be.
    """
    legs = profile.legs
    clear_breaks(legs)
    limit_s = driving_limit_s(profile.vehicle)
    total_s = 0.0
    for leg in legs:
        total_s += leg.driving_s
    rested_s = 0.0
    while total_s - rested_s > limit_s:
        best = -1
        least_loss = math.inf
        best_begins_s = 0.0
        ends_s = 0.0
        for at in range(len(legs)):
            begins_s = ends_s
            ends_s += legs[at].driving_s
            in_reach = rested_s < ends_s and begins_s <= rested_s + limit_s
            if in_reach and first_leg in (ANY_LEG, at):
                when_s = min(ends_s, rested_s + limit_s)
                # Of equal places, prefer the one with most room on either side, and one at a stop.
                unease_s = max(when_s - rested_s, total_s - when_s) / limit_s + (when_s < ends_s)
                loss = _loss(profile, at, ends_s - when_s, unease_s)
                if loss < least_loss:
                    best = at
                    least_loss = loss
                    best_begins_s = begins_s
        if best < 0 or legs[best].rests == MOST_RESTS or (at_start and best_begins_s <= rested_s):
            return False
        rested_s = _place(profile, legs[best], best_begins_s, rested_s, total_s, at_start)
        first_leg = ANY_LEG
        at_start = False
    return True


@inline
def _place(
    profile: RouteProfile, leg: ProfileLeg, begins_s: float, rested_s: float, total_s: float, at_start: bool
) -> float:
    """Put a break on a leg: at its end, or else at its start, or else on the road. Returns when it is."""
    limit_s = profile.vehicle.break_after_s
    if not at_start and begins_s + leg.driving_s <= rested_s + driving_limit_s(profile.vehicle):
        leg.rest_after_s = profile.terms.break_s
        return begins_s + leg.driving_s
    if at_start or (begins_s > rested_s and _SLOWER * (total_s - begins_s) <= limit_s):
        leg.rest_before_s = profile.terms.break_s
        return begins_s
    # The last break goes halfway through the time in which it may be, so that speeds have room either side.
    earliest_s = max(begins_s, total_s - limit_s)
    due_s = rested_s + limit_s
    when_s = (earliest_s + due_s) / 2 if earliest_s < due_s else due_s - _BEFORE_DUE_S
    until_s = leg.depart_s + (when_s - begins_s)
    halt = time_part(profile, leg, leg.cruise_ms, leg.depart_s, 0.0, LEG_END_M, until_s)
    leg.rest_at_m[leg.rests] = halt.at_m
    leg.rests += 1
    return when_s


@inline
def _loss(profile: RouteProfile, chosen: int, since_break_s: float, unease_s: float) -> float:
    """Wages and lateness with one more break on leg `chosen`, which then ends `since_break_s` after it.

    Later breaks are taken as they fall due, or during waits that are long enough anyway. The route is summed
    up twice: `hard` by its deadlines, which must be kept, and `soft` by its windows, which may be paid for.
    """
    terms = profile.terms
    limit_s = driving_limit_s(profile.vehicle)
    hard = DurationSegment(0.0, profile.open_s, NEVER_S, 0.0)
    soft = DurationSegment(0.0, profile.open_s, profile.open_s if terms.paid_from_midnight else NEVER_S, 0.0)
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        breaks = leg.rests
        if at == chosen:
            breaks += 1
        elif at > chosen:
            since_break_s += leg.driving_s
        while at >= chosen and since_break_s > limit_s:
            breaks += 1
            since_break_s -= limit_s
        travel_s = leg.driving_s + leg.rest_before_s + leg.rest_after_s + breaks * terms.break_s
        soonest_s = 0.0 if terms.may_serve_early else leg.open_s
        hard = merge(hard, travel_s, DurationSegment(leg.service_s, soonest_s, leg.deadline_s, 0.0))
        without_wait_s = soft.duration_s + travel_s + leg.service_s
        soft = merge(soft, travel_s, DurationSegment(leg.service_s, leg.open_s, leg.due_s, 0.0))
        if at > chosen and soft.duration_s - without_wait_s >= terms.break_s:
            since_break_s = 0.0
    paid_s = soft.duration_s + unease_s
    cost = usage_cost(terms, paid_s=paid_s, late_s=soft.time_warp_s) + _LEAST_PRICE_PER_S * paid_s
    broken_s = hard.time_warp_s + max(0.0, hard.duration_s - terms.max_shift_s)
    return cost + _BROKEN_RULE_WEIGHT * (1.0 + terms.wage_per_s + terms.late_per_s) * broken_s
