from dataclasses import replace

import pytest

from engine import Day, Itinerary, Rules, Stop, VehicleType, price
from engine.editing.transfer import carried_over
from engine.problem.home_depots import fleet_for

WEST, EAST, SOUTH = (Stop(id=name, lat=50, lon=lon) for name, lon in (("W", 4), ("E", 5), ("S", 4.5)))
VAN = VehicleType.from_preset("van_3.5t", name="Van")
DAY = Day(depots=(WEST,), stops=(Stop(id="A", lat=50.1, lon=4.2, delivery_kg=500),), fleet=(VAN,))


@pytest.fixture
def plan():
    return price(DAY, [Itinerary(stop_ids=("A",))])


def test_the_same_day_keeps_everything(plan):
    assert carried_over(plan, DAY, DAY) == [Itinerary.of(plan.routes[0])]


def test_a_lost_type_is_left_open_and_a_renamed_one_is_followed(plan):
    day = replace(DAY, fleet=(replace(VAN, name="Bus", top_kmh=40),))
    assert carried_over(plan, day, DAY) == [Itinerary(stop_ids=("A",))]
    assert carried_over(plan, day, DAY, renaming=True)[0].vehicle_type == "Bus"
    assert carried_over(plan, day, keep_times=True)[0].cruise_kmh == (40, 40)


def test_a_route_stays_at_its_depot_when_another_opens(plan):
    (route,) = carried_over(plan, replace(DAY, depots=(EAST, WEST)))
    assert route.vehicle_type == "Van@W"


def test_a_type_that_moves_to_another_depot_gets_a_new_timetable(plan):
    day = replace(DAY, depots=(WEST, EAST), fleet=(replace(VAN, depot="E"),))
    assert carried_over(plan, day, keep_times=True) == [
        Itinerary(stop_ids=("A",), vehicle="Van 1", vehicle_type="Van")
    ]


def test_a_reserve_is_kept_only_for_the_same_spread_and_payload(plan):
    day = replace(DAY, rules=Rules(demand_spread=0.3))
    plan = replace(plan, routes=(replace(plan.routes[0], reserve_kg=300, return_chance=0.01),))
    others = day, DAY, replace(day, fleet=(replace(VAN, payload_kg=600),))
    assert [carried_over(plan, other, day)[0].reserve_kg for other in others] == [300, None, None]


def test_a_fleet_names_no_depot_that_the_next_day_lacks():
    fleet = (VAN, replace(VAN, name="Own", depot="E", count=2), replace(VAN, name="Home", depot="W", count=1))
    day = replace(DAY, depots=(WEST, EAST), fleet=fleet)
    assert fleet_for(day.fleet, day.depots, (EAST, WEST)) == day.fleet
    moved = replace(day, depots=(WEST, SOUTH), fleet=fleet_for(day.fleet, day.depots, (WEST, SOUTH)))
    homes = [(kind.name, kind.depot) for kind in moved.fleet]
    assert homes == [("Van@W", "W"), ("Van@S", "S"), ("Own", ""), ("Home", "W")]
