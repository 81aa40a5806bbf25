"""Changing a solution's routes. A changed route's totals are stale until it is refreshed."""

import math

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, Matrices, Table, as_float64
from engine.constraints import capacity
from engine.constraints.totals import Visit
from engine.model.arcs import Arc
from engine.problem.loads import DIMENSION_COUNT
from engine.search.data.search_data import SearchData
from engine.search.lns.working_solution import NOWHERE, SearchRoute, WorkingSolution


@inline
def _touch(solution: WorkingSolution, slot: int) -> None:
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
    # A refresh stops at the first time that has not changed, which a new visit's must never seem to be.
    visit.ready_s = math.nan
    visit.latest_s = math.nan
    route = solution.routes[visit.route]
    _join(data.arcs, solution.visits, route, stop, previous.after)
    _join(data.arcs, solution.visits, route, before, stop)
    solution.in_use[route.vehicle_type] += route.stops == 0
    route.stops += 1
    capacity.count_delivery(route, data.model.places[stop], 1.0)
    _touch(solution, visit.route)


@routine
def unlink(data: SearchData, solution: WorkingSolution, stop: int) -> None:
    """Take a stop out of its route."""
    visit = solution.visits[stop]
    route = solution.routes[visit.route]
    route.arc_cost -= visit.arc_cost
    route.driving_s -= visit.fast_s
    _join(data.arcs, solution.visits, route, visit.before, visit.after)
    route.stops -= 1
    solution.in_use[route.vehicle_type] -= route.stops == 0
    capacity.count_delivery(route, data.model.places[stop], -1.0)
    _touch(solution, visit.route)
    visit.route = NOWHERE


@inline
def loosen(solution: WorkingSolution, stop: int) -> None:
    """Add a stop that is on no route to those that the step will insert."""
    state = solution.state[0]
    solution.loose[state.loose] = stop
    state.loose += 1


@inline
def route_count(in_use: Ints) -> int:
    routes = 0
    for used in in_use:
        routes += used
    return routes


@routine
def set_vehicle_type(
    data: SearchData, solution: WorkingSolution, route: SearchRoute, vehicle_type: int
) -> None:
    """The route gets the type's depot and its arcs."""
    visits = solution.visits
    vehicle = data.model.vehicles[vehicle_type]
    if route.stops > 0:
        solution.in_use[route.vehicle_type] -= 1
        solution.in_use[vehicle_type] += 1
    route.vehicle_type = vehicle_type
    route.arcs = vehicle.arcs
    route.arc_cost = 0.0
    route.driving_s = 0.0
    visits[route.start].place = vehicle.depot
    visits[route.end].place = vehicle.depot
    at = route.start
    while at != route.end:
        visits[at].arc_cost = 0.0
        visits[at].fast_s = 0.0
        _join(data.arcs, visits, route, at, visits[at].after)
        at = visits[at].after


@routine
def open_route(data: SearchData, solution: WorkingSolution, vehicle_type: int) -> int:
    """An empty route of this type, in the first free slot. Returns that slot."""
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
        copy_record(route, solution.kept_routes[slot])
    start = solution.visits[route.start]
    start.after = route.end
    for dimension in range(DIMENSION_COUNT):
        route.delivery[dimension] = 0.0
    set_vehicle_type(data, solution, route, vehicle_type)
    _touch(solution, start.route)
    return start.route


@inline
def list_stops(visits: Table[Visit], route: SearchRoute, stops: Ints) -> None:
    """Write the route's stops, in order, at the head of `stops`."""
    at = visits[route.start].after
    for nth in range(route.stops):
        stops[nth] = at
        at = visits[at].after
