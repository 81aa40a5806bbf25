"""Changing a wolf's routes. Their running totals are stale until `totals.refresh`."""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Ints,
    Matrices,
    Table,
    as_float64,
)
from engine.problem.loads import WEIGHT
from engine.search.data.arc_costs import Arc
from engine.search.data.search_data import SearchData
from engine.search.lns.working_solution import NOWHERE, SearchRoute, SearchState, Visit, WorkingSolution


@inline
def touch(solution: WorkingSolution, slot: int) -> None:
    """Note that the step changes this route."""
    mark = solution.marks[slot]
    if not mark.touched:
        state = solution.state[0]
        mark.touched = True
        mark.gap = solution.routes[slot].start
        solution.touched[state.touched] = slot
        state.touched += 1


@inline
def _join(arcs: Matrices[Arc], visits: Table[Visit], route: SearchRoute, first: int, second: int) -> None:
    """Lead from one visit to another, in place of the arc that left the first."""
    visit = visits[first]
    following = visits[second]
    arc = arcs[route.arcs, visit.place, following.place]
    visit.after = second
    following.before = first
    route.arc_cost += as_float64(arc.cost) - visit.arc_cost
    route.driving_s += as_float64(arc.fast_s) - visit.fast_s
    visit.arc_cost = arc.cost
    visit.per_kg = arc.per_kg
    visit.fast_s = arc.fast_s
    visit.bonus = arc.bonus


@routine
def link(data: SearchData, solution: WorkingSolution, stop: int, before: int) -> None:
    """Put a stop behind the visit `before`."""
    visit = solution.visits[stop]
    previous = solution.visits[before]
    visit.route = previous.route
    visit.arc_cost = 0.0
    visit.fast_s = 0.0
    visit.ready_s = visit.latest_s = math.nan
    route = solution.routes[visit.route]
    _join(data.arcs, solution.visits, route, stop, previous.after)
    _join(data.arcs, solution.visits, route, before, stop)
    solution.in_use[route.kind] += route.stops == 0
    route.stops += 1
    route.delivery_kg += data.model.places[stop].delivery[WEIGHT]
    touch(solution, visit.route)


@routine
def unlink(data: SearchData, solution: WorkingSolution, stop: int) -> None:
    """Take a stop out of its route."""
    visit = solution.visits[stop]
    route = solution.routes[visit.route]
    route.arc_cost -= visit.arc_cost
    route.driving_s -= visit.fast_s
    _join(data.arcs, solution.visits, route, visit.before, visit.after)
    route.stops -= 1
    solution.in_use[route.kind] -= route.stops == 0
    route.delivery_kg -= data.model.places[stop].delivery[WEIGHT]
    touch(solution, visit.route)
    visit.route = NOWHERE


@inline
def loosen(solution: WorkingSolution, stop: int) -> None:
    """Add a stop that is on no route to those that the step will insert."""
    state = solution.state[0]
    solution.loose[state.loose] = stop
    state.loose += 1


@inline
def is_free(data: SearchData, solution: WorkingSolution, kind: int) -> bool:
    """Whether a vehicle of this type stands idle."""
    return bool(solution.in_use[kind] < data.model.vehicles[kind].available)


@inline
def most_over_kg(solution: WorkingSolution) -> float:
    """By how much a step may overload a route."""
    return float(solution.state[0].most_charged / solution.state[0].over_price)


@inline
def over_charge(state: SearchState, over_kg: float) -> float:
    return float(state.over_price * (over_kg + (state.toll_kg if over_kg > 0.0 else 0.0)))


@inline
def routes_in_use(solution: WorkingSolution) -> int:
    routes = 0
    for used in solution.in_use:
        routes += used
    return routes


@routine
def set_kind(data: SearchData, solution: WorkingSolution, route: SearchRoute, kind: int) -> None:
    visits = solution.visits
    vehicle = data.model.vehicles[kind]
    if route.stops > 0:
        solution.in_use[route.kind] -= 1
        solution.in_use[kind] += 1
    route.kind = kind
    route.arcs = vehicle.arcs
    route.arc_cost = 0.0
    route.driving_s = 0.0
    visits[route.start].place = visits[route.end].place = vehicle.depot
    at = route.start
    while at != route.end:
        visits[at].arc_cost = visits[at].fast_s = 0.0
        _join(data.arcs, visits, route, at, visits[at].after)
        at = visits[at].after


@routine
def open_route(data: SearchData, solution: WorkingSolution, kind: int) -> int:
    """An empty route of this type. Returns its slot."""
    state = solution.state[0]
    slot = 0
    while slot < state.slots and solution.routes[slot].stops > 0:
        slot += 1
    route = solution.routes[slot]
    if slot == state.slots:
        state.slots += 1
        route.stops = 0
        route.cost = 0.0
        route.bound = 0.0
        route.over_kg = 0.0
        solution.kept_routes[slot] = route
    solution.visits[route.start].after = route.end
    route.delivery_kg = 0.0
    set_kind(data, solution, route, kind)
    touch(solution, slot)
    return slot


@inline
def list_stops(visits: Table[Visit], route: SearchRoute, stops: Ints) -> None:
    """Write the route's stops, in order, at the head of `stops`."""
    at = visits[route.start].after
    for nth in range(route.stops):
        stops[nth] = at
        at = visits[at].after
