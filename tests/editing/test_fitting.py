from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, Itinerary, Lock, Rules, Stop, fit_in, price, solve
from engine.editing import locking
from engine.editing.changes import changed_vehicles
from engine.editing.moves import move_stop
from engine.editing.orders import as_orders_of, with_orders, without_orders
from tests.branches import reached, reaches
from tests.editing.days import planned, shape, stop, van
from tests.reference import problems
from tests.strategies import days, examples


def served(plan):
    return {vehicle: set(stops.split()) for vehicle, stops in shape(plan).items()}


@pytest.fixture
def work():
    return planned([stop("N1"), stop("N3", 800)], [stop("S1"), stop("S3", 400)], [stop("E2")], vans=3)


def test_an_order_takes_the_cheapest_position_and_the_other_routes_stay_exactly(work):
    day, plan = work
    day = with_orders(day, [stop("S2")])
    fitted = fit_in(day, plan)
    every = [
        move_stop(day, plan, "S2", route.vehicle, at)
        for route in plan.routes
        for at in range(len(route.legs))
    ]
    assert fitted.total_cost == pytest.approx(min(each.total_cost for each in every))
    assert (fitted.routes[0], fitted.routes[2]) == (plan.routes[0], plan.routes[2])


def test_a_day_with_no_change_gives_the_same_plan(work):
    assert fit_in(*work) == work[1]


def test_a_cancelled_order_changes_only_its_route_and_leaves_no_lock(work):
    day, plan = work
    day = locking.pin_stop(locking.lock_route(day, plan, "Van 1"), plan, "E2", "Van 3")
    day = without_orders(day, ["N1", "E2"])
    assert [lock.stop_ids for lock in day.locks] == [("N3",)]
    fitted = fit_in(day, plan)
    assert shape(fitted) == {"Van 1": "N3", "Van 2": "S1 S3"}
    assert fitted.routes[1] == plan.routes[1]


def test_a_route_that_has_changed_anyway_takes_an_order_that_is_barely_cheaper_elsewhere():
    day, plan = planned([stop("N3")], [stop("S3")])
    near_home = stop("S0.03")
    assert changed_vehicles(plan, fit_in(with_orders(day, [near_home]), plan)) == ["Van 2"]
    assert changed_vehicles(plan, fit_in(with_orders(day, [near_home, stop("N2", 500)]), plan)) == ["Van 1"]


def test_an_idle_vehicle_is_used_before_any_stop_is_moved():
    day, plan = planned([stop("N1", 400), stop("N2", 400)], [stop("S1", 700)], vans=3)
    fitted = fit_in(with_orders(day, [stop("N3", 700)]), plan)
    assert (fitted.routes[:2], shape(fitted)["Van 3"]) == (plan.routes, "N3")


def test_another_stop_is_moved_where_nothing_else_serves_the_order():
    day, plan = planned([stop("N1", 400), stop("N2", 400)], [stop("S1", 700)], vans=2)
    fitted = fit_in(with_orders(day, [stop("N3", 700)]), plan)
    assert served(fitted) == {"Van 1": {"N2", "N3"}, "Van 2": {"S1", "N1"}}


@pytest.mark.parametrize(("priority", "out"), [(0, ["N4"]), (1, ["N1", "N2"]), (-1, ["N4"])])
def test_only_a_higher_priority_puts_others_out(priority, out):
    day, plan = planned([stop("N1", 500), stop("N2", 500), stop("N3", 100)], vans=1)
    fitted = fit_in(with_orders(day, [stop("N4", 1_000, priority=priority)]), plan)
    assert [(left.id, left.kind) for left in fitted.unassigned] == [(name, "no_room") for name in out]


def test_of_two_new_orders_the_higher_priority_gets_the_room():
    day, plan = planned([stop("N1", 500, priority=9)], vans=1)
    fitted = fit_in(with_orders(day, [stop("N2", 700), stop("S5", 600, priority=1)]), plan)
    assert served(fitted) == {"Van": {"N1", "S5"}}


def test_an_order_that_has_grown_is_the_one_to_move(work):
    day, plan = work
    fitted = fit_in(with_orders(day, [stop("N1", 600)]), plan)
    assert (shape(fitted)["Van 1"], fitted.violations, fitted.unassigned) == ("N3", (), ())


