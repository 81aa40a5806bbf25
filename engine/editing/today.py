"""The routes that are driven today, priced on the same terms as a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import fsum

from engine.editing.transfer import without_cancelled
from engine.pricing.given_routes import itineraries, named_type, price
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Today:
    """`untimed` routes had no timetable and got the best, and `untyped` vehicles the cheapest free type.

    `at_limit_cost` is the total if the untimed ones are driven at the speed limit instead.
    """

    plan: Plan
    untimed: int
    untyped: tuple[str, ...]
    at_limit_cost: float


def checked_today(day: Day, routes: Sequence[Itinerary]) -> tuple[Itinerary, ...]:
    """A file's routes. Raises InputError, naming it, for an unknown or repeated stop or an unknown type."""
    found = itineraries(day, routes)
    if not found:
        raise InputError("There are no routes. Give a row for each stop, with its vehicle, in driving order.")
    price(replace(day, locks=()), found)
    return tuple(found)


def untyped_vehicles(day: Day, routes: Plan | Sequence[Itinerary], priced: Plan) -> tuple[str, ...]:
    """The vehicles of `priced` whose type had to be chosen, since their given routes name none of several."""
    given = itineraries(day, routes) if len(day.fleet) > 1 else []
    chosen = {route.stop_ids for route in given if named_type(day, route) is None}
    return tuple(route.vehicle for route in priced.routes if route.stop_ids in chosen)


def price_today(day: Day, routes: Sequence[Itinerary]) -> Today:
    """Today's routes without the orders cancelled since. The planner's locks are not theirs to keep."""
    day = replace(day, locks=())
    given = [
        route if named_type(day, route) is not None else replace(route, vehicle_type="")
        for route in without_cancelled(routes, day)
        if route.stop_ids
    ]
    plan = price(day, given)
    untimed = [nth for nth, route in enumerate(given) if route.depart_s is None]
    hurried = price(day, plan, speeds="limit") if untimed else plan
    extra = fsum(hurried.routes[nth].cost.total - plan.routes[nth].cost.total for nth in untimed)
    untyped = untyped_vehicles(day, given, plan)
    return Today(plan=plan, untimed=len(untimed), untyped=untyped, at_limit_cost=plan.total_cost + extra)
