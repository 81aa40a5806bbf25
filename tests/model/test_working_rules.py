"""One example for each rule of a working day: its reason, and an exact fit. Sentences: test_rules.py."""

from dataclasses import replace

import pytest

from engine import Day, InputError, Itinerary, Lock, Rules, VehicleType, fit_in, price, solve
from engine.problem.fuel_correction import FuelCorrection
from tests.model.days import HOUR_S, day_by_highway, day_of, priced, stop, trucks
from tests.reference import problems

MILL, FARM = stop("Mill"), stop("Farm")


def test_price_names_a_departure_before_work_starts_and_a_reserve_that_does_not_fit():
    fleet = trucks(shift_start_s=6 * HOUR_S)
    day = day_by_highway(stop("A", delivery_kg=3_000, delivery_sd_kg=300), hours=(4, None), fleet=fleet)
    route = Itinerary(stop_ids=["A"], depart_s=(5 * HOUR_S, 0), cruise_kmh=(80, 80), reserve_kg=500)
    said = price(day, [route]).violations
    assert len(said) == 2
    assert [word for word in ("05:00", "06:00", "3,500 kg", "3,400 kg") if word not in " ".join(said)] == []


IMPOSSIBLE = {
    "delivered volume": ({"delivery_volume": 13}, trucks(volume=12), ["13 m³", "12 m³"]),
    "picked-up volume": ({"pickup_volume": 13}, trucks(volume=12), ["13 m³", "12 m³"]),
    "unknown skill": ({"skills": ["cold", "crane"]}, trucks(skills=["cold"]), ["crane"]),
    "skills on different vehicles": (
        {"skills": ["cold", "crane"]},
        trucks(skills=["cold"]) + trucks(name="Crane", skills=["crane"]),
        ["cold", "crane"],
    ),
    "the skilled vehicle is too small": (
        {"skills": ["cold"], "delivery_kg": 2_000},
        [*trucks(), VehicleType.from_preset("van_3.5t", skills=["cold"])],
        ["2,000 kg", "1,200 kg", "cold"],
    ),
    "the skilled type has no vehicles": (
        {"skills": ["cold"]},
        trucks() + trucks(name="Chilled", skills=["cold"], count=0),
        ["cold"],
    ),
    "distance": ({}, trucks(max_distance_km=400), ["450", "400", "km"]),
    "end of work": ({}, trucks(shift_start_s=6 * HOUR_S, shift_end_s=11.5 * HOUR_S), ["11:30", "11:55"]),
    "start of work": ({"hours": (7, 8)}, trucks(shift_start_s=7 * HOUR_S), ["08:00", "09:30"]),
}


