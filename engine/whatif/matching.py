"""Telling which route of one plan is which of another, and what differs between them."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain, count

from engine.problem.plan import Plan


def named_like(plan: Plan, reference: Plan, locked: Collection[str] = ()) -> Plan:
    """The plan with each route on the reference's vehicle of its type that it shares most stops with.

    A `locked` vehicle keeps its route, and its name goes to no other.
    """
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
    names = {at: reference.routes[nth].vehicle for at, nth in partners.items()}
    names |= {at: route.vehicle for at, route in enumerate(plan.routes) if route.vehicle in locked}
    for at, route in enumerate(plan.routes):
        if at not in names:
            own = [route.vehicle] if route.vehicle == route.vehicle_type else []
            stem = route.vehicle if own else route.vehicle.rpartition(" ")[0]
            taken = {
                *names.values(),
                *locked,
                *(r.vehicle for r in reference.routes if r.vehicle_type != route.vehicle_type),
                *(r.vehicle for r in plan.routes if r.vehicle == r.vehicle_type != route.vehicle_type),
            }
            offered = chain(own, (f"{stem} {number}" for number in count(1)))
            names[at] = next(name for name in offered if name not in taken)
    places = {route.vehicle: nth for nth, route in enumerate(reference.routes) if route.vehicle in locked}
    order = sorted(names, key=lambda at: partners.get(at, places.get(names[at], len(reference.routes) + at)))
    return replace(plan, routes=tuple(replace(plan.routes[at], vehicle=names[at]) for at in order))


def new_legs(plan: Plan, reference: Plan) -> set[tuple[str, str]]:
    """The drives, from and to, that the plan has and the reference lacks."""
    ours, theirs = (
        {(leg.from_id, leg.to_id) for route in one.routes for leg in route.legs} for one in (plan, reference)
    )
    return ours - theirs


def reassigned(plan: Plan, reference: Plan) -> dict[str, tuple[str, str]]:
    """Each stop that both serve, but with different vehicles: the reference's and the plan's."""
    ours, theirs = (
        {stop: route.vehicle for route in one.routes for stop in route.stop_ids} for one in (plan, reference)
    )
    return {stop: (theirs[stop], name) for stop, name in ours.items() if theirs.get(stop, name) != name}
