"""Statements of docs/reference/cost-model.md that can be worked out by hand, without the reference."""

import math
from dataclasses import replace

import pytest

from engine import (
    PRESETS,
    Conditions,
    Day,
    GivenLeg,
    Itinerary,
    LegTable,
    Prices,
    Rules,
    Stop,
    TrafficPeriod,
    price,
)
from tests.model.days import HOUR_S, day_of, highways, priced, stop, trucks


def driven(day, depart_h=8, cruise_kmh=90):
    """The route to A and back."""
    route = Itinerary(stop_ids=["A"], depart_s=(depart_h * HOUR_S,) * 2, cruise_kmh=(cruise_kmh,) * 2)
    return price(day, [route]).routes[0]


def minutes(leg):
    return (leg.arrive_s - leg.depart_s) / 60


def outbound(**values):
    return [GivenLeg(from_id="depot", to_id="A", **values)]


def test_a_straight_leg_is_a_fifth_longer_than_the_great_circle():
    assert driven(day_of(stop("A", 0, 1))).legs[0].distance_km == pytest.approx(1.2 * 6_371 * math.pi / 180)


def test_a_leg_across_the_date_line_goes_the_short_way():
    places = {"depots": [Stop(id="depot", lat=0, lon=179.5)], "stops": [Stop(id="A", lat=0, lon=-179.5)]}
    leg = driven(Day(**places, conditions=Conditions(wind_ms=8, wind_from_deg=90))).legs[0]
    assert (leg.distance_km, leg.headwind_ms) == pytest.approx((1.2 * 6_371 * math.pi / 180, 8))


@pytest.mark.parametrize(
    ("km", "hours"), [(2, 2 / 30), (8.5, 3 / 30 + 5.5 / 55), (60, 3 / 30 + 12 / 55 + 45 / 90), (0, 0)]
)
def test_a_short_leg_loses_its_middle_first(km, hours):
    assert minutes(driven(day_of(stop("A"), legs=outbound(distance_m=1_000 * km))).legs[0]) == pytest.approx(
        60 * hours
    )


def test_a_given_leg_holds_for_its_direction_only():
    out, back = driven(day_of(stop("A"), legs=outbound(distance_m=5_000, surface="gravel"))).legs
    assert (out.distance_km, out.surface) == (5, "gravel")
    assert (back.distance_km, back.surface) == (
        driven(day_of(stop("A"))).legs[1].distance_km,
        "average_asphalt",
    )


@pytest.mark.parametrize("road_class", [None, "town", "highway"])
def test_driving_at_the_limits_takes_a_given_duration(road_class):
    day = day_of(stop("A"), legs=outbound(distance_m=40_000, duration_s=3_000, road_class=road_class))
    assert minutes(driven(day).legs[0]) == pytest.approx(50)


@pytest.mark.parametrize(("given", "headwind_ms"), [({"wind_ms": 3}, 3), ({"wind_from_deg": 180}, -10)])
def test_a_given_wind_overrides_just_that_value(given, headwind_ms):
    day = day_of(
        stop("A", 0, 0.3), legs=outbound(**given), conditions=Conditions(wind_ms=10, wind_from_deg=0)
    )
    assert driven(day).legs[0].headwind_ms == pytest.approx(headwind_ms)


def test_a_day_without_coordinates_has_no_wind():
    calm = Day(depots=[Stop(id="depot")], stops=[Stop(id="A")], legs=LegTable.of(highways("A")))
    assert driven(replace(calm, conditions=Conditions(wind_ms=20))).legs == driven(calm).legs


@pytest.mark.parametrize(
    ("wind_ms", "against", "behind"),
    [(2.9, 1, 1), (3, 1.05, 0.97), (5, 1.05, 0.97), (5.1, 1.12, 0.91), (10, 1.12, 0.91), (10.1, 1.15, 0.88)],
)
def test_the_steps_of_the_published_wind_factor(wind_ms, against, behind):
    # So steep a descent leaves only the engine term, which the wind changes by its factor alone.
    day = day_of(stop("A", 0, 0.3), legs=outbound(grade=-0.3), fleet=[PRESETS["paper_1"]])
    calm, north, south = (
        driven(replace(day, conditions=Conditions(wind_ms=speed, wind_from_deg=degrees))).legs[0].fuel_l
        for speed, degrees in ((0, 0), (wind_ms, 0), (wind_ms, 180))
    )
    assert (north / calm, south / calm) == pytest.approx((against, behind))


