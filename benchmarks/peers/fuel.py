"""PRPLIB's cost, and a route's cheapest speeds."""

from itertools import accumulate, pairwise

from benchmarks.peers.instances import Instance, Truck

WAGE_PER_S = 8 / 3_600
_PER_KJ = 1.40 / (44 * 737)  # of fuel burnt
_PER_J_OF_WORK = _PER_KJ / (1_000 * 0.4 * 0.9)
_ENGINE_PER_S = _PER_KJ * 0.2 * 33 * 5
_DRAG = _PER_J_OF_WORK * 0.5 * 0.7 * 1.2041 * 3.912
_PER_KG_M = _PER_J_OF_WORK * 9.81 * 0.01


def fuel_per_m(truck: Truck, speed_ms: float, load_kg: float) -> float:
    """What the fuel for a metre costs."""
    return _ENGINE_PER_S / speed_ms + _DRAG * speed_ms**2 + _PER_KG_M * (truck.kerb_kg + load_kg)


def best_speed_ms(truck: Truck, wage_per_s: float) -> float:
    """The cheapest speed where each second also costs this wage."""
    unbounded: float = ((_ENGINE_PER_S + wage_per_s) / (2 * _DRAG)) ** (1 / 3)
    return min(max(unbounded, truck.least_ms), truck.top_ms)


def route_cost(instance: Instance, truck: Truck, path: list[int], loads_kg: list[float]) -> float:
    """The least cost of a path, depot to depot, that is on time at top speed. Wages run from time 0."""
    lengths_m = [float(instance.distance[leg]) for leg in pairwise(path)]
    served_s = list(accumulate((instance.service[node] for node in path[:-1]), initial=0.0))
    windows = [
        (instance.ready[node] - before, instance.due[node] - before)
        for node, before in zip(path, served_s, strict=True)
    ]
    times = _taut_string(
        list(accumulate(lengths_m, initial=0.0)), windows, 1 / best_speed_ms(truck, WAGE_PER_S)
    )
    slowest_ms = best_speed_ms(truck, 0.0)  # with more time than this takes, the truck waits
    cost = WAGE_PER_S * (times[-1] + served_s[-1])
    for length_m, (left, arrived), load_kg in zip(lengths_m, pairwise(times), loads_kg, strict=True):
        if length_m:
            cost += length_m * fuel_per_m(truck, max(slowest_ms, length_m / (arrived - left)), load_kg)
    return cost


def _taut_string(along_m: list[float], windows: list[tuple[float, float]], free_pace: float) -> list[float]:
    """The time at each node, service aside, on the straightest line through the windows.

    Cost is convex in pace, so one pace holds between binding windows, and the window that such a pace misses
    by most is binding. After the last of them the pace is `free_pace`.
    """
    end = len(along_m)
    times = [windows[0][0]] * end
    stretches = [(0, end)]
    while stretches:
        first, last = stretches.pop()
        pace = free_pace
        if last < end:
            pace = (times[last] - times[first]) / ((along_m[last] - along_m[first]) or 1.0)
        worst = first
        missed_by = 0.0
        for at in range(first + 1, last):
            times[at] = times[first] + pace * (along_m[at] - along_m[first])
            if (miss := max(windows[at][0] - times[at], times[at] - windows[at][1])) > missed_by:
                worst = at
                missed_by = miss
        if worst != first:
            times[worst] = min(max(times[worst], windows[worst][0]), windows[worst][1])
            stretches += [(first, worst), (worst, last)]
    return times
