"""What a running search tells its caller."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True, slots=True)
class Progress:
    """A moment of a search.

    `compiling` comes only when the kernels are not on disk yet, and `loading` only when they are not in
    memory. `routing` finds the paths on a street map. `fraction` runs from 0 to 1 within each phase.
    `best_cost` is the exact cost of the best plan so far (its kilometres, when the objective is distance),
    once there is one. `steps` counts the ruin-and-recreate steps of all workers so far.
    """

    phase: Literal["compiling", "loading", "routing", "preparing", "searching"]
    fraction: float = 0.0
    seconds: float = 0.0
    iterations: int = 0
    best_cost: float | None = None
    unassigned: int = 0
    steps: int = 0
