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

from engine.model.tours import Tour, Tours
from engine.search.construction import construct
from engine.search.data.preprocessing import CandidateArcs
from engine.search.data.search_data import SearchData
from engine.search.decomposition import divide
from engine.search.guide.features import main_arcs
from engine.search.lns.working_solution import flatten
from engine.search.pool.route_batch import RouteBatch
from engine.search.pool.route_pool import Pool
from engine.search.rounds import Round
from engine.search.tuning import Tuning
from engine.search.worker import Solution, ThreadScratch, Worker

LEADERS = 3
_MOST_STOPS_FOR_ONE_WOLF = 300
_SKETCH_NOISE = 0.1
_WARM_AT_A = 0.25
_USUAL_HOP = 0.4  # of the cost per stop. On long routes hops are most of it, and the search needs more heat
_MOST_HOTTER = 4.0
_SQUEEZE_UNTIL_A = 0.6
_SQUEEZE_PRICE = 6.0  # of a stop left outside, in units of the cost per stop
_SECURING_STEPS = 20_000


def is_spread_out(data: SearchData) -> bool:
    """Whether the day is so large that wolves do better in territories than with a plan each."""
    return len(data.stops) > _MOST_STOPS_FOR_ONE_WOLF


class Pack:
    def __init__(self, data: SearchData, tuning: Tuning, seed: int, threads: Executor) -> None:
        self._data = data
        self._threads = threads
        self.tuning = tuning
        scratches = ThreadScratch(data)
        self._spare, *self._wolves = (Worker(data, scratches, seed, nth) for nth in range(tuning.wolves + 1))
        self._plans: list[Tours] = []
        self._driven: Tours | None = None
        self._arc_costs = main_arcs(data.model, data.arcs)["cost"]
        self.had_start = False
        self.is_spread_out = is_spread_out(data)
        self.leaders: list[Solution] = []
        self.pool = Pool(data, tuning)

    @property
    def alpha(self) -> Solution:
        return self.leaders[0]

    @property
    def score(self) -> float:
        """Alpha's cost, with that of the stops that it leaves out."""
        return self.alpha.cost + self.alpha.missed * self._data.unserved_cost

    @property
    def stops(self) -> int:
        return len(self._data.stops)

    @property
    def steps(self) -> int:
        """Of all wolves so far."""
        return sum(wolf.steps for wolf in self._wolves)

    def set_out(self, candidate_arcs: CandidateArcs, start: Tours | None, *, all_alike: bool = False) -> None:
        """Give the wolves their first plans: `start` to every other one or to all, and else sketches."""
        self.had_start = start is not None
        servable = set(self._data.stops.tolist())

        def first_plan(nth: int) -> Solution:
            wolf = (*self._wolves, self._spare)[nth]
            if start is not None and (all_alike or nth % 2 == 0):
                wolf.load(
                    tuple(Tour(kind, tuple(s for s in stops if s in servable)) for kind, stops in start)
                )
            else:
                noise = _SKETCH_NOISE * min(nth // 2, 2)
                wolf.load(construct(self._data, candidate_arcs, noise, wolf.random, lean=nth % 2 == 1))
            return wolf.best()

        wolves = 2 if self.is_spread_out else len(self._wolves)
        solutions = list(self._threads.map(first_plan, range(wolves)))
        self._plans = [solution.tours for solution in solutions]
        self._rank(solutions)

    def secure(self, pinned: Tours) -> None:
        """Lead with a plan that serves each of these tours' stops on its type, if a short hunt finds one."""
        wanted = {stop for tour in pinned for stop in tour.stops}
        if wanted.issubset(stop for tour in self.alpha.tours for stop in tour.stops):
            return
        stops = np.array(sorted(wanted), dtype=np.int32)
        self._spare.load(pinned, self._data._replace(stops=stops))
        self._spare.anneal(
            _SECURING_STEPS, self._per_stop(), -math.inf, lambda: self._spare.best().missed == 0
        )
        kinds = {tour.vehicle_type for tour in pinned}
        others = (tour for tour in self.alpha.tours if tour.vehicle_type not in kinds)
        self._spare.load((*self._spare.best().tours, *others), self._data)
        self._rank([self._spare.best()])

    def consider(self, tours: Tours) -> RouteBatch:
        """Let a plan from outside lead, if it is good enough. Returns its routes with their costs."""
        self._spare.load(tours)
        self._rank([self._spare.best()])
        return self._spare.routes()

    def aside(self, task: Callable[[], None]) -> Future[None]:
        """Begin a task on the wolves' threads."""
        return self._threads.submit(task)

    def share_the_kill(self, goes_on: Callable[[int], bool]) -> Future[Tours]:
        """Begin to combine the pool's routes into the best plan that they make, while the wolves hunt on."""
        plan = self.consider(self.alpha.tours)
        seed = int(self._spare.random.integers(2**63))
        return self._threads.submit(self.pool.copy().combine, plan, seed, goes_on)

    def encircle_and_hunt(self, turn: Round) -> None:
        """One round. Wolves read only the leaders, so their order cannot change the outcome."""
        tuning = self.tuning
        a = turn.a
        mean_share = tuning.last_share + (tuning.first_share - tuning.last_share) * a / 2
        share_below = self.score + tuning.pool_margin * self.alpha.cost if tuning.combine_at else -math.inf

        def run(nth: int) -> Solution:
            wolf = self._wolves[nth]
            leader = self.leaders[wolf.random.integers(len(self.leaders))]
            own = self._plans[nth]
            share = wolf.random.uniform(0, 2 * mean_share)
            wolf.load(self._encircle(own, leader.tours, share, wolf.random))
            self._hunt(wolf, turn, turn.steps, share_below, last=True)
            self._plans[nth] = wolf.now().tours
            return wolf.best()

        self._rank(turn.run(self._threads, run, turn.wolves))
        self._plans[turn.wolves :] = [self.alpha.tours] * len(self._plans[turn.wolves :])
        for wolf in self._wolves:
            self.pool.add(wolf.hand_over_new_routes())

    def drive_together(self, turn: Round) -> None:
        """One round on one plan, which is annealed from round to round."""
        plan = self.alpha.tours if self._driven is None else self._driven
        wolves = turn.wolves
        each = math.ceil(self.stops / (wolves * self.tuning.territory_stops))
        subproblems = divide(self._data, plan, each * wolves, self._spare.random)

        def run(nth: int) -> list[tuple[Solution, Solution]]:
            wolf = self._wolves[nth]
            own = subproblems[nth::wolves]
            solutions = []
            for subproblem in own:
                wolf.load(subproblem.tours, subproblem.data)
                self._hunt(wolf, turn, turn.steps // len(own), -math.inf, last=subproblem is own[-1])
                solutions.append((wolf.best(), wolf.now()))
            return solutions

        solutions = [
            both for own in turn.run(self._threads, run, min(wolves, len(subproblems))) for both in own
        ]
        best, now = map(_join, zip(*solutions, strict=True))
        self._driven = now.tours
        self._rank([best])

    def _per_stop(self) -> float:
        return max(self.alpha.cost, 1e-9) / max(1, sum(len(tour.stops) for tour in self.alpha.tours))

    def _mean_hop(self) -> float:
        """The cost of an arc between two of alpha's stops."""
        flat = flatten(self.alpha.tours)
        between = (flat[:-1] >= 0) & (flat[1:] >= 0)
        hops = self._arc_costs[flat[:-1][between], flat[1:][between]]
        return float(hops.sum()) / max(len(hops), 1)

    def _hunt(self, wolf: Worker, turn: Round, steps: int, share_below: float, *, last: bool) -> None:
        """`last` says that this is the wolf's last hunt of the round."""
        per_stop = self._per_stop()
        tuning = self.tuning
        a = turn.a
        interrupted = turn.interrupted
        mean_stops = self.stops / max(1, len(self.alpha.tours))
        hot = tuning.hot * min(max(1.0, mean_stops / tuning.hotter_from), _MOST_HOTTER)
        heat = np.interp(a, (0.0, _WARM_AT_A, 2.0), np.log((tuning.cold, tuning.warm, hot)))
        temperature = math.exp(heat) * max(per_stop, self._mean_hop() / _USUAL_HOP)
        if a > _SQUEEZE_UNTIL_A and not self.is_spread_out and wolf.random.random() < tuning.squeeze_chance:
            steps //= 2
            wolf.squeeze(steps, temperature, _SQUEEZE_PRICE * per_stop, interrupted)
        # A stop left out would be worth any overload; and uncertain demand already prices a full vehicle.
        if wolf.now().missed == 0 and not self._data.model.terms.uncertain:
            wolf.allow_overloads(per_stop, tuning)
        wolf.anneal(steps, temperature, share_below, interrupted)
        for more in turn.overtime() if last else ():
            wolf.anneal(more, temperature, share_below, interrupted)

    def _encircle(self, own: Tours, leader: Tours, share: float, random: np.random.Generator) -> Tours:
        """The leader's routes nearest to a random stop, and what is left of the wolf's own."""
        stops = self._data.stops
        from_prey = self._arc_costs[stops[random.integers(len(stops))]].tolist()
        taken: set[int] = set()
        inherited = []
        for tour in sorted(leader, key=lambda tour: min(from_prey[stop] for stop in tour.stops)):
            if len(taken) >= share * len(stops):
                break
            inherited.append(tour)
            taken.update(tour.stops)
        survivors = []
        for tour in own:
            left = tuple(stop for stop in tour.stops if stop not in taken)
            if 2 * len(left) > len(tour.stops):
                survivors.append(Tour(tour.vehicle_type, left))
        return (*inherited, *sorted(survivors, key=lambda tour: -len(tour.stops)))

    def _rank(self, solutions: Iterable[Solution]) -> None:
        """The three best distinct plans ever caught lead."""
        distinct = {solution.tours: solution for solution in (*solutions, *self.leaders)}
        self.leaders = sorted(distinct.values())[:LEADERS]


def _join(parts: tuple[Solution, ...]) -> Solution:
    return Solution(
        sum(part.missed for part in parts),
        sum(part.cost for part in parts),
        tuple(sorted(tour for part in parts for tour in part.tours)),
    )
