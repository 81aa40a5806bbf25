"""The second half of a step: put each loose stop back where it adds least.

This is greedy insertion with blinks (Christiaens and Vanden Berghe 2020). The stops go back in one of several
orders, and a few good positions are skipped at random, so that the same ruin can end in other routes.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import Floats, as_index
from engine.constraints.time_windows import least_slack_s
from engine.model.data import Place
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.insertion import best_position, next_blink
from engine.search.lns.positions import begin_scan, likely_positions, other_positions
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.refreshing import refresh
from engine.search.lns.route_costs import can_be_driven, least_rise
from engine.search.lns.routes import link, unlink
from engine.search.lns.vehicle_types import cost_alone, start_route, take_cheapest_type
from engine.search.lns.working_solution import NOWHERE, Scratch, SearchRoute, SearchState, WorkingSolution
from engine.search.tuning import StepTuning

_WILD_BLINK_CHANCE = 0.25
_MOST_STOPS_ALL_TRIED = 1_200  # up to this many, a thorough recreate tries every position for every stop
_BY_PRIZE_CHANCE = 0.7
_TIGHT_SHIFT = 0.6  # of the limit: past this, traffic may make a route too long
_TIE_BREAK_KG = 1e-3

# The orders in which stops go back. One entry of the list is drawn, so repeats make an order likelier.
_SHUFFLED, _HEAVIEST, _FARTHEST, _NEAREST, _NARROWEST, _EARLIEST = range(6)
_ORDERS = (*[_SHUFFLED] * 4, *[_HEAVIEST] * 4, *[_FARTHEST] * 2, _NEAREST, *[_NARROWEST] * 2, _EARLIEST)


@routine
def recreate(data: SearchData, solution: WorkingSolution, scratch: Scratch, allowed: float) -> bool:
    """Insert the loose stops. Any that fits nowhere stays on no route.

    It gives up, and returns False, once the solution is sure to cost more than `allowed` above the kept one.
    If `allowed` is infinite it is thorough: it misses no stop that fits, and checks every insertion.
    """
    state = solution.state[0]
    tuning = data.tuning
    thorough = math.isinf(allowed)
    _sort_loose(data, solution, scratch.keys, thorough)
    _choose_manner(state, tuning, thorough, len(data.stops))
    # A new route seldom wins its first stop, however well it would fill. So now and then it gets one free.
    opens_route = not thorough and uniform(state) < tuning.fresh_route_chance
    retypes = len(solution.in_use) > 1 and not thorough and uniform(state) >= tuning.keep_types_chance
    if retypes or state.unserved > 0:
        allowed = math.inf  # either may yet win back any rise

    for stop in solution.loose[: state.loose]:
        allowed -= data.least_added[stop]
    for nth in range(state.loose):
        stop = as_index(solution.loose[nth])
        _insert(data, solution, scratch, stop, nth, thorough, opens_route and nth == 0)
        allowed += data.least_added[stop]
        if solution.visits[stop].route == NOWHERE:
            allowed -= data.model.places[stop].prize * data.unserved_cost
        if least_rise(solution) >= allowed:
            return False

    if retypes:
        for slot in solution.touched[: state.touched]:
            take_cheapest_type(data, solution, scratch, solution.routes[slot])
    return True


@inline
def _choose_manner(state: SearchState, tuning: StepTuning, thorough: bool, stops: int) -> None:
    """Draw how greedily, how widely and how carefully this step inserts."""
    is_wild = uniform(state) < tuning.wild_chance
    state.blink_chance = _WILD_BLINK_CHANCE if is_wild else tuning.blink_chance
    if thorough:
        state.blink_chance = 0.0
    state.blink = next_blink(state)
    is_guided = not thorough and uniform(state) < tuning.guided_chance
    state.bonus_weight = tuning.bonus_weight if is_guided else 0.0
    look = uniform(state)
    state.wide = stops <= _MOST_STOPS_ALL_TRIED if thorough else look < tuning.wide_chance
    state.second_look = thorough or look < tuning.second_look_chance
    state.careful = thorough or uniform(state) < tuning.careful_chance


@inline
def _sort_loose(data: SearchData, solution: WorkingSolution, keys: Floats, thorough: bool) -> None:
    """An insertion sort, in an order picked at random. Where room is short, urgent stops come first."""
    state = solution.state[0]
    loose = solution.loose
    order = _ORDERS[below(state, len(_ORDERS))]
    by_urgency = thorough or (state.unserved > 0 and uniform(state) < _BY_PRIZE_CHANCE)
    in_service = 0
    while data.model.vehicles[in_service].available == 0 and in_service + 1 < len(solution.in_use):
        in_service += 1
    vehicle = data.model.vehicles[in_service]

    for nth in range(state.loose):
        stop = loose[nth]
        from_depot = data.arcs[vehicle.arcs, vehicle.depot, stop].cost
        key = _sort_key(order, data.model.places[stop], from_depot, uniform(state))
        at = nth
        while at > 0:
            ahead = _urgency(data, stop) - _urgency(data, loose[at - 1]) if by_urgency else 0.0
            if ahead < 0.0 or (ahead == 0.0 and keys[at - 1] <= key):
                break
            keys[at] = keys[at - 1]
            loose[at] = loose[at - 1]
            at -= 1
        keys[at] = key
        loose[at] = stop


@inline
def _sort_key(order: int, place: Place, from_depot: float, chance: float) -> float:
    if order == _HEAVIEST:
        return float(_TIE_BREAK_KG * chance - max(place.delivery[WEIGHT], place.pickup[WEIGHT]))
    if order == _FARTHEST:
        return -from_depot
    if order == _NEAREST:
        return from_depot
    if order == _NARROWEST:
        return chance + (place.due_s - place.open_s)
    if order == _EARLIEST:
        return chance + place.open_s
    return chance


@inline
def _urgency(data: SearchData, stop: int) -> float:
    """The stop's prize, which is whole, and then the share of the vehicle types that are barred from it."""
    barred = 0
    for vehicle_type in range(len(data.barred)):
        barred += data.barred[vehicle_type, stop]
    return data.model.places[stop].prize + barred / (len(data.barred) + 1)


