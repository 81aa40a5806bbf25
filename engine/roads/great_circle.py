"""Distances and headings on a spherical Earth. This needs no Numba, and `network.py` compiles its core.

The arc between two positions is the arctangent of its sine over its cosine, which is Vincenty's formula for
a sphere. Unlike the arccosine alone, it is accurate for positions that are close together.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_M = 6_371_000.0
SAME_POINT_SINE = 1e-14  # a smaller arc is one point twice, but for rounding


class Position(Protocol):
    """The sines and cosines of a latitude and a longitude: numbers, or arrays of them."""

    @property
    def sin_lat(self) -> Any: ...
    @property
    def cos_lat(self) -> Any: ...
    @property
    def sin_lon(self) -> Any: ...
    @property
    def cos_lon(self) -> Any: ...


class Positions(NamedTuple):
    sin_lat: NDArray[np.float64]
    cos_lat: NDArray[np.float64]
    sin_lon: NDArray[np.float64]
    cos_lon: NDArray[np.float64]


def positions(lat_deg: ArrayLike, lon_deg: ArrayLike) -> Positions:
    lat = np.radians(lat_deg)
    lon = np.radians(lon_deg)
    return Positions(sin_lat=np.sin(lat), cos_lat=np.cos(lat), sin_lon=np.sin(lon), cos_lon=np.cos(lon))


def north_east_up(origin: Position, destination: Position) -> tuple[Any, Any, Any]:
    """The unit vector from the Earth's centre to the destination, along the origin's north, east and up.

    North and east give the initial heading, and their length is the arc's sine. Up is the arc's cosine.
    """
    cos_turn = origin.cos_lon * destination.cos_lon + origin.sin_lon * destination.sin_lon
    sin_turn = origin.cos_lon * destination.sin_lon - origin.sin_lon * destination.cos_lon
    north = origin.cos_lat * destination.sin_lat - origin.sin_lat * destination.cos_lat * cos_turn
    east = destination.cos_lat * sin_turn
    up = origin.sin_lat * destination.sin_lat + origin.cos_lat * destination.cos_lat * cos_turn
    return north, east, up


def distances_m(origins: Position, destinations: Position) -> NDArray[np.float64]:
    """As the crow flies. The two sides broadcast against each other."""
    north, east, up = north_east_up(origins, destinations)
    sine = np.hypot(north, east)
    arcs: NDArray[np.float64] = np.arctan2(np.where(sine < SAME_POINT_SINE, 0.0, sine), up)
    return EARTH_RADIUS_M * arcs
