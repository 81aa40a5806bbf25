"""A priced route on given demands, by the engine's kernel and by the reference."""

import numpy as np
from scipy import stats

from engine import Itinerary
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import as_tours
from engine.pricing.recourse import replay, return_legs
from tests.reference.recourse import Replay, spread_kg


def _evaluator_and_tour(day, route):
    evaluator = Evaluator.of(day)
    return evaluator, *as_tours(day, evaluator, [Itinerary.of(route)])


def reference_replay(day, route):
    evaluator, tour = _evaluator_and_tour(day, route)
    speeds_ms = return_legs(evaluator, tour).legs["cruise_ms"][: 2 * len(tour.stops)]
    return Replay(day, route, (3.6 * speeds_ms).reshape(-1, 2).tolist())


def engine_replay(day, route, demands_kg):
    """`demands_kg` is by day, stop, and delivery or pickup. Costs and litres are those beyond the plan's."""
    evaluator, tour = _evaluator_and_tour(day, route)
    draws = np.ascontiguousarray(np.array(demands_kg, dtype=float).transpose(1, 2, 0))
    return replay(evaluator, tour, evaluator.drive(tour, "given", Itinerary.of(route)), draws)


def planned_cost(route):
    return route.cost.total - route.cost.recourse


def gamma(mean_kg, sd_kg):
    return stats.gamma((mean_kg / sd_kg) ** 2, scale=sd_kg**2 / mean_kg)


def demands_at(day, route, shares):
    """The quantiles at `shares`, which are by day, stop, and delivery or pickup."""
    stops = {stop.id: stop for stop in day.stops}
    demands_kg = np.empty_like(shares)
    for at, stop in enumerate(stops[stop_id] for stop_id in route.stop_ids):
        amounts = (stop.delivery_kg, stop.delivery_sd_kg), (stop.pickup_kg, stop.pickup_sd_kg)
        for side, (mean_kg, own_kg) in enumerate(amounts):
            sd_kg = spread_kg(day, mean_kg, own_kg)
            demands_kg[:, at, side] = gamma(mean_kg, sd_kg).ppf(shares[:, at, side]) if sd_kg else mean_kg
    return demands_kg
