"""A VRPLIB file's distances, rounded as its family's published results are."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from engine.files.benchmarks.vrplib_nodes import Node
from engine.files.benchmarks.vrplib_text import Instance, amount
from engine.files.spreadsheet.quoting import quoted
from engine.problem.checks import InputError

Matrix = NDArray[np.float64]

# The longest leg, in metres. It keeps times far below the value that the engine takes for "never".
_LONGEST = 2e7
_ROUNDINGS: dict[str, Callable[[Matrix], Matrix]] = {
    "rounded": lambda exact: np.floor(exact + 0.5),  # TSPLIB's nint: halves go up, not to the even number
    "truncated": lambda exact: np.floor(exact + 1e-9),
    "rounded up": lambda exact: np.ceil(exact - 1e-9),
}
_STRAIGHT = {"EUC_2D": "rounded", "FLOOR_2D": "truncated", "CEIL_2D": "rounded up", "EXACT_2D": "rounded"}
_STEPS = {1.0: "whole numbers", 10.0: "one decimal", 1_000.0: "three decimals"}
# CVRPLIB writes EUC_2D whether or not a family's results are rounded, so only the name can tell.
_UNROUNDED_NAME = re.compile(r"(CMT|Golden|Li|tai)[-_]?\d", re.IGNORECASE)
_ROUNDED_NAME = re.compile(r"[A-Z]-n\d+-k\d+")
# Whether the numbers fill the lower triangle row by row, or else the upper, and whether with the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}


def read_distances(instance: Instance, nodes: list[Node]) -> tuple[Matrix, str]:
    """The matrix in the order of `nodes`, and a sentence on where it comes from."""
    kind = instance.word("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT" or (not kind and "EDGE_WEIGHT_SECTION" in instance.sections):
        matrix = _explicit(instance, len(nodes))
        source = "Distances are the file's matrix, unchanged."
    elif kind not in _STRAIGHT:
        raise InputError(
            f"EDGE_WEIGHT_TYPE is {quoted(kind) if kind else 'missing'}. Use EXPLICIT, with a matrix, or "
            f"one of: {', '.join(_STRAIGHT)}."
        )
    elif "NODE_COORD_SECTION" not in instance.sections or "EDGE_WEIGHT_SECTION" in instance.sections:
        raise InputError(f"EDGE_WEIGHT_TYPE {kind} needs a NODE_COORD_SECTION, and no EDGE_WEIGHT_SECTION.")
    else:
        matrix, source = _straight(instance, nodes, kind)
    np.fill_diagonal(matrix, 0.0)  # some files put a huge number there
    origin, destination = np.unravel_index(matrix.argmax(), matrix.shape)
    if matrix[origin, destination] > _LONGEST:
        raise InputError(
            f"The distance from node {nodes[origin].id} to node {nodes[destination].id} is "
            f"{matrix.max():,.0f}, and the limit is {_LONGEST:,.0f}. Use a larger unit."
        )
    return matrix, source


def _convention(instance: Instance, nodes: list[Node], kind: str) -> tuple[float | None, str, str]:
    """Steps to a unit, or None for no rounding; the way of rounding; and whose convention that is."""
    name = instance.specifications.get("NAME", "")
    if scale := instance.number("SCALE"):
        return scale, _STRAIGHT[kind], f"as {kind} and SCALE ask"
    if kind != "EUC_2D":
        return None if kind == "EXACT_2D" else 1.0, _STRAIGHT[kind], f"as {kind} asks"
    if instance.is_optaplanner:
        return 1_000.0, "rounded", "as in OptaPlanner"
    if _UNROUNDED_NAME.match(name):
        return None, "", "as is usual for the CMT, Golden, Li and Taillard files"
    if not _ROUNDED_NAME.match(name) and any(node.values[axis] % 1 for node in nodes for axis in "xy"):
        return None, "", "because the coordinates have decimals"
    if "TIME_WINDOW_SECTION" in instance.sections:
        return 10.0, "truncated", "as is usual with time windows"
    return 1.0, "rounded", "as TSPLIB defines EUC_2D"


def _straight(instance: Instance, nodes: list[Node], kind: str) -> tuple[Matrix, str]:
    steps, rounding, reason = _convention(instance, nodes, kind)
    x, y = (np.array([node.values[axis] for node in nodes]) for axis in "xy")
    matrix = np.empty((len(nodes), len(nodes)))
    for at in range(len(nodes)):  # by rows, since each temporary of a whole matrix may take 200 MB
        exact = np.sqrt((x - x[at]) ** 2 + (y - y[at]) ** 2)
        matrix[at] = exact if steps is None else _ROUNDINGS[rounding](exact * steps) / steps
    how = "not rounded" if steps is None else f"{rounding} to {_STEPS.get(steps, f'steps of 1/{steps:g}')}"
    return matrix, f"Distances are straight lines, {how}, {reason}."


def _explicit(instance: Instance, size: int) -> Matrix:
    layout = instance.word("EDGE_WEIGHT_FORMAT")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT is {quoted(layout) if layout else 'missing'}. Use FULL_MATRIX or one of: "
            f"{', '.join(_TRIANGLES)}."
        )
    lines = instance.sections.get("EDGE_WEIGHT_SECTION", [])
    weights = np.fromiter(
        (amount(word, "EDGE_WEIGHT_SECTION") for line in lines for word in line.split()), np.float64
    )
    lower, diagonal = _TRIANGLES.get(layout, (False, False))
    in_triangle = size * (size + 1 if diagonal else size - 1) // 2
    needed = size * size if layout == "FULL_MATRIX" else in_triangle
    if len(weights) != needed:
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(weights):,} numbers, and {layout} for {size:,} nodes needs "
            f"{needed:,}. Check DIMENSION, and that the file is whole."
        )
    if layout == "FULL_MATRIX":
        return weights.reshape(size, size)
    triangle = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix = np.zeros((size, size))
    matrix[triangle if lower else triangle.T] = weights
    return matrix + matrix.T
