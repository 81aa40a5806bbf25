"""Checks and prices any solver's routes, with arithmetic of its own."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise

from benchmarks.peers import fuel
from benchmarks.peers.instances import Instance, Routes, Traffic

_ROUNDING = 1e-6


class BrokenPlan(Exception):
    """The routes break a rule of their file."""


def checked_cost(instance: Instance, routes: Routes) -> float:
    """The cost of the routes at their best speeds and departures. Raises BrokenPlan."""
    visits = Counter(node for route in routes for node in route)
    customers = range(1, len(instance.ids))
    for node in visits.keys() - set(customers):
        raise BrokenPlan(f"{node} is no customer")
    for node in customers:
        if visits[node] != 1:
            raise BrokenPlan(f"customer {node} is served {visits[node]} times")
    used = [route for route in routes if route]
    if instance.vehicles is not None and len(used) > instance.vehicles:
        raise BrokenPlan(f"{len(used)} routes for {instance.vehicles} vehicles")
    return math.fsum(_route_cost(instance, [0, *route, 0]) for route in used)


def _route_cost(instance: Instance, path: list[int]) -> float:
    changes = (instance.pickup[node] - instance.delivery[node] for node in path[1:-1])
    loads = list(accumulate(changes, initial=sum(instance.delivery[node] for node in path[1:-1])))
    if max(loads) > instance.capacity + _ROUNDING:
        raise BrokenPlan(f"the route that begins with {path[1]} is overloaded")
    if math.isinf(_return_time(instance, path, instance.ready[0])):
        raise BrokenPlan(f"the route that begins with {path[1]} is late")
    if instance.truck:
        return fuel.route_cost(instance, instance.truck, path, loads)
    if instance.traffic:
        departures = _departures(instance, instance.traffic, path)
        return min(_return_time(instance, path, time) - time for time in departures)
    return math.fsum(instance.distance[leg] for leg in pairwise(path))


def _return_time(instance: Instance, path: list[int], time: float) -> float:
    """For a vehicle that leaves then and drives as fast as it can. Infinite if it is late anywhere."""
    for origin, node in pairwise(path):
        time += instance.service[origin]
        length = float(instance.distance[origin, node])
        if traffic := instance.traffic:
            time = _arrival(traffic, traffic.clusters[origin][node], length, time)
        else:
            time += length / (instance.truck.top_ms if instance.truck else 1.0)
        if time > instance.due[node] + _ROUNDING:
            return math.inf
        time = max(time, instance.ready[node])
    return time


def _departures(instance: Instance, traffic: Traffic, path: list[int]) -> Iterator[float]:
    """Every departure at which the duration, which is piecewise linear, can bend.

    Those are the ones that meet a window's bound, or a change of speed just as they reach or leave a node.
    """
    for at, node in enumerate(path):
        on_leaving = (change - instance.service[node] for change in traffic.changes)
        for time in (instance.ready[node], instance.due[node], *traffic.changes, *on_leaving):
            for origin, to in reversed(list(pairwise(path[: at + 1]))):
                length = float(instance.distance[origin, to])
                time = _setting_out(traffic, traffic.clusters[origin][to], length, time)
                time -= instance.service[origin]
            yield max(time, instance.ready[0])


def _arrival(traffic: Traffic, cluster: int, length: float, time: float) -> float:
    speeds = traffic.speeds[cluster]
    zone = bisect_right(traffic.changes, time)
    while zone < len(traffic.changes) and (reach := (traffic.changes[zone] - time) * speeds[zone]) < length:
        length = length - reach
        time = traffic.changes[zone]
        zone = zone + 1
    return time + length / speeds[zone]


def _setting_out(traffic: Traffic, cluster: int, length: float, time: float) -> float:
    speeds = traffic.speeds[cluster]
    zone = bisect_left(traffic.changes, time)
    while zone and (reach := (time - traffic.changes[zone - 1]) * speeds[zone]) < length:
        length = length - reach
        time = traffic.changes[zone - 1]
        zone = zone - 1
    return time - length / speeds[zone]
