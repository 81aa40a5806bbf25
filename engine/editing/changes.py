"""What an edit has done to a plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.problem.itinerary import Itinerary
from engine.problem.loads import DIMENSIONS
from engine.problem.plan import Leg, Plan, Route

_DRIVE_FIELDS = ("depart_s", "arrive_s", "start_s", "end_s", "late_s", "early_s", "distance_km")
_DRIVE_ROUNDING = 1e-4  # in seconds or kilometres
_FIGURE_ROUNDING = 1e-7  # in money, litres or load


def changed_vehicles(before: Plan | Sequence[Itinerary], after: Plan) -> list[str]:
    """The vehicles with other stops than before, or another order, and then those that now stay at home."""
    earlier = before.routes if isinstance(before, Plan) else before
    then = {route.vehicle: (route.vehicle_type, route.stop_ids) for route in earlier}
    now = {route.vehicle: (route.vehicle_type, route.stop_ids) for route in after.routes}
    return [vehicle for vehicle in now | then if now.get(vehicle) != then.get(vehicle)]


def late_s(routes: Iterable[Route]) -> float:
    """The lateness at all their stops."""
    return math.fsum(leg.late_s for route in routes for leg in route.legs)


def same_drive(leg: Leg, other: Leg) -> bool:
    """Whether two legs have the same length and times, but for rounding."""
    return all(
        math.isclose(getattr(leg, name), getattr(other, name), abs_tol=_DRIVE_ROUNDING)
        for name in _DRIVE_FIELDS
    )


def with_own_routes(priced: Plan, earlier: Plan) -> Plan:
    """Put back the very routes that pricing their timetables has changed by nothing but rounding."""
    known = {(route.vehicle, route.vehicle_type, route.stop_ids): route for route in earlier.routes}

    def own(route: Route) -> Route:
        old = known.get((route.vehicle, route.vehicle_type, route.stop_ids))
        return old if old is not None and _alike(route, old) else route

    return replace(priced, routes=tuple(map(own, priced.routes)))


def _alike(route: Route, other: Route) -> bool:
    def figures(each: Route) -> list[float]:
        loads = [dimension.load(leg) for leg in each.legs for dimension in DIMENSIONS]
        return [*each.cost.parts.values(), each.fuel_l, *loads]

    pairs = zip(figures(route), figures(other), strict=True)
    return (
        route.violations == other.violations
        and all(map(same_drive, route.legs, other.legs))
        and all(math.isclose(ours, theirs, abs_tol=_FIGURE_ROUNDING) for ours, theirs in pairs)
    )
