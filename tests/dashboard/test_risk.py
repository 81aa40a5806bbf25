from dataclasses import replace
from html import unescape

import pytest

import engine
from dashboard.state.planning import SearchOptions
from dashboard.state.risk import Risk
from dashboard.state.solved import Solved
from dashboard.views.plan import risk_figures
from engine import Rules
from engine.reports import risk
from engine.reports.wording import Money


@pytest.fixture
def varying(day):
    return replace(day, rules=Rules(demand_spread=0.4))


@pytest.fixture
def brief(monkeypatch):
    """Searches of two iterations. Gives the arguments of each."""
    calls, solve = [], engine.solve

    def counted(day, **options):
        calls.append(options)
        return solve(day, **options | {"seconds": None, "iterations": 2, "threads": 1})

    monkeypatch.setattr(engine, "solve", counted)
    return calls


def test_a_simulation_is_the_engines_and_is_kept_only_for_the_same_day_and_plan(varying, drive):
    work, plan = Risk(), drive(varying)
    first = work.simulation("plan", varying, plan).result()
    assert (first.costs == engine.simulate(varying, plan).costs).all()
    assert work.is_simulated("plan", varying, plan)
    dearer = replace(varying, prices=replace(varying.prices, fuel_per_l=3.0))
    assert not work.is_simulated("plan", dearer, drive(dearer))
    assert work.simulation("plan", dearer, drive(dearer)).result().mean_cost > first.mean_cost


def test_the_search_on_averages_belongs_to_the_day_that_was_planned(varying, drive, brief):
    work, solved = Risk(), Solved(varying, drive(varying))
    job = work.compare(solved, SearchOptions())
    job.wait()
    assert [(call["objective"], call["start"]) for call in brief] == [("averages", solved.plan)]
    assert job.result.plan.stops_served == 4
    assert work.job_for(solved) is job
    other = replace(varying, rules=Rules(demand_spread=0.1))
    assert work.job_for(Solved(other, drive(other))) is None
    work.stop()
    assert work.job_for(solved) is None


def test_a_skipped_search_on_averages_gives_no_plan(varying, drive, monkeypatch):
    plan = drive(varying)
    monkeypatch.setattr(engine, "solve", lambda *_, stop, **__: stop.wait() and plan)
    job = Risk().compare(Solved(varying, plan), SearchOptions())
    job.stop()
    job.wait()
    assert (job.result, job.error) == (None, None)


def test_the_histogram_holds_every_day_even_where_all_cost_the_same(day, varying, drive):
    for each in (varying, day):
        simulation = engine.simulate(each, drive(each), days=500)
        figure = risk_figures.histogram(simulation, risk.Outlook.of(simulation), Money("€"))
        assert sum(figure.data[0].y) == pytest.approx(100)


def test_names_stay_text_in_the_tables(hostile_day, hostile, drive):
    day = replace(hostile_day, rules=Rules(demand_spread=0.4))
    plan = drive(day)
    simulation = engine.simulate(day, plan, days=500)
    late = risk.late_stops(day, plan, simulation)
    assert (late[0].stop.id, late[0].chance) == ("C", 1)
    for html in (
        risk_figures.routes(day, plan, simulation, Money.of(day, plan)),
        risk_figures.late_stops(day, plan, late),
    ):
        assert hostile in unescape(html)
        assert "<b>{{" not in html
        assert "<u>" not in html
