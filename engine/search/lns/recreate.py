"""The second half of a step: put each loose stop back where it adds least."""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    as_index,
)
from engine.model.data import SLACK_KG
from engine.problem.loads import VOLUME, WEIGHT
from engine.search.data.search_data import SearchData, least_rest_s, may_serve
from engine.search.lns.insertion import best_position, next_blink
from engine.search.lns.limits import suits
from engine.search.lns.positions import likely_positions, needs_of, other_positions
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.route_costs import keeps_its_times, least_rise
from engine.search.lns.routes import is_free, link, open_route, over_charge, routes_in_use, set_kind, unlink
from engine.search.lns.totals import least_slack_s, refresh
from engine.search.lns.working_solution import NOWHERE, Scratch, SearchRoute, WorkingSolution

_WILD_BLINK_CHANCE = 0.25
_MOST_STOPS_ALL_TRIED = 1_200
_BY_PRIZE_CHANCE = 0.7
_TIGHT_SHIFT = 0.6  # of the limit: past this, traffic may make a route too long


@routine
def recreate(data: SearchData, solution: WorkingSolution, scratch: Scratch, allowed: float) -> bool:
    """Insert the loose stops; any that fits nowhere stays on no route.

    Gives up, and returns False, once the plan is sure to cost more than `allowed` above the kept one. If any
    rise is allowed, it is thorough: it misses no stop that fits, and checks every insertion.
    """
    state = solution.state[0]
    tuning = data.tuning
    thorough = math.isinf(allowed)
    _sort_loose(data, solution, scratch, thorough)
    wild = uniform(state) < tuning.wild_chance
    state.blink_chance = 0.0 if thorough else _WILD_BLINK_CHANCE if wild else tuning.blink_chance
    state.blink = next_blink(state)
    state.bonus_weight = (
        tuning.bonus_weight if not thorough and uniform(state) < tuning.guided_chance else 0.0
    )
    look = uniform(state)
    state.wide = len(data.stops) <= _MOST_STOPS_ALL_TRIED if thorough else look < tuning.wide_chance
    state.second_look = thorough or look < tuning.second_look_chance
    state.careful = thorough or uniform(state) < tuning.careful_chance
    # A new route seldom wins its first stop, however well it would fill. So now and then it gets one free.
    fresh = not thorough and uniform(state) < tuning.fresh_route_chance
    retypes = len(solution.in_use) > 1 and not thorough and uniform(state) >= tuning.keep_types_chance
    allowed = math.inf if retypes or state.unserved > 0 else allowed
    for stop in solution.loose[: state.loose]:
        allowed -= data.least_added[stop]
    for nth in range(state.loose):
        stop = as_index(solution.loose[nth])
        _insert(data, solution, scratch, stop, nth, thorough, fresh and nth == 0)
        allowed += data.least_added[stop]
        if solution.visits[stop].route == NOWHERE:
            allowed -= data.model.places[stop].prize * data.unserved_cost
        if least_rise(solution) >= allowed:
            return False
    for slot in solution.touched[: state.touched if retypes else 0]:
        _take_cheapest_type(data, solution, scratch, solution.routes[slot])
    return True


@inline
def _sort_loose(data: SearchData, solution: WorkingSolution, scratch: Scratch, thorough: bool) -> None:
    """In an order picked at random: shuffled, heaviest, farthest or nearest first, or by their windows."""
    state = solution.state[0]
    keys = scratch.keys
    loose = solution.loose
    order = below(state, 14)
    # Where room is short, the stops that matter most choose first, and of those the ones that few may serve.
    by_prize = (state.unserved > 0 or thorough) and (thorough or uniform(state) < _BY_PRIZE_CHANCE)
    kind = 0
    while data.model.vehicles[kind].available == 0 and kind + 1 < len(solution.in_use):
        kind += 1
    for nth in range(state.loose):
        stop = loose[nth]
        place = data.model.places[stop]
        from_depot = data.arcs[data.model.vehicles[kind].arcs, data.model.vehicles[kind].depot, stop]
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
            key = 1e-3 * key - max(place.delivery[WEIGHT], place.pickup[WEIGHT])
        at = nth
        while at > 0:
            ahead = _urgency(data, stop) - _urgency(data, loose[at - 1]) if by_prize else 0.0
            if ahead < 0.0 or (ahead == 0.0 and keys[at - 1] <= key):
                break
            keys[at] = keys[at - 1]
            loose[at] = loose[at - 1]
            at -= 1
        keys[at] = key
        loose[at] = stop


