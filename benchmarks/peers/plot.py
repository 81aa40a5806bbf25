"""Cost against time, from what the runs noted along the way."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from benchmarks.peers.families import best_known
from benchmarks.peers.instances import Floats
from benchmarks.peers.runs import OURS, SOLVERS
from benchmarks.peers.scores import Score

_COLOURS = dict(zip(SOLVERS, ("#00795c", "#0072b2", "#e69f00", "#cc79a7"), strict=True))
_COLUMNS = 3
_GAP_TICKS = (0, 0.1, 0.3, 1, 3, 10, 30, 100)
_TIME_TICKS = (0.01, 0.03, 0.1, 0.3, 1, 2, 5, 10, 30, 60)


def draw(scores: Sequence[Score], path: Path) -> bool:
    """A panel for each set of files that a peer has run, at its longest time. False if there is none."""
    shown: dict[str, Score] = {}
    for score in scores:
        rival = shown.get(score.family.pattern, score)
        if score.results.keys() - {OURS} and score.family.seconds >= rival.family.seconds:
            shown[score.family.pattern] = score
    if not shown:
        return False
    columns = min(_COLUMNS, len(shown))
    rows = math.ceil(len(shown) / _COLUMNS)
    figure = Figure(figsize=(max(3.2 * columns, 5), 2.5 * rows + 0.7), layout="constrained")
    lines = {}
    for nth, score in enumerate(shown.values(), 1):
        axes = figure.add_subplot(rows, columns, nth)
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.4)
        for solver in score.results:
            (lines[SOLVERS[solver]],) = axes.plot(
                *_mean_curve(score, solver),
                color=_COLOURS[solver],
                linewidth=2.4 if solver == OURS else 1.4,
                drawstyle="steps-post",
                marker="o",
                markersize=4,
                markevery=[-1],
            )
        axes.set_ylim(min(-0.02, axes.dataLim.ymin - 0.02), max(0.3, 1.4 * axes.dataLim.ymax))
        for axis, ticks in ((axes.xaxis, _TIME_TICKS), (axes.yaxis, _GAP_TICKS)):
            low, high = axis.get_view_interval()
            within = [tick for tick in ticks if low <= tick <= high]
            axis.set_ticks(within, [f"{tick:g}" for tick in within])
            axis.set_minor_locator(NullLocator())
        axes.set_title(score.family.title, fontsize=10, loc="left")
        axes.grid(color="#e6e6e6")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines), frameon=False)
    figure.supxlabel("Seconds on one thread", fontsize=10)
    figure.supylabel("Mean gap to the best known, %", fontsize=10)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
    return True


def _mean_curve(score: Score, solver: str) -> tuple[Floats, Floats]:
    """Times, and the mean gap at each. It is NaN, and so not drawn, until every valid run has a plan."""
    times = np.geomspace(score.family.seconds / 50, max(run.seconds for run in score.runs(solver)), 80)
    gaps = []
    for file, results in score.results[solver].items():
        for result in results:
            if result.cost is not None:
                noted, costs = np.transpose(result.curve)
                held = np.append(np.nan, costs)[np.searchsorted(noted, times, side="right")]
                gaps.append(100 * (held / best_known(file)[0] - 1))
    return times, np.mean(gaps, axis=0) if gaps else np.full_like(times, np.nan)
