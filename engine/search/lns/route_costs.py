"""What an up-to-date route costs, and whether it can really be driven.

Both questions lay the route out and try timetables, which takes microseconds. A search meets the same routes
again and again, so the answers are remembered in a hash table by the route's key.
"""

import math

import numpy as np

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.constraints.time_windows import least_slack_s
from engine.constraints.totals import Visit, keeps_limits
from engine.constraints.visits import ARC_ROUNDING_S
from engine.scheduling.break_placement import feasible_departure
from engine.scheduling.estimate import estimate
from engine.scheduling.route_profile import lay_out_route
from engine.search.data.search_data import SearchData
from engine.search.lns.expected_recourse import expected_recourse
from engine.search.lns.overloads import added_charge
from engine.search.lns.random_numbers import scramble
from engine.search.lns.routes import list_stops
from engine.search.lns.working_solution import Memo, Scratch, SearchRoute, WorkingSolution

_HASH_MULTIPLIER = np.uint64(0xD1342543DE82EF95)


@routine
def sign(visits: Table[Visit], route: SearchRoute) -> None:
    """Set the route's key."""
    key = scramble(np.uint64(route.vehicle_type + 1))
    at = visits[route.start].after
    while at != route.end:
        key = (key + np.uint64(at)) * _HASH_MULTIPLIER
        at = visits[at].after
    route.key = scramble(key)


@inline
def slot_of(memo: Table[Memo], key: np.uint64) -> int:
    return int(np.int64(key >> np.uint64(1)) & (len(memo) - 1))


@inline
def least_rise(solution: WorkingSolution) -> float:
    """About the least that the step adds to the solution's cost, by the bounds of its routes as they stand.

    A route that cost more than its bound, for waiting or lateness, probably still does. `state.trust` is the
    share of that excess to count, which ends hopeless steps sooner.
    """
    state = solution.state[0]
    rise = 0.0
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        excess = state.trust * (kept.cost - kept.bound) if route.stops > 0 else 0.0
        rise += route.bound - kept.cost + excess
        rise += added_charge(state, route.over_kg, kept.over_kg)
    return rise


@routine
def route_cost(data: SearchData, visits: Table[Visit], route: SearchRoute, scratch: Scratch) -> float:
    """The estimated cost of a signed route, or infinity where it cannot be driven."""
    if route.stops == 0:
        return 0.0
    if data.by_distance:
        return route.bound if can_be_driven(data, visits, route, scratch) else math.inf
    if not keeps_limits(route):
        return math.inf
    memo = scratch.memo[slot_of(scratch.memo, route.key)]
    if memo.key != route.key:
        list_stops(visits, route, scratch.stops)
        stops = scratch.stops[: route.stops]
        profile = lay_out_route(data.model, route.vehicle_type, stops, scratch.buffers, 0.0)
        cost, left_s = estimate(profile, scratch.trials)
        if data.model.terms.uncertain and cost < math.inf:
            cost += expected_recourse(data, route, profile, left_s, scratch)
        memo.key = route.key
        memo.cost = profile.vehicle.fixed_cost + cost
    return memo.cost


@routine
def can_be_driven(data: SearchData, visits: Table[Visit], route: SearchRoute, scratch: Scratch) -> bool:
    """Whether the route keeps its limits and has a timetable that keeps its times. Quicker than its cost."""
    if not keeps_limits(route):
        return False
    if data.is_plain:
        slack_s = least_slack_s(data.model.places, visits, route)
        if abs(slack_s) > ARC_ROUNDING_S:
            return slack_s > 0.0
    sign(visits, route)
    key = ~route.key  # remembered apart from the cost, so that no answer depends on what the memo holds
    memo = scratch.memo[slot_of(scratch.memo, key)]
    if memo.key != key:
        list_stops(visits, route, scratch.stops)
        stops = scratch.stops[: route.stops]
        profile = lay_out_route(data.model, route.vehicle_type, stops, scratch.buffers, 0.0)
        memo.key = key
        memo.cost = feasible_departure(profile)
    return not math.isnan(memo.cost)
