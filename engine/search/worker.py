"""The Python side of a wolf: hands it plans, sends it hunting, and takes its plans back."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.model.tours import Tours
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.annealing import anneal, load
from engine.search.lns.working_solution import (
    Scratch,
    empty_new_routes,
    flatten,
    new_scratch,
    new_working_solution,
    unflatten,
)
from engine.search.pool.route_batch import RouteBatch
from engine.search.tuning import Tuning

_STEPS_PER_BATCH = 1_000  # between looks at the clock and the user's word
_MOST_PRICE = 5.0  # at the start of a hunt, in costs per stop, of an overload by the mean stop's load
_SQUEEZE_TOLERANCE = 8.0  # temperatures: a squeezed plan is rough, and the hunt that follows smooths it


class Solution(NamedTuple):
    """A plan, with the worth of the stops that it leaves out and its estimated cost. The less the better."""

    missed: float
    cost: float
    tours: Tours


class ThreadScratch(threading.local):
    """Each thread's own den."""

    def __init__(self, data: SearchData) -> None:
        self.scratch: Scratch = new_scratch(data)


class Worker:
    """A wolf and its random numbers. What it catches depends on those alone, never on its thread."""

    def __init__(self, data: SearchData, scratches: ThreadScratch, seed: int, nth: int) -> None:
        self.random = np.random.default_rng([seed, nth])
        self._data = data
        self._scratches = scratches
        self.steps = 0
        self._solution = new_working_solution(data, int(self.random.integers(2**63)))
        self._new_routes = empty_new_routes()

    def load(self, tours: Tours, within: SearchData | None = None) -> None:
        """Take this plan, completed. `within` is a part of the terrain to keep to from now on."""
        self._data = self._data if within is None else within
        load(self._data, self._solution, self._scratches.scratch, flatten(tours))

    def allow_overloads(self, per_stop: float, tuning: Tuning) -> None:
        """Until it next settles, it may pass through overloaded plans, at a price.

        Full vehicles can trade stops in few ways that keep every load, and in many that break one a little.
        """
        state = self._solution.state
        places = self._data.model.places[self._data.stops]
        usual_kg = max(np.maximum(places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]).mean(), 1e-9)
        least, most = (share * per_stop / usual_kg for share in (tuning.least_price, _MOST_PRICE))
        state["over_price"] = np.clip(state["over_price"], least, most) if self.steps else most
        state["least_over_price"] = least
        state["toll_kg"] = tuning.over_toll * usual_kg
        state["most_charged"] = tuning.overload_reach * per_stop

    def anneal(
        self, steps: int, temperature: float, share_below: float, interrupted: Callable[[], bool]
    ) -> None:
        for done in range(0, steps, _STEPS_PER_BATCH):
            if interrupted():
                break
            batch = min(_STEPS_PER_BATCH, steps - done)
            anneal(
                self._data,
                self._solution,
                self._scratches.scratch,
                self._new_routes,
                batch,
                temperature,
                share_below,
            )
            self.steps += batch

    def squeeze(
        self, steps: int, temperature: float, stop_price: float, interrupted: Callable[[], bool]
    ) -> None:
        """Try to do without one of the smallest routes, and go back to the present plan if that does not pay.

        A vehicle costs the same until its last stop is gone, so single steps feel no pull to empty it.
        Here its stops wait outside at `stop_price` each; any that find no place get a vehicle again.
        """
        whole = self._data
        before = self.now()
        if len(before.tours) < 2 or before.missed:
            return
        tours = sorted(before.tours, key=lambda tour: len(tour.stops) * self.random.uniform(1, 2))[1:]
        self.load(tuple(tours), whole._replace(most_routes=len(tours), unserved_cost=stop_price))
        self.anneal(steps, temperature, -math.inf, interrupted)
        self.load(self.now().tours, whole)
        if self.now()[:2] > (before.missed, before.cost + _SQUEEZE_TOLERANCE * temperature):
            self.load(before.tours)

    def best(self) -> Solution:
        """The best plan since it last settled."""
        state = self._solution.state[0]
        tours = tuple(sorted(unflatten(self._solution.best[: state["best_length"]])))
        return Solution(float(state["best_missed"]), float(state["best_cost"]), tours)

    def now(self) -> Solution:
        """The latest plan with no overload that it stood on."""
        state = self._solution.state[0]
        tours = unflatten(self._solution.now[: state["now_length"]])
        return Solution(float(state["now_missed"]), float(state["now_cost"]), tours)

    def routes(self) -> RouteBatch:
        """The routes of the plan that it has just settled on, with their costs."""
        state = self._solution.state[0]
        routes = self._solution.routes[: state["slots"]]
        costs = np.array(routes["cost"][routes["stops"] > 0])
        score = state["cost"] + state["missed"] * self._data.unserved_cost
        return RouteBatch(self._solution.now[: state["now_length"]].copy(), costs, np.full(len(costs), score))

    def hand_over_new_routes(self) -> RouteBatch:
        """The routes of good plans that it has come across since it was last asked."""
        state = self._solution.state
        flat = self._new_routes.flat[: state["new_routes_length"][0]]
        costs = self._new_routes.costs[: state["new_routes"][0]]
        state["new_routes_length"] = state["new_routes"] = 0
        return RouteBatch(flat.copy(), np.array(costs["cost"]), np.array(costs["plan_cost"]))
