"""Distances as the crow flies."""

import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.roads.great_circle import EARTH_RADIUS_M, distances_m, positions

M_PER_DEGREE = EARTH_RADIUS_M * math.pi / 180


@pytest.mark.parametrize(
    ("origin", "destination", "degrees"),
    [
        ((0, 0), (90, 0), 90),
        ((0, 179.5), (0, -179.5), 1),
        ((60, 0), (60, 180), 60),
        ((10, 20), (-10, -160), 180),
        ((50, 7), (50.00001, 7), 0.00001),
    ],
)
def test_known_arcs(origin, destination, degrees):
    assert distances_m(positions(*origin), positions(*destination)) == pytest.approx(degrees * M_PER_DEGREE)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_position_is_no_distance_from_itself(lat, lon):
    assert distances_m(positions(lat, lon), positions(lat, lon)) == 0


def test_it_imports_no_numba():
    script = "import sys, engine.roads.great_circle; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
