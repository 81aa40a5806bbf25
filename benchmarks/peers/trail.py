"""A run's clock, and the plans that it had along the way."""

import math
import time
from collections.abc import Callable
from typing import TypedDict

from benchmarks.peers.instances import Routes

_STEP = 1.1  # one plan is kept for each such factor in time
_MOST_OVERHEAD = 0.01  # of the time so far


class Outcome(TypedDict):
    """What a worker hands back. The last of `plans` is the solver's answer.

    `stated` are the costs that Greenhaul reported, each with its time; the last is that of its answer.
    """

    seconds: float
    cpu_seconds: float
    plans: list[tuple[float, Routes]]
    stated: list[tuple[float, float]]
    detail: str


class Trail:
    """Runs from its creation, which is once the solver has been handed its problem."""

    def __init__(self) -> None:
        self._began, self._cpu_began = time.perf_counter(), time.process_time()
        self._overhead = 0.0
        self._plans: dict[int, tuple[float, Routes]] = {}
        self.stated: list[tuple[float, float]] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def note(self, read: Callable[[], Routes]) -> None:
        """Keep a better plan, unless reading plans out has already taken its share of the solver's time."""
        now, began = self.seconds, time.process_time()
        if self._overhead <= _MOST_OVERHEAD * now:
            self._plans[math.ceil(math.log(max(now, 1e-3), _STEP))] = now, read()
            self._overhead += time.process_time() - began

    def end(self, answer: Routes, detail: str = "") -> Outcome:
        seconds = self.seconds
        return Outcome(
            seconds=seconds,
            cpu_seconds=time.process_time() - self._cpu_began,
            plans=[*self._plans.values(), (seconds, answer)],
            stated=self.stated,
            detail=detail,
        )
