"""The exact evaluator: drives a timetable over the real segments and reads off every figure."""

import math
from dataclasses import fields
from typing import Literal, NamedTuple

import numpy as np

from engine.costing.course import Course, Ground, lay_course, new_ground, soonest_start
from engine.costing.fuel import add_causes, forecast_wind, litres_per_m
from engine.costing.model import NEVER_S, SLACK_S, Model, build_model
from engine.costing.schedule import new_desk, schedule
from engine.costing.streets import Streets, streets_of
from engine.costing.timing import feasible_departure
from engine.costing.traffic import advance
from engine.jit import Floats, Ints, Record, Table, inline, kernel, record, table
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import FuelByCause
from engine.roads.network import Network, write_leg

Speeds = Literal["given", "best", "limit"]

CAUSES = tuple(field.name for field in fields(FuelByCause))
DRIVEN = record(
    **dict.fromkeys(("depart_s", "arrive_s", "start_s", "end_s", "early_s", "late_s"), "f8"),
    **dict.fromkeys(("cruise_ms", "distance_m", "load_kg", "fuel_l", "headwind_ms", *CAUSES), "f8"),
    tagged_m="f8",
    off_road_m="f8",  # how far the leg's end is from the vehicle's roads, where that is out of reach
    surface="i8",
)


class Trip(NamedTuple):
    """A route by numbers: the vehicle type's place in the fleet, and the stops' among the day's places."""

    vehicle_type: int
    stops: tuple[int, ...]


class Evaluator:
    """Evaluates routes of one model. It holds scratch space, so each thread needs its own."""

    def __init__(self, model: Model, streets: Streets | None = None) -> None:
        self.model, self.streets = model, streets
        self._spans = np.zeros((len(model.places), 2), dtype=np.int32)
        self._room = self._segment_room = 0

    @staticmethod
    def of(day: Day, network: Network | None = None) -> "Evaluator":
        """`network` is as for `build_model`."""
        return Evaluator(build_model(day, network), streets_of(day))

    @property
    def stretches(self) -> Table:
        """Begins with those of the trip last driven."""
        return self._ground.stretches

    def places_of(self, trip: Trip) -> tuple[int, ...]:
        """Its stops, between its depot and its depot."""
        depot = int(self.model.vehicles["depot"][trip.vehicle_type])
        return depot, *trip.stops, depot

    def drive(self, trip: Trip, speeds: Speeds = "best", given: Itinerary | None = None) -> Table:
        """The figures of each leg. A route that cannot keep its times misses them by as little as it can."""
        stops = self._stops(trip)
        if speeds == "given" and given is not None and given.cruise_kmh is not None:
            timetable = self._ground.legs[: len(stops) + 1]
            timetable["depart_s"], timetable["start_s"] = given.depart_s, given.start_s or 0.0
            timetable["cruise_ms"] = np.array(given.cruise_kmh) / 3.6
            return self._read_off(trip, stops, advise=False)
        legs = self._scheduled(trip, at_limit=speeds == "limit")
        for hurried in (False, True) if legs is None else ():
            relaxed = _relaxed(self._model_for(trip, exact=False), hurried)
            schedule(relaxed, trip.vehicle_type, stops, self._ground, self._desk, speeds == "limit")
            legs = self._read_off(trip, stops, advise=True)
            if legs["arrive_s"][-1] - legs["depart_s"][0] <= self.model.terms.max_shift_s:
                break
        return legs

    def drive_in_time(self, trip: Trip, *, at_limit: bool = False) -> Table | None:
        """The legs at the best timetable, or None unless one reaches every stop in time. Ignores loads."""
        return self._scheduled(trip, at_limit=at_limit) if self.reaches(trip) else None

    def reaches(self, trip: Trip) -> bool:
        """Whether the vehicle's roads lead to each place."""
        return self.streets is None or not self._off_road_m(self.streets, trip).any()

    def keeps_times(self, trip: Trip) -> bool:
        """Whether any timetable reaches every stop, and keeps the deadlines and the shift limit."""
        if not self.reaches(trip):
            return False
        stops = self._stops(trip)
        return _keeps_times(self._model_for(trip, exact=False), trip.vehicle_type, stops, self._ground)

    def cost_of(self, trip: Trip, legs: Table) -> float:
        """The cost of a trip that was driven."""
        terms = self.model.terms
        return float(
            self.model.vehicles["fixed_cost"][trip.vehicle_type]
            + terms.per_litre * legs["fuel_l"].sum()
            + terms.per_km * legs["distance_m"].sum() / 1_000
            + terms.wage_per_s * self.paid_s(legs)
            + terms.early_per_s * legs["early_s"].sum()
            + terms.late_per_s * legs["late_s"].sum()
        )

    def paid_s(self, legs: Table) -> float:
        return float(
            legs["arrive_s"][-1] - (0 if self.model.terms.paid_from_midnight else legs["depart_s"][0])
        )

    def _stops(self, trip: Trip) -> Ints:
        """The trip's stops as kernels take them, once there is room for them."""
        segments = 0
        if self.streets is not None:
            segments = len(self.streets.laid(trip.vehicle_type, self.places_of(trip))[1].segments)
        if len(trip.stops) >= self._room:
            self._room, self._segment_room = max(16, 2 * len(trip.stops)), -1
            self._desk = new_desk(self._room)
        if segments > self._segment_room:
            self._segment_room = 2 * segments
            self._ground = new_ground(self._room, self._segment_room)
        return np.array(trip.stops, dtype=np.int32)

    def _model_for(self, trip: Trip, *, exact: bool) -> Model:
        """On a street map, the model with this trip's legs laid: as real segments, or else as their runs."""
        if self.streets is None:
            return self.model
        places = self.places_of(trip)
        laid = self.streets.laid(trip.vehicle_type, places)[exact]
        self._spans[list(places[:-1])] = laid.spans
        return self.model._replace(network=self.model.network._replace(laid=laid.segments, spans=self._spans))

    def _off_road_m(self, streets: Streets, trip: Trip) -> Floats:
        return streets.off_road_m(trip.vehicle_type)[list(self.places_of(trip)[1:])]

    def _scheduled(self, trip: Trip, *, at_limit: bool) -> Table | None:
        stops, model = self._stops(trip), self._model_for(trip, exact=False)
        if not schedule(model, trip.vehicle_type, stops, self._ground, self._desk, at_limit):
            return None
        return self._read_off(trip, stops, advise=True)

    def _read_off(self, trip: Trip, stops: Ints, *, advise: bool) -> Table:
        legs = table(DRIVEN, len(stops) + 1)
        _drive_timetable(
            self._model_for(trip, exact=True), trip.vehicle_type, stops, self._ground, advise, legs
        )
        if self.streets is not None:
            legs["off_road_m"] = self._off_road_m(self.streets, trip)
        return legs


