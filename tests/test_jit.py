import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from engine import Itinerary, price
from engine.compiler import cache, jit
from sample_data import SAMPLES

ROOT = Path(__file__).parents[1]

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

# A kernel that reaches a routine two folders down, which reads a constant from a module with no kernel.
SOURCES = {
    "rates.py": "RATE = 2.0\n",
    "deep/er/part.py": '''
from engine.compiler.jit import routine
from rates import RATE

@routine
def scaled(value):
    """A docstring."""
    return RATE * value
''',
    "top.py": """
from typing import NamedTuple
from deep.er import part
from engine.compiler.jit import is_compiled, kernel

class Pair(NamedTuple):
    first: float
    second: float

@kernel
def total(pair):
    return part.scaled(pair.first) + 1

was_on_disk = is_compiled(total)
print(total(Pair._make((10.0, 20.0))), was_on_disk, sum(total.stats.cache_hits.values()))
""",
}


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.kernels = folder / "cache" / "kernels"
        for name, source in SOURCES.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(source)

    def edit(self, name, old, new):
        (self.folder / name).write_text((self.folder / name).read_text().replace(old, new))

    def run(self, prelude=""):
        """The kernel's result, whether it was said to be on disk, and how often it was loaded from there."""
        environment = os.environ | {"GREENHAUL_CACHE": str(self.kernels.parent), "PYTHONPATH": str(ROOT)}
        command = [sys.executable, "-B", "-W", "error", "-c", f"{prelude}\nimport top"]
        return subprocess.check_output(command, cwd=self.folder, env=environment, text=True).strip()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.mark.slow
def test_the_kernels_give_the_same_as_plain_python():
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    cost, served = subprocess.check_output([sys.executable, "-c", AS_PYTHON], env=environment).split()
    day = SAMPLES[0].load()
    compiled = price(day, [Itinerary(stop_ids=[day.stops[0].id, day.stops[1].id])])
    assert (float(cost), int(served)) == (pytest.approx(compiled.total_cost, rel=1e-6), 25)


@pytest.mark.slow
def test_a_kernel_is_compiled_again_when_anything_in_it_changes_and_only_then(project):
    assert project.run() == "21.0 False 0"
    project.edit("deep/er/part.py", "A docstring.", "Another\n    docstring.")
    assert project.run() == "21.0 True 1"
    project.edit("deep/er/part.py", "RATE * value", "RATE + value")
    assert project.run() == "13.0 False 0"
    project.edit("rates.py", "2.0", "3.0")
    assert project.run() == "14.0 False 0"
    project.edit("top.py", "first: float\n    second: float", "second: float\n    first: float")
    assert project.run() == "24.0 True 0"


@pytest.mark.slow
def test_a_damaged_file_is_compiled_again_and_replaced(project):
    project.run()
    (file,) = project.kernels.glob("*/*")
    whole = file.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle], whole[:middle] + b"damage" + whole[middle + 6 :]):
        file.write_bytes(damaged)
        assert project.run() == "21.0 False 0"
    assert project.run() == "21.0 True 1"


@pytest.mark.slow
def test_with_nowhere_to_write_a_kernel_still_runs(project):
    project.kernels.parent.touch()
    assert project.run() == "21.0 False 0"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size to set")
def test_a_write_that_fails_halfway_leaves_nothing_behind(project):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert project.run(full_disk) == "21.0 False 0"
    assert list(project.kernels.glob("*/*")) == []


@pytest.mark.slow
def test_folders_that_were_not_used_for_long_are_pruned(project):
    project.run()
    (in_use,) = project.kernels.iterdir()
    abandoned = project.kernels / "abandoned"
    (abandoned / "inner").mkdir(parents=True)
    long_ago = time.time() - cache.UNUSED_FOR_S - 60
    for folder in (in_use, abandoned):
        os.utime(folder, (long_ago, long_ago))
    project.run()
    project.edit("rates.py", "2.0", "3.0")
    project.run()
    assert (in_use.exists(), abandoned.exists()) == (True, False)


@pytest.mark.slow
def test_another_release_of_numba_runs_without_touching_its_internals(project):
    prelude = """
import sys, numba
numba.version_info = numba.version_info._replace(short=(0, 99))
sys.modules["engine.compiler.linking"] = sys.modules["engine.compiler.cache"] = None
"""
    assert project.run(prelude) == "21.0 False 0"


def test_only_tested_releases_of_numba_can_be_installed():
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    first, last = min(jit.TESTED_RELEASES), max(jit.TESTED_RELEASES)
    assert f"numba>={first[0]}.{first[1]},<{last[0]}.{last[1] + 1}" in dependencies
