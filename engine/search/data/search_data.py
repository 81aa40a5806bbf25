"""What all workers read and none changes: the model, a quick cost for every arc, and candidate lists."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Float32s, Floats, Ints, Matrices
from engine.model.arcs import Arc, Road
from engine.model.data import Model
from engine.search.tuning import StepTuning


class SearchData(NamedTuple):
    """A table that only some days need is empty on the others."""

    model: Model
    arcs: Matrices[Arc]  # by `vehicle.arcs`, origin and destination
    lengths_m: Float32s  # likewise, if routes have a cap on distance
    roads: Matrices[Road]  # by `vehicle.paths`, origin and destination, if there is traffic
    dimensions: int  # of the load, that need running totals

    stops: Ints  # to serve
    near: Ints  # by stop: its neighbours, likeliest first
    origins: NDArray[np.uint32]  # by stop: those likeliest to come just before it
    destinations: NDArray[np.uint32]  # and just after it
    is_guided: bool  # whether the arcs have the guide's bonuses

    by_distance: bool  # a route costs only its kilometres and its vehicle, so no speed is estimated
    is_plain: bool  # it also has only deliveries and hard windows to keep, so most totals are not needed
    least_added: Floats  # by stop: what it adds to a route even with no detour
    unserved_cost: float  # for each unit of a prize: more than any stop can cost to serve
    most_routes: int
    tuning: StepTuning
    barred: NDArray[np.bool_] = np.zeros((0, 0), dtype=bool)  # by vehicle type and stop, if any pair is
