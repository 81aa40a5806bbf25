"""The Python side of a wolf: hands it plans, sends it hunting, and takes its plans back."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.search.hauls import Haul
from engine.search.hunt import hunt, settle
from engine.search.terrain import Terrain
from engine.search.tuning import Tuning
from engine.search.wolf import Den, Trips, as_tour, as_trips, new_den, new_finds, new_wolf

_STEPS_PER_BATCH = 1_000  # between looks at the clock and the user's word
_MOST_PRICE = 5.0  # at the start of a hunt, in costs per stop, of an overload by the mean stop's load
_SQUEEZE_TOLERANCE = 8.0  # temperatures: a squeezed plan is rough, and the hunt that follows smooths it


class Catch(NamedTuple):
    """A plan, with the worth of the stops that it leaves out and its estimated cost. The less the better."""

    missed: float
    cost: float
    trips: Trips


class Dens(threading.local):
    """Each thread's own den."""

    def __init__(self, terrain: Terrain) -> None:
        self.den: Den = new_den(terrain)


class Hunter:
    """A wolf and its random numbers. What it catches depends on those alone, never on its thread."""

    def __init__(self, terrain: Terrain, dens: Dens, seed: int, nth: int) -> None:
        self.random = np.random.default_rng([seed, nth])
        self._terrain, self._dens, self.steps = terrain, dens, 0
        self._wolf, self._finds = new_wolf(terrain, int(self.random.integers(2**63))), new_finds()

    def settle(self, trips: Trips, within: Terrain | None = None) -> None:
        """Take this plan, completed. `within` is a part of the terrain to keep to from now on."""
        self._terrain = self._terrain if within is None else within
        settle(self._terrain, self._wolf, self._dens.den, as_tour(trips))

    def allow_overloads(self, per_stop: float, tuning: Tuning) -> None:
        """Until it next settles, it may pass through overloaded plans, at a price.

        Full vehicles can trade stops in few ways that keep every load, and in many that break one a little.
        """
        state, places = self._wolf.state, self._terrain.model.places[self._terrain.stops]
        usual_kg = max(np.maximum(places["delivery_kg"], places["pickup_kg"]).mean(), 1e-9)
        least, most = (share * per_stop / usual_kg for share in (tuning.least_price, _MOST_PRICE))
        state["over_price"] = np.clip(state["over_price"], least, most) if self.steps else most
        state["least_over_price"], state["toll_kg"] = least, tuning.over_toll * usual_kg
        state["most_charged"] = tuning.overload_reach * per_stop

    def hunt(
        self, steps: int, temperature: float, share_below: float, interrupted: Callable[[], bool]
    ) -> None:
        for done in range(0, steps, _STEPS_PER_BATCH):
            if interrupted():
                break
            batch = min(_STEPS_PER_BATCH, steps - done)
            hunt(self._terrain, self._wolf, self._dens.den, self._finds, batch, temperature, share_below)
            self.steps += batch

    def squeeze(
        self, steps: int, temperature: float, stop_price: float, interrupted: Callable[[], bool]
    ) -> None:
        """Try to do without one of the smallest routes, and go back to the present plan if that does not pay.

        A vehicle costs the same until its last stop is gone, so single steps feel no pull to empty it.
        Here its stops wait outside at `stop_price` each; any that find no place get a vehicle again.
        """
        whole, before = self._terrain, self.now()
        if len(before.trips) < 2 or before.missed:
            return
        trips = sorted(before.trips, key=lambda trip: len(trip.stops) * self.random.uniform(1, 2))[1:]
        self.settle(tuple(trips), whole._replace(most_routes=len(trips), unserved_cost=stop_price))
        self.hunt(steps, temperature, -math.inf, interrupted)
        self.settle(self.now().trips, whole)
        if self.now()[:2] > (before.missed, before.cost + _SQUEEZE_TOLERANCE * temperature):
            self.settle(before.trips)

    def best(self) -> Catch:
        """The best plan since it last settled."""
        state = self._wolf.state[0]
        trips = tuple(sorted(as_trips(self._wolf.best[: state["best_length"]])))
        return Catch(float(state["best_missed"]), float(state["best_cost"]), trips)

    def now(self) -> Catch:
        """The latest plan with no overload that it stood on."""
        state = self._wolf.state[0]
        trips = as_trips(self._wolf.now[: state["now_length"]])
        return Catch(float(state["now_missed"]), float(state["now_cost"]), trips)

    def routes(self) -> Haul:
        """The routes of the plan that it has just settled on, with their costs."""
        state = self._wolf.state[0]
        routes = self._wolf.routes[: state["slots"]]
        costs = np.array(routes["cost"][routes["stops"] > 0])
        score = state["cost"] + state["missed"] * self._terrain.unserved_cost
        return Haul(self._wolf.now[: state["now_length"]].copy(), costs, np.full(len(costs), score))

    def hand_over_finds(self) -> Haul:
        """The routes of good plans that it has come across since it was last asked."""
        state = self._wolf.state
        tour, costs = self._finds.tour[: state["finds_length"][0]], self._finds.costs[: state["finds"][0]]
        state["finds_length"] = state["finds"] = 0
        return Haul(tour.copy(), np.array(costs["cost"]), np.array(costs["plan_cost"]))
