"""The arcs that some plan could drive, each with the times and loads that it could be driven at."""

import math
from collections.abc import Iterator
from itertools import compress, permutations
from typing import NamedTuple

import numpy as np

from engine.compiler.records import Floats, Table
from engine.model.data import NEVER_S, SLACK_KG, SLACK_M, Model, Place, Vehicle
from engine.problem.loads import WEIGHT
from engine.problem.words import DAY_S
from engine.research.exact.ways import Scope, Way, find_ways
from engine.search.data.arc_costs import build_arcs
from engine.search.method import PreparedDay

_SINGLE_PRECISION = 1 - 1e-6  # a factor that keeps the arcs' rounded times lower bounds
_ROUNDING_S = 1e-6


class UsableArc(NamedTuple):
    """`start_by_s` is the last start of service at its end, or the last return.

    A route may drive it on its way to the stops `ahead`, and on its way home from those `behind`.
    """

    vehicle_type: int
    origin: int
    destination: int
    length_m: float
    start_by_s: float
    out_s: float  # at least, from the depot to its end
    home_s: float  # and back
    ways: list[Way]
    ahead: frozenset[int]
    behind: frozenset[int]


def find_arcs(prepared: PreparedDay) -> Iterator[UsableArc]:
    """Of every vehicle type. One that stands for no plan may still be among them."""
    fast_s = (
        build_arcs(prepared.model, True, prepared.threads)[0]["fast_s"].astype(np.float64) * _SINGLE_PRECISION
    )
    for vehicle_type, vehicle in enumerate(prepared.model.vehicles):
        if vehicle.available > 0:
            places = prepared.model.places[prepared.stops]
            fits = ~prepared.barred[vehicle_type, prepared.stops]
            for dimension, room in enumerate(vehicle.capacity):
                fits &= (
                    np.maximum(places["delivery"][:, dimension], places["pickup"][:, dimension])
                    <= room + SLACK_KG
                )
            nodes = [int(vehicle.depot), *prepared.stops[fits].tolist()]
            yield from _arcs_of(
                prepared.model, vehicle_type, nodes, fast_s[vehicle.arcs][np.ix_(nodes, nodes)]
            )


def _arcs_of(model: Model, vehicle_type: int, nodes: list[int], fast_s: Floats) -> Iterator[UsableArc]:
    """`nodes` begin with the type's depot, and `fast_s` is between them."""
    vehicle = model.vehicles[vehicle_type]
    terms = model.terms
    places = model.places[nodes]
    service_s = places["service_s"]
    # Shortest times by Floyd and Warshall, since a legs table may break the triangle inequality.
    least_s = fast_s.copy()
    for via in range(1, len(nodes)):
        least_s = np.minimum(least_s, least_s[:, via, None] + service_s[via] + least_s[via])
    out_s = least_s[0]
    home_s = least_s[:, 0]

    leave_by_s, back_by_s = _horizon(model, vehicle_type, nodes, fast_s)
    earliest_s = np.maximum(vehicle.open_s + out_s, 0.0 if terms.may_serve_early else places["open_s"])
    latest_s = np.minimum(places["deadline_s"], back_by_s - home_s - service_s)
    earliest_s[0] = vehicle.open_s
    latest_s[0] = back_by_s
    # With no traffic to sit out, a vehicle may as well wait at the next stop.
    leaves_s = np.full(len(nodes), back_by_s) if len(model.periods) else latest_s + service_s
    leaves_s[0] = leave_by_s
    for a, b in permutations(np.flatnonzero(earliest_s <= latest_s + _ROUNDING_S).tolist(), 2):
        from_s = earliest_s[a] + service_s[a]
        to_s = min(leaves_s[a], latest_s[b] - fast_s[a, b])
        shortest_shift_s = out_s[a] + service_s[a] + fast_s[a, b] + service_s[b] + home_s[b]
        light_kg, heavy_kg = load_range(places, a, b, WEIGHT, vehicle.capacity[WEIGHT])
        if (
            from_s > to_s + _ROUNDING_S
            or shortest_shift_s > terms.max_shift_s
            or light_kg > heavy_kg + SLACK_KG
            or (terms.deliveries_first and places["only_picks_up"][a] and places["delivers"][b])
        ):
            continue
        scope = Scope(
            from_s=from_s,
            to_s=max(from_s, to_s),
            arrive_by_s=latest_s[b],
            light_kg=light_kg,
            heavy_kg=max(light_kg, heavy_kg),
        )
        length_m, ways = find_ways(model, vehicle_type, (nodes[a], nodes[b]), scope)
        if len(model.periods):  # the model then has no break at the roadside
            ways = [way for way in ways if way.least_driving_s <= vehicle.break_after_s]
        if not ways:
            continue
        # The other stops that could be on one route with both ends, by weight and then by time.
        may_share = ~np.isin(np.arange(len(nodes)), (0, a, b))
        for loads_kg in (places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]):
            may_share &= loads_kg + loads_kg[a] + loads_kg[b] <= vehicle.capacity[WEIGHT] + SLACK_KG
        done_s = max(earliest_s[b], min(way.from_s + way.driving_s for way in ways)) + service_s[b]
        ahead = may_share & (b > 0) & (done_s + least_s[b] <= latest_s + _ROUNDING_S)
        last_s = min(latest_s[a], max(way.to_s for way in ways) - service_s[a])
        behind = may_share & (a > 0) & (earliest_s + service_s + least_s[:, a] <= last_s + _ROUNDING_S)
        ahead[b] = True
        behind[a] = True
        yield UsableArc(
            vehicle_type=vehicle_type,
            origin=nodes[a],
            destination=nodes[b],
            length_m=length_m,
            start_by_s=latest_s[b],
            out_s=out_s[b],
            home_s=home_s[b],
            ways=ways,
            ahead=frozenset(compress(nodes, ahead)),
            behind=frozenset(compress(nodes, behind)),
        )


