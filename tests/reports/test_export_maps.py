"""GeoJSON against RFC 7946, and GPX against the 1.1 schema."""

import json
import re
from math import fsum
from xml.etree import ElementTree

import pytest

from engine import Day, InputError, Itinerary, Stop, export, price
from tests.branches import reached, reaches
from tests.files.uploads import PRPLIB, read
from tests.reports.awkward import IDS, LONG_NAME, awkward_day, awkward_plan

GPX = "{http://www.topografix.com/GPX/1/1}"
POINT = ["ele", "time", "magvar", "geoidheight", "name", "cmt", "desc", "src", "link", "sym", "type"]
SEQUENCES = {
    "gpx": ["metadata", "wpt", "rte", "trk"],
    "metadata": ["name", "desc", "author", "copyright", "link", "time", "keywords", "bounds"],
    "rte": ["name", "cmt", "desc", "src", "link", "number", "type", "extensions", "rtept"],
    "wpt": POINT,
    "rtept": POINT,
}


@pytest.fixture(scope="module")
def planned():
    day = awkward_day()
    return day, awkward_plan(day)


def across_the_date_line():
    stops = [Stop(id="east", lat=-17.0, lon=-179.9), Stop(id="on it", lat=1e-7 - 17, lon=180)]
    day = Day(depots=[Stop(id="depot", lat=-16.8, lon=179.9)], stops=stops)
    return day, price(day, [Itinerary(stop_ids=("east",)), Itinerary(stop_ids=("on it",))])


def test_geojson_has_a_line_for_each_route_and_a_feature_for_each_order(planned):
    collection = json.loads(export(*planned, "geojson").decode())
    features = collection["features"]
    assert (collection["type"], "crs" in collection) == ("FeatureCollection", False)
    assert all(each.keys() == {"type", "id", "geometry", "properties"} for each in features)
    kinds = [each["properties"]["kind"] for each in features]
    assert kinds == ["route"] * 3 + ["depot"] + ["stop"] * 7 + ["unassigned"] * 2
    line = [[6, 50], [6.3, 50], [6.6, 50.1], [6.5, 50.3], [6, 50]]
    assert features[0]["geometry"] == {"type": "LineString", "coordinates": line}
    assert features[4]["geometry"] == {"type": "Point", "coordinates": [6.3, 50]}
    assert features[-1]["geometry"] is None  # a row that could not be read has no position

    stops = [each["properties"] for each in features[4:11]]
    assert tuple(stop["id"] for stop in stops) == IDS
    assert (stops[0]["vehicle"], stops[0]["Your vehicle"], stops[1]["status"]) == (LONG_NAME, "=1+1", "late")
    assert fsum(stop["allocated_co2e_kg"] for stop in stops) == planned[1].co2e_kg
    assert "payload" in features[1]["properties"]["remarks"]


def test_a_line_is_cut_at_the_date_line():
    geometry = json.loads(export(*across_the_date_line(), "geojson"))["features"][0]["geometry"]
    assert geometry["type"] == "MultiLineString"
    assert geometry["coordinates"] == [
        [[179.9, -16.8], [180, -16.9]],
        [[-180, -16.9], [-179.9, -17], [-180, -16.9]],
        [[180, -16.9], [179.9, -16.8]],
    ]


@reaches(point=25)
def test_gpx_keeps_the_schema_s_order_and_ranges(planned):
    for content in (export(*planned, "gpx"), export(*across_the_date_line(), "gpx")):
        root = ElementTree.fromstring(content)
        assert (root.tag, root.attrib) == (f"{GPX}gpx", {"version": "1.1", "creator": "Greenhaul"})
        for node in root.iter():
            tag, children = node.tag.removeprefix(GPX), [child.tag.removeprefix(GPX) for child in node]
            assert children == sorted(children, key=SEQUENCES.get(tag, []).index)
            if tag in ("wpt", "rtept"):
                reached("point")
                assert all(re.fullmatch(r"-?\d+\.\d+", node.get(name)) for name in ("lat", "lon"))
                assert -180 <= float(node.get("lon")) < 180


def test_a_gpx_route_runs_from_the_depot_through_its_stops_and_back(planned):
    root = ElementTree.fromstring(export(*planned, "gpx"))
    points = root.find(f"{GPX}rte").findall(f"{GPX}rtept")
    names = [point.findtext(f"{GPX}name") for point in points]
    assert names == ["depot", "1. Café Müller", "2. =HYPERLINK(A1)", "3. Bell  & <Sons> ", "depot"]
    assert (float(points[1].get("lat")), float(points[1].get("lon"))) == (50, 6.3)
    assert "25 min late" in points[2].findtext(f"{GPX}desc")
    assert root.findall(f"{GPX}wpt")[-1].findtext(f"{GPX}desc") == "Unassigned. Needs 9,000 kg."


@pytest.mark.parametrize("form", ["geojson", "gpx"])
def test_a_day_without_coordinates_is_refused(form):
    day = read(PRPLIB)
    with pytest.raises(InputError, match="needs a latitude and longitude"):
        export(day, price(day, []), form)
