"""About the least that a route's timetable can cost, with its breaks as they are placed.

A fan of schedules, called lanes, is driven along the route side by side, from the one that leaves first
at top speed to the one that leaves last and saves most fuel. Each lane keeps one price of time, so
together they trace the least cost of reaching a stop at any moment. A lane that falls outside a window is
replaced by the point of that curve at the window's edge. With no traffic this is the exact convex optimum,
but for interpolation; with traffic the lanes also sample the departure time, and holds are not tried.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Record,
    Table,
    table,
)
from engine.model.data import ECONOMIC, NEVER_S, SLACK_S, SPEED_LEVELS
from engine.physics.traffic import period_after
from engine.problem.words import DAY_S
from engine.scheduling.departures import (
    departure_as_placed,
    latest_departure,
    set_speed_level,
    waitless_departure,
)
from engine.scheduling.driving import drive
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms, penalty, unpaid

_MOST_DEPARTURES = 7
_DEPARTURE_STEP_S = 1_200.0
_ROUNDING_S = SLACK_S / 2


class Trial(Record):
    """`cost` leaves out the wage × `time_s`. The `next_` fields hold a lane's state while others read the
    old.
    """

    time_s: float
    cost: float
    left_s: float
    next_time_s: float
    next_cost: float
    next_left_s: float
    level: int


def new_trials() -> Table:
    return table(Trial, SPEED_LEVELS + _MOST_DEPARTURES)


@routine
def timetable_cost(profile: RouteProfile, trials: Table[Trial]) -> tuple[float, float, float]:
    """The part of the cost that depends on the timetable, or infinity; about the departure; the return."""
    terms = profile.terms
    first_s, last_s = _departures_to_try(profile)
    if first_s == last_s and len(profile.periods) == 0:
        cost, home_s = _unhindered(profile, first_s)
        if cost < math.inf:
            return cost, first_s, home_s
    best = _fan(profile, trials, first_s, last_s, math.inf)
    _, left_s, home_s = best
    fits = home_s - left_s <= terms.max_shift_s
    if terms.max_shift_s >= NEVER_S or (fits and len(profile.periods) == 0):
        return best
    # In traffic a lane's departure is interpolated, so only a real run can say that the shift holds.
    sure_s = departure_as_placed(profile)
    if math.isnan(sure_s):
        return math.inf, math.inf, math.inf
    if fits:
        return best
    # Too long: hurry from the departure that is sure to fit, or keep either end of the best lane.
    best = (math.inf, math.inf, math.inf)
    for depart_s in (sure_s, left_s, home_s - terms.max_shift_s):
        if depart_s < math.inf and (best[0] == math.inf or abs(depart_s - sure_s) > 1.0):
            tried = _fan(profile, trials, depart_s, depart_s, depart_s + terms.max_shift_s)
            best = tried if tried[0] < best[0] else best
    return best


@inline
def cost_from(profile: RouteProfile, trials: Table[Trial], depart_s: float) -> float:
    """As `timetable_cost`, for one departure."""
    return _fan(profile, trials, depart_s, depart_s, depart_s + profile.terms.max_shift_s)[0]


@inline
def _departures_to_try(profile: RouteProfile) -> tuple[float, float]:
    """At economic speed, leaving before this range only adds waiting, and leaving after it only lateness."""
    terms = profile.terms
    set_speed_level(profile, ECONOMIC)
    if terms.paid_from_midnight:
        return profile.open_s, profile.open_s
    waitless_s = waitless_departure(profile)
    first_s = min(waitless_s, latest_departure(profile, False, not terms.may_serve_early))
    last_s = first_s
    lateness_pays = terms.late_per_s < terms.wage_per_s
    if len(profile.periods) > 0 or terms.may_serve_early or lateness_pays:
        useful_s = max(waitless_s, DAY_S) if len(profile.periods) > 0 else waitless_s
        last_s = min(useful_s, latest_departure(profile, lateness_pays, True))
    return max(first_s, profile.open_s), max(last_s, profile.open_s)


@inline
def _unhindered(profile: RouteProfile, depart_s: float) -> tuple[float, float]:
    """The cost and the return at economic speed, which is best if it meets every window and the shift."""
    time_s = depart_s
    litres = 0.0
    for leg in profile.legs:
        time_s, burnt = drive(profile, leg, time_s, leg.cruise_ms)
        if not leg.open_s - _ROUNDING_S <= time_s <= leg.due_s + _ROUNDING_S:
            return math.inf, math.inf
        litres += burnt
        time_s += leg.service_s
    if time_s - depart_s > profile.terms.max_shift_s:
        return math.inf, math.inf
    cost = profile.terms.per_litre * litres + profile.terms.wage_per_s * time_s - unpaid(profile, depart_s)
    return cost, time_s


@routine
def _fan(
    profile: RouteProfile, room: Table, first_s: float, last_s: float, home_by_s: float
) -> tuple[float, float, float]:
    """The best lane's cost, departure and return; all infinite if none keeps the deadlines."""
    trials = room[: _spread(profile, room, first_s, last_s)]
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        from_s = math.nan
        cruise_ms = 0.0
        arrive_s = 0.0
        litres = 0.0
        for trial in trials:
            speed_ms = level_ms(leg, profile.vehicle, trial.level)
            if trial.time_s != from_s or speed_ms != cruise_ms:
                from_s = trial.time_s
                cruise_ms = speed_ms
                arrive_s, litres = drive(profile, leg, from_s, cruise_ms)
            trial.time_s = arrive_s
            trial.cost += profile.terms.per_litre * litres
        deadline_s = min(leg.deadline_s, home_by_s) if at == len(profile.legs) - 1 else leg.deadline_s
        if trials[0].time_s > deadline_s + _ROUNDING_S:
            return math.inf, math.inf, math.inf
        _meet_window(profile, leg, trials, deadline_s)

    best = left_s = home_s = math.inf
    for trial in trials:
        cost = trial.cost + profile.terms.wage_per_s * trial.time_s
        if cost < best:
            best = cost
            left_s = trial.left_s
            home_s = trial.time_s
    return best, left_s, home_s


