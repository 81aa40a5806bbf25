"""What `solve` hands to a method other than the pack, and what it gets back."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import (
    Ints,
)
from engine.model.data import Model
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.search.budget import Budget, StoppedBy
from engine.search.incumbent import Incumbent


class Task(NamedTuple):
    """Serve `stops`, and put plans to the incumbent. `barred` is by type and place. `tell` reports progress."""

    day: Day
    model: Model
    stops: Ints
    barred: NDArray[np.bool_]
    by_distance: bool
    incumbent: Incumbent
    budget: Budget
    seed: int
    pool: Executor
    threads: int
    tell: Callable[[], None]


class Outcome(NamedTuple):
    """`model_cost` and `bound` are as in SearchReport."""

    stopped_by: StoppedBy
    model_cost: float | None = None
    bound: float | None = None


class Yardstick(Protocol):
    """A method to measure the pack against. It is a module."""

    def refuse(self, day: Day, method: str) -> None:
        """Raise InputError if the method does not cover the day."""

    def warm_up(self) -> None:
        """Compile its kernels, or load them."""

    def run(self, task: Task, method: str) -> Outcome: ...


def tiny_day() -> Day:
    """Two stops, for running a kernel once."""
    places = [Stop(id=str(at), lat=0.0, lon=at / 10) for at in range(3)]
    return Day(depots=(places[0],), stops=tuple(places[1:]))
