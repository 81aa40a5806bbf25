"""`fit_in`: a plan for a day whose orders have changed, with the routes changed as little as they can be."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from engine.editing.changes import same_drive, with_own_routes
from engine.editing.inserting import Inserter
from engine.editing.judge import Judge
from engine.editing.locking import is_locked, pins
from engine.editing.transfer import carried_over, untimed, without_cancelled
from engine.model.data import SLACK_KG
from engine.model.tours import Tour
from engine.pricing.given_routes import as_tours, itineraries, price
from engine.pricing.locks import check_locks
from engine.pricing.unserved import explain
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.loads import DIMENSIONS
from engine.problem.plan import Plan, Route, legs_to_stops


def fit_in(day: Day, plan: Plan | Sequence[Itinerary]) -> Plan:
    """Bring a plan up to date with a day whose orders were added, cancelled or changed, with no search.

    Routes keep their vehicles and their order, and those that need no change keep their timetables. Each
    stop that is on no route goes, by priority, to its cheapest position that keeps the rules, or to an idle
    vehicle. Another stop is moved only where nothing else serves the order, and is left out only for one of
    a higher priority. A route that a Plan shows as already broken stays so, and takes no stop. The day's
    locks are kept, and raise InputError as for `solve`.
    """
    check_locks(day)
    return fitted(day, plan)


def fitted(day: Day, plan: Plan | Sequence[Itinerary], leave_out: Collection[str] = ()) -> Plan:
    """As `fit_in`, but the unserved stops in `leave_out` are not tried, and the locks are not checked."""
    earlier = plan if isinstance(plan, Plan) else None
    given = named_routes(day, plan)
    routes = _as_locked(day, given)
    judge = Judge(day)
    tours = as_tours(replace(day, locks=()), judge.evaluator, routes)
    now = {route.vehicle: route for route in price(replace(day, locks=()), routes).routes}
    then = {route.vehicle: route for route in earlier.routes} if earlier else {}
    nth_of = {route.vehicle: nth for nth, route in enumerate(routes)}
    locked = {nth for vehicle, nth in nth_of.items() if is_locked(day, vehicle)}
    broken = {
        nth
        for vehicle, nth in nth_of.items()
        if vehicle in then and then[vehicle].violations and judge.verdict(tours[nth]).broken
    }
    pinned = {
        judge.numbers[stop]: nth_of[vehicle] for stop, vehicle in pins(day).items() if stop in judge.numbers
    }
    inserter = Inserter(judge, tours, locked | broken, pinned)

    served = {stop for route in routes for stop in route.stop_ids}
    waiting = [
        number for stop, number in judge.numbers.items() if stop not in served and stop not in leave_out
    ]
    for nth, route in enumerate(routes):
        driven = now.get(route.vehicle)
        old = then.get(route.vehicle)
        if driven is None or not _still_holds(route, driven, old):
            inserter.put(nth, tours[nth])
            if nth not in inserter.closed:
                waiting += inserter.repair(nth, _changed_orders(judge, driven, old))
    left_out = inserter.insert_all(waiting, [route.cost.total for route in now.values()])

    priced = price(day, [_itinerary(judge, inserter, routes, nth) for nth in range(len(inserter.tours))])
    reasons = {}
    if earlier:
        priced = with_own_routes(priced, earlier)
        reasons = {stop.id: stop for stop in earlier.unassigned if stop.id in leave_out}
    reasons |= {judge.places[at].id: explain(day, judge.evaluator, at, priced.routes) for at in left_out}
    return replace(priced, unassigned=tuple(reasons.get(stop.id, stop) for stop in priced.unassigned))


def named_routes(day: Day, plan: Plan | Sequence[Itinerary]) -> list[Itinerary]:
    """The routes on this day's fleet and without cancelled stops, each with its vehicle's name and type."""
    given = carried_over(plan, day) if isinstance(plan, Plan) else itineraries(day, plan)
    routes = [route for route in without_cancelled(given, day) if route.stop_ids]
    kinds = {kind.name for kind in day.fleet}
    if all(route.vehicle and route.vehicle_type in kinds for route in routes):
        return routes
    priced = price(replace(day, locks=()), routes).routes
    return [
        replace(route, vehicle=named.vehicle, vehicle_type=named.vehicle_type)
        for route, named in zip(routes, priced, strict=True)
    ]


def _as_locked(day: Day, given: list[Itinerary]) -> list[Itinerary]:
    """Each locked route as its lock has it, no pinned stop on another vehicle, and every lock's vehicle."""
    routes = {route.vehicle: route for route in given}
    owners = {stop: lock.vehicle for lock in day.locks for stop in lock.stop_ids}
    for lock in day.locks:
        routes.setdefault(
            lock.vehicle, Itinerary(stop_ids=(), vehicle=lock.vehicle, vehicle_type=lock.vehicle_type)
        )
    whole = {lock.vehicle: lock.stop_ids for lock in day.locks if lock.whole_route}
    for vehicle, route in routes.items():
        own = tuple(stop for stop in route.stop_ids if owners.get(stop, vehicle) == vehicle)
        if (stops := whole.get(vehicle, own)) != route.stop_ids:
            routes[vehicle] = untimed(route, stops)
    return list(routes.values())


def _still_holds(route: Itinerary, driven: Route, old: Route | None) -> bool:
    """Whether the route's timetable can be driven as it stands, and breaks no more rules than it did."""
    if route.depart_s is None:
        return False
    if old is not None:
        return len(driven.violations) <= len(old.violations) and all(map(same_drive, driven.legs, old.legs))
    pairs = zip(route.depart_s, driven.legs, strict=True)
    return not driven.violations and all(leg.depart_s <= depart_s + 1 for depart_s, leg in pairs)


def _changed_orders(judge: Judge, driven: Route | None, old: Route | None) -> set[int]:
    """The stops that seem to have changed: those with another load, and the first with other times."""
    if driven is None or old is None:
        return set()

    def unloaded(route: Route) -> dict[str, list[float]]:
        return {
            arriving.to_id: [dimension.load(arriving) - dimension.load(leaving) for dimension in DIMENSIONS]
            for arriving, leaving in pairwise(route.legs)
        }

    then = unloaded(old)
    changed = [
        stop for stop, now in unloaded(driven).items() if math.dist(now, then.get(stop, now)) > SLACK_KG
    ]
    if driven.stop_ids == old.stop_ids:
        pairs = zip(legs_to_stops(driven), old.legs, strict=False)
        changed += [leg.to_id for leg, other in pairs if not same_drive(leg, other)][:1]
    return {judge.numbers[stop] for stop in changed}


def _itinerary(judge: Judge, inserter: Inserter, routes: Sequence[Itinerary], nth: int) -> Itinerary:
    if nth not in inserter.touched:
        return routes[nth]
    tour: Tour = inserter.tours[nth]
    return Itinerary(
        stop_ids=tuple(judge.places[stop].id for stop in tour.stops),
        vehicle=routes[nth].vehicle if nth < len(routes) else "",
        vehicle_type=judge.day.fleet[tour.vehicle_type].name,
    )
