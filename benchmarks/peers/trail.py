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
        self._began = time.perf_counter()
        self._cpu_began = time.process_time()
        self._overhead = 0.0
        self._plans: dict[int, tuple[float, Callable[[], Routes]]] = {}
        self.stated: list[tuple[float, float]] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def note(self, read: Callable[[], Routes]) -> None:
        """Keep a better plan, which is read out once the clock has stopped."""
        now = self.seconds
        self._plans[math.ceil(math.log(max(now, 1e-3), _STEP))] = now, read

    def note_at_once(self, read: Callable[[], Routes]) -> bool:
        """For a plan that will not last. False if reading plans out has taken its share of the time."""
        if self._overhead > _MOST_OVERHEAD * self.seconds:
            return False
        began = time.process_time()
        self.note(read().copy)
        self._overhead += time.process_time() - began
        return True

    def end(self, answer: Routes, detail: str = "") -> Outcome:
        seconds = self.seconds
        return Outcome(
            seconds=seconds,
            cpu_seconds=time.process_time() - self._cpu_began,
            plans=[*((at, read()) for at, read in self._plans.values()), (seconds, answer)],
            stated=self.stated,
            detail=detail,
        )
