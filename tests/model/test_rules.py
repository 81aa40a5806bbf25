"""What `price` says of routes that break a rule, and what `solve` says of stops that it leaves out."""

import pytest

from engine import PRESETS, InputError, Itinerary, Rules, VehicleType, price, solve
from tests.model.days import HOUR_S, day_by_highway, day_of, highways, priced, stop, trucks
from tests.reference import problems

HARD = Rules(max_late_s=0)
MILL, FARM = stop("Mill"), stop("Farm")


BROKEN_ROUTES = {
    "load on leaving": (day_by_highway(stop("A", delivery_kg=4_100)), ["4,100 kg", "3,400 kg"]),
    "load on the way": (
        day_by_highway(stop("A", pickup_kg=2_000), stop("B", delivery_kg=1_500)),
        ["3,500 kg", "3,400 kg"],
    ),
    "hard window": (
        day_by_highway(stop("Mill", hours=(6, 7)), hours=(7, None), rules=HARD),
        ["Mill", "1 h late"],
    ),
    "lateness cap": (day_by_highway(stop("Mill", hours=(6, 7)), hours=(7, None)), ["Mill", "1 h late"]),
    "depot closing": (day_by_highway(stop("A"), hours=(6, 8)), ["08:00", "08:10"]),
    "shift": (day_by_highway(stop("A"), rules=Rules(max_shift_s=2 * HOUR_S)), ["shift", "2 h 10 min"]),
    "deliveries first": (
        day_by_highway(
            stop("Mill", pickup_kg=5), stop("B", delivery_kg=5), rules=Rules(deliveries_first=True)
        ),
        ["Mill", "deliveries must come first"],
    ),
    "volume on leaving": (
        day_by_highway(stop("A", delivery_volume=13), fleet=trucks(volume=12), volume_unit="pallets"),
        ["13 pallets", "12 pallets"],
    ),
    "volume on the way": (
        day_by_highway(stop("A", pickup_volume=7), stop("B", delivery_volume=6.5), fleet=trucks(volume=12)),
        ["13.5 m³", "12 m³"],
    ),
    "skill": (
        day_by_highway(stop("Mill", skills=["cold", "Tail-lift"]), fleet=trucks(skills=["COLD"])),
        ["Mill", "Tail-lift"],
    ),
    "the rules' stops": (
        day_by_highway(MILL, FARM, rules=Rules(max_stops=1), fleet=trucks(max_stops=5)),
        ["2 stops", "1"],
    ),
    "the type's stops": (
        day_by_highway(MILL, FARM, rules=Rules(max_stops=5), fleet=trucks(max_stops=1)),
        ["2 stops", "1"],
    ),
    "the rules' distance": (day_by_highway(MILL, rules=Rules(max_distance_km=150)), ["180", "150", "km"]),
    "the type's distance": (day_by_highway(MILL, fleet=trucks(max_distance_km=150)), ["180", "150", "km"]),
    "end of work": (
        day_by_highway(MILL, hours=(5, 18), fleet=trucks(shift_start_s=6 * HOUR_S, shift_end_s=8 * HOUR_S)),
        ["08:00", "08:10"],
    ),
    "a break overruns the shift": (
        day_by_highway(MILL, km=225, rules=Rules(max_shift_s=5.5 * HOUR_S)),
        ["shift", "5 h 55 min"],
    ),
}


@pytest.mark.parametrize(("day", "words"), BROKEN_ROUTES.values(), ids=BROKEN_ROUTES)
def test_price_names_the_broken_rule(day, words):
    plan = price(day, [Itinerary(stop_ids=[place.id for place in day.stops])])
    (violation,) = plan.violations
    assert [word for word in words if word not in violation] == [], violation
    assert problems(day, plan, may_break_rules=True) == []


def test_price_names_every_rule_that_one_route_breaks():
    day = day_by_highway(
        stop("A", hours=(5, 6), delivery_kg=4_100), hours=(6, 8), rules=Rules(max_shift_s=3_600)
    )
    assert len(priced(day, "A").violations) == 4


@pytest.mark.parametrize(
    ("depart_s", "cruise_kmh", "words"),
    [(5 * HOUR_S, 80, ["05:00", "06:00"]), (7 * HOUR_S, 120, ["120", "90"])],
    ids=["before opening", "too fast"],
)
def test_price_names_what_is_wrong_with_a_timetable(depart_s, cruise_kmh, words):
    route = Itinerary(stop_ids=["A"], depart_s=(depart_s, 9 * HOUR_S), cruise_kmh=(cruise_kmh, 80))
    (violation,) = price(day_by_highway(stop("A"), hours=(6, None)), [route]).violations
    assert [word for word in words if word not in violation] == [], violation


def test_price_names_a_vehicle_too_many():
    day = day_of(stop("A"), stop("B"), fleet=trucks(count=1))
    plan = price(day, [Itinerary(stop_ids=[name], vehicle_type="truck_7.5t") for name in "AB"])
    assert [len(route.violations) for route in plan.routes] == [0, 1]


def test_price_lists_the_stops_that_the_routes_leave_out():
    plan = price(day_of(stop("A"), stop("B")), [Itinerary(stop_ids=["A"])])
    assert [(left.id, left.kind) for left in plan.unassigned] == [("B", "not_listed")]


