"""`--method pso`, `gwo-keys` and `mlp`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.baselines.greedy import greedy_tour
from engine.baselines.split import Decoder
from engine.baselines.swarms import POPULATION, Particles, Swarm, Wolves, ranked
from engine.costing.model import build_model
from engine.jit import Floats, Ints
from engine.problem.day import Day
from engine.search.budget import StoppedBy
from engine.search.scouting import scout
from engine.search.task import Outcome, Task, tiny_day

_STOPS_AT_ONCE = 1_500  # decoded between two looks at the clock, and the least that is worth a thread
_TELL_EVERY_S = 0.05


def refuse(day: Day, method: str) -> None:
    """The decoder keeps every rule."""


def warm_up() -> None:
    stops = np.array([1, 2], dtype=np.int32)
    with ThreadPoolExecutor(1) as thread:
        terrain, _ = scout(build_model(tiny_day()), stops, None, False, thread)
    Decoder(terrain, np.zeros((1, 3), dtype=bool)).trips(stops)


def run(task: Task, method: str) -> Outcome:
    terrain, _ = scout(task.model, task.stops, None, task.by_distance, task.pool)
    if method == "mlp":
        decoder = Decoder(terrain, task.barred)
        task.referee.consider(decoder.trips(greedy_tour(terrain, decoder, task.budget.interrupted)))
        stopped_by = (task.budget.stopped_by() if task.budget.interrupted() else None) or "convergence"
    else:
        threads = min(task.threads, POPULATION, -(-POPULATION * len(task.stops) // _STOPS_AT_ONCE))
        swarm = (Particles if method == "pso" else Wolves)(len(task.stops), np.random.default_rng(task.seed))
        stopped_by = _fly(
            task, swarm, [Decoder(terrain, task.barred) for _ in range(threads)], terrain.unserved_cost
        )
    task.referee.use_idle_vehicles()
    task.tell()
    return Outcome(stopped_by)


def _fly(task: Task, swarm: Swarm, decoders: list[Decoder], unserved_cost: float) -> StoppedBy:
    """An iteration moves the whole population once. Each new best goes to the referee."""
    budget, best = task.budget, (np.inf, np.inf)

    def judge() -> Floats:
        nonlocal best
        tours = task.stops[np.argsort(swarm.keys, axis=1, kind="stable")]
        scores = _scores(task, tours, decoders)
        if tuple(scores[first := ranked(scores)[0]]) < best:
            best = tuple(scores[first])
            task.referee.consider(decoders[0].trips(tours[first]))
        return scores

    scores, told_s = judge(), -np.inf
    while (stopped_by := budget.stopped_by()) is None:
        if budget.seconds >= told_s + _TELL_EVERY_S or not budget.is_timed:
            task.tell()
            told_s = budget.seconds
            if budget.interrupted():
                continue
        swarm.move(scores, budget.fraction)
        scores = judge()
        budget.end_round(best[0] * unserved_cost + best[1])
    return stopped_by


def _scores(task: Task, tours: Ints, decoders: list[Decoder]) -> Floats:
    """Those that the budget leaves no time for are infinite, but never the first."""
    scores = np.full((len(tours), 2), np.inf)
    step = max(1, min(_STOPS_AT_ONCE // tours.shape[1], -(-len(tours) // len(decoders))))

    def share(nth: int) -> None:
        for first in range(nth * step, len(tours), step * len(decoders)):
            if first == 0 or not task.budget.interrupted():
                scores[first : first + step] = decoders[nth].scores(tours[first : first + step])

    list((task.pool.map if len(decoders) > 1 else map)(share, range(len(decoders))))
    return scores
