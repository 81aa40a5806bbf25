"""Compiling the kernels, or loading them from disk, before a search's clock starts."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.compiler.jit import is_compiled
from engine.model.building import build_model
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.problem.progress import Progress
from engine.scheduling.scheduler import schedule
from engine.search.data.preprocessing import preprocess
from engine.search.guide.features import describe, find_candidates
from engine.search.lns.annealing import anneal, load
from engine.search.lns.working_solution import empty_new_routes, flatten, new_scratch, new_working_solution
from engine.search.method import tiny_day
from engine.search.pool.route_batch import RouteBatch
from engine.search.pool.set_partitioning import repartition

_ready = threading.Event()


def warm_up(report: Callable[[Progress], None]) -> None:
    """Run every kernel once on a tiny day. Numba's own lock makes a second caller wait for the first."""
    if _ready.is_set():
        return
    on_disk = all(map(is_compiled, (schedule, load, anneal)))

    def tell(fraction: float) -> None:
        report(Progress(phase="loading" if on_disk else "compiling", fraction=fraction))

    model = build_model(tiny_day())
    stops = np.array([1, 2], dtype=np.int32)
    tell(0.0)  # the fractions are roughly each kernel's share of the time
    evaluator = Evaluator(model)
    tour = Tour(0, (1, 2))
    evaluator.keeps_times(tour)
    evaluator.estimate(tour)
    tell(0.1)
    legs = evaluator.drive(tour)
    tell(0.35)
    evaluator.best_reserve_kg(tour, legs, evaluator.return_legs(tour))
    evaluator.replay(tour, legs, np.zeros((2, 2, 1)))
    tell(0.45)
    with ThreadPoolExecutor(1) as thread:
        data, _ = preprocess(model, stops, None, False, thread)
    describe(model, data.arcs, find_candidates(model, data.arcs, stops), outgoing=True)
    tell(0.5)
    solution = new_working_solution(data, 0)
    scratch = new_scratch(data)
    load(data, solution, scratch, flatten(()))
    tell(0.8)
    anneal(data, solution, scratch, empty_new_routes(), 1, 1.0, 0.0)
    alone = RouteBatch(flatten((tour,)), np.ones(1), np.ones(1))
    repartition(alone, alone._replace(costs=np.zeros(1)), np.ones(1, dtype=np.int32), 10)
    _ready.set()
