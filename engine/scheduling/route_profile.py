"""One route laid out for one vehicle, leg by leg and stretch by stretch, ready to be driven."""

import math
from typing import Annotated, NamedTuple

from engine.compiler.jit import inline, routine, spliced
from engine.compiler.records import (
    Floats,
    Int32,
    Ints,
    Record,
    Table,
    table,
)
from engine.model.data import SLACK_S, Model, Terms, Vehicle
from engine.physics.fuel import Stretch, correction_at, drag_n, prepare, stop_start
from engine.physics.traffic import Period
from engine.problem.loads import WEIGHT
from engine.roads.network import MOST_SEGMENTS, Segment, write_leg

MOST_RESTS = 16  # at the roadside, on one leg


class ProfileLeg(Record):
    """A leg's stretches are `first` to `last`, exclusive; its window and service are those of the place it
    ends at. `depart_s`, `cruise_ms`, `start_s` and the breaks are the timetable, which laying a profile
    leaves alone. The breaks are one before it sets off, `rests` at the roadside, and one on arrival.
    """

    first: Int32
    last: Int32
    distance_m: float
    load_kg: float
    open_s: float
    due_s: float
    deadline_s: float
    service_s: float
    economic_ms: float
    coasting_ms: float
    slowest_ms: float  # the same, unless a spell of driving must be hurried
    fastest_ms: float
    depart_s: float
    cruise_ms: float
    start_s: float
    latest_s: float
    waitless_s: float
    driving_s: float
    most_spell_s: float
    rest_before_s: float
    rest_after_s: float
    rests: int
    rest_at_m: Annotated[Floats, MOST_RESTS]
    sketches: Annotated[Floats, (3, 8)]  # room for `sketch.py`


class Buffers(NamedTuple):
    """Room to lay a profile in."""

    legs: Table[ProfileLeg]
    stretches: Table[Stretch]
    segments: Table[Segment]


class RouteProfile(NamedTuple):
    """`legs` has exactly the route's legs, the drive home last. The vehicle may leave from `open_s`."""

    legs: Table[ProfileLeg]
    stretches: Table[Stretch]
    periods: Table[Period]
    vehicle: Vehicle
    terms: Terms
    open_s: float


def new_buffers(most_stops: int, laid_segments: int = 0) -> Buffers:
    legs = most_stops + 1
    stretches = max(legs * MOST_SEGMENTS, laid_segments)
    segments = max(MOST_SEGMENTS, laid_segments)
    return Buffers(table(ProfileLeg, legs), table(Stretch, stretches), table(Segment, segments))


@spliced
def lay_out_route(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, reserve_kg: float
) -> RouteProfile:
    """The profile lives in `buffers`, until the next one is laid there."""
    vehicle = model.vehicles[vehicle_type]
    _lay_out_legs(model, vehicle, stops, buffers, reserve_kg)
    legs = buffers.legs[: len(stops) + 1]
    return RouteProfile(legs, buffers.stretches, model.periods, vehicle, model.terms, vehicle.open_s)


@routine
def _lay_out_legs(model: Model, vehicle: Vehicle, stops: Ints, buffers: Buffers, load_kg: float) -> None:
    for stop in stops:
        load_kg += model.places[stop].delivery[WEIGHT]
    origin = vehicle.depot
    first = 0
    for at in range(len(stops) + 1):
        destination = stops[at] if at < len(stops) else vehicle.depot
        leg = buffers.legs[at]
        place = model.places[destination]
        count = write_leg(model.network, vehicle.paths, origin, destination, buffers.segments)
        lay_out_leg(model, vehicle, count, load_kg, leg, first, buffers)
        leg.open_s = place.open_s
        leg.due_s = place.due_s
        leg.deadline_s = place.deadline_s
        leg.service_s = place.service_s
        load_kg = max(0.0, load_kg - place.delivery[WEIGHT]) + place.pickup[WEIGHT]
        origin = destination
        first = leg.last
    home = buffers.legs[len(stops)]
    home.open_s = 0.0
    home.due_s = vehicle.close_s
    home.deadline_s = vehicle.deadline_s


@inline
def lay_out_leg(
    model: Model,
    vehicle: Vehicle,
    count: int,
    load_kg: float,
    leg: ProfileLeg,
    first: int,
    buffers: Buffers,
) -> None:
    """Turn the ground's `count` segments into stretches from `first` on, and find the speeds worth trying."""
    leg.first = first
    leg.last = first + count
    leg.load_kg = load_kg
    leg.distance_m = 0.0
    leg.economic_ms = leg.coasting_ms = leg.slowest_ms = leg.fastest_ms = vehicle.min_ms
    if count == 0:
        return
    # The cruise speed matters most where the limit is highest.
    opening = buffers.stretches[first]
    for at in range(count):
        stretch = buffers.stretches[first + at]
        prepare(stretch, buffers.segments[at], vehicle, model.weather, load_kg)
        leg.distance_m += stretch.length_m
        if stretch.limit_ms > opening.limit_ms:
            opening = stretch
    leg.fastest_ms = min(max(opening.limit_ms, vehicle.min_ms), vehicle.top_ms)
    leg.slowest_ms = min(max(_coasting_ms(opening, vehicle), vehicle.min_ms), leg.fastest_ms)
    leg.coasting_ms = leg.slowest_ms
    leg.economic_ms = _economic_ms(opening, vehicle, model.terms)


