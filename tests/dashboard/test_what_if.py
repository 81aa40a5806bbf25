from dataclasses import replace

import pytest

from dashboard.state import comparing
from dashboard.state.planning import SearchOptions
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.state.what_if import WhatIf
from dashboard.views.what_if.page import base_in_words
from engine import Conditions, InputError, Scenario


@pytest.fixture(autouse=True)
def _hurry(monkeypatch):
    monkeypatch.setattr(comparing, "comparison_budget_s", lambda *_: 0.2)


@pytest.fixture
def solved(day, plan):
    return Solved(day, plan)


def compared(what_if, solved):
    what_if.start(solved, SearchOptions())
    what_if.job.wait()
    what_if.collect()
    return what_if.comparison(solved)


def test_a_pin_is_priced_at_once_and_replanned_later(solved):
    what_if = WhatIf(pins=["Heat wave"])
    (outcome,) = what_if.comparison(solved).outcomes
    assert (outcome.retuned.total_cost < solved.plan.total_cost, outcome.replanned) == (True, None)
    assert compared(what_if, solved).outcomes[0].replanned is not None


def test_results_are_never_shown_for_another_base_other_routes_or_other_scenarios(solved, drive):
    what_if = WhatIf(pins=["Fuel +30 %"])
    compared(what_if, solved)
    dearer = replace(solved.day, prices=replace(solved.day.prices, fuel_per_l=2))
    fewer = replace(solved.plan, routes=solved.plan.routes[:1])
    for other in (Solved(dearer, drive(dearer)), Solved(solved.day, fewer)):
        assert not what_if.is_asked(other)
        assert what_if.comparison(other).search is None
        assert what_if.base_plan(other) is other.plan
    assert what_if.question(Solved(dearer, fewer)).scenarios[0].prices.fuel_per_l == pytest.approx(2.6)
    what_if.pin("Heat wave")
    assert [outcome.replanned for outcome in what_if.comparison(solved).outcomes] == [None, None]


def test_removing_a_scenario_or_taking_the_better_base_keeps_the_results(solved):
    what_if = WhatIf(pins=["Winter gale", "Heat wave"])
    whole = compared(what_if, solved)
    what_if.unpin("Winter gale")
    left = what_if.comparison(Solved(solved.day, whole.base))
    assert left.outcomes == whole.outcomes[1:]
    assert left.candidates[0].costs == whole.candidates[0].costs[::2]


def test_other_stops_make_the_results_stale_and_keep_the_scenarios(solved):
    visitor = Visitor()
    visitor.open_upload("monday.csv", "", solved.day)
    visitor.workspace.solved = solved
    visitor.workspace.what_if.pin(Scenario(name="Calm", conditions=Conditions()))
    compared(visitor.workspace.what_if, solved)
    visitor.open_upload("tuesday.csv", "", replace(solved.day, stops=solved.day.stops[:2]))
    what_if = visitor.workspace.what_if
    assert (what_if.outdated, what_if.names) == ("monday.csv", ["Calm"])
    assert not what_if.is_asked(solved)


def test_a_pin_follows_a_renaming_of_the_currency(solved):
    what_if = WhatIf(pins=[Scenario(name="Then", prices=replace(solved.day.prices, currency="SEK"))])
    assert what_if.comparison(solved).outcomes[0].day == solved.day


@pytest.mark.parametrize(
    ("pins", "name", "message"),
    [(["Heat wave"], "heat WAVE", "is taken"), ([], "base", "is taken"), (list("abcdef"), "g", "Up to 6")],
)
def test_a_pin_that_does_not_fit_changes_nothing(pins, name, message):
    what_if = WhatIf(pins=list(pins))
    with pytest.raises(InputError, match=message):
        what_if.pin(Scenario(name=name))
    assert what_if.pins == pins


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({}, "planned for"),
        ({"demand_spread": 0.2}, "with no general spread of demand"),
        ({"break_s": 600}, "with breaks of 45 min"),
        ({"max_stops": 3}, "with no cap on a route’s stops or distance"),
        ({"max_distance_km": 300}, "with no cap on a route’s stops or distance"),
    ],
)
def test_the_heading_names_the_rules_that_have_changed_since_the_base(solved, rules, named):
    now = replace(solved.day, rules=replace(solved.day.rules, **rules))
    title, text = base_in_words(WhatIf().comparison(solved), now, by_hand=False)
    assert ("before your changes" in title, named in text) == (bool(rules), True), text
