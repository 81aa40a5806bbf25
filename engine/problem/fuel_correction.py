"""What a fleet's own logs say about the fuel model."""

import math
from dataclasses import dataclass
from itertools import pairwise

from engine.problem.checks import InputError

AXES = ("speeds_kmh", "grades", "loads_kg", "temperatures_c")
MOST_NODES = 12  # on one axis
MOST_FACTORS = 600
FACTOR_RANGE = (0.5, 2.0)


@dataclass(frozen=True, kw_only=True, slots=True)
class FuelCorrection:
    """Factors on a fuel model's litres, on a grid with straight lines between its nodes.

    Each axis is its nodes in rising order, or empty where the factor does not depend on it. `factors` run
    through the grid with the last axis fastest. Off the grid the factor is 1.
    """

    factors: tuple[float, ...]
    speeds_kmh: tuple[float, ...] = ()
    grades: tuple[float, ...] = ()
    loads_kg: tuple[float, ...] = ()
    temperatures_c: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for name in ("factors", *AXES):
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))
        for name in AXES:
            nodes = getattr(self, name)
            rising = all(-math.inf < low < high < math.inf for low, high in pairwise(nodes))
            if len(nodes) == 1 or len(nodes) > MOST_NODES or not rising:
                raise InputError(f"{name} must be empty, or 2 to {MOST_NODES} rising numbers.", field=name)
        size = math.prod(len(getattr(self, name)) or 1 for name in AXES)
        if len(self.factors) != size or size > MOST_FACTORS:
            raise InputError(
                f"The grid has {size:,} nodes and {len(self.factors):,} factors. It needs one factor a node, "
                f"and at most {MOST_FACTORS}.",
                field="factors",
            )
        low, high = FACTOR_RANGE
        if not all(low <= factor <= high for factor in self.factors):
            raise InputError(f"A fuel correction's factors must be from {low} to {high}.", field="factors")
