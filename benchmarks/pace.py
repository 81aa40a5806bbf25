"""Steps a second on days with none of the rules of a working day, beside another checkout's."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.report import Figure

_FILES = ("prplib/UK100_01.txt", "solomon/R201.txt", "gehring_homberger/R2_10_1.vrp")
# Runs in either checkout, so it uses nothing that the first release lacks.
_COUNT = """
import dataclasses, sys
import engine, sample_data
from engine.search import hunters

if sys.argv[1]:
    day = engine.read_day(sys.argv[1])
else:
    day = next(sample for sample in sample_data.SAMPLES if sample.key == "rhineland").load()
if hasattr(day.rules, "break_after_s"):
    day = dataclasses.replace(day, rules=dataclasses.replace(day.rules, break_after_s=None))
steps, hunt = [], hunters.hunt
hunters.hunt = lambda *arguments: (steps.append(arguments[4]), hunt(*arguments))
plan = engine.solve(day, seconds=2, seed=int(sys.argv[2]), threads=1)
print(sum(steps) / plan.search.seconds)
"""


def _steps_per_s(checkout: Path, file: str, seed: int) -> float:
    command = [sys.executable, "-c", _COUNT, file, str(seed)]
    return float(subprocess.check_output(command, cwd=checkout))


def pace(seeds: range) -> Iterator[Figure]:
    """The two checkouts take turns, on one thread."""
    before, data = os.environ.get("GREENHAUL_BEFORE"), os.environ.get("GREENHAUL_DATA")
    if not before:
        print("Pace skipped: GREENHAUL_BEFORE does not name a checkout to compare with.")
        return
    checkouts = Path(before), Path(__file__).parents[1]
    for file in ("", *(str(Path(data, name).resolve()) for name in _FILES if data)):
        rates = [[_steps_per_s(checkout, file, seed) for checkout in checkouts] for seed in seeds]
        then, now = map(mean, zip(*rates, strict=True))
        what = f"{Path(file).stem or '100-stop sample, no breaks'}: steps a second over the other checkout's"
        yield Figure(what, now / then, "×", detail=f"{then:,.0f} and {now:,.0f}", at_least=0.9)
