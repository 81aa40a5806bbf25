"""Saved plans. Many of a file's plans share routes, so each route is listed once and they refer to it."""

from dataclasses import dataclass

from engine.problem.checks import InputError
from engine.problem.itinerary import Itinerary
from engine.problem.plan import SearchReport, Unassigned
from engine.store.parts.day import UNASSIGNED
from engine.store.parts.shapes import ListOf, Maybe, Record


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


ROUTE = Record(Itinerary, sparse=True, first=("vehicle", "vehicle_type"))
SEARCH = Record(SearchReport, sparse=True)
PLAN = Record(StoredPlan, {"unassigned": ListOf(UNASSIGNED), "search": Maybe(SEARCH)}, sparse=True)
