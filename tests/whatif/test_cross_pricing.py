"""Sharing finds between days, and telling two plans' routes apart."""

from dataclasses import replace

from engine import Itinerary, price
from engine.roads.network import build_network
from engine.whatif.cross_pricing import DayPricer, RouteKey
from engine.whatif.matching import named_like, new_legs, reassigned
from tests.model.days import day_of, stop, trucks

# Three stops in a line to the east, and three to the west.
DAY = day_of(*(stop(str(at), east) for at, east in enumerate((0.2, 0.4, 0.6, -0.2, -0.4, -0.6), 1)))


def tours(*orders):
    return frozenset(RouteKey("truck_7.5t", order) for order in orders)


def test_a_blend_takes_from_each_plan_the_patch_that_it_does_better():
    pricer = DayPricer(DAY, build_network(DAY))
    good_east, good_west = tours((1, 2, 3), (4,), (5, 6)), tours((1,), (2, 3), (4, 5, 6))
    assert pricer.blend(good_east, good_west) == tours((1, 2, 3), (4, 5, 6))


def test_routes_that_need_more_vehicles_than_the_fleet_has_never_win():
    pricer = DayPricer(replace(DAY, fleet=trucks(count=1)), build_network(DAY))
    half, whole = tours((1, 2, 3)), tours((1, 2, 3), (4, 5, 6))
    assert pricer.blend(half, whole) == half
    assert pricer.blend(whole, half) == half


def test_vehicles_keep_the_routes_most_like_their_own():
    def plan(*orders):
        return price(DAY, [Itinerary(stop_ids=list(order)) for order in orders])

    base = plan("123", "456")
    other = named_like(plan("56", "4", "123"), base)
    assert [(route.vehicle, "".join(route.stop_ids)) for route in other.routes] == [
        ("Truck 1", "123"),
        ("Truck 2", "56"),
        ("Truck 3", "4"),
    ]
    assert reassigned(other, base) == {"4": ("Truck 2", "Truck 3")}
    assert new_legs(other, base) == {("depot", "5"), ("4", "depot")}
