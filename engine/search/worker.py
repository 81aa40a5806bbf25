"""The Python side of the annealing kernels: it loads a plan into them, runs them, and reads plans back."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.model.tours import Tours
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.annealing import anneal
from engine.search.lns.loading import load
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

_STEPS_PER_BATCH = 1_000  # between looks at the clock and for a request to stop
_MOST_PRICE = 5.0  # in costs per stop: where the price of an overload by the mean stop's load starts
_SQUEEZE_TOLERANCE = 8.0  # temperatures: a squeezed plan is rough, and the next steps smooth it


class Solution(NamedTuple):
    """A plan, with the prizes of the stops that it leaves out and its estimated cost. Lower is better."""

    missed: float
    cost: float
    tours: Tours


class ThreadScratch(threading.local):
    """Each thread's own scratch space."""

    def __init__(self, data: SearchData) -> None:
        self.scratch: Scratch = new_scratch(data)


class Worker:
    """A working solution and its random numbers. What it finds never depends on the thread that runs it."""

    def __init__(self, data: SearchData, scratches: ThreadScratch, seed: int, nth: int) -> None:
        self.random = np.random.default_rng([seed, nth])
        self._data = data
        self._scratches = scratches
        self.steps = 0
        self._solution = new_working_solution(data, int(self.random.integers(2**63)))
        self._new_routes = empty_new_routes()

    def load(self, tours: Tours, within: SearchData | None = None) -> None:
        """Take this plan, completed. `within` is the search data to keep to from now on."""
        if within is not None:
            self._data = within
        load(self._data, self._solution, self._scratches.scratch, flatten(tours))

    def allow_overloads(self, per_stop: float, tuning: Tuning) -> None:
        """Until the next `load`, it may pass through overloaded plans, at a price.

        Full vehicles can trade stops in few ways that keep every load, and in many that break one a little.
        """
        state = self._solution.state
        places = self._data.model.places[self._data.stops]
        usual_kg = max(np.maximum(places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]).mean(), 1e-9)
        least = tuning.least_price * per_stop / usual_kg
        most = _MOST_PRICE * per_stop / usual_kg
        state["over_price"] = np.clip(state["over_price"], least, most) if self.steps else most
        state["least_over_price"] = least
        state["toll_kg"] = tuning.over_toll * usual_kg
        state["most_charged"] = tuning.overload_reach * per_stop

    def anneal(
        self, steps: int, temperature: float, pool_below: float, interrupted: Callable[[], bool]
    ) -> None:
        """Take steps at one temperature. Routes of plans that score under `pool_below` are pooled."""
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
                pool_below,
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
        after = self.now()
        if (after.missed, after.cost) > (before.missed, before.cost + _SQUEEZE_TOLERANCE * temperature):
            self.load(before.tours)

    def best(self) -> Solution:
        """The best plan since the last `load`."""
        state = self._solution.state[0]
        tours = tuple(sorted(unflatten(self._solution.best[: state["best_length"]])))
        return Solution(float(state["best_missed"]), float(state["best_cost"]), tours)

    def now(self) -> Solution:
        """The latest accepted plan that has no overload."""
        state = self._solution.state[0]
        tours = unflatten(self._solution.now[: state["now_length"]])
        return Solution(float(state["now_missed"]), float(state["now_cost"]), tours)

    def routes(self) -> RouteBatch:
        """The routes of the plan that was just loaded, with their costs."""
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
