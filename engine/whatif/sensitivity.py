"""What the same routes cost in other circumstances."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from math import fsum
from typing import get_args

from engine.compiler.jit import cores
from engine.editing.transfer import carried_over
from engine.model.tours import Tour
from engine.physics.weather import build_weather
from engine.pricing.evaluator import Evaluator, Speeds
from engine.pricing.given_routes import as_tours
from engine.problem.checks import check_choice
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan
from engine.problem.scenario import Scenario
from engine.problem.settings import Conditions
from engine.roads.network import build_network

_Prepared = tuple[Evaluator, list[Tour], list[Itinerary]]


def sensitivity(
    day: Day, plan: Plan, changes: Sequence[Conditions | Scenario], *, speeds: Speeds = "best"
) -> tuple[float, ...]:
    """The total cost of the plan's routes under each of `changes` to the day.

    Each is what `price` gives with these `speeds`, at a fraction of the time. Rules are not checked.
    """
    check_choice(speeds, "speeds", "choice of speeds", get_args(Speeds))
    network = build_network(day)

    def prepare(rest: Scenario) -> _Prepared:
        other = rest.applied_to(day)
        evaluator = Evaluator.of(other, network)
        routes = carried_over(plan, other, keep_times=True)
        return evaluator, as_tours(other, evaluator, routes), routes

    def total(case: tuple[Scenario, Conditions]) -> float:
        rest, conditions = case
        like, tours, routes = prepared[rest]
        weather = build_weather(conditions, rest.surface_factors or day.surface_factors)
        evaluator = Evaluator(like.model._replace(weather=weather), like.streets)
        driven = zip(tours, routes, strict=True)
        return fsum(evaluator.cost_of(tour, evaluator.drive(tour, speeds, route)) for tour, route in driven)

    cases = [_case(day, change) for change in changes]
    prepared = {rest: prepare(rest) for rest in {rest for rest, _ in cases}}
    distinct = list(dict.fromkeys(cases))
    # A given timetable is driven in less time than threads take to hand the interpreter over.
    with ThreadPoolExecutor(1 if speeds == "given" else cores()) as threads:
        totals = dict(zip(distinct, threads.map(total, distinct), strict=True))
    return tuple(totals[case] for case in cases)


def _case(day: Day, change: Conditions | Scenario) -> tuple[Scenario, Conditions]:
    """All but the conditions, and the conditions. Changes with the same effect give the same pair."""
    scenario = Scenario(name="?", conditions=change) if isinstance(change, Conditions) else change
    conditions = scenario.conditions or day.conditions
    factors = asdict(scenario.surface_factors or day.surface_factors)
    surface = next(name for name, factor in factors.items() if factor == factors[conditions.surface])
    alike = replace(conditions, wind_from_deg=conditions.wind_from_deg % 360, surface=surface)
    return replace(scenario, name="?", conditions=None), alike
