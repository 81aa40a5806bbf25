"""The searches behind a comparison, and how they share its budget and threads."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, wait
from dataclasses import replace
from typing import NamedTuple

from engine.pricing.evaluator import Evaluator
from engine.problem.comparison_stages import WEIGHTS, Kind, campaign_seconds, stages, weight_of
from engine.problem.progress import Progress
from engine.search.budget import usual_seconds
from engine.search.options import Options
from engine.solver import find_tours
from engine.whatif.board import Judge, NamedTours, cross_price, served_by

_UNITS_IN_A_USUAL_SEARCH = 12
_MOST_ARCS_AT_ONCE = 6e7  # about 1.2 GB
_REPLAN_EXPLORATION = 1.6  # from 1 or less, a short search seldom gets away from a good plan
_LEAST_SHARE_SEARCHING = 0.5  # first plans alone differ by a tenth, which would pass for noise
_POLL_S = 0.25


class _Stage(NamedTuple):
    """Searches that run side by side, one for each entry of `judges`."""

    kind: Kind
    judges: list[Judge]


class Campaign:
    """`judges` are the base's and then each distinct scenario's, and `carbon` those of the price sweep.

    `repeat_costs` are of independent searches of the base, per stop served. `searches` counts each judge's
    finished searches from the base's routes, and `changes` those that found better ones.
    """

    def __init__(
        self, judges: Sequence[Judge], carbon: Sequence[Judge], options: Options, repeats: int
    ) -> None:
        self.judges = list(judges)
        self.carbon = list(carbon)
        self.repeat_costs: list[float] = []
        self.searches: Counter[Judge] = Counter()
        self.changes: Counter[Judge] = Counter()
        self.swept = self.cut_short = False
        self.iterations = 0
        self._options = options
        self._began = 0.0
        base = self.judges[0]
        self._sizes = stages(len(self.judges) - 1, len(self.carbon), repeats, planned=bool(base.best))
        own = {"replan": self.judges, "carbon": self.carbon}  # all other searches are of the base
        self._stages = [
            _Stage(kind, [*own.get(kind, ()), *[base] * size][:size]) for kind, size in self._sizes
        ]
        if options.seconds is None and options.iterations is None:
            unit_s = usual_seconds(len(base.day.stops)) / _UNITS_IN_A_USUAL_SEARCH
            self._options = replace(options, seconds=campaign_seconds(base.day, self._sizes, unit_s))

    @property
    def seconds(self) -> float:
        """Spent so far."""
        return time.perf_counter() - self._began

    def run(
        self, threads: Executor, report: Callable[[Progress], None], stop: threading.Event
    ) -> Iterator[bool]:
        """Yields after each stage whether it was the last. Every judge then holds its best routes so far."""
        self._began = time.perf_counter()
        for nth, stage in enumerate(self._stages):
            base = self.judges[0]
            for judge in (*self.judges, *self.carbon):
                judge.wanted = served_by(base.best)
            start = base.best if stage.kind in ("replan", "carbon") else None
            results = self._search(nth, start, threads, report, stop)
            for judge, (named_tours, finished) in zip(stage.judges, results, strict=True):
                if finished and stage.kind == "noise" and named_tours:
                    self.repeat_costs.append(judge.cost(named_tours) / len(served_by(named_tours)))
                if finished and stage.kind == "replan":
                    self.searches[judge] += 1
                    self.changes[judge] += judge.blend(base.best, named_tours) != base.best
                judge.best = judge.blend(judge.best, named_tours)
            for named_tours, _ in results:
                base.best = base.blend(base.best, named_tours)
            self.swept = stage.kind == "carbon" and all(finished for _, finished in results)
            self.cut_short = stop.is_set() and not self.swept
            cross_price([*self.judges, *(self.carbon if stage.kind == "carbon" else ())], threads)
            yield self.cut_short or nth == len(self._stages) - 1
            if self.cut_short:
                return

    def _search(
        self,
        nth: int,
        start: NamedTours | None,
        threads: Executor,
        report: Callable[[Progress], None],
        stop: threading.Event,
    ) -> list[tuple[NamedTours, bool]]:
        """Each of a stage's results, and whether its search ran to its end."""
        stage = self._stages[nth]
        options = self._options_for(nth)
        lanes = threading.Semaphore(self._lanes(stage))
        done = [0.0] * len(stage.judges)

        def search(at: int) -> tuple[NamedTours, bool, int]:
            def note(progress: Progress) -> None:
                done[at] = progress.fraction if progress.phase == "searching" else 0.0

            judge = stage.judges[at]
            seed = (options.seed * 1_009 + nth) * 1_009 + at
            with lanes:
                if stop.is_set() and stage.kind != "first":
                    return frozenset(), False, 0
                first = None if start is None else judge.tours(start)
                own = replace(options, seed=seed % 2**63)
                tours, how = find_tours(
                    judge.day,
                    Evaluator(judge.evaluator.model, judge.evaluator.streets),
                    own,
                    first,
                    note,
                    stop,
                )
            done[at] = 1.0
            return judge.named_tours(tours), how.stopped_by != "user", how.iterations

        futures = [threads.submit(search, at) for at in range(len(stage.judges))]
        while wait(futures, _POLL_S).not_done:
            fraction = (self._weight(nth) + WEIGHTS[stage.kind] * sum(done)) / self._weight()
            report(Progress(phase="searching", fraction=fraction, seconds=self.seconds))
        results = [future.result() for future in futures]
        self.iterations += sum(iterations for _, _, iterations in results)
        return [(named_tours, finished) for named_tours, finished, _ in results]

    def _options_for(self, nth: int) -> Options:
        """For each search of a stage: its share of the iterations, and of the time that is left."""
        stage = self._stages[nth]
        options = self._options
        weight = WEIGHTS[stage.kind]
        seconds = None
        iterations = None
        if options.iterations is not None:
            iterations = math.ceil(options.iterations * weight / self._weight())
        if options.seconds is not None:
            turns = sum(
                WEIGHTS[later.kind] * math.ceil(len(later.judges) / self._lanes(later))
                for later in self._stages[nth:]
            )
            seconds = max(0.001, (options.seconds - self.seconds) * weight / turns)
        return replace(
            options,
            seconds=seconds,
            iterations=iterations,
            may_release_locks=True,
            least_share_searching=_LEAST_SHARE_SEARCHING,
            threads=options.threads // self._lanes(stage),
            refine_from=_REPLAN_EXPLORATION if stage.kind in ("replan", "carbon") else None,
        )

    def _lanes(self, stage: _Stage) -> int:
        """How many of a stage's searches run at once."""
        arcs = max(len(judge.day.places) ** 2 * len(judge.day.fleet) for judge in stage.judges)
        return max(1, min(self._options.threads, len(stage.judges), int(_MOST_ARCS_AT_ONCE / arcs)))

    def _weight(self, first: int | None = None) -> int:
        """Of the first few stages, or of all."""
        return weight_of(self._sizes[:first])
