"""Legs as segments: straight lines between coordinates, changed by whatever the day's table gives."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Float32,
    Float32s,
    Floats,
    Int32,
    Ints,
    Record,
    Table,
    as_table,
    table,
)
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.legs import matrix_between, rows_between
from engine.roads.great_circle import EARTH_RADIUS_M, SAME_POINT_SINE, north_east_up, positions

DETOUR_FACTOR = 1.2
STEEPEST_GRADE = 0.15

TOWN, RURAL, HIGHWAY = range(3)  # in the order of ROAD_CLASSES
TOWN_END_M = 1_500.0
RURAL_END_M = 6_000.0
LIMITS_MS = (30 / 3.6, 55 / 3.6, 110 / 3.6)
TIMED_HIGHWAY_MS = 90 / 3.6  # stands for the highway's limit where a table's duration scales the limits
MOST_SEGMENTS = 5  # of one leg, unless it is laid along real streets
# The classes of those segments, each with its share of the leg's length in that class.
LEG_PARTS = ((TOWN, 0.5), (RURAL, 0.5), (HIGHWAY, 1.0), (RURAL, 0.5), (TOWN, 0.5))


class Segment(Record):
    """The heading is a unit vector, or zero on a day without coordinates. NaN, or -1 for the surface,
    leaves a value to the day's conditions. A segment that stands for many has a `mixed_share` of other
    surfaces, whose mean factor is `mixed_factor`.
    """

    length_m: float
    north: float
    east: float
    grade: float
    elevation_m: float
    limit_ms: float
    wind_ms: float
    wind_from_deg: float
    temperature_c: float
    mixed_share: float
    mixed_factor: float
    road_class: Int32
    surface: Int32


class PathTotal(Record):
    """A path along streets, summed. Lengths and fastest times are by road class. `rise_m` counts a descent
    only as far as it saves fuel, and `rough_m` is the tagged length weighted by its surface factor.
    """

    length_m: Annotated[Float32s, 3]
    time_s: Annotated[Float32s, 3]
    rise_m: Float32
    tagged_m: Float32
    rough_m: Float32


class Point(Record):
    sin_lat: float
    cos_lat: float
    sin_lon: float
    cos_lon: float
    elevation_m: float
    on_map: bool


class GivenRow(Record):
    """A row of the day's legs table, laid out as GIVEN_LEG."""

    origin: Int32
    destination: Int32
    distance_m: float
    duration_s: float
    grade: float
    wind_ms: float
    wind_from_deg: float
    temperature_c: float
    surface: Int32
    road_class: Int32


class Network(NamedTuple):
    """`given_at[a, b]` is one more than the pair's row in `given`, or 0. It is empty with no table.

    Where the table is a plain matrix, `matrix_m` holds it instead, and every leg is flat highway.

    A street map comes in one of two forms. For the search, `totals[paths, a, b]` sum up every pair's path,
    with times stretched by `time_margin`. For one trip, the leg from place `a` is `laid` over `spans[a]`.
    """

    points: Table[Point]
    given: Table[GivenRow]
    given_at: Ints
    matrix_m: Floats
    totals: Table[PathTotal] = table(PathTotal, 0, 0, 0)
    time_margin: float = 1.0
    laid: Table[Segment] = table(Segment, 0)
    spans: Ints = np.zeros((0, 2), dtype=np.int32)


def build_network(day: Day) -> Network:
    """The legs between the day's places, which are numbered in the order of `day.places`."""
    places = day.places
    points = table(Point, len(places))
    lats = [place.lat or 0.0 for place in places]
    lons = [place.lon or 0.0 for place in places]
    for name, values in positions(lats, lons)._asdict().items():
        points[name] = values
    points["elevation_m"] = [place.elevation_m for place in places]
    points["on_map"] = [place.lat is not None for place in places]

    ids = [place.id for place in places]
    matrix_m = matrix_between(day.legs, ids)
    given = rows_between(day.legs if matrix_m is None else None, ids)
    size = len(places) if len(given) else 0
    given_at = np.zeros((size, size), dtype=np.int32)
    given_at[given["origin"], given["destination"]] = np.arange(1, len(given) + 1)
    network = Network(
        points, as_table(GivenRow, given), given_at, np.empty((0, 0)) if matrix_m is None else matrix_m
    )
    if matrix_m is None and not day.has_coordinates:
        _check_distances_are_given(day, network)
    return network


def _check_distances_are_given(day: Day, network: Network) -> None:
    on_map = network.points["on_map"]
    known = np.outer(on_map, on_map) | np.eye(len(on_map), dtype=bool)
    if len(network.given):
        known |= np.append(False, ~np.isnan(network.given["distance_m"]))[network.given_at]
    for origin, destination in np.argwhere(~known)[:1]:
        raise InputError(
            f'The distance from "{day.places[origin].id}" to "{day.places[destination].id}" is unknown. '
            "Give both places coordinates, or give the distance in a legs table."
        )


_north_east_up = inline(north_east_up)