def test_a_steep_descent_burns_only_the_engine_term():
    leg = driven(day_of(stop("A"), legs=outbound(grade=-0.2))).legs[0]
    assert leg.fuel_l == pytest.approx(24_000 * 60 * minutes(leg) / (42.7e6 * 0.832))


def period(from_h, to_h, **values):
    return TrafficPeriod(from_s=from_h * HOUR_S, to_s=to_h * HOUR_S, **values)


@pytest.mark.parametrize(
    ("traffic", "depart_h", "expected_min"),
    [
        ([period(7, 9, cap_kmh=30)], 8, 100),
        ([period(7, 9, cap_kmh=30)], 32, 100),
        ([period(7, 12, factor=0.5)], 8, 60 * 90 / 55),
        ([period(23, 1, cap_kmh=30)], 0, 100),
        ([period(23, 1, cap_kmh=30)], 23.5, 120),
        ([period(7, 9, cap_kmh=30), period(6, 9, factor=0.5)], 8, 100),
        ([period(7, 9, cap_kmh=30, road_class="town")], 8, 60),
    ],
    ids=["ends mid-leg", "next day", "factor", "after midnight", "over midnight", "overlap", "other roads"],
)
def test_traffic_on_90_km_of_highway(traffic, depart_h, expected_min):
    day = day_of(stop("A"), legs=highways("A"), traffic=traffic)
    assert minutes(driven(day, depart_h).legs[0]) == pytest.approx(expected_min)


def test_service_is_a_fixed_part_and_a_part_per_tonne_handled():
    stops = stop("A", delivery_kg=1_500, pickup_kg=500), stop("B", delivery_kg=500, service_s=60)
    legs = priced(day_of(*stops, rules=Rules(service_s_per_tonne=300)), "A", "B").legs
    assert [leg.end_s - leg.start_s for leg in legs] == pytest.approx([600 + 600, 60 + 150, 0])
    assert [leg.load_kg for leg in legs] == [2_000, 1_000, 500]


@pytest.mark.parametrize(("from_midnight", "paid_h"), [(False, 3 + 1 / 6), (True, 11 + 1 / 6)])
def test_waiting_and_service_are_paid(from_midnight, paid_h):
    day = day_of(stop("A", hours=(10, 11)), legs=highways("A"), rules=Rules(paid_from_midnight=from_midnight))
    assert driven(day).cost.wages == pytest.approx(22 * paid_h)


@pytest.mark.parametrize(("early_per_min", "serves_early"), [(None, False), (0.01, True), (5, False)])
def test_a_stop_is_served_early_only_where_that_is_priced_and_pays(early_per_min, serves_early):
    stops = stop("A", hours=(7, 7)), stop("B", 0.4, hours=(13, 14))
    route = priced(day_of(*stops, prices=Prices(early_per_min=early_per_min)), "A", "B")
    assert (route.legs[1].early_s > HOUR_S) == serves_early
    assert route.cost.early == pytest.approx(
        sum(leg.early_s for leg in route.legs) / 60 * (early_per_min or 0)
    )


def test_a_vehicle_holds_at_a_stop_to_let_a_jam_clear():
    jam = [period(8, 10, cap_kmh=5)]
    day = day_of(stop("A", hours=(8, 8)), legs=highways("A"), traffic=jam, rules=Rules(max_late_s=0))
    assert priced(day, "A").legs[1].depart_s == pytest.approx(10 * HOUR_S, abs=60)


def test_with_free_fuel_the_vehicle_drives_flat_out():
    day = day_of(stop("A"), legs=highways("A"), prices=Prices(fuel_per_l=0), fleet=trucks(top_kmh=100))
    assert [leg.cruise_kmh for leg in priced(day, "A").legs] == pytest.approx([100, 100])
