"""One route laid out for one vehicle, leg by leg and stretch by stretch, ready to be driven."""

from typing import Annotated, NamedTuple

from engine.compiler.jit import inline, routine, spliced
from engine.compiler.records import Floats, Ints, Record, Table, as_int64, table
from engine.model.data import SLACK_S, Model, Terms, Vehicle
from engine.model.money import usage_cost
from engine.physics.fuel import NOT_YET_DRIVEN, Stretch, force_per_kg, prepare_stretch
from engine.physics.speeds import coasting_ms, economic_ms
from engine.physics.traffic import Period
from engine.problem.loads import WEIGHT
from engine.roads.network import MOST_SEGMENTS, Segment, write_leg

MOST_RESTS = 16  # at the roadside, on one leg


class Draft(Record):
    """One leg's part of a draft, which `drafts.py` explains.

    The vehicle leaves no sooner than `leave_s`, and serves before the window no sooner than `aim_s`.
    `rests_s` are the times of breaks that are taken before they are due, and infinite for none. One that is
    before the leg's driving or after it is taken at the stop. The last three fields are noted on the way.
    """

    cruise_ms: float
    leave_s: float
    aim_s: float
    rests_s: Annotated[Floats, 2]
    left_s: float
    arrived_s: float
    driving_s: float


class Driver(Record):
    """The running totals while a draft is driven."""

    time_s: float
    cost: float
    fuss_s: float  # what `reluctance` is charged on
    failed_s: float  # by which rules are broken so far
    since_break_s: float  # of driving
    since_listed_s: float  # of driving since the last listed break; a long wait is listed only if needed
    owed_s: float  # the driving that must follow the last break, or that break was not needed
    rest_s: float  # the time of this leg's next chosen break
    later_rest_s: float  # and of the one after it


class ProfileLeg(Record):
    """A leg, with the window and the service of the place that it ends at."""

    # Laying the profile out sets these. The leg's stretches are `first` to `last`, exclusive.
    first: int
    last: int
    distance_m: float
    load_kg: float
    open_s: float
    due_s: float
    deadline_s: float
    service_s: float
    economic_ms: float
    coasting_ms: float
    slowest_ms: float  # the coasting speed, unless a driving period must be hurried
    fastest_ms: float

    # The timetable, which laying the profile out leaves alone. A leg may have one break before it sets off,
    # `rests` at the roadside, and one on arrival.
    depart_s: float
    cruise_ms: float
    start_s: float
    rest_before_s: float
    rest_after_s: float
    rests: int
    rest_at_m: Annotated[Floats, MOST_RESTS]

    # What passes along the route note for each other.
    latest_s: float  # the last start of service that keeps the rest of the route in time
    waitless_s: float  # the first departure from which no later stop is waited for
    driving_s: float
    most_since_break_s: float  # of driving at the leg's end, from which the next break can still be reached

    # Scratch space for the break search. It uses the first leg's driver for the whole route.
    tried: Draft
    kept: Draft
    best: Draft
    driver: Driver


class Buffers(NamedTuple):
    """The space in which a profile is laid out."""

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
    """`laid_segments` is the most that a route has, where it is laid along real streets."""
    legs = most_stops + 1
    return Buffers(
        legs=table(ProfileLeg, legs),
        stretches=table(Stretch, max(legs * MOST_SEGMENTS, laid_segments)),
        segments=table(Segment, max(MOST_SEGMENTS, laid_segments)),
    )


@spliced
def lay_out_route(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, reserve_kg: float
) -> RouteProfile:
    """The profile lives in `buffers`, until the next one is laid out there."""
    vehicle = model.vehicles[vehicle_type]
    _lay_out_legs(model, vehicle, stops, buffers, reserve_kg)
    legs = buffers.legs[: len(stops) + 1]
    return RouteProfile(legs, buffers.stretches, model.periods, vehicle, model.terms, vehicle.open_s)


