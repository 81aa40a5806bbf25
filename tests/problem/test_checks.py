"""Each data class refuses values that cannot be meant, and names the field."""

import math
from dataclasses import replace
from typing import get_type_hints

import numpy as np
import pytest

from engine.problem.checks import InputError
from engine.problem.day import MAX_STOPS, Day
from engine.problem.fleet import PRESETS
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.itinerary import Itinerary
from engine.problem.legs import GivenLeg
from engine.problem.locks import Lock
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop

STOP = Stop(id="A", lat=50, lon=6, window_start_s=8 * 3_600)
DEPOT = Stop(id="depot", lat=50, lon=6)
DAY = Day(depots=[DEPOT], stops=[STOP])
TRUCK = PRESETS["truck_7.5t"]
LEG = GivenLeg(from_id="A", to_id="B")
PERIOD = TrafficPeriod(from_s=0, to_s=3_600)
ROUTE = Itinerary(stop_ids=["A"], depart_s=(0, 60), cruise_kmh=(80, 80))
LOCK = Lock(vehicle="Truck 1", stop_ids=["A"])
GRID = FuelCorrection(factors=(1, 1.1), speeds_kmh=(30, 90))
SETTINGS = (Conditions(), Prices(), Rules(), SurfaceFactors(), PERIOD)

NUMBER_FIELDS = [
    pytest.param(good, name, id=f"{type(good).__name__}.{name}")
    for good in (STOP, TRUCK, TRUCK.fuel, PRESETS["paper_1"].fuel, LEG, *SETTINGS)
    for name, hint in get_type_hints(type(good)).items()
    if hint in (float, int, float | None, int | None)
]


@pytest.mark.parametrize(("good", "field"), NUMBER_FIELDS)
def test_every_number_is_checked(good, field):
    for bad in (math.nan, math.inf, -math.inf, -1_000, "12", True):
        with pytest.raises(InputError) as refusal:
            replace(good, **{field: bad})
        assert refusal.value.field == field


