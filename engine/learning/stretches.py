"""A fuel log as what planning deals in: stretches of road at one speed and grade, or whole trips."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from engine.files.history.fuel import FuelLog
from engine.files.history.sheet import Flags, Positions
from engine.learning.logged_fuel import stretch_litres, trip_litres
from engine.learning.network import Values
from engine.problem.fleet import VehicleType
from engine.problem.settings import Conditions
from engine.problem.words import counted
from engine.roads.network import STEEPEST_GRADE

STRETCH_M = 1_000.0
# Slower than this is standing. In a plan the engine is off at a stop, but not at a red light.
_STANDING_MS = 0.5
_PARKED_S = 120.0
_HARDEST_MS2 = 3.0
_HEIGHT_NOISE_M = 3.0


class Driven(NamedTuple):
    """NaN is what the log does not say. `row` is the file's row that each begins on."""

    metres: Values
    seconds: Values
    litres: Values
    grade: Values
    elevation_m: Values
    load_kg: Values
    temperature_c: Values
    row: Values

    def only(self, kept: Flags | slice) -> "Driven":
        return Driven._make(column[kept] for column in self)


def driven_in(log: FuelLog, note: Callable[[str], None]) -> Driven:
    """The log's trips, or its readings summed into stretches that span no jump."""
    rows = log.row.astype(np.float64)
    each = Driven(
        log.metres, log.seconds, log.litres, log.grade, log.elevation_m, log.load_kg, log.temperature_c, rows
    )
    if log.time_s is None:
        return each
    runs = list(_runs(log, log.time_s))
    stretches = [_summed(each, part) for run in runs for part in _cut(run, log.metres)]
    note(
        f"Split the readings at their jumps and long halts into {counted(len(runs), 'run')}, and those into "
        f"{len(stretches):,} stretches of about {STRETCH_M / 1_000:g} km."
    )
    return Driven._make(np.reshape(stretches, (-1, len(Driven._fields))).T)


def physical_litres(vehicle: VehicleType, driven: Driven, load_kg: float, *, whole_trips: bool) -> Values:
    """What planning would expect. `load_kg` stands for a load that the log does not give."""
    conditions = {
        "grade": np.nan_to_num(driven.grade),
        "elevation_m": np.nan_to_num(driven.elevation_m),
        "load_kg": np.nan_to_num(driven.load_kg, nan=load_kg),
        "temperature_c": np.nan_to_num(driven.temperature_c, nan=Conditions().temperature_c),
    }
    if whole_trips:
        return trip_litres(vehicle, metres=driven.metres, seconds=driven.seconds, **conditions)
    return stretch_litres(
        vehicle, metres=driven.metres, speed_ms=driven.metres / driven.seconds, **conditions
    )


def _runs(log: FuelLog, time_s: Values) -> Iterator[Positions]:
    """The rows of unbroken driving."""
    speed_ms = np.divide(log.metres, log.seconds, out=np.zeros(len(time_s)), where=log.seconds > 0)
    standing = speed_ms < _STANDING_MS
    spell = np.cumsum(np.diff(standing, prepend=False))
    parked = standing & (np.bincount(spell, log.seconds)[spell] > _PARKED_S)
    step_s = log.seconds[:-1]
    step_m = log.metres[:-1]
    jumps = (
        (np.abs(np.diff(time_s) - step_s) > 1.5 * np.median(step_s))
        | (np.abs(np.diff(speed_ms)) > _HARDEST_MS2 * np.maximum(step_s, 1.0))
        | (np.abs(np.diff(log.elevation_m)) > _HEIGHT_NOISE_M + STEEPEST_GRADE * step_m)
        | np.diff(parked)
    )
    for run in np.split(np.arange(len(time_s)), np.flatnonzero(jumps) + 1):
        if not parked[run[0]]:
            yield run


def _cut(run: Positions, metres: Values) -> list[Positions]:
    along_m = np.cumsum(metres[run])
    if not (count := round(along_m[-1] / STRETCH_M)):
        return []
    parts = np.split(run, np.searchsorted(along_m, along_m[-1] * np.arange(1, count) / count))
    return [part for part in parts if len(part) > 1 and metres[part[:-1]].sum() > 0]


def _summed(each: Driven, part: Positions) -> list[float]:
    metres = each.metres[part]

    def mean(column: Values) -> float:
        known = ~np.isnan(column[part]) & (metres > 0)
        return float(np.average(column[part][known], weights=metres[known])) if known.any() else np.nan

    grade = (each.elevation_m[part[-1]] - each.elevation_m[part[0]]) / metres[:-1].sum()
    return [
        *(float(column[part].sum()) for column in (each.metres, each.seconds, each.litres)),
        mean(each.grade) if np.isnan(grade) else grade,
        *map(mean, (each.elevation_m, each.load_kg, each.temperature_c)),
        each.row[part[0]],
    ]