def within_distance(model: Model, arcs: list[UsableArc]) -> list[UsableArc]:
    """Those that lie on some round trip within their type's cap on distance."""
    least_m = np.full((len(model.vehicles), len(model.places), len(model.places)), np.inf)
    for arc in arcs:
        least_m[arc.vehicle_type, arc.origin, arc.destination] = arc.length_m
    for via in range(len(model.places)):
        least_m[:, via, via] = 0.0
        least_m = np.minimum(least_m, least_m[:, :, via, None] + least_m[:, None, via])

    def fits(arc: UsableArc) -> bool:
        own_m = least_m[arc.vehicle_type]
        vehicle = model.vehicles[arc.vehicle_type]
        round_trip_m = own_m[vehicle.depot, arc.origin] + arc.length_m + own_m[arc.destination, vehicle.depot]
        return bool(round_trip_m <= vehicle.max_m + SLACK_M)

    return list(filter(fits, arcs))


def load_range(places: Table[Place], a: int, b: int, dimension: int, room: float) -> tuple[float, float]:
    """The least and the most on board between two of these places. The first is the depot."""
    deliveries = places["delivery"][:, dimension]
    pickups = places["pickup"][:, dimension]
    to_deliver = deliveries.sum() - deliveries[a]
    picked_up = pickups.sum() - pickups[b]
    most = min(
        room - max(0.0, deliveries[a] - pickups[a], pickups[b] - deliveries[b]),
        (to_deliver if b else 0.0) + (picked_up if a else 0.0),
    )
    return float(pickups[a] + deliveries[b]), float(most)


def _horizon(model: Model, vehicle_type: int, nodes: list[int], fast_s: Floats) -> tuple[float, float]:
    """The last departure worth trying, as in the evaluator, and the last return."""
    vehicle = model.vehicles[vehicle_type]
    places = model.places[nodes[1:]]
    leave_by_s = max(vehicle.open_s, places["open_s"].max(initial=0.0), DAY_S * bool(len(model.periods)))
    leave_by_s = min(leave_by_s, vehicle.close_s, places["deadline_s"].max(initial=0.0))
    longest_s = model.terms.max_shift_s
    if longest_s >= NEVER_S:
        longest_s = _longest_route_s(model, vehicle, fast_s) + places["service_s"].sum()
        longest_s += max(0.0, places["open_s"].max(initial=0.0) - leave_by_s)
    return float(leave_by_s), float(min(vehicle.close_s, leave_by_s + longest_s))


def _longest_route_s(model: Model, vehicle: Vehicle, fast_s: Floats) -> float:
    """Driving every place's longest leg at the least speed, with its breaks, and a day for traffic."""
    driving_s = float(fast_s.max(axis=1).sum() * vehicle.top_ms / vehicle.min_ms)
    rests_s = math.floor(driving_s / vehicle.break_after_s) * 2 * model.terms.break_s
    return float(driving_s + rests_s + DAY_S * bool(len(model.periods)) + 1.0)
