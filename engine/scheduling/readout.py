"""Driving a timetable over the real segments, and reading off every figure."""

from dataclasses import fields
from typing import Annotated

from engine.compiler.jit import inline, kernel
from engine.compiler.records import Floats, Ints, Table, as_int64
from engine.model.data import NEVER_S, SLACK_S, Model
from engine.physics.fuel import Stretch
from engine.physics.weather import Weather, forecast_wind
from engine.problem.plan import FuelByCause
from engine.roads.network import UNTAGGED, Segment, write_leg
from engine.scheduling.driving import LEG_END_M, NO_TIME_LIMIT_S, DriveLog, walk
from engine.scheduling.driving_periods import add_due_breaks, counts_as_break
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
_NO_LEG = -1


class DrivenLeg(DriveLog):
    """A leg's figures. `start_s` and `end_s` are those of the service at its end."""

    depart_s: float
    arrive_s: float
    start_s: float
    end_s: float
    early_s: float
    late_s: float
    cruise_ms: float
    distance_m: float
    tagged_m: float  # whose surface is known, rather than the day's
    load_kg: float
    fuel_l: float
    headwind_ms: float
    off_road_m: float  # how far the leg's end is from the vehicle's roads, where that is out of reach
    surface: int
    since_break_s: float  # of driving, on arrival
    rests: int  # at the roadside
    rest_at_m: Annotated[Floats, MOST_RESTS]
    rest_from_s: Annotated[Floats, MOST_RESTS]
    rests_before: bool  # whether the hold before the leg is a break that the driver needs
    rests_after: bool  # and the wait after it
    # These are of the whole route, and stand on its first leg.
    reserve_kg: float
    recourse: float
    return_chance: float


@kernel
def drive_timetable(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, advise: bool, driven: Table[DrivenLeg]
) -> None:
    """Drive the timetable in the buffers' legs, and fill in `driven`, which holds only the reserve yet.

    No time in it is kept that has already passed, and any break that falls due is taken. With `advise`, no
    cruise speed is reported above the fastest that limits and traffic let the vehicle go.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, driven[0].reserve_kg)
    vehicle = profile.vehicle
    terms = profile.terms
    takes_breaks = vehicle.break_after_s < NEVER_S
    origin = as_int64(vehicle.depot)
    time_s = 0.0
    since_break_s = 0.0
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        out = driven[at]
        out.depart_s = max(time_s, leg.depart_s)
        if takes_breaks:
            if counts_as_break(out.depart_s - time_s, terms.break_s):
                since_break_s = 0.0
            out.since_break_s = add_due_breaks(profile, leg, since_break_s, out.depart_s, leg.cruise_ms)
            out.rests = leg.rests
        _drive_leg(profile, leg, out)
        out.cruise_ms = out.fastest_ms if advise else leg.cruise_ms

        destination = as_int64(vehicle.depot)
        out.start_s = out.arrive_s
        if at < len(stops):
            destination = as_int64(stops[at])
            out.start_s = max(soonest_start(terms, leg, out.arrive_s), leg.start_s)
            if out.start_s < leg.open_s - SLACK_S:
                out.early_s = leg.open_s - out.start_s
            if out.start_s > leg.due_s + SLACK_S:
                out.late_s = out.start_s - leg.due_s
        out.end_s = out.start_s + leg.service_s
        time_s = out.end_s
        waited_s = out.start_s - out.arrive_s
        since_break_s = 0.0 if counts_as_break(waited_s, terms.break_s) else out.since_break_s

        count = write_leg(model.network, vehicle.paths, origin, destination, buffers.segments)
        _note_conditions(
            out, buffers.segments[:count], profile.stretches[leg.first : leg.last], model.weather
        )
        origin = destination
    if takes_breaks:
        _mark_needed_breaks(driven, vehicle.break_after_s, terms.break_s)


@inline
def _drive_leg(profile: RouteProfile, leg: ProfileLeg, out: DrivenLeg) -> None:
    """As `drive`, but it notes each break and the litres by cause, which the search has no time for."""
    for at in range(leg.first, leg.last):
        profile.stretches[at].driven_s = 0.0
        profile.stretches[at].burnt_l = 0.0
    out.distance_m = leg.distance_m
    out.load_kg = leg.load_kg
    out.fastest_ms = profile.vehicle.min_ms
    time_s = out.depart_s
    from_m = 0.0
    for part in range(out.rests + 1):
        to_m = leg.rest_at_m[part] if part < out.rests else LEG_END_M
        end = walk(
            profile, leg, leg.cruise_ms, time_s, from_m, to_m, NO_TIME_LIMIT_S, with_fuel=True, log=out
        )
        out.fuel_l += end.litres
        time_s = end.time_s
        if part < out.rests:
            out.rest_at_m[part] = to_m
            out.rest_from_s[part] = time_s
            time_s += profile.terms.break_s
        from_m = to_m
    out.arrive_s = time_s


@inline
def _note_conditions(
    out: DrivenLeg, segments: Table[Segment], stretches: Table[Stretch], weather: Weather
) -> None:
    """The leg's mean headwind, its tagged length and its chief surface."""
    for segment in segments:
        head_ms, _ = forecast_wind(segment, weather)
        out.headwind_ms += head_ms * segment.length_m / out.distance_m
        if segment.surface != UNTAGGED:
            out.tagged_m += segment.length_m
    out.surface = weather.surface
    longest_m = 0.0
    for surface in range(len(weather.surface_factors)):
        length_m = 0.0
        for stretch in stretches:
            if stretch.surface == surface:
                length_m += stretch.length_m
        if length_m > longest_m:
            out.surface = surface
            longest_m = length_m


@inline
def _mark_needed_breaks(driven: Table[DrivenLeg], limit_s: float, break_s: float) -> None:
    """Of the waits and holds that are long enough, call a break the last before each time that one is due."""
    since_break_s = 0.0
    since_idle_s = 0.0
    idle_leg = _NO_LEG  # the last with such a hold before it, or such a wait after it
    idle_is_hold = False
    for at in range(len(driven)):
        out = driven[at]
        if at > 0 and counts_as_break(out.depart_s - driven[at - 1].end_s, break_s):
            idle_leg = at
            idle_is_hold = True
            since_idle_s = 0.0
        driving_s = (out.rest_from_s[0] if out.rests > 0 else out.arrive_s) - out.depart_s
        since_break_s += driving_s
        since_idle_s += driving_s
        if since_break_s > limit_s + SLACK_S and idle_leg != _NO_LEG:
            if idle_is_hold:
                driven[idle_leg].rests_before = True
            else:
                driven[idle_leg].rests_after = True
            since_break_s = since_idle_s
            idle_leg = _NO_LEG
        if out.rests > 0:
            since_break_s = out.since_break_s
            idle_leg = _NO_LEG
        if counts_as_break(out.start_s - out.arrive_s, break_s):
            idle_leg = at
            idle_is_hold = False
            since_idle_s = 0.0
