"""Checking and pricing routes that are given."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from engine.constraints.catalogue import broken_rules
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator, Speeds
from engine.pricing.plan_building import build_routes, name_stem
from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.loads import WEIGHT
from engine.problem.numbered_itinerary import NumberedItinerary
from engine.problem.plan import Plan, Unassigned


def price(day: Day, routes: Plan | Sequence[Itinerary], *, speeds: Speeds = "given") -> Plan:
    """Check and price given routes, without changing who serves what or in which order.

    `speeds` is `given` to keep each route's timetable (one without gets the best), `best` to choose
    departures, speeds and holds anew, or `limit` to choose only the departure and drive as fast as allowed.
    Broken rules are listed in the plan's `violations`. An unknown or repeated stop, or an unknown vehicle
    type, raises InputError.
    """
    check_choice(speeds, "speeds", "choice of speeds", get_args(Speeds))
    evaluator = Evaluator.of(day)
    given = itineraries(day, routes)
    tours = as_tours(day, evaluator, given)
    driven = [evaluator.drive(tour, speeds, route) for tour, route in zip(tours, given, strict=True)]

    served = {stop for route in given for stop in route.stop_ids}
    known = {stop.id: stop for stop in routes.unassigned} if isinstance(routes, Plan) else {}
    unassigned = tuple(
        known.get(stop.id)
        or Unassigned(id=stop.id, reason="Not on any of the given routes.", kind="not_listed")
        for stop in day.stops
        if stop.id not in served
    )
    priced = build_routes(day, evaluator, tours, driven, (route.vehicle for route in given))
    return Plan(
        routes=priced,
        unassigned=unassigned + day.set_aside,
        conditions=day.conditions,
        legs_from=day.legs_from,
    )


def itineraries(day: Day, routes: Plan | Sequence[Itinerary]) -> list[Itinerary]:
    """The routes that have stops, without any depot at their ends."""
    if isinstance(routes, Plan):
        return [Itinerary.of(route) for route in routes.routes]
    depots = {depot.id for depot in day.depots}
    trimmed = []
    for given in routes:
        route = given.on(day) if isinstance(given, NumberedItinerary) else given
        ids = list(route.stop_ids)
        while ids and ids[0] in depots:
            del ids[0]
        while ids and ids[-1] in depots:
            del ids[-1]
        if len(ids) < len(route.stop_ids):
            ends = depots.intersection(route.stop_ids[:1] + route.stop_ids[-1:])
            route = _based_at(day, route, ends) if ids and len(depots) > 1 else route
            route = replace(route, stop_ids=tuple(ids), depart_s=None, cruise_kmh=None, start_s=None)
        if ids:
            trimmed.append(route)
    return trimmed


def _based_at(day: Day, route: Itinerary, depots: set[str]) -> Itinerary:
    """The route on a type that has its depot as home, where that settles the type."""
    whose = f'The route of "{route.vehicle}"' if route.vehicle else "A route"
    if len(depots) > 1:
        raise InputError(f"{whose} ends at another depot than it starts from. A vehicle returns to its own.")
    kinds = named_types(day, route) or ([] if route.vehicle_type else range(len(day.fleet)))
    there = [day.fleet[kind] for kind in kinds if day.depot_of(day.fleet[kind]).id in depots]
    if kinds and not there:
        raise InputError(f'{whose} uses the depot "{min(depots)}", where the fleet has no such vehicle.')
    return replace(route, vehicle_type=there[0].name) if len(there) == 1 else route


def stop_numbers(day: Day) -> dict[str, int]:
    """Each stop's number among the day's places, by its id."""
    return {stop.id: at for at, stop in enumerate(day.stops, start=len(day.depots))}


def as_tours(day: Day, evaluator: Evaluator, given: Sequence[Itinerary]) -> list[Tour]:
    """The routes by numbers, with a vehicle type for each."""
    numbers = stop_numbers(day)
    seen = set()
    for at, route in enumerate(given, start=1):
        whose = f'The route of "{route.vehicle}"' if route.vehicle else f"Route {at}"
        for stop_id in route.stop_ids:
            if stop_id not in numbers and any(stop_id == depot.id for depot in day.depots):
                raise InputError(f"{whose} calls at the depot on its way. Give each trip its own vehicle.")
            for row in day.set_aside if stop_id not in numbers else ():
                if row.id == stop_id:
                    raise InputError(f'{whose} visits "{stop_id}", which was set aside. {row.reason}')
            if stop_id not in numbers:
                raise InputError(f'{whose} visits "{stop_id}", which is not the id of any stop of this day.')
            if stop_id in seen:
                raise InputError(f'{whose} visits "{stop_id}", which is already served. List each stop once.')
            seen.add(stop_id)
        if route.vehicle_type and not named_types(day, route):
            names = ", ".join(f'"{vehicle.name}"' for vehicle in day.fleet)
            raise InputError(
                f'{whose} needs the vehicle type "{route.vehicle_type}". The fleet has: {names}.'
            )

    stops = [tuple(numbers[stop_id] for stop_id in route.stop_ids) for route in given]
    named = {at: kind for at, route in enumerate(given) if (kind := named_type(day, route)) is not None}
    used = Counter(named.values())
    # The heaviest routes choose first, since they have the fewest types to choose from.
    loads = evaluator.model.places["delivery"][:, WEIGHT] + evaluator.model.places["pickup"][:, WEIGHT]
    for at in sorted(set(range(len(given))) - set(named), key=lambda at: (-loads[list(stops[at])].sum(), at)):
        kinds = named_types(day, given[at]) if given[at].vehicle_type else range(len(day.fleet))
        named[at] = _best_free_type(day, evaluator, stops[at], kinds, used)
        used[named[at]] += 1
    return [Tour(named[at], stops[at]) for at in range(len(given))]


def named_type(day: Day, route: Itinerary) -> int | None:
    """The one type in the fleet that the route names, by its `vehicle_type` or else by its vehicle's name."""
    kinds = named_types(day, route)
    return kinds[0] if len(kinds) == 1 else None


def named_types(day: Day, route: Itinerary) -> list[int]:
    """The types that the route could mean: one if any reading of its names leaves one."""
    if route.vehicle_type:
        tiers = [
            [at for at, vehicle in enumerate(day.fleet) if getattr(vehicle, field) == route.vehicle_type]
            for field in ("name", "label", "base_name", "preset")
        ]
    else:
        stems = (route.vehicle, route.vehicle.rstrip("0123456789").rstrip(" -_#"))
        tiers = [
            [at for at, vehicle in enumerate(day.fleet) if stem in (vehicle.name, name_stem(vehicle))]
            for stem in stems
        ]
    return min((matches for matches in tiers if matches), key=lambda matches: len(matches) > 1, default=[])


def _best_free_type(
    day: Day, evaluator: Evaluator, stops: tuple[int, ...], kinds: Sequence[int], used: Counter[int]
) -> int:
    def rank(kind: int) -> tuple[int, float]:
        tour = Tour(kind, stops)
        count = day.fleet[kind].count
        legs = evaluator.drive(tour)
        broken = len(list(broken_rules(day, tour, legs))) + (count is not None and used[kind] >= count)
        return broken, evaluator.cost_of(tour, legs)

    return min(kinds, key=rank) if len(kinds) > 1 else kinds[0]
