"""A draft is a timetable as a driver would be told it. Its breaks need not be placed, since they fall due.

Any draft can be driven, so one figure of it can be changed and the rest of the day follows. Each leg holds
its part of three drafts: `tried` is on trial, `kept` is what it is compared with, and `best` is the best yet.
"""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.model.data import NEVER_S, SLACK_S, Terms, Vehicle
from engine.model.money import usage_cost
from engine.scheduling.departures import ROUNDING_S
from engine.scheduling.driving import NO_TIME_LIMIT_S, part_end_m, take_step, time_part
from engine.scheduling.route_profile import (
    MOST_RESTS,
    Draft,
    Driver,
    ProfileLeg,
    RouteProfile,
    wages_saved,
    window_cost,
)

# Times in a draft's `rests_s` that stand for a break before the leg, one after it, and none.
BEFORE_S = 0.0
AFTER_S = NEVER_S
NO_REST_S = math.inf

_FUSS_S = 600.0  # for a hold before a leg or a chosen roadside break, and twice more for any roadside break
_RELUCTANCE_SHARE = 1e-7  # of what a second costs
_LEAST_RELUCTANCE_PER_S = 1e-13  # where time is free
_NOTHING_OWED_S = -1.0


class Outcome(NamedTuple):
    """The seconds by which a draft fails, and its cost.

    It fails by missing a deadline or the shift's end, or by a break that its driving does not need.
    """

    failed_s: float
    cost: float


@inline
def reluctance(terms: Terms, vehicle: Vehicle, seconds: float) -> float:
    """A cost too small to matter, which settles ties in favour of the usual departure and a plain day."""
    cost_per_s = usage_cost(terms, litres=vehicle.idle_l_per_s, paid_s=1.0)
    return (_RELUCTANCE_SHARE * cost_per_s + _LEAST_RELUCTANCE_PER_S) * abs(seconds)


@routine
def drive_draft(profile: RouteProfile, usual_s: float) -> Outcome:
    """Make the draft on trial the profile's timetable. `usual_s` is the departure that wins ties."""
    terms = profile.terms
    vehicle = profile.vehicle
    legs = profile.legs
    left_s = legs[0].tried.leave_s
    driver = legs[0].driver
    driver.time_s = left_s
    driver.cost = -wages_saved(terms, left_s)
    driver.fuss_s = abs(left_s - usual_s)
    driver.failed_s = 0.0
    driver.since_break_s = 0.0
    driver.since_listed_s = 0.0
    driver.owed_s = _NOTHING_OWED_S
    for at in range(len(legs)):
        leg = legs[at]
        _set_off(driver, leg, vehicle, terms.break_s, from_depot=at == 0)
        if not _drive_leg(profile, driver, leg):
            return Outcome(failed_s=math.inf, cost=math.inf)
        _serve(driver, leg, vehicle, terms, at_depot=at == len(legs) - 1)
    undriven_s = max(driver.owed_s - driver.since_break_s, 0.0)
    overtime_s = max(driver.time_s - left_s - terms.max_shift_s - ROUNDING_S, 0.0)
    return Outcome(
        failed_s=driver.failed_s + (undriven_s + overtime_s),
        cost=driver.cost
        + usage_cost(terms, paid_s=driver.time_s)
        + reluctance(terms, vehicle, driver.fuss_s),
    )


@inline
def _set_off(driver: Driver, leg: ProfileLeg, vehicle: Vehicle, break_s: float, from_depot: bool) -> None:
    """Hold until the draft leaves, and take any break that it has before the leg."""
    draft = leg.tried
    leg.rests = 0
    leg.rest_before_s = 0.0
    leg.rest_after_s = 0.0
    leg.most_since_break_s = math.inf
    driver.rest_s = min(draft.rests_s[0], draft.rests_s[1])
    driver.later_rest_s = max(draft.rests_s[0], draft.rests_s[1])
    idle_s = max(draft.leave_s - driver.time_s, 0.0)
    chosen = False
    if driver.rest_s <= driver.time_s + idle_s:
        chosen = not from_depot and idle_s < break_s
        driver.rest_s = driver.later_rest_s
        driver.later_rest_s = NO_REST_S
    if chosen or idle_s >= break_s:
        _end_driving_period(driver, vehicle, driver.since_break_s, chosen)
        leg.rest_before_s = break_s
        idle_s = max(idle_s, break_s)
    if idle_s > 0.0:
        driver.fuss_s += _FUSS_S
    driver.time_s += idle_s
    draft.left_s = driver.time_s
    leg.depart_s = driver.time_s - leg.rest_before_s
    leg.cruise_ms = draft.cruise_ms


