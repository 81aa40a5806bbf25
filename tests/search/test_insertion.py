"""What the search predicts for an insertion, against what the insertion really does.

Each stop in turn is taken out of a solution and tried at every position of every route.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from engine import Prices, Rules
from engine.compiler.jit import kernel
from engine.compiler.records import Record, as_index, table
from engine.constraints.catalogue import barred, broken_rules
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.problem.features import features_of
from engine.search.data.preprocessing import preprocess
from engine.search.lns.insertion import NEVER_BLINK, WAIT_WEIGHT, best_position
from engine.search.lns.loading import load
from engine.search.lns.overloads import added_charge
from engine.search.lns.positions import begin_scan, other_positions
from engine.search.lns.refreshing import refresh
from engine.search.lns.routes import link, unlink
from engine.search.lns.working_solution import flatten, new_scratch, new_working_solution, unflatten
from sample_data import SAMPLES

BAVARIA = next(sample for sample in SAMPLES if sample.key == "bavaria")
BY_THE_KILOMETRE = Prices(fuel_per_l=0, wage_per_h=0, per_km=1)
HARD = Rules(max_late_s=0, max_shift_s=None, break_after_s=None)


class Attempt(Record):
    slot: int
    nth: int  # the stop's place in the route
    predicted: float  # infinite where the search would not put the stop
    bound_rise: float
    wait_rise_s: float


@kernel
def try_everywhere(data, solution, stop, attempts):
    visits = solution.visits
    state = solution.state[0]
    home = visits[stop].before
    own = solution.routes[visits[stop].route]
    unlink(data, solution, stop)
    refresh(data, visits, own, own.start)
    count = 0
    for slot in range(state.slots):
        route = solution.routes[slot]
        before = route.start
        for nth in range(route.stops + 1 if route.stops else 0):
            attempt = attempts[count]
            count += 1
            attempt.slot = slot
            attempt.nth = nth
            attempt.predicted = math.inf
            scan = begin_scan(state, data.model.places[stop], data.model.terms.may_serve_early)
            other_positions(solution, scan)
            if solution.scans[before] == scan.number:
                solution.positions[0] = before
                state.blink = NEVER_BLINK
                attempt.predicted = best_position(data, solution, stop, 1, math.inf, -1)[0]
            bound = route.bound
            wait_s = route.wait_s
            link(data, solution, stop, before)
            refresh(data, visits, route, stop)
            attempt.bound_rise = route.bound - bound + added_charge(state, route.over_kg, 0.0)
            attempt.wait_rise_s = route.wait_s - wait_s
            unlink(data, solution, stop)
            refresh(data, visits, route, route.start)
            before = as_index(visits[before].after)
    link(data, solution, stop, home)
    refresh(data, visits, own, own.start)
    return count


def insertions(day, *, by_distance=False, most_over_kg=0.0):
    """Each attempt, with its stop, the route without it and the route with it. Also the search's data."""
    stops = np.arange(len(day.depots), len(day.places), dtype=np.int32)
    model = Evaluator.of(day).model
    with ThreadPoolExecutor(1) as thread:
        data, _ = preprocess(model, stops, None, by_distance, thread, features=features_of(day))
    data = data._replace(barred=barred(day))
    solution = new_working_solution(data, seed=1)
    load(data, solution, new_scratch(data), flatten(()))
    solution.state["most_charged"] = most_over_kg
    slots = np.flatnonzero(solution.routes["stops"])
    tours = dict(zip(slots, unflatten(solution.now[: solution.state[0].now_length]), strict=True))
    found = []
    for stop in (stop for tour in tours.values() for stop in tour.stops):
        attempts = table(Attempt, len(solution.visits))
        for attempt in attempts[: try_everywhere(data, solution, np.uint32(stop), attempts)]:
            vehicle_type, others = tours[attempt.slot]
            others = tuple(other for other in others if other != stop)
            joined = (*others[: attempt.nth], stop, *others[attempt.nth :])
            found.append((attempt, stop, Tour(vehicle_type, others), Tour(vehicle_type, joined)))
    return data, found


