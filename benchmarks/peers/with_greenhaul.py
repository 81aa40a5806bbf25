"""Greenhaul, through its public API and its own reader."""

from pathlib import Path

import numpy as np

import engine
from benchmarks.peers.families import best_known
from benchmarks.peers.instances import read_instance
from benchmarks.peers.trail import Outcome, Trail
from engine.search.guide.generated_days import generate_day


def run(file: Path, seconds: float, seed: int) -> Outcome:
    nodes = {name: node for node, name in enumerate(read_instance(file).ids)}
    day = engine.read_day(file)
    engine.solve(generate_day(12, np.random.default_rng(0)), iterations=3, threads=1)  # loads the kernels
    trail = Trail()

    def note(progress: engine.Progress) -> None:
        is_whole = progress.best_cost is not None and not progress.unassigned
        if is_whole and (not trail.stated or progress.best_cost != trail.stated[-1][1]):
            trail.stated.append((trail.seconds, progress.best_cost or 0.0))

    plan = engine.solve(day, seconds=seconds, seed=seed, threads=1, on_progress=note)
    trail.stated.append((trail.seconds, plan.total_cost))
    routes = [[nodes[stop] for stop in route.stop_ids] for route in plan.routes]
    return trail.end(routes, f"{plan.search.iterations} iterations" if plan.search else "")


def repricing_error(file: Path) -> float:
    """How far the engine's price for the published plan is from the published cost."""
    cost, routes = best_known(file)
    ids = read_instance(file).ids
    given = [engine.Itinerary(stop_ids=tuple(ids[node] for node in route)) for route in routes or []]
    plan = engine.price(engine.read_day(file), given)
    return float("inf") if plan.violations or plan.unassigned else abs(plan.total_cost - cost)
