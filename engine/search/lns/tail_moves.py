"""Joining the pieces of ruined routes in another way, at the gaps where strings were cut out.

Moving stops one by one can hardly trade the ends of two long routes, or drive one the other way round. These
are the moves 2-opt* (Potvin and Rousseau 1995) and 2-opt, made at random while the routes have slack. Handing
an end to an idle vehicle is 2-opt* with an empty route.
"""

from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, as_index
from engine.constraints.fleet_size import has_idle
from engine.constraints.time_windows import least_slack_s
from engine.constraints.totals import suits
from engine.constraints.visits import ARC_ROUNDING_S
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.overloads import most_over_kg
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.refreshing import refresh
from engine.search.lns.routes import link, open_route, route_count, unlink
from engine.search.lns.working_solution import Scratch, WorkingSolution

# The part of a route that is reversed.
_UP_TO_THE_GAP = 0
_FROM_THE_GAP = 1
_WHOLE_ROUTE = 2
_PARTS = 3


@inline
def move_tails(data: SearchData, solution: WorkingSolution, scratch: Scratch) -> bool:
    """Now and then, reverse part of a route or trade two routes' ends. Returns False if that broke a rule."""
    state = solution.state[0]
    tuning = data.tuning
    first = below(state, state.touched)
    slot = solution.touched[first]
    route = solution.routes[slot]
    reverses = uniform(state) < tuning.reverse_chance and route.stops > 1
    if reverses and not _reverse(data, solution, scratch.stops, slot):
        return False
    draw = uniform(state)
    if draw < tuning.trade_chance:
        for nth in range(1, state.touched):
            other = solution.touched[(first + nth) % state.touched]
            if _may_trade_tails(data, solution, slot, other):
                return _trade_tails(data, solution, scratch.stops, slot, other)
    elif draw < tuning.trade_chance + tuning.divide_chance and route.stops > 1:
        may_add_route = route_count(solution.in_use) < data.most_routes
        if may_add_route and has_idle(data.model.vehicles, solution.in_use, route.vehicle_type):
            idle = open_route(data, solution, route.vehicle_type)
            solution.marks[idle].gap = solution.routes[idle].start
            return _trade_tails(data, solution, scratch.stops, slot, idle)
    return True


@routine
def _may_trade_tails(data: SearchData, solution: WorkingSolution, slot: int, other: int) -> bool:
    """Whether times at free flow and the deliveries let each route go on with the other's end."""
    visits = solution.visits
    for own, taken in ((slot, other), (other, slot)):
        last = visits[solution.marks[own].gap]
        following = visits[visits[solution.marks[taken].gap].after]
        fast_s = data.arcs[solution.routes[own].arcs, last.place, following.place].fast_s
        if last.soonest_ready_s + fast_s > following.latest_s + ARC_ROUNDING_S:
            return False
    moved_kg = 0.0
    for own, sign in ((slot, 1.0), (other, -1.0)):
        at = visits[solution.marks[own].gap].after
        while at != solution.routes[own].end:
            moved_kg += sign * data.model.places[at].delivery[WEIGHT]
            at = visits[at].after
    spare_kg = solution.routes[slot].spare_out[WEIGHT]
    other_spare_kg = solution.routes[other].spare_out[WEIGHT]
    return bool(-spare_kg <= moved_kg <= other_spare_kg)


@routine
def _trade_tails(data: SearchData, solution: WorkingSolution, lifted: Ints, slot: int, other: int) -> bool:
    """Trade what follows the two routes' gaps. `lifted` is room to list those stops in."""
    gap = solution.marks[slot].gap
    other_gap = solution.marks[other].gap
    own_count = _lift(data, solution, gap, solution.routes[slot].end, lifted)
    other_count = _lift(data, solution, other_gap, solution.routes[other].end, lifted[own_count:])
    for nth in range(own_count + other_count - 1, -1, -1):
        link(data, solution, as_index(lifted[nth]), other_gap if nth < own_count else gap)
    return _refresh_and_check(data, solution, slot) and _refresh_and_check(data, solution, other)


@routine
def _reverse(data: SearchData, solution: WorkingSolution, lifted: Ints, slot: int) -> bool:
    """Reverse a random part of the route, unless its windows forbid that even at free flow."""
    visits = solution.visits
    route = solution.routes[slot]
    mark = solution.marks[slot]
    part = below(solution.state[0], _PARTS)
    beyond_gap = visits[mark.gap].after
    before = mark.gap if part == _FROM_THE_GAP else route.start
    after = beyond_gap if part == _UP_TO_THE_GAP else route.end

    time_s = visits[before].soonest_ready_s
    origin = visits[before].place
    at = visits[after].before
    while at != before:
        place = data.model.places[at]
        time_s += data.arcs[route.arcs, origin, at].fast_s
        if time_s > place.deadline_s:
            return True
        if not data.model.terms.may_serve_early:
            time_s = max(time_s, place.open_s)
        time_s += place.service_s
        origin = at
        at = visits[at].before
    if time_s + data.arcs[route.arcs, origin, visits[after].place].fast_s > visits[after].latest_s:
        return True

    count = _lift(data, solution, before, after, lifted)
    for stop in lifted[:count]:
        link(data, solution, as_index(stop), before)
    # The gap stays at the edge of the reversed part, or between the same two stops of a whole route.
    if part == _UP_TO_THE_GAP:
        mark.gap = visits[after].before
    elif part == _WHOLE_ROUTE:
        mark.gap = route.start if beyond_gap == route.end else beyond_gap
    return _refresh_and_check(data, solution, slot)


@inline
def _lift(data: SearchData, solution: WorkingSolution, before: int, after: int, lifted: Ints) -> int:
    """Take out the stops between two visits, and list them. Returns their number."""
    count = 0
    at = solution.visits[before].after
    while at != after:
        lifted[count] = at
        count += 1
        unlink(data, solution, at)
        at = solution.visits[before].after
    return count


@routine
def _refresh_and_check(data: SearchData, solution: WorkingSolution, slot: int) -> bool:
    visits = solution.visits
    route = solution.routes[slot]
    refresh(data, visits, route, route.start)
    if least_slack_s(data.model.places, visits, route) <= -ARC_ROUNDING_S:
        return False
    return suits(data, visits, route, route.vehicle_type, most_over_kg(solution.state[0]))
