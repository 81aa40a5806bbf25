"""What putting one stop between two visits adds to a route, in O(1) from its running totals."""

import math

from engine.compiler.jit import inline
from engine.compiler.records import (
    as_float64,
    as_index,
)
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import ROUNDING_S, SearchData, arrive_at, least_rest_s, may_serve
from engine.search.lns.expected_recourse import added_risk
from engine.search.lns.limits import within_limits
from engine.search.lns.random_numbers import uniform
from engine.search.lns.routes import most_over_kg, over_charge
from engine.search.lns.working_solution import NOWHERE, SearchRoute, SearchState, Visit, WorkingSolution

_WAIT_WEIGHT = 0.7  # slower driving turns part of any waiting into saved fuel


@inline
def best_position(
    data: SearchData, solution: WorkingSolution, stop: int, positions: int, to_beat: float, attempt: int
) -> tuple[float, int]:
    """Of the listed positions: the least added cost under `to_beat`, and its visit or NOWHERE.

    A good one is skipped with the chance `state.blink_chance`, and so are routes that refused the `attempt`.
    """
    state = solution.state[0]
    place = data.model.places[stop]
    terms = data.model.terms
    best = NOWHERE
    opens_s = 0.0 if terms.may_serve_early else place.open_s
    wait_price = _wait_price(data)
    for position in solution.positions[:positions]:
        before = solution.visits[position]
        after = solution.visits[before.after]
        route = solution.routes[as_index(before.route)]
        out = data.arcs[route.arcs, before.place, stop]
        on = data.arcs[route.arcs, stop, after.place]
        added = as_float64(out.cost + on.cost - before.arc_cost)
        added -= state.bonus_weight * (out.bonus + on.bonus - before.bonus)
        over_kg = max(route.over_kg, place.delivery[WEIGHT] - route.spare_out_kg)
        added += over_charge(state, over_kg) - over_charge(state, route.over_kg)
        if not data.is_plain:
            added += (
                (out.per_kg + on.per_kg - before.per_kg) * before.load_kg
                + (before.carry_before + out.per_kg) * place.delivery[WEIGHT]
                + (route.carry - after.carry_before + on.per_kg) * place.pickup[WEIGHT]
            )
        start_s = max(before.soonest_ready_s + out.fast_s, opens_s)
        over_s = max(start_s - place.deadline_s, start_s + place.service_s + on.fast_s - after.latest_s)
        if max(added - wait_price * route.wait_s - to_beat, over_s - ROUNDING_S) >= 0.0:
            continue
        mark = solution.marks[before.route]
        if (
            mark.refused == attempt
            or route.stops >= data.model.vehicles[route.kind].max_stops
            or not may_serve(data, route.kind, stop)
        ):
            continue
        if not data.is_plain:
            peak_kg = max(
                before.peak_before_kg + place.delivery[WEIGHT], before.peak_after_kg + place.pickup[WEIGHT]
            )
            peak_over_kg = peak_kg - route.delivery_kg - route.spare_out_kg
            if peak_over_kg > most_over_kg(solution) or not _fits(data, route, before, after, stop):
                continue
            added += over_charge(state, max(peak_over_kg, over_kg)) - over_charge(state, over_kg)
            if terms.uncertain:
                if mark.scan != state.scan:
                    mark.scan = state.scan
                    mark.risk = added_risk(route, place)
                added += mark.risk
            added += _time_cost(data, route, before, after, stop, out.fast_s, on.fast_s, to_beat - added)
        if added < to_beat:
            state.blink -= 1
            if state.blink == 0:
                state.blink = next_blink(state)
            else:
                to_beat = added
                best = position
    return to_beat, best


@inline
def _fits(data: SearchData, route: SearchRoute, before: Visit, after: Visit, stop: int) -> bool:
    """Whether the order of deliveries and pickups, the volume and the distance allow the stop here."""
    place = data.model.places[stop]
    if data.model.terms.deliveries_first and (
        before.after_pickup if place.delivers else place.only_picks_up and after.before_delivery
    ):
        return False
    return not data.has_limits or within_limits(data, route, before, after, stop)


