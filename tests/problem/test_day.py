"""Defaults, presets and the table of legs."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import PRESETS, VehicleType
from engine.problem.legs import GivenLeg, LegTable, rows_between
from engine.problem.settings import ROAD_CLASSES, SURFACES, Conditions, Prices, Rules
from engine.problem.stops import Stop

DAY = Day(depots=[Stop(id="depot", lat=50, lon=6)], stops=[Stop(id="A", lat=51, lon=6)])


def test_defaults():
    assert DAY.prices == Prices(
        fuel_per_l=1.70,
        wage_per_h=22,
        per_km=0,
        carbon_per_tonne=0,
        late_per_min=2,
        early_per_min=None,
        currency="€",
    )
    assert DAY.rules == Rules(
        max_late_s=30 * 60,
        max_shift_s=10 * 3_600,
        service_s=10 * 60,
        service_s_per_tonne=0,
        deliveries_first=False,
        paid_from_midnight=False,
        break_after_s=4.5 * 3_600,
        break_s=45 * 60,
        max_stops=None,
        max_distance_km=None,
        demand_spread=0,
        reload_s=10 * 60,
    )
    assert DAY.conditions == Conditions(
        wind_ms=0, wind_from_deg=270, temperature_c=15, surface="average_asphalt", surface_everywhere=False
    )
    assert astuple(DAY.surface_factors) == (1, 1, 1.08, 1.2, 1.2, 1.5, 2)
    assert [(vehicle.name, vehicle.count) for vehicle in DAY.fleet] == [("truck_7.5t", None)]
    assert DAY.traffic == ()


def test_payloads_top_speeds_and_fixed_costs_of_the_presets():
    # The segment cases hold their masses and fuel constants.
    assert {name: (v.payload_kg, v.top_kmh, v.fixed_cost) for name, v in PRESETS.items()} == {
        "van_3.5t": (1_200, 110, 40),
        "truck_7.5t": (3_400, 90, 70),
        "truck_18t": (8_500, 90, 110),
        "truck_40t": (25_000, 85, 160),
        **dict.fromkeys(("paper_1", "paper_2", "paper_3"), (3_650, 90, 0)),
    }


def test_a_preset_takes_changes_to_itself_and_to_its_fuel_model():
    base = PRESETS["van_3.5t"]
    van = VehicleType.from_preset("van_3.5t", name="Chilled", count=3, cda_m2=3)
    assert van == replace(base, name="Chilled", count=3, fuel=replace(base.fuel, cda_m2=3))


@pytest.mark.parametrize(
    ("preset", "changes", "field"),
    [("barge", {}, "preset"), ("van_3.5t", {"colour": 1}, "colour"), ("paper_1", {"cda_m2": 3}, "cda_m2")],
)
def test_an_unknown_preset_or_field_is_refused(preset, changes, field):
    with pytest.raises(InputError, match=field) as refusal:
        VehicleType.from_preset(preset, **changes)
    assert refusal.value.field == field


def test_labels_are_words_and_not_identifiers():
    assert [name for name in [*(v.label for v in PRESETS.values()), *SURFACES.values()] if "_" in name] == []
    assert VehicleType.from_preset("van_3.5t", name="my_van").label == "my_van"
    assert (Stop(id="7").label, Stop(id="7", name="Mill").label) == ("7", "Mill")


def test_a_type_with_no_depot_and_no_count_is_at_every_depot():
    van = PRESETS["van_3.5t"]
    fleet = [van, replace(van, name="counted", count=2), replace(van, name="away", depot="north")]
    day = replace(DAY, depots=[*DAY.depots, Stop(id="north", lat=52, lon=6)], fleet=fleet)
    assert [(v.name, v.base_name, day.depot_of(v).id) for v in day.fleet] == [
        ("van_3.5t@depot", "van_3.5t", "depot"),
        ("van_3.5t@north", "van_3.5t", "north"),
        ("counted", "counted", "depot"),
        ("away", "away", "north"),
    ]
    assert day.fleet[1].label == "3.5 t van at north"
    assert replace(day) == day


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, False),
        ({"payload_kg": 1_201}, True),
        ({"takes_breaks": True}, True),
        ({"payload_kg": 5_000, "takes_breaks": False}, False),
    ],
)
def test_breaks_are_for_vehicles_over_3500_kg_laden_unless_the_type_says(changes, expected):
    assert VehicleType.from_preset("van_3.5t", **changes).needs_breaks is expected


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ({"delivery_kg": 100, "pickup_kg": 40}, (25, 10)),
        ({"delivery_kg": 100, "delivery_sd_kg": 0, "pickup_kg": 40, "pickup_sd_kg": 3}, (0, 3)),
        ({"delivery_kg": 10, "delivery_sd_kg": 1_000}, (50, 0)),
        ({"pickup_sd_kg": 30}, (0, 0)),
    ],
)
def test_a_stops_own_spread_comes_before_that_of_the_rules(amounts, expected):
    day = replace(DAY, stops=[Stop(id="A", **amounts)], rules=replace(DAY.rules, demand_spread=0.25))
    assert (day.spreads_kg(day.stops[0]), day.is_uncertain) == (expected, any(expected))


def test_one_text_is_one_skill():
    assert Stop(id="A", skills="tail lift").skills == ("tail lift",)


def test_days_that_differ_only_in_notes_are_equal_and_can_key_a_cache():
    assert {DAY: "plan"}[replace(DAY, stops=list(DAY.stops), notes=["A column was not used."])] == "plan"


def test_a_day_has_coordinates_only_if_every_place_does():
    assert DAY.has_coordinates
    assert not replace(DAY, stops=[*DAY.stops, Stop(id="B")]).has_coordinates


def test_rows_are_numbered_by_the_days_places_and_others_are_dropped():
    table = LegTable.of(
        [
            GivenLeg(from_id="A", to_id="gone", distance_m=1),
            GivenLeg(from_id="A", to_id="B", distance_m=2, surface="gravel"),
        ]
    )
    (row,) = rows_between(table, ["B", "other", "A"])
    assert (row["origin"], row["destination"], row["distance_m"], row["road_class"]) == (2, 0, 2, -1)
    assert list(SURFACES)[row["surface"]] == "gravel"
    assert np.isnan(row["duration_s"])
    assert len(rows_between(table, ["A", "B", "gone"])) == len(table) == 2


def test_no_table_and_an_empty_table_have_no_rows():
    assert len(rows_between(None, ["A"])) == len(rows_between(LegTable.of([]), ["A"])) == 0


def test_a_matrix_is_read_from_row_to_column_as_flat_highway():
    rows = rows_between(LegTable.of_distances("AB", np.array([[0.0, 5], [7, 0]])), "AB")
    distances = {(row["origin"], row["destination"]): row["distance_m"] for row in rows}
    assert (distances[0, 1], distances[1, 0]) == (5, 7)
    assert {(row["grade"], ROAD_CLASSES[row["road_class"]]) for row in rows} == {(0, "highway")}
