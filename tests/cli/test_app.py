import runpy
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from engine import InputError


@pytest.mark.parametrize(
    ("line", "flags"),
    [
        ("", []),
        ("--port 8600 --host localhost --no-browser", ["--port=8600", "--host=localhost", "--no-browser"]),
    ],
)
def test_the_bare_command_hands_over_to_the_dashboard(greenhaul, monkeypatch, line, flags):
    calls = []
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(
        runpy, "run_module", lambda name, run_name: calls.append((name, run_name, sys.argv[1:]))
    )
    assert greenhaul(line).code == 0
    assert calls == [("dashboard", "__main__", flags)]


def test_version(greenhaul):
    assert greenhaul("--version") == (0, f"greenhaul {metadata.version('greenhaul')}\n", "")


def test_help_does_not_load_the_compiler_or_the_dashboard():
    command = [sys.executable, "-X", "importtime", "-m", "engine.cli", "solve", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--wind-speed" in run.stdout
    assert not {"numba", "sklearn", "streamlit"} & set(run.stderr.split())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve missing.csv", "missing.csv: There is no such file"),
        ("solve stops.csv --wind-speed 99", "--wind-speed: The wind speed must be from 0 to 40"),
        ("solve stops.csv --temperature nan", "--temperature: The temperature must be a number"),
        ("solve stops.csv --surface ice", '--surface: Unknown surface "ice"'),
        ("solve stops.csv --vehicle bike", '--vehicle: Unknown vehicle preset "bike"'),
        ("solve stops.csv --vehicle van_3.5t --fleet stops.csv", "either --fleet or --vehicle"),
        ("solve stops.csv --depot 50,9,6", "--depot"),
        ("solve stops.csv --method magic", "magic"),
        ("solve stops.csv --seconds soon", "--seconds"),
        ("solve stops.csv --seconds nan", "must be"),
        ("solve stops.csv --threads 0", "must be"),
        ("solve stops.csv --out plan.pdf", ".xlsx, .csv, .geojson"),
        ("solve stops.csv --out ./stops.csv", "would overwrite stops.csv"),
        ("solve stops.csv --start stops.csv", "no column headed vehicle. "),
        ("price stops.csv", "--plan"),
        ("--port 8600 solve stops.csv", "for the dashboard"),
    ],
)
def test_bad_input_exits_with_2_before_any_search(greenhaul, line, expected):
    before = Path("stops.csv").read_bytes()
    run = greenhaul(line)
    assert (run.code, run.out) == (2, "")
    assert expected in run.err
    assert "Searching" not in run.err
    assert Path("stops.csv").read_bytes() == before


def test_an_error_of_several_lines_is_called_one_once(greenhaul, monkeypatch):
    def refuse(*_, **__):
        raise InputError("Too few rows.\nRead Date as date.")

    monkeypatch.setattr(sys.modules["engine.cli.app"], "app", refuse)
    assert greenhaul("learn").err == "Error: Too few rows.\nRead Date as date.\n"