def with_pickups(day):
    """A third of the stops only pick up, and another third do both."""
    stops = [
        (
            stop,
            replace(stop, pickup_kg=stop.delivery_kg / 2, pickup_volume=stop.delivery_volume),
            replace(stop, delivery_kg=0, delivery_volume=0, pickup_kg=900, pickup_volume=2),
        )[nth % 3]
        for nth, stop in enumerate(day.stops)
    ]
    return replace(day, stops=stops)


def with_deliveries_alone(day):
    stops = [replace(stop, pickup_kg=0, delivery_volume=0, pickup_volume=0) for stop in day.stops]
    return replace(day, stops=stops)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "most_over_kg"),
    [
        (Rules(max_late_s=0, break_after_s=7_200), 0),
        (Rules(max_late_s=0, paid_from_midnight=True), 0),
        (Rules(max_late_s=0), 2_000),
    ],
)
def test_the_predicted_cost_is_the_rise_in_the_routes_bound_overload_and_waiting(rules, most_over_kg):
    day = replace(with_pickups(BAVARIA.load()), traffic=(), rules=rules)
    data, found = insertions(day, most_over_kg=most_over_kg)
    wage_per_s = data.model.terms.wage_per_s
    allowed = [(attempt, stop) for attempt, stop, _, _ in found if attempt.predicted < math.inf]
    predicted = [each.predicted + wage_per_s * data.model.places[stop].service_s for each, stop in allowed]
    real = [each.bound_rise + WAIT_WEIGHT * wage_per_s * each.wait_rise_s for each, _ in allowed]
    assert len(allowed) > 80
    assert predicted == pytest.approx(real, abs=1e-3)  # arcs are single precision


@pytest.mark.slow
@pytest.mark.parametrize(
    ("loads", "rules", "is_plain"),
    [
        (with_deliveries_alone, HARD, True),
        (with_deliveries_alone, replace(HARD, max_stops=5), True),
        (with_pickups, HARD, False),
        (with_pickups, replace(HARD, deliveries_first=True), False),
        (with_pickups, replace(HARD, max_distance_km=360), False),
        (with_pickups, replace(HARD, max_shift_s=6 * 3_600), False),
    ],
)
def test_by_distance_a_position_is_allowed_and_priced_exactly_as_the_evaluator_does(loads, rules, is_plain):
    day = replace(loads(BAVARIA.load()), traffic=(), prices=BY_THE_KILOMETRE, rules=rules)
    data, found = insertions(day, by_distance=True)
    evaluator = Evaluator.of(day)
    costs = {}
    for tour in {tour for _, _, *tours in found for tour in tours}:
        legs = evaluator.drive_in_time(tour, at_limit=True)
        is_sound = legs is not None and not any(broken_rules(day, tour, legs))
        costs[tour] = evaluator.cost_of(tour, legs) if is_sound else math.inf
    real = [costs[joined] - costs[without] for _, _, without, joined in found]
    assert data.is_plain == is_plain
    assert 50 < np.isfinite(real).sum() < len(real) - 50
    assert [attempt.predicted for attempt, *_ in found] == pytest.approx(real, abs=1e-3)


def test_with_time_to_spare_the_predicted_fuel_and_wages_are_close_to_the_evaluators():
    day = with_pickups(BAVARIA.load())
    stops = [replace(stop, window_start_s=None, window_end_s=None) for stop in day.stops]
    depots = [replace(depot, window_start_s=None, window_end_s=None) for depot in day.depots]
    fleet = [replace(vehicle, shift_start_s=None, shift_end_s=None) for vehicle in day.fleet]
    day = replace(day, depots=depots, stops=stops, fleet=fleet, traffic=(), rules=HARD)
    data, found = insertions(day)
    evaluator = Evaluator.of(day)
    errors = []
    for attempt, stop, without, joined in [each for each in found if each[0].predicted < math.inf][::3]:
        before, after = (evaluator.cost_of(tour, evaluator.drive(tour)) for tour in (without, joined))
        service = data.model.terms.wage_per_s * data.model.places[stop].service_s
        errors.append(abs(before + attempt.predicted + service - after) / after)
    assert len(errors) > 50
    assert max(errors) < 0.005
