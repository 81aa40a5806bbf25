"""Volume, and the cap on distance. Most days have neither, and keep no totals for them."""

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.model.data import SLACK_KG, SLACK_M, Place, Vehicle
from engine.problem.loads import VOLUME, WEIGHT
from engine.search.data.search_data import SearchData, may_serve
from engine.search.lns.working_solution import SearchRoute, Visit


@routine
def total_limits(
    places: Table[Place], lengths_m: Table, vehicle: Vehicle, visits: Table[Visit], route: SearchRoute
) -> None:
    """The running totals of volume, and the route's length."""
    volume = 0.0
    length_m = 0.0
    at = visits[route.start].after
    while at != route.end:
        volume = volume + places[at].delivery[VOLUME]
        at = visits[at].after
    at = route.start
    fullest = volume
    while at != route.end:
        visit = visits[at]
        volume += places[visit.place].pickup[VOLUME] - places[visit.place].delivery[VOLUME]
        visit.fullest_before = fullest = max(fullest, volume)
        visit.fullest_after = volume
        at = visit.after
        length_m += lengths_m[vehicle.arcs, visit.place, visits[at].place] if len(lengths_m) else 0.0
    while at != route.start:
        at = visits[at].before
        visits[at].fullest_after = volume = max(volume, visits[at].fullest_after)
    route.spare_m = vehicle.max_m + SLACK_M / 2 - length_m


@inline
def within_limits(data: SearchData, route: SearchRoute, before: Visit, after: Visit, stop: int) -> bool:
    """Whether the stop fits between two visits."""
    place = data.model.places[stop]
    room = data.model.vehicles[route.kind].capacity[VOLUME] + SLACK_KG / 2
    if (
        before.fullest_before + place.delivery[VOLUME] > room
        or before.fullest_after + place.pickup[VOLUME] > room
    ):
        return False
    if len(data.lengths_m) == 0:
        return True
    lengths_m = data.lengths_m[route.arcs]
    added_m = (
        lengths_m[before.place, stop] + lengths_m[stop, after.place] - lengths_m[before.place, after.place]
    )
    return bool(added_m <= route.spare_m)


@routine
def suits(data: SearchData, visits: Table[Visit], route: SearchRoute, kind: int, over_kg: float) -> bool:
    """Whether a type has the skills for a refreshed route, and the room but for `over_kg`."""
    vehicle = data.model.vehicles[kind]
    start = visits[route.start]
    if route.peak_kg - over_kg > vehicle.capacity[WEIGHT] + SLACK_KG / 2 or route.stops > vehicle.max_stops:
        return False
    if data.has_limits and start.fullest_after > vehicle.capacity[VOLUME] + SLACK_KG / 2:
        return False
    at = start.after
    while len(data.barred) > 0 and at != route.end:
        if not may_serve(data, kind, at):
            return False
        at = visits[at].after
    return True
