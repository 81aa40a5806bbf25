"""The search's main loop."""

import math
from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial

from engine.model.tours import Tours
from engine.search.budget import Budget, StoppedBy
from engine.search.data.search_data import SearchData
from engine.search.incumbent import Incumbent
from engine.search.pack import Pack, is_spread_out
from engine.search.rounds import Round
from engine.search.tuning import Tuning

_MOST_WOLVES = 16
_STOPS_PER_UNCHECKED_ROUND = 250  # on a large day the exact evaluator is slow beside a round
_CHECKING_SHARE = 0.03  # of a timed budget, for keeping the exact cost of the best plan up to date
_FIRST_CHECK_S = 2.0  # at the latest, since the first plan is soon far behind


def pack_size(data: SearchData, most: int, threads: int, budget: Budget) -> int:
    """Enough wolves to keep every thread busy, unless iterations promise one plan on any number of them."""
    if not budget.is_timed:
        return most
    most = 1 if is_spread_out(data) else most  # more would only make the territories smaller
    return min(max(most, _MOST_WOLVES), threads * -(-most // threads))


def wolves_with_time(tuning: Tuning, threads: int, steps_a_stop: float) -> int:
    """How many of the wolves can cool in a budget of so many steps."""
    wolves = math.sqrt(steps_a_stop / tuning.lone_steps)
    return min(tuning.wolves, threads * max(1, round(wolves / threads)))


def run_search(
    pack: Pack, budget: Budget, incumbent: Incumbent, first_a: float, threads: int
) -> Iterator[StoppedBy | None]:
    """Run rounds until the budget ends. Yields None after each, and at last what stopped it."""
    tuning = pack.tuning
    combine_at = [] if pack.is_spread_out else list(tuning.combine_at)
    combining: Future[Tours] | None = None
    run_round = pack.drive_together if pack.is_spread_out else pack.encircle_and_hunt
    checks = _Checks(pack, budget, incumbent)
    # in steps a second, of all wolves
    whole_s = budget.seconds_left
    pace = 0.0
    yield None

    while (stopped_by := budget.stopped_by()) is None:
        a = first_a * (1 - budget.fraction)
        wolves = tuning.wolves
        if budget.is_timed and pace:
            wolves = wolves_with_time(tuning, threads, pace * whole_s / pack.stops)
        steps = budget.round_steps(pack.stops, tuning.rounds, tuning.round_steps, pace / wolves)
        began_s = budget.seconds
        steps_before = pack.steps
        run_round(Round(a, wolves, steps, budget.interrupted, is_timed=budget.is_timed))
        lately = (pack.steps - steps_before) / max(budget.seconds - began_s, 1e-6)
        pace = (pace + lately) / 2 if pace else lately
        budget.end_round(pack.score)
        if combining is not None and (combining.done() or not budget.is_timed):
            pack.consider(combining.result())
            combining = None
        if combining is None and combine_at and budget.fraction >= combine_at[0] and not budget.interrupted():
            combine_at = [fraction for fraction in combine_at if fraction > budget.fraction]
            combining = pack.share_the_kill(budget.for_side_task(tuning.pool_share, 1 + pack.stops // 50))
        checks.after_round()
        yield None

    checks.wait()
    if combining is not None:
        pack.consider(combining.result())
    pack.consider(pack.alpha.tours)  # the last steps may have freed a vehicle for a stop left out
    for leader in pack.leaders[: 1 if pack.is_spread_out else None]:
        incumbent.consider(leader.tours)
    incumbent.use_idle_vehicles()
    yield stopped_by


class _Checks:
    """Shows the incumbent the first plan, and later ones now and then: in a timed search, beside the hunt."""

    def __init__(self, pack: Pack, budget: Budget, incumbent: Incumbent) -> None:
        self._pack = pack
        self._budget = budget
        self._referee = incumbent
        self._running: Future[None] | None = None
        self._due_s = math.inf
        self._check([leader.tours for leader in pack.leaders[: None if pack.had_start else 1]])
        self._due_s = min(self._due_s, budget.seconds + _FIRST_CHECK_S)

    def after_round(self) -> None:
        pack = self._pack
        budget = self._budget
        if not budget.is_timed:
            if budget.iterations % (1 + pack.stops // _STOPS_PER_UNCHECKED_ROUND) == 0:
                self._check([pack.alpha.tours])
        elif budget.seconds >= self._due_s and not budget.interrupted():
            self.wait()
            self._due_s = math.inf
            self._running = pack.aside(partial(self._check, [pack.alpha.tours]))

    def wait(self) -> None:
        if self._running is not None:
            self._running.result()

    def _check(self, plans: list[Tours]) -> None:
        began_s = self._budget.seconds
        for tours in plans:
            self._referee.consider(tours)
        self._due_s = began_s + (self._budget.seconds - began_s) / _CHECKING_SHARE
