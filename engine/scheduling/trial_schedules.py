"""About the least that a route's timetable can cost, with its breaks as they are placed.

A few trial schedules are driven along the route side by side, from the one that leaves first at top speed to
the one that leaves last and saves most fuel. Each trial keeps one price of time, so together they trace the
least cost of reaching a stop at any moment. A trial that falls outside a window is replaced by the point of
that curve at the window's edge. With no traffic this is the exact convex optimum, but for interpolation. With
traffic the trials also sample the departure time, and holds are not tried.
"""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.compiler.records import Record, Table, table
from engine.model.data import ECONOMIC, NEVER_S, SPEED_LEVELS, Terms, Vehicle
from engine.model.money import usage_cost
from engine.physics.traffic import next_change_s
from engine.problem.words import DAY_S
from engine.scheduling.departures import (
    ROUNDING_S,
    departure_as_placed,
    latest_departure,
    set_speed_level,
    waitless_departure,
)
from engine.scheduling.driving import drive
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms, wages_saved, window_cost

_MOST_DEPARTURES = 7
_DEPARTURE_STEP_S = 1_200.0
_SAME_DEPARTURE_S = 1.0


class Trial(Record):
    """A trial schedule as far as it has come. `cost` leaves out the wages from midnight until `time_s`.

    The `next_` fields hold a trial's new state while other trials still read the old one.
    """

    time_s: float
    cost: float
    left_s: float
    next_time_s: float
    next_cost: float
    next_left_s: float
    level: int


class Timing(NamedTuple):
    """The part of a route's cost that depends on its timetable, about its departure, and its return."""

    cost: float
    left_s: float
    home_s: float


_INFEASIBLE = Timing(cost=math.inf, left_s=math.inf, home_s=math.inf)


def new_trials() -> Table[Trial]:
    return table(Trial, SPEED_LEVELS + _MOST_DEPARTURES)


@routine
def timetable_cost(profile: RouteProfile, trials: Table[Trial]) -> Timing:
    """Over all departures. Everything is infinite if no timetable keeps the deadlines and the shift."""
    max_shift_s = profile.terms.max_shift_s
    has_traffic = len(profile.periods) > 0
    first_s, last_s = _departures_to_try(profile)
    if first_s == last_s and not has_traffic:
        best = _unhindered(profile, first_s)
        if best.cost < math.inf:
            return best
    unlimited = best_trial(profile, trials, first_s, last_s, math.inf)
    fits = unlimited.home_s - unlimited.left_s <= max_shift_s
    if max_shift_s >= NEVER_S or (fits and not has_traffic):
        return unlimited
    # In traffic a trial's departure is interpolated, so only a real run can say that the shift holds.
    sure_s = departure_as_placed(profile)
    if math.isnan(sure_s):
        return _INFEASIBLE
    if fits:
        return unlimited
    # It is too long. Hurry from the departure that is sure to fit, or keep either end of the best trial.
    best = _INFEASIBLE
    for depart_s in (sure_s, unlimited.left_s, unlimited.home_s - max_shift_s):
        if depart_s < math.inf and (best.cost == math.inf or abs(depart_s - sure_s) > _SAME_DEPARTURE_S):
            tried = best_trial(profile, trials, depart_s, depart_s, depart_s + max_shift_s)
            if tried.cost < best.cost:
                best = tried
    return best


@inline
def _departures_to_try(profile: RouteProfile) -> tuple[float, float]:
    """At economic speed, leaving before this range only adds waiting, and leaving after it only lateness."""
    terms = profile.terms
    set_speed_level(profile, ECONOMIC)
    if terms.paid_from_midnight:
        return profile.open_s, profile.open_s
    waitless_s = waitless_departure(profile)
    first_s = min(waitless_s, latest_departure(profile, may_be_late=False, waits=not terms.may_serve_early))
    last_s = first_s
    lateness_pays = terms.late_per_s < terms.wage_per_s
    if len(profile.periods) > 0 or terms.may_serve_early or lateness_pays:
        useful_s = max(waitless_s, DAY_S) if len(profile.periods) > 0 else waitless_s
        last_s = min(useful_s, latest_departure(profile, may_be_late=lateness_pays, waits=True))
    return max(first_s, profile.open_s), max(last_s, profile.open_s)


