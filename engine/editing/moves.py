"""Hand edits. Each takes a plan that was priced for the day, and gives another.

Only the routes that an edit touches get a new timetable. A rule that it breaks is listed in the route's
`violations`, and never repaired. An edit that a lock forbids raises InputError.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from engine.editing.changes import with_own_routes
from engine.editing.judge import Judge, on_averages
from engine.editing.locking import check_may_leave, check_unlocked, route_of, stop_of
from engine.editing.transfer import untimed
from engine.model.tours import Tour
from engine.pricing.given_routes import price
from engine.problem import features
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, Unassigned

# With these, a route's cost and violations do not depend on the other routes. So an edit prices only the
# routes that it touches.
_PRICING_APART_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT,
    features.PAID_FROM_MIDNIGHT, features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST,
    features.VOLUME, features.UNCERTAIN_DEMAND, features.SKILLS, features.PRIORITIES, features.STOP_CAP,
    features.DISTANCE_CAP, features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip


class Idle(NamedTuple):
    """A vehicle of this type that has no route yet."""

    vehicle_type: str


def idle_types(day: Day, plan: Plan) -> list[VehicleType]:
    """The types that have a vehicle to spare."""
    used = Counter(route.vehicle_type for route in plan.routes)
    return [kind for kind in day.fleet if kind.count is None or used[kind.name] < kind.count]


def move_stop(day: Day, plan: Plan, stop_id: str, to: str | Idle, position: int | None = None) -> Plan:
    """Put a stop, served or not, on a vehicle: after `position` of its other stops, or where it is best."""
    stop_of(day, stop_id)
    target = _empty_route(day, plan, to) if isinstance(to, Idle) else Itinerary.of(route_of(plan, to))
    check_unlocked(day, target.vehicle)
    check_may_leave(day, stop_id, target.vehicle)
    others = [stop for stop in target.stop_ids if stop != stop_id]
    if position is None:
        position = _best_position(day, stop_id, untimed(target, others))
    if not 0 <= position <= len(others):
        raise InputError(f"The position must be from 0 to {len(others):,}, not {position:,}.")
    others.insert(position, stop_id)
    return _repriced(day, plan, {**_left_by(plan, stop_id), target.vehicle: untimed(target, others)})


def take_out(day: Day, plan: Plan, stop_id: str) -> Plan:
    """Leave a stop unserved. Its order stays in the day."""
    stop_of(day, stop_id)
    check_may_leave(day, stop_id, None)
    why = Unassigned(id=stop_id, reason="Taken off its route by hand.", kind="not_listed")
    return _repriced(day, replace(plan, unassigned=(why, *plan.unassigned)), _left_by(plan, stop_id))


def reverse_route(day: Day, plan: Plan, vehicle: str) -> Plan:
    """Serve a vehicle's stops in the opposite order."""
    route = Itinerary.of(route_of(plan, vehicle))
    check_unlocked(day, vehicle)
    return _repriced(day, plan, {vehicle: untimed(route, reversed(route.stop_ids))})


def change_vehicle(day: Day, plan: Plan, vehicle: str, to: str | Idle) -> Plan:
    """Give a vehicle's route to an idle one, or swap it with another's."""
    ours = Itinerary.of(route_of(plan, vehicle))
    theirs = _empty_route(day, plan, to) if isinstance(to, Idle) else Itinerary.of(route_of(plan, to))
    for giver, taker in ((ours, theirs), (theirs, ours)):
        for stop_id in giver.stop_ids:
            check_may_leave(day, stop_id, taker.vehicle)
    swapped = {ours.vehicle: untimed(ours, theirs.stop_ids), theirs.vehicle: untimed(theirs, ours.stop_ids)}
    return _repriced(day, plan, swapped)


def _empty_route(day: Day, plan: Plan, idle: Idle) -> Itinerary:
    if idle.vehicle_type not in (kind.name for kind in idle_types(day, plan)):
        raise InputError(f'No vehicle of the type "{idle.vehicle_type}" is idle. Add one to the fleet.')
    return Itinerary(stop_ids=(), vehicle_type=idle.vehicle_type)


def _best_position(day: Day, stop_id: str, route: Itinerary) -> int:
    if not route.stop_ids:
        return 0
    judge = Judge(day)
    kind = [each.name for each in day.fleet].index(route.vehicle_type)
    tour = Tour(kind, tuple(judge.numbers[stop] for stop in route.stop_ids))
    return judge.least_bad(judge.numbers[stop_id], tour)


def _left_by(plan: Plan, stop_id: str) -> dict[str, Itinerary]:
    """The route that has the stop, if any, without it."""
    return {
        route.vehicle: untimed(Itinerary.of(route), (stop for stop in route.stop_ids if stop != stop_id))
        for route in plan.routes
        if stop_id in route.stop_ids
    }


def _repriced(day: Day, plan: Plan, edited: Mapping[str, Itinerary]) -> Plan:
    """The plan with these routes in place of their vehicles' own. One with no name is added."""
    routes = {route.vehicle: Itinerary.of(route) for route in plan.routes} | dict(edited)
    routes = {vehicle: route for vehicle, route in routes.items() if route.stop_ids}
    if not _may_price_apart(day, plan):
        priced = with_own_routes(price(day, list(routes.values())), plan)
        new = {route.vehicle: route for route in priced.routes}
    else:
        if "" in routes:
            name = price(on_averages(day), list(routes.values())).routes[-1].vehicle
            routes[""] = replace(routes[""], vehicle=name)
        priced = price(day, [route for vehicle, route in routes.items() if vehicle in edited])
        known = {route.vehicle: route for route in (*plan.routes, *priced.routes)}
        new = {route.vehicle: known[route.vehicle] for route in routes.values()}
    served = {stop for route in new.values() for stop in route.stop_ids}
    reasons = {stop.id: stop for stop in plan.unassigned}
    left = tuple(reasons.get(stop.id, stop) for stop in priced.unassigned if stop.id not in served)
    return replace(priced, routes=tuple(new.values()), unassigned=left)


def _may_price_apart(day: Day, plan: Plan) -> bool:
    """Not if the plan has too many vehicles, since which routes are beyond the fleet depends on them all."""
    used = Counter(route.vehicle_type for route in plan.routes)
    within_fleet = all(kind.count is None or used[kind.name] <= kind.count for kind in day.fleet)
    return within_fleet and features.features_of(day) <= _PRICING_APART_SUPPORTS
