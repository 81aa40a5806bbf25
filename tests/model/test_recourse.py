"""Expected recourse against exact enumeration, closed forms and simulated days."""

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from engine import Itinerary, Prices, Rules, TrafficPeriod, price, simulate, solve
from engine.uncertainty.draws import random_draws
from tests.model.days import HOUR_S, day_by_highway, day_of, stop, trucks
from tests.model.replays import demands_at, engine_replay, gamma, planned_cost, reference_replay
from tests.model.working_days import with_only_rules_of_time, working_days
from tests.reference import Trip, problems
from tests.strategies import days, examples, one_of, routes


@st.composite
def risky_routes(draw, max_stops=4):
    """A day with uncertain demand, and a route that keeps its rules in a vehicle with little to spare."""
    uncertain_days = working_days(max_stops=max_stops, uncertain=True, any_speeds=True)
    day, itinerary = draw(routes(days=lambda **_: uncertain_days.map(with_only_rules_of_time)))
    (vehicle,) = (vehicle for vehicle in day.fleet if vehicle.name == itinerary.vehicle_type)
    fullest_kg = max(Trip(day, vehicle, itinerary.stop_ids).loads_kg)
    assume(fullest_kg > 0)
    day = replace(
        day,
        fleet=[replace(vehicle, payload_kg=fullest_kg * draw(one_of(1.2, 1, 1.05, 2)))],
        rules=replace(day.rules, demand_spread=day.rules.demand_spread or 0.3),
    )
    (route,) = price(day, [itinerary]).routes
    assume(day.is_uncertain and not route.violations)
    return day, route


# Multiples of the mean, each with its chance. The mean of each table is 1.
DISCRETE = ({0.5: 0.5, 1.5: 0.5}, {0: 0.3, 1: 0.6, 4: 0.1}, {0.9: 0.75, 1.3: 0.25})


@pytest.mark.slow
@examples(50)
@given(risky_routes(max_stops=3), one_of(*DISCRETE), one_of(*DISCRETE[::2]))
def test_every_outcome_of_discrete_demand_costs_what_the_reference_says(case, deliveries, pickups):
    day, route = case
    grid = day.fleet[0].fuel_correction
    assume(grid is None or not grid.loads_kg)  # the engine draws straight lines between nine loads
    replay = reference_replay(day, route)
    chances = [{} for _ in route.stop_ids]
    for place, by_demand in zip(replay.trip.stops, chances, strict=True):
        for (delivery, one), (pickup, other) in ((d, p) for d in deliveries.items() for p in pickups.items()):
            demand_kg = delivery * place.delivery_kg, pickup * place.pickup_kg
            by_demand[demand_kg] = by_demand.get(demand_kg, 0) + one * other
    weights, demands_kg, outcomes = zip(*replay.every_outcome(chances), strict=True)
    replayed, late_days = engine_replay(day, route, demands_kg)

    graces = len(route.legs) * 1e-3 / 60 * (day.prices.late_per_min + (day.prices.early_per_min or 0))
    close = partial(pytest.approx, rel=1e-6, abs=1e-5 + graces)
    for demand_kg, ours, theirs in zip(demands_kg, outcomes, replayed, strict=True):
        assert theirs["return_trips"] == ours.returns, demand_kg
        assert route.fuel_l + theirs["fuel_l"] == close(ours.litres), demand_kg
        assert planned_cost(route) + theirs["cost"] == close(ours.cost), demand_kg
        assert theirs["overtime"] == ours.overtime, demand_kg
    assert list(late_days) == [sum(name in ours.late_ids for ours in outcomes) for name in route.stop_ids]
    expected = np.dot(weights, [ours.cost for ours in outcomes])
    assert planned_cost(route) + np.dot(weights, replayed["cost"]) == close(expected)


@pytest.mark.slow
@examples(40)
@given(risky_routes())
def test_a_day_of_mean_demand_costs_what_is_planned(case):
    day, route = case
    replay = reference_replay(day, route)
    outcome = replay.outcome([(place.delivery_kg, place.pickup_kg) for place in replay.trip.stops])
    assert (outcome.returns, outcome.overtime) == (0, False)
    assert outcome.cost == pytest.approx(planned_cost(route), rel=1e-6, abs=5e-3)


