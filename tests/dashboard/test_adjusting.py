"""Hand edits as the dashboard keeps them: undo, and what follows them to other pages, files and uploads."""

import datetime as dt
import io
from dataclasses import replace

import pytest

import engine
from dashboard.state import route_edits
from dashboard.state.order_files import read_orders
from dashboard.state.saving import saved_of, workspace_of
from dashboard.state.selection import ORDERS
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.views.adjust import stop_map, summaries
from dashboard.views.adjust.orders import order_of
from engine import Conditions, InputError, Itinerary, Lock, Scenario, Stop
from engine.editing import locking
from engine.editing.today import checked_today
from engine.reports import adjustments, colours, route_map

NEW = Stop(id="E", name="East", lat=50.1, lon=4.3, delivery_kg=100)


def upload(content, name="orders.csv"):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


@pytest.fixture
def visitor(day, plan):
    visitor = Visitor()
    visitor.open_upload("mine.csv", "", day)
    visitor.workspace.solved = Solved(day, plan)
    return visitor


@pytest.fixture
def do(visitor):
    return lambda edit, *arguments: route_edits.make(visitor.workspace, edit(visitor.workspace, *arguments))


def test_every_kind_of_step_is_undone_and_redone(visitor, do):
    workspace, states = visitor.workspace, []
    for step in (
        (route_edits.move, "D", "Truck 1"),
        (route_edits.reverse, "Truck 1"),
        (route_edits.pin, "C"),
        (route_edits.add_orders, [NEW]),
        (route_edits.take_out, "A"),
        (route_edits.fit_in_waiting,),
        (route_edits.cancel_orders, ["C"]),
    ):
        states.append((workspace.day, workspace.plan()))
        do(*step)
        assert workspace.plan_before() == states[-1][1]
        engine.save(saved_of(workspace, workspace.plan()))
    last = workspace.day, workspace.plan()
    assert (workspace.day.locks, workspace.differences, workspace.plan().unassigned) == ((), [], ())
    for state in reversed(states):
        visitor.turn(back=True)
        assert (workspace.day, workspace.plan()) == state
    for _ in range(len(states) + 1):
        visitor.turn(back=False)
    assert (workspace.day, workspace.plan()) == last


def test_undo_keeps_the_settings_and_the_figures_before_are_for_them(visitor, do, plan):
    do(route_edits.reverse, "Truck 1")
    visitor.edit(conditions=Conditions(surface="cobbles"))
    expected = engine.price(visitor.day, plan, speeds="best").total_cost
    assert visitor.workspace.plan_before().total_cost == pytest.approx(expected)
    visitor.turn(back=True)
    assert visitor.workspace.plan().total_cost == pytest.approx(expected)


def test_a_search_keeps_the_locks_warns_of_the_other_edits_and_can_be_undone(visitor, do):
    do(route_edits.reverse, "Truck 1")
    do(route_edits.lock, "Truck 1")
    workspace, edited = visitor.workspace, visitor.workspace.plan()
    visitor.ask_for_plan()
    visitor.advance()
    assert "Undo" in visitor.remarks[0]
    with pytest.raises(InputError, match="A search is running"):
        do(route_edits.take_out, "D")
    workspace.job.stop()
    workspace.job.wait()
    workspace.collect()
    assert ("Truck 1", ("B", "A")) in [(route.vehicle, route.stop_ids) for route in workspace.plan().routes]
    visitor.turn(back=True)
    assert workspace.plan() == edited


def test_a_contradiction_is_named_and_the_plan_is_kept(visitor, do, day):
    do(route_edits.lock, "Truck 1")
    workspace = visitor.workspace
    visitor.edit(fleet=(day.fleet[0], replace(day.fleet[1], payload_kg=1_000)))
    plan = workspace.plan()
    workspace.start(visitor.options)
    workspace.job.wait()
    workspace.collect()
    assert "Truck 1" in workspace.error
    assert workspace.plan() == plan


def test_a_lock_does_not_hide_that_the_routes_were_planned_for_other_weather(visitor, do):
    visitor.set_condition("temperature_c", -5)
    do(route_edits.lock, "Truck 1")
    assert visitor.workspace.differences == ["15 °C (now −5 °C)"]
    assert visitor.workspace.solved.day.locks == visitor.day.locks != ()


def test_locks_follow_a_renamed_vehicle_also_through_undo(visitor, do, day):
    do(route_edits.lock, "Truck 1")
    do(route_edits.take_out, "D")
    visitor.edit(fleet=(day.fleet[0], replace(day.fleet[1], name="Lorry")))
    for _ in range(2):
        assert [(lock.vehicle, lock.vehicle_type) for lock in visitor.day.locks] == [("Lorry 1", "Lorry")]
        assert visitor.workspace.plan().violations == ()
        engine.save(saved_of(visitor.workspace, visitor.workspace.plan()))
        visitor.turn(back=True)


