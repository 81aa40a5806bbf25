"""The planner's locks by numbers, and whether they can be kept."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from engine.constraints.catalogue import broken_rules, pin_faults
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import named_type, named_types, stop_numbers
from engine.pricing.plan_building import name_stem, own_name
from engine.pricing.unserved import why_not_alone
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.locks import Lock
from engine.problem.words import counted


class LockedVehicle(NamedTuple):
    """One vehicle and all that is locked to it. Unless `whole_route`, the stops may be in any order."""

    vehicle: str
    tour: Tour
    whole_route: bool


def check_locks(day: Day) -> None:
    """Raise InputError for locks that name an unknown vehicle or stop, or contradict each other or a rule.

    Whether several pinned stops can all keep their windows in some order, only `solve` finds out.
    """
    if day.locks:
        locked_vehicles(day, Evaluator.of(day))


def locked_vehicles(day: Day, evaluator: Evaluator, *, lenient: bool = False) -> list[LockedVehicle]:
    """Raises as `check_locks` does. If `lenient`, a vehicle whose locks cannot be kept is left out."""
    by_vehicle: dict[str, list[Lock]] = {}
    for lock in day.locks:
        if lock.stop_ids:
            by_vehicle.setdefault(lock.vehicle, []).append(lock)
    held: list[LockedVehicle] = []
    for locks in by_vehicle.values():
        try:
            one = _merged(day, locks)
            for fault in (*_clashes(day, one, held), *_breaches(day, evaluator, one)):
                raise refusal(fault)
        except InputError:
            if not lenient:
                raise
        else:
            held.append(one)
    return held


def refusal(fault: str) -> InputError:
    return InputError(fault, field="locks")


def _merged(day: Day, locks: list[Lock]) -> LockedVehicle:
    name = locks[0].vehicle
    numbers = stop_numbers(day)
    ids = list(dict.fromkeys(stop_id for lock in locks for stop_id in lock.stop_ids))
    for stop_id in ids:
        if stop_id not in numbers:
            raise refusal(
                f'"{stop_id}" is locked to {name}, but is not a stop of this day. Remove that lock.'
            )
    routes = list(dict.fromkeys(lock.stop_ids for lock in locks if lock.whole_route))
    if len(routes) > 1:
        raise refusal(f"{name} is locked to two different routes. Remove one lock.")
    for route in routes:
        if len(set(route)) < len(route):
            raise refusal(f'The locked route of {name} visits "{Counter(route).most_common(1)[0][0]}" twice.')
        for stop_id in (stop_id for stop_id in ids if stop_id not in route):
            label = day.places[numbers[stop_id]].label
            raise refusal(f"{label} is pinned to {name}, whose route is locked without it. Remove one lock.")
    stops = tuple(numbers[stop_id] for stop_id in (routes[0] if routes else ids))
    return LockedVehicle(name, Tour(_type_of(day, locks), stops), bool(routes))


def _type_of(day: Day, locks: list[Lock]) -> int:
    name = locks[0].vehicle
    given = [
        Itinerary(stop_ids=(), vehicle=name, vehicle_type=vehicle_type)
        for vehicle_type in dict.fromkeys(lock.vehicle_type for lock in locks if lock.vehicle_type) or [""]
    ]
    kinds = {named_type(day, route) for route in given}
    if len(kinds) > 1:
        raise refusal(f"The locks on {name} give it different vehicle types. Remove one.")
    if (kind := kinds.pop()) is not None:
        return kind
    if able := named_types(day, given[0]):
        types = " or ".join(f'"{day.fleet[at].name}"' for at in able)
        raise refusal(f'The lock on "{name}" could mean a vehicle of type {types}. Name the type.')
    known = ", ".join(dict.fromkeys(own_name(each) or f"{name_stem(each)} 1" for each in day.fleet))
    of_type = f' of type "{given[0].vehicle_type}"' if given[0].vehicle_type else ""
    raise refusal(f'A lock names the vehicle "{name}"{of_type}, which is not in the fleet. It has: {known}.')


def _clashes(day: Day, one: LockedVehicle, others: list[LockedVehicle]) -> Iterator[str]:
    for other in others:
        for stop in sorted(set(one.tour.stops) & set(other.tour.stops)):
            label = day.places[stop].label
            yield f"{label} is locked to both {other.vehicle} and {one.vehicle}. Remove one lock."
    vehicle = day.fleet[one.tour.vehicle_type]
    alike = [each.vehicle for each in (*others, one) if each.tour.vehicle_type == one.tour.vehicle_type]
    if vehicle.count is not None and len(alike) > vehicle.count:
        yield (
            f"Locks hold {', '.join(alike)}, but the fleet has only {counted(vehicle.count, 'vehicle')} "
            f'of type "{vehicle.label}". Remove a lock.'
        )


def _breaches(day: Day, evaluator: Evaluator, one: LockedVehicle) -> Iterator[str]:
    if one.whole_route:
        for rule in broken_rules(day, one.tour, evaluator.drive(one.tour)):
            yield f"The locked route of {one.vehicle} breaks a rule. {rule} Unlock it, or change the route."
        return
    kind = one.tour.vehicle_type
    places = day.places
    for stop in one.tour.stops:
        # With a legs table, a stop that is too far alone may be reached by way of another.
        if reason := why_not_alone(day, evaluator, stop, [kind], timed=day.legs is None):
            yield f"{places[stop].label} cannot be pinned to {one.vehicle}. {reason}"
    yield from pin_faults(day, one.vehicle, one.tour)
