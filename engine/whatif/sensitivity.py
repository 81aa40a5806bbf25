"""What the same routes cost in other circumstances."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from math import fsum
from typing import NamedTuple, get_args

from engine.compiler.jit import cores
from engine.editing.transfer import carried_over
from engine.model.tours import Tour
from engine.physics.weather import build_weather
from engine.pricing.evaluator import Evaluator, Speeds
from engine.pricing.given_routes import as_tours
from engine.problem import features
from engine.problem.checks import check_choice
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan
from engine.problem.scenario import Scenario
from engine.problem.settings import Conditions
from engine.roads.network import build_network

# With these, a model depends on its conditions only through its `weather`, and on a surface only through its
# factor. So cases that differ in nothing else share one model, instead of each building its own.
_SHARED_MODEL_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT,
    features.PAID_FROM_MIDNIGHT, features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST,
    features.VOLUME, features.UNCERTAIN_DEMAND, features.SKILLS, features.PRIORITIES, features.STOP_CAP,
    features.DISTANCE_CAP, features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip


class _Case(NamedTuple):
    """The scenario whose model is built, and any conditions that then replace that model's weather."""

    built: Scenario
    weather: Conditions | None


class _Prepared(NamedTuple):
    evaluator: Evaluator
    tours: list[Tour]
    routes: list[Itinerary]


def sensitivity(
    day: Day, plan: Plan, changes: Sequence[Conditions | Scenario], *, speeds: Speeds = "best"
) -> tuple[float, ...]:
    """The total cost of the plan's routes under each of `changes` to the day.

    Each is what `price` gives with these `speeds`, at a fraction of the time. Rules are not checked.
    """
    check_choice(speeds, "speeds", "choice of speeds", get_args(Speeds))
    network = build_network(day)

    def prepare(scenario: Scenario) -> _Prepared:
        other = scenario.applied_to(day)
        evaluator = Evaluator.of(other, network)
        routes = carried_over(plan, other, keep_times=True)
        return _Prepared(evaluator=evaluator, tours=as_tours(other, evaluator, routes), routes=routes)

    def total(case: _Case) -> float:
        shared = prepared[case.built]
        model = shared.evaluator.model
        if case.weather is not None:
            factors = case.built.surface_factors or day.surface_factors
            model = model._replace(weather=build_weather(case.weather, factors))
        evaluator = Evaluator(model, shared.evaluator.streets)
        driven = zip(shared.tours, shared.routes, strict=True)
        return fsum(evaluator.cost_of(tour, evaluator.drive(tour, speeds, route)) for tour, route in driven)

    cases = _cases(day, changes)
    prepared = {scenario: prepare(scenario) for scenario in {case.built for case in cases}}
    distinct = list(dict.fromkeys(cases))
    # A given timetable is driven in less time than threads take to hand the interpreter over.
    with ThreadPoolExecutor(1 if speeds == "given" else cores()) as threads:
        totals = dict(zip(distinct, threads.map(total, distinct), strict=True))
    return tuple(totals[case] for case in cases)


def _cases(day: Day, changes: Sequence[Conditions | Scenario]) -> list[_Case]:
    """Changes with the same effect give the same case."""
    day_is_supported = features.features_of(day) <= _SHARED_MODEL_SUPPORTS
    without_stops = replace(day, stops=())  # no change touches the stops, so they are looked at only once
    cases = []
    for change in changes:
        if isinstance(change, Conditions):
            change = Scenario(name="?", conditions=change)
        scenario = replace(change, name="?")
        other = scenario.applied_to(without_stops)
        if day_is_supported and features.features_of(other) <= _SHARED_MODEL_SUPPORTS:
            cases.append(
                _Case(built=replace(scenario, conditions=None), weather=_canonical_conditions(other))
            )
        else:
            cases.append(_Case(built=scenario, weather=None))
    return cases


def _canonical_conditions(day: Day) -> Conditions:
    """The day's, with the first surface that has the same factor, and a direction below 360 degrees."""
    conditions = day.conditions
    factors = asdict(day.surface_factors)
    surface = next(name for name, factor in factors.items() if factor == factors[conditions.surface])
    return replace(conditions, wind_from_deg=conditions.wind_from_deg % 360, surface=surface)
