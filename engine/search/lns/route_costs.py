"""Whether a refreshed route keeps every rule, and what it costs."""

import math

import numpy as np

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Table,
)
from engine.scheduling.break_placement import feasible_departure
from engine.scheduling.estimate import estimate
from engine.scheduling.route_profile import lay_out_route
from engine.search.data.search_data import ROUNDING_S, SearchData
from engine.search.lns.expected_recourse import expected_recourse
from engine.search.lns.limits import suits
from engine.search.lns.random_numbers import scramble
from engine.search.lns.routes import list_stops, over_charge
from engine.search.lns.totals import least_slack_s
from engine.search.lns.working_solution import Memo, Scratch, SearchRoute, Visit, WorkingSolution

_ODD = np.uint64(0xD1342543DE82EF95)


@routine
def sign(visits: Table[Visit], route: SearchRoute) -> None:
    """Set the route's key."""
    key = scramble(np.uint64(route.kind + 1))
    at = visits[route.start].after
    while at != route.end:
        key = (key + np.uint64(at)) * _ODD
        at = visits[at].after
    route.key = scramble(key)


@inline
def least_rise(solution: WorkingSolution) -> float:
    """About the least that the step adds to the plan's cost, by the bounds of its routes as they stand."""
    state = solution.state[0]
    rise = 0.0
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        rise += route.bound - kept.cost + (state.trust * (kept.cost - kept.bound) if route.stops > 0 else 0.0)
        rise += over_charge(state, route.over_kg) - over_charge(state, kept.over_kg)
    return rise


@routine
def route_cost(data: SearchData, visits: Table[Visit], route: SearchRoute, scratch: Scratch) -> float:
    """The estimated cost of a signed route, or infinity where it cannot keep its times."""
    if route.stops == 0:
        return 0.0
    if route.spare_m < 0.0:
        return math.inf
    if data.by_distance:
        return float(route.bound) if keeps_its_times(data, visits, route, scratch) else math.inf
    memo = scratch.memo[slot_of(scratch.memo, route.key)]
    if memo.key != route.key:
        list_stops(visits, route, scratch.stops)
        profile = lay_out_route(data.model, route.kind, scratch.stops[: route.stops], scratch.buffers, 0.0)
        cost, left_s = estimate(profile, scratch.trials)
        if data.model.terms.uncertain and cost < math.inf:
            cost += expected_recourse(data, route, profile, left_s, scratch)
        memo.key = route.key
        memo.cost = profile.vehicle.fixed_cost + cost
    return float(memo.cost)


@routine
def keeps_its_times(data: SearchData, visits: Table[Visit], route: SearchRoute, scratch: Scratch) -> bool:
    """Whether the route can keep its limits on time and on distance. Quicker than its cost."""
    if route.spare_m < 0.0:
        return False
    slack_s = least_slack_s(data, visits, route) if data.is_plain else 0.0
    if abs(slack_s) > ROUNDING_S:
        return slack_s > 0.0
    sign(visits, route)
    key = ~route.key  # remembered apart from the cost, so that no answer depends on what the memo holds
    memo = scratch.memo[slot_of(scratch.memo, key)]
    if memo.key != key:
        list_stops(visits, route, scratch.stops)
        profile = lay_out_route(data.model, route.kind, scratch.stops[: route.stops], scratch.buffers, 0.0)
        memo.key = key
        memo.cost = feasible_departure(profile)
    return not math.isnan(memo.cost)


@routine
def keeps_its_loads(data: SearchData, visits: Table[Visit], route: SearchRoute, over_kg: float) -> bool:
    """Whether its vehicle has the room and the skills, and deliveries come first where they must."""
    at = visits[route.start].after
    while data.model.terms.deliveries_first and not data.is_plain and at != route.end:
        if visits[at].after_pickup and visits[at].before_delivery:
            return False
        at = visits[at].after
    return suits(data, visits, route, route.kind, over_kg)


@inline
def slot_of(memo: Table[Memo], key: np.uint64) -> int:
    return int(np.int64(key >> np.uint64(1)) & (len(memo) - 1))
