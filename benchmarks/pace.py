"""Steps a second and the first compile, beside those of the checkout that GREENHAUL_BEFORE names."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.report import Figure

_SAMPLES = ("rhineland", "bavaria")
_FILES = (
    "prplib/UK100_01.txt",
    "solomon/R201.txt",
    "dethloff/SCA8-0.vrpspd",
    "gehring_homberger/R2_10_1.vrp",
)
_ITERATIONS = 6
_LEAST_PACE = 0.95
# These run in either checkout, so they use the public API alone. Processor time leaves out the host's pauses.
_COUNT_STEPS = f"""
import sys, time, engine, sample_data
samples = {{sample.key: sample for sample in sample_data.SAMPLES}}
day = samples[sys.argv[1]].load() if sys.argv[1] in samples else engine.read_day(sys.argv[1])
marks = []
def note(progress):
    if progress.phase == "searching":
        marks.append((progress.steps, time.process_time()))
engine.solve(day, iterations={_ITERATIONS}, seed=int(sys.argv[2]), threads=1, on_progress=note)
print((marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1]))
"""
_TIME_FIRST_PLAN = """
import time, engine, sample_data
engine.solve(sample_data.SAMPLES[0].load(), iterations=0, threads=1)
print(time.process_time())
"""


def _measure(checkout: Path, script: str, *arguments: str, **environment: str) -> float:
    command = [sys.executable, "-c", script, *arguments]
    return float(subprocess.check_output(command, cwd=checkout, env=os.environ | environment))


def _checkouts() -> tuple[Path, ...]:
    if before := os.environ.get("GREENHAUL_BEFORE"):
        return Path(before), Path(__file__).parents[1]
    print("Skipped: GREENHAUL_BEFORE does not name a checkout to compare with.")
    return ()


def pace(seeds: range) -> Iterator[Figure]:
    """The two checkouts take turns, on one thread. Each figure is the median of the seeds' ratios."""
    checkouts = _checkouts()
    data = os.environ.get("GREENHAUL_DATA")
    days = [*_SAMPLES, *(str(Path(data, name).resolve()) for name in _FILES if data)]
    for day in days if checkouts else ():
        rates = [
            [_measure(checkout, _COUNT_STEPS, day, str(seed)) for checkout in checkouts] for seed in seeds
        ]
        ratio = median(now / then for then, now in rates)
        then, now = map(median, zip(*rates, strict=True))
        what = f"{Path(day).stem}: steps a second over the other checkout's"
        yield Figure(what, ratio, "×", detail=f"{then:,.0f} and {now:,.0f}", at_least=_LEAST_PACE)


def first_compile(seeds: range) -> Iterator[Figure]:
    """From an empty cache to a first plan. The two checkouts take turns, once for each seed."""

    def seconds(checkout: Path) -> float:
        with tempfile.TemporaryDirectory() as cache:
            return _measure(checkout, _TIME_FIRST_PLAN, GREENHAUL_CACHE=cache)

    if checkouts := _checkouts():
        times_s = [[seconds(checkout) for checkout in checkouts] for _ in seeds]
        ratio = median(now / then for then, now in times_s)
        then, now = map(median, zip(*times_s, strict=True))
        yield Figure("First compile over the other checkout's", ratio, "×", 1, f"{then:.1f} and {now:.1f} s")
