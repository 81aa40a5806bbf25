"""Driving a timetable over the real segments, and reading off every figure."""

from dataclasses import fields

from engine.costing.course import MOST_RESTS, Course, Ground, lay_course, soonest_start
from engine.costing.fuel import add_causes, forecast_wind, litres_per_m
from engine.costing.model import NEVER_S, SLACK_S, Model
from engine.costing.spells import add_due_breaks, after_idling
from engine.costing.traffic import advance
from engine.jit import Ints, Record, Table, inline, kernel, record
from engine.problem.plan import FuelByCause
from engine.roads.network import write_leg

CAUSES = tuple(field.name for field in fields(FuelByCause))
FIGURES = (
    *("depart_s", "arrive_s", "start_s", "end_s", "early_s", "late_s"),
    *("cruise_ms", "distance_m", "tagged_m", "load_kg", "fuel_l", "headwind_ms", *CAUSES),
)
DRIVEN = record(
    **dict.fromkeys(FIGURES, "f8"),
    off_road_m="f8",  # how far the leg's end is from the vehicle's roads, where that is out of reach
    surface="i8",
    spell_s="f8",  # of driving since the last break, on arrival
    rests="i8",  # at the roadside
    rest_at_m=("f8", MOST_RESTS),
    rest_from_s=("f8", MOST_RESTS),
    rests_before="?",  # whether the hold before the leg is a break that the driver needs
    rests_after="?",  # and the wait after it
    # Of the whole route, on its first leg.
    reserve_kg="f8",
    recourse="f8",
    return_chance="f8",
)
_AT_THE_SPOT_M = 1e-6


@kernel
def drive_timetable(
    model: Model, vehicle_type: int, stops: Ints, ground: Ground, advise: bool, driven: Table
) -> None:
    """Drive the timetable in the ground's legs, with the reserve in `driven`.

    No time in it is kept that has already passed, and any break that falls due is taken.
    """
    course = lay_course(model, vehicle_type, stops, ground, driven[0].reserve_kg)
    origin, time_s, spell_s = course.vehicle.depot, 0.0, 0.0
    for at in range(len(course.legs)):
        leg, out = course.legs[at], driven[at]
        at_stop = at < len(stops)
        destination = stops[at] if at_stop else course.vehicle.depot
        out.depart_s = max(time_s, leg.depart_s)
        if course.vehicle.break_after_s < NEVER_S:
            spell_s = after_idling(course, spell_s, out.depart_s - time_s)
            out.spell_s = add_due_breaks(course, leg, spell_s, out.depart_s, leg.cruise_ms)
            out.rests = leg.rests
        _drive_leg(course, leg, out, advise)
        out.start_s = max(soonest_start(course, leg, out.arrive_s), leg.start_s) if at_stop else out.arrive_s
        out.end_s = time_s = out.start_s + leg.service_s
        spell_s = after_idling(course, out.spell_s, out.start_s - out.arrive_s)
        if out.start_s < leg.open_s - SLACK_S:
            out.early_s = leg.open_s - out.start_s
        if at_stop and out.start_s > leg.due_s + SLACK_S:
            out.late_s = out.start_s - leg.due_s
        out.surface = _chief_surface(course, leg, model.weather.surface, len(model.weather.surface_factors))
        for part in range(
            write_leg(model.network, course.vehicle.paths, origin, destination, ground.segments)
        ):
            segment = ground.segments[part]
            out.headwind_ms += forecast_wind(segment, model.weather)[0] * segment.length_m / leg.distance_m
            out.tagged_m += segment.length_m if segment.surface >= 0 else 0.0
        origin = destination
    if course.vehicle.break_after_s < NEVER_S:
        _mark_needed_breaks(course, driven)


@inline
def _mark_needed_breaks(course: Course, driven: Table) -> None:
    """Of the waits and holds that are long enough, call a break the last before each time that one is due."""
    spell_s, since_idle_s, idle = 0.0, 0.0, -1  # twice the leg's number for its hold, and 1 more for its wait
    for at in range(len(driven)):
        out = driven[at]
        if at > 0 and after_idling(course, 1.0, out.depart_s - driven[at - 1].end_s) == 0.0:
            idle, since_idle_s = 2 * at, 0.0
        driving_s = (out.rest_from_s[0] if out.rests > 0 else out.arrive_s) - out.depart_s
        spell_s, since_idle_s = spell_s + driving_s, since_idle_s + driving_s
        if spell_s > course.vehicle.break_after_s + SLACK_S and idle >= 0:
            driven[idle // 2].rests_before |= idle % 2 == 0
            driven[idle // 2].rests_after |= idle % 2 == 1
            spell_s, idle = since_idle_s, -1
        if out.rests > 0:
            spell_s, idle = out.spell_s, -1
        if after_idling(course, 1.0, out.start_s - out.arrive_s) == 0.0:
            idle, since_idle_s = 2 * at + 1, 0.0


@inline
def _chief_surface(course: Course, leg: Record, usual: int, surfaces: int) -> int:
    chief, longest_m = usual, 0.0
    for surface in range(surfaces):
        length_m = 0.0
        for at in range(leg.first, leg.last):
            length_m += course.stretches[at].length_m if course.stretches[at].surface == surface else 0.0
        if length_m > longest_m:
            chief, longest_m = surface, length_m
    return chief


@inline
def _drive_leg(course: Course, leg: Record, out: Record, advise: bool) -> None:
    """With `advise`, report no cruise speed above the fastest that limits and traffic let the vehicle go."""
    time_s, fastest_ms, passed_m, rested = out.depart_s, course.vehicle.min_ms, 0.0, 0
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        left_m, entered_s, stretch.burnt_l = stretch.length_m, time_s, 0.0
        while left_m > 0.0:
            ahead_m = leg.rest_at_m[rested] - passed_m if rested < out.rests else left_m
            if rested < out.rests and ahead_m < _AT_THE_SPOT_M:
                out.rest_at_m[rested], out.rest_from_s[rested] = leg.rest_at_m[rested], time_s
                time_s, entered_s = time_s + course.terms.break_s, entered_s + course.terms.break_s
                rested += 1
                continue
            driven_m, flow_ms, time_s = advance(
                course.periods,
                stretch.road_class,
                stretch.limit_ms,
                leg.cruise_ms,
                time_s,
                min(left_m, ahead_m),
            )
            speed_ms = min(leg.cruise_ms, flow_ms)
            stretch.burnt_l += driven_m * litres_per_m(stretch, course.vehicle, speed_ms, flow_ms)
            add_causes(out, stretch, course.vehicle, speed_ms, flow_ms, driven_m)
            fastest_ms = max(fastest_ms, speed_ms)
            left_m, passed_m = left_m - driven_m, passed_m + driven_m
        stretch.driven_s = time_s - entered_s
        out.fuel_l += stretch.burnt_l
    out.arrive_s, out.distance_m, out.load_kg = time_s, leg.distance_m, leg.load_kg
    out.cruise_ms = fastest_ms if advise else leg.cruise_ms
