"""A local search over drafts, for routes whose breaks, speeds and traffic depend on each other.

A break moves all later driving into other traffic, and a speed moves the place where a break falls due. So
each change is judged by driving the whole route. The search is a hill climb from several starts, which keeps
any change that is no worse. Its random numbers come from a fixed sequence, so a route always gets the same
timetable. Each function that draws from the sequence takes its `state`, and returns the new one.
"""

import math
from typing import NamedTuple

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.model.data import ECONOMIC, SPEED_LEVELS, TOP_SPEED, Vehicle
from engine.physics.traffic import next_change_s
from engine.problem.words import DAY_S
from engine.scheduling.departures import latest_departure, set_speed_level, waitless_departure
from engine.scheduling.drafts import (
    AFTER_S,
    BEFORE_S,
    NO_REST_S,
    Outcome,
    clear_rests,
    draft_timetable,
    drive_draft,
)
from engine.scheduling.driving_periods import clear_breaks
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms

# What is sought: any timetable that keeps the rules, the cheapest at top speed, or the cheapest.
FEASIBLE, AT_LIMIT, CHEAPEST = range(3)

# Park and Miller's "minimal standard" generator.
_MODULUS = 2**31 - 1
_MULTIPLIER = 48_271
_SEED = 20_250_525

_FROM_STANDING = -1  # the number of the climb that begins with the profile's own timetable
_LAST_CLIMB_EFFORT = 3  # times the drives of another
_FRESH_ONE_IN = 4  # of a start's drives try a fresh draft
_FURTHER_CHANGE_ONE_IN = 3
_START_LEVELS = 4  # that starts take in turn, from the one just above the economic speed downwards
_LEAST_STEP_S = 2.0
_STEP_RANGE = 2_500.0  # the largest step over the least
_LEAST_PACE = 0.1

# Each choice below draws one number, and takes the first option whose bound is above it.

# A fresh draft's departure. Any other draw leaves at a random time.
_LIKELIEST_DRAFTS = 2  # which draw nothing: the usual departure, and the earliest
_AT_USUAL = 0.15
_AT_OPENING = 0.3
_BEFORE_USUAL = 0.5
_BEFORE_TIMELY = 0.65
_AS_TRAFFIC_CHANGES = 0.8
_MOST_BREAKS_SOONER = 4  # how far before, in lengths of a break
_WAITS_ONE_IN = 4
_PLAIN_ONE_IN = 3  # of fresh drafts have no chosen break

# The kind of change is a draw from 0 to 100, and each constant is the upper end of its range. The kinds
# after `_HOLD` change speeds, and are drawn only for CHEAPEST.
_MOVE_REST = 20
_LEAVE_AS_USUAL = 21
_SHIFT_WHOLE_DAY = 24
_SHIFT_DEPARTURE = 28
_NUDGE_REST = 38
_AIM = 44
_HOLD = 50
_LENGTHEN_LEG = 60
_TRADE_WITH_LEG = 76
_TRADE_WITH_DEPARTURE = 84
_LENGTHEN_ALL = 88
_LENGTHEN_SOME = 95
_RESET_SOME = 100

# A new aim, and a new hold. Any other draw moves it by a step.
_AIM_AT_ARRIVAL = 0.2
_AIM_AT_OPENING = 0.4
_HOLD_NOT = 0.3
_HOLD_FOR_TRAFFIC = 0.6

# Where a break goes. Any other draw puts it anywhere on the road.
_REST_NOWHERE = 0.15
_REST_BEFORE = 0.3
_REST_AFTER = 0.5
_REST_UNTIL_CHANGE = 0.7
_REST_FROM_CHANGE = 0.85

# Which chosen breaks it replaces. Any other draw replaces none.
_REPLACE_ALL = 0.3
_REPLACE_NEIGHBOURS = 0.55
_REPLACE_OWN = 0.8


class _Departures(NamedTuple):
    """The usual departure, the last that is on time at top speed, and the last that is of any use."""

    usual_s: float
    timely_s: float
    last_s: float


