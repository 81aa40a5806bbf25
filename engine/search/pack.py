"""The population of the search: a grey wolf optimiser whose wolves are whole plans.

The optimiser is that of Mirjalili, Mirjalili and Lewis (2014), and this file keeps to its words. A wolf is a
Worker. The three best plans so far, alpha, beta and delta, lead the pack. Each round, every wolf encircles:
it takes over some routes of a leader. Then it hunts: it anneals its plan by ruin and recreate. The round's
`exploration` is their parameter `a`. As it falls from 2 to 0, wolves take over more of a leader's routes and
accept fewer steps for the worse.

A large day leaves too little time for each wolf to improve a whole plan. It is decomposed instead: the pack
shares one plan, and every wolf hunts in subproblems of its own.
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
from engine.search.rounds import FULL_EXPLORATION, Round
from engine.search.tuning import Tuning
from engine.search.worker import Solution, ThreadScratch, Worker

LEADERS = 3
_MOST_STOPS_FOR_ONE_WOLF = 300
_CONSTRUCTION_NOISE = 0.1
_WARM_AT_A = 0.25
# The share of the cost per stop that the arc to the next stop usually is. On long routes it is more, and the
# temperature rises with it.
_USUAL_ARC_SHARE = 0.4
_MOST_HOTTER = 4.0
_SQUEEZE_UNTIL_A = 0.6
_SQUEEZE_PRICE = 6.0  # of a stop left outside, in units of the cost per stop
_PIN_STEPS = 20_000


def needs_decomposing(data: SearchData) -> bool:
    """Whether the day is so large that wolves do better in subproblems than with a plan each."""
    return len(data.stops) > _MOST_STOPS_FOR_ONE_WOLF


class Pack:
    """The wolves, their leaders, and the pool of their routes. A spare wolf prices plans from outside."""

    def __init__(self, data: SearchData, tuning: Tuning, seed: int, threads: Executor) -> None:
        self._data = data
        self._threads = threads
        self.tuning = tuning
        scratches = ThreadScratch(data)
        self._spare, *self._wolves = (Worker(data, scratches, seed, nth) for nth in range(tuning.workers + 1))
        self._plans: list[Tours] = []
        self._shared_plan: Tours | None = None
        self._arc_costs = main_arcs(data.model, data.arcs)["cost"]
        self.is_decomposed = needs_decomposing(data)
        self.leaders: list[Solution] = []
        self.pool = Pool(data, tuning)

    @property
    def alpha(self) -> Solution:
        return self.leaders[0]

    @property
    def best(self) -> Solution:
        """Alpha, in the words of the rest of the search."""
        return self.alpha

    def best_plans(self, most: int | None = None) -> list[Tours]:
        """The leaders' plans, best first."""
        return [leader.tours for leader in self.leaders[:most]]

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
        """Give the wolves their first plans: `start` to every other one or to all, and else new ones."""
        servable = set(self._data.stops.tolist())

        def without_unservable(tour: Tour) -> Tour:
            return Tour(tour.vehicle_type, tuple(stop for stop in tour.stops if stop in servable))

        def first_plan(nth: int) -> Solution:
            # A decomposed day gets two first plans, even if it has only one wolf.
            wolf = (*self._wolves, self._spare)[nth]
            if start is not None and (all_alike or nth % 2 == 0):
                wolf.load(tuple(map(without_unservable, start)))
            else:
                # The first two wolves follow the guide exactly. Later ones stray from it, for variety.
                noise = _CONSTRUCTION_NOISE * min(nth // 2, 2)
                wolf.load(construct(self._data, candidate_arcs, noise, wolf.random, lean=nth % 2 == 1))
            return wolf.best()

        wolves = 2 if self.is_decomposed else len(self._wolves)
        solutions = list(self._threads.map(first_plan, range(wolves)))
        self._plans = [solution.tours for solution in solutions]
        self._rank(solutions)

    def serve_pins(self, pinned: Tours) -> None:
        """Lead with a plan that serves each of these tours' stops on its type, if a short hunt finds one."""
        wanted = {stop for tour in pinned for stop in tour.stops}
        if wanted.issubset(stop for tour in self.alpha.tours for stop in tour.stops):
            return
        stops = np.array(sorted(wanted), dtype=np.int32)
        self._spare.load(pinned, self._data._replace(stops=stops))
        self._spare.anneal(
            _PIN_STEPS, self._cost_per_stop(), -math.inf, lambda: self._spare.best().missed == 0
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

    def begin_recombining(self, goes_on: Callable[[int], bool]) -> Future[Tours]:
        """Begin to combine the pool's routes into the best plan that they make, while the wolves hunt on."""
        plan = self.consider(self.alpha.tours)
        seed = int(self._spare.random.integers(2**63))
        return self._threads.submit(self.pool.copy().combine, plan, seed, goes_on)

    def run_round(self, this_round: Round) -> int:
        """Returns the steps that the wolves took in it."""
        steps_before = self.steps
        if self.is_decomposed:
            self.hunt_in_subproblems(this_round)
        else:
            self.encircle_and_hunt(this_round)
        return self.steps - steps_before

    def encircle_and_hunt(self, this_round: Round) -> None:
        """A round with a plan for each wolf. Wolves read only the leaders, so their order does not matter."""
        tuning = self.tuning
        a = this_round.exploration
        mean_share = tuning.last_share + (tuning.first_share - tuning.last_share) * a / FULL_EXPLORATION
        pool_below = self.score + tuning.pool_margin * self.alpha.cost if tuning.combine_at else -math.inf

        def run(nth: int) -> Solution:
            wolf = self._wolves[nth]
            leader = self.leaders[wolf.random.integers(len(self.leaders))]
            own = self._plans[nth]
            share = wolf.random.uniform(0, 2 * mean_share)
            wolf.load(self._encircle(own, leader.tours, share, wolf.random))
            self._hunt(wolf, this_round, this_round.steps, pool_below, last=True)
            self._plans[nth] = wolf.now().tours
            return wolf.best()

        self._rank(this_round.run(self._threads, run, this_round.workers))
        # A wolf that had no time to hunt starts its next round from alpha.
        self._plans[this_round.workers :] = [self.alpha.tours] * len(self._plans[this_round.workers :])
        for wolf in self._wolves:
            self.pool.add(wolf.hand_over_new_routes())

    def hunt_in_subproblems(self, this_round: Round) -> None:
        """A round on the shared plan, which is annealed from round to round."""
        plan = self.alpha.tours if self._shared_plan is None else self._shared_plan
        wolves = this_round.workers
        per_wolf = math.ceil(self.stops / (wolves * self.tuning.subproblem_stops))
        subproblems = divide(self._data, plan, per_wolf * wolves, self._spare.random)

        def run(nth: int) -> list[tuple[Solution, Solution]]:
            wolf = self._wolves[nth]
            own = subproblems[nth::wolves]
            solutions = []
            for subproblem in own:
                wolf.load(subproblem.tours, subproblem.data)
                self._hunt(
                    wolf, this_round, this_round.steps // len(own), -math.inf, last=subproblem is own[-1]
                )
                solutions.append((wolf.best(), wolf.now()))
            return solutions

        by_wolf = this_round.run(self._threads, run, min(wolves, len(subproblems)))
        best = _join([best for own in by_wolf for best, _ in own])
        self._shared_plan = _join([now for own in by_wolf for _, now in own]).tours
        self._rank([best])

    def _cost_per_stop(self) -> float:
        return max(self.alpha.cost, 1e-9) / max(1, sum(len(tour.stops) for tour in self.alpha.tours))

    def _mean_arc_cost(self) -> float:
        """The cost of an arc between two of alpha's stops."""
        flat = flatten(self.alpha.tours)
        between = (flat[:-1] >= 0) & (flat[1:] >= 0)
        costs = self._arc_costs[flat[:-1][between], flat[1:][between]]
        return float(costs.sum()) / max(len(costs), 1)

    def _hunt(self, wolf: Worker, this_round: Round, steps: int, pool_below: float, *, last: bool) -> None:
        """Routes of plans that score less than `pool_below` go to the pool.

        `last` says that this is the wolf's last hunt of the round.
        """
        per_stop = self._cost_per_stop()
        tuning = self.tuning
        a = this_round.exploration
        interrupted = this_round.interrupted
        temperature = self._temperature(a)
        if a > _SQUEEZE_UNTIL_A and not self.is_decomposed and wolf.random.random() < tuning.squeeze_chance:
            steps //= 2
            wolf.squeeze(steps, temperature, _SQUEEZE_PRICE * per_stop, interrupted)
        # A stop left out would pay for any overload, and uncertain demand already prices a full vehicle.
        if wolf.now().missed == 0 and not self._data.model.terms.uncertain:
            wolf.allow_overloads(per_stop, tuning)
        wolf.anneal(steps, temperature, pool_below, interrupted)
        if last:
            for more in this_round.overtime():
                wolf.anneal(more, temperature, pool_below, interrupted)

    def _temperature(self, a: float) -> float:
        """It falls geometrically with `a`: from hot to warm, and at the very end to cold."""
        tuning = self.tuning
        mean_stops = self.stops / max(1, len(self.alpha.tours))
        hot = tuning.hot * min(max(1.0, mean_stops / tuning.hotter_from), _MOST_HOTTER)
        heat = np.interp(a, (0.0, _WARM_AT_A, FULL_EXPLORATION), np.log((tuning.cold, tuning.warm, hot)))
        return math.exp(heat) * max(self._cost_per_stop(), self._mean_arc_cost() / _USUAL_ARC_SHARE)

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
        """The three best distinct plans ever found lead."""
        distinct = {solution.tours: solution for solution in (*solutions, *self.leaders)}
        self.leaders = sorted(distinct.values())[:LEADERS]


def _join(parts: list[Solution]) -> Solution:
    return Solution(
        missed=sum(part.missed for part in parts),
        cost=sum(part.cost for part in parts),
        tours=tuple(sorted(tour for part in parts for tour in part.tours)),
    )
