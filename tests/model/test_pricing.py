"""Timetables on generated days, priced by the engine and by the reference."""

from dataclasses import replace
from math import fsum

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import price
from tests.model.days import HOUR_S, trip_of
from tests.reference import problems
from tests.strategies import examples, one_of, routes, steps


@st.composite
def timetables(draw):
    """A day and any timetable that can be driven on it, whether or not it keeps the rules."""
    day, itinerary = draw(routes())
    trip = trip_of(day, itinerary)
    speeds = steps(trip.vehicle.min_kmh, trip.vehicle.top_kmh, 2.5)
    driven = trip.follow(
        [draw(st.one_of(steps(5, 11, 0.1), steps(0, 30, 0.5))) * HOUR_S],
        [draw(speeds) for _ in trip.roads],
        start_s=[draw(one_of(0, stop.window_start_s or 0)) for stop in trip.stops],
        hold_s=[draw(one_of(0, 0, 0, 700, 5_000)) for _ in trip.stops],
    )
    return day, driven


@pytest.mark.slow
@examples(250)
@given(timetables())
def test_a_given_timetable_is_kept_and_every_figure_agrees(case):
    day, driven = case
    plan = price(day, [driven.itinerary])
    assert problems(day, plan, may_break_rules=True) == []
    assert plan.total_cost == pytest.approx(driven.cost, rel=1e-6, abs=1e-6)
    kept = [(leg.depart_s, leg.start_s, leg.cruise_kmh) for leg in plan.routes[0].legs]
    assert kept == [pytest.approx((leg.depart_s, leg.start_s, leg.cruise_kmh)) for leg in driven.legs]


@examples(60)
@given(timetables())
def test_parts_sum_to_totals(case):
    day, driven = case
    plan = price(day, [driven.itinerary])
    (route,) = plan.routes
    assert fsum(plan.cost.parts.values()) == pytest.approx(plan.total_cost)
    assert fsum(plan.fuel_by_cause.parts.values()) == pytest.approx(plan.fuel_l)
    assert fsum(leg.fuel_l for leg in route.legs) * day.prices.fuel_per_l == pytest.approx(plan.cost.fuel)
    causes = plan.fuel_by_cause
    assert min(causes.engine, causes.air, causes.rolling, causes.cargo, causes.stop_start) >= 0


@pytest.mark.slow
@examples(100)
@given(timetables(), one_of(1, 60, 900, 5_000, 40_000))
def test_leaving_later_never_arrives_earlier(case, delay_s):
    day, driven = case
    delayed = replace(driven.itinerary, depart_s=tuple(at + delay_s for at in driven.itinerary.depart_s))
    sooner, later = (price(day, [route]).routes[0] for route in (driven.itinerary, delayed))
    for first, second in zip(sooner.legs, later.legs, strict=True):
        assert second.depart_s > first.depart_s
        assert second.arrive_s >= first.arrive_s - 1e-6
