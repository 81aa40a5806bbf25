"""Splitting a change in cost among its causes, whatever their order: Shapley values.

A cause's share is what it adds to the cost, averaged over every order of applying the causes (Shapley 1953).
"""

from dataclasses import replace
from itertools import combinations
from math import comb, fsum
from typing import NamedTuple

from engine.problem.day import Day
from engine.problem.declarations import settings_beyond
from engine.problem.plan import Plan
from engine.problem.scenario import Scenario
from engine.problem.settings import BASIC_CONDITIONS, Conditions
from engine.whatif.sensitivity import sensitivity


class Cause(NamedTuple):
    """The fields of Conditions, and the parts of a Day, that change together."""

    conditions: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()


# Every field of Conditions, and every other part of a Scenario, belongs to one cause.
CAUSES = {
    "wind": Cause(conditions=("wind_ms", "wind_from_deg")),
    "temperature": Cause(conditions=("temperature_c",)),
    "surface": Cause(conditions=("surface", "surface_everywhere"), parts=("surface_factors",)),
    **{
        field.noun: Cause(conditions=(field.name,)) for field in settings_beyond(Conditions, BASIC_CONDITIONS)
    },
    **{part: Cause(parts=(part,)) for part in ("prices", "traffic", "fleet", "rules")},
}
_ALWAYS_LISTED = ("wind", "temperature", "surface")


def attribute(base_day: Day, base: Plan, day: Day, kept: Plan) -> dict[str, float]:
    """`kept`'s cost less `base`'s, by cause."""
    changed = [cause for cause in CAUSES if _with((cause,), base_day, day).applied_to(base_day) != base_day]
    groups = [group for size in range(1, len(changed)) for group in combinations(changed, size)]
    scenarios = [_with(group, base_day, day) for group in groups]
    totals = sensitivity(base_day, base, scenarios, speeds="given") if groups else ()
    cost = {frozenset(group): total for group, total in zip(groups, totals, strict=True)}
    cost |= {frozenset(changed): kept.total_cost, frozenset(): base.total_cost}
    shares = {
        cause: fsum(
            (cost[group | {cause}] - cost[group]) / (len(changed) * comb(len(changed) - 1, len(group)))
            for group in cost
            if cause not in group
        )
        for cause in changed
    }
    return dict.fromkeys(_ALWAYS_LISTED, 0.0) | shares


def _with(causes: tuple[str, ...], base_day: Day, day: Day) -> Scenario:
    """The base day with only these causes as they are on the other."""
    values = {field: getattr(day.conditions, field) for cause in causes for field in CAUSES[cause].conditions}
    parts = {part: getattr(day, part) for cause in causes for part in CAUSES[cause].parts}
    return Scenario(name="?", conditions=replace(base_day.conditions, **values), **parts)
