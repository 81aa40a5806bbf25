"""Changing depots, vehicle types and stops in the sidebar's panels."""

import io
from dataclasses import replace

import pytest

import engine
from dashboard.state import day_edits
from dashboard.state.saving import saved_of, workspace_of
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.ui.forms import in_typed_unit
from dashboard.views.plan import timeline
from engine import InputError, Rules, Scenario, VehicleType
from engine.problem.declarations import settings_of
from engine.reports import colours

HOUR = 3_600


def with_coast(day):
    depot = day_edits.new_depot(day, " Coast  yard ", (50.3, 4.2), "6-18")
    return day_edits.with_depots(day, (*day.depots, depot))


@pytest.fixture
def visitor(day, plan):
    visitor = Visitor()
    visitor.open_upload("Monday", "", day)
    visitor.workspace.solved = visitor.workspace.shortest = Solved(day, plan)
    return visitor


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("", (None, None)),
        ("06:00-14:00", (6, 14)),
        ("06:00–14:30", (6, 14.5)),
        ("from 6", (6, None)),
        ("by 14:00", (None, 14)),
        ("22:00-06:00", (22, 30)),
        ("22:00–06:00 (+1 day)", (22, 30)),
    ],
)
def test_hours_are_read_as_typed_and_as_shown(text, hours):
    assert day_edits.hours(text) == tuple(None if hour is None else hour * HOUR for hour in hours)


@pytest.mark.parametrize("text", ["soon", "morning", "06:00", "6-6", "Mon-Fri 8-16"])
def test_hours_that_would_need_a_guess_are_refused(text):
    with pytest.raises(InputError, match=f"“{text}” cannot be read as hours"):
        day_edits.hours(text)


@pytest.mark.parametrize(
    ("field", "scale", "told"),
    [("break_after_s", HOUR, "from 1 to 24, not 250"), ("demand_spread", 0.01, "from 0 to 200, not 250")],
)
def test_a_range_is_told_in_the_units_that_were_typed(field, scale, told):
    with pytest.raises(InputError) as refused:
        Rules(**{field: 250 * scale})
    declared = settings_of(Rules)[field]
    assert str(in_typed_unit(refused.value, declared)) == f"“{declared.caption}” must be {told}."


@pytest.mark.parametrize(
    ("name", "position", "told"),
    [
        (" ", (50.1, 4.1), "needs a name"),
        ("YARD", (50.1, 4.1), "already"),
        ("Coast", None, "needs a position"),
        ("Coast", (4.1, 50.1), "The latitude comes first"),
    ],
)
def test_a_depot_that_cannot_be_added_says_why(day, name, position, told):
    with pytest.raises(InputError, match=told):
        day_edits.new_depot(day, name, position, "")


def test_a_depot_may_keep_its_own_name_and_its_baseline(visitor, day):
    name = day_edits.depot_name(day, "YARD ", "depot")
    visitor.edit(depots=(replace(day.depots[0], name=name),))
    assert (name, visitor.workspace.differences) == ("YARD", [])
    assert visitor.workspace.shortest_routes() is not None


def test_types_without_a_count_serve_a_new_depot_and_go_with_it(day):
    day = replace(day, fleet=(day.fleet[0], VehicleType.from_preset("truck_18t", name="Big")))
    wider = replace(day, **with_coast(day))
    homes = [(kind.label, wider.depot_of(kind).label) for kind in wider.fleet]
    assert homes == [("Van", "Yard"), ("Big", "Yard"), ("Big at Coast yard", "Coast yard")]
    assert replace(wider, **day_edits.with_depots(wider, day.depots)) == day
    with pytest.raises(InputError, match="Van would be left with no home depot"):
        day_edits.with_depots(wider, wider.depots[1:])


def test_another_model_keeps_a_types_working_day(day):
    own = {"volume": 9.0, "skills": ("crane",), "shift_start_s": 6 * HOUR, "max_stops": 4, "count": 2}
    changed = day_edits.of_model(replace(day.fleet[0], **own), "truck_18t")
    assert changed == VehicleType.from_preset("truck_18t", name="Van", **own)


def test_cells_of_stops_are_checked_by_name_and_can_be_undone(day):
    cells = {"A": {"skills": "Tail lift; chilled, tail-lift", "priority": 2.0, "delivery_volume": None}}
    stops = day_edits.with_cells(day.stops, cells)
    assert (len(stops[0].skills), stops[0].priority, stops[1:]) == (2, 2, day.stops[1:])
    assert day_edits.unmet_skills(replace(day, stops=stops)) == list(stops[0].skills)
    assert day_edits.as_loaded(stops, day.stops) == day.stops
    with pytest.raises(InputError, match="South: The priority must be from -100 to 100"):
        day_edits.with_cells(day.stops, {"C": {"priority": 500}})


def test_an_edited_column_takes_the_files_copy_of_it_along(day):
    stops = [replace(stop, priority=1, extras=(("Priority", "1"), ("Dock", "1"))) for stop in day.stops]
    assert day_edits.with_cells(stops, {"A": {"priority": 3}})[0].extras == (("Dock", "1"),)


def test_routes_follow_a_type_to_a_new_depot_and_are_saved_as_planned_for_others(visitor, plan):
    visitor.edit(**with_coast(visitor.day))
    van, truck = visitor.day.fleet
    visitor.edit(fleet=(van, day_edits.moved_to(visitor.day, truck, "Coast yard")))
    moved = visitor.workspace.plan()
    assert [route.depot_id for route in moved.routes] == ["Coast yard", "depot"]
    assert moved.distance_km < plan.distance_km
    visitor.workspace.what_if.pin(Scenario.of(visitor.day, "Coast"))
    content = engine.save(saved_of(visitor.workspace, moved))
    reopened = workspace_of(engine.read_saved(io.BytesIO(content)), "day.greenhaul")
    assert (reopened.day, reopened.plan().total_cost) == (visitor.day, pytest.approx(moved.total_cost))
    assert "other depots or stops" in reopened.differences


def test_routes_planned_from_a_depot_outlast_its_removal(visitor, day, drive):
    wider = replace(day, **with_coast(day))
    wider = replace(wider, fleet=(wider.fleet[0], day_edits.moved_to(wider, wider.fleet[1], "Coast yard")))
    workspace = visitor.workspace
    workspace.day, workspace.solved = wider, Solved(wider, drive(wider))
    workspace.what_if.pin(Scenario.of(wider, "Coast"))
    visitor.edit(fleet=(wider.fleet[0], day_edits.moved_to(wider, wider.fleet[1], "depot")))
    visitor.edit(**day_edits.with_depots(visitor.day, day.depots))
    assert workspace.plan().total_cost == pytest.approx(drive(day).total_cost)
    saved = engine.read_saved(io.BytesIO(engine.save(saved_of(workspace, workspace.plan()))))
    assert workspace_of(saved, "day.greenhaul").plan().total_cost == pytest.approx(drive(day).total_cost)


def test_the_timeline_shows_each_break_in_place_of_what_it_interrupts(day, drive):
    day = replace(day, rules=Rules(break_after_s=HOUR))
    plan = drive(day)
    route = plan.routes[0]
    bars = timeline.fleet_timeline(day, [route], colours.route_colours(day, plan)).data[1]
    rests = [
        start for start, colour in zip(bars.base, bars.marker.color, strict=True) if colour == timeline.BREAK
    ]
    assert rests == [rest.start_s / HOUR for rest in route.breaks] != []
    assert sum(bars.x) * HOUR == pytest.approx(route.return_s - route.depart_s, abs=3)
