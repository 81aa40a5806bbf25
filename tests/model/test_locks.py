"""Locks and pins: kept by `solve`, reported by `price`, and refused where they cannot hold."""

from dataclasses import replace

import pytest

from engine import InputError, Itinerary, Rules, price, solve
from engine.pricing.locks import check_locks
from engine.problem.locks import Lock
from tests.model.days import day_by_highway, day_of, stop, trucks
from tests.reference import problems

LINE = day_of(*(stop(name, 0.1 * at, delivery_kg=100) for at, name in enumerate("ABCD", 1)))


def pin(vehicle, *stop_ids, **values):
    return Lock(vehicle=vehicle, stop_ids=stop_ids, **values)


def lock(vehicle, *stop_ids, **values):
    return pin(vehicle, *stop_ids, whole_route=True, **values)


def solved(day, *locks):
    day = replace(day, locks=locks)
    plan = solve(day, iterations=2)
    assert problems(day, plan) == []
    return {route.vehicle: "".join(route.stop_ids) for route in plan.routes}


def test_a_locked_route_keeps_its_poor_order_and_its_name_and_gets_no_other_stop():
    routes = solved(LINE, lock("Truck 7", "C", "A", "D"))
    assert routes.pop("Truck 7") == "CAD"
    assert list(routes.values()) == ["B"]


def test_pinned_stops_are_put_in_order_and_joined_by_others():
    assert solved(LINE, pin("Truck 2", "C", "A", "D")) == {"Truck 2": "ABCD"}


def test_stops_pinned_to_two_vehicles_stay_apart():
    routes = solved(LINE, pin("Truck 1", "D"), pin("Truck 2", "C"))
    assert ("D" in routes["Truck 1"], "C" in routes["Truck 2"], len(routes)) == (True, True, 2)


def test_two_pins_on_one_vehicle_are_both_kept():
    assert solved(LINE, pin("Truck 1", "D"), pin("Truck 1", "A")) == {"Truck 1": "ABCD"}


def test_a_pinned_stop_comes_before_any_priority():
    stops = stop("A", delivery_kg=2_000, priority=-100), stop("B", delivery_kg=2_000, priority=100)
    assert solved(day_of(*stops, fleet=trucks(count=1)), pin("Truck 1", "A")) == {"Truck 1": "A"}


def test_a_locked_vehicle_is_not_idle():
    day = replace(LINE, fleet=trucks(count=1), locks=[lock("Truck 1", "A")])
    plan = solve(day, iterations=1)
    assert [(left.id, left.kind) for left in plan.unassigned] == [(name, "no_room") for name in "BCD"]
    assert all("lock" in left.reason for left in plan.unassigned), plan.unassigned[0].reason


def pair(order=None, **values):
    return day_by_highway(stop("Mill", **order or {}), stop("Farm", **order or {}), **values)


