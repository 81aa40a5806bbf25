"""The road between two places: a straight line, with whatever the day's table says instead."""

import math
from dataclasses import dataclass

from engine.problem.legs import rows_between

EARTH_RADIUS_M = 6_371_000
DETOUR = 1.2
STEEPEST = 0.15
LIMIT_KMH = {"town": 30, "rural": 55, "highway": 110}
TIMED_LIMIT_KMH = {"town": 30, "rural": 55, "highway": 90}
SURFACES = ("new_asphalt", "concrete", "average_asphalt", "worn_asphalt", "chip_seal", "gravel", "cobbles")


@dataclass(frozen=True)
class Segment:
    length_m: float
    road_class: str
    limit_kmh: float


@dataclass(frozen=True)
class Road:
    """A leg's segments, and what holds along all of them."""

    segments: tuple[Segment, ...]
    grade: float
    elevation_m: float
    headwind_ms: float
    crosswind_ms: float
    temperature_c: float
    surface: str
    surface_factor: float

    @property
    def length_m(self):
        return sum(segment.length_m for segment in self.segments)


def road_between(day, origin, destination):
    given = _given(day, origin, destination)
    length_m = given["distance_m"] if "distance_m" in given else DETOUR * _great_circle_m(origin, destination)
    rise_m = destination.elevation_m - origin.elevation_m
    grade = max(-STEEPEST, min(STEEPEST, rise_m / length_m)) if length_m else 0.0

    wind_ms, angle = 0.0, 0.0
    if all(place.lat is not None for place in day.places):
        wind_ms = given.get("wind_ms", day.conditions.wind_ms)
        wind_from_deg = given.get("wind_from_deg", day.conditions.wind_from_deg)
        angle = math.radians(wind_from_deg) - _bearing(origin, destination)

    surface = given.get("surface", day.conditions.surface)
    return Road(
        segments=_segments(length_m, given.get("road_class"), given.get("duration_s")),
        grade=given.get("grade", grade),
        elevation_m=(origin.elevation_m + destination.elevation_m) / 2,
        headwind_ms=wind_ms * math.cos(angle),
        crosswind_ms=wind_ms * math.sin(angle),
        temperature_c=given.get("temperature_c", day.conditions.temperature_c),
        surface=surface,
        surface_factor=getattr(day.surface_factors, surface),
    )


def _segments(length_m, road_class, duration_s):
    if road_class is None:
        town = min(length_m / 2, 1_500)
        rural = min(length_m / 2 - town, 6_000)
        highway = max(0, length_m - 15_000)
        parts = [(town, "town"), (rural, "rural"), (highway, "highway"), (rural, "rural"), (town, "town")]
    else:
        parts = [(length_m, road_class)]
    parts = [(metres, kind) for metres, kind in parts if metres > 0]
    if duration_s is None:
        return tuple(Segment(metres, kind, LIMIT_KMH[kind]) for metres, kind in parts)
    usual_s = sum(metres / (TIMED_LIMIT_KMH[kind] / 3.6) for metres, kind in parts)
    factor = usual_s / duration_s if duration_s else math.inf
    return tuple(Segment(metres, kind, TIMED_LIMIT_KMH[kind] * factor) for metres, kind in parts)


def _given(day, origin, destination):
    """The values that the table gives for this direction. Of two rows, the later holds."""
    rows = [row for row in rows_between(day.legs, [origin.id, destination.id]) if row["origin"] == 0]
    rows = [row for row in rows if row["destination"] == 1]
    if not rows:
        return {}
    row = rows[-1]
    numbers = ("distance_m", "duration_s", "grade", "wind_ms", "wind_from_deg", "temperature_c")
    given = {name: float(row[name]) for name in numbers if not math.isnan(row[name])}
    if row["surface"] >= 0:
        given["surface"] = SURFACES[row["surface"]]
    if row["road_class"] >= 0:
        given["road_class"] = list(LIMIT_KMH)[row["road_class"]]
    return given


def _great_circle_m(a, b):
    lat_a, lat_b, east = math.radians(a.lat), math.radians(b.lat), math.radians(b.lon - a.lon)
    haversine = (
        math.sin((lat_b - lat_a) / 2) ** 2 + math.cos(lat_a) * math.cos(lat_b) * math.sin(east / 2) ** 2
    )
    return 2 * EARTH_RADIUS_M * math.asin(math.sqrt(haversine))


def _bearing(a, b):
    lat_a, lat_b, east = math.radians(a.lat), math.radians(b.lat), math.radians(b.lon - a.lon)
    return math.atan2(
        math.sin(east) * math.cos(lat_b),
        math.cos(lat_a) * math.sin(lat_b) - math.sin(lat_a) * math.cos(lat_b) * math.cos(east),
    )