@inline
def _insert(
    data: SearchData,
    solution: WorkingSolution,
    scratch: Scratch,
    stop: int,
    inserted: int,
    thorough: bool,
    opens_route: bool,
) -> None:
    """Put the stop at its best position or on a route of its own, and try the next best if that fails."""
    state = solution.state[0]
    attempt = state.scan + 1  # marks the routes that have refused this stop
    alone = 0.0 if opens_route else cost_alone(data, solution, stop)
    while True:
        before = NOWHERE if opens_route else _find_position(data, solution, stop, inserted, alone, attempt)
        if before == NOWHERE:
            was_last_resort = math.isinf(alone)
            if start_route(data, solution, scratch, stop) or was_last_resort:
                return
            alone = math.inf
            opens_route = False
            continue
        link(data, solution, stop, as_index(before))
        slot = solution.visits[stop].route
        route = solution.routes[slot]
        refresh(data, solution.visits, route, stop)
        in_doubt = thorough or (state.careful and not data.is_plain and _may_overrun(data, solution, route))
        if not in_doubt or can_be_driven(data, solution.visits, route, scratch):
            return
        unlink(data, solution, stop)
        refresh(data, solution.visits, route, route.start)
        solution.marks[slot].refused = attempt


@inline
def _find_position(
    data: SearchData, solution: WorkingSolution, stop: int, inserted: int, alone: float, attempt: int
) -> int:
    """Try the likely positions, and the rest only in a wide step or where none of those will do."""
    state = solution.state[0]
    scan = begin_scan(state, data.model.places[stop], data.model.terms.may_serve_early)
    positions = likely_positions(data, solution, stop, inserted, scan)
    best = NOWHERE
    to_beat = alone
    is_last = False
    # A loop, so that `best_position` is compiled into this function only once.
    while True:
        to_beat, before = best_position(data, solution, stop, positions, to_beat, attempt)
        if before != NOWHERE:
            best = before
        needs_a_second_look = best == NOWHERE and (state.second_look or math.isinf(alone))
        if is_last or not (state.wide or needs_a_second_look):
            return best
        positions = other_positions(solution, scan)
        is_last = True


@inline
def _may_overrun(data: SearchData, solution: WorkingSolution, route: SearchRoute) -> bool:
    """Whether traffic could make the route longer than the shift, or a break make it miss a deadline."""
    visits = solution.visits
    shift_s = data.model.terms.max_shift_s
    is_tight = route.busy_s + route.wait_s + route.rest_s > _TIGHT_SHIFT * shift_s
    earliest_run_s = visits[route.end].ready_s - visits[route.start].ready_s
    if len(data.model.periods) > 0 and is_tight and earliest_run_s + route.rest_s > shift_s:
        return True
    return route.rest_s > 0.0 and least_slack_s(data.model.places, visits, route) < route.rest_s
