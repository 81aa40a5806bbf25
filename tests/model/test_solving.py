"""Plans from `solve` on generated days."""

from collections import Counter
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Conditions, Day, Prices, Rules, TrafficPeriod, price, solve
from engine.model.building import build_model
from engine.problem.features import features_of
from engine.search.data.fast_paths import costs_by_distance
from tests.branches import reached, reaches
from tests.model.days import HOUR_S, day_of, highways, scheduled_by_the_engine, stop, trucks
from tests.model.working_days import working_days
from tests.reference import Trip, best_plan, best_schedule, problems
from tests.strategies import days, examples


def assert_solve_matches(day, best):
    plan = solve(day, iterations=10, threads=1)
    assert problems(day, plan) == []
    itineraries = [route.itinerary for route in best]
    served = sum(len(itinerary.stop_ids) for itinerary in itineraries)
    assert plan.stops_served >= served, itineraries
    if plan.stops_served == served:
        reached("as_many_served")
        assert plan.total_cost <= sum(route.cost for route in best) * 1.001 + 1e-4, itineraries


@pytest.mark.slow
@reaches(as_many_served=12)
@examples(20, shrink=False)
@given(days(min_stops=4, max_stops=4))
def test_solve_is_as_good_as_brute_force_by_the_reference_alone(day):
    assert_solve_matches(day, best_plan(day, partial(best_schedule, guesses=24, polished=2)))


@pytest.mark.slow
@reaches(as_many_served=15)
@examples(25, shrink=False)
@given(days(min_stops=5, max_stops=6))
def test_solve_is_as_good_as_brute_force_over_the_engines_own_schedules(day):
    assert_solve_matches(day, best_plan(day, scheduled_by_the_engine))


@reaches(as_many_served=1)
def test_solve_finds_the_order_that_is_home_just_before_a_jam():
    day = Day(
        depots=[stop("depot", 0.34, -0.4, hours=(7.5, 14))],
        stops=[
            stop("A", 0.34, -0.4, delivery_kg=400, pickup_kg=50),
            stop("B", -0.28, 0.08, delivery_kg=600),
            stop("C", 0.5, -0.28, hours=(8.75, 12.75), pickup_kg=300),
            stop("D", -0.3, 0.28, hours=(11, 15), delivery_kg=400, pickup_kg=1_100),
        ],
        fleet=trucks(count=1, fixed_cost=0, min_kmh=45, euro_class=5),
        conditions=Conditions(wind_ms=2.1, wind_from_deg=300, temperature_c=-30, surface="concrete"),
        prices=Prices(fuel_per_l=1.7, wage_per_h=0, per_km=0.15),
        traffic=[
            TrafficPeriod(from_s=9.5 * HOUR_S, to_s=9.75 * HOUR_S, factor=0.5),
            TrafficPeriod(from_s=13 * HOUR_S, to_s=0, factor=0.2),
        ],
        rules=Rules(max_late_s=7_200),
    )
    assert_solve_matches(day, best_plan(day, scheduled_by_the_engine))


any_working_days = st.booleans().flatmap(
    lambda uncertain: working_days(max_stops=12, uncertain=uncertain, any_speeds=True)
)


@pytest.mark.slow
@pytest.mark.parametrize("drawn", [days(max_stops=12), any_working_days], ids=["plain", "working"])
@examples(50)
@given(data=st.data())
def test_a_solved_plan_keeps_every_rule_and_explains_what_it_leaves_out(drawn, data):
    day = data.draw(drawn)
    plan = solve(day, iterations=2, threads=1)
    assert problems(day, plan) == []

    again = price(day, plan)
    assert again.violations == ()
    assert again.cost.parts == pytest.approx(plan.cost.parts, rel=1e-9, abs=1e-6)

    used = Counter(route.vehicle_type for route in plan.routes)
    for left in plan.unassigned:
        able = [v for v in day.fleet if v.count != 0 and best_schedule(Trip(day, v, [left.id]), polished=1)]
        assert [v.name for v in able if v.count is None or used[v.name] < v.count] == [], left
        assert left.kind == ("no_room" if able else "impossible"), left


@pytest.mark.slow
@reaches(as_many_served=8)
@examples(15)
@given(days(min_stops=4, max_stops=10))
def test_the_shortest_plan_keeps_every_rule_and_is_no_longer_than_its_start(day):
    plan = solve(day, iterations=2, threads=1)
    shortest = solve(day, iterations=2, threads=1, objective="distance", start=plan)
    assert problems(day, shortest) == []
    assert shortest.stops_served >= plan.stops_served
    if shortest.stops_served == plan.stops_served:
        reached("as_many_served")
        assert shortest.distance_km <= plan.distance_km + 1e-6


def by_distance_alone(day):
    prices = Prices(fuel_per_l=0, wage_per_h=0, late_per_min=0, per_km=0.7)
    return replace(day, prices=prices)


@pytest.mark.slow
@reaches(as_many_served=7)
@examples(12, shrink=False)
@given(days(min_stops=4, max_stops=5).map(by_distance_alone))
def test_solve_weighs_distance_against_fixed_costs_where_nothing_else_has_a_price(day):
    assert costs_by_distance(build_model(day), features_of(day))
    assert_solve_matches(day, best_plan(day, scheduled_by_the_engine))


@pytest.mark.parametrize(
    "change",
    [
        {"fuel_per_l": 1},
        {"wage_per_h": 1},
        {"carbon_per_tonne": 1},
        {"late_per_min": 1},
        {"early_per_min": 1},
    ],
)
def test_any_other_price_makes_the_timetable_count(change):
    day = by_distance_alone(day_of(stop("A", hours=(8, 9))))
    day = replace(day, prices=replace(day.prices, **change))
    assert not costs_by_distance(build_model(day), features_of(day))


def test_a_running_cost_is_paid_by_the_kilometre():
    day = day_of(stop("A"), legs=highways("A", km=90))
    free, charged = (solve(replace(day, prices=Prices(per_km=cost)), iterations=0) for cost in (0, 0.25))
    assert (free.cost.distance, charged.cost.distance) == (0, 45)
    assert charged.total_cost == pytest.approx(free.total_cost + 45)
