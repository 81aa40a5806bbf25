"""A day's features, and that no method or fast path takes a day with one that it does not know."""

from dataclasses import MISSING, dataclass, field, fields, make_dataclass, replace

import numpy as np
import pytest

from engine import Conditions, Day, InputError, Itinerary, Lock, Prices, Rules, Scenario, Stop, price, solve
from engine import sensitivity as costs_under
from engine.editing import moves
from engine.methods import METHODS, method_named
from engine.problem import features
from engine.problem.features import features_of
from engine.problem.scenario import PARTS
from engine.search import run, warm_up
from engine.search.data import arc_costs, fast_paths
from engine.whatif import sensitivity
from engine.whatif.attribution import CAUSES
from tests.methods.feature_days import CHANGES, JAM, PLAIN, one_speed, with_stops
from tests.model.days import day_of, stop, trucks

SEARCHES = ("gwo-mlp", "gwo")
RESEARCH = [name for name in METHODS if name not in SEARCHES]
DAY = replace(
    PLAIN,
    fleet=trucks(),
    traffic=[JAM],
    locks=[Lock(vehicle="Own", vehicle_type="truck_7.5t", stop_ids=["A"])],
)
BY_DISTANCE = day_of(
    *(stop(str(at), at / 100, hours=(8, 12), delivery_kg=100) for at in range(1, 6)),
    prices=Prices(fuel_per_l=0, wage_per_h=0, per_km=1),
    rules=Rules(max_late_s=0, max_shift_s=None, break_after_s=None),
)
ALL_FIELD_NAMES = (features.BASIC, features.COSMETIC, *(feature.fields for feature in features.NAMED))


def with_new_field(part, value, default=None):
    """The same part of a day, as if its class had gained the field `tolls`."""
    base = type(part)
    gained = make_dataclass(
        base.__name__, [("tolls", object, field(default=default))], bases=(base,), frozen=True, kw_only=True
    )
    return gained(**{each.name: getattr(part, each.name) for each in fields(part)}, tolls=value)


def extended(day, where, value, default=None):
    """The day with a new field in itself, in one of its parts, or in the last of a list of parts."""
    if where == "day":
        return with_new_field(day, value, default)
    if where == "fuel":
        fuel = with_new_field(day.fleet[0].fuel, value, default)
        return replace(day, fleet=[replace(day.fleet[0], fuel=fuel)])
    part = getattr(day, where)
    if isinstance(part, tuple):
        return replace(day, **{where: (*part[:-1], with_new_field(part[-1], value, default))})
    return replace(day, **{where: with_new_field(part, value, default)})


def unknown_words(day):
    return [feature.words for feature in features_of(day) if feature not in features.NAMED]


PLACES = ("day", "depots", "stops", "fleet", "fuel", "conditions", "prices", "traffic", "rules", "locks")


@pytest.mark.parametrize("where", [*PLACES, "surface_factors"])
def test_a_new_field_is_a_feature_only_where_it_is_off_its_default(where):
    assert features_of(extended(DAY, where, 2.0, default=2.0)) == features_of(DAY)
    assert unknown_words(extended(DAY, where, 0.0, default=2.0)) == ['the setting "tolls"']
    assert unknown_words(extended(DAY, where, np.zeros(3))) == ['the setting "tolls"']


def test_a_new_field_with_no_default_is_always_a_feature():
    assert unknown_words(extended(DAY, "rules", None, default=MISSING)) == ['the setting "tolls"']


def test_a_new_class_in_a_known_field_is_a_feature():
    @dataclass(frozen=True)
    class Battery:
        kwh: float = 80.0

    vehicle = one_speed()
    object.__setattr__(vehicle, "fuel", Battery())
    assert unknown_words(replace(PLAIN, fleet=[vehicle])) == ['"Battery"']


def test_names_and_remarks_are_no_features():
    stops = with_stops(A={"name": "Bakery", "extras": (("Phone", "0123"),)})
    labelled = replace(PLAIN, stops=stops, prices=Prices(currency="£"), volume_unit="pallets", notes=["Hm."])
    assert features_of(labelled) == features_of(PLAIN)


