import json
from pathlib import Path

import pytest

from sample_data import SAMPLES

DAY = "stops.csv --fleet fleet.csv --legs legs.csv --settings settings.toml"


@pytest.fixture
def sample(greenhaul):
    for path in SAMPLES[0].folder.iterdir():
        Path(path.name).write_bytes(path.read_bytes())


@pytest.mark.usefixtures("sample")
@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_a_written_plan_prices_to_the_same_cost(greenhaul, name):
    solved = json.loads(greenhaul(f"solve {DAY} --iterations 2 --json --out {name}").out)
    priced = json.loads(greenhaul(f"price {DAY} --plan {name} --json").out)
    assert priced["total_cost"] == pytest.approx(solved["total_cost"], rel=1e-9)
    assert (priced["violations"], priced["unassigned"], priced["search"]) == ([], [], None)


def test_the_timetable_is_kept_unless_retuned(greenhaul):
    legs = [
        {"from": "depot", "to": "12", "depart_s": 30_000, "cruise_kmh": 25},
        {"from": "12", "to": "depot", "depart_s": 50_000, "cruise_kmh": 25},
    ]
    Path("plan.json").write_text(json.dumps({"routes": [{"legs": legs}]}))
    kept = json.loads(greenhaul("price stops.csv --plan plan.json --json").out)
    retuned = json.loads(greenhaul("price stops.csv --plan plan.json --json --retune").out)
    assert [leg["cruise_kmh"] for leg in kept["routes"][0]["legs"]] == pytest.approx([25, 25])
    assert retuned["total_cost"] < kept["total_cost"]
    assert [(stop["id"], stop["kind"]) for stop in kept["unassigned"]] == [("007", "not_listed")]


def test_broken_rules_are_listed_and_are_no_failure(greenhaul):
    Path("plan.csv").write_text("vehicle,stop\nBlue,depot\nBlue,007\nBlue,12\nBlue,depot\n")
    run = greenhaul("price stops.csv --plan plan.csv --vehicle van_3.5t")
    assert run.code == 0
    assert "Broken rules" in run.out
    assert "1,200 kg" in " ".join(run.out.split())


def test_an_unknown_stop_names_the_plan_s_file(greenhaul):
    Path("plan.csv").write_text("vehicle,stop\nBlue,Z9\n")
    run = greenhaul("price stops.csv --plan plan.csv")
    assert run.code == 2
    assert 'Error: plan.csv, row 2, column "stop": "Z9"' in run.err
    assert "Z9" in run.err


def test_a_vehicle_that_the_fleet_lacks_is_named(greenhaul):
    Path("two.csv").write_text("name,preset,count\nNE19 VAN,van_3.5t,1\nYK21 ABC,truck_18t,1\n")
    Path("typo.csv").write_text("vehicle,stop\nYK21 ABC,007\nNE91 VAN,12\n")
    told = " ".join(greenhaul("price stops.csv --fleet two.csv --plan typo.csv").err.split())
    assert "assumed: “NE91 VAN” as NE19 VAN." in told
