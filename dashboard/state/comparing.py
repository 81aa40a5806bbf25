"""Comparing scenarios in the background. Nothing here calls Streamlit."""

from dataclasses import dataclass

import engine
from dashboard.state.jobs import LONGEST_S, Job, SearchOptions, budget_s
from engine import Comparison, Day, Plan, Progress, Scenario
from engine.problem.stages import campaign_seconds, stages

_REPLANNING_SHARE = 0.275  # of the time for a plan, for each search that starts from one


@dataclass(frozen=True)
class Question:
    """What a comparison is of."""

    base: Day
    scenarios: tuple[Scenario, ...]


def comparison_budget_s(effort: str, question: Question) -> float:
    """How long to search in all."""
    day = question.base
    sizes = stages(len(question.scenarios), planned=True)
    unit_s = _REPLANNING_SHARE * budget_s(effort, len(day.stops))
    return min(LONGEST_S, campaign_seconds(day, sizes, unit_s))


class CompareJob(Job):
    """Answers a question on a thread of its own. The page reads the attributes as they fill."""

    def __init__(self, question: Question, plan: Plan, options: SearchOptions) -> None:
        self.seconds = comparison_budget_s(options.effort, question)
        self.progress = Progress(phase="preparing")
        self.comparison: Comparison | None = None
        super().__init__(lambda: self._compare(question, plan, options))

    def _compare(self, question: Question, plan: Plan, options: SearchOptions) -> None:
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
