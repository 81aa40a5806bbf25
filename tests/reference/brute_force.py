"""The best of all plans of a small day: most stops served, by priority, then least cost.

Scheduling every order of every set of stops numerically would take minutes. So each route starts at a
lower bound on its cost, and only the routes of the best plan so far are scheduled, until that plan rests on
no bound.
"""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations

from scipy.optimize import minimize_scalar

from tests.reference.driver import GRACE_S
from tests.reference.fuel import litres_per_metre
from tests.reference.locks import keeps, merit
from tests.reference.roads import road_between
from tests.reference.schedules import best_schedule, is_hopeless
from tests.reference.trips import Trip, closes_s, lowest


def best_plan(day, schedule=best_schedule):
    """The best plan's routes, each a `Driven`. `schedule` gives a trip's best one, or None if it has none.

    Each lock must give its vehicle's type.
    """
    cached_road = cache(lambda a, b: road_between(day, a, b))
    types, ids, counts = {v.name: v for v in day.fleet}, [stop.id for stop in day.stops], _counts(day)
    trips, costs = {}, {}
    for kind in counts:
        for order in (order for size in range(len(ids)) for order in permutations(ids, size + 1)):
            if all(keeps(lock, kind[1], order) for lock in day.locks):
                trip = Trip(day, types[kind[0]], order, lambda _, a, b: cached_road(a, b))
                if not is_hopeless(trip):
                    trips[kind, order], costs[kind, order] = trip, _lower_bound(trip)

    scheduled = {}
    while True:
        chosen = _best_combination(day, counts, costs)
        if all(route in scheduled for route in chosen):
            return [_named(scheduled[kind, order], kind[1]) for kind, order in chosen]
        for route in chosen:
            if route not in scheduled:
                scheduled[route] = schedule(trips[route])
                costs[route] = scheduled[route].cost if scheduled[route] else math.inf


def _named(driven, vehicle):
    return replace(driven, itinerary=replace(driven.itinerary, vehicle=vehicle))


def _counts(day):
    """How many vehicles there are of each type and name. Only one that a lock names has a name."""
    counts = {(lock.vehicle_type, lock.vehicle): 1 for lock in day.locks}
    named = Counter(type_name for type_name, _ in counts)
    counts |= {(vehicle.name, ""): lowest(vehicle.count) - named[vehicle.name] for vehicle in day.fleet}
    return {kind: count for kind, count in counts.items() if count > 0}


def _best_combination(day, counts, costs):
    """Try every way to share the stops among the vehicles, each share in its cheapest order."""
    cheapest = {}
    for (kind, order), cost in costs.items():
        if cost < cheapest.get((kind, frozenset(order)), (math.inf,))[0]:
            cheapest[kind, frozenset(order)] = cost, order

    @cache
    def share(left, used):
        """Merit lost, cost and routes, for the stops `left` when the vehicles `used` are gone."""
        if not left:
            return merit(day, ()), 0.0, ()
        first, *others = left
        missed, cost, routes = share(tuple(others), used)
        options = [(tuple(map(sum, zip(missed, merit(day, [first]), strict=True))), cost, routes)]
        for kind, count in counts.items():
            if used.count(kind) >= count:
                continue
            now_used = tuple(sorted((*used, kind))) if count < math.inf else used
            for size in range(len(left)):
                for company in combinations(others, size):
                    if route := cheapest.get((kind, frozenset((first, *company)))):
                        missed, cost, routes = share(tuple(s for s in others if s not in company), now_used)
                        options.append((missed, cost + route[0], ((kind, route[1]), *routes)))
        return min(options)

    return share(tuple(stop.id for stop in day.stops), ())[2]


def _lower_bound(trip):
    """No timetable is cheaper than free-flowing roads at ideal speeds, or less late than the earliest one."""
    prices, rules, earliest = trip.day.prices, trip.day.rules, trip.earliest
    grid, uncorrected = trip.vehicle.fuel_correction, replace(trip.vehicle, fuel_correction=None)
    price_per_l = trip.price_per_l * (min(1, *grid.factors) if grid else 1)

    def driving(wage_per_h):
        return sum(
            _least_driving_cost(uncorrected, road, load_kg, price_per_l, wage_per_h)
            for road, load_kg in zip(trip.roads, trip.loads_kg, strict=True)
        )

    paid_from_s = 0 if rules.paid_from_midnight else min(closes_s(s) + rules.max_late_s for s in trip.stops)
    least_paid_s = max(0, earliest.legs[-1].arrive_s - paid_from_s)
    standing_s = sum(trip.services_s) + _fewest_breaks(trip) * rules.break_s
    before_opening_s = trip.opens_s if rules.paid_from_midnight else 0
    without_waiting = driving(prices.wage_per_h) + prices.wage_per_h * (standing_s + before_opening_s) / 3_600
    with_waiting = driving(0) + prices.wage_per_h * least_paid_s / 3_600
    return (
        trip.vehicle.fixed_cost
        + trip.running_cost
        + earliest.costs["late"]
        + max(without_waiting, with_waiting)
    )


def _fewest_breaks(trip):
    segments = [segment for road in trip.roads for segment in road.segments]
    driving_s = sum(3.6 * s.length_m / min(s.limit_kmh, trip.vehicle.top_kmh) for s in segments)
    return max(0, math.ceil(driving_s / (trip.driving_limit_s + GRACE_S)) - 1)


@cache
def _least_driving_cost(vehicle, road, load_kg, price_per_l, wage_per_h):
    @cache
    def least_per_metre(limit_kmh):
        def per_metre(speed_kmh):
            litres = sum(litres_per_metre(vehicle, road, load_kg, speed_kmh, limit_kmh).values())
            return litres * price_per_l + wage_per_h / 1_000 / speed_kmh

        fastest_kmh = min(limit_kmh, vehicle.top_kmh)
        inside = minimize_scalar(per_metre, bounds=(fastest_kmh / 100, fastest_kmh), options={"xatol": 0.1})
        return min(inside.fun, per_metre(fastest_kmh))

    return sum(segment.length_m * least_per_metre(segment.limit_kmh) for segment in road.segments)
