"""The first half of a step: take strings of neighbouring stops out of a few routes.

After slack induction by string removals (SISR; Christiaens and Vanden Berghe 2020).
"""

import numpy as np

from engine.jit import inline, routine
from engine.search.chance import below, uniform
from engine.search.limits import suits
from engine.search.rejoining import rejoin
from engine.search.routes import is_free, loosen, most_over_kg, routes_in_use, set_kind, unlink
from engine.search.terrain import Terrain, may_serve
from engine.search.totals import refresh
from engine.search.wolf import NOWHERE, Den, Wolf

_LONGEST_WHOLE_ROUTE = 30  # stops
_LONG_ROUTE = 60.0  # stops: on longer ones a step removes no more
_UNSERVED_TRIED = 4
_FAR_CHANCE = 0.3
_FAR_TRIES = 30


@routine
def ruin(terrain: Terrain, wolf: Wolf, den: Den) -> bool:
    """Loosen stops around one, and a few of the unserved. Returns False if what is left breaks a rule."""
    state, tuning = wolf.state[0], terrain.tuning
    mean_stops = (len(terrain.stops) - state.unserved) / max(routes_in_use(wolf), 1)
    more = tuning.more_per_stop * min(mean_stops, _LONG_ROUTE)
    longest = min(tuning.longest_string + more, max(1.0, mean_stops))
    strings = int(1.0 + uniform(state) * (4.0 * (tuning.mean_removed + more) / (1.0 + longest) - 1.0))
    centre = _pick_centre(terrain, wolf)

    if wolf.visits[centre].route == NOWHERE and uniform(state) < _FAR_CHANCE:
        _make_room_for(terrain, wolf, centre)
        strings += 1
    for nth in range(-1, terrain.near.shape[1]):
        stop = centre if nth < 0 else terrain.near[centre, nth]
        slot = wolf.visits[stop].route
        if slot >= 0 and not wolf.marks[slot].touched:
            _cut_string(terrain, wolf, np.uint32(stop), longest)
            if state.touched >= strings:
                break
    for slot in wolf.touched[: state.touched]:
        refresh(terrain, wolf.visits, wolf.routes[slot], wolf.routes[slot].start)
    if state.touched > 0 and not rejoin(terrain, wolf, den):
        return False
    if len(wolf.in_use) > 1 and state.touched > 0 and uniform(state) < tuning.retype_chance:
        _retype(terrain, wolf)
    if state.unserved > 0:
        _loosen_unserved(terrain, wolf, centre)
    return True


@inline
def _pick_centre(terrain: Terrain, wolf: Wolf) -> int:
    """A random stop; with the guide, the one of a few whose arcs it believes in least."""
    state = wolf.state[0]
    if state.unserved > 0 and uniform(state) < 0.3:
        return int(wolf.unserved[below(state, state.unserved)])
    centre = terrain.stops[below(state, len(terrain.stops))]
    while terrain.is_guided and uniform(state) < terrain.tuning.aim_chance:
        other = terrain.stops[below(state, len(terrain.stops))]
        if _least_lure(wolf, other) < _least_lure(wolf, centre):
            centre = other
    return int(centre)


@inline
def _make_room_for(terrain: Terrain, wolf: Wolf, unserved: int) -> None:
    """Cut from a route anywhere whose vehicle could take the stop: the only one with its skill may be far."""
    state, places = wolf.state[0], terrain.model.places
    for _ in range(_FAR_TRIES):
        stop = terrain.stops[below(state, len(terrain.stops))]
        slot = wolf.visits[stop].route
        lesser = places[stop].worth <= places[unserved].worth
        if slot >= 0 and lesser and may_serve(terrain, wolf.routes[slot].kind, unserved):
            _cut_string(terrain, wolf, np.uint32(stop), float(wolf.routes[slot].stops))
            return


@inline
def _least_lure(wolf: Wolf, stop: int) -> float:
    """Of a stop's two arcs."""
    visit = wolf.visits[stop]
    return 0.0 if visit.route == NOWHERE else float(min(visit.lure, wolf.visits[visit.before].lure))


@routine
def _cut_string(terrain: Terrain, wolf: Wolf, stop: np.uint32, longest: float) -> None:
    """Loosen a string of stops that covers this one."""
    state, visits, tuning, slot = wolf.state[0], wolf.visits, terrain.tuning, wolf.visits[stop].route
    route = wolf.routes[slot]
    length = min(int(1.0 + uniform(state) * min(route.stops, longest)), route.stops)
    if uniform(state) < tuning.whole_route_chance and route.stops <= _LONGEST_WHOLE_ROUTE:
        length = route.stops
    spared = 0
    if 1 < length < route.stops and uniform(state) < tuning.split_chance:
        spared = 1
        while length + spared < route.stops and uniform(state) < tuning.split_growth:
            spared += 1

    span, position, at = length + spared, 0, visits[stop].before
    while at != route.start:
        position, at = position + 1, visits[at].before
    lowest, highest = max(0, position - span + 1), min(position, route.stops - span)
    at = stop
    for _ in range(position - lowest - below(state, highest - lowest + 1)):
        at = visits[at].before
    gap = 1 + below(state, length - 1) if spared else span
    anchor = visits[at].before
    for nth in range(span):
        following = visits[at].after
        if not gap <= nth < gap + spared:
            unlink(terrain, wolf, at)
            loosen(wolf, int(at))
        at = following
    wolf.marks[slot].gap = anchor


@inline
def _retype(terrain: Terrain, wolf: Wolf) -> None:
    """Give a ruined route another type of vehicle: an idle one, or that of another ruined route in exchange.

    Insertions alone would never do this, since a larger vehicle pays only once it is filled.
    """
    state, over_kg = wolf.state[0], most_over_kg(wolf)
    route, kind = wolf.routes[wolf.touched[below(state, state.touched)]], below(state, len(wolf.in_use))
    if kind == route.kind or route.stops == 0 or not suits(terrain, wolf.visits, route, kind, over_kg):
        return
    if not is_free(terrain, wolf, kind):
        for slot in wolf.touched[: state.touched]:
            other = wolf.routes[slot]
            if (
                other.kind == kind
                and other.stops > 0
                and suits(terrain, wolf.visits, other, route.kind, over_kg)
            ):
                set_kind(terrain, wolf, other, route.kind)
                refresh(terrain, wolf.visits, other, other.start)
                break
        else:
            return
    set_kind(terrain, wolf, route, kind)
    refresh(terrain, wolf.visits, route, route.start)


@inline
def _loosen_unserved(terrain: Terrain, wolf: Wolf, centre: int) -> None:
    """Give another try to the unserved stops nearest the centre, and to one from anywhere."""
    state = wolf.state[0]
    anywhere, tried = wolf.unserved[below(state, state.unserved)], 1
    loosen(wolf, anywhere)
    for nth in range(-1, terrain.near.shape[1]):
        stop = centre if nth < 0 else terrain.near[centre, nth]
        if wolf.kept_visits[stop].route == NOWHERE and stop != anywhere and tried < _UNSERVED_TRIED:
            loosen(wolf, stop)
            tried += 1
