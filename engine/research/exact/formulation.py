"""The mixed-integer model. Time is in hours and loads are shares of the vehicle, so that all is near 1.

As in the paper, a binary for each arc and vehicle type, and one for each of its ways. Unlike there, no row
has a big M: departure times, loads and all else that builds up along a route flow over the arcs, and are 0
on an arc that is not driven. Vehicles of a type share their variables, so the model has no symmetry.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from engine.model.data import NEVER_S, Model
from engine.problem.loads import DIMENSION_COUNT, WEIGHT
from engine.research.exact.arcs import UsableArc, load_range
from engine.research.exact.program import Program, Sum, total, weighted

HOUR_S = 3_600.0
_INSTANT_S = 1.0  # a loop of arcs this quick could slip through the solver's tolerance on time


class Link(NamedTuple):
    """An arc's variables. `start` is that of service at its end, or the return."""

    arc: UsableArc
    driven: Sum
    depart: Sum
    driving: Sum
    wait: Sum
    start: Sum
    load: Sum


def formulate(program: Program, model: Model, arcs: Iterable[UsableArc]) -> list[Link]:
    """Every stop that an arc leads to is served once."""
    links = [_link(program, model, arc) for arc in arcs]
    for vehicle_type in sorted({link.arc.vehicle_type for link in links}):
        own = [link for link in links if link.arc.vehicle_type == vehicle_type]
        _Fleet(program, model, vehicle_type, own).add_rules()
    into = defaultdict(list)
    for link in links:
        if link.arc.destination != model.vehicles["depot"][link.arc.vehicle_type]:
            into[link.arc.destination].append(link.driven)
    for driven in into.values():
        program.require(total(driven), 1, 1)
    return links


def _link(program: Program, model: Model, arc: UsableArc) -> Link:
    """An arc's variables, with their costs.

    The costs repeat `engine.model.money.usage_cost` term by term, since here the amounts are variables.
    """
    vehicle = model.vehicles[arc.vehicle_type]
    place = model.places[arc.destination]
    terms = model.terms
    ways = arc.ways
    payload_kg = vehicle.capacity[WEIGHT]
    driven = program.variable(1, whole=True)
    chosen = [program.variable(1, whole=True) for _ in ways] if len(ways) > 1 else [driven]
    if len(ways) > 1:
        program.require(total(chosen) - driven, 0, 0)

    def beyond(widths: Sequence[float], slopes: Sequence[tuple[float, ...]]) -> dict[tuple[float, ...], Sum]:
        """How far into the chosen way's range. Ways with the same slopes can share one variable."""
        ranges = defaultdict(list)
        for width, slope, way in zip(widths, slopes, chosen, strict=True):
            if width > 0:
                ranges[slope].append(width * way)
        parts = {slope: program.variable() for slope in ranges}
        for slope, part in parts.items():
            program.require(total(ranges[slope]) - part)
        return parts

    later = beyond(
        [(way.to_s - way.from_s) / HOUR_S for way in ways],
        [(way.driving_per_s, way.litres_per_s * HOUR_S) for way in ways],
    )
    heavier = beyond(
        [(way.heavy_kg - way.light_kg) / payload_kg for way in ways],
        [(way.litres_per_kg * payload_kg,) for way in ways],
    )
    depart = weighted([way.from_s / HOUR_S for way in ways], chosen) + total(later.values())
    load = weighted([way.light_kg / payload_kg for way in ways], chosen) + total(heavier.values())
    driving = weighted([way.driving_s / HOUR_S for way in ways], chosen)
    driving += total(slopes[0] * part for slopes, part in later.items())
    litres = weighted([way.litres for way in ways], chosen)
    litres += total(slopes[-1] * part for slopes, part in (*later.items(), *heavier.items()))

    wait = program.variable()
    start = depart + driving + wait
    program.require(arc.start_by_s / HOUR_S * driven - start)
    program.pay(terms.per_litre * litres + terms.wage_per_s * HOUR_S * (driving + wait))
    program.pay((terms.per_km * arc.length_m / 1_000 + terms.wage_per_s * place.service_s) * driven)
    if arc.origin == vehicle.depot:
        program.pay(
            vehicle.fixed_cost * driven + terms.paid_from_midnight * terms.wage_per_s * HOUR_S * depart
        )
    if arc.destination != vehicle.depot:
        if min(way.from_s + way.driving_s for way in ways) < place.open_s:
            early = program.variable(math.inf if terms.may_serve_early else 0)
            program.require(start + early - place.open_s / HOUR_S * driven)
            program.pay(terms.early_per_s * HOUR_S * early)
        if arc.start_by_s > place.due_s:
            late = program.variable()
            program.require(place.due_s / HOUR_S * driven + late - start)
            program.pay(terms.late_per_s * HOUR_S * late)
    return Link(arc=arc, driven=driven, depart=depart, driving=driving, wait=wait, start=start, load=load)


