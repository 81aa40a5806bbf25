"""A route's running totals, which make an insertion cost O(1) to judge."""

import math

import numpy as np

from engine.costing.model import SLACK_KG
from engine.jit import Record, Table, inline, routine
from engine.search.hedging import total_spreads
from engine.search.limits import total_limits
from engine.search.terrain import Terrain, arrive_at, least_rest_s, leave_by


@routine
def refresh(terrain: Terrain, visits: Table, route: Record, inserted: np.uint32) -> None:
    """Bring a route's totals up to date.

    `inserted` is the one stop by which it changed, or else its start, and then anything may have changed.
    """
    vehicle, whole = terrain.model.vehicles[route.kind], inserted == route.start
    if whole:
        visits[route.start].ready_s = visits[route.start].soonest_ready_s = vehicle.open_s
        visits[route.end].latest_s = vehicle.close_s
    _earliest_times(terrain, visits, route, visits[inserted].after if whole else inserted, whole)
    _latest_times(terrain, visits, route, visits[route.end].before if whole else inserted, whole)
    route.spare_out_kg = vehicle.payload_kg + SLACK_KG / 2 - route.delivery_kg
    route.bound, route.spare_m = vehicle.fixed_cost + route.arc_cost, math.inf
    if terrain.is_plain:
        route.peak_kg, route.spare_home_kg, route.wait_s = route.delivery_kg, math.inf, 0.0
    else:
        _forward(terrain, visits, route)
        _backward(terrain, visits, route)
        if terrain.has_limits:
            total_limits(terrain.model.places, terrain.lengths_m, vehicle, visits, route)
        if terrain.model.terms.uncertain:
            total_spreads(terrain, visits, route)
    route.over_kg = max(0.0, route.peak_kg - vehicle.payload_kg - SLACK_KG / 2)
    if route.stops == 0:
        route.bound, route.over_kg, route.spare_out_kg = 0.0, 0.0, -math.inf


@inline
def _earliest_times(terrain: Terrain, visits: Table, route: Record, at: np.uint32, whole: bool) -> None:
    """From this visit on; unless `whole`, only as far as they change."""
    previous, kind = visits[visits[at].before], route.kind
    while True:
        visit = visits[at]
        place, fast_s = terrain.model.places[visit.place], previous.fast_s
        arrive_s = arrive_at(terrain, kind, previous.place, visit.place, previous.ready_s, fast_s)
        ready_s = soonest_s = max(arrive_s, place.open_s) + place.service_s
        if terrain.model.terms.may_serve_early:
            arrive_s = arrive_at(terrain, kind, previous.place, visit.place, previous.soonest_ready_s, fast_s)
            soonest_s = arrive_s + place.service_s
        if not whole and ready_s == visit.ready_s and soonest_s == visit.soonest_ready_s:
            return
        visit.ready_s, visit.soonest_ready_s = ready_s, soonest_s
        if at == route.end:
            return
        previous, at = visit, visit.after


@inline
def _latest_times(terrain: Terrain, visits: Table, route: Record, at: np.uint32, whole: bool) -> None:
    """From this visit back."""
    following = visits[visits[at].after]
    while at != route.start:
        visit = visits[at]
        place = terrain.model.places[visit.place]
        leave_s = leave_by(
            terrain, route.kind, visit.place, following.place, following.latest_s, visit.fast_s
        )
        visit.late_leg_s, latest_s = (
            following.latest_s - leave_s,
            min(place.deadline_s, leave_s - place.service_s),
        )
        if not whole and latest_s == visit.latest_s:
            return
        visit.latest_s = latest_s
        following, at = visit, visit.before


@inline
def _forward(terrain: Terrain, visits: Table, route: Record) -> None:
    vehicle, visit = terrain.model.vehicles[route.kind], visits[route.start]
    load_kg = peak_kg = route.delivery_kg
    busy_s = carry = carried = 0.0
    latest_out_s = timely_out_s = math.inf
    after_pickup = False
    while True:
        visit.load_kg, visit.peak_before_kg, visit.carry_before = load_kg, peak_kg, carry
        visit.busy_s, visit.latest_out_s, visit.timely_out_s = busy_s, latest_out_s, timely_out_s
        visit.after_pickup = after_pickup
        carry, carried, busy_s = carry + visit.per_kg, carried + visit.per_kg * load_kg, busy_s + visit.fast_s
        at = visit.after
        visit = visits[at]
        if at == route.end:
            break
        place = terrain.model.places[at]
        visit.timely_s = max(place.due_s, visit.ready_s - place.service_s)
        latest_out_s = min(latest_out_s, place.deadline_s - busy_s)
        timely_out_s = min(timely_out_s, visit.timely_s - busy_s)
        load_kg += place.pickup_kg - place.delivery_kg
        peak_kg, busy_s = max(peak_kg, load_kg), busy_s + place.service_s
        after_pickup |= place.only_picks_up
    visit.timely_s = max(vehicle.close_s, visit.ready_s)
    visit.timely_out_s, visit.carry_before = min(timely_out_s, visit.timely_s - busy_s), carry
    route.busy_s, route.carry, route.peak_kg = busy_s, carry, peak_kg
    route.spare_home_kg = vehicle.payload_kg + SLACK_KG / 2 - load_kg
    route.bound += carried


@inline
def _backward(terrain: Terrain, visits: Table, route: Record) -> None:
    terms, end = terrain.model.terms, visits[route.end]
    end.home_s, end.before_delivery = 0.0, False
    timely_s, home_s, peak_kg, before_delivery, at = end.timely_s, 0.0, 0.0, False, end.before
    while at != route.start:
        visit, place = visits[at], terrain.model.places[at]
        visit.peak_after_kg = peak_kg = max(peak_kg, visit.load_kg)
        # The traffic at the latest departure stands in for that at the timely one, which is seldom far off.
        visit.timely_s = timely_s = min(visit.timely_s, timely_s - (visit.late_leg_s + place.service_s))
        visit.home_s = home_s = max(home_s, place.open_s + place.service_s + route.busy_s - visit.busy_s)
        visit.before_delivery = before_delivery = before_delivery | place.delivers
        at = visit.before
    visits[at].peak_after_kg = route.peak_kg
    out_s = 0.0 if terms.paid_from_midnight else end.timely_out_s
    rest_s = least_rest_s(terrain, terrain.model.vehicles[route.kind], route.driving_s)
    home_s = max(home_s, visits[at].ready_s + route.busy_s)
    route.wait_s = max(0.0, home_s - out_s - route.busy_s - rest_s)
    if not terrain.by_distance:
        route.bound += terms.wage_per_s * (route.busy_s - route.driving_s + rest_s)


@routine
def least_slack_s(terrain: Terrain, visits: Table, route: Record) -> float:
    """By how much a refreshed route keeps its tightest deadline at top speed, with no break."""
    slack_s, at = visits[route.end].latest_s - visits[route.end].soonest_ready_s, visits[route.start].after
    while at != route.end:
        visit = visits[at]
        slack_s = min(slack_s, visit.latest_s - visit.soonest_ready_s + terrain.model.places[at].service_s)
        at = visit.after
    return float(slack_s)
