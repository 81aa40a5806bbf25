"""The first half of a step: take strings of neighbouring stops out of a few routes.

This is slack induction by string removals (SISR; Christiaens and Vanden Berghe 2020). Going outwards from one
stop, each new route that is met loses a string of consecutive stops, sometimes with a part in its middle
spared. That frees room and time in several routes that lie close together.
"""

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table, as_index
from engine.constraints.skills import may_serve
from engine.constraints.totals import Visit
from engine.search.data.search_data import SearchData
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.refreshing import refresh
from engine.search.lns.routes import loosen, route_count, unlink
from engine.search.lns.tail_moves import move_tails
from engine.search.lns.vehicle_types import try_another_type
from engine.search.lns.working_solution import NOWHERE, Scratch, WorkingSolution

_LONGEST_WHOLE_ROUTE = 30  # stops, of a route that may be removed whole
_LONG_ROUTE = 60.0  # stops: a step removes more from longer routes, up to this length
_UNSERVED_CENTRE_CHANCE = 0.3
_UNSERVED_TRIED = 4  # in one step
_FAR_CHANCE = 0.3  # that room for an unserved stop is also made in a route anywhere
_FAR_TRIES = 30
_THE_CENTRE = -1  # comes before the first of its neighbours


@routine
def ruin(data: SearchData, solution: WorkingSolution, scratch: Scratch) -> bool:
    """Loosen stops around one, and a few of the unserved. Returns False if what is left breaks a rule."""
    state = solution.state[0]
    tuning = data.tuning
    mean_stops = (len(data.stops) - state.unserved) / max(route_count(solution.in_use), 1)
    more = tuning.more_per_stop * min(mean_stops, _LONG_ROUTE)
    longest = min(tuning.longest_string + more, max(1.0, mean_stops))
    # The number and the length of strings are both uniform, so this removes `mean_removed` stops on average.
    most_strings = 4.0 * (tuning.mean_removed + more) / (1.0 + longest) - 1.0
    strings = int(1.0 + uniform(state) * most_strings)

    centre = _pick_centre(data, solution)
    if solution.visits[centre].route == NOWHERE and uniform(state) < _FAR_CHANCE:
        _make_room_for(data, solution, centre)
        strings += 1
    for nth in range(_THE_CENTRE, data.near.shape[1]):
        stop = centre if nth == _THE_CENTRE else data.near[centre, nth]
        slot = solution.visits[stop].route
        if slot >= 0 and not solution.marks[slot].touched:
            _cut_string(data, solution, as_index(stop), longest)
            if state.touched >= strings:
                break
    for slot in solution.touched[: state.touched]:
        refresh(data, solution.visits, solution.routes[slot], solution.routes[slot].start)

    if state.touched > 0:
        if not move_tails(data, solution, scratch):
            return False
        if len(solution.in_use) > 1 and uniform(state) < tuning.retype_chance:
            try_another_type(data, solution)
    if state.unserved > 0:
        _loosen_unserved(data, solution, centre)
    return True


@inline
def _pick_centre(data: SearchData, solution: WorkingSolution) -> int:
    """A random stop. With the guide it is the one, of a few, whose arcs the guide believes in least."""
    state = solution.state[0]
    if state.unserved > 0 and uniform(state) < _UNSERVED_CENTRE_CHANCE:
        return int(solution.unserved[below(state, state.unserved)])
    centre = data.stops[below(state, len(data.stops))]
    while data.is_guided and uniform(state) < data.tuning.aim_chance:
        other = data.stops[below(state, len(data.stops))]
        if _least_bonus(solution.visits, other) < _least_bonus(solution.visits, centre):
            centre = other
    return int(centre)


@inline
def _least_bonus(visits: Table[Visit], stop: int) -> float:
    """Of a stop's two arcs."""
    visit = visits[stop]
    if visit.route == NOWHERE:
        return 0.0
    return min(visit.bonus, visits[visit.before].bonus)


@inline
def _make_room_for(data: SearchData, solution: WorkingSolution, unserved: int) -> None:
    """Cut from a route anywhere whose vehicle could take the stop: the only one with its skill may be far."""
    state = solution.state[0]
    places = data.model.places
    for _ in range(_FAR_TRIES):
        stop = data.stops[below(state, len(data.stops))]
        slot = solution.visits[stop].route
        if slot < 0 or places[stop].prize > places[unserved].prize:
            continue
        route = solution.routes[slot]
        if may_serve(data.barred, route.vehicle_type, as_index(unserved)):
            _cut_string(data, solution, as_index(stop), float(route.stops))
            return


@routine
def _cut_string(data: SearchData, solution: WorkingSolution, stop: int, longest: float) -> None:
    """Loosen a string of stops that covers this one."""
    state = solution.state[0]
    visits = solution.visits
    tuning = data.tuning
    slot = visits[stop].route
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

    # Of the spans that cover the stop and lie within the route, pick one, and walk back to its first stop.
    stops_before = 0
    at = visits[stop].before
    while at != route.start:
        stops_before += 1
        at = visits[at].before
    earliest = max(0, stops_before - span + 1)
    latest = min(stops_before, route.stops - span)
    first = earliest + below(state, latest - earliest + 1)
    at = stop
    for _ in range(stops_before - first):
        at = visits[at].before

    first_spared = 1 + below(state, length - 1) if spared else span
    gap = visits[at].before
    for nth in range(span):
        following = visits[at].after
        if not first_spared <= nth < first_spared + spared:
            unlink(data, solution, at)
            loosen(solution, at)
        at = following
    solution.marks[slot].gap = gap


@inline
def _loosen_unserved(data: SearchData, solution: WorkingSolution, centre: int) -> None:
    """Give another try to one unserved stop from anywhere, and to those nearest the centre."""
    state = solution.state[0]
    anywhere = solution.unserved[below(state, state.unserved)]
    loosen(solution, as_index(anywhere))
    tried = 1
    for nth in range(_THE_CENTRE, data.near.shape[1]):
        stop = centre if nth == _THE_CENTRE else data.near[centre, nth]
        if solution.kept_visits[stop].route == NOWHERE and stop != anywhere and tried < _UNSERVED_TRIED:
            loosen(solution, as_index(stop))
            tried += 1
