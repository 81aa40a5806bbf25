"""The grey-wolf optimiser, for wolves that are whole plans.

Each round, every wolf encircles: it takes over some routes of alpha, beta or delta. Then it hunts. As the
parameter `a` falls from 2 to 0, wolves take over more and accept fewer steps for the worse.

Where there is too little time for each wolf to improve a whole plan, the pack drives one plan together
instead: every wolf hunts in its own territory of it.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import chain

import numpy as np

from engine.costing.evaluator import Trip
from engine.search.features import main_arcs
from engine.search.hunters import Catch, Dens, Hunter
from engine.search.pool import Entry, Pool
from engine.search.scouting import Leads, chain_up
from engine.search.terrain import Terrain
from engine.search.territories import Territory, divide
from engine.search.wolf import Trips

LEADERS = 3
_MOST_STOPS_FOR_ONE_WOLF = 300
_SKETCH_NOISE = 0.1
_SHARES = (0.15, 0.5)  # of the stops that a wolf takes over from a leader: on average, at first and at last
_TEMPERATURES = {0.0: 0.002, 0.25: 0.02, 2.0: 0.25}  # by `a`, in units of the cost per stop
_SQUEEZE_UNTIL_A = 0.6
_SQUEEZE_CHANCE = 0.35
_SQUEEZE_PRICE = 6.0  # of a stop left outside, in units of the cost per stop
_SECURING_STEPS = 20_000
_POOL_MARGIN = 0.04  # routes are shared from plans within this share of alpha's cost


class Pack:
    def __init__(self, terrain: Terrain, size: int, seed: int, threads: Executor) -> None:
        self._terrain, self._threads = terrain, threads
        dens = Dens(terrain)
        self._spare, *self._wolves = (Hunter(terrain, dens, seed, nth) for nth in range(size + 1))
        self._plans: list[Trips] = []
        self._driven: Trips | None = None
        self._arc_costs = main_arcs(terrain.model, terrain.arcs)["cost"]
        self.leaders: list[Catch] = []
        self.pool = Pool(terrain)

    @property
    def alpha(self) -> Catch:
        return self.leaders[0]

    @property
    def score(self) -> float:
        """Alpha's cost, with that of the stops that it leaves out."""
        return self.alpha.cost + self.alpha.missed * self._terrain.unserved_cost

    @property
    def stops(self) -> int:
        return len(self._terrain.stops)

    @property
    def is_spread_out(self) -> bool:
        """Whether the day is so large that wolves do better in territories than with a plan each."""
        return self.stops > _MOST_STOPS_FOR_ONE_WOLF

    def set_out(self, leads: Leads, start: Trips | None, *, all_alike: bool = False) -> None:
        """Give the wolves their first plans: `start` to every other one or to all, and else sketches."""
        servable = set(self._terrain.stops.tolist())

        def first_plan(nth: int) -> Catch:
            wolf = self._wolves[nth]
            if start is not None and (all_alike or nth % 2 == 0):
                wolf.settle(
                    tuple(Trip(kind, tuple(s for s in stops if s in servable)) for kind, stops in start)
                )
            else:
                wolf.settle(chain_up(self._terrain, leads, _SKETCH_NOISE * min(nth, 4), wolf.random))
            return wolf.best()

        catches = list(self._threads.map(first_plan, range(2 if self.is_spread_out else len(self._wolves))))
        self._plans = [catch.trips for catch in catches]
        self._rank(catches)

    def secure(self, pinned: Trips) -> None:
        """Lead with a plan that serves each of these trips' stops on its type, if a short hunt finds one."""
        wanted = {stop for trip in pinned for stop in trip.stops}
        if wanted.issubset(stop for trip in self.alpha.trips for stop in trip.stops):
            return
        stops = np.array(sorted(wanted), dtype=np.int32)
        self._spare.settle(pinned, self._terrain._replace(stops=stops))
        self._spare.hunt(_SECURING_STEPS, self._per_stop(), -math.inf, lambda: self._spare.best().missed == 0)
        kinds = {trip.vehicle_type for trip in pinned}
        others = (trip for trip in self.alpha.trips if trip.vehicle_type not in kinds)
        self._spare.settle((*self._spare.best().trips, *others), self._terrain)
        self._rank([self._spare.best()])

    def consider(self, trips: Trips) -> list[Entry]:
        """Let a plan from outside lead, if it is good enough. Returns its routes with their costs."""
        self._spare.settle(trips)
        self._rank([self._spare.best()])
        return self._spare.routes()

    def encircle_and_hunt(self, a: float, steps: int, interrupted: Callable[[], bool]) -> None:
        """One round. Wolves read only the leaders, so their order cannot change the outcome."""
        mean_share = _SHARES[1] + (_SHARES[0] - _SHARES[1]) * a / 2
        share_below = self.score + _POOL_MARGIN * self.alpha.cost

        def run(nth: int) -> Catch:
            wolf = self._wolves[nth]
            leader = self.leaders[wolf.random.integers(len(self.leaders))]
            own, share = self._plans[nth], wolf.random.uniform(0, 2 * mean_share)
            wolf.settle(self._encircle(own, leader.trips, share, wolf.random))
            self._hunt(wolf, a, steps, share_below, interrupted)
            self._plans[nth] = wolf.now().trips
            return wolf.best()

        self._rank(list(self._threads.map(run, range(len(self._wolves)))))
        self.pool.add(chain.from_iterable(wolf.hand_over_finds() for wolf in self._wolves))

    def drive_together(self, a: float, steps: int, interrupted: Callable[[], bool]) -> None:
        """One round on one plan, which is annealed from round to round."""
        plan = self.alpha.trips if self._driven is None else self._driven
        territories = divide(self._terrain, plan, len(self._wolves), self._spare.random)

        def run(wolf: Hunter, territory: Territory) -> tuple[Catch, Catch]:
            wolf.settle(territory.trips, territory.terrain)
            self._hunt(wolf, a, steps, -math.inf, interrupted)
            return wolf.best(), wolf.now()

        best, now = (
            _join(parts) for parts in zip(*self._threads.map(run, self._wolves, territories), strict=True)
        )
        self._driven = now.trips
        self._rank([best])

    def _per_stop(self) -> float:
        return max(self.alpha.cost, 1e-9) / max(1, sum(len(trip.stops) for trip in self.alpha.trips))

    def _hunt(
        self, wolf: Hunter, a: float, steps: int, share_below: float, interrupted: Callable[[], bool]
    ) -> None:
        per_stop = self._per_stop()
        temperature = per_stop * math.exp(
            np.interp(a, list(_TEMPERATURES), np.log(list(_TEMPERATURES.values())))
        )
        if a > _SQUEEZE_UNTIL_A and wolf.random.random() < _SQUEEZE_CHANCE:
            steps //= 2
            wolf.squeeze(steps, temperature, _SQUEEZE_PRICE * per_stop, interrupted)
        wolf.hunt(steps, temperature, share_below, interrupted)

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
        sum(part.missed for part in parts),
        sum(part.cost for part in parts),
        tuple(sorted(trip for part in parts for trip in part.trips)),
    )
