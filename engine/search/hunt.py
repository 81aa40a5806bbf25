"""A wolf's hunt: ruin-and-recreate steps, accepted by simulated annealing."""

import math

import numpy as np

from engine.jit import Ints, Record, Table, inline, kernel, routine
from engine.search.chance import uniform
from engine.search.judging import keeps_its_loads, least_rise, route_cost, sign, slot_of
from engine.search.recreate import recreate
from engine.search.routes import is_free, link, list_stops, loosen, open_route, over_charge, unlink
from engine.search.ruin import ruin
from engine.search.terrain import Terrain, may_serve
from engine.search.totals import refresh
from engine.search.wolf import ELSEWHERE, NOWHERE, Den, Finds, Wolf

_CLEARLY = 0.9995  # of a plan's cost: a route of one this much better is handed to the pool again


@kernel
def hunt(
    terrain: Terrain, wolf: Wolf, den: Den, finds: Finds, steps: int, temperature: float, share_below: float
) -> None:
    """Take `steps` steps. New routes of plans that cost less than `share_below` go to `finds`."""
    state, tuning = wolf.state[0], terrain.tuning
    for _ in range(steps):
        if state.most_charged > 0.0:
            change = tuning.sound_share - (state.overloaded == 0)
            state.over_price = max(
                state.over_price * (1.0 + tuning.price_rate * change), state.least_over_price
            )
        allowed = -temperature * math.log(1.0 - uniform(state))
        state.trust = terrain.tuning.trust if uniform(state) < terrain.tuning.trust_chance else 0.0
        if not (ruin(terrain, wolf, den) and recreate(terrain, wolf, den, allowed)):
            _undo(wolf)
            continue
        missed = 0.0
        for stop in wolf.loose[: state.loose]:
            change = int(wolf.visits[stop].route == NOWHERE) - int(wolf.kept_visits[stop].route == NOWHERE)
            missed += change * terrain.model.places[stop].worth
        allowed -= missed * terrain.unserved_cost
        rise = math.inf if least_rise(wolf) >= allowed else _rise(terrain, wolf, den, allowed)
        if rise >= allowed:
            _undo(wolf)
            continue
        if state.overloaded == 0 and _overloads(wolf):
            _note_now(wolf)
        state.missed += missed
        _count_in(wolf)
        score = state.cost + state.missed * terrain.unserved_cost + state.over_price * state.over_kg
        if score < share_below:
            _share(wolf, finds, score)
        _keep(terrain, wolf, state.unserved > 0 or missed != 0)
    if state.overloaded == 0:
        _note_now(wolf)


@inline
def _overloads(wolf: Wolf) -> bool:
    over_kg = 0.0
    for slot in wolf.touched[: wolf.state[0].touched]:
        over_kg += wolf.routes[slot].over_kg
    return over_kg > 0.0


@routine
def _count_in(wolf: Wolf) -> None:
    """Add the step's change to the plan's totals."""
    state = wolf.state[0]
    for slot in wolf.touched[: state.touched]:
        route, kept = wolf.routes[slot], wolf.kept_routes[slot]
        state.cost += route.cost - kept.cost
        state.over_kg += route.over_kg - kept.over_kg
        state.overloaded += int(route.over_kg > 0.0) - int(kept.over_kg > 0.0)


@routine
def _note_now(wolf: Wolf) -> None:
    state = wolf.state[0]
    state.now_cost, state.now_missed, state.now_length = state.cost, state.missed, _write_plan(wolf, wolf.now)


@routine
def _rise(terrain: Terrain, wolf: Wolf, den: Den, allowed: float) -> float:
    """What the step adds to the plan's cost. Gives up as soon as the routes' bounds show it is too much."""
    touched, rise = wolf.touched[: wolf.state[0].touched], 0.0
    for slot in touched:
        route, kept = wolf.routes[slot], wolf.kept_routes[slot]
        sign(wolf.visits, route)
        unchanged = route.stops > 0 and kept.stops > 0 and route.key == kept.key
        route.cost = kept.cost if unchanged else math.nan
        rise += 0.0 if unchanged else route.bound - kept.cost
        rise += over_charge(wolf.state[0], route.over_kg) - over_charge(wolf.state[0], kept.over_kg)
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
    is_best = (state.missed, state.cost + 1e-9 * abs(state.cost)) < (state.best_missed, state.best_cost)
    if is_best and state.overloaded == 0:
        state.best_missed, state.cost = state.missed, 0.0  # summed afresh, so that rounding never builds up
        for route in wolf.routes[: state.slots]:
            state.cost += route.cost if route.stops > 0 else 0.0
        state.best_cost, state.best_length = state.cost, _write_plan(wolf, wolf.best)


