"""Generated days that combine every rule with traffic, pickups and uncertain demand."""

from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, Itinerary, price, solve
from engine.problem.locks import Lock
from tests.branches import reached, reaches
from tests.model.days import HOUR_S, scheduled_by_the_engine, trip_of
from tests.model.working_days import locked, with_only_rules_of_time, working_days
from tests.reference import best_plan, best_schedule, problems
from tests.reference.locks import merit, pinned_to
from tests.strategies import examples, one_of, routes, steps


def timed_days(**options):
    return working_days(**options).map(with_only_rules_of_time)


@st.composite
def timetables(draw):
    """Any timetable, with any reserve and any breaks at the roadside, whether or not it keeps the rules."""
    day, itinerary = draw(routes(days=partial(working_days, uncertain=draw(st.booleans()), any_speeds=True)))
    reserve_kg = draw(one_of(0, 75, 900)) if day.is_uncertain else None
    trip = trip_of(day, replace(itinerary, reserve_kg=reserve_kg))
    break_s = day.rules.break_s
    pauses_s = one_of(0, 0, 0, 700, break_s, break_s - 1, 5_000)
    shares = one_of((), (), (), (0.5,), (0.03,), (0.25, 0.9))
    driven = trip.follow(
        [draw(steps(5, 11, 0.1)) * HOUR_S],
        [draw(steps(trip.vehicle.min_kmh, trip.vehicle.top_kmh, 2.5)) for _ in trip.roads],
        start_s=[draw(one_of(0, stop.window_start_s or 0)) for stop in trip.stops],
        hold_s=[draw(pauses_s) for _ in trip.stops],
        rests_m=[[share * road.length_m for share in draw(shares) if road.length_m] for road in trip.roads],
    )
    return day, trip, driven


@pytest.mark.slow
@examples(150)
@given(timetables(), st.booleans())
def test_a_given_timetable_is_kept_with_the_breaks_that_fall_due_and_every_figure_agrees(case, listed):
    day, trip, driven = case
    itinerary = driven.itinerary
    if not listed:
        itinerary = replace(itinerary, breaks_km=())
        driven = trip.follow(itinerary.depart_s, itinerary.cruise_kmh, start_s=itinerary.start_s)
    plan = price(day, [itinerary])
    assert problems(day, plan, may_break_rules=True) == []
    assert plan.total_cost - plan.cost.recourse == pytest.approx(driven.cost, rel=1e-6, abs=1e-6)
    kept = [(leg.depart_s, leg.start_s, leg.cruise_kmh) for leg in plan.routes[0].legs]
    assert kept == [pytest.approx((leg.depart_s, leg.start_s, leg.cruise_kmh)) for leg in driven.legs]
    assert price(day, plan).cost.parts == pytest.approx(plan.cost.parts, rel=1e-9, abs=1e-6)


@pytest.mark.slow
@reaches(schedule_found=28)
@examples(60, shrink=False)
@given(routes(max_stops=4, days=timed_days))
def test_the_best_schedule_with_breaks_is_within_a_thousandth_of_a_numerical_search(case):
    day, itinerary = case
    plan = price(day, [itinerary], speeds="best")
    assert problems(day, plan, may_break_rules=True) == []
    found = best_schedule(trip_of(day, itinerary), guesses=60, polished=3)
    if found is not None:
        reached("schedule_found")
        assert plan.violations == (), found.itinerary
        fixed = found.costs["fixed"] + found.costs["distance"]
        assert plan.total_cost - fixed <= (found.cost - fixed) * 1.001 + 1e-4, found.itinerary


@pytest.mark.slow
@reaches(feasible=18)
@examples(50)
@given(routes(days=timed_days))
def test_driving_at_the_limit_keeps_the_breaks_and_is_no_cheaper(case):
    day, itinerary = case
    best, limit = (price(day, [itinerary], speeds=speeds) for speeds in ("best", "limit"))
    assert problems(day, limit, may_break_rules=True) == []
    if not limit.violations:
        reached("feasible")
        assert best.violations == ()
        assert best.total_cost <= limit.total_cost * (1 + 1e-6) + 1e-6


def assert_solve_matches(day, schedule):
    best = best_plan(day, schedule)
    itineraries = [route.itinerary for route in best]
    served = [stop_id for itinerary in itineraries for stop_id in itinerary.stop_ids]
    try:
        plan = solve(day, iterations=10, threads=1)
    except InputError as refusal:
        if refusal.field != "locks" or set(pinned_to(day)) <= set(served):
            raise
        return
    reached("solved")
    assert problems(day, plan) == []
    ours = merit(day, [stop_id for route in plan.routes for stop_id in route.stop_ids])
    assert ours >= merit(day, served), itineraries
    if ours == merit(day, served):
        reached("same_merit")
        assert plan.total_cost <= sum(route.cost for route in best) * 1.001 + 1e-4, itineraries


@pytest.mark.slow
@reaches(solved=6, same_merit=6)
@examples(10, shrink=False)
@given(working_days(3, 3))
def test_solve_is_as_good_as_brute_force_by_the_reference_alone(day):
    assert_solve_matches(day, partial(best_schedule, guesses=24, polished=2))


@pytest.mark.slow
@reaches(solved=12, same_merit=12)
@examples(20, shrink=False)
@given(working_days(4, 5))
def test_solve_is_as_good_as_brute_force_over_the_engines_own_schedules(day):
    assert_solve_matches(day, scheduled_by_the_engine)


@pytest.mark.slow
@reaches(solved=11, same_merit=11)
@examples(25, shrink=False)
@given(locked(st.one_of(working_days(3, 4), timed_days(min_stops=3, max_stops=4))))
def test_solve_finds_the_best_plan_that_keeps_the_locks_and_refuses_only_where_there_is_none(day):
    assert_solve_matches(day, scheduled_by_the_engine)


@pytest.mark.slow
@reaches(solved=6, same_merit=6)
@examples(10, shrink=False)
@given(working_days(3, 4, uncertain=True))
def test_solve_is_as_good_as_brute_force_in_expected_cost(day):
    assert_solve_matches(day, scheduled_by_the_engine)


@pytest.mark.slow
@examples(15)
@given(working_days(3, 9, uncertain=True), st.data())
def test_locks_taken_from_a_plan_are_accepted_and_kept(day, data):
    plan = solve(day, iterations=1, threads=1)
    locks = []
    for route in plan.routes:
        whole = data.draw(one_of(True, False, None))
        if whole is not None:
            stop_ids = route.stop_ids if whole else data.draw(st.permutations(route.stop_ids))
            name, kind = route.vehicle, route.vehicle_type
            locks.append(Lock(vehicle=name, vehicle_type=kind, stop_ids=stop_ids, whole_route=whole))
    day = replace(day, locks=locks)
    assert price(day, plan).violations == ()
    assert problems(day, solve(day, iterations=2, threads=1, seed=2)) == []


@pytest.mark.slow
@examples(40)
@given(locked(working_days(2, 5)), st.data())
def test_price_reports_any_routes_that_break_a_lock_and_no_others(day, data):
    names = {lock.vehicle: lock.vehicle_type for lock in day.locks} | {"Other": day.fleet[0].name}
    pinned = pinned_to(day)
    owners = {stop.id: data.draw(one_of(*[pinned.get(stop.id, "Other")] * 3, *names)) for stop in day.stops}
    given_routes = [
        Itinerary(vehicle=name, vehicle_type=kind, stop_ids=[s for s in owners if owners[s] == name])
        for name, kind in names.items()
    ]
    assert problems(day, price(day, given_routes), may_break_rules=True) == []