@inline
def _unhindered(profile: RouteProfile, depart_s: float) -> Timing:
    """At economic speed, which is best if it meets every window and the shift with no waiting."""
    terms = profile.terms
    time_s = depart_s
    litres = 0.0
    for leg in profile.legs:
        arrived = drive(profile, leg, time_s, leg.cruise_ms)
        if not leg.open_s - ROUNDING_S <= arrived.time_s <= leg.due_s + ROUNDING_S:
            return _INFEASIBLE
        litres += arrived.litres
        time_s = arrived.time_s + leg.service_s
    if time_s - depart_s > terms.max_shift_s:
        return _INFEASIBLE
    cost = usage_cost(terms, litres=litres, paid_s=time_s) - wages_saved(terms, depart_s)
    return Timing(cost=cost, left_s=depart_s, home_s=time_s)


@routine
def best_trial(
    profile: RouteProfile, scratch: Table[Trial], first_s: float, last_s: float, home_by_s: float
) -> Timing:
    """Of those that leave from `first_s` to `last_s`, keep the deadlines and are back by `home_by_s`."""
    terms = profile.terms
    trials = scratch[: _set_out(profile, scratch, first_s, last_s)]
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        from_s = math.nan
        cruise_ms = 0.0
        arrive_s = 0.0
        litres = 0.0
        for trial in trials:
            speed_ms = level_ms(leg, profile.vehicle, trial.level)
            # Neighbouring trials often drive alike, and then the leg is driven once.
            if trial.time_s != from_s or speed_ms != cruise_ms:
                from_s = trial.time_s
                cruise_ms = speed_ms
                arrive_s, litres = drive(profile, leg, from_s, cruise_ms)
            trial.time_s = arrive_s
            trial.cost += usage_cost(terms, litres=litres)
        deadline_s = min(leg.deadline_s, home_by_s) if at == len(profile.legs) - 1 else leg.deadline_s
        if trials[0].time_s > deadline_s + ROUNDING_S:
            return _INFEASIBLE
        _meet_window(terms, profile.vehicle, leg, trials, deadline_s)

    best = _INFEASIBLE
    for trial in trials:
        cost = trial.cost + usage_cost(terms, paid_s=trial.time_s)
        if cost < best.cost:
            best = Timing(cost=cost, left_s=trial.left_s, home_s=trial.time_s)
    return best


@inline
def _set_out(profile: RouteProfile, trials: Table[Trial], first_s: float, last_s: float) -> int:
    """Set the trials at the depot, in order of time, and return their number.

    The fast levels leave first and the slow ones last. The economic level has a trial for each departure.
    """
    departures = min(_MOST_DEPARTURES, 1 + math.ceil((last_s - first_s) / _DEPARTURE_STEP_S))
    step_s = (last_s - first_s) / max(departures - 1, 1)
    count = SPEED_LEVELS + departures - 1
    for at in range(count):
        trial = trials[at]
        nth = at - ECONOMIC
        if nth <= 0:
            trial.level = at
            trial.time_s = first_s
        elif nth >= departures - 1:
            trial.level = at - departures + 1
            trial.time_s = last_s
        else:
            trial.level = ECONOMIC
            trial.time_s = first_s + nth * step_s
            if len(profile.periods) > 0:
                # The moment that a jam clears is a likelier best departure than any near it.
                change_s = next_change_s(profile.periods, trial.time_s - step_s / 2)
                if change_s < trial.time_s + step_s / 2:
                    trial.time_s = change_s
        trial.left_s = trial.time_s
        trial.cost = -wages_saved(profile.terms, trial.time_s)
    return count


