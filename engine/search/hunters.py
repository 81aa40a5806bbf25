"""The Python side of a wolf: hands it plans, sends it hunting, and takes its plans back."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.search.hunt import hunt, settle
from engine.search.pool import Entry
from engine.search.terrain import Terrain
from engine.search.wolf import Den, Trips, as_tour, as_trips, new_den, new_finds, new_wolf

_STEPS_PER_BATCH = 250  # between looks at the clock and the user's word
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
        self._terrain, self._dens = terrain, dens
        self._wolf, self._finds = new_wolf(terrain, int(self.random.integers(2**63))), new_finds()

    def settle(self, trips: Trips, within: Terrain | None = None) -> None:
        """Take this plan, completed. `within` is a part of the terrain to keep to from now on."""
        self._terrain = self._terrain if within is None else within
        settle(self._terrain, self._wolf, self._dens.den, as_tour(trips))

    def hunt(
        self, steps: int, temperature: float, share_below: float, interrupted: Callable[[], bool]
    ) -> None:
        for done in range(0, steps, _STEPS_PER_BATCH):
            if interrupted():
                break
            batch = min(_STEPS_PER_BATCH, steps - done)
            hunt(self._terrain, self._wolf, self._dens.den, self._finds, batch, temperature, share_below)

    def squeeze(
        self, steps: int, temperature: float, stop_price: float, interrupted: Callable[[], bool]
    ) -> None:
        """Try to do without one of the smallest routes, and go back to the present plan if that does not pay.

        A vehicle costs the same until its last stop is gone, so single steps feel no pull to empty it.
        Here its stops wait outside at `stop_price` each; any that find no place get a vehicle again.
        """
        whole, before = self._terrain, self.now()
        if len(before.trips) < 2 or self._wolf.state["unserved"][0]:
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
        """The plan that it stands on."""
        state = self._wolf.state[0]
        return Catch(
            float(state["missed"]), float(state["cost"]), as_trips(self._wolf.now[: state["now_length"]])
        )

    def routes(self) -> list[Entry]:
        """The routes of the plan that it stands on, with their costs."""
        routes = self._wolf.routes[: self._wolf.state["slots"][0]]
        now, costs = self.now(), routes["cost"][routes["stops"] > 0].tolist()
        return [Entry(trip, cost, now.cost) for trip, cost in zip(now.trips, costs, strict=True)]

    def hand_over_finds(self) -> list[Entry]:
        """The routes of good plans that it has come across since it was last asked."""
        state = self._wolf.state
        trips = as_trips(self._finds.tour[: state["finds_length"][0]])
        state["finds_length"] = state["finds"] = 0
        costs = self._finds.costs[: len(trips)].tolist()
        return [Entry(trip, *both) for trip, both in zip(trips, costs, strict=True)]