@inline
def _spread(profile: RouteProfile, trials: Table[Trial], first_s: float, last_s: float) -> int:
    """Set the lanes at the depot, in order of time, and return their number."""
    departures = min(_MOST_DEPARTURES, 1 + math.ceil((last_s - first_s) / _DEPARTURE_STEP_S))
    step_s = (last_s - first_s) / max(departures - 1, 1)
    count = SPEED_LEVELS + departures - 1
    for at in range(count):
        trial = trials[at]
        nth = at - ECONOMIC
        trial.level = min(at, ECONOMIC) if nth < departures else at - departures + 1
        trial.time_s = first_s if nth <= 0 else last_s if nth >= departures - 1 else first_s + nth * step_s
        if 0 < nth < departures - 1 and len(profile.periods) > 0:
            # The moment that a jam clears is a likelier best departure than any near it.
            boundary_s = period_after(profile.periods, trial.time_s - step_s / 2)[1]
            if boundary_s < trial.time_s + step_s / 2:
                trial.time_s = boundary_s
        trial.left_s = trial.time_s
        trial.cost = -unpaid(profile, trial.time_s)
    return count


@inline
def _meet_window(profile: RouteProfile, leg: ProfileLeg, trials: Table[Trial], deadline_s: float) -> None:
    """Move each lane from its arrival to the end of service, at the start that suits its price of time."""
    due_s = min(leg.due_s, deadline_s)
    for trial in trials:
        trial.next_time_s = trial.time_s
        trial.next_cost = trial.cost
        trial.next_left_s = trial.left_s
    if trials[0].time_s < leg.open_s:
        _move_to(profile, leg, trials, leg.open_s, -math.inf, leg.open_s)
        if profile.terms.may_serve_early:
            _offer_own_times(profile, leg, trials, -math.inf, leg.open_s, deadline_s)
    if trials[len(trials) - 1].time_s > due_s:
        _move_to(profile, leg, trials, max(due_s, trials[0].time_s), due_s, math.inf)
        if deadline_s > due_s:
            _offer_own_times(profile, leg, trials, due_s, math.inf, deadline_s)
    for at in range(len(trials)):
        trial = trials[at]
        trial.time_s = trial.next_time_s + leg.service_s
        trial.cost = trial.next_cost
        trial.left_s = trial.next_left_s
        # Paying for being early or late can carry a lane past its neighbour. Keep them in order of time.
        while at > 0 and trials[at].time_s < trials[at - 1].time_s:
            a = trials[at - 1]
            b = trials[at]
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
def _move_to(
    profile: RouteProfile, leg: ProfileLeg, trials: Table[Trial], start_s: float, low_s: float, high_s: float
) -> None:
    """Give the lanes that arrive between `low_s` and `high_s` the cheapest way to start at `start_s`."""
    after = 0
    while after < len(trials) and trials[after].time_s <= start_s:
        after += 1
    a = trials[after - 1]
    # by waiting
    cost = a.cost
    left_s = a.left_s
    if after < len(trials) and trials[after].cost < a.cost:
        b = trials[after]
        span_s = b.time_s - a.time_s
        share = (start_s - a.time_s) / span_s
        # The curve sags below the chord by as much as the lanes' prices of time, its slopes, allow.
        chord = (a.cost - b.cost) / span_s
        sag = min(profile.vehicle.time_price[a.level] - chord, chord - profile.vehicle.time_price[b.level])
        if profile.terms.may_serve_early:
            sag = 0.0  # serving earlier or later puts long straight pieces in the curve
        cost += share * (b.cost - a.cost) - share * (1 - share) * span_s * max(sag, 0.0)
        left_s += share * (b.left_s - a.left_s)
    cost += penalty(profile, leg, start_s)
    for trial in trials:
        if low_s < trial.time_s < high_s:
            trial.next_time_s = start_s
            trial.next_cost = cost
            trial.next_left_s = left_s


@inline
def _offer_own_times(
    profile: RouteProfile,
    leg: ProfileLeg,
    trials: Table[Trial],
    low_s: float,
    high_s: float,
    deadline_s: float,
) -> None:
    """Let the lanes between `low_s` and `high_s` pay for being early or late, where that is cheaper."""
    for offered in range(len(trials)):
        offer = trials[offered]
        if not (low_s < offer.time_s < high_s and offer.time_s <= deadline_s):
            continue
        cost = offer.cost + penalty(profile, leg, offer.time_s)
        for at in range(len(trials)):
            trial = trials[at]
            # Lanes that differ only in their departure stay apart: the traffic ahead will tell which is best.
            if not low_s < trial.time_s < high_s or (trial.level == offer.level and at != offered):
                continue
            worth = profile.vehicle.time_price[trial.level] * (trial.next_time_s - offer.time_s)
            # The first lane must stay the earliest of all, since it decides feasibility.
            if offer.time_s < trial.next_time_s if at == 0 else cost <= trial.next_cost + worth:
                trial.next_time_s = offer.time_s
                trial.next_cost = cost
                trial.next_left_s = offer.left_s
