import pytest

from sample_data import SAMPLES


def sample(stops):
    return next(day for day in (sample.load() for sample in SAMPLES) if len(day.stops) == stops)


@pytest.fixture(scope="session")
def small_day():
    return sample(25)


@pytest.fixture(scope="session")
def medium_day():
    return sample(100)


@pytest.fixture(scope="session")
def large_day():
    return sample(1_000)
