"""Uploads on their way to a day: when they need a review, and what the day on screen does meanwhile."""

import datetime as dt
from functools import partial

import pytest

import engine
from dashboard.state import intake as intake_module
from dashboard.state import uploading
from dashboard.state.saving import saved_of
from dashboard.state.solved import Solved
from dashboard.state.visitor import UPLOAD, Visitor
from dashboard.views.review.cells import problem_lines
from dashboard.views.review.page import _notices
from engine.files.day_review import Edit
from engine.files.templates import template
from sample_data import SAMPLES
from tests.files.benchmarks import SOLOMON
from tests.roads import maps
from tests.roads.maps import upload

HEADER = "id,type,lat,lon,delivery_kg\n"
DEPOT = "A,depot,{:.7f},{:.7f},\n".format(*maps.position(0, 0))
CUSTOMER = "B,,{:.7f},{:.7f},100\n".format(*maps.position(1_000, 0))
CLEAN = HEADER + DEPOT + CUSTOMER
BAD_ROW = CLEAN + "C,,50.51,6.51,heavy\n"
ONE_WAY = maps.loop({"oneway": "yes"})


@pytest.fixture
def visitor(started):
    visitor = Visitor()
    visitor.choose(SAMPLES[0].key)
    started.clear()
    return visitor


def give(visitor, **contents):
    """Change the upload fields as the page would. None empties one."""
    names = {"roads": "town.osm", "settings": "settings.toml"}
    files = dict(visitor.intake.files)
    for role, content in contents.items():
        is_text = isinstance(content, str | bytes)
        files[role] = content and (upload(names.get(role, f"{role}.csv"), content) if is_text else content,)
    uploading.take_files(visitor, {role: held for role, held in files.items() if held})
    if visitor.wants_upload:
        uploading.open_files(visitor)


def drive(visitor):
    plan = engine.price(visitor.day, [engine.Itinerary(stop_ids=["B"])], speeds="best")
    visitor.workspace.solved = Solved(visitor.day, plan)
    return plan


@pytest.mark.parametrize("content", [CLEAN, template("stops.csv"), template("stops.xlsx"), SOLOMON])
def test_a_file_that_needs_no_decision_opens_at_once(visitor, started, content):
    give(visitor, stops=content)
    assert (visitor.chosen, visitor.intake.reviewing, started) == (UPLOAD, False, [])


@pytest.mark.parametrize("content", [BAD_ROW, HEADER + CUSTOMER, CLEAN.replace("delivery_kg", "amount")])
def test_a_bad_row_a_question_or_a_guess_opens_the_review_and_keeps_the_day(visitor, content):
    give(visitor, stops=content)
    assert (visitor.chosen, visitor.intake.reviewing) == (SAMPLES[0].key, True)
    assert [stop.id for stop in visitor.intake.mapped.values()] == ["B"]


def test_a_corrected_cell_is_planned_and_cancel_undoes_a_later_one(visitor, started):
    give(visitor, stops=BAD_ROW)
    intake = visitor.intake
    assert problem_lines(intake.found.tables["stops"])[0][:3] == ["Row 4", "delivery_kg", "Cannot be used"]
    intake.edit("stops", [Edit(4, 4, "70")])
    uploading.open_files(visitor)
    assert ([stop.delivery_kg for stop in visitor.day.stops], started) == ([100, 70], ["stops.csv"])

    uploading.open_review(visitor)
    intake.edit("stops", [Edit(4, 4, "999")])
    uploading.close_review(visitor)
    give(visitor, fleet=template("fleet.csv"))
    assert [stop.delivery_kg for stop in visitor.day.stops] == [100, 70]


def test_an_accepted_table_is_not_asked_about_again_but_a_new_one_is(visitor):
    give(visitor, stops=BAD_ROW)
    uploading.open_files(visitor)
    give(visitor, settings=template("settings.toml"))
    assert not visitor.intake.reviewing
    give(visitor, fleet="name,preset,count\nVan,van_3.5t,many\n")
    assert (visitor.intake.reviewing, visitor.intake.table) == (True, "fleet")
    visitor.intake.edit("fleet", [Edit(2, 2, "3")])
    uploading.open_files(visitor)
    assert [(kind.name, kind.count) for kind in visitor.day.fleet] == [("Van", 3)]


