"""`greenhaul learn`, and `--learned` on the other commands."""

import json
from pathlib import Path

import pytest

import engine
from tests.learning import logs

STOPS = "id,type,lat,lon,delivery_kg\nD,depot,50.9,6.9,\nA,,50.8,7.1,50\nB,,50.7,7.0,50\nnew,,50.7,7.1,50\n"
SOLVE = "--iterations 2 --threads 1 --method gwo"


@pytest.fixture
def learned(greenhaul):
    """Writes orders.json: 100 and 400 kg, and twice that on Mondays."""
    Path("day.csv").write_text(STOPS)
    Path("orders.csv").write_text(logs.orders(logs.order_rows(lambda date, *_: 1 + (date.weekday() == 0))))
    return greenhaul("learn orders.csv --out orders.json")


def deliveries(path):
    return [stop.delivery_kg for stop in engine.read_day(path).stops]


def test_a_predictor_plans_a_date_and_travels_with_the_scenario(greenhaul, learned):
    assert learned.code == 0
    assert "so the baseline is used" in " ".join(learned.out.split())
    run = greenhaul(f"solve day.csv --learned orders.json --date 2026-03-16 {SOLVE} --out a.greenhaul")
    assert run.code == 0
    assert "using the baseline, as the MLP did not win" in run.err
    assert 'not in the history: "new"' in run.err
    assert "not used" not in run.err
    assert deliveries("a.greenhaul") == [200, 800, 50]

    assert greenhaul("price a.greenhaul --out b.greenhaul").code == 0
    assert deliveries("b.greenhaul") == [200, 800, 50]
    run = greenhaul("price b.greenhaul --date 2026-03-17 --out c.greenhaul")
    assert "no sheet, column or date" not in run.err
    assert deliveries("c.greenhaul") == [100, 400, 50]
    marks = [note for note in engine.read_day("c.greenhaul").notes if note.startswith("Learned")]
    assert marks == ["Learned figures are in this day: Deliveries, for 2026-03-17."]
    (learned_figures,) = engine.read_saved("c.greenhaul").origin.learned
    assert (learned_figures.title, str(learned_figures.date)) == ("Deliveries", "2026-03-17")

    Path("dated.csv").write_text(STOPS.replace("\n", ",2026-03-16\n").replace("2026-03-16", "date", 1))
    assert greenhaul("price dated.csv --plan a.greenhaul --learned c.greenhaul --out d.greenhaul").code == 0
    assert deliveries("d.greenhaul") == [200, 800, 50]


def test_mistakes_with_a_predictor_are_named(greenhaul, learned):
    Path("other.json").write_text(Path("orders.json").read_text().replace("orders.csv", "other.csv"))
    for line, cause in {
        "solve day.csv --learned orders.json": "Give --date YYYY-MM-DD. The history ends on 2026-03-15",
        "compare day.csv --learned orders.json --date soon": '--date: "soon" is not a date',
        "solve day.csv --learned orders.csv": "This is not a predictor",
        "solve day.csv --learned orders.json --learned other.json": "both predict Deliveries",
        "solve day.csv --learned orders.json --out orders.json": "would overwrite orders.json",
        "learn orders.csv --out model.pkl": "End it in .json",
        "learn orders.csv --kind weather": "demand, pickup, travel",
        "learn missing.csv": "missing.csv",
    }.items():
        run = greenhaul(line)
        assert (run.code, run.out) == (2, ""), line
        assert cause in run.err


@pytest.mark.slow
def test_a_fuel_log_is_of_a_type_in_the_fleet(greenhaul):
    Path("fuel.csv").write_text(logs.fuel(logs.fuel_rows()))
    Path("fleet.csv").write_text("name,preset,count\nBox,truck_7.5t,2\nVan,van_3.5t,1\n")
    assert 'types in fleet.csv: "Box" and "Van"' in greenhaul("learn fuel.csv --fleet fleet.csv").err
    run = greenhaul("learn fuel.csv --fleet fleet.csv --vehicle box --json --out f.json --out f.html")
    report = json.loads(run.out)
    assert (report["kind"], report["winner"], report["held_out_rows"]) == ("fuel", "mlp", 16)
    assert "Predicted against actual" in Path("f.html").read_text(encoding="utf-8")
    assert (
        greenhaul(f"solve stops.csv --fleet fleet.csv --learned f.json {SOLVE} --out a.greenhaul").code == 0
    )
    assert [each.fuel_correction is not None for each in engine.read_day("a.greenhaul").fleet] == [
        True,
        False,
    ]
