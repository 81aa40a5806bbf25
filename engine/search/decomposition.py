"""Splitting a plan into subproblems that workers can improve side by side.

Each subproblem is a group of neighbouring routes, as in the decomposition of Taillard (1993). They share no
stop and no vehicle, so any solutions of them together are a plan of the whole day.
"""

from typing import NamedTuple

import numpy as np

from engine.compiler.records import Float32s
from engine.model.tours import Tour, Tours
from engine.search.data.search_data import SearchData
from engine.search.guide.features import main_arcs

_FEWEST_ROUTES = 4  # in a subproblem


class Subproblem(NamedTuple):
    """Some routes, and the search data cut down to their stops and to the vehicles that they may use."""

    data: SearchData
    tours: Tours


def divide(data: SearchData, tours: Tours, most: int, random: np.random.Generator) -> list[Subproblem]:
    """Up to `most` groups of neighbouring routes, of about as many stops each. Each draw has new borders.

    Each unserved stop joins the group of its nearest served one, and idle vehicles are dealt out at random.
    """
    count = max(1, min(most, len(tours) // _FEWEST_ROUTES))
    if count == 1:
        return [Subproblem(data, tours)]
    arc_costs = main_arcs(data.model, data.arcs)["cost"]
    groups = _bisect(arc_costs, list(tours), count, random)
    owner = np.full(len(arc_costs), -1)
    for nth, group in enumerate(groups):
        owner[[stop for tour in group for stop in tour.stops]] = nth
    served = data.stops[owner[data.stops] >= 0]
    unserved = data.stops[owner[data.stops] < 0]
    owner[unserved] = owner[served[arc_costs[np.ix_(unserved, served)].argmin(axis=1)]]

    vehicles = data.model.vehicles
    types_used = [[tour.vehicle_type for tour in group] for group in groups]
    in_use = np.array([np.bincount(types, minlength=len(vehicles)) for types in types_used])
    idle = random.multinomial(vehicles["available"] - in_use.sum(axis=0), [1 / count] * count).T
    subproblems = []
    for nth, group in enumerate(groups):
        own = vehicles.copy()
        own["available"] = in_use[nth] + idle[nth]
        stops = np.flatnonzero(owner == nth).astype(np.int32)
        subproblems.append(
            Subproblem(data._replace(model=data.model._replace(vehicles=own), stops=stops), group)
        )
    return subproblems


def _bisect(arc_costs: Float32s, tours: list[Tour], count: int, random: np.random.Generator) -> list[Tours]:
    """Halve the routes again and again, by which of two random stops each lies nearer to."""
    if count == 1:
        return [tuple(tours)]
    stops = np.array([stop for tour in tours for stop in tour.stops])
    sizes = np.array([len(tour.stops) for tour in tours])
    one, other = random.choice(stops, 2, replace=False)
    leaning = (
        np.add.reduceat(arc_costs[one, stops] - arc_costs[other, stops], np.cumsum(sizes) - sizes) / sizes
    )
    order = np.argsort(leaning, kind="stable")
    half = count // 2
    cut = int(np.searchsorted(np.cumsum(sizes[order]), len(stops) * half / count) + 1)
    cut = min(max(cut, half), len(tours) - (count - half))
    near = [tours[at] for at in order[:cut]]
    far = [tours[at] for at in order[cut:]]
    return _bisect(arc_costs, near, half, random) + _bisect(arc_costs, far, count - half, random)
