"""`study`: from a study's name to its figures."""

import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from types import SimpleNamespace

from engine.compiler.jit import cores
from engine.problem.checks import InputError, check_whole
from engine.problem.progress import Progress
from engine.research.studies import ablation, methods, sensitivity
from engine.research.studies.days import cases_of
from engine.research.studies.design import Design, Study
from engine.research.studies.journal import Journal, engine_version
from engine.research.studies.runs import Experiment, Result, Results, Run
from engine.research.studies.workers import make, workers_ready


def _tuning() -> Experiment:
    """It is imported on first use, since no other study needs to wait for scikit-learn."""
    from engine.research.studies.tuning import EXPERIMENT

    return EXPERIMENT


_EXPERIMENTS: dict[str, Callable[[], Experiment]] = {
    "methods": lambda: methods.EXPERIMENT,
    "tuning": _tuning,
    "sensitivity": lambda: sensitivity.EXPERIMENT,
    "ablation": lambda: ablation.EXPERIMENT,
}


def study(
    name: str,
    files: Sequence[str | os.PathLike[str]] = (),
    *,
    sizes: Sequence[int] | None = None,
    days: int | None = None,
    seeds: int | None = None,
    ms_per_stop: float | None = None,
    iterations: int | None = None,
    levels: Mapping[str, Sequence[float]] | None = None,
    runs: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Study:
    """Run one of the paper's experiments: `methods`, `tuning`, `sensitivity` or `ablation`.

    It plans `days` generated days of each of the `sizes`, and any `files`, with `seeds` seeds each. A search
    has one thread and `ms_per_stop`, or else `iterations`. `levels` replace those of the tuning's factors.
    What is None is as docs/research/studies.md lists.

    Finished runs are kept in the file `runs`, and are not made again. `threads` of them are made at once,
    or as many as the Dask cluster at `scheduler` takes. Once `stop` is set, the figures so far are returned.
    A progress's `iterations` are the runs done.
    """
    design = Design.of(
        name,
        sizes=sizes,
        days=days,
        seeds=seeds,
        ms_per_stop=ms_per_stop,
        iterations=iterations,
        levels=levels,
    )
    check_whole(SimpleNamespace(threads=threads), "threads", "The number of threads", 1, 1_024, optional=True)
    if scheduler is not None and threads is not None:
        raise InputError("A cluster sets its own number of workers. Give threads or a scheduler, not both.")
    if files and name == "sensitivity":
        raise InputError("The sensitivity study draws its own days. Use compare for a file.", field="files")
    cases = cases_of(design, [Path(file) for file in ([files] if isinstance(files, str | Path) else files)])
    experiment = _EXPERIMENTS[name]()
    listed = experiment.runs(design, cases)
    journal = Journal(None if runs is None else Path(runs), design)
    due = {run.key: run for run in listed if run.key not in journal.results}
    resumed = len(listed) - len(due)
    report = on_progress or (lambda _: None)
    stop = stop or threading.Event()
    whole = sum(run.weight for run in listed)
    began = time.perf_counter()
    left = sum(run.weight for run in due.values())

    def tell() -> None:
        done = len(listed) - len(due)
        seconds = time.perf_counter() - began
        fraction = max(0.0, 1 - left / whole) if due else 1.0
        report(Progress(phase="searching", fraction=fraction, seconds=seconds, iterations=done))

    def keep(key: str, result: Result) -> None:
        nonlocal left
        journal.add(key, result)
        left -= due.pop(key).weight
        tell()

    if due:
        count = int(threads or cores())
        needed = {run.needs for run in listed}
        here = count == 1 and scheduler is None
        with workers_ready(count, scheduler, experiment.methods, report):
            tell()
            make([run for run in due.values() if run.key in needed], stop, keep, here)
            if not stop.is_set():
                make([_supplied(run, journal.results) for run in due.values()], stop, keep, here)
    if figures := experiment.figures(design, cases, journal.results):
        figures["unsearched"] = sum(journal.results.get(run.key, {}).get("unsearched", 0) for run in listed)
    return Study(
        name=name,
        settings=asdict(design) | {"files": [c.group for c in cases if c.given], "engine": engine_version()},
        figures=figures,
        runs=len(listed),
        runs_done=len(listed) - len(due),
        runs_resumed=resumed,
    )


def _supplied(run: Run, results: Results) -> Run:
    return run if run.needs is None else run._replace(work=partial(run.work, results[run.needs]))
