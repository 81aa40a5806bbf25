"""The reference's breaks, corrections and return trips against figures that can be worked out on paper."""

from dataclasses import replace

import pytest
from scipy.interpolate import RegularGridInterpolator

from engine import Prices, Rules, TrafficPeriod, price
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.locks import Lock
from tests.model.days import HOUR_S, day_of, highways, stop, trucks
from tests.reference import Trip, best_plan, best_schedule
from tests.reference.fuel import correction_factor
from tests.reference.recourse import Replay

NO_SHIFT = Rules(max_shift_s=None)


def there_and_back(km, **values):
    day = day_of(stop("A"), legs=highways("A", km=km), rules=NO_SHIFT, **values)
    return Trip(day, day.fleet[0], ["A"])


@pytest.mark.parametrize(
    ("km", "hold_s", "rests_km"),
    [(202.5, 0, ()), (225, 0, (405,)), (225, 2_699, (405,)), (225, 2_700, ()), (450, 0, (405, 810))],
)
def test_a_break_falls_due_after_405_km_at_90(km, hold_s, rests_km):
    driven = there_and_back(km).follow([0], [90, 90], hold_s=[hold_s])
    assert driven.itinerary.breaks_km == pytest.approx(rests_km)
    assert driven.legs[-1].arrive_s == pytest.approx(80 * km + 600 + hold_s + 2_700 * len(rests_km))


def test_the_traffic_moves_on_during_a_break():
    trip = there_and_back(90, traffic=[TrafficPeriod(from_s=1_800, to_s=4_500, cap_kmh=10)])
    assert trip.follow([0], [90, 90], rests_m=[[45_000], []]).legs[0].arrive_s == pytest.approx(6_300)


def test_the_search_puts_a_break_in_a_jam_and_hurries_to_need_none():
    jam = TrafficPeriod(from_s=HOUR_S, to_s=1.75 * HOUR_S, cap_kmh=5)
    wages = Prices(fuel_per_l=0, wage_per_h=1)
    trip = there_and_back(225, traffic=[jam], prices=wages, hours=(0, 6))
    assert best_schedule(trip).costs["wages"] == pytest.approx(5 + 1 / 6 + 0.75, rel=1e-4)
    hurried = best_schedule(there_and_back(200))
    assert hurried.legs[-1].arrive_s - hurried.legs[0].depart_s == pytest.approx(16_800, abs=0.1)


def test_brute_force_serves_pinned_stops_first_and_then_by_priority():
    stops = [stop(name, delivery_kg=1_700) for name in "AB"] + [stop("C", delivery_kg=3_000, priority=1)]
    day = day_of(*stops, fleet=trucks(count=1))
    assert [route.itinerary.stop_ids for route in best_plan(day)] == [("C",)]
    pin = Lock(vehicle="Own", vehicle_type="truck_7.5t", stop_ids=["A"])
    for whole, served in ((False, {"A", "B"}), (True, {"A"})):
        (route,) = best_plan(replace(day, locks=[replace(pin, whole_route=whole)]))
        assert (route.itinerary.vehicle, set(route.itinerary.stop_ids)) == ("Own", served)


def test_the_correction_is_scipys_interpolation_on_the_grid_and_1_off_it():
    axes = {
        "speeds_kmh": (30, 60, 90),
        "grades": (-0.1, 0.1),
        "loads_kg": (0, 900),
        "temperatures_c": (0, 20),
    }
    grid = FuelCorrection(factors=[0.6 + n * 7 % 24 / 20 for n in range(24)], **axes)
    values = [[[grid.factors[n : n + 2] for n in (m, m + 2)] for m in (k, k + 4)] for k in (0, 8, 16)]
    expected = RegularGridInterpolator(list(axes.values()), values, bounds_error=False, fill_value=1)
    for point in [(30, -0.1, 0, 0), (90, 0.1, 900, 20), (71, 0.03, 200, 7), (91, 0, 0, 0), (50, 0, 0, -1)]:
        assert correction_factor(grid, *point) == pytest.approx(expected(point).item())


@pytest.mark.parametrize(
    ("demands_kg", "returns"),
    [
        ([(1_000, 0), (1_000, 500)], 0),
        ([(1_500, 0), (500, 3_400)], 0),
        ([(1_500, 0), (501, 500)], 1),
        ([(2_001, 0), (1_000, 0)], 1),
        ([(2_001, 0), (1_001, 0)], 2),
        ([(0, 0), (1_000, 2_401)], 1),
        ([(9_000, 0), (0, 0)], 3),
    ],
)
def test_each_return_trip_is_two_hours_and_the_time_to_reload(demands_kg, returns):
    stops = stop("A", delivery_kg=1_000), stop("B", delivery_kg=1_000, pickup_kg=500)
    day = day_of(
        *stops,
        legs=highways("A", "B"),
        fleet=trucks(fixed_cost=0),
        prices=Prices(fuel_per_l=0, wage_per_h=6),
        rules=Rules(break_after_s=None),
    )
    (route,) = price(day, [Trip(day, day.fleet[0], "AB").follow([0], [90] * 3).itinerary]).routes
    outcome = Replay(day, route, [(90, 90)] * 2).outcome(demands_kg)
    assert (outcome.returns, outcome.cost) == (returns, pytest.approx(20 + 13 * returns))
