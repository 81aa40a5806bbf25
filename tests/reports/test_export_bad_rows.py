"""What exports say of rows that were set aside, of plates and of empty vehicles."""

import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

from engine import InputError, Itinerary, Saved, export, price, read_routes, save
from engine.whatif.matching import named_like
from tests.files.uploads import read, refusal, upload

STOPS = """\
id,name,type,lat,lon,delivery_kg,window,Phone
D,Depot,depot,53.68,-1.5,,,
1,York,,53.9,-1.1,0.1,,
2,Leeds,,53.8,-1.5,1000.7,,
3,Nowhere,,north,-1.5,250,08:00-12:00,0113 2
4,Hull,,53.7,-0.3,lots,,0113 3
"""


@pytest.fixture(scope="module")
def day():
    return read(STOPS, fleet="name,preset,count\nYX22 DEF,truck_7.5t,1\nVan,van_3.5t,2")


def plan_of(day, *routes):
    return price(day, [Itinerary(stop_ids=tuple(stops), vehicle_type=kind) for kind, stops in routes])


@pytest.fixture(scope="module")
def plan(day):
    return plan_of(day, ("YX22 DEF", "12"))


@pytest.mark.parametrize("reopened", [False, True])
def test_the_csv_keeps_what_could_be_read_of_a_bad_row(day, plan, reopened):
    day = read(save(Saved(day=day, plan=plan))) if reopened else day
    text = export(day, price(day, plan), "csv").decode("utf-8-sig")
    *_, home, nowhere, hull = csv.DictReader(io.StringIO(text))
    shown = ("name", "delivery_kg", "window_end", "lat", "Phone")
    assert [nowhere[name] for name in shown] == ["Nowhere", "250", "12:00", "", "0113 2"]
    assert [hull[name] for name in shown] == ["Hull", "", "", "", "0113 3"]
    assert (home["vehicle"], home["load_kg"]) == ("YX22 DEF", "0")


def test_so_do_the_workbook_and_the_map(day, plan):
    book = CalamineWorkbook.from_filelike(io.BytesIO(export(day, plan, "xlsx")))
    assert {"Nowhere", 250, "0113 2"} <= set(book.get_sheet_by_name("Unassigned").to_python()[1])
    nowhere = json.loads(export(day, plan, "geojson"))["features"][-2]
    assert (nowhere["geometry"], nowhere["properties"]["Phone"]) == (None, "0113 2")


def test_a_plate_survives_a_comparison_and_a_second_route(day, plan):
    vans = plan_of(day, ("Van", "1"), ("Van", "2"))
    twice = plan_of(day, ("YX22 DEF", "1"), ("YX22 DEF", "2"))
    assert [route.vehicle for route in vans.routes] == ["Van 1", "Van 2"]
    assert [route.vehicle for route in twice.routes] == ["YX22 DEF", "YX22 DEF 1"]
    assert named_like(plan, vans).routes[0].vehicle == "YX22 DEF"


@pytest.mark.parametrize(("form", "name"), [("gpx", "GPX"), ("geojson", "GeoJSON")])
def test_maps_are_not_read_back(day, plan, form, name):
    with pytest.raises(InputError, match=f"{name} is for .* not read back"):
        read_routes(upload(export(day, plan, form)))
    assert f"This is {name}" in refusal(export(day, plan, form))


def test_a_plan_is_not_the_stops(day, plan):
    assert "This is a plan, which does not hold its stops" in refusal(export(day, plan, "json"))
