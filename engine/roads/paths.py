"""One vehicle's cheapest paths between a day's places: as real segments, and as totals for the search."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import astuple
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from engine.compiler.copying import copy_record
from engine.compiler.jit import kernel
from engine.compiler.records import Floats, Ints, Matrix, Table, dtype_of, table
from engine.problem.streets import CLOSED, DESTINATION, StreetMap
from engine.roads.dijkstra import (
    NO_SPOT,
    Edge,
    EdgeGraph,
    PathScratch,
    find_path,
    new_path_scratch,
    sum_paths,
)
from engine.roads.graph import Graph, Size, build_graph
from engine.roads.network import ROAD_CLASS_COUNT, UNTAGGED, PathTotal, Segment
from engine.roads.pieces import measure
from engine.roads.snapping import snap

_PIECES_AT_ONCE = 50_000
_SOURCES_AT_ONCE = 8
_MOST_PATHS_KEPT = 20_000
_LAST_RESORT_M = 15_000.0  # of a mean road: the detour that is driven sooner
_AMOUNTS = dtype_of(PathTotal).itemsize // np.dtype(np.float32).itemsize  # the numbers in a PathTotal


class Weigher(Protocol):
    """A vehicle, as far as choosing its paths goes."""

    @property
    def size(self) -> Size: ...

    @property
    def top_ms(self) -> float: ...

    def weigh(self, segments: Table[Segment]) -> tuple[Floats, Floats]:
        """Each segment's cost, and the rise that burns as much fuel as its own where braking wastes some."""


class Path(NamedTuple):
    """A leg's `points`, and the `segments` between them.

    `runs` are the same with neighbours of one class and limit joined. They take exactly as long to drive, so
    a timetable is worked out on these few.
    """

    points: Ints
    segments: Table[Segment]
    runs: Table[Segment]


class _Weighed(NamedTuple):
    """The graph with its costs, and each edge's part of a PathTotal."""

    graph: EdgeGraph
    amounts: Floats


