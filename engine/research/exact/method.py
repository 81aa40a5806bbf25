"""`--method exact`. It starts from no plan, and owes nothing to any search."""

import math

import numpy as np

from engine.model.building import build_model
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.unserved import types_that_carry
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.research.exact.arcs import Arc, find_arcs, within_distance
from engine.research.exact.branching import Branching
from engine.research.exact.cuts import tighten
from engine.research.exact.formulation import formulate
from engine.research.exact.program import Program
from engine.research.exact.ways import Scope, find_ways
from engine.search.method import Outcome, Task, tiny_day

MOST_STOPS = 40
_MOST_WAYS = 200_000


def refuse(day: Day, method: str) -> None:
    if len(day.stops) > MOST_STOPS:
        raise _refusal(f"takes up to {MOST_STOPS} stops, and this day has {len(day.stops):,}.")
    if day.roads is not None:
        raise _refusal("does not cover street maps. Plan on straight lines or a legs table.")
    if any(vehicle.fuel_correction is not None and vehicle.count != 0 for vehicle in day.fleet):
        raise _refusal("does not cover a fuel correction. Plan without it.")


def warm_up() -> None:
    find_ways(build_model(tiny_day()), 0, (0, 1), Scope(0.0, 1.0, 1e4, 0.0, 1.0))


def run(task: Task, method: str) -> Outcome:
    if task.by_distance:
        free = dict.fromkeys(("per_litre", "wage_per_s", "late_per_s", "early_per_s"), 0.0)
        task = task._replace(model=task.model._replace(terms=task.model.terms._replace(**free)))  # type: ignore[arg-type]
    arcs = _usable_arcs(task)
    if arcs == []:
        return Outcome("proof", 0.0, 0.0)
    outcome = Outcome(task.budget.stopped_by() or "time") if arcs is None else _solve(task, arcs)
    if outcome.model_cost is None:
        task.incumbent.use_idle_vehicles()
    return outcome


def _usable_arcs(task: Task) -> list[Arc] | None:
    """Those between stops that can be reached and left, or None if the budget ends first."""
    arcs = []
    ways = 0
    for arc in find_arcs(task):
        arcs.append(arc)
        if (ways := ways + len(arc.ways)) > _MOST_WAYS:
            raise _refusal(
                f"would need over {_MOST_WAYS:,} variables for this day. Plan fewer stops, vehicle types or "
                "traffic periods, or give the depot opening hours."
            )
        if task.budget.interrupted():
            return None
    arcs = within_distance(task.model, arcs)
    while True:
        passable = {(arc.kind, arc.origin) for arc in arcs} & {(arc.kind, arc.destination) for arc in arcs}
        kept = [arc for arc in arcs if {(arc.kind, arc.origin), (arc.kind, arc.destination)} <= passable]
        if len(kept) == len(arcs):
            break
        arcs = kept
    evaluator = Evaluator(task.model)
    for stop in set(task.stops.tolist()).difference(arc.destination for arc in arcs):
        if any(evaluator.keeps_times(Tour(kind, (stop,))) for kind in types_that_carry(task.day, stop)):
            raise _refusal(
                f"has no way to serve {task.day.places[stop].label}. "
                "In traffic it takes breaks only at stops."
            )
    return arcs


def _solve(task: Task, arcs: list[Arc]) -> Outcome:
    program = Program(task)
    links = formulate(program, task.model, arcs)
    bound = tighten(program, task.model, links, np.intersect1d(task.stops, [arc.destination for arc in arcs]))
    if task.budget.interrupted():
        return Outcome(task.budget.stopped_by() or "time", None, bound)
    branching = Branching(task, program, links, bound or 0.0)
    stopped_by = branching.run()
    if math.isinf(branching.bound):
        raise _refusal("must serve every stop, and has no plan that does with this fleet and these rules.")
    return Outcome(stopped_by, branching.cost if branching.cost < math.inf else None, branching.bound)


def _refusal(why: str) -> InputError:
    return InputError(f'The method "exact" {why} The method gwo-mlp can plan this day.', field="method")
