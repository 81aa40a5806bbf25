"""The shape of a street map's pieces, and believable heights for them."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from engine.compiler.records import Float32, Floats, Record, Table, table
from engine.problem.streets import DEGREE
from engine.roads.great_circle import EARTH_RADIUS_M

M_PER_DEGREE = EARTH_RADIUS_M * math.pi / 180
STEEPEST_GRADE = 0.3
_SMOOTHING_M = 150.0
_SHORTEST_M = 0.01
_LEAST_WEIGHT_M = 1e-8  # gives a height to roads that are connected to no known ground


class PieceShape(Record):
    """In the way's own direction. The heading is a unit vector."""

    length_m: float
    north: Float32
    east: Float32
    grade: Float32
    elevation_m: Float32


def measure(points: NDArray[np.void], pieces: NDArray[np.void]) -> Table[PieceShape]:
    """Each piece's PieceShape. Pieces are short enough for the earth to be flat."""
    tails = points[pieces["tail"]]
    heads = points[pieces["head"]]
    lat = tails["lat"] / DEGREE
    north = heads["lat"] / DEGREE - lat
    east = (heads["lon"] / DEGREE - tails["lon"] / DEGREE + 180) % 360 - 180
    east *= np.cos(np.radians(lat + north / 2))
    length_m = np.maximum(M_PER_DEGREE * np.hypot(north, east), _SHORTEST_M)
    shapes = table(PieceShape, len(pieces))
    shapes["length_m"] = length_m
    shapes["north"] = M_PER_DEGREE * north / length_m
    shapes["east"] = M_PER_DEGREE * east / length_m
    rise_m = heads["height_m"] - tails["height_m"]
    shapes["grade"] = (rise_m / length_m).clip(-STEEPEST_GRADE, STEEPEST_GRADE)
    shapes["elevation_m"] = (heads["height_m"] + tails["height_m"]) / 2
    return shapes


def smoothed_heights(
    points: NDArray[np.void], pieces: NDArray[np.void], ways: NDArray[np.void], ground_m: Floats
) -> Floats:
    """Heights of the road, given those of the ground, which are NaN where unknown.

    A model's cells are wider than a road, so along a slope they are mostly noise. These heights minimise the
    squared distance from the ground plus the squared grade times the smoothing length squared, over the whole
    network. Every junction has one height, so no loop gains any. The ground has no say on a bridge, in a
    tunnel or in a void, where the road therefore runs straight from end to end.
    """
    size = len(points)
    tails = pieces["tail"]
    heads = pieces["head"]
    length_m = measure(points, pieces)["length_m"]
    grounded_m = np.where(ways["aloft"][pieces["way"]], 0.0, length_m / 2)
    known = ~np.isnan(ground_m)
    weights = (np.bincount(tails, grounded_m, size) + np.bincount(heads, grounded_m, size)) * known
    level_m = float(np.median(ground_m[known])) if known.any() else 0.0
    links = sparse.coo_array((_SMOOTHING_M**2 / length_m, (tails, heads)), shape=(size, size))
    links = links + links.T
    system = sparse.diags_array(weights + links.sum(axis=0) + _LEAST_WEIGHT_M) - links
    factors = splu(
        system.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    heights_m: Floats = level_m + factors.solve(weights * np.nan_to_num(ground_m - level_m))
    return heights_m
