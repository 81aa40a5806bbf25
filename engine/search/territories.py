"""Splitting a plan into parts that wolves can improve side by side, none touching another's."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from engine.costing.evaluator import Trip
from engine.jit import Table
from engine.search.features import main_arcs
from engine.search.terrain import Terrain
from engine.search.wolf import Trips

_FEWEST_ROUTES = 4  # in a territory


class Territory(NamedTuple):
    """Some routes, and the terrain cut down to their stops and to the vehicles that they may use."""

    terrain: Terrain
    trips: Trips


def divide(terrain: Terrain, trips: Trips, most: int, random: np.random.Generator) -> list[Territory]:
    """Up to `most` groups of neighbouring routes, of about as many stops each. Each draw has new borders.

    Each unserved stop joins the group of its nearest served one, and idle vehicles are dealt out at random.
    """
    count = max(1, min(most, len(trips) // _FEWEST_ROUTES))
    if count == 1:
        return [Territory(terrain, trips)]
    arc_costs = main_arcs(terrain.model, terrain.arcs)["cost"]
    groups = _bisect(arc_costs, list(trips), count, random)
    owner = np.full(len(arc_costs), -1)
    for nth, group in enumerate(groups):
        owner[[stop for trip in group for stop in trip.stops]] = nth
    served, unserved = terrain.stops[owner[terrain.stops] >= 0], terrain.stops[owner[terrain.stops] < 0]
    owner[unserved] = owner[served[arc_costs[np.ix_(unserved, served)].argmin(axis=1)]]

    vehicles = terrain.model.vehicles
    in_use = np.array(
        [[Counter(t.vehicle_type for t in group)[kind] for kind in range(len(vehicles))] for group in groups]
    )
    idle = random.multinomial(vehicles["available"] - in_use.sum(axis=0), [1 / count] * count).T
    territories = []
    for nth, group in enumerate(groups):
        own = vehicles.copy()
        own["available"] = in_use[nth] + idle[nth]
        stops = np.flatnonzero(owner == nth).astype(np.int32)
        territories.append(
            Territory(terrain._replace(model=terrain.model._replace(vehicles=own), stops=stops), group)
        )
    return territories


def _bisect(arc_costs: Table, trips: list[Trip], count: int, random: np.random.Generator) -> list[Trips]:
    """Halve the routes again and again, by which of two random stops each lies nearer to."""
    if count == 1:
        return [tuple(trips)]
    stops = np.array([stop for trip in trips for stop in trip.stops])
    sizes = np.array([len(trip.stops) for trip in trips])
    a, b = random.choice(stops, 2, replace=False)
    leaning = np.add.reduceat(arc_costs[a, stops] - arc_costs[b, stops], np.cumsum(sizes) - sizes) / sizes
    order = np.argsort(leaning, kind="stable")
    half = count // 2
    cut = int(np.searchsorted(np.cumsum(sizes[order]), len(stops) * half / count) + 1)
    cut = min(max(cut, half), len(trips) - (count - half))
    near, far = ([trips[at] for at in part] for part in (order[:cut], order[cut:]))
    return _bisect(arc_costs, near, half, random) + _bisect(arc_costs, far, count - half, random)
