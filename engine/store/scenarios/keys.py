"""The keys of pins, comparisons and the origin. A new figure of a comparison needs its key here."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from engine.problem.day import Day
from engine.problem.origin import LearnedFigures, Origin, RouteOrigin
from engine.problem.scenario import READY_MADE, Scenario
from engine.store.parts.day import DAY, LOCK, PARTS
from engine.store.parts.plans import SEARCH
from engine.store.parts.shapes import (
    NUMBER,
    TEXT,
    WHOLE,
    ByName,
    ListOf,
    Maybe,
    Record,
    Shape,
    one_of,
    read_keys,
)
from engine.whatif.results import Candidate

SCENARIO = Record(Scenario, {key: Maybe(shape) for key, shape in PARTS.items()}, sparse=True)
CANDIDATE = Record(Candidate)
LIKELIHOODS = ByName(NUMBER)
_MAY_DIFFER: dict[str, Shape] = {**PARTS, "locks": ListOf(LOCK)}  # between the days of a comparison

# What searching found, which is stored as it is. Days and plans stand beside these keys.
OUTCOME_FIGURES: dict[str, Shape] = {
    "name": TEXT,
    "causes": ByName(NUMBER),
    "verdict": one_of(("unsearched", "keep", "replan", "must_replan", "other_stops")),
    "f": Maybe(NUMBER),
    "searches": WHOLE,
    "changes": WHOLE,
}
TRADE_OFF_FIGURES: dict[str, Shape] = {
    "carbon_per_tonne": NUMBER,
    "cost": NUMBER,
    "per_tonne_avoided": Maybe(NUMBER),
}
COMPARISON_FIGURES: dict[str, Shape] = {
    "noise": Maybe(NUMBER),
    "repeat_costs": ListOf(NUMBER),
    "candidates": ListOf(CANDIDATE),
    "likelihoods": LIKELIHOODS,
    "search": Maybe(SEARCH),
}


LEARNED_FIGURES = Record(LearnedFigures, sparse=True)
ROUTE_ORIGIN = Record(
    RouteOrigin,
    {"planned_for_other": ListOf(one_of([part.name for part in fields(Day)]))},
    sparse=True,
)
ORIGIN = Record(Origin, {"learned": ListOf(LEARNED_FIGURES), "routes": ROUTE_ORIGIN}, sparse=True)


class Pin:
    """A scenario, or the name of a ready-made one."""

    def write(self, value: Scenario | str) -> Any:
        return value if isinstance(value, str) else SCENARIO.write(value)

    def read(self, data: Any, at: str) -> Any:
        return one_of(READY_MADE).read(data, at) if isinstance(data, str) else SCENARIO.read(data, at)


class Differences:
    """A day, as those of its parts that are not `base`'s."""

    def __init__(self, base: Day) -> None:
        self._base = base

    def write(self, value: Day) -> dict[str, Any]:
        changed = {
            key: shape
            for key, shape in _MAY_DIFFER.items()
            if getattr(value, key) != getattr(self._base, key)
        }
        return figures(value, changed)

    def read(self, data: Any, at: str) -> Day:
        parts = read_keys(data, at, _MAY_DIFFER)
        with DAY.checking(at):
            return replace(self._base, **parts) if parts else self._base


def figures(holder: object, keys: Mapping[str, Shape]) -> dict[str, Any]:
    """These fields of a data class, as plain data."""
    return {key: shape.write(getattr(holder, key)) for key, shape in keys.items()}
