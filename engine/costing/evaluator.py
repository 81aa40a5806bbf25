"""The exact evaluator: the one place that says what a route costs."""

import math
from typing import Literal, NamedTuple

import numpy as np

from engine.costing.breaks import feasible_departure
from engine.costing.course import MOST_RESTS, Ground, lay_course, new_ground
from engine.costing.draws import even_draws
from engine.costing.driven import DRIVEN, drive_timetable
from engine.costing.estimate import estimate
from engine.costing.model import NEVER_S, SLACK_M, Model, build_model
from engine.costing.recourse import REPLAYED, USUAL, Replay, choose_reserve, lay_returns, replay_days
from engine.costing.risk import RISK
from engine.costing.schedule import schedule
from engine.costing.streets import Streets, streets_of
from engine.costing.timetable import new_desk
from engine.jit import Floats, Ints, Table, kernel, table
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.roads.network import Network

Speeds = Literal["given", "best", "limit"]

_WHOLE_FROM_KG = 50
_FEW_FURTHER_TRIPS = 0.05  # a day, after its first: the moments count none of them
_RESERVES_TRIED = 9
_MARGINS = (1.0, 2.0)  # standard deviations of a stop's time
JAMMED_SHARE = 0.5  # of a delay, by which driving is assumed to grow if it pushes the route into a jam


class Trip(NamedTuple):
    """A route by numbers: the vehicle type's place in the fleet, and the stops' among the day's places."""

    vehicle_type: int
    stops: tuple[int, ...]


