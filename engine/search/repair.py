"""Repairing routes that the search's estimate passed and the exact evaluator does not.

On a street map the search knows only each leg's totals, so in traffic a route that just fits by those can
miss a deadline by seconds on the real streets.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from engine.model.data import Model
from engine.model.tours import Tour, Tours

_NEIGHBOURS = 10  # a stop is tried beside this many of the nearest places


def repair(tours: Tours, model: Model, cost: Callable[[Tour], float]) -> Tours:
    """Take stops out of each route that breaks a rule, and put them where they cost least, if anywhere."""
    sound = []
    removed = []
    for tour in tours:
        while tour.stops and math.isinf(cost(tour)):
            without = [
                Tour(tour.vehicle_type, tour.stops[:at] + tour.stops[at + 1 :])
                for at in range(len(tour.stops))
            ]
            at = min(reversed(range(len(without))), key=lambda at: cost(without[at]))
            removed.append(tour.stops[at])
            tour = without[at]
        if tour.stops:
            sound.append(tour)
    for stop in sorted(removed, key=lambda stop: -model.places["prize"][stop]):
        options = ((cost(new) - cost(old), old, new) for old, new in _insertions(stop, sound, model))
        added, old, new = min(options, default=(math.inf, None, None))
        if new is not None and added < math.inf:
            sound = [tour for tour in sound if tour != old] + [new]
    return tuple(sound)


def idle_types(tours: Iterable[Tour], model: Model) -> list[int]:
    used = Counter(tour.vehicle_type for tour in tours)
    return [kind for kind, count in enumerate(model.vehicles["available"].tolist()) if used[kind] < count]


def _insertions(stop: int, tours: list[Tour], model: Model) -> Iterator[tuple[Tour, Tour]]:
    """A route, which may be an idle vehicle's empty one, and the same with the stop in it."""
    for kind in idle_types(tours, model):
        yield Tour(kind, ()), Tour(kind, (stop,))
    points = model.network.points
    apart = sum(
        (points[axis] - points[axis][stop]) ** 2 for axis in ("sin_lat", "cos_lat", "sin_lon", "cos_lon")
    )
    near = set(np.argsort(apart, kind="stable")[: _NEIGHBOURS + 1].tolist())
    for tour in tours:
        for at in range(len(tour.stops) + 1):
            if near.intersection(tour.stops[max(0, at - 1) : at + 1]):
                yield tour, Tour(tour.vehicle_type, (*tour.stops[:at], stop, *tour.stops[at:]))
