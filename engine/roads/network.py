"""Legs as segments: straight lines between coordinates, changed by whatever the day's table gives."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Float32,
    Float32s,
    Floats,
    Int32,
    Ints,
    Matrices,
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

ROAD_CLASS_COUNT = 3
TOWN, RURAL, HIGHWAY = range(ROAD_CLASS_COUNT)  # in the order of ROAD_CLASSES
TOWN_END_M = 1_500.0
RURAL_END_M = 6_000.0
LIMITS_MS = (30 / 3.6, 55 / 3.6, 110 / 3.6)
TIMED_HIGHWAY_MS = 90 / 3.6  # stands for the highway's limit where a table's duration scales the limits
MOST_SEGMENTS = 5  # of one leg, unless it is laid along real streets
# The classes of those segments, each with its share of the leg's length in that class.
LEG_PARTS = ((TOWN, 0.5), (RURAL, 0.5), (HIGHWAY, 1.0), (RURAL, 0.5), (TOWN, 0.5))

UNTAGGED = -1  # the surface of a segment that leaves it to the day's conditions
_BY_LENGTH = -1  # the road class of a leg that leaves it to its length
_NO_TIME_FACTOR = 1e6  # on the limits of a leg that takes no time, so that only the top speed is left
_LEAST_TAGGED_M = 1e-9


class Segment(Record):
    """A piece of road that is the same all along.

    The heading is a unit vector, or zero on a day without coordinates. NaN, or UNTAGGED for the surface,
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

    length_m: Annotated[Float32s, ROAD_CLASS_COUNT]
    time_s: Annotated[Float32s, ROAD_CLASS_COUNT]
    rise_m: Float32
    tagged_m: Float32
    rough_m: Float32


class Point(Record):
    """A place's position. It is not `on_map` if it has no coordinates."""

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
    with times stretched by `time_margin`. For one route, the leg from place `a` is `laid` over `spans[a]`.
    """

    points: Table[Point]
    given: Table[GivenRow]
    given_at: Ints
    matrix_m: Floats
    totals: Matrices[PathTotal] = table(PathTotal, 0, 0, 0)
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
        points=points,
        given=as_table(GivenRow, given),
        given_at=given_at,
        matrix_m=np.empty((0, 0)) if matrix_m is None else matrix_m,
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
            copy_record(network.laid[at], segments[at - first])
        return int(last - first)
    start = network.points[origin]
    end = network.points[destination]
    straight_m, north, east = _great_circle(start, end)
    whole = segments[0]
    whole.length_m = DETOUR_FACTOR * straight_m
    whole.north = north
    whole.east = east
    whole.elevation_m = (start.elevation_m + end.elevation_m) / 2
    whole.grade = whole.wind_ms = whole.wind_from_deg = whole.temperature_c = math.nan
    whole.surface = UNTAGGED
    whole.mixed_share = 0.0
    whole.road_class = _BY_LENGTH
    if len(network.totals):
        return _write_total(network.totals[paths, origin, destination], network.time_margin, segments)

    duration_s = math.nan
    if len(network.matrix_m):
        whole.length_m = network.matrix_m[origin, destination]
        whole.grade = 0.0
        whole.road_class = HIGHWAY
    elif len(network.given) and network.given_at[origin, destination] > 0:
        given = network.given[network.given_at[origin, destination] - 1]
        _take_given(whole, given)
        duration_s = given.duration_s
    if whole.length_m <= 0.0:
        return 0
    if math.isnan(whole.grade):
        grade = (end.elevation_m - start.elevation_m) / whole.length_m
        whole.grade = min(max(grade, -STEEPEST_GRADE), STEEPEST_GRADE)
    count = _split_by_class(segments)
    if not math.isnan(duration_s):
        _scale_limits(segments, count, duration_s)
    return count


@inline
def _take_given(whole: Segment, given: GivenRow) -> None:
    if not math.isnan(given.distance_m):
        whole.length_m = given.distance_m
    whole.grade = given.grade
    whole.temperature_c = given.temperature_c
    whole.wind_ms = given.wind_ms
    whole.wind_from_deg = given.wind_from_deg
    whole.surface = given.surface
    whole.road_class = given.road_class


@inline
def _share_conditions(whole: Segment, part: Segment) -> None:
    """Give a part of a leg all that is the same along the whole leg."""
    part.north = whole.north
    part.east = whole.east
    part.grade = whole.grade
    part.elevation_m = whole.elevation_m
    part.wind_ms = whole.wind_ms
    part.wind_from_deg = whole.wind_from_deg
    part.temperature_c = whole.temperature_c
    part.surface = whole.surface
    part.mixed_share = whole.mixed_share


@inline
def _split_by_class(segments: Table[Segment]) -> int:
    """Cut the first segment, a whole leg, into town at both ends, then rural road, and highway between.

    A leg whose class is given stays whole. Returns the number of segments.
    """
    whole = segments[0]
    if whole.road_class != _BY_LENGTH:
        whole.limit_ms = LIMITS_MS[whole.road_class]
        return 1
    town_m = min(TOWN_END_M, whole.length_m / 2)
    rural_m = min(RURAL_END_M, whole.length_m / 2 - town_m)
    highway_m = whole.length_m - 2 * (TOWN_END_M + RURAL_END_M)
    parts = ((TOWN, town_m), (RURAL, rural_m), (HIGHWAY, highway_m), (RURAL, rural_m), (TOWN, town_m))
    count = 0
    for road_class, length_m in parts:
        if length_m > 0.0:
            segment = segments[count]
            _share_conditions(whole, segment)
            segment.length_m = length_m
            segment.road_class = road_class
            segment.limit_ms = LIMITS_MS[road_class]
            count += 1
    return count


@routine
def _write_total(total: PathTotal, time_margin: float, segments: Table[Segment]) -> int:
    """Turn the first segment, a straight line, into a few with a path's length, time, climb and surfaces."""
    length_m = float(total.length_m[TOWN] + total.length_m[RURAL] + total.length_m[HIGHWAY])
    count = 0
    for road_class, share in LEG_PARTS:
        if total.length_m[road_class] > 0.0:
            segment = segments[count]
            _share_conditions(segments[0], segment)
            segment.length_m = share * total.length_m[road_class]
            segment.road_class = road_class
            segment.limit_ms = total.length_m[road_class] / (time_margin * total.time_s[road_class])
            segment.grade = total.rise_m / length_m
            segment.mixed_share = total.tagged_m / length_m
            segment.mixed_factor = total.rough_m / max(total.tagged_m, _LEAST_TAGGED_M)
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
    factor = unscaled_s / duration_s if duration_s > 0.0 else _NO_TIME_FACTOR
    for at in range(count):
        segments[at].limit_ms *= factor