@inline
def _write_plan(wolf: Wolf, tour: Ints) -> int:
    """The kept plan."""
    length = 0
    for route in wolf.kept_routes[: wolf.state[0].slots]:
        if route.stops > 0:
            length = _write_route(wolf.kept_visits, route, tour, length)
    return length


@inline
def _write_route(visits: Table, route: Record, tour: Ints, length: int) -> int:
    tour[length] = -1 - route.kind
    list_stops(visits, route, tour[length + 1 :])
    return int(length + 1 + route.stops)


@inline
def _share(wolf: Wolf, finds: Finds, score: float) -> None:
    state = wolf.state[0]
    for slot in wolf.touched[: state.touched]:
        route = wolf.routes[slot]
        seen = finds.seen[slot_of(finds.seen, route.key)]
        is_news = seen.key != route.key or score < _CLEARLY * seen.cost
        if is_news and route.over_kg == 0.0 and 0 < route.stops < len(finds.tour) - state.finds_length:
            seen.key, seen.cost = route.key, score
            finds.costs[state.finds].cost, finds.costs[state.finds].plan_cost = route.cost, score
            state.finds += 1
            state.finds_length = _write_route(wolf.visits, route, finds.tour, state.finds_length)


@kernel
def settle(terrain: Terrain, wolf: Wolf, den: Den, tour: Ints) -> None:
    """Make the wolf this plan, and forget its best. Whatever does not fit, or is missing, is inserted anew.

    Routes take vehicles in their order; one that gets none or breaks a rule loses stops from its end.
    Overloads are forbidden until they are allowed again.
    """
    state = wolf.state[0]
    for place in range(len(terrain.model.places)):
        wolf.visits[place].route = wolf.kept_visits[place].route = ELSEWHERE
    for stop in terrain.stops:
        wolf.visits[stop].route = NOWHERE
    for kind in range(len(wolf.in_use)):
        wolf.in_use[kind] = 0
    state.slots = state.overloaded = 0
    state.cost = state.over_kg = state.most_charged = 0.0
    state.best_missed = math.inf

    at = 0
    while at < len(tour):
        end = at + 1
        while end < len(tour) and tour[end] >= 0:
            end += 1
        if end > at + 1 and is_free(terrain, wolf, -1 - tour[at]):
            route = wolf.routes[open_route(terrain, wolf, -1 - tour[at])]
            for stop in tour[at + 1 : end]:
                if may_serve(terrain, route.kind, stop):
                    link(terrain, wolf, np.uint32(stop), wolf.visits[route.end].before)
            _trim(terrain, wolf, den, route)
        at = end
    for stop in terrain.stops:
        if wolf.visits[stop].route == NOWHERE:
            loosen(wolf, stop)
    recreate(terrain, wolf, den, math.inf)
    for route in wolf.routes[: state.slots]:
        _trim(terrain, wolf, den, route)
    _keep(terrain, wolf, True)
    _note_now(wolf)


@routine
def _trim(terrain: Terrain, wolf: Wolf, den: Den, route: Record) -> None:
    """Drop the route's last stops until it keeps every rule, and cost it."""
    while True:
        refresh(terrain, wolf.visits, route, route.start)
        sign(wolf.visits, route)
        route.cost = math.inf
        if route.stops == 0 or keeps_its_loads(terrain, wolf.visits, route, 0.0):
            route.cost = route_cost(terrain, wolf.visits, route, den)
        if route.cost < math.inf:
            return
        unlink(terrain, wolf, wolf.visits[route.end].before)
