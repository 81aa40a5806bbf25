"""The best of all plans of a small day: most stops served, then least cost.

Scheduling every order of every set of stops numerically would take minutes. So each route starts at a
lower bound on its cost, and only the routes of the best plan so far are scheduled, until that plan rests on
no bound.
"""

import math
from collections import Counter
from functools import cache
from itertools import combinations, permutations

from scipy.optimize import minimize_scalar

from tests.reference.fuel import litres_per_metre
from tests.reference.roads import road_between
from tests.reference.schedules import best_schedule, flat_out, is_hopeless
from tests.reference.trips import Trip, closes_s, opens_s


def best_plan(day, schedule=best_schedule):
    """The best plan's routes, each a `Driven`. `schedule` gives a trip's best one, or None if it has none."""
    cached_road = cache(lambda a, b: road_between(day, a, b))
    ids = [stop.id for stop in day.stops]
    trips, costs = {}, {}
    for vehicle in day.fleet:
        for size in range(1, len(ids) + 1):
            for order in permutations(ids, size):
                trip = Trip(day, vehicle, order, lambda _, a, b: cached_road(a, b))
                if vehicle.count != 0 and not is_hopeless(trip):
                    trips[vehicle.name, order] = trip
                    costs[vehicle.name, order] = _lower_bound(trip)

    scheduled = {}
    while True:
        chosen = _best_combination(day, costs)
        if all(route in scheduled for route in chosen):
            return [scheduled[route] for route in chosen]
        for route in chosen:
            if route not in scheduled:
                scheduled[route] = schedule(trips[route])
                costs[route] = scheduled[route].cost if scheduled[route] else math.inf


def _best_combination(day, costs):
    """Try every way to share the stops among the vehicles, each share in its cheapest order."""
    cheapest = {}
    for (name, order), cost in costs.items():
        if cost < cheapest.get((name, frozenset(order)), (math.inf,))[0]:
            cheapest[name, frozenset(order)] = cost, order

    @cache
    def share(left, used):
        """Stops left out, cost and routes, for the stops `left` when the vehicles `used` are gone."""
        if not left:
            return 0, 0.0, ()
        first, *others = left
        missed, cost, routes = share(tuple(others), used)
        options = [(missed + 1, cost, routes)]
        for vehicle in day.fleet:
            limited = vehicle.count is not None
            if limited and Counter(used)[vehicle.name] >= vehicle.count:
                continue
            now_used = tuple(sorted((*used, vehicle.name))) if limited else used
            for size in range(len(left)):
                for company in combinations(others, size):
                    if route := cheapest.get((vehicle.name, frozenset((first, *company)))):
                        missed, cost, routes = share(tuple(s for s in others if s not in company), now_used)
                        options.append((missed, cost + route[0], ((vehicle.name, route[1]), *routes)))
        return min(options)

    return share(tuple(stop.id for stop in day.stops), ())[2]


def _lower_bound(trip):
    """No timetable is cheaper than free-flowing roads at ideal speeds, or less late than the earliest one."""
    prices, rules = trip.day.prices, trip.day.rules
    earliest = flat_out(trip, opens_s(trip.depot))

    def driving(wage_per_h):
        return sum(
            _least_driving_cost(trip.vehicle, road, load_kg, trip.price_per_l, wage_per_h)
            for road, load_kg in zip(trip.roads, trip.loads_kg, strict=True)
        )

    paid_from_s = 0 if rules.paid_from_midnight else min(closes_s(s) + rules.max_late_s for s in trip.stops)
    least_paid_s = max(0, earliest.legs[-1].arrive_s - paid_from_s)
    before_opening_s = opens_s(trip.depot) if rules.paid_from_midnight else 0
    without_waiting = (
        driving(prices.wage_per_h) + prices.wage_per_h * (sum(trip.services_s) + before_opening_s) / 3_600
    )
    with_waiting = driving(0) + prices.wage_per_h * least_paid_s / 3_600
    return (
        trip.vehicle.fixed_cost
        + trip.running_cost
        + earliest.costs["late"]
        + max(without_waiting, with_waiting)
    )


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