@pytest.mark.parametrize(
    ("routes", "name"),
    [
        ([Itinerary(stop_ids=["Quay"])], "Quay"),
        ([Itinerary(stop_ids=["Mill", "Mill"])], "Mill"),
        ([Itinerary(stop_ids=["Mill"]), Itinerary(stop_ids=["Mill"])], "Mill"),
        ([Itinerary(stop_ids=["Mill"], vehicle_type="barge")], "barge"),
    ],
)
def test_price_refuses_routes_that_are_not_of_this_day(routes, name):
    with pytest.raises(InputError, match=name):
        price(day_of(stop("Mill")), routes)


def test_a_route_with_no_vehicle_gets_the_cheapest_free_one_that_can_drive_it():
    fleet = [PRESETS["truck_18t"], PRESETS["truck_7.5t"], VehicleType.from_preset("van_3.5t", count=1)]
    day = day_of(stop("A", delivery_kg=2_000), stop("B"), stop("C"), fleet=fleet)
    plan = price(day, [Itinerary(stop_ids=[name]) for name in "ABC"])
    assert [route.vehicle_type for route in plan.routes] == ["truck_7.5t", "van_3.5t", "truck_7.5t"]


EXACT_FITS = {
    "payload": day_of(
        *(stop(name, delivery_kg=0.1 * 11) for name in "ABC"), fleet=trucks(payload_kg=3.3, count=1)
    ),
    "hard window": day_by_highway(stop("A", hours=(7, 7)), hours=(6, None), rules=HARD),
    "lateness cap": day_by_highway(stop("A", hours=(6, 6.5)), hours=(6, None)),
    "depot closing": day_by_highway(stop("A", service_s=0), hours=(6, 8)),
    "shift": day_by_highway(stop("A", hours=(9, 9)), rules=Rules(max_shift_s=7_800, max_late_s=0)),
}


@pytest.mark.parametrize("day", EXACT_FITS.values(), ids=EXACT_FITS)
def test_an_exact_fit_is_served(day):
    plan = solve(day, iterations=1)
    assert plan.unassigned == ()
    assert problems(day, plan) == []


NEAR = stop("near", 0.05)
IMPOSSIBLE = {
    "delivery": ({"delivery_kg": 4_100}, {}, ["4,100 kg", "3,400 kg"]),
    "pickup": ({"pickup_kg": 4_100}, {}, ["4,100 kg", "3,400 kg"]),
    "window": ({"hours": (6, 7)}, {"hours": (7.2, None), "rules": HARD}, ["07:00", "08:12"]),
    "window and cap": ({"hours": (6, 7)}, {"hours": (7.2, None)}, ["07:00", "08:12"]),
    "depot closing": ({}, {"hours": (6, 8)}, ["08:00", "08:10"]),
    "opens too late": ({"hours": (19, 20)}, {"hours": (6, 18)}, ["18:00", "20:10"]),
    "shift": ({}, {"rules": Rules(max_shift_s=2 * HOUR_S)}, ["2 h 10 min"]),
}


@pytest.mark.parametrize(("order", "settings", "words"), IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_an_impossible_stop_is_listed_with_its_shortfall_and_the_rest_are_served(order, settings, words):
    day = day_of(stop("far", 1.5, **order), NEAR, legs=highways("far"), **settings)
    plan = solve(day, iterations=1)
    (left,) = plan.unassigned
    assert (left.id, left.kind) == ("far", "impossible")
    assert [word for word in words if word not in left.reason] == [], left.reason
    assert problems(day, plan) == []


def test_a_small_fleet_has_no_room_and_serves_as_many_stops_as_it_can():
    stops = [stop("big", 0.01, delivery_kg=3_000), stop("B", delivery_kg=1_500), stop("C", delivery_kg=1_500)]
    (left,) = solve(day_of(*stops, fleet=trucks(count=1)), iterations=2).unassigned
    assert (left.id, left.kind) == ("big", "no_room")
    assert "needs 3,000 kg, and the most that a vehicle has to spare is 400 kg" in left.reason


def test_a_busy_fleet_has_no_room():
    stops = [stop(name, hours=(9, 9.25)) for name in "AB"]
    (left,) = solve(day_by_highway(*stops, fleet=trucks(count=1), rules=HARD), iterations=2).unassigned
    assert left.kind == "no_room"
    assert "can fit it into its day. One more vehicle (7.5 t truck) would serve it." in left.reason


def test_a_stop_is_served_whatever_it_costs():
    day = day_by_highway(stop("A", hours=(9, 9)), stop("B", hours=(9, 9)), fleet=trucks(fixed_cost=1e9))
    assert solve(day, iterations=1).stops_served == 2


def test_a_stop_that_is_out_of_reach_alone_is_served_by_way_of_another():
    legs = [*highways("A", "B", km=10), highways("B", km=400)[0]]
    day = day_of(stop("A"), stop("B", hours=(6, 7)), hours=(6, 18), legs=legs)
    assert [route.stop_ids for route in solve(day, iterations=2).routes] == [("A", "B")]


def test_a_day_with_no_stops_costs_nothing():
    plan = solve(day_of(), iterations=1)
    assert (plan.routes, plan.unassigned, plan.total_cost) == ((), (), 0)


def test_a_fleet_with_no_vehicles_serves_nothing():
    plan = solve(day_of(stop("A"), fleet=trucks(count=0)), iterations=1)
    assert (plan.routes, [left.id for left in plan.unassigned]) == ((), ["A"])
