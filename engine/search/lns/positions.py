"""Listing the positions at which a stop is worth trying. A position is the visit that the stop would follow.

Most steps try only the ruined routes and the stop's likeliest neighbours, as in a granular search (Toth and
Vigo 2003). Whether a position passes is a coin toss to the processor, so the tests here are written as sums
and not as branches.
"""

from typing import NamedTuple

import numpy as np

from engine.compiler.jit import inline
from engine.compiler.records import as_index
from engine.constraints.visits import ARC_ROUNDING_S
from engine.model.data import Place
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.overloads import most_over_kg
from engine.search.lns.working_solution import SearchRoute, SearchState, WorkingSolution

# A first solution changes every route and inserts every stop, so only the latest of each are looked at.
_MOST_OWN_ROUTES = 16
_MOST_OWN_STOPS = 32


class Scan(NamedTuple):
    """One search for a position: what the stop needs at the very least, and a number to mark visits with."""

    delivery_kg: float
    pickup_kg: float
    deadline_s: float
    done_s: float  # the earliest end of its service
    number: int


@inline
def begin_scan(state: SearchState, place: Place, may_serve_early: bool) -> Scan:
    """Within one scan, no position is listed twice."""
    state.scan += 1
    over_kg = most_over_kg(state)
    opens_s = 0.0 if may_serve_early else place.open_s
    return Scan(
        delivery_kg=place.delivery[WEIGHT] - over_kg,
        pickup_kg=place.pickup[WEIGHT] - over_kg,
        deadline_s=place.deadline_s + ARC_ROUNDING_S,
        done_s=place.service_s + opens_s - ARC_ROUNDING_S,
        number=state.scan,
    )


@inline
def likely_positions(
    data: SearchData, solution: WorkingSolution, stop: int, inserted: int, scan: Scan
) -> int:
    """List those in the step's own routes and beside the stop's candidates, and return how many there are.

    In a long route only its ends and its cut are listed, and the stops that the step has `inserted` so far.
    """
    visits = solution.visits
    routes = solution.routes
    touched = solution.state[0].touched
    count = 0
    any_long = False
    for slot in solution.touched[max(0, touched - _MOST_OWN_ROUTES) : touched]:
        route = routes[slot]
        if not _has_room(route, scan):
            continue
        if route.stops <= data.tuning.short_route:
            count = _offer_all(solution, route, scan, count)
            continue
        any_long = True
        for before in (solution.marks[slot].gap, route.start, visits[route.end].before):
            count = _offer(solution, before, visits[before].route == slot, scan, count)
    if any_long:
        for other in solution.loose[max(0, inserted - _MOST_OWN_STOPS) : inserted]:
            count = _offer(
                solution, as_index(other), _has_room(routes[visits[other].route], scan), scan, count
            )
    for nth in range(data.origins.shape[1]):
        origin = data.origins[stop, nth]
        following = visits[data.destinations[stop, nth]]
        count = _offer(solution, origin, _has_room(routes[visits[origin].route], scan), scan, count)
        count = _offer(solution, following.before, _has_room(routes[following.route], scan), scan, count)
    return count


@inline
def other_positions(solution: WorkingSolution, scan: Scan) -> int:
    """List the rest, in every route, and return how many there are."""
    count = 0
    for route in solution.routes[: solution.state[0].slots]:
        if route.stops > 0 and _has_room(route, scan):
            count = _offer_all(solution, route, scan, count)
    return count


@inline
def _has_room(route: SearchRoute, scan: Scan) -> bool:
    return bool((scan.delivery_kg <= route.spare_out[WEIGHT]) & (scan.pickup_kg <= route.spare_home_kg))


@inline
def _offer_all(solution: WorkingSolution, route: SearchRoute, scan: Scan, count: int) -> int:
    at = route.start
    end = route.end
    while at != end:
        count = _offer(solution, at, True, scan, count)
        at = solution.visits[at].after
    return count


@inline
def _offer(solution: WorkingSolution, before: int, has_room: bool, scan: Scan, count: int) -> int:
    """The position is always written, but counted only if it passes. Otherwise the next overwrites it."""
    visit = solution.visits[before]
    following = solution.visits[visit.after]
    in_time = (visit.soonest_ready_s <= scan.deadline_s) & (following.latest_s >= scan.done_s)
    passes = np.int64(has_room & in_time & (solution.scans[before] != scan.number))
    solution.scans[before] = max(solution.scans[before], passes * scan.number)
    solution.positions[as_index(count)] = before
    return int(count + passes)
