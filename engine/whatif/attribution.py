"""Splitting a change in cost among its causes, whatever their order: Shapley values."""

from dataclasses import replace
from itertools import combinations
from math import comb, fsum

from engine.problem.day import Day
from engine.problem.declarations import settings_beyond
from engine.problem.plan import Plan
from engine.problem.scenario import Scenario
from engine.problem.settings import BASIC_CONDITIONS, Conditions
from engine.whatif.sensitivity import sensitivity

# Each cause's fields of Conditions, and its parts of a Day.
_CAUSES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "wind": (("wind_ms", "wind_from_deg"), ()),
    "temperature": (("temperature_c",), ()),
    "surface": (("surface", "surface_everywhere"), ("surface_factors",)),
    **{field.noun: ((field.name,), ()) for field in settings_beyond(Conditions, BASIC_CONDITIONS)},
    **{part: ((), (part,)) for part in ("prices", "traffic", "fleet", "rules")},
}
_ALWAYS_LISTED = ("wind", "temperature", "surface")


def attribute(base_day: Day, base: Plan, day: Day, kept: Plan) -> dict[str, float]:
    """`kept`'s cost less `base`'s, by cause: what each adds, averaged over every order of applying them."""
    changed = [cause for cause in _CAUSES if _with((cause,), base_day, day).applied_to(base_day) != base_day]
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
    values = {field: getattr(day.conditions, field) for cause in causes for field in _CAUSES[cause][0]}
    parts = {part: getattr(day, part) for cause in causes for part in _CAUSES[cause][1]}
    return Scenario(name="?", conditions=replace(base_day.conditions, **values), **parts)