class _Fleet:
    """The rows that join one vehicle type's arcs into routes."""

    def __init__(self, program: Program, model: Model, vehicle_type: int, links: list[Link]) -> None:
        self.program = program
        self.model = model
        self.links = links
        self.vehicle = model.vehicles[vehicle_type]
        self.depot = int(self.vehicle.depot)
        ends = {end for link in links for end in (link.arc.origin, link.arc.destination)}
        self.stops = sorted(ends - {self.depot})
        self.into = defaultdict[int, list[int]](list)
        self.out_of = defaultdict[int, list[int]](list)
        for at, link in enumerate(links):
            self.into[link.arc.destination].append(at)
            self.out_of[link.arc.origin].append(at)
        self.in_traffic = len(model.periods) > 0
        self.holds = {stop: program.variable(math.inf if self.in_traffic else 0) for stop in self.stops}

    def add_rules(self) -> None:
        driven = [link.driven for link in self.links]
        self.conserve(driven, driven)
        used = self.program.variable(self.vehicle.available, whole=True)
        self.program.require(total(driven[at] for at in self.out_of[self.depot]) - used, 0, 0)
        self.keep_time()
        self.span_windows(used)
        self.take_breaks()
        for dimension in range(DIMENSION_COUNT):
            self.limit_load(dimension)
        self.keep_caps()

    def conserve(
        self,
        leaving: Sequence[Sum],
        arriving: Sequence[Sum],
        added: Callable[[int], Sum] = lambda _: total(()),
        *,
        at_least: bool = False,
    ) -> None:
        """What leaves each stop is what arrives there, and what is added."""
        for stop in self.stops:
            gain = total(leaving[at] for at in self.out_of[stop]) - total(
                arriving[at] for at in self.into[stop]
            )
            self.program.require(gain - added(stop), 0, math.inf if at_least else 0)

    def build_up(
        self,
        uses: Sequence[Sum],
        limits: Sequence[Sum],
        added: Callable[[int], Sum] = lambda _: total(()),
    ) -> None:
        """Something that is 0 at the depot and grows by each arc's use, to at most that arc's limit."""
        before = [
            self.program.variable(0 if link.arc.origin == self.depot else math.inf) for link in self.links
        ]
        after = [amount + use for amount, use in zip(before, uses, strict=True)]
        for amount, limit in zip(after, limits, strict=True):
            self.program.require(limit - amount)
        self.conserve(before, after, added, at_least=True)

    def keep_time(self) -> None:
        links = self.links
        terms = self.model.terms
        service_h = self.model.places["service_s"] / HOUR_S
        spans = [link.driving + link.wait + service_h[link.arc.destination] * link.driven for link in links]
        ends = [link.depart + span for link, span in zip(links, spans, strict=True)]
        self.conserve([link.depart for link in links], ends, self.holds.__getitem__)
        self.program.pay(terms.wage_per_s * HOUR_S * total(self.holds.values()))
        if terms.max_shift_s < self.longest_s():
            limits = [terms.max_shift_s / HOUR_S * link.driven for link in links]
            self.build_up(spans, limits, self.holds.__getitem__)

    def span_windows(self, used: Sum) -> None:
        """Some vehicle leaves before each stop is served, and is back after. The others may do as they like.

        Every plan keeps this anyway. But the relaxation mixes early and late flows, and so never waits.
        """
        outward = [self.links[at] for at in self.out_of[self.depot]]
        homeward = [self.links[at] for at in self.into[self.depot]]
        if self.model.terms.paid_from_midnight or not (outward and homeward):
            return
        last_h = max(way.to_s for link in outward for way in link.arc.ways) / HOUR_S
        first_h = min(way.from_s + way.driving_s for link in homeward for way in link.arc.ways) / HOUR_S
        left = self.program.variable()
        back = self.program.variable()
        self.program.require(total(link.depart for link in outward) - left, 0, 0)
        self.program.require(total(link.start for link in homeward) - back, 0, 0)
        for stop in self.stops:
            into = [self.links[at] for at in self.into[stop]]
            place = self.model.places[stop]
            served = total(link.driven for link in into)
            start = total(link.start for link in into)
            if into and place.due_s < last_h * HOUR_S + into[0].arc.out_s:
                before = start - into[0].arc.out_s / HOUR_S * served
                self.program.require(before + last_h * (used - served) - left)
            if into and place.open_s > first_h * HOUR_S - into[0].arc.home_s - place.service_s:
                after = start + (place.service_s + into[0].arc.home_s) / HOUR_S * served
                self.program.require(back - after - first_h * (used - served))

    def longest_s(self) -> float:
        return float(max(link.arc.start_by_s for link in self.links) - self.vehicle.open_s)

    def take_breaks(self) -> None:
        """A break on an arc is part of its wait, so in traffic it cannot be at the roadside."""
        program = self.program
        links = self.links
        terms = self.model.terms
        if self.vehicle.break_after_s >= min(NEVER_S, terms.max_shift_s, self.longest_s()):
            return
        period_h = self.vehicle.break_after_s / HOUR_S
        break_h = terms.break_s / HOUR_S
        uses = []
        limits = []
        for link in links:
            slowest_h = max(way.driving_s for way in link.arc.ways) / HOUR_S
            most = 1 if self.in_traffic else 1 + math.floor(slowest_h / period_h)
            breaks = program.variable(most, whole=True)
            program.require(most * link.driven - breaks)
            program.require(link.wait - break_h * breaks)
            uses.append(link.driving - period_h * breaks)
            limits.append(period_h * (link.driven - breaks if self.in_traffic else link.driven))
        on_leaving = {stop: program.variable(self.in_traffic, whole=True) for stop in self.stops}
        for stop, rests in on_leaving.items():
            program.require(self.holds[stop] - break_h * rests)
        self.build_up(uses, limits, lambda stop: -period_h * on_leaving[stop])

    def carry(self, dimension: int, room: float, loads: Sequence[Sum]) -> None:
        """Each arc's load is the deliveries still to come, and the pickups so far."""
        program = self.program
        links = self.links
        deliveries = self.model.places["delivery"][:, dimension] / room
        pickups = self.model.places["pickup"][:, dimension] / room
        picked = [total(()) for _ in links]
        if pickups[self.stops].any():
            for at, (link, load) in enumerate(zip(links, loads, strict=True)):
                more = program.variable(0 if link.arc.origin == self.depot else math.inf)
                picked[at] = pickups[link.arc.origin] * link.driven + more
                spare = load - picked[at] - deliveries[link.arc.destination] * link.driven
                program.require(spare, 0, 0 if link.arc.destination == self.depot else math.inf)
            self.conserve(
                picked,
                [
                    part + pickups[link.arc.destination] * link.driven
                    for link, part in zip(links, picked, strict=True)
                ],
            )
        change = pickups - deliveries
        self.conserve(
            loads,
            [
                load + change[link.arc.destination] * link.driven
                for link, load in zip(links, loads, strict=True)
            ],
        )

    def limit_load(self, dimension: int) -> None:
        """Weight has its variables already, since it burns fuel. Others get theirs only if they can bind."""
        room = float(self.vehicle.capacity[dimension])
        if dimension == WEIGHT:
            self.carry(dimension, room, [link.load for link in self.links])
            return
        nodes = [self.depot, *self.stops]
        places = self.model.places[nodes]
        if places["delivery"][:, dimension].sum() + places["pickup"][:, dimension].sum() <= room:
            return
        loads = []
        unit = room or 1.0
        for link in self.links:
            origin = nodes.index(link.arc.origin)
            destination = nodes.index(link.arc.destination)
            least, most = load_range(places, origin, destination, dimension, room)
            more = self.program.variable()
            self.program.require((most - least) / unit * link.driven - more)
            loads.append(least / unit * link.driven + more)
        self.carry(dimension, unit, loads)

    def keep_caps(self) -> None:
        links = self.links
        places = self.model.places
        vehicle = self.vehicle
        if math.isfinite(vehicle.max_m):
            shares = [link.arc.length_m / vehicle.max_m * link.driven for link in links]
            self.build_up(shares, [link.driven for link in links])
        quickest_s = min(
            way.least_driving_s + places["service_s"][link.arc.destination]
            for link in links
            for way in link.arc.ways
        )
        if vehicle.max_stops < len(self.stops) or quickest_s < _INSTANT_S:
            legs = 1 + min(int(vehicle.max_stops), len(self.stops))
            self.build_up([link.driven for link in links], [legs * link.driven for link in links])
        # No arc leads from a pickup to a delivery, but a stop with neither could stand between them.
        if (
            self.model.terms.deliveries_first
            and not (places["delivers"] | places["only_picks_up"])[self.stops].all()
        ):
            self.build_up(
                [float(places["only_picks_up"][link.arc.origin]) * link.driven for link in links],
                [
                    (0 if places["delivers"][link.arc.destination] else len(self.stops)) * link.driven
                    for link in links
                ],
            )