@routine
def search_breaks(
    profile: RouteProfile, goal: int, usual_s: float, standing: bool, starts: int, drives: int
) -> float:
    """Leave the best timetable found in the profile, and return its cost; infinity if none is feasible.

    It climbs for so many `drives` from the timetable that is `standing`, if one is. It then climbs from each
    of `starts` fresh drafts, and last from the best of all.
    """
    legs = profile.legs
    best = Outcome(failed_s=math.inf, cost=math.inf)
    state = _SEED + starts
    if standing:
        draft_timetable(profile)
    departures = _departures(profile, usual_s)
    climbs = starts + 1 if starts > 0 else 0
    for climb in range(_FROM_STANDING if standing else 0, climbs):
        kept = Outcome(failed_s=math.inf, cost=math.inf)
        effort = drives
        if climb == starts:
            effort *= _LAST_CLIMB_EFFORT
            _try_best(legs)
        for nth in range(effort):
            if 0 <= climb < starts and nth <= drives // _FRESH_ONE_IN:
                state = _start_afresh(profile, goal, departures, climb, nth, state)
            elif nth > 0:
                state = _change_kept(profile, goal, usual_s, state)
            tried = drive_draft(profile, usual_s)
            if goal == FEASIBLE and tried.failed_s == 0.0:
                return tried.cost
            if _no_worse(tried, kept):
                kept = tried
                for leg in legs:
                    copy_record(leg.tried, leg.kept)
        if _no_worse(kept, best):
            best = kept
            for leg in legs:
                copy_record(leg.kept, leg.best)
    _try_best(legs)
    best = drive_draft(profile, usual_s)
    return best.cost if best.failed_s == 0.0 else math.inf


@inline
def _try_best(legs: Table[ProfileLeg]) -> None:
    for leg in legs:
        copy_record(leg.best, leg.tried)


@inline
def _no_worse(tried: Outcome, kept: Outcome) -> bool:
    return tried.failed_s < kept.failed_s or (tried.failed_s == kept.failed_s and tried.cost <= kept.cost)


@inline
def _draw(state: int) -> tuple[int, float]:
    """The next state, and a number between 0 and 1."""
    state = state * _MULTIPLIER % _MODULUS
    return state, state / _MODULUS


@routine
def _departures(profile: RouteProfile, usual_s: float) -> _Departures:
    clear_breaks(profile.legs)
    set_speed_level(profile, TOP_SPEED)
    useful_s = max(waitless_departure(profile), DAY_S if len(profile.periods) > 0 else 0.0)
    timely_s = min(useful_s, latest_departure(profile, may_be_late=False, waits=True))
    last_s = min(useful_s, latest_departure(profile, may_be_late=True, waits=False))
    return _Departures(
        usual_s=usual_s, timely_s=max(timely_s, profile.open_s), last_s=max(last_s, profile.open_s)
    )


@routine
def _start_afresh(
    profile: RouteProfile, goal: int, departures: _Departures, climb: int, nth: int, state: int
) -> int:
    """Put a climb's `nth` fresh draft on trial, with every leg at one speed level.

    Climbs come in pairs, of which the first is at top speed. Every other pair begins with the likeliest
    drafts, whose only breaks are those that fall due.
    """
    terms = profile.terms
    pair = climb // 2
    level = TOP_SPEED
    if goal == CHEAPEST and climb % 2 == 1:
        level = ECONOMIC - 1 + pair % _START_LEVELS
    likeliest = pair % 2 == 0 and nth < _LIKELIEST_DRAFTS
    state, kind = _draw(state)
    state, share = _draw(state)
    depart_s = profile.open_s + share * (departures.last_s - profile.open_s)
    if likeliest:
        depart_s = departures.usual_s if nth == 0 else profile.open_s
    elif kind < _AT_OPENING:
        depart_s = departures.usual_s if kind < _AT_USUAL else profile.open_s
    elif kind < _BEFORE_TIMELY:
        depart_s = departures.usual_s if kind < _BEFORE_USUAL else departures.timely_s
        depart_s -= share * share * _MOST_BREAKS_SOONER * terms.break_s
    elif kind < _AS_TRAFFIC_CHANGES and len(profile.periods) > 0:
        depart_s = min(next_change_s(profile.periods, depart_s), departures.last_s)

    waits = terms.early_per_s > terms.wage_per_s or state % _WAITS_ONE_IN == 0
    for leg in profile.legs:
        leg.tried.cruise_ms = level_ms(leg, profile.vehicle, level)
        leg.tried.aim_s = leg.open_s if waits else 0.0
        leg.tried.leave_s = 0.0
        clear_rests(leg.tried)
    profile.legs[0].tried.leave_s = max(depart_s, profile.open_s)
    if not likeliest and state % _PLAIN_ONE_IN > 0:
        drive_draft(profile, departures.usual_s)
        state = _move_a_rest(profile, state)
    return state


