"""A wolf's hunt: ruin-and-recreate steps, accepted by simulated annealing."""

import math
from typing import cast

import numpy as np

from engine.jit import Ints, Record, Table, inline, kernel, routine
from engine.search.chance import uniform
from engine.search.limits import suits
from engine.search.recreate import recreate
from engine.search.routes import (
    is_free,
    link,
    list_stops,
    loosen,
    open_route,
    refresh,
    route_cost,
    unlink,
)
from engine.search.ruin import ruin
from engine.search.terrain import Terrain, may_serve
from engine.search.wolf import ELSEWHERE, NOWHERE, Den, Finds, Wolf

# Numba would compile a routine once for a plain True and again for False; it does not for NumPy's.
_YES, _NO = cast(bool, np.True_), cast(bool, np.False_)


@kernel
def hunt(
    terrain: Terrain, wolf: Wolf, den: Den, finds: Finds, steps: int, temperature: float, share_below: float
) -> None:
    """Take `steps` steps. New routes of plans that cost less than `share_below` go to `finds`."""
    state = wolf.state[0]
    for _ in range(steps):
        ruin(terrain, wolf)
        recreate(terrain, wolf, den, _NO)
        allowed = -temperature * math.log(1.0 - uniform(state))
        missed = 0.0
        for stop in wolf.loose[: state.loose]:
            change = int(wolf.visits[stop].route == NOWHERE) - int(wolf.kept_visits[stop].route == NOWHERE)
            missed += change * terrain.model.places[stop].worth
        allowed -= missed * terrain.unserved_cost
        rise = _rise(terrain, wolf, den, allowed)
        if rise >= allowed:
            _undo(wolf)
            continue
        state.cost, state.missed = state.cost + rise, state.missed + missed
        if state.cost + state.missed * terrain.unserved_cost < share_below:
            _share(wolf, finds)
        _keep(terrain, wolf, state.unserved > 0 or missed > 0)
    state.now_length = _write_plan(wolf, wolf.now)


@routine
def _rise(terrain: Terrain, wolf: Wolf, den: Den, allowed: float) -> float:
    """What the step adds to the plan's cost. Gives up as soon as the routes' bounds show it is too much."""
    touched, rise = wolf.touched[: wolf.state[0].touched], 0.0
    for slot in touched:
        route, kept = wolf.routes[slot], wolf.kept_routes[slot]
        unchanged = route.stops > 0 and kept.stops > 0 and route.key == kept.key
        route.cost = kept.cost if unchanged else math.nan
        rise += 0.0 if unchanged else route.bound - kept.cost
    for slot in touched:
        route = wolf.routes[slot]
        if rise < allowed and math.isnan(route.cost):
            route.cost = route_cost(terrain, wolf.visits, route, den)
            rise += route.cost - route.bound
    return rise


@inline
def _copy_route(source: Table, target: Table, route: Record) -> None:
    at = route.start
    while route.stops > 0:
        target[at] = source[at]
        if at == route.end:
            break
        at = source[at].after


@inline
def _end_step(wolf: Wolf) -> None:
    state = wolf.state[0]
    for slot in wolf.touched[: state.touched]:
        wolf.marks[slot].touched = False
    state.touched = state.loose = 0


@inline
def _undo(wolf: Wolf) -> None:
    state = wolf.state[0]
    for stop in wolf.loose[: state.loose]:
        wolf.visits[stop].route = NOWHERE
    for slot in wolf.touched[: state.touched]:
        route, kept = wolf.routes[slot], wolf.kept_routes[slot]
        wolf.in_use[route.kind] -= route.stops > 0
        wolf.in_use[kept.kind] += kept.stops > 0
        wolf.routes[slot] = kept
        _copy_route(wolf.kept_visits, wolf.visits, kept)
    _end_step(wolf)


