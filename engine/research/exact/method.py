"""`--method exact`. It starts from no plan, and owes nothing to any search."""

import math
from dataclasses import replace

import numpy as np

from engine.model.building import build_model
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.unserved import types_that_carry
from engine.problem import features
from engine.problem.checks import InputError
from engine.research.exact.arcs import UsableArc, find_arcs, within_distance
from engine.research.exact.branching import Branching
from engine.research.exact.cuts import tighten
from engine.research.exact.formulation import formulate
from engine.research.exact.program import Program
from engine.research.exact.ways import Scope, find_ways, read_ways
from engine.search.method import Method, MethodResult, PreparedDay, refusal
from engine.search.warm_up import ExtraWarmUp, tiny_day

MOST_STOPS = 40
_USUAL_SECONDS = 120.0
_MOST_WAYS = 200_000
_NOTHING_TO_SERVE = MethodResult("proof", model_cost=0.0, bound=0.0)

# Add a feature only with its rows in the model, and a day in the tests whose optimum it changes.
# In traffic the model takes breaks only at stops, so its bound holds for such plans. Priorities never
# matter, since it refuses a day on which it cannot serve every stop.
_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.WEATHER, features.TRAFFIC, features.TIME_WINDOWS, features.EARLY_SERVICE,
    features.WORKING_HOURS, features.SHIFT_LIMIT, features.PAID_FROM_MIDNIGHT, features.BREAKS,
    features.PICKUPS, features.DELIVERIES_FIRST, features.VOLUME, features.SKILLS, features.PRIORITIES,
    features.STOP_CAP, features.DISTANCE_CAP, features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip


def _run(prepared: PreparedDay) -> MethodResult:
    if prepared.by_distance:
        terms = prepared.model.terms._replace(per_litre=0.0, wage_per_s=0.0, late_per_s=0.0, early_per_s=0.0)
        prepared = replace(prepared, model=prepared.model._replace(terms=terms))
    arcs = _usable_arcs(prepared)
    if arcs == []:
        return _NOTHING_TO_SERVE
    result = MethodResult(prepared.budget.stopped_by() or "time") if arcs is None else _solve(prepared, arcs)
    if result.model_cost is None:
        prepared.incumbent.use_idle_vehicles()
    return result


def _usable_arcs(prepared: PreparedDay) -> list[UsableArc] | None:
    """Those between stops that can be reached and left, or None if the budget ends first."""
    arcs = []
    ways = 0
    for arc in find_arcs(prepared):
        arcs.append(arc)
        ways += len(arc.ways)
        if ways > _MOST_WAYS:
            raise _refusal(
                f"would need over {_MOST_WAYS:,} variables for this day. Plan fewer stops, vehicle types or "
                "traffic periods, or give the depot opening hours."
            )
        if prepared.budget.interrupted():
            return None
    arcs = _without_dead_ends(within_distance(prepared.model, arcs))
    evaluator = Evaluator(prepared.model)
    for stop in set(prepared.stops.tolist()).difference(arc.destination for arc in arcs):
        if any(
            evaluator.keeps_times(Tour(vehicle_type, (stop,)))
            for vehicle_type in types_that_carry(prepared.day, stop)
        ):
            raise _refusal(
                f"has no way to serve {prepared.day.places[stop].label}. "
                "In traffic it takes breaks only at stops."
            )
    return arcs


def _without_dead_ends(arcs: list[UsableArc]) -> list[UsableArc]:
    """Drop the arcs at each place that their type cannot both enter and leave, until there is none."""
    while True:
        passable = {(arc.vehicle_type, arc.origin) for arc in arcs} & {
            (arc.vehicle_type, arc.destination) for arc in arcs
        }
        kept = [
            arc
            for arc in arcs
            if {(arc.vehicle_type, arc.origin), (arc.vehicle_type, arc.destination)} <= passable
        ]
        if len(kept) == len(arcs):
            return arcs
        arcs = kept


def _solve(prepared: PreparedDay, arcs: list[UsableArc]) -> MethodResult:
    program = Program(prepared)
    links = formulate(program, prepared.model, arcs)
    bound = tighten(
        program, prepared.model, links, np.intersect1d(prepared.stops, [arc.destination for arc in arcs])
    )
    if prepared.budget.interrupted():
        return MethodResult(prepared.budget.stopped_by() or "time", bound=bound)
    branching = Branching(prepared, program, links, bound or 0.0)
    stopped_by = branching.run()
    if math.isinf(branching.bound):
        raise _refusal("must serve every stop, and has no plan that does with this fleet and these rules.")
    model_cost = branching.cost if branching.cost < math.inf else None
    return MethodResult(stopped_by, model_cost=model_cost, bound=branching.bound)


def _refusal(why: str) -> InputError:
    return refusal("exact", why)


def _read_one_arc() -> None:
    scope = Scope(from_s=0.0, to_s=1.0, arrive_by_s=1e4, light_kg=0.0, heavy_kg=1.0)
    find_ways(build_model(tiny_day()), 0, (0, 1), scope)


EXACT = Method(
    supports=_SUPPORTS,
    warm_up=ExtraWarmUp([read_ways], _read_one_arc),
    run=_run,
    most_stops=MOST_STOPS,
    usual_seconds=lambda stops: _USUAL_SECONDS,
    with_no_stops=_NOTHING_TO_SERVE,
)
