"""A wolf's hunt: ruin-and-recreate steps, accepted by simulated annealing."""

import math

from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import (
    Ints,
    Table,
    as_index,
)
from engine.search.data.search_data import SearchData, may_serve
from engine.search.lns.random_numbers import uniform
from engine.search.lns.recreate import recreate
from engine.search.lns.route_costs import keeps_its_loads, least_rise, route_cost, sign, slot_of
from engine.search.lns.routes import is_free, link, list_stops, loosen, open_route, over_charge, unlink
from engine.search.lns.ruin import ruin
from engine.search.lns.totals import refresh
from engine.search.lns.working_solution import (
    ELSEWHERE,
    NOWHERE,
    NewRoutes,
    Scratch,
    SearchRoute,
    Visit,
    WorkingSolution,
)

_CLEARLY = 0.9995  # of a plan's cost: a route of one this much better is handed to the pool again


@kernel
def anneal(
    data: SearchData,
    solution: WorkingSolution,
    scratch: Scratch,
    new_routes: NewRoutes,
    steps: int,
    temperature: float,
    share_below: float,
) -> None:
    """Take `steps` steps. New routes of plans that cost less than `share_below` go to `new_routes`."""
    state = solution.state[0]
    tuning = data.tuning
    for _ in range(steps):
        if state.most_charged > 0.0:
            change = tuning.sound_share - (state.overloaded == 0)
            state.over_price = max(
                state.over_price * (1.0 + tuning.price_rate * change), state.least_over_price
            )
        allowed = -temperature * math.log(1.0 - uniform(state))
        state.trust = data.tuning.trust if uniform(state) < data.tuning.trust_chance else 0.0
        if not (ruin(data, solution, scratch) and recreate(data, solution, scratch, allowed)):
            _undo(solution)
            continue
        missed = 0.0
        for stop in solution.loose[: state.loose]:
            change = int(solution.visits[stop].route == NOWHERE) - int(
                solution.kept_visits[stop].route == NOWHERE
            )
            missed += change * data.model.places[stop].prize
        allowed -= missed * data.unserved_cost
        rise = math.inf if least_rise(solution) >= allowed else _rise(data, solution, scratch, allowed)
        if rise >= allowed:
            _undo(solution)
            continue
        if state.overloaded == 0 and _overloads(solution):
            _note_now(solution)
        state.missed += missed
        _count_in(solution)
        score = state.cost + state.missed * data.unserved_cost + state.over_price * state.over_kg
        if score < share_below:
            _share(solution, new_routes, score)
        _keep(data, solution, state.unserved > 0 or missed != 0)
    if state.overloaded == 0:
        _note_now(solution)


@inline
def _overloads(solution: WorkingSolution) -> bool:
    over_kg = 0.0
    for slot in solution.touched[: solution.state[0].touched]:
        over_kg += solution.routes[slot].over_kg
    return over_kg > 0.0


@routine
def _count_in(solution: WorkingSolution) -> None:
    """Add the step's change to the plan's totals."""
    state = solution.state[0]
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        state.cost += route.cost - kept.cost
        state.over_kg += route.over_kg - kept.over_kg
        state.overloaded += int(route.over_kg > 0.0) - int(kept.over_kg > 0.0)


@routine
def _note_now(solution: WorkingSolution) -> None:
    state = solution.state[0]
    state.now_cost = state.cost
    state.now_missed = state.missed
    state.now_length = _write_plan(solution, solution.now)


@routine
def _rise(data: SearchData, solution: WorkingSolution, scratch: Scratch, allowed: float) -> float:
    """What the step adds to the plan's cost. Gives up as soon as the routes' bounds show it is too much."""
    touched = solution.touched[: solution.state[0].touched]
    rise = 0.0
    for slot in touched:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        sign(solution.visits, route)
        unchanged = route.stops > 0 and kept.stops > 0 and route.key == kept.key
        route.cost = kept.cost if unchanged else math.nan
        rise += 0.0 if unchanged else route.bound - kept.cost
        rise += over_charge(solution.state[0], route.over_kg) - over_charge(solution.state[0], kept.over_kg)
    for slot in touched:
        route = solution.routes[slot]
        if rise < allowed and math.isnan(route.cost):
            route.cost = route_cost(data, solution.visits, route, scratch)
            rise += route.cost - route.bound
    return rise


@inline
def _copy_route(source: Table[Visit], target: Table[Visit], route: SearchRoute) -> None:
    at = route.start
    while route.stops > 0:
        target[at] = source[at]
        if at == route.end:
            break
        at = source[at].after


@inline
def _end_step(solution: WorkingSolution) -> None:
    state = solution.state[0]
    for slot in solution.touched[: state.touched]:
        solution.marks[slot].touched = False
    state.touched = state.loose = 0


