"""Whether a refreshed route keeps every rule, and what it costs."""

import math

import numpy as np

from engine.costing.breaks import feasible_departure
from engine.costing.course import lay_course
from engine.costing.estimate import estimate
from engine.jit import Record, Table, inline, routine
from engine.search.chance import scramble
from engine.search.hedging import hedged_cost
from engine.search.limits import suits
from engine.search.routes import list_stops, over_charge
from engine.search.terrain import ROUNDING_S, Terrain
from engine.search.totals import least_slack_s
from engine.search.wolf import Den, Wolf

_ODD = np.uint64(0xD1342543DE82EF95)


@routine
def sign(visits: Table, route: Record) -> None:
    """Set the route's key."""
    key, at = scramble(np.uint64(route.kind + 1)), visits[route.start].after
    while at != route.end:
        key, at = (key + np.uint64(at)) * _ODD, visits[at].after
    route.key = scramble(key)


@inline
def least_rise(wolf: Wolf) -> float:
    """About the least that the step adds to the plan's cost, by the bounds of its routes as they stand."""
    state, rise = wolf.state[0], 0.0
    for slot in wolf.touched[: state.touched]:
        route, kept = wolf.routes[slot], wolf.kept_routes[slot]
        rise += route.bound - kept.cost + (state.trust * (kept.cost - kept.bound) if route.stops > 0 else 0.0)
        rise += over_charge(state, route.over_kg) - over_charge(state, kept.over_kg)
    return rise


@routine
def route_cost(terrain: Terrain, visits: Table, route: Record, den: Den) -> float:
    """The estimated cost of a signed route, or infinity where it cannot keep its times."""
    if route.stops == 0:
        return 0.0
    if route.spare_m < 0.0:
        return math.inf
    if terrain.by_distance:
        return float(route.bound) if keeps_its_times(terrain, visits, route, den) else math.inf
    memo = den.memo[slot_of(den.memo, route.key)]
    if memo.key != route.key:
        list_stops(visits, route, den.stops)
        course = lay_course(terrain.model, route.kind, den.stops[: route.stops], den.ground, 0.0)
        cost, left_s = estimate(course, den.lanes)
        if terrain.model.terms.uncertain and cost < math.inf:
            cost += hedged_cost(terrain, route, course, left_s, den)
        memo.key, memo.cost = route.key, course.vehicle.fixed_cost + cost
    return float(memo.cost)


@routine
def keeps_its_times(terrain: Terrain, visits: Table, route: Record, den: Den) -> bool:
    """Whether the route can keep its limits on time and on distance. Quicker than its cost."""
    if route.spare_m < 0.0:
        return False
    slack_s = least_slack_s(terrain, visits, route) if terrain.is_plain else 0.0
    if abs(slack_s) > ROUNDING_S:
        return slack_s > 0.0
    sign(visits, route)
    key = ~route.key  # remembered apart from the cost, so that no answer depends on what the memo holds
    memo = den.memo[slot_of(den.memo, key)]
    if memo.key != key:
        list_stops(visits, route, den.stops)
        course = lay_course(terrain.model, route.kind, den.stops[: route.stops], den.ground, 0.0)
        memo.key, memo.cost = key, feasible_departure(course)
    return not math.isnan(memo.cost)


@routine
def keeps_its_loads(terrain: Terrain, visits: Table, route: Record, over_kg: float) -> bool:
    """Whether its vehicle has the room and the skills, and deliveries come first where they must."""
    at = visits[route.start].after
    while terrain.model.terms.deliveries_first and not terrain.is_plain and at != route.end:
        if visits[at].after_pickup and visits[at].before_delivery:
            return False
        at = visits[at].after
    return suits(terrain, visits, route, route.kind, over_kg)


@inline
def slot_of(memo: Table, key: np.uint64) -> int:
    return int(np.int64(key >> np.uint64(1)) & (len(memo) - 1))
