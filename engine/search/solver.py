"""`solve`: from a day to its best plan."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.costing.assembly import build_routes
from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import Model, build_model
from engine.costing.pricing import itineraries, named_type, stop_numbers
from engine.costing.reasons import explain, types_that_carry
from engine.jit import Ints
from engine.problem.checks import InputError, check_choice, check_range
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, SearchReport
from engine.problem.progress import Progress
from engine.search.budget import Budget, StoppedBy, usual_seconds
from engine.search.features import main_type
from engine.search.guide import shipped_guide
from engine.search.pack import P, Pack
from engine.search.referee import Referee
from engine.search.scouting import chain_up, scout
from engine.search.warmup import warm_up
from engine.search.wolf import Trips

METHODS = ("gwo-mlp", "gwo")
_PACK_SIZE = int(P("W", 4))
_COMBINE_AT = (0.6, 0.92) if P("SP", 1) else ()  # of the budget
_COMBINE_SHARE = 0.05  # of a timed budget, each time
_COMBINE_SECONDS = 3.0  # at most, so that Stop is answered soon
_EXACT_POOL_STOPS = 30  # on days this small, the pool's shortlist is priced exactly


def solve(
    day: Day,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    method: str = "gwo-mlp",
    convergence: float | None = None,
    start: Plan | Sequence[Itinerary] | None = None,
    objective: Literal["cost", "distance"] = "cost",
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Plan a day: serve every stop that can be served, at the least cost.

    The search ends, with the best plan so far, at the first of: `seconds`, not counting compile time;
    `iterations`; 20 iterations that gain less than the share `convergence` of the cost; `stop` being set.
    With neither seconds nor iterations, the time suits the day's size. The same `seed` and `iterations`
    give the same plan on any number of `threads`, which defaults to all cores.

    `method` is `gwo-mlp`, or `gwo` for no guide. `start` may be a plan of a somewhat different day: what no
    longer fits is inserted anew. With `objective="distance"` the routes are the shortest under the same
    rules, and are driven at the speed limit. `on_progress` is called on the calling thread.
    """
    options = _Options(
        seconds, iterations, seed, _cores() if threads is None else threads, method, convergence, objective
    )
    report = on_progress or (lambda _: None)
    evaluator = Evaluator(build_model(day))
    first = None if start is None else _start_trips(day, evaluator.model, start)
    warm_up(report)

    if seconds is None and iterations is None:
        seconds = usual_seconds(len(day.stops))
    budget = Budget(seconds, iterations, convergence, stop)
    report(Progress(phase="preparing"))
    by_distance = objective == "distance"
    model = _for_distance(evaluator.model) if by_distance else evaluator.model
    referee = Referee(Evaluator(model), by_distance)

    def tell() -> None:
        report(
            Progress(
                phase="searching",
                fraction=budget.fraction,
                seconds=budget.seconds,
                iterations=budget.iterations,
                best_cost=referee.cost,
                unassigned=len(day.stops) - referee.served,
            )
        )

    stopped_by: StoppedBy = "convergence"  # where there is nothing to choose
    if len(stops := _servable(day, evaluator)):
        with ThreadPoolExecutor(options.threads, thread_name_prefix="wolf") as pool:
            stopped_by = _search(model, stops, first, options, budget, referee, pool, tell)

    driven = {trip: evaluator.drive(trip, "limit" if by_distance else "best") for trip in referee.best}
    trips = sorted(
        driven, key=lambda trip: (trip.vehicle_type, round(driven[trip]["depart_s"][0]), trip.stops)
    )
    served = {number for trip in trips for number in trip.stops}
    return Plan(
        routes=build_routes(day, evaluator, trips, [driven[trip] for trip in trips], [""] * len(trips)),
        unassigned=tuple(
            explain(day, evaluator, at) for at in stop_numbers(day).values() if at not in served
        ),
        conditions=day.conditions,
        search=SearchReport(
            method=method,
            seed=seed,
            iterations=budget.iterations,
            seconds=budget.seconds,
            stopped_by=stopped_by,
        ),
    )