def _relaxed(model: Model, hurried: bool) -> Model:
    """The model with no deadline or shift limit, but very dear lateness and, if `hurried`, dear time."""
    places, terms = model.places.copy(), model.terms
    places["deadline_s"] = NEVER_S
    dear = max(terms.late_per_s, 1e3 * (terms.wage_per_s + terms.per_litre / 60), 1.0)
    terms = terms._replace(late_per_s=100 * dear, max_shift_s=NEVER_S)
    if hurried:
        terms = terms._replace(wage_per_s=dear, paid_from_midnight=False)
    return model._replace(places=places, terms=terms)


@kernel
def _keeps_times(model: Model, vehicle_type: int, stops: Ints, ground: Ground) -> bool:
    return not math.isnan(feasible_departure(lay_course(model, vehicle_type, stops, ground)))


@kernel
def _drive_timetable(
    model: Model, vehicle_type: int, stops: Ints, ground: Ground, advise: bool, driven: Table
) -> None:
    """Drive the timetable that stands in the ground's legs. No time in it is kept that has already passed."""
    course = lay_course(model, vehicle_type, stops, ground)
    origin, time_s = course.vehicle.depot, 0.0
    for at in range(len(course.legs)):
        leg, out = course.legs[at], driven[at]
        at_stop = at < len(stops)
        destination = stops[at] if at_stop else course.vehicle.depot
        out.depart_s = max(time_s, leg.depart_s)
        _drive_leg(course, leg, out, advise)
        out.start_s = max(soonest_start(course, leg, out.arrive_s), leg.start_s) if at_stop else out.arrive_s
        out.end_s = time_s = out.start_s + leg.service_s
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
    time_s, fastest_ms = out.depart_s, course.vehicle.min_ms
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        left_m, entered_s, stretch.burnt_l = stretch.length_m, time_s, 0.0
        while left_m > 0.0:
            driven_m, flow_ms, time_s = advance(
                course.periods, stretch.road_class, stretch.limit_ms, leg.cruise_ms, time_s, left_m
            )
            speed_ms = min(leg.cruise_ms, flow_ms)
            stretch.burnt_l += driven_m * litres_per_m(stretch, course.vehicle, speed_ms, flow_ms)
            add_causes(out, stretch, course.vehicle, speed_ms, flow_ms, driven_m)
            fastest_ms = max(fastest_ms, speed_ms)
            left_m -= driven_m
        stretch.driven_s = time_s - entered_s
        out.fuel_l += stretch.burnt_l
    out.arrive_s, out.distance_m, out.load_kg = time_s, leg.distance_m, leg.load_kg
    out.cruise_ms = fastest_ms if advise else leg.cruise_ms
