"""Small generated histories with a known pattern in them."""

import datetime as dt
import random

import pytest

import engine
from engine import Day, InputError, Stop
from tests.files.uploads import upload

FIRST = dt.date(2026, 1, 5)
MONDAY = dt.date(2026, 3, 16)  # the day after 70 days of history
SIZES_KG = {"A": 100, "B": 400, "007": 900}
DAY = Day(
    depots=[Stop(id="depot", lat=50.9, lon=6.9)],
    stops=[
        Stop(id=name, lat=50.7 + 0.1 * nth, lon=7.1, delivery_kg=50)
        for nth, name in enumerate([*SIZES_KG, "new"])
    ],
)


def table(headings, rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)]) + "\n"


def order_rows(share=lambda date, degrees, draw: draw.gammavariate(25, 1 / 25), days=70):
    draw = random.Random(1)
    dated = [(FIRST + dt.timedelta(nth), draw.randrange(0, 30)) for nth in range(days)]
    return [
        [date, name, round(kg * share(date, degrees, draw), 1), degrees]
        for date, degrees in dated
        for name, kg in SIZES_KG.items()
    ]


def orders(rows):
    return table("date,customer,quantity_kg,temperature_c", rows)


def trip_rows(factor=lambda weekday, hour: 0.5 if 7 <= hour < 10 else 1, days=28, noise=0.03):
    """Trips of 5 km from 06:10 to 15:10, at 60 km/h times the factor."""
    draw = random.Random(1)
    return [
        [
            f"{date} {hour:02}:10",
            round(5 / factor(date.weekday(), hour) * draw.lognormvariate(0, noise), 3),
            5,
        ]
        for date in (FIRST + dt.timedelta(nth) for nth in range(days))
        for hour in range(6, 16)
    ]


def trips(rows):
    return table("start,duration_min,distance_km", rows)


def fuel_rows(litres=lambda load_kg: 6 + load_kg / 1_000, count=80, noise=0.01):
    """Trips of 40 km in 45 minutes."""
    draw = random.Random(1)
    loads = [500 + 500 * (3 * nth % 5) for nth in range(count)]
    return [
        [FIRST + dt.timedelta(nth), 40, 45, kg, round(litres(kg) * draw.lognormvariate(0, noise), 3)]
        for nth, kg in enumerate(loads)
    ]


def fuel(rows):
    return table("date,distance_km,duration_min,load_kg,fuel_l", rows)


def learn(content, **options):
    return engine.learn(upload(content, "log.csv"), **options)


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        learn(content, **options)
    return str(caught.value)


def said(predictor):
    return "\n".join(predictor.notes)