@dataclass(frozen=True)
class _Options:
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int
    method: str
    convergence: float | None
    objective: str

    def __post_init__(self) -> None:
        check_range(self, "seconds", "The time to search", 0.001, 1e6, "seconds", optional=True)
        check_range(self, "iterations", "The number of iterations", 0, 1e9, optional=True)
        check_range(self, "seed", "The seed", 0, 2**63)
        check_range(self, "threads", "The number of threads", 1, 1_024)
        check_range(self, "convergence", "The convergence threshold", 0, 1, optional=True)
        check_choice(self.method, "method", "method", METHODS)
        check_choice(self.objective, "objective", "objective", ("cost", "distance"))
        for name in ("iterations", "seed", "threads"):
            if not isinstance(getattr(self, name), int | np.integer | None):
                raise InputError(f"{name} must be a whole number, not {getattr(self, name)!r}.", field=name)


def _search(
    model: Model,
    stops: Ints,
    first: Trips | None,
    options: _Options,
    budget: Budget,
    referee: Referee,
    threads: Executor,
    tell: Callable[[], None],
) -> StoppedBy:
    guide = shipped_guide() if options.method == "gwo-mlp" else None
    terrain, leads = scout(model, stops, guide, options.objective == "distance", threads)

    def first_plan(nth: int, random: np.random.Generator) -> Trips:
        if first is not None and nth % 2 == 0:
            return tuple(
                Trip(kind, tuple(filter(set(stops.tolist()).__contains__, own))) for kind, own in first
            )
        return chain_up(terrain, leads, 0.1 * nth, random)

    pack = Pack(terrain, _PACK_SIZE, options.seed, threads)
    together = P("TOG", 1.0 if len(stops) > 300 else 0.0)
    pack.set_out(first_plan, 2 if together else _PACK_SIZE)
    for leader in pack.leaders:
        referee.consider(leader.trips)
    tell()

    combine_at = list(_COMBINE_AT)
    check_every = 1 + len(stops) // 250  # the exact evaluator is slow beside a round on a large day
    while (stopped_by := budget.stopped_by()) is None:
        run_round = pack.drive_together if budget.fraction < together else pack.encircle_and_hunt
        run_round(2 * (1 - budget.fraction), budget.interrupted)
        budget.count_iteration(pack.alpha.cost)
        if together < 1 and combine_at and budget.fraction >= combine_at[0] and not budget.interrupted():
            combine_at = [fraction for fraction in combine_at if fraction > budget.fraction]
            _combine(pack, referee, budget, exact=len(stops) <= _EXACT_POOL_STOPS)
        if budget.iterations % check_every == 0:
            referee.consider(pack.alpha.trips)
        tell()
    for leader in pack.leaders:
        referee.consider(leader.trips)
    tell()
    return stopped_by


def _combine(pack: Pack, referee: Referee, budget: Budget, *, exact: bool) -> None:
    """Offer the pack the best plan that the pool's routes make."""
    seconds = budget.share_of_time(_COMBINE_SHARE)
    if budget.is_timed:
        seconds = min(seconds, _COMBINE_SECONDS)
    until = budget.seconds + seconds
    incumbent = pack.consider(pack.alpha.trips)
    if not incumbent:
        return
    entries = pack.pool.shortlist(incumbent, seconds)
    if len(entries) > len(incumbent) and budget.seconds < until:
        trips = pack.pool.combine(entries, len(incumbent), max(0.0, until - budget.seconds))
        pack.consider(trips)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _servable(day: Day, evaluator: Evaluator) -> Ints:
    """The stops worth searching for. With a legs table, a stop out of reach alone may be in reach by another."""

    def servable(stop: int) -> bool:
        return any(
            day.legs is not None or evaluator.keeps_times(Trip(kind, (stop,)))
            for kind in types_that_carry(day, stop)
        )

    return np.array([stop for stop in stop_numbers(day).values() if servable(stop)], dtype=np.int32)


def _for_distance(model: Model) -> Model:
    """The model with a fixed cost that only settles ties in distance, in favour of the lighter vehicle."""
    vehicles = model.vehicles.copy()
    vehicles["fixed_cost"] = 1e-8 * vehicles["kerb_kg"]
    return model._replace(vehicles=vehicles)


def _start_trips(day: Day, model: Model, start: Plan | Sequence[Itinerary]) -> Trips:
    """The start's routes by numbers, without stops that this day lacks or that came before."""
    numbers, trips = stop_numbers(day), []
    for route in itineraries(day, start):
        kind = named_type(day, route)
        stops = tuple(numbers.pop(stop_id) for stop_id in route.stop_ids if stop_id in numbers)
        trips.append(Trip(main_type(model) if kind is None else kind, stops))
    return tuple(trips)
