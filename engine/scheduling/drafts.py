"""A timetable as a driver would be told it, in which breaks need not be placed: they fall due.

Any sketch can be driven, so one figure of it can be changed and the rest of the day follows.
"""

import math

from engine.compiler.jit import inline, routine
from engine.model.data import NEVER_S, SLACK_S
from engine.physics.fuel import litres_per_m
from engine.physics.traffic import advance
from engine.scheduling.driving import drive_part
from engine.scheduling.route_profile import MOST_RESTS, ProfileLeg, RouteProfile, penalty, unpaid

# A leg's `sketches` are the one on trial, the one that it is compared with, and the best so far.
TRIED, KEPT, BEST = range(3)
# Their columns. The vehicle leaves no sooner than LEAVE, and serves before the window no sooner than AIM.
# REST and the next column are the times of breaks before they are due, infinite for none. One that is before
# the leg's driving or after it is taken at the stop. LEFT, ARRIVED and DROVE are noted on the way.
CRUISE, LEAVE, AIM, REST, OTHER_REST, LEFT, ARRIVED, DROVE = range(8)
BEFORE_S = 0.0
AFTER_S = NEVER_S

_ROUNDING_S = SLACK_S / 4
_FUSS_S = 600.0  # of reluctance, for a hold or a break at a stop, and twice for one at the roadside


@inline
def reluctance(profile: RouteProfile, seconds: float) -> float:
    """A cost too small to matter, which settles ties in favour of the usual departure and a plain day."""
    second = profile.terms.wage_per_s + profile.terms.per_litre * profile.vehicle.idle_l_per_s
    return float((1e-7 * second + 1e-13) * abs(seconds))


@routine
def copy_sketch(profile: RouteProfile, source: int, target: int) -> None:
    for leg in profile.legs:
        for column in range(DROVE + 1):
            leg.sketches[target, column] = leg.sketches[source, column]


@routine
def drive_sketch(profile: RouteProfile, usual_s: float) -> tuple[float, float]:
    """Make the sketch on trial the profile's timetable. Returns the seconds by which it fails, and its cost.

    It fails by missing a deadline or the shift's end, or by a break that its driving does not need.
    """
    terms = profile.terms
    limit_s = profile.vehicle.break_after_s
    left_s = time_s = profile.legs[0].sketches[TRIED, LEAVE]
    cost = -unpaid(profile, left_s)
    fuss_s = abs(left_s - usual_s)
    failed_s = 0.0
    since_break_s = 0.0
    owed_s = -1.0  # the spell must be longer than this, or the break before it was not needed
    listed_s = 0.0  # of driving since the last break that a plan lists, which not every long wait is
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        sketch = leg.sketches[TRIED]
        rest_s = min(sketch[REST], sketch[OTHER_REST])
        next_rest_s = max(sketch[REST], sketch[OTHER_REST])
        leg.rests = 0
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
        leg.most_spell_s = math.inf

        idle_s = max(sketch[LEAVE] - time_s, 0.0)
        chosen = False
        if rest_s <= time_s + idle_s:
            chosen = at > 0 and idle_s < terms.break_s
            rest_s = next_rest_s
            next_rest_s = math.inf
        if chosen or idle_s >= terms.break_s:
            failed_s += max(owed_s - since_break_s, 0.0)
            owed_s = _owed_s(profile, since_break_s, chosen)
            since_break_s = 0.0
            leg.rest_before_s = terms.break_s
            idle_s = max(idle_s, terms.break_s)
        fuss_s += _FUSS_S if idle_s > 0.0 else 0.0
        sketch[LEFT] = time_s = time_s + idle_s
        leg.depart_s = time_s - leg.rest_before_s
        leg.cruise_ms = sketch[CRUISE]

        passed_m = 0.0
        for part in range(leg.first, leg.last):
            stretch = profile.stretches[part]
            left_m = stretch.length_m
            while left_m > 0.0:
                driven_m, flow_ms, next_s = advance(
                    profile.periods, stretch.road_class, stretch.limit_ms, leg.cruise_ms, time_s, left_m
                )
                speed_ms = min(leg.cruise_ms, flow_ms)
                due_s = time_s + limit_s - since_break_s
                halts = next_s > min(due_s, rest_s) + _ROUNDING_S
                if halts:
                    if leg.rests == MOST_RESTS:
                        return math.inf, math.inf
                    next_s = max(min(due_s, rest_s), time_s)
                    driven_m = (next_s - time_s) * speed_ms
                cost += terms.per_litre * driven_m * litres_per_m(stretch, profile.vehicle, speed_ms, flow_ms)
                left_m = left_m - driven_m
                passed_m = passed_m + driven_m
                since_break_s = since_break_s + next_s - time_s
                listed_s = listed_s + next_s - time_s
                time_s = next_s
                listed_s = since_break_s if listed_s > limit_s + SLACK_S else listed_s
                if halts:
                    failed_s += max(owed_s - since_break_s, 0.0)
                    owed_s = _owed_s(profile, listed_s, rest_s < due_s)
                    since_break_s = 0.0
                    listed_s = 0.0
                    if rest_s < due_s:
                        rest_s = next_rest_s
                        next_rest_s = math.inf
                        fuss_s = fuss_s + _FUSS_S
                    leg.rest_at_m[leg.rests] = passed_m
                    leg.rests += 1
                    time_s = time_s + terms.break_s
                    fuss_s = fuss_s + 2 * _FUSS_S
        sketch[ARRIVED] = time_s
        sketch[DROVE] = leg.driving_s = time_s - sketch[LEFT] - leg.rests * terms.break_s

        idle_s = max((min(sketch[AIM], leg.open_s) if terms.may_serve_early else leg.open_s) - time_s, 0.0)
        chosen = rest_s < math.inf and idle_s < terms.break_s and at < len(profile.legs) - 1
        if chosen or idle_s >= terms.break_s:
            failed_s += max(owed_s - since_break_s, 0.0)
            owed_s = _owed_s(profile, since_break_s, chosen)
            since_break_s = 0.0
            leg.rest_after_s = terms.break_s
            idle_s = max(idle_s, terms.break_s)
        leg.start_s = time_s + idle_s
        failed_s += max(leg.start_s - leg.deadline_s - 2 * _ROUNDING_S, 0.0)
        cost += penalty(profile, leg, leg.start_s)
        time_s = leg.start_s + leg.service_s
    failed_s += max(owed_s - since_break_s, 0.0) + max(
        time_s - left_s - terms.max_shift_s - 2 * _ROUNDING_S, 0.0
    )
    return failed_s, cost + terms.wage_per_s * time_s + reluctance(profile, fuss_s)


