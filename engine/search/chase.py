"""The search's main loop."""

from collections.abc import Iterator

from engine.search.budget import Budget, StoppedBy
from engine.search.pack import Pack
from engine.search.referee import Referee

_PACK_SIZES = (4, 16)  # the least and the most
_COMBINE_AT = (0.55, 0.9)  # of the budget
_COMBINE_SHARE = 0.05  # of a timed budget, each time
_STOPS_PER_UNCHECKED_ROUND = 250  # on a large day the exact evaluator is slow beside a round


def pack_size(threads: int, budget: Budget) -> int:
    """Enough wolves to keep every thread busy, unless iterations promise one plan on any number of them."""
    least, most = _PACK_SIZES
    return min(most, threads * -(-least // threads)) if budget.is_timed else least


def chase(pack: Pack, budget: Budget, referee: Referee, first_a: float) -> Iterator[StoppedBy | None]:
    """Run rounds until the budget ends. Yields None after each, and at last what stopped it."""
    combine_at = [] if pack.is_spread_out else list(_COMBINE_AT)
    run_round = pack.drive_together if pack.is_spread_out else pack.encircle_and_hunt
    for leader in pack.leaders:
        referee.consider(leader.trips)
    yield None

    while (stopped_by := budget.stopped_by()) is None:
        a = first_a * (1 - budget.fraction)
        run_round(a, budget.begin_round(pack.stops), budget.interrupted)
        budget.end_round(pack.score)
        if combine_at and budget.fraction >= combine_at[0] and not budget.interrupted():
            combine_at = [fraction for fraction in combine_at if fraction > budget.fraction]
            _combine(pack, budget)
        if budget.iterations % (1 + pack.stops // _STOPS_PER_UNCHECKED_ROUND) == 0:
            referee.consider(pack.alpha.trips)
        yield None

    pack.consider(pack.alpha.trips)  # the last steps may have freed a vehicle for a stop left out
    for leader in pack.leaders:
        referee.consider(leader.trips)
    referee.use_idle_vehicles()
    yield stopped_by


def _combine(pack: Pack, budget: Budget) -> None:
    """Offer the pack the best plan that the pool's routes make."""
    until_s = budget.seconds + budget.share_of_time(_COMBINE_SHARE)
    incumbent = pack.consider(pack.alpha.trips)
    entries = pack.pool.shortlist(incumbent, max(0.0, until_s - budget.seconds)) if incumbent else []
    if len(entries) > len(incumbent) and (left_s := until_s - budget.seconds) > 0:
        pack.consider(pack.pool.combine(entries, len(incumbent), left_s))
