"""The search's main loop."""

from collections.abc import Iterator
from concurrent.futures import Future

from engine.search.budget import Budget, StoppedBy
from engine.search.pack import Pack, is_spread_out
from engine.search.referee import Referee
from engine.search.terrain import Terrain
from engine.search.wolf import Trips

_MOST_WOLVES = 16
_STOPS_PER_UNCHECKED_ROUND = 250  # on a large day the exact evaluator is slow beside a round
_CHECKING_SHARE = 0.03  # of a timed budget, for keeping the exact cost of the best plan up to date
_FIRST_CHECK_S = 2.0  # at the latest, since the first plan is soon far behind


def pack_size(terrain: Terrain, least: int, threads: int, budget: Budget) -> int:
    """Enough wolves to keep every thread busy, unless iterations promise one plan on any number of them."""
    if not budget.is_timed:
        return least
    if is_spread_out(terrain):
        least = 1  # more would only make the territories smaller
    elif terrain.model.terms.uncertain:
        least = -(-least // 2)  # steps are so much slower that more wolves would not cool in time
    return min(max(least, _MOST_WOLVES), threads * -(-least // threads))


def chase(pack: Pack, budget: Budget, referee: Referee, first_a: float) -> Iterator[StoppedBy | None]:
    """Run rounds until the budget ends. Yields None after each, and at last what stopped it."""
    tuning = pack.tuning
    combine_at = [] if pack.is_spread_out else list(tuning.combine_at)
    combining: Future[Trips] | None = None
    run_round = pack.drive_together if pack.is_spread_out else pack.encircle_and_hunt
    began_s = budget.seconds
    for leader in pack.leaders[: 1 if pack.is_spread_out and not pack.had_start else None]:
        referee.consider(leader.trips)
    check_at_s = min(_next_check_s(budget, began_s), budget.seconds + _FIRST_CHECK_S)
    yield None

    while (stopped_by := budget.stopped_by()) is None:
        a = first_a * (1 - budget.fraction)
        run_round(a, budget.begin_round(pack.stops, tuning.rounds, tuning.round_steps), budget.interrupted)
        budget.end_round(pack.score)
        if combining is not None and (combining.done() or not budget.is_timed):
            pack.consider(combining.result())
            combining = None
        if combining is None and combine_at and budget.fraction >= combine_at[0] and not budget.interrupted():
            combine_at = [fraction for fraction in combine_at if fraction > budget.fraction]
            combining = pack.share_the_kill(budget.for_side_task(tuning.pool_share, 1 + pack.stops // 50))
        nth_round = budget.iterations % (1 + pack.stops // _STOPS_PER_UNCHECKED_ROUND)
        began_s = budget.seconds
        if began_s >= check_at_s if budget.is_timed else nth_round == 0:
            referee.consider(pack.alpha.trips)
            check_at_s = _next_check_s(budget, began_s)
        yield None

    if combining is not None:
        pack.consider(combining.result())
    pack.consider(pack.alpha.trips)  # the last steps may have freed a vehicle for a stop left out
    for leader in pack.leaders[: 1 if pack.is_spread_out else None]:
        referee.consider(leader.trips)
    referee.use_idle_vehicles()
    yield stopped_by


def _next_check_s(budget: Budget, began_s: float) -> float:
    return began_s + (budget.seconds - began_s) / _CHECKING_SHARE
