"""Comparing scenarios in the background. Nothing here calls Streamlit."""

import logging
import threading
from dataclasses import dataclass

import engine
from dashboard.jobs import FAULT, LONGEST_S, SearchOptions, budget_s
from engine import Comparison, Day, InputError, Plan, Progress, Scenario

# A comparison's time in plain searches: for the base, its noise and the carbon sweep, and for each scenario.
_SEARCHES_FOR_THE_BASE, _SEARCHES_A_SCENARIO = 2.8, 0.4


@dataclass(frozen=True)
class Question:
    """What a comparison is of."""

    base: Day
    scenarios: tuple[Scenario, ...]


def comparison_budget_s(effort: str, question: Question) -> float:
    """How long to search in all."""
    searches = _SEARCHES_FOR_THE_BASE + _SEARCHES_A_SCENARIO * len(question.scenarios)
    return min(LONGEST_S, searches * budget_s(effort, len(question.base.stops)))


class CompareJob:
    """Answers a question on a thread of its own. The page reads the attributes as they fill."""

    def __init__(self, question: Question, plan: Plan, options: SearchOptions) -> None:
        self.seconds = comparison_budget_s(options.effort, question)
        self.progress = Progress(phase="preparing")
        self.comparison: Comparison | None = None
        self.error: str | None = None
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(question, plan, options), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stopping(self) -> bool:
        return self._stop.is_set()

    def stop(self) -> None:
        """End the searches soon, keeping what they have found."""
        self._stop.set()

    def wait(self) -> None:
        """Return once the job has ended."""
        self._thread.join()

    def _run(self, question: Question, plan: Plan, options: SearchOptions) -> None:
        try:
            self.comparison = engine.compare(
                question.base,
                question.scenarios,
                plan=plan,
                seconds=self.seconds,
                seed=options.seed,
                threads=options.threads,
                method=options.method,
                on_progress=lambda progress: setattr(self, "progress", progress),
                on_update=lambda comparison: setattr(self, "comparison", comparison),
                stop=self._stop,
            )
        except InputError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("The comparison failed")
            self.error = FAULT
