"""`solve`: from a day to its best plan."""

import threading
from collections.abc import Callable, Container, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import cores
from engine.compiler.records import Ints
from engine.constraints import catalogue
from engine.methods import check_covers, method_named
from engine.model.data import Model
from engine.model.tours import Tour, Tours
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import itineraries, named_type, stop_numbers
from engine.pricing.plan_building import build_plan
from engine.pricing.unserved import types_that_carry
from engine.problem.day import Day
from engine.problem.features import UNCERTAIN_DEMAND, Features, features_of
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, SearchReport
from engine.problem.progress import Progress
from engine.search.budget import Budget
from engine.search.data.fast_paths import costs_by_distance, may_time_stops_alone
from engine.search.guide.features import main_type
from engine.search.incumbent import Incumbent
from engine.search.locks import LockedDay
from engine.search.method import MethodResult, PreparedDay, Report
from engine.search.options import Options
from engine.uncertainty.draws import load_draws

_TIE_COST_PER_KG = 1e-8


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
    objective: Literal["cost", "distance", "averages"] = "cost",
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Plan a day: serve every stop that can be served, at the least cost.

    The search ends, with the best plan so far, at the first of: `seconds`, not counting compile time
    or finding paths on a street map;
    `iterations`; 20 iterations that gain less than the share `convergence` of the cost; `stop` being set.
    With neither seconds nor iterations, the time suits the day's size. The same `seed` and `iterations`
    give the same plan on any number of `threads`, which defaults to all cores.

    `method` is `gwo-mlp`, or `gwo` for no guide. `start` may be a plan of a somewhat different day: what no
    longer fits is inserted anew. With `objective="distance"` the routes are the shortest under the same
    rules, and are driven at the speed limit. With `"averages"` they are chosen as if demand were certain.
    The day's locks are kept, or raise InputError. `on_progress` is called on the calling thread.

    The methods `exact`, `pso`, `gwo-keys` and `mlp` are for research. They ignore `start`, and raise
    InputError for a day that they do not cover; see docs/research/methods.md.
    """
    options = Options(
        seconds=seconds,
        iterations=iterations,
        seed=seed,
        threads=cores() if threads is None else threads,
        method=method,
        convergence=convergence,
        objective=objective,
    )
    return plan_with(day, options, start, on_progress, stop)


def plan_with(
    day: Day,
    options: Options,
    start: Plan | Sequence[Itinerary] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """As `solve`, with the options that are not public too."""
    report = on_progress or (lambda _: None)
    evaluator = Evaluator.of(day)
    first = None if start is None else _start_tours(day, evaluator.model, start)
    tours, search = find_tours(day, evaluator, options, first, report, stop)
    plan = build_plan(day, evaluator, tours, "limit" if options.objective == "distance" else "best")
    return replace(plan, search=search)


def find_tours(
    day: Day,
    evaluator: Evaluator,
    options: Options,
    start: Tours | None,
    report: Report,
    stop: threading.Event | None,
) -> tuple[Tours, SearchReport]:
    """Check that the method covers the day, prepare the day for it, and run it."""
    method = method_named(options.method)
    used = _features_for(day, options.objective)
    check_covers(options.method, day, used)
    method.warm_up(report)
    if evaluator.model.terms.uncertain:
        load_draws()
    seconds = options.seconds
    if seconds is None and options.iterations is None:
        seconds = method.usual_seconds(len(day.stops))
    budget = Budget(seconds, options.iterations, options.convergence, stop)
    report(Progress(phase="preparing"))
    locked = LockedDay(day, evaluator, lenient=options.may_release_locks)
    with ThreadPoolExecutor(options.threads, thread_name_prefix="search") as threads:
        prepared = _prepare(locked, used, start, options, budget, threads, report)
        result = method.run(prepared) if len(prepared.stops) else method.with_no_stops
    locked.check_pins(prepared.incumbent.best)
    return locked.outward(prepared.incumbent.best), _search_report(prepared, result)


def _features_for(day: Day, objective: str) -> Features:
    """Only the objective `cost` takes uncertain demand into account."""
    used = features_of(day)
    return used if objective == "cost" else used - {UNCERTAIN_DEMAND}


def _prepare(
    locked: LockedDay,
    used: Features,
    start: Tours | None,
    options: Options,
    budget: Budget,
    threads: Executor,
    report: Report,
) -> PreparedDay:
    day = locked.day
    evaluator = locked.evaluator
    model = _for_objective(evaluator.model, options.objective)
    by_distance = options.objective == "distance" or costs_by_distance(model, used)
    stops = _servable(day, evaluator, used, locked.taken)
    incumbent = Incumbent(day, Evaluator(model, evaluator.streets), stops.tolist(), by_distance)
    locked_cost = sum(incumbent.exact_cost(tour) for tour in locked.locked)
    if evaluator.streets and len(stops):
        model = evaluator.streets.summed(
            model, threads, lambda done: report(Progress(phase="routing", fraction=done))
        )
        budget.begin_again()  # the paths are kept, so only the first search would pay for them
    return PreparedDay(
        locked=locked,
        model=model,
        features=used,
        stops=stops,
        barred=_barred(day, evaluator),
        by_distance=by_distance,
        start=None if start is None else locked.inward(start),
        options=options,
        budget=budget,
        incumbent=incumbent,
        locked_cost=locked_cost,
        threads=threads,
        report=report,
    )


def _search_report(prepared: PreparedDay, result: MethodResult) -> SearchReport:
    def with_locked_routes(cost: float | None) -> float | None:
        return None if cost is None else cost + prepared.locked_cost

    return SearchReport(
        method=prepared.options.method,
        seed=prepared.options.seed,
        iterations=prepared.budget.iterations,
        seconds=prepared.budget.seconds,
        stopped_by=result.stopped_by,
        model_cost=with_locked_routes(result.model_cost),
        bound=with_locked_routes(result.bound),
    )


def _barred(day: Day, evaluator: Evaluator) -> NDArray[np.bool_]:
    """By type and place, whether a rule keeps the one from the other or no road leads there."""
    barred = catalogue.barred(day)
    return barred if evaluator.streets is None else barred | evaluator.streets.barred()


def _servable(day: Day, evaluator: Evaluator, used: Features, taken: Container[int]) -> Ints:
    """The stops worth searching for."""
    possible = evaluator.keeps_times if may_time_stops_alone(used) else evaluator.reaches

    def servable(stop: int) -> bool:
        return stop not in taken and any(
            possible(Tour(kind, (stop,))) for kind in types_that_carry(day, stop)
        )

    return np.array([stop for stop in stop_numbers(day).values() if servable(stop)], dtype=np.int32)


def _for_objective(model: Model, objective: str) -> Model:
    """For distance: 1 a kilometre, and a fixed cost that only settles ties, for the lighter vehicle."""
    if objective != "cost":
        model = model._replace(terms=model.terms._replace(uncertain=False))
    if objective != "distance":
        return model
    vehicles = model.vehicles.copy()
    vehicles["fixed_cost"] = _TIE_COST_PER_KG * vehicles["kerb_kg"]
    return model._replace(vehicles=vehicles, terms=model.terms._replace(per_km=1.0))


def _start_tours(day: Day, model: Model, start: Plan | Sequence[Itinerary]) -> Tours:
    """The start's routes by numbers, without stops that this day lacks or that came before."""
    numbers = stop_numbers(day)
    tours = []
    for route in itineraries(day, start):
        kind = named_type(day, route)
        stops = tuple(numbers.pop(stop_id) for stop_id in route.stop_ids if stop_id in numbers)
        tours.append(Tour(main_type(model) if kind is None else kind, stops))
    return tuple(tours)
