"""Finding each waiting stop a place among routes that are to change as little as they can.

This is cheapest insertion, by priority. Where a stop fits nowhere, one other stop may move to another route
to make room, and failing that, stops of a lower priority give way.
"""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

from engine.editing.judge import Judge, Opening, without_stop
from engine.model.tours import Tour

# A route that has changed anyway takes a stop unless another saves this share of a typical route's cost.
DISTURBANCE = 0.05
_ROUTES_TO_MAKE_ROOM = 12  # the nearest
_POSITIONS_IN_A_SWAP = 6
_SWAPS_TRIED = 12


class _Displacement(NamedTuple):
    """The `nth` route as the `tour` that it becomes without `stops`. The lower their `ranks`, the better."""

    ranks: list[float]
    added_cost: float
    nth: int
    tour: Tour
    stops: list[int]


class Inserter:
    """Routes by number. Those in `closed` stay as they are, and `pinned` gives some stops their route."""

    def __init__(
        self, judge: Judge, tours: Iterable[Tour], closed: Collection[int], pinned: Mapping[int, int]
    ) -> None:
        self.judge = judge
        self.tours = list(tours)
        self.closed = closed
        self.pinned = pinned
        self.touched: set[int] = set()
        self._disturbance = 0.0

    def put(self, nth: int, tour: Tour) -> None:
        """Replace a route. One beyond the last is an idle vehicle's."""
        nth = min(nth, len(self.tours))
        self.tours[nth : nth + 1] = [tour]
        self.touched.add(nth)

    def repair(self, nth: int, suspects: Collection[int]) -> list[int]:
        """Take stops off a route until it keeps the rules, `suspects` first, and return them."""
        tour = self.tours[nth]
        taken = []

        def harm(stop: int) -> tuple[object, ...]:
            verdict = self.judge.rough.verdict(without_stop(tour, stop))
            return stop in self.pinned, verdict.broken, stop not in suspects, self._rank(stop), verdict.cost

        while self.judge.rough.verdict(tour).broken:
            taken.append(min(tour.stops, key=harm))
            tour = without_stop(tour, taken[-1])
        self.put(nth, tour)
        return taken

    def insert_all(self, stops: Iterable[int], typical_costs: Collection[float]) -> set[int]:
        """Place the stops, those that matter most first, and return all that end without a place."""
        self._disturbance = DISTURBANCE * fmean(typical_costs or [0.0])
        waiting = sorted(map(self._queue_key, stops))
        left_out = set()
        while waiting:
            stop = heapq.heappop(waiting)[-1]
            if opening := self._best_opening(stop):
                self.put(opening.nth, opening.tour)
            elif not self._swap_in(stop):
                displaced = self._displace_for(stop)
                if displaced is None:
                    left_out.add(stop)
                    continue
                for other in displaced:
                    heapq.heappush(waiting, self._queue_key(other))
        return left_out

    def _rank(self, stop: int) -> float:
        return math.inf if stop in self.pinned else self.judge.places[stop].priority

    def _queue_key(self, stop: int) -> tuple[float, float, int]:
        """Of equal priority the heaviest go first, since they have the fewest routes to choose from."""
        place = self.judge.places[stop]
        return -self._rank(stop), -max(place.delivery_kg, place.pickup_kg), stop

    def _open_to(self, stop: int) -> list[int]:
        if stop in self.pinned:
            return [self.pinned[stop]]
        return [nth for nth in range(len(self.tours)) if nth not in self.closed]

    def _idle(self) -> list[Tour]:
        used = Counter(tour.vehicle_type for tour in self.tours)
        fleet = self.judge.day.fleet
        return [Tour(at, ()) for at, kind in enumerate(fleet) if kind.count is None or used[at] < kind.count]

    def _cost_with_disturbance(self, opening: Opening) -> float:
        return opening.added_cost + (0.0 if opening.nth in self.touched else self._disturbance)

    def _best_opening(self, stop: int, but: int | None = None) -> Opening | None:
        """The routes that have changed, and the idle vehicles, are tried however far away they are."""
        allowed = [nth for nth in self._open_to(stop) if nth != but]
        changed = [nth for nth in allowed if nth in self.touched]
        found = []
        for among in (changed, [nth for nth in allowed if nth not in self.touched]):
            openings = self.judge.openings(stop, [self.tours[nth] for nth in among])
            found += [each._replace(nth=among[each.nth]) for each in openings[:1]]
        if stop not in self.pinned:
            found += [each._replace(nth=len(self.tours)) for each in self.judge.openings(stop, self._idle())]
        return min(found, key=self._cost_with_disturbance, default=None)

    def _near_routes(self, stop: int) -> list[int]:
        """The nearest routes whose vehicles could serve the stop alone."""
        kinds = {tour.vehicle_type for tour in self.tours}
        able = {kind for kind in kinds if self.judge.allows(Tour(kind, (stop,)))}
        among = [nth for nth in self._open_to(stop) if self.tours[nth].vehicle_type in able]
        return list(dict.fromkeys(nth for nth, _ in self.judge.nearest_gaps(stop, self.tours, among)))

    def _swap_in(self, stop: int) -> bool:
        """Make room by moving one other stop to another route, if that can be done."""
        judge = self.judge.rough
        swaps = []
        for nth in self._near_routes(stop)[:_ROUTES_TO_MAKE_ROOM]:
            tour = self.tours[nth]
            for other in (other for other in tour.stops if other not in self.pinned):
                for each in judge.openings(stop, [without_stop(tour, other)], _POSITIONS_IN_A_SWAP)[:1]:
                    added = judge.verdict(each.tour).cost - judge.verdict(tour).cost
                    swaps.append((Opening(added, nth, each.tour), other))
        best: tuple[float, Opening, Opening] | None = None
        for tried, (opening, other) in enumerate(sorted(swaps)):
            if best and tried >= _SWAPS_TRIED:
                break
            if onward := self._best_opening(other, but=opening.nth):
                both = (
                    self._cost_with_disturbance(opening) + self._cost_with_disturbance(onward),
                    opening,
                    onward,
                )
                best = min(best or both, both)
        if best is None:
            return False
        _, opening, onward = best
        self.put(opening.nth, opening.tour)
        self.put(onward.nth, onward.tour)
        return True

    def _displace_for(self, stop: int) -> list[int] | None:
        """Make room by taking off stops that matter less, and return them, or None if that would not do."""
        lesser = {
            other for tour in self.tours for other in tour.stops if self._rank(other) < self._rank(stop)
        }
        if not lesser:
            return None
        near = [nth for nth in self._near_routes(stop) if lesser.intersection(self.tours[nth].stops)]
        options: list[_Displacement] = []
        for tried, nth in enumerate(near):
            if options and tried >= _ROUTES_TO_MAKE_ROOM:
                break
            if tour := self._with_room_for(stop, self.tours[nth], lesser):
                off = [other for other in self.tours[nth].stops if other not in tour.stops]
                added = self.judge.verdict(tour).cost - self.judge.verdict(self.tours[nth]).cost
                ranks = sorted(map(self._rank, off), reverse=True)
                options.append(_Displacement(ranks=ranks, added_cost=added, nth=nth, tour=tour, stops=off))
        if not options:
            return None
        best = min(options)
        self.put(best.nth, best.tour)
        return best.stops

    def _with_room_for(self, stop: int, tour: Tour, lesser: Collection[int]) -> Tour | None:
        """The tour with the stop, and with as many of its `lesser` stops as still fit, in their order."""
        kind = tour.vehicle_type
        staying = [other for other in tour.stops if other not in lesser]
        openings = self.judge.rough.openings(stop, [Tour(kind, tuple(staying))])
        if not openings:
            return None
        at = openings[0].tour.stops.index(stop)
        order = list(tour.stops)
        order.insert(order.index(staying[at - 1]) + 1 if at else 0, stop)
        best = openings[0].tour
        for other in sorted(set(tour.stops) - set(staying), key=lambda other: (-self._rank(other), other)):
            fuller = Tour(kind, tuple(each for each in order if each == other or each in best.stops))
            if self.judge.allows(fuller):
                best = fuller
        return best
