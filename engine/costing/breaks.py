"""Where a route's breaks fall, and whether it can be driven with them.

Once breaks are placed on the legs, they are part of the time that a leg takes, and timetables are found as
for any route. A break at a stop overlaps any waiting there.
"""

import math

from engine.costing.course import MOST_RESTS, Course
from engine.costing.driving import metres_after
from engine.costing.model import NEVER_S, SLACK_S
from engine.costing.redrafting import FEASIBLE, redraft
from engine.costing.spells import longest_spell_s, might_fit_breaks, overlong_spell
from engine.costing.timing import departure_as_placed, latest_departure, run_through, set_gear
from engine.costing.traffic import period_after
from engine.jit import Record, inline, routine
from engine.problem.words import DAY_S

ANYWHERE = -1
FEW_LEGS = 7  # a longer route has many stops to rest at, and the search asks about it too often to redraft it
_STARTS, _LEG_DRIVES = 2, 160  # for redrafting: the drives of a start, times the legs
_PLACINGS = 3  # in traffic a break shifts the times by which it was placed
_SLOWER = 1.1  # than the times given, for which a spell should have room

# Visits in a row, after Vidal et al. (2013): the least duration, the earliest and the latest start that
# give it, and the lateness that no start avoids.
_Span = tuple[float, float, float, float]


@inline
def clear_breaks(course: Course) -> None:
    for leg in course.legs:
        leg.rests, leg.rest_before_s, leg.rest_after_s, leg.most_spell_s = 0, 0.0, 0.0, math.inf


@inline
def has_breaks(course: Course) -> bool:
    placed = False
    for leg in course.legs:
        placed |= leg.rests > 0 or leg.rest_before_s > 0.0 or leg.rest_after_s > 0.0
    return placed


