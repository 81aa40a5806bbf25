"""Depots, breaks and return trips on a street map."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Itinerary, Prices, Rules, Stop, TrafficPeriod, price, simulate, solve
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.locks import Lock
from tests.model.replays import gamma
from tests.reference.breaks import break_problems
from tests.roads.maps import NODES, day_on, loop, osm, position

HOUR_S = 3_600
BY_THE_HOUR = Prices(fuel_per_l=0, wage_per_h=1)


def long_road(**changes):
    """25 km at 20 km/h, so an hour and a quarter each way."""
    nodes = {n: (1_000 * n, 0) for n in range(26)}
    day = day_on(osm(nodes, [(list(nodes), {"maxspeed": "20"})]), {"depot": nodes[0], "A": nodes[25]})
    return replace(day, prices=BY_THE_HOUR, **changes)


def test_each_stop_is_served_from_the_depot_that_is_nearer_by_road():
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "ACD"})
    lat, lon = position(*NODES["B"])
    fleet = [replace(day.fleet[0], count=None, fixed_cost=0)]
    day = replace(day, depots=[*day.depots, Stop(id="B", lat=lat, lon=lon)], fleet=fleet)
    plan = solve(day, iterations=1)
    assert {route.depot_id: route.stop_ids for route in plan.routes} == {"A": ("C",), "B": ("D",)}
    assert [leg.distance_km for r in plan.routes for leg in r.legs] == pytest.approx([0.5] * 4, rel=0.01)
    assert [route.legs[-1].to_id for route in plan.routes] == [route.depot_id for route in plan.routes]
    assert price(day, plan).total_cost == pytest.approx(plan.total_cost)


ALL_DAY = [TrafficPeriod(from_s=HOUR_S, to_s=23 * HOUR_S, factor=0.5)]


@pytest.mark.parametrize("traffic", [(), ALL_DAY])
def test_a_route_has_no_more_breaks_than_its_driving_needs(traffic):
    day = long_road(rules=Rules(break_after_s=HOUR_S, break_s=900), traffic=traffic)
    (route,) = price(day, [Itinerary(stop_ids=["A"])]).routes
    assert len(route.breaks) == sum(leg.driving_s for leg in route.legs) // HOUR_S


@pytest.mark.parametrize("traffic", [(), ALL_DAY])
def test_breaks_fall_within_long_legs(traffic):
    day = long_road(rules=Rules(break_after_s=HOUR_S, break_s=900), traffic=traffic)
    plan = solve(day, iterations=0)
    (route,) = plan.routes
    driving_s = sum(leg.driving_s for leg in route.legs)
    assert break_problems(day, route) == []
    assert len(route.breaks) >= driving_s // HOUR_S >= 2
    assert route.return_s - route.depart_s == pytest.approx(driving_s + 600 + 900 * len(route.breaks))
    again = price(day, plan).routes[0]
    assert [rest.start_s for rest in again.breaks] == pytest.approx([rest.start_s for rest in route.breaks])
    assert again.cost.total == pytest.approx(route.cost.total)


def test_a_given_timetable_stops_where_a_break_falls_due():
    day = long_road(rules=Rules(break_after_s=HOUR_S, break_s=900))
    route = price(day, [Itinerary(stop_ids=["A"], depart_s=(0, 0), cruise_kmh=(50, 50))]).routes[0]
    assert [rest.at_km for rest in route.breaks] == pytest.approx([20, 15], rel=0.002)
    assert [rest.start_s for rest in route.breaks] == pytest.approx([3_600, 8_700])


def test_a_distance_cap_counts_the_way_by_road():
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "AB"})
    served = [solve(replace(day, rules=Rules(max_distance_km=km)), iterations=0) for km in (2.9, 3.1)]
    assert [plan.stops_served for plan in served] == [0, 1]


def test_a_return_trip_follows_the_streets():
    """It is 1 km to B, and 2 km back."""
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "AB"}, delivery_kg=3_000)
    day = replace(day, prices=Prices(fuel_per_l=0, wage_per_h=0, per_km=1), rules=Rules(demand_spread=0.25))
    plan = solve(day, iterations=0)
    trips = gamma(3_000, 750).sf(3_400 * np.arange(1, 5)).sum()
    assert plan.routes[0].reserve_kg == pytest.approx(400, abs=1)
    assert plan.cost.recourse == pytest.approx(3 * trips, rel=0.01)
    assert simulate(day, plan).mean_cost == pytest.approx(plan.total_cost, rel=0.01)


@pytest.mark.parametrize("whole_route", [True, False])
def test_locks_hold_on_a_street_map(whole_route):
    """On the one-way loop, D before B is the long way round."""
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "ABCD"})
    lock = Lock(vehicle="Lorry 2", stop_ids=("D", "B"), whole_route=whole_route)
    day = replace(day, fleet=[replace(day.fleet[0], count=2)], locks=[lock])
    plan = solve(day, iterations=1)
    routes = {route.vehicle: "".join(route.stop_ids) for route in plan.routes}
    assert routes == ({"Lorry 2": "DB", "Lorry 1": "C"} if whole_route else {"Lorry 2": "BDC"})
    assert price(day, plan).violations == ()


def test_a_fuel_correction_scales_the_litres_on_a_street_map():
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "ABC"}, delivery_kg=500)
    plan = solve(day, iterations=0)
    fleet = [replace(day.fleet[0], fuel_correction=FuelCorrection(factors=(1.2, 1.2), loads_kg=(100, 2_000)))]
    (before,), (after,) = plan.routes, price(replace(day, fleet=fleet), plan).routes
    factors = [new.fuel_l / old.fuel_l for old, new in zip(before.legs, after.legs, strict=True)]
    assert factors == pytest.approx([1.2, 1.2, 1])
