"""A quick cost and time for every arc, by which insertions are chosen."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from engine.compiler.jit import inline, kernel
from engine.compiler.records import Float32, Float32s, Floats, Matrices, Matrix, Record, Table, table
from engine.model.arcs import Arc, Road
from engine.model.data import ECONOMIC, Model, Vehicle
from engine.model.money import usage_cost
from engine.roads.great_circle import EARTH_RADIUS_M, Positions, north_east_up
from engine.roads.network import DETOUR_FACTOR, UNTAGGED, Point, Segment, write_leg
from engine.scheduling.driving import drive
from engine.scheduling.route_profile import (
    Buffers,
    RouteProfile,
    lay_out_leg,
    level_ms,
    litres_per_kg,
    new_buffers,
)

_ROWS_AT_ONCE = 64

# Driving every pair of a large day takes too long, and most are far apart and never used. So a far pair is
# scaled from the last driven one in its cell of heading, length and grade.
_SCALED_FROM_PLACES = 600
_NEAREST_DRIVEN = 100  # of each origin's destinations, about
_SAMPLED_EVERY = 4  # of the places, to find how far those reach
_HEADINGS = 9  # cells on each axis of the compass
_CELLS_PER_UNIT = 4.49  # of a heading's part, which spans 2, so that its end is still in the last cell
_LENGTHS = 64
_CELLS_PER_DOUBLING = 4.0
_UNIT_LENGTH_M = 100.0
_GRADES = 16
_CELL_COUNT = _HEADINGS**2 * _LENGTHS * _GRADES
_NO_CELL = -1
_LIKE_GRADE = 0.002
_LIKE_PACE = 0.05
_LIKE_ELEVATION_M = 300.0


class _Cell(Record):
    """The last leg that was driven in a cell. `cost_per_s` is of its fuel and wages, by its fastest time."""

    pace: Float32
    elevation_m: Float32
    cost_per_s: Float32
    per_kg_m: Float32


def build_arcs(
    model: Model,
    by_distance: bool,
    threads: Executor,
    tell: Callable[[float], None] = lambda _: None,
    *,
    may_scale: bool = False,
) -> tuple[Matrices[Arc], Matrices[Road], Float32s]:
    """The arcs, the roads and the lengths. `tell` hears what share is done."""
    places = len(model.places)
    arcs = table(Arc, int(model.vehicles["arcs"].max()) + 1, places, places)
    lengths_m = np.zeros(arcs.shape if np.isfinite(model.vehicles["max_m"]).any() else (0, 0, 0), np.float32)
    # One type stands for all that drive alike.
    in_service = np.flatnonzero(model.vehicles["available"])
    _, firsts_alike = np.unique(model.vehicles["arcs"][in_service], return_index=True)
    kinds = np.sort(in_service[firsts_alike])
    model = model._replace(vehicles=model.vehicles[kinds])
    size = places if len(model.periods) else 0
    roads = table(Road, max(1, len(model.network.totals)) if size else 0, size, size)

    scales = may_scale and places > _SCALED_FROM_PLACES and not by_distance

    def rows(first: int) -> None:
        points = model.network.points
        origins = points[first : first + _ROWS_AT_ONCE]
        far_m = _far_m(origins, points) if scales else np.full(len(origins), np.inf)
        cells = table(_Cell, _CELL_COUNT if scales else 0, len(arcs))
        _fill_rows(model, by_distance, first, far_m, new_buffers(1), cells, arcs, roads, lengths_m)

    firsts = range(0, places, _ROWS_AT_ONCE)
    for done, _ in enumerate(threads.map(rows, firsts), start=1):
        tell(done / len(firsts))
    return arcs, roads, lengths_m


def _far_m(origins: Table[Point], points: Table[Point]) -> Floats:
    """For each origin, the length beyond which a leg leads to none of its nearest places."""
    here = Positions(*(origins[name][:, None] for name in Positions._fields))
    there = Positions(*(points[name][::_SAMPLED_EVERY] for name in Positions._fields))
    _, _, cosines = north_east_up(here, there)
    nth = _NEAREST_DRIVEN // _SAMPLED_EVERY
    nth_largest = -np.partition(-cosines, nth, axis=1)[:, nth]
    return np.array(DETOUR_FACTOR * EARTH_RADIUS_M * np.arccos(np.minimum(nth_largest, 1.0)))


@kernel
def _fill_rows(
    model: Model,
    by_distance: bool,
    first: int,
    far_m: Floats,
    buffers: Buffers,
    cells: Matrix[_Cell],
    arcs: Matrices[Arc],
    roads: Matrices[Road],
    lengths_m: Float32s,
) -> None:
    """Fill in the arcs from as many origins as `far_m` has, beginning with place `first`."""
    for origin in range(first, first + len(far_m)):
        for destination in range(len(model.places)):
            if origin == destination:
                continue
            by_depot = model.places[origin].prize == 0 or model.places[destination].prize == 0
            scaled_from_m = math.inf if by_depot else far_m[origin - first]
            written_paths = -1
            count = 0
            for vehicle in model.vehicles:
                if vehicle.paths != written_paths:
                    written_paths = vehicle.paths
                    count = write_leg(model.network, vehicle.paths, origin, destination, buffers.segments)
                    if len(roads):
                        _note_road(roads[written_paths, origin, destination], buffers.segments[:count])
                arc = arcs[vehicle.arcs, origin, destination]
                distance_m = _fill_arc(model, vehicle, by_distance, scaled_from_m, buffers, count, cells, arc)
                if len(lengths_m):
                    lengths_m[vehicle.arcs, origin, destination] = distance_m


@inline
def _fill_arc(
    model: Model,
    vehicle: Vehicle,
    by_distance: bool,
    scaled_from_m: float,
    buffers: Buffers,
    count: int,
    cells: Matrix[_Cell],
    arc: Arc,
) -> float:
    """For the leg that is the buffers' first `count` segments. Returns its length."""
    terms = model.terms
    fast_s = 0.0
    distance_m = 0.0
    for segment in buffers.segments[:count]:
        fast_s += segment.length_m / min(segment.limit_ms, vehicle.top_ms)
        distance_m += segment.length_m
    arc.fast_s = fast_s
    running_cost = usage_cost(terms, metres=distance_m)
    if by_distance:
        arc.cost = running_cost
        return distance_m

    opening = buffers.segments[0]
    at = _cell_of(opening, distance_m) if distance_m > scaled_from_m else _NO_CELL
    if at != _NO_CELL and _is_like(cells[at, vehicle.arcs], opening, fast_s, distance_m):
        arc.cost = running_cost + cells[at, vehicle.arcs].cost_per_s * fast_s
        arc.per_kg = cells[at, vehicle.arcs].per_kg_m * distance_m
        return distance_m

    leg = buffers.legs[0]
    lay_out_leg(model, vehicle, count, 0.0, leg, 0, buffers)
    no_traffic = model.periods[:0]
    profile = RouteProfile(buffers.legs, buffers.stretches, no_traffic, vehicle, terms, 0.0)
    cruise_ms = level_ms(leg, vehicle, ECONOMIC)
    time_s, litres = drive(profile, leg, 0.0, cruise_ms)
    arc.cost = usage_cost(terms, litres=litres, metres=distance_m, paid_s=time_s)
    arc.per_kg = usage_cost(terms, litres=litres_per_kg(profile, leg, cruise_ms))
    if at != _NO_CELL:
        cell = cells[at, vehicle.arcs]
        cell.pace = fast_s / distance_m
        cell.elevation_m = opening.elevation_m
        cell.cost_per_s = (arc.cost - running_cost) / fast_s
        cell.per_kg_m = arc.per_kg / distance_m
    return distance_m


