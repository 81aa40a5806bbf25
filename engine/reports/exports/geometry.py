"""Where places and legs lie, for the forms that hold a map."""

from typing import NamedTuple

from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.reports.exports.visits import Round


class Point(NamedTuple):
    """Longitude first, as GeoJSON has it."""

    lon: float
    lat: float


def point_of(place: Stop) -> Point:
    """To a centimetre. The day must have coordinates."""
    assert place.lat is not None
    assert place.lon is not None
    return Point(round(float(place.lon), 7), round(float(place.lat), 7))


def leg_line(day: Day, origin: Stop, destination: Stop) -> list[Point]:
    """The line that a leg is drawn along, both ends included. With no street map it is straight."""
    return [point_of(origin), point_of(destination)]


def route_line(day: Day, each: Round) -> list[Point]:
    """A route's legs, joined."""
    origin = day.depots[0]
    line = [point_of(origin)]
    for visit in each.visits:
        line += leg_line(day, origin, visit.place)[1:]
        origin = visit.place
    return line
