"""A quick cost and time for every arc, by which insertions are chosen."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel
from engine.compiler.records import Float32, Floats, Matrices, Record, Table, table
from engine.model.arcs import Arc, Road
from engine.model.data import ECONOMIC, Model
from engine.roads.great_circle import EARTH_RADIUS_M, Positions, north_east_up
from engine.roads.network import DETOUR_FACTOR, Point, Segment, write_leg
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
# cells on each axis of the compass; of a fourth of a doubling each
_HEADINGS = 9
_LENGTHS = 64
_GRADES = 16


class _Cell(Record):
    pace: Float32
    elevation_m: Float32
    cost_per_s: Float32
    per_kg_m: Float32


_UNKNOWN = -2
_LIKE_GRADE = 0.002
_LIKE_PACE = 0.05
_LIKE_ELEVATION_M = 300.0


def build_arcs(
    model: Model,
    by_distance: bool,
    threads: Executor,
    tell: Callable[[float], None] = lambda _: None,
    *,
    may_scale: bool = False,
) -> tuple[Table, Table, NDArray[np.float32]]:
    """The arcs, the roads and the lengths. `tell` hears what share is done."""
    places = len(model.places)
    arcs = table(Arc, int(model.vehicles["arcs"].max()) + 1, places, places)
    lengths_m = np.zeros(arcs.shape if np.isfinite(model.vehicles["max_m"]).any() else (0, 0, 0), np.float32)
    # One type stands for all that drive alike.
    in_service = np.flatnonzero(model.vehicles["available"])
    kinds = np.sort(in_service[np.unique(model.vehicles["arcs"][in_service], return_index=True)[1]])
    model = model._replace(vehicles=model.vehicles[kinds])
    size = places if len(model.periods) else 0
    roads = table(Road, max(1, len(model.network.totals)) if size else 0, size, size)

    scales = may_scale and places > _SCALED_FROM_PLACES and not by_distance

    def rows(first: int) -> None:
        points = model.network.points
        origins = points[first : first + _ROWS_AT_ONCE]
        far_m = _far_m(origins, points) if scales else np.full(len(origins), np.inf)
        cells = table(_Cell, _HEADINGS**2 * _LENGTHS * _GRADES * scales, len(arcs))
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
    cells: Table[_Cell],
    arcs: Matrices[Arc],
    roads: Matrices[Road],
    lengths_m: Table,
) -> None:
    leg = buffers.legs[0]
    terms = model.terms
    for origin in range(first, first + len(far_m)):
        for destination in range(len(model.places)):
            if origin == destination:
                continue
            written = -1
            count = 0
            at = -1
            by_depot = model.places[origin].prize == 0 or model.places[destination].prize == 0
            for vehicle in model.vehicles:
                arc = arcs[vehicle.arcs, origin, destination]
                if vehicle.paths != written:
                    written = vehicle.paths
                    count = write_leg(model.network, vehicle.paths, origin, destination, buffers.segments)
                    at = -1 if by_depot or count == 0 else _UNKNOWN
                    if len(roads):
                        _note_road(roads[written, origin, destination], buffers.segments[:count])
                fast_s = distance_m = 0.0
                for segment in buffers.segments[:count]:
                    fast_s += segment.length_m / min(segment.limit_ms, vehicle.top_ms)
                    distance_m += segment.length_m
                arc.fast_s = fast_s
                if len(lengths_m):
                    lengths_m[vehicle.arcs, origin, destination] = distance_m
                running = terms.per_km * distance_m / 1_000
                if by_distance:
                    arc.cost = running
                    continue
                if at == _UNKNOWN:
                    at = (
                        _cell_of(buffers.segments[0], distance_m)
                        if distance_m > far_m[origin - first]
                        else -1
                    )
                if at >= 0:
                    cell = cells[at, vehicle.arcs]
                    if _is_like(cell, buffers.segments[0], fast_s, distance_m):
                        arc.cost = running + cell.cost_per_s * fast_s
                        arc.per_kg = cell.per_kg_m * distance_m
                        continue
                lay_out_leg(model, vehicle, count, 0.0, leg, 0, buffers)
                profile = RouteProfile(
                    buffers.legs, buffers.stretches, model.periods[:0], vehicle, terms, 0.0
                )
                cruise_ms = level_ms(leg, vehicle, ECONOMIC)
                time_s, litres = drive(profile, leg, 0.0, cruise_ms)
                arc.cost = running + terms.per_litre * litres + terms.wage_per_s * time_s
                arc.per_kg = terms.per_litre * litres_per_kg(profile, leg, cruise_ms)
                if at >= 0:
                    cell = cells[at, vehicle.arcs]
                    cell.pace = fast_s / distance_m
                    cell.elevation_m = buffers.segments[0].elevation_m
                    cell.cost_per_s = (arc.cost - running) / fast_s
                    cell.per_kg_m = arc.per_kg / distance_m


@inline
def _note_road(road: Road, segments: Table[Segment]) -> None:
    for road_class in range(3):
        road.length_m[road_class] = 0.0
        road.limit_ms[road_class] = 1.0
    for segment in segments:
        road.length_m[segment.road_class] += segment.length_m
        road.limit_ms[segment.road_class] = segment.limit_ms


@inline
def _cell_of(segment: Segment, distance_m: float) -> int:
    """For a leg that begins so, or -1 if it has conditions of its own."""
    grade = math.floor(segment.grade / _LIKE_GRADE + 0.5) + _GRADES // 2
    if segment.surface >= 0 or segment.mixed_share > 0.0 or not 0 <= grade < _GRADES:
        return -1
    if not (
        math.isnan(segment.wind_ms)
        and math.isnan(segment.wind_from_deg)
        and math.isnan(segment.temperature_c)
    ):
        return -1
    heading = int((segment.north + 1.0) * 4.49) * _HEADINGS + int((segment.east + 1.0) * 4.49)
    length = min(int(4.0 * math.log2(1.0 + distance_m / 100.0)), _LENGTHS - 1)
    return int((length * _GRADES + grade) * _HEADINGS**2 + heading)


@inline
def _is_like(cell: _Cell, segment: Segment, fast_s: float, distance_m: float) -> bool:
    as_quick = abs(cell.pace * distance_m - fast_s) < _LIKE_PACE * fast_s
    return bool(as_quick and abs(segment.elevation_m - cell.elevation_m) < _LIKE_ELEVATION_M)
