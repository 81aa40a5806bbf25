"""Changing a wolf's routes, keeping their running totals true, and costing them."""

import math

import numpy as np

from engine.costing.breaks import feasible_departure
from engine.costing.course import lay_course
from engine.costing.estimate import estimate
from engine.costing.model import SLACK_KG
from engine.jit import Ints, Record, Table, inline, routine
from engine.search.chance import scramble
from engine.search.hedging import hedged_cost, total_spreads
from engine.search.limits import total_limits
from engine.search.terrain import Terrain, arrive_at, least_rest_s, leave_by
from engine.search.wolf import NOWHERE, Den, Wolf


@inline
def touch(wolf: Wolf, slot: int) -> None:
    """Note that the step changes this route."""
    if not wolf.marks[slot].touched:
        state = wolf.state[0]
        wolf.marks[slot].touched = True
        wolf.touched[state.touched] = slot
        state.touched += 1


@inline
def link(wolf: Wolf, stop: int, before: int) -> None:
    """Put a stop behind the visit `before`. The route's totals are stale until it is refreshed."""
    visit, previous = wolf.visits[stop], wolf.visits[before]
    visit.before, visit.after, visit.route = before, previous.after, previous.route
    wolf.visits[previous.after].before = stop
    previous.after = stop
    route = wolf.routes[visit.route]
    if route.stops == 0:
        wolf.in_use[route.kind] += 1
    route.stops += 1
    touch(wolf, visit.route)


@inline
def unlink(wolf: Wolf, stop: int) -> None:
    """Take a stop out of its route, whose totals are stale until it is refreshed."""
    visit = wolf.visits[stop]
    wolf.visits[visit.before].after = visit.after
    wolf.visits[visit.after].before = visit.before
    route = wolf.routes[visit.route]
    route.stops -= 1
    if route.stops == 0:
        wolf.in_use[route.kind] -= 1
    touch(wolf, visit.route)
    visit.route = NOWHERE


@inline
def loosen(wolf: Wolf, stop: int) -> None:
    """Add a stop that is on no route to those that the step will insert."""
    state = wolf.state[0]
    wolf.loose[state.loose] = stop
    state.loose += 1


@inline
def is_free(terrain: Terrain, wolf: Wolf, kind: int) -> bool:
    """Whether a vehicle of this type stands idle."""
    return bool(wolf.in_use[kind] < terrain.model.vehicles[kind].available)


@inline
def routes_in_use(wolf: Wolf) -> int:
    routes = 0
    for used in wolf.in_use:
        routes += used
    return routes


@inline
def set_kind(terrain: Terrain, wolf: Wolf, route: Record, kind: int) -> None:
    if route.stops > 0:
        wolf.in_use[route.kind] -= 1
        wolf.in_use[kind] += 1
    route.kind, route.arcs = kind, terrain.model.vehicles[kind].arcs
    wolf.visits[route.start].place = wolf.visits[route.end].place = terrain.model.vehicles[kind].depot


@inline
def open_route(terrain: Terrain, wolf: Wolf, kind: int) -> int:
    """An empty route of this type. Returns its slot."""
    state, slot = wolf.state[0], 0
    while slot < state.slots and wolf.routes[slot].stops > 0:
        slot += 1
    route = wolf.routes[slot]
    if slot == state.slots:
        state.slots += 1
        route.stops, route.cost = 0, 0.0
        wolf.kept_routes[slot] = route
    wolf.visits[route.start].after, wolf.visits[route.end].before = route.end, route.start
    set_kind(terrain, wolf, route, kind)
    touch(wolf, slot)
    return slot


@routine
def refresh(terrain: Terrain, visits: Table, route: Record) -> None:
    """Recompute the running totals of a route."""
    _forward(terrain, visits, route)
    _backward(terrain, visits, route)
    if terrain.has_limits:
        total_limits(
            terrain.model.places, terrain.lengths_m, terrain.model.vehicles[route.kind], visits, route
        )
    if terrain.model.terms.uncertain:
        total_spreads(terrain, visits, route)


