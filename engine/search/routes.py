"""Changing a wolf's routes. Their running totals are stale until `totals.refresh`."""

import math

import numpy as np

from engine.jit import Ints, Record, Table, inline, routine
from engine.search.terrain import Terrain
from engine.search.wolf import NOWHERE, Wolf


@inline
def touch(wolf: Wolf, slot: int) -> None:
    """Note that the step changes this route."""
    mark = wolf.marks[slot]
    if not mark.touched:
        state = wolf.state[0]
        mark.touched, mark.gap = True, wolf.routes[slot].start
        wolf.touched[state.touched] = slot
        state.touched += 1


@inline
def _join(arcs: Table, visits: Table, route: Record, first: np.uint32, second: np.uint32) -> None:
    """Lead from one visit to another, in place of the arc that left the first."""
    visit, following = visits[first], visits[second]
    arc = arcs[route.arcs, visit.place, following.place]
    visit.after, following.before = second, first
    route.arc_cost += np.float64(arc.cost) - visit.arc_cost
    route.driving_s += np.float64(arc.fast_s) - visit.fast_s
    visit.arc_cost, visit.per_kg, visit.fast_s, visit.lure = arc.cost, arc.per_kg, arc.fast_s, arc.lure


@routine
def link(terrain: Terrain, wolf: Wolf, stop: np.uint32, before: np.uint32) -> None:
    """Put a stop behind the visit `before`."""
    visit, previous = wolf.visits[stop], wolf.visits[before]
    visit.route, visit.arc_cost, visit.fast_s = previous.route, 0.0, 0.0
    visit.ready_s = visit.latest_s = math.nan
    route = wolf.routes[visit.route]
    _join(terrain.arcs, wolf.visits, route, stop, previous.after)
    _join(terrain.arcs, wolf.visits, route, before, stop)
    wolf.in_use[route.kind] += route.stops == 0
    route.stops += 1
    route.delivery_kg += terrain.model.places[stop].delivery_kg
    touch(wolf, visit.route)


@routine
def unlink(terrain: Terrain, wolf: Wolf, stop: np.uint32) -> None:
    """Take a stop out of its route."""
    visit = wolf.visits[stop]
    route = wolf.routes[visit.route]
    route.arc_cost -= visit.arc_cost
    route.driving_s -= visit.fast_s
    _join(terrain.arcs, wolf.visits, route, visit.before, visit.after)
    route.stops -= 1
    wolf.in_use[route.kind] -= route.stops == 0
    route.delivery_kg -= terrain.model.places[stop].delivery_kg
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
def most_over_kg(wolf: Wolf) -> float:
    """By how much a step may overload a route."""
    return float(wolf.state[0].most_charged / wolf.state[0].over_price)


@inline
def over_charge(state: Record, over_kg: float) -> float:
    return float(state.over_price * (over_kg + (state.toll_kg if over_kg > 0.0 else 0.0)))


@inline
def routes_in_use(wolf: Wolf) -> int:
    routes = 0
    for used in wolf.in_use:
        routes += used
    return routes


@routine
def set_kind(terrain: Terrain, wolf: Wolf, route: Record, kind: int) -> None:
    visits, vehicle = wolf.visits, terrain.model.vehicles[kind]
    if route.stops > 0:
        wolf.in_use[route.kind] -= 1
        wolf.in_use[kind] += 1
    route.kind, route.arcs, route.arc_cost, route.driving_s = kind, vehicle.arcs, 0.0, 0.0
    visits[route.start].place = visits[route.end].place = vehicle.depot
    at = route.start
    while at != route.end:
        visits[at].arc_cost = visits[at].fast_s = 0.0
        _join(terrain.arcs, visits, route, at, visits[at].after)
        at = visits[at].after


@routine
def open_route(terrain: Terrain, wolf: Wolf, kind: int) -> int:
    """An empty route of this type. Returns its slot."""
    state, slot = wolf.state[0], 0
    while slot < state.slots and wolf.routes[slot].stops > 0:
        slot += 1
    route = wolf.routes[slot]
    if slot == state.slots:
        state.slots += 1
        route.stops, route.cost, route.bound, route.over_kg = 0, 0.0, 0.0, 0.0
        wolf.kept_routes[slot] = route
    wolf.visits[route.start].after, route.delivery_kg = route.end, 0.0
    set_kind(terrain, wolf, route, kind)
    touch(wolf, slot)
    return slot


@inline
def list_stops(visits: Table, route: Record, stops: Ints) -> None:
    """Write the route's stops, in order, at the head of `stops`."""
    at = visits[route.start].after
    for nth in range(route.stops):
        stops[nth] = at
        at = visits[at].after
