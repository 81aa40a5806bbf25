"""PyVRP's iterated local search."""

from pathlib import Path
from typing import Any

import numpy as np
import pyvrp

from benchmarks.peers.instances import Routes, read_instance
from benchmarks.peers.linear import Linear, linear
from benchmarks.peers.trail import Outcome, Trail


def run(file: Path, seconds: float, seed: int) -> Outcome:
    model = linear(read_instance(file), np.random.default_rng(seed), prices_time=True)
    data = _data(model)

    def routes(solution: Any) -> Routes:
        return model.in_file(
            [[1 + visit.idx for visit in route if visit.is_client()] for route in solution.routes()]
        )

    trail = Trail()
    callbacks = pyvrp.IteratedLocalSearchCallbacks()
    callbacks.on_best = lambda best: trail.note(lambda: routes(best))
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=callbacks))
    # Its own MaxRuntime would leave the neighbour lists and the first plan off the clock.
    result = pyvrp.solve(data, lambda _: trail.seconds >= seconds, seed, collect_stats=False, params=params)
    return trail.end(routes(result.best), f"{result.num_iterations} iterations")


def _data(model: Linear) -> Any:
    def window(node: int) -> dict[str, int]:
        return dict(zip(("tw_early", "tw_late"), model.windows[node], strict=True)) if model.windows else {}

    clients = [
        pyvrp.Client(node, [model.delivery[node]], [model.pickup[node]], model.service[node], **window(node))
        for node in range(1, len(model.nodes))
    ]
    vehicles = pyvrp.VehicleType(
        model.vehicles,
        [model.capacity],
        unit_duration_cost=model.per_time,
        start_late=window(0)["tw_early"] if model.per_time else None,
        **window(0),
    )
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in model.nodes],  # only the matrices are used
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[vehicles],
        distance_matrices=[model.cost],
        duration_matrices=[model.duration if model.windows else np.zeros_like(model.duration)],
    )
