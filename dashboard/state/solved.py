"""Routes with the day that they belong to, and pricing them for another."""

from dataclasses import dataclass, field, replace

import engine
from dashboard.state.day_edits import with_parts
from engine import Day, Plan
from engine.editing.fitting import named_routes
from engine.editing.transfer import carried_over, untimed
from engine.problem.difference import HEIGHTS, Difference, staleness
from engine.problem.origin import RouteOrigin
from engine.problem.scenario import PARTS


@dataclass(frozen=True)
class Solved:
    """A plan with the day that it was searched for, or on which it was last edited by hand.

    Routes that have moved to other legs are priced on those, and `found_on` is then the day of their search,
    so that they are current again if its legs come back. It is not stored: `storable` reduces it to data.
    """

    day: Day
    plan: Plan
    origin: RouteOrigin = field(default_factory=RouteOrigin)
    found_on: Day | None = None

    def staleness(self, day: Day) -> Difference:
        """The changes from the day of the search to this one, as far as that day is still known."""
        return staleness(self.found_on or self.day, day)

    def is_stale_on(self, day: Day) -> bool:
        return bool(self.origin.planned_for_other or self.staleness(day))

    def on_legs_of(self, day: Day) -> "Solved":
        """The routes on another day's places and legs. Raises InputError if they cannot be priced there."""
        moved = with_parts(day, self.day, [*PARTS, "locks"])
        return replace(self, day=moved, plan=reprice(moved, self), found_on=self.found_on or self.day)

    def in_currency(self, currency: str) -> "Solved":
        """The currency is only a label, so the routes are as good as before."""

        def relabelled(day: Day) -> Day:
            return replace(day, prices=replace(day.prices, currency=currency))

        if self.day.prices.currency == currency:
            return self
        return replace(self, day=relabelled(self.day), found_on=self.found_on and relabelled(self.found_on))

    def storable(self, day: Day) -> tuple[Day, RouteOrigin]:
        """What to store beside `day`: that day under the routes' own settings, and what else differed."""
        lost = list(self.origin.planned_for_other)
        if self.found_on and staleness(self.found_on, self.day):
            lost.append("legs")
        unstored = staleness(self.day, day).without(*PARTS)
        if others := unstored.without(*HEIGHTS):
            lost += others.parts
        elif unstored:  # heights alone belong with the legs
            lost.append("legs")
        origin = replace(self.origin, planned_for_other=tuple(dict.fromkeys(lost)))
        return with_parts(day, self.day, PARTS), origin


def reprice(day: Day, solved: Solved) -> Plan:
    """The routes on this day's fleet, with their times, speeds and reserves chosen anew."""
    routes = [untimed(route) for route in carried_over(solved.plan, day, solved.day, renaming=True)]
    # `price` would give no route the name that a lock holds, not even the route that the lock has followed.
    priced = engine.price(day, named_routes(day, routes) if day.locks else routes)
    return replace(priced, unassigned=solved.plan.unassigned, search=solved.plan.search)
