"""Routes as someone gives them, before they are checked and priced."""

import math
from dataclasses import dataclass

from engine.problem.checks import InputError
from engine.problem.plan import Route
from engine.problem.stops import LATEST_WINDOW_S


@dataclass(frozen=True, kw_only=True, slots=True)
class Itinerary:
    """One vehicle's stops in order, without the depot, and optionally its timetable.

    The type is `vehicle_type`, or the type that `vehicle` is named after ("Van 2"), or else the cheapest
    free one that can drive the route. A timetable has one `depart_s` and `cruise_kmh` per leg, the drive
    home included. `start_s`, likewise per leg, matters only where service starts later than it could.
    """

    stop_ids: tuple[str, ...]
    vehicle: str = ""
    vehicle_type: str = ""
    depart_s: tuple[float, ...] | None = None
    cruise_kmh: tuple[float, ...] | None = None
    start_s: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "stop_ids", tuple(self.stop_ids))
        if (self.depart_s is None) != (self.cruise_kmh is None):
            raise InputError("A timetable needs both depart_s and cruise_kmh.", field="depart_s")
        legs = len(self.stop_ids) + 1
        for name, low, high in (
            ("depart_s", 0, 100 * LATEST_WINDOW_S),
            ("start_s", 0, 100 * LATEST_WINDOW_S),
            ("cruise_kmh", 1, 1_000),
        ):
            values = getattr(self, name)
            if values is None:
                continue
            if len(values) != legs:
                raise InputError(f"{name} has {len(values)} values for {legs} legs.", field=name)
            for value in values:
                if not (math.isfinite(value) and low <= value <= high):
                    raise InputError(f"{name} cannot be {value:g}.", field=name)

    @staticmethod
    def of(route: Route) -> "Itinerary":
        """A planned route with its timetable."""
        return Itinerary(
            stop_ids=route.stop_ids,
            vehicle=route.vehicle,
            vehicle_type=route.vehicle_type,
            depart_s=tuple(leg.depart_s for leg in route.legs),
            cruise_kmh=tuple(leg.cruise_kmh for leg in route.legs),
            start_s=tuple(leg.start_s for leg in route.legs),
        )
