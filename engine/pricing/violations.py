"""The rules that a driven route breaks, in a planner's words."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from engine.compiler.records import (
    Table,
)
from engine.model.data import SLACK_KG, SLACK_M, SLACK_S
from engine.model.tours import Tour
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.skills import lacking
from engine.problem.stops import Stop
from engine.problem.units import Units, plain
from engine.problem.words import counted, metres
from engine.scheduling.readout import DrivenLeg


def broken_rules(day: Day, tour: Tour, legs: Table[DrivenLeg]) -> Iterator[str]:
    """One sentence for each. Locks are judged apart, since they go by the vehicle's name."""
    vehicle = day.fleet[tour.vehicle_type]
    places = day.places
    stops = [places[stop] for stop in tour.stops]
    yield from overloads(day, tour, "kg", float(legs["reserve_kg"][0]))
    yield from overloads(day, tour, "volume")
    for stop in stops:
        if stop.skills and (missing := lacking(stop.skills, vehicle.skills)):
            yield f"Lacks {skills_in_words(missing)}, which {stop.label} needs."
    for place, gap_m in zip([*stops, day.depot_of(vehicle)], legs["off_road_m"].tolist(), strict=True):
        if gap_m:
            nearest = f"the nearest is {metres(gap_m)} away" if gap_m < math.inf else "the map has none"
            yield f"Cannot reach {place.label} on roads that it may use; {nearest}."
    if day.rules.deliveries_first:
        yield from _pickups_too_soon(stops)
    yield from _broken_times(day, vehicle, stops, legs)
    yield from _broken_caps(day, vehicle, legs)


def broken_by_order(day: Day, tour: Tour) -> Iterator[str]:
    """Those of the rules on loads that another order of the same stops might keep."""
    yield from overloads(day, tour, "kg")
    yield from overloads(day, tour, "volume")
    if day.rules.deliveries_first:
        yield from _pickups_too_soon([day.places[stop] for stop in tour.stops])


def on_board(stops: Sequence[Stop], measure: str) -> list[float]:
    """On each leg, in `kg` or `volume`."""
    deliveries, pickups = (
        [getattr(stop, f"{side}_{measure}") for stop in stops] for side in ("delivery", "pickup")
    )
    to_deliver = reversed(list(accumulate(reversed(deliveries), initial=0.0)))
    return [a + b for a, b in zip(to_deliver, accumulate(pickups, initial=0.0), strict=True)]


def overloads(day: Day, tour: Tour, measure: str, reserve: float = 0.0) -> Iterator[str]:
    """A sentence for the fullest leg, if it holds too much in `kg` or `volume`."""
    vehicle = day.fleet[tour.vehicle_type]
    places = day.places
    most = vehicle.payload_kg if measure == "kg" else vehicle.volume
    if most is None:
        return
    stops = [places[stop] for stop in tour.stops]
    amounts = on_board(stops, measure)
    fullest = amounts.index(max(amounts))
    if (amount := amounts[fullest] + reserve) > most + SLACK_KG:
        after = stops[fullest - 1].label if fullest else "the depot"
        if measure == "kg":
            load = Units.of(day).load
            spare = f", with a reserve of {load(reserve)}" if reserve else ""
            yield f"Carries {load(amount)} on leaving {after}{spare}; its payload is {load(most)}."
        else:
            yield f"Carries {volume(day, amount)} on leaving {after}; it has room for {volume(day, most)}."


def volume(day: Day, amount: float) -> str:
    return f"{plain(amount)} {day.volume_unit}"


def skills_in_words(skills: Sequence[str]) -> str:
    return " and ".join(f'"{skill}"' for skill in skills)


def longest_route_km(day: Day, vehicle: VehicleType) -> float:
    return min(cap or math.inf for cap in (vehicle.max_distance_km, day.rules.max_distance_km))


def most_stops(day: Day, vehicle: VehicleType) -> float:
    return min(cap or math.inf for cap in (vehicle.max_stops, day.rules.max_stops))


