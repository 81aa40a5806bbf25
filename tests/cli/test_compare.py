import json
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.cli.scenarios import parse_scenario

COMPARE = "compare stops.csv --iterations 1 --repeats 1"


def test_the_command_gives_what_the_function_gives(greenhaul):
    run = greenhaul(
        f"{COMPARE} --temperature 9 --scenario gale:wind-speed=15,surface=gravel --scenario same: "
        "--likelihood base=70% --likelihood gale=0.3 --json --out report.html --out tables.txt"
    )
    day = replace(engine.read_day("stops.csv"), conditions=engine.Conditions(temperature_c=9))
    gale = engine.Scenario(name="gale", conditions=replace(day.conditions, wind_ms=15, surface="gravel"))
    likelihoods = {"base": 0.7, "gale": 0.3}
    expected = engine.compare(
        day, [gale, engine.Scenario(name="same")], likelihoods=likelihoods, iterations=1, repeats=1
    )
    assert run.code == 0
    assert json.loads(run.out) | {"search": 0} == json.loads(engine.report(expected, "json")) | {"search": 0}
    assert 'Scenario "same" is the same as the base' in run.err
    assert Path("report.html").read_text(encoding="utf-8").startswith("<!doctype html>")
    assert Path("tables.txt").read_text(encoding="utf-8").strip() == engine.report(expected, "text")


def test_with_no_scenario_it_compares_ready_made_ones(greenhaul):
    run = greenhaul(COMPARE)
    for name in ("Winter gale", "Heat wave", "Resurfaced roads", "Fuel +30 %"):
        assert name in run.out


def test_a_saved_scenario_brings_its_pins_and_likelihoods(greenhaul):
    saved = engine.Saved(day=engine.read_day("stops.csv"), pins=["Heat wave"], likelihoods={"Heat wave": 1})
    Path("day.greenhaul").write_bytes(engine.save(saved))
    document = json.loads(greenhaul("compare day.greenhaul --iterations 1 --json").out)
    assert document["likelihoods"] == {"Base": 0, "Heat wave": 1}


@pytest.mark.parametrize(
    ("text", "name", "part", "field", "value"),
    [
        ("dear: fuel-price=+50% , wage=30", "dear", "prices", "fuel_per_l", pytest.approx(2.55)),
        ("cheap:fuel_price=-10 %", "cheap", "prices", "fuel_per_l", pytest.approx(1.53)),
        ("at 7:30:temperature=-4", "at 7:30", "conditions", "temperature_c", -4),
        ("wind-speed=9", "wind-speed=9", "conditions", "wind_ms", 9),
        ("worn:surface=Worn asphalt", "worn", "conditions", "surface", "worn_asphalt"),
        ("a:wind-from=wsw", "a", "conditions", "wind_from_deg", 247.5),
        ("winter-gale", "Winter gale", "conditions", "wind_ms", 20),
        ("fuel +30%", "Fuel +30 %", "prices", "fuel_per_l", pytest.approx(2.21)),
    ],
)
def test_ways_to_write_a_scenario(greenhaul, text, name, part, field, value):
    scenario = parse_scenario(text, engine.read_day("stops.csv"), [])
    assert (scenario.name, getattr(getattr(scenario, part), field)) == (name, value)


def test_a_scenario_takes_traffic_and_a_fleet_from_files(greenhaul):
    Path("jam.toml").write_text('[[traffic]]\nfrom = "07:00"\nto = "12:00"\nfactor = 0.5\n')
    Path("fleet.csv").write_text("name,preset,count\nBig,truck_18t,2\n")
    scenario = parse_scenario("x:settings=jam.toml,fleet=fleet.csv", engine.read_day("stops.csv"), [])
    assert (scenario.traffic[0].factor, scenario.fleet[0].name, scenario.prices) == (0.5, "Big", None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--scenario a:wind-speed=99", '--scenario "a:wind-speed=99": The wind speed must be from 0 to 40'),
        ("--scenario a:wind-sped=9", "Did you mean wind-speed?"),
        ("--scenario a:wind-speed", "wind-speed needs a value"),
        ("--scenario a:wind-speed=1,5", 'decimal point and no unit, not "1,5"'),
        ("--scenario a:wind-speed=nan", "must be a number"),
        ("--scenario a:wage=30%", "a change such as +30%"),
        ("--scenario a:fuel-price=+0.20", "Give the new value itself"),
        ("--wind-from up", "is not a direction"),
        ("--scenario a:surface=sand", "Unknown surface"),
        ("--scenario a:fleet=missing.csv", "no such file"),
        ("--scenario winter-gael", 'Did you mean "Winter gale"?'),
        ("--scenario fuel-30%", 'Did you mean "Fuel +30 %"?'),
        ("--scenario a:wage=1 --likelihood a=0.5", "add up to 50 %"),
        ("--likelihood 0.5", "Write NAME=SHARE"),
        ("--out report.pdf", ".html, .json or .txt"),
    ],
)
def test_bad_input_is_named_before_any_search(greenhaul, flags, message):
    run = greenhaul(f"{COMPARE} {flags}")
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert "Searching" not in run.err
