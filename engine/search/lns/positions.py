"""Listing the visits behind which a stop is worth trying.

Whether a position passes is a coin toss to the processor, so the tests here are sums and not branches.
"""

import numpy as np

from engine.compiler.jit import inline
from engine.compiler.records import (
    as_index,
)
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import ROUNDING_S, SearchData
from engine.search.lns.routes import most_over_kg
from engine.search.lns.working_solution import SearchRoute, WorkingSolution

# Of the stop: the room for its delivery and its pickup, its deadline and its earliest end of service.
# Last, the scan's number.
_Needs = tuple[float, float, float, float, int]
_MOST_OWN = 16  # routes of the step: a first plan changes them all


@inline
def needs_of(data: SearchData, solution: WorkingSolution, stop: int) -> _Needs:
    """Begins a scan, in which no position is listed twice."""
    state = solution.state[0]
    place = data.model.places[stop]
    state.scan += 1
    done_s = place.service_s + (0.0 if data.model.terms.may_serve_early else place.open_s)
    over_kg = most_over_kg(solution)
    return (
        place.delivery[WEIGHT] - over_kg,
        place.pickup[WEIGHT] - over_kg,
        place.deadline_s + ROUNDING_S,
        done_s - ROUNDING_S,
        state.scan,
    )


@inline
def likely_positions(
    data: SearchData, solution: WorkingSolution, stop: int, inserted: int, needs: _Needs
) -> int:
    """In the step's own routes, and beside the stop's candidates. Returns how many there are."""
    visits = solution.visits
    count = 0
    any_long = False
    touched = solution.state[0].touched
    for slot in solution.touched[max(0, touched - _MOST_OWN) : touched]:
        route = solution.routes[slot]
        if not _has_room(route, needs):
            continue
        if route.stops <= data.tuning.short_route:
            count = _along(solution, route, needs, count)
            continue
        any_long = True
        for before in (solution.marks[slot].gap, route.start, visits[route.end].before):
            count = _offer(solution, before, visits[before].route == slot, needs, count)
    for other in solution.loose[max(0, inserted - 2 * _MOST_OWN) : inserted if any_long else 0]:
        count = _offer(
            solution, as_index(other), _has_room(solution.routes[visits[other].route], needs), needs, count
        )
    for nth in range(data.origins.shape[1]):
        origin = data.origins[stop, nth]
        following = visits[data.destinations[stop, nth]]
        count = _offer(
            solution, origin, _has_room(solution.routes[visits[origin].route], needs), needs, count
        )
        count = _offer(
            solution, following.before, _has_room(solution.routes[following.route], needs), needs, count
        )
    return count


@inline
def other_positions(solution: WorkingSolution, needs: _Needs) -> int:
    """In every route."""
    count = 0
    for route in solution.routes[: solution.state[0].slots]:
        if route.stops > 0 and _has_room(route, needs):
            count = _along(solution, route, needs, count)
    return count


@inline
def _has_room(route: SearchRoute, needs: _Needs) -> bool:
    return bool((needs[0] <= route.spare_out_kg) & (needs[1] <= route.spare_home_kg))


@inline
def _along(solution: WorkingSolution, route: SearchRoute, needs: _Needs, count: int) -> int:
    at = route.start
    end = route.end
    while at != end:
        count = _offer(solution, at, at != end, needs, count)
        at = solution.visits[at].after
    return count


@inline
def _offer(solution: WorkingSolution, before: int, has_room: bool, needs: _Needs, count: int) -> int:
    _, _, deadline_s, done_s, scan = needs
    visit = solution.visits[before]
    in_time = (visit.soonest_ready_s <= deadline_s) & (solution.visits[visit.after].latest_s >= done_s)
    passes = np.int64(has_room & in_time & (solution.scans[before] != scan))
    solution.scans[before] = max(solution.scans[before], passes * scan)
    solution.positions[as_index(count)] = before
    return int(count + passes)
