"""The first half of a step: take strings of neighbouring stops out of a few routes.

After slack induction by string removals (SISR; Christiaens and Vanden Berghe 2020).
"""

from engine.jit import inline, routine
from engine.search.chance import below, uniform
from engine.search.limits import suits
from engine.search.routes import is_free, loosen, refresh, routes_in_use, set_kind, unlink
from engine.search.terrain import Terrain, may_serve
from engine.search.wolf import NOWHERE, Wolf

_MEAN_REMOVED = 10.0
_LONGEST_STRING = 10.0
_SPLIT_CHANCE = 0.5  # that a string spares some stops in its middle
_SPLIT_GROWTH = 0.9
_WHOLE_ROUTE_CHANCE = 0.02
_AIM_CHANCE = 0.5
_RETYPE_CHANCE = 0.15
_UNSERVED_TRIED = 4
_FAR_CHANCE = 0.3
_FAR_TRIES = 30


@routine
def ruin(terrain: Terrain, wolf: Wolf) -> None:
    """Loosen stops around one, and a few of the unserved."""
    state = wolf.state[0]
    longest = min(
        _LONGEST_STRING, max(1.0, (len(terrain.stops) - state.unserved) / max(routes_in_use(wolf), 1))
    )
    strings = int(1.0 + uniform(state) * (4.0 * _MEAN_REMOVED / (1.0 + longest) - 1.0))
    centre = _pick_centre(terrain, wolf)

    if wolf.visits[centre].route == NOWHERE and uniform(state) < _FAR_CHANCE:
        _make_room_for(terrain, wolf, centre)
        strings += 1
    for nth in range(-1, terrain.near.shape[1]):
        stop = centre if nth < 0 else terrain.near[centre, nth]
        slot = wolf.visits[stop].route
        if slot >= 0 and not wolf.marks[slot].touched:
            _cut_string(wolf, stop, longest)
            if state.touched >= strings:
                break
    for slot in wolf.touched[: state.touched]:
        refresh(terrain, wolf.visits, wolf.routes[slot])
    if len(wolf.in_use) > 1 and state.touched > 0 and uniform(state) < _RETYPE_CHANCE:
        _retype(terrain, wolf)
    if state.unserved > 0:
        _loosen_unserved(terrain, wolf, centre)


@inline
def _pick_centre(terrain: Terrain, wolf: Wolf) -> int:
    """A random stop; with the guide, often the one of two whose arcs it believes in less."""
    state = wolf.state[0]
    if state.unserved > 0 and uniform(state) < 0.3:
        return int(wolf.unserved[below(state, state.unserved)])
    centre = terrain.stops[below(state, len(terrain.stops))]
    if len(terrain.promise) > 0 and uniform(state) < _AIM_CHANCE:
        other = terrain.stops[below(state, len(terrain.stops))]
        if _least_promise(terrain, wolf, other) < _least_promise(terrain, wolf, centre):
            return int(other)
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
            _cut_string(wolf, stop, float(wolf.routes[slot].stops))
            return


@inline
def _least_promise(terrain: Terrain, wolf: Wolf, stop: int) -> float:
    """The guide's score of the less likely of a stop's two neighbours on its route. The depot is sure."""
    visit, least = wolf.visits[stop], 1.0
    if visit.route == NOWHERE:
        return 0.0
    for neighbour in (visit.before, visit.after):
        if neighbour < len(terrain.near):
            promise = 0.0
            for nth in range(terrain.near.shape[1]):
                if terrain.near[stop, nth] == neighbour:
                    promise = terrain.promise[stop, nth]
                    break
            least = min(least, promise)
    return least


@inline
def _cut_string(wolf: Wolf, stop: int, longest: float) -> None:
    """Loosen a string of stops that covers this one."""
    state, visits = wolf.state[0], wolf.visits
    route = wolf.routes[visits[stop].route]
    length = min(int(1.0 + uniform(state) * min(route.stops, longest)), route.stops)
    if uniform(state) < _WHOLE_ROUTE_CHANCE and route.stops <= 3 * _LONGEST_STRING:
        length = route.stops
    spared = 0
    if 1 < length < route.stops and uniform(state) < _SPLIT_CHANCE:
        spared = 1
        while length + spared < route.stops and uniform(state) < _SPLIT_GROWTH:
            spared += 1

    span, position, at = length + spared, 0, visits[stop].before
    while at != route.start:
        position, at = position + 1, visits[at].before
    lowest, highest = max(0, position - span + 1), min(position, route.stops - span)
    at = stop
    for _ in range(position - lowest - below(state, highest - lowest + 1)):
        at = visits[at].before
    gap = 1 + below(state, length - 1) if spared else span
    for nth in range(span):
        following = visits[at].after
        if not gap <= nth < gap + spared:
            unlink(wolf, at)
            loosen(wolf, at)
        at = following


@inline
def _retype(terrain: Terrain, wolf: Wolf) -> None:
    """Give a ruined route another type of vehicle: an idle one, or that of another ruined route in exchange.

    Insertions alone would never do this, since a larger vehicle pays only once it is filled.
    """
    state = wolf.state[0]
    route, kind = wolf.routes[wolf.touched[below(state, state.touched)]], below(state, len(wolf.in_use))
    if kind == route.kind or route.stops == 0 or not suits(terrain, wolf.visits, route, kind):
        return
    if not is_free(terrain, wolf, kind):
        for slot in wolf.touched[: state.touched]:
            other = wolf.routes[slot]
            if other.kind == kind and other.stops > 0 and suits(terrain, wolf.visits, other, route.kind):
                set_kind(terrain, wolf, other, route.kind)
                refresh(terrain, wolf.visits, other)
                break
        else:
            return
    set_kind(terrain, wolf, route, kind)
    refresh(terrain, wolf.visits, route)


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
