"""The days that studies plan: generated ones like the paper's, and the user's files."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.files.day_reader import read_day
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.settings import Conditions, Prices, Rules, TrafficPeriod
from engine.problem.stops import Stop
from engine.research.studies.design import Design

_HOUR_S = 3_600.0
_REACH_DEGREES = 0.36  # 40 km, at the equator
_PICKUP_SHARE = 0.25


def paper_like_day(stops: int, number: int) -> Day:
    """A morning jam, soft windows, pickups after deliveries and two of the paper's trucks.

    The same arguments give the same day. Every stop can be served, and the exact model covers every feature.
    """
    random = np.random.default_rng([stops, number])

    def stop(at: int) -> Stop:
        lat, lon = random.uniform(-_REACH_DEGREES, _REACH_DEGREES, 2).tolist()
        load_kg = float(random.integers(200, 1_200))
        is_pickup = random.random() < _PICKUP_SHARE
        opens_s = 900.0 * int(random.integers(30, 54))
        return Stop(
            id=str(at),
            lat=lat,
            lon=lon,
            delivery_kg=0.0 if is_pickup else load_kg,
            pickup_kg=load_kg if is_pickup else 0.0,
            window_start_s=opens_s,
            window_end_s=opens_s + _HOUR_S * int(random.integers(2, 5)),
        )

    return Day(
        depots=(Stop(id="depot", lat=0.0, lon=0.0, window_start_s=7 * _HOUR_S, window_end_s=19 * _HOUR_S),),
        stops=tuple(map(stop, range(1, stops + 1))),
        fleet=(VehicleType.from_preset("paper_1"), VehicleType.from_preset("paper_2", payload_kg=5_000)),
        conditions=Conditions(
            wind_ms=random.uniform(5, 15),
            wind_from_deg=random.uniform(0, 360),
            temperature_c=random.uniform(5, 25),
        ),
        prices=Prices(fuel_per_l=1.4, wage_per_h=8.0, late_per_min=0.5),
        traffic=(TrafficPeriod(from_s=0, to_s=9 * _HOUR_S, cap_kmh=35),),
        rules=Rules(deliveries_first=True, break_after_s=None, max_shift_s=None),
    )


class Case(NamedTuple):
    """A day of a study. Those of one `group` are averaged. A generated one is made where it is planned."""

    key: str
    group: str
    stops: int
    number: int = 1
    given: Day | None = None

    def day(self) -> Day:
        return self.given or paper_like_day(self.stops, self.number)


def cases_of(design: Design, files: Sequence[Path]) -> list[Case]:
    """A file is known by its content, so that its runs are not used once it has changed."""
    cases = [
        Case(key=f"{stops}#{number}", group=f"{stops} stops", stops=stops, number=number)
        for stops in design.sizes
        for number in range(1, design.days + 1)
    ]
    for path in files:
        day = read_day(path)
        if not day.stops:
            raise InputError(f"{path}: This day has no stops to plan.", field="files")
        if day.roads is not None:
            raise InputError(f"{path}: A study does not take a day on a street map.", field="files")
        key = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
        name = path.name if [other.name for other in files].count(path.name) == 1 else str(path)
        if any(case.key == key for case in cases):
            raise InputError(f"{path}: This day is given twice.", field="files")
        cases.append(Case(key=key, group=name, stops=len(day.stops), given=day))
    if not cases:
        raise InputError("There is nothing to plan. Give at least one day, or a file.", field="days")
    return cases
