"""Telling which route of one plan is which of another, and what differs between them."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

from engine.problem.plan import Plan, Route


def named_like(plan: Plan, reference: Plan, locked: Collection[str] = ()) -> Plan:
    """The plan with each route on the reference's vehicle of its type that it shares most stops with.

    A `locked` vehicle keeps its route, and its name goes to no other.
    """
    partners = _partners(plan, reference, locked)
    names = {at: reference.routes[nth].vehicle for at, nth in partners.items()}
    names |= {at: route.vehicle for at, route in enumerate(plan.routes) if route.vehicle in locked}
    for at, route in enumerate(plan.routes):
        if at not in names:
            names[at] = _free_name(route, plan, reference, {*names.values(), *locked})
    places = {route.vehicle: nth for nth, route in enumerate(reference.routes) if route.vehicle in locked}
    order = sorted(names, key=lambda at: partners.get(at, places.get(names[at], len(reference.routes) + at)))
    return replace(plan, routes=tuple(replace(plan.routes[at], vehicle=names[at]) for at in order))


def _partners(plan: Plan, reference: Plan, locked: Collection[str]) -> dict[int, int]:
    """Pairs of routes by their positions in the two plans, matched greedily by the stops that they share."""
    overlaps = sorted(
        (-shared, at, nth)
        for at, route in enumerate(plan.routes)
        for nth, theirs in enumerate(reference.routes)
        if route.vehicle_type == theirs.vehicle_type
        and route.vehicle not in locked
        and theirs.vehicle not in locked
        and (shared := len(set(route.stop_ids) & set(theirs.stop_ids)))
    )
    partners: dict[int, int] = {}
    for _, at, nth in overlaps:
        if at not in partners and nth not in partners.values():
            partners[at] = nth
    return partners


def _free_name(route: Route, plan: Plan, reference: Plan, taken: set[str]) -> str:
    """A name for a route with no partner, which neither plan gives to a vehicle of another type."""
    taken = taken | {
        *(other.vehicle for other in reference.routes if other.vehicle_type != route.vehicle_type),
        *(
            other.vehicle
            for other in plan.routes
            if other.vehicle == other.vehicle_type != route.vehicle_type
        ),
    }
    is_named_as_its_type = route.vehicle == route.vehicle_type
    if is_named_as_its_type and route.vehicle not in taken:
        return route.vehicle
    stem = route.vehicle if is_named_as_its_type else route.vehicle.rpartition(" ")[0]
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def new_legs(plan: Plan, reference: Plan) -> set[tuple[str, str]]:
    """The drives, from and to, that the plan has and the reference lacks."""
    return _drives(plan) - _drives(reference)


def reassigned(plan: Plan, reference: Plan) -> dict[str, tuple[str, str]]:
    """Each stop that both serve, but with different vehicles: the reference's and the plan's."""
    ours = _vehicle_of_each_stop(plan)
    theirs = _vehicle_of_each_stop(reference)
    return {stop: (theirs[stop], name) for stop, name in ours.items() if theirs.get(stop, name) != name}


def _drives(plan: Plan) -> set[tuple[str, str]]:
    return {(leg.from_id, leg.to_id) for route in plan.routes for leg in route.legs}


def _vehicle_of_each_stop(plan: Plan) -> dict[str, str]:
    return {stop: route.vehicle for route in plan.routes for stop in route.stop_ids}
