"""The exact model, against enumeration by the reference and against published optima."""

import csv
import json
import threading
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from hypothesis import given

import engine
from engine import Conditions, InputError, Prices, Rules, VehicleType, solve
from engine.model.building import build_model
from engine.problem import features
from engine.problem.fuel_correction import FuelCorrection
from engine.research.exact.branching import Branching
from engine.research.exact.method import EXACT
from engine.research.exact.ways import Scope, find_ways
from engine.search.guide.generated_days import generate_day
from tests.methods.feature_days import CHANGES, JAM, PLAIN, STOPS
from tests.model.days import HOUR_S, day_of, highways, stop, trucks
from tests.model.test_solving import scheduled_by_the_engine
from tests.model.working_days import working_days
from tests.reference import Trip, best_plan, best_schedule, problems
from tests.strategies import examples

exact = partial(solve, method="exact", iterations=10**6)


def cost_of(routes):
    return sum(route.cost for route in routes)


def proven(day):
    plan = exact(day)
    assert (plan.search.stopped_by, problems(day, plan)) == ("proof", [])
    assert plan.search.bound == pytest.approx(plan.search.model_cost, rel=1e-5, abs=1e-5)
    return plan


def at_every_level(trip):
    """Every choice of levels, from every departure that puts some stop on an edge of its window."""
    levels = np.arange(trip.vehicle.top_kmh, trip.vehicle.min_kmh - 1, -5).tolist()
    tried = []
    for speeds in product(levels, repeat=len(trip.roads)):
        departures, offset_s = {trip.opens_s}, 0.0
        for leg, place in enumerate(trip.stops):
            offset_s += trip.drive_leg(leg, 0.0, speeds[leg])[0]
            edges_s = (
                place.window_start_s,
                place.window_end_s,
                place.window_end_s + trip.day.rules.max_late_s,
            )
            departures |= {edge_s - offset_s for edge_s in edges_s}
            offset_s += trip.services_s[leg]
        tried += [trip.follow([depart_s], speeds) for depart_s in departures]
    return min(
        (driven for driven in tried if not driven.broken), key=lambda driven: driven.cost, default=None
    )


