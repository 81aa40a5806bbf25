"""From a Saved to its file."""

from dataclasses import replace
from typing import Any

from engine.learning.predictor import PREDICTOR
from engine.pricing.given_routes import price
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan
from engine.store.parts.day import DAY
from engine.store.parts.plans import PLAN, ROUTE, StoredPlan
from engine.store.parts.shapes import TEXT, ListOf
from engine.store.parts.wrapping import wrap
from engine.store.scenarios import keys
from engine.store.scenarios.keys import Differences, figures
from engine.store.scenarios.reading import same_cost
from engine.store.scenarios.saved import Saved
from engine.whatif.results import Comparison, Outcome


def save(saved: Saved) -> bytes:
    """The content of a `.greenhaul` file, which this release and every later one can open.

    Raises InputError, rather than write what would not reopen as it is, if the plan was priced for another
    day or the file would pass the size limit.
    """
    _check_plans(saved)
    routes = _Routes()
    document = {
        "title": TEXT.write(saved.title),
        "plan": routes.plan(saved.plan),
        "planned_for": saved.planned_for and Differences(saved.day).write(saved.planned_for),
        "shortest": routes.bare(saved.shortest),
        "pins": ListOf(keys.Pin()).write(saved.pins),
        "likelihoods": keys.LIKELIHOODS.write(saved.likelihoods),
        "comparison": saved.comparison and _comparison(saved.comparison, saved.day, routes),
        "today": ListOf(ROUTE).write(saved.today) or None,
        "predictors": ListOf(PREDICTOR).write(saved.predictors) or None,
        "origin": keys.ORIGIN.write(saved.origin) or None,
        "day": DAY.write(saved.day),
        "routes": ListOf(ROUTE).write(routes.numbers),
    }
    return wrap({key: value for key, value in document.items() if value is not None})


def _check_plans(saved: Saved) -> None:
    for name, plan in (("plan", saved.plan), ("shortest", saved.shortest)):
        try:
            priced = plan and price(saved.day, plan)
        except InputError as error:
            raise InputError(f"{name} does not fit the day. {error}", field=name) from None
        if name == "plan" and plan and priced and not same_cost(priced.total_cost, plan.total_cost):
            raise InputError("The plan was priced for another day. Price it for this one.", field=name)


class _Routes:
    """Numbers each distinct route as the plans that hold it are written."""

    def __init__(self) -> None:
        self.numbers: dict[Itinerary, int] = {}

    def plan(self, plan: Plan | None) -> dict[str, Any] | None:
        if plan is None:
            return None
        return self._written(plan, [Itinerary.of(route) for route in plan.routes], plan.total_cost)

    def bare(self, plan: Plan | None) -> dict[str, Any] | None:
        """A plan without its timetable and cost."""
        if plan is None:
            return None
        untimed = [
            replace(Itinerary.of(route), depart_s=None, cruise_kmh=None, start_s=None, breaks_km=())
            for route in plan.routes
        ]
        return self._written(plan, untimed, None)

    def _written(self, plan: Plan, routes: list[Itinerary], total_cost: float | None) -> dict[str, Any]:
        stored = StoredPlan(
            routes=tuple(self.numbers.setdefault(route, len(self.numbers)) for route in routes),
            unassigned=tuple(stop for stop in plan.unassigned if stop.kind != "bad_row"),  # the day has those
            search=plan.search,
            total_cost=total_cost,
        )
        return PLAN.write(stored)


def _comparison(comparison: Comparison, day: Day, routes: _Routes) -> dict[str, Any]:
    def outcome(each: Outcome) -> dict[str, Any]:
        return {
            **figures(each, keys.OUTCOME_FIGURES),
            "day": Differences(comparison.day).write(each.day),
            "kept": routes.plan(each.kept),
            "retuned": routes.plan(each.retuned),
            "replanned": routes.plan(each.replanned),
        }

    return {
        **figures(comparison, keys.COMPARISON_FIGURES),
        "day": Differences(day).write(comparison.day),
        "base": routes.plan(comparison.base),
        "given": routes.plan(comparison.given),
        "control": outcome(comparison.control),
        "outcomes": [outcome(each) for each in comparison.outcomes],
        "trade_off": [
            {**figures(point, keys.TRADE_OFF_FIGURES), "plan": routes.plan(point.plan)}
            for point in comparison.trade_off
        ],
    }
