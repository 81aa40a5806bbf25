import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len

import engine
from engine import Progress
from engine.cli.progress import progress_display, stop_on_interrupt
from tests.files.uploads import PRPLIB, STOPS

SOLVE = "solve stops.csv --iterations 2"


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def test_json_stands_alone_on_standard_output_and_equals_the_api_s(greenhaul):
    write("stops.csv", STOPS.replace("service_min", "phone"))
    run = greenhaul(f"{SOLVE} --json --seed 7 --method gwo --threads 1 --out plan.json")
    document = json.loads(run.out)
    plan = engine.solve(engine.read_day("stops.csv"), iterations=2, seed=7, method="gwo")
    assert (run.code, document["total_cost"]) == (0, plan.total_cost)
    assert [document["search"][name] for name in ("method", "seed", "iterations")] == ["gwo", 7, 2]
    assert 'Note: stops.csv: Did not use this column: "phone".' in run.err
    assert Path("plan.json").read_text() == run.out


def test_a_flag_wins_over_the_settings_file(greenhaul):
    write("day.toml", "[conditions]\nwind_ms = 9\nwind_from_deg = 45\ntemperature_c = 30")
    run = greenhaul(f"{SOLVE} --settings day.toml --wind-speed 0 --temperature -5 --surface GRAVEL --json")
    expected = {"wind_ms": 0, "wind_from_deg": 45, "temperature_c": -5, "surface": "gravel"}
    assert json.loads(run.out)["conditions"] == expected | {"surface_everywhere": False}


def test_a_depot_in_the_south_west_and_a_preset(greenhaul):
    write("stops.csv", "lat,lon\n-33.5,-70.6\n")
    (route,) = json.loads(greenhaul(f"{SOLVE} --depot -33.4,-70.6 --vehicle van_3.5t --json").out)["routes"]
    assert route["vehicle_type"] == "van_3.5t"
    assert route["distance_km"] == pytest.approx(2 * 1.2 * 11.1195, rel=1e-4)


def test_wind_without_coordinates_is_noted(greenhaul):
    write("stops.csv", PRPLIB)
    assert "wind has no effect" in greenhaul(f"{SOLVE} --wind-speed 5").err
    assert "wind" not in greenhaul(SOLVE).err


def test_the_summary_gives_totals_routes_and_reasons(greenhaul):
    write("stops.csv", STOPS.replace("1250.5", "4100"))
    run = greenhaul(f"{SOLVE} --out plan.json")
    document = json.loads(Path("plan.json").read_text())
    words = " ".join(run.out.split())
    assert run.code == 0
    assert "1 of 2 stops served by 1 vehicle, all on time" in words
    assert f"Total cost (€) {document['total_cost']:,.2f} Fuel {document['cost']['fuel']:,.2f}" in words
    assert f"Unassigned: 1 stop Café Müller (007): {document['unassigned'][0]['reason']}" in words


def test_users_text_stays_text_within_80_columns(greenhaul):
    name = "[red]<b>{{7*7}}:smile:[/]"
    write("stops.csv", STOPS.replace("Düren", name).replace("Café Müller", "\x1b[2J" + "東京" * 60))
    write("fleet.csv", f"name,preset,\x1b[31mcolour\n{'Long name ' * 9},truck_7.5t,")
    run = greenhaul(f"{SOLVE} --fleet fleet.csv")
    assert name in run.out
    assert "\x1b" not in run.out + run.err
    assert max(map(cell_len, run.out.splitlines())) <= 80


@pytest.mark.slow
@pytest.mark.usefixtures("greenhaul")
def test_an_ascii_terminal_gets_the_nearest_letters():
    command = [sys.executable, "-m", "engine.cli", *SOLVE.split()]
    run = subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "Duren" in run.stdout.decode("ascii")
    assert "Total cost (EUR)" in run.stdout.decode("ascii")


def test_ctrl_c_stops_the_search_and_prints_the_best_plan(greenhaul, monkeypatch):
    solve, handler, pressed = engine.solve, signal.getsignal(signal.SIGINT), []

    def press_once(progress):
        if progress.phase == "searching" and not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(engine, "solve", lambda day, **how: solve(day, **how | {"on_progress": press_once}))
    run = greenhaul("solve stops.csv --seconds 120 --json")
    document = json.loads(run.out)
    assert (run.code, document["search"]["stopped_by"], document["unassigned"]) == (0, "user", [])
    assert signal.getsignal(signal.SIGINT) is handler


def test_progress_in_a_log_is_a_few_plain_lines(capsys):
    with stop_on_interrupt() as stop, progress_display(stop) as show:
        show(Progress(phase="compiling"))
        for step in range(1_000):
            show(Progress(phase="searching", fraction=step / 1_000, best_cost=2_000 - step))
    lines = capsys.readouterr().err.splitlines()
    assert lines[:2] == ["Compiling, on first use only... 0%", "Searching... 0%, best cost 2,000.00"]
    assert len(lines) == 6


def test_a_search_from_a_plan_ends_no_dearer(greenhaul):
    first = json.loads(greenhaul(f"{SOLVE} --json --out plan.json").out)
    again = json.loads(greenhaul(f"{SOLVE} --json --start plan.json --out plan.json --convergence 1e-4").out)
    assert again["total_cost"] <= first["total_cost"] + 1e-9


def test_an_exact_model_with_no_plan_yet_says_so_first(greenhaul):
    run = greenhaul("solve stops.csv --method exact --seconds 0.001")
    assert run.code == 0
    assert run.out.startswith("The exact model had no plan yet")
    assert "best cost 0.00" not in run.err
    assert "no plan yet" not in greenhaul("solve stops.csv --method exact").out
