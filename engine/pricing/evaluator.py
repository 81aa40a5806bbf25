"""The exact evaluator: the one place that says what a route costs."""

import math
from typing import Literal

import numpy as np

from engine.compiler.jit import kernel
from engine.compiler.records import (
    Floats,
    Ints,
    Table,
    table,
)
from engine.constraints.totals import profile_keeps_limits
from engine.model.building import build_model
from engine.model.data import NEVER_S, Model
from engine.model.money import Usage, total_cost
from engine.model.tours import Tour
from engine.pricing.street_paths import Streets, streets_of
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.loads import WEIGHT
from engine.roads.network import Network
from engine.scheduling.break_placement import feasible_departure
from engine.scheduling.estimate import estimate
from engine.scheduling.readout import DrivenLeg, drive_timetable
from engine.scheduling.route_profile import MOST_RESTS, Buffers, lay_out_route, new_buffers
from engine.scheduling.scheduler import schedule
from engine.scheduling.timetable_search import new_scheduler_scratch
from engine.scheduling.trial_schedules import Trial
from engine.uncertainty.draws import even_draws
from engine.uncertainty.replay import Replay, ReplayedDay, UsualLeg, choose_reserve, lay_returns, replay_days
from engine.uncertainty.reserves import StopRisk

Speeds = Literal["given", "best", "limit"]

_WHOLE_FROM_KG = 50
_FEW_FURTHER_TRIPS = 0.05  # a day, after its first: the moments count none of them
_RESERVES_TRIED = 9
_MARGINS = (1.0, 2.0)  # standard deviations of a stop's time
JAMMED_SHARE = 0.5  # of a delay, by which driving is assumed to grow if it pushes the route into a jam


