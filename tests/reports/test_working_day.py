"""Depots, breaks, volume and skills in each export, on the sample that uses them all."""

import csv
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from engine import Itinerary, export, price, read_day, read_routes, solve
from engine.reports import route_map, working_day
from sample_data import SAMPLES
from tests.model import days
from tests.reports.test_export_maps import GPX
from tests.roads.maps import upload


@pytest.fixture(scope="module")
def planned():
    day = next(sample for sample in SAMPLES if len(sample.load().depots) > 1).load()
    plan = solve(day, iterations=0, threads=1)
    assert {route.depot_id for route in plan.routes} == {"D1", "D2"}
    assert any(route.breaks for route in plan.routes)
    return day, plan


def sheet_texts(day, plan):
    book = CalamineWorkbook.from_filelike(io.BytesIO(export(day, plan, "xlsx")))
    return {
        name: [" | ".join(map(str, row)) for row in book.get_sheet_by_name(name).to_python()]
        for name in book.sheet_names
    }


def test_a_drivers_sheet_has_the_own_depot_each_break_and_what_stops_need(planned):
    day, plan = planned
    sheets, places = sheet_texts(day, plan), {place.id: place for place in day.places}
    for route in plan.routes:
        text = "\n".join(sheets[route.vehicle])
        assert [depot.id for depot in day.depots if depot.label in text] == [route.depot_id]
        assert text.count("Break ") == len(route.breaks)
        assert all(f"Break {working_day.break_times(rest)}" in text for rest in route.breaks)
        assert text.count("needs ") == sum(bool(places[stop].skills) for stop in route.stop_ids)
        assert "_pallets" not in text, "the file's columns for pallets are not repeated"


def test_a_column_of_the_users_that_says_more_than_ours_is_kept(planned):
    day, plan = planned
    stops = [replace(stop, extras=(*stop.extras, ("Pallet type", "Euro"))) for stop in day.stops]
    day = replace(day, stops=stops)
    assert "Pallet type" in sheet_texts(day, plan)["Stops"][0]
    headings = next(csv.reader(io.StringIO(export(day, plan, "csv").decode("utf-8-sig"))))
    assert {"Pallet type", "delivery_pallets", "skills", "priority"} <= set(headings)
    assert [heading for heading in headings if heading.startswith("Your")] == ["Your priority"]  # “high”


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_an_export_is_read_back_with_its_depots_and_breaks(planned, form):
    day, plan = planned
    again = price(day, read_routes(upload(f"plan.{form}", export(day, plan, form))))
    assert (again.total_cost, again.violations) == (pytest.approx(plan.total_cost), ())
    for old, new in zip(plan.routes, again.routes, strict=True):
        assert new.depot_id == old.depot_id
        assert [rest.start_s for rest in new.breaks] == pytest.approx([rest.start_s for rest in old.breaks])


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_an_export_is_read_back_with_a_reserve_and_breaks_that_are_not_the_best(form):
    day = days.day_by_highway(days.stop("A", delivery_kg=900, delivery_sd_kg=200))
    best = Itinerary.of(price(day, [Itinerary(stop_ids=["A"])]).routes[0])
    plan = price(day, [replace(best, breaks_km=(1.234, 20.5), reserve_kg=12.125)])
    again = price(day, read_routes(upload(f"plan.{form}", export(day, plan, form))))
    read = Itinerary.of(again.routes[0])
    assert (read.breaks_km, read.reserve_kg) == (pytest.approx((1.234, 20.5)), 12.125)
    assert again.total_cost == pytest.approx(plan.total_cost)


def test_on_every_map_a_route_starts_and_ends_at_its_own_depot(planned):
    day, plan = planned
    at = {depot.id: [depot.lon, depot.lat] for depot in day.depots}
    expected = [[at[route.depot_id]] * 2 for route in plan.routes]
    features = json.loads(export(day, plan, "geojson"))["features"]
    lines = [each["geometry"]["coordinates"] for each in features if each["properties"]["kind"] == "route"]
    assert [[line[0], line[-1]] for line in lines] == expected
    tours = [
        each.findall(f"{GPX}rtept")
        for each in ElementTree.fromstring(export(day, plan, "gpx")).iter(f"{GPX}rte")
    ]
    ends = [
        [[float(end.get(axis)) for axis in ("lon", "lat")] for end in (tour[0], tour[-1])] for tour in tours
    ]
    assert ends == expected
    assert [depot["name"] for depot in route_map.drawing(day, plan)["depots"]] == [
        "Nuremberg depot",
        "Munich depot",
    ]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("High", "Urgent"), ("high priority", "urgent priority")),
        (("L", "1 - High"), ("low priority", "high priority")),
        (("1", "5"), ("priority 1 (higher wins)", "priority 5 (higher wins)")),
    ],
)
def test_a_drivers_sheet_says_priority_and_skills_once_and_plainly(cells, said):
    rows = (
        "id,lat,lon,kg,Priority,Tail lift,Signature\ndepot,50,4,,,,\nA,50.1,4,9,{},Y,Y\nB,50.2,4,9,{},N,N\n"
    )
    fleet = upload("fleet.csv", b"preset,skills\ntruck_18t,liftgate\n")
    day = read_day(upload("stops.csv", rows.format(*cells).encode()), fleet=fleet)
    plan = price(day, [Itinerary(stop_ids=("A", "B"))])
    first, second = (row for row in sheet_texts(day, plan)["Truck 1"] if "Signature: " in row)
    assert (f"needs tail lift, {said[0]}" in first, said[1] in second) == (True, True)
    assert not any(heading in first + second for heading in ("Priority:", "Tail lift:"))


def test_two_words_for_one_skill_are_listed_as_one(planned):
    day, _ = planned
    kind = replace(day.fleet[0], skills=("fridge", "crane", "chilled"))
    assert working_day.terms(day, kind)["skills"] == "has fridge (chilled) and crane"
