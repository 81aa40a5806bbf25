"""Several depots, and a fleet's working day."""

import pytest

from engine import Saved, save
from tests.files.uploads import STOPS, noted, read, refusal, workbook

TWO = """\
id,name,type,lat,lon,window
L,Leeds depot,depot,53.80,-1.55,05:00-20:00
H,Hull depot,depot,53.74,-0.33,06:00-18:00
A,York,,53.96,-1.08,
B,Selby,,53.78,-1.07,
"""
NONE = "id,lat,lon\nA,53.96,-1.08\nB,53.78,-1.07"


def homes(day):
    return [(vehicle.name, day.depot_of(vehicle).id) for vehicle in day.fleet]


def ids(day):
    return [depot.id for depot in day.depots]


def test_each_depot_row_is_a_depot_with_its_own_hours_and_vehicles():
    day = read(TWO + "L,Leeds depot,depot,53.80,-1.55,")
    assert [(depot.id, depot.window_start_s) for depot in day.depots] == [("L", 18_000), ("H", 21_600)]
    assert homes(day) == [("truck_7.5t@L", "L"), ("truck_7.5t@H", "H")]


def test_depots_are_chosen_by_id_or_position():
    assert ids(read(TWO, depot="H")) == ["H"]
    assert ids(read(TWO, depot=["H", "A"])) == ["H", "A"]
    assert ids(read(TWO, depot=["H", (53.5, -1.1)])) == ["H", "depot"]
    assert ids(read(NONE, depot=["53.8,-1.55", (53.74, -0.33)])) == ["depot", "depot (2)"]
    assert read(NONE, depot=[53.8, -1.55]).depots[0].lat == 53.8
    assert "look swapped" in refusal(NONE, depot=[(53.8, -1.55), (-0.33, 53.74)])


def test_three_depots_may_be_ticked():
    rows = [f"{n},53.{n},-1.1,{'yes' if n < 4 else 'no'}" for n in range(1, 9)]
    assert ids(read("\n".join(["id,lat,lon,Depot", *rows]))) == ["1", "2", "3"]


def test_a_fleet_names_its_depots_by_id_or_name():
    fleet = "name,preset,count,Home depot\nVan,van_3.5t,2,L\nVan,van_3.5t,1,hull\nBig,truck_18t,1,HULL DEPOT"
    day = read(TWO, fleet=fleet)
    assert (homes(day), day.notes) == ([("Van (L)", "L"), ("Van (H)", "H"), ("Big", "H")], ())
    day = read(TWO, fleet=fleet, depot="H")
    assert homes(day) == [("Van", "H"), ("Big", "H")]
    assert "row 2: Left out, because another depot was chosen." in noted(day)


def test_a_column_of_the_depots_names_is_found_under_any_heading():
    day = read(TWO, fleet="name,preset,count,Colour,Branch\nV,van_3.5t,1,red,Hull\nW,van_3.5t,1,red,Leeds")
    assert homes(day) == [("V", "H"), ("W", "L")]
    assert '"Branch" as depot, because the values are the depots' in noted(day)


def test_any_depot_is_none_in_particular():
    assert homes(read(TWO, fleet="name,preset,depot\nV,van_3.5t,any")) == [("V@L", "L"), ("V@H", "H")]


def test_a_preset_at_each_depot_with_no_count_is_any_number():
    assert [v.count for v in read(TWO, fleet="preset,depot\nvan_3.5t,L\nvan_3.5t,H").fleet] == [None, None]


def test_an_unknown_depot_is_named_with_the_nearest():
    assert refusal(TWO, fleet="preset,depot\nvan_3.5t,Leds") == (
        'fleet.csv, row 2, column "depot": There is no depot "Leds". Did you mean "Leeds depot"? '
        'The depots are "L" (Leeds depot) and "H" (Hull depot).'
    )


def test_with_one_depot_a_fleet_s_own_word_for_it_is_no_error():
    day = read(STOPS, fleet="preset,Depot\nvan_3.5t,Rheinland")
    assert homes(day) == [("van_3.5t", "depot")]
    assert 'so the vehicles of "Rheinland" start from it' in noted(day)


