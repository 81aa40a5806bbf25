"""PSO, the textbook GWO and the MLP alone, and the decoder that they share."""

import json
import math
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given

from engine import FuelCorrection, InputError, Itinerary, Rules, VehicleType, compare, price, solve
from engine.files.streets import cache as map_cache
from engine.methods import method_named
from engine.model.building import build_model
from engine.problem.features import STREET_MAP, features_of
from engine.research.baselines.greedy import WEIGHTS_FILE, shipped_mlp
from engine.research.baselines.split import Decoder
from engine.research.training import guide as training
from engine.research.training.mlp_alone import MLP_ALONE
from engine.search.data.preprocessing import preprocess
from engine.search.guide.generated_days import generate_day
from engine.search.guide.network import Guide
from engine.search.incumbent import Incumbent
from tests.methods.feature_days import CHANGES, PLAIN, one_speed, with_stops
from tests.model.days import day_of, stop
from tests.model.working_days import locked, working_days
from tests.reference import problems
from tests.roads.maps import NODES, day_on, loop
from tests.strategies import examples, one_of

SWARMS = ("pso", "gwo-keys")
BASELINES = (*SWARMS, "mlp")


def generated(stops, seed=1):
    return generate_day(stops, np.random.default_rng(seed))


def every_split(day, ids):
    """Stops left out, cost and the types used, for each way to cut the tour and to choose types."""

    @cache
    def cost(name, stop_ids):
        plan = price(day, [Itinerary(stop_ids=stop_ids, vehicle_type=name)])
        return math.inf if plan.violations else plan.total_cost

    @cache
    def after(first):
        if first == len(ids):
            return [(0, 0.0, ())]
        ways = [(left + 1, rest, used) for left, rest, used in after(first + 1)]
        for end, vehicle in product(range(first + 1, len(ids) + 1), day.fleet):
            if (own := cost(vehicle.name, ids[first:end])) < math.inf:
                ways += [
                    (left, own + rest, (*used, vehicle.name))
                    for left, rest, used in after(end)
                    if vehicle.count is None or used.count(vehicle.name) < vehicle.count
                ]
        return ways

    return after(0)


@pytest.mark.parametrize("counts", [(None, None), (2, None), (1, 1)])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_split_is_the_best_of_all_cuts_and_types(counts, seed):
    fleet = [
        VehicleType.from_preset(preset, count=count)
        for preset, count in zip(("van_3.5t", "truck_7.5t"), counts, strict=True)
    ]
    day = generated(7, seed)
    stops = [
        replace(each, delivery_kg=150 * at, pickup_kg=400 * (at % 3)) for at, each in enumerate(day.stops)
    ]
    day, giant_tour = replace(day, fleet=fleet, stops=stops), np.arange(1, 8, dtype=np.int32)
    with ThreadPoolExecutor(1) as thread:
        data, _ = preprocess(build_model(day), giant_tour, None, False, thread)
    decoder = Decoder(data, np.zeros((2, 8), dtype=bool))
    left, cost, _ = min(every_split(day, tuple(each.id for each in stops)))
    assert tuple(decoder.scores(giant_tour[None])[0]) == (left, pytest.approx(cost, rel=3e-3))
    assert sum(len(trip.stops) for trip in decoder.tours(giant_tour)) == 7 - left


FEATURE_CHANGES = CHANGES | {
    "fuel correction": {
        "fleet": [one_speed(), one_speed(name="Thrifty", fuel_correction=FuelCorrection(factors=(0.6,)))]
    },
    "priorities": {"stops": with_stops(D={"priority": 1}), "fleet": [one_speed(count=1, payload_kg=1_100)]},
}


@pytest.fixture
def offered_costs(monkeypatch):
    """The exact cost of each route that a method offers, before any repair: infinite if it breaks a rule."""
    costs = []
    consider = Incumbent.consider

    def noting(incumbent, tours):
        costs.extend(map(incumbent.exact_cost, tours))
        consider(incumbent, tours)

    monkeypatch.setattr(Incumbent, "consider", noting)
    return costs


def assert_the_decoder_finds_the_optimum(day, offered_costs):
    """A swarm tries every order of so few stops, so only the decoder can make it miss the search's plan."""
    plan = solve(day, method="pso", iterations=10, threads=1)
    assert 0 < max(offered_costs) < math.inf
    best = solve(day, iterations=3, threads=1)
    assert {each.id for each in plan.unassigned} == {each.id for each in best.unassigned}
    assert plan.total_cost == pytest.approx(best.total_cost, rel=1e-3)


@pytest.mark.parametrize("feature", FEATURE_CHANGES)
def test_the_decoder_keeps_and_prices_each_feature_by_itself(feature, offered_costs):
    assert_the_decoder_finds_the_optimum(replace(PLAIN, **FEATURE_CHANGES[feature]), offered_costs)


