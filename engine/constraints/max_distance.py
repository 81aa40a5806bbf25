"""A route is at most so long: the lesser of its vehicle's cap and the day's.

`lengths_m` is by matrix of arcs, origin and destination. It is empty on a day with no such cap.
"""

import math
from collections.abc import Iterator

from engine.compiler.jit import inline
from engine.compiler.records import Float32s, Table
from engine.constraints.rule import DrivenRoute, LoneTrip, Miss, Rule, Shortage
from engine.constraints.visits import LinkedRoute, LinkedVisit
from engine.model.caps import longest_route_km
from engine.model.data import SLACK_M, Vehicle
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.problem.units import plain
from engine.scheduling.route_profile import ProfileLeg, length_m


class DistanceRoute(LinkedRoute):
    spare_m: float  # stays 0 on a day with no cap


@inline
def update_totals(
    lengths_m: Float32s, vehicle: Vehicle, visits: Table[LinkedVisit], route: DistanceRoute
) -> None:
    if len(lengths_m) == 0:
        return
    total_m = 0.0
    at = route.start
    while at != route.end:
        visit = visits[at]
        total_m += lengths_m[route.arcs, visit.place, visits[visit.after].place]
        at = visit.after
    route.spare_m = vehicle.max_m + SLACK_M / 2 - total_m


@inline
def allows_insertion(
    lengths_m: Float32s, route: DistanceRoute, before: LinkedVisit, after: LinkedVisit, stop: int
) -> bool:
    if len(lengths_m) == 0:
        return True
    by_stop_m = lengths_m[route.arcs, before.place, stop] + lengths_m[route.arcs, stop, after.place]
    return bool(by_stop_m - lengths_m[route.arcs, before.place, after.place] <= route.spare_m)


@inline
def is_kept(route: DistanceRoute) -> bool:
    return route.spare_m >= 0.0


@inline
def allows_legs(vehicle: Vehicle, legs: Table[ProfileLeg]) -> bool:
    return length_m(legs) <= vehicle.max_m + SLACK_M


class MaxDistance(Rule):
    def violations(self, route: DrivenRoute) -> Iterator[str]:
        if _excess_m(route) > SLACK_M:
            yield f"Drives {_length_and_cap(route)}"

    def miss(self, trip: LoneTrip) -> Miss | None:
        if (excess_m := _excess_m(trip)) <= SLACK_M:
            return None
        return Miss(excess_m, f"The trip there and back{trip.whence} is {_length_and_cap(trip)}")

    def shortage(self, day: Day, stop: Stop, shortage: Shortage) -> Shortage:
        """Whether a route has the distance to spare depends on where the stop would go, so it is a caveat."""
        caps_km = {longest_route_km(day, rival.vehicle) for rival in shortage.rivals}
        if caps_km == {math.inf}:
            return shortage
        within = "any cap on its distance" if len(caps_km) > 1 else f"{plain(caps_km.pop())} km a route"
        return shortage._replace(caveat=f"{shortage.caveat}, within {within}")


def _excess_m(route: DrivenRoute) -> float:
    return float(route.legs["distance_m"].sum() - 1_000 * longest_route_km(route.day, route.vehicle))


def _length_and_cap(route: DrivenRoute) -> str:
    length_km = route.legs["distance_m"].sum() / 1_000
    cap_km = longest_route_km(route.day, route.vehicle)
    length = f"{length_km:,.1f}" if round(length_km, 1) > cap_km else plain(length_km)
    return f"{length} km; a route may be {plain(cap_km)} km."
