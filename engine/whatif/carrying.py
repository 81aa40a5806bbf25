"""Taking one day's routes into another day that has the same stops."""

from dataclasses import replace

from engine.costing.pricing import price
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, Route


def carried_over(plan: Plan, day: Day) -> list[Itinerary]:
    """The plan's routes and timetables for a day whose fleet may differ.

    A route whose vehicle type has gone is left for `price` to find another, which keeps the times of
    departure. No vehicle is asked for a speed that it does not have.
    """
    fleet = {vehicle.name: vehicle for vehicle in day.fleet}

    def carried(route: Route) -> Itinerary:
        given = Itinerary.of(route)
        able = [fleet[route.vehicle_type]] if route.vehicle_type in fleet else day.fleet
        least, top = max(kind.min_kmh for kind in able), min(kind.top_kmh for kind in able)
        given = replace(given, cruise_kmh=tuple(min(max(leg.cruise_kmh, least), top) for leg in route.legs))
        return given if route.vehicle_type in fleet else replace(given, vehicle="", vehicle_type="")

    return [carried(route) for route in plan.routes]


def kept_and_retuned(plan: Plan, day: Day) -> tuple[Plan, Plan]:
    """The plan's routes on that day: at the same departures and speeds, and with those chosen anew."""
    kept = replace(price(day, carried_over(plan, day)), unassigned=plan.unassigned)
    tuned = price(day, kept, speeds="best")
    return kept, replace(tuned, routes=tuple(map(_better, kept.routes, tuned.routes)))


def _better(kept: Route, tuned: Route) -> Route:
    """Keeping the timetable is one of the choices, though the scheduler can miss it by a hair."""
    no_worse = set(kept.violations) <= set(tuned.violations)
    return kept if no_worse and kept.cost.total <= tuned.cost.total else tuned
