"""The three figures of a comparison, and what keeps luck in the search out of them."""

import json
import math
import threading
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import (
    Conditions,
    GivenLeg,
    InputError,
    Itinerary,
    Prices,
    Rules,
    Scenario,
    TrafficPeriod,
    VehicleType,
    compare,
    price,
    report,
    solve,
)
from engine.problem.scenario import READY_MADE
from sample_data import SAMPLES
from tests.branches import reached, reaches
from tests.model.days import HOUR_S, day_of, stop, trucks
from tests.reference import best_plan, problems
from tests.strategies import conditions, days, examples, fleets, traffic_periods

QUICK = {"iterations": 1, "repeats": 1, "carbon_prices": (), "threads": 1}
GALE = Scenario(name="gale", conditions=Conditions(wind_ms=18, temperature_c=-5, surface="gravel"))


def orders(plan):
    return sorted(route.stop_ids for route in plan.routes)


@pytest.fixture(scope="module")
def town():
    """Eight stops in a ring, too heavy for one truck."""
    ring = [(0.4 * math.cos(turn * 0.8), 0.3 * math.sin(turn * 0.8)) for turn in range(8)]
    return day_of(*(stop(f"S{at}", *place, delivery_kg=700 + 40 * at) for at, place in enumerate(ring)))


@pytest.fixture(scope="module")
def rhineland():
    return SAMPLES[1].load()


@pytest.mark.slow
def test_a_scenario_equal_to_the_base_shows_no_change_however_poor_the_given_plan(rhineland):
    """The searches beat the first plan by far. All of that must go to the base."""
    poor = solve(rhineland, iterations=0)
    same = [Scenario(name="nothing named"), Scenario.of(rhineland, "everything named")]
    comparison = compare(rhineland, same, plan=poor, **QUICK | {"threads": 2})
    assert comparison.base.total_cost < 0.99 * poor.total_cost
    for outcome in comparison.outcomes:
        costs = {plan.total_cost for plan in (outcome.kept, outcome.retuned, outcome.replanned)}
        assert costs == {comparison.base.total_cost}
        assert (outcome.f, outcome.gain, outcome.verdict) == (0, 0, "keep")
        assert set(outcome.causes.values()) == {0}


@pytest.mark.slow
def test_a_trifling_change_is_no_real_gain_although_searches_differ(rhineland):
    warmer = Scenario(name="warmer", conditions=replace(rhineland.conditions, temperature_c=14.1))
    comparison = compare(rhineland, [warmer], plan=solve(rhineland, iterations=0), **QUICK | {"threads": 2})
    (outcome,) = comparison.outcomes
    spread = max(comparison.repeat_costs) - min(comparison.repeat_costs)
    assert comparison.noise_cost == pytest.approx(spread)
    assert outcome.gain < 1e-4 * comparison.base.total_cost < spread
    assert outcome.verdict == "keep"


scenarios = st.builds(
    Scenario,
    name=st.just("other"),
    conditions=st.none() | conditions,
    traffic=st.none() | st.lists(traffic_periods(), max_size=2),
    fleet=st.none() | st.none() | fleets(),
    prices=st.none() | st.builds(Prices, fuel_per_l=st.sampled_from([0.5, 3.0])),
)


@pytest.mark.slow
@reaches(kept_feasible=40, comparable=40)
@examples(40)
@given(days(min_stops=2, max_stops=6), scenarios)
def test_kept_costs_no_less_than_retuned_and_that_no_less_than_replanned(day, scenario):
    comparison = compare(day, [scenario, GALE], **QUICK)
    assert problems(day, comparison.base) == []
    for outcome in comparison.outcomes:
        kept, retuned, replanned = outcome.kept, outcome.retuned, outcome.replanned
        assert orders(kept) == orders(retuned) == orders(comparison.base)
        assert problems(outcome.day, replanned) == []
        if not kept.violations:
            reached("kept_feasible")
            assert kept.total_cost >= retuned.total_cost
        if outcome.verdict in ("keep", "replan"):
            reached("comparable")
            assert retuned.total_cost >= replanned.total_cost
            assert replanned.stops_served == retuned.stops_served
        assert sum(outcome.causes.values()) == pytest.approx(
            kept.total_cost - comparison.base.total_cost, abs=1e-9 * (1 + kept.total_cost)
        )
    assert comparison.outcomes[1].kept.violations == (), "weather changes no time"
    assert json.loads(report(comparison, "json"))["base_cost"] == comparison.base.total_cost
    assert "Findings" in report(comparison, "text")