@inline
def _change_kept(profile: RouteProfile, goal: int, usual_s: float, state: int) -> int:
    """Put the kept draft on trial, with one change or more."""
    for leg in profile.legs:
        copy_record(leg.kept, leg.tried)
    while True:
        state = _change(profile, goal, usual_s, state)
        if state % _FURTHER_CHANGE_ONE_IN > 0:
            return state


@routine
def _change(profile: RouteProfile, goal: int, usual_s: float, state: int) -> int:
    """Make one change to the draft on trial, by a step of anything from seconds to an hour or so."""
    state, kind = _draw(state)
    state, size = _draw(state)
    state, which = _draw(state)
    state, other = _draw(state)
    legs = profile.legs
    at = int(which * len(legs))
    partner = int(other * len(legs))
    first = legs[0].tried
    kind *= _RESET_SOME if goal == CHEAPEST else _HOLD
    if kind < _MOVE_REST:
        return _move_a_rest(profile, state)
    step_s = _LEAST_STEP_S * _STEP_RANGE ** abs(2 * size - 1) * (1.0 if size < 0.5 else -1.0)
    if kind < _SHIFT_DEPARTURE:
        if kind < _LEAVE_AS_USUAL:
            step_s = usual_s - first.leave_s
        _shift_departure(legs, profile.open_s, step_s, whole_day=kind < _SHIFT_WHOLE_DAY)
    elif kind < _NUDGE_REST:
        if not _nudge_a_rest(legs, at, partner, step_s):
            first.leave_s = max(first.leave_s + step_s, profile.open_s)
    elif kind < _AIM and profile.terms.may_serve_early:
        _change_aim(legs[at], other, step_s)
    elif kind < _HOLD and goal != AT_LIMIT and at > 0 and len(profile.periods) > 0:
        _change_hold(legs[at], other, step_s, next_change_s(profile.periods, legs[at].tried.left_s))
    elif goal != CHEAPEST:
        return _move_a_rest(profile, state)
    elif kind < _TRADE_WITH_DEPARTURE:
        # One leg takes longer. Another leg, or the departure, may make up for it.
        _lengthen(legs[at], profile.vehicle, step_s)
        if kind >= _TRADE_WITH_LEG:
            first.leave_s = max(first.leave_s - step_s, profile.open_s)
        elif kind >= _LENGTHEN_LEG and partner != at:
            _lengthen(legs[partner], profile.vehicle, -step_s)
    else:
        changed = legs if kind < _LENGTHEN_ALL else legs[min(at, partner) : max(at, partner) + 1]
        for leg in changed:
            if kind < _LENGTHEN_SOME:
                _lengthen(leg, profile.vehicle, step_s * leg.tried.driving_s / profile.vehicle.break_after_s)
            else:
                leg.tried.cruise_ms = level_ms(leg, profile.vehicle, int(size * size * SPEED_LEVELS))
    return state


@inline
def _is_a_time(time_s: float) -> bool:
    """Whether a draft's hold or break is at a time of day, rather than at a stop or absent."""
    return BEFORE_S < time_s < AFTER_S


