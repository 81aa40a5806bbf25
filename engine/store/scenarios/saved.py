"""Everything that a planner has in hand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

from engine.learning.predictor import Predictor
from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day
from engine.problem.difference import beyond_scenarios
from engine.problem.itinerary import Itinerary
from engine.problem.origin import Origin
from engine.problem.plan import Plan
from engine.problem.scenario import READY_MADE, Scenario
from engine.whatif.results import Comparison


@dataclass(frozen=True, kw_only=True)
class Saved:
    """A day and the work done on it. `save` writes it, and `read_saved` gives it back.

    `plan` is priced for `day`. If its routes were found under other settings, `planned_for` is the day as it
    was then. `shortest` is the baseline for `savings`, of which only the routes are kept. `pins` are
    scenarios, or the names of ready-made ones, and `likelihoods` are by name. `planned_for` and the
    comparison's days must have the places of `day` and the very same `legs`. `notes` are remarks from
    reopening, for the user, and are not saved. `day` already holds what the `predictors` gave; they are kept
    for planning another date. `today` are the routes driven without Greenhaul, to compare the plan with.
    `origin` says where the day's figures and the plan's routes came from.
    """

    day: Day
    title: str = ""
    plan: Plan | None = None
    planned_for: Day | None = None
    shortest: Plan | None = None
    pins: tuple[Scenario | str, ...] = ()
    likelihoods: Mapping[str, float] = field(default_factory=dict)
    comparison: Comparison | None = None
    today: tuple[Itinerary, ...] = ()
    predictors: tuple[Predictor, ...] = ()
    origin: Origin = field(default_factory=Origin)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "pins", tuple(self.pins))
        object.__setattr__(self, "today", tuple(self.today))
        object.__setattr__(self, "predictors", tuple(self.predictors))
        for pin in self.pins:
            if not isinstance(pin, Scenario):
                check_choice(pin, "pins", "ready-made scenario", READY_MADE)
        for name, share in self.likelihoods.items():
            # They need not add up yet: a planner may save halfway through setting them.
            if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 1:
                complaint = f'The likelihood of "{name}" must be from 0 to 1, not {share!r}.'
                raise InputError(complaint, field="likelihoods")
        compared = self.comparison.day if self.comparison else None
        for name, other in (("planned_for", self.planned_for), ("comparison", compared)):
            if other is not None and beyond_scenarios(self.day, other):
                raise InputError(f"{name} is of other stops or legs than the day. Leave it out.", field=name)