class Evaluator:
    """Evaluates routes of one model. It holds scratch space, so each thread needs its own."""

    def __init__(self, model: Model, streets: Streets | None = None) -> None:
        self.model = model
        self.streets = streets
        self._pricing = model._replace(vehicles=model.vehicles.copy())
        self._pricing.vehicles["holds_edge"] = False
        self._spans = np.zeros((len(model.places), 2), dtype=np.int32)
        self._room = self._segment_room = 0

    @staticmethod
    def of(day: Day, network: Network | None = None) -> "Evaluator":
        """`network` is as for `build_model`."""
        return Evaluator(build_model(day, network), streets_of(day))

    @property
    def stretches(self) -> Table:
        """Begins with those of the tour last driven."""
        return self._buffers.stretches

    def places_of(self, tour: Tour) -> tuple[int, ...]:
        """Its stops, between its depot and its depot."""
        depot = int(self.model.vehicles["depot"][tour.vehicle_type])
        return depot, *tour.stops, depot

    def drive(self, tour: Tour, speeds: Speeds = "best", given: Itinerary | None = None) -> Table:
        """The figures of each leg. A route that cannot keep its times misses them by as little as it can."""
        stops = self._stops(tour)
        reserve_kg = given.reserve_kg if speeds == "given" and given is not None else None
        if speeds == "given" and given is not None and given.cruise_kmh is not None:
            self._set_timetable(tour, stops, given)
            return self._finish(tour, stops, reserve_kg, advise=False)
        if self._schedule(tour, stops, at_limit=speeds == "limit"):
            return self._finish_with_margin(tour, stops, reserve_kg, at_limit=speeds == "limit")
        for hurried in (False, True):
            relaxed = _relaxed(self._model_for(tour), hurried)
            schedule(relaxed, tour.vehicle_type, stops, self._buffers, self._scratch, speeds == "limit")
            timetable = self._buffers.legs
            if timetable["start_s"][len(stops)] - timetable["depart_s"][0] <= self.model.terms.max_shift_s:
                break
        return self._finish(tour, stops, reserve_kg, advise=True)

    def drive_in_time(self, tour: Tour, *, at_limit: bool = False) -> Table | None:
        """The legs at the best timetable, or None unless one reaches every stop in time. Ignores loads."""
        if not (self.reaches(tour) and self._schedule(tour, stops := self._stops(tour), at_limit=at_limit)):
            return None
        return self._finish_with_margin(tour, stops, None, at_limit=at_limit)

    def replay(self, tour: Tour, legs: Table[DrivenLeg], draws: Floats) -> tuple[Table, Floats]:
        """The tour last driven, on the days of `draws`, which are by stop, delivery or pickup, and day.

        Returns each day's figures less those of mean demand, and on how many days each stop is late.
        """
        return self._replay(tour, Replay(self.return_legs(tour), legs, table(UsualLeg, len(legs))), draws)

    def best_reserve_kg(self, tour: Tour, legs: Table[DrivenLeg], returns: Buffers) -> float:
        """For a tour that was driven with none. In whole kilograms, where that matters little."""
        stops = self._stops(tour)
        model = self._model_for(tour, pricing=True)
        buffers = self._buffers._replace(legs=self._buffers.legs.copy())
        replay = Replay(returns, legs, table(UsualLeg, 0))
        best_kg = choose_reserve(model, tour.vehicle_type, stops, buffers, replay, table(StopRisk, len(legs)))
        return _rounded_kg(best_kg)

    def return_legs(self, tour: Tour) -> Buffers:
        """From each stop to the depot, and back: two legs a stop, each with its `cruise_ms`."""
        kind = tour.vehicle_type
        stops = np.array(tour.stops, dtype=np.int32)
        if self.streets is None:
            returns = new_buffers(2 * len(stops))
            lay_returns(self._pricing, kind, stops, 0, returns)
            return returns
        alone = [Tour(kind, (stop,)) for stop in tour.stops]
        runs = sum(len(self.streets.laid(kind, self.places_of(each))[0].segments) for each in alone)
        returns = new_buffers(2 * len(stops), runs)
        for at, each in enumerate(alone):
            lay_returns(self._model_for(each, pricing=True), kind, stops[at : at + 1], at, returns)
        return returns

    def reaches(self, tour: Tour) -> bool:
        """Whether the vehicle's roads lead to each place."""
        return self.streets is None or not self._off_road_m(self.streets, tour).any()

    def keeps_times(self, tour: Tour) -> bool:
        """Whether any timetable reaches every stop, and keeps the limits on time and on distance."""
        if not self.reaches(tour):
            return False
        stops = self._stops(tour)
        return _keeps_times(self._model_for(tour), tour.vehicle_type, stops, self._buffers)

    def estimate(self, tour: Tour, *, leniently: bool = False) -> float:
        """About its running cost on average demand, far sooner than `drive`; only for ranking.

        It is infinite where the tour cannot keep its times, unless `leniently`: then lateness is very dear.
        """
        stops = self._stops(tour)
        model = self._model_for(tour)
        model = _relaxed(model, hurried=False) if leniently else model
        return _estimate(model, tour.vehicle_type, stops, self._buffers, self._scratch.trials)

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

    def _stops(self, tour: Tour) -> Ints:
        """The tour's stops as kernels take them, once there is room for them."""
        segments = 0
        if self.streets is not None:
            segments = len(self.streets.laid(tour.vehicle_type, self.places_of(tour))[1].segments)
        if len(tour.stops) >= self._room:
            self._room = max(16, 2 * len(tour.stops))
            self._segment_room = -1
            self._scratch = new_scheduler_scratch(self._room)
        if segments > self._segment_room:
            self._segment_room = 2 * segments
            self._buffers = new_buffers(self._room, self._segment_room)
        return np.array(tour.stops, dtype=np.int32)

    def _model_for(self, tour: Tour, *, pricing: bool = False, exact: bool = False) -> Model:
        """The model for choosing a timetable, or for pricing one.

        On a street map it has this tour's legs laid: as their runs, or if `exact` as real segments.
        """
        model = self._pricing if pricing else self.model
        if self.streets is None:
            return model
        places = self.places_of(tour)
        laid = self.streets.laid(tour.vehicle_type, places)[exact]
        self._spans[list(places[:-1])] = laid.spans
        return model._replace(network=model.network._replace(laid=laid.segments, spans=self._spans))

    def _off_road_m(self, streets: Streets, tour: Tour) -> Floats:
        return streets.off_road_m(tour.vehicle_type)[list(self.places_of(tour)[1:])]

    def _schedule(self, tour: Tour, stops: Ints, *, at_limit: bool) -> bool:
        return schedule(
            self._model_for(tour), tour.vehicle_type, stops, self._buffers, self._scratch, at_limit
        )

    def _set_timetable(self, tour: Tour, stops: Ints, given: Itinerary) -> None:
        legs = self._buffers.legs[: len(stops) + 1]
        legs["depart_s"] = given.depart_s
        legs["start_s"] = given.start_s or 0.0
        legs["rests"] = 0
        legs["cruise_ms"] = np.array(given.cruise_kmh) / 3.6
        if given.breaks_km:
            ends_m = np.cumsum(self._read_off(tour, stops, 0.0, advise=False)["distance_m"])
            legs["rests"] = 0
            for at_m in sorted(1_000 * at_km for at_km in given.breaks_km):
                at = int(np.searchsorted(ends_m, at_m + 1e-6, side="right"))
                if at < len(legs) and (nth := legs["rests"][at]) < MOST_RESTS:
                    legs["rest_at_m"][at, nth] = max(0.0, at_m - (ends_m[at - 1] if at else 0.0))
                    legs["rests"][at] += 1

    def _finish(self, tour: Tour, stops: Ints, reserve_kg: float | None, *, advise: bool) -> Table:
        """Drive the timetable that stands, with this reserve or the best, and add the expected recourse."""
        legs = self._read_off(tour, stops, float(reserve_kg or 0), advise=advise)
        if not self.model.terms.uncertain:
            return legs
        places = self.model.places[stops]
        sds_kg = np.column_stack([places["delivery_sd_kg"], places["pickup_sd_kg"]])
        if not sds_kg.any():
            return legs
        returns = self.return_legs(tour)
        means_kg = np.column_stack([places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]])
        draws = even_draws(means_kg, sds_kg)

        def replayed(kg: float) -> tuple[Table, float]:
            """The legs with this reserve, and the return trips of a day after its first."""
            legs = self._read_off(tour, stops, kg, advise=advise)
            days, _ = self._replay(tour, Replay(returns, legs, table(UsualLeg, len(legs))), draws)
            legs["recourse"][0] = round(days["cost"].mean(), 9) + 0.0
            legs["return_chance"][0] = (days["return_trips"] > 0).mean()
            return legs, days["return_trips"].mean() - legs["return_chance"][0]

        if reserve_kg is not None:
            return replayed(float(reserve_kg))[0]
        spare_kg = self.model.vehicles["capacity"][tour.vehicle_type, WEIGHT] - legs["load_kg"].max()
        legs, further_trips = replayed(self.best_reserve_kg(tour, legs, returns))
        if spare_kg > 0 and (further_trips > _FEW_FURTHER_TRIPS or (sds_kg > means_kg).any()):
            # The moments mislead here, so the replay decides. `stretches` needs the best read off last.
            others = [replayed(_rounded_kg(kg))[0] for kg in np.linspace(0, spare_kg, _RESERVES_TRIED)]
            legs = min([legs, *others], key=lambda each: self.cost_of(tour, each))
            self._read_off(tour, stops, legs["reserve_kg"][0], advise=advise)
        return legs

    def _finish_with_margin(
        self, tour: Tour, stops: Ints, reserve_kg: float | None, *, at_limit: bool
    ) -> Table:
        """As `_finish`. Where service times vary, it also tries timetables with a little time in hand."""
        best = self._finish(tour, stops, reserve_kg, advise=True)
        terms = self.model.terms
        if not (terms.uncertain and terms.service_s_per_kg > 0):
            return best
        places = self.model.places[stops]
        model = self._model_for(tour)
        variances = places["delivery_sd_kg"] ** 2 + places["pickup_sd_kg"] ** 2
        sds_s = terms.service_s_per_kg * np.sqrt(np.cumsum(variances) - variances)
        # A delay moves driving into a jam, where it takes longer, and a break may fall due.
        limit_s = model.vehicles["break_after_s"][tour.vehicle_type]
        jammed_s = (
            JAMMED_SHARE * terms.service_s_per_kg * math.sqrt(variances.sum()) * bool(len(model.periods))
        )
        near_late = (
            terms.late_per_s > 0 and (places["due_s"] - best["start_s"][:-1] < _MARGINS[0] * sds_s).any()
        )
        near_break = jammed_s > 0 and best["since_break_s"].max() > limit_s - _MARGINS[0] * jammed_s
        if not (near_late or near_break):
            return best
        timetable = self._buffers.legs.copy()
        wary = model._replace(places=model.places.copy(), vehicles=model.vehicles.copy())
        for margin in _MARGINS:
            if near_late:
                wary.places["due_s"][stops] = np.maximum(places["due_s"] - margin * sds_s, places["open_s"])
            if near_break:
                wary.vehicles["break_after_s"][tour.vehicle_type] = max(
                    limit_s - margin * jammed_s, limit_s / 2
                )
            if not schedule(wary, tour.vehicle_type, stops, self._buffers, self._scratch, at_limit):
                break
            legs = self._finish(tour, stops, reserve_kg, advise=True)
            if self.cost_of(tour, legs) >= self.cost_of(tour, best):
                break
            best = legs
            timetable = self._buffers.legs.copy()
        self._buffers.legs[:] = timetable
        self._read_off(tour, stops, best["reserve_kg"][0], advise=True)
        return best

    def _replay(self, tour: Tour, replay: Replay, draws: Floats) -> tuple[Table, Floats]:
        stops = self._stops(tour)
        places = self.model.places[stops]
        days = table(ReplayedDay, 1 + draws.shape[2])
        means_kg = np.column_stack([places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]])
        draws = np.concatenate([means_kg[:, :, None], draws], axis=2)
        buffers = self._buffers._replace(
            legs=self._buffers.legs.copy(), stretches=np.empty_like(self._buffers.stretches)
        )
        replay_days(
            self._model_for(tour, pricing=True), tour.vehicle_type, stops, buffers, replay, draws, days
        )
        for name in ("cost", "fuel_l"):
            days[name] -= days[name][0]
        return days[1:], replay.usual["late_days"][:-1]

    def _read_off(self, tour: Tour, stops: Ints, reserve_kg: float, *, advise: bool) -> Table:
        legs = table(DrivenLeg, len(stops) + 1)
        model = self._model_for(tour, pricing=True, exact=True)
        legs["reserve_kg"][0] = reserve_kg
        drive_timetable(model, tour.vehicle_type, stops, self._buffers, advise, legs)
        if self.streets is not None:
            legs["off_road_m"] = self._off_road_m(self.streets, tour)
        return legs


