"""A route has at most so many stops: the lesser of its vehicle's cap and the day's."""

from collections.abc import Iterator

from engine.compiler.jit import inline
from engine.constraints.rule import DrivenRoute, ListedRoute, Precedence, Rule, Shortage
from engine.model.caps import most_stops
from engine.model.data import Vehicle
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.problem.words import counted


@inline
def allows(vehicle: Vehicle, stops: int) -> bool:
    return stops <= vehicle.max_stops


class MaxStops(Rule):
    precedence = Precedence.COUNT

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        if self.rules_out(route):
            most = most_stops(route.day, route.vehicle)
            yield f"Has {counted(len(route.stops), 'stop')}; a route may have {most:,.0f}."

    def rules_out(self, route: ListedRoute) -> bool:
        return len(route.stops) > most_stops(route.day, route.vehicle)

    def pin_faults(self, name: str, pinned: ListedRoute) -> Iterator[str]:
        if self.rules_out(pinned):
            most = most_stops(pinned.day, pinned.vehicle)
            yield f"{len(pinned.stops)} stops are pinned to {name}; a route may have {most:.0f}. Unpin some."

    def shortage(self, day: Day, stop: Stop, shortage: Shortage) -> Shortage:
        rivals = shortage.rivals
        if short := [each for each in rivals if len(each.route.stop_ids) < most_stops(day, each.vehicle)]:
            return shortage._replace(rivals=short)
        caps = {int(most_stops(day, each.vehicle)) for each in rivals}
        cap = f"of {counted(caps.pop(), 'stop')}" if len(caps) == 1 else "on stops"
        return Shortage((), f"every route that could take it is at its cap {cap}")