@inline
def _urgency(data: SearchData, stop: int) -> float:
    barred = 0
    for kind in range(len(data.barred)):
        barred += data.barred[kind, stop]
    return float(data.model.places[stop].prize + barred / (len(data.barred) + 1))


@inline
def _insert(
    data: SearchData,
    solution: WorkingSolution,
    scratch: Scratch,
    stop: int,
    inserted: int,
    thorough: bool,
    fresh: bool,
) -> None:
    state = solution.state[0]
    attempt = state.scan + 1  # marks the routes that have refused this stop
    alone = 0.0 if fresh else _cost_alone(data, solution, stop)
    while True:
        before = NOWHERE if fresh else _find_position(data, solution, stop, inserted, alone, attempt)
        if before == NOWHERE:
            if _start_route(data, solution, scratch, stop) or (math.isinf(alone) and not fresh):
                return
            alone = math.inf
            fresh = False
            continue
        link(data, solution, stop, as_index(before))
        slot = solution.visits[stop].route
        route = solution.routes[slot]
        refresh(data, solution.visits, route, stop)
        doubtful = thorough or (state.careful and not data.is_plain and _may_overrun(data, solution, route))
        if not doubtful or keeps_its_times(data, solution.visits, route, scratch):
            return
        unlink(data, solution, stop)
        refresh(data, solution.visits, route, route.start)
        solution.marks[slot].refused = attempt


@inline
def _may_overrun(data: SearchData, solution: WorkingSolution, route: SearchRoute) -> bool:
    """Whether traffic could make the route longer than the shift, or a break make it miss a deadline."""
    shift_s = data.model.terms.max_shift_s
    vehicle = data.model.vehicles[route.kind]
    rest_s = least_rest_s(data, vehicle, route.driving_s)
    earliest_run_s = solution.visits[route.end].ready_s - solution.visits[route.start].ready_s
    tight = route.busy_s + route.wait_s + rest_s > _TIGHT_SHIFT * shift_s
    if len(data.model.periods) > 0 and tight and earliest_run_s + rest_s > shift_s:
        return True
    return rest_s > 0.0 and least_slack_s(data, solution.visits, route) < rest_s


@inline
def _find_position(
    data: SearchData, solution: WorkingSolution, stop: int, inserted: int, alone: float, attempt: int
) -> int:
    """Try the likely positions, and the rest only in a wide step or where none will do."""
    state = solution.state[0]
    needs = needs_of(data, solution, stop)
    best = NOWHERE
    to_beat = alone
    positions = likely_positions(data, solution, stop, inserted, needs)
    last = False
    while True:
        to_beat, before = best_position(data, solution, stop, positions, to_beat, attempt)
        best = best if before == NOWHERE else before
        if last or not (state.wide or (best == NOWHERE and (state.second_look or math.isinf(alone)))):
            return best
        positions = other_positions(solution, needs)
        last = True


@inline
def _can_start(data: SearchData, solution: WorkingSolution, kind: int, stop: int) -> bool:
    place = data.model.places[stop]
    vehicle = data.model.vehicles[kind]
    if routes_in_use(solution) >= data.most_routes or not may_serve(data, kind, stop):
        return False
    light = max(place.delivery[WEIGHT], place.pickup[WEIGHT]) <= vehicle.capacity[WEIGHT] + SLACK_KG / 2
    small = max(place.delivery[VOLUME], place.pickup[VOLUME]) <= vehicle.capacity[VOLUME] + SLACK_KG / 2
    return bool(light and small and is_free(data, solution, kind))