class Evaluator:
    """Evaluates routes of one model. It holds scratch space, so each thread needs its own."""

    def __init__(self, model: Model, streets: Streets | None = None) -> None:
        self.model, self.streets = model, streets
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
        """Begins with those of the trip last driven."""
        return self._ground.stretches

    def places_of(self, trip: Trip) -> tuple[int, ...]:
        """Its stops, between its depot and its depot."""
        depot = int(self.model.vehicles["depot"][trip.vehicle_type])
        return depot, *trip.stops, depot

    def drive(self, trip: Trip, speeds: Speeds = "best", given: Itinerary | None = None) -> Table:
        """The figures of each leg. A route that cannot keep its times misses them by as little as it can."""
        stops = self._stops(trip)
        reserve_kg = given.reserve_kg if speeds == "given" and given is not None else None
        if speeds == "given" and given is not None and given.cruise_kmh is not None:
            self._set_timetable(trip, stops, given)
            return self._finish(trip, stops, reserve_kg, advise=False)
        if self._schedule(trip, stops, at_limit=speeds == "limit"):
            return self._finish_with_margin(trip, stops, reserve_kg, at_limit=speeds == "limit")
        for hurried in (False, True):
            relaxed = _relaxed(self._model_for(trip), hurried)
            schedule(relaxed, trip.vehicle_type, stops, self._ground, self._desk, speeds == "limit")
            timetable = self._ground.legs
            if timetable["start_s"][len(stops)] - timetable["depart_s"][0] <= self.model.terms.max_shift_s:
                break
        return self._finish(trip, stops, reserve_kg, advise=True)

    def drive_in_time(self, trip: Trip, *, at_limit: bool = False) -> Table | None:
        """The legs at the best timetable, or None unless one reaches every stop in time. Ignores loads."""
        if not (self.reaches(trip) and self._schedule(trip, stops := self._stops(trip), at_limit=at_limit)):
            return None
        return self._finish_with_margin(trip, stops, None, at_limit=at_limit)

    def replay(self, trip: Trip, legs: Table, draws: Floats) -> tuple[Table, Floats]:
        """The trip last driven, on the days of `draws`, which are by stop, delivery or pickup, and day.

        Returns each day's figures less those of mean demand, and on how many days each stop is late.
        """
        return self._replay(trip, Replay(self.return_legs(trip), legs, table(USUAL, len(legs))), draws)

    def best_reserve_kg(self, trip: Trip, legs: Table, returns: Ground) -> float:
        """For a trip that was driven with none. In whole kilograms, where that matters little."""
        stops, model = self._stops(trip), self._model_for(trip, pricing=True)
        ground, replay = (
            self._ground._replace(legs=self._ground.legs.copy()),
            Replay(returns, legs, table(USUAL, 0)),
        )
        best_kg = choose_reserve(model, trip.vehicle_type, stops, ground, replay, table(RISK, len(legs)))
        return _rounded_kg(best_kg)

    def return_legs(self, trip: Trip) -> Ground:
        """From each stop to the depot, and back: two legs a stop, each with its `cruise_ms`."""
        kind, stops = trip.vehicle_type, np.array(trip.stops, dtype=np.int32)
        if self.streets is None:
            returns = new_ground(2 * len(stops))
            lay_returns(self._pricing, kind, stops, 0, returns)
            return returns
        alone = [Trip(kind, (stop,)) for stop in trip.stops]
        runs = sum(len(self.streets.laid(kind, self.places_of(each))[0].segments) for each in alone)
        returns = new_ground(2 * len(stops), runs)
        for at, each in enumerate(alone):
            lay_returns(self._model_for(each, pricing=True), kind, stops[at : at + 1], at, returns)
        return returns

    def reaches(self, trip: Trip) -> bool:
        """Whether the vehicle's roads lead to each place."""
        return self.streets is None or not self._off_road_m(self.streets, trip).any()

    def keeps_times(self, trip: Trip) -> bool:
        """Whether any timetable reaches every stop, and keeps the limits on time and on distance."""
        if not self.reaches(trip):
            return False
        stops = self._stops(trip)
        return _keeps_times(self._model_for(trip), trip.vehicle_type, stops, self._ground)

    def estimate(self, trip: Trip, *, leniently: bool = False) -> float:
        """About its running cost on average demand, far sooner than `drive`; only for ranking.

        It is infinite where the trip cannot keep its times, unless `leniently`: then lateness is very dear.
        """
        stops, model = self._stops(trip), self._model_for(trip)
        model = _relaxed(model, hurried=False) if leniently else model
        return _estimate(model, trip.vehicle_type, stops, self._ground, self._desk.lanes)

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
            + legs["recourse"][0]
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

    def _model_for(self, trip: Trip, *, pricing: bool = False, exact: bool = False) -> Model:
        """The model for choosing a timetable, or for pricing one.

        On a street map it has this trip's legs laid: as their runs, or if `exact` as real segments.
        """
        model = self._pricing if pricing else self.model
        if self.streets is None:
            return model
        places = self.places_of(trip)
        laid = self.streets.laid(trip.vehicle_type, places)[exact]
        self._spans[list(places[:-1])] = laid.spans
        return model._replace(network=model.network._replace(laid=laid.segments, spans=self._spans))

    def _off_road_m(self, streets: Streets, trip: Trip) -> Floats:
        return streets.off_road_m(trip.vehicle_type)[list(self.places_of(trip)[1:])]

    def _schedule(self, trip: Trip, stops: Ints, *, at_limit: bool) -> bool:
        return schedule(self._model_for(trip), trip.vehicle_type, stops, self._ground, self._desk, at_limit)

    def _set_timetable(self, trip: Trip, stops: Ints, given: Itinerary) -> None:
        legs = self._ground.legs[: len(stops) + 1]
        legs["depart_s"], legs["start_s"], legs["rests"] = given.depart_s, given.start_s or 0.0, 0
        legs["cruise_ms"] = np.array(given.cruise_kmh) / 3.6
        if given.breaks_km:
            ends_m = np.cumsum(self._read_off(trip, stops, 0.0, advise=False)["distance_m"])
            legs["rests"] = 0
            for at_m in sorted(1_000 * at_km for at_km in given.breaks_km):
                at = int(np.searchsorted(ends_m, at_m + 1e-6, side="right"))
                if at < len(legs) and (nth := legs["rests"][at]) < MOST_RESTS:
                    legs["rest_at_m"][at, nth] = max(0.0, at_m - (ends_m[at - 1] if at else 0.0))
                    legs["rests"][at] += 1

    def _finish(self, trip: Trip, stops: Ints, reserve_kg: float | None, *, advise: bool) -> Table:
        """Drive the timetable that stands, with this reserve or the best, and add the expected recourse."""
        legs = self._read_off(trip, stops, float(reserve_kg or 0), advise=advise)
        if not self.model.terms.uncertain:
            return legs
        places = self.model.places[stops]
        sds_kg = np.column_stack([places["delivery_sd_kg"], places["pickup_sd_kg"]])
        if not sds_kg.any():
            return legs
        returns = self.return_legs(trip)
        means_kg = np.column_stack([places["delivery_kg"], places["pickup_kg"]])
        draws = even_draws(means_kg, sds_kg)

        def replayed(kg: float) -> tuple[Table, float]:
            """The legs with this reserve, and the return trips of a day after its first."""
            legs = self._read_off(trip, stops, kg, advise=advise)
            days, _ = self._replay(trip, Replay(returns, legs, table(USUAL, len(legs))), draws)
            legs["recourse"][0] = round(days["cost"].mean(), 9) + 0.0
            legs["return_chance"][0] = (days["return_trips"] > 0).mean()
            return legs, days["return_trips"].mean() - legs["return_chance"][0]

        if reserve_kg is not None:
            return replayed(float(reserve_kg))[0]
        spare_kg = self.model.vehicles["payload_kg"][trip.vehicle_type] - legs["load_kg"].max()
        legs, further_trips = replayed(self.best_reserve_kg(trip, legs, returns))
        if spare_kg > 0 and (further_trips > _FEW_FURTHER_TRIPS or (sds_kg > means_kg).any()):
            # The moments mislead here, so the replay decides. `stretches` needs the best read off last.
            others = [replayed(_rounded_kg(kg))[0] for kg in np.linspace(0, spare_kg, _RESERVES_TRIED)]
            legs = min([legs, *others], key=lambda each: self.cost_of(trip, each))
            self._read_off(trip, stops, legs["reserve_kg"][0], advise=advise)
        return legs

    def _finish_with_margin(
        self, trip: Trip, stops: Ints, reserve_kg: float | None, *, at_limit: bool
    ) -> Table:
        """As `_finish`. Where service times vary, it also tries timetables with a little time in hand."""
        best, terms = self._finish(trip, stops, reserve_kg, advise=True), self.model.terms
        if not (terms.uncertain and terms.service_s_per_kg > 0):
            return best
        places, model = self.model.places[stops], self._model_for(trip)
        variances = places["delivery_sd_kg"] ** 2 + places["pickup_sd_kg"] ** 2
        sds_s = terms.service_s_per_kg * np.sqrt(np.cumsum(variances) - variances)
        # A delay moves driving into a jam, where it takes longer, and a break may fall due.
        limit_s = model.vehicles["break_after_s"][trip.vehicle_type]
        jammed_s = (
            JAMMED_SHARE * terms.service_s_per_kg * math.sqrt(variances.sum()) * bool(len(model.periods))
        )
        near_late = (
            terms.late_per_s > 0 and (places["due_s"] - best["start_s"][:-1] < _MARGINS[0] * sds_s).any()
        )
        near_break = jammed_s > 0 and best["spell_s"].max() > limit_s - _MARGINS[0] * jammed_s
        if not (near_late or near_break):
            return best
        timetable = self._ground.legs.copy()
        wary = model._replace(places=model.places.copy(), vehicles=model.vehicles.copy())
        for margin in _MARGINS:
            if near_late:
                wary.places["due_s"][stops] = np.maximum(places["due_s"] - margin * sds_s, places["open_s"])
            if near_break:
                wary.vehicles["break_after_s"][trip.vehicle_type] = max(
                    limit_s - margin * jammed_s, limit_s / 2
                )
            if not schedule(wary, trip.vehicle_type, stops, self._ground, self._desk, at_limit):
                break
            legs = self._finish(trip, stops, reserve_kg, advise=True)
            if self.cost_of(trip, legs) >= self.cost_of(trip, best):
                break
            best, timetable = legs, self._ground.legs.copy()
        self._ground.legs[:] = timetable
        self._read_off(trip, stops, best["reserve_kg"][0], advise=True)
        return best

    def _replay(self, trip: Trip, replay: Replay, draws: Floats) -> tuple[Table, Floats]:
        stops = self._stops(trip)
        places, days = self.model.places[stops], table(REPLAYED, 1 + draws.shape[2])
        means_kg = np.column_stack([places["delivery_kg"], places["pickup_kg"]])
        draws = np.concatenate([means_kg[:, :, None], draws], axis=2)
        ground = self._ground._replace(
            legs=self._ground.legs.copy(), stretches=np.empty_like(self._ground.stretches)
        )
        replay_days(
            self._model_for(trip, pricing=True), trip.vehicle_type, stops, ground, replay, draws, days
        )
        for name in ("cost", "fuel_l"):
            days[name] -= days[name][0]
        return days[1:], replay.usual["late_days"][:-1]

    def _read_off(self, trip: Trip, stops: Ints, reserve_kg: float, *, advise: bool) -> Table:
        legs, model = table(DRIVEN, len(stops) + 1), self._model_for(trip, pricing=True, exact=True)
        legs["reserve_kg"][0] = reserve_kg
        drive_timetable(model, trip.vehicle_type, stops, self._ground, advise, legs)
        if self.streets is not None:
            legs["off_road_m"] = self._off_road_m(self.streets, trip)
        return legs


