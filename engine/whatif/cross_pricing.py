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


class RouteKey(NamedTuple):
    """A route that means the same on days with different fleets: its type by name, its stops by number."""

    vehicle_type: str
    stops: tuple[int, ...]


RouteSet = frozenset[RouteKey]


def served_by(routes: Iterable[RouteKey]) -> frozenset[int]:
    return frozenset(stop for route in routes for stop in route.stops)


class DayPricer:
    """Prices routes on one day, each at its best timetable, and holds the `best` set found for that day.

    Only one thread may use it at a time.
    """

    def __init__(self, day: Day, network: Network) -> None:
        self.day = day
        self.evaluator = Evaluator.of(day, network)
        self.best: RouteSet = frozenset()
        self.wanted: frozenset[int] = frozenset()  # the stops that the base serves
        self._types = {vehicle.name: at for at, vehicle in enumerate(day.fleet)}
        self._costs: dict[RouteKey, float] = {}
        self._locked = locked_vehicles(day, self.evaluator, lenient=True)
        locked = {stop for each in self._locked for stop in each.tour.stops}
        self._prizes = prizes(
            [HIGHEST_PRIORITY + 1 if at in locked else place.priority for at, place in enumerate(day.places)]
        )

    def route_set(self, tours: Iterable[Tour]) -> RouteSet:
        return frozenset(RouteKey(self.day.fleet[kind].name, stops) for kind, stops in tours)

    def tours(self, routes: RouteSet) -> tuple[Tour, ...]:
        """In a fixed order. A type that this fleet lacks becomes its largest."""
        largest = max(self._types.values(), key=lambda at: self.day.fleet[at].payload_kg)
        return tuple(Tour(self._types.get(name, largest), stops) for name, stops in sorted(routes))

    def cost(self, routes: RouteSet) -> float:
        """Infinite where the routes break a rule or a lock, or need vehicles that the fleet lacks."""
        for name, used in Counter(route.vehicle_type for route in routes).items():
            if name not in self._types or used > self.evaluator.model.vehicles[self._types[name]].available:
                return math.inf
        if not self._keeps_locks(routes):
            return math.inf
        return math.fsum(map(self._tour_cost, routes))

    def prize(self, routes: RouteSet) -> float:
        """What the stops that they serve weigh: each more than all of a lower priority, locked ones most."""
        return float(self._prizes[list(served_by(routes))].sum())

    def beats(self, routes: RouteSet, rival: RouteSet) -> bool:
        """Whether these routes can be driven, and win more prizes than the rival's, or as many for less.

        The `wanted` stops are never swapped for others that are cheaper to serve.
        """
        ours = self.cost(routes)
        theirs = self.cost(rival)
        if math.isinf(ours) or math.isinf(theirs):
            return ours < theirs
        own = (self.prize(routes), served_by(routes) == self.wanted)
        other = (self.prize(rival), served_by(rival) == self.wanted)
        return own > other or (own == other and ours < theirs * (1 - _TIE))

    def blend(self, own: RouteSet, other: RouteSet) -> RouteSet:
        """`own`, with each patch of routes that `other` does better. It is no worse than either."""
        for ours, theirs in _patches(own - other, other - own):
            mixed = (own - ours) | theirs
            if self.beats(mixed, own):
                own = mixed
        return other if self.beats(other, own) else own

    def _keeps_locks(self, routes: RouteSet) -> bool:
        """A pinned stop may be left out, since only a search can tell whether all of a vehicle's pins fit."""
        taken: set[RouteKey] = set()
        for _, (kind, stops), whole_route in self._locked:
            name = self.day.fleet[kind].name
            own = {route for route in routes if not set(stops).isdisjoint(route.stops)}
            if whole_route and own != {RouteKey(name, stops)}:
                return False
            if len(own) > 1 or own & taken or any(route.vehicle_type != name for route in own):
                return False
            taken |= own
        return True

    def _tour_cost(self, route: RouteKey) -> float:
        if route not in self._costs:
            tour = Tour(self._types[route.vehicle_type], route.stops)
            legs = self.evaluator.drive_in_time(tour)
            if legs is None or any(broken_rules(self.day, tour, legs)):
                self._costs[route] = math.inf
            else:
                self._costs[route] = self.evaluator.cost_of(tour, legs)
        return self._costs[route]


def _patches(ours: RouteSet, theirs: RouteSet) -> list[tuple[RouteSet, RouteSet]]:
    """The smallest groups of routes, from either side, that share no stop with any route outside."""
    groups: list[RouteSet] = []
    for route in sorted(ours | theirs):
        touching = [group for group in groups if not served_by(group).isdisjoint(route.stops)]
        groups = [group for group in groups if group not in touching] + [frozenset({route}).union(*touching)]
    return [(group & ours, group & theirs) for group in groups]


def cross_price(pricers: Sequence[DayPricer], threads: Executor) -> None:
    """Give each pricer the best of all their routes, until none can gain from another's.

    The first pricer is the base's. The others depart from its routes only where that pays on their day.
    """
    base, *others = pricers
    offered = list(dict.fromkeys(pricer.best for pricer in pricers))
    while True:
        base.best = _best_of(base, base.best, offered)
        bests = threads.map(lambda pricer: _best_of(pricer, base.best, offered), others)
        for pricer, best in zip(others, list(bests), strict=True):
            pricer.best = best
        new = [pricer.best for pricer in pricers if pricer.best not in offered]
        if not new:
            return
        offered.extend(dict.fromkeys(new))


def _best_of(pricer: DayPricer, best: RouteSet, offered: Iterable[RouteSet]) -> RouteSet:
    for routes in offered:
        best = pricer.blend(best, routes)
    return best