@inline
def _note_road(road: Road, segments: Table[Segment]) -> None:
    for road_class in range(len(road.length_m)):
        road.length_m[road_class] = 0.0
        road.limit_ms[road_class] = 1.0
    for segment in segments:
        road.length_m[segment.road_class] += segment.length_m
        road.limit_ms[segment.road_class] = segment.limit_ms


@inline
def _cell_of(segment: Segment, distance_m: float) -> int:
    """For a leg that begins so, or _NO_CELL if it has conditions of its own."""
    grade = math.floor(segment.grade / _LIKE_GRADE + 0.5) + _GRADES // 2
    if segment.surface != UNTAGGED or segment.mixed_share > 0.0 or not 0 <= grade < _GRADES:
        return _NO_CELL
    if not (
        math.isnan(segment.wind_ms)
        and math.isnan(segment.wind_from_deg)
        and math.isnan(segment.temperature_c)
    ):
        return _NO_CELL
    heading = int((segment.north + 1.0) * _CELLS_PER_UNIT) * _HEADINGS + int(
        (segment.east + 1.0) * _CELLS_PER_UNIT
    )
    length = min(int(_CELLS_PER_DOUBLING * math.log2(1.0 + distance_m / _UNIT_LENGTH_M)), _LENGTHS - 1)
    return (length * _GRADES + grade) * _HEADINGS**2 + heading


@inline
def _is_like(cell: _Cell, segment: Segment, fast_s: float, distance_m: float) -> bool:
    as_quick = abs(cell.pace * distance_m - fast_s) < _LIKE_PACE * fast_s
    return as_quick and abs(segment.elevation_m - cell.elevation_m) < _LIKE_ELEVATION_M
