"""A street map, cut to a day's surroundings, as plain arrays."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from engine.problem.checks import InputError
from engine.problem.settings import ROAD_CLASSES, SURFACES, Prices, SurfaceFactors

MAX_STOPS_ON_ROADS = 2_000  # the totals of every pair are kept, for each kind of vehicle
HEAVY_KG = 3_500.0  # a vehicle that may weigh more is a heavy goods vehicle
DEGREE = 1e7  # units of a coordinate, as OpenStreetMap keeps them
# Who may use a way: nobody, only those bound for a place on it, or everybody.
CLOSED = 0
DESTINATION = 1
OPEN = 2
CREDIT = "© OpenStreetMap contributors"

POINT = np.dtype([("lat", "<i4"), ("lon", "<i4"), ("height_m", "<f4")])
# A short, straight part of a way. A way's pieces follow one another, in its own direction.
PIECE = np.dtype([("tail", "<i4"), ("head", "<i4"), ("way", "<i4")])
# `access` and `limit_kmh` are by [light or heavy, with or against the way]. Where `may_deliver`, a vehicle
# over `most_kg` may still reach a stop. A way is `aloft` on a bridge or in a tunnel. `surface` is -1 if
# untagged.
WAY = np.dtype(
    [
        ("access", "i1", (2, 2)),
        ("limit_kmh", "<f4", (2, 2)),
        ("most_kg", "<f4"),
        ("most_height_m", "<f4"),
        ("may_deliver", "?"),
        ("may_stop", "?"),
        ("aloft", "?"),
        ("main", "?"),
        ("road_class", "i1"),
        ("surface", "i1"),
    ]
)
# A point that not every vehicle may pass. `open` is for light and for heavy ones.
GATE = np.dtype([("point", "<i4"), ("open", "?", (2,)), ("most_kg", "<f4"), ("most_height_m", "<f4")])
# A turn that is forbidden or, with `only`, the one that is allowed. `binds` light and heavy vehicles.
TURN = np.dtype([("from_way", "<i4"), ("via", "<i4"), ("to_way", "<i4"), ("only", "?"), ("binds", "?", (2,))])
TABLES = {"points": POINT, "pieces": PIECE, "ways": WAY, "gates": GATE, "turns": TURN}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StreetMap:
    """`bounds` are the whole extract's south, west, north and east.

    Paths between stops are the cheapest at `prices` and `surface_factors`. They are kept here, apart from the
    day's, so that re-pricing a plan never moves it to other streets.
    """

    name: str
    bounds: tuple[float, ...]
    has_heights: bool
    points: NDArray[np.void]
    pieces: NDArray[np.void]
    ways: NDArray[np.void]
    gates: NDArray[np.void]
    turns: NDArray[np.void]
    prices: Prices = field(default_factory=Prices)
    surface_factors: SurfaceFactors = field(default_factory=SurfaceFactors)

    def __post_init__(self) -> None:
        """Kernels do not check indexes, so a map from a saved file must be known to be sound."""
        points = len(self.points)
        ways = len(self.ways)
        limits = self.ways["limit_kmh"]
        ranges = (
            *((self.pieces[end], 0, points) for end in ("tail", "head")),
            *((self.turns[end], 0, ways) for end in ("from_way", "to_way")),
            (self.pieces["way"], 0, ways),
            (self.turns["via"], 0, points),
            (self.gates["point"], 0, points),
            (self.ways["access"], CLOSED, OPEN + 1),
            (self.ways["road_class"], 0, len(ROAD_CLASSES)),
            (self.ways["surface"], -1, len(SURFACES)),
            (limits, 1, 201),
            (self.points["height_m"], -1e3, 1e4),
        )
        sound = all(((low <= values) & (values < high)).all() for values, low, high in ranges)
        if not (sound and len(self.pieces) and len(self.bounds) == 4):
            raise InputError("The street map is damaged.")

    def at_prices(self, prices: Prices, factors: SurfaceFactors) -> "StreetMap":
        """The map with its paths chosen for these."""
        same = (prices, factors) == (self.prices, self.surface_factors)
        return self if same else replace(self, prices=prices, surface_factors=factors)

    def holds(self, lat: float, lon: float) -> bool:
        south, west, north, east = self.bounds
        return south <= lat <= north and west <= lon <= east


def same_streets(one: StreetMap | None, other: StreetMap | None) -> bool:
    """Whether two maps give the same paths."""
    if one is None or other is None:
        return one is other
    alike = (one.prices, one.surface_factors) == (other.prices, other.surface_factors)
    return alike and all(np.array_equal(getattr(one, name), getattr(other, name)) for name in TABLES)
