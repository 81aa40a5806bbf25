"""Time and memory, each in a process of its own, through the command that users run."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from resource import struct_rusage
from typing import Any

from benchmarks.report import Figure
from sample_data import SAMPLES


def peak_gb(usage: struct_rusage) -> float:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1_024) / 1e9


def _solve(stops: int, *options: str, **environment: str) -> tuple[Any, float, float]:
    """The plan's JSON, the seconds that the whole command took, and its peak memory in GB. Needs Unix."""
    folder = next(sample.folder for sample in SAMPLES if len(sample.load().stops) == stops)
    files = ["stops.csv", "--fleet", "fleet.csv", "--legs", "legs.csv", "--settings", "settings.toml"]
    command = [sys.executable, "-m", "engine.cli", "solve", *files, "--json", *options]
    began = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | environment, stdout=output, stderr=subprocess.DEVNULL
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return json.load(output), seconds, peak_gb(usage)


def start_up(_: range) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        first_s, later_s = (_solve(25, "--iterations", "0", GREENHAUL_CACHE=cache)[1] for _ in range(2))
    yield Figure("Command, first start with its compile, to a plan", first_s, "s", 90)
    yield Figure("Command, later start to a plan", later_s, "s", 15)


def large_day(_: range) -> Iterator[Figure]:
    _solve(25, "--iterations", "0")  # puts the kernels on disk
    plan, seconds, memory_gb = _solve(1_000, "--seconds", "27")
    detail = f"--seconds 27; cost {plan['total_cost']:,.0f}, {len(plan['routes'])} routes"
    yield Figure("1,000-stop sample: the whole command", seconds, "s", 30, detail)
    yield Figure("1,000-stop sample: peak memory", memory_gb, "GB", 1.5)
    yield Figure("1,000-stop sample: stops not served", len(plan["unassigned"]), "", 0)
