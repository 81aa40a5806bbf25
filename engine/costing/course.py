"""One route laid out for one vehicle, leg by leg and stretch by stretch, ready to be driven."""

import math
from typing import NamedTuple

from engine.costing.fuel import STRETCH, correction_at, drag_n, prepare, stop_start
from engine.costing.model import SLACK_S, Model, Terms
from engine.jit import Ints, Record, Table, inline, record, routine, spliced, table
from engine.roads.network import MOST_SEGMENTS, SEGMENT, write_leg

MOST_RESTS = 16  # at the roadside, on one leg

# A leg's stretches are `first` to `last`, exclusive; its window and service are those of the place it ends
# at. `depart_s`, `cruise_ms`, `start_s` and the breaks are the timetable, which laying a course leaves alone.
# The breaks are one before it sets off, `rests` at the roadside, and one on arrival.
LEG = record(
    first="i4",
    last="i4",
    distance_m="f8",
    load_kg="f8",
    open_s="f8",
    due_s="f8",
    deadline_s="f8",
    service_s="f8",
    economic_ms="f8",
    coasting_ms="f8",
    slowest_ms="f8",  # the same, unless a spell of driving must be hurried
    fastest_ms="f8",
    depart_s="f8",
    cruise_ms="f8",
    start_s="f8",
    latest_s="f8",
    waitless_s="f8",
    driving_s="f8",
    most_spell_s="f8",
    rest_before_s="f8",
    rest_after_s="f8",
    rests="i8",
    rest_at_m=("f8", MOST_RESTS),
    sketches=("f8", (3, 8)),  # room for `sketch.py`
)


class Ground(NamedTuple):
    """Room to lay a course in."""

    legs: Table
    stretches: Table
    segments: Table


class Course(NamedTuple):
    """`legs` has exactly the route's legs, the drive home last. The vehicle may leave from `open_s`."""

    legs: Table
    stretches: Table
    periods: Table
    vehicle: Record
    terms: Terms
    open_s: float


def new_ground(most_stops: int, laid_segments: int = 0) -> Ground:
    legs = most_stops + 1
    stretches, segments = max(legs * MOST_SEGMENTS, laid_segments), max(MOST_SEGMENTS, laid_segments)
    return Ground(table(LEG, legs), table(STRETCH, stretches), table(SEGMENT, segments))


@spliced
def lay_course(model: Model, vehicle_type: int, stops: Ints, ground: Ground, reserve_kg: float) -> Course:
    """The course lives in `ground`, until the next one is laid there."""
    vehicle = model.vehicles[vehicle_type]
    _lay_legs(model, vehicle, stops, ground, reserve_kg)
    legs = ground.legs[: len(stops) + 1]
    return Course(legs, ground.stretches, model.periods, vehicle, model.terms, vehicle.open_s)


@routine
def _lay_legs(model: Model, vehicle: Record, stops: Ints, ground: Ground, load_kg: float) -> None:
    for stop in stops:
        load_kg += model.places[stop].delivery_kg
    origin, first = vehicle.depot, 0
    for at in range(len(stops) + 1):
        destination = stops[at] if at < len(stops) else vehicle.depot
        leg, place = ground.legs[at], model.places[destination]
        count = write_leg(model.network, vehicle.paths, origin, destination, ground.segments)
        lay_leg(model, vehicle, count, load_kg, leg, first, ground)
        leg.open_s, leg.due_s, leg.deadline_s = place.open_s, place.due_s, place.deadline_s
        leg.service_s = place.service_s
        load_kg = max(0.0, load_kg - place.delivery_kg) + place.pickup_kg
        origin, first = destination, leg.last
    home = ground.legs[len(stops)]
    home.open_s, home.due_s, home.deadline_s = 0.0, vehicle.close_s, vehicle.deadline_s


@inline
def lay_leg(
    model: Model,
    vehicle: Record,
    count: int,
    load_kg: float,
    leg: Record,
    first: int,
    ground: Ground,
) -> None:
    """Turn the ground's `count` segments into stretches from `first` on, and find the speeds worth trying."""
    leg.first, leg.last, leg.load_kg, leg.distance_m = first, first + count, load_kg, 0.0
    leg.economic_ms = leg.coasting_ms = leg.slowest_ms = leg.fastest_ms = vehicle.min_ms
    if count == 0:
        return
    # The cruise speed matters most where the limit is highest.
    opening = ground.stretches[first]
    for at in range(count):
        stretch = ground.stretches[first + at]
        prepare(stretch, ground.segments[at], vehicle, model.weather, load_kg)
        leg.distance_m += stretch.length_m
        if stretch.limit_ms > opening.limit_ms:
            opening = stretch
    leg.fastest_ms = min(max(opening.limit_ms, vehicle.min_ms), vehicle.top_ms)
    leg.slowest_ms = min(max(_coasting_ms(opening, vehicle), vehicle.min_ms), leg.fastest_ms)
    leg.coasting_ms = leg.slowest_ms
    leg.economic_ms = _economic_ms(opening, vehicle, model.terms)


@inline
def _coasting_ms(stretch: Record, vehicle: Record) -> float:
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
def _economic_ms(stretch: Record, vehicle: Record, terms: Terms) -> float:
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
def gear_ms(leg: Record, vehicle: Record, gear: int) -> float:
    """The cruise speed of a gear on this leg."""
    return float(min(max(leg.economic_ms * vehicle.gear_ratio[gear], leg.slowest_ms), leg.fastest_ms))


@inline
def set_load(course: Course, leg: Record, load_kg: float) -> None:
    """Have the leg's stretches driven with another load than it was laid with."""
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        stretch.mass_kg, stretch.last_speed_ms = course.vehicle.kerb_kg + load_kg, -1.0


@inline
def litres_per_kg(course: Course, leg: Record, cruise_ms: float) -> float:
    """What each kg of a half load adds to a leg that was just driven with no traffic."""
    vehicle, litres = course.vehicle, 0.0
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        per_kg = stretch.rolling + stretch.slope + stop_start(vehicle, stretch.limit_ms)
        factor = stretch.wind_factor * stretch.last_correction
        if per_kg < 0.0 and vehicle.l_per_j > 0.0:
            # Downhill the load helps, but only until the vehicle has to brake.
            idling = vehicle.idle_l_per_s / min(cruise_ms, stretch.limit_ms)
            force_n = (stretch.last_l_per_m / factor - idling) / vehicle.l_per_j
            per_kg = max(per_kg, -force_n / (vehicle.payload_kg / 2))
        litres += factor * vehicle.l_per_j * per_kg * stretch.length_m
    return litres


@inline
def soonest_start(course: Course, leg: Record, arrive_s: float) -> float:
    return arrive_s if course.terms.may_serve_early else float(max(arrive_s, leg.open_s))


@inline
def penalty(course: Course, leg: Record, start_s: float) -> float:
    """What starting service at this time costs for being early or late."""
    if start_s > leg.due_s + SLACK_S:
        return float(course.terms.late_per_s * (start_s - leg.due_s))
    if start_s < leg.open_s - SLACK_S:
        return float(course.terms.early_per_s * (leg.open_s - start_s))
    return 0.0


@inline
def unpaid(course: Course, depart_s: float) -> float:
    """The wages saved by leaving at `depart_s`. A route's wages are the wage × its return time, less this."""
    return 0.0 if course.terms.paid_from_midnight else course.terms.wage_per_s * depart_s
