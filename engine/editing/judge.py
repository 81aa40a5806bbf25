"""Trying a stop in routes. Every verdict is the exact evaluator's; estimates only say what to try first."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.constraints.catalogue import broken_by_order, broken_rules, is_ruled_out
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import stop_numbers
from engine.problem.day import Day

_MOST_PRICED = 60  # of the positions that keep the loads and times, nearest first
_MOST_TRIED_ON_STREETS = 40  # where each try has two paths to find
_MOST_SHORTLISTED = 4
_MOST_REPLAYED = 3  # of the positions that are cheapest on average demand


class Verdict(NamedTuple):
    """Of two, the lesser is the better."""

    broken: int
    cost: float


class Opening(NamedTuple):
    """The `nth` of some routes as the `tour` that it becomes with one more stop, and what that adds."""

    added_cost: float
    nth: int
    tour: Tour


class Judge:
    """Prices the tours of one day, each once.

    Uncertain demand makes that slow, so `rough` judges them on averages first. Both keep the same rules.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self.evaluator = Evaluator.of(day)
        self.numbers = stop_numbers(day)
        self.places = day.places
        self._verdicts: dict[Tour, Verdict] = {}
        lat, lon = np.radians([(place.lat or 0.0, place.lon or 0.0) for place in self.places]).T
        self._points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        self._matrix_m = self.evaluator.model.network.matrix_m
        self._knows_distances = bool(len(self._matrix_m)) or day.has_coordinates
        self.rough = Judge(on_averages(day)) if day.is_uncertain else self

    def verdict(self, tour: Tour) -> Verdict:
        """How many rules the tour breaks at its best timetable, and its cost. An empty one stays at home."""
        if not tour.stops:
            return Verdict(0, 0.0)
        if tour not in self._verdicts:
            legs = self.evaluator.drive(tour)
            broken = len(list(broken_rules(self.day, tour, legs)))
            self._verdicts[tour] = Verdict(broken, self.evaluator.cost_of(tour, legs))
        return self._verdicts[tour]

    def allows(self, tour: Tour) -> bool:
        """Whether the tour keeps every rule."""
        if not tour.stops:
            return True
        return (
            not is_ruled_out(self.day, tour)
            and self.evaluator.keeps_times(tour)
            and not self.rough.verdict(tour).broken
        )

    def openings(self, stop: int, tours: Sequence[Tour], most_tried: int | None = None) -> list[Opening]:
        """Positions for the stop in these tours that keep every rule, cheapest first."""
        if self.rough is self:
            sound = self._sound(stop, tours, most_tried)
        else:
            sound = [each[1:] for each in self.rough.openings(stop, tours, most_tried)[:_MOST_REPLAYED]]
        return sorted(
            Opening(self.verdict(tour).cost - self.verdict(tours[nth]).cost, nth, tour) for nth, tour in sound
        )

    def _sound(self, stop: int, tours: Sequence[Tour], most_tried: int | None) -> list[tuple[int, Tour]]:
        roomy = [
            nth for nth, tour in enumerate(tours) if not is_ruled_out(self.day, with_stop(tour, stop, 0))
        ]
        gaps = self.nearest_gaps(stop, tours, roomy)
        if self.day.roads is not None:
            most_tried = min(most_tried or _MOST_TRIED_ON_STREETS, _MOST_TRIED_ON_STREETS)
        tried = ((nth, with_stop(tours[nth], stop, at)) for nth, at in gaps[:most_tried])
        sound = ((nth, tour) for nth, tour in tried if self.allows(tour))
        return list(islice(sound, _MOST_PRICED if self._knows_distances else None))

    def least_bad(self, stop: int, tour: Tour) -> int:
        """The cheapest position in the tour, of those that break the fewest rules.

        Estimates rank them, and only the best few are priced.
        """
        nearest = [at for _, at in self.nearest_gaps(stop, [tour], [0])]
        most = _MOST_TRIED_ON_STREETS if self.day.roads is not None else None
        tours = {at: with_stop(tour, stop, at) for at in nearest[:most]}
        ranked = sorted(tours, key=lambda at: self._outlook(tours[at]))
        few = ranked[: _MOST_REPLAYED if self.rough is not self else _MOST_SHORTLISTED]
        return min(few, key=lambda at: self.verdict(tours[at]))

    def _outlook(self, tour: Tour) -> Verdict:
        """About the tour's verdict, but for what no order of its stops changes."""
        broken = len(list(broken_by_order(self.day, tour)))
        evaluator = self.evaluator
        if evaluator.keeps_times(tour):
            return Verdict(broken, evaluator.estimate(tour))
        return Verdict(
            broken + 1, evaluator.estimate(tour, leniently=True) if evaluator.reaches(tour) else 0.0
        )

    def nearest_gaps(self, stop: int, tours: Sequence[Tour], among: Sequence[int]) -> list[tuple[int, int]]:
        """Every position in the tours at `among`, as the tour's index and the place in it, by detour."""
        gaps: list[tuple[int, int]] = []
        origins: list[int] = []
        destinations: list[int] = []
        for nth in among:
            places = self.evaluator.places_of(tours[nth])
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


def with_stop(tour: Tour, stop: int, at: int) -> Tour:
    return Tour(tour.vehicle_type, (*tour.stops[:at], stop, *tour.stops[at:]))


def without_stop(tour: Tour, stop: int) -> Tour:
    return Tour(tour.vehicle_type, tuple(other for other in tour.stops if other != stop))
