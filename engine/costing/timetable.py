"""The best timetable for a course whose breaks are placed: its departure, speeds, holds and early services.

With traffic the cost is not convex in time, so one wide sweep over departures and gears finds the right
valley, and ever narrower sweeps around the best timetable so far find its floor.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.costing.course import LEG, Course, unpaid
from engine.costing.driving import departure, departure_for
from engine.costing.lanes import new_lanes
from engine.costing.model import ECONOMIC, SLACK_S
from engine.costing.sketch import reluctance
from engine.costing.spells import overlong_spell
from engine.costing.sweep import MOST_BUCKETS, MOST_LABELS, Labels, Reach, new_labels, sweep
from engine.costing.timing import (
    departure_as_placed,
    latest_departure,
    run_through,
    set_gear,
    standing_cost,
    waitless_departure,
)
from engine.costing.traffic import period_after
from engine.jit import Floats, Table, inline, routine, table
from engine.problem.words import DAY_S

USUAL_START_S = 8 * 3_600.0  # where nothing says when to leave
_GRID_DEPARTURES = 40
_GRID_STEP_S = 600.0
_MOST_KINKS = 160
_FIRST_STEP_S, _FIRST_STEP_MS = 300.0, 1.2
_SHRINK = 0.3
_NARROWINGS = 5
_MOST_SWEEPS = 24
_NARROW_BUCKETS = 4
_LIMITED_BUCKETS = 8  # a wide sweep from a single departure


class Desk(NamedTuple):
    """Room to work out a schedule in."""

    labels: Labels
    departures_s: Floats
    cruises_ms: Floats
    best_legs: Table
    lanes: Table


def new_desk(most_stops: int) -> Desk:
    legs = most_stops + 1
    return Desk(new_labels(most_stops), np.zeros(MOST_LABELS), np.zeros(legs), table(LEG, legs), new_lanes())


@routine
def best_timetable(course: Course, desk: Desk, at_limit: bool) -> float:
    """Leave the cheapest timetable in the course, and return its cost; infinity if none is feasible."""
    best = math.inf
    # Labels that left at different times cannot be compared under a binding shift limit. So try without
    # it first, and only if that is too long, sweep from each departure apart.
    for limited in (False, True):
        count = _wide_departures(course, desk.departures_s)
        usual_s = desk.departures_s[0]
        best = _first_timetable(course, usual_s, 0 if at_limit else ECONOMIC)
        if math.isnan(best):
            return math.inf
        buckets = _LIMITED_BUCKETS if limited else MOST_BUCKETS
        reach = Reach(True, buckets, _FIRST_STEP_S, _FIRST_STEP_MS, at_limit)
        best = _sweeps(course, desk, count, usual_s, reach, limited, best)
        if math.isinf(best) or _duration_s(course) <= course.terms.max_shift_s + SLACK_S:
            break
    return best


@routine
def polish(course: Course, desk: Desk, at_limit: bool) -> None:
    """Look for a cheaper timetable near the one that stands. It may come to outlast the shift."""
    limited = _duration_s(course) > course.terms.max_shift_s - 2 * _FIRST_STEP_S
    reach = Reach(False, _NARROW_BUCKETS, _FIRST_STEP_S, _FIRST_STEP_MS, at_limit)
    _sweeps(course, desk, 0, course.legs[0].depart_s, reach, limited, standing_cost(course))


@inline
def _duration_s(course: Course) -> float:
    return float(course.legs[-1].start_s - course.legs[0].depart_s)


@routine
def _sweeps(
    course: Course, desk: Desk, count: int, usual_s: float, reach: Reach, limited: bool, best: float
) -> float:
    """A first sweep of this reach, from the desk's `count` departures if it is wide; then narrower ones."""
    narrowings, shrink = 0, 1.0
    for _ in range(_MOST_SWEEPS):
        if not reach.wide:
            count = _near_departures(course, desk.departures_s, reach.step_s)
        before = best
        for first in range(count if limited else 1):
            departures_s = desk.departures_s[first : first + 1 if limited else count]
            best = _sweep_from(course, desk, departures_s, usual_s, reach, limited, best)
        # While a step still gains much, the floor may lie more than a step away.
        if not reach.wide and before - best <= 1e-4 * abs(best):
            narrowings, shrink = narrowings + 1, shrink * _SHRINK
        if math.isinf(best) or narrowings == _NARROWINGS:
            break
        reach = Reach(False, _NARROW_BUCKETS, shrink * _FIRST_STEP_S, shrink * _FIRST_STEP_MS, reach.at_limit)
    return best


@routine
def _sweep_from(
    course: Course, desk: Desk, departures_s: Floats, usual_s: float, reach: Reach, limited: bool, best: float
) -> float:
    """One sweep. If `limited` there is one departure, and the shift's end is the deadline for coming home."""
    legs, labels = course.legs, desk.labels
    home = legs[len(legs) - 1]
    due_s, deadline_s = home.due_s, home.deadline_s
    if limited:
        home.deadline_s = min(deadline_s, departures_s[0] + course.terms.max_shift_s)
        home.due_s = min(due_s, home.deadline_s)
    for at in range(len(legs)):
        desk.cruises_ms[at], legs[at].cruise_ms = legs[at].cruise_ms, legs[at].fastest_ms
    if reach.wide:
        waitless_departure(course)
    latest_departure(course, False, False)
    for at in range(len(legs)):
        labels.timely_s[at] = legs[at].latest_s
    last_s = latest_departure(course, True, False)
    for at in range(len(legs)):
        legs[at].cruise_ms = desk.cruises_ms[at]

    count = 0
    for depart_s in departures_s:
        if course.open_s <= depart_s <= last_s + SLACK_S:
            label = labels.kept[0, count]
            label.ready_s, label.spell_s = depart_s, 0.0
            label.cost = reluctance(course, depart_s - usual_s) - unpaid(course, depart_s)
            count += 1
    best = sweep(course, labels, count, reach, best)
    home.due_s, home.deadline_s = due_s, deadline_s
    return best