def test_edits_locks_and_todays_routes_are_saved(visitor, do):
    do(route_edits.add_orders, [NEW])
    do(route_edits.lock, "Truck 1")
    workspace = visitor.workspace
    workspace.today = (Itinerary(stop_ids=("A", "C"), vehicle="KX 12"),)
    content = engine.save(saved_of(workspace, workspace.plan()))
    reopened = workspace_of(engine.read_saved(upload(content, "a.greenhaul")), "a.greenhaul")
    assert (reopened.day, reopened.today) == (workspace.day, workspace.today)
    assert reopened.plan().total_cost == pytest.approx(workspace.plan().total_cost)


def test_orders_and_locks_outlast_a_new_fleet_file_but_not_other_stops(visitor, do, day):
    do(route_edits.add_orders, [NEW])
    do(route_edits.lock, "Truck 1")
    worked = visitor.day
    visitor.open_upload("mine.csv", "", replace(day, fleet=day.fleet[::-1]))
    assert (visitor.day.stops, visitor.day.locks) == (worked.stops, worked.locks)
    assert visitor.workspace.plan().stops_served == 5
    visitor.open_upload("next.csv", "", replace(day, stops=day.stops[:3]))
    assert (visitor.day.stops, visitor.day.locks, visitor.workspace.history.done) == (day.stops[:3], (), [])
    assert "locks and pins were for other stops" in " ".join(visitor.remarks)


def test_a_fleet_that_is_carried_names_no_lost_depot(day):
    visitor, north = Visitor(), Stop(id="north", lat=51, lon=4)
    visitor.open_upload("two.csv", "", replace(day, depots=(*day.depots, north)))
    visitor.edit(fleet=(replace(day.fleet[0], depot="north"), replace(day.fleet[1], count=None)))
    visitor.workspace.what_if.pin(Scenario.of(visitor.day, "Pinned"))
    visitor.open_upload("one.csv", "", day)
    assert [(kind.name, kind.depot) for kind in visitor.day.fleet] == [("Van", ""), ("Truck", "")]
    assert visitor.workspace.what_if.pins[0].applied_to(day).fleet == visitor.day.fleet
    assert "lacks the home depot of Van" in " ".join(visitor.remarks)


def test_a_new_order_does_not_bring_back_a_stop_that_was_taken_off(visitor, do):
    do(route_edits.take_out, "A")
    do(route_edits.add_orders, [replace(NEW, delivery_kg=9_000)])
    assert [left.id for left in visitor.workspace.plan().unassigned] == ["A", "E"]
    assert "Not served: East. Needs 9,000 kg" in visitor.workspace.history.latest.what


def test_the_last_order_cannot_be_cancelled(do):
    with pytest.raises(InputError, match="every order"):
        do(route_edits.cancel_orders, list("ABCD"))


def test_a_file_of_orders_says_what_it_changes_renames_and_leaves_out(day):
    rows = "Order no;Latitude;Longitude;Weight (t)\nA;50,2;4,0;0,5\nB;50,05;4,1;0,2\nX;50,1;4,1;heavy\n"
    found = read_orders(day, upload(rows), {})
    assert [(stop.id, stop.delivery_kg) for stop in found.stops] == [("A", 500), ("New 1", 200)]
    assert [doubt.split()[0] for doubt in found.doubts[:3]] == ["Left", "These", "Other"]
    with pytest.raises(InputError, match=r"orders\.csv"):
        read_orders(day, upload("name,town\nAl,York\n"), {})


@pytest.mark.parametrize(
    ("heading", "unit", "volume"),
    [
        ("Volume (litres)", "m³", 0.005),
        ("Volume", "pallets", 5),
        ("Volume m3", "pallets", 0),
        ("Pallets", "pallets", 5),
    ],
)
def test_a_file_of_orders_comes_in_the_days_unit_of_volume(day, heading, unit, volume):
    found = read_orders(replace(day, volume_unit=unit), upload(f"lat,lon,kg,{heading}\n50.1,4.1,9,5\n"), {})
    assert found.stops[0].delivery_volume == pytest.approx(volume)
    assert any("The file’s" in doubt for doubt in found.doubts) == (heading != "Pallets")


