"""The searches behind a comparison, and search_report they share its budget and threads."""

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
from engine.whatif.cross_pricing import DayPricer, RouteSet, cross_price, served_by

_UNITS_IN_A_USUAL_SEARCH = 12  # a search of weight 1 gets one of these
_MOST_ARCS_AT_ONCE = 6e7  # about 1.2 GB
_REPLAN_EXPLORATION = 1.6  # from 1 or less, a short search seldom gets away from a good plan
_LEAST_SHARE_SEARCHING = 0.5  # first plans alone differ by a tenth, which would pass for noise
_POLL_S = 0.25
_SEED_STRIDE = 1_009  # so that each search of each stage has a seed of its own


class _Stage(NamedTuple):
    """Searches that run side by side, one for each entry of `pricers`."""

    kind: Kind
    pricers: list[DayPricer]


class Campaign:
    """`pricers` are the base's and then each distinct scenario's, and `carbon` those of the price sweep.

    `repeat_costs` are of independent searches of the base, per stop served. `searches` counts each pricer's
    finished searches from the base's routes, and `changes` those that found better ones.
    """

    def __init__(
        self, pricers: Sequence[DayPricer], carbon: Sequence[DayPricer], options: Options, repeats: int
    ) -> None:
        self.pricers = list(pricers)
        self.carbon = list(carbon)
        self.repeat_costs: list[float] = []
        self.searches: Counter[DayPricer] = Counter()
        self.changes: Counter[DayPricer] = Counter()
        self.swept = False
        self.cut_short = False
        self.iterations = 0
        self._options = options
        self._began = 0.0
        base = self.pricers[0]
        self._sizes = stages(len(self.pricers) - 1, len(self.carbon), repeats, planned=bool(base.best))
        self._stages = [self._stage(kind, size) for kind, size in self._sizes]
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
        """Yields after each stage whether it was the last. Every pricer then holds its best routes so far."""
        self._began = time.perf_counter()
        for nth, stage in enumerate(self._stages):
            base = self.pricers[0]
            for pricer in (*self.pricers, *self.carbon):
                pricer.wanted = served_by(base.best)
            start = base.best if stage.kind in ("replan", "carbon") else None
            results = self._search(nth, start, threads, report, stop)
            for pricer, (routes, finished) in zip(stage.pricers, results, strict=True):
                if finished and stage.kind == "noise" and routes:
                    self.repeat_costs.append(pricer.cost(routes) / len(served_by(routes)))
                if finished and stage.kind == "replan":
                    self.searches[pricer] += 1
                    self.changes[pricer] += pricer.blend(base.best, routes) != base.best
                pricer.best = pricer.blend(pricer.best, routes)
            for routes, _ in results:
                base.best = base.blend(base.best, routes)
            self.swept = stage.kind == "carbon" and all(finished for _, finished in results)
            self.cut_short = stop.is_set() and not self.swept
            cross_price([*self.pricers, *(self.carbon if stage.kind == "carbon" else ())], threads)
            yield self.cut_short or nth == len(self._stages) - 1
            if self.cut_short:
                return

    def _stage(self, kind: Kind, size: int) -> _Stage:
        """A search that is not of a scenario or a carbon price is of the base."""
        own = {"replan": self.pricers, "carbon": self.carbon}.get(kind, [])
        return _Stage(kind, [*own, *[self.pricers[0]] * size][:size])

    def _search(
        self,
        nth: int,
        start: RouteSet | None,
        threads: Executor,
        report: Callable[[Progress], None],
        stop: threading.Event,
    ) -> list[tuple[RouteSet, bool]]:
        """Each of a stage's results, and whether its search ran to its end."""
        stage = self._stages[nth]
        options = self._options_for(nth)
        slots = threading.Semaphore(self._at_once(stage))
        done = [0.0] * len(stage.pricers)

        def search(at: int) -> tuple[RouteSet, bool, int]:
            def note(progress: Progress) -> None:
                done[at] = progress.fraction if progress.phase == "searching" else 0.0

            pricer = stage.pricers[at]
            seed = (options.seed * _SEED_STRIDE + nth) * _SEED_STRIDE + at
            with slots:
                if stop.is_set() and stage.kind != "first":
                    return frozenset(), False, 0
                first = None if start is None else pricer.tours(start)
                own = replace(options, seed=seed % 2**63)
                tours, search_report = find_tours(
                    pricer.day,
                    Evaluator(pricer.evaluator.model, pricer.evaluator.streets),
                    own,
                    first,
                    note,
                    stop,
                )
            done[at] = 1.0
            return pricer.route_set(tours), search_report.stopped_by != "user", search_report.iterations

        futures = [threads.submit(search, at) for at in range(len(stage.pricers))]
        while wait(futures, _POLL_S).not_done:
            fraction = (self._weight(nth) + WEIGHTS[stage.kind] * sum(done)) / self._weight()
            report(Progress(phase="searching", fraction=fraction, seconds=self.seconds))
        results = [future.result() for future in futures]
        self.iterations += sum(iterations for _, _, iterations in results)
        return [(routes, finished) for routes, finished, _ in results]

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
                WEIGHTS[later.kind] * math.ceil(len(later.pricers) / self._at_once(later))
                for later in self._stages[nth:]
            )
            seconds = max(0.001, (options.seconds - self.seconds) * weight / turns)
        return replace(
            options,
            seconds=seconds,
            iterations=iterations,
            may_release_locks=True,
            least_share_searching=_LEAST_SHARE_SEARCHING,
            threads=options.threads // self._at_once(stage),
            refine_from=_REPLAN_EXPLORATION if stage.kind in ("replan", "carbon") else None,
        )

    def _at_once(self, stage: _Stage) -> int:
        """How many of a stage's searches run at once."""
        arcs = max(len(pricer.day.places) ** 2 * len(pricer.day.fleet) for pricer in stage.pricers)
        return max(1, min(self._options.threads, len(stage.pricers), int(_MOST_ARCS_AT_ONCE / arcs)))

    def _weight(self, first: int | None = None) -> int:
        """Of the first few stages, or of all."""
        return weight_of(self._sizes[:first])
