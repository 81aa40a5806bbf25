"""The grey-wolf optimiser, for wolves that are whole plans.

Each round, every wolf encircles: it takes over some routes of alpha, beta or delta. Then it hunts. As the
parameter `a` falls from 2 to 0, wolves take over more and accept fewer steps for the worse.

Where there is too little time for each wolf to improve a whole plan, the pack drives one plan together
instead: every wolf hunts in its own territory of it.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future

import numpy as np

from engine.costing.evaluator import Trip
from engine.search.features import main_arcs
from engine.search.hauls import Haul
from engine.search.hunters import Catch, Dens, Hunter
from engine.search.pool import Pool
from engine.search.rounds import Round
from engine.search.scouting import Leads
from engine.search.sketches import chain_up
from engine.search.terrain import Terrain
from engine.search.territories import divide
from engine.search.tuning import Tuning
from engine.search.wolf import Trips, as_tour

LEADERS = 3
_MOST_STOPS_FOR_ONE_WOLF = 300
_SKETCH_NOISE = 0.1
_WARM_AT_A = 0.25
_USUAL_HOP = 0.4  # of the cost per stop. On long routes hops are most of it, and the search needs more heat
_MOST_HOTTER = 4.0
_SQUEEZE_UNTIL_A = 0.6
_SQUEEZE_PRICE = 6.0  # of a stop left outside, in units of the cost per stop
_SECURING_STEPS = 20_000


def is_spread_out(terrain: Terrain) -> bool:
    """Whether the day is so large that wolves do better in territories than with a plan each."""
    return len(terrain.stops) > _MOST_STOPS_FOR_ONE_WOLF


class Pack:
    def __init__(self, terrain: Terrain, tuning: Tuning, seed: int, threads: Executor) -> None:
        self._terrain, self._threads, self.tuning = terrain, threads, tuning
        dens = Dens(terrain)
        self._spare, *self._wolves = (Hunter(terrain, dens, seed, nth) for nth in range(tuning.wolves + 1))
        self._plans: list[Trips] = []
        self._driven: Trips | None = None
        self._arc_costs = main_arcs(terrain.model, terrain.arcs)["cost"]
        self.had_start, self.is_spread_out = False, is_spread_out(terrain)
        self.leaders: list[Catch] = []
        self.pool = Pool(terrain, tuning)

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
    def steps(self) -> int:
        """Of all wolves so far."""
        return sum(wolf.steps for wolf in self._wolves)

    def set_out(self, leads: Leads, start: Trips | None, *, all_alike: bool = False) -> None:
        """Give the wolves their first plans: `start` to every other one or to all, and else sketches."""
        self.had_start = start is not None
        servable = set(self._terrain.stops.tolist())

        def first_plan(nth: int) -> Catch:
            wolf = (*self._wolves, self._spare)[nth]
            if start is not None and (all_alike or nth % 2 == 0):
                wolf.settle(
                    tuple(Trip(kind, tuple(s for s in stops if s in servable)) for kind, stops in start)
                )
            else:
                noise = _SKETCH_NOISE * min(nth // 2, 2)
                wolf.settle(chain_up(self._terrain, leads, noise, wolf.random, lean=nth % 2 == 1))
            return wolf.best()

        wolves = 2 if self.is_spread_out else len(self._wolves)
        catches = list(self._threads.map(first_plan, range(wolves)))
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

    def consider(self, trips: Trips) -> Haul:
        """Let a plan from outside lead, if it is good enough. Returns its routes with their costs."""
        self._spare.settle(trips)
        self._rank([self._spare.best()])
        return self._spare.routes()

    def aside(self, task: Callable[[], None]) -> Future[None]:
        """Begin a task on the wolves' threads."""
        return self._threads.submit(task)

    def share_the_kill(self, goes_on: Callable[[int], bool]) -> Future[Trips]:
        """Begin to combine the pool's routes into the best plan that they make, while the wolves hunt on."""
        plan, seed = self.consider(self.alpha.trips), int(self._spare.random.integers(2**63))
        return self._threads.submit(self.pool.copy().combine, plan, seed, goes_on)

    def encircle_and_hunt(self, turn: Round) -> None:
        """One round. Wolves read only the leaders, so their order cannot change the outcome."""
        tuning, a = self.tuning, turn.a
        mean_share = tuning.last_share + (tuning.first_share - tuning.last_share) * a / 2
        share_below = self.score + tuning.pool_margin * self.alpha.cost if tuning.combine_at else -math.inf

        def run(nth: int) -> Catch:
            wolf = self._wolves[nth]
            leader = self.leaders[wolf.random.integers(len(self.leaders))]
            own, share = self._plans[nth], wolf.random.uniform(0, 2 * mean_share)
            wolf.settle(self._encircle(own, leader.trips, share, wolf.random))
            self._hunt(wolf, turn, turn.steps, share_below, last=True)
            self._plans[nth] = wolf.now().trips
            return wolf.best()

        self._rank(turn.run(self._threads, run, turn.wolves))
        self._plans[turn.wolves :] = [self.alpha.trips] * len(self._plans[turn.wolves :])
        for wolf in self._wolves:
            self.pool.add(wolf.hand_over_finds())

    def drive_together(self, turn: Round) -> None:
        """One round on one plan, which is annealed from round to round."""
        plan = self.alpha.trips if self._driven is None else self._driven
        wolves = turn.wolves
        each = math.ceil(self.stops / (wolves * self.tuning.territory_stops))
        territories = divide(self._terrain, plan, each * wolves, self._spare.random)

        def run(nth: int) -> list[tuple[Catch, Catch]]:
            wolf, own, catches = self._wolves[nth], territories[nth::wolves], []
            for territory in own:
                wolf.settle(territory.trips, territory.terrain)
                self._hunt(wolf, turn, turn.steps // len(own), -math.inf, last=territory is own[-1])
                catches.append((wolf.best(), wolf.now()))
            return catches

        catches = [
            both for own in turn.run(self._threads, run, min(wolves, len(territories))) for both in own
        ]
        best, now = map(_join, zip(*catches, strict=True))
        self._driven = now.trips
        self._rank([best])

    def _per_stop(self) -> float:
        return max(self.alpha.cost, 1e-9) / max(1, sum(len(trip.stops) for trip in self.alpha.trips))

    def _mean_hop(self) -> float:
        """The cost of an arc between two of alpha's stops."""
        tour = as_tour(self.alpha.trips)
        between = (tour[:-1] >= 0) & (tour[1:] >= 0)
        hops = self._arc_costs[tour[:-1][between], tour[1:][between]]
        return float(hops.sum()) / max(len(hops), 1)

    def _hunt(self, wolf: Hunter, turn: Round, steps: int, share_below: float, *, last: bool) -> None:
        """`last` says that this is the wolf's last hunt of the round."""
        per_stop, tuning, a, interrupted = self._per_stop(), self.tuning, turn.a, turn.interrupted
        mean_stops = self.stops / max(1, len(self.alpha.trips))
        hot = tuning.hot * min(max(1.0, mean_stops / tuning.hotter_from), _MOST_HOTTER)
        heat = np.interp(a, (0.0, _WARM_AT_A, 2.0), np.log((tuning.cold, tuning.warm, hot)))
        temperature = math.exp(heat) * max(per_stop, self._mean_hop() / _USUAL_HOP)
        if a > _SQUEEZE_UNTIL_A and not self.is_spread_out and wolf.random.random() < tuning.squeeze_chance:
            steps //= 2
            wolf.squeeze(steps, temperature, _SQUEEZE_PRICE * per_stop, interrupted)
        # A stop left out would be worth any overload; and uncertain demand already prices a full vehicle.
        if wolf.now().missed == 0 and not self._terrain.model.terms.uncertain:
            wolf.allow_overloads(per_stop, tuning)
        wolf.hunt(steps, temperature, share_below, interrupted)
        for more in turn.overtime() if last else ():
            wolf.hunt(more, temperature, share_below, interrupted)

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
