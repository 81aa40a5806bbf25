"""What the same routes cost under other conditions."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from math import fsum

from engine.costing.evaluator import Evaluator
from engine.costing.model import build_model, build_weather
from engine.costing.pricing import as_trips, itineraries
from engine.jit import cores
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.settings import Conditions


def sensitivity(day: Day, plan: Plan, conditions: Sequence[Conditions]) -> tuple[float, ...]:
    """The total cost of the plan's routes under each of `conditions`, with departures and speeds re-tuned.

    Each is what `price(..., speeds="best")` gives for the day under those conditions.
    """
    model = build_model(day)
    trips = as_trips(day, Evaluator(model), itineraries(day, plan))

    def total(under: Conditions) -> float:
        evaluator = Evaluator(model._replace(weather=build_weather(under, day.surface_factors)))
        return fsum(evaluator.cost_of(trip, evaluator.drive(trip)) for trip in trips)

    def effect(under: Conditions) -> tuple[float, ...]:
        """Conditions with the same effect, such as two surfaces of one factor, are priced once."""
        factor = getattr(day.surface_factors, under.surface)
        return under.wind_ms, under.wind_from_deg % 360, under.temperature_c, factor

    distinct = {effect(under): under for under in conditions}
    with ThreadPoolExecutor(cores()) as threads:
        totals = dict(zip(distinct, threads.map(total, distinct.values()), strict=True))
    return tuple(totals[effect(under)] for under in conditions)
