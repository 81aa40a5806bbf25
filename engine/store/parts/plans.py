"""Saved plans. Many of a file's plans share routes, so each route is listed once and they refer to it."""

from dataclasses import dataclass
from typing import Any

from engine.problem.checks import InputError
from engine.problem.itinerary import Itinerary
from engine.problem.plan import SearchReport, Unassigned
from engine.store.parts.day import UNASSIGNED
from engine.store.parts.shapes import NUMBER, TEXT, WHOLE, ListOf, Maybe, Record, one_of


@dataclass(frozen=True, kw_only=True)
class StoredPlan:
    """What pricing cannot work out again. `total_cost` only serves to notice that pricing has changed."""

    routes: tuple[int, ...] = ()
    unassigned: tuple[Unassigned, ...] = ()
    search: SearchReport | None = None
    total_cost: float | None = None

    def itineraries(self, listed: tuple[Itinerary, ...], at: str) -> tuple[Itinerary, ...]:
        """Its own among the file's routes."""
        for nth, number in enumerate(self.routes):
            if number >= len(listed):
                raise InputError(
                    f"{at}.routes[{nth}]: There is no route {number}. The file lists {len(listed):,}, "
                    "counted from 0."
                )
        return tuple(listed[number] for number in self.routes)


_BY_LEG: dict[str, Any] = dict.fromkeys(("depart_s", "cruise_kmh", "start_s"), Maybe(ListOf(NUMBER)))

ROUTE = Record(
    Itinerary,
    {
        "vehicle": TEXT,
        "vehicle_type": TEXT,
        "stop_ids": ListOf(TEXT),
        **_BY_LEG,
        "breaks_km": ListOf(NUMBER),
        "reserve_kg": Maybe(NUMBER),
    },
    sparse=True,
)
SEARCH = Record(
    SearchReport,
    {
        "method": TEXT,
        "seed": WHOLE,
        "iterations": WHOLE,
        "seconds": NUMBER,
        "stopped_by": one_of(("time", "iterations", "convergence", "user", "proof")),
        "model_cost": Maybe(NUMBER),
        "bound": Maybe(NUMBER),
    },
    sparse=True,
)
PLAN = Record(
    StoredPlan,
    {
        "routes": ListOf(WHOLE),
        "unassigned": ListOf(UNASSIGNED),
        "search": Maybe(SEARCH),
        "total_cost": Maybe(NUMBER),
    },
    sparse=True,
)
