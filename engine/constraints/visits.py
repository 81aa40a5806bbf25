"""A route as the search holds it: a linked list of visits, which each rule extends with its totals."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Float32, Float32s, Index, Int32, Matrices, Record
from engine.model.arcs import Road
from engine.model.data import Model

ARC_ROUNDING_S = 0.01  # of the single-precision arcs; a route's estimate has the last word


class LinkedVisit(Record):
    """Visit `i` is place `i`. After the places come two visits for each route: its start and its end."""

    place: Index
    before: Index
    after: Index
    route: Int32
    # A copy of the arc that leaves here.
    arc_cost: Float32
    per_kg: Float32
    fast_s: Float32
    bonus: Float32


class LinkedRoute(Record):
    """These fields follow every change at once. The rules' totals are stale until they are updated."""

    vehicle_type: int
    arcs: Index  # which matrix of arcs its vehicle drives by
    stops: Int32  # how many
    start: Index
    end: Index
    arc_cost: float
    driving_s: float  # at top speed, with no traffic


class RuleData(Protocol):
    """The part of the search's data that rules read. `SearchData` describes each field."""

    @property
    def model(self) -> Model: ...
    @property
    def roads(self) -> Matrices[Road]: ...
    @property
    def lengths_m(self) -> Float32s: ...
    @property
    def barred(self) -> NDArray[np.bool_]: ...
    @property
    def dimensions(self) -> int: ...
    @property
    def is_plain(self) -> bool: ...
