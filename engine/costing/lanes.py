"""About the least that a route's timetable can cost, with its breaks as they are placed.

A fan of schedules, called lanes, is driven along the route side by side, from the one that leaves first
at top speed to the one that leaves last and saves most fuel. Each lane keeps one price of time, so
together they trace the least cost of reaching a stop at any moment. A lane that falls outside a window is
replaced by the point of that curve at the window's edge. With no traffic this is the exact convex optimum,
but for interpolation; with traffic the lanes also sample the departure time, and holds are not tried.
"""

import math

from engine.costing.course import Course, gear_ms, penalty, unpaid
from engine.costing.driving import drive
from engine.costing.model import ECONOMIC, GEARS, NEVER_S, SLACK_S
from engine.costing.timing import departure_as_placed, latest_departure, set_gear, waitless_departure
from engine.costing.traffic import period_after
from engine.jit import Record, Table, inline, record, routine, table
from engine.problem.words import DAY_S

_MOST_DEPARTURES = 7
_DEPARTURE_STEP_S = 1_200.0
_ROUNDING_S = SLACK_S / 2

# `cost` leaves out the wage × `time_s`. The `next_` fields hold a lane's state while others read the old.
LANE = record(
    time_s="f8", cost="f8", left_s="f8", next_time_s="f8", next_cost="f8", next_left_s="f8", gear="i8"
)  # fmt: skip


def new_lanes() -> Table:
    return table(LANE, GEARS + _MOST_DEPARTURES)


@routine
def timetable_cost(course: Course, lanes: Table) -> tuple[float, float, float]:
    """The part of the cost that depends on the timetable, or infinity; about the departure; the return."""
    terms = course.terms
    first_s, last_s = _departures_to_try(course)
    if first_s == last_s and len(course.periods) == 0:
        cost, home_s = _unhindered(course, first_s)
        if cost < math.inf:
            return cost, first_s, home_s
    best = _fan(course, lanes, first_s, last_s, math.inf)
    _, left_s, home_s = best
    fits = home_s - left_s <= terms.max_shift_s
    if terms.max_shift_s >= NEVER_S or (fits and len(course.periods) == 0):
        return best
    # In traffic a lane's departure is interpolated, so only a real run can say that the shift holds.
    sure_s = departure_as_placed(course)
    if math.isnan(sure_s):
        return math.inf, math.inf, math.inf
    if fits:
        return best
    # Too long: hurry from the departure that is sure to fit, or keep either end of the best lane.
    best = (math.inf, math.inf, math.inf)
    for depart_s in (sure_s, left_s, home_s - terms.max_shift_s):
        if depart_s < math.inf and (best[0] == math.inf or abs(depart_s - sure_s) > 1.0):
            tried = _fan(course, lanes, depart_s, depart_s, depart_s + terms.max_shift_s)
            best = tried if tried[0] < best[0] else best
    return best


@inline
def cost_from(course: Course, lanes: Table, depart_s: float) -> float:
    """As `timetable_cost`, for one departure."""
    return _fan(course, lanes, depart_s, depart_s, depart_s + course.terms.max_shift_s)[0]


@inline
def _departures_to_try(course: Course) -> tuple[float, float]:
    """At economic speed, leaving before this range only adds waiting, and leaving after it only lateness."""
    terms = course.terms
    set_gear(course, ECONOMIC)
    if terms.paid_from_midnight:
        return course.open_s, course.open_s
    waitless_s = waitless_departure(course)
    first_s = min(waitless_s, latest_departure(course, False, not terms.may_serve_early))
    last_s = first_s
    lateness_pays = terms.late_per_s < terms.wage_per_s
    if len(course.periods) > 0 or terms.may_serve_early or lateness_pays:
        useful_s = max(waitless_s, DAY_S) if len(course.periods) > 0 else waitless_s
        last_s = min(useful_s, latest_departure(course, lateness_pays, True))
    return max(first_s, course.open_s), max(last_s, course.open_s)


@inline
def _unhindered(course: Course, depart_s: float) -> tuple[float, float]:
    """The cost and the return at economic speed, which is best if it meets every window and the shift."""
    time_s, litres = depart_s, 0.0
    for leg in course.legs:
        time_s, burnt = drive(course, leg, time_s, leg.cruise_ms)
        if not leg.open_s - _ROUNDING_S <= time_s <= leg.due_s + _ROUNDING_S:
            return math.inf, math.inf
        litres += burnt
        time_s += leg.service_s
    if time_s - depart_s > course.terms.max_shift_s:
        return math.inf, math.inf
    cost = course.terms.per_litre * litres + course.terms.wage_per_s * time_s - unpaid(course, depart_s)
    return cost, time_s


@routine
def _fan(
    course: Course, room: Table, first_s: float, last_s: float, home_by_s: float
) -> tuple[float, float, float]:
    """The best lane's cost, departure and return; all infinite if none keeps the deadlines."""
    lanes = room[: _spread(course, room, first_s, last_s)]
    for at in range(len(course.legs)):
        leg = course.legs[at]
        from_s, cruise_ms, arrive_s, litres = math.nan, 0.0, 0.0, 0.0
        for lane in lanes:
            speed_ms = gear_ms(leg, course.vehicle, lane.gear)
            if lane.time_s != from_s or speed_ms != cruise_ms:
                from_s, cruise_ms = lane.time_s, speed_ms
                arrive_s, litres = drive(course, leg, from_s, cruise_ms)
            lane.time_s = arrive_s
            lane.cost += course.terms.per_litre * litres
        deadline_s = min(leg.deadline_s, home_by_s) if at == len(course.legs) - 1 else leg.deadline_s
        if lanes[0].time_s > deadline_s + _ROUNDING_S:
            return math.inf, math.inf, math.inf
        _meet_window(course, leg, lanes, deadline_s)

    best = left_s = home_s = math.inf
    for lane in lanes:
        cost = lane.cost + course.terms.wage_per_s * lane.time_s
        if cost < best:
            best, left_s, home_s = cost, lane.left_s, lane.time_s
    return best, left_s, home_s


