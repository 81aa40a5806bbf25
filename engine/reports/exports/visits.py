"""A plan joined to its day: what every form of export says about a route, a stop and what is left out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from engine.files.plans import csv_columns
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Leg, Plan, Route, Unassigned, legs_to_stops
from engine.problem.stops import Stop
from engine.problem.units import Units
from engine.reports import colours, statements, working_day
from engine.reports.allocation import Share, allocate
from engine.reports.exports.text import Names


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A drive and the place at its end. `onward` is the next drive; back at the depot it is None."""

    number: int
    leg: Leg
    onward: Leg | None
    place: Stop
    at_a_stop: bool
    share: Share | None
    remarks: str
    remarks_but_breaks: str  # for where breaks have rows of their own

    @property
    def status(self) -> str:
        """`on time`, `early` or `late`, or `return` for the drive home."""
        if not self.at_a_stop:
            return "return"
        if self.leg.late_s:
            return "late"
        return "early" if self.leg.early_s else "on time"


@dataclass(frozen=True, kw_only=True)
class NamedRoute:
    """A route under a name that no other has. `visits` end with the drive home."""

    vehicle: str
    route: Route
    kind: VehicleType
    colour: str
    visits: tuple[Visit, ...]

    @property
    def depot(self) -> Stop:
        return self.visits[-1].place

    @cached_property
    def stops(self) -> tuple[Visit, ...]:
        return tuple(visit for visit in self.visits if visit.at_a_stop)

    @property
    def late_stops(self) -> int:
        return sum(visit.leg.late_s > 0 for visit in self.stops)

    @property
    def breaks_and_reserve(self) -> dict[str, object]:
        """The cells of the route's last row that reading it back needs beyond its times."""
        has_reserve = self.route.return_chance is not None or self.route.reserve_kg
        return {
            csv_columns.BREAKS: csv_columns.breaks_cell(Itinerary.of(self.route).breaks_km),
            csv_columns.RESERVE: self.route.reserve_kg if has_reserve else None,
        }


def check_plan(day: Day, plan: Plan) -> None:
    """Raise if the plan names a place or a vehicle type that the day lacks."""
    places = {place.id for place in day.places}
    kinds = {kind.name for kind in day.fleet}
    for route in plan.routes:
        lacking = [f'place "{leg.to_id}"' for leg in route.legs if leg.to_id not in places]
        lacking += [] if route.vehicle_type in kinds else [f'vehicle type "{route.vehicle_type}"']
        if lacking:
            raise InputError(f"The plan is for another day: this one has no {lacking[0]}.", field="plan")


def named_routes(day: Day, plan: Plan) -> list[NamedRoute]:
    """The plan's routes, in its order."""
    places = {place.id: place for place in day.places}
    kinds = {kind.name: kind for kind in day.fleet}
    shares = allocate(day, plan)
    palette = colours.route_colours(day, plan)
    names = Names(fold=str)
    units = Units.of(day)

    def visits(route: Route) -> Iterator[Visit]:
        stop_ids = {leg.to_id for leg in legs_to_stops(route)}
        for at, (leg, onward) in enumerate(zip(route.legs, (*route.legs[1:], None), strict=True)):
            yield Visit(
                number=at + 1,
                leg=leg,
                onward=onward,
                place=places[leg.to_id],
                at_a_stop=leg.to_id in stop_ids,
                share=shares.get(leg.to_id),
                remarks=statements.remarks(route, at, units),
                remarks_but_breaks=statements.remarks(route, at, units, breaks=False),
            )

    return [
        NamedRoute(
            vehicle=names.unique(route.vehicle),
            route=route,
            kind=kinds[route.vehicle_type],
            colour=palette[route.vehicle],
            visits=tuple(visits(route)),
        )
        for route in plan.routes
    ]


def left_out(day: Day, plan: Plan) -> list[tuple[Unassigned, Stop | None]]:
    """Each unassigned order with its stop. That of a bad row has no position, and may be missing."""
    stops = {stop.id: stop for stop in day.stops}
    return [(order, stops.get(order.id, order.order)) for order in plan.unassigned]


class OwnColumns:
    """The user's own columns, in their file's order. One that clashes with ours becomes `Your status`.

    One that only repeats a stop's volume, skills or priority is left out. Another program may look for it by
    its heading, so `for_programs` it stays unless that clashes.
    """

    def __init__(self, day: Day, ours: Iterable[str], *, for_programs: bool = False) -> None:
        names = Names(ours)
        repeated = working_day.repeated_columns(day.stops)
        spare = {heading for heading in repeated if names.is_reserved(heading) or not for_programs}
        self._headings: dict[tuple[str, int], str] = {}
        # A blank cell may have no entry, so the fullest row shows the order best.
        places = (*day.places, *(row.order for row in day.set_aside if row.order))
        for place in sorted(places, key=lambda place: -len(place.extras)):
            for (heading, nth), _ in _numbered(place):
                if (heading, nth) not in self._headings and (nth or heading not in spare):
                    wanted = f"Your {heading}" if names.is_reserved(heading) else heading or "Column"
                    self._headings[heading, nth] = names.unique(wanted)

    @property
    def headings(self) -> list[str]:
        return list(self._headings.values())

    def of(self, place: Stop | None) -> dict[str, str | float]:
        """A place's values by heading, without blanks."""
        found = [cell for cell in _numbered(place) if cell[0] in self._headings] if place else []
        return {self._headings[column]: value for column, value in found if value != "" and value == value}


def _numbered(place: Stop) -> Iterator[tuple[tuple[str, int], str | float]]:
    """A file may use a heading twice, so each goes with how often it came before."""
    seen: dict[str, int] = {}
    for heading, value in place.extras:
        seen[heading] = seen.get(heading, -1) + 1
        yield (heading, seen[heading]), value