def test_a_new_window_gets_its_route_a_new_timetable(work):
    day, plan = work
    day = with_orders(day, [stop("S1", window_start_s=50_000)])
    fitted = fit_in(day, plan)
    assert fitted.routes[1] == price(day, plan, speeds="best").routes[1]
    assert fitted.routes[0] == plan.routes[0]


def test_a_locked_route_takes_no_order_and_a_pin_is_honoured(work):
    day, plan = work
    day = with_orders(locking.lock_route(day, plan, "Van 1"), [stop("N2"), stop("S2")])
    pins = (Lock(vehicle="Van 3", stop_ids=("S2", "S1")),)
    fitted = fit_in(replace(day, locks=day.locks + pins), plan)
    assert fitted.routes[0] == plan.routes[0]
    assert served(fitted)["Van 3"] >= {"S1", "S2", "E2"}
    assert (fitted.violations, fitted.unassigned) == ((), ())


def test_a_lock_on_an_unknown_stop_is_named(work):
    day, plan = work
    with pytest.raises(InputError, match="gone"):
        fit_in(replace(day, locks=[Lock(vehicle="Van 1", stop_ids=["gone"])]), plan)


def test_a_route_that_was_broken_by_hand_is_not_repaired(work):
    day, plan = work
    plan = move_stop(day, plan, "N3", "Van 2")
    fitted = fit_in(with_orders(day, [stop("S2")]), plan)
    assert (fitted.routes[1], fitted.unassigned) == (plan.routes[1], ())
    assert fitted.violations == plan.violations != ()


def test_what_stays_out_has_the_searchs_own_reason(work):
    day, plan = work
    day = with_orders(day, [stop("N2", 5_000), stop("N40", window_end_s=60), stop("S2", skills=["crane"])])
    fitted = fit_in(day, plan)
    assert fitted.unassigned == solve(day, iterations=0).unassigned
    assert (len(fitted.unassigned), fitted.routes) == (3, plan.routes)


def test_an_order_goes_to_the_depot_and_the_skills_that_suit_it():
    depots = [Stop(id="depot", lat=50, lon=4), Stop(id="far", lat=51, lon=4)]
    fleet = [
        van(depot="depot"),
        van(name="North", depot="far"),
        van(name="Cold", depot="depot", skills=["cold"]),
    ]
    day, plan = planned([stop("S1")], depots=depots, fleet=fleet, rules=Rules(max_stops=1))
    fitted = fit_in(with_orders(day, [stop("N9"), stop("N8", skills=["cold"])]), plan)
    assert {route.stop_ids: route.vehicle_type for route in fitted.routes[1:]} == {
        ("N9",): "North",
        ("N8",): "Cold",
    }


def test_routes_from_a_file_need_no_names_or_times(work):
    day, _ = work
    fitted = fit_in(
        day, [Itinerary(stop_ids=("depot", "N1", "gone", "N3")), Itinerary(stop_ids=("S1", "S3"))]
    )
    assert (fitted.stops_served, fitted.violations) == (5, ())


def test_an_id_changes_an_order_only_at_the_same_place(work):
    day = replace(work[0], stops=[replace(each, elevation_m=300) for each in work[0].stops])
    orders = as_orders_of(day, [stop("N1", 5), replace(stop("S9"), id="N3"), replace(stop("S8"), id="depot")])
    assert [(each.id, each.elevation_m) for each in orders] == [("N1", 300), ("New 1", 300), ("New 2", 300)]


@reaches(route_unchanged=8)
@examples(25)
@given(days(min_stops=3, max_stops=8), st.data())
def test_any_orders_are_fitted_in_within_the_rules(day, data):
    ids = st.sampled_from([each.id for each in day.stops])
    new, gone = data.draw(st.sets(ids, max_size=2)), data.draw(st.sets(ids, max_size=1))
    day = replace(day, locks=())
    plan = solve(without_orders(day, new), iterations=0, threads=1)
    day = without_orders(day, gone)
    fitted = fit_in(day, plan)
    assert (problems(day, fitted), fitted.violations) == ([], ())
    before = {route.vehicle: route for route in plan.routes}
    for route in fitted.routes:
        old = before.get(route.vehicle)
        if old and old.stop_ids == route.stop_ids:
            reached("route_unchanged")
            assert route == old
