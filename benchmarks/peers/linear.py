"""An instance as the peers can take it: whole numbers, one speed, and a price for each arc and second."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.peers import fuel
from benchmarks.peers.instances import Floats, Instance, Routes, Truck

_PER_SECOND = 10  # the wage, which sets the unit of cost
_TIGHT = 0.25  # of the depot's hours: the mean window below which waiting sets the wages


@dataclass(frozen=True, kw_only=True)
class Linear:
    """Node `at` is the instance's `nodes[at]`. `windows` is None where there are none.

    Each unit of time from 0 until a vehicle is back costs `per_time`.
    """

    nodes: list[int]
    cost: NDArray[np.int64]
    duration: NDArray[np.int64]
    per_time: int
    windows: list[list[int]] | None
    service: list[int]
    delivery: list[int]
    pickup: list[int]
    capacity: int
    vehicles: int

    def in_file(self, routes: Routes) -> Routes:
        """The routes by the instance's own numbers."""
        return [[self.nodes[at] for at in route] for route in routes if route]


def linear(instance: Instance, random: np.random.Generator, *, prices_time: bool) -> Linear:
    """The customers are shuffled, which stands in for a seed where a solver has none.

    For a solver that cannot price time, the wages are put on the arcs.
    """
    nodes = [0, *(1 + random.permutation(len(instance.ids) - 1)).tolist()]
    is_timed = math.isfinite(instance.due[0])
    vehicles = instance.vehicles
    if instance.truck:
        scale = 1
        duration = _driving_s(instance, instance.truck)
        cost = _arc_prices(instance, instance.truck, duration, prices_time) * _PER_SECOND / fuel.WAGE_PER_S
    else:
        scale = 10 if is_timed else 1  # distances with windows have one decimal
        cost = duration = scale * instance.distance
    if vehicles is None:  # idle vehicles slow a search, and this leaves plenty
        vehicles = 2 * math.ceil(sum(instance.delivery) / instance.capacity) + 2

    def whole(values: ArrayLike, factor: int = 1) -> NDArray[np.int64]:
        return np.array(np.rint(factor * np.asarray(values)[nodes]), dtype=np.int64)

    return Linear(
        nodes=nodes,
        cost=np.ascontiguousarray(whole(cost)[:, nodes]),
        duration=np.ascontiguousarray(whole(duration)[:, nodes]),
        per_time=_PER_SECOND if instance.truck and prices_time else 0,
        windows=whole(np.transpose([instance.ready, instance.due]), scale).tolist() if is_timed else None,
        service=whole(instance.service, scale).tolist(),
        delivery=whole(instance.delivery).tolist(),
        pickup=whole(instance.pickup).tolist(),
        capacity=round(instance.capacity),
        vehicles=vehicles,
    )


def _is_tight(instance: Instance) -> bool:
    widths = np.subtract(instance.due, instance.ready)
    return bool(widths[1:].mean() < _TIGHT * widths[0])


def _driving_s(instance: Instance, truck: Truck) -> Floats:
    """At the cheapest speed, but to and from the depot at top speed where a customer needs that."""
    fastest_s = np.ceil(instance.distance / truck.top_ms)
    driving_s = np.ceil(instance.distance / fuel.best_speed_ms(truck, fuel.WAGE_PER_S))
    back_s = np.maximum(driving_s[0], instance.ready) + instance.service + driving_s[:, 0]
    hurried = (driving_s[0] > instance.due) | (back_s > instance.due[0])
    driving_s[0, hurried] = fastest_s[0, hurried]
    driving_s[hurried, 0] = fastest_s[hurried, 0]
    return np.asarray(driving_s, dtype=np.float64)


def _arc_prices(instance: Instance, truck: Truck, driving_s: Floats, prices_time: bool) -> Floats:
    """Fuel for a half-full truck, and the wages that the price on time leaves out."""
    tight = _is_tight(instance)
    paid_ms = fuel.best_speed_ms(truck, fuel.WAGE_PER_S)
    speed_ms = fuel.best_speed_ms(truck, 0.0) if tight else paid_ms
    prices = instance.distance * fuel.fuel_per_m(truck, speed_ms, instance.capacity / 2)
    prices[0] += instance.distance[0] * _load_per_m(truck, instance.capacity / 2)  # it leaves full
    prices[:, 0] -= instance.distance[:, 0] * _load_per_m(truck, instance.capacity / 2)  # and returns empty
    if not tight:
        prices += fuel.WAGE_PER_S * (instance.distance / paid_ms - prices_time * driving_s)
    elif not prices_time:  # the last customer's window says when the driver is back
        back_s = np.add(instance.ready, instance.service) + instance.distance[:, 0] / paid_ms
        prices[1:, 0] += fuel.WAGE_PER_S * back_s[1:]
    return prices


def _load_per_m(truck: Truck, load_kg: float) -> float:
    return fuel.fuel_per_m(truck, truck.top_ms, load_kg) - fuel.fuel_per_m(truck, truck.top_ms, 0.0)
