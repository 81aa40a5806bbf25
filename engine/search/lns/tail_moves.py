"""Joining the pieces of ruined routes in another way.

Moving stops one by one can hardly trade the ends of two long routes, or drive one the other way round.
"""

from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, as_index
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import ROUNDING_S, SearchData
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.route_costs import keeps_its_loads
from engine.search.lns.routes import is_free, link, most_over_kg, open_route, routes_in_use, unlink
from engine.search.lns.totals import least_slack_s, refresh
from engine.search.lns.working_solution import Scratch, WorkingSolution


@inline
def move_tails(data: SearchData, solution: WorkingSolution, scratch: Scratch) -> bool:
    """Now and then, turn part of a route round, or trade two routes' ends. False if that broke a rule."""
    state = solution.state[0]
    tuning = data.tuning
    first = below(state, state.touched)
    slot = solution.touched[first]
    route = solution.routes[slot]
    if uniform(state) < tuning.turn_chance and route.stops > 1 and not _turn(data, solution, scratch, slot):
        return False
    draw = uniform(state)
    if draw < tuning.cross_chance:
        for nth in range(1, state.touched):
            other = solution.touched[(first + nth) % state.touched]
            if _may_cross(data, solution, slot, other):
                return _cross(data, solution, scratch, slot, other)
    elif draw < tuning.cross_chance + tuning.divide_chance and route.stops > 1:
        if not is_free(data, solution, route.kind) or routes_in_use(solution) >= data.most_routes:
            return True
        idle = solution.visits[solution.routes[open_route(data, solution, route.kind)].start].route
        solution.marks[idle].gap = solution.routes[idle].start
        return _cross(data, solution, scratch, slot, idle)
    return True


@routine
def _may_cross(data: SearchData, solution: WorkingSolution, slot: int, other: int) -> bool:
    """Whether times at free flow and the deliveries let each route go on with the other's end."""
    visits = solution.visits
    moved_kg = 0.0
    for own, taken in ((slot, other), (other, slot)):
        last = visits[solution.marks[own].gap]
        following = visits[visits[solution.marks[taken].gap].after]
        fast_s = data.arcs[solution.routes[own].arcs, last.place, following.place].fast_s
        if last.soonest_ready_s + fast_s > following.latest_s + ROUNDING_S:
            return False
    for own, way in ((slot, 1.0), (other, -1.0)):
        at = visits[solution.marks[own].gap].after
        while at != solution.routes[own].end:
            moved_kg = moved_kg + way * data.model.places[at].delivery[WEIGHT]
            at = visits[at].after
    return bool(-solution.routes[slot].spare_out_kg <= moved_kg <= solution.routes[other].spare_out_kg)


@routine
def _cross(data: SearchData, solution: WorkingSolution, scratch: Scratch, slot: int, other: int) -> bool:
    """Trade what follows the two routes' gaps."""
    gap = solution.marks[slot].gap
    other_gap = solution.marks[other].gap
    middle = _lift(data, solution, gap, solution.routes[slot].end, scratch.stops)
    count = middle + _lift(data, solution, other_gap, solution.routes[other].end, scratch.stops[middle:])
    for nth in range(count - 1, -1, -1):
        link(data, solution, as_index(scratch.stops[nth]), other_gap if nth < middle else gap)
    return _is_sound(data, solution, slot) and _is_sound(data, solution, other)


@routine
def _turn(data: SearchData, solution: WorkingSolution, scratch: Scratch, slot: int) -> bool:
    """Reverse the route up to its gap, from there on, or all of it, if its windows allow."""
    visits = solution.visits
    route = solution.routes[slot]
    mark = solution.marks[slot]
    part = below(solution.state[0], 3)
    beyond_gap = visits[mark.gap].after
    before = mark.gap if part == 1 else route.start
    after = beyond_gap if part == 0 else route.end
    time_s = visits[before].soonest_ready_s
    origin = visits[before].place
    at = visits[after].before
    while at != before:
        place = data.model.places[at]
        time_s += data.arcs[route.arcs, origin, at].fast_s
        if time_s > place.deadline_s:
            return True
        time_s = place.service_s + (time_s if data.model.terms.may_serve_early else max(time_s, place.open_s))
        origin = at
        at = visits[at].before
    if time_s + data.arcs[route.arcs, origin, visits[after].place].fast_s > visits[after].latest_s:
        return True
    for stop in scratch.stops[: _lift(data, solution, before, after, scratch.stops)]:
        link(data, solution, as_index(stop), before)
    if part == 0:
        mark.gap = visits[after].before
    elif part == 2:
        mark.gap = route.start if beyond_gap == route.end else beyond_gap
    return _is_sound(data, solution, slot)


@inline
def _lift(data: SearchData, solution: WorkingSolution, before: int, after: int, stops: Ints) -> int:
    """Take out the stops between two visits, and list them. Returns their number."""
    count = 0
    at = solution.visits[before].after
    while at != after:
        stops[count] = at
        count = count + 1
        unlink(data, solution, at)
        at = solution.visits[before].after
    return count


@routine
def _is_sound(data: SearchData, solution: WorkingSolution, slot: int) -> bool:
    visits = solution.visits
    route = solution.routes[slot]
    refresh(data, visits, route, route.start)
    in_time = least_slack_s(data, visits, route) > -ROUNDING_S
    return in_time and keeps_its_loads(data, visits, route, most_over_kg(solution))