@inline
def _coasting_ms(stretch: Stretch, vehicle: Vehicle) -> float:
    """About the speed that a descent gives for nothing. Going slower only keeps the engine on for longer."""
    push_n = -stretch.mass_kg * (stretch.slope + stretch.rolling + stop_start(vehicle, stretch.limit_ms))
    if push_n <= 0.0:
        return 0.0
    speed_ms = math.sqrt(push_n / (stretch.half_density * vehicle.cda_m2)) - stretch.head_ms
    # A crosswind, and the published model's form, add drag that the square root leaves out.
    for _ in range(2):
        speed_ms = max(speed_ms, 1.0)
        drag = drag_n(stretch, vehicle, speed_ms)
        rise = drag_n(stretch, vehicle, speed_ms + 0.5) - drag
        if rise > 0.0:
            speed_ms += 0.5 * (push_n - drag) / rise
    return float(speed_ms)


@inline
def _economic_ms(stretch: Stretch, vehicle: Vehicle, terms: Terms) -> float:
    """About the speed at which a second saved just pays for its drag, were there no limit of any kind.

    Drag is taken as a parabola through three speeds; Newton's method then solves `v² drag'(v) = worth`.
    """
    calm_ms = vehicle.calm_economic_ms
    if terms.per_litre == 0.0 or calm_ms > 2 * vehicle.top_ms:
        return float(calm_ms)
    factor = stretch.wind_factor * correction_at(stretch, vehicle, calm_ms)
    second = vehicle.idle_l_per_s + terms.wage_per_s / (terms.per_litre * factor)
    worth = second / vehicle.l_per_j
    middle_ms = max(calm_ms - 0.3 * stretch.head_ms, 0.5 * calm_ms)
    step_ms = 0.12 * middle_ms
    below = drag_n(stretch, vehicle, middle_ms - step_ms)
    above = drag_n(stretch, vehicle, middle_ms + step_ms)
    slope = max((above - below) / (2 * step_ms), 1e-6)
    bend = max((above + below - 2 * drag_n(stretch, vehicle, middle_ms)) / step_ms**2, 0.0)
    speed_ms = middle_ms
    for _ in range(3):
        rise = max(slope + bend * (speed_ms - middle_ms), 1e-6)
        speed_ms -= (speed_ms**2 * rise - worth) / (2 * speed_ms * rise + speed_ms**2 * bend)
        speed_ms = min(max(speed_ms, 0.3 * calm_ms), 2 * calm_ms)
    return float(speed_ms)


@inline
def level_ms(leg: ProfileLeg, vehicle: Vehicle, level: int) -> float:
    """The cruise speed of a gear on this leg."""
    return float(min(max(leg.economic_ms * vehicle.level_ratio[level], leg.slowest_ms), leg.fastest_ms))


@inline
def set_load(profile: RouteProfile, leg: ProfileLeg, load_kg: float) -> None:
    """Have the leg's stretches driven with another load than it was laid with."""
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        stretch.mass_kg = profile.vehicle.kerb_kg + load_kg
        stretch.last_speed_ms = -1.0


@inline
def litres_per_kg(profile: RouteProfile, leg: ProfileLeg, cruise_ms: float) -> float:
    """What each kg of a half load adds to a leg that was just driven with no traffic."""
    vehicle = profile.vehicle
    litres = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        per_kg = stretch.rolling + stretch.slope + stop_start(vehicle, stretch.limit_ms)
        factor = stretch.wind_factor * stretch.last_correction
        if per_kg < 0.0 and vehicle.l_per_j > 0.0:
            # Downhill the load helps, but only until the vehicle has to brake.
            idling = vehicle.idle_l_per_s / min(cruise_ms, stretch.limit_ms)
            force_n = (stretch.last_l_per_m / factor - idling) / vehicle.l_per_j
            per_kg = max(per_kg, -force_n / (vehicle.capacity[WEIGHT] / 2))
        litres += factor * vehicle.l_per_j * per_kg * stretch.length_m
    return litres


@inline
def soonest_start(profile: RouteProfile, leg: ProfileLeg, arrive_s: float) -> float:
    return arrive_s if profile.terms.may_serve_early else float(max(arrive_s, leg.open_s))


@inline
def penalty(profile: RouteProfile, leg: ProfileLeg, start_s: float) -> float:
    """What starting service at this time costs for being early or late."""
    if start_s > leg.due_s + SLACK_S:
        return float(profile.terms.late_per_s * (start_s - leg.due_s))
    if start_s < leg.open_s - SLACK_S:
        return float(profile.terms.early_per_s * (leg.open_s - start_s))
    return 0.0


@inline
def unpaid(profile: RouteProfile, depart_s: float) -> float:
    """The wages saved by leaving at `depart_s`. A route's wages are the wage × its return time, less this."""
    return 0.0 if profile.terms.paid_from_midnight else profile.terms.wage_per_s * depart_s
