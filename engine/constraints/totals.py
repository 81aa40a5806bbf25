"""The kernel halves of all rules, put together for the search.

A rule with running totals adds its records to `Visit` and `RouteTotals`, and a line to each function here
that concerns it. A rule that only some days use returns at once on the others. On a plain day, which costs by
distance and needs no totals but its deliveries and its windows, the others are not kept at all.
"""

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.constraints import (
    capacity,
    deliveries_first,
    max_distance,
    max_stops,
    skills,
    time_windows,
    working_hours,
)
from engine.constraints.visits import RuleData
from engine.model.data import Place, Vehicle
from engine.scheduling.route_profile import ProfileLeg


class Visit(working_hours.ShiftVisit, capacity.LoadVisit, deliveries_first.OrderVisit):
    """A visit with every rule's totals. Those that each insertion reads come first, to share a cache line."""


class RouteTotals(capacity.LoadRoute, working_hours.ShiftRoute, max_distance.DistanceRoute):
    """A route with every rule's totals."""


@inline
def update_totals(data: RuleData, visits: Table[Visit], route: RouteTotals, inserted: int) -> None:
    """`inserted` is the one stop by which the route changed. If it is the start, anything may have."""
    model = data.model
    vehicle = model.vehicles[route.vehicle_type]
    time_windows.update_totals(data, visits, route, inserted)
    capacity.update_totals(model.places, vehicle, visits, route, data.dimensions, data.is_plain)
    max_distance.update_totals(data.lengths_m, vehicle, visits, route)
    if not data.is_plain:
        working_hours.update_totals(model.places, model.terms, vehicle, visits, route)
        deliveries_first.update_totals(model.places, model.terms, visits, route)


@inline
def may_start(vehicle: Vehicle, place: Place) -> bool:
    """Whether an idle vehicle that is not barred from a stop could take it alone, times apart."""
    return capacity.fits_alone(vehicle, place)


@inline
def allows_insertion(data: RuleData, route: RouteTotals, before: Visit, after: Visit, stop: int) -> bool:
    """Whether the rules with no price let a stop go between two visits.

    Weight and time are priced as well as limited, so the search checks those as it works out the cost.
    """
    model = data.model
    if not max_stops.allows(model.vehicles[route.vehicle_type], route.stops + 1):
        return False
    if not skills.may_serve(data.barred, route.vehicle_type, stop):
        return False
    if data.is_plain:
        return True
    place = model.places[stop]
    return (
        capacity.allows_insertion(route, before, place, data.dimensions)
        and deliveries_first.allows_insertion(model.terms, before, after, place)
        and max_distance.allows_insertion(data.lengths_m, route, before, after, stop)
    )


@routine
def suits(
    data: RuleData, visits: Table[Visit], route: RouteTotals, vehicle_type: int, over_kg: float
) -> bool:
    """Whether a type may serve an up-to-date route as it stands, overloaded by at most `over_kg`."""
    vehicle = data.model.vehicles[vehicle_type]
    return (
        capacity.suits(vehicle, route, data.dimensions, over_kg)
        and max_stops.allows(vehicle, route.stops)
        and skills.may_serve_all(data.barred, vehicle_type, visits, route)
        and (data.is_plain or deliveries_first.is_kept(data.model.terms, visits, route))
    )


@inline
def keeps_limits(route: RouteTotals) -> bool:
    """The last check of an up-to-date route, for limits that it can also break by losing a stop."""
    return max_distance.is_kept(route)


@inline
def profile_keeps_limits(vehicle: Vehicle, legs: Table[ProfileLeg]) -> bool:
    """The same limits, on a route that is laid out over its real segments."""
    return max_distance.allows_legs(vehicle, legs)
