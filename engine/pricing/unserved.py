"""Why a stop is not served. This file asks the questions in order, and each rule words its own answer."""

from collections.abc import Sequence
from itertools import dropwhile

from engine.constraints import skills
from engine.constraints.catalogue import broken_rules, carriers_of, cause_of_shortage, nearest_miss
from engine.constraints.rule import LoneTrip, Rival
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Route, Unassigned
from engine.problem.stops import Stop


def types_that_carry(day: Day, stop: int) -> list[int]:
    """The vehicle types in service that may carry this stop's goods, were it their only one."""
    return list(carriers_of(day, _stop_at(day, stop), _in_service(day)).types)


def explain(day: Day, evaluator: Evaluator, stop: int, routes: Sequence[Route]) -> Unassigned:
    """The reason and the shortfall for a stop that the search left out of these routes."""
    place = _stop_at(day, stop)
    if not _in_service(day):
        return Unassigned(id=place.id, reason="The fleet has no vehicles.", kind="no_room")
    alone = [Tour(at, (stop,)) for at in types_that_carry(day, stop)]
    timely = sorted(
        filter(evaluator.keeps_times, alone), key=lambda tour: day.fleet[tour.vehicle_type].payload_kg
    )
    # The reason promises that one more of the smallest would serve the stop, so that is put to every rule.
    if sound := list(dropwhile(lambda tour: _breach(day, evaluator, tour), timely)):
        able = [day.fleet[tour.vehicle_type] for tour in sound]
        return Unassigned(id=place.id, reason=_no_room(day, place, able, routes), kind="no_room")
    reason = why_not_alone(day, evaluator, stop, _in_service(day)) or _breach(day, evaluator, timely[0])
    return Unassigned(id=place.id, reason=reason, kind="impossible")


def why_not_alone(
    day: Day, evaluator: Evaluator, stop: int, vehicle_types: list[int], *, timed: bool = True
) -> str:
    """Why none of these types can serve the stop even alone; empty if one can."""
    carriers = carriers_of(day, _stop_at(day, stop), vehicle_types)
    if not carriers.types:
        return carriers.reason
    tours = [tour for at in carriers.types if evaluator.reaches(tour := Tour(at, (stop,)))]
    if not tours and (streets := evaluator.streets):
        nearest = min(carriers.types, key=lambda at: streets.off_road_m(at)[stop])
        return streets.why_out_of_reach(nearest, stop)
    if not timed or any(map(evaluator.keeps_times, tours)):
        return ""
    miss = nearest_miss(_lone_trip(day, evaluator, tour) for tour in tours)
    return (
        miss
        or _breach(day, evaluator, tours[0])
        or "No timetable for the trip there and back keeps every rule."
    )


def _breach(day: Day, evaluator: Evaluator, alone: Tour) -> str:
    """The reason for a rule that words none of its own: its violation. Empty if the tour keeps every rule."""
    violation = next(broken_rules(day, alone, evaluator.drive(alone)), "")
    return violation and f"Even a route to it alone breaks a rule. {violation}"


def _stop_at(day: Day, place: int) -> Stop:
    return day.stops[place - len(day.depots)]


def _in_service(day: Day) -> list[int]:
    return [at for at, vehicle in enumerate(day.fleet) if vehicle.count != 0]


def _lone_trip(day: Day, evaluator: Evaluator, tour: Tour) -> LoneTrip:
    vehicle = day.fleet[tour.vehicle_type]
    stop = _stop_at(day, tour.stops[0])
    leave_s = float(evaluator.model.vehicles["open_s"][tour.vehicle_type])
    soonest = Itinerary(stop_ids=(stop.id,), depart_s=(leave_s, 0), cruise_kmh=(vehicle.top_kmh,) * 2)
    return LoneTrip(
        day=day,
        vehicle=vehicle,
        stops=[stop],
        legs=evaluator.drive(tour, "given", soonest),
        shortest=lambda: evaluator.drive(tour, "limit"),
    )


def _no_room(day: Day, stop: Stop, able: Sequence[VehicleType], routes: Sequence[Route]) -> str:
    """What keeps the stop off the routes of the types that could serve it alone, listed smallest first."""
    types = {vehicle.name: vehicle for vehicle in able}
    rivals = [Rival(route, types[route.vehicle_type]) for route in routes if route.vehicle_type in types]
    cause = cause_of_shortage(day, stop, rivals)
    if stop.skills and len(able) < len(_in_service(day)):
        cause = f"{skills.restriction(stop)}; {cause}"
    served = {stop_id for rival in rivals for stop_id in rival.route.stop_ids}
    is_outranked = any(other.priority > stop.priority for other in day.stops if other.id in served)
    priority = "Stops of higher priority come first. " if is_outranked else ""
    return f"No room in this fleet: {cause}. {priority}One more vehicle ({able[0].label}) would serve it."
