"""Where places and legs lie, for the forms that hold a map."""

from typing import NamedTuple

from engine.pricing.tracing import trace
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.reports.exports.visits import NamedRoute
from engine.reports.street_lines import corners


class Point(NamedTuple):
    """Longitude first, as GeoJSON has it."""

    lon: float
    lat: float


def point_of(place: Stop) -> Point:
    """The position, rounded to a centimetre. The day must have coordinates."""
    assert place.lat is not None
    assert place.lon is not None
    return Point(round(float(place.lon), 7), round(float(place.lat), 7))


def route_line(day: Day, each: NamedRoute) -> list[Point]:
    """Along the streets where there is a map of them, and otherwise straight from stop to stop."""
    if day.roads is None:
        return [point_of(place) for place in (each.depot, *(visit.place for visit in each.visits))]
    (legs,) = trace(day, (each.route,))
    line: list[Point] = []
    for leg in legs:
        kept = corners(leg.lats, leg.lons)
        first = 1 if line else 0  # A leg starts at the point where the one before it ends.
        line += map(Point, leg.lons[kept][first:].tolist(), leg.lats[kept][first:].tolist())
    return line if len(line) > 1 else line * 2
