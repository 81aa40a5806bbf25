"""Judges the search's plans with the exact evaluator, and keeps the best."""

import math

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.rules import broken_rules
from engine.problem.day import Day
from engine.search.mending import mend
from engine.search.wolf import Trips


class Referee:
    """`best` is the plan that serves most stops and then costs least, of all that were put forward."""

    def __init__(self, day: Day, evaluator: Evaluator, by_distance: bool) -> None:
        self._day, self._evaluator, self._by_distance = day, evaluator, by_distance
        self._costs: dict[Trip, float] = {}
        self.best: Trips = ()
        self.served, self.cost = 0, 0.0

    def exact_cost(self, trip: Trip) -> float:
        """Money, or kilometres when the objective is distance. Infinite if it breaks a rule."""
        if not trip.stops:
            return 0.0
        if trip not in self._costs:
            legs = self._evaluator.drive_in_time(trip, at_limit=self._by_distance)
            if legs is None or any(broken_rules(self._day, trip, legs)):
                self._costs[trip] = math.inf
            elif self._by_distance:
                model = self._evaluator.model
                fixed = model.vehicles["fixed_cost"][trip.vehicle_type]
                self._costs[trip] = float(model.terms.per_km * legs["distance_m"].sum() / 1_000 + fixed)
            else:
                self._costs[trip] = self._evaluator.cost_of(trip, legs)
        return self._costs[trip]

    def consider(self, trips: Trips) -> None:
        """A route that the estimate passed and the evaluator does not is mended, so it is never shown."""
        sound = mend(trips, self._evaluator.model, self.exact_cost)
        served, cost = sum(len(trip.stops) for trip in sound), math.fsum(map(self.exact_cost, sound))
        if (-served, cost) < (-self.served, self.cost):
            self.best, self.served, self.cost = sound, served, cost