def test_vehicles_with_no_depot_and_depots_with_no_vehicles_get_notes():
    notes = noted(read(TWO, fleet="name,preset,count\nVan,van_3.5t,2"))
    assert 'No depot is given for "Van", so they start from the first, "Leeds depot"' in notes
    assert 'No vehicle starts from "Hull depot"' in notes


def test_depots_come_from_the_fleet_s_starts_or_from_a_sheet():
    fleet = "name,count,Depot,Start lat,Start lon\nV,1,Leeds,53.8,-1.55\nW,1,Hull,53.74,-0.33"
    assert homes(read(NONE, fleet=fleet)) == [("V", "Leeds"), ("W", "Hull")]
    assert homes(read(TWO, fleet="name,count,lat,lon\nV,1,53.741,-0.33")) == [("V", "H")]
    book = workbook(
        Orders=[["id", "lat", "lon"], ["A", 53.96, -1.08]],
        Depots=[["id", "lat", "lon", "window"], ["L", 53.8, -1.55, "5:00-20:00"], ["A", 53.74, -0.33]],
    )
    day = read(book)
    assert (ids(day), day.depots[0].window_end_s) == (["L", "A (2)"], 72_000)


def test_a_saved_day_of_several_depots_takes_another_fleet_and_loses_no_depot():
    saved = save(Saved(day=read(TWO, fleet="preset,skills,max_stops\ntruck_7.5t,crane,3")))
    day = read(saved, fleet="name,count,depot\nBlue,2,H\nRed,,")
    assert homes(day) == [("Blue", "H"), ("Red@L", "L"), ("Red@H", "H")]
    assert {(vehicle.skills, vehicle.max_stops) for vehicle in day.fleet} == {((), None)}
    assert "This day has 2 depots" in refusal(saved, depot=(53.7, -1.5))
    assert [depot.lat for depot in read(saved, depot=["53.7,-1.5", "53.6,-0.4"]).depots] == [53.7, 53.6]


def test_in_a_legs_table_the_word_depot_is_not_one_of_several():
    assert len(read(TWO, legs="from,to,distance_km\nH,A,70\nDepot,A,40").legs) == 1


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("shift_start,shift_end", "06:00,14:30", (6, 14.5)),
        ("Start time,End time", "22:00,6:00", (22, 30)),
        ("Available from,Available until", "9,5", (9, 17)),
        ("From,To", "6:00,15:00", (6, 15)),
        ("From,To", "2019,4", (None, None)),
        ("Working hours", "7am - 3pm", (7, 15)),
        ("Shift end", "00:00", (None, 24)),
        ("Shift", "Early", (None, None)),
        ("Working hours", "8", (None, None)),
    ],
)
def test_shifts(headings, cells, expected):
    (vehicle,) = read(fleet=f"preset,{headings}\nvan_3.5t,{cells}").fleet
    assert (vehicle.shift_start_s, vehicle.shift_end_s) == tuple(
        hours and 3_600 * hours for hours in expected
    )


def test_caps_and_breaks():
    day = read(
        fleet="preset,Max drops,Range (miles),takes_breaks\nvan_3.5t,12,100,yes\ntruck_18t,0,,No\ntruck_40t"
    )
    assert [(v.max_stops, v.max_distance_km, v.takes_breaks) for v in day.fleet] == [
        (12, pytest.approx(160.9344), True),
        (None, None, False),
        (None, None, None),
    ]
    assert 'row 3, column "Max drops": Read as blank.' in noted(day)


def test_odd_text_under_the_new_headings_refuses_no_fleet():
    headings = "depot,shift_start,shift_end,volume,max_stops,max_distance_km,takes_breaks"
    assert (
        read(fleet=f"preset,{headings}\nvan_3.5t{',ask Bob' * 7}").fleet
        == read(fleet="preset\nvan_3.5t").fleet
    )
