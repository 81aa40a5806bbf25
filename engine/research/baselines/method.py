"""`--method pso`, `gwo-keys` and `mlp`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.compiler.records import (
    Floats,
    Ints,
)
from engine.model.building import build_model
from engine.problem.day import Day
from engine.research.baselines.greedy import greedy_giant_tour
from engine.research.baselines.split import Decoder
from engine.research.baselines.swarms import POPULATION, Particles, Swarm, Wolves, ranked
from engine.search.budget import StoppedBy
from engine.search.data.preprocessing import preprocess
from engine.search.method import Outcome, Task, tiny_day

_STOPS_AT_ONCE = 1_500  # decoded between two looks at the clock, and the least that is worth a thread
_TELL_EVERY_S = 0.05


def refuse(day: Day, method: str) -> None:
    """The decoder keeps every rule."""


def warm_up() -> None:
    stops = np.array([1, 2], dtype=np.int32)
    with ThreadPoolExecutor(1) as thread:
        data, _ = preprocess(build_model(tiny_day()), stops, None, False, thread)
    Decoder(data, np.zeros((1, 3), dtype=bool)).tours(stops)


def run(task: Task, method: str) -> Outcome:
    data, _ = preprocess(task.model, task.stops, None, task.by_distance, task.pool)
    if method == "mlp":
        decoder = Decoder(data, task.barred)
        task.incumbent.consider(decoder.tours(greedy_giant_tour(data, decoder, task.budget.interrupted)))
        stopped_by = (task.budget.stopped_by() if task.budget.interrupted() else None) or "convergence"
    else:
        threads = min(task.threads, POPULATION, -(-POPULATION * len(task.stops) // _STOPS_AT_ONCE))
        swarm = (Particles if method == "pso" else Wolves)(len(task.stops), np.random.default_rng(task.seed))
        stopped_by = _fly(
            task, swarm, [Decoder(data, task.barred) for _ in range(threads)], data.unserved_cost
        )
    task.incumbent.use_idle_vehicles()
    task.tell()
    return Outcome(stopped_by)


def _fly(task: Task, swarm: Swarm, decoders: list[Decoder], unserved_cost: float) -> StoppedBy:
    """An iteration moves the whole population once. Each new best goes to the incumbent."""
    budget = task.budget
    best = (np.inf, np.inf)

    def judge() -> Floats:
        nonlocal best
        giant_tours = task.stops[np.argsort(swarm.keys, axis=1, kind="stable")]
        scores = _scores(task, giant_tours, decoders)
        if tuple(scores[first := ranked(scores)[0]]) < best:
            best = tuple(scores[first])
            task.incumbent.consider(decoders[0].tours(giant_tours[first]))
        return scores

    scores = judge()
    told_s = -np.inf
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


def _scores(task: Task, giant_tours: Ints, decoders: list[Decoder]) -> Floats:
    """Those that the budget leaves no time for are infinite, but never the first."""
    scores = np.full((len(giant_tours), 2), np.inf)
    step = max(1, min(_STOPS_AT_ONCE // giant_tours.shape[1], -(-len(giant_tours) // len(decoders))))

    def share(nth: int) -> None:
        for first in range(nth * step, len(giant_tours), step * len(decoders)):
            if first == 0 or not task.budget.interrupted():
                scores[first : first + step] = decoders[nth].scores(giant_tours[first : first + step])

    list((task.pool.map if len(decoders) > 1 else map)(share, range(len(decoders))))
    return scores