def test_a_rule_that_cannot_bind_is_not_in_use():
    stops = with_stops(A={"delivery_volume": 3}, B={"delivery_volume": 2})
    assert features.VOLUME not in features_of(replace(PLAIN, stops=stops, fleet=[one_speed(volume=5)]))
    assert features.VOLUME in features_of(replace(PLAIN, stops=stops, fleet=[one_speed(volume=4)]))
    assert features.BREAKS not in features_of(PLAIN)
    assert features.BREAKS in features_of(replace(PLAIN, **CHANGES["breaks"]))


def test_a_field_whose_default_is_a_rule_has_a_name():
    """An unnamed field goes unseen at its default, so that default must mean that it is switched off."""
    classes = {data_class for names in ALL_FIELD_NAMES for data_class in names}
    assert {Day, Stop, Rules} < classes
    unseen = [
        f"{data_class.__name__}.{each.name}"
        for data_class in classes
        for each in fields(data_class)
        if not features.is_named(data_class, each.name) and each.default is not MISSING and each.default
    ]
    assert unseen == []


def test_each_field_that_is_named_exists_and_is_named_once():
    named = [(owner, name) for listed in ALL_FIELD_NAMES for owner, names in listed.items() for name in names]
    assert len(set(named)) == len(named)
    assert [name for owner, name in named if name not in {each.name for each in fields(owner)}] == []
    declared = {value for value in vars(features).values() if isinstance(value, features.Feature)}
    assert declared == set(features.NAMED)


@pytest.mark.parametrize("where", PLACES)
@pytest.mark.parametrize("method", RESEARCH)
def test_a_research_method_refuses_a_new_setting(method, where):
    with pytest.raises(InputError, match=f'"{method}" does not cover the setting "tolls"') as refused:
        solve(extended(DAY, where, 5.0), method=method)
    assert refused.value.field == "method"


@pytest.mark.parametrize("method", METHODS)
def test_a_new_setting_at_its_default_changes_no_plan(method):
    day = replace(PLAIN, stops=PLAIN.stops[:2])
    plan = solve(extended(day, "rules", None), method=method, iterations=2)
    assert plan.routes == solve(day, method=method, iterations=2).routes


@pytest.mark.parametrize("method", SEARCHES)
def test_the_search_takes_a_new_setting(method):
    assert solve(extended(DAY, "rules", 5.0), method=method, iterations=1).stops_served == len(DAY.stops)


def search_data_of(day, monkeypatch, **options):
    """What `solve` builds for the day."""
    built = []
    preprocess = run.preprocess

    def noting(*arguments, **keywords):
        built.append(preprocess(*arguments, **keywords))
        return built[-1]

    with monkeypatch.context() as patch:
        patch.setattr(run, "preprocess", noting)
        solve(day, iterations=0, **options)
    return built[0][0]


def test_pricing_by_distance_steps_aside(monkeypatch):
    assert search_data_of(BY_DISTANCE, monkeypatch).by_distance
    assert not search_data_of(extended(BY_DISTANCE, "prices", 5.0), monkeypatch).by_distance


def test_the_plain_search_steps_aside(monkeypatch):
    uncertain = replace(BY_DISTANCE, rules=replace(BY_DISTANCE.rules, demand_spread=0.2))
    assert search_data_of(uncertain, monkeypatch, objective="distance").is_plain
    assert not search_data_of(extended(uncertain, "rules", 5.0), monkeypatch, objective="distance").is_plain


@pytest.mark.parametrize("feature", ["traffic", "early service", "shift", "breaks", "longest route"])
def test_the_plain_search_steps_aside_for_what_needs_running_totals(feature):
    assert fast_paths.is_plain(features_of(BY_DISTANCE), by_distance=True)
    assert not fast_paths.is_plain(features_of(replace(BY_DISTANCE, **CHANGES[feature])), by_distance=True)


