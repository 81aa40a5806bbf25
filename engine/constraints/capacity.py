"""A vehicle carries no more than its capacity, in any dimension of the load and on any leg.

It leaves with all its deliveries and comes home with all its pickups, so the fullest leg may be anywhere. An
inserted delivery rides on every leg before it, and a pickup on every leg after it. Each visit therefore keeps
the peak load before and after it, which makes the check constant in time (Vidal et al. 2014).

The search may overload a route's weight a little, at a price. The other dimensions are hard throughout.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Annotated, NamedTuple

from engine.compiler.jit import inline
from engine.compiler.records import Floats, Table
from engine.constraints.rule import Carriers, DrivenRoute, ListedRoute, Precedence, Rival, Rule, Shortage
from engine.constraints.visits import LinkedRoute, LinkedVisit
from engine.model.data import SLACK_KG, Model, Place, Vehicle
from engine.problem.day import Day
from engine.problem.loads import DIMENSION_COUNT, DIMENSIONS, WEIGHT, Dimension
from engine.problem.stops import Stop

_ROUNDING = SLACK_KG / 2  # so that a load accepted here is still within the slack when it is priced


class LoadVisit(LinkedVisit):
    load_kg: float  # on leaving
    carry_before: float  # what one more kg costs from the depot to here
    peak_before: Annotated[Floats, DIMENSION_COUNT]  # up to and including the leg that leaves here
    peak_after: Annotated[Floats, DIMENSION_COUNT]  # from that leg on


class LoadRoute(LinkedRoute):
    over_kg: float  # by which its peak weight exceeds the payload
    spare_out: Annotated[Floats, DIMENSION_COUNT]  # on leaving the depot
    spare_home_kg: float
    delivery: Annotated[Floats, DIMENSION_COUNT]  # follows every change at once
    peak: Annotated[Floats, DIMENSION_COUNT]
    carry: float  # what one more kg costs all the way
    cargo_cost: float  # what its loads add to the cost of its arcs


def dimensions_that_bind(model: Model) -> int:
    """How many dimensions need totals: weight alone, unless a vehicle could be full in another."""
    amounts = model.places["delivery"].sum(axis=0) + model.places["pickup"].sum(axis=0)
    binds = amounts > model.vehicles["capacity"].min(axis=0)
    return DIMENSION_COUNT if binds[WEIGHT + 1 :].any() else 1


@inline
def count_delivery(route: LoadRoute, place: Place, sign: float) -> None:
    """Add a stop's delivery to the route's with a sign of 1, or take it off with -1."""
    for dimension in range(DIMENSION_COUNT):
        route.delivery[dimension] += sign * place.delivery[dimension]


@inline
def update_totals(
    places: Table[Place],
    vehicle: Vehicle,
    visits: Table[LoadVisit],
    route: LoadRoute,
    dimensions: int,
    is_plain: bool,
) -> None:
    if is_plain:
        route.peak[WEIGHT] = route.delivery[WEIGHT]
        route.spare_out[WEIGHT] = vehicle.capacity[WEIGHT] + _ROUNDING - route.delivery[WEIGHT]
        route.spare_home_kg = math.inf
    else:
        _update_peaks(places, vehicle, visits, route, WEIGHT)
        for dimension in range(WEIGHT + 1, dimensions):
            _update_peaks(places, vehicle, visits, route, dimension)
    route.over_kg = max(0.0, route.peak[WEIGHT] - vehicle.capacity[WEIGHT] - _ROUNDING)
    if route.stops == 0:
        route.over_kg = 0.0
        route.spare_out[WEIGHT] = -math.inf  # an empty route is opened, never inserted into


@inline
def _update_peaks(
    places: Table[Place], vehicle: Vehicle, visits: Table[LoadVisit], route: LoadRoute, dimension: int
) -> None:
    load = route.delivery[dimension]
    peak = load
    rises = False
    carry = 0.0
    cargo_cost = 0.0
    at = route.start
    while at != route.end:
        visit = visits[at]
        change = places[visit.place].pickup[dimension] - places[visit.place].delivery[dimension]
        rises |= change > 0.0
        load += change
        peak = max(peak, load)
        visit.peak_before[dimension] = peak
        visit.peak_after[dimension] = max(load, 0.0)
        if dimension == WEIGHT:
            visit.load_kg = load
            visit.carry_before = carry
            carry += visit.per_kg
            cargo_cost += visit.per_kg * load
        at = visit.after

    room = vehicle.capacity[dimension] + _ROUNDING
    route.peak[dimension] = peak
    route.spare_out[dimension] = room - route.delivery[dimension]
    if dimension == WEIGHT:
        visits[at].carry_before = carry
        route.carry = carry
        route.cargo_cost = cargo_cost
        route.spare_home_kg = room - load

    # Where the load only falls, each visit's own is already the peak from there on.
    peak = 0.0
    while rises and at != route.start:
        at = visits[at].before
        peak = max(peak, visits[at].peak_after[dimension])
        visits[at].peak_after[dimension] = peak


@inline
def excess(route: LoadRoute, before: LoadVisit, place: Place, dimension: int) -> float:
    """By how much the fullest leg would exceed the capacity, with this stop behind the visit `before`."""
    with_delivery = before.peak_before[dimension] + place.delivery[dimension]
    with_pickup = before.peak_after[dimension] + place.pickup[dimension]
    return float(max(with_delivery, with_pickup) - route.delivery[dimension] - route.spare_out[dimension])


@inline
def allows_insertion(route: LoadRoute, before: LoadVisit, place: Place, dimensions: int) -> bool:
    """In the hard dimensions."""
    fits = True
    for dimension in range(WEIGHT + 1, dimensions):
        fits &= excess(route, before, place, dimension) <= 0.0
    return fits


@inline
def suits(vehicle: Vehicle, route: LoadRoute, dimensions: int, over_kg: float) -> bool:
    fits = True
    for dimension in range(dimensions):
        allowed = over_kg if dimension == WEIGHT else 0.0
        fits &= route.peak[dimension] - allowed <= vehicle.capacity[dimension] + _ROUNDING
    return fits


@inline
def fits_alone(vehicle: Vehicle, place: Place) -> bool:
    fits = True
    for dimension in range(DIMENSION_COUNT):
        needed = max(place.delivery[dimension], place.pickup[dimension])
        fits &= needed <= vehicle.capacity[dimension] + _ROUNDING
    return fits


class _Wording(NamedTuple):
    """What leads up to a capacity in a violation and in a reason, and what sets apart the types that fit."""

    of_own: str
    of_largest: str
    such: str


_OF_WEIGHT = _Wording("its payload is", "carries", " that can carry its weight")
_OF_OTHERS = _Wording("it has room for", "has room for", " that has the room")


def _wording(dimension: Dimension) -> _Wording:
    return _OF_WEIGHT if dimension is DIMENSIONS[WEIGHT] else _OF_OTHERS


def on_board(stops: Sequence[Stop], dimension: Dimension) -> list[float]:
    """The load on each leg of a route through these stops."""
    to_deliver = list(accumulate(map(dimension.delivery, reversed(stops)), initial=0.0))
    picked_up = accumulate(map(dimension.pickup, stops), initial=0.0)
    return [out + back for out, back in zip(reversed(to_deliver), picked_up, strict=True)]


class Capacity(Rule):
    precedence = Precedence.LOAD

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        for at, dimension in enumerate(DIMENSIONS):
            reserve = route.legs["reserve_kg"][0] if at == WEIGHT else 0.0
            yield from _overload(route, dimension, float(reserve))

    def violations_of_order(self, route: ListedRoute) -> Iterator[str]:
        for dimension in DIMENSIONS:
            yield from _overload(route, dimension)

    def rules_out(self, route: ListedRoute) -> bool:
        return any(
            math.fsum(map(amount_of, route.stops)) > capacity + SLACK_KG
            for dimension in DIMENSIONS
            if (capacity := dimension.capacity(route.vehicle)) < math.inf
            for amount_of in (dimension.delivery, dimension.pickup)
        )

    def pin_faults(self, name: str, pinned: ListedRoute) -> Iterator[str]:
        for dimension in DIMENSIONS:
            # No order carries less than the one that puts the stops that lighten the vehicle first.
            stops = sorted(pinned.stops, key=dimension.gain)
            for overload in _overload(ListedRoute(pinned.day, pinned.vehicle, stops), dimension):
                yield f"The stops pinned to {name} are too much for it. {overload} Unpin one."

    def carriers(self, day: Day, stop: Stop, carriers: Carriers) -> Carriers:
        for dimension in DIMENSIONS:
            if carriers.types:
                carriers = _large_enough(day, stop, carriers, dimension)
        return carriers

    def shortage(self, day: Day, stop: Stop, shortage: Shortage) -> Shortage:
        rivals = shortage.rivals
        for dimension in DIMENSIONS:
            gaps = [_gap(stop, rival, dimension) for rival in rivals]
            missing, needed = min(gaps)
            if missing > SLACK_KG:
                needs = dimension.in_words(day, needed)
                spare = dimension.in_words(day, max(0.0, needed - missing))
                return Shortage((), f"it needs {needs}, and the most that a vehicle has to spare is {spare}")
            rivals = [rival for rival, gap in zip(rivals, gaps, strict=True) if gap.missing <= SLACK_KG]
        return shortage._replace(rivals=rivals)


def _overload(route: ListedRoute, dimension: Dimension, reserve: float = 0.0) -> Iterator[str]:
    """A sentence for the fullest leg, if it holds too much."""
    capacity = dimension.capacity(route.vehicle)
    if math.isinf(capacity):
        return
    loads = on_board(route.stops, dimension)
    fullest = loads.index(max(loads))
    load = loads[fullest] + reserve
    if load > capacity + SLACK_KG:
        carried, spare, most = (dimension.in_words(route.day, each) for each in (load, reserve, capacity))
        after = route.stops[fullest - 1].label if fullest else "the depot"
        with_reserve = f", with a reserve of {spare}" if reserve else ""
        yield f"Carries {carried} on leaving {after}{with_reserve}; {_wording(dimension).of_own} {most}."


def _large_enough(day: Day, stop: Stop, carriers: Carriers, dimension: Dimension) -> Carriers:
    needed = max(dimension.delivery(stop), dimension.pickup(stop))
    wording = _wording(dimension)
    large = carriers.narrowed(lambda vehicle: dimension.capacity(vehicle) >= needed - SLACK_KG, wording.such)
    if large.types:
        return large
    needs = dimension.in_words(day, needed)
    largest = dimension.in_words(day, max(map(dimension.capacity, carriers.types.values())))
    reason = f"Needs {needs}; the largest vehicle{carriers.such} {wording.of_largest} {largest}."
    return Carriers({}, reason=reason)


class _Gap(NamedTuple):
    missing: float
    needed: float


def _gap(stop: Stop, rival: Rival, dimension: Dimension) -> _Gap:
    """A delivery needs room from the depot on, and a pickup room all the way home."""
    route = rival.route
    capacity = dimension.capacity(rival.vehicle)
    if dimension is DIMENSIONS[WEIGHT]:
        capacity += route.reserve_kg  # which the legs' loads include, and which would give way
    ends = ((dimension.delivery(stop), route.legs[0]), (dimension.pickup(stop), route.legs[-1]))
    return max(_Gap(needed - capacity + dimension.load(leg), needed) for needed, leg in ends)
