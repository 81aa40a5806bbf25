"""How good the plans are. The plain-Python reference of the tests checks and re-prices every one."""

import csv
import os
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

import engine
from benchmarks.report import Figure
from sample_data import SAMPLES
from tests.reference import problems

_FAMILIES = (("UK100", "UK100_??", 0.3), ("tight windows", "UK100_??-D", 0.6), ("UK200", "UK200_??", 0.7))
_ROUNDING = 5e-4  # the reference costs have four decimals


def sample_day(stops: int) -> engine.Day:
    return next(day for day in (sample.load() for sample in SAMPLES) if len(day.stops) == stops)


def checked_cost(day: engine.Day, **options: Any) -> float:
    """The cost of a plan that serves every stop and that the reference agrees with."""
    plan = engine.solve(day, **options)
    if faults := [*problems(day, plan), *(stop.reason for stop in plan.unassigned)]:
        raise RuntimeError(f"The plan does not count: {faults[0]}")
    return plan.total_cost


def prplib(seeds: range) -> Iterator[Figure]:
    """Gaps to reference.csv, on one thread."""
    if not os.environ.get("GREENHAUL_DATA"):
        print("PRPLIB skipped: GREENHAUL_DATA does not name a folder with prplib/ in it.")
        return
    folder = Path(os.environ["GREENHAUL_DATA"]) / "prplib"
    with (folder / "reference.csv").open(encoding="utf-8") as rows:
        best = {row["instance"]: float(row["cost"]) for row in csv.DictReader(rows)}

    def runs(pattern: str, seconds: float) -> list[tuple[float, float]]:
        return [
            (checked_cost(engine.read_day(file), seconds=seconds, seed=seed, threads=1), best[file.stem])
            for file in sorted(folder.glob(f"{pattern}.txt"))
            for seed in seeds
        ]

    small = runs("UK10_??", 1)
    above = sum(cost > optimum + _ROUNDING for cost, optimum in small)
    yield Figure("UK10, 1 s: runs above the optimum", above, "", 0, f"of {len(small)}")
    for name, pattern, target in _FAMILIES:
        gaps = [100 * (cost / known - 1) for cost, known in runs(pattern, 5)]
        detail = f"{len(gaps)} runs, {min(gaps):.2f} to {max(gaps):.2f}"
        yield Figure(f"{name}, 5 s: mean gap", mean(gaps), "%", target, detail)


def convergence(seeds: range) -> Iterator[Figure]:
    """The 100-stop sample, with its traffic and wind, on one thread."""
    day = sample_day(100)
    long = checked_cost(day, seconds=120, threads=1)
    quick, gaps = (
        [100 * (checked_cost(day, seconds=seconds, seed=seed, threads=1) / long - 1) for seed in seeds]
        for seconds in (2, 5)
    )
    detail = f"{min(quick):.2f} to {max(quick):.2f}"
    yield Figure("100-stop sample, 2 s: mean gap to its 120 s cost", mean(quick), "%", 0.5, detail)
    yield Figure("100-stop sample, 5 s: mean gap to its 120 s cost", mean(gaps), "%", 1, f"{long:,.2f}")
    detail = f"{sum(gap > 1 for gap in gaps)} of {len(gaps)} runs over 1 %"
    yield Figure("100-stop sample, 5 s: worst gap to its 120 s cost", max(gaps), "%", 1, detail)


def guide(seeds: range) -> Iterator[Figure]:
    """The guide's effect at equal time, on one thread. Negative is cheaper with it."""
    for stops, seconds in ((100, 1), (1_000, 8)):
        day = sample_day(stops)
        for name, budget in (("first plan", {"iterations": 0}), (f"{seconds} s", {"seconds": seconds})):
            costs = [
                [
                    checked_cost(day, method=method, seed=seed, threads=1, **budget)
                    for method in ("gwo-mlp", "gwo")
                ]
                for seed in seeds
            ]
            gaps = [100 * (guided / unguided - 1) for guided, unguided in costs]
            what = f"{stops:,}-stop sample, {name}: cost with the guide"
            yield Figure(what, mean(gaps), "%", None, f"{min(gaps):+.2f} to {max(gaps):+.2f}")