def test_the_decoder_plans_on_a_street_map(offered_costs, tmp_path, monkeypatch):
    monkeypatch.setattr(map_cache, "cache_root", lambda: tmp_path)
    day = day_on(loop({"oneway": "yes"}), {name: NODES[name] for name in "ABCD"})
    assert_the_decoder_finds_the_optimum(day, offered_costs)
    with pytest.raises(InputError, match=r"does not cover street maps\. Plan on straight lines or a legs"):
        solve(day, method="exact")


@pytest.mark.parametrize("method", BASELINES)
def test_every_feature_that_a_baseline_supports_is_checked(method):
    days = (replace(PLAIN, **change) for change in FEATURE_CHANGES.values())
    assert method_named(method).supports == set().union(*map(features_of, days), [STREET_MAP])


@examples(40)
@given(locked(working_days(max_stops=8)) | working_days(max_stops=8), one_of(*BASELINES))
def test_a_plan_keeps_every_rule_or_the_locks_are_refused(day, method):
    try:
        outcome = problems(day, solve(day, method=method, iterations=2, threads=1))
    except InputError as refused:
        outcome = [] if day.locks and refused.field == "locks" else [refused]
    assert outcome == []


@pytest.mark.parametrize("method", BASELINES)
def test_a_fleet_of_many_single_vehicles_is_not_overdrawn(method):
    fleet = [VehicleType.from_preset("van_3.5t", name=f"V{at}", count=1) for at in range(8)]
    day = day_of(*(stop(str(at), at / 100, delivery_kg=500) for at in range(20)), fleet=fleet)
    plan = solve(day, method=method, iterations=1)
    assert (plan.stops_served, set(Counter(route.vehicle_type for route in plan.routes).values())) == (
        16,
        {1},
    )


@pytest.mark.parametrize("method", SWARMS)
def test_a_swarm_improves_and_nears_the_optimum_of_a_small_day(method):
    day = generated(9)
    first, last = (solve(day, method=method, iterations=iterations) for iterations in (0, 150))
    assert last.total_cost < first.total_cost
    assert last.total_cost < 1.05 * solve(day, iterations=3).total_cost
    assert (last.search.method, last.search.iterations, last.search.stopped_by) == (method, 150, "iterations")


@pytest.mark.parametrize("method", SWARMS)
def test_a_seed_gives_one_plan_on_any_number_of_threads(method):
    day = generated(40)
    one, two, other = (
        solve(day, method=method, iterations=3, threads=threads, seed=seed)
        for threads, seed in ((1, 1), (2, 1), (1, 2))
    )
    assert one.routes == two.routes != other.routes


@pytest.mark.parametrize("method", SWARMS)
def test_a_swarm_stops_on_the_users_word_and_on_convergence(method):
    day, stop_now = generated(6), threading.Event()

    def listen(progress):
        if progress.iterations == 2:
            stop_now.set()

    search = solve(day, method=method, iterations=10**6, stop=stop_now, on_progress=listen).search
    assert (search.stopped_by, search.iterations) == ("user", 2)
    assert solve(day, method=method, iterations=10**6, convergence=1e-4).search.stopped_by == "convergence"


@pytest.mark.parametrize("method", BASELINES)
def test_a_first_plan_is_always_finished(method):
    day, stop_now = generated(15), threading.Event()
    stop_now.set()
    plan = solve(day, method=method, stop=stop_now)
    assert (plan.search.stopped_by, plan.stops_served, problems(day, plan)) == ("user", 15, [])


def test_the_mlp_is_the_papers_and_plans_a_day_that_it_has_not_seen():
    mlp, day = shipped_mlp(), generated(60, seed=99)
    assert ([len(layer) for layer in mlp.biases], mlp.activation) == ([50, 100, 1], "tanh")
    held_out = json.loads(WEIGHTS_FILE.read_text())["about"]["held_out_average_precision"]
    assert held_out["guide"] > held_out["closeness"]
    assert solve(day, method="mlp").total_cost < 0.8 * solve(day, method="pso", iterations=0).total_cost


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_saved_weights_score_as_scikit_learn_does():
    example = training.label_arcs(generated(12), iterations=0)
    guide, mlp = training.fit([example], 1, MLP_ALONE._replace(most_epochs=3))
    expected = mlp.predict_proba(guide.scale(example.features))[:, 1]
    assert Guide.from_json(guide.to_json({})).score(example.features) == pytest.approx(expected, abs=1e-3)


def test_uncertain_demand_is_refused_unless_planned_on_averages():
    day = replace(generated(5), rules=Rules(demand_spread=0.3))
    with pytest.raises(InputError, match='"pso" does not cover uncertain demand'):
        solve(day, method="pso")
    assert problems(day, solve(day, method="pso", iterations=1, objective="averages")) == []


def test_a_comparison_takes_only_the_pack():
    with pytest.raises(InputError, match=r"Use one of: gwo-mlp, gwo\."):
        compare(generated(3), [], method="pso")


def test_the_research_methods_are_not_loaded_until_they_are_used():
    probe = "import sys, engine.solver; print([name for name in sys.modules if 'engine.research' in name])"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "[]"
