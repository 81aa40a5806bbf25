"""Dabia's time-dependent files: a generated one worked out on paper, and the published solutions."""

import io
import json

import pytest

from engine import InputError, Itinerary, price, read_day, solve
from engine.cli.summary import _costs

# Two customers. The way back to node 3 differs from that to node 0, which no route drives.
GENERATED = {
    "capacity": 10,
    "cluster_speeds": [[0.5, 1], [1, 2], [2, 0.5]],
    "clusters": [[0, 0, 1, 0], [0, 0, 1, 1], [0, 2, 0, 2], [0, 0, 0, 0]],
    "demands": [0, 4, 5, 0],
    "distances": [[0, 60, 900, 0], [7, 0, 40, 900], [7, 900, 0, 30], [0, 7, 7, 0]],
    "end_depot": 3,
    "horizon": [0, 1_000],
    "service_times": [0, 10, 10, 0],
    "speed_zones": [[0, 100], [100, 1_000]],
    "start_depot": 0,
    "time_windows": [[0, 1_000], [0, 130], [0, 1_000], [0, 1_000]],
    "vehicle_count": 2,
}


def upload(text):
    file = io.BytesIO(text.encode())
    file.name = "day.txt"
    return file


def generated(**changes):
    return upload(
        json.dumps({key: value for key, value in (GENERATED | changes).items() if value is not None})
    )


def test_the_cost_is_the_duration_from_the_best_departure():
    day = read_day(generated())
    plan = solve(day, iterations=2)
    # Leaving at 40, it covers 30 by time 100 and 30 more by 130, when the window closes.
    (route,) = plan.routes
    assert route.stop_ids == ("1", "2")
    assert route.depart_s == pytest.approx(40, abs=1e-2)
    assert plan.total_cost == pytest.approx(90 + 10 + 20 + 10 + 60, abs=1e-2)
    assert (day.fleet[0].count, day.fleet[0].payload_kg) == (2, 10)
    assert "duration" in day.notes[0]
    assert "duration" in _costs(day, plan)[1]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"distances": None}, "distances is missing"),
        ({"distances": [[0, 1], [1]]}, "distances must be 4 rows of 4 numbers each"),
        ({"demands": [0, "4", 5, 0]}, "demands must be a list of numbers"),
        ({"demands": [0, -4, 5, 0]}, r"demands\[1\] cannot be -4"),
        ({"demands": [1, 4, 5, 0]}, "at the depot"),
        ({"capacity": float("nan")}, "capacity cannot be nan"),
        ({"capacity": True}, "capacity must be a number"),
        ({"end_depot": 4}, "end_depot must be a whole number from 0 to 3"),
        ({"cluster_speeds": [[1, 1]] * 4}, "4 speed clusters, and the limit is 3"),
        ({"cluster_speeds": [[1, 1]] * 2}, "from node 2 to node 3 is in cluster 2"),
        ({"cluster_speeds": [[1, 9]] * 3}, "from 0.28 to 8"),
        ({"speed_zones": [[0, 90], [100, 1_000]]}, "without a gap"),
        ({"speed_zones": [[0, 100], [100, 900]]}, "whole horizon"),
        ({"time_windows": [[0, 1_000], [9, 8], [0, 9], [0, 1_000]]}, "Node 1 is due at 8"),
        ({"time_windows": [[0, 0], [0, 9], [0, 9], [0, 1_000]]}, "latest departure"),
        ({"time_windows": [[0, 9e4]] * 4, "horizon": [0, 9e4]}, "must end by 86,400"),
        ({"digraph": {"arcs": [[1, 0, 1, 1]] * 4}}, "from node 0 to node 1 is not in the digraph"),
        ({"profits": [0, 1, 1, 0]}, '"profits" is unknown'),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(changes, complaint):
    with pytest.raises(InputError, match=rf"^day\.txt: .*{complaint}"):
        read_day(generated(**changes))


def test_a_file_that_is_cut_short_says_so():
    with pytest.raises(InputError, match=r"not valid JSON.*whole"):
        read_day(upload(json.dumps(GENERATED)[:-40]))


def test_every_published_solution_costs_what_it_says(public_data):
    solutions = json.loads((public_data / "dabia" / "solutions.json").read_text())
    assert solutions
    for solution in solutions:
        name = solution["instance_name"]
        routes = [Itinerary(stop_ids=map(str, route["path"][1:-1])) for route in solution["routes"]]
        plan = price(read_day(public_data / "dabia" / f"{name}.json"), routes)
        assert (plan.violations, plan.unassigned) == ((), ()), name
        assert plan.total_cost == pytest.approx(solution["value"], abs=1e-6), name
