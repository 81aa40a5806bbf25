"""Compiling the kernels, or loading them from disk, before a search's clock starts."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np

from engine.compiler.jit import is_compiled
from engine.model.building import build_model
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.recourse import best_reserve_kg, replay, return_legs
from engine.problem.day import Day
from engine.problem.progress import Progress
from engine.problem.stops import Stop
from engine.scheduling.scheduler import schedule
from engine.search.data.preprocessing import preprocess
from engine.search.guide.features import describe, find_candidates
from engine.search.lns.annealing import anneal
from engine.search.lns.loading import load
from engine.search.lns.working_solution import empty_new_routes, flatten, new_scratch, new_working_solution
from engine.search.method import Report
from engine.search.pool.route_batch import RouteBatch
from engine.search.pool.set_partitioning import repartition

_ready = threading.Event()


class ExtraWarmUp:
    """The warm-up of a method that has `kernels` beyond the search's. `exercise` calls each of them."""

    def __init__(self, kernels: Iterable[object], exercise: Callable[[], object]) -> None:
        self._kernels = tuple(kernels)
        self._exercise = exercise
        self._ready = threading.Event()

    def __call__(self, report: Report) -> None:
        warm_up(report)
        if not self._ready.is_set():
            report(Progress(phase=_phase(self._kernels), fraction=0.9))
            self._exercise()
            self._ready.set()


def tiny_day() -> Day:
    """Two stops, for running a kernel once."""
    places = [Stop(id=str(at), lat=0.0, lon=at / 10) for at in range(3)]
    return Day(depots=(places[0],), stops=tuple(places[1:]))


def _phase(kernels: Iterable[object]) -> Literal["compiling", "loading"]:
    return "loading" if all(map(is_compiled, kernels)) else "compiling"


def warm_up(report: Report) -> None:
    """Run every kernel once on a tiny day. Numba's own lock makes a second caller wait for the first."""
    if _ready.is_set():
        return
    phase = _phase((schedule, load, anneal))

    def tell(fraction: float) -> None:
        report(Progress(phase=phase, fraction=fraction))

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
    best_reserve_kg(evaluator, tour, legs, return_legs(evaluator, tour))
    replay(evaluator, tour, legs, np.zeros((2, 2, 1)))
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
    alone = RouteBatch(flat=flatten((tour,)), costs=np.ones(1), plan_costs=np.ones(1))
    repartition(alone, alone._replace(costs=np.zeros(1)), np.ones(1, dtype=np.int32), 10)
    _ready.set()
