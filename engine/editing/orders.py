"""Adding orders to a day, and cancelling them."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import count

from engine.editing.locking import without_lost_stops
from engine.problem.day import Day
from engine.problem.stops import Stop

_SAME_PLACE_DEG = 0.001  # about 100 m


def as_orders_of(day: Day, stops: Iterable[Stop], *, own_ids: bool = True) -> list[Stop]:
    """New stops with the ids and heights that they get in this day.

    One with the id and the position of a stop of the day changes that order, and one with the id of a row
    that was set aside replaces it. Any other whose id is taken gets a free one, as all do without `own_ids`.
    One with no height takes the nearest place's, since sea level would make a hill where there is none.
    """
    stops = list(stops)
    known = {stop.id: stop for stop in day.stops}
    in_use = {place.id for place in day.places}
    taken = in_use | {row.id for row in day.set_aside} | {stop.id for stop in stops}
    free = (name for number in count(1) if (name := f"New {number}") not in taken)
    has_heights = any(place.elevation_m for place in day.places)
    orders = []
    for stop in stops:
        changes = stop.id in known and apart_deg(stop, known[stop.id]) <= _SAME_PLACE_DEG
        if not own_ids or (stop.id in in_use and not changes):
            stop = replace(stop, id=next(free), name=stop.name or (stop.id if own_ids else ""))
        if has_heights and not stop.elevation_m:
            stop = replace(stop, elevation_m=nearest(day.places, stop).elevation_m)
        orders.append(stop)
    return orders


def with_orders(day: Day, orders: Iterable[Stop]) -> Day:
    """The day with these stops, each in place of any stop or set-aside row of its id."""
    new = {stop.id: stop for stop in orders}
    stops = {stop.id: stop for stop in day.stops} | new
    set_aside = tuple(row for row in day.set_aside if row.id not in new)
    return replace(day, stops=tuple(stops.values()), set_aside=set_aside)


def without_orders(day: Day, ids: Collection[str]) -> Day:
    """The day without these stops or set-aside rows, and with no lock that names them."""
    stops = tuple(stop for stop in day.stops if stop.id not in ids)
    set_aside = tuple(row for row in day.set_aside if row.id not in ids)
    return without_lost_stops(replace(day, stops=stops, set_aside=set_aside))


def nearest(places: Iterable[Stop], to: Stop) -> Stop:
    return min(places, key=lambda place: apart_deg(place, to))


def apart_deg(place: Stop, other: Stop) -> float:
    """About how far apart two places are, in degrees of latitude."""
    lat = other.lat or 0.0
    east = ((place.lon or 0.0) - (other.lon or 0.0) + 180) % 360 - 180
    return math.hypot((place.lat or 0.0) - lat, east * math.cos(math.radians(lat)))
