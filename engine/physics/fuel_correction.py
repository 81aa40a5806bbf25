"""A vehicle's fuel correction, as kernels read it.

It is a grid of factors over speed, grade, load and temperature. Between the nodes a factor is interpolated
linearly along each axis, from the corners of its cell. Off the grid there is no correction.
"""

from typing import Annotated

import numpy as np

from engine.compiler.jit import routine
from engine.compiler.records import Floats, Ints, Record
from engine.problem.fuel_correction import AXES, MOST_FACTORS, MOST_NODES, FuelCorrection

_SPEED, _GRADE, _LOAD, _TEMPERATURE = range(len(AXES))  # in the order of AXES
_OFF_GRID = -1
_AXES = len(AXES)
_ROUNDING = 1e-9


class CorrectionGrid(Record):
    """Each axis has MOST_NODES places in `nodes`, of which it uses `node_counts`.

    With `holds_edge`, a speed beyond the grid has the factor of the nearest on it. Timetables are chosen
    that way, since otherwise they would gain by driving just outside the log's range.
    """

    corrected: bool
    holds_edge: bool
    node_counts: Annotated[Ints, _AXES]
    nodes: Annotated[Floats, _AXES * MOST_NODES]
    factors: Annotated[Floats, MOST_FACTORS]


def correction_constants(correction: FuelCorrection | None) -> dict[str, object]:
    """Values for CorrectionGrid."""
    if correction is None:
        return {}
    axes = [getattr(correction, name) for name in AXES]
    return {
        "corrected": True,
        "node_counts": [len(nodes) for nodes in axes],
        "nodes": np.concatenate([np.pad(nodes, (0, MOST_NODES - len(nodes))) for nodes in axes]),
        "factors": np.pad(correction.factors, (0, MOST_FACTORS - len(correction.factors))),
    }


@routine
def _cell(vehicle: CorrectionGrid, axis: int, value: float) -> tuple[int, float]:
    """The node below the value, or _OFF_GRID, and how far the value is towards the next."""
    count = vehicle.node_counts[axis]
    first = axis * MOST_NODES
    if count == 0:
        return 0, 0.0
    low = vehicle.nodes[first]
    high = vehicle.nodes[first + count - 1]
    if not (low - _ROUNDING <= value <= high + _ROUNDING or (axis == _SPEED and vehicle.holds_edge)):
        return _OFF_GRID, 0.0
    at = 0
    while at < count - 2 and vehicle.nodes[first + at + 1] < value:
        at += 1
    below = vehicle.nodes[first + at]
    above = vehicle.nodes[first + at + 1]
    return at, min(max((value - below) / (above - below), 0.0), 1.0)


@routine
def correction_factor(
    vehicle: CorrectionGrid, speed_ms: float, grade: float, load_kg: float, temperature_c: float
) -> float:
    cells = (
        _cell(vehicle, _SPEED, 3.6 * speed_ms),
        _cell(vehicle, _GRADE, grade),
        _cell(vehicle, _LOAD, load_kg),
        _cell(vehicle, _TEMPERATURE, temperature_c),
    )
    factor = 0.0
    for corner in range(1 << _AXES):
        index = 0
        weight = 1.0
        for axis in range(_AXES):
            at, share = cells[axis]
            upper = (corner >> axis) & 1
            if at == _OFF_GRID:
                return 1.0
            index = index * max(vehicle.node_counts[axis], 1) + at + upper
            weight *= share if upper else 1.0 - share
            if weight == 0.0:
                break
        if weight > 0.0:
            factor += weight * vehicle.factors[index]
    return factor
