from dataclasses import replace

import pytest

import engine
from dashboard.state.comparing import Question, comparison_budget_s
from dashboard.state.planning import EFFORTS, SearchOptions, budget_s
from dashboard.state.solved import Solved
from dashboard.state.workspace import Workspace
from engine import Conditions, InputError, Prices, Rules, Stop
from sample_data import SAMPLES


@pytest.fixture
def planned(day, plan):
    solved = Solved(day, plan)
    return Workspace(title="", description="", loaded=day, day=day, solved=solved, shortest=solved)


def change(workspace, **parts):
    workspace.day = replace(workspace.day, **parts)


def search(workspace):
    workspace.start(SearchOptions())
    workspace.job.wait()
    assert workspace.has_news
    workspace.collect()


def test_budgets_grow_with_the_day():
    assert [budget_s(effort, 100) for effort in EFFORTS] == [3, 10, 60]
    assert budget_s("Quick", 1_000) == pytest.approx(15, abs=0.1)
    assert budget_s("Quick", 5) < 1
    assert budget_s("Thorough", 5_000) == 600
    six = Question(SAMPLES[1].load(), (engine.Scenario(name="any"),) * 6)
    assert comparison_budget_s("Quick", six) == pytest.approx(16, abs=0.5)


def test_a_change_of_conditions_or_prices_reprices_and_keeps_the_baseline(planned, plan):
    change(planned, conditions=Conditions(surface="cobbles"), prices=Prices(fuel_per_l=3))
    priced = planned.plan()
    assert priced.total_cost == engine.price(planned.day, plan, speeds="best").total_cost > plan.total_cost
    assert planned.plan() is priced
    assert planned.savings(priced).baseline.conditions == planned.day.conditions
    assert "another fuel price" in planned.differences


def test_a_change_of_rules_shows_what_breaks_and_drops_the_baseline(planned):
    change(planned, rules=Rules(max_late_s=0))
    assert planned.plan().violations
    assert planned.savings(planned.plan()) is None
    change(planned, rules=Rules())
    assert planned.savings(planned.plan()) is not None


def test_renaming_a_vehicle_type_changes_no_figure(planned, day, plan):
    baseline = planned.savings(plan).baseline
    change(planned, fleet=(day.fleet[0], replace(day.fleet[1], name="Lorry")))
    assert planned.savings(planned.plan()).baseline.total_cost == pytest.approx(baseline.total_cost)
    assert [route.vehicle for route in planned.plan().routes] == ["Lorry 1", "Van 1"]
    assert planned.plan().total_cost == pytest.approx(plan.total_cost)


def test_routes_of_a_removed_vehicle_type_go_to_another_and_show_the_overload(planned, day):
    change(planned, fleet=day.fleet[:1])
    assert {route.vehicle_type for route in planned.plan().routes} == {"Van"}
    assert "1,200 kg" in " ".join(planned.plan().violations)


def test_a_curve_outlives_only_the_moves_of_its_own_slider(planned, day):
    wind, heat = (planned.sweep(planned.plan(), field) for field in ("wind_ms", "temperature_c"))
    change(planned, conditions=replace(day.conditions, wind_ms=20))
    assert planned.sweep(planned.plan(), "wind_ms") is wind
    assert wind.costs[20] == pytest.approx(planned.plan().total_cost)
    assert planned.sweep(planned.plan(), "temperature_c").costs != heat.costs


@pytest.mark.slow
def test_a_job_plans_the_day_and_its_baseline_and_keeps_reasons(day):
    day = replace(day, stops=(*day.stops, Stop(id="heavy", lat=50.1, lon=4.1, delivery_kg=9_000)))
    workspace = Workspace(title="", description="", loaded=day, day=day)
    search(workspace)
    plan = workspace.plan()
    assert (plan.stops_served, [stop.kind for stop in plan.unassigned]) == (4, ["impossible"])
    assert workspace.savings(plan).comparable
    assert workspace.savings(plan).baseline.distance_km <= plan.distance_km + 1e-6

    shortest = workspace.shortest
    change(workspace, conditions=Conditions())
    search(workspace)
    assert workspace.shortest is shortest
    assert workspace.differences == []


def test_stop_keeps_a_plan_and_a_baseline(day):
    workspace = Workspace(title="", description="", loaded=day, day=day)
    workspace.start(SearchOptions(effort="Thorough"))
    workspace.job.stop()
    workspace.job.wait()
    workspace.collect()
    assert workspace.plan().search.stopped_by == "user"
    assert workspace.savings(workspace.plan()) is not None
    assert workspace.shortest_cut_short


@pytest.mark.parametrize(
    ("fault", "told"), [(InputError("No good."), "No good."), (KeyError("x"), "a fault")]
)
def test_a_failed_search_is_reported_and_keeps_the_plan(planned, plan, monkeypatch, fault, told):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr(engine, "solve", fail)
    search(planned)
    assert told in planned.error
    assert planned.solved.plan is plan
