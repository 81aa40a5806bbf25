"""Judges the search's plans with the exact evaluator, and keeps the best."""

import math
from collections.abc import Sequence

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.reasons import types_that_carry
from engine.costing.rules import broken_rules
from engine.problem.day import Day
from engine.search.mending import idle_types, mend
from engine.search.wolf import Trips


class Referee:
    """`best` is the plan that serves most, by priority, and then costs least, of all put forward."""

    def __init__(self, day: Day, evaluator: Evaluator, stops: Sequence[int], by_distance: bool) -> None:
        self._stops = stops
        self._day, self._evaluator, self._by_distance = day, evaluator, by_distance
        self._costs: dict[Trip, float] = {}
        self.best: Trips = ()
        self.worth = self.cost = 0.0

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
        self._keep_if_better(sound)

    def replace(self, trips: Trips) -> None:
        """As `consider`, but the best so far does not compete."""
        sound = mend(trips, self._evaluator.model, self.exact_cost)
        self.worth = -math.inf
        self._keep_if_better(sound)

    def use_idle_vehicles(self) -> None:
        """Give any stop still left out a vehicle of its own, if one that can serve it stands idle."""
        model, served = self._evaluator.model, {stop for trip in self.best for stop in trip.stops}
        left_out = [stop for stop in self._stops if stop not in served]
        for stop in sorted(left_out, key=lambda stop: -model.places["worth"][stop]):
            kinds = set(idle_types(self.best, model)).intersection(types_that_carry(self._day, stop))
            alone = min((Trip(kind, (stop,)) for kind in sorted(kinds)), key=self.exact_cost, default=None)
            if alone is not None and self.exact_cost(alone) < math.inf:
                self._keep_if_better((*self.best, alone))

    def _keep_if_better(self, trips: Trips) -> None:
        worth = self._evaluator.model.places["worth"][[stop for trip in trips for stop in trip.stops]].sum()
        cost = math.fsum(map(self.exact_cost, trips))
        if (-worth, cost) < (-self.worth, self.cost):
            self.best, self.worth, self.cost = trips, worth, cost
