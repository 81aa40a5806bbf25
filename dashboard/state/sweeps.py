"""What given routes cost as one condition changes and the other three stay."""

from dataclasses import dataclass, replace
from typing import Any

import engine
from engine import SURFACES, Conditions, Day, Plan
from engine.problem.declarations import settings_of

_CONDITIONS = settings_of(Conditions)


def _along_slider(field: str, step: int) -> tuple[int, ...]:
    low, high = _CONDITIONS[field].slider_ends
    return tuple(range(int(low), int(high) + 1, step))


# The values priced for each field of Conditions.
GRIDS: dict[str, tuple[Any, ...]] = {
    "wind_from_deg": tuple(range(0, 360, 45)),
    "wind_ms": _along_slider("wind_ms", 5),
    "temperature_c": _along_slider("temperature_c", 20),
    "surface": tuple(SURFACES),
}
TITLES = {field: _CONDITIONS[field].setting.label for field in GRIDS}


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
