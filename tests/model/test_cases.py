"""The engine against figures that were worked out elsewhere."""

from dataclasses import replace

import pytest

from engine import PRESETS, Itinerary, price, read_day
from tests.cases import ROUTE_CASES, ROUTE_ORDER, SEGMENT_CASES, route_day, segment_day
from tests.model.days import day_of, priced, stop
from tests.reference import Trip, problems


@pytest.mark.parametrize("case", SEGMENT_CASES, ids=lambda case: case["vehicle"])
def test_fuel_on_a_segment(case):
    route = Itinerary(stop_ids=["A"], depart_s=(0, 30_000), cruise_kmh=(case["speed_kmh"],) * 2)
    leg = price(segment_day(case), [route]).routes[0].legs[0]
    assert leg.fuel_l == pytest.approx(case["litres_per_100km"], rel=1e-6)


@pytest.mark.parametrize("name", ROUTE_CASES)
def test_a_given_schedule_costs_what_is_expected(name):
    case = ROUTE_CASES[name]
    day, schedule, expect = route_day(case), case["schedule"], case["expect"]
    # An itinerary has departures where the case has holds.
    driven = Trip(day, day.fleet[0], ROUTE_ORDER).follow(
        [schedule["depart_s"]], schedule["cruise_kmh"], hold_s=schedule["hold_s"]
    )
    plan = price(day, [replace(driven.itinerary, start_s=None)])
    (route,) = plan.routes
    assert plan.total_cost == pytest.approx(expect["cost"], rel=1e-4)
    assert plan.fuel_l == pytest.approx(expect["litres"], rel=1e-4)
    assert route.return_s == pytest.approx(expect["return_s"], rel=1e-4)
    assert sum(leg.late_s for leg in route.legs) / 60 == pytest.approx(expect["late_min"], abs=1e-3)
    assert problems(day, plan) == []


@pytest.mark.parametrize("name", ROUTE_CASES)
def test_the_chosen_schedule_is_as_cheap_as_the_best_known(name):
    day = route_day(ROUTE_CASES[name])
    plan = price(day, [Itinerary(stop_ids=ROUTE_ORDER)])
    assert plan.total_cost <= ROUTE_CASES[name]["expect"]["cost"] * 1.001
    assert problems(day, plan) == []


def test_the_optimal_routes_of_prplib_uk10_01(public_data):
    day = read_day(public_data / "prplib" / "UK10_01.txt")
    routes = [Itinerary(stop_ids=ids.split()) for ids in ("1 10 8", "3 9 6 7 4 2 5")]
    plan = price(day, routes)
    assert plan.total_cost == pytest.approx(170.6410, abs=5e-5)
    assert problems(day, plan) == []


@pytest.mark.parametrize(
    ("preset", "least", "most"),
    [("van_3.5t", 9, 13), ("truck_7.5t", 12, 21), ("truck_18t", 19, 43), ("truck_40t", 23, 65)],
)
@pytest.mark.parametrize("share_of_payload", [0, 0.5, 1])
def test_litres_per_100_km_are_plausible(preset, least, most, share_of_payload):
    load_kg = share_of_payload * PRESETS[preset].payload_kg
    day = day_of(stop("A", 0.5, delivery_kg=load_kg, pickup_kg=load_kg), fleet=[PRESETS[preset]])
    route = priced(day, "A")
    assert least <= 100 * route.fuel_l / route.distance_km <= most
