"""Why a stop is not served."""

from collections.abc import Sequence

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import SLACK_KG, SLACK_S
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Route, Unassigned
from engine.problem.stops import Stop
from engine.problem.units import Units


def types_that_carry(day: Day, stop: int) -> list[int]:
    """The vehicle types in the fleet with room for this stop's delivery, and for its pickup."""
    place = day.stops[stop - len(day.depots)]
    needed_kg = max(place.delivery_kg, place.pickup_kg) - SLACK_KG
    return [
        at for at, vehicle in enumerate(day.fleet) if vehicle.count != 0 and vehicle.payload_kg >= needed_kg
    ]


def explain(day: Day, evaluator: Evaluator, stop: int, routes: Sequence[Route]) -> Unassigned:
    """The reason and the shortfall for a stop that the search left out of these routes."""
    place = day.stops[stop - len(day.depots)]
    needed_kg = max(place.delivery_kg, place.pickup_kg)
    units = Units.of(day)
    carriers = types_that_carry(day, stop)
    if able := [day.fleet[at] for at in carriers if evaluator.keeps_times(Trip(at, (stop,)))]:
        return Unassigned(id=place.id, reason=_no_room(place, able, routes, units), kind="no_room")

    payloads = [vehicle.payload_kg for vehicle in day.fleet if vehicle.count != 0]
    if not payloads:
        return Unassigned(id=place.id, reason="The fleet has no vehicles.", kind="no_room")
    if reaching := [at for at in carriers if evaluator.reaches(Trip(at, (stop,)))]:
        reason = _too_far(day, evaluator, Trip(max(reaching, key=lambda at: day.fleet[at].top_kmh), (stop,)))
    elif carriers and (streets := evaluator.streets):
        reason = streets.why_out_of_reach(min(carriers, key=lambda at: streets.off_road_m(at)[stop]), stop)
    else:
        reason = f"Needs {units.load(needed_kg)}; the largest vehicle carries {units.load(max(payloads))}."
    return Unassigned(id=place.id, reason=reason, kind="impossible")


def _no_room(place: Stop, able: Sequence[VehicleType], routes: Sequence[Route], units: Units) -> str:
    """Whether the vehicles that could serve the stop alone lack the payload or the time."""
    payloads_kg = {vehicle.name: vehicle.payload_kg for vehicle in able}
    # A delivery needs room from the depot on, and a pickup room all the way home.
    ends = [(0, place.delivery_kg), (-1, place.pickup_kg)]
    shortfalls = [
        max((kg - (payloads_kg[route.vehicle_type] - route.legs[end].load_kg), kg) for end, kg in ends)
        for route in routes
        if route.vehicle_type in payloads_kg
    ]
    short_kg, needed_kg = min(shortfalls, default=(0.0, 0.0))
    if short_kg > SLACK_KG:
        spare = units.load(max(0.0, needed_kg - short_kg))
        cause = f"it needs {units.load(needed_kg)}, and the most that a vehicle has to spare is {spare}"
    else:
        cause = "no vehicle with the payload to spare can fit it into its day"
    smallest = min(able, key=lambda vehicle: vehicle.payload_kg)
    return f"No room in this fleet: {cause}. One more vehicle ({smallest.label}) would serve it."


def _too_far(day: Day, evaluator: Evaluator, trip: Trip) -> str:
    """Which limit on time a trip to this stop alone cannot keep, even at top speed."""
    place, depot, rules = day.places[trip.stops[0]], day.depots[0], day.rules
    units = Units.of(day)
    top_kmh = day.fleet[trip.vehicle_type].top_kmh
    soonest = Itinerary(
        stop_ids=(place.id,), depart_s=(depot.window_start_s or 0, 0), cruise_kmh=(top_kmh,) * 2
    )
    out, home = evaluator.drive(trip, "given", soonest)
    if place.window_end_s is not None and out["late_s"] > rules.max_late_s + SLACK_S / 2:
        allowed = f" (at most {units.duration(rules.max_late_s)} late is allowed)" if rules.max_late_s else ""
        return (
            f"Window closes {units.clock(place.window_end_s)}; "
            f"earliest arrival {units.clock(out['arrive_s'])}, {units.duration(out['late_s'])} late{allowed}."
        )
    if depot.window_end_s is not None and home["arrive_s"] > depot.window_end_s + SLACK_S / 2:
        return (
            f"The depot closes {units.clock(depot.window_end_s)}; "
            f"earliest return {units.clock(home['arrive_s'])}, "
            f"{units.duration(home['arrive_s'] - depot.window_end_s)} late."
        )
    out, home = evaluator.drive(trip, "limit")
    return (
        f"The trip there and back takes {units.duration(home['arrive_s'] - out['depart_s'])}; "
        f"the longest shift is {units.duration(rules.max_shift_s or 0)}."
    )
