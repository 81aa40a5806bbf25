"""Steps a second and the first compile, beside those of the checkout that GREENHAUL_BEFORE names."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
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
_TURNS_A_SEED = 5
_LEAST_PACE = 0.95
# These run in either checkout, so they use the public API alone. Processor time leaves out the host's pauses.
_COUNT_STEPS = """
import sys, time, engine, sample_data
samples = {sample.key: sample for sample in sample_data.SAMPLES}
day = samples[sys.argv[1]].load() if sys.argv[1] in samples else engine.read_day(sys.argv[1])
for seed in sys.stdin:
    marks = []
    def note(progress):
        if progress.phase == "searching":
            marks.append((progress.steps, time.process_time()))
    engine.solve(day, iterations=4, seed=int(seed), threads=1, on_progress=note)
    print((marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1]), flush=True)
"""
_TIME_FIRST_PLAN = """
import time, engine, sample_data
engine.solve(sample_data.SAMPLES[0].load(), iterations=0, threads=1)
print(time.process_time())
"""


def _start(checkout: Path, script: str, *arguments: str, **environment: str) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-c", script, *arguments],
        cwd=checkout,
        env=os.environ | environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _steps_per_s(process: "subprocess.Popen[str]", seed: int) -> float:
    assert process.stdout is not None
    print(seed, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def _checkouts() -> tuple[Path, ...]:
    if before := os.environ.get("GREENHAUL_BEFORE"):
        return Path(before), Path(__file__).parents[1]
    print("Skipped: GREENHAUL_BEFORE does not name a checkout to compare with.")
    return ()


def pace(seeds: range) -> Iterator[Figure]:
    """The two checkouts take short turns on one thread, so that both meet the host at the same speed.

    Each figure is the median of the turns' ratios.
    """
    checkouts = _checkouts()
    data = os.environ.get("GREENHAUL_DATA")
    days = [*_SAMPLES, *(str(Path(data, name).resolve()) for name in _FILES if data)]
    for day in days if checkouts else ():
        with ExitStack() as stack:
            processes = [stack.enter_context(_start(checkout, _COUNT_STEPS, day)) for checkout in checkouts]
            turns = list(seeds) * _TURNS_A_SEED
            rates = [[_steps_per_s(process, seed) for process in processes] for seed in turns]
        ratio = median(now / then for then, now in rates)
        then, now = map(median, zip(*rates, strict=True))
        what = f"{Path(day).stem}: steps a second over the other checkout's"
        yield Figure(what, ratio, "×", detail=f"{then:,.0f} and {now:,.0f}", at_least=_LEAST_PACE)


def first_compile(seeds: range) -> Iterator[Figure]:
    """From an empty cache to a first plan. The two checkouts take turns, once for each seed."""

    def seconds(checkout: Path) -> float:
        with tempfile.TemporaryDirectory() as cache:
            return float(_start(checkout, _TIME_FIRST_PLAN, GREENHAUL_CACHE=cache).communicate()[0])

    if checkouts := _checkouts():
        times_s = [[seconds(checkout) for checkout in checkouts] for _ in seeds]
        ratio = median(now / then for then, now in times_s)
        then, now = map(median, zip(*times_s, strict=True))
        yield Figure("First compile over the other checkout's", ratio, "×", 1, f"{then:.1f} and {now:.1f} s")
