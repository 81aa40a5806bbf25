import threading
from dataclasses import replace

import pytest

from engine import Conditions, InputError, Itinerary, Stop, VehicleType, price, solve
from engine.search.budget import CONVERGENCE_ITERATIONS
from tests.reference import problems


def without_search(plan):
    return replace(plan, search=None)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["gwo-mlp", "gwo"])
def test_a_seed_and_iterations_give_one_plan_on_any_number_of_threads(medium_day, method):
    one, *more = (solve(medium_day, iterations=4, seed=7, threads=n, method=method) for n in (1, 2, 5))
    assert [without_search(plan) for plan in more] == [without_search(one)] * 2
    assert (one.search.iterations, one.search.stopped_by, one.search.method) == (4, "iterations", method)


@pytest.mark.slow
def test_a_large_day_is_served_whole_and_the_same_on_any_number_of_threads(large_day):
    first, one, three = (solve(large_day, iterations=i, threads=n) for i, n in ((0, 2), (2, 1), (2, 3)))
    assert without_search(one) == without_search(three)
    assert (one.stops_served, problems(large_day, one)) == (1_000, [])
    assert one.total_cost < first.total_cost


@pytest.mark.slow
def test_a_large_day_with_too_few_vehicles_uses_them_all_and_no_more(large_day):
    day = replace(
        large_day, stops=large_day.stops[:400], fleet=[VehicleType.from_preset("truck_7.5t", count=16)]
    )
    plan = solve(day, iterations=3)
    assert problems(day, plan) == []
    assert len(plan.routes) == 16
    assert {stop.kind for stop in plan.unassigned} == {"no_room"}
    assert plan.stops_served > solve(day, iterations=0).stops_served


def test_the_seed_and_the_guide_both_steer_the_search(medium_day):
    options = ({"seed": 1}, {"seed": 2}, {"seed": 1, "method": "gwo"})
    assert len({solve(medium_day, iterations=0, **each).total_cost for each in options}) == 3


def test_the_clock_stops_it(small_day):
    plan = solve(small_day, seconds=0.2)
    assert (plan.search.stopped_by, plan.stops_served) == ("time", 25)
    assert plan.search.seconds >= 0.2


def test_no_time_at_all_still_gives_a_whole_plan(medium_day):
    plan = solve(medium_day, seconds=0.001)
    assert (plan.stops_served, plan.search.iterations, problems(medium_day, plan)) == (100, 0, [])


def test_convergence_stops_it(small_day):
    plan = solve(replace(small_day, stops=small_day.stops[:6]), iterations=10_000, convergence=1e-4)
    assert plan.search.stopped_by == "convergence"
    assert CONVERGENCE_ITERATIONS < plan.search.iterations < 10_000


def test_the_users_word_stops_it_with_the_best_plan_so_far(medium_day):
    stop, costs = threading.Event(), []

    def watch(progress):
        if progress.best_cost is not None:
            costs.append(progress.best_cost)
        if progress.iterations == 2:
            stop.set()

    plan = solve(medium_day, seconds=600, on_progress=watch, stop=stop)
    assert (plan.search.stopped_by, plan.search.iterations, plan.stops_served) == ("user", 2, 100)
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == pytest.approx(plan.total_cost, rel=1e-12)


@pytest.mark.slow
def test_it_never_ends_worse_than_the_plan_that_it_starts_from(medium_day):
    good = solve(medium_day, iterations=5)
    stormy = replace(medium_day, conditions=Conditions(wind_ms=20, surface="gravel"))
    kept = price(stormy, good, speeds="best")
    for iterations in (0, 1):
        assert solve(stormy, iterations=iterations, start=good).total_cost <= kept.total_cost + 1e-9
    assert kept.total_cost < solve(stormy, iterations=0).total_cost


def test_a_start_that_no_longer_fits_is_mended(small_day):
    ids = [stop.id for stop in small_day.stops]
    start = [Itinerary(stop_ids=["gone", *ids[:20], ids[0]], vehicle_type="sold")]
    plan = solve(small_day, iterations=0, start=start)
    assert (plan.stops_served, problems(small_day, plan)) == (25, [])


def test_a_day_with_nothing_to_serve_has_an_empty_plan(small_day):
    assert solve(replace(small_day, stops=())).total_cost == 0
    plan = solve(replace(small_day, stops=[Stop(id="X", lat=53.7, lon=-1.4, delivery_kg=1e6)]))
    assert (plan.routes, [stop.kind for stop in plan.unassigned]) == ((), ["impossible"])


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"seconds": 0}, "time to search"),
        ({"seconds": float("nan")}, "must be a number"),
        ({"iterations": -1}, "iterations"),
        ({"iterations": 2.5}, "whole number"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"method": "ants"}, "gwo-mlp, gwo"),
        ({"objective": "beauty"}, "cost, distance"),
    ],
)
def test_a_bad_option_is_named(small_day, options, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(small_day, **options)