@inline
def _drive_leg(profile: RouteProfile, driver: Driver, leg: ProfileLeg) -> bool:
    """Halt for each break that is chosen or falls due. Returns False if the leg cannot hold so many.

    This takes its own steps instead of a `walk`, and multiplies by the fuel rate last. Many drafts tie but
    for rounding, so another order of arithmetic sends the break search down another path. With a walk, 4 of
    280 random routes on the samples got another timetable, and their costs moved by up to 0.004 %.
    """
    terms = profile.terms
    vehicle = profile.vehicle
    limit_s = vehicle.break_after_s
    cruise_ms = leg.cruise_ms
    # The totals that change at every step are kept in local variables, which is quicker.
    time_s = driver.time_s
    cost = driver.cost
    since_break_s = driver.since_break_s
    since_listed_s = driver.since_listed_s
    passed_m = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        left_m = stretch.length_m
        while left_m > 0.0:
            due_s = time_s + limit_s - since_break_s
            halt_s = min(due_s, driver.rest_s)
            step = take_step(profile, stretch, cruise_ms, time_s, left_m, halt_s, with_fuel=True)
            left_m -= step.length_m
            passed_m += step.length_m
            cost += usage_cost(terms, litres=step.length_m) * step.litres_per_m
            since_break_s = since_break_s + step.end_s - time_s
            since_listed_s = since_listed_s + step.end_s - time_s
            time_s = step.end_s
            if since_listed_s > limit_s + SLACK_S:
                since_listed_s = since_break_s  # a long wait was needed, and so is listed
            if step.halted:
                if leg.rests == MOST_RESTS:
                    return False
                driver.since_break_s = since_break_s
                _rest_at_roadside(
                    driver, leg, vehicle, passed_m, since_listed_s, chosen=driver.rest_s < due_s
                )
                time_s += terms.break_s
                since_break_s = 0.0
                since_listed_s = 0.0
    driver.time_s = time_s
    driver.cost = cost
    driver.since_break_s = since_break_s
    driver.since_listed_s = since_listed_s
    leg.driving_s = driver.time_s - leg.tried.left_s - leg.rests * terms.break_s
    leg.tried.arrived_s = driver.time_s
    leg.tried.driving_s = leg.driving_s
    return True


@inline
def _rest_at_roadside(
    driver: Driver, leg: ProfileLeg, vehicle: Vehicle, at_m: float, driven_s: float, chosen: bool
) -> None:
    _end_driving_period(driver, vehicle, driven_s, chosen)
    if chosen:
        driver.rest_s = driver.later_rest_s
        driver.later_rest_s = NO_REST_S
        driver.fuss_s += _FUSS_S
    leg.rest_at_m[leg.rests] = at_m
    leg.rests += 1
    driver.fuss_s += 2 * _FUSS_S


@inline
def _serve(driver: Driver, leg: ProfileLeg, vehicle: Vehicle, terms: Terms, at_depot: bool) -> None:
    """Wait until service may start, take any break that the draft has left for this leg, and serve."""
    aim_s = min(leg.tried.aim_s, leg.open_s) if terms.may_serve_early else leg.open_s
    idle_s = max(aim_s - driver.time_s, 0.0)
    chosen = driver.rest_s < NO_REST_S and idle_s < terms.break_s and not at_depot
    if chosen or idle_s >= terms.break_s:
        _end_driving_period(driver, vehicle, driver.since_break_s, chosen)
        leg.rest_after_s = terms.break_s
        idle_s = max(idle_s, terms.break_s)
    leg.start_s = driver.time_s + idle_s
    driver.failed_s += max(leg.start_s - leg.deadline_s - ROUNDING_S, 0.0)
    driver.cost += window_cost(terms, leg, leg.start_s)
    driver.time_s = leg.start_s + leg.service_s


@inline
def _end_driving_period(driver: Driver, vehicle: Vehicle, driven_s: float, chosen: bool) -> None:
    """A `chosen` break is needed only if the driving before it and after it would exceed the limit."""
    driver.failed_s += max(driver.owed_s - driver.since_break_s, 0.0)
    driver.owed_s = vehicle.break_after_s - driven_s + 2 * SLACK_S if chosen else _NOTHING_OWED_S
    driver.since_break_s = 0.0


@routine
def draft_timetable(profile: RouteProfile) -> None:
    """Put the profile's timetable on trial. Of a leg's breaks that are not yet due, the first two stay."""
    ready_s = -math.inf
    since_break_s = 0.0
    for leg in profile.legs:
        time_s = leg.depart_s + leg.rest_before_s
        draft = leg.tried
        draft.cruise_ms = leg.cruise_ms
        draft.aim_s = min(leg.start_s, leg.open_s)
        draft.leave_s = time_s if leg.depart_s > ready_s + SLACK_S else 0.0
        clear_rests(draft)
        if leg.rest_before_s > 0.0:
            _add_rest(draft, BEFORE_S)
            since_break_s = 0.0
        from_m = 0.0
        for part in range(leg.rests + 1):
            to_m = part_end_m(leg, part)
            halt_s = time_part(profile, leg, leg.cruise_ms, time_s, from_m, to_m, NO_TIME_LIMIT_S).time_s
            since_break_s += halt_s - time_s
            if part < leg.rests:
                if since_break_s < profile.vehicle.break_after_s - SLACK_S:
                    _add_rest(draft, halt_s)
                since_break_s = 0.0
            from_m = to_m
            time_s = halt_s + profile.terms.break_s
        if leg.rest_after_s > 0.0:
            _add_rest(draft, AFTER_S)
            since_break_s = 0.0
        ready_s = leg.start_s + leg.service_s


@inline
def clear_rests(draft: Draft) -> None:
    draft.rests_s[0] = NO_REST_S
    draft.rests_s[1] = NO_REST_S


@inline
def _add_rest(draft: Draft, rest_s: float) -> None:
    nth = 0 if draft.rests_s[0] == NO_REST_S else 1
    draft.rests_s[nth] = min(draft.rests_s[nth], rest_s)
