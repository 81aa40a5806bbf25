"""Sensitivity and savings are nothing but prices of the same routes."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Conditions, Itinerary, price, savings, sensitivity, solve
from tests.model.days import day_of, stop
from tests.reference import problems
from tests.strategies import conditions, days, examples, routes


@pytest.mark.slow
@examples(60)
@given(routes(), st.lists(conditions, max_size=3))
def test_sensitivity_is_the_price_with_speeds_tuned_again(case, weathers):
    day, itinerary = case
    plan = price(day, [itinerary])
    expected = [price(replace(day, conditions=c), plan, speeds="best").total_cost for c in weathers]
    assert sensitivity(day, plan, weathers) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    "milder_to_harsher",
    [
        [Conditions(wind_ms=wind_ms) for wind_ms in (0, 5, 10, 20)],
        [Conditions(temperature_c=degrees) for degrees in (35, 15, 0, -25)],
        [Conditions(surface=surface) for surface in ("new_asphalt", "worn_asphalt", "gravel", "cobbles")],
    ],
)
def test_a_round_trip_costs_more_in_harsher_conditions(milder_to_harsher):
    day = day_of(stop("A", 0.8, delivery_kg=500))
    costs = sensitivity(day, price(day, [Itinerary(stop_ids=["A"])]), milder_to_harsher)
    assert list(costs) == sorted(set(costs))


@pytest.mark.slow
@examples(15)
@given(days(min_stops=3, max_stops=8))
def test_savings_split_into_speeds_and_routes(day):
    plan = solve(day, iterations=2, threads=1)
    shortest = solve(day, iterations=2, threads=1, objective="distance", start=plan)
    saved = savings(day, plan, shortest)
    assert problems(day, saved.baseline) == []
    assert [r.stop_ids for r in saved.baseline.routes] == [r.stop_ids for r in shortest.routes]
    assert saved.total == pytest.approx(saved.baseline.total_cost - plan.total_cost, abs=1e-9)
    assert saved.from_speeds + saved.from_routes == pytest.approx(saved.total, abs=1e-9)
    assert saved.from_speeds >= -1e-6 * saved.baseline.total_cost - 1e-6
    served = [{stop_id for route in p.routes for stop_id in route.stop_ids} for p in (plan, shortest)]
    assert saved.comparable == (served[0] == served[1])