def test_every_date_is_mapped_until_one_is_chosen(visitor):
    give(visitor, stops="id,lat,lon,date\n1,50.1,4.1,2026-03-02\n2,50.2,4.2,2026-03-03\n")
    intake = visitor.intake
    assert (intake.found.question.topic, list(intake.mapped)) == ("date", [2, 3])
    uploading.revise(visitor, partial(intake.change, "stops", date=dt.date(2026, 3, 3)))
    assert (intake.found.question.topic, list(intake.mapped)) == ("depot", [3])


def test_the_same_legs_read_again_leave_the_plan_current(visitor):
    give(visitor, stops=CLEAN, legs="from,to,distance_km\nA,B,1.2\n")
    drive(visitor)
    uploading.open_review(visitor)
    give(visitor, settings="format = 1")
    uploading.open_files(visitor)
    assert visitor.workspace.solved is not None
    assert visitor.workspace.differences == []


def test_a_map_keeps_the_routes_but_not_as_current(visitor):
    give(visitor, stops=CLEAN)
    straight = drive(visitor)
    give(visitor, roads=ONE_WAY)
    assert visitor.workspace.plan().distance_km == pytest.approx(maps.DIRECT_KM + maps.ROUND_KM, rel=0.01)
    assert visitor.workspace.differences == ["legs without the street map"]

    reopened = Visitor()
    content = engine.save(saved_of(visitor.workspace, visitor.workspace.plan()))
    give(reopened, stops=upload("day.greenhaul", content))
    assert reopened.workspace.differences == ["other legs"]

    give(visitor, roads=None)
    assert visitor.workspace.plan().total_cost == pytest.approx(straight.total_cost)
    assert visitor.workspace.differences == []


def test_another_currency_leaves_routes_from_other_legs_stale(visitor):
    give(visitor, stops=CLEAN)
    drive(visitor)
    give(visitor, roads=ONE_WAY)
    visitor.edit(prices=engine.Prices(currency="£"))
    assert visitor.workspace.differences == ["legs without the street map"]


def test_new_pins_in_the_same_stops_make_the_routes_stale(visitor):
    give(visitor, stops=CLEAN)
    drive(visitor)
    pinned = HEADER.replace("\n", ",pinned_to\n") + DEPOT + CUSTOMER.replace("\n", ",Truck 2\n")
    give(visitor, stops=pinned)
    assert visitor.workspace.is_stale
    assert visitor.workspace.differences == ["other locks and pins"]

    reopened = Visitor()
    content = engine.save(saved_of(visitor.workspace, visitor.workspace.plan()))
    give(reopened, stops=upload("day.greenhaul", content))
    assert reopened.workspace.differences == ["other locks and pins"]


def test_a_file_is_not_doubted_for_its_name(visitor):
    give(
        visitor,
        stops=upload(
            "just a guess.csv", HEADER.replace("\n", ",colour\n") + DEPOT + CUSTOMER[:-1] + ",red\n"
        ),
    )
    assert visitor.day.notes
    assert not visitor.intake.reviewing


@pytest.mark.parametrize(
    "files",
    [
        {"stops": "id,name,lat,lon,delivery_kg\nA,Depot,50.5,6.5,\nB,Shop,50.51,6.5,100\n"},
        {"stops": CLEAN, "legs": ",A,B\nA,0,1.2\nB,1.2,0\n"},
    ],
)
def test_a_readers_guess_opens_the_review(visitor, files):
    give(visitor, **files)
    assert visitor.intake.found.question is None
    assert visitor.intake.reviewing


def test_the_review_asks_for_a_missing_depot_in_its_own_words(visitor):
    give(visitor, stops=HEADER + CUSTOMER)
    assert "Click its place on the map" in "".join(_notices(visitor, visitor.intake.found))


