"""Volume, and the cap on distance. Most days have neither, and keep no totals for them."""

import numpy as np

from engine.costing.model import SLACK_KG, SLACK_M
from engine.jit import Record, Table, inline, routine
from engine.search.terrain import Terrain, may_serve


@routine
def total_limits(places: Table, lengths_m: Table, vehicle: Record, visits: Table, route: Record) -> None:
    """The running totals of volume, and the route's length."""
    volume, length_m, at = 0.0, 0.0, visits[route.start].after
    while at != route.end:
        volume, at = volume + places[at].delivery_volume, visits[at].after
    at, fullest = route.start, volume
    while at != route.end:
        visit = visits[at]
        volume += places[visit.place].pickup_volume - places[visit.place].delivery_volume
        visit.fullest_before = fullest = max(fullest, volume)
        visit.fullest_after, at = volume, visit.after
        length_m += lengths_m[vehicle.arcs, visit.place, visits[at].place] if len(lengths_m) else 0.0
    while at != route.start:
        at = visits[at].before
        visits[at].fullest_after = volume = max(volume, visits[at].fullest_after)
    route.spare_m = vehicle.max_m + SLACK_M / 2 - length_m


@inline
def within_limits(terrain: Terrain, route: Record, before: Record, after: Record, stop: np.uint32) -> bool:
    """Whether the stop fits between two visits."""
    place, room = terrain.model.places[stop], terrain.model.vehicles[route.kind].volume + SLACK_KG / 2
    if (
        before.fullest_before + place.delivery_volume > room
        or before.fullest_after + place.pickup_volume > room
    ):
        return False
    if len(terrain.lengths_m) == 0:
        return True
    lengths_m = terrain.lengths_m[route.arcs]
    added_m = (
        lengths_m[before.place, stop] + lengths_m[stop, after.place] - lengths_m[before.place, after.place]
    )
    return bool(added_m <= route.spare_m)


@routine
def suits(terrain: Terrain, visits: Table, route: Record, kind: int, over_kg: float) -> bool:
    """Whether a type has the skills for a refreshed route, and the room but for `over_kg`."""
    vehicle, start = terrain.model.vehicles[kind], visits[route.start]
    if route.peak_kg - over_kg > vehicle.payload_kg + SLACK_KG / 2 or route.stops > vehicle.max_stops:
        return False
    if terrain.has_limits and start.fullest_after > vehicle.volume + SLACK_KG / 2:
        return False
    at = start.after
    while len(terrain.barred) > 0 and at != route.end:
        if not may_serve(terrain, kind, at):
            return False
        at = visits[at].after
    return True
