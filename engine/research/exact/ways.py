"""The ways to drive an arc: the paper's speed levels and traffic regions, read off the cost model.

At one speed level, a leg's time and fuel are linear in its departure time, between the departures at which
one of its segments ends just as the traffic changes. Fuel is convex in the load, and linear in it unless a
descent or a tailwind makes the vehicle brake. So departures and loads are cut into cells that are planes.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.compiler.jit import kernel
from engine.compiler.records import Floats
from engine.model.data import Model, Vehicle
from engine.problem.words import DAY_S
from engine.roads.network import MOST_SEGMENTS, write_leg
from engine.scheduling.driving import departure_for, drive
from engine.scheduling.route_profile import Buffers, RouteProfile, lay_out_leg, new_buffers, set_load

LEVEL_STEP_KMH = 5.0
_LOADS = 17  # at which fuel is read
_SAG = 2e-4  # of a leg's fuel: how far above it a chord between two loads may run
_STRAIGHT = 1e-5  # seconds or litres: a smaller departure from a straight line is no bend
_ROUNDING = 1e-9


class Way(NamedTuple):
    """A speed level, for a range of departures and of loads.

    `driving_s` and `litres` are those of leaving at `from_s` with `light_kg`. The rest are their slopes.
    """

    from_s: float
    to_s: float
    light_kg: float
    heavy_kg: float
    driving_s: float
    driving_per_s: float
    litres: float
    litres_per_s: float
    litres_per_kg: float

    @property
    def least_driving_s(self) -> float:
        return self.driving_s + min(0.0, self.driving_per_s) * (self.to_s - self.from_s)


class Scope(NamedTuple):
    """When an arc may be entered, when it must be left, and what may be on board."""

    from_s: float
    to_s: float
    arrive_by_s: float
    light_kg: float
    heavy_kg: float


def speed_levels_ms(vehicle: Vehicle) -> Floats:
    """From the top speed down to the least."""
    steps = math.floor(3.6 * (vehicle.top_ms - vehicle.min_ms) / LEVEL_STEP_KMH + _ROUNDING)
    levels: Floats = vehicle.top_ms - np.arange(steps + 1) * LEVEL_STEP_KMH / 3.6
    return levels


def find_ways(
    model: Model, vehicle_type: int, ends: tuple[int, int], scope: Scope
) -> tuple[float, list[Way]]:
    """The arc's metres, and its ways. None is listed where a faster level burns no more."""
    buffers = new_buffers(0)
    levels = speed_levels_ms(model.vehicles[vehicle_type])
    days = np.arange(scope.from_s // DAY_S, scope.arrive_by_s // DAY_S + 1)
    changes_s = (DAY_S * days[:, None] + model.periods["from_s"]).ravel()
    loads_kg = np.linspace(scope.light_kg, scope.heavy_kg, _LOADS)

    def read(changes_s: Floats, departures_s: Floats) -> tuple[Floats, Floats, Floats]:
        bends_s = np.full((len(levels), len(changes_s), MOST_SEGMENTS + 1), -np.inf)
        driving_s = np.zeros((len(levels), len(departures_s)))
        litres = np.zeros((*driving_s.shape, _LOADS))
        read_ways(
            model,
            vehicle_type,
            *ends,
            buffers,
            levels,
            changes_s,
            bends_s,
            departures_s,
            loads_kg,
            driving_s,
            litres,
        )
        return bends_s, driving_s, litres

    bends_s = read(changes_s, np.zeros(0))[0].round(6).clip(scope.from_s, scope.to_s)
    times_s = np.unique(np.append(bends_s, (scope.from_s, scope.to_s)))
    times_s = times_s if len(times_s) > 1 else times_s.repeat(2)
    _, driving_s, litres = read(np.zeros(0), times_s)
    litres *= model.terms.per_litre > 0  # where fuel is free, only the top speed is left

    ways: list[Way] = []
    for level in range(len(levels)):
        own = np.searchsorted(times_s, np.unique(bends_s[level])).tolist()
        corners = sorted({0, *own, len(times_s) - 1})
        for first, last in _pieces(corners, times_s, np.column_stack([driving_s[level], litres[level]])):
            piece = litres[: level + 1, first : last + 1]
            if (piece[:-1] <= piece[-1] + _ROUNDING).all(axis=(1, 2)).any():
                continue
            span = [first, last]
            ways += _cells(times_s[span], driving_s[level, span], loads_kg, litres[level, span], scope)
    return float(buffers.legs["distance_m"][0]), ways


def _pieces(corners: list[int], times_s: Floats, figures: Floats) -> Iterator[tuple[int, int]]:
    """Pairs of indexes into `times_s`, from among `corners`, between which no figure bends."""
    first = corners[0]
    for middle, last in pairwise(corners[1:]):
        share = (times_s[middle] - times_s[first]) / (times_s[last] - times_s[first])
        straight = figures[first] + share * (figures[last] - figures[first])
        if np.abs(straight - figures[middle]).max() > _STRAIGHT:
            yield first, middle
            first = middle
    yield first, corners[-1]


def _cells(
    span_s: Floats, driving_s: Floats, loads_kg: Floats, litres: Floats, scope: Scope
) -> Iterator[Way]:
    """A piece's bands of load. The arrays are by its first and last departure.

    Stop-start driving makes a kilogram dearer in a jam. Within a piece it is priced at the dearer end, so
    that no way is cheaper than the drive that it stands for.
    """
    from_s, to_s = span_s.tolist()
    spare_s = scope.arrive_by_s - from_s - driving_s[0]
    width_s = max(to_s - from_s, _ROUNDING)
    if spare_s < -1e-6:
        return
    # The slopes are rounded so that ways with the same ones are seen to be alike, and share variables.
    driving_per_s = round((driving_s[1] - driving_s[0]) / width_s, 9)
    to_s = min(to_s, from_s + max(spare_s, 0.0) / max(1 + driving_per_s, _ROUNDING))
    for light, heavy in _bands(litres, 0, len(loads_kg) - 1):
        per_kg = (litres[:, heavy] - litres[:, light]).max() / max(
            loads_kg[heavy] - loads_kg[light], _ROUNDING
        )
        per_s = round((litres[1, light] - litres[0, light]) / width_s, 12)
        yield Way(
            from_s=from_s,
            to_s=to_s,
            light_kg=loads_kg[light],
            heavy_kg=loads_kg[heavy],
            driving_s=driving_s[0],
            driving_per_s=driving_per_s,
            litres=litres[0, light],
            litres_per_s=per_s,
            litres_per_kg=float(f"{per_kg:.8g}"),
        )


def _bands(litres: Floats, light: int, heavy: int) -> Iterator[tuple[int, int]]:
    """Cut the loads where fuel sags furthest below its chord, until it hardly does."""
    within = litres[:, light : heavy + 1]
    chord = within[:, :1] + (within[:, -1:] - within[:, :1]) * np.arange(heavy - light + 1) / (heavy - light)
    sag = (chord - within).max(axis=0)
    if sag.max() <= _SAG * within.max() + _ROUNDING:
        yield light, heavy
    else:
        cut = light + int(sag.argmax())
        yield from _bands(litres, light, cut)
        yield from _bands(litres, cut, heavy)


@kernel
def read_ways(
    model: Model,
    vehicle_type: int,
    origin: int,
    destination: int,
    buffers: Buffers,
    levels_ms: Floats,
    changes_s: Floats,
    bends_s: Floats,
    departures_s: Floats,
    loads_kg: Floats,
    driving_s: Floats,
    litres: Floats,
) -> None:
    """For each level: the departures that end a segment at a change in traffic, and the given ones driven."""
    vehicle = model.vehicles[vehicle_type]
    leg = buffers.legs[0]
    count = write_leg(model.network, vehicle.paths, origin, destination, buffers.segments)
    lay_out_leg(model, vehicle, count, 0.0, leg, 0, buffers)
    profile = RouteProfile(buffers.legs, buffers.stretches, model.periods, vehicle, model.terms, 0.0)
    for level in range(len(levels_ms)):
        for change in range(len(changes_s)):
            for driven in range(count + 1):
                bends_s[level, change, driven] = departure_for(
                    profile, leg, driven, changes_s[change], levels_ms[level]
                )
        for load in range(len(loads_kg)):
            set_load(profile, leg, loads_kg[load])
            for at in range(len(departures_s)):
                arrive_s, litres[level, at, load] = drive(profile, leg, departures_s[at], levels_ms[level])
                driving_s[level, at] = arrive_s - departures_s[at]