@pytest.mark.parametrize(("order", "fleet", "words"), IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_an_impossible_stop_is_listed_with_the_rule_that_bars_it(order, fleet, words):
    day = day_by_highway(stop("far", 4, **order), km=225, fleet=fleet)
    day = replace(day, stops=[*day.stops, stop("near", 0.05)])
    plan = solve(day, iterations=1)
    (left,) = plan.unassigned
    assert (left.id, left.kind) == ("far", "impossible")
    assert [word for word in words if word not in left.reason] == [], left.reason
    assert problems(day, plan) == []


def test_a_stop_that_only_the_break_puts_out_of_reach_says_so():
    day = day_by_highway(MILL, km=225, rules=Rules(max_shift_s=5.5 * HOUR_S))
    (left,) = solve(day, iterations=1).unassigned
    assert "break" in left.reason
    assert solve(replace(day, fleet=trucks(takes_breaks=False)), iterations=1).unassigned == ()


NO_ROOM = {
    "volume": ({"delivery_volume": 7}, trucks(count=1, volume=12), "m³"),
    "skill": (
        {"skills": ["cold"], "delivery_kg": 2_000},
        trucks(count=1, skills=["cold"]) + trucks(name="Plain"),
        "cold",
    ),
    "stops": ({}, trucks(count=1, max_stops=1), "stop"),
    "distance": ({}, trucks(count=1, max_distance_km=200), "km"),
}


@pytest.mark.parametrize(("order", "fleet", "word"), NO_ROOM.values(), ids=NO_ROOM)
def test_a_stop_with_no_room_is_the_one_of_lower_priority_and_names_the_rule(order, fleet, word):
    for first, second in ("AB", "BA"):
        day = day_by_highway(stop(first, priority=1, **order), stop(second, **order), fleet=fleet)
        plan = solve(day, iterations=1)
        (left,) = plan.unassigned
        assert (left.id, left.kind) == (second, "no_room")
        assert word in left.reason
        assert problems(day, plan) == []


def test_one_stop_outweighs_any_number_of_lower_priority():
    small = [stop(f"small {n}", 0.01 * n, delivery_kg=300, priority=99) for n in range(11)]
    day = day_of(*small, stop("big", 1, delivery_kg=3_400, priority=100), fleet=trucks(count=1))
    plan = solve(day, iterations=2)
    assert [route.stop_ids for route in plan.routes] == [("big",)]
    assert all("priority" in left.reason for left in plan.unassigned), plan.unassigned[0].reason


EXACT_FITS = {
    "volume": day_of(*(stop(n, delivery_volume=0.1 * 11) for n in "ABC"), fleet=trucks(volume=3.3, count=1)),
    "no volume at all": day_of(stop("A", delivery_kg=5), fleet=trucks(volume=0)),
    "stops": day_by_highway(MILL, FARM, fleet=trucks(count=1, max_stops=2)),
    "distance": day_by_highway(MILL, FARM, km=0.1 * 11, fleet=trucks(count=1, max_distance_km=3.3)),
    "hours": day_by_highway(MILL, fleet=trucks(shift_start_s=21_600, shift_end_s=29_400)),
    "driving": day_by_highway(MILL, km=202.5, rules=Rules(max_shift_s=16_800)),
    "one break": day_by_highway(MILL, km=405, rules=Rules(max_shift_s=35_700)),
}


@pytest.mark.parametrize("day", EXACT_FITS.values(), ids=EXACT_FITS)
def test_an_exact_fit_is_served(day):
    plan = solve(day, iterations=1)
    assert plan.unassigned == ()
    assert problems(day, plan) == []


def two_depots(*stops, east_hours=(None, None), **values):
    return Day(depots=[stop("west", 0), stop("east", 2, hours=east_hours)], stops=stops, **values)


@pytest.mark.parametrize(
    ("day", "depots"),
    [
        (two_depots(stop("A", 0.1), stop("B", 1.9)), {"A": "west", "B": "east"}),
        (two_depots(stop("B", 1.9, hours=(9, 10)), east_hours=(12, 18)), {"B": "west"}),
        (two_depots(stop("A", 0.1), fleet=trucks(depot="east")), {"A": "east"}),
        (two_depots(stop("B", 1.9), fleet=trucks(count=1)), {"B": "west"}),
    ],
    ids=["the nearer", "the one that is open", "the type's own", "the first"],
)
def test_the_search_chooses_a_depot(day, depots):
    plan = solve(day, iterations=1)
    assert {stop_id: route.depot_id for route in plan.routes for stop_id in route.stop_ids} == depots
    assert problems(day, plan) == []


def test_a_correction_scales_the_litres_on_its_grid_and_not_off_it():
    grid = FuelCorrection(factors=(1.1, 1.3), speeds_kmh=(60, 80))
    route = Itinerary(stop_ids=["Mill"], depart_s=(0, 0), cruise_kmh=(70, 81))
    plain, corrected = (
        price(day_by_highway(MILL, fleet=trucks(fuel_correction=g)), [route]).routes[0] for g in (None, grid)
    )
    factors = [after.fuel_l / before.fuel_l for before, after in zip(plain.legs, corrected.legs, strict=True)]
    assert factors == pytest.approx([1.2, 1])
    assert corrected.fuel_by_cause.correction == pytest.approx(0.2 * plain.legs[0].fuel_l)


def test_no_plan_gains_by_driving_off_the_corrections_grid():
    on_a_grid, everywhere = (
        priced(day_by_highway(MILL, fleet=trucks(fuel_correction=grid)), "Mill").legs[0].cruise_kmh
        for grid in (FuelCorrection(factors=(1.5, 1.5), speeds_kmh=(40, 80)), FuelCorrection(factors=(1.5,)))
    )
    assert on_a_grid == pytest.approx(everywhere, abs=0.1)
    assert everywhere < 80


@pytest.mark.parametrize(
    ("field", "caps", "ending"),
    [
        ("max_stops", (1, 1), "at its cap of 1 stop."),
        ("max_stops", (1, 2), "at its cap on stops."),
        ("max_distance_km", (200, 200), "within 200 km a route."),
        ("max_distance_km", (200, 210), "within any cap on its distance."),
    ],
)
def test_a_reason_gives_a_caps_number_only_if_the_routes_share_it(field, caps, ending):
    fleet = [trucks(name=name, count=1, **{field: cap})[0] for name, cap in zip("PQ", caps, strict=True)]
    day = day_by_highway(*map(stop, "ABCD"), fleet=fleet)
    assert ending in fit_in(day, []).unassigned[0].reason


def test_a_refused_pin_is_not_said_to_be_made():
    day = day_by_highway(stop("Mill", skills=["cold"]), fleet=trucks())
    with pytest.raises(InputError, match=r"Mill cannot be pinned to Truck 1\. Needs"):
        fit_in(replace(day, locks=[Lock(vehicle="Truck 1", stop_ids=["Mill"])]), [])
