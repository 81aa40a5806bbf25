"""How long a search may run, and why it stopped."""

import math
import threading
import time
from collections.abc import Callable
from typing import Literal

StoppedBy = Literal["time", "iterations", "convergence", "user", "proof"]

CONVERGENCE_ITERATIONS = 20
_FEWEST_STEPS = 500  # of each worker in a round
_ROUND_STEPS_PER_STOP = 50
_LONGEST_TASK_S = 2.0  # so that a request to stop is heard soon
_MOST_TRIES = 5  # times the usual number
_LONGEST_ROUND_S = 0.5  # so that progress is told often


def usual_seconds(stops: int) -> float:
    """The budget where none is given: 1 s for 10 stops, 10 s for 100, 30 s for 1,000, a minute for 5,000."""
    if stops <= 100:
        return max(1.0, stops / 10)
    return min(60.0, 10 * (stops / 100) ** math.log10(3))


class Budget:
    """Runs from its creation. With `iterations`, the clock only caps it and never steers the search."""

    def __init__(
        self,
        seconds: float | None,
        iterations: int | None,
        convergence: float | None,
        stop: threading.Event | None,
    ) -> None:
        self._began = time.perf_counter()
        self._seconds = math.inf if seconds is None else seconds
        self._most_iterations = iterations
        self._convergence = convergence
        self._stop = stop or threading.Event()
        self._best_costs: list[float] = []
        self._counted = 0

    @property
    def seconds(self) -> float:
        """Spent so far."""
        return time.perf_counter() - self._began

    @property
    def iterations(self) -> int:
        """Done so far."""
        return len(self._best_costs) + self._counted

    @property
    def most_iterations(self) -> int | None:
        return self._most_iterations

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._seconds - self.seconds)

    @property
    def is_timed(self) -> bool:
        return self._most_iterations is None

    @property
    def fraction(self) -> float:
        """How much of the budget is spent, from 0 to 1."""
        if self._most_iterations is None:
            return min(1.0, self.seconds / self._seconds)
        return self.iterations / self._most_iterations if self._most_iterations else 1.0

    def begin_again(self) -> None:
        """Do not count the time spent so far."""
        self._began = time.perf_counter()

    def leave_at_least(self, share: float) -> None:
        """Lengthen a timed budget until this share of it, as it was, is left."""
        if share:
            self._seconds = max(self._seconds, self.seconds + share * self._seconds)

    def _share_of_time(self, share: float) -> float:
        """The seconds that a side task may take: a share of a timed budget, and never more than is left."""
        left = self.seconds_left
        return min(left, share * self._seconds, _LONGEST_TASK_S) if self.is_timed else left

    def for_side_task(self, share: float, usual_tries: int) -> Callable[[int], bool]:
        """Whether a task may go on after so many tries: for its share of a timed budget, else as usual."""
        until_s = self.seconds + self._share_of_time(share)

        def goes_on(tries: int) -> bool:
            if self.is_timed:
                return (
                    self.seconds < until_s and tries < _MOST_TRIES * usual_tries and not self._stop.is_set()
                )
            return tries < usual_tries and not self.interrupted()

        return goes_on

    def round_steps(self, stops: int, rounds: int, most: int, steps_per_s: float) -> int:
        """The steps that each worker may take in this round, if it runs at `steps_per_s`.

        A timed budget should hold at least `rounds`. With iterations, a round has at most `most` steps.
        """
        steps = most
        if self.is_timed:
            steps = round(steps_per_s * min(self._seconds / rounds, _LONGEST_ROUND_S))
        return max(min(_ROUND_STEPS_PER_STOP * stops, steps), min(_FEWEST_STEPS, most))

    def end_round(self, best_cost: float) -> None:
        self._best_costs.append(best_cost)

    def add_iterations(self, iterations: int) -> None:
        """For a method that has no rounds, such as the exact model with its nodes."""
        self._counted += iterations

    def interrupted(self) -> bool:
        """Whether to stop at once, even within an iteration."""
        return self._stop.is_set() or self.seconds >= self._seconds

    def stopped_by(self) -> StoppedBy | None:
        if self._stop.is_set():
            return "user"
        if self._most_iterations is not None and self.iterations >= self._most_iterations:
            return "iterations"
        if self.seconds >= self._seconds:
            return "time"
        if self._convergence is not None and len(self._best_costs) > CONVERGENCE_ITERATIONS:
            earlier = self._best_costs[-1 - CONVERGENCE_ITERATIONS]
            latest = self._best_costs[-1]
            if earlier - latest <= self._convergence * abs(latest):
                return "convergence"
        return None
