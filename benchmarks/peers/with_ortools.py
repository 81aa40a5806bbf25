"""OR-Tools' routing library with guided local search. Matrices are handed over, so it calls no Python."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.instances import Routes, read_instance
from benchmarks.peers.linear import Linear, linear
from benchmarks.peers.trail import Outcome, Trail

_MOST_STOPS_FOR_SAVINGS = 500


def run(file: Path, seconds: float, seed: int) -> Outcome:
    model = linear(read_instance(file), np.random.default_rng(seed), prices_time=False)
    manager = pywrapcp.RoutingIndexManager(len(model.nodes), model.vehicles, 0)
    by_savings = len(model.nodes) <= _MOST_STOPS_FOR_SAVINGS
    routing = _routing(model, manager, may_defer=by_savings)
    least = math.inf

    def routes(value: Callable[[Any], int]) -> Routes:
        found: Routes = [[] for _ in range(model.vehicles)]
        for vehicle, route in enumerate(found):
            index = routing.Start(vehicle)
            while not routing.IsEnd(index := value(routing.NextVar(index))):
                route.append(manager.IndexToNode(index))
        return model.in_file(found)

    def note() -> None:
        nonlocal least
        cost = routing.CostVar().Min()
        if cost < least and trail.note_at_once(lambda: routes(lambda variable: variable.Value())):
            least = cost

    routing.AddAtSolutionCallback(note)
    search = pywrapcp.DefaultRoutingSearchParameters()
    first = routing_enums_pb2.FirstSolutionStrategy
    search.first_solution_strategy = first.SAVINGS if by_savings else first.LOCAL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1_000 * seconds))
    routing.CloseModelWithParameters(search)
    trail = Trail()
    solution = routing.SolveWithParameters(search)
    return trail.end(routes(solution.Value) if solution else [])


def _routing(model: Linear, manager: Any, *, may_defer: bool) -> Any:
    """With `may_defer`, a first plan that runs out of vehicles leaves customers for the search to place."""
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(model.cost.tolist()))
    _add_loads(model, routing)
    if model.windows:
        _add_times(model, model.windows, manager, routing)
    for node in range(1, len(model.nodes)) if may_defer else ():
        routing.AddDisjunction([manager.NodeToIndex(node)], 10 * int(model.cost.max()))
    return routing


def _add_loads(model: Linear, routing: Any) -> None:
    def dimension(name: str, changes: list[int], *, from_zero: bool) -> Any:
        routing.AddDimension(routing.RegisterUnaryTransitVector(changes), 0, model.capacity, from_zero, name)
        return routing.GetDimensionOrDie(name)

    delivered = dimension("delivered", model.delivery, from_zero=True)
    if any(model.pickup):
        dimension("picked up", model.pickup, from_zero=True)  # implied, but it prunes early
        load = dimension("load", np.subtract(model.pickup, model.delivery).tolist(), from_zero=False)
        for vehicle in range(model.vehicles):
            routing.solver().Add(
                load.CumulVar(routing.Start(vehicle)) >= delivered.CumulVar(routing.End(vehicle))
            )


def _add_times(model: Linear, windows: list[list[int]], manager: Any, routing: Any) -> None:
    opens, closes = windows[0]
    transits = routing.RegisterTransitMatrix((model.duration + np.c_[model.service]).tolist())
    routing.AddDimension(transits, closes, closes, False, "time")
    times = routing.GetDimensionOrDie("time")
    for node, window in enumerate(windows[1:], 1):
        times.CumulVar(manager.NodeToIndex(node)).SetRange(*window)
    for vehicle in range(model.vehicles):
        times.CumulVar(routing.Start(vehicle)).SetValue(opens)
