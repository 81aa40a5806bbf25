"""The best plan so far, by the exact evaluator's cost and rules."""

import math
from collections.abc import Sequence

from engine.constraints.catalogue import broken_rules
from engine.model.money import usage_cost_in_python
from engine.model.tours import Tour, Tours
from engine.pricing.evaluator import Evaluator
from engine.pricing.unserved import types_that_carry
from engine.problem.day import Day
from engine.search.repair import idle_types, repair


class Incumbent:
    """`best` is the plan that serves most, by priority, and then costs least, of all put forward."""

    def __init__(self, day: Day, evaluator: Evaluator, stops: Sequence[int], by_distance: bool) -> None:
        self._stops = stops
        self._day = day
        self._evaluator = evaluator
        self._by_distance = by_distance
        self._costs: dict[Tour, float] = {}
        self.best: Tours = ()
        self.prize = 0.0
        self.cost = 0.0

    def exact_cost(self, tour: Tour) -> float:
        """Money, or kilometres when the objective is distance. Infinite if it breaks a rule."""
        if not tour.stops:
            return 0.0
        if tour not in self._costs:
            legs = self._evaluator.drive_in_time(tour, at_limit=self._by_distance)
            if legs is None or any(broken_rules(self._day, tour, legs)):
                self._costs[tour] = math.inf
            elif self._by_distance:
                model = self._evaluator.model
                fixed = model.vehicles["fixed_cost"][tour.vehicle_type]
                running = usage_cost_in_python(model.terms, metres=legs["distance_m"].sum())
                self._costs[tour] = float(running + fixed)
            else:
                self._costs[tour] = self._evaluator.cost_of(tour, legs)
        return self._costs[tour]

    def consider(self, tours: Tours) -> None:
        """A route that the estimate passed and the evaluator does not is repaired, so it is never shown."""
        sound = repair(tours, self._evaluator.model, self.exact_cost)
        self._keep_if_better(sound)

    def replace(self, tours: Tours) -> None:
        """As `consider`, but the best so far does not compete."""
        sound = repair(tours, self._evaluator.model, self.exact_cost)
        self.prize = -math.inf
        self._keep_if_better(sound)

    def use_idle_vehicles(self) -> None:
        """Give any stop still left out a vehicle of its own, if one that can serve it stands idle."""
        model = self._evaluator.model
        served = {stop for tour in self.best for stop in tour.stops}
        left_out = [stop for stop in self._stops if stop not in served]
        for stop in sorted(left_out, key=lambda stop: -model.places["prize"][stop]):
            kinds = set(idle_types(self.best, model)).intersection(types_that_carry(self._day, stop))
            alone = min((Tour(kind, (stop,)) for kind in sorted(kinds)), key=self.exact_cost, default=None)
            if alone is not None and self.exact_cost(alone) < math.inf:
                self._keep_if_better((*self.best, alone))

    def _keep_if_better(self, tours: Tours) -> None:
        prize = self._evaluator.model.places["prize"][[stop for tour in tours for stop in tour.stops]].sum()
        cost = math.fsum(map(self.exact_cost, tours))
        if (-prize, cost) < (-self.prize, self.cost):
            self.best = tours
            self.prize = prize
            self.cost = cost
