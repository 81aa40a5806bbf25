"""Replaying a plan over many days, and planning on averages to compare."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

import engine
from dashboard.state.jobs import Job
from dashboard.state.memo import Memo
from dashboard.state.planning import SearchOptions, budget_s
from dashboard.state.solved import Solved, reprice
from engine import Day, Plan
from engine.problem.difference import Difference
from engine.problem.simulation import Simulation
from engine.reports.risk import days_to_simulate

_LEAST_S = 0.2


@dataclass(frozen=True, kw_only=True)
class AveragesTask:
    """To plan the day of `solved` as if demand were certain, for as long as its own search took."""

    solved: Solved
    options: SearchOptions

    @property
    def seconds(self) -> float:
        search = self.solved.plan.search
        taken_s = search.seconds if search else budget_s(self.options.effort, len(self.solved.day.stops))
        return max(_LEAST_S, taken_s)


AveragesJob = Job[AveragesTask, Solved]


def _plan_on_averages(job: AveragesJob) -> None:
    """It starts from the plan's routes, so that a gain cannot come from its having had less of a start."""
    task = job.task
    plan = engine.solve(
        task.solved.day,
        seconds=task.seconds,
        seed=task.options.seed,
        threads=task.options.threads,
        method=task.options.method,
        objective="averages",
        start=task.solved.plan,
        on_progress=job.report,
        stop=job.stop_event,
    )
    if not job.stopping:  # half a search would flatter the plan
        job.publish(Solved(task.solved.day, plan))


@dataclass
class Risk:
    """One day's simulations, and its latest search on averages, running or ended."""

    job: AveragesJob | None = None
    _memo: Memo = field(default_factory=Memo)
    _simulator: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    def simulation(self, name: str, day: Day, plan: Plan) -> Future[Simulation]:
        """The plan's simulated days, begun in the background unless known. All plans get the same draws."""

        def begin() -> Future[Simulation]:
            if outdated := self._memo.last(name):
                outdated.cancel()
            return self._simulator.submit(engine.simulate, day, plan, days=days_to_simulate(day))

        return self._memo.get(name, (day, plan), begin)

    def is_simulated(self, name: str, day: Day, plan: Plan) -> bool:
        """Whether `simulation` would have its result at once."""
        return self._memo.holds(name, (day, plan)) and bool(self._memo.last(name).done())

    def job_for(self, solved: Solved) -> AveragesJob | None:
        """The search on averages that goes with these routes. It outlasts sliders and moves by hand."""
        job = self.job
        if job is None or Difference.between(job.task.solved.day, solved.day).without("locks"):
            return None
        return job

    def compare(self, solved: Solved, options: SearchOptions) -> AveragesJob:
        """Search on averages in the background."""
        self.stop()
        self.job = Job(AveragesTask(solved=solved, options=options), _plan_on_averages)
        return self.job

    def priced(self, day: Day, averages: Solved) -> Plan:
        """The routes on averages, priced for the present day just as the plan's own are."""
        return self._memo.get("priced", (day, averages.plan), lambda: reprice(day, averages))

    def stop(self) -> None:
        """End the search and forget its result, since the plan is about to change."""
        if self.job:
            self.job.stop()
        self.job = None
