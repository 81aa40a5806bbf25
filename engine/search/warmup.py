"""Compiling the kernels, or loading them from disk, before a search's clock starts."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import build_model
from engine.jit import cache_folder
from engine.problem.progress import Progress
from engine.search.features import describe, find_candidates
from engine.search.hauls import Haul
from engine.search.hunt import hunt, settle
from engine.search.partition import repartition
from engine.search.scouting import scout
from engine.search.task import tiny_day
from engine.search.wolf import as_tour, new_den, new_finds, new_wolf

_ready = threading.Event()


def warm_up(report: Callable[[Progress], None]) -> None:
    """Run every kernel once on a tiny day. Numba's own lock makes a second caller wait for the first."""
    if _ready.is_set():
        return
    folder = cache_folder()
    marker = None if folder is None else folder / "complete"
    on_disk = marker is not None and marker.exists()

    def tell(fraction: float) -> None:
        report(Progress(phase="loading" if on_disk else "compiling", fraction=fraction))

    model = build_model(tiny_day())
    stops = np.array([1, 2], dtype=np.int32)
    tell(0.0)  # the fractions are roughly each kernel's share of the time
    evaluator, trip = Evaluator(model), Trip(0, (1, 2))
    evaluator.keeps_times(trip)
    evaluator.estimate(trip)
    tell(0.1)
    legs = evaluator.drive(trip)
    tell(0.35)
    evaluator.best_reserve_kg(trip, legs, evaluator.return_legs(trip))
    evaluator.replay(trip, legs, np.zeros((2, 2, 1)))
    tell(0.45)
    with ThreadPoolExecutor(1) as thread:
        terrain, _ = scout(model, stops, None, False, thread)
    describe(model, terrain.arcs, find_candidates(model, terrain.arcs, stops), outgoing=True)
    tell(0.5)
    wolf, den = new_wolf(terrain, 0), new_den(terrain)
    settle(terrain, wolf, den, as_tour(()))
    tell(0.8)
    hunt(terrain, wolf, den, new_finds(), 1, 1.0, 0.0)
    alone = Haul(as_tour((trip,)), np.ones(1), np.ones(1))
    repartition(alone, alone._replace(costs=np.zeros(1)), np.ones(1, dtype=np.int32), 10)
    if marker is not None:
        with suppress(OSError):
            marker.touch()
    _ready.set()
