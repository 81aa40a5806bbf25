"""The reference is only a check on the engine if it is right itself."""

from dataclasses import replace
from itertools import permutations

import pytest

from tests.cases import ROUTE_CASES, ROUTE_ORDER, SEGMENT_CASES, route_day, segment_day
from tests.reference import Trip, best_plan, best_schedule


def test_segment_cases():
    for case in SEGMENT_CASES:
        day = segment_day(case)
        _, litres = Trip(day, day.fleet[0], ["A"]).drive_leg(0, 0, case["speed_kmh"])
        assert sum(litres.values()) == pytest.approx(case["litres_per_100km"], rel=1e-6), case


@pytest.mark.parametrize("name", ROUTE_CASES)
def test_route_cases(name):
    day, schedule, expect = route_day(ROUTE_CASES[name]), *map(ROUTE_CASES[name].get, ("schedule", "expect"))
    trip = Trip(day, day.fleet[0], ROUTE_ORDER)
    driven = trip.follow([schedule["depart_s"]], schedule["cruise_kmh"], hold_s=schedule["hold_s"])
    assert driven.broken == set()
    assert driven.cost == pytest.approx(expect["cost"], rel=1e-4)
    assert driven.litres == pytest.approx(expect["litres"], rel=1e-4)
    assert driven.legs[-1].arrive_s == pytest.approx(expect["return_s"], rel=1e-4)
    assert best_schedule(trip).cost == pytest.approx(expect["cost"], rel=1e-4)


@pytest.mark.slow
def test_bounds_do_not_hide_the_best_order_from_brute_force():
    day = route_day(ROUTE_CASES["forced_wait"])
    day = replace(day, fleet=[replace(day.fleet[0], count=1)])
    schedules = [best_schedule(Trip(day, day.fleet[0], order)) for order in permutations(ROUTE_ORDER)]
    (route,) = best_plan(day)
    assert route.cost == pytest.approx(min(driven.cost for driven in schedules if driven), rel=1e-4)
