"""A fixed seed and count of iterations, so that a weaker search fails on a machine of any speed.

Each gap leaves room for the worst of five seeds, since another processor may round its way to another plan.
"""

import pytest

from benchmarks.peers.checker import checked_cost
from benchmarks.peers.families import best_known
from benchmarks.peers.instances import read_instance
from engine import read_day, solve


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "iterations", "gap"),
    [
        ("prplib/UK10_02.txt", 10, 1e-6),
        ("prplib/UK50_01.txt", 10, 0.002),
        ("prplib/UK100_03.txt", 12, 0.004),
        ("prplib/UK100_03-D.txt", 12, 0.012),
        ("prplib/UK200_05.txt", 12, 0.012),
        ("solomon/RC105.txt", 10, 0.005),
        ("solomon/R207.txt", 10, 0.008),
        ("dethloff/SCA8-0.vrpspd", 12, 0.005),
        ("dabia/R101_100.json", 6, 0.007),
        ("gehring_homberger/R1_10_4.vrp", 12, 0.045),
    ],
)
def test_a_short_search_comes_close_to_the_best_known(public_data, name, iterations, gap):
    file = public_data / name
    plan, instance = solve(read_day(file), iterations=iterations, seed=1), read_instance(file)
    routes = [[instance.ids.index(stop) for stop in route.stop_ids] for route in plan.routes]
    assert checked_cost(instance, routes) <= plan.total_cost * (1 + 1e-6)
    assert plan.total_cost <= best_known(file)[0] * (1 + gap)


@pytest.mark.slow
def test_a_short_search_of_the_sample_comes_close_to_the_best_found(medium_day):
    plan = solve(medium_day, iterations=8, seed=1)
    assert plan.unassigned == ()
    assert plan.total_cost <= 3_128 * 1.015
