"""When a route can leave: passes along a course at the speeds in its timetable."""

import math

from engine.costing.course import Course, gear_ms, penalty, soonest_start, unpaid
from engine.costing.driving import arrival, departure, drive, paused_s
from engine.costing.model import NEVER_S, SLACK_S
from engine.jit import inline, routine
from engine.problem.words import DAY_S

_LEAST_STEP_S = 120.0  # between the departures tried, when looking for a gap in the traffic
_ROUNDING_S = SLACK_S / 2  # so that a schedule accepted here is still within the slack when priced


@inline
def set_gear(course: Course, gear: int) -> None:
    for leg in course.legs:
        leg.cruise_ms = gear_ms(leg, course.vehicle, gear)


@routine
def latest_departure(course: Course, may_be_late: bool, waits: bool) -> float:
    """The last departure that keeps every window, or with `may_be_late` every deadline.

    With `waits`, a stop is never asked to start before it opens, even if that is too late for the next ones.
    Each leg's `latest_s` becomes its last start of service.
    """
    time_s = math.inf
    for at in range(len(course.legs) - 1, -1, -1):
        leg = course.legs[at]
        time_s = min(time_s - leg.service_s, leg.deadline_s if may_be_late else leg.due_s)
        leg.latest_s = max(time_s, leg.open_s) if waits else time_s
        time_s = departure(course, leg, leg.latest_s, leg.cruise_ms)
    return time_s


@routine
def waitless_departure(course: Course) -> float:
    """The first departure at which the vehicle reaches no stop before it opens; each leg's too."""
    time_s = 0.0
    for at in range(len(course.legs) - 1, -1, -1):
        leg = course.legs[at]
        time_s = max(time_s - leg.service_s, leg.open_s)
        if time_s > 0.0:
            time_s = departure(course, leg, time_s, leg.cruise_ms)
        leg.waitless_s = time_s
    return max(time_s, course.open_s)


@routine
def run_through(course: Course, time_s: float) -> tuple[float, float]:
    """Leave at `time_s`, serve every stop as soon as allowed, and write that timetable.

    Returns the time of return, or infinity where a deadline is missed, and the time spent waiting.
    """
    waited_s, missed = 0.0, False
    for leg in course.legs:
        leg.depart_s = time_s
        arrive_s = arrival(course, leg, time_s, leg.cruise_ms)
        leg.start_s = soonest_start(course, leg, arrive_s)
        leg.driving_s = arrive_s - time_s - paused_s(course, leg)
        missed |= leg.start_s > leg.deadline_s + _ROUNDING_S
        waited_s += leg.start_s - arrive_s
        time_s = leg.start_s + leg.service_s
    return (math.inf if missed else time_s), waited_s


@routine
def standing_cost(course: Course) -> float:
    """The fuel, wages and penalties of the timetable that the course has."""
    cost = -unpaid(course, course.legs[0].depart_s)
    for leg in course.legs:
        litres = drive(course, leg, leg.depart_s, leg.cruise_ms)[1]
        cost += course.terms.per_litre * litres + penalty(course, leg, leg.start_s)
    return float(cost + course.terms.wage_per_s * course.legs[len(course.legs) - 1].start_s)


@routine
def departure_as_placed(course: Course) -> float:
    """A departure that keeps every deadline and the shift limit at top speed, or NaN if there is none.

    It takes the breaks as they are placed, enough or not, and leaves such a timetable in the course.
    """
    set_gear(course, 0)
    shift_s = course.terms.max_shift_s + _ROUNDING_S
    waitless_s = waitless_departure(course)
    depart_s = max(course.open_s, min(waitless_s, latest_departure(course, False, False)))
    if run_through(course, depart_s)[0] - depart_s <= shift_s:
        return depart_s
    if course.terms.max_shift_s >= NEVER_S or _free_flow_s(course) > shift_s:
        return math.nan

    # No departure before `return − shift` can fit the shift, since leaving later never returns earlier.
    last_s = min(latest_departure(course, True, False), max(waitless_s, DAY_S))
    depart_s = course.open_s
    while True:
        return_s, waited_s = run_through(course, depart_s)
        excess_s = return_s - depart_s - course.terms.max_shift_s
        if excess_s <= _ROUNDING_S:
            return depart_s
        if math.isinf(return_s) or depart_s >= last_s or (waited_s == 0.0 and len(course.periods) == 0):
            return math.nan
        step_s = max(excess_s, min(waited_s, _LEAST_STEP_S) if waited_s > 1.0 else _LEAST_STEP_S)
        depart_s = min(depart_s + step_s, last_s)


@inline
def _free_flow_s(course: Course) -> float:
    """The route's duration with no traffic and no waiting."""
    total_s = 0.0
    for leg in course.legs:
        total_s += leg.service_s + paused_s(course, leg)
        for at in range(leg.first, leg.last):
            total_s += course.stretches[at].length_m / min(course.stretches[at].limit_ms, leg.cruise_ms)
    return total_s
