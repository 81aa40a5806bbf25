"""The search's inner bookkeeping, against the exact evaluator."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from engine import VehicleType
from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import build_model
from engine.search.hunters import Dens, Hunter
from engine.search.pack import Pack
from engine.search.pool import Entry, Pool
from engine.search.scouting import scout
from engine.search.territories import divide


def terrain_of(day):
    stops = np.arange(1, len(day.places), dtype=np.int32)
    with ThreadPoolExecutor(2) as threads:
        return scout(build_model(day), stops, None, False, threads)[0]


def hunted(terrain, steps=3_000):
    wolf = Hunter(terrain, Dens(terrain), seed=1, nth=0)
    wolf.settle(())
    wolf.hunt(steps, temperature=2.0, share_below=np.inf, interrupted=lambda: False)
    return wolf


@pytest.mark.parametrize(("traffic", "mean_error"), [(False, 0.0005), (True, 0.003)])
def test_the_estimate_is_close_to_the_exact_cost(medium_day, traffic, mean_error):
    terrain = terrain_of(medium_day if traffic else replace(medium_day, traffic=()))
    evaluator, finds = Evaluator(terrain.model), hunted(terrain, 6_000).hand_over_finds()[-300:]
    driven = [evaluator.drive_in_time(find.trip) for find in finds]
    assert len(finds) == 300
    assert all(legs is not None for legs in driven)
    errors = [
        find.cost / evaluator.cost_of(find.trip, legs) - 1 for find, legs in zip(finds, driven, strict=True)
    ]
    assert np.mean(np.abs(errors)) < mean_error


def test_a_wolfs_running_cost_is_that_of_its_plan_costed_afresh(medium_day):
    terrain = terrain_of(medium_day)
    wolf = hunted(terrain)
    for catch in (wolf.now(), wolf.best()):
        fresh = Hunter(terrain, Dens(terrain), seed=2, nth=0)
        fresh.settle(catch.trips)
        assert sorted(fresh.now().trips) == sorted(catch.trips)
        assert fresh.now().cost == pytest.approx(catch.cost, rel=1e-9)


def test_routes_that_differ_in_type_and_stop_are_not_mistaken_for_each_other(small_day):
    fleet = [VehicleType.from_preset("truck_18t", name=str(n), fixed_cost=1_000 * n) for n in range(3)]
    terrain = terrain_of(replace(small_day, stops=small_day.stops[:3], fleet=fleet))
    wolf = Hunter(terrain, Dens(terrain), seed=1, nth=0)
    wolf.settle((Trip(0, (3,)), Trip(1, (2,)), Trip(2, (1,))))
    assert [entry.cost // 1_000 for entry in wolf.routes()] == [0, 1, 2]


def test_the_leaders_are_three_distinct_plans_best_first(medium_day):
    with ThreadPoolExecutor(2) as threads:
        terrain, leads = scout(
            build_model(medium_day), np.arange(1, 101, dtype=np.int32), None, False, threads
        )
        pack = Pack(terrain, 4, 1, threads)
        pack.set_out(leads, None)
        before = pack.alpha.cost
        pack.encircle_and_hunt(1.0, 2_000, lambda: False)
    costs = [leader.cost for leader in pack.leaders]
    assert len({leader.trips for leader in pack.leaders}) == 3
    assert costs == sorted(costs)
    assert costs[0] < before


def test_territories_share_out_every_route_stop_and_vehicle_once(large_day):
    terrain = terrain_of(replace(large_day, stops=large_day.stops[:400]))
    trips = hunted(terrain).best().trips[1:]  # which leaves some stops unserved
    parts = divide(terrain, trips, 3, np.random.default_rng(1))
    assert len(parts) == 3
    assert sorted(trip for part in parts for trip in part.trips) == sorted(trips)
    assert sorted(stop for part in parts for stop in part.terrain.stops) == list(terrain.stops)
    available = [part.terrain.model.vehicles["available"] for part in parts]
    assert list(np.sum(available, axis=0)) == list(terrain.model.vehicles["available"])
    for part, own in zip(parts, available, strict=True):
        assert all(used <= own[kind] for kind, used in Counter(t.vehicle_type for t in part.trips).items())


@pytest.mark.parametrize(
    ("vans", "expected"), [(2, [(1, (1, 3)), (1, (2, 4))]), (1, [(0, (1, 3)), (1, (2, 4))])]
)
def test_the_pool_combines_the_cheapest_routes_that_the_fleet_allows(small_day, vans, expected):
    fleet = [VehicleType.from_preset("truck_7.5t"), VehicleType.from_preset("van_3.5t", count=vans)]
    pool = Pool(terrain_of(replace(small_day, stops=small_day.stops[:4], fleet=fleet)))
    incumbent = [Entry(Trip(0, (1, 2)), 10, 20), Entry(Trip(0, (3, 4)), 10, 20)]
    offers = [
        (1, (3, 1), 9),
        (1, (1, 3), 7),
        (1, (2, 4), 6),
        (0, (1, 3), 8),
        (0, (2, 4), 9),
        (1, (1, 2, 3), 1),
    ]
    pool.add(Entry(Trip(kind, stops), cost, 21) for kind, stops, cost in offers)
    assert sorted(pool.combine(pool.shortlist(incumbent, 60), len(incumbent), 60)) == expected
