"""One day as a planner works on it: its settings, its routes and the figures that follow from both."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

import engine
from dashboard.state import sweeps
from dashboard.state.jobs import Job
from dashboard.state.memo import Memo
from dashboard.state.planning import PlanJob, PlanTask, SearchOptions, plan_day
from dashboard.state.risk import Risk
from dashboard.state.selection import Picked
from dashboard.state.solved import Solved, reprice
from dashboard.state.undo import History, Step
from dashboard.state.what_if import WhatIf
from engine import Day, InputError, Itinerary, Plan, Savings
from engine.editing import locking
from engine.editing.today import Today, price_today
from engine.problem.difference import (
    COSTS_ONLY,
    HEIGHTS,
    LABELS,
    PLACES,
    Change,
    Difference,
    beyond_scenarios,
)
from engine.reports.differences import lost_phrases, phrases

T = TypeVar("T")
# Conditions follow the visitor, locks and set-aside rows go with the orders, and no one edits a street map.
_NOT_EDITS = ("conditions", "locks", "set_aside", "roads")
# The shortest routes take a renamed type's new name, and are searched again for other locks by `start`.
_NOT_FOR_BASELINE = (*COSTS_ONLY, *LABELS, Change("fleet", "name"), "locks", "set_aside")


@dataclass(kw_only=True)
class Workspace:
    """`loaded` is the day as its files gave it, and `day` is the same with the planner's changes."""

    title: str
    description: str
    loaded: Day
    day: Day
    solved: Solved | None = None
    shortest: Solved | None = None
    shortest_cut_short: bool = False
    is_saved: bool = False  # it was opened from a saved scenario
    is_generated: bool = False  # it is a sample, or was saved from one
    job: PlanJob | None = None
    error: str | None = None
    what_if: WhatIf = field(default_factory=WhatIf)
    risk: Risk = field(default_factory=Risk)
    seen_notes: tuple[str, ...] = ()  # those of the day's that the planner has had in a review
    today: tuple[Itinerary, ...] = ()  # the routes that are driven without Greenhaul
    history: History = field(default_factory=History)
    picked: Picked = field(default_factory=Picked)
    _memo: Memo = field(default_factory=Memo)
    _sweeper: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    @property
    def edited(self) -> list[str]:
        """The fields of the day that the planner has changed, of those that can follow to another upload."""
        return Difference.between(self.loaded, self.day).without(*_NOT_EDITS).parts

    @property
    def is_stale(self) -> bool:
        """Whether the day has changed since the routes were planned."""
        return self.solved is not None and self.solved.is_stale_on(self.day)

    @property
    def differences(self) -> list[str]:
        """What makes the routes stale, in words."""
        solved = self.solved
        if solved is None:
            return []
        return [*phrases(solved.staleness(self.day)), *lost_phrases(solved.origin)]

    @property
    def has_news(self) -> bool:
        """Whether `collect` would change anything."""
        job = self.job
        if job is None:
            return False
        if not job.running:
            return True
        return job.result is not None and not self._shows(job.result.plan)

    def start(self, options: SearchOptions) -> None:
        """Plan the day in the background, from the present routes if there are any."""
        self.collect()
        if self.job is None:
            self.error = None
            self.what_if.stop()  # its base is about to change
            self.risk.stop()
            if self.day.roads:  # paths follow the prices only here, so that no edit has to wait for them
                roads = self.day.roads.at_prices(self.day.prices, self.day.surface_factors)
                self.day = replace(self.day, roads=roads)
            other_locks = self.shortest is not None and self.shortest.day.locks != self.day.locks
            shortest = None if self.shortest_cut_short or other_locks else self.shortest_routes()
            start = self.solved.plan if self.solved else None
            self.job = Job(PlanTask(day=self.day, options=options, start=start, shortest=shortest), plan_day)

    def collect(self) -> None:
        """Take over whatever the background jobs have finished."""
        self.what_if.collect()
        job = self.job
        if job is None:
            return
        ended = not job.running  # read first, so that no result can arrive unseen after the checks below
        day = job.task.day
        planned = job.result
        if planned is not None:
            if not self._shows(planned.plan):
                self.remember("Re-planned round the locks." if day.locks else "Re-planned.")
            self.solved = Solved(day, planned.plan)
        if ended:
            if planned is not None and planned.shortest is not None:
                self.shortest = Solved(day, planned.shortest)
                self.shortest_cut_short = planned.shortest_cut_short
            self.error = job.error
            self.job = None

    def _shows(self, plan: Plan) -> bool:
        return self.solved is not None and self.solved.plan is plan

    def stop(self) -> None:
        """Ask the day's own search to end."""
        if self.job:
            self.job.stop()

    def plan(self) -> Plan | None:
        """The present routes priced for the present day. Raises InputError if they cannot be."""
        solved = self.solved
        if solved is None:
            return None
        return self._memo.get("plan", (self.day, solved.plan), lambda: _priced(self.day, solved))

    def remembered(self, name: str, inputs: object, compute: Callable[[], T]) -> T:
        """A result for the present day, which is computed again only once that or the `inputs` change."""
        return self._memo.get(name, (self.day, inputs), compute)

    def remember(self, what: str) -> None:
        """Keep the work as it stands, to be returned to by undoing `what` is about to be done."""
        if self.solved is not None:
            self.history.record(Step(what, self.day, self.solved))

    def turn(self, *, back: bool) -> None:
        """Undo or redo a step. The settings stay as they are now."""
        if self.solved is None or self.job is not None:
            return
        if step := self.history.turn(self.day, self.solved, back=back):
            self.what_if.stop()
            self.day = step.on(self.day)
            self.solved = step.solved
            self.error = None
            self.carry_locks(step.day)

    def plan_before(self) -> Plan | None:
        """What was on screen before the latest step, priced for the present settings, if it can be."""
        if step := self.history.latest:
            with suppress(InputError):
                return self.remembered("before", step, lambda: _priced(step.on(self.day), step.solved))
        return None

    def carry_locks(self, earlier: Day) -> None:
        """Keep the locks on their routes, whose vehicles a change of fleet since then may have renamed."""
        if self.solved is not None and self.day.locks and self.day.fleet != earlier.fleet:
            days = (
                replace(self.day, depots=day.depots, fleet=day.fleet, locks=()) for day in (earlier, self.day)
            )
            with suppress(InputError):  # the page says why the routes cannot be priced
                self.day = locking.following(self.day, *[reprice(day, self.solved) for day in days])

    def priced_today(self) -> Today | None:
        """Today's routes under the present settings. Raises InputError if they cannot be priced."""
        if not self.today:
            return None
        return self.remembered("today", self.today, lambda: price_today(self.day, self.today))

    def resume(self, solved: Solved, priced: Plan) -> None:
        """Take saved routes, which are shown as they were `priced` until the day changes."""
        self.solved = solved
        self._memo.get("plan", (self.day, solved.plan), lambda: priced)

    def inherit_routes(self, old: "Workspace") -> bool:
        """Take over the routes of the same stops. True if their legs are the same too.

        Raises InputError, taking nothing, if the routes cannot be priced on this day's legs.
        """
        solved = old.solved
        difference = beyond_scenarios(old.day, self.day)
        if solved is None or difference.only(*PLACES).without(*HEIGHTS):
            return False
        same_legs = not difference.without("locks", *LABELS)
        self.solved = solved if same_legs else solved.on_legs_of(self.day)
        self.shortest = old.shortest
        self.shortest_cut_short = old.shortest_cut_short
        self.today = old.today
        self.picked = old.picked
        if same_legs:
            self.history = old.history
        return same_legs

    def savings(self, plan: Plan) -> Savings | None:
        """`plan` against the baseline, or None while no baseline holds for the present settings."""
        shortest = self.shortest_routes()
        if shortest is None:
            return None
        inputs = (self.day, plan, shortest)
        return self._memo.get("savings", inputs, lambda: engine.savings(*inputs))

    def begin_sweeps(self, plan: Plan) -> bool:
        """Have the curves priced in the background while the page is drawn. True if they are all there."""
        begun = [self._sweep(plan, condition) for condition in sweeps.GRIDS]
        return all(future.done() for future in begun)

    def sweep(self, plan: Plan, condition: str) -> sweeps.Sweep:
        """`plan`'s cost across one condition, which a move of that condition's own slider leaves as it is."""
        return self._sweep(plan, condition).result()

    def _sweep(self, plan: Plan, condition: str) -> Future[sweeps.Sweep]:
        def begin() -> Future[sweeps.Sweep]:
            if outdated := self._memo.last(condition):
                outdated.cancel()
            return self._sweeper.submit(sweeps.sweep, self.day, plan, condition)

        return self._memo.get(condition, self._sweep_inputs(plan, condition), begin)

    def _sweep_inputs(self, plan: Plan, condition: str) -> object:
        others = replace(self.day.conditions, **{condition: sweeps.GRIDS[condition][0]})
        routes = [(route.vehicle_type, route.stop_ids) for route in plan.routes]
        return replace(self.day, conditions=others), routes

    def shortest_routes(self) -> Plan | None:
        """The baseline's routes, if they hold for the present settings."""
        kept = self.shortest
        if kept is None or Difference.between(kept.day, self.day).without(*_NOT_FOR_BASELINE):
            return None
        names = {old.name: new.name for old, new in zip(kept.day.fleet, self.day.fleet, strict=True)}
        if all(old == new for old, new in names.items()):
            return kept.plan
        routes = (replace(route, vehicle_type=names[route.vehicle_type]) for route in kept.plan.routes)
        return replace(kept.plan, routes=tuple(routes))


def _priced(day: Day, solved: Solved) -> Plan:
    """Routes that belong to this very day keep their timetables."""
    return solved.plan if solved.day == day else reprice(day, solved)
