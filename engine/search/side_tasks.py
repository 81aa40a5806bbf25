"""What the search does between rounds. On a timed budget these tasks run beside the workers.

On a budget of iterations the search waits for each of them, so that the plan does not depend on the clock.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor, Future

from engine.model.tours import Tours
from engine.search.budget import Budget
from engine.search.incumbent import Incumbent
from engine.search.pack import Pack

_STOPS_PER_GROUP_TRIED = 50
_STOPS_PER_UNCHECKED_ROUND = 250  # on a large day the exact evaluator is slow beside a round
_CHECKING_SHARE = 0.03  # of a timed budget
_FIRST_CHECK_S = 2.0  # at the latest, since the first plan is soon far behind


class Recombination:
    """At set fractions of the budget, builds the best plan that the pooled routes make."""

    def __init__(self, population: Pack, budget: Budget) -> None:
        self._population = population
        self._budget = budget
        self._due_at = [] if population.is_decomposed else list(population.tuning.combine_at)
        self._running: Future[Tours] | None = None

    def after_round(self) -> None:
        budget = self._budget
        if self._running is not None and (self._running.done() or not budget.is_timed):
            self.finish()
        is_due = self._due_at and budget.fraction >= self._due_at[0]
        if is_due and self._running is None and not budget.interrupted():
            self._begin()

    def finish(self) -> None:
        """Wait for any plan that is being built, and offer it to the population."""
        if self._running is not None:
            self._population.consider(self._running.result())
            self._running = None

    def _begin(self) -> None:
        population = self._population
        self._due_at = [fraction for fraction in self._due_at if fraction > self._budget.fraction]
        usual_tries = 1 + population.stops // _STOPS_PER_GROUP_TRIED
        goes_on = self._budget.for_side_task(population.tuning.pool_share, usual_tries)
        self._running = population.begin_recombining(goes_on)


class ExactChecks:
    """Shows the incumbent the first plans, and now and then the best so far, to be priced exactly."""

    def __init__(self, population: Pack, budget: Budget, incumbent: Incumbent, threads: Executor) -> None:
        self._population = population
        self._budget = budget
        self._incumbent = incumbent
        self._threads = threads
        self._running: Future[None] | None = None
        self._due_s = math.inf

    def check_first(self, plans: Sequence[Tours]) -> None:
        self._check(plans)
        self._due_s = min(self._due_s, self._budget.seconds + _FIRST_CHECK_S)

    def after_round(self) -> None:
        budget = self._budget
        best = [self._population.best.tours]
        if not budget.is_timed:
            rounds_apart = 1 + self._population.stops // _STOPS_PER_UNCHECKED_ROUND
            if budget.iterations % rounds_apart == 0:
                self._check(best)
        elif budget.seconds >= self._due_s and not budget.interrupted():
            self.finish()
            self._due_s = math.inf
            self._running = self._threads.submit(self._check, best)

    def finish(self) -> None:
        """Wait for any check that is running."""
        if self._running is not None:
            self._running.result()

    def _check(self, plans: Sequence[Tours]) -> None:
        """The next check is due once this one has been no more than its share of the time."""
        began_s = self._budget.seconds
        for tours in plans:
            self._incumbent.consider(tours)
        self._due_s = began_s + (self._budget.seconds - began_s) / _CHECKING_SHARE
