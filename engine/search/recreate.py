"""The second half of a step: put each loose stop back where it adds least."""

import math

import numpy as np

from engine.costing.model import SLACK_KG
from engine.jit import Record, inline, routine
from engine.search.chance import below, uniform
from engine.search.insertion import best_spot, next_blink
from engine.search.judging import keeps_its_times, least_rise
from engine.search.limits import suits
from engine.search.routes import is_free, link, open_route, over_charge, routes_in_use, set_kind, unlink
from engine.search.spots import likely_spots, needs_of, other_spots
from engine.search.terrain import Terrain, least_rest_s, may_serve
from engine.search.totals import least_slack_s, refresh
from engine.search.wolf import NOWHERE, Den, Wolf

_WILD_BLINK_CHANCE = 0.25
_MOST_STOPS_ALL_TRIED = 1_200
_BY_WORTH_CHANCE = 0.7
_TIGHT_SHIFT = 0.6  # of the limit: past this, traffic may make a route too long


@routine
def recreate(terrain: Terrain, wolf: Wolf, den: Den, allowed: float) -> bool:
    """Insert the loose stops; any that fits nowhere stays on no route.

    Gives up, and returns False, once the plan is sure to cost more than `allowed` above the kept one. If any
    rise is allowed, it is thorough: it misses no stop that fits, and checks every insertion.
    """
    state, tuning, thorough = wolf.state[0], terrain.tuning, math.isinf(allowed)
    _sort_loose(terrain, wolf, den, thorough)
    wild = uniform(state) < tuning.wild_chance
    state.blink_chance = 0.0 if thorough else _WILD_BLINK_CHANCE if wild else tuning.blink_chance
    state.blink = next_blink(state)
    state.heed = tuning.heed if not thorough and uniform(state) < tuning.heed_chance else 0.0
    look = uniform(state)
    state.wide = len(terrain.stops) <= _MOST_STOPS_ALL_TRIED if thorough else look < tuning.wide_chance
    state.second_look = thorough or look < tuning.second_look_chance
    state.careful = thorough or uniform(state) < tuning.careful_chance
    # A new route seldom wins its first stop, however well it would fill. So now and then it gets one free.
    fresh = not thorough and uniform(state) < tuning.fresh_route_chance
    retypes = len(wolf.in_use) > 1 and not thorough and uniform(state) >= tuning.keep_types_chance
    allowed = math.inf if retypes or state.unserved > 0 else allowed
    for stop in wolf.loose[: state.loose]:
        allowed -= terrain.least_added[stop]
    for nth in range(state.loose):
        stop = np.uint32(wolf.loose[nth])
        _insert(terrain, wolf, den, stop, nth, thorough, fresh and nth == 0)
        allowed += terrain.least_added[stop]
        if wolf.visits[stop].route == NOWHERE:
            allowed -= terrain.model.places[stop].worth * terrain.unserved_cost
        if least_rise(wolf) >= allowed:
            return False
    for slot in wolf.touched[: state.touched if retypes else 0]:
        _take_cheapest_type(terrain, wolf, den, wolf.routes[slot])
    return True


@inline
def _sort_loose(terrain: Terrain, wolf: Wolf, den: Den, thorough: bool) -> None:
    """In an order picked at random: shuffled, heaviest, farthest or nearest first, or by their windows."""
    state, keys, loose = wolf.state[0], den.keys, wolf.loose
    order = below(state, 14)
    # Where room is short, the stops that matter most choose first, and of those the ones that few may serve.
    by_worth = (state.unserved > 0 or thorough) and (thorough or uniform(state) < _BY_WORTH_CHANCE)
    kind = 0
    while terrain.model.vehicles[kind].available == 0 and kind + 1 < len(wolf.in_use):
        kind += 1
    for nth in range(state.loose):
        stop = loose[nth]
        place, from_depot = (
            terrain.model.places[stop],
            terrain.arcs[terrain.model.vehicles[kind].arcs, terrain.model.vehicles[kind].depot, stop],
        )
        key = uniform(state)
        if order >= 13:
            key += place.open_s
        elif order >= 11:
            key += place.due_s - place.open_s
        elif order >= 10:
            key = from_depot.cost
        elif order >= 8:
            key = -from_depot.cost
        elif order >= 4:
            key = 1e-3 * key - max(place.delivery_kg, place.pickup_kg)
        at = nth
        while at > 0:
            ahead = _urgency(terrain, stop) - _urgency(terrain, loose[at - 1]) if by_worth else 0.0
            if ahead < 0.0 or (ahead == 0.0 and keys[at - 1] <= key):
                break
            keys[at], loose[at] = keys[at - 1], loose[at - 1]
            at -= 1
        keys[at], loose[at] = key, stop


