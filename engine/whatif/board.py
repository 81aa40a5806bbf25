"""Every set of routes that a comparison has found, priced on every day that it compares.

A search for one scenario often finds routes that are simply better, in any weather. Pricing each day's best
under all the others hands such finds to the base too, so that they are not put down to the scenario.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from engine.constraints.catalogue import broken_rules
from engine.model.building import prizes
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.locks import locked_vehicles
from engine.problem.day import Day
from engine.problem.stops import HIGHEST_PRIORITY
from engine.roads.network import Network

_TIE = 1e-5  # of the cost: less is the scheduler's rounding, and no reason to change a route


class NamedTour(NamedTuple):
    """A route that means the same on days with different fleets: its type by name, its stops by number."""

    vehicle_type: str
    stops: tuple[int, ...]


NamedTours = frozenset[NamedTour]


def served_by(named_tours: Iterable[NamedTour]) -> frozenset[int]:
    return frozenset(stop for named in named_tours for stop in named.stops)


class Judge:
    """Prices routes on one day, each at its best timetable. Only one thread may use it at a time."""

    def __init__(self, day: Day, network: Network) -> None:
        self.day = day
        self.evaluator = Evaluator.of(day, network)
        self.best: NamedTours = frozenset()
        self.wanted: frozenset[int] = frozenset()  # the stops that the base serves
        self._types = {vehicle.name: at for at, vehicle in enumerate(day.fleet)}
        self._costs: dict[NamedTour, float] = {}
        self._held = locked_vehicles(day, self.evaluator, lenient=True)
        locked = {stop for each in self._held for stop in each.tour.stops}
        self._prizes = prizes(
            [HIGHEST_PRIORITY + 1 if at in locked else place.priority for at, place in enumerate(day.places)]
        )

    def named_tours(self, tours: Iterable[Tour]) -> NamedTours:
        return frozenset(NamedTour(self.day.fleet[kind].name, stops) for kind, stops in tours)

    def tours(self, named_tours: NamedTours) -> tuple[Tour, ...]:
        """In a fixed order. A type that this fleet lacks becomes its largest."""
        largest = max(self._types.values(), key=lambda at: self.day.fleet[at].payload_kg)
        return tuple(Tour(self._types.get(name, largest), stops) for name, stops in sorted(named_tours))

    def cost(self, named_tours: NamedTours) -> float:
        """Infinite where the routes break a rule or a lock, or need vehicles that the fleet lacks."""
        for name, used in Counter(named.vehicle_type for named in named_tours).items():
            if (
                name not in self._types
                or used > self.evaluator.model.vehicles["available"][self._types[name]]
            ):
                return math.inf
        return math.fsum(map(self._tour_cost, named_tours)) if self._keeps_locks(named_tours) else math.inf

    def prize(self, named_tours: NamedTours) -> float:
        """What the stops that they serve weigh: each more than all of a lower priority, locked ones most."""
        return float(self._prizes[list(served_by(named_tours))].sum())

    def beats(self, named_tours: NamedTours, rival: NamedTours) -> bool:
        """Whether these routes can be driven, and are worth more than the rival's, or as much for less.

        The `wanted` stops are never swapped for others that are cheaper to serve.
        """
        ours = self.cost(named_tours)
        theirs = self.cost(rival)
        if math.isinf(ours) or math.isinf(theirs):
            return ours < theirs
        own, other = ((self.prize(each), served_by(each) == self.wanted) for each in (named_tours, rival))
        return own > other or (own == other and ours < theirs * (1 - _TIE))

    def blend(self, own: NamedTours, other: NamedTours) -> NamedTours:
        """`own`, with each patch of routes that `other` does better. It is no worse than either."""
        for ours, theirs in _patches(own - other, other - own):
            if self.beats(mixed := (own - ours) | theirs, own):
                own = mixed
        return other if self.beats(other, own) else own

    def _keeps_locks(self, named_tours: NamedTours) -> bool:
        """A pinned stop may be left out, since only a search can tell whether all of a vehicle's pins fit."""
        taken: set[NamedTour] = set()
        for _, (kind, stops), whole_route in self._held:
            name = self.day.fleet[kind].name
            own = {named for named in named_tours if not set(stops).isdisjoint(named.stops)}
            if whole_route and own != {NamedTour(name, stops)}:
                return False
            if len(own) > 1 or own & taken or any(named.vehicle_type != name for named in own):
                return False
            taken |= own
        return True

    def _tour_cost(self, named: NamedTour) -> float:
        if named not in self._costs:
            tour = Tour(self._types[named.vehicle_type], named.stops)
            legs = self.evaluator.drive_in_time(tour)
            sound = legs is not None and not any(broken_rules(self.day, tour, legs))
            self._costs[named] = self.evaluator.cost_of(tour, legs) if sound else math.inf
        return self._costs[named]


def _patches(ours: NamedTours, theirs: NamedTours) -> list[tuple[NamedTours, NamedTours]]:
    """The smallest groups of routes, from either side, that share no stop with any route outside."""
    groups: list[NamedTours] = []
    for named in sorted(ours | theirs):
        touching = [group for group in groups if not served_by(group).isdisjoint(named.stops)]
        groups = [group for group in groups if group not in touching] + [frozenset({named}).union(*touching)]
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


def _best_of(judge: Judge, best: NamedTours, offered: Iterable[NamedTours]) -> NamedTours:
    for named_tours in offered:
        best = judge.blend(best, named_tours)
    return best
