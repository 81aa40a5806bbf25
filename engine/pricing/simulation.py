"""`simulate`: a plan on many days of uncertain demand."""

from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np

from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import as_tours, itineraries, price
from engine.pricing.recourse import replay
from engine.problem.checks import check_whole
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan
from engine.problem.simulation import Simulation
from engine.uncertainty.draws import random_draws

_MOST_DAYS = 200_000


def simulate(
    day: Day, routes: Plan | Sequence[Itinerary], *, days: int = 10_000, seed: int = 1
) -> Simulation:
    """Replay routes, with their timetables and reserves, on `days` draws of every stop's demand.

    A stop's draws depend only on its id, mean and spread, and the seed. Bad routes raise as for `price`.
    """
    arguments = SimpleNamespace(days=days, seed=seed)
    check_whole(arguments, "days", "The number of days to simulate", 1, _MOST_DAYS)
    check_whole(arguments, "seed", "The seed", 0, 2**63)
    days = int(days)
    seed = int(seed)
    plan = price(day, routes)
    evaluator = Evaluator.of(day)
    places = day.places
    given = itineraries(day, plan)
    costs = np.full(days, plan.total_cost - plan.cost.recourse)
    fuel_l = np.full(days, plan.fuel_l)
    return_chance = {}
    overtime_chance = {}
    late_chance = dict[str, float]()
    for route, tour in zip(given, as_tours(day, evaluator, given), strict=True):
        draws = np.array(
            [
                [
                    random_draws(stop.id, pickup, mean_kg, day.spreads_kg(stop)[pickup], days, seed)
                    for pickup, mean_kg in ((False, stop.delivery_kg), (True, stop.pickup_kg))
                ]
                for stop in (places[at] for at in tour.stops)
            ]
        )
        replayed, late_days = replay(evaluator, tour, evaluator.drive(tour, "given", route), draws)
        costs += replayed["cost"]
        fuel_l += replayed["fuel_l"]
        return_chance[route.vehicle] = float((replayed["return_trips"] > 0).mean())
        overtime_chance[route.vehicle] = float(replayed["overtime"].mean())
        late_chance |= dict(zip(route.stop_ids, (late_days / days).tolist(), strict=True))
    return Simulation(
        seed=seed,
        costs=costs,
        fuel_l=fuel_l,
        return_chance=return_chance,
        overtime_chance=overtime_chance,
        late_chance=late_chance,
    )