@inline
def _owed_s(profile: RouteProfile, since_break_s: float, chosen: bool) -> float:
    return float(profile.vehicle.break_after_s - since_break_s + 2 * SLACK_S) if chosen else -1.0


@routine
def sketch_timetable(profile: RouteProfile) -> None:
    """Put the profile's timetable on trial. Of a leg's breaks that are not yet due, the first two stay."""
    ready_s = -math.inf
    since_break_s = 0.0
    for leg in profile.legs:
        time_s = leg.depart_s + leg.rest_before_s
        from_m = 0.0
        sketch = leg.sketches[TRIED]
        sketch[CRUISE] = leg.cruise_ms
        sketch[AIM] = min(leg.start_s, leg.open_s)
        sketch[LEAVE] = time_s if leg.depart_s > ready_s + SLACK_S else 0.0
        sketch[REST] = sketch[OTHER_REST] = math.inf
        if leg.rest_before_s > 0.0:
            sketch[REST] = BEFORE_S
            since_break_s = 0.0
        for nth in range(leg.rests + 1):
            to_m = leg.rest_at_m[nth] if nth < leg.rests else math.inf
            halt_s = drive_part(profile, leg, from_m, to_m, time_s, leg.cruise_ms)[0]
            since_break_s += halt_s - time_s
            if nth < leg.rests or leg.rest_after_s > 0.0:
                if nth == leg.rests or since_break_s < profile.vehicle.break_after_s - SLACK_S:
                    _add_rest(leg, halt_s if nth < leg.rests else AFTER_S)
                from_m = to_m
                time_s = halt_s + profile.terms.break_s
                since_break_s = 0.0
        ready_s = leg.start_s + leg.service_s


@inline
def _add_rest(leg: ProfileLeg, rest_s: float) -> None:
    column = REST if math.isinf(leg.sketches[TRIED, REST]) else OTHER_REST
    leg.sketches[TRIED, column] = min(leg.sketches[TRIED, column], rest_s)
