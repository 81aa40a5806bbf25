"""The search's rounds: how large each is, and how its workers share the threads."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import TypeVar

from engine.search.budget import Budget
from engine.search.tuning import Tuning

FULL_EXPLORATION = 2.0

_Result = TypeVar("_Result")
_OVERTIME_STEPS = 150
_SHORTEST_ROUND_S = 1e-6


class Round:
    """The first `workers` take `steps` each. In a timed round, one whose thread would then idle goes on.

    `exploration` falls from FULL_EXPLORATION to 0 as the budget is spent.
    """

    def __init__(
        self, exploration: float, workers: int, steps: int, interrupted: Callable[[], bool], *, is_timed: bool
    ) -> None:
        self.exploration = exploration
        self.workers = workers
        self.steps = steps
        self.interrupted = interrupted
        self._is_timed = is_timed
        self._queued: set[int] = set()
        self._busy_threads: set[int] = set()

    def run(self, threads: Executor, work: Callable[[int], _Result], workers: int) -> list[_Result]:
        """Call `work` with the number of each worker."""
        self._queued = set(range(workers))

        def run_one(nth: int) -> _Result:
            self._busy_threads.add(threading.get_ident())
            self._queued.discard(nth)
            try:
                return work(nth)
            finally:
                self._busy_threads.discard(threading.get_ident())

        return list(threads.map(run_one, range(workers)))

    def overtime(self) -> Iterator[int]:
        """For a worker that has taken its steps: more, for as long as the round must wait for another."""
        self._busy_threads.discard(threading.get_ident())
        while self._is_timed and self._busy_threads and not self._queued and not self.interrupted():
            yield _OVERTIME_STEPS


class Pacer:
    """Sizes each round from the budget and, if that is timed, from the speed of the rounds before."""

    def __init__(
        self, budget: Budget, tuning: Tuning, *, stops: int, threads: int, first_exploration: float
    ) -> None:
        self._budget = budget
        self._tuning = tuning
        self._stops = stops
        self._threads = threads
        self._first_exploration = first_exploration
        self._search_s = budget.seconds_left
        self._steps_per_s = 0.0
        self._round_began_s = 0.0

    def begin_round(self) -> Round:
        budget = self._budget
        tuning = self._tuning
        exploration = self._first_exploration * (1 - budget.fraction)
        workers = tuning.workers
        if budget.is_timed and self._steps_per_s:
            steps_per_stop = self._steps_per_s * self._search_s / self._stops
            workers = workers_with_time(tuning, self._threads, steps_per_stop)
        worker_steps_per_s = self._steps_per_s / workers
        steps = budget.round_steps(self._stops, tuning.rounds, tuning.round_steps, worker_steps_per_s)
        self._round_began_s = budget.seconds
        return Round(exploration, workers, steps, budget.interrupted, is_timed=budget.is_timed)

    def end_round(self, steps: int) -> None:
        """`steps` are those that all workers took in it."""
        latest = steps / max(self._budget.seconds - self._round_began_s, _SHORTEST_ROUND_S)
        self._steps_per_s = (self._steps_per_s + latest) / 2 if self._steps_per_s else latest


def workers_with_time(tuning: Tuning, threads: int, steps_per_stop: float) -> int:
    """How many workers can each anneal a plan in a budget of so many steps, with no thread left idle."""
    workers = math.sqrt(steps_per_stop / tuning.lone_steps)
    return min(tuning.workers, threads * max(1, round(workers / threads)))
