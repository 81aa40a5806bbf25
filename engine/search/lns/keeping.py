"""Ending a step: undoing it or keeping it, and writing down the solutions and routes worth having."""

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, Table
from engine.constraints.totals import Visit
from engine.search.data.search_data import SearchData
from engine.search.lns.route_costs import slot_of
from engine.search.lns.routes import list_stops
from engine.search.lns.working_solution import NOWHERE, NewRoutes, SearchRoute, WorkingSolution

_LEAST_GAIN = 1e-9  # of the cost: less is rounding, and makes no new best solution
_CLEARLY_BETTER = 0.9995  # of a solution's score: a route from one below this is offered to the pool again


@inline
def undo(solution: WorkingSolution) -> None:
    """Go back to the kept solution."""
    state = solution.state[0]
    for stop in solution.loose[: state.loose]:
        solution.visits[stop].route = NOWHERE
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        solution.in_use[route.vehicle_type] -= route.stops > 0
        solution.in_use[kept.vehicle_type] += kept.stops > 0
        copy_record(kept, route)
        _copy_visits(solution.kept_visits, solution.visits, kept)
    _end_step(solution)


@routine
def keep(data: SearchData, solution: WorkingSolution, lists_unserved: bool) -> None:
    """Make the step's solution the kept one, and the best one if it is."""
    state = solution.state[0]
    for stop in solution.loose[: state.loose]:
        solution.kept_visits[stop].route = NOWHERE
    for slot in solution.touched[: state.touched]:
        copy_record(solution.routes[slot], solution.kept_routes[slot])
        _copy_visits(solution.visits, solution.kept_visits, solution.routes[slot])
    _end_step(solution)

    if lists_unserved:
        state.unserved = 0
        state.missed = 0.0
        for stop in data.stops:
            if solution.visits[stop].route == NOWHERE:
                solution.unserved[state.unserved] = stop
                state.unserved += 1
                state.missed += data.model.places[stop].prize

    cost = state.cost + _LEAST_GAIN * abs(state.cost)
    if state.overloaded == 0 and (state.missed, cost) < (state.best_missed, state.best_cost):
        state.cost = 0.0  # summed afresh, so that rounding never builds up
        for route in solution.routes[: state.slots]:
            if route.stops > 0:
                state.cost += route.cost
        state.best_cost = state.cost
        state.best_missed = state.missed
        state.best_length = _write_kept(solution, solution.best)


@routine
def note_now(solution: WorkingSolution) -> None:
    """Write the kept solution down as the latest feasible one."""
    state = solution.state[0]
    state.now_cost = state.cost
    state.now_missed = state.missed
    state.now_length = _write_kept(solution, solution.now)


@inline
def offer_routes(solution: WorkingSolution, new_routes: NewRoutes, score: float) -> None:
    """Set the step's feasible routes aside for the pool, as far as there is room."""
    state = solution.state[0]
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        seen = new_routes.seen[slot_of(new_routes.seen, route.key)]
        is_news = seen.key != route.key or score < _CLEARLY_BETTER * seen.cost
        room = len(new_routes.flat) - state.new_routes_length
        if is_news and route.over_kg == 0.0 and 0 < route.stops < room:
            seen.key = route.key
            seen.cost = score
            new_routes.costs[state.new_routes].cost = route.cost
            new_routes.costs[state.new_routes].plan_cost = score
            state.new_routes += 1
            state.new_routes_length = _write_route(
                solution.visits, route, new_routes.flat, state.new_routes_length
            )


@inline
def _end_step(solution: WorkingSolution) -> None:
    state = solution.state[0]
    for slot in solution.touched[: state.touched]:
        solution.marks[slot].touched = False
    state.touched = 0
    state.loose = 0


@inline
def _copy_visits(source: Table[Visit], target: Table[Visit], route: SearchRoute) -> None:
    if route.stops == 0:
        return
    at = route.start
    while at != route.end:
        copy_record(source[at], target[at])
        at = source[at].after
    copy_record(source[at], target[at])


@inline
def _write_kept(solution: WorkingSolution, flat: Ints) -> int:
    """Returns the length written."""
    length = 0
    for route in solution.kept_routes[: solution.state[0].slots]:
        if route.stops > 0:
            length = _write_route(solution.kept_visits, route, flat, length)
    return length


@inline
def _write_route(visits: Table[Visit], route: SearchRoute, flat: Ints, length: int) -> int:
    """Append the route as `flatten` would, and return the new length."""
    flat[length] = -1 - route.vehicle_type
    list_stops(visits, route, flat[length + 1 :])
    return length + 1 + route.stops