@routine
def _lay_out_legs(model: Model, vehicle: Vehicle, stops: Ints, buffers: Buffers, reserve_kg: float) -> None:
    load_kg = reserve_kg
    for stop in stops:
        load_kg += model.places[stop].delivery[WEIGHT]
    origin = as_int64(vehicle.depot)
    first = 0
    for at in range(len(stops) + 1):
        destination = as_int64(stops[at] if at < len(stops) else vehicle.depot)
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
    model: Model, vehicle: Vehicle, count: int, load_kg: float, leg: ProfileLeg, first: int, buffers: Buffers
) -> None:
    """Turn the buffers' `count` segments into stretches from `first` on, and find the speeds worth trying."""
    leg.first = first
    leg.last = first + count
    leg.load_kg = load_kg
    leg.distance_m = 0.0
    if count == 0:
        leg.economic_ms = leg.coasting_ms = leg.slowest_ms = leg.fastest_ms = vehicle.min_ms
        return
    # The cruise speed matters most where the limit is highest.
    quickest = buffers.stretches[first]
    for at in range(count):
        stretch = buffers.stretches[first + at]
        prepare_stretch(stretch, buffers.segments[at], vehicle, model.weather, load_kg)
        leg.distance_m += stretch.length_m
        if stretch.limit_ms > quickest.limit_ms:
            quickest = stretch
    leg.fastest_ms = min(max(quickest.limit_ms, vehicle.min_ms), vehicle.top_ms)
    leg.coasting_ms = min(max(coasting_ms(quickest, vehicle), vehicle.min_ms), leg.fastest_ms)
    leg.slowest_ms = leg.coasting_ms
    terms = model.terms
    calm_ms = vehicle.calm_economic_ms
    if terms.per_litre == 0.0 or calm_ms > 2 * vehicle.top_ms:
        leg.economic_ms = calm_ms  # no wind would bring it down to a speed that the vehicle can drive
    else:
        leg.economic_ms = economic_ms(quickest, vehicle, calm_ms, terms.per_litre, terms.wage_per_s)


@inline
def level_ms(leg: ProfileLeg, vehicle: Vehicle, level: int) -> float:
    """The cruise speed of a speed level on this leg."""
    ratio: float = vehicle.level_ratio[level]
    return min(max(leg.economic_ms * ratio, leg.slowest_ms), leg.fastest_ms)


@inline
def length_m(legs: Table[ProfileLeg]) -> float:
    total_m = 0.0
    for leg in legs:
        total_m += leg.distance_m
    return total_m


@inline
def set_load(profile: RouteProfile, leg: ProfileLeg, load_kg: float) -> None:
    """Have the leg's stretches driven with another load than it was laid out with."""
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        stretch.mass_kg = profile.vehicle.kerb_kg + load_kg
        stretch.last_speed_ms = NOT_YET_DRIVEN


@inline
def litres_per_kg(profile: RouteProfile, leg: ProfileLeg, cruise_ms: float) -> float:
    """What each kg of a half load adds to a leg that was just driven with no traffic."""
    vehicle = profile.vehicle
    litres = 0.0
    for at in range(leg.first, leg.last):
        stretch = profile.stretches[at]
        per_kg = force_per_kg(stretch, vehicle, stretch.limit_ms)
        factor = stretch.wind_factor * stretch.last_correction
        if per_kg < 0.0 and vehicle.l_per_j > 0.0:
            # Downhill the load helps, but only until the vehicle has to brake.
            idling = vehicle.idle_l_per_s / min(cruise_ms, stretch.limit_ms)
            force_n = (stretch.last_l_per_m / factor - idling) / vehicle.l_per_j
            per_kg = max(per_kg, -force_n / (vehicle.capacity[WEIGHT] / 2))
        litres += factor * vehicle.l_per_j * per_kg * stretch.length_m
    return litres


@inline
def soonest_start(terms: Terms, leg: ProfileLeg, arrive_s: float) -> float:
    return arrive_s if terms.may_serve_early else max(arrive_s, leg.open_s)


@inline
def window_cost(terms: Terms, leg: ProfileLeg, start_s: float) -> float:
    """What starting service at this time costs for being early or late."""
    if start_s > leg.due_s + SLACK_S:
        return usage_cost(terms, late_s=start_s - leg.due_s)
    if start_s < leg.open_s - SLACK_S:
        return usage_cost(terms, early_s=leg.open_s - start_s)
    return 0.0


@inline
def wages_saved(terms: Terms, depart_s: float) -> float:
    """By leaving at `depart_s`. A route's wages are those from midnight until its return, less this."""
    return 0.0 if terms.paid_from_midnight else usage_cost(terms, paid_s=depart_s)
