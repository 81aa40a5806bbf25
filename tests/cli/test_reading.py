"""What the commands say about the files that they read, and the flags that correct it."""

import json
from pathlib import Path

import pytest

from engine import read_day
from tests.files.test_review import ORDERS
from tests.files.uploads import workbook

SOLVE = "solve orders.csv --iterations 0 --json"


@pytest.fixture
def orders(greenhaul):
    Path("orders.csv").write_text(ORDERS)


def test_a_clean_file_gets_one_line(greenhaul):
    lines = greenhaul("solve stops.csv --iterations 0").err.splitlines()
    assert [line for line in lines if "stops.csv" in line] == [
        "stops.csv: Read id, name, type, lat, lon, delivery_kg, pickup_kg, window_start, window_end and "
        "service_min."
    ]


def test_each_question_names_its_flag_below_the_account(greenhaul, orders):
    for flags, flag in (("", "--date"), ("--date 2026-03-02", "--depot")):
        run = greenhaul(f"{SOLVE} {flags}")
        assert (run.code, run.out) == (2, "")
        assert '"Lng" as lon' in run.err
        assert flag in run.err.splitlines()[-1]


def test_a_bad_row_is_told_and_is_in_the_plan(greenhaul, orders):
    run = greenhaul(f"{SOLVE} --date 2026-03-02 --depot D")
    plan = json.loads(run.out)
    (row,) = plan["unassigned"]
    assert (run.code, row["id"], row["kind"]) == (0, "B", "bad_row")
    assert f"Set aside: {row['reason']}" in run.err
    assert [leg["to"] for leg in plan["routes"][0]["legs"]] == ["A", "D"]
    assert "--column NAME=HEADING" in run.err


def test_columns_and_units_are_corrected(greenhaul, orders):
    run = greenhaul(f"{SOLVE} --date 2026-03-03 --depot 50.9,7 --column delivery_lb=load --column id=B")
    leg = json.loads(run.out)["routes"][0]["legs"][0]
    assert (leg["to"], leg["load_kg"]) == ("Quay", pytest.approx(36.287, abs=0.001))
    assert "A guess" not in run.err


def test_sheets_are_chosen_for_each_table(greenhaul):
    stops = [["id", "lat", "lon"], ["A", 50.7, 7.1]]
    fleet = [["Plate", "Payload kg"], ["K-2", 900]]
    book = workbook(Mon=stops, Tue=[stops[0], ["B", 50.8, 7]], Own=[fleet[0], ["K-1", 900]], Hired=fleet)
    Path("week.xlsx").write_bytes(book)
    run = greenhaul(
        "solve week.xlsx --fleet week.xlsx --sheet Tue --sheet fleet=Hired --depot 51,7 --iterations 0 --json"
    )
    (route,) = json.loads(run.out)["routes"]
    assert (route["vehicle_type"], route["legs"][0]["to"]) == ("K-2", "B")


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--column lat", "needs our name and your heading"),
        ("--column lat=Nope", 'There is no column "Nope"'),
        ("--column trucks.name=A", 'There is no table "trucks"'),
        ("--sheet fleet=A", "--fleet FILE"),
        ("--sheet A --sheet B", "two sheets"),
        ("--date soon", '"soon" is not a date'),
    ],
)
def test_bad_flags(greenhaul, orders, flags, expected):
    run = greenhaul(f"{SOLVE} {flags}")
    assert run.code == 2
    assert expected in run.err


def test_spread_holds_for_amounts_with_none_of_their_own(greenhaul):
    Path("own.csv").write_text(
        "id,type,lat,lon,delivery_kg,delivery_sd_kg\nW,depot,50,7\nA,,50.1,7,800,40\nB,,50,7.1,400"
    )
    assert greenhaul("solve own.csv --spread 25 --iterations 0 --json --out day.greenhaul").code == 0
    day = read_day("day.greenhaul")
    assert [day.spreads_kg(stop) for stop in day.stops] == [(40, 0), (100, 0)]
    refused = greenhaul("solve own.csv --spread -5")
    assert (refused.code, "--spread: This must be from 0 to" in refused.err) == (2, True)


def test_depot_may_be_given_twice(greenhaul):
    Path("two.csv").write_text("id,lat,lon\nA,50.1,7\nB,52,7.1")
    run = greenhaul("solve two.csv --depot 50,7 --depot 52.1,7 --iterations 2 --json")
    assert {
        (route["legs"][0]["from"], route["legs"][0]["to"]) for route in json.loads(run.out)["routes"]
    } == {
        ("depot", "A"),
        ("depot (2)", "B"),
    }


def test_a_table_s_pins_are_checked_against_the_vehicle_of_the_flag(greenhaul):
    Path("pins.csv").write_text("id,type,lat,lon,pinned_to\nW,depot,50,7\nA,,50.1,7,van 2")
    run = greenhaul("solve pins.csv --vehicle van_3.5t --iterations 0 --json")
    assert ([route["vehicle"] for route in json.loads(run.out)["routes"]], "Note" in run.err) == (
        ["Van 2"],
        False,
    )
    run = greenhaul("solve pins.csv --iterations 0 --json")
    assert (run.code, 'Not pinned, because the fleet has no "van 2"' in run.err) == (0, True)
