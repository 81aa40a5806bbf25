"""Running solvers, judging what they hand back, and keeping the results."""

import hashlib
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass
from importlib import metadata
from itertools import groupby, zip_longest
from pathlib import Path

from benchmarks.peers.checker import BrokenPlan, checked_cost
from benchmarks.peers.instances import Instance, Routes, read_instance
from benchmarks.peers.trail import Outcome

OURS = "greenhaul"
SOLVERS = {OURS: "Greenhaul", "pyvrp": "PyVRP", "vroom": "VROOM", "ortools": "OR-Tools"}
_PACKAGES = {OURS: "numba", "pyvrp": "pyvrp", "vroom": "pyvroom", "ortools": "ortools"}
_HERE = Path(__file__).parent
_ROOT = _HERE.parents[1]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_FORMAT = 1
_AGREEMENT = 1e-6  # of the cost, between Greenhaul's figure and the checker's
_LONGEST_START_S = 900  # with a compile


@dataclass(frozen=True)
class Run:
    solver: str
    file: Path
    seconds: float
    seed: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """`cost` is None where the plan has a `fault`. `curve` is the best cost so far, by time."""

    cost: float | None
    fault: str
    seconds: float
    cpu_seconds: float
    curve: list[tuple[float, float]]
    routes: Routes
    detail: str


def version(solver: str) -> str | None:
    """Of the package that it runs on, or None if that is not installed."""
    try:
        return metadata.version(_PACKAGES[solver])
    except metadata.PackageNotFoundError:
        return None


def fingerprint(solver: str) -> str:
    """Changes with the solver and with its set-up."""
    sources = [_HERE / f"with_{solver}.py"]
    if solver == OURS:
        sources += sorted(path for path in (_ROOT / "engine").rglob("*") if path.suffix in (".py", ".json"))
    else:
        sources.append(_HERE / "linear.py")
    return f"{version(solver)} {_digest(sources)}"


def _digest(files: Sequence[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


class Store:
    """A file with a line of JSON for each finished run. Those of other versions and set-ups are ignored."""

    def __init__(self, path: Path, side_by_side: int) -> None:
        self._path = path
        self._side_by_side = side_by_side
        self.fingerprints = {solver: fingerprint(solver) for solver in SOLVERS}
        self._results: dict[str, Result] = {}
        for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else ():
            with suppress(ValueError):  # a blank line, or one that an interruption cut short
                if (saved := json.loads(line))["format"] == _FORMAT:
                    self._results[saved["key"]] = Result(**saved["result"])

    def _key(self, run: Run) -> str:
        return (
            f"{run.solver} {self.fingerprints[run.solver]}, {run.file.name} {_digest([run.file])}, "
            f"{run.seconds:g} s, seed {run.seed}, {self._side_by_side} at a time"
        )

    def get(self, run: Run) -> Result | None:
        return self._results.get(self._key(run))

    def add(self, run: Run, result: Result) -> None:
        key = self._key(run)
        self._results[key] = result
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8") as lines:
            lines.write("\n" + json.dumps({"format": _FORMAT, "key": key, "result": asdict(result)}))


def batches(runs: Sequence[Run], size: int) -> Iterator[list[Run]]:
    """Runs to start together, with the solvers taking turns so that a drifting machine favours none.

    A solver only ever runs beside itself, and a short batch is filled with repeats. So each has the same
    company whichever others are run, resumed or already done.
    """
    turns = []
    for _, group in groupby(sorted(runs, key=lambda run: run.solver), lambda run: run.solver):
        own = list(group)
        turns.append([(own[at : at + size] * size)[:size] for at in range(0, len(own), size)])
    return (batch for turn in zip_longest(*turns) for batch in turn if batch)


def perform(batch: Sequence[Run]) -> dict[Run, Result | str]:
    """Each run's result, or why its process gave none."""
    endings: dict[Run, Outcome | str] = {}
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        started = []
        for nth, run in enumerate(batch):
            out = Path(folder, f"{nth}.json")
            arguments = map(str, (run.solver, run.file.resolve(), run.seconds, run.seed, out))
            process = subprocess.Popen(
                [sys.executable, "-m", "benchmarks.peers.worker", *arguments],
                cwd=_ROOT,
                env=os.environ | _ONE_THREAD,
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            started.append((run, process, out))
        for run, process, out in started:
            try:
                code = process.wait(_LONGEST_START_S + 10 * run.seconds)
                ending = f"its process ended with {code}" if code else json.loads(out.read_bytes())
            except subprocess.TimeoutExpired:
                ending = "its process did not end"
            endings.setdefault(run, ending)
    return {
        run: ending if isinstance(ending, str) else judge(read_instance(run.file), ending)
        for run, ending in endings.items()
    }


def judge(instance: Instance, outcome: Outcome) -> Result:
    """A peer, whose prices are only near the true ones, is credited with the truly cheapest plan that it had.

    Greenhaul is charged its own figure where that is above the checker's, and may not state one below it.
    """
    curve = list(outcome["stated"][:-1])
    best = math.inf
    routes = outcome["plans"][-1][1]
    fault = ""
    for seconds, plan in outcome["plans"]:
        try:
            cost = checked_cost(instance, plan)
            for _, stated in outcome["stated"][-1:]:
                if stated < cost * (1 - _AGREEMENT):
                    raise BrokenPlan(f"it states a cost of {stated}, and the checker finds {cost}")
                cost = max(cost, stated)
        except BrokenPlan as broken:
            fault = str(broken)
            continue
        if cost < best:
            best = cost
            routes = plan
            curve.append((seconds, cost))
    return Result(
        cost=best if best < math.inf else None,
        fault="" if best < math.inf else fault,
        seconds=outcome["seconds"],
        cpu_seconds=outcome["cpu_seconds"],
        curve=curve,
        routes=routes,
        detail=outcome["detail"],
    )
