"""`solve`: from a day to its best plan."""

import threading
from collections.abc import Callable, Container, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import cores
from engine.compiler.records import (
    Ints,
)
from engine.methods import EXACT_SECONDS, ready_yardstick
from engine.model.data import Model, costs_by_distance
from engine.model.tours import Tour, Tours
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import itineraries, named_type, stop_numbers
from engine.pricing.locks import locked_vehicles, refusal
from engine.pricing.plan_building import build_plan
from engine.pricing.unserved import types_that_carry
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, SearchReport
from engine.problem.progress import Progress
from engine.problem.skills import lacking
from engine.search.budget import Budget, StoppedBy, usual_seconds
from engine.search.data.preprocessing import preprocess
from engine.search.guide.features import main_type
from engine.search.guide.network import shipped_guide
from engine.search.incumbent import Incumbent
from engine.search.locks import LockedDay
from engine.search.method import Outcome, Task
from engine.search.options import Options
from engine.search.pack import Pack
from engine.search.run import pack_size, run_search
from engine.search.warm_up import warm_up
from engine.uncertainty.draws import load_draws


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

    The methods `exact`, `pso`, `gwo-keys` and `mlp` are yardsticks. They ignore `start`, and raise
    InputError for a day that they do not cover; see docs/research/methods.md.
    """
    options = Options(
        seconds, iterations, seed, cores() if threads is None else threads, method, convergence, objective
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
    warm_up(report)
    tours, search = find_tours(day, evaluator, options, first, report, stop)
    plan = build_plan(day, evaluator, tours, "limit" if options.objective == "distance" else "best")
    return replace(plan, search=search)


def find_tours(
    day: Day,
    evaluator: Evaluator,
    options: Options,
    start: Tours | None,
    report: Callable[[Progress], None],
    stop: threading.Event | None,
) -> tuple[Tours, SearchReport]:
    """The search itself. The kernels must have been warmed up."""
    yardstick = ready_yardstick(day, options.method, options.objective, report)
    if evaluator.model.terms.uncertain:
        load_draws()
    seconds = options.seconds
    if seconds is None and options.iterations is None:
        seconds = EXACT_SECONDS if options.method == "exact" else usual_seconds(len(day.stops))
    budget = Budget(seconds, options.iterations, options.convergence, stop)
    report(Progress(phase="preparing"))
    locked_day = LockedDay(day, evaluator, locked_vehicles(day, evaluator, lenient=options.may_release_locks))
    day = locked_day.day
    evaluator = locked_day.evaluator
    start = None if start is None else locked_day.inward(start)
    model = _for_objective(evaluator.model, options.objective)
    by_distance = options.objective == "distance" or costs_by_distance(model)
    stops = _servable(day, evaluator, locked_day.taken)
    incumbent = Incumbent(day, Evaluator(model, evaluator.streets), stops.tolist(), by_distance)
    locked_cost = sum(incumbent.exact_cost(tour) for tour in locked_day.locked)

    def tell(steps: int = 0) -> None:
        report(_progress(budget, incumbent, len(day.stops) - len(locked_day.taken), locked_cost, steps))

    def finish(outcome: Outcome) -> tuple[Tours, SearchReport]:
        _check_pins(locked_day, incumbent.best, options)
        return locked_day.outward(incumbent.best), SearchReport(
            method=options.method,
            seed=options.seed,
            iterations=budget.iterations,
            seconds=budget.seconds,
            stopped_by=outcome.stopped_by,
            model_cost=None if outcome.model_cost is None else outcome.model_cost + locked_cost,
            bound=None if outcome.bound is None else outcome.bound + locked_cost,
        )

    stopped_by: StoppedBy = "convergence"  # where there is nothing to choose
    if len(stops):
        guide = (options.guide or shipped_guide()) if options.method == "gwo-mlp" else None
        with ThreadPoolExecutor(options.threads, thread_name_prefix="wolf") as pool:
            if streets := evaluator.streets:
                model = streets.summed(
                    model, pool, lambda done: report(Progress(phase="routing", fraction=done))
                )
                budget.begin_again()  # the paths are kept, so only the first search would pay for them
            if yardstick is not None:
                day_and_stops = (day, model, stops, _barred(day, evaluator), by_distance)
                task = Task(*day_and_stops, incumbent, budget, options.seed, pool, options.threads, tell)
                return finish(yardstick.run(task, options.method))
            data, candidate_arcs = preprocess(model, stops, guide, by_distance, pool, report, options.tuning)
            if (barred := _barred(day, evaluator))[:, stops].any():
                data = data._replace(barred=barred)
            wolves = pack_size(data, options.tuning.wolves, options.threads, budget)
            pack = Pack(data, replace(options.tuning, wolves=wolves), options.seed, pool)
            pack.set_out(candidate_arcs, start, all_alike=options.refine_from_a is not None)
            pack.secure(locked_day.pinned)
            _check_pins(locked_day, pack.alpha.tours, options)
            budget.leave_at_least(options.least_share_searching)
            for stopped in run_search(pack, budget, incumbent, options.refine_from_a or 2.0, options.threads):
                stopped_by = stopped or stopped_by
                tell(pack.steps)
    return finish(Outcome("proof", 0.0, 0.0) if options.method == "exact" else Outcome(stopped_by))


def _progress(budget: Budget, incumbent: Incumbent, stops: int, locked_cost: float, steps: int) -> Progress:
    return Progress(
        phase="searching",
        fraction=budget.fraction,
        seconds=budget.seconds,
        iterations=budget.iterations,
        best_cost=incumbent.cost + locked_cost,
        unassigned=stops - sum(len(tour.stops) for tour in incumbent.best),
        steps=steps,
    )


def _check_pins(locked_day: LockedDay, tours: Tours, options: Options) -> None:
    for pin in () if options.may_release_locks else locked_day.unkept(tours):
        stops = ", ".join(locked_day.day.places[stop].label for stop in pin.tour.stops)
        raise refusal(
            f"No route was found on which {pin.vehicle} serves all its pinned stops ({stops}) within their "
            "windows and its own limits. Unpin one."
        )


def _barred(day: Day, evaluator: Evaluator) -> NDArray[np.bool_]:
    """By type and place, whether the one lacks a skill for the other or cannot reach it."""
    barred = np.zeros((len(day.fleet), len(day.places)), dtype=bool)
    for at, place in enumerate(day.places):
        if place.skills and at >= len(day.depots):
            barred[:, at] = [bool(lacking(place.skills, vehicle.skills)) for vehicle in day.fleet]
    return barred if evaluator.streets is None else barred | evaluator.streets.barred()


def _servable(day: Day, evaluator: Evaluator, taken: Container[int]) -> Ints:
    """The stops worth searching for.

    With a legs table, one that is too far alone may be reached by way of another. On a street map, timing
    each stop alone would take longer than finding all paths.
    """
    possible = evaluator.keeps_times if day.legs_from == "estimated" else evaluator.reaches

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
    vehicles["fixed_cost"] = 1e-8 * vehicles["kerb_kg"]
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
