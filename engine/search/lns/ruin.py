"""The first half of a step: take strings of neighbouring stops out of a few routes.

After slack induction by string removals (SISR; Christiaens and Vanden Berghe 2020).
"""

import numpy as np

from engine.compiler.jit import inline, routine
from engine.search.data.search_data import SearchData, may_serve
from engine.search.lns.limits import suits
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.routes import is_free, loosen, most_over_kg, routes_in_use, set_kind, unlink
from engine.search.lns.tail_moves import move_tails
from engine.search.lns.totals import refresh
from engine.search.lns.working_solution import NOWHERE, Scratch, WorkingSolution

_LONGEST_WHOLE_ROUTE = 30  # stops
_LONG_ROUTE = 60.0  # stops: on longer ones a step removes no more
_UNSERVED_TRIED = 4
_FAR_CHANCE = 0.3
_FAR_TRIES = 30


@routine
def ruin(data: SearchData, solution: WorkingSolution, scratch: Scratch) -> bool:
    """Loosen stops around one, and a few of the unserved. Returns False if what is left breaks a rule."""
    state = solution.state[0]
    tuning = data.tuning
    mean_stops = (len(data.stops) - state.unserved) / max(routes_in_use(solution), 1)
    more = tuning.more_per_stop * min(mean_stops, _LONG_ROUTE)
    longest = min(tuning.longest_string + more, max(1.0, mean_stops))
    strings = int(1.0 + uniform(state) * (4.0 * (tuning.mean_removed + more) / (1.0 + longest) - 1.0))
    centre = _pick_centre(data, solution)

    if solution.visits[centre].route == NOWHERE and uniform(state) < _FAR_CHANCE:
        _make_room_for(data, solution, centre)
        strings += 1
    for nth in range(-1, data.near.shape[1]):
        stop = centre if nth < 0 else data.near[centre, nth]
        slot = solution.visits[stop].route
        if slot >= 0 and not solution.marks[slot].touched:
            _cut_string(data, solution, np.uint32(stop), longest)
            if state.touched >= strings:
                break
    for slot in solution.touched[: state.touched]:
        refresh(data, solution.visits, solution.routes[slot], solution.routes[slot].start)
    if state.touched > 0 and not move_tails(data, solution, scratch):
        return False
    if len(solution.in_use) > 1 and state.touched > 0 and uniform(state) < tuning.retype_chance:
        _retype(data, solution)
    if state.unserved > 0:
        _loosen_unserved(data, solution, centre)
    return True


@inline
def _pick_centre(data: SearchData, solution: WorkingSolution) -> int:
    """A random stop; with the guide, the one of a few whose arcs it believes in least."""
    state = solution.state[0]
    if state.unserved > 0 and uniform(state) < 0.3:
        return int(solution.unserved[below(state, state.unserved)])
    centre = data.stops[below(state, len(data.stops))]
    while data.is_guided and uniform(state) < data.tuning.aim_chance:
        other = data.stops[below(state, len(data.stops))]
        if _least_bonus(solution, other) < _least_bonus(solution, centre):
            centre = other
    return int(centre)


@inline
def _make_room_for(data: SearchData, solution: WorkingSolution, unserved: int) -> None:
    """Cut from a route anywhere whose vehicle could take the stop: the only one with its skill may be far."""
    state = solution.state[0]
    places = data.model.places
    for _ in range(_FAR_TRIES):
        stop = data.stops[below(state, len(data.stops))]
        slot = solution.visits[stop].route
        lesser = places[stop].prize <= places[unserved].prize
        if slot >= 0 and lesser and may_serve(data, solution.routes[slot].kind, unserved):
            _cut_string(data, solution, np.uint32(stop), float(solution.routes[slot].stops))
            return


@inline
def _least_bonus(solution: WorkingSolution, stop: int) -> float:
    """Of a stop's two arcs."""
    visit = solution.visits[stop]
    return 0.0 if visit.route == NOWHERE else float(min(visit.bonus, solution.visits[visit.before].bonus))


@routine
def _cut_string(data: SearchData, solution: WorkingSolution, stop: np.uint32, longest: float) -> None:
    """Loosen a string of stops that covers this one."""
    state = solution.state[0]
    visits = solution.visits
    tuning = data.tuning
    slot = solution.visits[stop].route
    route = solution.routes[slot]
    length = min(int(1.0 + uniform(state) * min(route.stops, longest)), route.stops)
    if uniform(state) < tuning.whole_route_chance and route.stops <= _LONGEST_WHOLE_ROUTE:
        length = route.stops
    spared = 0
    if 1 < length < route.stops and uniform(state) < tuning.split_chance:
        spared = 1
        while length + spared < route.stops and uniform(state) < tuning.split_growth:
            spared += 1

    span = length + spared
    position = 0
    at = visits[stop].before
    while at != route.start:
        position = position + 1
        at = visits[at].before
    lowest = max(0, position - span + 1)
    highest = min(position, route.stops - span)
    at = stop
    for _ in range(position - lowest - below(state, highest - lowest + 1)):
        at = visits[at].before
    gap = 1 + below(state, length - 1) if spared else span
    anchor = visits[at].before
    for nth in range(span):
        following = visits[at].after
        if not gap <= nth < gap + spared:
            unlink(data, solution, at)
            loosen(solution, int(at))
        at = following
    solution.marks[slot].gap = anchor


@inline
def _retype(data: SearchData, solution: WorkingSolution) -> None:
    """Give a ruined route another type of vehicle: an idle one, or that of another ruined route in exchange.

    Insertions alone would never do this, since a larger vehicle pays only once it is filled.
    """
    state = solution.state[0]
    over_kg = most_over_kg(solution)
    route = solution.routes[solution.touched[below(state, state.touched)]]
    kind = below(state, len(solution.in_use))
    if kind == route.kind or route.stops == 0 or not suits(data, solution.visits, route, kind, over_kg):
        return
    if not is_free(data, solution, kind):
        for slot in solution.touched[: state.touched]:
            other = solution.routes[slot]
            if (
                other.kind == kind
                and other.stops > 0
                and suits(data, solution.visits, other, route.kind, over_kg)
            ):
                set_kind(data, solution, other, route.kind)
                refresh(data, solution.visits, other, other.start)
                break
        else:
            return
    set_kind(data, solution, route, kind)
    refresh(data, solution.visits, route, route.start)


@inline
def _loosen_unserved(data: SearchData, solution: WorkingSolution, centre: int) -> None:
    """Give another try to the unserved stops nearest the centre, and to one from anywhere."""
    state = solution.state[0]
    anywhere = solution.unserved[below(state, state.unserved)]
    tried = 1
    loosen(solution, anywhere)
    for nth in range(-1, data.near.shape[1]):
        stop = centre if nth < 0 else data.near[centre, nth]
        if solution.kept_visits[stop].route == NOWHERE and stop != anywhere and tried < _UNSERVED_TRIED:
            loosen(solution, stop)
            tried += 1
