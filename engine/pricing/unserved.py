"""Why a stop is not served."""

import math
from collections.abc import Iterable, Sequence

from engine.model.data import SLACK_KG, SLACK_M, SLACK_S
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.violations import longest_route_km, most_stops, skills_in_words, volume
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Route, Unassigned
from engine.problem.skills import lacking
from engine.problem.stops import Stop
from engine.problem.units import Units, plain
from engine.problem.words import counted


def types_that_carry(day: Day, stop: int) -> list[int]:
    """The vehicle types in the fleet with this stop's skills, and room for its delivery and its pickup."""
    return _sifted(day, day.stops[stop - len(day.depots)], _in_service(day))[0]


def explain(day: Day, evaluator: Evaluator, stop: int, routes: Sequence[Route]) -> Unassigned:
    """The reason and the shortfall for a stop that the search left out of these routes."""
    place = day.stops[stop - len(day.depots)]
    if not _in_service(day):
        return Unassigned(id=place.id, reason="The fleet has no vehicles.", kind="no_room")
    if able := [
        day.fleet[at] for at in types_that_carry(day, stop) if evaluator.keeps_times(Tour(at, (stop,)))
    ]:
        return Unassigned(id=place.id, reason=_no_room(day, place, able, routes), kind="no_room")
    reason = why_not_alone(day, evaluator, stop, _in_service(day))
    return Unassigned(id=place.id, reason=reason, kind="impossible")


def why_not_alone(day: Day, evaluator: Evaluator, stop: int, kinds: list[int], *, timed: bool = True) -> str:
    """Why none of these types can serve the stop even alone; empty if one can."""
    carriers, reason = _sifted(day, day.stops[stop - len(day.depots)], kinds)
    if not carriers:
        return reason
    tours = [tour for at in carriers if evaluator.reaches(tour := Tour(at, (stop,)))]
    if not tours and (streets := evaluator.streets):
        return streets.why_out_of_reach(min(carriers, key=lambda at: streets.off_road_m(at)[stop]), stop)
    if not timed or any(map(evaluator.keeps_times, tours)):
        return ""
    # That of the type which gets furthest down the list of limits, and then misses by least.
    return min(_too_far(day, evaluator, tour) for tour in tours)[2]


def _in_service(day: Day) -> list[int]:
    return [at for at, vehicle in enumerate(day.fleet) if vehicle.count != 0]


def _sifted(day: Day, place: Stop, kinds: Iterable[int]) -> tuple[list[int], str]:
    """The types that may carry the stop's goods, and if there are none, why."""
    fleet = {at: day.fleet[at] for at in kinds}
    skilled = {at: each for at, each in fleet.items() if not lacking(place.skills, each.skills)}
    if not skilled:
        unknown = lacking(place.skills, [skill for each in fleet.values() for skill in each.skills])
        if len(day.fleet) > 1 and len(fleet) == 1:
            return [], f"Needs {skills_in_words(unknown)}, which that vehicle lacks."
        which = "that" if unknown else "them all"
        return [], f"Needs {skills_in_words(unknown or place.skills)}; no vehicle has {which}."
    such = f" with {skills_in_words(place.skills)}" if len(skilled) < len(fleet) else ""
    needed_kg = max(place.delivery_kg, place.pickup_kg)
    needed = max(place.delivery_volume, place.pickup_volume)
    strong = {at: each for at, each in skilled.items() if each.payload_kg >= needed_kg - SLACK_KG}
    if not strong:
        load = Units.of(day).load
        largest_kg = max(each.payload_kg for each in skilled.values())
        return [], f"Needs {load(needed_kg)}; the largest vehicle{such} carries {load(largest_kg)}."
    if roomy := [at for at, each in strong.items() if _room(each) >= needed - SLACK_KG]:
        return roomy, ""
    such += " that can carry its weight" if len(strong) < len(skilled) else ""
    largest = max(map(_room, strong.values()))
    return [], f"Needs {volume(day, needed)}; the largest vehicle{such} has room for {volume(day, largest)}."


def _room(vehicle: VehicleType) -> float:
    return math.inf if vehicle.volume is None else vehicle.volume


def _no_room(day: Day, place: Stop, able: Sequence[VehicleType], routes: Sequence[Route]) -> str:
    """What keeps the stop off the routes of the types that could serve it alone."""
    types = {vehicle.name: vehicle for vehicle in able}
    rivals = [(route, types[route.vehicle_type]) for route in routes if route.vehicle_type in types]
    cause = _shortage(day, place, rivals)
    if place.skills and len(able) < len(_in_service(day)):
        cause = f"only vehicles with {skills_in_words(place.skills)} may serve it; {cause}"
    served = {stop_id for route, _ in rivals for stop_id in route.stop_ids}
    outranked = any(stop.priority > place.priority for stop in day.stops if stop.id in served)
    smallest = min(able, key=lambda vehicle: vehicle.payload_kg)
    return (
        f"No room in this fleet: {cause}. {'Stops of higher priority come first. ' * outranked}"
        f"One more vehicle ({smallest.label}) would serve it."
    )


