"""The checker that judges every solver, and the book-keeping around it."""

import math
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.peers import fuel, runs, trail
from benchmarks.peers.checker import BrokenPlan, checked_cost
from benchmarks.peers.families import FAMILIES, best_known
from benchmarks.peers.instances import Instance, Traffic, Truck, read_instance
from benchmarks.peers.linear import linear
from benchmarks.peers.runs import SOLVERS, Run, Store, batches, judge
from benchmarks.peers.scores import Score, table, verdicts

# Generated: the depot and three customers on a line, 10 apart.
LINE = Instance(
    ids=list("0123"),
    distance=10.0 * abs(np.arange(4)[:, None] - np.arange(4)),
    delivery=[0, 6, 0, 4],
    pickup=[0, 0, 5, 0],
    ready=[0, 0, 0, 40],
    due=[100, 45, 100, 100],
    service=[0, 5, 5, 5],
    capacity=10,
    vehicles=2,
)


def test_a_valid_plan_costs_its_distance():
    assert checked_cost(LINE, [[1, 2, 3]]) == 60
    assert checked_cost(LINE, [[1], [], [3, 2]]) == 80


@pytest.mark.parametrize(
    ("changes", "routes", "complaint"),
    [
        ({}, [[1, 2]], "customer 3 is served 0 times"),
        ({}, [[1, 2, 3], [2]], "customer 2 is served 2 times"),
        ({}, [[1, 0, 2, 3]], "0 is no customer"),
        ({}, [[1, 2, 3, 4]], "4 is no customer"),
        ({}, [[1], [2], [3]], "3 routes for 2 vehicles"),
        ({"capacity": 9}, [[1, 2, 3]], "overloaded"),
        ({}, [[2, 1], [3]], "overloaded"),  # only after the pickup
        ({}, [[3, 1, 2]], "late"),
        ({"due": [74, 45, 100, 100]}, [[1, 2, 3]], "late"),  # back at 75, only because it waits
        ({"truck": Truck(6_350, 0.1, 0.2)}, [[1, 2, 3]], "late"),
        ({"traffic": Traffic([5], [[1, 0.1]], [[0] * 4] * 4)}, [[1, 2, 3]], "late"),
    ],
)
def test_a_broken_plan_is_caught(changes, routes, complaint):
    with pytest.raises(BrokenPlan, match=complaint):
        checked_cost(replace(LINE, **changes), routes)


def test_the_best_departure_is_found():
    # It must reach customer 1 by 45, so it leaves at 30 and drives 5 of the 60 at the slower speed.
    traffic = Traffic([40], [[0.5, 1]], [[0] * 4] * 4)
    assert checked_cost(replace(LINE, traffic=traffic, due=[200, 45, 200, 200]), [[1, 2, 3]]) == 65 + 15


@pytest.mark.parametrize(("ready", "due"), [(0, 9_000), (0, 2_100), (2_800, 9_000), (6_000, 9_000)])
def test_no_pair_of_speeds_beats_the_checkers(ready, due):
    truck, length = Truck(6_350, 20 / 3.6, 25), 50_000
    trip = replace(
        LINE,
        ids=["0", "1"],
        distance=length * (1 - np.eye(2)),
        ready=[0, ready],
        due=[9_000, due],
        truck=truck,
    )
    out, back = np.meshgrid(*[np.linspace(truck.least_ms, truck.top_ms, 800)] * 2)
    home = np.maximum(length / out, ready) + 5 + length / back
    costs = (
        length * (fuel.fuel_per_m(truck, out, 6) + fuel.fuel_per_m(truck, back, 0)) + fuel.WAGE_PER_S * home
    )
    least = costs[(length / out <= due) & (home <= 9_000)].min()
    assert least - 0.02 < checked_cost(trip, [[1]]) <= least


@pytest.mark.parametrize(
    ("pattern", "tolerance"),
    [
        ("prplib/UK10_*.txt", 1e-4),
        ("prplib/UK?00_*.txt", 1e-4),
        ("solomon/*.txt", 1e-6),
        ("gehring_homberger/*.vrp", 1e-6),
        ("dabia/*_*.json", 1e-6),
    ],
)
def test_the_checker_agrees_with_the_given_solutions(public_data, pattern, tolerance):
    files = sorted(public_data.glob(pattern))
    assert files
    for file in files:
        cost, routes = best_known(file)
        assert checked_cost(read_instance(file), routes) == pytest.approx(cost, abs=tolerance), file.name


def test_the_checker_uses_nothing_of_the_engines():
    code = "import sys, benchmarks.peers.runs; sys.exit(bool({'engine', 'vrplib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0


