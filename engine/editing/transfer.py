"""Taking routes from one day into another. Nothing here prices anything."""

from collections.abc import Iterable
from dataclasses import replace

from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, Route


def carried_over(
    plan: Plan, day: Day, earlier: Day | None = None, *, renaming: bool = False, keep_times: bool = False
) -> list[Itinerary]:
    """The plan's routes for a day whose fleet, depots or spreads may differ from the `earlier` one's.

    A route follows its vehicle type, and if that has gone, `price` finds another. With `renaming`, a new name
    in a type's place in the fleet is the same type.

    A route on another type or from another depot loses its timetable. With `keep_times` only another depot
    does that, and no vehicle is asked for a speed that it does not have. A reserve is chosen anew unless
    `earlier` shows that it still suits.
    """
    same_demand = earlier is not None and _demand(earlier) == _demand(day)
    payloads_kg = {kind.name: kind.payload_kg for kind in earlier.fleet} if earlier else {}

    def carried(route: Route) -> Itinerary:
        given = Itinerary.of(route)
        kind = _successor(route, day, earlier if renaming else None)
        stays = kind is not None and kind.name == route.vehicle_type
        if not stays:
            given = replace(given, vehicle="", vehicle_type=kind.name if kind else "")
        if not (kind and same_demand and kind.payload_kg == payloads_kg.get(route.vehicle_type)):
            given = replace(given, reserve_kg=None)
        able = [kind] if kind else day.fleet
        if any(day.depot_of(each).id != route.depot_id for each in able) or not (stays or keep_times):
            return untimed(given)
        if not keep_times:
            return given
        least = max(each.min_kmh for each in able)
        top = min(each.top_kmh for each in able)
        return replace(given, cruise_kmh=tuple(min(max(leg.cruise_kmh, least), top) for leg in route.legs))

    return [carried(route) for route in plan.routes]


def untimed(route: Itinerary, stop_ids: Iterable[str] | None = None) -> Itinerary:
    """The route, or its vehicle with other stops, for `price` to give a timetable and a reserve."""
    stops = route.stop_ids if stop_ids is None else tuple(stop_ids)
    return Itinerary(stop_ids=stops, vehicle=route.vehicle, vehicle_type=route.vehicle_type)


def without_cancelled(routes: Iterable[Itinerary], day: Day) -> list[Itinerary]:
    """The routes without the stops that this day lacks. One that loses a stop loses its timetable."""
    known = {place.id for place in day.places}
    return [
        route
        if known.issuperset(route.stop_ids)
        else untimed(route, (stop for stop in route.stop_ids if stop in known))
        for route in routes
    ]


def _successor(route: Route, day: Day, earlier: Day | None) -> VehicleType | None:
    """The route's type by its name, or its namesake at the route's depot, or the type it was renamed to."""
    fleet = {kind.name: kind for kind in day.fleet}
    base_name = route.vehicle_type.removesuffix(f"@{route.depot_id}")
    for name in (route.vehicle_type, f"{base_name}@{route.depot_id}", base_name):
        if name in fleet:
            return fleet[name]
    before = [kind.name for kind in earlier.fleet] if earlier else []
    renamed = {old: new for old, new in zip(before, day.fleet, strict=False) if new.name not in before}
    return renamed.get(route.vehicle_type)


def _demand(day: Day) -> object:
    return [(stop.id, stop.delivery_kg, stop.pickup_kg, day.spreads_kg(stop)) for stop in day.stops]