def test_another_map_other_heights_or_none_outdate_the_routes(visitor):
    give(visitor, stops=CLEAN, roads=ONE_WAY)
    drive(visitor)
    give(visitor, fleet="name,preset\ntruck_7.5t,truck_7.5t\n")
    assert "map" not in "".join(visitor.workspace.differences)
    give(visitor, fleet=None, roads=maps.loop())
    assert visitor.workspace.differences == ["legs on another street map or other heights"]
    give(visitor, roads=None)
    assert visitor.workspace.differences == ["legs on a street map"]
    drive(visitor)
    give(visitor, heights=maps.tile(lambda east_m, _: 100 + east_m.clip(0, 1_000) / 20))
    assert visitor.workspace.differences == ["legs with other heights"]


def test_a_field_that_is_emptied_on_the_way_to_a_bad_file_loses_nothing(visitor):
    give(visitor, stops=CLEAN, roads=ONE_WAY)
    plan = drive(visitor)
    give(visitor, roads=None)
    give(visitor, roads="not a map")
    assert (visitor.workspace.plan(), visitor.workspace.differences) == (plan, [])

    give(visitor, roads=None)
    plan = drive(visitor)
    give(visitor, roads="not a map")
    assert (visitor.workspace.plan(), visitor.day.roads) == (plan, None)


def test_a_bad_map_leaves_the_plan_and_a_good_one_is_read_once(visitor, monkeypatch):
    give(visitor, stops=CLEAN)
    drive(visitor)
    before = visitor.workspace
    give(visitor, roads="not a map")
    assert "town.osm" in visitor.upload_error
    assert visitor.workspace is before

    give(visitor, roads=ONE_WAY)
    monkeypatch.setattr(intake_module, "on_roads", None)
    give(visitor, settings="format = 1\n[prices]\nfuel_per_l = 3")
    assert (visitor.day.prices.fuel_per_l, visitor.day.legs_from) == (3, "roads")


NEEDS = "id,type,lat,lon,kg,pallets,Liftgate,Pinned to\nA,depot,50.5,6.5,,,,\nB,,50.6,6.5,100,2,Y,Lifter 2\n"
LIFTERS = (engine.VehicleType.from_preset("truck_7.5t", name="Lifter", skills=("tail lift",), volume=9),)


def give_and_accept(visitor, **contents):
    give(visitor, **contents)
    if visitor.intake.reviewing:
        uploading.open_files(visitor)


@pytest.mark.parametrize("saved", [None, "other stops", "the same stops"])
def test_new_stops_are_read_for_the_fleet_that_carries_over(visitor, saved):
    give(visitor, stops=CLEAN)
    visitor.edit(fleet=LIFTERS)
    if saved == "the same stops":
        give_and_accept(visitor, stops=NEEDS)
    if saved:
        give(visitor, stops=engine.save(saved_of(visitor.workspace, None)))
    for stops in (NEEDS, NEEDS.replace("100", "200")):
        give_and_accept(visitor, stops=stops)
        day = visitor.day
        assert (day.fleet, day.stops[0].skills) == (LIFTERS, ("tail lift",))
        assert [(lock.vehicle, lock.stop_ids) for lock in day.locks] == [("Lifter 2", ("B",))]


def test_a_fleet_that_carries_over_to_another_unit_of_volume_is_pointed_out(visitor):
    give(visitor, stops=CLEAN)
    visitor.edit(fleet=LIFTERS)
    give_and_accept(visitor, stops=NEEDS)
    assert "room was in m³, and these volumes are in pallets" in " ".join(visitor.remarks)


def test_a_pin_to_an_unknown_plate_invents_no_vehicle(visitor):
    give(visitor, stops=NEEDS.replace("Lifter 2", "ZZ99"))
    assert 'the fleet has no "ZZ99". It has Truck 1.' in " ".join(visitor.intake.found.notes)
