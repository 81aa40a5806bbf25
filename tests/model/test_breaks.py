"""Where drivers' breaks fall, on days that can be worked out on paper. A truck does 405 km in 4.5 hours."""

from dataclasses import replace

import pytest

from engine import PRESETS, Itinerary, Prices, Rules, TrafficPeriod, price, solve
from tests.model.days import HOUR_S, day_by_highway, priced, stop, trucks
from tests.reference import problems

BY_THE_HOUR = Prices(fuel_per_l=0, wage_per_h=1)
NO_SHIFT = Rules(max_shift_s=None, max_late_s=0)


def best(*stops, km, prices=BY_THE_HOUR, rules=NO_SHIFT, **values):
    day = day_by_highway(*stops, km=km, prices=prices, rules=rules, **values)
    plan = price(day, [Itinerary(stop_ids=[place.id for place in stops])])
    assert problems(day, plan) == []
    return plan.routes[0]


@pytest.mark.parametrize(("km", "breaks"), [(202.5, 0), (202.6, 1), (405, 1), (406, 2), (900, 4)])
def test_a_route_has_as_few_breaks_as_its_driving_needs_and_they_are_paid(km, breaks):
    route = best(stop("A"), km=km)
    assert len(route.breaks) == breaks
    assert route.cost.wages == pytest.approx(2 * km / 90 + 1 / 6 + 0.75 * breaks)


@pytest.mark.parametrize(
    "values",
    [
        {"fleet": [PRESETS["van_3.5t"]]},
        {"fleet": trucks(takes_breaks=False)},
        {"rules": replace(NO_SHIFT, break_after_s=None)},
    ],
)
def test_breaks_are_optional(values):
    assert best(stop("A"), km=400, **values).breaks == ()


def test_service_is_not_a_break():
    assert len(best(stop("A", service_s=2 * HOUR_S), km=225).breaks) == 1


@pytest.mark.parametrize(("wait_min", "extra_min"), [(45, 0), (120, 0), (30, 15)])
def test_a_wait_is_the_break_and_a_short_one_is_made_longer(wait_min, extra_min):
    opens_h = 4 + (10 + wait_min) / 60
    route = best(stop("A", hours=(2, 2)), stop("B", hours=(opens_h, None)), km=180)
    assert len(route.breaks) == 1
    assert route.return_s == pytest.approx((opens_h + 2) * HOUR_S + 600 + 60 * extra_min, abs=0.01)


def test_short_waits_are_not_added_up():
    day = day_by_highway(stop("A"), stop("B"), km=180, rules=NO_SHIFT)
    route = Itinerary(
        stop_ids=["A", "B"], depart_s=(0, 11_400, 0), start_s=(9_000, 21_000, 0), cruise_kmh=(90, 90, 90)
    )
    (rest,) = price(day, [route]).routes[0].breaks
    assert (rest.where, rest.at_km, rest.start_s, rest.end_s) == pytest.approx(("road", 45, 23_400, 26_100))


def test_time_in_a_jam_is_driving():
    route = best(stop("A"), km=90, traffic=[TrafficPeriod(from_s=0, to_s=24 * HOUR_S, cap_kmh=30)])
    assert len(route.breaks) == 1
    assert sum(leg.driving_s for leg in route.legs) == pytest.approx(6 * HOUR_S)


def test_the_break_is_taken_while_the_road_is_jammed():
    jam = TrafficPeriod(from_s=HOUR_S, to_s=1.75 * HOUR_S, cap_kmh=5)
    (rest,) = best(stop("A"), km=225, traffic=[jam], hours=(0, 6)).breaks
    assert (rest.where, rest.start_s) == ("road", pytest.approx(HOUR_S, abs=320))


def test_a_stop_is_served_that_only_a_break_in_the_jam_brings_within_reach():
    jam = TrafficPeriod(from_s=HOUR_S, to_s=1.75 * HOUR_S, cap_kmh=5)
    day = day_by_highway(stop("A"), km=225, traffic=[jam], hours=(0, 6))
    plan = solve(day, iterations=1)
    assert plan.unassigned == ()
    assert problems(day, plan) == []


def test_a_driver_hurries_to_need_no_break():
    day = day_by_highway(stop("A"), km=200)
    unhurried = priced(replace(day, rules=Rules(break_after_s=None)), "A")
    route = best(stop("A"), km=200, prices=day.prices)
    assert sum(leg.driving_s for leg in unhurried.legs) > 4.6 * HOUR_S
    assert route.breaks == ()
    assert sum(leg.driving_s for leg in route.legs) == pytest.approx(4.5 * HOUR_S, abs=5)


def test_a_break_is_taken_early_where_only_that_keeps_a_later_window():
    """Stretching the wait at A to a break costs 15 minutes; one on the way to B would cost 45."""
    stops = stop("Z", hours=(2, 2), service_s=0), stop("A", hours=(4.5, 5), service_s=0)
    route = best(*stops, stop("B", hours=(6, 6.75)), km=180, hours=(0, None))
    assert route.legs[2].start_s == pytest.approx(6.75 * HOUR_S, abs=0.01)