def by_the_kilometre(*stops, payload_kg):
    """A return trip from a stop costs twice the way to the depot, and nothing else depends on demand."""
    prices = Prices(fuel_per_l=0, wage_per_h=0, per_km=1)
    day = day_of(*stops, fleet=trucks(payload_kg=payload_kg), prices=prices, rules=Rules(max_shift_s=None))
    return day, [Trip(day, day.fleet[0], [place.id]).distance_km for place in stops]


def route_with(day, reserve_kg):
    itinerary = Itinerary(stop_ids=[place.id for place in day.stops], reserve_kg=reserve_kg)
    (route,) = price(day, [itinerary]).routes
    assert route.violations == ()
    return route


def below(limit_kg, means_kg, scale_kg):
    """Gamma distributions of one scale add up to another."""
    return stats.gamma.cdf(limit_kg, sum(means_kg) / scale_kg, scale=scale_kg) if means_kg else 1.0


def stops_of(side, means_kg, scale_kg):
    return [
        stop(f"S{at}", 0.1 + 0.15 * at, **{f"{side}_kg": kg, f"{side}_sd_kg": math.sqrt(kg * scale_kg)})
        for at, kg in enumerate(means_kg)
    ]


MEANS_KG = [(900,), (900, 400), (300, 1_200, 600), (700, 200, 900, 500)]


@pytest.mark.parametrize("means_kg", MEANS_KG, ids=len)
@pytest.mark.parametrize(("scale_kg", "reserve_kg"), [(40, 0), (40, 200), (300, 500)])
def test_deliveries_agree_with_the_closed_form(means_kg, scale_kg, reserve_kg):
    day, trips_km = by_the_kilometre(*stops_of("delivery", means_kg, scale_kg), payload_kg=100_000)

    @cache
    def expected(first):
        """From a stop on, with their means and the reserve on board."""
        lasts = partial(below, sum(means_kg[first:]) + reserve_kg, scale_kg=scale_kg)
        return sum(
            (lasts(means_kg[first:at]) - lasts(means_kg[first : at + 1])) * (trips_km[at] + expected(at + 1))
            for at in range(first, len(means_kg))
        )

    route = route_with(day, reserve_kg)
    assert route.cost.recourse == pytest.approx(expected(0), rel=0.01)
    chance = 1 - below(sum(means_kg) + reserve_kg, means_kg, scale_kg)
    assert route.return_chance == pytest.approx(chance, abs=0.005)


@pytest.mark.parametrize("means_kg", MEANS_KG, ids=len)
@pytest.mark.parametrize(("scale_kg", "spare_kg"), [(40, 0), (40, 200), (1_500, 100)])
def test_pickups_agree_with_the_closed_form(means_kg, scale_kg, spare_kg):
    """The vehicle goes home each time that their running total passes a multiple of its payload."""
    payload_kg = sum(means_kg) + spare_kg
    day, trips_km = by_the_kilometre(*stops_of("pickup", means_kg, scale_kg), payload_kg=payload_kg)
    expected = sum(
        km * (below(full_kg, means_kg[:at], scale_kg) - below(full_kg, means_kg[: at + 1], scale_kg))
        for at, km in enumerate(trips_km)
        for full_kg in payload_kg * np.arange(1, 40)
    )
    # Where spreads exceed the means, rare days weigh much, and 4,096 days sample them less well.
    sampling = 0.02 if scale_kg > max(means_kg) else 0.01
    assert route_with(day, 0).cost.recourse == pytest.approx(expected, rel=sampling)


def test_a_delivery_far_above_the_payload_takes_several_trips():
    day, (trip_km,) = by_the_kilometre(stop("A", delivery_kg=900, delivery_sd_kg=1_200), payload_kg=1_000)
    trips = gamma(900, 1_200).sf(950 + 1_000 * np.arange(60)).sum()
    assert trips > 1.5 * gamma(900, 1_200).sf(950)
    assert route_with(day, 50).cost.recourse == pytest.approx(trips * trip_km, rel=0.01)


