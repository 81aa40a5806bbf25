"""VROOM, which stops when its exploration level is done, and is therefore run until the time is used."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import vroom

from benchmarks.peers.instances import Routes, read_instance
from benchmarks.peers.linear import Linear, linear
from benchmarks.peers.trail import Outcome, Trail

# Roughly how long each level takes beside level 0, as measured on 100 stops.
_WORK = (1, 2.3, 5, 9, 19, 32)


def run(file: Path, seconds: float, seed: int) -> Outcome:
    """Level 0 first, then on a new shuffle each time the highest level that is likely to end in time."""
    instance = read_instance(file)
    random = np.random.default_rng(seed)
    model = linear(instance, random, prices_time=False)
    problem = _problem(model)
    trail = Trail()
    levels = [0]
    quickest_s = 0.0
    best: tuple[tuple[int, int], Routes] | None = None
    while True:
        left = timedelta(seconds=max(seconds - trail.seconds, 0.001))
        solution = problem.solve(exploration_level=levels[-1], nb_threads=1, timeout=left)
        quickest_s = quickest_s or trail.seconds
        score = solution.summary.unassigned, solution.summary.cost
        if best is None or score < best[0]:
            best = score, model.in_file(_routes(solution))
            trail.note(best[1].copy)
        fitting = [level for level, work in enumerate(_WORK) if trail.seconds + work * quickest_s <= seconds]
        if not fitting:
            return trail.end(best[1], f"exploration levels {' '.join(map(str, levels))}")
        levels.append(fitting[-1])
        model = linear(instance, random, prices_time=False)
        problem = _problem(model)


def _problem(model: Linear) -> Any:
    windows = [vroom.TimeWindow(*window) for window in model.windows or [[]] * len(model.nodes)]
    problem = vroom.Input()
    problem.set_durations_matrix("car", model.duration)
    problem.set_costs_matrix("car", model.cost)
    for vehicle in range(model.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(vehicle, start=0, end=0, capacity=[model.capacity], time_window=windows[0])
        )
    for node in range(1, len(model.nodes)):
        problem.add_job(
            vroom.Job(
                node,
                location=node,
                default_service=model.service[node],
                delivery=vroom.Amount([model.delivery[node]]),
                pickup=vroom.Amount([model.pickup[node]]),
                time_windows=[windows[node]],
            )
        )
    return problem


def _routes(solution: Any) -> Routes:
    steps = solution.routes
    return [
        jobs.tolist() for _, jobs in steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    ]