@inline
def _shift_departure(legs: Table[ProfileLeg], open_s: float, step_s: float, whole_day: bool) -> None:
    """Leave at another time. With `whole_day`, the holds and the roadside breaks move too."""
    first = legs[0].tried
    step_s = max(step_s, open_s - first.leave_s)
    depart_s = max(first.leave_s + step_s, open_s)
    if whole_day:
        for leg in legs:
            draft = leg.tried
            if _is_a_time(draft.leave_s):
                draft.leave_s += step_s
            for nth in range(len(draft.rests_s)):
                if _is_a_time(draft.rests_s[nth]):
                    draft.rests_s[nth] += step_s
    first.leave_s = depart_s


@inline
def _nudge_a_rest(legs: Table[ProfileLeg], first_leg: int, first_rest: int, step_s: float) -> bool:
    """Move the first chosen roadside break from this one on, going round. Returns False if there is none."""
    for onward in range(len(legs)):
        rests_s = legs[(first_leg + onward) % len(legs)].tried.rests_s
        for further in range(len(rests_s)):
            nth = (first_rest + further) % len(rests_s)
            if _is_a_time(rests_s[nth]):
                rests_s[nth] += step_s
                return True
    return False


@inline
def _change_aim(leg: ProfileLeg, kind: float, step_s: float) -> None:
    draft = leg.tried
    if kind < _AIM_AT_ARRIVAL:
        draft.aim_s = 0.0
    elif kind < _AIM_AT_OPENING:
        draft.aim_s = leg.open_s
    else:
        draft.aim_s = max(min(draft.aim_s, leg.open_s), draft.arrived_s) + step_s


@inline
def _change_hold(leg: ProfileLeg, kind: float, step_s: float, traffic_change_s: float) -> None:
    draft = leg.tried
    if kind < _HOLD_NOT:
        draft.leave_s = 0.0
    elif kind < _HOLD_FOR_TRAFFIC:
        draft.leave_s = traffic_change_s
    else:
        draft.leave_s = draft.left_s + step_s


@inline
def _lengthen(leg: ProfileLeg, vehicle: Vehicle, step_s: float) -> None:
    """Change the leg's speed, so that it takes about `step_s` longer."""
    draft = leg.tried
    pace = max(1.0 + step_s / (draft.driving_s + 1.0), _LEAST_PACE)
    draft.cruise_ms = min(max(draft.cruise_ms / pace, vehicle.min_ms), leg.fastest_ms)


@routine
def _move_a_rest(profile: RouteProfile, state: int) -> int:
    """Choose a break at a stop, at either edge of a jam or anywhere. It may replace those near it."""
    state, kind = _draw(state)
    state, share = _draw(state)
    state, reach = _draw(state)
    legs = profile.legs
    break_s = profile.terms.break_s
    at = int(share * len(legs))
    draft = legs[at].tried
    rest_s = draft.left_s + (share * len(legs) - at) * (draft.arrived_s - draft.left_s)
    if kind < _REST_NOWHERE:
        rest_s = NO_REST_S
    elif kind < _REST_BEFORE:
        rest_s = BEFORE_S
    elif kind < _REST_AFTER:
        rest_s = AFTER_S
    elif kind < _REST_FROM_CHANGE and len(profile.periods) > 0:
        rest_s = next_change_s(profile.periods, rest_s - break_s)
        if kind < _REST_UNTIL_CHANGE:
            rest_s -= break_s
        at = 0
        while at < len(legs) - 1 and legs[at + 1].tried.left_s <= rest_s + break_s / 2:
            at += 1

    for nth in range(len(legs)):
        away = abs(nth - at)
        neighbour = reach < _REPLACE_NEIGHBOURS and away == 1
        if reach < _REPLACE_ALL or neighbour or (reach < _REPLACE_OWN and away == 0):
            clear_rests(legs[nth].tried)
    rests_s = legs[at].tried.rests_s
    rests_s[1] = rests_s[0]
    rests_s[0] = rest_s
    return state
