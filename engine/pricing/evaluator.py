"""The exact evaluator, which gives a route its timetable and drives it. Users see only its figures."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.compiler.jit import kernel
from engine.compiler.records import Ints, Table
from engine.constraints.totals import profile_keeps_limits
from engine.model.building import build_model
from engine.model.data import NEVER_S, Model
from engine.model.tours import Tour
from engine.pricing.recourse import read_off_with_margin, read_off_with_recourse
from engine.pricing.street_paths import streets_of
from engine.pricing.tour_driver import TourDriver
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.roads.network import Network
from engine.scheduling.break_placement import feasible_departure
from engine.scheduling.estimate import estimate
from engine.scheduling.readout import DrivenLeg
from engine.scheduling.route_profile import MOST_RESTS, Buffers, lay_out_route
from engine.scheduling.trial_schedules import Trial

Speeds = Literal["given", "best", "limit"]

# A route that cannot keep its times should miss them by as little as it can. So its seconds are priced far
# above any fuel that slower driving could save, which is under a litre a minute, and late ones higher still.
_AMPLE_S_PER_L = 60
_DEAR_TIMES = 1e3
_LATE_TIMES = 100
_AT_THE_STOP_M = 1e-6  # a given break this near a leg's end is taken on the next leg


class Evaluator(TourDriver):
    """Evaluates routes of one model. It holds scratch space, so each thread needs its own."""

    @staticmethod
    def of(day: Day, network: Network | None = None) -> "Evaluator":
        """`network` is as for `build_model`."""
        return Evaluator(build_model(day, network), streets_of(day))

    def drive(self, tour: Tour, speeds: Speeds = "best", given: Itinerary | None = None) -> Table[DrivenLeg]:
        """The figures of each leg. A route that cannot keep its times misses them by as little as it can."""
        stops = self.prepare(tour)
        at_limit = speeds == "limit"
        reserve_kg = None
        if speeds == "given" and given is not None:
            reserve_kg = given.reserve_kg
            if given.cruise_kmh is not None:
                self._set_timetable(tour, stops, given)
                return read_off_with_recourse(self, tour, stops, reserve_kg, advise=False)
        if self.schedule(self.model_for(tour), tour, stops, at_limit=at_limit):
            return read_off_with_margin(self, tour, stops, reserve_kg, at_limit=at_limit)
        for hurried in (False, True):
            self.schedule(_relaxed(self.model_for(tour), hurried=hurried), tour, stops, at_limit=at_limit)
            timetable = self.buffers.legs
            if timetable["start_s"][len(stops)] - timetable["depart_s"][0] <= self.model.terms.max_shift_s:
                break
        return read_off_with_recourse(self, tour, stops, reserve_kg, advise=True)

    def drive_in_time(self, tour: Tour, *, at_limit: bool = False) -> Table[DrivenLeg] | None:
        """The legs at the best timetable, or None unless one reaches every stop in time. Ignores loads."""
        if not self.reaches(tour):
            return None
        stops = self.prepare(tour)
        if not self.schedule(self.model_for(tour), tour, stops, at_limit=at_limit):
            return None
        return read_off_with_margin(self, tour, stops, None, at_limit=at_limit)

    def keeps_times(self, tour: Tour) -> bool:
        """Whether any timetable reaches every stop, and keeps the limits on time and on distance."""
        return self.reaches(tour) and self._assess(self.model_for(tour), tour, with_cost=False) < math.inf

    def estimate(self, tour: Tour, *, leniently: bool = False) -> float:
        """About its running cost on average demand, far sooner than `drive`; only for ranking.

        It is infinite where the tour cannot keep its times, unless `leniently`: then lateness is very dear.
        """
        model = self.model_for(tour)
        if leniently:
            model = _relaxed(model, hurried=False)
        return self._assess(model, tour, with_cost=True)

    def _assess(self, model: Model, tour: Tour, *, with_cost: bool) -> float:
        stops = self.prepare(tour)
        return _assess(model, tour.vehicle_type, stops, self.buffers, self.scratch.trials, with_cost)

    def _set_timetable(self, tour: Tour, stops: Ints, given: Itinerary) -> None:
        legs = self.buffers.legs[: len(stops) + 1]
        legs["depart_s"] = given.depart_s
        legs["start_s"] = given.start_s or 0.0
        legs["rests"] = 0
        legs["cruise_ms"] = np.array(given.cruise_kmh) / 3.6
        if given.breaks_km:
            self._set_breaks(tour, stops, given.breaks_km)

    def _set_breaks(self, tour: Tour, stops: Ints, breaks_km: Sequence[float]) -> None:
        """Put roadside breaks, which are given by their distance from the depot, on their legs."""
        ends_m = np.cumsum(self.read_off(tour, stops, 0.0, advise=False)["distance_m"])
        begins_m = np.append(0.0, ends_m)
        legs = self.buffers.legs[: len(stops) + 1]
        legs["rests"] = 0  # reading off has added those that fell due
        for at_m in sorted(1_000 * at_km for at_km in breaks_km):
            at = int(np.searchsorted(ends_m, at_m + _AT_THE_STOP_M, side="right"))
            if at < len(legs) and legs["rests"][at] < MOST_RESTS:
                legs["rest_at_m"][at, legs["rests"][at]] = max(0.0, at_m - begins_m[at])
                legs["rests"][at] += 1


def _relaxed(model: Model, *, hurried: bool) -> Model:
    """The model with no deadline or shift limit, but very dear lateness and, if `hurried`, dear time."""
    places = model.places.copy()
    vehicles = model.vehicles.copy()
    terms = model.terms
    places["deadline_s"] = NEVER_S
    vehicles["deadline_s"] = NEVER_S
    ample_per_s = terms.wage_per_s + terms.per_litre / _AMPLE_S_PER_L
    dear_per_s = max(terms.late_per_s, _DEAR_TIMES * ample_per_s, 1.0)
    terms = terms._replace(late_per_s=_LATE_TIMES * dear_per_s, max_shift_s=NEVER_S)
    if hurried:
        terms = terms._replace(wage_per_s=dear_per_s, paid_from_midnight=False)
    return model._replace(places=places, vehicles=vehicles, terms=terms)


@kernel
def _assess(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, trials: Table[Trial], with_cost: bool
) -> float:
    """The estimate if `with_cost`. Otherwise zero for a route that keeps its limits, and infinity if not.

    One kernel answers both questions, since they share most of their code, which each kernel compiles anew.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    if with_cost:
        return estimate(profile, trials).cost
    if profile_keeps_limits(profile.vehicle, profile.legs) and not math.isnan(feasible_departure(profile)):
        return 0.0
    return math.inf