def _rounded_kg(reserve_kg: float) -> float:
    return float(math.floor(reserve_kg) if reserve_kg > _WHOLE_FROM_KG else reserve_kg)


def _relaxed(model: Model, hurried: bool) -> Model:
    """The model with no deadline or shift limit, but very dear lateness and, if `hurried`, dear time."""
    places = model.places.copy()
    vehicles = model.vehicles.copy()
    terms = model.terms
    places["deadline_s"] = vehicles["deadline_s"] = NEVER_S
    dear = max(terms.late_per_s, 1e3 * (terms.wage_per_s + terms.per_litre / 60), 1.0)
    terms = terms._replace(late_per_s=100 * dear, max_shift_s=NEVER_S)
    if hurried:
        terms = terms._replace(wage_per_s=dear, paid_from_midnight=False)
    return model._replace(places=places, vehicles=vehicles, terms=terms)


@kernel
def _keeps_times(model: Model, vehicle_type: int, stops: Ints, buffers: Buffers) -> bool:
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    return profile_keeps_limits(profile.vehicle, profile.legs) and not math.isnan(feasible_departure(profile))


@kernel
def _estimate(model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, trials: Table[Trial]) -> float:
    return estimate(lay_out_route(model, vehicle_type, stops, buffers, 0.0), trials)[0]