@routine
def _wide_departures(course: Course, departures_s: Floats) -> int:
    """Departures worth trying anywhere in the day, the usual one first. Returns their number."""
    usual_s, count, last_s, waitless_s = USUAL_START_S if course.open_s == 0 else course.open_s, 2, 0.0, 0.0
    if course.vehicle.l_per_j == 0.0:
        usual_s = course.open_s  # a benchmark's vehicle, whose clock has no morning
    for leg in course.legs:
        if leg.open_s > 0.0:
            usual_s = course.open_s  # as early as avoids waiting, which leaves most slack for delays
    departures_s[0], departures_s[1] = usual_s, course.open_s
    for gear in (ECONOMIC, 0):
        set_gear(course, gear)
        waitless_s = waitless_departure(course)
        last_s = latest_departure(course, True, False)
        timely_s = latest_departure(course, False, True)
        for depart_s in (waitless_s, timely_s, last_s):
            count = _add(departures_s, count, depart_s, max(waitless_s, DAY_S))
    shortest_s = departure_as_placed(course)
    count = _add(departures_s, count, shortest_s, math.inf)

    has_traffic = len(course.periods) > 0
    last_s = min(last_s, max(waitless_s, DAY_S) if has_traffic else waitless_s)
    # Without traffic, leaving before the shift could start with no waiting only adds to the waiting.
    first_s = course.open_s if has_traffic else max(course.open_s, min(shortest_s, last_s) - 6 * _GRID_STEP_S)
    steps = min(_GRID_DEPARTURES, int((last_s - first_s) / _GRID_STEP_S))
    for step in range(1, steps):
        count = _add(departures_s, count, first_s + (last_s - first_s) * step / steps, last_s)
    change_s = course.open_s
    for _ in range(len(course.periods)):
        change_s = period_after(course.periods, change_s)[1]
        count = _add(departures_s, count, change_s, last_s)
    return count


@routine
def _best_on_a_kink(course: Course, usual_s: float, gear: int) -> float:
    """The best departure, in one gear, of those that reach the end of a stretch just as traffic changes.

    The cost has a kink at each, in a valley that may be too narrow for a sweep to notice. On a long route
    they are small and many, and none is tried. Returns NaN if none is feasible.
    """
    best, best_s, change_s, stretches = math.inf, math.nan, course.open_s, course.legs[-1].last
    set_gear(course, gear)
    for _ in range(len(course.periods) if stretches * len(course.periods) <= _MOST_KINKS else 0):
        change_s = period_after(course.periods, change_s)[1]
        for at in range(len(course.legs)):
            leg = course.legs[at]
            for last in range(leg.first, leg.last + 1):
                time_s = departure_for(course, leg, last, change_s, leg.cruise_ms)
                for back in range(at - 1, -1, -1):
                    earlier = course.legs[back]
                    time_s = departure(course, earlier, time_s - earlier.service_s, earlier.cruise_ms)
                if (
                    time_s >= course.open_s
                    and run_through(course, time_s)[0] - time_s <= course.terms.max_shift_s
                    and _spells_fit(course)
                ):
                    cost = standing_cost(course) + reluctance(course, time_s - usual_s)
                    if cost < best:
                        best, best_s = cost, time_s
    return best_s


@inline
def _spells_fit(course: Course) -> bool:
    return math.isinf(course.legs[0].most_spell_s) or overlong_spell(course)[2] == 0.0


@routine
def _first_timetable(course: Course, usual_s: float, gear: int) -> float:
    """Write a feasible timetable for the sweeps to beat, and return its cost.

    That is NaN if there is none, and infinite if this one drives for too long without a break.
    """
    kink_s = _best_on_a_kink(course, usual_s, gear)
    if math.isnan(kink_s):
        if math.isnan(departure_as_placed(course)):
            return math.nan
        if not _spells_fit(course):
            return math.inf
    else:
        run_through(course, kink_s)
    return standing_cost(course) + reluctance(course, course.legs[0].depart_s - usual_s)


@inline
def _near_departures(course: Course, departures_s: Floats, step_s: float) -> int:
    """Departures within a step of the timetable's, with those at which a window starts to bind."""
    depart_s = course.legs[0].depart_s
    departures_s[0] = depart_s
    count = 1
    waitless_s, timely_s = waitless_departure(course), latest_departure(course, False, True)
    for near_s in (depart_s - step_s, depart_s + step_s, waitless_s, timely_s):
        near_s = max(near_s, course.open_s)
        if near_s >= depart_s - step_s:
            count = _add(departures_s, count, near_s, depart_s + step_s)
    return count


@routine
def _add(departures_s: Floats, count: int, depart_s: float, last_s: float) -> int:
    if depart_s > last_s or count == len(departures_s):
        return count
    for at in range(count):
        if abs(departures_s[at] - depart_s) < SLACK_S / 100:
            return count
    departures_s[count] = depart_s
    return count + 1
