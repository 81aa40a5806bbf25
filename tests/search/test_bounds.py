"""Compiled kernels do not check their indexes. Here they are compiled with checks, and really search."""

import os
import subprocess
import sys

import pytest

SEARCH = """
from dataclasses import replace
import numpy as np
import engine
from benchmarks.recorded import CASES
from engine.compiler.jit import inline, kernel

@inline
def last(values):
    return values[len(values)]

@kernel
def overrun(values):
    return last(values)

try:
    overrun(np.zeros(1))
except IndexError:
    print("checked")

for name, case in CASES.items():
    if case.method == "gwo-mlp" and not case.is_public:
        day = case.day()
        day = replace(day, stops=day.stops[:650])  # enough for subproblems and for scaled arcs
        print(name, engine.solve(day, iterations=2, threads=1).stops_served > 0)

day = CASES["yorkshire"].day()
stops = [replace(stop, pickup_kg=0) for stop in day.stops]
day = replace(day, stops=stops, traffic=(), rules=engine.Rules(max_shift_s=None, break_after_s=None))
print("plain", engine.solve(day, iterations=2, threads=1, objective="distance").stops_served > 0)
"""


@pytest.mark.slow
def test_no_index_leaves_its_array_in_a_search_with_every_rule():
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    lines = subprocess.check_output([sys.executable, "-c", SEARCH], env=environment, text=True).splitlines()
    assert lines[0] == "checked"
    assert [line.split()[-1] for line in lines[1:]] == ["True"] * 11
