"""Planning a day and then its baseline in the background, and how long to search."""

from dataclasses import dataclass

import engine
from dashboard.state.jobs import Job
from engine import Day, Plan, Progress
from engine.problem.plan import same_stops

_USUAL_STOPS = 100
# Seconds of search for a day of that size.
EFFORTS = {"Quick": 3.0, "Normal": 10.0, "Thorough": 60.0}
LONGEST_S = 600.0
_GROWTH = 0.7  # the power of the number of stops by which the time grows
_LEAST_SCALE = 0.3
_BASELINE_SHARE = 0.4
_AFTER_STOP_S = 0.3
_ROUNDING_KM = 1e-6


def budget_s(effort: str, stops: int) -> float:
    """How long to search a day of this size: five times as long for ten times the stops."""
    scale = max(_LEAST_SCALE, float((stops / _USUAL_STOPS) ** _GROWTH))
    return min(LONGEST_S, EFFORTS[effort] * scale)


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The planner's choices for a search. `threads` of None uses every core."""

    effort: str = "Quick"
    method: str = "gwo-mlp"
    seed: int = 1
    threads: int | None = None
    convergence: float | None = None


@dataclass(frozen=True, kw_only=True)
class PlanTask:
    """`shortest` is a baseline that still holds. It is searched again only if it proves to be a poor one."""

    day: Day
    options: SearchOptions
    start: Plan | None
    shortest: Plan | None

    @property
    def seconds(self) -> float:
        return budget_s(self.options.effort, len(self.day.stops))


@dataclass(frozen=True, kw_only=True)
class Planned:
    """The plan, and then the new baseline if one was searched for."""

    plan: Plan
    shortest: Plan | None = None
    shortest_cut_short: bool = False


PlanJob = Job[PlanTask, Planned]


def plan_day(job: PlanJob) -> None:
    """Publish the plan as soon as it is found, and again with its baseline."""
    task = job.task
    plan = engine.solve(
        task.day,
        seconds=task.seconds,
        seed=task.options.seed,
        threads=task.options.threads,
        method=task.options.method,
        convergence=task.options.convergence,
        start=task.start,
        on_progress=job.report,
        stop=job.stop_event,
    )
    job.report(Progress(phase="preparing"))
    job.publish(Planned(plan=plan))
    if task.shortest is None or _outdone(task.shortest, plan):
        shortest = _search_shortest(job, plan)
        job.publish(Planned(plan=plan, shortest=shortest, shortest_cut_short=job.stopping))


def share_done(job: PlanJob) -> float:
    """How far the compile has come, or else the two searches together."""
    progress = job.progress
    if progress.phase == "compiling":
        return progress.fraction
    searched = progress.fraction if progress.phase == "searching" else 0.0
    done = searched if job.result is None else 1 + _BASELINE_SHARE * searched
    return done / (1 + _BASELINE_SHARE)


def _search_shortest(job: PlanJob, plan: Plan) -> Plan:
    """A job that was stopped still gets a brief search, so that its plan has something to compare with."""
    task = job.task
    hurried = job.stopping
    return engine.solve(
        task.day,
        seconds=_AFTER_STOP_S if hurried else task.seconds * _BASELINE_SHARE,
        seed=task.options.seed,
        threads=task.options.threads,
        objective="distance",
        start=plan,
        on_progress=job.report,
        stop=None if hurried else job.stop_event,
    )


def _outdone(shortest: Plan, plan: Plan) -> bool:
    """Whether the plan shows that these are not the shortest routes for the stops that it serves."""
    return not same_stops(shortest, plan) or plan.distance_km < shortest.distance_km - _ROUNDING_KM