def _shortage(day: Day, place: Stop, rivals: Sequence[tuple[Route, VehicleType]]) -> str:
    """The first limit that no route is left with room under."""
    locked = {lock.vehicle for lock in day.locks if lock.whole_route}
    free = [(route, kind) for route, kind in rivals if route.vehicle not in locked]
    if rivals and not free:
        return "every vehicle that could take it has a locked route"
    short = [(route, kind) for route, kind in free if len(route.stop_ids) < most_stops(day, kind)]
    if free and not short:
        caps = {int(most_stops(day, kind)) for _, kind in free}
        cap = f"of {counted(caps.pop(), 'stop')}" if len(caps) == 1 else "on stops"
        return f"every route that could take it is at its cap {cap}"
    for measure in ("kg", "volume"):
        gaps = [_gap(place, route, kind, measure) for route, kind in short]
        missing, needed = min(gaps, default=(0.0, 0.0))
        if missing > SLACK_KG:
            needs, spare = (
                Units.of(day).load(amount) if measure == "kg" else volume(day, amount)
                for amount in (needed, max(0.0, needed - missing))
            )
            return f"it needs {needs}, and the most that a vehicle has to spare is {spare}"
        short = [rival for rival, gap in zip(short, gaps, strict=True) if gap[0] <= SLACK_KG]
    caps_km = {longest_route_km(day, kind) for _, kind in short}
    within = ""
    if len(caps_km) > 1:
        within = ", within any cap on its distance"
    elif (cap_km := min(caps_km, default=math.inf)) < math.inf:
        within = f", within {plain(cap_km)} km a route"
    return f"no vehicle with the payload to spare can fit it into its day{within}"


def _gap(place: Stop, route: Route, kind: VehicleType, measure: str) -> tuple[float, float]:
    """How much room the route lacks, and what the stop needs there.

    A delivery needs room from the depot on, and a pickup room all the way home.
    """
    most = kind.payload_kg + route.reserve_kg if measure == "kg" else _room(kind)
    return max(
        (needed - most + (leg.load_kg if measure == "kg" else leg.volume), needed)
        for leg, side in ((route.legs[0], "delivery"), (route.legs[-1], "pickup"))
        for needed in [getattr(place, f"{side}_{measure}")]
    )


def _too_far(day: Day, evaluator: Evaluator, tour: Tour) -> tuple[int, float, str]:
    """Which limit a tour to this stop alone cannot keep, even at top speed: its rank, the miss, and words."""
    vehicle = day.fleet[tour.vehicle_type]
    place = day.places[tour.stops[0]]
    rules = day.rules
    units = Units.of(day)
    depot = day.depot_of(vehicle)
    leave_s = float(evaluator.model.vehicles["open_s"][tour.vehicle_type])
    soonest = Itinerary(stop_ids=(place.id,), depart_s=(leave_s, 0), cruise_kmh=(vehicle.top_kmh,) * 2)
    out, home = evaluator.drive(tour, "given", soonest)
    whence = f" from {depot.label}" if len(day.depots) > 1 else ""
    distance_m = out["distance_m"] + home["distance_m"]
    cap_km = longest_route_km(day, vehicle)
    if (over_m := distance_m - 1_000 * cap_km) > SLACK_M:
        return (
            3,
            over_m,
            f"The trip there and back{whence} is {distance_m / 1_000:,.1f} km; "
            f"a route may be {plain(cap_km)} km.",
        )
    if place.window_end_s is not None and out["late_s"] > rules.max_late_s + SLACK_S / 2:
        allowed = f" (at most {units.duration(rules.max_late_s)} late is allowed)" if rules.max_late_s else ""
        hours = (
            f" The vehicle's hours start at {units.clock(leave_s)}."
            if vehicle.shift_start_s == leave_s > 0
            else ""
        )
        return (
            2,
            out["late_s"],
            (
                f"Window closes {units.clock(place.window_end_s)}; earliest arrival{whence} "
                f"{units.clock(out['arrive_s'])}{_with_breaks(out['rests'])}, "
                f"{units.duration(out['late_s'])} late{allowed}.{hours}"
            ),
        )
    ends = ((depot.window_end_s, "The depot closes"), (vehicle.shift_end_s, "The vehicle's hours end"))
    for ends_s, what in sorted((ends_s, what) for ends_s, what in ends if ends_s is not None):
        if (over_s := home["arrive_s"] - ends_s) > SLACK_S / 2:
            return (
                1,
                over_s,
                (
                    f"{what} {units.clock(ends_s)}; earliest return {units.clock(home['arrive_s'])}"
                    f"{_with_breaks(out['rests'] + home['rests'])}, {units.duration(over_s)} late."
                ),
            )
    legs = evaluator.drive(tour, "limit")
    taken_s = legs["arrive_s"][-1] - legs["depart_s"][0]
    breaks = sum(int(legs[name].sum()) for name in ("rests", "rests_before", "rests_after"))
    return (
        0,
        taken_s,
        (
            f"The trip there and back{whence} takes {units.duration(taken_s)}{_with_breaks(breaks)}; "
            f"the longest shift is {units.duration(rules.max_shift_s or 0)}."
        ),
    )


def _with_breaks(count: int) -> str:
    return (
        ""
        if count == 0
        else " with the driver's break"
        if count == 1
        else f" with the driver's {count} breaks"
    )
