"""How long a hand edit takes to re-price, and new orders to fit in."""

import random
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import engine
from benchmarks.quality import sample_day
from benchmarks.report import Figure
from dashboard.state import route_edits
from dashboard.state.solved import Solved
from dashboard.state.workspace import Workspace
from engine.editing.changes import changed_vehicles
from engine.editing.orders import without_orders

_EDITS = 30
_NEW_ORDERS = 20


def editing(_: range) -> Iterator[Figure]:
    """On the first 200 stops of the 1,000-stop sample, and on all of them."""
    large = sample_day(1_000)
    day = replace(large, stops=large.stops[:200])
    uncertain = replace(day, rules=replace(day.rules, demand_spread=0.2))
    yield _hand_edits("Hand edit re-priced, 200 stops", day, 0.2)
    yield _hand_edits("Hand edit re-priced, 200 uncertain stops", uncertain, 0.2)
    yield _hand_edits("Hand edit re-priced, 1,000 stops", large, None)
    yield from _fitting(large)


def _hand_edits(what: str, day: engine.Day, at_most_s: float | None) -> Figure:
    """The slowest of moves to another route's best position and of reversals, as the dashboard makes them."""
    plan = engine.solve(day, iterations=1)
    chance = random.Random(1)
    workspace = Workspace(title="", description="", loaded=day, day=day, solved=Solved(day, plan))

    def edit(nth: int) -> None:
        source, target = chance.sample(plan.routes, 2)
        if nth % 3:
            made = route_edits.move(workspace, chance.choice(source.stop_ids), target.vehicle)
        else:
            made = route_edits.reverse(workspace, source.vehicle)
        route_edits.make(workspace, made)
        workspace.plan()

    times_s = []
    for nth in range(1 + _EDITS):
        times_s.append(_seconds(partial(edit, nth)))
        workspace.turn(back=True)
    del times_s[0]  # which loads kernels that the search has no use for
    detail = f"slowest of {_EDITS}; median {statistics.median(times_s):.3f}"
    return Figure(what, max(times_s), "s", at_most_s, detail)


def _fitting(day: engine.Day) -> Iterator[Figure]:
    new = [stop.id for stop in random.Random(1).sample(day.stops, _NEW_ORDERS)]
    plan = engine.solve(without_orders(day, new), iterations=1)
    engine.fit_in(without_orders(day, new[1:]), plan)
    for count in (1, _NEW_ORDERS):
        later = without_orders(day, new[count:])
        began = time.perf_counter()
        fitted = engine.fit_in(later, plan)
        took_s = time.perf_counter() - began
        detail = f"{len(changed_vehicles(plan, fitted))} of {len(fitted.routes)} routes changed"
        detail += f", {len(fitted.unassigned)} left out"
        yield Figure(f"Fitting {count} into 1,000 stops", took_s, "s", None, detail)


def _seconds(work: Callable[[], None]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
