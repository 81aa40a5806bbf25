"""Replaying a plan over many days, and planning on averages to compare. It knows nothing of Streamlit."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import engine
from dashboard.state.jobs import Job, SearchOptions, Solved, budget_s
from dashboard.state.memo import Memo
from engine import Day, Plan, Progress
from engine.problem.simulation import Simulation
from engine.reports.risk import days_to_simulate

_LEAST_S = 0.2


class AveragesJob(Job):
    """Plans the day that `solved` was searched for as if demand were certain, for as long as that took.

    It starts from those routes, so that a gain cannot come from its having had less of a start.
    """

    def __init__(self, solved: Solved, options: SearchOptions) -> None:
        search = solved.plan.search
        self.solved = solved
        self.seconds = max(
            _LEAST_S, search.seconds if search else budget_s(options.effort, len(solved.day.stops))
        )
        self.progress = Progress(phase="preparing")
        self.averages: Solved | None = None
        super().__init__(lambda: self._plan(options))

    def _plan(self, options: SearchOptions) -> None:
        plan = engine.solve(
            self.solved.day,
            seconds=self.seconds,
            seed=options.seed,
            threads=options.threads,
            method=options.method,
            objective="averages",
            start=self.solved.plan,
            on_progress=lambda progress: setattr(self, "progress", progress),
            stop=self._stop,
        )
        if not self.stopping:  # half a search would flatter the plan
            self.averages = Solved(self.solved.day, plan)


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
        if job is None or replace(job.solved.day, locks=()) != replace(solved.day, locks=()):
            return None
        return job

    def compare(self, solved: Solved, options: SearchOptions) -> AveragesJob:
        """Search on averages in the background."""
        self.stop()
        self.job = AveragesJob(solved, options)
        return self.job

    def priced(self, day: Day, averages: Solved, reprice: Callable[[Day, Solved], Plan]) -> Plan:
        """The routes on averages, priced for the present day just as the plan's own are."""
        return self._memo.get("priced", (day, averages.plan), lambda: reprice(day, averages))

    def stop(self) -> None:
        """End the search and forget its result, since the plan is about to change."""
        if self.job:
            self.job.stop()
        self.job = None
