"""`python -m sample_data.generate_history` rewrites the Rhineland sample's generated logs.

They show the formats and the workflow. What a network finds in them was put there below, so they are no
evidence of accuracy.
"""

import csv
import datetime as dt
import math
import random
from collections.abc import Iterator

import numpy as np

from engine import Day
from engine.learning.logged_fuel import trip_litres
from sample_data import HISTORIES, HISTORY_DATE, SAMPLES

_WEEKS = 20
_WEEKDAYS = (1.0, 0.85, 0.85, 0.95, 1.2, 1.1)  # Monday to Saturday
_NEW_CUSTOMERS = 3

Rows = Iterator[list[object]]


def _dates() -> list[dt.date]:
    days = (HISTORY_DATE - dt.timedelta(back) for back in range(7 * _WEEKS, 0, -1))
    return [day for day in days if day.weekday() < len(_WEEKDAYS)]


def _temperature_c(date: dt.date) -> int:
    season = 10.5 - 8.5 * math.cos(2 * math.pi * (date.timetuple().tm_yday - 20) / 365)
    return round(season + random.Random(date.toordinal()).gauss(0, 4))


def _orders(day: Day, draw: random.Random) -> Rows:
    """Each customer orders on Mondays and one other weekday, more in the warm, around a drifting level."""
    yield ["date", "customer", "delivery_kg", "temperature_c"]
    stops = [stop for stop in day.stops if stop.delivery_kg][:-_NEW_CUSTOMERS]
    other_day = {stop.id: draw.randrange(1, len(_WEEKDAYS)) for stop in stops}
    drift = dict.fromkeys(other_day, 0.0)
    for date in _dates():
        degrees = _temperature_c(date)
        for stop in stops:
            drift[stop.id] = 0.985 * drift[stop.id] + draw.gauss(0, 0.025)
            if date.weekday() in (0, other_day[stop.id]) and draw.random() < 0.8:
                share = _WEEKDAYS[date.weekday()] * math.exp(drift[stop.id] + 0.012 * (degrees - 16))
                yield [
                    date,
                    stop.id,
                    max(1, round(stop.delivery_kg * share * draw.gammavariate(36, 1 / 36))),
                    degrees,
                ]


def _trips(_: Day, draw: random.Random) -> Rows:
    """Two rush hours on weekdays, the second earlier on Fridays, and long trips faster than short ones."""
    yield ["start", "duration_min", "distance_km"]
    for date in _dates():
        for hour in sorted(draw.uniform(5, 20) for _ in range(12)):
            km = min(max(draw.lognormvariate(2.6, 0.7), 1.0), 90.0)
            free_min = 60 * km / (25 + 50 * km / (km + 15))
            peaks = ((8.0, 0.38), (15.5 if date.weekday() == 4 else 17.0, 0.33)) if date.weekday() < 5 else ()
            factor = 1 - sum(
                depth * math.exp(-(((hour + free_min / 120 - at) / 1.3) ** 2)) for at, depth in peaks
            )
            start = dt.datetime.combine(date, dt.time()) + dt.timedelta(hours=hour)
            yield [
                f"{start:%Y-%m-%d %H:%M}",
                round(free_min / factor * draw.lognormvariate(0, 0.12), 1),
                round(km, 1),
            ]


def _fuel(day: Day, draw: random.Random) -> Rows:
    """A truck that burns more than physics says, and more still when it is cold or heavily laden."""
    yield ["date", "distance_km", "duration_min", "load_kg", "temperature_c", "fuel_l"]
    truck = next(each for each in day.fleet if each.name == HISTORIES[-1].vehicle)
    for date in _dates():
        for _ in range(3):
            km = round(draw.uniform(8, 90), 1)
            degrees = _temperature_c(date)
            minutes = round(60 * km / (25 + 50 * km / (km + 15)) * draw.uniform(1, 1.3))
            load_kg = max(0, round(draw.uniform(-0.1, 1) * truck.payload_kg / 10) * 10)
            given = {
                "metres": 1_000 * km,
                "seconds": 60 * minutes,
                "load_kg": load_kg,
                "temperature_c": degrees,
            }
            given |= {"grade": 0, "elevation_m": 0}
            physics_l = trip_litres(
                truck, **{name: np.array([float(value)]) for name, value in given.items()}
            )[0]
            factor = 1.04 + 0.14 * load_kg / truck.payload_kg + 0.006 * max(0, 12 - degrees)
            yield [
                date,
                km,
                minutes,
                load_kg,
                degrees,
                round(physics_l * factor * draw.lognormvariate(0, 0.05), 2),
            ]


def main() -> None:
    day = next(sample for sample in SAMPLES if sample.key == "rhineland").load()
    for history, rows in zip(HISTORIES, (_orders, _trips, _fuel), strict=True):
        with history.path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows(day, random.Random(1)))


if __name__ == "__main__":
    main()
