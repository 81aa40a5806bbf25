"""Driving a timetable over the real segments, and reading off every figure."""

from dataclasses import fields
from typing import Annotated

from engine.compiler.jit import inline, kernel
from engine.compiler.records import (
    Floats,
    Ints,
    Table,
)
from engine.model.data import NEVER_S, SLACK_S, Model
from engine.physics.fuel import LitresByCause, add_causes, litres_per_m
from engine.physics.traffic import advance
from engine.physics.weather import forecast_wind
from engine.problem.plan import FuelByCause
from engine.roads.network import write_leg
from engine.scheduling.driving_periods import add_due_breaks, after_idling
from engine.scheduling.route_profile import (
    MOST_RESTS,
    Buffers,
    ProfileLeg,
    RouteProfile,
    lay_out_route,
    soonest_start,
)

CAUSES = tuple(field.name for field in fields(FuelByCause))
FIGURES = (
    *("depart_s", "arrive_s", "start_s", "end_s", "early_s", "late_s"),
    *("cruise_ms", "distance_m", "tagged_m", "load_kg", "fuel_l", "headwind_ms", *CAUSES),
)


class DrivenLeg(LitresByCause):
    depart_s: float
    arrive_s: float
    start_s: float
    end_s: float
    early_s: float
    late_s: float
    cruise_ms: float
    distance_m: float
    tagged_m: float
    load_kg: float
    fuel_l: float
    headwind_ms: float
    off_road_m: float  # how far the leg's end is from the vehicle's roads, where that is out of reach
    surface: int
    since_break_s: float  # of driving since the last break, on arrival
    rests: int  # at the roadside
    rest_at_m: Annotated[Floats, MOST_RESTS]
    rest_from_s: Annotated[Floats, MOST_RESTS]
    rests_before: bool  # whether the hold before the leg is a break that the driver needs
    rests_after: bool  # and the wait after it
    # Of the whole route, on its first leg.
    reserve_kg: float
    recourse: float
    return_chance: float


_AT_THE_SPOT_M = 1e-6


@kernel
def drive_timetable(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, advise: bool, driven: Table[DrivenLeg]
) -> None:
    """Drive the timetable in the ground's legs, with the reserve in `driven`.

    No time in it is kept that has already passed, and any break that falls due is taken.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, driven[0].reserve_kg)
    origin = profile.vehicle.depot
    time_s = 0.0
    since_break_s = 0.0
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        out = driven[at]
        at_stop = at < len(stops)
        destination = stops[at] if at_stop else profile.vehicle.depot
        out.depart_s = max(time_s, leg.depart_s)
        if profile.vehicle.break_after_s < NEVER_S:
            since_break_s = after_idling(profile, since_break_s, out.depart_s - time_s)
            out.since_break_s = add_due_breaks(profile, leg, since_break_s, out.depart_s, leg.cruise_ms)
            out.rests = leg.rests
        _drive_leg(profile, leg, out, advise)
        out.start_s = max(soonest_start(profile, leg, out.arrive_s), leg.start_s) if at_stop else out.arrive_s
        out.end_s = time_s = out.start_s + leg.service_s
        since_break_s = after_idling(profile, out.since_break_s, out.start_s - out.arrive_s)
        if out.start_s < leg.open_s - SLACK_S:
            out.early_s = leg.open_s - out.start_s
        if at_stop and out.start_s > leg.due_s + SLACK_S:
            out.late_s = out.start_s - leg.due_s
        out.surface = _chief_surface(profile, leg, model.weather.surface, len(model.weather.surface_factors))
        for part in range(
            write_leg(model.network, profile.vehicle.paths, origin, destination, buffers.segments)
        ):
            segment = buffers.segments[part]
            out.headwind_ms += forecast_wind(segment, model.weather)[0] * segment.length_m / leg.distance_m
            out.tagged_m += segment.length_m if segment.surface >= 0 else 0.0
        origin = destination
    if profile.vehicle.break_after_s < NEVER_S:
        _mark_needed_breaks(profile, driven)


@inline
def _mark_needed_breaks(profile: RouteProfile, driven: Table[DrivenLeg]) -> None:
    """Of the waits and holds that are long enough, call a break the last before each time that one is due."""
    # twice the leg's number for its hold, and 1 more for its wait
    since_break_s = 0.0
    since_idle_s = 0.0
    idle = -1
    for at in range(len(driven)):
        out = driven[at]
        if at > 0 and after_idling(profile, 1.0, out.depart_s - driven[at - 1].end_s) == 0.0:
            idle = 2 * at
            since_idle_s = 0.0
        driving_s = (out.rest_from_s[0] if out.rests > 0 else out.arrive_s) - out.depart_s
        since_break_s = since_break_s + driving_s
        since_idle_s = since_idle_s + driving_s
        if since_break_s > profile.vehicle.break_after_s + SLACK_S and idle >= 0:
            driven[idle // 2].rests_before |= idle % 2 == 0
            driven[idle // 2].rests_after |= idle % 2 == 1
            since_break_s = since_idle_s
            idle = -1
        if out.rests > 0:
            since_break_s = out.since_break_s
            idle = -1
        if after_idling(profile, 1.0, out.start_s - out.arrive_s) == 0.0:
            idle = 2 * at + 1
            since_idle_s = 0.0


@inline
def _chief_surface(profile: RouteProfile, leg: ProfileLeg, usual: int, surfaces: int) -> int:
    chief = usual
    longest_m = 0.0
    for surface in range(surfaces):
        length_m = 0.0
        for at in range(leg.first, leg.last):
            length_m += profile.stretches[at].length_m if profile.stretches[at].surface == surface else 0.0
        if length_m > longest_m:
            chief = surface
            longest_m = length_m
    return chief


@inline
def _drive_leg(profile: RouteProfile, leg: ProfileLeg, out: DrivenLeg, advise: bool) -> None:
    """With `advise`, report no cruise speed above the fastest that limits and traffic let the vehicle go."""
    time_s = out.depart_s
    fastest_ms = profile.vehicle.min_ms
    passed_m = 0.0
    rested = 0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        left_m = stretch.length_m
        entered_s = time_s
        stretch.burnt_l = 0.0
        while left_m > 0.0:
            ahead_m = leg.rest_at_m[rested] - passed_m if rested < out.rests else left_m
            if rested < out.rests and ahead_m < _AT_THE_SPOT_M:
                out.rest_at_m[rested] = leg.rest_at_m[rested]
                out.rest_from_s[rested] = time_s
                time_s = time_s + profile.terms.break_s
                entered_s = entered_s + profile.terms.break_s
                rested += 1
                continue
            driven_m, flow_ms, time_s = advance(
                profile.periods,
                stretch.road_class,
                stretch.limit_ms,
                leg.cruise_ms,
                time_s,
                min(left_m, ahead_m),
            )
            speed_ms = min(leg.cruise_ms, flow_ms)
            stretch.burnt_l += driven_m * litres_per_m(stretch, profile.vehicle, speed_ms, flow_ms)
            add_causes(out, stretch, profile.vehicle, speed_ms, flow_ms, driven_m)
            fastest_ms = max(fastest_ms, speed_ms)
            left_m = left_m - driven_m
            passed_m = passed_m + driven_m
        stretch.driven_s = time_s - entered_s
        out.fuel_l += stretch.burnt_l
    out.arrive_s = time_s
    out.distance_m = leg.distance_m
    out.load_kg = leg.load_kg
    out.cruise_ms = fastest_ms if advise else leg.cruise_ms