def test_each_cause_is_its_mean_effect_over_every_order(town):
    plan = solve(town, iterations=1)
    (outcome,) = compare(town, [GALE], plan=plan, replan=False).outcomes
    fields = {"wind": {"wind_ms": 18}, "temperature": {"temperature_c": -5}, "surface": {"surface": "gravel"}}
    effects = {cause: [] for cause in fields}
    for order in permutations(fields):
        now, cost = town.conditions, plan.total_cost
        for cause in order:
            now = replace(now, **fields[cause])
            before, cost = cost, price(replace(town, conditions=now), plan).total_cost
            effects[cause].append(cost - before)
    assert outcome.causes == pytest.approx({cause: sum(each) / 6 for cause, each in effects.items()})
    assert max(effects["temperature"]) - min(effects["temperature"]) > 0.5, "the order does matter"


def windy_triangle():
    """Calm, the heavy order goes first. In a gale it pays more to have the long leg's wind from behind."""
    day = day_of(
        stop("A", 1.6, 0.0, delivery_kg=300),
        stop("B", 0.8, 0.45, delivery_kg=1_200),
        fleet=trucks(count=1),
    )
    return day, Scenario(name="gale", conditions=Conditions(wind_ms=22, wind_from_deg=300))


def rough_short_cut():
    """The road between A and B is short but takes the day's surface. All others stay smooth."""
    km = {("A", "B"): 50, ("A", "C"): 30, ("B", "C"): 30, ("depot", "A"): 30, ("depot", "B"): 30}
    km["depot", "C"] = 8
    legs = [
        GivenLeg(
            from_id=a, to_id=b, distance_m=1e3 * far, surface=None if {a, b} == {"A", "B"} else "new_asphalt"
        )
        for ends, far in km.items()
        for a, b in (ends, ends[::-1])
    ]
    stops = (stop(name, east, delivery_kg=5_000) for name, east in zip("ABC", (0.3, -0.3, 0.1), strict=True))
    day = day_of(*stops, legs=legs, fleet=[VehicleType.from_preset("truck_40t", count=1)])
    return day, Scenario(name="cobbles", conditions=Conditions(surface="cobbles"))


@pytest.mark.parametrize("case", [windy_triangle, rough_short_cut])
def test_a_strong_wind_or_a_bad_surface_changes_the_best_route_as_brute_force_confirms(case):
    day, scenario = case()
    comparison = compare(day, [scenario], **QUICK | {"repeats": 2})
    (outcome,) = comparison.outcomes
    for each, plan in ((day, comparison.base), (outcome.day, outcome.replanned)):
        assert plan.total_cost == pytest.approx(sum(route.cost for route in best_plan(each)), rel=2e-4)
    assert orders(outcome.replanned) != orders(comparison.base)
    assert (outcome.verdict, outcome.p, comparison.control.p) == ("replan", 1, 0)
    assert outcome.f == pytest.approx(outcome.replanned.total_cost / comparison.base.total_cost - 1)


