"""`--method exact`. It starts from no plan, and owes nothing to any search."""

import math
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import Model, build_model
from engine.costing.reasons import types_that_carry
from engine.exact.arcs import Arc, find_arcs
from engine.exact.cuts import tighten
from engine.exact.formulation import Link, formulate
from engine.exact.program import Program
from engine.exact.ways import Scope, find_ways
from engine.jit import Floats
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.search.task import Outcome, Task, tiny_day

MOST_STOPS = 40
_MOST_WAYS = 200_000
_GAP = 1e-6
_PROBING = 1 << 15  # among the rules of presolve. It takes long here, and finds little
_Status = highspy.HighsModelStatus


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
        task.referee.use_idle_vehicles()
    return outcome


def _usable_arcs(task: Task) -> list[Arc] | None:
    """Those between stops that can be reached and left, or None if the budget ends first."""
    arcs, ways = [], 0
    for arc in find_arcs(task):
        arcs.append(arc)
        if (ways := ways + len(arc.ways)) > _MOST_WAYS:
            raise _refusal(
                f"would need over {_MOST_WAYS:,} variables for this day. Plan fewer stops, vehicle types or "
                "traffic periods, or give the depot opening hours."
            )
        if task.budget.interrupted():
            return None
    while True:
        passable = {(arc.kind, arc.origin) for arc in arcs} & {(arc.kind, arc.destination) for arc in arcs}
        kept = [arc for arc in arcs if {(arc.kind, arc.origin), (arc.kind, arc.destination)} <= passable]
        if len(kept) == len(arcs):
            break
        arcs = kept
    evaluator = Evaluator(task.model)
    for stop in set(task.stops.tolist()).difference(arc.destination for arc in arcs):
        if any(evaluator.keeps_times(Trip(kind, (stop,))) for kind in types_that_carry(task.day, stop)):
            raise _refusal(
                f"has no way to serve {task.day.places[stop].label}. "
                "In traffic it takes breaks only at stops."
            )
    return arcs


def _solve(task: Task, arcs: list[Arc]) -> Outcome:
    program, model, budget = Program(task), task.model, task.budget
    links = formulate(program, model, arcs)
    bound = tighten(program, model, links, np.intersect1d(task.stops, [arc.destination for arc in arcs]))
    if budget.interrupted():
        return Outcome(budget.stopped_by() or "time", None, bound)

    def on_better_plan(event: Any) -> None:
        task.referee.replace(_trips(model, links, np.array(event.data_out.mip_solution)))

    program.highs.cbMipImprovingSolution.subscribe(on_better_plan)
    program.set_options(mip_rel_gap=_GAP, mip_detect_symmetry=False, presolve_rule_off=_PROBING)
    if budget.most_iterations is not None:
        program.set_options(mip_max_nodes=int(budget.most_iterations))
    status, info = program.run(whole=True), program.highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        raise _refusal("must serve every stop, and has no plan that does with this fleet and these rules.")
    budget.count(max(0, info.mip_node_count))
    if math.isfinite(info.mip_dual_bound):
        bound = max(bound or 0.0, info.mip_dual_bound)
    cost = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        task.referee.replace(_trips(model, links, program.values()))
        cost = info.objective_function_value
        bound = min(bound or 0.0, cost)
    if status == _Status.kOptimal:
        return Outcome("proof", cost, bound)
    if status == _Status.kSolutionLimit:
        return Outcome("iterations", cost, bound)
    if status not in (_Status.kTimeLimit, _Status.kInterrupt):
        raise _refusal(f"failed on this day: HiGHS reports {program.highs.modelStatusToString(status)}.")
    return Outcome("user" if budget.stopped_by() == "user" else "time", cost, bound)


def _trips(model: Model, links: Sequence[Link], values: Floats) -> tuple[Trip, ...]:
    driven = [link.arc for link in links if values[link.driven.columns[0]] > 0.5]
    following = {arc.origin: arc.destination for arc in driven}
    trips = []
    for arc in driven:
        if arc.origin == model.vehicles["depot"][arc.kind]:
            stops = [arc.destination]
            while following[stops[-1]] != arc.origin:
                stops.append(following[stops[-1]])
            trips.append(Trip(arc.kind, tuple(stops)))
    return tuple(trips)


def _refusal(why: str) -> InputError:
    return InputError(f'The method "exact" {why} The method gwo-mlp can plan this day.', field="method")
