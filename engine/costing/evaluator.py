"""The exact evaluator: drives a timetable over the real segments and reads off every figure."""

import math
from dataclasses import fields
from typing import Literal, NamedTuple

import numpy as np

from engine.costing.course import Course, Ground, lay_course, new_ground, soonest_start
from engine.costing.fuel import add_causes, forecast_wind, litres_per_m
from engine.costing.model import NEVER_S, SLACK_S, Model
from engine.costing.schedule import Desk, new_desk, schedule
from engine.costing.timing import feasible_departure
from engine.costing.traffic import advance
from engine.jit import Floats, Ints, Record, Table, inline, kernel, record, table
from engine.problem.itinerary import Itinerary
from engine.problem.plan import FuelByCause
from engine.roads.network import write_leg

Speeds = Literal["given", "best", "limit"]

CAUSES = tuple(field.name for field in fields(FuelByCause))
DRIVEN = record(
    **dict.fromkeys(("depart_s", "arrive_s", "start_s", "end_s", "early_s", "late_s"), "f8"),
    **dict.fromkeys(("cruise_ms", "distance_m", "load_kg", "fuel_l", "headwind_ms", *CAUSES), "f8"),
    surface="i8",
)
_CHOOSE, _AT_LIMIT, _AS_GIVEN, _ONLY_CHECK = range(4)


class Trip(NamedTuple):
    """A route by numbers: the vehicle type's place in the fleet, and the stops' among the day's places."""

    vehicle_type: int
    stops: tuple[int, ...]


class Evaluator:
    """Evaluates routes of one model. It holds scratch space, so each thread needs its own."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._make_room(16)

    def _make_room(self, stops: int) -> None:
        self._room, self._ground, self._desk = stops, new_ground(stops), new_desk(stops)

    def drive(self, trip: Trip, speeds: Speeds = "best", given: Itinerary | None = None) -> Table:
        """The figures of each leg. A route that cannot keep its deadlines misses them by as little as it can."""
        if speeds == "given" and given is not None and given.depart_s is not None:
            timetable = np.array(
                [given.depart_s, given.cruise_kmh, given.start_s or [0.0] * len(given.depart_s)]
            )
            return self._run(self.model, trip, _AS_GIVEN, timetable.astype(np.float64))
        legs = self.drive_in_time(trip, at_limit=speeds == "limit")
        return (
            self._run(_relaxed(self.model), trip, _AT_LIMIT if speeds == "limit" else _CHOOSE)
            if legs is None
            else legs
        )

    def drive_in_time(self, trip: Trip, *, at_limit: bool = False) -> Table | None:
        """The legs at the best timetable, or None if none keeps the deadlines and shift. Loads are not checked."""
        return self._run(self.model, trip, _AT_LIMIT if at_limit else _CHOOSE)

    def keeps_times(self, trip: Trip) -> bool:
        """Whether any timetable keeps the deadlines and the shift limit."""
        return self._run(self.model, trip, _ONLY_CHECK) is not None

    def cost_of(self, trip: Trip, legs: Table) -> float:
        """The cost of a trip that was driven."""
        terms = self.model.terms
        return float(
            self.model.vehicles["fixed_cost"][trip.vehicle_type]
            + terms.per_litre * legs["fuel_l"].sum()
            + terms.wage_per_s * self.paid_s(legs)
            + terms.early_per_s * legs["early_s"].sum()
            + terms.late_per_s * legs["late_s"].sum()
        )

    def paid_s(self, legs: Table) -> float:
        return float(
            legs["arrive_s"][-1] - (0 if self.model.terms.paid_from_midnight else legs["depart_s"][0])
        )

    def _run(self, model: Model, trip: Trip, mode: int, timetable: Floats | None = None) -> Table | None:
        if len(trip.stops) > self._room:
            self._make_room(2 * len(trip.stops))
        stops, legs = np.array(trip.stops, dtype=np.int32), table(DRIVEN, len(trip.stops) + 1)
        timetable = np.empty((3, 0)) if timetable is None else timetable
        done = _evaluate(model, trip.vehicle_type, stops, mode, timetable, self._ground, self._desk, legs)
        return legs if done else None


def _relaxed(model: Model) -> Model:
    """The model with no deadline or shift limit, and lateness so dear that a schedule keeps it least."""
    places, terms = model.places.copy(), model.terms
    places["deadline_s"] = NEVER_S
    dear = max(terms.late_per_s, 1e3 * (terms.wage_per_s + terms.per_litre / 60), 1.0)
    return model._replace(places=places, terms=terms._replace(late_per_s=dear, max_shift_s=NEVER_S))


@kernel
def _evaluate(
    model: Model,
    vehicle_type: int,
    stops: Ints,
    mode: int,
    timetable: Floats,
    ground: Ground,
    desk: Desk,
    driven: Table,
) -> bool:
    course = lay_course(model, vehicle_type, stops, ground)
    if mode == _ONLY_CHECK:
        return not math.isnan(feasible_departure(course))
    if mode == _AS_GIVEN:
        for at in range(len(course.legs)):
            leg = course.legs[at]
            leg.depart_s, leg.cruise_ms, leg.start_s = (
                timetable[0, at],
                timetable[1, at] / 3.6,
                timetable[2, at],
            )
    elif not schedule(course, desk, mode == _AT_LIMIT):
        return False

    origin, time_s = course.vehicle.depot, 0.0
    for at in range(len(course.legs)):
        leg, out = course.legs[at], driven[at]
        at_stop = at < len(stops)
        destination = stops[at] if at_stop else course.vehicle.depot
        out.depart_s = max(time_s, leg.depart_s)
        _drive_leg(course, leg, out, mode != _AS_GIVEN)
        out.start_s = max(soonest_start(course, leg, out.arrive_s), leg.start_s) if at_stop else out.arrive_s
        out.end_s = time_s = out.start_s + leg.service_s
        if out.start_s < leg.open_s - SLACK_S:
            out.early_s = leg.open_s - out.start_s
        if at_stop and out.start_s > leg.due_s + SLACK_S:
            out.late_s = out.start_s - leg.due_s
        out.surface = course.stretches[leg.first].surface if leg.last > leg.first else model.weather.surface
        for part in range(write_leg(model.network, origin, destination, ground.segments)):
            segment = ground.segments[part]
            out.headwind_ms += forecast_wind(segment, model.weather)[0] * segment.length_m / leg.distance_m
        origin = destination
    return True


@inline
def _drive_leg(course: Course, leg: Record, out: Record, advise: bool) -> None:
    """With `advise`, report no cruise speed above the fastest that limits and traffic let the vehicle go."""
    time_s, fastest_ms = out.depart_s, course.vehicle.min_ms
    for at in range(leg.first, leg.last):
        stretch = course.stretches[at]
        left_m = stretch.length_m
        while left_m > 0.0:
            driven_m, flow_ms, time_s = advance(
                course.periods, stretch.road_class, stretch.limit_ms, leg.cruise_ms, time_s, left_m
            )
            speed_ms = min(leg.cruise_ms, flow_ms)
            out.fuel_l += driven_m * litres_per_m(stretch, course.vehicle, speed_ms, flow_ms)
            add_causes(out, stretch, course.vehicle, speed_ms, flow_ms, driven_m)
            fastest_ms = max(fastest_ms, speed_ms)
            left_m -= driven_m
    out.arrive_s, out.distance_m, out.load_kg = time_s, leg.distance_m, leg.load_kg
    out.cruise_ms = fastest_ms if advise else leg.cruise_ms
