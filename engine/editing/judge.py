"""Trying a stop in routes. Every verdict is the exact evaluator's; estimates only say what to try first."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.model import SLACK_KG
from engine.costing.pricing import stop_numbers
from engine.costing.rules import broken_by_order, broken_rules
from engine.problem.day import Day
from engine.problem.skills import lacking

_MOST_PRICED = 60  # of the positions that keep the loads and times, nearest first
_MOST_TRIED_ON_STREETS = 40  # where each try has two paths to find
_MOST_SHORTLISTED = 4
_MOST_REPLAYED = 3  # of the positions that are cheapest on average demand


class Verdict(NamedTuple):
    """Of two, the lesser is the better."""

    broken: int
    cost: float


class Opening(NamedTuple):
    """The `nth` of some routes as the `trip` that it becomes with one more stop, and what that adds."""

    added_cost: float
    nth: int
    trip: Trip


class Judge:
    """Prices the trips of one day, each once.

    Uncertain demand makes that slow, so `rough` judges them on averages first. Both keep the same rules.
    """

    def __init__(self, day: Day) -> None:
        self.day, self.evaluator, self.numbers = day, Evaluator.of(day), stop_numbers(day)
        self.places = day.places
        self._verdicts: dict[Trip, Verdict] = {}
        lat, lon = np.radians([(place.lat or 0.0, place.lon or 0.0) for place in self.places]).T
        self._points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        self._matrix_m = self.evaluator.model.network.matrix_m
        self._knows_distances = bool(len(self._matrix_m)) or day.has_coordinates
        self.rough = Judge(on_averages(day)) if day.is_uncertain else self

    def verdict(self, trip: Trip) -> Verdict:
        """How many rules the trip breaks at its best timetable, and its cost. An empty one stays at home."""
        if not trip.stops:
            return Verdict(0, 0.0)
        if trip not in self._verdicts:
            legs = self.evaluator.drive(trip)
            broken = len(list(broken_rules(self.day, trip, legs)))
            self._verdicts[trip] = Verdict(broken, self.evaluator.cost_of(trip, legs))
        return self._verdicts[trip]

    def allows(self, trip: Trip) -> bool:
        """Whether the trip keeps every rule."""
        if not trip.stops:
            return True
        return (
            self._may_carry(trip) and self.evaluator.keeps_times(trip) and not self.rough.verdict(trip).broken
        )

    def openings(self, stop: int, trips: Sequence[Trip], most_tried: int | None = None) -> list[Opening]:
        """Positions for the stop in these trips that keep every rule, cheapest first."""
        if self.rough is self:
            sound = self._sound(stop, trips, most_tried)
        else:
            sound = [each[1:] for each in self.rough.openings(stop, trips, most_tried)[:_MOST_REPLAYED]]
        return sorted(
            Opening(self.verdict(trip).cost - self.verdict(trips[nth]).cost, nth, trip) for nth, trip in sound
        )

    def _sound(self, stop: int, trips: Sequence[Trip], most_tried: int | None) -> list[tuple[int, Trip]]:
        roomy = [nth for nth, trip in enumerate(trips) if self._may_carry(with_stop(trip, stop, 0))]
        gaps = self.nearest_gaps(stop, trips, roomy)
        if self.day.roads is not None:
            most_tried = min(most_tried or _MOST_TRIED_ON_STREETS, _MOST_TRIED_ON_STREETS)
        tried = ((nth, with_stop(trips[nth], stop, at)) for nth, at in gaps[:most_tried])
        sound = ((nth, trip) for nth, trip in tried if self.allows(trip))
        return list(islice(sound, _MOST_PRICED if self._knows_distances else None))

    def least_bad(self, stop: int, trip: Trip) -> int:
        """The cheapest position in the trip, of those that break the fewest rules.

        Estimates rank them, and only the best few are priced.
        """
        nearest = [at for _, at in self.nearest_gaps(stop, [trip], [0])]
        most = _MOST_TRIED_ON_STREETS if self.day.roads is not None else None
        trips = {at: with_stop(trip, stop, at) for at in nearest[:most]}
        ranked = sorted(trips, key=lambda at: self._outlook(trips[at]))
        few = ranked[: _MOST_REPLAYED if self.rough is not self else _MOST_SHORTLISTED]
        return min(few, key=lambda at: self.verdict(trips[at]))

    def _outlook(self, trip: Trip) -> Verdict:
        """About the trip's verdict, but for what no order of its stops changes."""
        broken, evaluator = len(list(broken_by_order(self.day, trip))), self.evaluator
        if evaluator.keeps_times(trip):
            return Verdict(broken, evaluator.estimate(trip))
        return Verdict(
            broken + 1, evaluator.estimate(trip, leniently=True) if evaluator.reaches(trip) else 0.0
        )

    def nearest_gaps(self, stop: int, trips: Sequence[Trip], among: Sequence[int]) -> list[tuple[int, int]]:
        """Every position in the trips at `among`, as the trip's index and the place in it, by detour."""
        gaps: list[tuple[int, int]] = []
        origins: list[int] = []
        destinations: list[int] = []
        for nth in among:
            places = self.evaluator.places_of(trips[nth])
            gaps += [(nth, at) for at in range(len(places) - 1)]
            origins += places[:-1]
            destinations += places[1:]
        stops = [stop] * len(gaps)
        detours = self._apart(origins, stops) + self._apart(stops, destinations)
        detours -= self._apart(origins, destinations)
        return [gaps[at] for at in np.argsort(detours, kind="stable")]

    def _apart(self, origins: list[int], destinations: list[int]) -> np.ndarray:
        if len(self._matrix_m):
            return np.array(self._matrix_m[origins, destinations])
        return np.array(np.linalg.norm(self._points[origins] - self._points[destinations], axis=1))

    def _may_carry(self, trip: Trip) -> bool:
        """False where no order of these stops would do, which is far quicker to see than to drive."""
        vehicle, stops = self.day.fleet[trip.vehicle_type], [self.places[stop] for stop in trip.stops]
        out_kg = math.fsum(stop.delivery_kg for stop in stops)
        home_kg = math.fsum(stop.pickup_kg for stop in stops)
        if max(out_kg, home_kg) > vehicle.payload_kg + SLACK_KG:
            return False
        return not any(lacking(stop.skills, vehicle.skills) for stop in stops if stop.skills)


def on_averages(day: Day) -> Day:
    """The day with every demand certain."""
    if not day.is_uncertain:
        return day
    stops = tuple(
        replace(stop, delivery_sd_kg=None, pickup_sd_kg=None)
        if stop.delivery_sd_kg or stop.pickup_sd_kg
        else stop
        for stop in day.stops
    )
    return replace(day, stops=stops, rules=replace(day.rules, demand_spread=0.0))


def with_stop(trip: Trip, stop: int, at: int) -> Trip:
    return Trip(trip.vehicle_type, (*trip.stops[:at], stop, *trip.stops[at:]))


def without_stop(trip: Trip, stop: int) -> Trip:
    return Trip(trip.vehicle_type, tuple(other for other in trip.stops if other != stop))
