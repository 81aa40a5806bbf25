"""The predictors against their baselines on three real histories, each read as it was published."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import engine
from benchmarks.report import Figure

_HISTORIES = {
    "Restaurant demand": ("yaz_target.csv", "yaz_data.csv"),
    "Taxi travel time": ("nyc_taxis_2019_03.csv", None),
    "Truck fuel": ("truck_veh002_1hz.csv", None),
}
_MOST_TRAINING_S = 30.0
_COVERAGE = 90.0
_COVERAGE_SLACK = 5.0


def learning(_: range) -> Iterator[Figure]:
    """Training is seeded by the product, so the errors repeat. Its time includes reading the file."""
    if not os.environ.get("GREENHAUL_DATA"):
        print("Learning skipped: GREENHAUL_DATA does not name a folder with history/ in it.")
        return
    folder = Path(os.environ["GREENHAUL_DATA"]) / "history"
    for name, (history, calendar) in _HISTORIES.items():
        started = time.perf_counter()
        predictor = engine.learn(folder / history, calendar=folder / calendar if calendar else None)
        seconds = time.perf_counter() - started
        found = predictor.validation
        rows = f"{found.training_rows:,} rows trained on, {found.held_out_rows:,} held out"
        yield Figure(f"{name}: MLP's held-out error", found.mlp_error, found.unit, detail=rows)
        yield Figure(
            f"{name}: baseline's held-out error",
            found.baseline_error,
            found.unit,
            detail=f"{found.winner} used",
        )
        gains = np.abs(np.subtract(found.baseline, found.actual)) - np.abs(
            np.subtract(found.mlp, found.actual)
        )
        noise = f"standard error {gains.std(ddof=1) / np.sqrt(len(gains)):.3f}, if rows are independent"
        yield Figure(f"{name}: MLP's gain", float(gains.mean()), found.unit, detail=noise)
        if found.coverage is not None:
            held = 100 * found.coverage
            what = f"{name}: 90 % interval's distance from 90 %"
            yield Figure(what, abs(held - _COVERAGE), "%", _COVERAGE_SLACK, f"it held {held:.1f} %")
        yield Figure(f"{name}: training", seconds, "s", _MOST_TRAINING_S)
        for note in predictor.notes:
            print(f"  {note}")