@pytest.mark.parametrize(
    ("good", "field", "bad", "message"),
    [
        (STOP, "id", "", "id must be text and not empty"),
        (STOP, "id", 7, "id must be text"),
        (STOP, "lat", 91, "Latitude must be from -90 to 90 degrees, not 91."),
        (STOP, "lon", None, "Longitude must be a number"),
        (STOP, "lat", None, "Latitude must be a number"),
        (STOP, "delivery_kg", -1, "from 0 to 1,000,000,000 kg, not -1."),
        (STOP, "window_end_s", 7 * 3_600, "The window ends at 07:00, before it starts at 08:00."),
        (TRUCK, "name", "", "needs a name"),
        (TRUCK, "count", 1.5, "must be whole, not 1.5"),
        (TRUCK, "top_kmh", 15, "from 20 to 200 km/h, not 15"),
        (TRUCK, "euro_class", 2, "must be 3, 4, 5 or 6"),
        (LEG, "grade", 4, "0.04 is a 4 % climb"),
        (LEG, "surface", "ice", 'Unknown surface "ice". Use one of: new_asphalt,'),
        (LEG, "road_class", "lane", "Use one of: town, rural, highway."),
        (Conditions(), "wind_ms", 41, "from 0 to 40 m/s"),
        (Conditions(), "surface", None, "Unknown surface"),
        (Prices(), "currency", "pounds sterling", "up to 8 characters"),
        (Rules(), "deliveries_first", "no", "must be true or false"),
        (Rules(), "paid_from_midnight", 1, "must be true or false"),
        (PERIOD, "to_s", 0, "must not end at the time it starts"),
        (PERIOD, "factor", 0, "from 0.01 to 1, not 0."),
        (PERIOD, "road_class", "lane", 'Unknown road class "lane"'),
        (ROUTE, "depart_s", None, "needs both depart_s and cruise_kmh"),
        (ROUTE, "depart_s", (-1, 60), "depart_s cannot be -1"),
        (ROUTE, "cruise_kmh", (80, 80, 80), "has 3 values for 2 legs"),
        (ROUTE, "cruise_kmh", (80, 0), "cruise_kmh cannot be 0"),
        (ROUTE, "start_s", (0, math.nan), "start_s cannot be nan"),
        (STOP, "priority", 1.5, "The priority must be whole, not 1.5."),
        (STOP, "priority", 101, "from -100 to 100, not 101."),
        (STOP, "skills", ["cold", " - "], "A skill must be text and not empty, not ' - '."),
        (STOP, "skills", [3], "A skill must be text"),
        (TRUCK, "depot", 2, "A home depot's id must be text, not 2."),
        (TRUCK, "max_stops", 0, "from 1 to 100,000, not 0."),
        (TRUCK, "takes_breaks", "yes", "must be true, false or left out"),
        (
            replace(TRUCK, shift_start_s=28_800),
            "shift_end_s",
            25_200,
            "ends at 07:00, before it starts at 08:00",
        ),
        (Rules(), "max_stops", 2.5, "must be whole"),
        (Rules(), "max_distance_km", 0, "The longest route must be from 0.001"),
        (Rules(), "break_after_s", 4.5, "from 3,600 to 86,400 s, not 4.5."),
        (Rules(), "break_s", 45, "from 60 to 86,400 s, not 45."),
        (Rules(), "demand_spread", 25, "(0.25 is 25 %) must be from 0 to 2, not 25."),
        (ROUTE, "breaks_km", [-1], "breaks_km must be distances from 0."),
        (ROUTE, "breaks_km", [math.nan], "breaks_km must be distances from 0."),
        (ROUTE, "reserve_kg", -1, "The reserve must be from 0"),
        (LOCK, "vehicle", "", "needs the name of a vehicle"),
        (LOCK, "stop_ids", "AB", "must be a list of ids"),
        (GRID, "speeds_kmh", (50,), "must be empty, or 2 to 12 rising numbers"),
        (GRID, "speeds_kmh", (50, 50), "rising numbers"),
        (GRID, "speeds_kmh", (50, math.inf), "rising numbers"),
        (GRID, "loads_kg", range(13), "2 to 12"),
        (GRID, "factors", (1, 1, 1), "The grid has 2 nodes and 3 factors."),
        (GRID, "factors", (1, 2.1), "must be from 0.5 to 2.0."),
        (GRID, "factors", (1, math.nan), "must be from 0.5 to 2.0."),
        (DAY, "depots", [], "A day needs a depot."),
        (DAY, "volume_unit", "", "The unit of volume must be a word"),
        (DAY, "fleet", [replace(TRUCK, depot="Ghent")], '"Ghent", which is not a depot of this day'),
        (DAY, "stops", [STOP, STOP], 'Two places have the id "A"'),
        (DAY, "stops", [DEPOT], 'Two places have the id "depot"'),
        (DAY, "fleet", [], "The fleet is empty"),
        (DAY, "fleet", [TRUCK, TRUCK], 'Two vehicle types are named "truck_7.5t"'),
    ],
)
def test_a_refusal_names_the_cause_and_the_field(good, field, bad, message):
    with pytest.raises(InputError) as refusal:
        replace(good, **{field: bad})
    assert message in str(refusal.value)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("good", "changes"),
    [
        (STOP, {"lat": -90, "lon": 180}),
        (STOP, {"lat": None, "lon": None}),
        (STOP, {"window_end_s": STOP.window_start_s}),
        (STOP, {"lat": np.float32(50.5), "delivery_kg": np.int64(3)}),
        (STOP, {"priority": -100, "delivery_sd_kg": 0}),
        (TRUCK, {"count": 0, "volume": 0, "shift_start_s": 0, "shift_end_s": 0}),
        (Rules(), {"break_after_s": None, "reload_s": 0, "max_stops": 1}),
        (LEG, {"distance_m": 0, "duration_s": 0}),
        (Prices(), {"fuel_per_l": 0, "wage_per_h": 0, "early_per_min": 0}),
        (Rules(), {"max_late_s": 0, "max_shift_s": None}),
        (PERIOD, {"from_s": 82_800, "to_s": 3_600}),
        (PERIOD, {"to_s": 86_400}),
    ],
)
def test_values_at_the_edge_are_kept(good, changes):
    changed = replace(good, **changes)
    assert {field: getattr(changed, field) for field in changes} == changes


def test_a_day_holds_up_to_5000_stops():
    stops = [Stop(id=str(number)) for number in range(MAX_STOPS + 1)]
    assert len(replace(DAY, stops=stops[:-1]).stops) == 5_000
    with pytest.raises(InputError, match="5,001 stops, and the limit is 5,000"):
        replace(DAY, stops=stops)
