"""Small days on which a search is easily misled. Generated days turn these up too seldom to rely on."""

from functools import partial

import pytest

from engine import (
    Conditions,
    Day,
    GivenLeg,
    Itinerary,
    LegTable,
    Prices,
    Rules,
    Stop,
    SurfaceFactors,
    TrafficPeriod,
    VehicleType,
    price,
    solve,
)
from tests.reference import Trip, best_plan, best_schedule, problems

vehicle = VehicleType.from_preset


def at(name, lat, lon, opens_s=None, closes_s=None, **values):
    return Stop(id=name, lat=lat, lon=lon, window_start_s=opens_s, window_end_s=closes_s, **values)


def day(depot, *stops, **values):
    return Day(depots=[depot], stops=stops, **values)


# Each is driven in the order of its stops.
ROUTES = {
    "a tailwind makes crawling a second, better valley": day(
        at("depot", 50.32, 6.04, elevation_m=650),
        at("A", 50.3, 5.62),
        fleet=[vehicle("paper_1")],
        conditions=Conditions(wind_ms=24.7),
        prices=Prices(wage_per_h=0),
    ),
    "a crosswind gives a leg two good speeds": day(
        at("depot", 49.86, 5.96),
        at("A", 49.72, 5.84),
        at("B", 50.1, 6.42),
        at("C", 49.94, 6.26, closes_s=39_600),
        at("D", 49.86, 6.26, opens_s=44_100),
        fleet=[vehicle("truck_18t")],
        conditions=Conditions(wind_ms=24.7, wind_from_deg=150, temperature_c=40),
    ),
    "time before a wait is free although early service is allowed": day(
        at("depot", 49.99, 5.85),
        at("A", 49.94, 6.04, service_s=0),
        at("B", 50.18, 6.23, closes_s=34_200),
        at("C", 50.02, 6.19),
        at("D", 50.01, 6.09),
        at("E", 49.99, 5.85, opens_s=42_300),
        fleet=[vehicle("truck_40t")],
        conditions=Conditions(wind_ms=7.7, wind_from_deg=165, temperature_c=25),
        prices=Prices(early_per_min=3),
        rules=Rules(max_late_s=0),
    ),
    "departure and speeds must move together along the closing time": day(
        at("depot", 50.06, 5.95, closes_s=50_400),
        at("A", 50.16, 5.75, opens_s=45_000, pickup_kg=600),
        at("B", 49.86, 6.09),
        fleet=[vehicle("paper_1")],
        prices=Prices(fuel_per_l=6, early_per_min=0.3),
        rules=Rules(service_s_per_tonne=900),
    ),
    "an appointment at the end of a jam": day(
        at("depot", 49.87, 5.77, elevation_m=200),
        at("A", 50.16, 5.76, 28_800, 28_800, elevation_m=800),
        fleet=[vehicle("truck_18t")],
        prices=Prices(fuel_per_l=0, wage_per_h=8, carbon_per_tonne=800),
        traffic=[TrafficPeriod(from_s=25_200, to_s=28_800, factor=0.5)],
    ),
    "the departure depends on where a later leg meets a jam": day(
        at("depot", 49.86, 5.76, opens_s=21_600),
        at("A", 50.3, 5.4, opens_s=35_100),
        at("B", 49.72, 5.98),
        at("C", 49.62, 6.58, opens_s=46_800),
        at("D", 49.84, 5.86, 46_800, 50_400),
        fleet=[vehicle("paper_1")],
        prices=Prices(fuel_per_l=0, wage_per_h=8, early_per_min=0.3),
        traffic=[
            TrafficPeriod(from_s=46_800, to_s=0, cap_kmh=12, road_class="town"),
            TrafficPeriod(from_s=48_600, to_s=59_400, cap_kmh=12),
        ],
        rules=Rules(max_late_s=300, max_shift_s=None, service_s=0),
    ),
    "driving into a jam is cheaper than serving much too early": day(
        at("depot", 50.08, 6.02),
        at("A", 50.36, 5.78, opens_s=26_100),
        at("B", 50.24, 5.86, delivery_kg=1_700),
        at("C", 50.12, 5.52, 33_300, 40_500, pickup_kg=200),
        at("D", 50.12, 5.52, closes_s=59_400, pickup_kg=50),
        fleet=[vehicle("paper_2")],
        conditions=Conditions(wind_ms=7.7, wind_from_deg=90),
        prices=Prices(fuel_per_l=6, carbon_per_tonne=800, late_per_min=0, early_per_min=0.1),
        traffic=[
            TrafficPeriod(from_s=46_800, to_s=50_400, factor=0.7, cap_kmh=65),
            TrafficPeriod(from_s=32_400, to_s=43_200, cap_kmh=12, road_class="town"),
        ],
        rules=Rules(max_late_s=300, max_shift_s=None, service_s=0),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("day", ROUTES.values(), ids=ROUTES)
def test_the_best_schedule_is_found(day):
    stop_ids = [stop.id for stop in day.stops]
    plan, found = price(day, [Itinerary(stop_ids=stop_ids)]), best_schedule(Trip(day, day.fleet[0], stop_ids))
    assert problems(day, plan) == []
    assert plan.total_cost - plan.cost.fixed <= (found.cost - plan.cost.fixed) * 1.001, found.itinerary


DAYS = {
    "the types cost nearly the same": day(
        at("depot", 50.2, 5.4, opens_s=21_600),
        at("A", 49.7, 6.58, closes_s=27_900, pickup_kg=100, service_s=2_400),
        at("B", 49.62, 5.82, 45_900, 60_300, delivery_kg=200, pickup_kg=400),
        fleet=[
            vehicle("paper_3", min_kmh=45),
            vehicle("van_3.5t"),
            vehicle("paper_2", count=1, fixed_cost=25),
        ],
        legs=LegTable.of(
            [
                GivenLeg(from_id="B", to_id="depot", distance_m=20_000, wind_ms=24.7, surface="concrete"),
                GivenLeg(from_id="depot", to_id="B", temperature_c=5),
            ]
        ),
        surface_factors=SurfaceFactors(gravel=3),
        conditions=Conditions(wind_ms=7.7, wind_from_deg=135, temperature_c=35, surface="gravel"),
        prices=Prices(fuel_per_l=1.2, wage_per_h=60, late_per_min=0.2),
        rules=Rules(max_late_s=300, max_shift_s=21_600, service_s=0),
    ),
    "a large truck is on offer and never pays": day(
        at("depot", 49.97, 6.21, 21_600, 64_800),
        at("A", 50.08, 5.98, delivery_kg=1_100),
        at("B", 49.94, 6.13, delivery_kg=100),
        at("C", 50.11, 6.29, delivery_kg=50),
        at("D", 50.0, 6.17, delivery_kg=400),
        at("E", 49.9, 5.81, delivery_kg=100),
        fleet=[vehicle("truck_40t", fixed_cost=0), vehicle("paper_2")],
        conditions=Conditions(surface="chip_seal"),
        prices=Prices(fuel_per_l=1.2, wage_per_h=60, carbon_per_tonne=800),
        rules=Rules(max_late_s=0, max_shift_s=14_400, service_s=1_500),
    ),
    "the shift forces early service on a longer route": day(
        at("depot", 50.0225, 5.9925, 21_600, 64_800),
        at("A", 49.9895, 5.9985, closes_s=33_300),
        at("B", 50.03, 6.039, 43_200, 44_100),
        at("C", 49.973, 5.9805, opens_s=44_100),
        fleet=[vehicle("paper_2"), vehicle("paper_3")],
        prices=Prices(wage_per_h=0, late_per_min=0.02, early_per_min=0.3),
        rules=Rules(max_late_s=7_200, max_shift_s=9_000),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("day", DAYS.values(), ids=DAYS)
def test_the_best_plan_is_found(day):
    plan, best = solve(day, iterations=10, threads=1), best_plan(day, partial(best_schedule, guesses=24))
    assert problems(day, plan) == []
    assert plan.unassigned == ()
    assert plan.total_cost <= sum(route.cost for route in best) * 1.001, [route.itinerary for route in best]
