"""A day on a street map: each vehicle type's paths, which are worked out once and shared."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats, Ints, Matrices, Table, as_array, as_table, dtype_of
from engine.model.data import Model
from engine.pricing.path_costs import PathVehicle
from engine.problem.day import Day
from engine.problem.streets import DEGREE, StreetMap
from engine.problem.words import metres
from engine.roads.network import PathTotal, Segment
from engine.roads.paths import Path, Paths
from engine.roads.snapping import FARTHEST_M, nearest

_MOST_KEPT = 16  # sets of paths, over all days in this process
_MOST_TOURS_KEPT = 512
# Totals keep no order of roads, so in traffic their times can be a little short. These margins make it rare
# that the search passes a route which the real segments do not.
_TIME_MARGIN = 1.00001
_TIME_MARGIN_IN_TRAFFIC = 1.01
_building = threading.Lock()


class Laid(NamedTuple):
    """The segments of a tour's legs, end to end, and where each leg's begin and end."""

    segments: Table[Segment]
    spans: Ints


class LaidTour(NamedTuple):
    """A tour as the few runs on which its timetable is chosen, and as the real segments that price it."""

    runs: Laid
    exact: Laid


class Streets:
    """`paths` are by the vehicle type's place in the fleet."""

    def __init__(self, day: Day, street_map: StreetMap) -> None:
        self.map = street_map
        self._day = day
        positions = np.array([(place.lat, place.lon) for place in day.places], dtype=np.float64).tobytes()
        with _building:
            self.paths = [_paths(PathVehicle.of(vehicle, street_map), positions) for vehicle in day.fleet]

    def off_road_m(self, kind: int) -> Floats:
        """For each place, its distance from the type's roads if that is too far, and else 0."""
        gaps_m = self.paths[kind].gaps_m
        return np.where(gaps_m > FARTHEST_M, gaps_m, 0.0)

    def barred(self) -> NDArray[np.bool_]:
        """By type and place, whether it is out of reach. Every place is, for a type whose depot is."""
        barred = np.array([paths.gaps_m > FARTHEST_M for paths in self.paths])
        depots = [self._day.depots.index(self._day.depot_of(vehicle)) for vehicle in self._day.fleet]
        result: NDArray[np.bool_] = barred | barred[np.arange(len(barred)), depots][:, None]
        return result

    def why_out_of_reach(self, kind: int, at: int) -> str:
        """For a place that the type cannot reach, with the distance."""
        place = self._day.places[at]
        gap_m = self.paths[kind].gaps_m[at]
        if gap_m <= FARTHEST_M:
            return f"No {self._day.fleet[kind].label} can leave its depot on this map."
        lat = place.lat or 0.0
        lon = place.lon or 0.0
        any_road_m = _nearest_road_m(self.map, lat, lon)
        if any_road_m > FARTHEST_M:
            where = "Outside the street map,"
            if self.map.holds(lat, lon):
                where = "Too far from any road: it lies"
            remedy = "Check its position, and the map's area."
            return f"{where} {metres(any_road_m)} from the map's nearest road. {remedy}"
        usable = f"the nearest is {metres(gap_m)} away" if np.isfinite(gap_m) else "the map has none"
        return (
            f"Cut off: no road within {metres(FARTHEST_M)} leads there and back for a "
            f"{self._day.fleet[kind].label}, given barriers, one-way streets and limits; {usable}."
        )

    def legs(self, kind: int, places: Sequence[int]) -> list[Path]:
        """The paths from each of these places to the next."""
        return [self.paths[kind].between(*ends) for ends in pairwise(places)]

    def laid(self, kind: int, places: tuple[int, ...]) -> LaidTour:
        """The tour through these places."""
        return _laid(self.paths[kind], places)

    def summed(self, model: Model, threads: Executor, tell: Callable[[float], None]) -> Model:
        """The model with totals for every pair, for the search. `tell` hears what share is done."""
        used = [at for at, vehicle in enumerate(self._day.fleet) if vehicle.count != 0]
        distinct = list(dict.fromkeys(self.paths[at] for at in used))
        totals: list[NDArray[np.void]] = []
        for paths in distinct:
            summed = paths.totals(threads, lambda done: tell((len(totals) + done) / len(distinct)))
            totals.append(as_array(summed))
        # One type's totals are not copied, since they are large.
        stacked = np.stack(totals) if len(totals) > 1 else totals[0][None]
        vehicles = model.vehicles.copy()
        points = model.network.points.copy()
        vehicles["paths"][used] = [distinct.index(self.paths[at]) for at in used]
        points["elevation_m"] = self.map.points["height_m"][distinct[0].points]
        network = model.network._replace(
            points=points,
            totals=cast(Matrices[PathTotal], stacked),
            time_margin=_TIME_MARGIN_IN_TRAFFIC if len(model.periods) else _TIME_MARGIN,
        )
        return model._replace(network=network, vehicles=vehicles)


def streets_of(day: Day) -> Streets | None:
    return None if day.roads is None else Streets(day, day.roads)


@lru_cache(_MOST_KEPT)
def _paths(vehicle: PathVehicle, positions: bytes) -> Paths:
    return Paths(vehicle.streets, vehicle, *np.frombuffer(positions).reshape(-1, 2).T)


@lru_cache(_MOST_TOURS_KEPT)
def _laid(paths: Paths, places: tuple[int, ...]) -> LaidTour:
    def joined(parts: Sequence[Table[Segment]]) -> Laid:
        ends = np.cumsum([0, *map(len, parts)], dtype=np.int32)
        # Joining bytes is many times quicker than joining records.
        segments = np.frombuffer(
            bytearray().join(as_array(part).tobytes() for part in parts), dtype=dtype_of(Segment)
        )
        return Laid(as_table(Segment, segments), np.column_stack([ends[:-1], ends[1:]]))

    legs = [paths.between(*ends) for ends in pairwise(places)]
    return LaidTour(runs=joined([leg.runs for leg in legs]), exact=joined([leg.segments for leg in legs]))


def _nearest_road_m(streets: StreetMap, lat: float, lon: float) -> float:
    pieces = streets.pieces
    points = streets.points
    ends = np.concatenate([pieces["tail"], pieces["head"]])
    # One pass finds the nearest, which is quicker than a tree for one position.
    north = points["lat"][ends] / DEGREE - lat
    east = points["lon"][ends] / DEGREE - lon
    at = np.hypot(north, east * np.cos(np.radians(lat))).argmin()
    _, gaps_m = nearest(streets, ends[at : at + 1], np.array([lat]), np.array([lon]))
    return float(gaps_m[0])
