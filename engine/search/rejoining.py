"""Joining the pieces of ruined routes in another way.

Moving stops one by one can hardly trade the ends of two long routes, or drive one the other way round.
"""

import numpy as np

from engine.jit import Ints, inline, routine
from engine.search.chance import below, uniform
from engine.search.judging import keeps_its_loads
from engine.search.routes import is_free, link, most_over_kg, open_route, routes_in_use, unlink
from engine.search.terrain import ROUNDING_S, Terrain
from engine.search.totals import least_slack_s, refresh
from engine.search.wolf import Den, Wolf


@inline
def rejoin(terrain: Terrain, wolf: Wolf, den: Den) -> bool:
    """Now and then, turn part of a route round, or trade two routes' ends. False if that broke a rule."""
    state, tuning = wolf.state[0], terrain.tuning
    first = below(state, state.touched)
    slot = wolf.touched[first]
    route = wolf.routes[slot]
    if uniform(state) < tuning.turn_chance and route.stops > 1 and not _turn(terrain, wolf, den, slot):
        return False
    draw = uniform(state)
    if draw < tuning.cross_chance:
        for nth in range(1, state.touched):
            other = wolf.touched[(first + nth) % state.touched]
            if _may_cross(terrain, wolf, slot, other):
                return _cross(terrain, wolf, den, slot, other)
    elif draw < tuning.cross_chance + tuning.divide_chance and route.stops > 1:
        if not is_free(terrain, wolf, route.kind) or routes_in_use(wolf) >= terrain.most_routes:
            return True
        idle = wolf.visits[wolf.routes[open_route(terrain, wolf, route.kind)].start].route
        wolf.marks[idle].gap = wolf.routes[idle].start
        return _cross(terrain, wolf, den, slot, idle)
    return True


@routine
def _may_cross(terrain: Terrain, wolf: Wolf, slot: int, other: int) -> bool:
    """Whether times at free flow and the deliveries let each route go on with the other's end."""
    visits, moved_kg = wolf.visits, 0.0
    for own, taken in ((slot, other), (other, slot)):
        last, following = visits[wolf.marks[own].gap], visits[visits[wolf.marks[taken].gap].after]
        fast_s = terrain.arcs[wolf.routes[own].arcs, last.place, following.place].fast_s
        if last.soonest_ready_s + fast_s > following.latest_s + ROUNDING_S:
            return False
    for own, way in ((slot, 1.0), (other, -1.0)):
        at = visits[wolf.marks[own].gap].after
        while at != wolf.routes[own].end:
            moved_kg, at = moved_kg + way * terrain.model.places[at].delivery_kg, visits[at].after
    return bool(-wolf.routes[slot].spare_out_kg <= moved_kg <= wolf.routes[other].spare_out_kg)


@routine
def _cross(terrain: Terrain, wolf: Wolf, den: Den, slot: int, other: int) -> bool:
    """Trade what follows the two routes' gaps."""
    gap, other_gap = wolf.marks[slot].gap, wolf.marks[other].gap
    middle = _lift(terrain, wolf, gap, wolf.routes[slot].end, den.stops)
    count = middle + _lift(terrain, wolf, other_gap, wolf.routes[other].end, den.stops[middle:])
    for nth in range(count - 1, -1, -1):
        link(terrain, wolf, np.uint32(den.stops[nth]), other_gap if nth < middle else gap)
    return _is_sound(terrain, wolf, slot) and _is_sound(terrain, wolf, other)


@routine
def _turn(terrain: Terrain, wolf: Wolf, den: Den, slot: int) -> bool:
    """Reverse the route up to its gap, from there on, or all of it, if its windows allow."""
    visits, route, mark, part = wolf.visits, wolf.routes[slot], wolf.marks[slot], below(wolf.state[0], 3)
    beyond_gap = visits[mark.gap].after
    before, after = mark.gap if part == 1 else route.start, beyond_gap if part == 0 else route.end
    time_s, origin, at = visits[before].soonest_ready_s, visits[before].place, visits[after].before
    while at != before:
        place = terrain.model.places[at]
        time_s += terrain.arcs[route.arcs, origin, at].fast_s
        if time_s > place.deadline_s:
            return True
        time_s = place.service_s + (
            time_s if terrain.model.terms.may_serve_early else max(time_s, place.open_s)
        )
        origin, at = at, visits[at].before
    if time_s + terrain.arcs[route.arcs, origin, visits[after].place].fast_s > visits[after].latest_s:
        return True
    for stop in den.stops[: _lift(terrain, wolf, before, after, den.stops)]:
        link(terrain, wolf, np.uint32(stop), before)
    if part == 0:
        mark.gap = visits[after].before
    elif part == 2:
        mark.gap = route.start if beyond_gap == route.end else beyond_gap
    return _is_sound(terrain, wolf, slot)


@inline
def _lift(terrain: Terrain, wolf: Wolf, before: np.uint32, after: np.uint32, stops: Ints) -> int:
    """Take out the stops between two visits, and list them. Returns their number."""
    count, at = 0, wolf.visits[before].after
    while at != after:
        stops[count], count = at, count + 1
        unlink(terrain, wolf, at)
        at = wolf.visits[before].after
    return count


@routine
def _is_sound(terrain: Terrain, wolf: Wolf, slot: int) -> bool:
    visits, route = wolf.visits, wolf.routes[slot]
    refresh(terrain, visits, route, route.start)
    in_time = least_slack_s(terrain, visits, route) > -ROUNDING_S
    return in_time and keeps_its_loads(terrain, visits, route, most_over_kg(wolf))