@inline
def _undo(solution: WorkingSolution) -> None:
    state = solution.state[0]
    for stop in solution.loose[: state.loose]:
        solution.visits[stop].route = NOWHERE
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        solution.in_use[route.kind] -= route.stops > 0
        solution.in_use[kept.kind] += kept.stops > 0
        solution.routes[slot] = kept
        _copy_route(solution.kept_visits, solution.visits, kept)
    _end_step(solution)


@routine
def _keep(data: SearchData, solution: WorkingSolution, recount: bool) -> None:
    """Make the step's plan the kept one, and the best one if it is."""
    state = solution.state[0]
    for stop in solution.loose[: state.loose]:
        solution.kept_visits[stop].route = NOWHERE
    for slot in solution.touched[: state.touched]:
        solution.kept_routes[slot] = solution.routes[slot]
        _copy_route(solution.visits, solution.kept_visits, solution.routes[slot])
    _end_step(solution)
    if recount:
        state.unserved = 0
        state.missed = 0.0
        for stop in data.stops:
            if solution.visits[stop].route == NOWHERE:
                solution.unserved[state.unserved] = stop
                state.unserved += 1
                state.missed += data.model.places[stop].prize
    is_best = (state.missed, state.cost + 1e-9 * abs(state.cost)) < (state.best_missed, state.best_cost)
    if is_best and state.overloaded == 0:
        # summed afresh, so that rounding never builds up
        state.best_missed = state.missed
        state.cost = 0.0
        for route in solution.routes[: state.slots]:
            state.cost += route.cost if route.stops > 0 else 0.0
        state.best_cost = state.cost
        state.best_length = _write_plan(solution, solution.best)


@inline
def _write_plan(solution: WorkingSolution, flat: Ints) -> int:
    """The kept plan."""
    length = 0
    for route in solution.kept_routes[: solution.state[0].slots]:
        if route.stops > 0:
            length = _write_route(solution.kept_visits, route, flat, length)
    return length


@inline
def _write_route(visits: Table[Visit], route: SearchRoute, flat: Ints, length: int) -> int:
    flat[length] = -1 - route.kind
    list_stops(visits, route, flat[length + 1 :])
    return int(length + 1 + route.stops)


@inline
def _share(solution: WorkingSolution, new_routes: NewRoutes, score: float) -> None:
    state = solution.state[0]
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        seen = new_routes.seen[slot_of(new_routes.seen, route.key)]
        is_news = seen.key != route.key or score < _CLEARLY * seen.cost
        if (
            is_news
            and route.over_kg == 0.0
            and 0 < route.stops < len(new_routes.flat) - state.new_routes_length
        ):
            seen.key = route.key
            seen.cost = score
            new_routes.costs[state.new_routes].cost = route.cost
            new_routes.costs[state.new_routes].plan_cost = score
            state.new_routes += 1
            state.new_routes_length = _write_route(
                solution.visits, route, new_routes.flat, state.new_routes_length
            )


@kernel
def load(data: SearchData, solution: WorkingSolution, scratch: Scratch, flat: Ints) -> None:
    """Make the wolf this plan, and forget its best. Whatever does not fit, or is missing, is inserted anew.

    Routes take vehicles in their order; one that gets none or breaks a rule loses stops from its end.
    Overloads are forbidden until they are allowed again.
    """
    state = solution.state[0]
    for place in range(len(data.model.places)):
        solution.visits[place].route = solution.kept_visits[place].route = ELSEWHERE
    for stop in data.stops:
        solution.visits[stop].route = NOWHERE
    for kind in range(len(solution.in_use)):
        solution.in_use[kind] = 0
    state.slots = state.overloaded = 0
    state.cost = state.over_kg = state.most_charged = 0.0
    state.best_missed = math.inf

    at = 0
    while at < len(flat):
        end = at + 1
        while end < len(flat) and flat[end] >= 0:
            end += 1
        if end > at + 1 and is_free(data, solution, -1 - flat[at]):
            route = solution.routes[open_route(data, solution, -1 - flat[at])]
            for stop in flat[at + 1 : end]:
                if may_serve(data, route.kind, stop):
                    link(data, solution, as_index(stop), solution.visits[route.end].before)
            _trim(data, solution, scratch, route)
        at = end
    for stop in data.stops:
        if solution.visits[stop].route == NOWHERE:
            loosen(solution, stop)
    recreate(data, solution, scratch, math.inf)
    for route in solution.routes[: state.slots]:
        _trim(data, solution, scratch, route)
    _keep(data, solution, True)
    _note_now(solution)


@routine
def _trim(data: SearchData, solution: WorkingSolution, scratch: Scratch, route: SearchRoute) -> None:
    """Drop the route's last stops until it keeps every rule, and cost it."""
    while True:
        refresh(data, solution.visits, route, route.start)
        sign(solution.visits, route)
        route.cost = math.inf
        if route.stops == 0 or keeps_its_loads(data, solution.visits, route, 0.0):
            route.cost = route_cost(data, solution.visits, route, scratch)
        if route.cost < math.inf:
            return
        unlink(data, solution, solution.visits[route.end].before)
