"""The rules that a driven route breaks, in a planner's words."""

import math
from collections.abc import Iterator

from engine.costing.evaluator import Trip
from engine.costing.model import SLACK_KG, SLACK_S
from engine.jit import Table
from engine.problem.day import Day
from engine.problem.units import Units
from engine.problem.words import metres


def broken_rules(day: Day, trip: Trip, legs: Table) -> Iterator[str]:
    """One sentence for each."""
    vehicle, rules, depot, places = day.fleet[trip.vehicle_type], day.rules, day.depots[0], day.places
    units = Units.of(day)
    stops = [places[stop] for stop in trip.stops]
    depart_s, return_s = legs["depart_s"][0], legs["arrive_s"][-1]

    heaviest = int(legs["load_kg"].argmax())
    if (load_kg := legs["load_kg"][heaviest]) > vehicle.payload_kg + SLACK_KG:
        after = stops[heaviest - 1].label if heaviest else "the depot"
        payload = units.load(vehicle.payload_kg)
        yield f"Carries {units.load(load_kg)} on leaving {after}; its payload is {payload}."
    for place, gap_m in zip([*stops, depot], legs["off_road_m"].tolist(), strict=True):
        if gap_m:
            nearest = f"the nearest is {metres(gap_m)} away" if gap_m < math.inf else "the map has none"
            yield f"Cannot reach {place.label} on roads that it may use; {nearest}."
    if rules.deliveries_first:
        pickup = None
        for stop in stops:
            if pickup is not None and stop.delivery_kg > 0:
                yield (
                    f"Picks up at {pickup.label} before delivering to {stop.label}; "
                    "deliveries must come first."
                )
                break
            if stop.pickup_kg > 0 and stop.delivery_kg == 0:
                pickup = stop
    for stop, late_s in zip(stops, legs["late_s"].tolist(), strict=False):
        if late_s > rules.max_late_s + SLACK_S:
            allowed = (
                f"at most {units.duration(rules.max_late_s)} is allowed"
                if rules.max_late_s
                else "windows are hard"
            )
            yield f"Is {units.duration(late_s)} late at {stop.label}; {allowed}."
    if depot.window_start_s is not None and depart_s < depot.window_start_s - SLACK_S:
        yield f"Leaves at {units.clock(depart_s)}; the depot opens at {units.clock(depot.window_start_s)}."
    if depot.window_end_s is not None and return_s > depot.window_end_s + SLACK_S:
        yield f"Is back at {units.clock(return_s)}; the depot closes at {units.clock(depot.window_end_s)}."
    if rules.max_shift_s is not None and return_s - depart_s > rules.max_shift_s + SLACK_S:
        longest = units.duration(rules.max_shift_s)
        yield f"Takes {units.duration(return_s - depart_s)}; the longest shift is {longest}."
    fastest_kmh, slowest_kmh = 3.6 * legs["cruise_ms"].max(), 3.6 * legs["cruise_ms"].min()
    if fastest_kmh > vehicle.top_kmh + 1e-6:
        yield f"Cruises at {fastest_kmh:.4g} km/h; its top speed is {vehicle.top_kmh:.4g} km/h."
    if slowest_kmh < vehicle.min_kmh - 1e-6:
        yield f"Cruises at {slowest_kmh:.4g} km/h; its least cruise speed is {vehicle.min_kmh:.4g} km/h."