@inline
def _urgency(terrain: Terrain, stop: int) -> float:
    barred = 0
    for kind in range(len(terrain.barred)):
        barred += terrain.barred[kind, stop]
    return float(terrain.model.places[stop].worth + barred / (len(terrain.barred) + 1))


@inline
def _insert(
    terrain: Terrain, wolf: Wolf, den: Den, stop: np.uint32, inserted: int, thorough: bool, fresh: bool
) -> None:
    state = wolf.state[0]
    attempt = state.scan + 1  # marks the routes that have refused this stop
    alone = 0.0 if fresh else _cost_alone(terrain, wolf, stop)
    while True:
        before = NOWHERE if fresh else _find_spot(terrain, wolf, stop, inserted, alone, attempt)
        if before == NOWHERE:
            if _start_route(terrain, wolf, den, stop) or (math.isinf(alone) and not fresh):
                return
            alone, fresh = math.inf, False
            continue
        link(terrain, wolf, stop, np.uint32(before))
        slot = wolf.visits[stop].route
        route = wolf.routes[slot]
        refresh(terrain, wolf.visits, route, stop)
        doubtful = thorough or (state.careful and not terrain.is_plain and _may_overrun(terrain, wolf, route))
        if not doubtful or keeps_its_times(terrain, wolf.visits, route, den):
            return
        unlink(terrain, wolf, stop)
        refresh(terrain, wolf.visits, route, route.start)
        wolf.marks[slot].refused = attempt


@inline
def _may_overrun(terrain: Terrain, wolf: Wolf, route: Record) -> bool:
    """Whether traffic could make the route longer than the shift, or a break make it miss a deadline."""
    shift_s, vehicle = terrain.model.terms.max_shift_s, terrain.model.vehicles[route.kind]
    rest_s = least_rest_s(terrain, vehicle, route.driving_s)
    earliest_run_s = wolf.visits[route.end].ready_s - wolf.visits[route.start].ready_s
    tight = route.busy_s + route.wait_s + rest_s > _TIGHT_SHIFT * shift_s
    if len(terrain.model.periods) > 0 and tight and earliest_run_s + rest_s > shift_s:
        return True
    return rest_s > 0.0 and least_slack_s(terrain, wolf.visits, route) < rest_s


@inline
def _find_spot(
    terrain: Terrain, wolf: Wolf, stop: np.uint32, inserted: int, alone: float, attempt: int
) -> int:
    """Try the likely spots, and the rest only in a wide step or where none will do."""
    state, needs, best, to_beat = wolf.state[0], needs_of(terrain, wolf, stop), NOWHERE, alone
    spots, last = likely_spots(terrain, wolf, stop, inserted, needs), False
    while True:
        to_beat, before = best_spot(terrain, wolf, stop, spots, to_beat, attempt)
        best = best if before == NOWHERE else before
        if last or not (state.wide or (best == NOWHERE and (state.second_look or math.isinf(alone)))):
            return best
        spots, last = other_spots(wolf, needs), True


@inline
def _can_start(terrain: Terrain, wolf: Wolf, kind: int, stop: np.uint32) -> bool:
    place, vehicle = terrain.model.places[stop], terrain.model.vehicles[kind]
    if routes_in_use(wolf) >= terrain.most_routes or not may_serve(terrain, kind, stop):
        return False
    light = max(place.delivery_kg, place.pickup_kg) <= vehicle.payload_kg + SLACK_KG / 2
    small = max(place.delivery_volume, place.pickup_volume) <= vehicle.volume + SLACK_KG / 2
    return bool(light and small and is_free(terrain, wolf, kind))


