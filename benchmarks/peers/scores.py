"""From results to gaps, the table and the verdicts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from benchmarks.peers.families import Family, best_known
from benchmarks.peers.runs import OURS, SOLVERS, Result
from benchmarks.report import Figure
from engine.problem.words import counted, listed

_TIE = 1e-7  # points of gap
_LEAST_CPU_SHARE = 0.9


def gap(cost: float, file: Path) -> float:
    """In percent above the best known."""
    return 100 * (cost / best_known(file)[0] - 1)


@dataclass(frozen=True)
class Score:
    """A family's results, by solver and file, of the solvers that have done all its runs."""

    family: Family
    results: dict[str, dict[Path, list[Result]]]

    @property
    def title(self) -> str:
        return f"{self.family.title}, {self.family.seconds:g} s"

    @property
    def files(self) -> list[Path]:
        return list(next(iter(self.results.values()), {}))

    def runs(self, solver: str) -> list[Result]:
        return [result for results in self.results[solver].values() for result in results]

    def failures(self, solver: str) -> int:
        return sum(result.cost is None for result in self.runs(solver))

    def mean_gap(self, solver: str, files: Iterable[Path] = ()) -> float:
        """Over the runs that gave a valid plan. Infinite if none did."""
        gaps = [
            gap(result.cost, file)
            for file in files or self.files
            for result in self.results[solver][file]
            if result.cost is not None
        ]
        return mean(gaps) if gaps else math.inf


def table(scores: Sequence[Score], *, by_file: bool) -> Iterator[str]:
    """Markdown: each mean gap, with the mean time that the runs really took."""
    yield f"| Work | {' | '.join(SOLVERS.values())} |"
    yield "|---" * (1 + len(SOLVERS)) + "|"
    for score in scores:
        yield f"| {score.title} | {' | '.join(_cell(score, solver) for solver in SOLVERS)} |"
        for file in score.files if by_file else ():
            cells = (
                _percent(score.mean_gap(each, [file])) if each in score.results else "" for each in SOLVERS
            )
            yield f"| {file.stem} | {' | '.join(cells)} |"


def _percent(value: float) -> str:
    return f"{value:z.2f} %" if value < math.inf else "No valid plan"


def _cell(score: Score, solver: str) -> str:
    if solver not in score.results:
        return "Not run" if solver == OURS or score.family.suits_peers else "Cannot model it"
    runs = score.runs(solver)
    seconds = mean(run.seconds for run in runs)
    cpu_seconds = mean(run.cpu_seconds for run in runs)
    remarks = [f"{seconds:.1f} s"]
    if cpu_seconds < _LEAST_CPU_SHARE * seconds:
        remarks.append(f"only {cpu_seconds:.1f} s of processor time")
    if failures := score.failures(solver):
        remarks.append(f"{failures} of {len(runs)} runs failed")
    return f"{_percent(score.mean_gap(solver))} ({'; '.join(remarks)})"


def verdicts(score: Score) -> Iterator[Figure]:
    """Greenhaul's figures. One whose target rests on the peers has none until all of them have run."""
    if OURS not in score.results:
        return
    family = score.family
    peers = [solver for solver in score.results if solver != OURS]
    has_all = len(score.results) == len(SOLVERS)
    waiting = "" if has_all else "not judged until every peer has run"
    if failures := score.failures(OURS):
        fault = next(result.fault for result in score.runs(OURS) if result.fault)
        yield Figure(f"{score.title}: runs with no valid plan", failures, "", 0, fault)
    target: float | None = family.gap
    detail = counted(len(score.runs(OURS)), "run")
    if family.share_of_peer and has_all:
        least = min(map(score.mean_gap, peers))
        best = [SOLVERS[peer] for peer in peers if score.mean_gap(peer) <= least + _TIE]
        target = family.gap + family.share_of_peer * least
        detail += f"; best of the peers: {listed(best)}, at {least:.3f} %"
    elif family.share_of_peer:
        target = None
        detail = waiting
    yield Figure(f"{score.title}: mean gap", score.mean_gap(OURS), "%", target, detail)
    if family.must_win_each_file and peers:
        lost = [
            file.stem
            for file in score.files
            if any(score.mean_gap(peer, [file]) <= score.mean_gap(OURS, [file]) + _TIE for peer in peers)
        ]
        detail = waiting or " ".join([f"of {len(score.files)}", *lost])
        yield Figure(f"{score.title}: files not won", len(lost), "", 0 if has_all else None, detail)
