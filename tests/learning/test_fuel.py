"""Corrections to the fuel model."""

from dataclasses import replace

import pytest

import engine
from engine import PRESETS, Itinerary
from engine.reports.learning import verdict
from tests.learning.logs import DAY, fuel, fuel_rows, learn, refusal, said, table

TRUCK = "truck_7.5t"


@pytest.fixture(scope="module")
def laden():
    return learn(fuel(fuel_rows()), vehicle=TRUCK)


def factor_at(predictor, load_kg):
    """By how much the priced litres of a leg with this load change."""
    day = replace(DAY, stops=[replace(DAY.stops[0], delivery_kg=load_kg)])
    plan = engine.price(day, [Itinerary(stop_ids=["A"])])
    corrected = engine.price(predictor.apply(day).day, plan)
    return corrected.routes[0].legs[0].fuel_l / plan.routes[0].legs[0].fuel_l


def test_plans_burn_what_the_log_says_and_physics_outside_its_range(laden):
    assert laden.validation.mlp_error < 0.5 * laden.validation.baseline_error
    assert factor_at(laden, 2_400) > 1.1 * factor_at(laden, 600)
    assert [factor_at(laden, kg) for kg in (100, 3_000)] == pytest.approx([1, 1])
    assert "loads of 500 to 2,500 kg. Outside that, physics alone holds" in laden.apply(DAY).left[0]


def test_held_out_trips_change_no_prediction(laden):
    rows = fuel_rows()
    for row in rows[64:]:
        row[4] *= 1.5
    changed = learn(fuel(rows[::-1]), vehicle=TRUCK).validation
    assert changed.actual == pytest.approx([1.5 * litres for litres in laden.validation.actual], rel=1e-5)
    assert (changed.mlp, changed.baseline) == (laden.validation.mlp, laden.validation.baseline)


def test_one_constant_value_gives_one_constant_within_its_bounds():
    rows = [[date, 40, 45, 1_000, 15] for date, *_ in fuel_rows()]
    predictor = learn(fuel(rows), vehicle=TRUCK)
    assert "The fuel is one constant value" in said(predictor)
    assert "A correction stays from 0.5 to 2 times" in said(predictor)
    assert "so the baseline is used" in verdict(predictor)
    assert factor_at(predictor, 1_000) == pytest.approx(2)


def test_wild_and_blank_trips_are_named_and_left_out(laden):
    rows = fuel_rows()
    rows[3][4], rows[4][4], rows[5][3], rows[6][3] = 700, "", "", 9e6
    predictor = learn(fuel(rows), vehicle=TRUCK)
    for cause in ("row 5: the fuel is over 4 times", 'row 6: "fuel_l" is blank', "row 8 as blank: the load"):
        assert cause in said(predictor)
    assert factor_at(predictor, 1_500) == pytest.approx(factor_at(laden, 1_500), rel=0.03)


def test_too_few_trips_and_another_vehicles_litres_are_refused():
    assert "it takes 30 trips, and this has 8" in refusal(fuel(fuel_rows(count=8)))
    assert "Check the vehicle type, and the units" in refusal(fuel(fuel_rows(lambda _: 60)), vehicle=TRUCK)


def test_a_correction_reaches_no_other_vehicle(laden):
    vans = replace(DAY, fleet=[PRESETS["van_3.5t"]])
    assert laden.apply(vans).day == vans
    assert "Learn it again for a type of this fleet" in laden.apply(vans).left[0]


def test_telematics_is_split_at_a_gap_and_summed_into_kilometres():
    seconds = [*range(0, 1_000, 5), *range(5_000, 6_000, 5)]  # 20 km each
    rows = [[f"2026-01-05 {8 + s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}", 72, 10.8] for s in seconds]
    predictor = learn(table("timestamp,speed (km/h),fuel rate (l/h)", rows), vehicle=TRUCK)
    assert "into 2 runs, and those into 40 stretches" in said(predictor)
    assert sum(predictor.validation.actual) == pytest.approx(8 * 0.15, rel=0.03)
