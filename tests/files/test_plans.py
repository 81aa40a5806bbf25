"""Plans written, and routes read."""

import json
import os
from dataclasses import replace
from itertools import pairwise

import pytest

from engine import (
    Conditions,
    Costs,
    FuelByCause,
    InputError,
    Itinerary,
    Leg,
    Plan,
    Route,
    SearchReport,
    Unassigned,
    plan_to_json,
    read_routes,
)
from engine.files.output import write_atomically
from engine.problem.plan import Break
from tests.files.uploads import upload, workbook


def plan_through(*stop_ids, vehicle="Van 1"):
    legs = tuple(
        Leg(
            from_id=origin, to_id=destination, depart_s=3_600 * n + 1 / 3, arrive_s=3_600 * n + 900,
            start_s=3_600 * n + 1_000.125, end_s=3_600 * n + 1_600, cruise_kmh=71.125, distance_km=10 / 3,
            load_kg=50, fuel_l=2 / 7, early_s=0, late_s=0, headwind_ms=0, surface="gravel",
        )
        for n, (origin, destination) in enumerate(pairwise(("depot", *stop_ids, "depot")))
    )  # fmt: skip
    route = Route(
        vehicle=vehicle, vehicle_type="Van", legs=legs, cost=Costs(fuel=1 / 3, wages=2),
        fuel_by_cause=FuelByCause(air=4 / 7), co2e_kg=1.5, co2e_well_to_wheel_kg=2, nox_g=1, pm_g=1,
    )  # fmt: skip
    return Plan(
        routes=(route,),
        unassigned=(Unassigned(id="B", reason="Too heavy.", kind="impossible"),),
        conditions=Conditions(),
        search=SearchReport(method="gwo", seed=3, iterations=9, seconds=0.5, stopped_by="iterations"),
    )


def routes_in(content):
    return read_routes(upload(json.dumps(content) if isinstance(content, dict) else content, "plan"))


def json_route(*pairs, **more):
    return {"routes": [{"legs": [{"from": origin, "to": to, **more} for origin, to in pairs]}]}


def test_the_json_has_the_documented_names_and_is_not_rounded():
    document = json.loads(plan_to_json(plan_through("A")))
    assert (document["format"], document["total_cost"]) == (1, 1 / 3 + 2)
    assert document["cost"] == {"fuel": 1 / 3, "wages": 2} | dict.fromkeys(
        ("carbon", "fixed", "early", "late", "distance"), 0
    )
    assert (document["fuel_l"], document["co2e_kg"], document["distance_km"]) == (4 / 7, 1.5, 20 / 3)
    (route,) = document["routes"]
    assert (route["vehicle"], route["vehicle_type"]) == ("Van 1", "Van")
    assert route["legs"][0] == {
        "from": "depot", "to": "A", "depart_s": 1 / 3, "arrive_s": 900, "start_s": 1_000.125,
        "cruise_kmh": 71.125, "distance_km": 10 / 3, "load_kg": 50, "fuel_l": 2 / 7, "late_s": 0,
    }  # fmt: skip
    assert document["unassigned"] == [{"id": "B", "reason": "Too heavy.", "kind": "impossible"}]
    assert document["search"] == {
        "method": "gwo", "seed": 3, "iterations": 9, "seconds": 0.5, "stopped_by": "iterations",
    }  # fmt: skip


def test_a_plan_s_json_reads_back_with_its_timetable():
    plan = plan_through("007", "=1+1", "'=x", "'t Hoekje", "-", 'Zoë, "Ltd"', "n/a", vehicle="@Van; 1")
    assert routes_in(plan_to_json(plan)) == (Itinerary.of(plan.routes[0]),)


def test_reserve_breaks_and_volume_are_written_only_where_they_apply_and_read_back():
    plan = plan_through("A", "B")
    plain = json.loads(plan_to_json(plan))
    assert "correction" not in plain["fuel_by_cause_l"]
    assert not plain["routes"][0].keys() & {"reserve_kg", "return_chance"}

    (route,) = plan.routes
    rests = (
        Break(start_s=10, end_s=20, at_km=1.5, where="road"),
        Break(start_s=30, end_s=40, at_km=3, where="end"),
    )
    route = replace(
        route, legs=(replace(route.legs[0], volume=4), replace(route.legs[1], breaks=rests), route.legs[2]),
        cost=Costs(recourse=7), fuel_by_cause=FuelByCause(correction=-1), reserve_kg=0.0, return_chance=0.25,
    )  # fmt: skip
    document = json.loads(plan_to_json(replace(plan, routes=(route,))))
    assert (document["cost"]["recourse"], document["fuel_by_cause_l"]["correction"]) == (7, -1)
    (written,) = document["routes"]
    assert (written["reserve_kg"], written["return_chance"]) == (0, 0.25)
    assert [leg["volume"] for leg in written["legs"]] == [4, 0, 0]
    assert [len(leg.get("breaks", ())) for leg in written["legs"]] == [0, 2, 0]
    (read,) = routes_in(document)
    assert read == Itinerary.of(route)
    assert (read.breaks_km, read.reserve_kg) == ((10 / 3 + 1.5,), 0)


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.json"
    path.write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"later")
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


def test_from_and_to_are_enough():
    assert routes_in(json_route((0, 4), (4, "2"), ("2", 0))) == (Itinerary(stop_ids=("4", "2")),)
    assert routes_in(json_route(("D", "A"), ("A", "D"), depart_s=5)) == (Itinerary(stop_ids=("A",)),)


def test_a_route_without_its_drive_home_loses_no_stop():
    assert routes_in(json_route(("D", "A"), ("A", "B")))[0].stop_ids == ("D", "A", "B")


def test_a_table_gives_each_vehicle_its_rows_in_order():
    expected = (
        Itinerary(stop_ids=("007", "3"), vehicle="1", vehicle_type="Van"),
        Itinerary(stop_ids=("B",), vehicle="Blue"),
    )
    assert routes_in("Vehicle;Stop;Vehicle type\n1;007;Van\nBlue;B;\n1;3;") == expected
    rows = [["vehicle", "stop", "vehicle_type"], [1, "007", "Van"], ["Blue", "B"], [1, 3]]
    assert routes_in(workbook(Routes=rows)) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ({"format": 2, "routes": []}, "This is format 2"),
        ("vehicle,stop,format\nV,A,2", "This is format 2"),
        ({"legs": []}, "This is not a plan"),
        ('{"routes": [', "not valid JSON"),
        ({"routes": [{"legs": [{"to": "A"}]}]}, 'route 1: Leg 1 needs a "from" and a "to"'),
        (json_route(("D", "A"), ("B", "D")), 'starts at "B", but the one before it ends at "A"'),
        (json_route(("D", "A"), ("A", "D"), depart_s="8:00"), '"depart_s" of leg 1 must be a number'),
        (json_route(("D", "A"), ("A", "D"), depart_s=0, cruise_kmh=0), "route 1: cruise_kmh cannot be 0"),
        (json_route(("D", "A"), breaks=[{"where": "road"}]), 'break of leg 1 needs an "at_km"'),
        (json_route(("D", "A"), breaks=45), '"breaks" of leg 1 must be a list'),
        ("vehicle,stop\nV,A\n,B", 'row 3, column "vehicle"'),
        ("vehicle,stop,vehicle_type\nV,A,Van\nV,B,Truck", 'row 3, column "vehicle_type"'),
    ],
)
def test_bad_routes(content, expected):
    with pytest.raises(InputError, match=r"^plan") as caught:
        routes_in(content)
    assert expected in str(caught.value)
