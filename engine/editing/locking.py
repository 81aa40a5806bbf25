"""Setting and lifting a day's locks. Each function gives the day with its new ones."""

from collections.abc import Collection
from dataclasses import replace

from engine.pricing.given_routes import named_types
from engine.pricing.locks import check_locks
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.locks import Lock
from engine.problem.plan import Plan, Route
from engine.problem.stops import Stop

_VEHICLES_NAMED = 12


def lock_route(day: Day, plan: Plan, vehicle: str) -> Day:
    """Keep a vehicle's route as it is in the plan. Raises InputError if that contradicts a lock or a rule."""
    route = route_of(plan, vehicle)
    if route.violations:
        raise InputError(
            f"The route of {vehicle} cannot be locked while it breaks a rule. {route.violations[0]}",
            field="locks",
        )
    lock = Lock(vehicle=vehicle, stop_ids=route.stop_ids, whole_route=True, vehicle_type=route.vehicle_type)
    # Its pins say no more than the lock does, unless they are for stops that the route lacks.
    pinned = {stop for each in day.locks if each.vehicle == vehicle for stop in each.stop_ids}
    return _checked(unpin(unlock_route(day, vehicle), pinned.intersection(route.stop_ids)), lock)


def pin_stop(day: Day, plan: Plan | None, stop_id: str, vehicle: str) -> Day:
    """Keep a stop on a vehicle, which the plan need not use. Raises InputError as `lock_route` does."""
    stop_of(day, stop_id)
    kinds = {route.vehicle: route.vehicle_type for route in plan.routes} if plan else {}
    if any(lock.vehicle == vehicle and stop_id in lock.stop_ids for lock in day.locks):
        return day
    return _checked(day, Lock(vehicle=vehicle, stop_ids=(stop_id,), vehicle_type=kinds.get(vehicle, "")))


def unlock_route(day: Day, vehicle: str) -> Day:
    return replace(day, locks=tuple(lock for lock in day.locks if not _is_route_of(lock, vehicle)))


def unpin(day: Day, stop_ids: Collection[str]) -> Day:
    locks = (lock if lock.whole_route else _without(lock, stop_ids) for lock in day.locks)
    return replace(day, locks=tuple(lock for lock in locks if lock.stop_ids or lock.whole_route))


def without_lost_stops(day: Day) -> Day:
    """The day with no lock that names a stop which it lacks. A locked route stays locked with the rest."""
    lost = {stop for lock in day.locks for stop in lock.stop_ids} - {stop.id for stop in day.stops}
    locks = ((lock, _without(lock, lost)) for lock in day.locks)
    return replace(day, locks=tuple(now for then, now in locks if now.stop_ids or not then.stop_ids))


def following(day: Day, before: Plan, after: Plan) -> Day:
    """The day with its locks on the vehicles that the same routes have after a change to the fleet."""
    now = {route.stop_ids: route for route in after.routes}
    moved = {route.vehicle: now[route.stop_ids] for route in before.routes if route.stop_ids in now}
    locks = (
        replace(lock, vehicle=route.vehicle, vehicle_type=route.vehicle_type)
        if (route := moved.get(lock.vehicle))
        else lock
        for lock in day.locks
    )
    return replace(day, locks=tuple(locks))


def is_locked(day: Day, vehicle: str) -> bool:
    """Whether the vehicle's whole route is."""
    return any(_is_route_of(lock, vehicle) for lock in day.locks)


def pins(day: Day) -> dict[str, str]:
    """The vehicle of each pinned stop."""
    return {stop: lock.vehicle for lock in day.locks if not lock.whole_route for stop in lock.stop_ids}


def check_unlocked(day: Day, vehicle: str) -> None:
    if is_locked(day, vehicle):
        raise InputError(f"The route of {vehicle} is locked. Unlock it first.", field="locks")


def check_available(day: Day, plan: Plan, vehicle: str) -> None:
    """Raise if the vehicle would be one more of its type than the fleet has."""

    def kinds(name: str) -> list[str]:
        return [day.fleet[at].name for at in named_types(day, Itinerary(stop_ids=(), vehicle=name))]

    in_use = {
        lock.vehicle: [lock.vehicle_type] if lock.vehicle_type else kinds(lock.vehicle) for lock in day.locks
    }
    in_use |= {route.vehicle: [route.vehicle_type] for route in plan.routes}
    if vehicle in in_use:
        return
    for kind in day.fleet:
        used = list(in_use.values()).count([kind.name])
        if kinds(vehicle) == [kind.name] and kind.count is not None and used >= kind.count:
            raise InputError(f'{vehicle} has no route, and no vehicle of type "{kind.label}" is idle.')


def check_may_leave(day: Day, stop_id: str, to: str | None) -> None:
    """Raise if a lock keeps the stop from this vehicle."""
    for lock in (lock for lock in day.locks if stop_id in lock.stop_ids and lock.vehicle != to):
        check_unlocked(day, lock.vehicle)
        label = stop_of(day, stop_id).label
        raise InputError(f"{label} is pinned to {lock.vehicle}. Unpin it first.", field="locks")


def route_of(plan: Plan, vehicle: str) -> Route:
    """Raises InputError, naming the plan's vehicles, if this one has no route."""
    for route in plan.routes:
        if route.vehicle == vehicle:
            return route
    names = [f'"{route.vehicle}"' for route in plan.routes]
    known = ", ".join(names[:_VEHICLES_NAMED]) + (" and more" if names[_VEHICLES_NAMED:] else "")
    raise InputError(f'The plan has no vehicle "{vehicle}". It has: {known or "none"}.', field="vehicle")


def stop_of(day: Day, stop_id: str) -> Stop:
    for stop in day.stops:
        if stop.id == stop_id:
            return stop
    raise InputError(f'"{stop_id}" is not the id of any stop of this day.', field="stop_ids")


def _checked(day: Day, lock: Lock) -> Day:
    locked = replace(day, locks=(*day.locks, lock))
    check_locks(locked)
    return locked


def _is_route_of(lock: Lock, vehicle: str) -> bool:
    return lock.whole_route and lock.vehicle == vehicle


def _without(lock: Lock, stop_ids: Collection[str]) -> Lock:
    return replace(lock, stop_ids=tuple(stop for stop in lock.stop_ids if stop not in stop_ids))
