"""What carries over from one day to the next, and what must not."""

from dataclasses import replace

import pytest

from dashboard.state.solved import Solved
from dashboard.state.visitor import UPLOAD, Visitor
from engine import Conditions, Prices
from sample_data import SAMPLES


@pytest.fixture
def visitor(started):
    visitor = Visitor()
    visitor.choose(SAMPLES[0].key)
    return visitor


def test_samples_are_planned_at_once_and_an_upload_waits(visitor, started, day):
    visitor.choose(SAMPLES[1].key)
    visitor.open_upload("mine.csv", "", day)
    visitor.advance()
    assert started == [SAMPLES[0].title, SAMPLES[1].title]
    visitor.ask_for_plan()
    visitor.advance()
    assert started[-1] == "mine.csv"


def test_an_upload_takes_nothing_from_the_sample(visitor, day):
    visitor.edit(prices=Prices(fuel_per_l=9))
    visitor.open_upload("mine.csv", "", day)
    assert visitor.day == day
    assert "prices stay with" in visitor.remarks[0]
    visitor.choose(SAMPLES[0].key)
    assert visitor.day.prices.fuel_per_l == 9


def test_conditions_that_were_set_follow_the_planner_until_reset(visitor, day):
    visitor.set_condition("temperature_c", -5)
    weather = visitor.day.conditions
    visitor.open_upload("mine.csv", "", day)
    assert visitor.day.conditions == weather
    assert "that you set apply" in visitor.remarks[0]
    visitor.reset("conditions")
    visitor.choose(SAMPLES[0].key)
    assert visitor.day.conditions == SAMPLES[0].load().conditions


def test_a_new_settings_file_wins_only_if_it_has_conditions(visitor, day):
    visitor.set_condition("temperature_c", -5)
    visitor.open_upload("mine.csv", "", replace(day, conditions=Conditions()), new_settings=True)
    assert visitor.day.conditions.temperature_c == -5
    visitor.open_upload("mine.csv", "", day, new_settings=True)
    assert visitor.day.conditions == day.conditions
    assert "settings file" in visitor.remarks[0]


def test_adding_a_fleet_file_keeps_the_routes_and_the_other_edits(visitor, day, plan):
    visitor.open_upload("mine.csv", "", day)
    visitor.workspace.solved = Solved(day, plan)
    visitor.edit(prices=Prices(fuel_per_l=9), fleet=day.fleet[:1])
    visitor.open_upload("mine.csv", "", replace(day, fleet=day.fleet[1:]))
    assert (visitor.day.prices.fuel_per_l, visitor.day.fleet) == (9, day.fleet[1:])
    assert visitor.workspace.solved.plan is plan
    assert "replace your changes to the fleet" in " ".join(visitor.remarks)


def test_other_stops_do_not_inherit_the_routes(visitor, day, plan):
    visitor.open_upload("mine.csv", "", day)
    visitor.workspace.solved = Solved(day, plan)
    visitor.open_upload("next.csv", "", replace(day, stops=day.stops[:2]))
    assert visitor.workspaces[UPLOAD].plan() is None
