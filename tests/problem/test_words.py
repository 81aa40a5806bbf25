import pytest

from engine.problem.words import clock, counted, duration, kilograms


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (0, "00:00"),
        (29_100, "08:05"),
        (29_129, "08:05"),
        (32_399, "09:00"),
        (86_399, "00:00 (+1 day)"),
        (91_800, "01:30 (+1 day)"),
        (2 * 86_400, "00:00 (+2 days)"),
        (-1_800, "23:30 (-1 day)"),
    ],
)
def test_clock(seconds, text):
    assert clock(seconds) == text


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (0, "0 min"),
        (0.01, "1 s"),
        (40, "40 s"),
        (59.6, "1 min"),
        (1_500, "25 min"),
        (3_599, "1 h"),
        (7_500, "2 h 05 min"),
        (30 * 3_600, "30 h"),
    ],
)
def test_duration(seconds, text):
    assert duration(seconds) == text


@pytest.mark.parametrize(
    ("mass_kg", "text"),
    [(0, "0 kg"), (100, "100 kg"), (4_100, "4,100 kg"), (1_000.5, "1,000.5 kg"), (0.1 + 0.2, "0.3 kg")],
)
def test_kilograms(mass_kg, text):
    assert kilograms(mass_kg) == text


def test_counted():
    assert [counted(number, "stop") for number in (0, 1, 1_000)] == ["0 stops", "1 stop", "1,000 stops"]