@inline
def _cost_alone(terrain: Terrain, wolf: Wolf, stop: np.uint32) -> float:
    """About what the cheapest idle vehicle would cost for this stop alone, or infinity if there is none."""
    place, terms, least = terrain.model.places[stop], terrain.model.terms, math.inf
    for kind in range(len(wolf.in_use)):
        if _can_start(terrain, wolf, kind, stop):
            vehicle = terrain.model.vehicles[kind]
            arcs = terrain.arcs[vehicle.arcs]
            out, home = arcs[vehicle.depot, stop], arcs[stop, vehicle.depot]
            cost = vehicle.fixed_cost + out.cost + home.cost
            cost += out.per_kg * place.delivery_kg + home.per_kg * place.pickup_kg
            if terms.paid_from_midnight and not terrain.by_distance:
                cost += terms.wage_per_s * max(0.0, place.open_s - out.fast_s)
            least = min(least, cost)
    return least


@routine
def _start_route(terrain: Terrain, wolf: Wolf, den: Den, stop: np.uint32) -> bool:
    """Give the stop an idle vehicle, if one can serve it. Larger types and nearer depots are likelier."""
    state, kinds, first, weights = wolf.state[0], len(wolf.in_use), 0, 0.0
    by_payload = kinds > 1 and uniform(state) < 0.5
    for kind in range(kinds):
        if _can_start(terrain, wolf, kind, stop):
            vehicle = terrain.model.vehicles[kind]
            weight = vehicle.payload_kg if by_payload else 1.0
            weight /= (60.0 + terrain.arcs[vehicle.arcs, vehicle.depot, stop].fast_s) ** 2
            weights += weight
            if uniform(state) * weights < weight:
                first = kind
    for nth in range(kinds):
        kind = (first + nth) % kinds
        if _can_start(terrain, wolf, kind, stop):
            route = wolf.routes[open_route(terrain, wolf, kind)]
            link(terrain, wolf, stop, route.start)
            refresh(terrain, wolf.visits, route, route.start)
            if keeps_its_times(terrain, wolf.visits, route, den):
                return True
            unlink(terrain, wolf, stop)
            refresh(terrain, wolf.visits, route, route.start)
    return False


@routine
def _take_cheapest_type(terrain: Terrain, wolf: Wolf, den: Den, route: Record) -> None:
    """Move the route to the idle type that its arcs make cheapest, if that keeps its times."""
    if route.stops == 0:
        return
    own = best = route.kind
    least = _driving_cost(terrain, wolf, route, own) + over_charge(wolf.state[0], route.over_kg)
    for kind in range(len(wolf.in_use)):
        if kind != own and is_free(terrain, wolf, kind) and suits(terrain, wolf.visits, route, kind, 0.0):
            cost = _driving_cost(terrain, wolf, route, kind)
            if cost < least:
                least, best = cost, kind
    if best != own:
        set_kind(terrain, wolf, route, best)
        refresh(terrain, wolf.visits, route, route.start)
        if not keeps_its_times(terrain, wolf.visits, route, den):
            set_kind(terrain, wolf, route, own)
            refresh(terrain, wolf.visits, route, route.start)


@inline
def _driving_cost(terrain: Terrain, wolf: Wolf, route: Record, kind: int) -> float:
    vehicle = terrain.model.vehicles[kind]
    cost, at, origin = vehicle.fixed_cost, route.start, vehicle.depot
    while at != route.end:
        load_kg, at = 0.0 if terrain.is_plain else wolf.visits[at].load_kg, wolf.visits[at].after
        destination = vehicle.depot if at == route.end else at
        arc = terrain.arcs[vehicle.arcs, origin, destination]
        cost, origin = cost + arc.cost + arc.per_kg * load_kg, destination
    return float(cost)
