"""A local search over sketches, for routes whose breaks, speeds and traffic depend on each other.

A break moves all later driving into other traffic, and a speed moves the place where a break falls due. So
each change is judged by driving the whole route. Changes are drawn from a fixed sequence: a route always gets
the same timetable.
"""

import math

from engine.compiler.jit import inline, routine
from engine.model.data import ECONOMIC, SPEED_LEVELS
from engine.physics.traffic import period_after
from engine.problem.words import DAY_S
from engine.scheduling.departures import latest_departure, set_speed_level, waitless_departure
from engine.scheduling.drafts import (
    AFTER_S,
    AIM,
    ARRIVED,
    BEFORE_S,
    BEST,
    CRUISE,
    DROVE,
    KEPT,
    LEAVE,
    LEFT,
    OTHER_REST,
    REST,
    TRIED,
    copy_sketch,
    drive_sketch,
    sketch_timetable,
)
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms

# What is sought: any timetable that keeps the rules, the cheapest at top speed, or the cheapest.
FEASIBLE, AT_LIMIT, CHEAPEST = range(3)

# Park and Miller's generator
_MODULUS = 2**31 - 1
_MULTIPLIER = 48_271
_SEED = 20_250_525
_FRESH_SHARE = 4  # one in so many of a start's drives tries a fresh sketch
_LEAST_STEP_S = 2.0
_STEP_RANGE = 2_500.0