@inline
def _meet_window(
    terms: Terms, vehicle: Vehicle, leg: ProfileLeg, trials: Table[Trial], deadline_s: float
) -> None:
    """Move each trial from its arrival to the end of service, at the start that suits its price of time."""
    due_s = min(leg.due_s, deadline_s)
    for trial in trials:
        trial.next_time_s = trial.time_s
        trial.next_cost = trial.cost
        trial.next_left_s = trial.left_s
    if trials[0].time_s < leg.open_s:
        _move_to(terms, vehicle, leg, trials, leg.open_s, -math.inf, leg.open_s)
        if terms.may_serve_early:
            _offer_own_times(terms, vehicle, leg, trials, -math.inf, leg.open_s, deadline_s)
    if trials[len(trials) - 1].time_s > due_s:
        _move_to(terms, vehicle, leg, trials, max(due_s, trials[0].time_s), due_s, math.inf)
        if deadline_s > due_s:
            _offer_own_times(terms, vehicle, leg, trials, due_s, math.inf, deadline_s)

    # Paying for being early or late can carry a trial past its neighbour, so this is an insertion sort by
    # time. The speed levels stay where they are.
    for at in range(len(trials)):
        served = trials[at]
        done_s = served.next_time_s + leg.service_s
        slot = at
        while slot > 0 and done_s < trials[slot - 1].time_s:
            trials[slot].time_s = trials[slot - 1].time_s
            trials[slot].cost = trials[slot - 1].cost
            trials[slot].left_s = trials[slot - 1].left_s
            slot -= 1
        trials[slot].time_s = done_s
        trials[slot].cost = served.next_cost
        trials[slot].left_s = served.next_left_s


@inline
def _move_to(
    terms: Terms,
    vehicle: Vehicle,
    leg: ProfileLeg,
    trials: Table[Trial],
    start_s: float,
    low_s: float,
    high_s: float,
) -> None:
    """Give the trials that arrive between `low_s` and `high_s` the cheapest way to start at `start_s`.

    That is for the last trial before then to wait, or a point on the curve between it and the next trial.
    """
    after = 0
    while after < len(trials) and trials[after].time_s <= start_s:
        after += 1
    sooner = trials[after - 1]
    cost = sooner.cost
    left_s = sooner.left_s
    if after < len(trials) and trials[after].cost < sooner.cost:
        later = trials[after]
        span_s = later.time_s - sooner.time_s
        share = (start_s - sooner.time_s) / span_s
        # The curve sags below the chord by as much as the trials' prices of time, its slopes, allow.
        chord = (sooner.cost - later.cost) / span_s
        sag = min(vehicle.time_price[sooner.level] - chord, chord - vehicle.time_price[later.level])
        if terms.may_serve_early:
            sag = 0.0  # serving earlier or later puts long straight pieces in the curve
        cost += share * (later.cost - sooner.cost) - share * (1 - share) * span_s * max(sag, 0.0)
        left_s += share * (later.left_s - sooner.left_s)
    cost += window_cost(terms, leg, start_s)
    for trial in trials:
        if low_s < trial.time_s < high_s:
            trial.next_time_s = start_s
            trial.next_cost = cost
            trial.next_left_s = left_s


@inline
def _offer_own_times(
    terms: Terms,
    vehicle: Vehicle,
    leg: ProfileLeg,
    trials: Table[Trial],
    low_s: float,
    high_s: float,
    deadline_s: float,
) -> None:
    """Let the trials between `low_s` and `high_s` pay for being early or late, where that is cheaper."""
    for offered in range(len(trials)):
        offer = trials[offered]
        if not (low_s < offer.time_s < high_s and offer.time_s <= deadline_s):
            continue
        cost = offer.cost + window_cost(terms, leg, offer.time_s)
        for at in range(len(trials)):
            trial = trials[at]
            # Trials that differ only in their departure stay apart, until the traffic ahead tells the best.
            if not low_s < trial.time_s < high_s or (trial.level == offer.level and at != offered):
                continue
            if at == 0:
                # The first trial must stay the earliest of all, since it decides feasibility.
                better = offer.time_s < trial.next_time_s
            else:
                time_gain = vehicle.time_price[trial.level] * (trial.next_time_s - offer.time_s)
                better = cost <= trial.next_cost + time_gain
            if better:
                trial.next_time_s = offer.time_s
                trial.next_cost = cost
                trial.next_left_s = offer.left_s
