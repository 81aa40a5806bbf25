"""One day's pinned scenarios and their comparison.

The base is always the day as its routes were planned. A result is handed out only while it is for that base,
those routes and those scenarios.
"""

from dataclasses import dataclass, field, replace

import engine
from dashboard.state.comparing import CompareJob, CompareTask, Question, compare_scenarios
from dashboard.state.jobs import Job
from dashboard.state.memo import Memo
from dashboard.state.planning import SearchOptions
from dashboard.state.solved import Solved
from engine import Comparison, Day, InputError, Plan, Scenario
from engine.problem.scenario import BASE, MOST_SCENARIOS, READY_MADE

NOW = "The present settings"

# A ready-made scenario is kept by its name, so that it follows the base.
Pin = Scenario | str


def name_of(pin: Pin) -> str:
    return pin if isinstance(pin, str) else pin.name


@dataclass(kw_only=True)
class WhatIf:
    """`percents` are likelihoods by name. `outdated` names the stops that dropped results were for."""

    pins: list[Pin] = field(default_factory=list)
    percents: dict[str, float] = field(default_factory=dict)
    job: CompareJob | None = None
    error: str | None = None
    outdated: str | None = None
    pin_error: str | None = None
    _asked: Question | None = None
    _asked_plan: Plan | None = None
    _best_plan: Plan | None = None  # for the base that was asked about
    _result: Comparison | None = None
    _memo: Memo = field(default_factory=Memo)

    @property
    def names(self) -> list[str]:
        return [name_of(pin) for pin in self.pins]

    @property
    def has_news(self) -> bool:
        """Whether `collect` would change anything."""
        job = self.job
        return job is not None and (not job.running or job.result is not self._result)

    def pin(self, pin: Pin) -> None:
        """Add a scenario. Raises InputError, changing nothing, if there is no room for it or its name."""
        name = name_of(pin)
        if len(self.pins) == MOST_SCENARIOS:
            raise InputError(f"Up to {MOST_SCENARIOS} scenarios are compared at once. Remove one first.")
        if name.casefold() in (taken.casefold() for taken in (BASE, NOW, *self.names)):
            raise InputError(f"The name “{name}” is taken. Choose another.")
        self.pins.append(pin)

    def unpin(self, name: str) -> None:
        """Remove a scenario. The finished results of the others stay."""
        self.pins = [pin for pin in self.pins if name_of(pin) != name]
        self.percents.pop(name, None)
        self.pin_error = None
        if self.job is None and self._asked and self._result and name in self._result.names[1:]:
            left = tuple(scenario for scenario in self._asked.scenarios if scenario.name != name)
            self._asked = Question(self._asked.base, left)
            self._result = _without(self._result, name)

    def unused_ready_made(self) -> list[str]:
        return [name for name in READY_MADE if name.casefold() not in map(str.casefold, self.names)]

    def for_other_stops(self, old_title: str) -> "WhatIf":
        """The same scenarios with no results, which are said to be out of date."""
        self.stop()
        outdated = old_title if self._asked is not None else self.outdated
        return WhatIf(pins=list(self.pins), percents=dict(self.percents), outdated=outdated)

    def question(self, solved: Solved) -> Question:
        pins = (Scenario.ready_made(pin, solved.day) if isinstance(pin, str) else pin for pin in self.pins)
        return Question(solved.day, tuple(_relabelled(pin, solved.day) for pin in pins))

    def is_asked(self, solved: Solved) -> bool:
        """Whether a comparison of the present base and scenarios has been started, or has ended."""
        return self._asked == self.question(solved) and self._has_base(solved)

    def start(self, solved: Solved, options: SearchOptions) -> None:
        """Compare in the background, from the best routes known for the base."""
        self.stop()
        question = self.question(solved)
        plan = self.base_plan(solved)
        self._asked = question
        self._asked_plan = solved.plan
        self._best_plan = plan
        self._result = None
        self.job = Job(CompareTask(question=question, plan=plan, options=options), compare_scenarios)
        self.error = None
        self.outdated = None

    def restore(self, solved: Solved, comparison: Comparison) -> None:
        """Take a saved comparison, if it is of this base and these scenarios."""
        question = self.question(solved)
        days = [(scenario.name, scenario.applied_to(solved.day)) for scenario in question.scenarios]
        # A scenario may have released locks.
        saved = [(each.name, replace(each.day, locks=solved.day.locks)) for each in comparison.outcomes]
        if comparison.day == solved.day and days == saved:
            self._asked = question
            self._asked_plan = solved.plan
            self._best_plan = comparison.base
            self._result = comparison

    def stop(self) -> None:
        if self.job:
            self.job.stop()

    def collect(self) -> None:
        """Take over whatever the background job has finished."""
        job = self.job
        if job is None:
            return
        ended = not job.running  # read first, so that no result can arrive unseen
        self._result = job.result
        if self._result:
            self._best_plan = self._result.base
        if ended:
            self.error = job.error
            self.job = None

    def base_plan(self, solved: Solved) -> Plan:
        """The planner's routes, or better ones that a comparison has found for the same day."""
        return self._best_plan if self._best_plan and self._has_base(solved) else solved.plan

    def comparison(self, solved: Solved) -> Comparison:
        """The results so far, or else only what needs no search. Raises InputError if they do not compare."""
        result = self._result
        question = self.question(solved)
        if result is None or not self.is_asked(solved):
            inputs = (question, self.base_plan(solved))
            result = self._memo.get("priced", inputs, lambda: _repriced(*inputs))
        shown = (result, solved.plan)
        return self._memo.get("shown", shown, lambda: replace(result, given=solved.plan))

    def with_likelihoods(self, comparison: Comparison) -> Comparison:
        """Raises InputError unless there are none or they sum to 100 %."""
        shares = {name: self.percents[name] / 100 for name in comparison.names if self.percents.get(name)}
        return replace(comparison, likelihoods=shares)

    def around(self, solved: Solved, now: Day) -> tuple[Comparison, Comparison]:
        """The base against the present settings, and those settings as a base of their own."""

        def price() -> tuple[Comparison, Comparison]:
            against = _repriced(Question(solved.day, (_relabelled(Scenario.of(now, NOW), solved.day),)), plan)
            return against, _repriced(Question(now, ()), against.outcomes[0].retuned)

        plan = self.base_plan(solved)
        return self._memo.get("around", (solved.day, plan, now), price)

    def example(self, solved: Solved, name: str) -> Comparison:
        """The base against one ready-made scenario, with no search."""
        inputs = (Question(solved.day, (Scenario.ready_made(name, solved.day),)), self.base_plan(solved))
        return self._memo.get("example", inputs, lambda: _repriced(*inputs))

    def _has_base(self, solved: Solved) -> bool:
        """Whether the last comparison was of this day and its routes, or gave it those routes."""
        known = (self._asked_plan, self._best_plan)
        return self._asked is not None and self._asked.base == solved.day and solved.plan in known


def _relabelled(scenario: Scenario, base: Day) -> Scenario:
    """In the base's currency, which is only a label and may have been renamed since the pinning."""
    prices = scenario.prices and replace(scenario.prices, currency=base.prices.currency)
    return replace(scenario, prices=prices)


def _repriced(question: Question, plan: Plan) -> Comparison:
    return engine.compare(question.base, question.scenarios, plan=plan, replan=False)


def _without(comparison: Comparison, name: str) -> Comparison:
    at = comparison.names.index(name, 1)
    candidates = (
        replace(each, planned_for=others, costs=each.costs[:at] + each.costs[at + 1 :])
        for each in comparison.candidates
        if (others := tuple(other for other in each.planned_for if other != name))
    )
    outcomes = comparison.outcomes[: at - 1] + comparison.outcomes[at:]
    return replace(comparison, outcomes=outcomes, candidates=tuple(candidates), likelihoods={})
