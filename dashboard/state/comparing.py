"""Comparing scenarios in the background."""

from dataclasses import dataclass

import engine
from dashboard.state.jobs import Job
from dashboard.state.planning import LONGEST_S, SearchOptions, budget_s
from engine import Comparison, Day, Plan, Scenario
from engine.problem.comparison_stages import campaign_seconds, stages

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


@dataclass(frozen=True, kw_only=True)
class CompareTask:
    """`plan` has the best routes that are known for the question's base."""

    question: Question
    plan: Plan
    options: SearchOptions

    @property
    def seconds(self) -> float:
        return comparison_budget_s(self.options.effort, self.question)


CompareJob = Job[CompareTask, Comparison]


def compare_scenarios(job: CompareJob) -> None:
    """Publish the comparison each time that more of it is known."""
    task = job.task
    comparison = engine.compare(
        task.question.base,
        task.question.scenarios,
        plan=task.plan,
        seconds=task.seconds,
        seed=task.options.seed,
        threads=task.options.threads,
        method=task.options.method,
        on_progress=job.report,
        on_update=job.publish,
        stop=job.stop_event,
    )
    job.publish(comparison)
