import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# OpenMP's and OpenBLAS's threads spin while they wait for a core that the other test process holds.
os.environ.setdefault("OMP_NUM_THREADS", "1")

# Seeded, so that a failure repeats; no deadline, since the first example may compile the kernels.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of our imported modules, so any edit would change the examples.
# It has no setting against that. This line fails if a release of it renames the function.
pytest.MonkeyPatch().setattr(providers, "_get_local_constants", providers.Constants)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, which the project may not redistribute."""
    folder = os.environ.get("GREENHAUL_DATA")
    if not folder:
        pytest.skip("GREENHAUL_DATA is not set, so the public benchmark files are not available")
    return Path(folder)
