"""A route's running totals, which make an insertion cost O(1) to judge."""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Table,
)
from engine.model.data import SLACK_KG
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData, arrive_at, least_rest_s, leave_by
from engine.search.lns.expected_recourse import total_spreads
from engine.search.lns.limits import total_limits
from engine.search.lns.working_solution import SearchRoute, Visit


@routine
def refresh(data: SearchData, visits: Table[Visit], route: SearchRoute, inserted: int) -> None:
    """Bring a route's totals up to date.

    `inserted` is the one stop by which it changed, or else its start, and then anything may have changed.
    """
    vehicle = data.model.vehicles[route.kind]
    whole = inserted == route.start
    if whole:
        visits[route.start].ready_s = visits[route.start].soonest_ready_s = vehicle.open_s
        visits[route.end].latest_s = vehicle.close_s
    _earliest_times(data, visits, route, visits[inserted].after if whole else inserted, whole)
    _latest_times(data, visits, route, visits[route.end].before if whole else inserted, whole)
    route.spare_out_kg = vehicle.capacity[WEIGHT] + SLACK_KG / 2 - route.delivery_kg
    route.bound = vehicle.fixed_cost + route.arc_cost
    route.spare_m = math.inf
    if data.is_plain:
        route.peak_kg = route.delivery_kg
        route.spare_home_kg = math.inf
        route.wait_s = 0.0
    else:
        _forward(data, visits, route)
        _backward(data, visits, route)
        if data.has_limits:
            total_limits(data.model.places, data.lengths_m, vehicle, visits, route)
        if data.model.terms.uncertain:
            total_spreads(data, visits, route)
    route.over_kg = max(0.0, route.peak_kg - vehicle.capacity[WEIGHT] - SLACK_KG / 2)
    if route.stops == 0:
        route.bound = 0.0
        route.over_kg = 0.0
        route.spare_out_kg = -math.inf


@inline
def _earliest_times(data: SearchData, visits: Table[Visit], route: SearchRoute, at: int, whole: bool) -> None:
    """From this visit on; unless `whole`, only as far as they change."""
    previous = visits[visits[at].before]
    kind = route.kind
    while True:
        visit = visits[at]
        place = data.model.places[visit.place]
        fast_s = previous.fast_s
        arrive_s = arrive_at(data, kind, previous.place, visit.place, previous.ready_s, fast_s)
        ready_s = soonest_s = max(arrive_s, place.open_s) + place.service_s
        if data.model.terms.may_serve_early:
            arrive_s = arrive_at(data, kind, previous.place, visit.place, previous.soonest_ready_s, fast_s)
            soonest_s = arrive_s + place.service_s
        if not whole and ready_s == visit.ready_s and soonest_s == visit.soonest_ready_s:
            return
        visit.ready_s = ready_s
        visit.soonest_ready_s = soonest_s
        if at == route.end:
            return
        previous = visit
        at = visit.after


@inline
def _latest_times(data: SearchData, visits: Table[Visit], route: SearchRoute, at: int, whole: bool) -> None:
    """From this visit back."""
    following = visits[visits[at].after]
    while at != route.start:
        visit = visits[at]
        place = data.model.places[visit.place]
        leave_s = leave_by(data, route.kind, visit.place, following.place, following.latest_s, visit.fast_s)
        visit.late_leg_s = following.latest_s - leave_s
        latest_s = min(place.deadline_s, leave_s - place.service_s)
        if not whole and latest_s == visit.latest_s:
            return
        visit.latest_s = latest_s
        following = visit
        at = visit.before


@inline
def _forward(data: SearchData, visits: Table[Visit], route: SearchRoute) -> None:
    vehicle = data.model.vehicles[route.kind]
    visit = visits[route.start]
    load_kg = peak_kg = route.delivery_kg
    busy_s = carry = carried = 0.0
    latest_out_s = timely_out_s = math.inf
    after_pickup = False
    while True:
        visit.load_kg = load_kg
        visit.peak_before_kg = peak_kg
        visit.carry_before = carry
        visit.busy_s = busy_s
        visit.latest_out_s = latest_out_s
        visit.timely_out_s = timely_out_s
        visit.after_pickup = after_pickup
        carry = carry + visit.per_kg
        carried = carried + visit.per_kg * load_kg
        busy_s = busy_s + visit.fast_s
        at = visit.after
        visit = visits[at]
        if at == route.end:
            break
        place = data.model.places[at]
        visit.timely_s = max(place.due_s, visit.ready_s - place.service_s)
        latest_out_s = min(latest_out_s, place.deadline_s - busy_s)
        timely_out_s = min(timely_out_s, visit.timely_s - busy_s)
        load_kg += place.pickup[WEIGHT] - place.delivery[WEIGHT]
        peak_kg = max(peak_kg, load_kg)
        busy_s = busy_s + place.service_s
        after_pickup |= place.only_picks_up
    visit.timely_s = max(vehicle.close_s, visit.ready_s)
    visit.timely_out_s = min(timely_out_s, visit.timely_s - busy_s)
    visit.carry_before = carry
    route.busy_s = busy_s
    route.carry = carry
    route.peak_kg = peak_kg
    route.spare_home_kg = vehicle.capacity[WEIGHT] + SLACK_KG / 2 - load_kg
    route.bound += carried


@inline
def _backward(data: SearchData, visits: Table[Visit], route: SearchRoute) -> None:
    terms = data.model.terms
    end = visits[route.end]
    end.home_s = 0.0
    end.before_delivery = False
    timely_s = end.timely_s
    home_s = 0.0
    peak_kg = 0.0
    before_delivery = False
    at = end.before
    while at != route.start:
        visit = visits[at]
        place = data.model.places[at]
        visit.peak_after_kg = peak_kg = max(peak_kg, visit.load_kg)
        # The traffic at the latest departure stands in for that at the timely one, which is seldom far off.
        visit.timely_s = timely_s = min(visit.timely_s, timely_s - (visit.late_leg_s + place.service_s))
        visit.home_s = home_s = max(home_s, place.open_s + place.service_s + route.busy_s - visit.busy_s)
        visit.before_delivery = before_delivery = before_delivery | place.delivers
        at = visit.before
    visits[at].peak_after_kg = route.peak_kg
    out_s = 0.0 if terms.paid_from_midnight else end.timely_out_s
    rest_s = least_rest_s(data, data.model.vehicles[route.kind], route.driving_s)
    home_s = max(home_s, visits[at].ready_s + route.busy_s)
    route.wait_s = max(0.0, home_s - out_s - route.busy_s - rest_s)
    if not data.by_distance:
        route.bound += terms.wage_per_s * (route.busy_s - route.driving_s + rest_s)


@routine
def least_slack_s(data: SearchData, visits: Table[Visit], route: SearchRoute) -> float:
    """By how much a refreshed route keeps its tightest deadline at top speed, with no break."""
    slack_s = visits[route.end].latest_s - visits[route.end].soonest_ready_s
    at = visits[route.start].after
    while at != route.end:
        visit = visits[at]
        slack_s = min(slack_s, visit.latest_s - visit.soonest_ready_s + data.model.places[at].service_s)
        at = visit.after
    return float(slack_s)