@inline
def _great_circle(origin: Point, destination: Point) -> tuple[float, float, float]:
    """The distance in metres, and the initial heading's north and east parts."""
    if not (origin.on_map and destination.on_map):
        return 0.0, 0.0, 0.0
    north, east, up = _north_east_up(origin, destination)
    sine = math.sqrt(north * north + east * east)
    if sine < SAME_POINT_SINE:
        return 0.0, 1.0, 0.0
    return EARTH_RADIUS_M * math.atan2(sine, up), north / sine, east / sine


@inline
def write_leg(network: Network, paths: int, origin: int, destination: int, segments: Table[Segment]) -> int:
    """Write a leg's segments in driving order, and return how many there are.

    `paths` says whose they are, since on a street map vehicles take different ones.
    """
    if len(network.spans):
        first = network.spans[origin, 0]
        last = network.spans[origin, 1]
        for at in range(first, last):
            segments[at - first] = network.laid[at]
        return int(last - first)
    a = network.points[origin]
    b = network.points[destination]
    row = network.given_at[origin, destination] - 1 if len(network.given) else -1
    length_m, north, east = _great_circle(a, b)
    if len(network.totals):
        total = network.totals[paths, origin, destination]
        elevation_m = (a.elevation_m + b.elevation_m) / 2
        return _write_total(total, north, east, elevation_m, network.time_margin, segments)
    length_m *= DETOUR_FACTOR
    grade = duration_s = wind_ms = wind_from_deg = temperature_c = math.nan
    surface = only_class = -1
    if len(network.matrix_m):
        length_m = network.matrix_m[origin, destination]
        grade = 0.0
        only_class = HIGHWAY
    elif row >= 0:
        given = network.given[row]
        if not math.isnan(given.distance_m):
            length_m = given.distance_m
        grade = given.grade
        duration_s = given.duration_s
        temperature_c = given.temperature_c
        wind_ms = given.wind_ms
        wind_from_deg = given.wind_from_deg
        surface = given.surface
        only_class = given.road_class
    if length_m <= 0.0:
        return 0
    if math.isnan(grade):
        grade = min(max((b.elevation_m - a.elevation_m) / length_m, -STEEPEST_GRADE), STEEPEST_GRADE)

    town_m = min(TOWN_END_M, length_m / 2)
    rural_m = min(RURAL_END_M, length_m / 2 - town_m)
    lengths_m = (town_m, rural_m, max(0.0, length_m - 2 * (TOWN_END_M + RURAL_END_M)), rural_m, town_m)
    classes = (TOWN, RURAL, HIGHWAY, RURAL, TOWN)
    if only_class >= 0:
        lengths_m = (length_m, 0.0, 0.0, 0.0, 0.0)
    count = 0
    for part in range(MOST_SEGMENTS):
        if lengths_m[part] > 0.0:
            segment = segments[count]
            segment.length_m = lengths_m[part]
            segment.road_class = only_class if only_class >= 0 else classes[part]
            segment.limit_ms = LIMITS_MS[segment.road_class]
            segment.north = north
            segment.east = east
            segment.grade = grade
            segment.elevation_m = (a.elevation_m + b.elevation_m) / 2
            segment.wind_ms = wind_ms
            segment.wind_from_deg = wind_from_deg
            segment.temperature_c = temperature_c
            segment.surface = surface
            segment.mixed_share = 0.0
            count += 1
    if not math.isnan(duration_s):
        _scale_limits(segments, count, duration_s)
    return count


@routine
def _write_total(
    total: Record, north: float, east: float, elevation_m: float, time_margin: float, segments: Table[Segment]
) -> int:
    """A path as a few segments with its lengths, times, climb and surfaces, heading straight for its end."""
    length_m = float(total.length_m[TOWN] + total.length_m[RURAL] + total.length_m[HIGHWAY])
    count = 0
    for road_class, share in LEG_PARTS:
        if total.length_m[road_class] > 0.0:
            segment = segments[count]
            segment.length_m = share * total.length_m[road_class]
            segment.road_class = road_class
            segment.limit_ms = total.length_m[road_class] / (time_margin * total.time_s[road_class])
            segment.north = north
            segment.east = east
            segment.elevation_m = elevation_m
            segment.grade = total.rise_m / length_m
            segment.surface = -1
            segment.wind_ms = segment.wind_from_deg = segment.temperature_c = math.nan
            segment.mixed_share = total.tagged_m / length_m
            segment.mixed_factor = total.rough_m / max(total.tagged_m, 1e-9)
            count += 1
    return count


@inline
def _scale_limits(segments: Table[Segment], count: int, duration_s: float) -> None:
    """Scale the limits by one factor, so that driving at them takes `duration_s`."""
    unscaled_s = 0.0
    for at in range(count):
        segment = segments[at]
        segment.limit_ms = min(segment.limit_ms, TIMED_HIGHWAY_MS)
        unscaled_s += segment.length_m / segment.limit_ms
    # A duration of zero leaves the vehicle's top speed as the only limit.
    factor = unscaled_s / duration_s if duration_s > 0.0 else 1e6
    for at in range(count):
        segments[at].limit_ms *= factor