def broken_locks(day: Day, name: str, tour: Tour, left_out: Sequence[Stop]) -> Iterator[str]:
    """For the route of the vehicle with this name. `left_out` are the stops that no route serves."""
    vehicle = day.fleet[tour.vehicle_type]
    stops = [day.stops[at - len(day.depots)] for at in tour.stops]
    for lock in (lock for lock in day.locks if lock.stop_ids):
        if lock.vehicle != name:
            for stop in (stop for stop in stops if stop.id in lock.stop_ids):
                how = "on the locked route of" if lock.whole_route else "pinned to"
                yield f"Serves {stop.label}, which is {how} {lock.vehicle}."
            continue
        if lock.vehicle_type not in ("", vehicle.name, vehicle.label, vehicle.base_name, vehicle.preset):
            yield f'Is not of the type that it was locked with, "{lock.vehicle_type}".'
        if not lock.whole_route:
            for stop in (stop for stop in left_out if stop.id in lock.stop_ids):
                yield f"Leaves out {stop.label}, which is pinned to it."
        elif tuple(stop.id for stop in stops) != lock.stop_ids:
            yield "Is not the route that it was locked to."


def _pickups_too_soon(stops: Sequence[Stop]) -> Iterator[str]:
    pickup = None
    for stop in stops:
        if pickup is not None and (stop.delivery_kg > 0 or stop.delivery_volume > 0):
            yield f"Picks up at {pickup.label} before delivering to {stop.label}; deliveries must come first."
            return
        if stop.pickup_kg + stop.pickup_volume > 0 and stop.delivery_kg + stop.delivery_volume == 0:
            pickup = stop


def _broken_times(
    day: Day, vehicle: VehicleType, stops: Sequence[Stop], legs: Table[DrivenLeg]
) -> Iterator[str]:
    rules = day.rules
    depot = day.depot_of(vehicle)
    units = Units.of(day)
    depart_s = legs["depart_s"][0]
    return_s = legs["arrive_s"][-1]
    for stop, late_s in zip(stops, legs["late_s"].tolist(), strict=False):
        if late_s > rules.max_late_s + SLACK_S:
            allowed = (
                f"at most {units.duration(rules.max_late_s)} is allowed"
                if rules.max_late_s
                else "windows are hard"
            )
            yield f"Is {units.duration(late_s)} late at {stop.label}; {allowed}."
    for begins_s, what in (
        (depot.window_start_s, "the depot opens"),
        (vehicle.shift_start_s, "its hours start"),
    ):
        if begins_s is not None and depart_s < begins_s - SLACK_S:
            yield f"Leaves at {units.clock(depart_s)}; {what} at {units.clock(begins_s)}."
    for ends_s, what in ((depot.window_end_s, "the depot closes"), (vehicle.shift_end_s, "its hours end")):
        if ends_s is not None and return_s > ends_s + SLACK_S:
            yield f"Is back at {units.clock(return_s)}; {what} at {units.clock(ends_s)}."
    if rules.max_shift_s is not None and return_s - depart_s > rules.max_shift_s + SLACK_S:
        longest = units.duration(rules.max_shift_s)
        yield f"Takes {units.duration(return_s - depart_s)}; the longest shift is {longest}."
    if (
        rules.break_after_s is not None
        and (since_break_s := legs["since_break_s"].max()) > rules.break_after_s + SLACK_S
    ):
        due = units.duration(rules.break_after_s)
        yield f"Drives for {units.duration(since_break_s)} without a break; one is due after {due}."


def _broken_caps(day: Day, vehicle: VehicleType, legs: Table[DrivenLeg]) -> Iterator[str]:
    if len(legs) - 1 > (most := most_stops(day, vehicle)):
        yield f"Has {counted(len(legs) - 1, 'stop')}; a route may have {most:,.0f}."
    if (distance_m := legs["distance_m"].sum()) > 1_000 * (
        longest_km := longest_route_km(day, vehicle)
    ) + SLACK_M:
        yield f"Drives {distance_m / 1_000:,.1f} km; a route may be {plain(longest_km)} km."
    fastest_kmh = 3.6 * legs["cruise_ms"].max()
    slowest_kmh = 3.6 * legs["cruise_ms"].min()
    if fastest_kmh > vehicle.top_kmh + 1e-6:
        yield f"Cruises at {fastest_kmh:.4g} km/h; its top speed is {vehicle.top_kmh:.4g} km/h."
    if slowest_kmh < vehicle.min_kmh - 1e-6:
        yield f"Cruises at {slowest_kmh:.4g} km/h; its least cruise speed is {vehicle.min_kmh:.4g} km/h."
