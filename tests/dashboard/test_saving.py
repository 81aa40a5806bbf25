"""Saving all the work on a day, and taking it up again."""

from dataclasses import replace

import pytest

import engine
from dashboard.state.saving import saved_of
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.ui.downloads import file_stem
from engine.files.templates import template
from sample_data import SAMPLES
from tests.dashboard.test_intake import give
from tests.roads.maps import upload


@pytest.fixture
def worked(day):
    """A visitor who has planned, compared a scenario, and then moved a slider."""
    visitor = Visitor()
    visitor.open_upload("Monday", "", day)
    workspace, what_if = visitor.workspace, visitor.workspace.what_if
    workspace.solved = solved = Solved(day, engine.solve(day, iterations=1))
    workspace.shortest = Solved(day, engine.solve(day, iterations=1, objective="distance"))
    what_if.pin("Winter gale")
    what_if.percents = {"Base": 71.0, "Winter gale": 29.0}
    scenarios = what_if.question(solved).scenarios
    what_if.restore(solved, engine.compare(day, scenarios, plan=solved.plan, seconds=0.2))
    visitor.set_condition("temperature_c", -10)
    return visitor


def file_of(visitor):
    return upload("day.greenhaul", engine.save(saved_of(visitor.workspace, visitor.workspace.plan())))


def figures(workspace):
    plan, comparison = workspace.plan(), workspace.what_if.comparison(workspace.solved)
    replanned = [outcome.replanned.total_cost for outcome in comparison.outcomes]
    return [
        plan.total_cost,
        plan.fuel_l,
        workspace.savings(plan).total,
        comparison.base.total_cost,
        *replanned,
    ]


def test_reopening_restores_everything_over_the_visitors_own_files_and_weather(worked):
    visitor = Visitor()
    give(visitor, stops=template("stops.csv"), fleet=template("fleet.csv"))
    visitor.set_condition("wind_ms", 25)
    give(visitor, stops=file_of(worked))

    before, after = worked.workspace, visitor.workspace
    assert (after.title, after.day, after.job) == ("Monday", before.day, None)
    assert after.differences == before.differences != []
    assert (after.what_if.pins, after.what_if.percents) == (["Winter gale"], before.what_if.percents)
    assert after.what_if.is_asked(after.solved)
    assert figures(after) == pytest.approx(figures(before))
    assert list(visitor.intake.files) == ["stops"]


def test_routes_from_a_comparison_reopen_as_planned(worked):
    solved = worked.workspace.solved
    gale = worked.workspace.what_if.comparison(solved).outcomes[0]
    worked.adopt_scenario(Solved(gale.day, gale.replanned))
    visitor = Visitor()
    give(visitor, stops=file_of(worked))
    assert visitor.workspace.differences == []


def test_a_file_added_to_a_reopened_day_keeps_its_title_and_routes(worked):
    give(worked, stops=file_of(worked))
    give(worked, settings="format = 1\n[prices]\nwage_per_h = 40")
    assert worked.workspace.title == "Monday"
    assert "another wage" in worked.workspace.differences


def test_a_saved_sample_stays_generated_until_other_stops_come(started):
    visitor = Visitor()
    visitor.choose(SAMPLES[0].key)
    give(visitor, stops=file_of(visitor))
    assert visitor.workspace.is_generated
    give(visitor, settings="format = 1")
    assert visitor.workspace.is_generated
    assert engine.read_saved(file_of(visitor)).day.notes.count("The orders are generated.") == 1
    give(visitor, stops=template("stops.csv"))
    assert not visitor.workspace.is_generated


def test_routes_that_only_heights_made_stale_reopen_stale(worked):
    (depot,) = worked.day.depots
    worked.edit(depots=(replace(depot, elevation_m=90),))
    visitor = Visitor()
    give(visitor, stops=file_of(worked))
    assert "other legs" in visitor.workspace.differences


def test_a_reopened_legs_table_stays_the_same_one_when_a_file_is_added():
    visitor = Visitor()
    give(visitor, stops=template("stops.csv"), legs=template("legs.csv"))
    visitor.workspace.solved = Solved(visitor.day, engine.solve(visitor.day, iterations=0))
    give(visitor, stops=file_of(visitor))
    give(visitor, settings="format = 1")
    assert (visitor.day.legs_from, visitor.workspace.differences) == ("table", [])
    assert visitor.workspace.solved is not None


def test_a_damaged_file_leaves_the_day_and_an_edited_one_is_remarked_on(worked):
    before, content = worked.workspace, file_of(worked).getvalue()
    give(worked, stops=upload("day.greenhaul", content[:200]))
    assert "day.greenhaul" in worked.upload_error
    assert worked.workspace is before
    give(worked, stops=upload("day.greenhaul", content.replace(b'"wage_per_h":22', b'"wage_per_h":32')))
    assert "when it was saved" in " ".join(worked.remarks)


@pytest.mark.parametrize(
    ("title", "stem"),
    [("orders 3.5.xlsx", "orders-3-5"), ("Leeds: 25 stops", "Leeds-25-stops"), ("../<>", "day")],
)
def test_downloads_are_named_after_the_day(title, stem):
    assert file_stem(title) == stem


def test_the_next_days_stops_keep_a_saved_scenarios_settings(day):
    visitor = Visitor()
    visitor.open_saved(engine.Saved(day=day), "monday.greenhaul")
    visitor.open_upload("tuesday.csv", "", engine.Day(depots=day.depots, stops=day.stops[:2]))
    assert (visitor.day.fleet, visitor.day.conditions) == (day.fleet, day.conditions)
    assert "From the saved scenario, the fleet carried over." in visitor.remarks
