"""Where on the map a driver rests at the roadside."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from engine import Route, Stop
from engine.reports import working_day
from engine.reports.markup import lines


def roadside(
    route: Route, paths: Sequence[Sequence[Sequence[float]]], places: Mapping[str, Stop]
) -> Iterator[dict[str, Any]]:
    """A mark for each such break, as far along its leg's drawn path as it is into the leg."""
    for leg, path in zip(route.legs, paths, strict=True):
        for rest, text in zip(leg.breaks, working_day.break_lines(leg, places), strict=True):
            if rest.where == "road":
                share = rest.at_km / (leg.distance_km or 1.0)
                yield {"at": _along(path, share), "html": lines(route.vehicle, text)}


def _along(path: Sequence[Sequence[float]], share: float) -> list[float]:
    lats, lons = np.array(path).T
    steps = np.hypot(np.diff(lats), np.diff(lons) * np.cos(np.radians(lats[0])))
    reached = np.append(0.0, steps.cumsum())
    return [round(float(np.interp(share * reached[-1], reached, each)), 6) for each in (lats, lons)]