def test_a_peers_shuffled_problem_is_the_files():
    model = linear(LINE, np.random.default_rng(3), prices_time=True)
    assert model.nodes != [0, 1, 2, 3]
    assert model.in_file([[model.nodes.index(node) for node in (1, 2, 3)], []]) == [[1, 2, 3]]
    third = model.nodes.index(3)
    assert (model.cost[0, third], model.windows[third], model.service[third]) == (300, [400, 1_000], 50)


def judged(*plans, stated=()):
    noted = list(enumerate(plans, 1))
    return judge(LINE, {"seconds": 5, "cpu_seconds": 5, "plans": noted, "stated": list(stated), "detail": ""})


def test_a_peer_keeps_its_best_valid_plan():
    result = judged([[1]], [[1], [2, 3]], [[1, 2, 3]], [[1], [3, 2]])
    assert (result.cost, result.fault, result.curve) == (60, "", [(2, 80), (3, 60)])
    assert judged([[1, 2]]).cost is None


def test_greenhaul_gains_nothing_from_a_wrong_figure():
    assert judged([[1, 2, 3]], stated=[(1, 61)]).cost == 61
    assert "states a cost of 59" in judged([[1, 2, 3]], stated=[(1, 59)]).fault


def test_results_outlast_an_interruption_but_not_a_change_of_source(tmp_path, monkeypatch):
    source, file, path = tmp_path / "engine" / "search.py", tmp_path / "day.txt", tmp_path / "results.jsonl"
    source.parent.mkdir()
    source.write_text("before")
    file.write_text("a day")
    monkeypatch.setattr(runs, "_ROOT", tmp_path)
    ours, theirs = Run("greenhaul", file, 5, 1), Run("pyvrp", file, 5, 1)
    Store(path, 1).add(ours, judged([[1, 2, 3]]))
    path.write_text(path.read_text() + '\n{"format": 1, "ke')
    Store(path, 1).add(theirs, judged([[1], [2, 3]]))
    assert [Store(path, 1).get(run).cost for run in (ours, theirs)] == [60, 80]
    assert Store(path, 2).get(ours) is Store(path, 1).get(replace(ours, seconds=6)) is None
    source.write_text("after")
    assert Store(path, 1).get(ours) is None
    assert Store(path, 1).get(theirs).cost == 80


def test_every_run_has_the_same_company():
    wanted = [Run(solver, Path("day"), 5, seed) for solver in SOLVERS for seed in (1, 2, 3)]
    pairs = list(batches(wanted, 2))
    assert {run for pair in pairs for run in pair} == set(wanted)
    assert Counter((first.solver, second.solver) for first, second in pairs) == {
        (each, each): 2 for each in SOLVERS
    }
    assert len({first.solver for first, _ in pairs[:4]}) == 4


@pytest.mark.parametrize(
    ("family", "costs", "missed"),
    [
        ("gh-10", (101.3, 102, 105, None), [False]),
        ("gh-10", (101.5, 105, 102, None), [True]),
        ("solomon", (100.14, 100.1, 101, 102), [False]),
        ("solomon", (100.16, 100.1, 101, 102), [True]),
        ("uk100", (100.05, 101, 102, 103), [False, False]),
        ("uk100", (100.05, 101, 100.05, 103), [False, True]),
        ("dethloff", (None, 100, 100, 100), [True, True]),
    ],
)
def test_targets_are_judged(tmp_path, family, costs, missed):
    (tmp_path / "day.sol").write_text("Route #1: 1 2 3\nCost 100\n")
    results = {
        solver: {tmp_path / "day.txt": [replace(judged([[1]]), cost=cost)]}
        for solver, cost in zip(SOLVERS, costs, strict=True)
    }
    score = Score(FAMILIES[family], results)
    assert [figure.missed for figure in verdicts(score)] == missed
    assert ("1 of 1 runs failed" in list(table([score], by_file=False))[2]) == (None in costs)
    assert math.isinf(score.mean_gap("ortools")) == (costs[3] is None)


def test_a_trail_reads_plans_off_the_clock_and_tells_of_one_that_it_skips(monkeypatch):
    noted, reads = trail.Trail(), []
    noted.note(lambda: reads.append(1) or [[1]])
    monkeypatch.setattr(trail, "_MOST_OVERHEAD", -1.0)
    assert not noted.note_at_once(lambda: reads.append(2) or [[2]])
    assert reads == []
    assert [routes for _, routes in noted.end([[3]])["plans"]] == [[[1]], [[3]]]
