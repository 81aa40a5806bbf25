"""The interface of a planning method: what `solve` hands to one, and what it gets back."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Ints
from engine.model.data import Model
from engine.model.tours import Tours
from engine.problem.checks import InputError
from engine.problem.day import MAX_STOPS, Day
from engine.problem.features import Features
from engine.problem.progress import Progress
from engine.search.budget import Budget, StoppedBy, usual_seconds
from engine.search.incumbent import Incumbent
from engine.search.locks import LockedDay
from engine.search.options import Options

Report: TypeAlias = Callable[[Progress], None]


@dataclass(frozen=True, kw_only=True)
class PreparedDay:
    """A day that is ready for any method, which serves `stops` and offers its plans to the `incumbent`.

    The locks are already part of `day`, and the objective of `model`. `barred` is by vehicle type and place.
    """

    locked: LockedDay
    model: Model
    features: Features
    stops: Ints
    barred: NDArray[np.bool_]
    by_distance: bool
    start: Tours | None
    options: Options
    budget: Budget
    incumbent: Incumbent
    locked_cost: float
    threads: Executor
    report: Report

    @property
    def day(self) -> Day:
        return self.locked.day

    def report_search(self, steps: int = 0) -> None:
        """Tell the caller of `solve` how the search stands."""
        served = len(self.locked.taken) + sum(len(tour.stops) for tour in self.incumbent.best)
        self.report(
            Progress(
                phase="searching",
                fraction=self.budget.fraction,
                seconds=self.budget.seconds,
                iterations=self.budget.iterations,
                best_cost=self.incumbent.cost + self.locked_cost,
                unassigned=len(self.day.stops) - served,
                steps=steps,
            )
        )


@dataclass(frozen=True)
class MethodResult:
    """`model_cost` and `bound` are as in SearchReport. The plan itself is the incumbent's."""

    stopped_by: StoppedBy
    model_cost: float | None = None
    bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to plan a day. `solve` refuses a day with more than `most_stops` or an unsupported feature.

    `warm_up` compiles or loads the method's kernels before the clock starts. `usual_seconds` is its budget
    for a number of stops where none is given. On a day with no stop to serve, `with_no_stops` stands for
    the result of `run`.
    """

    supports: Features | Literal["everything"]
    warm_up: Callable[[Report], None]
    run: Callable[[PreparedDay], MethodResult]
    most_stops: int = MAX_STOPS
    usual_seconds: Callable[[int], float] = usual_seconds
    with_no_stops: MethodResult = MethodResult("convergence")


def refusal(method: str, why: str) -> InputError:
    """`why` completes the sentence that begins with the method's name."""
    return InputError(f'The method "{method}" {why} The method gwo-mlp can plan this day.', field="method")