@inline
def next_blink(state: SearchState) -> int:
    """How many good positions until one is skipped; negative for never."""
    if state.blink_chance == 0.0:
        return -1
    return 1 + int(math.log(1.0 - uniform(state)) / math.log(1.0 - state.blink_chance))


@inline
def _wait_price(data: SearchData) -> float:
    terms = data.model.terms
    if data.by_distance:
        return 0.0
    return _WAIT_WEIGHT * (
        min(terms.wage_per_s, terms.early_per_s) if terms.may_serve_early else terms.wage_per_s
    )


@inline
def _time_cost(
    data: SearchData,
    route: SearchRoute,
    before: Visit,
    after: Visit,
    stop: int,
    out_s: float,
    on_s: float,
    to_beat: float,
) -> float:
    """What the insertion adds in lateness and waiting, or infinity if it breaks a deadline or the shift.

    Traffic is slow to look up, so a position that costs `to_beat` even at free flow is judged by that.
    """
    place = data.model.places[stop]
    terms = data.model.terms
    opens_s = 0.0 if terms.may_serve_early else place.open_s
    start_s = max(before.soonest_ready_s + out_s, opens_s)
    next_s = start_s + place.service_s + on_s
    settled = len(data.model.periods) == 0
    while True:
        cost = _cost_of_times(data, route, before, after, stop, (out_s, on_s), start_s, next_s)
        if settled or cost >= to_beat:
            return cost
        arrive_s = arrive_at(data, route.kind, before.place, stop, before.soonest_ready_s, out_s)
        start_s = max(arrive_s, opens_s)
        settled = True
        next_s = arrive_at(data, route.kind, stop, after.place, start_s + place.service_s, on_s)
        if start_s > place.deadline_s + ROUNDING_S or next_s > after.latest_s + ROUNDING_S:
            return math.inf


@inline
def _cost_of_times(
    data: SearchData,
    route: SearchRoute,
    before: Visit,
    after: Visit,
    stop: int,
    arcs_s: tuple[float, float],
    start_s: float,
    next_s: float,
) -> float:
    """With service starting at `start_s`, and the next visit reached at `next_s`.

    The shift is judged at free flow, and breaks delay no stop, so a route that passes may still fail.
    """
    place = data.model.places[stop]
    terms = data.model.terms
    (out_s, on_s) = arcs_s
    old_s = as_float64(before.fast_s)
    # From the depot to this stop, to the next one, and home again.
    reach_s = before.busy_s + out_s
    reach_next_s = reach_s + place.service_s + on_s
    busy_s = route.busy_s + out_s + place.service_s + on_s - old_s
    vehicle = data.model.vehicles[route.kind]
    rest_s = least_rest_s(data, vehicle, route.driving_s + out_s + on_s - old_s)
    shift_s = busy_s + rest_s
    if not terms.may_serve_early:
        home_s = max(next_s + busy_s - reach_next_s, after.home_s)
        shift_s = max(
            shift_s,
            home_s - min(before.latest_out_s, place.deadline_s - reach_s, after.latest_s - reach_next_s),
        )
    if shift_s > min(terms.max_shift_s, vehicle.close_s - vehicle.open_s) + ROUNDING_S:
        return math.inf
    if data.by_distance:
        return 0.0

    late_price = terms.late_per_s
    if terms.may_serve_early:
        # Judged as if it waited for every window; it could also buy that lateness off by being early.
        waited_s = max(start_s + before.ready_s - before.soonest_ready_s, place.open_s)
        start_s, next_s = waited_s, next_s + waited_s - start_s
        late_price = min(late_price, terms.early_per_s)
    late_s = max(0.0, start_s - place.due_s) + max(0.0, next_s - after.timely_s)
    leave_s = 0.0
    if not terms.paid_from_midnight:
        timely_s = max(place.due_s, start_s)
        timely_next_s = max(after.timely_s, next_s)
        leave_s = min(before.timely_out_s, timely_s - reach_s, timely_next_s - reach_next_s)
    wait_s = max(0.0, max(next_s + busy_s - reach_next_s, after.home_s) - leave_s - busy_s - rest_s)
    resting = terms.wage_per_s * (rest_s - least_rest_s(data, vehicle, route.driving_s))
    return float(resting + late_price * late_s + _wait_price(data) * (wait_s - route.wait_s))