def test_a_file_of_orders_is_checked_against_the_days_own_fleet(day):
    day = replace(day, fleet=(replace(day.fleet[0], skills=("tail lift",)), day.fleet[1]))
    rows = "id,lat,lon,skills,pinned_to\nX,50.1,4.1,tail lift,Van 1\nY,50.1,4.2,crane,\n"
    doubts = " ".join(read_orders(day, upload(rows), {}).doubts)
    assert [text in doubts for text in ("crane", "tail lift", "has no")] == [1, 0, 0]


def test_a_depot_in_a_file_of_orders_is_no_order(day):
    found = read_orders(day, upload("id,type,lat,lon,kg\nHQ,depot,50,4,\nX,,50.1,4.1,9\n"), {})
    assert [stop.id for stop in found.stops] == ["X"]


def test_undoing_a_move_does_not_lose_a_later_change_to_a_stop_unseen(visitor, do, day):
    do(route_edits.reverse, "Truck 1")
    reversed_ = visitor.workspace.plan()
    visitor.edit(stops=(replace(day.stops[0], priority=2), *day.stops[1:]))
    visitor.turn(back=True)
    assert (visitor.day.stops, visitor.workspace.plan()) == (day.stops, reversed_)


def test_the_pins_of_a_new_file_replace_the_planners_own(visitor, do, day):
    do(route_edits.lock, "Truck 1")
    pinned = replace(day, locks=(Lock(vehicle="Van 1", stop_ids=("D",)),))
    visitor.open_upload("mine.csv", "", pinned)
    assert visitor.day.locks == pinned.locks
    assert "pins replace your locks" in " ".join(visitor.remarks)


def test_pins_that_leave_no_plan_can_be_removed(day):
    visitor = Visitor()
    visitor.open_upload("mine.csv", "", replace(day, locks=(Lock(vehicle="Bike 1", stop_ids=("D",)),)))
    workspace, errors = visitor.workspace, []
    for ask in (visitor.ask_for_plan, visitor.plan_without_locks):
        ask()
        visitor.advance()
        workspace.job.stop()
        workspace.job.wait()
        workspace.collect()
        errors.append(workspace.error)
    assert "Bike 1" in errors[0]
    assert (errors[1], workspace.plan().stops_served) == (None, 4)


def test_a_file_of_several_dates_asks_which(day):
    file = upload("lat,lon,date\n50.1,4.1,2026-03-02\n50.1,4.2,2026-03-03\n")
    question = read_orders(day, file, {}).question
    assert [stop.lon for stop in read_orders(day, file, {"date": question.options[1]}).stops] == [4.2]


def test_the_form_needs_a_position_and_takes_a_night_window(day):
    order = order_of(day, "50.1, 4.2", dt.time(22), dt.time(2))
    assert (order.id, order.window_start_s, order.window_end_s) == ("New 1", 22 * 3_600, 26 * 3_600)
    with pytest.raises(InputError, match="needs a position"):
        order_of(day, "", None, None)


def test_clicks_go_round_the_orders_at_one_address_or_place_a_new_one(visitor, do, day):
    do(route_edits.add_orders, [replace(day.stops[0], id="A2", delivery_kg=1)])
    picked, seen = visitor.workspace.picked, []
    for tool in (picked.tool,) * 3 + (ORDERS,):
        picked.tool = tool
        picked.click(visitor.day, visitor.workspace.plan(), 50.19, 4.01)
        seen.append(picked.stop_id)
    assert (seen, picked.position) == (["A", "A2", "A", "A"], "50.19000, 4.01000")


def test_todays_routes_are_priced_honestly(visitor, do, day):
    workspace = visitor.workspace
    do(route_edits.lock, "Truck 1")
    table = "vehicle,stop\nVan 1,north\nVan 1,B\nKX 12,D\nKX 12,C\n"
    workspace.today = checked_today(day, engine.read_routes(upload(table), day=day))
    today, plan = workspace.priced_today(), workspace.plan()
    assert [text.split()[2] for text in today.plan.violations if text.startswith("Van 1")] == ["Carries"]
    finding, rest = adjustments.saving_today(day, plan, today)
    assert f"€{abs(round(today.plan.total_cost) - round(plan.total_cost))} " in finding
    assert f"{abs(today.plan.fuel_l - plan.fuel_l):.1f} L" in rest
    assert f"{abs(today.plan.co2e_kg - plan.co2e_kg):.1f} kg" in rest
    caveats = " ".join(adjustments.caveats_today(day, plan, today))
    assert "the best were assumed" in caveats
    assert "assumed: “KX 12” as Van." in caveats

    do(route_edits.cancel_orders, ["D"])
    do(route_edits.add_orders, [NEW])
    finding, rest = adjustments.saving_today(visitor.day, workspace.plan(), workspace.priced_today())
    assert (finding, rest.split(". ")[1]) == ("No fair comparison:", "Only the plan serves East.")


