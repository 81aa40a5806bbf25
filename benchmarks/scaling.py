"""How the speed of the search changes with threads and with the size of the day."""

import math
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from statistics import mean

import numpy as np

import engine
from benchmarks.quality import sample_day
from benchmarks.report import Figure
from benchmarks.resources import peak_gb

_SCATTER_DEGREES = 0.02


@dataclass(frozen=True)
class _Pace:
    """`steps_per_s` counts from the first plan on, and is NaN if the search reported no step after it."""

    first_plan_s: float
    steps_per_s: float
    unassigned: int


def _pace(day: engine.Day, seconds: float, seed: int, threads: int) -> _Pace:
    engine.solve(sample_day(25), iterations=1)  # loads the kernels
    moments: list[tuple[float, int]] = []
    began = time.perf_counter()

    def note(progress: engine.Progress) -> None:
        if progress.best_cost is not None:
            moments.append((time.perf_counter() - began, progress.steps))

    plan = engine.solve(day, seconds=seconds, seed=seed, threads=threads, on_progress=note)
    (first_s, first_steps) = moments[0]
    (last_s, last_steps) = moments[-1]
    steps_per_s = (last_steps - first_steps) / (last_s - first_s) if last_steps > first_steps else math.nan
    return _Pace(first_s, steps_per_s, len(plan.unassigned))


def threads(seeds: range, seconds: float = 10) -> Iterator[Figure]:
    for stops in (100, 1_000):
        day = sample_day(stops)
        rates = [[_pace(day, seconds, seed, count).steps_per_s for count in (1, 2)] for seed in seeds]
        one, two = map(mean, zip(*rates, strict=True))
        what = f"{stops:,}-stop sample: steps a second, two threads over one"
        yield Figure(what, two / one, "×", detail=f"{one:,.0f} and {two:,.0f}", at_least=1.7)


def _generated_day(stops: int) -> engine.Day:
    """Orders drawn from the 1,000-stop sample and scattered, in its weather, with an unlimited fleet."""
    day = sample_day(1_000)
    random = np.random.default_rng(1)
    drawn = []
    for number in range(stops):
        stop = day.stops[random.integers(len(day.stops))]
        assert stop.lat is not None
        assert stop.lon is not None
        north, east = random.normal(0, _SCATTER_DEGREES, 2).tolist()
        drawn.append(replace(stop, id=f"generated {number}", lat=stop.lat + north, lon=stop.lon + east))
    fleet = tuple(replace(vehicle, count=None) for vehicle in day.fleet)
    return replace(day, stops=tuple(drawn), fleet=fleet, legs=None)


def _pace_and_memory(stops: int, seconds: float) -> tuple[_Pace, float]:
    pace = _pace(_generated_day(stops), seconds, seed=1, threads=1)
    return pace, peak_gb(resource.getrusage(resource.RUSAGE_SELF))


def size(_seeds: range, seconds: float = 60) -> Iterator[Figure]:
    """On one thread, each day in a process of its own."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        (small, _), (large, memory_gb) = pool.map(_pace_and_memory, (500, 5_000), (seconds, seconds))
    detail = f"{1e6 / small.steps_per_s:.1f} and {1e6 / large.steps_per_s:.1f} µs"
    growth = small.steps_per_s / large.steps_per_s
    yield Figure("Generated stops: time per step, 5,000 over 500", growth, "×", 3, detail)
    yield Figure("5,000 generated stops: first plan", large.first_plan_s, "s", 15)
    yield Figure("5,000 generated stops: peak memory", memory_gb, "GB", 3)
    yield Figure("5,000 generated stops: not served", large.unassigned, "")