BOTH = [pin("Truck 1", "Mill", "Farm")]
TWO_TYPES = trucks() + trucks(name="Chilled")
CONTRADICTIONS = {
    "unknown stop": (pair(), [pin("Truck 1", "Quay")], ["Quay"]),
    "a depot": (pair(), [pin("Truck 1", "depot")], ["depot"]),
    "unknown vehicle": (pair(fleet=TWO_TYPES), [pin("Barge 1", "Mill")], ["Barge 1"]),
    "unknown type": (pair(), [pin("Truck 1", "Mill", vehicle_type="barge")], ["barge"]),
    "a stop twice": (pair(), [lock("Truck 1", "Mill", "Farm", "Mill")], ["Mill"]),
    "two vehicles": (
        pair(),
        [pin("Truck 1", "Mill"), pin("Truck 2", "Mill")],
        ["Mill", "Truck 1", "Truck 2"],
    ),
    "two routes": (pair(), [lock("Truck 1", "Mill"), lock("Truck 1", "Farm")], ["Truck 1"]),
    "a pin to a locked route": (pair(), [lock("Truck 1", "Mill"), pin("Truck 1", "Farm")], ["Truck 1"]),
    "two types": (
        pair(fleet=TWO_TYPES),
        [pin("Own", "Mill", vehicle_type="Chilled"), pin("Own", "Farm", vehicle_type="truck_7.5t")],
        ["Own"],
    ),
    "too many vehicles": (
        pair(fleet=trucks(count=1)),
        [pin("Truck 1", "Mill"), pin("Truck 2", "Farm")],
        ["Truck"],
    ),
    "payload": (pair({"delivery_kg": 2_000}), BOTH, ["Truck 1", "4,000 kg", "3,400 kg"]),
    "volume": (pair({"pickup_volume": 7}, fleet=trucks(volume=12)), BOTH, ["Truck 1", "14 m³", "12 m³"]),
    "skill": (pair({"skills": ["cold"]}), [pin("Truck 1", "Mill")], ["Truck 1", "Mill", "cold"]),
    "stops": (pair(rules=Rules(max_stops=1)), BOTH, ["Truck 1", "2 stops"]),
    "distance": (pair(rules=Rules(max_distance_km=200)), [lock("Truck 1", "Mill", "Farm")], ["200 km"]),
    "too far alone": (
        day_of(stop("Mill", 1), stop("Farm"), rules=Rules(max_distance_km=100)),
        BOTH,
        ["Truck 1", "Mill", "100 km"],
    ),
    "order": (
        day_by_highway(stop("Mill", hours=(8, 9)), stop("Farm", hours=(12, 13))),
        [lock("Truck 1", "Farm", "Mill")],
        ["Truck 1", "Mill", "late"],
    ),
}


@pytest.mark.parametrize(("day", "locks", "words"), CONTRADICTIONS.values(), ids=CONTRADICTIONS)
def test_locks_that_cannot_hold_are_named_and_do_not_stop_pricing(day, locks, words):
    day = replace(day, locks=locks)
    for attempt in (check_locks, lambda day: solve(day, iterations=0)):
        with pytest.raises(InputError) as refusal:
            attempt(day)
        assert refusal.value.field == "locks"
        assert [word for word in words if word not in str(refusal.value)] == [], refusal.value
    assert price(day, [Itinerary(stop_ids=["Mill", "Farm"])]).stops_served == 2


@pytest.mark.parametrize(
    "day",
    [
        pair(rules=Rules(max_distance_km=200)),
        pair({"hours": (9, 9)}),
        pair(km=150, rules=Rules(max_shift_s=21_000)),
    ],
    ids=["distance", "windows", "a break"],
)
def test_solve_names_pinned_stops_that_fit_alone_but_in_no_order_together(day):
    assert len(solved(day, pin("Truck 1", "Mill"))) == 2
    with pytest.raises(InputError, match=r"Truck 1.*Mill, Farm") as refusal:
        solve(replace(day, locks=BOTH), iterations=0)
    assert refusal.value.field == "locks"


def test_price_lists_a_locked_vehicle_of_another_type():
    day = pair(fleet=TWO_TYPES, locks=[pin("Own", "Mill", vehicle_type="Chilled")])
    kept, broken = (
        price(day, [Itinerary(vehicle="Own", vehicle_type=kind, stop_ids=["Mill"])]).violations
        for kind in ("Chilled", "truck_7.5t")
    )
    assert kept == ()
    assert broken == ('Own: Is not of the type that it was locked with, "Chilled".',)


@pytest.mark.parametrize(
    ("held", "routes"),
    [
        (pin("Truck 1", "A"), {"Truck 1": "B", "Truck 2": "A"}),
        (pin("Truck 1", "A"), {"Truck 1": "B"}),
        (lock("Truck 1", "A", "B"), {"Truck 1": "BA"}),
        (lock("Truck 1", "A", "B"), {"Truck 1": "ABC"}),
        (lock("Truck 1", "A", "B"), {"Truck 1": "A"}),
    ],
    ids=["elsewhere", "left out", "reversed", "longer", "shorter"],
)
def test_price_lists_a_broken_lock(held, routes):
    day = replace(LINE, locks=[held])
    plan = price(day, [Itinerary(vehicle=name, stop_ids=list(ids)) for name, ids in routes.items()])
    assert len(plan.violations) == 1
    assert all("lock" in text.lower() or "pinned" in text for text in plan.violations), plan.violations
    assert problems(day, plan, may_break_rules=True) == []