def test_users_text_stays_text(hostile_day, drive):
    day = replace(hostile_day, locks=[Lock(vehicle="Van 1", stop_ids=["C"])])
    plan = drive(day)
    other, palette = engine.fit_in(day, plan), colours.route_colours(day, plan)
    for html in (
        summaries.routes(day, plan, other, palette),
        summaries.overview(day, plan, palette),
        summaries.visits(day, plan.routes[0], plan.routes[0].vehicle),
        summaries.forecast(day, plan, other, ""),
    ):
        assert not any(markup in html for markup in ("<b>{", "<u>", "${"))


def test_further_orders_are_read_for_the_days_fleet(visitor, do):
    van, truck = visitor.day.fleet
    visitor.edit(fleet=(replace(van, skills=("fridge",), volume=4), truck), volume_unit="pallets")
    rows = "id,lat,lon,kg,Volume (m3),Pallets,Chilled\nX,50.2,4.1,9,7,2,Y\nY,50.2,4.1,9,3,1,N\n"
    found = read_orders(visitor.day, upload(rows), {})
    assert [(stop.skills, stop.delivery_volume) for stop in found.stops] == [(("fridge",), 2), ((), 1)]
    do(route_edits.add_orders, found.stops)
    assert route_edits.vehicle_of(visitor.workspace.plan(), "X").startswith("Van")


def test_what_was_said_of_an_edit_stays_on_its_page(visitor, do, started):
    visitor.open_page("Adjust")
    do(route_edits.reverse, "Truck 1")
    visitor.ask_for_plan()
    visitor.advance()
    visitor.edit_error = "Refused."
    visitor.open_page("Adjust")
    assert (visitor.edit_error, len(visitor.remarks)) == ("Refused.", 1)
    visitor.open_page("What if")
    assert (visitor.edit_error, visitor.remarks) == (None, [])


def test_an_unknown_vehicle_in_todays_routes_is_named(visitor, day, plan):
    routes = [
        Itinerary(stop_ids=("A", "B"), vehicle="Truck 1"),
        Itinerary(stop_ids=("C", "D"), vehicle="Vna"),
    ]
    visitor.workspace.today = checked_today(day, routes)
    told = " ".join(adjustments.caveats_today(day, plan, visitor.workspace.priced_today()))
    assert "assumed: “Vna” as Van." in told


def test_an_adjusted_plan_reopens_as_adjusted(visitor, do, day):
    def reopened():
        saved = engine.save(saved_of(visitor.workspace, visitor.workspace.plan()))
        return workspace_of(engine.read_saved(upload(saved, "a.greenhaul")), "a.greenhaul").solved

    visitor.workspace.solved = Solved(day, engine.solve(day, iterations=1, threads=1))
    assert not reopened().origin.by_hand
    do(route_edits.take_out, "A")
    assert reopened().origin.by_hand


def test_further_orders_keep_their_pins_or_say_why_not(visitor):
    rows = (
        "id,lat,lon,kg,pinned_to\nA,49.8,3.9,9,truck 1\nIdle,50.2,4.1,9,Van 2\n"
        "Heavy,50.2,4.1,2000,Van 1\nSpare,50.2,4.1,9,Van 3\n"
    )
    found = read_orders(visitor.day, upload(rows), {})
    edit = route_edits.add_orders(visitor.workspace, found.stops, found.pins)
    pins = {"New 1": "Truck 1", "Idle": "Van 2"}
    assert locking.pins(edit.day) == {stop: route_edits.vehicle_of(edit.plan, stop) for stop in pins} == pins
    assert (edit.plan.violations, edit.plan.unassigned) == ((), ())
    assert "Not pinned: Heavy and Spare." in edit.what


def test_routes_have_the_plan_pages_colours_after_an_edit(visitor, do):
    workspace = visitor.workspace
    stop_map.drawing(visitor.day, workspace.plan(), workspace.picked)
    do(route_edits.move, "A", "Van 1")
    do(route_edits.move, "C", "Truck 1")
    do(route_edits.move, "B", "Van 1")
    day, plan = visitor.day, workspace.plan()
    assert stop_map.drawing(day, plan, workspace.picked) == route_map.drawing(day, plan)


def test_routes_in_one_direction_keep_their_colours_when_listed_in_another_order(day):
    day = replace(day, stops=[replace(NEW, id=name) for name in "XY"])
    plan = engine.price(day, [Itinerary(stop_ids=[name]) for name in "XY"])
    assert colours.route_colours(day, plan) == colours.route_colours(
        day, replace(plan, routes=plan.routes[::-1])
    )
