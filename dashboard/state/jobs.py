"""Planning in the background. Nothing here calls Streamlit, so a rerun of the page cannot end a search."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import engine
from engine import Day, InputError, Plan, Progress
from engine.problem.difference import staleness
from engine.problem.plan import same_stops

# Seconds of search at 100 stops.
EFFORTS = {"Quick": 3.0, "Normal": 10.0, "Thorough": 60.0}
LONGEST_S = 600.0
_BASELINE_SHARE = 0.4
_AFTER_STOP_S = 0.3


def budget_s(effort: str, stops: int) -> float:
    """How long to search a day of this size: five times as long for ten times the stops."""
    return min(LONGEST_S, EFFORTS[effort] * max(0.3, float((stops / 100) ** 0.7)))


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The planner's choices for a search. `threads` of None uses every core."""

    effort: str = "Quick"
    method: str = "gwo-mlp"
    seed: int = 1
    threads: int | None = None
    convergence: float | None = None


@dataclass(frozen=True)
class Solved:
    """A plan with the day that it was searched for.

    Routes that have moved to other legs are priced on those, and `found_on` is the day of their search.
    A saved file does not keep that day, so such routes reopen with `legs_lost`.
    Routes that were edited `by_hand` belong to the day of that edit.
    """

    day: Day
    plan: Plan
    found_on: Day | None = None
    legs_lost: bool = False
    by_hand: bool = False

    @property
    def is_from_other_legs(self) -> bool:
        return self.legs_lost or bool(self.found_on and staleness(self.found_on, self.day))


class Job:
    """Work on a thread of its own, which starts at once. So a subclass sets its attributes first."""

    def __init__(self, work: Callable[[], None]) -> None:
        self.error: str | None = None
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stopping(self) -> bool:
        return self._stop.is_set()

    def stop(self) -> None:
        """End the search soon, keeping the best that it has found."""
        self._stop.set()

    def wait(self) -> None:
        """Return once the job has ended."""
        self._thread.join()

    def _run(self, work: Callable[[], None]) -> None:
        try:
            work()
        except InputError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("The search failed")
            self.error = "The search met a fault in Greenhaul. The terminal that runs it has the details."


class PlanJob(Job):
    """Plans a day on a thread of its own, then its baseline. The page reads the attributes as they fill.

    `shortest` is a baseline that still holds for this day. It is searched again only where it has
    proved to be a poor one.
    """

    def __init__(self, day: Day, options: SearchOptions, start: Plan | None, shortest: Plan | None) -> None:
        self.day = day
        self.started = time.monotonic()
        self.seconds = budget_s(options.effort, len(day.stops))
        self.progress = Progress(phase="loading")
        self.costs: list[tuple[float, float]] = []  # the share of the budget used, and the best cost then
        self.plan: Plan | None = None
        self.shortest: Plan | None = None
        self.shortest_cut_short = False
        self._options = options
        super().__init__(lambda: self._plan(start, shortest))

    @property
    def fraction(self) -> float:
        """How far the compile has come, or else the two searches together."""
        if self.progress.phase == "compiling":
            return self.progress.fraction
        searched = self.progress.fraction if self.progress.phase == "searching" else 0.0
        done = searched if self.plan is None else 1 + _BASELINE_SHARE * searched
        return done / (1 + _BASELINE_SHARE)

    def _plan(self, start: Plan | None, shortest: Plan | None) -> None:
        plan = self._search(start)
        self.progress = Progress(phase="preparing")
        self.plan = plan
        if shortest is None or _outdone(shortest, plan):
            self._search_shortest(plan)

    def _search(self, start: Plan | None) -> Plan:
        return engine.solve(
            self.day,
            seconds=self.seconds,
            seed=self._options.seed,
            threads=self._options.threads,
            method=self._options.method,
            convergence=self._options.convergence,
            start=start,
            on_progress=self._note,
            stop=self._stop,
        )

    def _search_shortest(self, plan: Plan) -> None:
        hurried = self.stopping
        shortest = engine.solve(
            self.day,
            seconds=_AFTER_STOP_S if hurried else self.seconds * _BASELINE_SHARE,
            seed=self._options.seed,
            threads=self._options.threads,
            objective="distance",
            start=plan,
            on_progress=self._note,
            stop=None if hurried else self._stop,
        )
        self.shortest_cut_short = self.stopping
        self.shortest = shortest

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        if self.plan is None and progress.best_cost is not None:
            self.costs.append((progress.fraction, progress.best_cost))


def _outdone(shortest: Plan, plan: Plan) -> bool:
    """Whether the plan shows that these are not the shortest routes for the stops that it serves."""
    return not same_stops(shortest, plan) or plan.distance_km < shortest.distance_km - 1e-6
