"""Where on the streets a vehicle stops for each place."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from engine.compiler.records import Floats, Ints
from engine.problem.streets import CLOSED, DEGREE, StreetMap
from engine.roads.graph import Size, access_of, blocked_points, build_graph
from engine.roads.great_circle import EARTH_RADIUS_M, positions

NEAR_M = 100.0  # a place farther than this from its stopping point is named
FARTHEST_M = 500.0  # and one farther than this is out of reach
_MOST_NETWORKS = 4  # that are tried
_LEAST_SHARE = 0.05  # of the largest network's size, for another to be tried


class Snapped(NamedTuple):
    """Each place's point and its distance from it.

    `access` closes every piece that a route cannot both enter and leave.
    """

    points: Ints
    gaps_m: Floats
    access: NDArray[np.int8]


def snap(streets: StreetMap, size: Size, lats: Floats, lons: Floats) -> Snapped:
    """Onto one network in which the vehicle can drive from anywhere to anywhere.

    It is one that reaches the first place, the depot, and of those the one that reaches most places.
    """
    access = access_of(streets, size)
    graph = build_graph(streets, size, access, np.empty(0, dtype=np.int32))
    count, labels = connected_components(graph.turns, connection="strong")
    looped = (np.bincount(labels, minlength=count)[labels] > 1) | (graph.turns.diagonal() != 0)
    sizes = np.bincount(labels, np.repeat(np.diff(graph.starts), 2) * looped, count)
    may_stop = streets.ways["may_stop"][streets.pieces["way"]]
    blocked = blocked_points(streets, size)

    best = Snapped(
        points=np.zeros(len(lats), dtype=np.int32),
        gaps_m=np.full(len(lats), np.inf),
        access=np.full_like(access, CLOSED),
    )
    for label in np.argsort(-sizes, kind="stable")[:_MOST_NETWORKS]:
        if sizes[label] == 0 or sizes[label] < _LEAST_SHARE * sizes.max():
            break
        within = graph.of_pieces(labels == label).astype(bool)
        kerb = streets.pieces[within.any(axis=1) & may_stop]
        points = np.unique(np.concatenate([kerb["tail"], kerb["head"]]))
        points, gaps_m = nearest(streets, points[~blocked[points]], lats, lons)
        if np.isinf(best.gaps_m[0]) or _merit(gaps_m) > _merit(best.gaps_m):
            best = Snapped(
                points=points, gaps_m=gaps_m, access=np.where(within, access, CLOSED).astype(np.int8)
            )
    return best


def _merit(gaps_m: Floats) -> tuple[bool, int]:
    """Whether the depot is in reach, and how many places are."""
    within = gaps_m <= FARTHEST_M
    return bool(within[0]), int(within.sum())


def nearest(streets: StreetMap, among: Ints, lats: Floats, lons: Floats) -> tuple[Ints, Floats]:
    """For each position, the nearest of these points and its distance: infinite if there are none."""
    if not len(among):
        return np.zeros(len(lats), dtype=np.int32), np.full(len(lats), np.inf)
    points = streets.points[among]
    tree = KDTree(_in_space(points["lat"] / DEGREE, points["lon"] / DEGREE), balanced_tree=False)
    chords, at = tree.query(_in_space(lats, lons))
    return among[at].astype(np.int32), 2 * EARTH_RADIUS_M * np.arcsin(np.minimum(chords / 2, 1.0))


def _in_space(lats: Floats, lons: Floats) -> Floats:
    """Points on the unit sphere, where the nearest by the chord is also the nearest by the arc."""
    at = positions(lats, lons)
    return np.column_stack([at.cos_lat * at.cos_lon, at.cos_lat * at.sin_lon, at.sin_lat])
