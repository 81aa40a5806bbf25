"""The grey-wolf optimiser, for wolves that are whole plans.

Each round, every wolf encircles: it takes over some routes of alpha, beta or delta. Then it hunts. As the
parameter `a` falls from 2 to 0, wolves take over more and accept fewer steps for the worse.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from engine.costing.evaluator import Trip
from engine.search.features import main_type
from engine.search.hunt import hunt, settle
from engine.search.pool import Entry, Pool
from engine.search.terrain import Terrain
from engine.search.wolf import Den, Trips, as_tour, as_trips, new_den, new_finds, new_wolf


def P(name, default):
    return float(os.environ.get(name, default))


LEADERS = 3
_STEPS_PER_ROUND = int(P("STEPS", 2000))
_STEPS_PER_BATCH = 250  # between looks at the clock and the user's word
_SHARES = (
    P("SH0", 0.15),
    P("SH1", 0.45),
)  # of the stops, taken over from a leader: on average at the start and at the end
_TEMPERATURES = (P("T0", 0.25), P("T1", 0.005))  # likewise, in units of the cost per stop
_POOL_MARGIN = P("PM", 0.01)  # routes are shared from plans within this share of alpha's cost


class Catch(NamedTuple):
    """A plan, with its estimated cost, that of its unserved stops included."""

    cost: float
    trips: Trips


class Pack:
    def __init__(self, terrain: Terrain, size: int, seed: int, threads: Executor) -> None:
        self._terrain, self._threads = terrain, threads
        self._randoms = [np.random.default_rng([seed, nth]) for nth in range(size)]
        self._wolves = [new_wolf(terrain, int(random.integers(2**63))) for random in self._randoms]
        self._finds = [new_finds() for _ in range(size)]
        self._plans: list[Trips] = [()] * size
        self._dens = threading.local()
        self._arc_costs = terrain.arcs[main_type(terrain.model)]["cost"]
        self.leaders: list[Catch] = []
        self.pool = Pool(terrain)

    @property
    def alpha(self) -> Catch:
        return self.leaders[0]

    def set_out(self, first_plan: Callable[[int, np.random.Generator], Trips]) -> None:
        """Give each wolf the plan that `first_plan` sketches for its number, completed."""

        def start(nth: int) -> Catch:
            return self._settle(nth, first_plan(nth, self._randoms[nth]))

        self._rank(list(self._threads.map(start, range(len(self._wolves)))))

    def offer(self, trips: Trips) -> None:
        """Let a plan from outside replace the worst wolf's, and lead if it is good enough."""
        worst = max(range(len(self._wolves)), key=lambda nth: self._wolves[nth].state["best_cost"][0])
        self._rank([self._settle(worst, trips)])

    def entries(self, trips: Trips) -> list[Entry]:
        """The routes of a feasible plan, with their estimated costs."""
        wolf = new_wolf(self._terrain, 0)
        settle(self._terrain, wolf, self._den(), as_tour(trips))
        costs = wolf.routes["cost"][wolf.routes["stops"] > 0].tolist()
        settled = as_trips(wolf.best[: wolf.state["best_length"][0]])
        return [Entry(trip, cost, 0.0) for trip, cost in zip(settled, costs, strict=True)]

    def run_round(self, a: float, interrupted: Callable[[], bool]) -> None:
        """Every wolf encircles and hunts. Wolves read only the leaders, so threads cannot change the outcome."""
        progress, alpha = 1 - a / 2, self.alpha
        served = sum(len(trip.stops) for trip in alpha.trips)
        driving = alpha.cost - (len(self._terrain.stops) - served) * self._terrain.unserved_cost
        hot, cold = _TEMPERATURES
        temperature = max(driving / max(served, 1), 1e-9) * hot * (cold / hot) ** progress
        share = _SHARES[0] + (_SHARES[1] - _SHARES[0]) * progress

        def run(nth: int) -> Catch:
            wolf, random = self._wolves[nth], self._randoms[nth]
            leader = self.leaders[random.integers(len(self.leaders))]
            if not interrupted():
                self._settle(
                    nth, self._encircle(self._plans[nth], leader.trips, random.uniform(0, 2 * share), random)
                )
            for _ in range(_STEPS_PER_ROUND // _STEPS_PER_BATCH):
                if interrupted():
                    break
                share_below = alpha.cost + _POOL_MARGIN * driving
                hunt(
                    self._terrain,
                    wolf,
                    self._den(),
                    self._finds[nth],
                    _STEPS_PER_BATCH,
                    temperature,
                    share_below,
                )
            return self._catch(nth)

        self._rank(list(self._threads.map(run, range(len(self._wolves)))))
        for wolf, finds in zip(self._wolves, self._finds, strict=True):
            trips = as_trips(finds.tour[: wolf.state["finds_length"][0]])
            self.pool.add(
                Entry(trip, *costs)
                for trip, costs in zip(trips, finds.costs[: len(trips)].tolist(), strict=True)
            )
            wolf.state["finds_length"] = wolf.state["finds"] = 0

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

    def _settle(self, nth: int, trips: Trips) -> Catch:
        settle(self._terrain, self._wolves[nth], self._den(), as_tour(trips))
        return self._catch(nth)

    def _catch(self, nth: int) -> Catch:
        """The best plan that the wolf has had since it last settled, from which it will go on."""
        wolf = self._wolves[nth]
        self._plans[nth] = tuple(sorted(as_trips(wolf.best[: wolf.state["best_length"][0]])))
        return Catch(float(wolf.state["best_cost"][0]), self._plans[nth])

    def _rank(self, catches: Sequence[Catch]) -> None:
        """The three best distinct plans ever caught lead."""
        distinct = {catch.trips: catch for catch in (*catches, *self.leaders)}
        self.leaders = sorted(distinct.values())[:LEADERS]

    def _den(self) -> Den:
        if not hasattr(self._dens, "den"):
            self._dens.den = new_den(self._terrain)
        den: Den = self._dens.den
        return den
