"""Making a working solution out of routes from outside, which may be incomplete or break rules."""

import math

from engine.compiler.jit import kernel, routine
from engine.compiler.records import Ints, as_index
from engine.constraints.fleet_size import has_idle
from engine.constraints.skills import may_serve
from engine.constraints.totals import suits
from engine.search.data.search_data import SearchData
from engine.search.lns.keeping import keep, note_now
from engine.search.lns.recreate import recreate
from engine.search.lns.refreshing import refresh
from engine.search.lns.route_costs import route_cost, sign
from engine.search.lns.routes import link, loosen, open_route, unlink
from engine.search.lns.working_solution import ELSEWHERE, NOWHERE, Scratch, SearchRoute, WorkingSolution


@kernel
def load(data: SearchData, solution: WorkingSolution, scratch: Scratch, flat: Ints) -> None:
    """Make the solution these routes, and forget its best. What is missing or does not fit is inserted anew.

    Routes take vehicles in their order. One that gets none is dropped, and one that breaks a rule loses stops
    from its end. Overloads are forbidden until they are allowed again.
    """
    state = solution.state[0]
    _clear(data, solution)
    first = 0
    while first < len(flat):
        vehicle_type = -1 - flat[first]
        end = first + 1
        while end < len(flat) and flat[end] >= 0:
            end += 1
        if end > first + 1 and has_idle(data.model.vehicles, solution.in_use, vehicle_type):
            route = solution.routes[open_route(data, solution, vehicle_type)]
            for stop in flat[first + 1 : end]:
                if may_serve(data.barred, vehicle_type, as_index(stop)):
                    link(data, solution, as_index(stop), solution.visits[route.end].before)
            _trim(data, solution, scratch, route)
        first = end

    for stop in data.stops:
        if solution.visits[stop].route == NOWHERE:
            loosen(solution, as_index(stop))
    recreate(data, solution, scratch, math.inf)
    for route in solution.routes[: state.slots]:
        _trim(data, solution, scratch, route)
    keep(data, solution, True)
    note_now(solution)


@routine
def _clear(data: SearchData, solution: WorkingSolution) -> None:
    for place in range(len(data.model.places)):
        solution.visits[place].route = ELSEWHERE
        solution.kept_visits[place].route = ELSEWHERE
    for stop in data.stops:
        solution.visits[stop].route = NOWHERE
        solution.kept_visits[stop].route = NOWHERE
    for vehicle_type in range(len(solution.in_use)):
        solution.in_use[vehicle_type] = 0
    state = solution.state[0]
    state.slots = 0
    state.cost = 0.0
    state.overloaded = 0
    state.over_kg = 0.0
    state.most_charged = 0.0
    state.best_missed = math.inf


@routine
def _trim(data: SearchData, solution: WorkingSolution, scratch: Scratch, route: SearchRoute) -> None:
    """Drop the route's last stops until it keeps every rule, and cost it."""
    while True:
        refresh(data, solution.visits, route, route.start)
        sign(solution.visits, route)
        route.cost = math.inf
        if route.stops == 0 or suits(data, solution.visits, route, route.vehicle_type, 0.0):
            route.cost = route_cost(data, solution.visits, route, scratch)
        if route.cost < math.inf:
            return
        unlink(data, solution, solution.visits[route.end].before)
