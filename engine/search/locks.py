"""Keeping the planner's locks, by searching another day that has none.

Locked routes and their vehicles are taken out of it. A vehicle with pinned stops becomes a type of its own,
with a skill that only those stops need.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.model.building import prizes
from engine.model.tours import Tour, Tours
from engine.pricing.evaluator import Evaluator
from engine.pricing.locks import LockedVehicle, locked_vehicles, refusal
from engine.problem.day import Day
from engine.problem.stops import HIGHEST_PRIORITY


class LockedDay:
    """`day` and `evaluator` are the search's.

    `locked` are the routes that are locked whole, and `taken` their stops. `pinned` has a tour for each
    vehicle with pinned stops. Locks that cannot be kept raise InputError or, if `lenient`, are released.
    """

    def __init__(self, day: Day, evaluator: Evaluator, *, lenient: bool) -> None:
        vehicles = locked_vehicles(day, evaluator, lenient=lenient)
        self.day = day
        self.evaluator = evaluator
        self._lenient = lenient
        self._types = len(day.fleet)
        self._pins = [each for each in vehicles if not each.whole_route]
        self.locked = tuple(each.tour for each in vehicles if each.whole_route)
        self.pinned = tuple(Tour(self._types + nth, each.tour.stops) for nth, each in enumerate(self._pins))
        self.taken = {stop for tour in self.locked for stop in tour.stops}
        if vehicles:
            self._transform(day, vehicles)

    def _transform(self, day: Day, vehicles: Sequence[LockedVehicle]) -> None:
        used = Counter(each.tour.vehicle_type for each in vehicles)
        fleet = [
            vehicle if vehicle.count is None else replace(vehicle, count=vehicle.count - used[kind])
            for kind, vehicle in enumerate(day.fleet)
        ]
        places = list(day.places)
        priorities = [place.priority for place in day.places]
        for nth, pin in enumerate(self._pins):
            vehicle = day.fleet[pin.tour.vehicle_type]
            skill = f"\0{nth}"  # no planner's skill or vehicle type has this name
            fleet.append(replace(vehicle, name=skill, count=1, skills=(*vehicle.skills, skill)))
            for stop in pin.tour.stops:
                places[stop] = replace(places[stop], skills=(skill,))
                priorities[stop] = HIGHEST_PRIORITY + 1
        first = len(day.depots)
        self.day = replace(day, fleet=tuple(fleet), stops=tuple(places[first:]), locks=())
        self.evaluator = Evaluator.of(self.day, self.evaluator.model.network)
        self.evaluator.model.places["prize"][first:] = prizes(priorities[first:])

    def inward(self, tours: Tours) -> Tours:
        """A real plan, for the search: each pinned vehicle takes the route with most of its stops."""
        free = [Tour(kind, tuple(stop for stop in stops if stop not in self.taken)) for kind, stops in tours]
        own = []
        for pinned in self.pinned:
            shares = [len(set(tour.stops) & set(pinned.stops)) for tour in free]
            if any(shares):
                own.append(Tour(pinned.vehicle_type, free.pop(shares.index(max(shares))).stops))
        return (*own, *(tour for tour in free if tour.stops))

    def outward(self, tours: Tours) -> Tours:
        """The search's plan, for the real day."""
        kinds = [*range(self._types), *(pin.tour.vehicle_type for pin in self._pins)]
        return (*self.locked, *(Tour(kinds[kind], stops) for kind, stops in tours))

    def check_pins(self, tours: Tours) -> None:
        """Raise InputError if the search's plan leaves a pinned stop out."""
        if self._lenient:
            return
        served = {stop for tour in tours for stop in tour.stops}
        for pin in self._pins:
            if not served.issuperset(pin.tour.stops):
                stops = ", ".join(self.day.places[stop].label for stop in pin.tour.stops)
                raise refusal(
                    f"No route was found on which {pin.vehicle} serves all its pinned stops ({stops}) within "
                    "their windows and its own limits. Unpin one."
                )
