import os
import subprocess
import sys

import pytest

from engine import Itinerary, jit, price
from sample_data import SAMPLES

# NumPy is slow to find a record's field by attribute, so for the search each becomes a property.
AS_PYTHON = """
import operator, numpy as np, engine, sample_data
day = sample_data.SAMPLES[0].load()
print(engine.price(day, [engine.Itinerary(stop_ids=[day.stops[0].id, day.stops[1].id])]).total_cost)

def field(record, name):
    if name not in record.dtype.names:
        raise AttributeError(name)
    setattr(np.record, name, property(operator.itemgetter(name)))
    return record[name]

np.record.__getattribute__, np.record.__getattr__ = np.void.__getattribute__, field
np.record.__getitem__, np.record.__setattr__ = np.void.__getitem__, np.void.__setitem__
print(engine.solve(day, iterations=0).stops_served)
"""


def test_the_kernels_give_the_same_as_plain_python():
    """Python also checks every index, which compiled code does not."""
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    cost, served = subprocess.check_output([sys.executable, "-c", AS_PYTHON], env=environment).split()
    day = SAMPLES[0].load()
    compiled = price(day, [Itinerary(stop_ids=[day.stops[0].id, day.stops[1].id])])
    assert (float(cost), int(served)) == (pytest.approx(compiled.total_cost, rel=1e-6), 25)


def test_each_layer_has_a_cache_folder_of_its_own(monkeypatch, tmp_path):
    monkeypatch.setenv("GREENHAUL_CACHE", str(tmp_path))
    folders = {jit.cache_folder.__wrapped__(layer) for layer in ("costing", "search")}
    assert folders == set((tmp_path / "kernels").iterdir())
    assert len(folders) == 2


def test_with_nowhere_to_write_the_kernels_are_not_cached(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GREENHAUL_CACHE", str(tmp_path / "file"))
    assert jit.cache_folder.__wrapped__() is None
