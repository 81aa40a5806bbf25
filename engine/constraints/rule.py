"""The Python half of a rule: the questions that it can answer, and what it is told with each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Table
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.plan import Route
from engine.problem.stops import Stop
from engine.scheduling.readout import DrivenLeg


@dataclass(frozen=True)
class ListedRoute:
    """A vehicle's stops in order, before any timetable."""

    day: Day
    vehicle: VehicleType
    stops: Sequence[Stop]


@dataclass(frozen=True)
class DrivenRoute(ListedRoute):
    """The same with the exact evaluator's figures for each leg, the drive home last."""

    legs: Table[DrivenLeg]

    @property
    def depot(self) -> Stop:
        return self.day.depot_of(self.vehicle)


@dataclass(frozen=True)
class LoneTrip(DrivenRoute):
    """The trip to one stop and back, leaving as soon as the vehicle may and driving at top speed.

    `shortest` drives the same trip from the departure at which it takes least time.
    """

    shortest: Callable[[], Table[DrivenLeg]]

    @property
    def whence(self) -> str:
        """For a sentence: the depot, on a day that has several."""
        return f" from {self.depot.label}" if len(self.day.depots) > 1 else ""


class Miss(NamedTuple):
    """By how much a lone trip misses a limit, in the rule's own unit, and the sentence that says so."""

    amount: float
    reason: str


@dataclass(frozen=True)
class Carriers:
    """The vehicle types, by their place in the fleet, that no rule has yet kept from a stop.

    `such` describes them for a later rule's sentence, as in "the largest vehicle with a tail lift". Once none
    is left, `reason` says why.
    """

    types: Mapping[int, VehicleType]
    such: str = ""
    reason: str = ""

    def narrowed(self, keeps: Callable[[VehicleType], bool], such: str) -> Self:
        types = {at: vehicle for at, vehicle in self.types.items() if keeps(vehicle)}
        return self if len(types) == len(self.types) else replace(self, types=types, such=self.such + such)


class Rival(NamedTuple):
    """A planned route whose vehicle could have served a stop that was left out."""

    route: Route
    vehicle: VehicleType


class Shortage(NamedTuple):
    """The rivals in which no rule has yet found a lack of room. Once none is left, `cause` says why.

    `caveat` is a limit to mention in case that never happens.
    """

    rivals: Sequence[Rival]
    cause: str = ""
    caveat: str = ""


class Precedence(IntEnum):
    """The order in which rules are asked why a stop is left out. The planner reads the first answer."""

    COMPATIBILITY = auto()
    LOCKS = auto()
    COUNT = auto()
    LOAD = auto()
    LIMIT = auto()
    WINDOWS = auto()
    HOURS = auto()
    SHIFT = auto()


class Rule:
    """Each question has the answer "no objection" until a rule overrides it.

    Only `violations` is needed for plans to be right, since no route that has one is ever returned. The rest
    spare the search work, and tell the planner better than a violation does why a stop is left out.
    """

    precedence = Precedence.LIMIT

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        """A sentence for each way in which the route breaks the rule."""
        return self.violations_of_order(route)

    def violations_of_order(self, route: ListedRoute) -> Iterator[str]:
        """Those that show without driving, and that another order of the same stops might avoid."""
        return iter(())

    def rules_out(self, route: ListedRoute) -> bool:
        """Whether it is quick to see that no order of these stops keeps the rule."""
        return False

    def pin_faults(self, name: str, pinned: ListedRoute) -> Iterator[str]:
        """Why these stops cannot all be pinned to the vehicle of this name."""
        return iter(())

    def barred(self, day: Day) -> NDArray[np.bool_] | None:
        """By vehicle type and place, the pairs that the search need never try."""
        return None

    def carriers(self, day: Day, stop: Stop, carriers: Carriers) -> Carriers:
        """Those of the types that could take this stop, were it their only one."""
        return carriers

    def miss(self, trip: LoneTrip) -> Miss | None:
        """How even a trip to this stop alone breaks the rule."""
        return None

    def shortage(self, day: Day, stop: Stop, shortage: Shortage) -> Shortage:
        """Those of the rivals that have room for this stop."""
        return shortage
