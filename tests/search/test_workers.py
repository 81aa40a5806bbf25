"""The search's inner bookkeeping, against the exact evaluator."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from engine import Prices, Rules, VehicleType
from engine.constraints.catalogue import broken_by_order
from engine.model.building import build_model
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.problem.features import features_of
from engine.search.data import arc_costs
from engine.search.data.preprocessing import preprocess
from engine.search.decomposition import divide
from engine.search.guide.network import shipped_guide
from engine.search.lns.working_solution import flatten, unflatten
from engine.search.pack import Pack
from engine.search.pool.route_batch import RouteBatch
from engine.search.pool.route_pool import Pool
from engine.search.pool.set_partitioning import repartition
from engine.search.rounds import Round
from engine.search.tuning import Tuning
from engine.search.worker import ThreadScratch, Worker


def search_data(day, by_distance=False, guide=None):
    stops = np.arange(1, len(day.places), dtype=np.int32)
    with ThreadPoolExecutor(2) as threads:
        return preprocess(build_model(day), stops, guide, by_distance, threads, features=features_of(day))[0]


def annealed(data, steps=3_000):
    worker = Worker(data, ThreadScratch(data), seed=1, nth=0)
    worker.load(())
    worker.allow_overloads(worker.now().cost / len(data.stops), Tuning())
    worker.anneal(steps, temperature=2.0, pool_below=np.inf, interrupted=lambda: False)
    return worker


@pytest.mark.slow
@pytest.mark.parametrize(("traffic", "mean_error"), [(False, 0.0005), (True, 0.003)])
def test_the_estimate_is_close_to_the_exact_cost(medium_day, traffic, mean_error):
    data = search_data(medium_day if traffic else replace(medium_day, traffic=()))
    evaluator, new_routes = Evaluator(data.model), annealed(data, 6_000).hand_over_new_routes()
    spread = np.linspace(0, len(new_routes.costs) - 1, 300).astype(int)  # routes in a row are much alike
    tours, costs = unflatten(new_routes.only(spread).flat), new_routes.costs[spread]
    driven = [evaluator.drive_in_time(tour) for tour in tours]
    assert len(set(spread)) == 300
    assert all(legs is not None for legs in driven)
    errors = costs / [evaluator.cost_of(*both) for both in zip(tours, driven, strict=True)] - 1
    assert np.mean(np.abs(errors)) < mean_error


def test_a_workers_running_cost_is_that_of_its_plan_costed_afresh(medium_day):
    data = search_data(medium_day)
    worker = annealed(data)
    for solution in (worker.now(), worker.best()):
        fresh = Worker(data, ThreadScratch(data), seed=2, nth=0)
        fresh.load(solution.tours)
        assert sorted(fresh.now().tours) == sorted(solution.tours)
        assert fresh.now().cost == pytest.approx(solution.cost, rel=1e-9)


def test_the_guides_bonuses_choose_positions_and_are_in_no_cost(medium_day):
    plain, guided = (search_data(medium_day, guide=guide) for guide in (None, shipped_guide()))
    assert not plain.arcs["bonus"].any()
    assert (guided.arcs["bonus"][:, guided.stops, guided.near[guided.stops, 0]] > 0).all()
    solution = annealed(guided).best()
    assert solution != annealed(guided._replace(arcs=plain.arcs, is_guided=False)).best()
    fresh = Worker(plain, ThreadScratch(plain), seed=1, nth=0)
    fresh.load(solution.tours)
    assert fresh.now().cost == pytest.approx(solution.cost, rel=1e-9)


def test_routes_that_differ_in_type_and_stop_are_not_mistaken_for_each_other(small_day):
    fleet = [VehicleType.from_preset("truck_18t", name=str(n), fixed_cost=1_000 * n) for n in range(3)]
    data = search_data(replace(small_day, stops=small_day.stops[:3], fleet=fleet))
    worker = Worker(data, ThreadScratch(data), seed=1, nth=0)
    worker.load((Tour(0, (3,)), Tour(1, (2,)), Tour(2, (1,))))
    assert list(worker.routes().costs // 1_000) == [0, 1, 2]


def test_the_leaders_are_three_distinct_plans_best_first(medium_day):
    with ThreadPoolExecutor(2) as threads:
        data, candidate_arcs = preprocess(
            build_model(medium_day), np.arange(1, 101, dtype=np.int32), None, False, threads
        )
        pack = Pack(data, Tuning(), 1, threads)
        pack.set_out(candidate_arcs, None)
        before = pack.alpha.cost
        pack.encircle_and_hunt(Round(1.0, 4, 2_000, lambda: False, is_timed=False))
    costs = [leader.cost for leader in pack.leaders]
    assert len({leader.tours for leader in pack.leaders}) == 3
    assert costs == sorted(costs)
    assert costs[0] < before


def test_subproblems_share_out_every_route_stop_and_vehicle_once(large_day):
    data = search_data(replace(large_day, stops=large_day.stops[:400]))
    tours = annealed(data).best().tours[1:]  # which leaves some stops unserved
    parts = divide(data, tours, 3, np.random.default_rng(1))
    assert len(parts) == 3
    assert sorted(tour for part in parts for tour in part.tours) == sorted(tours)
    assert sorted(stop for part in parts for stop in part.data.stops) == list(data.stops)
    available = [part.data.model.vehicles["available"] for part in parts]
    assert list(np.sum(available, axis=0)) == list(data.model.vehicles["available"])
    for part, own in zip(parts, available, strict=True):
        assert all(used <= own[kind] for kind, used in Counter(t.vehicle_type for t in part.tours).items())


@pytest.mark.parametrize(
    ("vans", "expected"), [(2, [(1, (1, 3)), (1, (2, 4))]), (1, [(0, (1, 3)), (1, (2, 4))])]
)
def test_the_pool_combines_the_cheapest_routes_that_the_fleet_allows(small_day, vans, expected):
    fleet = [VehicleType.from_preset("truck_7.5t"), VehicleType.from_preset("van_3.5t", count=vans)]
    pool = Pool(search_data(replace(small_day, stops=small_day.stops[:4], fleet=fleet)), Tuning())
    offers = [
        (1, (3, 1), 9),
        (1, (1, 3), 7),
        (1, (2, 4), 6),
        (0, (1, 3), 8),
        (0, (2, 4), 9),
        (1, (1, 2, 3), 1),
    ]
    pool.add(batch_of(offers))
    plan = batch_of([(0, (1, 2), 10), (0, (3, 4), 10)])
    assert sorted(pool.combine(plan, 1, lambda tries: tries < 1)) == expected


def batch_of(routes):
    costs = np.array([cost for *_, cost in routes], dtype=float)
    return RouteBatch(flatten([Tour(kind, stops) for kind, stops, _ in routes]), costs, np.zeros(len(costs)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_partition_is_the_cheapest_with_that_many_routes(seed):
    random, available = np.random.default_rng(seed), np.array([3, 1], dtype=np.int32)
    own = [(0, (1, 2, 3), 15), (0, (4, 5, 6), 15), (0, (7, 8, 9), 15)]
    offers = [
        (random.integers(2), tuple(random.permutation(9)[: random.integers(2, 5)] + 1), random.uniform(8, 16))
        for _ in range(70)
    ]
    best = min(
        sum(cost for *_, cost in three)
        for three in combinations([*own, *offers], 3)
        if sorted(stop for _, stops, _ in three for stop in stops) == list(range(1, 10))
        and sum(kind for kind, *_ in three) <= 1
    )
    found = repartition(batch_of(own), batch_of(offers), available, 10**6)
    assert sorted(found.stops) == list(range(1, 10))
    assert found.kinds.sum() <= 1
    assert found.costs.sum() == pytest.approx(best) if len(found.costs) == 3 else found.costs.sum() < best


def test_overloads_are_passed_through_but_never_handed_over(medium_day):
    data = search_data(medium_day)
    worker, overloaded = annealed(data, 0), 0
    for _ in range(60):
        worker.anneal(50, temperature=2.0, pool_below=np.inf, interrupted=lambda: False)
        overloaded += worker._solution.state["overloaded"][0] > 0
        for tour in (
            *worker.now().tours,
            *worker.best().tours,
            *unflatten(worker.hand_over_new_routes().flat),
        ):
            assert list(broken_by_order(medium_day, tour)) == []
    assert overloaded > 0


@pytest.mark.parametrize("plain", [False, True])
def test_running_totals_are_those_of_the_same_routes_laid_afresh(medium_day, plain):
    day = medium_day
    if plain:
        day = replace(
            day,
            stops=[replace(stop, pickup_kg=0) for stop in day.stops],
            traffic=(),
            prices=Prices(fuel_per_l=0, wage_per_h=0, per_km=1),
            rules=Rules(max_late_s=0, max_shift_s=None, break_after_s=None),
        )
    data = search_data(day, by_distance=plain)
    worker, fresh = (Worker(data, ThreadScratch(data), seed=1, nth=0) for _ in range(2))
    worker.load(())
    worker.anneal(3_000, temperature=2.0, pool_below=0.0, interrupted=lambda: False)
    fresh.load(worker.now().tours)
    assert (data.is_plain, fresh.now().tours) == (plain, worker.now().tours)
    for name in ("ready_s", "latest_s", "arc_cost", *["load_kg", "timely_s", "home_s"] * (not plain)):
        ours, theirs = (each._solution.visits[name][data.stops] for each in (worker, fresh))
        assert ours == pytest.approx(theirs), name
    assert fresh.now().cost == pytest.approx(worker.now().cost)


def test_a_large_days_scaled_arcs_are_close_to_driven_ones_and_near_ones_are_driven(large_day, monkeypatch):
    model = build_model(replace(large_day, stops=large_day.stops[:650], fleet=large_day.fleet[:1]))
    with ThreadPoolExecutor(1) as thread:
        scaled = arc_costs.build_arcs(model, False, thread, may_scale=True)[0]
        monkeypatch.setattr(arc_costs, "_SCALED_FROM_PLACES", 5_000)
        driven = arc_costs.build_arcs(model, False, thread)[0]
    errors = np.abs(scaled["cost"] - driven["cost"])[0] / np.maximum(driven["cost"][0], 1e-9)
    assert (scaled["fast_s"] == driven["fast_s"]).all()
    assert errors[0].max() == errors[:, 0].max() == 0
    nearest = np.argsort(driven["fast_s"][0], axis=1)[:, :20]
    assert np.take_along_axis(errors, nearest, axis=1).max() == 0
    assert 0 < errors.mean() < 0.01
    assert errors.max() < 0.05
