"""From a file to a Saved. Its plans are priced again from their timetables, with no search."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from engine.files.spreadsheet.source import Source, load
from engine.learning.predictor import PREDICTOR
from engine.pricing.evaluator import Speeds
from engine.pricing.given_routes import price
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan
from engine.store.parts.opening import TOP
from engine.store.parts.plans import PLAN, ROUTE, StoredPlan
from engine.store.parts.shapes import AS_IS, TEXT, ListOf, Maybe, Shape, read_keys
from engine.store.parts.wrapping import Document, blaming, unwrap
from engine.store.scenarios import keys
from engine.store.scenarios.keys import Differences
from engine.store.scenarios.saved import Saved
from engine.whatif.results import Comparison, Outcome, TradeOff

_UNSEARCHED = {"verdict": "unsearched", "f": None, "searches": 0, "changes": 0}


def read_saved(source: Source) -> Saved:
    """Open a `.greenhaul` file, given as a path or a binary file object. Show the result's `notes`.

    A file that is damaged, or of a later format, raises InputError, which names the key at fault.
    """
    file = load(source)
    document = unwrap(file)
    with blaming(file):
        saved = _saved(document)
    return replace(saved, notes=tuple(f"{file.name}: {note}" for note in saved.notes))


def same_cost(cost: float, other: float) -> bool:
    """Whether two costs differ by no more than rounding."""
    return math.isclose(cost, other, rel_tol=1e-7, abs_tol=1e-7)


class _Pricer:
    """Prices a file's plans, each distinct one once, and notes those whose cost is not what it was."""

    def __init__(self, routes: tuple[Itinerary, ...]) -> None:
        self._routes = routes
        self._priced: dict[tuple[Day, StoredPlan], Plan] = {}
        self.changed: dict[str, tuple[float, float]] = {}

    def plan(self, day: Day, stored: StoredPlan, at: str, speeds: Speeds = "given") -> Plan:
        if (day, stored) not in self._priced:
            routes = stored.itineraries(self._routes, at)
            with _at(at):
                priced = price(day, routes, speeds=speeds)
            reasons = {stop.id: stop for stop in stored.unassigned}
            unassigned = tuple(reasons.get(stop.id, stop) for stop in priced.unassigned)
            self._priced[day, stored] = replace(priced, unassigned=unassigned, search=stored.search)
        plan = self._priced[day, stored]
        if stored.total_cost is not None and not same_cost(stored.total_cost, plan.total_cost):
            self.changed[at] = stored.total_cost, plan.total_cost
        return plan

    def plans(self, day: Day, values: Document, at: str, *names: str) -> dict[str, Any]:
        """The plans under these keys of an object, with None for any that it lacks."""
        return {name: values.get(name) and self.plan(day, values[name], f"{at}.{name}") for name in names}

    def notes(self) -> Iterator[str]:
        cause = "The file was edited, or this release prices routes differently."
        if costs := self.changed.get("plan"):
            yield f"The plan cost {costs[0]:,.2f} when it was saved, and costs {costs[1]:,.2f} now. {cause}"
        if self.changed.keys() - {"plan"}:
            yield f"The comparison's costs have changed since it was saved, so run it again. {cause}"


def _saved(document: Document) -> Saved:
    own: dict[str, Shape] = {
        "title": TEXT,
        "shortest": Maybe(PLAN),
        "pins": ListOf(keys.Pin()),
        "likelihoods": keys.LIKELIHOODS,
        "today": ListOf(ROUTE),
        "predictors": ListOf(PREDICTOR),
        "origin": keys.ORIGIN,
    }
    values = read_keys(document, "", TOP | own, ["day"])
    day = values["day"]
    pricer = _Pricer(values.pop("routes", ()))
    if values.get("plan"):
        values["plan"] = pricer.plan(day, values["plan"], "plan")
    if values.get("shortest"):
        values["shortest"] = pricer.plan(day, values["shortest"], "shortest", "limit")
    if values.get("planned_for") is not None:
        values["planned_for"] = Differences(day).read(values["planned_for"], "planned_for")
    if values.get("comparison") is not None:
        values["comparison"] = _comparison(values["comparison"], "comparison", day, pricer)
    with _at("likelihoods"):  # all else has been checked by now
        return Saved(**values, notes=tuple(pricer.notes()))


def _comparison(data: Any, at: str, saved_day: Day, pricer: _Pricer) -> Comparison:
    shapes: dict[str, Shape] = {
        **keys.COMPARISON_FIGURES,
        "day": Differences(saved_day),
        "base": PLAN,
        "given": Maybe(PLAN),
        "control": AS_IS,
        "outcomes": ListOf(AS_IS),
        "trade_off": ListOf(AS_IS),
    }
    values = read_keys(data, at, shapes, ["base", "control"])
    day = values.setdefault("day", saved_day)
    values |= pricer.plans(day, values, at, "base", "given")
    values["control"] = _outcome(values["control"], f"{at}.control", day, pricer)
    for key, read in (("outcomes", _outcome), ("trade_off", _trade_off)):
        listed = enumerate(values.get(key, ()))
        values[key] = tuple(read(each, f"{at}.{key}[{nth}]", day, pricer) for nth, each in listed)
    for nth, candidate in enumerate(values.get("candidates", ())):
        if len(candidate.costs) != 1 + len(values["outcomes"]):
            raise InputError(f"{at}.candidates[{nth}].costs: This needs one for the base and each outcome.")
    with _at(f"{at}.likelihoods"):
        return Comparison(**values)


def _outcome(data: Any, at: str, base: Day, pricer: _Pricer) -> Outcome:
    plans: dict[str, Shape] = {"kept": PLAN, "retuned": PLAN, "replanned": Maybe(PLAN)}
    shapes: dict[str, Shape] = {**keys.OUTCOME_FIGURES, "day": Differences(base), **plans}
    values = {
        **_UNSEARCHED,
        "causes": {},
        "day": base,
        **read_keys(data, at, shapes, ["name", "kept", "retuned"]),
    }
    if values["verdict"] != "unsearched" and not values.get("replanned"):
        raise InputError(f'{at}.replanned: This is needed where the verdict is "{values["verdict"]}".')
    return Outcome(**values | pricer.plans(values["day"], values, at, *plans))


def _trade_off(data: Any, at: str, day: Day, pricer: _Pricer) -> TradeOff:
    values = read_keys(
        data, at, {**keys.TRADE_OFF_FIGURES, "plan": PLAN}, ["carbon_per_tonne", "cost", "plan"]
    )
    values.setdefault("per_tonne_avoided", None)
    return TradeOff(**values | pricer.plans(day, values, at, "plan"))


@contextmanager
def _at(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
