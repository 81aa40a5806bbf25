"""The grey-wolf optimiser, for wolves that are whole plans.

Each round, every wolf encircles: it takes over some routes of alpha, beta or delta. Then it hunts. As the
parameter `a` falls from 2 to 0, wolves take over more and accept fewer steps for the worse.

Where there is too little time for each wolf to improve a whole plan, the pack drives one plan together
instead: every wolf hunts in its own territory of it.
"""

import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import chain

import numpy as np

from engine.costing.evaluator import Trip
from engine.search.features import main_type
from engine.search.hunters import Catch, Dens, Hunter
from engine.search.pool import Entry, Pool
from engine.search.terrain import Terrain
from engine.search.territories import Territory, divide
from engine.search.wolf import Trips


def P(name, default):
    return float(os.environ.get(name, default))


LEADERS = 3
_STEPS_PER_ROUND = int(P("STEPS", 2000))
_SHARES = (
    P("SH0", 0.15),
    P("SH1", 0.45),
)  # of the stops, taken over from a leader: on average, at first and at last
_TEMPERATURES = (P("T0", 0.25), P("T1", 0.005))  # likewise, in units of the cost per stop
_POOL_MARGIN = P("PM", 0.01)  # routes are shared from plans within this share of alpha's cost


class Pack:
    def __init__(self, terrain: Terrain, size: int, seed: int, threads: Executor) -> None:
        self._terrain, self._threads = terrain, threads
        dens = Dens(terrain)
        self._referee, *self._wolves = (Hunter(terrain, dens, seed, nth) for nth in range(size + 1))
        self._plans: list[Trips] = [()] * size
        self._driven: Trips | None = None
        self._arc_costs = terrain.arcs[main_type(terrain.model)]["cost"]
        self.leaders: list[Catch] = []
        self.pool = Pool(terrain)

    @property
    def alpha(self) -> Catch:
        return self.leaders[0]

    def set_out(self, first_plan: Callable[[int, np.random.Generator], Trips], count: int) -> None:
        """Give the first `count` wolves the plan that `first_plan` sketches for each, completed."""

        def start(nth: int) -> Catch:
            wolf = self._wolves[nth]
            wolf.settle(first_plan(nth, wolf.random))
            return wolf.best()

        catches = list(self._threads.map(start, range(count)))
        self._plans[:count] = [catch.trips for catch in catches]
        self._rank(catches)

    def consider(self, trips: Trips) -> list[Entry]:
        """Let a plan from outside lead, if it is good enough. Returns its routes with their estimated costs."""
        self._referee.settle(trips)
        self._rank([self._referee.best()])
        return self._referee.routes()

    def encircle_and_hunt(self, a: float, interrupted: Callable[[], bool]) -> None:
        """One round. Wolves read only the leaders, so the order in which they run cannot change the outcome."""
        temperature = self._temperature(a)
        share = _SHARES[1] + (_SHARES[0] - _SHARES[1]) * a / 2
        share_below = self.alpha.cost + _POOL_MARGIN * self._cost_of_routes(self.alpha)

        def run(nth: int) -> Catch:
            wolf = self._wolves[nth]
            leader = self.leaders[wolf.random.integers(len(self.leaders))]
            own = self._plans[nth] or self.alpha.trips
            wolf.settle(
                self._encircle(own, leader.trips, wolf.random.uniform(0, 2 * share), wolf.random),
                self._terrain,
            )
            wolf.hunt(_STEPS_PER_ROUND, temperature, share_below, interrupted)
            self._plans[nth] = (wolf.now() if P("NOW", 0) else wolf.best()).trips
            return wolf.best()

        self._rank(list(self._threads.map(run, range(len(self._wolves)))))
        self.pool.add(chain.from_iterable(wolf.hand_over_finds() for wolf in self._wolves))

    def drive_together(self, a: float, interrupted: Callable[[], bool]) -> None:
        """One round on one plan, which is annealed from round to round."""
        temperature = self._temperature(a)
        plan = self.alpha.trips if self._driven is None else self._driven
        territories = divide(self._terrain, plan, len(self._wolves), self._referee.random)

        def run(wolf: Hunter, territory: Territory) -> tuple[Catch, Catch]:
            wolf.settle(territory.trips, territory.terrain)
            wolf.hunt(_STEPS_PER_ROUND, temperature, -math.inf, interrupted)
            return wolf.best(), wolf.now()

        best, now = (
            _join(parts) for parts in zip(*self._threads.map(run, self._wolves, territories), strict=True)
        )
        self._driven = now.trips
        self._rank([best])

    def _cost_of_routes(self, catch: Catch) -> float:
        unserved = len(self._terrain.stops) - sum(len(trip.stops) for trip in catch.trips)
        return max(catch.cost - unserved * self._terrain.unserved_cost, 1e-9)

    def _temperature(self, a: float) -> float:
        hot, cold = _TEMPERATURES
        served = sum(len(trip.stops) for trip in self.alpha.trips)
        return float(self._cost_of_routes(self.alpha) / max(served, 1) * cold * (hot / cold) ** (a / 2))

    def _encircle(self, own: Trips, leader: Trips, share: float, random: np.random.Generator) -> Trips:
        """The leader's routes nearest to a random stop, and what is left of the wolf's own."""
        stops = self._terrain.stops
        from_prey = self._arc_costs[stops[random.integers(len(stops))]].tolist()
        taken: set[int] = set()
        inherited = []
        for trip in sorted(leader, key=lambda trip: min(from_prey[stop] for stop in trip.stops)):
            if len(taken) >= share * len(stops):
                break
            inherited.append(trip)
            taken.update(trip.stops)
        survivors = []
        for trip in own:
            left = tuple(stop for stop in trip.stops if stop not in taken)
            if 2 * len(left) > len(trip.stops):
                survivors.append(Trip(trip.vehicle_type, left))
        return (*inherited, *sorted(survivors, key=lambda trip: -len(trip.stops)))

    def _rank(self, catches: Iterable[Catch]) -> None:
        """The three best distinct plans ever caught lead."""
        distinct = {catch.trips: catch for catch in (*catches, *self.leaders)}
        self.leaders = sorted(distinct.values())[:LEADERS]


def _join(parts: tuple[Catch, ...]) -> Catch:
    return Catch(
        sum(part.cost for part in parts), tuple(sorted(trip for part in parts for trip in part.trips))
    )