@inline
def _spread(course: Course, lanes: Table, first_s: float, last_s: float) -> int:
    """Set the lanes at the depot, in order of time, and return their number."""
    departures = min(_MOST_DEPARTURES, 1 + math.ceil((last_s - first_s) / _DEPARTURE_STEP_S))
    step_s = (last_s - first_s) / max(departures - 1, 1)
    count = GEARS + departures - 1
    for at in range(count):
        lane, nth = lanes[at], at - ECONOMIC
        lane.gear = min(at, ECONOMIC) if nth < departures else at - departures + 1
        lane.time_s = first_s if nth <= 0 else last_s if nth >= departures - 1 else first_s + nth * step_s
        if 0 < nth < departures - 1 and len(course.periods) > 0:
            # The moment that a jam clears is a likelier best departure than any near it.
            boundary_s = period_after(course.periods, lane.time_s - step_s / 2)[1]
            if boundary_s < lane.time_s + step_s / 2:
                lane.time_s = boundary_s
        lane.left_s = lane.time_s
        lane.cost = -unpaid(course, lane.time_s)
    return count


@inline
def _meet_window(course: Course, leg: Record, lanes: Table, deadline_s: float) -> None:
    """Move each lane from its arrival to the end of service, at the start that suits its price of time."""
    due_s = min(leg.due_s, deadline_s)
    for lane in lanes:
        lane.next_time_s, lane.next_cost, lane.next_left_s = lane.time_s, lane.cost, lane.left_s
    if lanes[0].time_s < leg.open_s:
        _move_to(course, leg, lanes, leg.open_s, -math.inf, leg.open_s)
        if course.terms.may_serve_early:
            _offer_own_times(course, leg, lanes, -math.inf, leg.open_s, deadline_s)
    if lanes[len(lanes) - 1].time_s > due_s:
        _move_to(course, leg, lanes, max(due_s, lanes[0].time_s), due_s, math.inf)
        if deadline_s > due_s:
            _offer_own_times(course, leg, lanes, due_s, math.inf, deadline_s)
    for at in range(len(lanes)):
        lane = lanes[at]
        lane.time_s, lane.cost, lane.left_s = (
            lane.next_time_s + leg.service_s,
            lane.next_cost,
            lane.next_left_s,
        )
        # Paying for being early or late can carry a lane past its neighbour. Keep them in order of time.
        while at > 0 and lanes[at].time_s < lanes[at - 1].time_s:
            a, b = lanes[at - 1], lanes[at]
            a.time_s, a.cost, a.left_s, b.time_s, b.cost, b.left_s = (
                b.time_s,
                b.cost,
                b.left_s,
                a.time_s,
                a.cost,
                a.left_s,
            )
            at -= 1


@inline
def _move_to(course: Course, leg: Record, lanes: Table, start_s: float, low_s: float, high_s: float) -> None:
    """Give the lanes that arrive between `low_s` and `high_s` the cheapest way to start at `start_s`."""
    after = 0
    while after < len(lanes) and lanes[after].time_s <= start_s:
        after += 1
    a = lanes[after - 1]
    cost, left_s = a.cost, a.left_s  # by waiting
    if after < len(lanes) and lanes[after].cost < a.cost:
        b = lanes[after]
        span_s = b.time_s - a.time_s
        share = (start_s - a.time_s) / span_s
        # The curve sags below the chord by as much as the lanes' prices of time, its slopes, allow.
        chord = (a.cost - b.cost) / span_s
        sag = min(course.vehicle.time_price[a.gear] - chord, chord - course.vehicle.time_price[b.gear])
        if course.terms.may_serve_early:
            sag = 0.0  # serving earlier or later puts long straight pieces in the curve
        cost += share * (b.cost - a.cost) - share * (1 - share) * span_s * max(sag, 0.0)
        left_s += share * (b.left_s - a.left_s)
    cost += penalty(course, leg, start_s)
    for lane in lanes:
        if low_s < lane.time_s < high_s:
            lane.next_time_s, lane.next_cost, lane.next_left_s = start_s, cost, left_s


@inline
def _offer_own_times(
    course: Course, leg: Record, lanes: Table, low_s: float, high_s: float, deadline_s: float
) -> None:
    """Let the lanes between `low_s` and `high_s` pay for being early or late, where that is cheaper."""
    for offered in range(len(lanes)):
        offer = lanes[offered]
        if not (low_s < offer.time_s < high_s and offer.time_s <= deadline_s):
            continue
        cost = offer.cost + penalty(course, leg, offer.time_s)
        for at in range(len(lanes)):
            lane = lanes[at]
            # Lanes that differ only in their departure stay apart: the traffic ahead will tell which is best.
            if not low_s < lane.time_s < high_s or (lane.gear == offer.gear and at != offered):
                continue
            worth = course.vehicle.time_price[lane.gear] * (lane.next_time_s - offer.time_s)
            # The first lane must stay the earliest of all, since it decides feasibility.
            if offer.time_s < lane.next_time_s if at == 0 else cost <= lane.next_cost + worth:
                lane.next_time_s, lane.next_cost, lane.next_left_s = offer.time_s, cost, offer.left_s
