import json
from pathlib import Path

import pytest

import engine

_STOPS = """id,type,lat,lon,delivery_kg
D,depot,50,4,
N1,,50.1,4,900
N2,,50.2,4,900
S1,,49.9,4,900
S2,,49.8,4,900
"""
_CROSSED = "vehicle,stop\nA,N2\nA,S2\nB,N1\nB,S1\n"
_SOLVE = "solve day.csv --iterations 1"


@pytest.fixture(autouse=True)
def files(greenhaul):
    Path("day.csv").write_text(_STOPS)
    Path("routes.csv").write_text(_CROSSED)
    Path("later.csv").write_text(_STOPS.replace("S1,,49.9,4,900", "N3,,50.3,4,100"))


def shape(run):
    routes = json.loads(run.out)["routes"]
    return {route["vehicle"]: [leg["to"] for leg in route["legs"][:-1]] for route in routes}


@pytest.mark.slow
def test_a_locked_route_and_a_pin_are_kept_and_saved(greenhaul):
    run = greenhaul(f"{_SOLVE} --start routes.csv --lock A --pin N1=B --json --out a.greenhaul")
    assert shape(run)["A"] == ["N2", "S2"]
    assert "N1" in shape(run)["B"]
    later = greenhaul("solve later.csv --start a.greenhaul --fit-in --json")
    assert (shape(later)["A"], set(shape(later)["B"])) == (["N2", "S2"], {"N1", "N3"})
    assert "locks and pins still hold" in later.err


def test_fitting_in_says_what_changed(greenhaul):
    Path("routes.csv").write_text("vehicle,stop\nA,N1\nA,N2\nB,S1\nC,S2\n")
    out = greenhaul("solve later.csv --start routes.csv --fit-in").out
    assert out.split("Against the earlier plan\n")[1].splitlines() == [
        "  Fitted in: N3.",
        "  No longer among the stops: S1.",
        "  Changed: A and B. 1 other route keeps its stops.",
    ]


def test_the_saving_against_today_is_the_difference_of_two_prices(greenhaul):
    today = json.loads(greenhaul("price day.csv --plan routes.csv --json").out)
    run = greenhaul(f"{_SOLVE} --today routes.csv --json --out a.greenhaul")
    plan, told = json.loads(run.out), " ".join(run.err.split())
    assert f"saves €{round(today['total_cost']) - round(plan['total_cost'])} " in told
    assert f"{today['fuel_l'] - plan['fuel_l']:.1f} L less fuel" in told
    assert f"{today['co2e_kg'] - plan['co2e_kg']:.1f} kg less CO2e" in told
    assert len(engine.read_saved("a.greenhaul").today) == 2


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ("--lock A", "--start PLAN"),
        ("--fit-in", "--start PLAN"),
        ("--start routes.csv --lock Z", 'no vehicle "Z"'),
        ("--start routes.csv --pin N1", "needs a stop's id and a vehicle"),
        ("--start routes.csv --pin X=A", '"X" is not the id'),
        ("--start routes.csv --pin N1=Z", "Z"),
        ("--start routes.csv --lock A --pin N2=B", "N2"),
        ("--today later.csv", "later.csv"),
    ],
)
def test_bad_input_is_named(greenhaul, flags, told):
    run = greenhaul(f"{_SOLVE} {flags}")
    assert (run.code, run.out) == (2, "")
    assert told in " ".join(run.err.splitlines()[-3:])
