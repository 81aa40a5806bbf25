"""Every set of routes that a comparison has found, priced on every day that it compares.

A search for one scenario often finds routes that are simply better, in any weather. Pricing each day's best
under all the others hands such finds to the base too, so that they are not put down to the scenario.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.locks import held_vehicles
from engine.costing.model import worths
from engine.costing.rules import broken_rules
from engine.problem.day import Day
from engine.problem.stops import HIGHEST_PRIORITY
from engine.roads.network import Network

_TIE = 1e-5  # of the cost: less is the scheduler's rounding, and no reason to change a route


class Tour(NamedTuple):
    """A route that means the same on days with different fleets: its type by name, its stops by number."""

    vehicle_type: str
    stops: tuple[int, ...]


Tours = frozenset[Tour]


def served_by(tours: Iterable[Tour]) -> frozenset[int]:
    return frozenset(stop for tour in tours for stop in tour.stops)


class Judge:
    """Prices routes on one day, each at its best timetable. Only one thread may use it at a time."""

    def __init__(self, day: Day, network: Network) -> None:
        self.day, self.evaluator = day, Evaluator.of(day, network)
        self.best: Tours = frozenset()
        self.wanted: frozenset[int] = frozenset()  # the stops that the base serves
        self._types = {vehicle.name: at for at, vehicle in enumerate(day.fleet)}
        self._costs: dict[Tour, float] = {}
        self._held = held_vehicles(day, self.evaluator, lenient=True)
        locked = {stop for each in self._held for stop in each.trip.stops}
        self._worths = worths(
            [HIGHEST_PRIORITY + 1 if at in locked else place.priority for at, place in enumerate(day.places)]
        )

    def tours(self, trips: Iterable[Trip]) -> Tours:
        return frozenset(Tour(self.day.fleet[kind].name, stops) for kind, stops in trips)

    def trips(self, tours: Tours) -> tuple[Trip, ...]:
        """In a fixed order. A type that this fleet lacks becomes its largest."""
        largest = max(self._types.values(), key=lambda at: self.day.fleet[at].payload_kg)
        return tuple(Trip(self._types.get(name, largest), stops) for name, stops in sorted(tours))

    def cost(self, tours: Tours) -> float:
        """Infinite where the routes break a rule or a lock, or need vehicles that the fleet lacks."""
        for name, used in Counter(tour.vehicle_type for tour in tours).items():
            if (
                name not in self._types
                or used > self.evaluator.model.vehicles["available"][self._types[name]]
            ):
                return math.inf
        return math.fsum(map(self._tour_cost, tours)) if self._keeps_locks(tours) else math.inf

    def worth(self, tours: Tours) -> float:
        """What the stops that they serve weigh: each more than all of a lower priority, locked ones most."""
        return float(self._worths[list(served_by(tours))].sum())

    def beats(self, tours: Tours, rival: Tours) -> bool:
        """Whether these routes can be driven, and are worth more than the rival's, or as much for less.

        The `wanted` stops are never swapped for others that are cheaper to serve.
        """
        ours, theirs = self.cost(tours), self.cost(rival)
        if math.isinf(ours) or math.isinf(theirs):
            return ours < theirs
        own, other = ((self.worth(each), served_by(each) == self.wanted) for each in (tours, rival))
        return own > other or (own == other and ours < theirs * (1 - _TIE))

    def blend(self, own: Tours, other: Tours) -> Tours:
        """`own`, with each patch of routes that `other` does better. It is no worse than either."""
        for ours, theirs in _patches(own - other, other - own):
            if self.beats(mixed := (own - ours) | theirs, own):
                own = mixed
        return other if self.beats(other, own) else own

    def _keeps_locks(self, tours: Tours) -> bool:
        """A pinned stop may be left out, since only a search can tell whether all of a vehicle's pins fit."""
        taken: set[Tour] = set()
        for _, (kind, stops), whole_route in self._held:
            name = self.day.fleet[kind].name
            own = {tour for tour in tours if not set(stops).isdisjoint(tour.stops)}
            if whole_route and own != {Tour(name, stops)}:
                return False
            if len(own) > 1 or own & taken or any(tour.vehicle_type != name for tour in own):
                return False
            taken |= own
        return True

    def _tour_cost(self, tour: Tour) -> float:
        if tour not in self._costs:
            trip = Trip(self._types[tour.vehicle_type], tour.stops)
            legs = self.evaluator.drive_in_time(trip)
            sound = legs is not None and not any(broken_rules(self.day, trip, legs))
            self._costs[tour] = self.evaluator.cost_of(trip, legs) if sound else math.inf
        return self._costs[tour]


def _patches(ours: Tours, theirs: Tours) -> list[tuple[Tours, Tours]]:
    """The smallest groups of routes, from either side, that share no stop with any route outside."""
    groups: list[Tours] = []
    for tour in sorted(ours | theirs):
        touching = [group for group in groups if not served_by(group).isdisjoint(tour.stops)]
        groups = [group for group in groups if group not in touching] + [frozenset({tour}).union(*touching)]
    return [(group & ours, group & theirs) for group in groups]


def cross_price(judges: Sequence[Judge], threads: Executor) -> None:
    """Give each judge the best of all their routes, until none can gain from another's.

    The first judge is the base's. The others depart from its routes only where that pays on their day.
    """
    base, *others = judges
    offered = list(dict.fromkeys(judge.best for judge in judges))
    while True:
        base.best = _best_of(base, base.best, offered)
        bests = threads.map(lambda judge: _best_of(judge, base.best, offered), others)
        for judge, best in zip(others, list(bests), strict=True):
            judge.best = best
        new = [judge.best for judge in judges if judge.best not in offered]
        if not new:
            return
        offered.extend(dict.fromkeys(new))


def _best_of(judge: Judge, best: Tours, offered: Iterable[Tours]) -> Tours:
    for tours in offered:
        best = judge.blend(best, tours)
    return best
