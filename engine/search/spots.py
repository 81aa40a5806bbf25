"""Listing the visits behind which a stop is worth trying.

Whether a spot passes is a coin toss to the processor, so the tests here are sums and not branches.
"""

import numpy as np

from engine.jit import Record, inline
from engine.search.routes import most_over_kg
from engine.search.terrain import ROUNDING_S, Terrain
from engine.search.wolf import Wolf

# Of the stop: the room for its delivery and its pickup, its deadline and its earliest end of service.
# Last, the scan's number.
_Needs = tuple[float, float, float, float, int]
_MOST_OWN = 16  # routes of the step: a first plan changes them all


@inline
def needs_of(terrain: Terrain, wolf: Wolf, stop: np.uint32) -> _Needs:
    """Begins a scan, in which no spot is listed twice."""
    state, place = wolf.state[0], terrain.model.places[stop]
    state.scan += 1
    done_s = place.service_s + (0.0 if terrain.model.terms.may_serve_early else place.open_s)
    over_kg = most_over_kg(wolf)
    return (
        place.delivery_kg - over_kg,
        place.pickup_kg - over_kg,
        place.deadline_s + ROUNDING_S,
        done_s - ROUNDING_S,
        state.scan,
    )


@inline
def likely_spots(terrain: Terrain, wolf: Wolf, stop: np.uint32, inserted: int, needs: _Needs) -> int:
    """In the step's own routes, and beside the stop's candidates. Returns how many there are."""
    visits, count, any_long = wolf.visits, 0, False
    touched = wolf.state[0].touched
    for slot in wolf.touched[max(0, touched - _MOST_OWN) : touched]:
        route = wolf.routes[slot]
        if not _has_room(route, needs):
            continue
        if route.stops <= terrain.tuning.short_route:
            count = _along(wolf, route, needs, count)
            continue
        any_long = True
        for before in (wolf.marks[slot].gap, route.start, visits[route.end].before):
            count = _offer(wolf, before, visits[before].route == slot, needs, count)
    for other in wolf.loose[max(0, inserted - 2 * _MOST_OWN) : inserted if any_long else 0]:
        count = _offer(
            wolf, np.uint32(other), _has_room(wolf.routes[visits[other].route], needs), needs, count
        )
    for nth in range(terrain.origins.shape[1]):
        origin, following = terrain.origins[stop, nth], visits[terrain.destinations[stop, nth]]
        count = _offer(wolf, origin, _has_room(wolf.routes[visits[origin].route], needs), needs, count)
        count = _offer(wolf, following.before, _has_room(wolf.routes[following.route], needs), needs, count)
    return count


@inline
def other_spots(wolf: Wolf, needs: _Needs) -> int:
    """In every route."""
    count = 0
    for route in wolf.routes[: wolf.state[0].slots]:
        if route.stops > 0 and _has_room(route, needs):
            count = _along(wolf, route, needs, count)
    return count


@inline
def _has_room(route: Record, needs: _Needs) -> bool:
    return bool((needs[0] <= route.spare_out_kg) & (needs[1] <= route.spare_home_kg))


@inline
def _along(wolf: Wolf, route: Record, needs: _Needs, count: int) -> int:
    at, end = route.start, route.end
    while at != end:
        count, at = _offer(wolf, at, at != end, needs, count), wolf.visits[at].after
    return count


@inline
def _offer(wolf: Wolf, before: np.uint32, has_room: bool, needs: _Needs, count: int) -> int:
    _, _, deadline_s, done_s, scan = needs
    visit = wolf.visits[before]
    in_time = (visit.soonest_ready_s <= deadline_s) & (wolf.visits[visit.after].latest_s >= done_s)
    passes = np.int64(has_room & in_time & (wolf.scans[before] != scan))
    wolf.scans[before] = max(wolf.scans[before], passes * scan)
    wolf.spots[np.uint32(count)] = before
    return int(count + passes)
