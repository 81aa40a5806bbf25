"""Comparisons of days with locks, priorities, uncertain demand and a fuel correction."""

import io
import math
from dataclasses import replace

import pytest

from engine import (
    Conditions,
    InputError,
    Itinerary,
    Prices,
    Rules,
    Saved,
    Scenario,
    TrafficPeriod,
    compare,
    price,
    read_saved,
    report,
    save,
    savings,
    sensitivity,
    solve,
)
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.locks import Lock
from engine.roads.network import build_network
from engine.whatif.cross_pricing import DayPricer
from engine.whatif.matching import named_like
from tests.model.days import HOUR_S, day_of, highways, stop, trucks
from tests.whatif.test_compare import GALE, QUICK
from tests.whatif.test_cross_pricing import DAY, tours

ROUNDABOUT = Lock(vehicle="Truck 2", stop_ids=("1", "4", "2"), whole_route=True)


def pricer_of(day, **parts):
    return DayPricer(replace(day, **parts), build_network(day))


def served(plan):
    return {route.vehicle: route.stop_ids for route in plan.routes}


@pytest.mark.parametrize(
    ("locks", "kept", "broken"),
    [
        ([ROUNDABOUT], [(1, 4, 2), (3,)], [[(1, 2, 4)], [(1, 4, 2, 3)], [(3,)]]),
        ([Lock(vehicle="Truck 1", stop_ids=("1", "4"))], [(4, 2, 1)], [[(1, 2), (4,)]]),
        (
            [Lock(vehicle="Truck 1", stop_ids=("1",)), Lock(vehicle="Truck 2", stop_ids=("2",))],
            [(1,), (2, 3)],
            [[(1, 2, 3)]],
        ),
    ],
)
def test_routes_that_break_a_lock_have_no_price(locks, kept, broken):
    pricer = pricer_of(DAY, locks=locks)
    assert pricer.cost(tours(*kept)) == pricer_of(DAY).cost(tours(*kept)) < math.inf
    assert {pricer.cost(tours(*orders)) for orders in broken} == {math.inf}


def test_one_stop_outweighs_all_of_a_lower_priority_and_a_pinned_stop_outweighs_it():
    stops = [replace(each, priority=int(each.id == "6")) for each in DAY.stops]
    assert pricer_of(DAY, stops=stops).beats(tours((6,)), tours((1, 2, 3), (4, 5)))
    pinned = pricer_of(DAY, stops=stops, locks=[Lock(vehicle="Truck 1", stop_ids=("1",))])
    assert pinned.beats(tours((1,)), tours((2, 3), (4, 5, 6)))


def test_a_smaller_fleet_keeps_the_stop_of_higher_priority():
    small = [stop(name, east, delivery_kg=1_500) for name, east in (("A", 0.1), ("B", 0.2))]
    day = day_of(*small, stop("Urgent", -0.5, delivery_kg=3_000, priority=1))
    (outcome,) = compare(day, [Scenario(name="one truck", fleet=trucks(count=1))], **QUICK).outcomes
    assert (outcome.verdict, list(served(outcome.best).values())) == ("other_stops", [("Urgent",)])


def test_a_locked_vehicle_keeps_its_name_though_another_route_is_more_like_its_old_one():
    def plan(**orders):
        return price(DAY, [Itinerary(stop_ids=list(ids), vehicle=name) for name, ids in orders.items()])

    named = named_like(plan(Ann="1", Bob="23456"), plan(Ann="123", Bob="4"), {"Ann"})
    assert served(named) == {"Ann": ("1",), "Bob": tuple("23456")}


def test_every_plan_of_a_comparison_keeps_a_lock_that_cheaper_routes_would_break():
    day = replace(DAY, locks=[ROUNDABOUT])
    comparison = compare(day, [GALE], **QUICK | {"carbon_prices": [500]})
    plans = [comparison.base, comparison.outcomes[0].best, *(point.plan for point in comparison.trade_off)]
    assert [(served(plan)["Truck 2"], plan.violations) for plan in plans] == [(("1", "4", "2"), ())] * len(
        plans
    )
    assert "released" not in report(comparison, "text")


def test_a_lock_that_the_base_cannot_keep_is_named():
    with pytest.raises(InputError, match="locked route of Truck 2 breaks a rule"):
        compare(replace(DAY, locks=[ROUNDABOUT], rules=Rules(max_stops=2)), [GALE], **QUICK)


