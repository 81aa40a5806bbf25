"""What putting one stop between two visits adds to a route, in constant time from its running totals.

The added cost is the rise in the route's bound, less the wages of the stop's own service, which are the same
everywhere. To that come the charges for overload, lateness, waiting and return trips. The cheap terms are
worked out first, so that most positions are dropped before the dear ones.
"""

import math

from engine.compiler.jit import inline
from engine.compiler.records import as_float64, as_index
from engine.constraints import capacity, time_windows, working_hours
from engine.constraints.arc_times import arrive_at
from engine.constraints.breaks import least_rest_s
from engine.constraints.totals import Visit, allows_insertion
from engine.constraints.visits import ARC_ROUNDING_S
from engine.constraints.working_hours import InsertionTimes
from engine.model.arcs import Arc
from engine.model.data import Place, Terms
from engine.model.money import usage_cost
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.expected_recourse import added_risk
from engine.search.lns.overloads import added_charge, most_over_kg
from engine.search.lns.random_numbers import uniform
from engine.search.lns.working_solution import NOWHERE, SearchRoute, SearchState, WorkingSolution

WAIT_WEIGHT = 0.7  # of the wage: slower driving turns part of any waiting into saved fuel
NEVER_BLINK = -1


@inline
def best_position(
    data: SearchData, solution: WorkingSolution, stop: int, positions: int, to_beat: float, attempt: int
) -> tuple[float, int]:
    """Of the listed positions: the least added cost under `to_beat`, and its visit or NOWHERE.

    A good one is skipped with the chance `state.blink_chance`, and so are routes that refused this `attempt`.
    """
    state = solution.state[0]
    place = data.model.places[stop]
    terms = data.model.terms
    opens_s = 0.0 if terms.may_serve_early else place.open_s
    wait_price = 0.0 if data.by_distance else _wait_price(terms)
    best = NOWHERE
    for position in solution.positions[:positions]:
        before = solution.visits[position]
        after = solution.visits[before.after]
        route = solution.routes[as_index(before.route)]
        out = data.arcs[route.arcs, before.place, stop]
        on = data.arcs[route.arcs, stop, after.place]

        added = as_float64(out.cost + on.cost - before.arc_cost)
        added -= state.bonus_weight * (out.bonus + on.bonus - before.bonus)
        over_kg = max(route.over_kg, place.delivery[WEIGHT] - route.spare_out[WEIGHT])
        added += added_charge(state, over_kg, route.over_kg)
        if not data.is_plain:
            added += _added_cargo_cost(route, before, after, place, out, on)

        # One branch for two tests: the stop could at best fill all the route's waiting, and roads are free.
        start_s = max(before.soonest_ready_s + out.fast_s, opens_s)
        overrun_s = time_windows.overrun_s(place, after, start_s, start_s + place.service_s + on.fast_s)
        if max(added - wait_price * route.wait_s - to_beat, overrun_s - ARC_ROUNDING_S) >= 0.0:
            continue
        mark = solution.marks[before.route]
        if mark.refused == attempt or not allows_insertion(data, route, before, after, stop):
            continue

        if not data.is_plain:
            peak_over_kg = capacity.excess(route, before, place, WEIGHT)
            if peak_over_kg > most_over_kg(state):
                continue
            added += added_charge(state, max(peak_over_kg, over_kg), over_kg)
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
def next_blink(state: SearchState) -> int:
    """How many good positions until one is skipped. One geometric draw stands for a coin toss at each."""
    if state.blink_chance == 0.0:
        return NEVER_BLINK
    return 1 + int(math.log(1.0 - uniform(state)) / math.log(1.0 - state.blink_chance))


@inline
def _added_cargo_cost(
    route: SearchRoute, before: Visit, after: Visit, place: Place, out: Arc, on: Arc
) -> float:
    """Carrying the load round the detour, the delivery from the depot, and the pickup home."""
    detour = (out.per_kg + on.per_kg - before.per_kg) * before.load_kg
    delivery = (before.carry_before + out.per_kg) * place.delivery[WEIGHT]
    pickup = (route.carry - after.carry_before + on.per_kg) * place.pickup[WEIGHT]
    return float(detour + delivery + pickup)


@inline
def _wait_price(terms: Terms) -> float:
    """Of a second. Where serving early is allowed and cheaper, the vehicle does that instead."""
    if terms.may_serve_early:
        return WAIT_WEIGHT * min(terms.wage_per_s, terms.early_per_s)
    return WAIT_WEIGHT * terms.wage_per_s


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
    """What the insertion adds in breaks, lateness and waiting. Infinite if it breaks a deadline or the shift.

    Traffic is slow to look up. So a position is judged at free flow, and in traffic only if it may win.
    """
    place = data.model.places[stop]
    terms = data.model.terms
    vehicle = data.model.vehicles[route.vehicle_type]
    replaced_s = as_float64(before.fast_s)
    reach_s = before.busy_s + out_s
    reach_next_s = reach_s + place.service_s + on_s
    busy_s = route.busy_s + out_s + place.service_s + on_s - replaced_s
    rest_s = least_rest_s(vehicle, terms.break_s, route.driving_s + out_s + on_s - replaced_s)

    opens_s = 0.0 if terms.may_serve_early else place.open_s
    start_s = max(before.soonest_ready_s + out_s, opens_s)
    next_s = start_s + place.service_s + on_s
    is_final = len(data.model.periods) == 0
    while True:
        times = InsertionTimes(
            start_s=start_s,
            next_s=next_s,
            reach_s=reach_s,
            reach_next_s=reach_next_s,
            busy_s=busy_s,
            rest_s=rest_s,
        )
        if not working_hours.allows_insertion(terms, vehicle, before, after, place, times):
            return math.inf
        cost = 0.0 if data.by_distance else _cost_of_times(terms, route, before, after, place, times)
        if is_final or cost >= to_beat:
            return cost
        start_s = max(arrive_at(data, route, before.place, stop, before.soonest_ready_s, out_s), opens_s)
        next_s = arrive_at(data, route, stop, after.place, start_s + place.service_s, on_s)
        if time_windows.overrun_s(place, after, start_s, next_s) > ARC_ROUNDING_S:
            return math.inf
        is_final = True


@inline
def _cost_of_times(
    terms: Terms, route: SearchRoute, before: Visit, after: Visit, place: Place, times: InsertionTimes
) -> float:
    start_s = times.start_s
    next_s = times.next_s
    late_price = terms.late_per_s
    if terms.may_serve_early:
        # Judged as if it waited for every window. It could also buy that lateness off by being early.
        waited_s = max(start_s + before.ready_s - before.soonest_ready_s, place.open_s)
        next_s = next_s + waited_s - start_s
        start_s = waited_s
        late_price = min(late_price, terms.early_per_s)
    late_s = max(0.0, start_s - place.due_s) + max(0.0, next_s - after.timely_s)

    # The vehicle leaves as late as adds no lateness. What is then left of its day is waiting.
    leave_s = 0.0
    if not terms.paid_from_midnight:
        for_stop_s = max(place.due_s, start_s) - times.reach_s
        for_next_s = max(after.timely_s, next_s) - times.reach_next_s
        leave_s = min(before.timely_out_s, for_stop_s, for_next_s)
    home_s = max(next_s + times.busy_s - times.reach_next_s, after.home_s)
    wait_s = max(0.0, home_s - leave_s - times.busy_s - times.rest_s)

    resting = usage_cost(terms, paid_s=times.rest_s - route.rest_s)
    return resting + late_price * late_s + _wait_price(terms) * (wait_s - route.wait_s)
