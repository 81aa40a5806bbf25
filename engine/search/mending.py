"""Mending routes that the search's estimate passed and the exact evaluator does not.

On a street map the search knows only each leg's totals, so in traffic a route that just fits by those can
miss a deadline by seconds on the real streets.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from engine.costing.evaluator import Trip
from engine.costing.model import Model
from engine.search.wolf import Trips

_NEIGHBOURS = 10  # beside which a stop is tried


def mend(trips: Trips, model: Model, cost: Callable[[Trip], float]) -> Trips:
    """Take stops out of each route that breaks a rule, and put them where they cost least, if anywhere."""
    sound, loose = [], []
    for trip in trips:
        while trip.stops and math.isinf(cost(trip)):
            without = [
                Trip(trip.vehicle_type, trip.stops[:at] + trip.stops[at + 1 :])
                for at in range(len(trip.stops))
            ]
            at = min(reversed(range(len(without))), key=lambda at: cost(without[at]))
            loose.append(trip.stops[at])
            trip = without[at]
        sound += [trip] if trip.stops else []
    for stop in sorted(loose, key=lambda stop: -model.places["worth"][stop]):
        options = ((cost(new) - cost(old), old, new) for old, new in _places_for(stop, sound, model))
        added, old, new = min(options, default=(math.inf, None, None))
        if new is not None and added < math.inf:
            sound = [trip for trip in sound if trip != old] + [new]
    return tuple(sound)


def idle_types(trips: Iterable[Trip], model: Model) -> list[int]:
    used = Counter(trip.vehicle_type for trip in trips)
    return [kind for kind, count in enumerate(model.vehicles["available"].tolist()) if used[kind] < count]


def _places_for(stop: int, trips: list[Trip], model: Model) -> Iterator[tuple[Trip, Trip]]:
    """A route, which may be an idle vehicle's empty one, and the same with the stop in it."""
    for kind in idle_types(trips, model):
        yield Trip(kind, ()), Trip(kind, (stop,))
    points = model.network.points
    apart = sum(
        (points[axis] - points[axis][stop]) ** 2 for axis in ("sin_lat", "cos_lat", "sin_lon", "cos_lon")
    )
    near = set(np.argsort(apart, kind="stable")[: _NEIGHBOURS + 1].tolist())
    for trip in trips:
        for at in range(len(trip.stops) + 1):
            if near.intersection(trip.stops[max(0, at - 1) : at + 1]):
                yield trip, Trip(trip.vehicle_type, (*trip.stops[:at], stop, *trip.stops[at:]))