@inline
def _forward(terrain: Terrain, visits: Table, route: Record) -> None:
    places, terms, kind = terrain.model.places, terrain.model.terms, route.kind
    vehicle, previous, load_kg, driving_s = terrain.model.vehicles[kind], visits[route.start], 0.0, 0.0
    at = previous.after
    while at != route.end:
        load_kg += places[at].delivery_kg
        at = visits[at].after
    previous.ready_s = previous.soonest_ready_s = vehicle.open_s
    previous.busy_s = previous.carry_before = 0.0
    previous.latest_out_s = previous.timely_out_s = math.inf
    previous.load_kg = previous.peak_before_kg = load_kg
    previous.after_pickup = False

    bound, key = vehicle.fixed_cost, scramble(np.uint64(kind + 1))
    while True:
        at = previous.after
        visit = visits[at]
        place, arc = places[visit.place], terrain.arcs[route.arcs, previous.place, visit.place]
        start_s = max(arrive_at(terrain, kind, previous.place, visit.place, previous.ready_s), place.open_s)
        visit.ready_s = visit.soonest_ready_s = start_s + place.service_s
        if terms.may_serve_early:
            soonest_s = arrive_at(terrain, kind, previous.place, visit.place, previous.soonest_ready_s)
            visit.soonest_ready_s = soonest_s + place.service_s
        reach_s = previous.busy_s + arc.fast_s
        visit.busy_s = reach_s + place.service_s
        driving_s += arc.fast_s
        due_s, deadline_s = (
            (vehicle.close_s, vehicle.close_s) if at == route.end else (place.due_s, place.deadline_s)
        )
        visit.timely_s = max(due_s, start_s)
        visit.latest_out_s = min(previous.latest_out_s, deadline_s - reach_s)
        visit.timely_out_s = min(previous.timely_out_s, visit.timely_s - reach_s)
        visit.load_kg = previous.load_kg - place.delivery_kg + place.pickup_kg
        visit.peak_before_kg = max(previous.peak_before_kg, visit.load_kg)
        visit.carry_before = previous.carry_before + arc.per_kg
        visit.after_pickup = previous.after_pickup or place.only_picks_up
        bound += arc.cost + arc.per_kg * previous.load_kg + _wage(terrain) * place.service_s
        key = scramble(key + np.uint64(visit.place))
        if at == route.end:
            break
        previous = visit
    bound += _wage(terrain) * least_rest_s(terrain, vehicle, driving_s)
    route.driving_s, route.spare_m = driving_s, math.inf
    route.key, route.bound, route.busy_s = key, bound if route.stops else 0.0, visit.busy_s
    payload_kg = vehicle.payload_kg + SLACK_KG / 2
    route.spare_out_kg, route.spare_home_kg = payload_kg - load_kg, payload_kg - visit.load_kg


@inline
def _backward(terrain: Terrain, visits: Table, route: Record) -> None:
    places, kind = terrain.model.places, route.kind
    following = end = visits[route.end]
    end.latest_s, end.home_s, end.carry_after = terrain.model.vehicles[kind].close_s, 0.0, 0.0
    end.peak_after_kg, end.before_delivery = 0.0, False
    at = end.before
    while True:
        visit = visits[at]
        place = places[visit.place]
        visit.peak_after_kg = max(following.peak_after_kg, visit.load_kg)
        visit.carry_after = end.carry_before - visit.carry_before
        if at == route.start:
            break
        leave_s = leave_by(terrain, kind, visit.place, following.place, following.latest_s)
        visit.latest_s = min(place.deadline_s, leave_s - place.service_s)
        # The traffic at the latest departure stands in for that at the timely one, which is seldom far off.
        timely_s = leave_s - (following.latest_s - following.timely_s)
        visit.timely_s = min(visit.timely_s, timely_s - place.service_s)
        visit.home_s = max(following.home_s, place.open_s + place.service_s + route.busy_s - visit.busy_s)
        visit.before_delivery = following.before_delivery or place.delivers
        following, at = visit, visit.before
    out_s = 0.0 if terrain.model.terms.paid_from_midnight else end.timely_out_s
    rest_s = least_rest_s(terrain, terrain.model.vehicles[kind], route.driving_s)
    home_s = max(following.home_s, visit.ready_s + route.busy_s)
    route.wait_s = max(0.0, home_s - out_s - route.busy_s - rest_s)


@inline
def _wage(terrain: Terrain) -> float:
    return 0.0 if terrain.by_distance else terrain.model.terms.wage_per_s


@inline
def list_stops(visits: Table, route: Record, stops: Ints) -> None:
    """Write the route's stops, in order, at the head of `stops`."""
    at = visits[route.start].after
    for nth in range(route.stops):
        stops[nth] = at
        at = visits[at].after


@routine
def route_cost(terrain: Terrain, visits: Table, route: Record, den: Den) -> float:
    """The estimated cost of a refreshed route, or infinity where it cannot keep its times."""
    if route.stops == 0:
        return 0.0
    if route.spare_m < 0.0:
        return math.inf
    if terrain.by_distance:
        return float(route.bound) if keeps_its_times(terrain, visits, route, den) else math.inf
    memo = den.memo[_memo_slot(den.memo, route.key)]
    if memo.key != route.key:
        list_stops(visits, route, den.stops)
        course = lay_course(terrain.model, route.kind, den.stops[: route.stops], den.ground, 0.0)
        cost, left_s = estimate(course, den.lanes)
        if terrain.model.terms.uncertain and cost < math.inf:
            cost += hedged_cost(terrain, visits, route, course, left_s, den)
        memo.key, memo.cost = route.key, course.vehicle.fixed_cost + cost
    return float(memo.cost)


@routine
def keeps_its_times(terrain: Terrain, visits: Table, route: Record, den: Den) -> bool:
    """Whether a refreshed route can keep its limits on time and on distance. Quicker than its cost."""
    if route.spare_m < 0.0:
        return False
    key = ~route.key  # remembered apart from the cost, so that no answer depends on what the memo holds
    memo = den.memo[_memo_slot(den.memo, key)]
    if memo.key != key:
        list_stops(visits, route, den.stops)
        course = lay_course(terrain.model, route.kind, den.stops[: route.stops], den.ground, 0.0)
        memo.key, memo.cost = key, feasible_departure(course)
    return not math.isnan(memo.cost)


@inline
def _memo_slot(memo: Table, key: np.uint64) -> int:
    return int(np.int64(key >> np.uint64(1)) & (len(memo) - 1))