@inline
def _cost_alone(data: SearchData, solution: WorkingSolution, stop: int) -> float:
    """About what the cheapest idle vehicle would cost for this stop alone, or infinity if there is none."""
    place = data.model.places[stop]
    terms = data.model.terms
    least = math.inf
    for kind in range(len(solution.in_use)):
        if _can_start(data, solution, kind, stop):
            vehicle = data.model.vehicles[kind]
            arcs = data.arcs[vehicle.arcs]
            out = arcs[vehicle.depot, stop]
            home = arcs[stop, vehicle.depot]
            cost = vehicle.fixed_cost + out.cost + home.cost
            cost += out.per_kg * place.delivery[WEIGHT] + home.per_kg * place.pickup[WEIGHT]
            if terms.paid_from_midnight and not data.by_distance:
                cost += terms.wage_per_s * max(0.0, place.open_s - out.fast_s)
            least = min(least, cost)
    return least


@routine
def _start_route(data: SearchData, solution: WorkingSolution, scratch: Scratch, stop: int) -> bool:
    """Give the stop an idle vehicle, if one can serve it. Larger types and nearer depots are likelier."""
    state = solution.state[0]
    kinds = len(solution.in_use)
    first = 0
    weights = 0.0
    by_payload = kinds > 1 and uniform(state) < 0.5
    for kind in range(kinds):
        if _can_start(data, solution, kind, stop):
            vehicle = data.model.vehicles[kind]
            weight = vehicle.capacity[WEIGHT] if by_payload else 1.0
            weight /= (60.0 + data.arcs[vehicle.arcs, vehicle.depot, stop].fast_s) ** 2
            weights += weight
            if uniform(state) * weights < weight:
                first = kind
    for nth in range(kinds):
        kind = (first + nth) % kinds
        if _can_start(data, solution, kind, stop):
            route = solution.routes[open_route(data, solution, kind)]
            link(data, solution, stop, route.start)
            refresh(data, solution.visits, route, route.start)
            if keeps_its_times(data, solution.visits, route, scratch):
                return True
            unlink(data, solution, stop)
            refresh(data, solution.visits, route, route.start)
    return False


@routine
def _take_cheapest_type(
    data: SearchData, solution: WorkingSolution, scratch: Scratch, route: SearchRoute
) -> None:
    """Move the route to the idle type that its arcs make cheapest, if that keeps its times."""
    if route.stops == 0:
        return
    own = best = route.kind
    least = _driving_cost(data, solution, route, own) + over_charge(solution.state[0], route.over_kg)
    for kind in range(len(solution.in_use)):
        if kind != own and is_free(data, solution, kind) and suits(data, solution.visits, route, kind, 0.0):
            cost = _driving_cost(data, solution, route, kind)
            if cost < least:
                least = cost
                best = kind
    if best != own:
        set_kind(data, solution, route, best)
        refresh(data, solution.visits, route, route.start)
        if not keeps_its_times(data, solution.visits, route, scratch):
            set_kind(data, solution, route, own)
            refresh(data, solution.visits, route, route.start)


@inline
def _driving_cost(data: SearchData, solution: WorkingSolution, route: SearchRoute, kind: int) -> float:
    vehicle = data.model.vehicles[kind]
    cost = vehicle.fixed_cost
    at = route.start
    origin = vehicle.depot
    while at != route.end:
        load_kg = 0.0 if data.is_plain else solution.visits[at].load_kg
        at = solution.visits[at].after
        destination = vehicle.depot if at == route.end else at
        arc = data.arcs[vehicle.arcs, origin, destination]
        cost = cost + arc.cost + arc.per_kg * load_kg
        origin = destination
    return float(cost)
