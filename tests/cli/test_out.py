"""`--out`, and commands on a saved scenario."""

import json
import shutil
from pathlib import Path

import pytest

import engine
from engine import InputError, read_saved
from engine.cli import results
from engine.store.parts import wrapping
from tests.files.uploads import PRPLIB
from tests.saving.test_saved import FORMAT_1

SOLVE = "solve stops.csv --iterations 0"


@pytest.fixture
def saved(greenhaul):
    return read_saved(shutil.copy(FORMAT_1, "day.greenhaul"))


def cost(run):
    assert run.code == 0, run.err
    return pytest.approx(json.loads(run.out)["total_cost"], rel=1e-9)


def test_every_form_is_written_at_once_and_those_with_routes_price_the_same(greenhaul):
    names = ["p.XLSX", "p.csv", "p.json", "p.greenhaul", "p.geojson", "p.gpx"]
    solved = json.loads(greenhaul(f"{SOLVE} --json --out {' --out '.join(names)}").out)["total_cost"]
    assert {path.name for path in Path().iterdir()} == {*names, "stops.csv"}
    for name in names[:4]:
        assert solved == cost(greenhaul(f"price stops.csv --plan {name} --json"))
    assert solved == cost(greenhaul("price p.greenhaul --json"))


@pytest.mark.parametrize(
    ("out", "expected"), [("p.gpx", "p.gpx: GPX needs a latitude"), ("no/p.xlsx", "There is no folder")]
)
def test_a_file_that_cannot_be_made_is_refused_before_the_search(greenhaul, monkeypatch, out, expected):
    monkeypatch.setattr("engine.solve", None, raising=False)
    Path("prp.txt").write_text(PRPLIB)
    run = greenhaul(f"solve prp.txt --out p.csv --out {out}")
    assert (run.code, Path("p.csv").exists()) == (2, False)
    assert expected in run.err


def test_one_failed_file_costs_neither_the_others_nor_the_summary(greenhaul, monkeypatch):
    def write(path, content):
        if path.suffix == ".xlsx":
            raise InputError(f"{path}: The file cannot be written.")
        path.write_bytes(content)

    monkeypatch.setattr(results, "write_atomically", write)
    run = greenhaul(f"{SOLVE} --out p.xlsx --out p.csv")
    assert (run.code, Path("p.csv").exists(), "Total cost" in run.out) == (2, True, True)
    assert "Error: p.xlsx" in run.err


def test_pricing_a_saved_scenario_shows_what_was_saved(greenhaul, saved):
    run = greenhaul("price day.greenhaul --json")
    assert saved.plan.total_cost == cost(run)
    assert json.loads(run.out)["unassigned"][0]["reason"] == saved.plan.unassigned[0].reason


@pytest.mark.parametrize(
    "line",
    [
        "price day.greenhaul --out day.greenhaul",
        "price day.greenhaul --plan day.greenhaul",
        "solve day.greenhaul --start day.greenhaul --iterations 0",
        "solve stops.csv --start day.greenhaul --iterations 0",
        "compare day.greenhaul --scenario cold:temperature=0 --iterations 0",
    ],
)
def test_a_command_reads_a_saved_scenario_once(greenhaul, saved, monkeypatch, line):
    read, unpack = [], wrapping._unpacked
    monkeypatch.setattr(wrapping, "_unpacked", lambda file: read.append(file.name) or unpack(file))
    assert (greenhaul(line).code, read) == (0, ["day.greenhaul"])


def test_a_flag_wins_and_saving_again_remembers_what_the_routes_were_for(greenhaul, saved):
    run = greenhaul("price day.greenhaul --wind-speed 15 --json --out day.greenhaul")
    again = read_saved("day.greenhaul")
    assert again.plan.total_cost == cost(run) != saved.plan.total_cost
    assert (again.day.conditions.wind_ms, again.planned_for.conditions.wind_ms) == (15, 0)
    assert (again.plan.search, again.shortest is None) == (saved.plan.search, False)


def test_another_fleet_takes_over_the_saved_routes(greenhaul, saved):
    (route,) = json.loads(greenhaul("price day.greenhaul --vehicle truck_18t --json").out)["routes"]
    assert route["vehicle_type"] == "truck_18t"
    assert tuple(leg["to"] for leg in route["legs"][:-1]) == saved.plan.routes[0].stop_ids


def test_solving_starts_from_the_saved_plan_and_keeps_the_pins(greenhaul, saved, monkeypatch):
    starts, solve = [], engine.solve

    def watched(day, **options):
        starts.append(options["start"])
        return solve(day, **options)

    monkeypatch.setattr(engine, "solve", watched, raising=False)
    assert greenhaul("solve day.greenhaul --iterations 0 --out day.greenhaul").code == 0
    again = read_saved("day.greenhaul")
    assert starts == [saved.plan]
    assert (again.title, again.pins, again.likelihoods) == (saved.title, saved.pins, saved.likelihoods)
    assert (again.planned_for, again.comparison.search) == (None, saved.comparison.search)


@pytest.mark.parametrize("flag", ["--depot 50.1,6.1", "--legs legs.csv"])
def test_other_ground_keeps_the_pins_and_drops_the_comparison(greenhaul, saved, flag):
    Path("legs.csv").write_text("from,to,distance_km\nB,007,99\n")
    run = greenhaul(f"price day.greenhaul {flag} --json --out new.greenhaul")
    again = read_saved("new.greenhaul")
    assert saved.plan.total_cost != cost(run)
    assert (again.pins, again.comparison, again.shortest) == (saved.pins, None, None)
    assert "comparison" in run.err