@pytest.mark.parametrize("late_s", [0, 1_800])
def test_the_optimum_is_that_of_trying_every_speed_level(late_s):
    fleet = [
        VehicleType.from_preset("paper_1", min_kmh=70, top_kmh=80, fixed_cost=30),
        VehicleType.from_preset("van_3.5t", min_kmh=75, top_kmh=80, count=1, fixed_cost=25),
    ]
    rules = Rules(max_late_s=late_s, break_after_s=None)
    day = day_of(*STOPS[:3], fleet=fleet, rules=rules, prices=Prices(wage_per_h=4, late_per_min=0.02))
    assert proven(day).search.model_cost == pytest.approx(cost_of(best_plan(day, at_every_level)), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("feature", CHANGES)
def test_with_one_speed_the_optimum_is_that_of_brute_force(feature):
    """Levels then lose nothing. Each feature must change the optimum, or it would not be tested."""
    day = replace(PLAIN, **CHANGES[feature])
    best = cost_of(best_plan(day, partial(best_schedule, guesses=24, polished=2)))
    plan = proven(day)
    assert (plan.search.model_cost, plan.total_cost) == pytest.approx((best, best), rel=2e-4)
    undone = {"deliveries first": {"rules": Rules()}, "weather": {"conditions": Conditions()}}
    without = replace(day, **undone[feature]) if feature in undone else PLAIN
    assert abs(exact(without).search.model_cost / best - 1) > 1e-3


def test_every_feature_that_it_supports_is_checked_against_brute_force():
    """But for priorities, which cannot change a plan that serves every stop."""
    checked = set().union(*(features.features_of(replace(PLAIN, **change)) for change in CHANGES.values()))
    assert EXACT.supports - checked == {features.PRIORITIES}


@pytest.mark.slow
@examples(15, shrink=False)
@given(working_days(min_stops=2, max_stops=3))
def test_on_any_day_the_model_is_just_above_the_best_plan_at_free_speeds(day):
    day = replace(day, fleet=[replace(v, fuel_correction=None, count=None) for v in day.fleet])
    if day.traffic:  # no break at the roadside, then
        day = replace(day, traffic=day.traffic[:1], rules=replace(day.rules, break_after_s=None))
    best = best_plan(day, scheduled_by_the_engine)
    plan = exact(day)
    assert problems(day, plan) == []
    assert plan.stops_served == sum(len(route.itinerary.stop_ids) for route in best)
    assert cost_of(best) - 1e-4 <= plan.total_cost <= plan.search.model_cost * 1.002 + 1e-4
    assert plan.search.model_cost <= cost_of(best) * 1.01 + 1e-4


@pytest.mark.parametrize("fixed_cost", [0, 60])
def test_solving_each_number_of_vehicles_apart_finds_the_same(monkeypatch, fixed_cost):
    day = day_of(*STOPS, hours=(6, 18), fleet=trucks(fixed_cost=fixed_cost, payload_kg=2_000, min_kmh=80))
    whole, branch = proven(day).search.model_cost, Branching._branch
    monkeypatch.setattr(
        Branching, "_branch", lambda self, most_nodes: branch(self, most_nodes) if most_nodes > 1 else 0.0
    )
    assert proven(day).search.model_cost == pytest.approx(whole, rel=1e-5)


def test_a_way_is_the_drive_that_it_stands_for():
    """Downhill and through a jam, so that neither load nor departure is linear."""
    day = day_of(stop("A", 0.2, elevation_m=-500), traffic=[JAM], fleet=trucks(min_kmh=90))
    _, ways = find_ways(
        build_model(day), 0, (0, 1), Scope(6 * HOUR_S, 10 * HOUR_S, 12 * HOUR_S, 0.0, 3_400.0)
    )
    assert len({way.light_kg for way in ways}) > 1
    for depart_s, load_kg in np.random.default_rng(1).uniform(
        (6 * HOUR_S, 0), (10 * HOUR_S, 3_400), (200, 2)
    ):
        (way,) = (w for w in ways if w.from_s <= depart_s <= w.to_s and w.light_kg <= load_kg <= w.heavy_kg)
        arrive_s, causes = Trip(day, day.fleet[0], ["A"], reserve_kg=load_kg).drive_leg(0, depart_s, 90)
        later_s, litres = depart_s - way.from_s, sum(causes.values())
        assert way.driving_s + way.driving_per_s * later_s == pytest.approx(arrive_s - depart_s, abs=1e-3)
        modelled = way.litres + way.litres_per_s * later_s + way.litres_per_kg * (load_kg - way.light_kg)
        assert litres - 1e-6 <= modelled <= litres * (1.1 if way.driving_per_s else 1.005)


def test_stops_at_one_spot_do_not_form_a_loop_of_their_own():
    day = day_of(*(stop(name, service_s=0) for name in "ABC"))
    assert [len(route.stop_ids) for route in proven(day).routes] == [3]


def test_a_stop_that_no_vehicle_can_serve_is_left_out():
    day = day_of(stop("A"), stop("late", hours=(0, 0.1)), legs=highways("A", "late"))
    assert [(left.id, left.kind) for left in proven(day).unassigned] == [("late", "impossible")]


def test_a_stop_beyond_the_longest_route_is_left_out():
    day = day_of(stop("A", 0.1), stop("far", 1), legs=highways("far"), rules=Rules(max_distance_km=60))
    assert [(left.id, left.kind) for left in proven(day).unassigned] == [("far", "impossible")]


def test_with_nothing_to_serve_the_optimum_is_nothing():
    assert proven(day_of(stop("heavy", delivery_kg=9_000))).search.model_cost == 0


def test_a_published_optimum_is_found(public_data):
    rows = csv.reader((public_data / "prplib/reference.csv").read_text().splitlines())
    optimum = next(float(row[1]) for row in rows if row[0] == "UK10_01")
    plan = exact(engine.read_day(public_data / "prplib/UK10_01.txt"))
    assert plan.total_cost == pytest.approx(optimum, abs=1e-3)
    assert optimum < plan.search.model_cost < optimum * 1.001


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rules": Rules(demand_spread=0.2)}, "uncertain demand"),
        ({"fleet": trucks(fuel_correction=FuelCorrection(factors=(1.1,)))}, "fuel correction"),
        ({"stops": [stop(str(at)) for at in range(41)]}, "up to 40 stops, and this day has 41"),
        ({"fleet": trucks(count=1, payload_kg=1_500)}, "must serve every stop"),
        (
            {"stops": [replace(STOPS[0], priority=1), STOPS[3]], "fleet": trucks(count=1, payload_kg=1_500)},
            "must serve every stop",
        ),
        (
            {"stops": [stop("far", 2)], "traffic": [JAM], "rules": Rules(break_after_s=HOUR_S)},
            "no way to serve far",
        ),
    ],
)
def test_what_it_does_not_cover_is_refused(changes, words):
    with pytest.raises(InputError, match=words) as refused:
        exact(replace(day_of(*STOPS), **changes))
    assert refused.value.field == "method"


def test_the_shortest_routes_are_priced_in_kilometres():
    day = day_of(*STOPS)
    plan = exact(day, objective="distance")
    assert plan.search.model_cost == pytest.approx(plan.distance_km, abs=1e-3)
    assert plan.distance_km == pytest.approx(solve(day, iterations=3, objective="distance").distance_km)


def test_a_limit_on_nodes_leaves_a_bound():
    day = day_of(*STOPS, hours=(6, 18))
    search = exact(day, iterations=0).search
    assert search.stopped_by == "iterations"
    assert 0 < search.bound <= exact(day).search.model_cost


def test_the_users_stop_leaves_a_plan_that_keeps_the_rules():
    day, stop_now = generate_day(12, np.random.default_rng(3)), threading.Event()
    plan = exact(day, stop=stop_now, on_progress=lambda at: at.phase == "searching" and stop_now.set())
    assert (plan.search.stopped_by, plan.stops_served, problems(day, plan)) == ("user", 12, [])


def test_the_bound_is_written_and_saved(tmp_path):
    day = day_of(*STOPS[:2])
    plan = exact(day)
    written = json.loads(engine.plan_to_json(plan))["search"]
    assert (written["model_cost"], written["bound"]) == (plan.search.model_cost, plan.search.bound)
    (tmp_path / "day.greenhaul").write_bytes(engine.save(engine.Saved(day=day, plan=plan)))
    assert engine.read_saved(tmp_path / "day.greenhaul").plan.search == plan.search
