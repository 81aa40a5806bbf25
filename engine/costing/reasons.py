"""Why a stop is not served."""

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import SLACK_KG, SLACK_S
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Unassigned
from engine.problem.words import clock, duration, kilograms


def types_that_carry(day: Day, stop: int) -> list[int]:
    """The vehicle types in the fleet with room for this stop's delivery, and for its pickup."""
    place = day.stops[stop - len(day.depots)]
    needed_kg = max(place.delivery_kg, place.pickup_kg) - SLACK_KG
    return [
        at for at, vehicle in enumerate(day.fleet) if vehicle.count != 0 and vehicle.payload_kg >= needed_kg
    ]


def explain(day: Day, evaluator: Evaluator, stop: int) -> Unassigned:
    """The reason and the shortfall for a stop that the search left out."""
    place = day.stops[stop - len(day.depots)]
    needed_kg = max(place.delivery_kg, place.pickup_kg)
    carriers = types_that_carry(day, stop)
    able = [at for at in carriers if evaluator.keeps_times(Trip(at, (stop,)))]
    if able:
        vehicles = sum(day.fleet[at].count or 0 for at in able)
        busy = "the one vehicle" if vehicles == 1 else f"each of the {vehicles:,} vehicles"
        load = f"its {kilograms(needed_kg)}" if needed_kg else "it"
        reason = (
            f"No room in this fleet: {busy} that could serve it is too full or too busy to add {load}. "
            "One more vehicle would serve it."
        )
        return Unassigned(id=place.id, reason=reason, kind="no_room")

    payloads = [vehicle.payload_kg for vehicle in day.fleet if vehicle.count != 0]
    if not payloads:
        return Unassigned(id=place.id, reason="The fleet has no vehicles.", kind="no_room")
    if carriers:
        reason = _too_far(day, evaluator, Trip(max(carriers, key=lambda at: day.fleet[at].top_kmh), (stop,)))
    else:
        reason = f"Needs {kilograms(needed_kg)}; the largest vehicle carries {kilograms(max(payloads))}."
    return Unassigned(id=place.id, reason=reason, kind="impossible")


def _too_far(day: Day, evaluator: Evaluator, trip: Trip) -> str:
    """Which limit on time a trip to this stop alone cannot keep, even at top speed."""
    place, depot, rules = day.places[trip.stops[0]], day.depots[0], day.rules
    top_kmh = day.fleet[trip.vehicle_type].top_kmh
    soonest = Itinerary(
        stop_ids=(place.id,), depart_s=(depot.window_start_s or 0, 0), cruise_kmh=(top_kmh,) * 2
    )
    out, home = evaluator.drive(trip, "given", soonest)
    if place.window_end_s is not None and out["late_s"] > rules.max_late_s + SLACK_S / 2:
        allowed = f" (at most {duration(rules.max_late_s)} late is allowed)" if rules.max_late_s else ""
        return (
            f"Window closes {clock(place.window_end_s)}; earliest arrival {clock(out['arrive_s'])}, "
            f"{duration(out['late_s'])} late{allowed}."
        )
    if depot.window_end_s is not None and home["arrive_s"] > depot.window_end_s + SLACK_S / 2:
        return (
            f"The depot closes {clock(depot.window_end_s)}; earliest return {clock(home['arrive_s'])}, "
            f"{duration(home['arrive_s'] - depot.window_end_s)} late."
        )
    out, home = evaluator.drive(trip, "limit")
    return (
        f"The trip there and back takes {duration(home['arrive_s'] - out['depart_s'])}; "
        f"the longest shift is {duration(rules.max_shift_s or 0)}."
    )
