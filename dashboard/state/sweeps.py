"""What given routes cost as one condition changes and the other three stay."""

from dataclasses import dataclass, replace
from typing import Any

import engine
from engine import SURFACES, Day, Plan

# The values priced for each field of Conditions. The sliders cover the same ranges.
GRIDS: dict[str, tuple[Any, ...]] = {
    "wind_from_deg": tuple(range(0, 360, 45)),
    "wind_ms": (0, 5, 10, 15, 20, 25),
    "temperature_c": (-20, 0, 20, 40),
    "surface": tuple(SURFACES),
}
TITLES = {
    "wind_from_deg": "Wind direction",
    "wind_ms": "Wind speed",
    "temperature_c": "Temperature",
    "surface": "Asphalt type",
}


@dataclass(frozen=True)
class Sweep:
    """The total cost at each value of one field of Conditions."""

    field: str
    costs: dict[Any, float]


def sweep(day: Day, plan: Plan, field: str) -> Sweep:
    """Price the plan's routes, speeds re-tuned, across the field's grid."""
    grid = GRIDS[field]
    totals = engine.sensitivity(day, plan, [replace(day.conditions, **{field: value}) for value in grid])
    costs = dict(zip(grid, totals, strict=True))
    if field == "wind_from_deg":
        costs[360] = costs[0]
    return Sweep(field, costs)
