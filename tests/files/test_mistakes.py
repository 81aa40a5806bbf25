"""Slips get advice that fits them, and corrections change only what is corrected."""

import pytest

from engine.files.day_review import Choices, review
from tests.files.uploads import noted, read, reason, refusal, upload


def test_a_swap_is_suggested_only_where_it_would_fit():
    table = "type,lat,lon\ndepot,37.7,-122.4\n,37.8,-122.3\n,{}"
    assert "look swapped" in reason(table.format("-122.2,37.6"))
    assert "swapped" not in reason(table.format("97.6,-12.2"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('[{"lat": 50, "lon": 7}]', "This is JSON"),
        ('<?xml version="1.0"?>\n<osm version="0.6"></osm>', "--roads"),
        ("format = 1\n[prices]\nfuel_per_l = 2\n", "--settings"),
    ],
)
def test_another_kind_of_file_as_the_stops(content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize(
    ("heading", "off", "on"),
    [
        ("Available", "no", "yes"),
        ("Verfügbar", "nein", ""),
        ("Off road", "x", ""),
        ("Status", "In repair", "OK"),
    ],
)
def test_a_vehicle_that_is_not_available_is_left_out(heading, off, on):
    fleet = f"Reg,Payload (kg),{heading}\nAB12 CDE,3000,{off}\n"
    day = read(fleet=f"{fleet}YX22 DEF,3000,{on}")
    assert [(vehicle.name, vehicle.count) for vehicle in day.fleet] == [("YX22 DEF", 1)]
    assert f'row 2: Left out, because "{heading}"' in noted(day)
    assert "leaves no vehicle" in refusal(fleet=fleet)


def test_a_correction_with_the_other_decimal_mark_leaves_other_rows_alone():
    table = "type;lat;lon;kg\ndepot;50,1;7,1;\n;50,2;7,1;1.250\n;50,3;7,1;12,5\n;50,4;7,1;viel"
    assert "such as 12,5" in reason(table)
    day = review(upload(table), Choices(edits=((5, 3, "20.5"),))).day
    assert [stop.delivery_kg for stop in day.stops] == [1250, 12.5, 20.5]


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [("Höhe (cm)", "320", 3.2), ("Height (mm)", "3200", 3.2), ("Hauteur", "320", 3.2),
     ("Altura", "3.2 m", 3.2),
     ("Vehicle height", "12.5", 3.81), ("height_m", "3.2", 3.2)],
)  # fmt: skip
def test_a_vehicles_height(heading, cell, metres):
    assert read(fleet=f"preset,{heading}\ntruck_18t,{cell}").fleet[0].height_m == pytest.approx(metres)


def test_the_height_of_the_load_space_is_not_the_vehicles():
    assert "Did not use this column" in noted(read(fleet="preset,Cargo height (m)\ntruck_18t,2.1"))


def test_a_doubtful_decimal_is_offered_without_its_zeros():
    assert "or 52.4 for the decimal" in reason("type;lat;lon;kg\ndepot;50;7;\n;51;7;52.400\n;51;7;5")


def test_pallets_chosen_as_the_weight_ask_for_a_factor():
    table = "type,lat,lon,Pallets\ndepot,50,7,\n,51,7,20"
    assert "each one counts as 1 kg" in noted(read(table, columns={"delivery_kg": "Pallets"}))
    assert read(table, columns={"delivery_kg": "Pallets*400"}).notes == ()


def test_several_places_of_loading_are_offered_as_the_depot():
    message = refusal("lat,lon,Origin lat,Origin lon\n50.5,7.5,50.1,7.1\n50.6,7.6,50.2,7.2")
    assert "the files offer 50.1,7.1" in message
    assert "There is no depot" not in message