def test_scaling_far_arcs_steps_aside(monkeypatch):
    positions = np.random.default_rng(1).uniform(-0.3, 0.3, (130, 2)).tolist()
    day = day_of(*(stop(str(at), *position) for at, position in enumerate(positions)))
    driven = search_data_of(day, monkeypatch).arcs["cost"]
    monkeypatch.setattr(arc_costs, "_SCALED_FROM_PLACES", 100)
    assert (search_data_of(day, monkeypatch).arcs["cost"] != driven).any()
    assert (search_data_of(extended(day, "conditions", 5.0), monkeypatch).arcs["cost"] == driven).all()


def test_leaving_out_stops_that_fail_alone_steps_aside(monkeypatch):
    day = day_of(stop("A"), stop("too soon", hours=(0, 0.1)), hours=(6, 18))
    assert list(search_data_of(day, monkeypatch).stops) == [1]
    assert list(search_data_of(extended(day, "fleet", 5.0), monkeypatch).stops) == [1, 2]


@pytest.mark.parametrize(("tolls", "routes_priced"), [(None, 1), (5.0, 2)])
def test_pricing_only_the_edited_routes_steps_aside(monkeypatch, tolls, routes_priced):
    day = extended(BY_DISTANCE, "rules", tolls)
    plan = price(day, [Itinerary(stop_ids=["1", "2"]), Itinerary(stop_ids=["3", "4", "5"])])
    counts = []
    monkeypatch.setattr(moves, "price", lambda day, routes: counts.append(len(routes)) or price(day, routes))
    edited = moves.reverse_route(day, plan, plan.routes[0].vehicle)
    assert [route.stop_ids for route in edited.routes] == [("2", "1"), ("3", "4", "5")]
    assert counts == [routes_priced]


@pytest.mark.parametrize(("where", "models"), [("nowhere", 1), ("day", 2), ("changes", 2)])
def test_sharing_a_model_between_conditions_steps_aside(monkeypatch, where, models):
    plan = price(PLAIN, [Itinerary(stop_ids=["A", "C"])])
    day = PLAIN
    changes = [Conditions(wind_ms=5), Conditions(wind_ms=20)]
    expected = [price(replace(day, conditions=each), plan, speeds="best").total_cost for each in changes]
    if where == "day":
        day = extended(day, "stops", 5.0)
    if where == "changes":
        changes = [Scenario(name="Tolls", conditions=with_new_field(each, 5.0)) for each in changes]
    built = []
    build = sensitivity.Evaluator.of
    monkeypatch.setattr(
        sensitivity.Evaluator, "of", lambda day, network: built.append(day) or build(day, network)
    )
    assert costs_under(day, plan, changes) == pytest.approx(expected)
    assert len(built) == models


def test_every_condition_and_part_of_a_scenario_has_a_cause():
    """Otherwise the causes of a change in cost would not add up to it."""
    conditions = [name for cause in CAUSES.values() for name in cause.conditions]
    assert sorted(conditions) == sorted(each.name for each in fields(Conditions))
    assert sorted(["conditions", *(part for cause in CAUSES.values() for part in cause.parts)]) == sorted(
        PARTS
    )


@pytest.mark.parametrize(("on_disk", "phase"), [(True, "loading"), (False, "compiling")])
@pytest.mark.parametrize("method", ["pso", "exact"])
def test_progress_says_compiling_only_for_kernels_that_are_not_on_disk(monkeypatch, method, on_disk, phase):
    method_warm_up = method_named(method).warm_up
    method_warm_up(lambda _: None)
    method_warm_up._ready.clear()
    monkeypatch.setattr(warm_up, "is_compiled", lambda _: on_disk)
    phases = []
    for _ in range(2):
        solve(warm_up.tiny_day(), method=method, iterations=1, on_progress=lambda at: phases.append(at.phase))
    assert [each for each in phases if each in ("loading", "compiling")] == [phase]
