from dataclasses import replace

import pytest

from engine import InputError, Itinerary, Lock, Rules, price
from engine.editing import locking
from engine.editing.changes import changed_vehicles
from engine.editing.moves import Idle, change_vehicle, move_stop, reverse_route, take_out
from tests.editing.days import planned, shape, stop, van
from tests.reference import problems


@pytest.fixture
def work():
    return planned(
        [stop("N1"), stop("N2"), stop("N3", 900)], [stop("S1"), stop("S2", 400)], [stop("E1")], vans=4
    )


def test_a_move_retimes_only_its_two_routes(work):
    day, plan = work
    slow = replace(Itinerary.of(plan.routes[2]), depart_s=(30_000, 40_000), cruise_kmh=(41, 41), start_s=None)
    plan = price(day, [*map(Itinerary.of, plan.routes[:2]), slow])
    moved = move_stop(day, plan, "N2", "Van 2", 1)
    assert shape(moved) == {"Van 1": "N1 N3", "Van 2": "S1 N2 S2", "Van 3": "E1"}
    assert moved.routes[2] == plan.routes[2]
    assert changed_vehicles(plan, moved) == ["Van 1", "Van 2"]
    assert problems(day, moved) == []


def test_the_best_position_is_the_cheapest(work):
    day, plan = work
    costs = [move_stop(day, plan, "S1", "Van 1", at).total_cost for at in range(4)]
    assert move_stop(day, plan, "S1", "Van 1").total_cost == pytest.approx(min(costs))


def test_the_best_position_keeps_the_rules_where_one_does():
    day, plan = planned([stop("N1", 1_000)], [replace(stop("N0.1", 0), pickup_kg=1_000)])
    assert shape(move_stop(day, plan, "N0.1", "Van 1")) == {"Van 1": "N1 N0.1"}


def test_a_broken_rule_is_shown_and_not_repaired(work):
    moved = move_stop(*work, "N3", "Van 2")
    assert "N3" in moved.routes[1].stop_ids
    assert moved.violations == ("Van 2: Carries 1,400 kg on leaving the depot; its payload is 1,200 kg.",)


def test_reversing_shows_the_lateness():
    day, plan = planned([stop("N1", window_end_s=1_800), stop("N9")], rules=Rules(max_late_s=0))
    back = reverse_route(day, plan, "Van 1")
    assert (plan.violations, shape(back)) == ((), {"Van 1": "N9 N1"})
    assert "late at N1" in back.violations[0]


def test_a_stop_goes_out_of_the_plan_and_comes_back_on_an_idle_vehicle(work):
    day, plan = work
    out = take_out(day, plan, "S1")
    assert [(left.id, left.reason) for left in out.unassigned] == [("S1", "Taken off its route by hand.")]
    assert reverse_route(day, out, "Van 1").unassigned == out.unassigned
    back = move_stop(day, out, "S1", Idle("Van"))
    assert (shape(back)["Van 4"], back.unassigned) == ("S1", ())
    with pytest.raises(InputError, match='"Van" is idle'):
        move_stop(day, back, "N1", Idle("Van"))


def test_vehicles_keep_their_names_when_one_is_emptied(work):
    day, plan = work
    assert list(shape(move_stop(day, take_out(day, plan, "S2"), "S1", "Van 3"))) == ["Van 1", "Van 3"]


def test_a_route_gets_another_vehicle(work):
    day, plan = work
    day = replace(day, fleet=(*day.fleet, van(name="Small", payload_kg=600, count=1)))
    assert shape(change_vehicle(day, plan, "Van 3", "Van 2"))["Van 2"] == "E1"
    given = change_vehicle(day, plan, "Van 1", Idle("Small"))
    assert list(shape(given)) == ["Van 2", "Van 3", "Small"]
    assert "its payload is 600 kg" in given.violations[0]


@pytest.mark.parametrize(
    ("edit", "arguments", "told"),
    [
        (move_stop, ("X", "Van 3"), '"X" is not the id'),
        (move_stop, ("S2", "Bus"), 'no vehicle "Bus". It has: "Van 1"'),
        (move_stop, ("S2", "Van 3", 2), "from 0 to 1"),
        (move_stop, ("S2", "Van 1"), "Van 1 is locked"),
        (move_stop, ("N1", "Van 3"), "Van 1 is locked"),
        (move_stop, ("S1", Idle("Van")), "S1 is pinned to Van 2"),
        (take_out, ("S1",), "S1 is pinned"),
        (reverse_route, ("Van 1",), "Van 1 is locked"),
        (change_vehicle, ("Van 3", "Van 2"), "S1 is pinned"),
    ],
)
def test_what_cannot_be_done_is_named(work, edit, arguments, told):
    day, plan = work
    day = locking.pin_stop(locking.lock_route(day, plan, "Van 1"), plan, "S1", "Van 2")
    with pytest.raises(InputError, match=told):
        edit(day, plan, *arguments)


def test_a_pinned_stop_may_move_within_its_route_and_a_lock_takes_in_its_pins(work):
    day, plan = work
    day = locking.pin_stop(day, plan, "S1", "Van 2")
    plan = move_stop(day, plan, "S1", "Van 2", 1)
    locks = locking.lock_route(day, plan, "Van 2").locks
    assert locks == (Lock(vehicle="Van 2", stop_ids=("S2", "S1"), whole_route=True, vehicle_type="Van"),)


def test_a_route_that_breaks_a_rule_cannot_be_locked(work):
    day, plan = work
    with pytest.raises(InputError, match="Van 2"):
        locking.lock_route(day, move_stop(day, plan, "N3", "Van 2"), "Van 2")


@pytest.mark.parametrize("vans", [2, 4])
def test_edits_under_uncertain_demand_cost_what_pricing_the_whole_plan_gives(work, vans):
    day = replace(work[0], rules=Rules(demand_spread=0.3), fleet=[van(count=vans), van(name="Spare")])
    plan = price(day, [Itinerary(stop_ids=route.stop_ids, vehicle_type="Van") for route in work[1].routes])
    for stop_id, to in (("S2", "Van 1"), ("S1", Idle("Spare")), ("N1", "Van 3")):
        plan = move_stop(day, plan, stop_id, to)
        whole = price(day, plan)
        assert plan.total_cost == pytest.approx(whole.total_cost)
        assert (plan.violations, plan.unassigned) == (whole.violations, ())
    assert list(shape(plan)) == ["Van 1", "Van 3", "Spare 1"]
    assert plan.cost.recourse > 0
