"""Lines along real streets: routes, their stretches by slope, surface or fuel, and the network."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import (
    Floats,
)
from engine.pricing.tracing import Trace
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.settings import SURFACES
from engine.problem.streets import DEGREE, StreetMap
from engine.reports import colours

# of turning, from one point kept to the next
_DRAWN_DEG = 6.0
_BACKGROUND_DEG = 15.0
_STRAIGHT_DEG = 0.1
_MOST_BACKGROUND_POINTS = 40_000
_BLUE_TO_BROWN = [colour for _, _, colour in colours.WIND_BANDS]
_SLOPES = {-0.06: "Down over 6 %", -0.02: "Down", 0.02: "Within 2 %", 0.06: "Up", math.inf: "Up over 6 %"}
_FUEL_STEPS = (0.5, 0.85, 1.15, 1.5)  # times the plan's mean
_SURFACES = ("#0072B2", "#56B4E9", "#009E73", "#E69F00", "#999933", "#D55E00", "#882255", "#A3A9A6")


def corners(lats: Floats, lons: Floats, turn_deg: float = _STRAIGHT_DEG) -> NDArray[np.bool_]:
    """Which points of a line to keep: its ends, and one each time that it has turned this much more."""
    headings = np.degrees(np.arctan2(np.diff(lons) * math.cos(math.radians(lats[0])), np.diff(lats)))
    turns = abs((np.diff(headings) + 180) % 360 - 180)
    steps = np.cumsum(np.where(turns > _STRAIGHT_DEG, turns, 0.0)) // turn_deg
    kept = np.ones(len(lats), dtype=bool)
    kept[1:-1] = np.diff(steps, prepend=0) > 0
    return kept


def line(trace: Trace, first: int = 0, last: int | None = None) -> list[list[float]]:
    """A leg, or its part between two points, to draw."""
    lats = trace.lats[first:last]
    lons = trace.lons[first:last]
    points: list[list[float]] = (
        np.column_stack([lats, lons])[corners(lats, lons, _DRAWN_DEG)].round(5).tolist()
    )
    return points


def key(plan: Plan, colour_by: str) -> list[tuple[str, str]]:
    """The name and colour of each band of `slope`, `surface` or `fuel`."""
    if colour_by == "slope":
        return list(zip(_SLOPES.values(), _BLUE_TO_BROWN, strict=True))
    if colour_by == "surface":
        slider = f"The day’s: {SURFACES[plan.conditions.surface].lower()}"
        return list(zip([*SURFACES.values(), slider], _SURFACES, strict=True))
    bounds = [f"{100 * bound:.3g}" for bound in _fuel_bounds(plan)]
    names = [f"Under {bounds[0]}", *map("–".join, pairwise(bounds)), f"Over {bounds[-1]} L/100 km"]
    return list(zip(names, _BLUE_TO_BROWN, strict=True))


def _fuel_bounds(plan: Plan) -> list[float]:
    """In litres a kilometre, at round figures for 100 km."""
    return [float(f"{step * plan.fuel_l / (plan.distance_km or 1.0):.2g}") for step in _FUEL_STEPS]


def banded(plan: Plan, traces: Sequence[Trace], colour_by: str) -> Iterator[dict[str, Any]]:
    """A shape for each band that these legs have, holding all its stretches."""
    bands = key(plan, colour_by)
    stretches: list[list[Any]] = [[] for _ in bands]
    bounds = _fuel_bounds(plan) if colour_by == "fuel" else list(_SLOPES)
    for trace in traces:
        values = 1_000 * trace.litres / trace.lengths_m if colour_by == "fuel" else trace.grades
        at = trace.surfaces if colour_by == "surface" else np.searchsorted(bounds, values)
        firsts = np.flatnonzero(np.diff(at, prepend=-9)).tolist()
        for first, last in zip(firsts, [*firsts[1:], len(at)], strict=False):
            stretches[at[first]].append(line(trace, first, last + 1))
    for (name, colour), parts in zip(bands, stretches, strict=True):
        if parts:
            yield {"path": parts, "color": colour, "weight": 4, "band": name}


def background(day: Day) -> dict[str, Any] | None:
    """The streets around the day's places, for a map with no tiles."""
    if day.roads is None:
        return None
    lats, lons = ([getattr(place, axis) for place in day.places] for axis in ("lat", "lon"))
    return _background(day.roads, min(lats), min(lons), max(lats), max(lons))


@lru_cache(4)
def _background(streets: StreetMap, south: float, west: float, north: float, east: float) -> dict[str, Any]:
    """Each line is its first point and then steps, in 100,000ths of a degree.

    Minor roads go if it is too much.
    """
    margin = max(north - south, east - west, 0.02)
    lats, lons = (streets.points[axis] / DEGREE for axis in ("lat", "lon"))
    near = (abs(lats - (south + north) / 2) < margin) & (abs(lons - (west + east) / 2) < 1.5 * margin)
    pieces = streets.pieces[near[streets.pieces["tail"]]]
    main = streets.ways["main"][pieces["way"]]
    drawn: dict[str, Any] = {"key": f"{id(streets)} {south} {west} {north} {east}", "main": [], "minor": []}
    room = _MOST_BACKGROUND_POINTS
    for name, own in (("main", pieces[main]), ("minor", pieces[~main])):
        if not len(own):
            continue
        begins = np.flatnonzero(np.append(True, own["tail"][1:] != own["head"][:-1]))
        points = np.insert(own["head"], begins, own["tail"][begins])
        first = np.zeros(len(points), dtype=bool)
        first[begins + np.arange(len(begins))] = True
        kept = corners(lats[points], lons[points], _BACKGROUND_DEG) | first | np.roll(first, -1)
        if (room := room - kept.sum()) < 0:
            break
        units = np.round(1e5 * np.column_stack([lats, lons])[points[kept]]).astype(np.int64)
        steps = np.where(first[kept, None], units, np.diff(units, axis=0, prepend=0))
        drawn[name] = [each.ravel().tolist() for each in np.split(steps, np.flatnonzero(first[kept])[1:])]
    return drawn
