"""What each release offered and stored. Its folder is a record: add to it, but never write a file again."""

import inspect
import json
from collections.abc import Mapping
from pathlib import Path

import pytest
import typer.main

import engine
from benchmarks.recorded import CASES, PRICE_TOLERANCE, recorded_plans, repricing_error
from engine.cli.app import app
from sample_data import HISTORY_DATE, SAMPLES

RELEASE = Path(__file__).parent / "41778dc"
SURFACE = json.loads((RELEASE / "surface.json").read_text("utf-8"))
SURFACE["InputError"] += ["message!", "field"]  # the record has no arguments for an exception
EXPECTED = json.loads((RELEASE / "expected.json").read_text("utf-8"))
COMMANDS = [name for name in SURFACE if name.startswith("greenhaul")]
MAPPINGS = ("PRESETS", "SURFACES")


@pytest.mark.parametrize("name", MAPPINGS)
def test_every_released_mapping_keeps_its_keys(name):
    assert name in engine.__all__
    assert isinstance(getattr(engine, name), Mapping)
    assert set(SURFACE[name]) <= set(getattr(engine, name))


@pytest.mark.parametrize("name", [name for name in SURFACE if name not in (*COMMANDS, *MAPPINGS)])
def test_every_released_name_keeps_its_arguments_and_attributes(name):
    """In the record, `!` follows a required argument and `.` leads an attribute."""
    assert name in engine.__all__
    offered = getattr(engine, name)
    attributes = {entry[1:] for entry in SURFACE[name] if entry.startswith(".")}
    arguments = [entry for entry in SURFACE[name] if not entry.startswith(".")]
    assert attributes <= set(dir(offered))
    parameters = inspect.signature(offered).parameters
    names = [entry.removesuffix("!") for entry in arguments]
    assert set(names) <= set(parameters)
    required = {f"{each.name}!" for each in parameters.values() if each.default is each.empty}
    assert required <= set(arguments)
    positional = [each.name for each in parameters.values() if each.kind is each.POSITIONAL_OR_KEYWORD]
    assert positional[: len(names)] == names[: len(positional)]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_released_flag_is_still_taken(name):
    command = typer.main.get_command(app)
    for word in name.split()[1:]:
        command = command.commands[word]
    assert set(SURFACE[name]) <= {flag for parameter in command.params for flag in parameter.opts}


@pytest.mark.parametrize("name", EXPECTED)
def test_every_released_scenario_opens_whole(name):
    saved = engine.read_saved(RELEASE / name)
    found = {
        "total_cost": saved.plan.total_cost,
        "fuel_l": saved.plan.fuel_l,
        "stops": len(saved.day.stops),
        "routes": len(saved.plan.routes),
        "pins": len(saved.pins),
        "predictors": len(saved.predictors),
        "locks": len(saved.day.locks),
        "today": len(saved.today),
        "outcomes": len(saved.comparison.outcomes) if saved.comparison else 0,
    }
    assert found == pytest.approx(EXPECTED[name], rel=1e-9)
    assert saved.notes == ()


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_every_released_export_gives_its_routes_back(name):
    exported = json.loads((RELEASE / "plan.json").read_text("utf-8"))
    routes = engine.read_routes(RELEASE / name)
    stop_ids = [tuple(leg["to"] for leg in route["legs"][:-1]) for route in exported["routes"]]
    assert [route.stop_ids for route in routes] == stop_ids


def test_the_released_predictor_still_predicts():
    predictor = engine.read_predictor(RELEASE / "traffic_model.json")
    day = predictor.apply(SAMPLES[0].load(), HISTORY_DATE).day
    assert min(period.factor for period in day.traffic) < 1


@pytest.mark.parametrize("name", CASES)
def test_recorded_routes_cost_what_they_did(name, request):
    if CASES[name].is_public:
        request.getfixturevalue("public_data")
    assert repricing_error(CASES[name].day(), recorded_plans()[name]) <= PRICE_TOLERANCE