@routine
def redraft(
    profile: RouteProfile, goal: int, usual_s: float, standing: bool, starts: int, drives: int
) -> float:
    """Leave the best timetable found in the profile, and return its cost; infinity if none is feasible.

    It makes so many `drives` from the timetable that is `standing`, if one is; from each of `starts` fresh
    sketches; and then from the best of all.
    """
    best = (math.inf, math.inf)
    state = _SEED + starts
    if standing:
        sketch_timetable(profile)
    span_s = _departures(profile)
    for start in range(-1 if standing else 0, starts + 1 if starts else 0):
        kept = (math.inf, math.inf)
        if start == starts:
            copy_sketch(profile, BEST, TRIED)
        for nth in range(drives * (3 if start == starts else 1)):
            if 0 <= start < starts and nth <= drives // _FRESH_SHARE:
                level = 0 if goal != CHEAPEST or start % 2 == 0 else ECONOMIC + start % 8 // 2 - 1
                state = _start_afresh(profile, level, span_s, usual_s, nth + start // 2 % 2 * drives, state)
            elif nth > 0:
                copy_sketch(profile, KEPT, TRIED)
                state = _change(profile, goal, usual_s, state)
                while state % 3 == 0:
                    state = _change(profile, goal, usual_s, state)
            tried = drive_sketch(profile, usual_s)
            if goal == FEASIBLE and tried[0] == 0.0:
                return tried[1]
            if _no_worse(tried, kept):
                kept = tried
                copy_sketch(profile, TRIED, KEPT)
        if _no_worse(kept, best):
            best = kept
            copy_sketch(profile, KEPT, BEST)
    copy_sketch(profile, BEST, TRIED)
    failed_s, cost = drive_sketch(profile, usual_s)
    return cost if failed_s == 0.0 else math.inf


@inline
def _no_worse(tried: tuple[float, float], kept: tuple[float, float]) -> bool:
    return tried[0] < kept[0] or (tried[0] == kept[0] and tried[1] <= kept[1])


@inline
def _draw(state: int) -> tuple[int, float]:
    state = state * _MULTIPLIER % _MODULUS
    return state, state / _MODULUS


@routine
def _departures(profile: RouteProfile) -> tuple[float, float]:
    """The last departure that is on time, and the last that is of any use, both at top speed."""
    for leg in profile.legs:
        leg.rests = 0
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
    set_speed_level(profile, 0)
    useful_s = max(waitless_departure(profile), DAY_S if len(profile.periods) > 0 else 0.0)
    timely_s = min(useful_s, latest_departure(profile, False, True))
    last_s = min(useful_s, latest_departure(profile, True, False))
    return max(timely_s, profile.open_s), max(last_s, profile.open_s)


@routine
def _start_afresh(
    profile: RouteProfile, level: int, span_s: tuple[float, float], usual_s: float, nth: int, state: int
) -> int:
    """Put a sketch in one gear on trial. The first few are the likeliest, and have only breaks as due."""
    state, kind = _draw(state)
    state, share = _draw(state)
    depart_s = profile.open_s + share * (span_s[1] - profile.open_s)
    if nth < 2 or kind < 0.3:
        depart_s = usual_s if nth == 0 or (nth > 1 and kind < 0.15) else profile.open_s
    elif kind < 0.65:
        depart_s = (usual_s if kind < 0.5 else span_s[0]) - share * share * 4 * profile.terms.break_s
    elif kind < 0.8 and len(profile.periods) > 0:
        depart_s = min(period_after(profile.periods, depart_s)[1], span_s[1])
    waits = profile.terms.early_per_s > profile.terms.wage_per_s or state % 4 == 0
    for leg in profile.legs:
        sketch = leg.sketches[TRIED]
        sketch[CRUISE] = level_ms(leg, profile.vehicle, level)
        sketch[AIM] = leg.open_s if waits else 0.0
        sketch[LEAVE] = 0.0
        sketch[REST] = math.inf
        sketch[OTHER_REST] = math.inf
    profile.legs[0].sketches[TRIED, LEAVE] = max(depart_s, profile.open_s)
    if nth >= 2 and state % 3 > 0:
        drive_sketch(profile, usual_s)
        state = _move_a_rest(profile, state)
    return state


@routine
def _change(profile: RouteProfile, goal: int, usual_s: float, state: int) -> int:
    """Make one change to the sketch on trial, by a step of anything from seconds to an hour or so."""
    state, kind = _draw(state)
    state, size = _draw(state)
    state, which = _draw(state)
    state, other = _draw(state)
    legs = profile.legs
    at = int(which * len(legs))
    partner = int(other * len(legs))
    step_s = _LEAST_STEP_S * _STEP_RANGE ** abs(2 * size - 1) * (1.0 if size < 0.5 else -1.0)
    sketch = legs[at].sketches[TRIED]
    first = legs[0].sketches[TRIED]
    kind *= 100 if goal == CHEAPEST else 50
    if kind < 20:
        return _move_a_rest(profile, state)
    if kind < 28:
        # Leave at another time, with the breaks and holds or without them.
        step_s = max(usual_s - first[LEAVE] if kind < 21 else step_s, profile.open_s - first[LEAVE])
        depart_s = max(first[LEAVE] + step_s, profile.open_s)
        for leg in legs[: len(legs) if kind < 24 else 0]:
            for column in (LEAVE, REST, OTHER_REST):
                if BEFORE_S < leg.sketches[TRIED, column] < AFTER_S:
                    leg.sketches[TRIED, column] += step_s
        first[LEAVE] = depart_s
    elif kind < 38:
        for nth in range(2 * len(legs)):
            sketch = legs[(at + nth // 2) % len(legs)].sketches[TRIED]
            column = REST + (nth + partner) % 2
            if BEFORE_S < sketch[column] < AFTER_S:
                sketch[column] += step_s
                return state
        first[LEAVE] = max(first[LEAVE] + step_s, profile.open_s)
    elif kind < 44 and profile.terms.may_serve_early:
        now_s = max(min(sketch[AIM], legs[at].open_s), sketch[ARRIVED])
        sketch[AIM] = 0.0 if other < 0.2 else legs[at].open_s if other < 0.4 else now_s + step_s
    elif kind < 50 and goal != AT_LIMIT and at > 0 and len(profile.periods) > 0:
        change_s = period_after(profile.periods, sketch[LEFT])[1]
        sketch[LEAVE] = 0.0 if other < 0.3 else change_s if other < 0.6 else sketch[LEFT] + step_s
    elif goal != CHEAPEST:
        return _move_a_rest(profile, state)
    elif kind < 84:
        # One leg takes longer. Another leg, or the departure, may make up for it.
        _lengthen(profile, legs[at], step_s)
        if kind >= 76:
            first[LEAVE] = max(first[LEAVE] - step_s, profile.open_s)
        elif kind >= 60 and partner != at:
            _lengthen(profile, legs[partner], -step_s)
    else:
        for leg in legs if kind < 88 else legs[min(at, partner) : max(at, partner) + 1]:
            if kind < 95:
                _lengthen(profile, leg, step_s * leg.sketches[TRIED, DROVE] / profile.vehicle.break_after_s)
            else:
                leg.sketches[TRIED, CRUISE] = level_ms(leg, profile.vehicle, int(size * size * SPEED_LEVELS))
    return state


@inline
def _lengthen(profile: RouteProfile, leg: ProfileLeg, step_s: float) -> None:
    sketch = leg.sketches[TRIED]
    pace = max(1.0 + step_s / (sketch[DROVE] + 1.0), 0.1)
    sketch[CRUISE] = min(max(sketch[CRUISE] / pace, profile.vehicle.min_ms), leg.fastest_ms)


@routine
def _move_a_rest(profile: RouteProfile, state: int) -> int:
    """Choose a break at a stop, at either edge of a jam or anywhere; maybe in place of those near it."""
    state, kind = _draw(state)
    state, share = _draw(state)
    state, reach = _draw(state)
    legs = profile.legs
    break_s = profile.terms.break_s
    at = int(share * len(legs))
    sketch = legs[at].sketches[TRIED]
    rest_s = sketch[LEFT] + (share * len(legs) - at) * (sketch[ARRIVED] - sketch[LEFT])
    if kind < 0.5:
        rest_s = math.inf if kind < 0.15 else BEFORE_S if kind < 0.3 else AFTER_S
    elif kind < 0.85 and len(profile.periods) > 0:
        rest_s = period_after(profile.periods, rest_s - break_s)[1] - (break_s if kind < 0.7 else 0.0)
        at = 0
        while at < len(legs) - 1 and legs[at + 1].sketches[TRIED, LEFT] <= rest_s + break_s / 2:
            at += 1
    near = len(legs) if reach < 0.3 else 1 if reach < 0.55 else 0 if reach < 0.8 else -1
    for leg in legs[max(at - near, 0) : at + near + 1]:
        leg.sketches[TRIED, REST] = leg.sketches[TRIED, OTHER_REST] = math.inf
    sketch = legs[at].sketches[TRIED]
    sketch[REST], sketch[OTHER_REST] = rest_s, sketch[REST]
    return state
