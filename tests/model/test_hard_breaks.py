"""Routes whose breaks must move together with the speeds, the departure and the traffic."""

from dataclasses import replace

import pytest

from engine import Itinerary, Prices, Rules, TrafficPeriod, VehicleType, price, solve
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import as_tours
from engine.problem.locks import Lock
from tests.model.days import HOUR_S, day_by_highway, day_of, scheduled_by_the_engine, stop, trip_of
from tests.reference import best_plan, best_schedule, problems


def jam(from_h, to_h):
    return [TrafficPeriod(from_s=from_h * HOUR_S, to_s=to_h * HOUR_S, factor=0.2)]


def fleet(preset):
    return [VehicleType.from_preset(preset, count=1)]


HARD = {
    "one break only if both spells are full": day_by_highway(
        stop("A", hours=(9, 10)),
        stop("B"),
        km=55,
        fleet=fleet("truck_18t"),
        rules=Rules(break_after_s=HOUR_S, break_s=1_800),
    ),
    "a break that ends as the jam clears": day_of(
        stop("A", 0.88, -0.34, hours=(8.25, 9.25)),
        stop("B", 0.24, 0.38, hours=(8.25, 9.25)),
        stop("C", 0, 0.02, hours=(None, 9.5)),
        fleet=fleet("paper_2"),
        traffic=jam(8, 10),
        prices=Prices(wage_per_h=60, late_per_min=50, early_per_min=0.1),
        rules=Rules(max_late_s=2 * HOUR_S, service_s=0, break_after_s=HOUR_S, break_s=1_800),
    ),
    "an early break that leaves the slow hours to the stops": day_of(
        stop("A", -0.033, -0.0105, hours=(8.5, 9.5), service_s=780),
        stop("C", 0, 0, service_s=2_130),
        stop("B", 0.0435, -0.045, hours=(9.75, 10.75), service_s=1_410),
        stop("D", -0.036, 0.006, hours=(11, None), service_s=1_320),
        fleet=fleet("truck_40t"),
        traffic=jam(8.25, 11.25),
        prices=Prices(fuel_per_l=0, late_per_min=0, early_per_min=3),
        rules=Rules(max_late_s=0, break_after_s=1.5 * HOUR_S),
    ),
    "an even speed through three full spells": day_by_highway(
        stop("A", hours=(None, 13)),
        stop("B", hours=(None, 13)),
        km=82,
        hours=(6, None),
        fleet=fleet("truck_18t"),
        traffic=jam(16, 16.25),
        rules=Rules(break_after_s=HOUR_S, break_s=1_800),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD)
def test_a_hard_route_is_feasible_and_within_a_thousandth_of_a_numerical_search(name):
    day = HARD[name]
    itinerary = Itinerary(stop_ids=[place.id for place in day.stops], vehicle_type=day.fleet[0].name)
    found = best_schedule(trip_of(day, itinerary), guesses=60, polished=3)
    plan, evaluator = price(day, [itinerary]), Evaluator.of(day)
    assert problems(day, plan) == []
    assert evaluator.keeps_times(*as_tours(day, evaluator, [itinerary]))
    assert plan.total_cost - plan.cost.fixed <= 1.001 * (found.cost - found.costs["fixed"])
    assert price(day, [itinerary]).routes == plan.routes


def test_a_route_is_served_that_is_back_in_time_only_by_resting_in_the_second_of_two_jams():
    rules = Rules(max_shift_s=None, break_after_s=6 * HOUR_S)
    day = day_by_highway(
        stop("A"), km=430, hours=(0, 11.5), traffic=jam(1, 1.75) + jam(4.5, 5.25), rules=rules
    )
    plan = solve(day, iterations=1)
    assert problems(day, plan) == []
    assert [rest.start_s for rest in plan.routes[0].breaks] == pytest.approx([4.5 * HOUR_S], abs=60)


def test_the_search_sees_what_leaving_before_the_jam_saves_on_a_route_with_breaks():
    day = day_of(
        stop("A", -0.16, -0.09, hours=(None, 11.25), delivery_kg=400),
        stop("B", -0.28, -0.13, hours=(None, 12), pickup_kg=400, service_s=0),
        stop("C", -0.42, -0.22, hours=(12.5, 12.5), service_s=120),
        hours=(None, 16),
        fleet=fleet("truck_18t"),
        traffic=jam(8.25, 10.25),
        prices=Prices(fuel_per_l=1.2, wage_per_h=0, late_per_min=0.02),
        rules=Rules(max_late_s=2 * HOUR_S, service_s=1_500, break_after_s=1.5 * HOUR_S),
    )
    day = replace(day, locks=[Lock(vehicle="Own 1", stop_ids=("A",), vehicle_type="truck_18t")])
    plan = solve(day, iterations=10, threads=1)
    assert problems(day, plan) == []
    assert plan.total_cost <= 1.001 * sum(route.cost for route in best_plan(day, scheduled_by_the_engine))