RUSH = [TrafficPeriod(from_s=9 * HOUR_S, to_s=11 * HOUR_S, factor=0.5)]
SLOW_LOADING = Rules(service_s_per_tonne=900)
ENUMERATED = {
    "lateness, traffic and a break": day_by_highway(
        stop("A", hours=(8, 8), delivery_kg=2_000, delivery_sd_kg=600),
        stop("B", hours=(9, 10), delivery_kg=1_000),
        traffic=RUSH,
        rules=SLOW_LOADING,
    ),
    "a delivery and a pickup at one stop": day_of(
        stop("A", delivery_kg=2_500, pickup_kg=2_800), rules=replace(SLOW_LOADING, demand_spread=0.25)
    ),
    "a small delivery leaves no room for a pickup": day_of(
        stop("A", delivery_kg=2_500, delivery_sd_kg=900), stop("B", 0.4, pickup_kg=2_900, pickup_sd_kg=200)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("day", ENUMERATED.values(), ids=ENUMERATED)
def test_recourse_agrees_with_a_fine_enumeration_in_plain_python(day):
    route, count, step = route_with(day, None), 2_584, 1_597
    # A Fibonacci lattice: each day is as likely as any other, and no two share a quantile.
    shares = np.empty((count, len(day.stops), 2))
    shares[:, :, 0] = ((np.arange(count) + 0.5) / count)[:, None]
    shares[:, :, 1] = ((np.arange(count) * step % count + 0.5) / count)[:, None]
    replay = reference_replay(day, route)
    costs = [replay.outcome(demands_kg).cost for demands_kg in demands_at(day, route, shares).tolist()]
    assert route.cost.recourse == pytest.approx(np.mean(costs) - planned_cost(route), rel=0.02)


@pytest.mark.slow
@examples(15)
@given(risky_routes())
def test_expected_cost_agrees_with_a_far_finer_enumeration_by_the_kernel(case):
    day, route = case
    points = stats.qmc.Sobol(2 * len(route.stop_ids), seed=1).random(2**15)
    replayed, _ = engine_replay(day, route, demands_at(day, route, points.reshape(len(points), -1, 2)))
    assert route.cost.total == pytest.approx(
        planned_cost(route) + replayed["cost"].mean(), rel=0.01, abs=1e-6
    )
    assert route.return_chance == pytest.approx((replayed["return_trips"] > 0).mean(), abs=0.015)


@pytest.mark.slow
@examples(25)
@given(risky_routes())
def test_the_chosen_reserve_is_within_a_hundredth_of_the_best(case):
    day, route = case
    spare_kg = day.fleet[0].payload_kg - max(leg.load_kg for leg in route.legs) + route.reserve_kg
    assert 0 <= route.reserve_kg <= spare_kg + 1e-6
    others = [replace(Itinerary.of(route), reserve_kg=kg) for kg in np.linspace(0, max(0, spare_kg), 9)]
    least, best_kg = min((price(day, [other]).total_cost, other.reserve_kg) for other in others)
    assert route.cost.total <= 1.01 * least + 1e-6, (route.reserve_kg, best_kg)


def test_the_reserve_of_a_very_skewed_demand_is_the_best_of_those_replayed():
    stops = stop("A", delivery_kg=200, delivery_sd_kg=700), stop("B", pickup_kg=600, pickup_sd_kg=150)
    day = day_by_highway(*stops, fleet=trucks(payload_kg=1_200))
    (route,) = price(day, [Itinerary(stop_ids=["A", "B"])]).routes
    others = [replace(Itinerary.of(route), reserve_kg=kg) for kg in range(0, 601, 25)]
    assert route.cost.total <= 1.002 * min(price(day, [other]).total_cost for other in others)
    assert price(day, [Itinerary.of(route)]).total_cost == pytest.approx(route.cost.total)


def test_a_timetable_leaves_a_margin_where_service_times_vary():
    """With certain demand, the truck hurries just enough to reach B as its window closes."""
    stops = stop("A", hours=(8, 8), delivery_kg=1_000), stop("B", hours=(None, 9.72), delivery_kg=100)
    day = day_by_highway(*stops, rules=Rules(service_s_per_tonne=1_800, max_late_s=0))
    certain = price(day, [Itinerary(stop_ids=["A", "B"])])
    assert certain.routes[0].legs[1].start_s == pytest.approx(9.72 * HOUR_S, abs=1)

    day = replace(day, rules=replace(day.rules, demand_spread=0.1))
    wary = price(day, certain, speeds="best")
    tight = price(day, [replace(Itinerary.of(certain.routes[0]), reserve_kg=wary.routes[0].reserve_kg)])
    assert problems(day, wary) == []
    assert wary.routes[0].legs[1].start_s < 9.72 * HOUR_S - 100
    assert simulate(day, wary).mean_cost < simulate(day, tight).mean_cost - 0.5


def busy_day(spread=0.25):
    amounts = [{"delivery_kg": 250 + 70 * (n % 7), "pickup_kg": 500 * (n % 3 == 0)} for n in range(24)]
    stops = [
        stop(f"S{n}", 0.4 * math.cos(n), 0.01 * n * math.sin(n), hours=(8 + n % 4, 12 + n % 4), **amount)
        for n, amount in enumerate(amounts)
    ]
    return day_of(*stops, fleet=trucks(payload_kg=2_000), traffic=RUSH, rules=Rules(demand_spread=spread))


@pytest.mark.parametrize("objective", ["cost", "averages"])
def test_expected_total_cost_is_within_a_hundredth_of_10000_simulated_days(objective):
    day = busy_day()
    plan = solve(day, iterations=2, threads=1, objective=objective)
    simulated = simulate(day, plan)
    assert problems(day, plan) == []
    assert len(simulated.costs) == 10_000
    assert plan.cost.recourse > 0
    assert plan.total_cost == pytest.approx(simulated.mean_cost, rel=0.01)
    chances = {route.vehicle: route.return_chance for route in plan.routes}
    assert simulated.return_chance == pytest.approx(chances, abs=0.02)


def test_a_simulation_is_the_references_replay_of_each_stops_own_draws_whatever_the_plan():
    day, count = busy_day(0.5), 40
    drawn = {
        place.id: [
            random_draws(place.id, pickup, mean_kg, 0.5 * mean_kg, count, 7)
            for pickup, mean_kg in ((False, place.delivery_kg), (True, place.pickup_kg))
        ]
        for place in day.stops
    }
    for objective in ("cost", "averages"):
        plan = solve(day, iterations=0, objective=objective)
        simulated, costs = simulate(day, plan, days=count, seed=7), np.zeros(count)
        for route in plan.routes:
            replay = reference_replay(day, route)
            by_day = np.array([drawn[name] for name in route.stop_ids]).transpose(2, 0, 1)
            outcomes = [replay.outcome(demands_kg) for demands_kg in by_day.tolist()]
            costs += [outcome.cost for outcome in outcomes]
            assert simulated.return_chance[route.vehicle] == np.mean([o.returns > 0 for o in outcomes])
            assert simulated.overtime_chance[route.vehicle] == np.mean([o.overtime for o in outcomes])
            for name in route.stop_ids:
                assert simulated.late_chance[name] == np.mean([name in o.late_ids for o in outcomes])
        assert simulated.costs == pytest.approx(costs, rel=1e-6)


@pytest.mark.parametrize("spread", [0.01, 0.25, 1, 2])
def test_draws_are_never_negative_keep_their_mean_and_spread_and_are_independent(spread):
    draws = [
        random_draws(name, pickup, 400, 400 * spread, 100_000, seed)
        for name, pickup, seed in (("A", False, 1), ("A", True, 1), ("B", False, 1), ("A", False, 2))
    ]
    assert np.min(draws) >= 0
    assert np.mean(draws) == pytest.approx(400, rel=0.01 * spread)
    assert np.std(draws) == pytest.approx(400 * spread, rel=0.02)
    assert stats.kstest(draws[0], gamma(400, 400 * spread).cdf).statistic < 0.01
    assert np.corrcoef(draws) == pytest.approx(np.eye(4), abs=0.02)


@examples(10)
@given(days(3, 8))
def test_zero_spread_gives_the_very_same_plan(day):
    stops = [replace(place, delivery_sd_kg=0, pickup_sd_kg=0) for place in day.stops]
    no_spread = replace(day, stops=stops, rules=replace(day.rules, demand_spread=0.3, reload_s=5_000))
    plan, same = (solve(each, iterations=2, threads=1) for each in (day, no_spread))
    assert (same.routes, same.unassigned) == (plan.routes, plan.unassigned)
    assert simulate(no_spread, same, days=3).costs == pytest.approx([plan.total_cost] * 3)