@routine
def feasible_departure(course: Course) -> float:
    """A departure that keeps every deadline, the shift limit and the breaks at top speed, or NaN.

    This decides whether a route can be driven. It leaves such a timetable in the course.
    """
    clear_breaks(course)
    for nth in range(_PLACINGS + 1):
        depart_s = departure_as_placed(course)
        if course.vehicle.break_after_s >= NEVER_S or (math.isnan(depart_s) and nth == 0):
            return depart_s
        if math.isnan(depart_s):
            break
        if overlong_spell(course)[2] == 0.0:
            return depart_s
        if not place_breaks(course, ANYWHERE):
            break
    if not might_fit_breaks(course):
        return math.nan
    depart_s = _between_jams(course) if len(course.periods) > 0 else math.nan
    if math.isnan(depart_s) and len(course.legs) <= FEW_LEGS:
        clear_breaks(course)
        near_s = departure_as_placed(course)
        if redraft(course, FEASIBLE, near_s, False, _STARTS, _LEG_DRIVES // len(course.legs)) < math.inf:
            return float(course.legs[0].depart_s)
    return depart_s


@inline
def _between_jams(course: Course) -> float:
    """Try the departures at which there may be less driving, and so fewer breaks or others."""
    clear_breaks(course)
    set_gear(course, 0)
    last_s = min(latest_departure(course, True, False), course.open_s + 8 * DAY_S)
    depart_s = max(course.open_s, last_s - DAY_S if last_s < course.open_s + 8 * DAY_S else 0.0)
    for _ in range(len(course.periods) + 2):
        clear_breaks(course)
        run_through(course, depart_s)
        if place_breaks(course, ANYWHERE):
            fits = run_through(course, depart_s)[0] - depart_s <= course.terms.max_shift_s + SLACK_S / 2
            if fits and overlong_spell(course)[2] == 0.0:
                return depart_s
        if depart_s >= last_s:
            break
        depart_s = min(period_after(course.periods, depart_s)[1], last_s)
    return math.nan


@routine
def place_breaks(course: Course, first: int) -> bool:
    """After `run_through`: place the breaks that its driving needs, each where it loses least.

    `first` is ANYWHERE, or puts the first break at the start of leg `first // 2` if even, and else as late
    on that leg as it may be. Returns False if that cannot be.
    """
    clear_breaks(course)
    limit_s, total_s, since_s = longest_spell_s(course), 0.0, 0.0  # in seconds of driving from the depot
    for leg in course.legs:
        total_s += leg.driving_s
    while total_s - since_s > limit_s:
        best, least, best_begins_s, ends_s = -1, math.inf, 0.0, 0.0
        for at in range(len(course.legs)):
            begins_s, ends_s = ends_s, ends_s + course.legs[at].driving_s
            if since_s < ends_s and begins_s <= since_s + limit_s and (first < 0 or at == first // 2):
                when_s = min(ends_s, since_s + limit_s)
                # Of equals, the one with most room either side, and at a stop.
                unease = max(when_s - since_s, total_s - when_s) / limit_s + (when_s < ends_s)
                loss = _loss(course, at, ends_s - when_s) + (course.terms.wage_per_s + 1e-6) * unease
                if loss < least:
                    best, least, best_begins_s = at, loss, begins_s
        if best < 0 or course.legs[best].rests == MOST_RESTS:
            return False
        at_start = first >= 0 and first % 2 == 0
        if at_start and best_begins_s <= since_s:
            return False
        since_s = _place(course, course.legs[best], best_begins_s, since_s, total_s, at_start)
        first = ANYWHERE
    return True


@inline
def _place(
    course: Course, leg: Record, begins_s: float, since_s: float, total_s: float, at_start: bool
) -> float:
    """Put a break on a leg: at its end, or else at its start, or else on the road. Returns when it is."""
    limit_s = course.vehicle.break_after_s
    due_s = since_s + limit_s
    if not at_start and begins_s + leg.driving_s <= since_s + longest_spell_s(course):
        leg.rest_after_s = course.terms.break_s
        return float(begins_s + leg.driving_s)
    if at_start or (begins_s > since_s and _SLOWER * (total_s - begins_s) <= limit_s):
        leg.rest_before_s = course.terms.break_s
        return begins_s
    # The last break goes halfway through the time in which it may be, so that speeds have room either side.
    earliest_s = max(begins_s, total_s - limit_s)
    when_s = (earliest_s + due_s) / 2 if earliest_s < due_s else due_s - 1.0
    leg.rest_at_m[leg.rests] = metres_after(course, leg, 0.0, leg.depart_s, leg.cruise_ms, when_s - begins_s)
    leg.rests += 1
    return float(when_s)


@inline
def _loss(course: Course, chosen: int, spell_s: float) -> float:
    """Wages and lateness with one more break on leg `chosen`, which then ends with this spell.

    Later breaks are taken as they fall due, or during waits that are long enough anyway.
    """
    terms, limit_s = course.terms, longest_spell_s(course)
    hard: _Span = (0.0, course.open_s, NEVER_S, 0.0)
    soft: _Span = (0.0, course.open_s, course.open_s if terms.paid_from_midnight else NEVER_S, 0.0)
    for at in range(len(course.legs)):
        leg = course.legs[at]
        breaks = leg.rests + int(at == chosen)
        spell_s += leg.driving_s if at > chosen else 0.0
        while at >= chosen and spell_s > limit_s:
            breaks, spell_s = breaks + 1, spell_s - limit_s
        link_s = leg.driving_s + leg.rest_before_s + leg.rest_after_s + breaks * terms.break_s
        opens_s = 0.0 if terms.may_serve_early else leg.open_s
        hard = _joined(hard, link_s, opens_s, leg.deadline_s, leg.service_s)
        waited_s = -soft[0] - link_s - leg.service_s
        soft = _joined(soft, link_s, leg.open_s, leg.due_s, leg.service_s)
        if at > chosen and waited_s + soft[0] >= terms.break_s:
            spell_s = 0.0
    broken_s = hard[3] + max(0.0, hard[0] - terms.max_shift_s)
    dear = 1e3 * (1.0 + terms.wage_per_s + terms.late_per_s)
    return float((terms.wage_per_s + 1e-6) * soft[0] + terms.late_per_s * soft[3] + dear * broken_s)


@inline
def _joined(span: _Span, link_s: float, open_s: float, close_s: float, service_s: float) -> _Span:
    duration_s, earliest_s, latest_s, late_s = span
    reach_s = duration_s - late_s + link_s
    wait_s, over_s = max(open_s - reach_s - latest_s, 0.0), max(earliest_s + reach_s - close_s, 0.0)
    return (
        duration_s + link_s + wait_s + service_s,
        max(open_s - reach_s, earliest_s) - wait_s,
        min(close_s - reach_s, latest_s) + over_s,
        late_s + over_s,
    )
