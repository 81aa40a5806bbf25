"""Every rule of a route, and each question put to all of them. A new rule is added to RULES."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Table
from engine.constraints.breaks import Breaks
from engine.constraints.capacity import Capacity
from engine.constraints.cruise_speeds import CruiseSpeeds
from engine.constraints.deliveries_first import DeliveriesFirst
from engine.constraints.locks import Locks
from engine.constraints.max_distance import MaxDistance
from engine.constraints.max_stops import MaxStops
from engine.constraints.road_access import RoadAccess
from engine.constraints.rule import Carriers, DrivenRoute, ListedRoute, LoneTrip, Rival, Shortage
from engine.constraints.skills import Skills
from engine.constraints.time_windows import TimeWindows
from engine.constraints.working_hours import ShiftLength, WorkingHours
from engine.model.tours import Tour
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.scheduling.readout import DrivenLeg

# In the order in which a route's violations are listed.
RULES = (
    Capacity(),
    Skills(),
    RoadAccess(),
    DeliveriesFirst(),
    TimeWindows(),
    WorkingHours(),
    ShiftLength(),
    Breaks(),
    MaxStops(),
    MaxDistance(),
    CruiseSpeeds(),
    Locks(),
)
_BY_PRECEDENCE = sorted(RULES, key=lambda rule: rule.precedence)


def listed(day: Day, tour: Tour) -> ListedRoute:
    first = len(day.depots)
    return ListedRoute(day, day.fleet[tour.vehicle_type], [day.stops[at - first] for at in tour.stops])


def broken_rules(day: Day, tour: Tour, legs: Table[DrivenLeg]) -> Iterator[str]:
    """A sentence for each violation. Locks and the fleet's size are judged apart, on the whole plan."""
    route = DrivenRoute(day, day.fleet[tour.vehicle_type], listed(day, tour).stops, legs)
    for rule in RULES:
        yield from rule.violations(route)


def broken_by_order(day: Day, tour: Tour) -> Iterator[str]:
    """The violations that show without driving, and that another order of the same stops might avoid."""
    route = listed(day, tour)
    for rule in RULES:
        yield from rule.violations_of_order(route)


def is_ruled_out(day: Day, tour: Tour) -> bool:
    """True where no order of these stops would do, which is far quicker to see than to drive."""
    route = listed(day, tour)
    return any(rule.rules_out(route) for rule in RULES)


def pin_faults(day: Day, name: str, pinned: Tour) -> Iterator[str]:
    """Why these stops cannot all be pinned to the vehicle of this name."""
    route = listed(day, pinned)
    for rule in RULES:
        yield from rule.pin_faults(name, route)


def barred(day: Day) -> NDArray[np.bool_]:
    """By vehicle type and place, the pairs that some rule forbids. A street map may bar more."""
    pairs = np.zeros((len(day.fleet), len(day.places)), dtype=bool)
    for rule in RULES:
        if (forbidden := rule.barred(day)) is not None:
            pairs |= forbidden
    return pairs


def carriers_of(day: Day, stop: Stop, vehicle_types: Iterable[int]) -> Carriers:
    """Those of these types that may carry the stop's goods, or the reason why none may."""
    carriers = Carriers({at: day.fleet[at] for at in vehicle_types})
    for rule in _BY_PRECEDENCE:
        if carriers.types:
            carriers = rule.carriers(day, stop, carriers)
    return carriers


def nearest_miss(trips: Iterable[LoneTrip]) -> str:
    """The reason of the trip that keeps the most limits, and misses by least. Empty if no rule has one."""
    firsts = []
    for trip in trips:
        for rule in _BY_PRECEDENCE:
            if miss := rule.miss(trip):
                firsts.append((-rule.precedence, miss))
                break
    return min(firsts)[1].reason if firsts else ""


def cause_of_shortage(day: Day, stop: Stop, rivals: Sequence[Rival]) -> str:
    """The first limit under which none of these routes has room for the stop."""
    shortage = Shortage(rivals)
    for rule in _BY_PRECEDENCE:
        if shortage.rivals:
            shortage = rule.shortage(day, stop, shortage)
    return shortage.cause or f"no vehicle with the payload to spare can fit it into its day{shortage.caveat}"
