"""What a study is asked to do, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from types import SimpleNamespace
from typing import Any, NamedTuple

from engine.problem.checks import InputError, check_choice, check_range, check_whole
from engine.problem.day import MAX_STOPS

FEWEST_STOPS = 5
LEAST_TIMED_STOPS = 20  # a smaller day gets as long, since setting up takes much the same time
EXACT_TIMES = 300  # the exact model's budget, in those of the other methods
LONGER_TIMES = 4  # the ablation's longer budget, in short ones

USUAL: dict[str, dict[str, Any]] = {
    "methods": {"sizes": (5, 7, 9, 12, 15, 20, 30, 50, 75, 100), "days": 1, "seeds": 30, "ms_per_stop": 10.0},
    "tuning": {"sizes": (30, 60), "days": 2, "seeds": 3, "ms_per_stop": 40.0},
    "sensitivity": {"sizes": (25, 150, 200), "days": 100, "seeds": 1, "ms_per_stop": 3.0},
    "ablation": {"sizes": (25, 100, 400), "days": 10, "seeds": 3, "ms_per_stop": 2.0},
}


class Factor(NamedTuple):
    """One of the paper's Table 7, with its levels there and the range that others may have."""

    title: str
    levels: tuple[float, ...]
    low: float
    high: float


FACTORS = {
    "layers": Factor("Hidden layers", (1, 2, 3), 1, 8),
    "neurons": Factor("Neurons a layer", (16, 32, 64), 1, 1_024),
    "rate": Factor("Learning rate", (0.001, 0.01, 0.1), 1e-6, 1),
    "epochs": Factor("Epochs", (50, 100, 150), 1, 10_000),
    "wolves": Factor("Wolves", (20, 50, 100), 1, 1_000),
    "iterations": Factor("Iterations", (50, 100, 150), 1, 100_000),
    "threshold": Factor("Threshold", (1e-3, 1e-4, 1e-5), 0, 1),
}
_FRACTIONAL = ("rate", "threshold")


@dataclass(frozen=True, kw_only=True)
class Design:
    """The arguments of `study`, checked."""

    name: str
    sizes: tuple[int, ...]
    days: int
    seeds: int
    ms_per_stop: float
    iterations: int | None = None
    levels: Mapping[str, Sequence[float]] = field(default_factory=dict)

    @staticmethod
    def of(name: str, **given: Any) -> "Design":
        """What is None takes the study's usual value."""
        check_choice(name, "name", "study", USUAL)
        return Design(name=name, **USUAL[name] | {key: one for key, one in given.items() if one is not None})

    def __post_init__(self) -> None:
        check_whole(self, "days", "The number of days", 0, 10_000)
        check_whole(self, "seeds", "The number of seeds", 1, 1_000)
        check_range(self, "ms_per_stop", "The time for each stop", 0.2, 10_000, "ms")
        check_whole(self, "iterations", "The number of iterations", 1, 100_000, optional=True)
        for size in self.sizes:
            check_whole(SimpleNamespace(sizes=size), "sizes", "A day's size", FEWEST_STOPS, MAX_STOPS)
        if not self.sizes or any(a >= b for a, b in pairwise(self.sizes)):
            raise InputError("The sizes must be one or more, each larger than the last.", field="sizes")
        if self.levels and self.name != "tuning":
            raise InputError("Only the tuning study has levels.", field="levels")
        for name in self.levels:
            check_choice(name, "levels", "factor", FACTORS)
        levels = {name: _checked(name, self.levels.get(name, each.levels)) for name, each in FACTORS.items()}
        object.__setattr__(self, "levels", levels if self.name == "tuning" else {})
        object.__setattr__(self, "sizes", tuple(map(int, self.sizes)))
        object.__setattr__(self, "ms_per_stop", float(self.ms_per_stop))
        for name in ("days", "seeds", "iterations"):
            if (count := getattr(self, name)) is not None:
                object.__setattr__(self, name, int(count))

    def seconds(self, stops: int) -> float:
        return self.ms_per_stop * max(stops, LEAST_TIMED_STOPS) / 1_000

    def budget(self, stops: int, times: int = 1) -> tuple[float | None, int | None]:
        """The seconds and iterations of a search."""
        if self.iterations is not None:
            return None, times * self.iterations
        return min(1e6, max(0.001, times * self.seconds(stops))), None


def _checked(name: str, levels: Sequence[float]) -> tuple[float, ...]:
    factor = FACTORS[name]
    whole = name not in _FRACTIONAL
    for level in levels:
        check = check_whole if whole else check_range
        check(SimpleNamespace(levels=level), "levels", f"A level of {name}", factor.low, factor.high)  # type: ignore[arg-type]
    if len(levels) != 3 or len(set(levels)) != 3:
        raise InputError(f"The factor {name} needs three different levels.", field="levels")
    return tuple(map(int if whole else float, levels))


@dataclass(frozen=True, kw_only=True)
class Study:
    """What a study found, as the plain data that docs/research/studies.md describes.

    A study that was stopped has fewer `runs_done` than `runs`, and its `figures` rest on those that pair up.
    They are empty if none do. `runs_resumed` of them were read from the file of runs.
    """

    name: str
    settings: dict[str, Any]
    figures: dict[str, Any]
    runs: int
    runs_done: int
    runs_resumed: int
