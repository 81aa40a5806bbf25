"""Each customer's share of their route's CO2e, by tonne-kilometre.

docs/reference/exports.md gives the reasons.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.problem.day import Day
from engine.problem.legs import matrix_between, rows_between
from engine.problem.plan import Plan, Route
from engine.problem.stops import Stop
from engine.roads.great_circle import distances_m, positions

METHOD = (
    "Each route’s total, empty running included, is shared by tonne-kilometre: the weight delivered and "
    "picked up, times the direct distance from the route’s depot"
)


@dataclass(frozen=True, kw_only=True, slots=True)
class Share:
    """What one stop answers for."""

    tonne_km: float
    co2e_kg: float
    co2e_well_to_wheel_kg: float


def allocate(day: Day, plan: Plan) -> dict[str, Share]:
    """The share of each stop served, by its id. The shares of a route sum to its emissions exactly."""
    stops = {stop.id: stop for stop in day.stops}
    used = {route.depot_id for route in plan.routes}
    direct_km = {depot.id: _direct_km(day, at) for at, depot in enumerate(day.depots) if depot.id in used}

    def shares(route: Route) -> Iterator[tuple[str, Share]]:
        ids = route.stop_ids
        tonnes = [(stops[each].delivery_kg + stops[each].pickup_kg) / 1_000 for each in ids]
        distances = [direct_km[route.depot_id][each] for each in ids]
        work = [mass * km for mass, km in zip(tonnes, distances, strict=True)]
        # A route with no transport work still burns fuel. That is shared by weight, distance or else evenly.
        weights = next(each for each in (work, tonnes, distances, [1.0] * len(ids)) if any(each))
        burnt = _split(route.co2e_kg, weights)
        whole = _split(route.co2e_well_to_wheel_kg, weights)
        for at, each in enumerate(ids):
            yield each, Share(tonne_km=work[at], co2e_kg=burnt[at], co2e_well_to_wheel_kg=whole[at])

    return dict(pair for route in plan.routes for pair in shares(route))


def _split(total: float, weights: Sequence[float]) -> list[float]:
    """Parts that are multiples of the total's last bit, so that adding them in any order rounds nothing."""
    bit = math.ulp(total)
    whole = math.fsum(weights)
    units = [round(total / bit * (weight / whole)) for weight in weights]
    units[units.index(max(units))] += round(total / bit) - sum(units)
    return [count * bit for count in units]


def _direct_km(day: Day, home: int) -> dict[str, float]:
    """From this depot as the crow flies, or on a day without coordinates by its table of distances."""
    depot = day.depots[home]
    places = day.places
    direct = {stop.id: _great_circle_km(depot, stop) for stop in day.stops}
    if day.has_coordinates:
        return direct
    ids = [place.id for place in places]
    if (matrix_m := matrix_between(day.legs, ids)) is not None:
        return dict(zip(ids, (matrix_m[home] / 1_000).tolist(), strict=True))
    rows = rows_between(day.legs, ids)
    for row in rows[rows["origin"] == home]:
        if not math.isnan(row["distance_m"]):
            direct[ids[row["destination"]]] = float(row["distance_m"]) / 1_000
    return direct


def _great_circle_km(a: Stop, b: Stop) -> float:
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return 0.0
    return float(distances_m(positions(a.lat, a.lon), positions(b.lat, b.lon))) / 1_000