class Paths:
    """`gaps_m` is each place's distance from where the vehicle stops. Any thread may ask for a path."""

    def __init__(self, streets: StreetMap, vehicle: Weigher, lats: Floats, lons: Floats) -> None:
        self._streets = streets
        self._vehicle = vehicle
        self.points, self.gaps_m, self._access = snap(streets, vehicle.size, lats, lons)
        self._spots, self._spot_of = np.unique(self.points, return_inverse=True)
        self._shapes = measure(streets.points, streets.pieces)
        self._per_thread = threading.local()
        self._totals: Matrix[PathTotal] | None = None
        self.between = lru_cache(_MOST_PATHS_KEPT)(self._between)

    def totals(self, threads: Executor, tell: Callable[[float], None]) -> Matrix[PathTotal]:
        """PathTotal for every pair of places. `tell` hears what share is done."""
        if self._totals is None:
            graph, amounts = self._weighed
            by_spot = np.zeros((len(self._spots), len(self._spots), _AMOUNTS), dtype=np.float32)

            def rows(first: int) -> None:
                sums = np.empty_like(amounts)
                for spot in range(first, min(first + _SOURCES_AT_ONCE, len(by_spot))):
                    sum_paths(graph, self._scratch(), spot, amounts, sums, by_spot[spot])

            firsts = range(0, len(by_spot), _SOURCES_AT_ONCE)
            for done, _ in enumerate(threads.map(rows, firsts), start=1):
                tell(done / len(firsts))
            records = by_spot.view(dtype_of(PathTotal))[..., 0]
            self._totals = cast(Matrix[PathTotal], records[np.ix_(self._spot_of, self._spot_of)])
        return self._totals

    def _between(self, origin: int, destination: int) -> Path:
        scratch = self._scratch()
        starts = self._graph.starts
        count = find_path(
            self._weighed.graph, scratch, int(self._spot_of[origin]), int(self._spot_of[destination])
        )
        chains, against = np.divmod(scratch.order[:count][::-1], 2)
        # Each chain is unrolled into its pieces, last first where it is driven against its way.
        sizes = starts[chains + 1] - starts[chains]
        nth = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        against = np.repeat(against, sizes)
        pieces = np.where(
            against, np.repeat(starts[chains + 1] - 1, sizes) - nth, np.repeat(starts[chains], sizes) + nth
        )
        ends = self._streets.pieces[pieces]
        points = np.append(self.points[origin], np.where(against, ends["tail"], ends["head"]))
        segments = self._segments(pieces, against)
        runs = table(Segment, len(segments))
        return Path(points=points, segments=segments, runs=runs[: _join_runs(segments, runs)].copy())

    def _segments(self, pieces: NDArray[np.int64], against: NDArray[np.int64]) -> Table[Segment]:
        shapes = self._shapes[pieces]
        ways = self._streets.ways[self._streets.pieces["way"][pieces]]
        segments = table(Segment, len(pieces))
        sign = 1 - 2 * against
        segments["length_m"] = shapes["length_m"]
        segments["elevation_m"] = shapes["elevation_m"]
        for name in ("north", "east", "grade"):
            segments[name] = shapes[name] * sign
        segments["limit_ms"] = ways["limit_kmh"][np.arange(len(ways)), self._vehicle.size.heavy, against]
        segments["limit_ms"] /= 3.6
        segments["road_class"] = ways["road_class"]
        segments["surface"] = ways["surface"]
        segments["wind_ms"] = segments["wind_from_deg"] = segments["temperature_c"] = np.nan
        return segments

    def _scratch(self) -> PathScratch:
        if not hasattr(self._per_thread, "scratch"):
            self._per_thread.scratch = new_path_scratch(self._weighed.graph)
        scratch: PathScratch = self._per_thread.scratch
        return scratch

    @cached_property
    def _graph(self) -> Graph:
        return build_graph(self._streets, self._vehicle.size, self._access, self._spots)

    @cached_property
    def _weighed(self) -> _Weighed:
        graph = self._graph
        costs, amounts = self._sum_by_edge()
        spot_at = np.full(len(self._streets.points), NO_SPOT)
        spot_at[self._spots] = np.arange(len(self._spots))
        edges = table(Edge, len(costs))
        edges["cost"] = costs
        edges["spot"] = spot_at[graph.heads]
        edges["local"] = graph.access == DESTINATION
        exits = np.flatnonzero((spot_at[graph.tails] != NO_SPOT) & (graph.access != CLOSED))
        exits = exits[np.argsort(spot_at[graph.tails[exits]], kind="stable")]
        exit_firsts = np.searchsorted(spot_at[graph.tails[exits]], np.arange(len(self._spots) + 1))
        last_resort = float(_LAST_RESORT_M * costs.sum() / max(amounts[:, :ROAD_CLASS_COUNT].sum(), 1.0))
        edge_graph = EdgeGraph(
            edges=edges,
            firsts=graph.turns.indptr.astype(np.int32),
            onward=graph.turns.indices.astype(np.int32),
            exit_firsts=exit_firsts.astype(np.int32),
            exits=exits.astype(np.int32),
            last_resort=last_resort,
        )
        return _Weighed(graph=edge_graph, amounts=amounts)

    def _sum_by_edge(self) -> tuple[Floats, Floats]:
        """Each edge's cost, and its part of a PathTotal."""
        graph = self._graph
        sums = np.zeros((len(graph.starts) - 1, 2, 1 + _AMOUNTS))
        chain_of = np.repeat(np.arange(len(sums)), np.diff(graph.starts))
        for against in (0, 1):
            usable = np.flatnonzero(self._access[:, against] != CLOSED)
            for first in range(0, len(usable), _PIECES_AT_ONCE):
                pieces = usable[first : first + _PIECES_AT_ONCE]
                chains, begins = np.unique(chain_of[pieces], return_index=True)
                amounts = self._amounts(self._segments(pieces, np.full(len(pieces), against)))
                sums[chains, against] += np.add.reduceat(amounts, begins)
        return sums[..., 0].ravel(), np.ascontiguousarray(sums[..., 1:].reshape(-1, _AMOUNTS))

    def _amounts(self, segments: Table[Segment]) -> Floats:
        """A row for each segment: its cost, then the fields of PathTotal in their order."""
        costs, rises_m = self._vehicle.weigh(segments)
        length_m = segments["length_m"]
        surface = segments["surface"]
        time_s = length_m / np.minimum(segments["limit_ms"], self._vehicle.top_ms)
        in_class = segments["road_class"][:, None] == np.arange(ROAD_CLASS_COUNT)
        factors = np.array(astuple(self._streets.surface_factors))
        tagged_m = length_m * (surface != UNTAGGED)
        by_class = (length_m[:, None] * in_class, time_s[:, None] * in_class)
        return np.column_stack([costs, *by_class, rises_m, tagged_m, tagged_m * factors[surface]])


@kernel
def _join_runs(segments: Table[Segment], runs: Table[Segment]) -> int:
    """A run has the mean grade and heading of its segments, which is near enough to choose a speed by."""
    count = 0
    for segment in segments:
        if (
            count == 0
            or segment.limit_ms != runs[count - 1].limit_ms
            or segment.road_class != runs[count - 1].road_class
        ):
            copy_record(segment, runs[count])
            count += 1
            continue
        run = runs[count - 1]
        run.length_m += segment.length_m
        share = segment.length_m / run.length_m
        run.north += share * (segment.north - run.north)
        run.east += share * (segment.east - run.east)
        run.grade += share * (segment.grade - run.grade)
    return count