def test_the_same_speeds_in_heavier_traffic_bring_lateness_that_retuning_removes():
    day = day_of(stop("A", 0.5, hours=(10, 10.05)), hours=(6, 20))
    jam = Scenario(name="jam", traffic=[TrafficPeriod(from_s=9 * HOUR_S, to_s=11 * HOUR_S, factor=0.7)])
    (outcome,) = compare(day, [jam], **QUICK).outcomes
    assert outcome.kept.cost.late > 0
    assert outcome.retuned.cost.late == 0
    assert outcome.causes["traffic"] > outcome.kept.cost.late


def test_a_scenario_that_strands_stops_is_not_compared_on_cost(town):
    one_truck = Scenario(name="one truck", fleet=trucks(count=1))
    comparison = compare(town, [one_truck], likelihoods={"base": 0.5, "one truck": 0.5}, **QUICK)
    (outcome,) = comparison.outcomes
    assert outcome.replanned.total_cost < comparison.base.total_cost, "cheaper only for serving fewer"
    assert (outcome.verdict, outcome.f, outcome.gain) == ("other_stops", None, None)
    assert [bet.expected_cost for bet in comparison.forecast] == [None, None]
    told = " ".join(json.loads(report(comparison, "json"))["findings"])
    assert f"strands {len(outcome.replanned.unassigned)} stops" in told
    assert "less than the base" not in report(comparison, "json")
    assert "\none truck" not in report(comparison, "text").partition("What adds")[2].partition("paper")[0]


def test_the_base_never_swaps_its_customers_for_cheaper_ones():
    day = day_of(
        stop("near", 0.1, delivery_kg=3_000), stop("far", 0.9, delivery_kg=3_000), fleet=trucks(count=1)
    )
    comparison = compare(day, [GALE], plan=[Itinerary(stop_ids=["far"])], **QUICK)
    assert orders(comparison.base) == orders(comparison.outcomes[0].replanned) == [("far",)]


def test_routes_that_break_a_scenarios_rules_must_be_replanned(town):
    (outcome,) = compare(
        town, [Scenario(name="short", rules=Rules(max_shift_s=2.2 * HOUR_S))], **QUICK
    ).outcomes
    assert outcome.retuned.violations
    assert (outcome.verdict, outcome.gain) == ("must_replan", None)
    assert (outcome.replanned.violations, outcome.replanned.unassigned) == ((), ())


def test_the_trade_off_has_no_dominated_plan_and_prices_each_tonne_avoided(town):
    comparison = compare(town, [], **QUICK | {"carbon_prices": None})
    cheapest, *others = curve = comparison.trade_off
    assert len(others) >= 3
    assert cheapest.cost == comparison.base.total_cost
    assert [point.cost for point in curve] == sorted({point.cost for point in curve})
    emitted = [point.plan.co2e_kg for point in curve]
    assert emitted == sorted(set(emitted), reverse=True)
    for point in others:
        assert problems(town, point.plan) == []
        tonnes = (cheapest.plan.co2e_kg - point.plan.co2e_kg) / 1_000
        assert point.per_tonne_avoided == pytest.approx((point.plan.total_cost - cheapest.cost) / tonnes)
        assert point.per_tonne_avoided <= point.carbon_per_tonne


def test_the_routes_to_bet_on_follow_the_likelihoods():
    day, gale = windy_triangle()
    comparison = compare(day, [gale], likelihoods={"Base": 0.99, "gale": 0.01}, **QUICK)
    assert comparison.forecast[0].candidate.planned_for == ("Base",)
    bet, other = replace(comparison, likelihoods={"base": 0.1, "GALE": 0.9}).forecast
    (outcome,) = comparison.outcomes
    calm = price(day, outcome.replanned, speeds="best").total_cost
    assert bet.candidate.planned_for == ("gale",)
    assert bet.expected_cost == pytest.approx(0.1 * calm + 0.9 * outcome.replanned.total_cost)
    assert bet.regrets == pytest.approx((calm - comparison.base.total_cost, 0))
    assert other.regrets == pytest.approx((0, outcome.gain))


