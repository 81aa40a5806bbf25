"""Locked routes stay as they are, and pinned stops stay on their vehicle.

Locks have no kernel half: `engine/search/locks.py` turns a day with locks into one without.
"""

from collections.abc import Iterator, Sequence

from engine.constraints.rule import ListedRoute, Precedence, Rule, Shortage
from engine.problem.day import Day
from engine.problem.locks import Lock
from engine.problem.stops import Stop


class Locks(Rule):
    precedence = Precedence.LOCKS

    def shortage(self, day: Day, stop: Stop, shortage: Shortage) -> Shortage:
        locked = {lock.vehicle for lock in day.locks if lock.whole_route}
        if free := [rival for rival in shortage.rivals if rival.route.vehicle not in locked]:
            return shortage._replace(rivals=free)
        return Shortage((), "every vehicle that could take it has a locked route")


def broken_locks(name: str, route: ListedRoute, left_out: Sequence[Stop]) -> Iterator[str]:
    """Locks go by the vehicle's name, which only a whole plan gives. `left_out` are its unserved stops."""
    for lock in route.day.locks:
        if lock.vehicle != name:
            yield from _taken_from(lock, route)
        elif lock.stop_ids:
            yield from _strayed_from(lock, route, left_out)


def _taken_from(lock: Lock, route: ListedRoute) -> Iterator[str]:
    how = "on the locked route of" if lock.whole_route else "pinned to"
    for stop in route.stops:
        if stop.id in lock.stop_ids:
            yield f"Serves {stop.label}, which is {how} {lock.vehicle}."


def _strayed_from(lock: Lock, route: ListedRoute, left_out: Sequence[Stop]) -> Iterator[str]:
    vehicle = route.vehicle
    if lock.vehicle_type not in ("", vehicle.name, vehicle.label, vehicle.base_name, vehicle.preset):
        yield f'Is not of the type that it was locked with, "{lock.vehicle_type}".'
    if not lock.whole_route:
        for stop in left_out:
            if stop.id in lock.stop_ids:
                yield f"Leaves out {stop.label}, which is pinned to it."
    elif tuple(stop.id for stop in route.stops) != lock.stop_ids:
        yield "Is not the route that it was locked to."
