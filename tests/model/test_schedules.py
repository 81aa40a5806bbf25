"""The departures, speeds and holds that the engine chooses, against the reference's numerical search."""

import pytest
from hypothesis import given

from engine import price
from tests.branches import reached, reaches
from tests.model.days import trip_of
from tests.reference import best_schedule, problems
from tests.strategies import examples, routes


@pytest.mark.slow
@reaches(schedule_found=60)
@examples(150, shrink=False)
@given(routes())
def test_the_best_schedule_is_within_a_thousandth_of_a_numerical_search(case):
    day, itinerary = case
    plan = price(day, [itinerary], speeds="best")
    assert problems(day, plan, may_break_rules=True) == []
    found = best_schedule(trip_of(day, itinerary))
    if found is not None:
        reached("schedule_found")
        assert plan.violations == (), found.itinerary
        # The fixed and running costs are left out, since they would hide a poor schedule.
        fixed = found.costs["fixed"] + found.costs["distance"]
        assert plan.total_cost - fixed <= (found.cost - fixed) * 1.001 + 1e-4, found.itinerary


@pytest.mark.slow
@reaches(feasible=45)
@examples(100)
@given(routes())
def test_driving_at_the_limit_is_as_feasible_as_the_best_schedule_and_no_cheaper(case):
    day, itinerary = case
    best, limit = (price(day, [itinerary], speeds=speeds) for speeds in ("best", "limit"))
    assert problems(day, limit, may_break_rules=True) == []
    assert bool(limit.violations) == bool(best.violations)
    trip = trip_of(day, itinerary)
    for at, leg in enumerate(limit.routes[0].legs):
        assert leg.arrive_s == pytest.approx(trip.drive_leg(at, leg.depart_s, trip.vehicle.top_kmh)[0])
    if not best.violations:
        reached("feasible")
        assert best.total_cost <= limit.total_cost * (1 + 1e-6) + 1e-6
