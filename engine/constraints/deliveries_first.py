"""Where the rules ask for it, no stop that only picks up comes before a delivery (backhauls)."""

from collections.abc import Iterator

from engine.compiler.jit import inline
from engine.compiler.records import Table
from engine.constraints.rule import ListedRoute, Rule
from engine.constraints.visits import LinkedRoute, LinkedVisit
from engine.model.data import Place, Terms
from engine.problem.loads import delivers, only_picks_up


class OrderVisit(LinkedVisit):
    after_pickup: bool  # a stop that only picks up is at or before this one
    before_delivery: bool  # a delivery is at or after this one


@inline
def update_totals(places: Table[Place], terms: Terms, visits: Table[OrderVisit], route: LinkedRoute) -> None:
    """The route's two ends are never written, so their flags stay false."""
    if not terms.deliveries_first:
        return
    at = visits[route.start].after
    while at != route.end:
        visit = visits[at]
        visit.after_pickup = visits[visit.before].after_pickup or places[at].only_picks_up
        at = visit.after
    at = visits[route.end].before
    while at != route.start:
        visit = visits[at]
        visit.before_delivery = visits[visit.after].before_delivery or places[at].delivers
        at = visit.before


@inline
def allows_insertion(terms: Terms, before: OrderVisit, after: OrderVisit, place: Place) -> bool:
    if not terms.deliveries_first:
        return True
    if place.delivers:
        return not before.after_pickup
    return not (place.only_picks_up and after.before_delivery)


@inline
def is_kept(terms: Terms, visits: Table[OrderVisit], route: LinkedRoute) -> bool:
    at = visits[route.start].after
    while terms.deliveries_first and at != route.end:
        if visits[at].after_pickup and visits[at].before_delivery:
            return False
        at = visits[at].after
    return True


class DeliveriesFirst(Rule):
    def violations_of_order(self, route: ListedRoute) -> Iterator[str]:
        if not route.day.rules.deliveries_first:
            return
        pickup = None
        for stop in route.stops:
            if pickup is not None and delivers(stop):
                order = f"Picks up at {pickup.label} before delivering to {stop.label}"
                yield f"{order}; deliveries must come first."
                return
            if only_picks_up(stop):
                pickup = stop