@routine
def _keep(terrain: Terrain, wolf: Wolf, recount: bool) -> None:
    """Make the step's plan the kept one, and the best one if it is."""
    state = wolf.state[0]
    for stop in wolf.loose[: state.loose]:
        wolf.kept_visits[stop].route = NOWHERE
    for slot in wolf.touched[: state.touched]:
        wolf.kept_routes[slot] = wolf.routes[slot]
        _copy_route(wolf.visits, wolf.kept_visits, wolf.routes[slot])
    _end_step(wolf)
    if recount:
        state.unserved, state.missed = 0, 0.0
        for stop in terrain.stops:
            if wolf.visits[stop].route == NOWHERE:
                wolf.unserved[state.unserved] = stop
                state.unserved += 1
                state.missed += terrain.model.places[stop].worth
    if (state.missed, state.cost + 1e-9 * abs(state.cost)) < (state.best_missed, state.best_cost):
        state.best_missed, state.cost = state.missed, 0.0  # summed afresh, so that rounding never builds up
        for route in wolf.routes[: state.slots]:
            state.cost += route.cost if route.stops > 0 else 0.0
        state.best_cost, state.best_length = state.cost, _write_plan(wolf, wolf.best)


@inline
def _write_plan(wolf: Wolf, tour: Ints) -> int:
    length = 0
    for route in wolf.routes[: wolf.state[0].slots]:
        if route.stops > 0:
            length = _write_route(wolf.visits, route, tour, length)
    return length


@inline
def _write_route(visits: Table, route: Record, tour: Ints, length: int) -> int:
    tour[length] = -1 - route.kind
    list_stops(visits, route, tour[length + 1 :])
    return int(length + 1 + route.stops)


@inline
def _share(wolf: Wolf, finds: Finds) -> None:
    state = wolf.state[0]
    for slot in wolf.touched[: state.touched]:
        route = wolf.routes[slot]
        seen = np.int64(route.key >> np.uint64(1)) & (len(finds.seen) - 1)
        if 0 < route.stops < len(finds.tour) - state.finds_length and finds.seen[seen] != route.key:
            finds.seen[seen] = route.key
            finds.costs[state.finds].cost, finds.costs[state.finds].plan_cost = route.cost, state.cost
            state.finds += 1
            state.finds_length = _write_route(wolf.visits, route, finds.tour, state.finds_length)


@kernel
def settle(terrain: Terrain, wolf: Wolf, den: Den, tour: Ints) -> None:
    """Make the wolf this plan, and forget its best. Whatever does not fit, or is missing, is inserted anew.

    Routes take vehicles in their order; one that gets none or breaks a rule loses stops from its end.
    """
    state = wolf.state[0]
    for place in range(len(terrain.model.places)):
        wolf.visits[place].route = wolf.kept_visits[place].route = ELSEWHERE
    for stop in terrain.stops:
        wolf.visits[stop].route = NOWHERE
    for kind in range(len(wolf.in_use)):
        wolf.in_use[kind] = 0
    state.slots, state.cost, state.best_missed = 0, 0.0, math.inf

    at = 0
    while at < len(tour):
        end = at + 1
        while end < len(tour) and tour[end] >= 0:
            end += 1
        if end > at + 1 and is_free(terrain, wolf, -1 - tour[at]):
            route = wolf.routes[open_route(terrain, wolf, -1 - tour[at])]
            for stop in tour[at + 1 : end]:
                if may_serve(terrain, route.kind, stop):
                    link(wolf, stop, wolf.visits[route.end].before)
            _trim(terrain, wolf, den, route)
        at = end
    for stop in terrain.stops:
        if wolf.visits[stop].route == NOWHERE:
            loosen(wolf, stop)
    recreate(terrain, wolf, den, _YES)
    for route in wolf.routes[: state.slots]:
        _trim(terrain, wolf, den, route)
    _keep(terrain, wolf, _YES)
    state.now_length = _write_plan(wolf, wolf.now)


@routine
def _trim(terrain: Terrain, wolf: Wolf, den: Den, route: Record) -> None:
    """Drop the route's last stops until it keeps every rule, and cost it."""
    while True:
        refresh(terrain, wolf.visits, route)
        route.cost = math.inf
        if suits(terrain, wolf.visits, route, route.kind) and _in_order(terrain, wolf.visits, route):
            route.cost = route_cost(terrain, wolf.visits, route, den)
        if route.cost < math.inf:
            return
        unlink(wolf, wolf.visits[route.end].before)


@inline
def _in_order(terrain: Terrain, visits: Table, route: Record) -> bool:
    at = visits[route.start].after
    while terrain.model.terms.deliveries_first and at != route.end:
        if visits[at].after_pickup and visits[at].before_delivery:
            return False
        at = visits[at].after
    return True
