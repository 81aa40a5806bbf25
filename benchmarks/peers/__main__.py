"""`python -m benchmarks.peers`, with nothing else running. Exits with 1 on a missed target or a crash."""

import argparse
import os
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from benchmarks.peers.families import FAMILIES, Family, best_known
from benchmarks.peers.runs import OURS, SOLVERS, Result, Run, Store, batches, fingerprint, perform, version
from benchmarks.peers.scores import Score, gap, table, verdicts
from benchmarks.report import Figure, machine


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    add = parser.add_argument
    folder = user_cache_path("greenhaul-benchmarks")
    add("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    add("--solvers", nargs="*", choices=SOLVERS, default=list(SOLVERS), help="to run; none only reports")
    add("--seeds", type=int, default=3, help="how many; default 3")
    add("--files", type=int, help="at most so many of each family, evenly spread")
    add("--time-factor", type=float, default=1.0, help="multiplies every time limit")
    add("--jobs", type=int, default=1, help="runs side by side; default 1")
    add("--by-file", action="store_true", help="add a row for each file")
    add("--results", type=Path, default=folder / "peers.jsonl", help="default %(default)s")
    add("--plot", type=Path, default=folder / "peers.png", help="default %(default)s")
    options = parser.parse_args()
    for name in ("seeds", "files", "time_factor", "jobs"):
        if (value := getattr(options, name)) is not None and not 0 < value < 1e6:
            parser.error(f"--{name.replace('_', '-')} must be above 0 and below a million")
    if not os.environ.get("GREENHAUL_DATA"):
        parser.error("GREENHAUL_DATA must name the folder of benchmark files: see docs/research/peers.md")
    options.data = Path(os.environ["GREENHAUL_DATA"])
    for name in options.families:
        for file in (files := list(options.data.glob(FAMILIES[name].pattern))):
            try:
                best_known(file)
            except (OSError, LookupError, ValueError) as error:
                parser.error(f"no best known cost is given for {file} ({error}): see docs/research/peers.md")
        if not files:
            parser.error(f"no file is {options.data / FAMILIES[name].pattern}: choose other --families")
    for solver in options.solvers:
        if version(solver) is None:
            parser.error(
                f"{solver} is not installed: pip install --constraint constraints.txt '.[benchmark]'"
            )
    return options


def _work(options: argparse.Namespace) -> dict[Family, list[Run]]:
    """Every solver's runs, since the table also shows those that were done earlier."""
    work = {}
    for name in options.families:
        family = replace(FAMILIES[name], seconds=options.time_factor * FAMILIES[name].seconds)
        files = sorted(options.data.glob(family.pattern))
        count = min(options.files or len(files), len(files))
        work[family] = [
            Run(solver, files[nth * len(files) // count], family.seconds, seed)
            for solver in (SOLVERS if family.suits_peers else [OURS])
            for seed in range(1, options.seeds + 1)
            for nth in range(count)
        ]
    return work


def _run_missing(work: dict[Family, list[Run]], store: Store, options: argparse.Namespace) -> bool:
    """Returns whether every process gave a result."""
    queue = [
        batch
        for runs in work.values()
        for batch in batches(
            [run for run in runs if run.solver in options.solvers and not store.get(run)], options.jobs
        )
    ]
    minutes = sum(batch[0].seconds for batch in queue) / 60
    print(f"{minutes:.1f} minutes of search to do. Results go to {options.results}", file=sys.stderr)
    complete = True
    for nth, batch in enumerate(queue, 1):
        results = perform(batch)
        solver = batch[0].solver
        if fingerprint(solver) != store.fingerprints[solver]:
            sys.exit(f"The source of {SOLVERS[solver]} or its set-up changed meanwhile. Start again.")
        for run, result in results.items():
            if isinstance(result, Result):
                store.add(run, result)
                found = result.fault if result.cost is None else f"{gap(result.cost, run.file):z.3f} %"
                result = f"{found} in {result.seconds:.1f} s  {result.detail}"
            else:
                complete = False
            print(
                f"{nth}/{len(queue)} {SOLVERS[solver]} {run.file.stem} seed {run.seed}: {result}",
                file=sys.stderr,
            )
    return complete


def _score(family: Family, runs: list[Run], store: Store) -> Score:
    results: dict[str, dict[Path, list[Result]]] = {}
    unfinished = set()
    for run in runs:
        if result := store.get(run):
            results.setdefault(run.solver, {}).setdefault(run.file, []).append(result)
        else:
            unfinished.add(run.solver)
    return Score(family, {solver: each for solver, each in results.items() if solver not in unfinished})


def _repricing(scores: list[Score]) -> list[Figure]:
    files = [file for score in scores if not score.family.suits_peers for file in score.files]
    if not files:
        return []
    from benchmarks.peers.with_greenhaul import repricing_error  # it loads the kernels

    worst = max(map(repricing_error, files))
    return [Figure("Dabia: worst error in re-pricing a given solution", worst, "", 1e-6, f"{worst:.0e}")]


def main() -> int:
    options = _options()
    work = _work(options)
    store = Store(options.results, options.jobs)
    try:
        complete = _run_missing(work, store, options)
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from here.")
    scores = [_score(family, runs, store) for family, runs in work.items()]
    figures = [figure for score in scores for figure in verdicts(score)] + _repricing(scores)
    peers = ", ".join(
        f"{SOLVERS[each]} {version(each)}" for each in SOLVERS if each != OURS and version(each)
    )
    print(f"{machine()}; {peers}; seeds: {options.seeds}; runs at a time: {options.jobs}", end="\n\n")
    print(*table(scores, by_file=options.by_file), "", *figures, sep="\n")
    if find_spec("matplotlib"):
        from benchmarks.peers.plot import draw

        if draw(scores, options.plot):
            print(f"\nCost against time: {options.plot}")
    return int(not complete or any(figure.missed for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