def jammed(lock):
    """Two stops that one truck serves within its shift, but not in the jam."""
    rules = Rules(max_shift_s=4 * HOUR_S)
    day = day_of(stop("A"), stop("B", -0.3), legs=highways("A", "B"), rules=rules, locks=[lock])
    jam = Scenario(name="jam", traffic=[TrafficPeriod(from_s=0, to_s=24 * HOUR_S, cap_kmh=60)])
    return day, jam, compare(day, [jam], **QUICK)


def test_a_locked_route_that_a_scenario_makes_impossible_is_released_and_that_is_said_and_saved():
    day, jam, comparison = jammed(Lock(vehicle="Truck 1", stop_ids=("A", "B"), whole_route=True))
    (outcome,) = comparison.outcomes
    assert (outcome.verdict, outcome.day.locks, outcome.best.violations) == ("must_replan", (), ())
    assert sorted(served(outcome.best).values()) == [("A",), ("B",)]
    told = " ".join(report(comparison, "text").split())
    assert "What is locked to Truck 1 cannot be kept there, and is released." in told
    saved = Saved(day=day, plan=comparison.base, pins=(jam,), comparison=comparison)
    (reopened,) = read_saved(io.BytesIO(save(saved))).comparison.outcomes
    assert (reopened.day.locks, reopened.best.violations) == ((), ())


def test_pins_that_no_longer_fit_together_strand_a_stop_and_that_is_said():
    *_, comparison = jammed(Lock(vehicle="Truck 1", stop_ids=("A", "B")))
    (outcome,) = comparison.outcomes
    assert (outcome.verdict, list(served(outcome.best))) == ("other_stops", ["Truck 1"])
    assert "Not all the stops pinned to Truck 1 fit." in " ".join(report(comparison, "text").split())


@pytest.fixture(scope="module")
def uncertain():
    """Nearly full trucks, which burn more than the model says, and more still in the cold."""
    correction = FuelCorrection(factors=(1.4, 1.1), temperatures_c=(-20, 40))
    stops = [replace(each, delivery_kg=1_000) for each in DAY.stops]
    day = replace(DAY, stops=stops, fleet=trucks(fuel_correction=correction), rules=Rules(demand_spread=0.25))
    plan = solve(day, iterations=2, threads=1)
    assert plan.cost.recourse > 1
    assert plan.fuel_by_cause.correction > 1
    return day, plan


def test_causes_take_in_return_trips_and_the_fuel_correction(uncertain):
    day, plan = uncertain
    changes = {
        "temperature": {"conditions": Conditions(temperature_c=-10)},
        "prices": {"prices": Prices(fuel_per_l=3)},
        "fleet": {"fleet": trucks()},
        "rules": {"rules": Rules(demand_spread=0.4)},
    }
    alone = [Scenario(name=cause, **parts) for cause, parts in changes.items()]
    together = Scenario(
        name="all", **{part: value for each in changes.values() for part, value in each.items()}
    )
    comparison = compare(day, [*alone, together], plan=plan, replan=False)
    base, kept = comparison.base, [outcome.kept.total_cost for outcome in comparison.outcomes]
    # The shares come from these quicker prices, so they must be the plans' own.
    quick = sensitivity(day, base, [day.conditions, *alone, together], speeds="given")
    assert quick == pytest.approx([base.total_cost, *kept], rel=1e-9)
    causes = comparison.outcomes[-1].causes
    assert sum(causes.values()) == pytest.approx(kept[-1] - base.total_cost)
    assert causes["fleet"] < 0 < min(causes["temperature"], causes["prices"], causes["rules"])


def test_the_baseline_pays_for_return_trips_and_corrected_fuel_as_the_plan_does(uncertain):
    day, plan = uncertain
    saved = savings(day, plan, solve(day, iterations=2, threads=1, objective="distance"))
    baseline = saved.baseline
    assert baseline.cost.recourse > 1
    assert baseline.fuel_by_cause.correction > 1
    assert baseline.fuel_by_cause.total == pytest.approx(baseline.fuel_l)
    assert saved.from_speeds + saved.from_routes == pytest.approx(baseline.total_cost - plan.total_cost)
