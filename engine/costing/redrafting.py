"""A local search over sketches, for routes whose breaks, speeds and traffic depend on each other.

A break moves all later driving into other traffic, and a speed moves the place where a break falls due. So
each change is judged by driving the whole route. Changes are drawn from a fixed sequence: a route always gets
the same timetable.
"""

import math

from engine.costing.course import Course, gear_ms
from engine.costing.model import ECONOMIC, GEARS
from engine.costing.sketch import (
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
from engine.costing.timing import latest_departure, set_gear, waitless_departure
from engine.costing.traffic import period_after
from engine.jit import Record, inline, routine
from engine.problem.words import DAY_S

# What is sought: any timetable that keeps the rules, the cheapest at top speed, or the cheapest.
FEASIBLE, AT_LIMIT, CHEAPEST = range(3)

_MODULUS, _MULTIPLIER = 2**31 - 1, 48_271  # Park and Miller's generator
_SEED = 20_250_525
_FRESH_SHARE = 4  # one in so many of a start's drives tries a fresh sketch
_LEAST_STEP_S, _STEP_RANGE = 2.0, 2_500.0


@routine
def redraft(course: Course, goal: int, usual_s: float, standing: bool, starts: int, drives: int) -> float:
    """Leave the best timetable found in the course, and return its cost; infinity if none is feasible.

    It makes so many `drives` from the timetable that is `standing`, if one is; from each of `starts` fresh
    sketches; and then from the best of all.
    """
    best, state = (math.inf, math.inf), _SEED + starts
    if standing:
        sketch_timetable(course)
    span_s = _departures(course)
    for start in range(-1 if standing else 0, starts + 1 if starts else 0):
        kept = (math.inf, math.inf)
        if start == starts:
            copy_sketch(course, BEST, TRIED)
        for nth in range(drives * (3 if start == starts else 1)):
            if 0 <= start < starts and nth <= drives // _FRESH_SHARE:
                gear = 0 if goal != CHEAPEST or start % 2 == 0 else ECONOMIC + start % 8 // 2 - 1
                state = _start_afresh(course, gear, span_s, usual_s, nth + start // 2 % 2 * drives, state)
            elif nth > 0:
                copy_sketch(course, KEPT, TRIED)
                state = _change(course, goal, usual_s, state)
                while state % 3 == 0:
                    state = _change(course, goal, usual_s, state)
            tried = drive_sketch(course, usual_s)
            if goal == FEASIBLE and tried[0] == 0.0:
                return tried[1]
            if _no_worse(tried, kept):
                kept = tried
                copy_sketch(course, TRIED, KEPT)
        if _no_worse(kept, best):
            best = kept
            copy_sketch(course, KEPT, BEST)
    copy_sketch(course, BEST, TRIED)
    failed_s, cost = drive_sketch(course, usual_s)
    return cost if failed_s == 0.0 else math.inf


@inline
def _no_worse(tried: tuple[float, float], kept: tuple[float, float]) -> bool:
    return tried[0] < kept[0] or (tried[0] == kept[0] and tried[1] <= kept[1])


@inline
def _draw(state: int) -> tuple[int, float]:
    state = state * _MULTIPLIER % _MODULUS
    return state, state / _MODULUS


@routine
def _departures(course: Course) -> tuple[float, float]:
    """The last departure that is on time, and the last that is of any use, both at top speed."""
    for leg in course.legs:
        leg.rests, leg.rest_before_s, leg.rest_after_s = 0, 0.0, 0.0
    set_gear(course, 0)
    useful_s = max(waitless_departure(course), DAY_S if len(course.periods) > 0 else 0.0)
    timely_s = min(useful_s, latest_departure(course, False, True))
    last_s = min(useful_s, latest_departure(course, True, False))
    return max(timely_s, course.open_s), max(last_s, course.open_s)


@routine
def _start_afresh(
    course: Course, gear: int, span_s: tuple[float, float], usual_s: float, nth: int, state: int
) -> int:
    """Put a sketch in one gear on trial. The first few are the likeliest, and have only breaks as due."""
    state, kind = _draw(state)
    state, share = _draw(state)
    depart_s = course.open_s + share * (span_s[1] - course.open_s)
    if nth < 2 or kind < 0.3:
        depart_s = usual_s if nth == 0 or (nth > 1 and kind < 0.15) else course.open_s
    elif kind < 0.65:
        depart_s = (usual_s if kind < 0.5 else span_s[0]) - share * share * 4 * course.terms.break_s
    elif kind < 0.8 and len(course.periods) > 0:
        depart_s = min(period_after(course.periods, depart_s)[1], span_s[1])
    waits = course.terms.early_per_s > course.terms.wage_per_s or state % 4 == 0
    for leg in course.legs:
        sketch = leg.sketches[TRIED]
        sketch[CRUISE], sketch[AIM] = gear_ms(leg, course.vehicle, gear), leg.open_s if waits else 0.0
        sketch[LEAVE], sketch[REST], sketch[OTHER_REST] = 0.0, math.inf, math.inf
    course.legs[0].sketches[TRIED, LEAVE] = max(depart_s, course.open_s)
    if nth >= 2 and state % 3 > 0:
        drive_sketch(course, usual_s)
        state = _move_a_rest(course, state)
    return state


@routine
def _change(course: Course, goal: int, usual_s: float, state: int) -> int:
    """Make one change to the sketch on trial, by a step of anything from seconds to an hour or so."""
    state, kind = _draw(state)
    state, size = _draw(state)
    state, which = _draw(state)
    state, other = _draw(state)
    legs = course.legs
    at, partner = int(which * len(legs)), int(other * len(legs))
    step_s = _LEAST_STEP_S * _STEP_RANGE ** abs(2 * size - 1) * (1.0 if size < 0.5 else -1.0)
    sketch, first = legs[at].sketches[TRIED], legs[0].sketches[TRIED]
    kind *= 100 if goal == CHEAPEST else 50
    if kind < 20:
        return _move_a_rest(course, state)
    if kind < 28:
        # Leave at another time, with the breaks and holds or without them.
        step_s = max(usual_s - first[LEAVE] if kind < 21 else step_s, course.open_s - first[LEAVE])
        depart_s = max(first[LEAVE] + step_s, course.open_s)
        for leg in legs[: len(legs) if kind < 24 else 0]:
            for column in (LEAVE, REST, OTHER_REST):
                if BEFORE_S < leg.sketches[TRIED, column] < AFTER_S:
                    leg.sketches[TRIED, column] += step_s
        first[LEAVE] = depart_s
    elif kind < 38:
        for nth in range(2 * len(legs)):
            sketch, column = legs[(at + nth // 2) % len(legs)].sketches[TRIED], REST + (nth + partner) % 2
            if BEFORE_S < sketch[column] < AFTER_S:
                sketch[column] += step_s
                return state
        first[LEAVE] = max(first[LEAVE] + step_s, course.open_s)
    elif kind < 44 and course.terms.may_serve_early:
        now_s = max(min(sketch[AIM], legs[at].open_s), sketch[ARRIVED])
        sketch[AIM] = 0.0 if other < 0.2 else legs[at].open_s if other < 0.4 else now_s + step_s
    elif kind < 50 and goal != AT_LIMIT and at > 0 and len(course.periods) > 0:
        change_s = period_after(course.periods, sketch[LEFT])[1]
        sketch[LEAVE] = 0.0 if other < 0.3 else change_s if other < 0.6 else sketch[LEFT] + step_s
    elif goal != CHEAPEST:
        return _move_a_rest(course, state)
    elif kind < 84:
        # One leg takes longer. Another leg, or the departure, may make up for it.
        _lengthen(course, legs[at], step_s)
        if kind >= 76:
            first[LEAVE] = max(first[LEAVE] - step_s, course.open_s)
        elif kind >= 60 and partner != at:
            _lengthen(course, legs[partner], -step_s)
    else:
        for leg in legs if kind < 88 else legs[min(at, partner) : max(at, partner) + 1]:
            if kind < 95:
                _lengthen(course, leg, step_s * leg.sketches[TRIED, DROVE] / course.vehicle.break_after_s)
            else:
                leg.sketches[TRIED, CRUISE] = gear_ms(leg, course.vehicle, int(size * size * GEARS))
    return state


@inline
def _lengthen(course: Course, leg: Record, step_s: float) -> None:
    sketch = leg.sketches[TRIED]
    pace = max(1.0 + step_s / (sketch[DROVE] + 1.0), 0.1)
    sketch[CRUISE] = min(max(sketch[CRUISE] / pace, course.vehicle.min_ms), leg.fastest_ms)


@routine
def _move_a_rest(course: Course, state: int) -> int:
    """Choose a break at a stop, at either edge of a jam or anywhere; maybe in place of those near it."""
    state, kind = _draw(state)
    state, share = _draw(state)
    state, reach = _draw(state)
    legs, break_s = course.legs, course.terms.break_s
    at = int(share * len(legs))
    sketch = legs[at].sketches[TRIED]
    rest_s = sketch[LEFT] + (share * len(legs) - at) * (sketch[ARRIVED] - sketch[LEFT])
    if kind < 0.5:
        rest_s = math.inf if kind < 0.15 else BEFORE_S if kind < 0.3 else AFTER_S
    elif kind < 0.85 and len(course.periods) > 0:
        rest_s = period_after(course.periods, rest_s - break_s)[1] - (break_s if kind < 0.7 else 0.0)
        at = 0
        while at < len(legs) - 1 and legs[at + 1].sketches[TRIED, LEFT] <= rest_s + break_s / 2:
            at += 1
    near = len(legs) if reach < 0.3 else 1 if reach < 0.55 else 0 if reach < 0.8 else -1
    for leg in legs[max(at - near, 0) : at + near + 1]:
        leg.sketches[TRIED, REST] = leg.sketches[TRIED, OTHER_REST] = math.inf
    sketch = legs[at].sketches[TRIED]
    sketch[REST], sketch[OTHER_REST] = rest_s, sketch[REST]
    return state
