"""Handing one tour at a time to the scheduling kernels, with the space and the streets that they need."""

import math

import numpy as np

from engine.compiler.records import Floats, Ints, Table, table
from engine.model.data import Model
from engine.model.money import Usage, total_cost
from engine.model.tours import Tour
from engine.physics.fuel import Stretch
from engine.pricing.street_paths import Streets
from engine.scheduling.readout import DrivenLeg, drive_timetable
from engine.scheduling.route_profile import new_buffers
from engine.scheduling.scheduler import schedule
from engine.scheduling.timetable_search import new_scheduler_scratch

_FEWEST_STOPS = 16  # that space is made for


class TourDriver:
    """The timetable that was last found or set stands in `buffers`, so each thread needs its own driver."""

    def __init__(self, model: Model, streets: Streets | None = None) -> None:
        self.model = model
        self.streets = streets
        self.pricing_model = model._replace(vehicles=model.vehicles.copy())
        self.pricing_model.vehicles["holds_edge"] = False
        self._spans = np.zeros((len(model.places), 2), dtype=np.int32)
        self._most_stops = 0
        self._most_segments = 0

    @property
    def stretches(self) -> Table[Stretch]:
        """Begins with those of the tour last driven."""
        return self.buffers.stretches

    def places_of(self, tour: Tour) -> tuple[int, ...]:
        """Its stops, between its depot and its depot."""
        depot = int(self.model.vehicles["depot"][tour.vehicle_type])
        return depot, *tour.stops, depot

    def reaches(self, tour: Tour) -> bool:
        """Whether the vehicle's roads lead to each place."""
        return self.streets is None or not self._off_road_m(self.streets, tour).any()

    def cost_of(self, tour: Tour, legs: Table[DrivenLeg]) -> float:
        """The cost of a tour that was driven."""
        fixed = float(self.model.vehicles["fixed_cost"][tour.vehicle_type])
        recourse = float(legs["recourse"][0])
        return total_cost(self.model.terms, self.usage_of(legs), fixed=fixed, recourse=recourse)

    def usage_of(self, legs: Table[DrivenLeg]) -> Usage:
        paid_from_s = 0.0 if self.model.terms.paid_from_midnight else legs["depart_s"][0]
        return Usage(
            litres=float(legs["fuel_l"].sum()),
            metres=math.fsum(legs["distance_m"]),
            paid_s=float(legs["arrive_s"][-1] - paid_from_s),
            early_s=float(legs["early_s"].sum()),
            late_s=float(legs["late_s"].sum()),
        )

    def prepare(self, tour: Tour) -> Ints:
        """Make space for the tour, and return its stops as kernels take them."""
        segments = 0
        if self.streets is not None:
            segments = len(self.streets.laid(tour.vehicle_type, self.places_of(tour)).exact.segments)
        outgrown = len(tour.stops) >= self._most_stops
        if outgrown:
            self._most_stops = max(_FEWEST_STOPS, 2 * len(tour.stops))
            self.scratch = new_scheduler_scratch(self._most_stops)
        if outgrown or segments > self._most_segments:
            self._most_segments = 2 * segments
            self.buffers = new_buffers(self._most_stops, self._most_segments)
        return np.array(tour.stops, dtype=np.int32)

    def model_for(self, tour: Tour, *, pricing: bool = False, exact: bool = False) -> Model:
        """The model for choosing a timetable, or for pricing one.

        On a street map it has this tour's legs laid: as their runs, or if `exact` as real segments.
        """
        model = self.pricing_model if pricing else self.model
        if self.streets is None:
            return model
        places = self.places_of(tour)
        both = self.streets.laid(tour.vehicle_type, places)
        laid = both.exact if exact else both.runs
        self._spans[list(places[:-1])] = laid.spans
        return model._replace(network=model.network._replace(laid=laid.segments, spans=self._spans))

    def schedule(self, model: Model, tour: Tour, stops: Ints, *, at_limit: bool) -> bool:
        """Make the best timetable under this model the one that stands. Returns False if there is none."""
        return schedule(model, tour.vehicle_type, stops, self.buffers, self.scratch, at_limit)

    def read_off(self, tour: Tour, stops: Ints, reserve_kg: float, *, advise: bool) -> Table[DrivenLeg]:
        """The figures of the timetable that stands, on mean demand. `advise` is as for `drive_timetable`."""
        legs = table(DrivenLeg, len(stops) + 1)
        model = self.model_for(tour, pricing=True, exact=True)
        legs["reserve_kg"][0] = reserve_kg
        drive_timetable(model, tour.vehicle_type, stops, self.buffers, advise, legs)
        if self.streets is not None:
            legs["off_road_m"] = self._off_road_m(self.streets, tour)
        return legs

    def _off_road_m(self, streets: Streets, tour: Tour) -> Floats:
        return streets.off_road_m(tour.vehicle_type)[list(self.places_of(tour)[1:])]
