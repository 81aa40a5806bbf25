"""The public Solomon and VRPLIB files, against their published solutions and a checker of their own."""

from itertools import pairwise

import numpy as np
import pytest
import vrplib

from engine import price, read_day, read_routes, solve


@pytest.mark.slow
@pytest.mark.parametrize(("family", "ending"), [("solomon", ".txt"), ("gehring_homberger", ".vrp")])
def test_every_published_solution_costs_what_it_says(public_data, family, ending):
    solutions = sorted((public_data / family).glob("*.sol"))
    assert solutions
    for path in solutions:
        plan = price(read_day(path.with_suffix(ending)), read_routes(path))
        assert plan.total_cost == pytest.approx(vrplib.read_solution(path)["cost"], abs=1e-6), path.name
        assert (plan.violations, plan.unassigned) == ((), ()), path.name


def facts(path):
    """Ids, distances, rows of delivery, pickup, ready, due and service, capacity and vehicles."""
    given = vrplib.read_instance(path, "solomon" if path.suffix == ".txt" else "vrplib", False)
    size = given.get("dimension") or len(given["demand"])
    ids, rows = np.arange(size) + (path.suffix != ".txt"), np.zeros((size, 5))
    rows[:, 3] = np.inf
    matrix, vehicles = given.get("edge_weight"), given.get("vehicles")
    if matrix is None:
        points = given["node_coord"][:, :2].astype(float)
        matrix = np.linalg.norm(points[:, None] - points, axis=2)
        matrix = np.round(matrix, 3) if "belgium" in path.name else np.floor(10 * matrix) / 10
    if "belgium" in path.name:
        ids = [
            line.split()[0] for line in path.read_text().split("NODE_COORD_SECTION\n")[1].splitlines()[:size]
        ]
        vehicles = int(path.stem.rpartition("-k")[2])
        rows[:, [0, 2, 3, 4] if "-tw-" in path.name else 0] = given["demand"]
    elif "pickup_and_delivery" in given:
        rows[:] = given["pickup_and_delivery"][:, [5, 4, 1, 2, 3]]
    else:
        rows[:, 0], rows[:, 2:4], rows[1:, 4] = (
            given["demand"],
            given["time_window"],
            np.max(given["service_time"]),
        )
    return [str(each) for each in ids], matrix, rows, given["capacity"], vehicles


def checked_cost(path, plan):
    ids, matrix, rows, capacity, vehicles = facts(path)
    routes = [[ids.index(stop) for stop in route.stop_ids] for route in plan.routes]
    assert sorted(stop for route in routes for stop in route) == list(range(1, len(ids)))
    assert len(routes) <= vehicles
    for route in routes:
        time, load = rows[0, 2], rows[route, 0].sum()
        for a, b in pairwise([0, *route, 0]):
            delivery, pickup, ready, due, service = rows[b]
            time = max(time + matrix[a, b], ready)
            assert load <= capacity
            assert time <= due + 1e-6
            time, load = time + service, load - delivery + pickup
    return sum(matrix[a, b] for route in routes for a, b in pairwise([0, *route, 0]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "solomon/RC105.txt",
        "gehring_homberger/R1_10_1.vrp",
        "dethloff/SCA8-0.vrpspd",
        "belgium/belgium-road-km-n100-k10.vrp",
        "belgium/belgium-road-time-n100-k10.vrp",
        "belgium/belgium-tw-n100-k10.vrp",
    ],
)
def test_a_short_search_keeps_the_files_rules_at_the_files_cost(public_data, name):
    plan = solve(read_day(public_data / name), iterations=2)
    assert plan.total_cost == pytest.approx(checked_cost(public_data / name, plan), abs=1e-6)
