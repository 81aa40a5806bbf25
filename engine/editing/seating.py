"""Finding each waiting stop a place among routes that are to change as little as they can."""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from statistics import fmean

from engine.costing.evaluator import Trip
from engine.editing.judge import Judge, Opening, without_stop

# A route that has changed anyway takes a stop unless another saves this share of a typical route's cost.
DISTURBANCE = 0.05
_ROUTES_TO_MAKE_ROOM = 12  # the nearest
_POSITIONS_IN_A_SWAP = 6
_SWAPS_TRIED = 12


class Seating:
    """Routes by number. Those in `closed` stay as they are, and `pinned` gives some stops their route."""

    def __init__(
        self, judge: Judge, trips: Iterable[Trip], closed: Collection[int], pinned: Mapping[int, int]
    ) -> None:
        self.judge, self.trips, self.closed, self.pinned = judge, list(trips), closed, pinned
        self.touched: set[int] = set()
        self._disturbance = 0.0

    def put(self, nth: int, trip: Trip) -> None:
        """Replace a route. One beyond the last is an idle vehicle's."""
        nth = min(nth, len(self.trips))
        self.trips[nth : nth + 1] = [trip]
        self.touched.add(nth)

    def mend(self, nth: int, suspects: Collection[int]) -> list[int]:
        """Take stops off a route until it keeps the rules, `suspects` first, and return them."""
        trip, taken = self.trips[nth], []

        def harm(stop: int) -> tuple[object, ...]:
            verdict = self.judge.rough.verdict(without_stop(trip, stop))
            return stop in self.pinned, verdict.broken, stop not in suspects, self._rank(stop), verdict.cost

        while self.judge.rough.verdict(trip).broken:
            taken.append(min(trip.stops, key=harm))
            trip = without_stop(trip, taken[-1])
        self.put(nth, trip)
        return taken

    def seat(self, stops: Iterable[int], typical_costs: Collection[float]) -> set[int]:
        """Place the stops, those that matter most first, and return all that end without a place."""
        self._disturbance = DISTURBANCE * fmean(typical_costs or [0.0])
        waiting, left_out = sorted(map(self._turn, stops)), set()
        while waiting:
            stop = heapq.heappop(waiting)[-1]
            if opening := self._best_opening(stop):
                self.put(opening.nth, opening.trip)
            elif not self._swap_in(stop):
                displaced = self._displace_for(stop)
                if displaced is None:
                    left_out.add(stop)
                for other in displaced or ():
                    heapq.heappush(waiting, self._turn(other))
        return left_out

    def _rank(self, stop: int) -> float:
        return math.inf if stop in self.pinned else self.judge.places[stop].priority

    def _turn(self, stop: int) -> tuple[float, float, int]:
        """Of equal priority the heaviest go first, since they have the fewest routes to choose from."""
        place = self.judge.places[stop]
        return -self._rank(stop), -max(place.delivery_kg, place.pickup_kg), stop

    def _open_to(self, stop: int) -> list[int]:
        if stop in self.pinned:
            return [self.pinned[stop]]
        return [nth for nth in range(len(self.trips)) if nth not in self.closed]

    def _idle(self) -> list[Trip]:
        used, fleet = Counter(trip.vehicle_type for trip in self.trips), self.judge.day.fleet
        return [Trip(at, ()) for at, kind in enumerate(fleet) if kind.count is None or used[at] < kind.count]

    def _weighed(self, opening: Opening) -> float:
        return opening.added_cost + (0.0 if opening.nth in self.touched else self._disturbance)

    def _best_opening(self, stop: int, but: int | None = None) -> Opening | None:
        """The routes that have changed, and the idle vehicles, are tried however far away they are."""
        allowed = [nth for nth in self._open_to(stop) if nth != but]
        changed = [nth for nth in allowed if nth in self.touched]
        found = []
        for among in (changed, [nth for nth in allowed if nth not in self.touched]):
            openings = self.judge.openings(stop, [self.trips[nth] for nth in among])
            found += [each._replace(nth=among[each.nth]) for each in openings[:1]]
        if stop not in self.pinned:
            found += [each._replace(nth=len(self.trips)) for each in self.judge.openings(stop, self._idle())]
        return min(found, key=self._weighed, default=None)

    def _near(self, stop: int) -> list[int]:
        """The nearest routes whose vehicles could serve the stop alone."""
        kinds = {trip.vehicle_type for trip in self.trips}
        able = {kind for kind in kinds if self.judge.allows(Trip(kind, (stop,)))}
        among = [nth for nth in self._open_to(stop) if self.trips[nth].vehicle_type in able]
        return list(dict.fromkeys(nth for nth, _ in self.judge.nearest_gaps(stop, self.trips, among)))

    def _swap_in(self, stop: int) -> bool:
        """Make room by moving one other stop to another route, if that can be done."""
        judge, swaps = self.judge.rough, []
        for nth in self._near(stop)[:_ROUTES_TO_MAKE_ROOM]:
            trip = self.trips[nth]
            for other in (other for other in trip.stops if other not in self.pinned):
                for each in judge.openings(stop, [without_stop(trip, other)], _POSITIONS_IN_A_SWAP)[:1]:
                    added = judge.verdict(each.trip).cost - judge.verdict(trip).cost
                    swaps.append((Opening(added, nth, each.trip), other))
        best: tuple[float, Opening, Opening] | None = None
        for tried, (opening, other) in enumerate(sorted(swaps)):
            if best and tried >= _SWAPS_TRIED:
                break
            if onward := self._best_opening(other, but=opening.nth):
                both = self._weighed(opening) + self._weighed(onward), opening, onward
                best = min(best or both, both)
        for each in best[1:] if best else ():
            self.put(each.nth, each.trip)
        return best is not None

    def _displace_for(self, stop: int) -> list[int] | None:
        """Make room by taking off stops that matter less, and return them, or None if that would not do."""
        lesser = {
            other for trip in self.trips for other in trip.stops if self._rank(other) < self._rank(stop)
        }
        near = (
            [nth for nth in self._near(stop) if lesser.intersection(self.trips[nth].stops)] if lesser else []
        )
        options: list[tuple[list[float], float, int, Trip, list[int]]] = []
        for tried, nth in enumerate(near):
            if options and tried >= _ROUTES_TO_MAKE_ROOM:
                break
            if trip := self._with_room_for(stop, self.trips[nth], lesser):
                off = [other for other in self.trips[nth].stops if other not in trip.stops]
                added = self.judge.verdict(trip).cost - self.judge.verdict(self.trips[nth]).cost
                options.append((sorted(map(self._rank, off), reverse=True), added, nth, trip, off))
        if not options:
            return None
        *_, nth, trip, off = min(options)
        self.put(nth, trip)
        return off

    def _with_room_for(self, stop: int, trip: Trip, lesser: Collection[int]) -> Trip | None:
        """The trip with the stop, and with as many of its `lesser` stops as still fit, in their order."""
        kind, staying = trip.vehicle_type, [other for other in trip.stops if other not in lesser]
        openings = self.judge.rough.openings(stop, [Trip(kind, tuple(staying))])
        if not openings:
            return None
        at, order = openings[0].trip.stops.index(stop), list(trip.stops)
        order.insert(order.index(staying[at - 1]) + 1 if at else 0, stop)
        best = openings[0].trip
        for other in sorted(set(trip.stops) - set(staying), key=lambda other: (-self._rank(other), other)):
            fuller = Trip(kind, tuple(each for each in order if each == other or each in best.stops))
            best = fuller if self.judge.allows(fuller) else best
        return best