def test_exposure_is_the_price_of_the_same_timetable(town):
    day = replace(town, conditions=Conditions(wind_ms=24, wind_from_deg=200, surface="gravel"))
    comparison = compare(day, [], plan=solve(day, iterations=1), replan=False)
    exposure = comparison.exposure

    def cost(**values):
        part = "conditions" if hasattr(day.conditions, next(iter(values))) else "prices"
        changed = replace(day, **{part: replace(getattr(day, part), **values)})
        return pytest.approx(price(changed, comparison.base).total_cost)

    assert exposure.by_direction[90] == cost(wind_from_deg=90)
    assert exposure.by_wind_and_temperature[20, -10] == cost(wind_ms=20, temperature_c=-10)
    assert len(exposure.swings) == 7
    for swing in exposure.swings:
        assert min(swing.costs) - 1e-6 <= comparison.base.total_cost <= max(swing.costs) + 1e-6
        assert list(swing.costs) == [cost(**{swing.field: value}) for value in swing.values]


def test_the_same_seed_and_iterations_repeat_on_any_number_of_threads(town):
    first, second = (
        compare(town, [GALE], iterations=20, seed=5, repeats=2, carbon_prices=[900], threads=threads)
        for threads in (1, 3)
    )
    assert replace(first, search=None) == replace(second, search=None)


def test_results_fill_in_and_stop_keeps_what_is_done(town):
    stop_now, seen = threading.Event(), []

    def on_update(comparison):
        seen.append(comparison.outcomes[0].verdict)
        if comparison.outcomes[0].replanned:
            stop_now.set()

    comparison = compare(town, [GALE], on_update=on_update, stop=stop_now, **QUICK | {"repeats": 3})
    assert seen[:-1] == ["unsearched", "unsearched"]
    assert (comparison.search.stopped_by, comparison.outcomes[0].searches) == ("user", 1)
    assert "Base" in report(compare(town, [GALE], stop=stop_now), "html"), "even if stopped at once"


def test_given_routes_that_break_a_rule_are_not_taken_as_the_base(town):
    overloaded = [Itinerary(stop_ids=[each.id for each in town.stops])]
    comparison = compare(town, [GALE], plan=overloaded, **QUICK)
    assert comparison.given.violations
    assert problems(town, comparison.base) == []
    assert "keep the rules, which the plan as it stood does not" in " ".join(
        report(comparison, "text").split()
    )


@pytest.mark.parametrize("name", READY_MADE)
def test_every_ready_made_scenario_changes_the_day(town, name):
    assert Scenario.ready_made(name, town).applied_to(town) != town


@pytest.mark.parametrize(
    ("scenarios", "options", "message"),
    [
        ([GALE, replace(GALE, name="GALE")], {}, 'Two scenarios are named "GALE"'),
        ([replace(GALE, name=str(at)) for at in range(7)], {}, "Up to 6 scenarios"),
        ([replace(GALE, name="base")], {}, "name of the unchanged day"),
        ([Scenario(name="uk", prices=Prices(currency="£"))], {}, "priced in £ and the base in €"),
        ([Scenario(name="none", fleet=[])], {}, 'Scenario "none": The fleet is empty'),
        ([GALE], {"likelihoods": {"gale": 0.5, "base": 0.4}}, "add up to 90 %"),
        ([GALE], {"likelihoods": {"gale": 1.5, "base": -0.5}}, '"gale" must be from 0 to 1'),
        ([GALE], {"likelihoods": {"gael": 1}}, '"gael", which is not one of "Base", "gale"'),
        (["Blizzard"], {}, 'Unknown ready-made scenario "Blizzard"'),
        ([GALE], {"repeats": 0}, "repeats must be from 1"),
        ([GALE], {"carbon_prices": [-1]}, "carbon price must be from 0"),
        ([GALE], {"replan": False}, "needs a plan"),
    ],
)
def test_bad_input_is_named(town, scenarios, options, message):
    with pytest.raises(InputError, match=message):
        compare(town, scenarios, **options)
