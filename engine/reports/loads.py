"""How full a route gets, in any dimension of its load: `WEIGHT` or `VOLUME`."""

import math

from engine.problem.fleet import VehicleType
from engine.problem.loads import DIMENSIONS
from engine.problem.plan import Leg, Route


def on_board(leg: Leg, dimension: int) -> float:
    return float(getattr(leg, DIMENSIONS[dimension].leg_field))


def peak(route: Route, dimension: int) -> float:
    return max(on_board(leg, dimension) for leg in route.legs)


def peak_share(route: Route, kind: VehicleType, dimension: int) -> float | None:
    """The peak as a share of the capacity, or None if the vehicle has no limit to measure by."""
    capacity = DIMENSIONS[dimension].capacity(kind)
    return peak(route, dimension) / capacity if 0 < capacity < math.inf else None