def _rounded_kg(reserve_kg: float) -> float:
    return float(math.floor(reserve_kg) if reserve_kg > _WHOLE_FROM_KG else reserve_kg)


def _relaxed(model: Model, hurried: bool) -> Model:
    """The model with no deadline or shift limit, but very dear lateness and, if `hurried`, dear time."""
    places, vehicles, terms = model.places.copy(), model.vehicles.copy(), model.terms
    places["deadline_s"] = vehicles["deadline_s"] = NEVER_S
    dear = max(terms.late_per_s, 1e3 * (terms.wage_per_s + terms.per_litre / 60), 1.0)
    terms = terms._replace(late_per_s=100 * dear, max_shift_s=NEVER_S)
    if hurried:
        terms = terms._replace(wage_per_s=dear, paid_from_midnight=False)
    return model._replace(places=places, vehicles=vehicles, terms=terms)


@kernel
def _keeps_times(model: Model, vehicle_type: int, stops: Ints, ground: Ground) -> bool:
    course, distance_m = lay_course(model, vehicle_type, stops, ground, 0.0), 0.0
    for leg in course.legs:
        distance_m += leg.distance_m
    return distance_m <= course.vehicle.max_m + SLACK_M and not math.isnan(feasible_departure(course))


@kernel
def _estimate(model: Model, vehicle_type: int, stops: Ints, ground: Ground, lanes: Table) -> float:
    return estimate(lay_course(model, vehicle_type, stops, ground, 0.0), lanes)[0]
