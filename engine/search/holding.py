"""Keeping the planner's locks, by searching another day that has none.

Locked routes and their vehicles are taken out of it. A vehicle with pinned stops becomes a type of its own,
with a skill that only those stops need.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.costing.evaluator import Evaluator, Trip
from engine.costing.locks import Held
from engine.costing.model import worths
from engine.problem.day import Day
from engine.problem.stops import HIGHEST_PRIORITY
from engine.search.wolf import Trips


class Holding:
    """`day` and `evaluator` are the search's. `pinned` has a trip for each vehicle with pinned stops."""

    def __init__(self, day: Day, evaluator: Evaluator, held: Sequence[Held]) -> None:
        self.day, self.evaluator, self._types = day, evaluator, len(day.fleet)
        self.locked = tuple(each.trip for each in held if each.whole_route)
        self.pins = [each for each in held if not each.whole_route]
        self.pinned = tuple(Trip(self._types + nth, each.trip.stops) for nth, each in enumerate(self.pins))
        self.taken = {stop for trip in self.locked for stop in trip.stops}
        if held:
            self._build(day, held)

    def _build(self, day: Day, held: Sequence[Held]) -> None:
        used = Counter(each.trip.vehicle_type for each in held)
        fleet = [
            vehicle if vehicle.count is None else replace(vehicle, count=vehicle.count - used[kind])
            for kind, vehicle in enumerate(day.fleet)
        ]
        places, priorities = list(day.places), [place.priority for place in day.places]
        for nth, pin in enumerate(self.pins):
            vehicle, skill = day.fleet[pin.trip.vehicle_type], f"\0{nth}"
            fleet.append(replace(vehicle, name=skill, count=1, skills=(*vehicle.skills, skill)))
            for stop in pin.trip.stops:
                places[stop], priorities[stop] = replace(places[stop], skills=(skill,)), HIGHEST_PRIORITY + 1
        first = len(day.depots)
        self.day = replace(day, fleet=tuple(fleet), stops=tuple(places[first:]), locks=())
        self.evaluator = Evaluator.of(self.day, self.evaluator.model.network)
        self.evaluator.model.places["worth"][first:] = worths(priorities[first:])

    def inward(self, trips: Trips) -> Trips:
        """A real plan, for the search: each pinned vehicle takes the route with most of its stops."""
        free = [Trip(kind, tuple(stop for stop in stops if stop not in self.taken)) for kind, stops in trips]
        own = []
        for pinned in self.pinned:
            shares = [len(set(trip.stops) & set(pinned.stops)) for trip in free]
            if any(shares):
                own.append(Trip(pinned.vehicle_type, free.pop(shares.index(max(shares))).stops))
        return (*own, *(trip for trip in free if trip.stops))

    def outward(self, trips: Trips) -> Trips:
        """The search's plan, for the real day."""
        kinds = [*range(self._types), *(pin.trip.vehicle_type for pin in self.pins)]
        return (*self.locked, *(Trip(kinds[kind], stops) for kind, stops in trips))

    def unkept(self, trips: Trips) -> list[Held]:
        """The vehicles whose pinned stops these trips do not all serve."""
        served = {stop for trip in trips for stop in trip.stops}
        return [pin for pin in self.pins if not served.issuperset(pin.trip.stops)]
