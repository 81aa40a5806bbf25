"""Routes as someone gives them, before they are checked and priced."""

import math
from dataclasses import dataclass
from itertools import accumulate

from engine.problem.checks import InputError, check_range
from engine.problem.plan import Route
from engine.problem.stops import LATEST_WINDOW_S


@dataclass(frozen=True, kw_only=True, slots=True)
class Itinerary:
    """One vehicle's stops in order, without the depot, and optionally its timetable.

    The type is `vehicle_type`, or the type that `vehicle` is named after ("Van 2"), or else the cheapest
    free one that can drive the route. A timetable has one `depart_s` and `cruise_kmh` per leg, the drive
    home included. `start_s`, likewise per leg, matters only where service starts later than it could.

    A timetable's breaks at stops are its waits and holds. `breaks_km` are those at the roadside, by their
    distance from the depot; a driver also takes any that falls due. With no `reserve_kg`, the best is loaded.
    """

    stop_ids: tuple[str, ...]
    vehicle: str = ""
    vehicle_type: str = ""
    depart_s: tuple[float, ...] | None = None
    cruise_kmh: tuple[float, ...] | None = None
    start_s: tuple[float, ...] | None = None
    breaks_km: tuple[float, ...] = ()
    reserve_kg: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "stop_ids", tuple(self.stop_ids))
        object.__setattr__(self, "breaks_km", tuple(self.breaks_km))
        if not all(0 <= at_km < math.inf for at_km in self.breaks_km):
            raise InputError("breaks_km must be distances from 0.", field="breaks_km")
        check_range(self, "reserve_kg", "The reserve", 0, 1e12, "kg", optional=True)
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
        driven_km = accumulate((leg.distance_km for leg in route.legs), initial=0.0)
        return Itinerary(
            stop_ids=route.stop_ids,
            vehicle=route.vehicle,
            vehicle_type=route.vehicle_type,
            depart_s=tuple(leg.depart_s for leg in route.legs),
            cruise_kmh=tuple(leg.cruise_kmh for leg in route.legs),
            start_s=tuple(leg.start_s for leg in route.legs),
            breaks_km=tuple(
                before_km + rest.at_km
                for before_km, leg in zip(driven_km, route.legs, strict=False)
                for rest in leg.breaks
                if rest.where == "road"
            ),
            reserve_kg=None if route.return_chance is None else route.reserve_kg,
        )
