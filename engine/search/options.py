"""What a search is asked to do."""

from dataclasses import dataclass, field

import numpy as np

from engine.problem.checks import InputError, check_choice, check_range
from engine.search.guide.network import Guide
from engine.search.tuning import Tuning

OBJECTIVES = ("cost", "distance", "averages")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `solve`, checked but for `method`, which `engine.methods` looks up.

    With `refine_from`, every worker begins at the start plan, and the rounds' exploration at that value.
    `least_share_searching` of the seconds is spent on rounds, however long the preparations took.
    With `may_release_locks`, those that cannot be kept raise nothing. A `guide` replaces the shipped one.
    """

    seconds: float | None
    iterations: int | None
    seed: int
    threads: int
    method: str
    convergence: float | None = None
    objective: str = "cost"
    refine_from: float | None = None
    least_share_searching: float = 0.0
    may_release_locks: bool = False
    tuning: Tuning = field(default_factory=Tuning)
    guide: Guide | None = None

    def __post_init__(self) -> None:
        check_range(self, "seconds", "The time to search", 0.001, 1e6, "seconds", optional=True)
        check_range(self, "iterations", "The number of iterations", 0, 1e9, optional=True)
        check_range(self, "seed", "The seed", 0, 2**63)
        check_range(self, "threads", "The number of threads", 1, 1_024)
        check_range(self, "convergence", "The convergence threshold", 0, 1, optional=True)
        check_choice(self.objective, "objective", "objective", OBJECTIVES)
        for name in ("iterations", "seed", "threads"):
            if not isinstance(getattr(self, name), int | np.integer | None):
                raise InputError(f"{name} must be a whole number, not {getattr(self, name)!r}.", field=name)
