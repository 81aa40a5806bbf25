"""What uncertain demand adds to a route, as the search sees it."""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Ints,
    Table,
)
from engine.model.data import ECONOMIC, Place
from engine.problem.loads import WEIGHT
from engine.scheduling.departures import run_through, set_speed_level
from engine.scheduling.route_profile import RouteProfile
from engine.search.data.search_data import SearchData, arrive_at
from engine.search.lns.working_solution import Scratch, SearchRoute, Visit
from engine.uncertainty.reserves import best_reserve, normal_tail

_NARROWINGS = 5
_LEFT_AFTER_A_WAIT = 0.3  # of the variance of the time: a short wait absorbs only some delays
_NOT_AVOIDED = 0.5  # of that lateness, by a timetable with time in hand
_WITH_LATENESS = 1.5  # a return trip's whole cost, over its driving from the route's last stop


@routine
def expected_recourse(
    data: SearchData, route: SearchRoute, profile: RouteProfile, left_s: float, scratch: Scratch
) -> float:
    """The best reserve's weight, the return trips and any lateness, for a route that was just estimated."""
    set_speed_level(profile, ECONOMIC)
    run_through(profile, left_s)
    depot = profile.vehicle.depot
    arcs = data.arcs[route.arcs]
    stops = scratch.stops[: route.stops]
    for at in range(len(stops)):
        home = arcs[stops[at], depot]
        out = arcs[depot, stops[at]]
        risk = scratch.risks[at]
        done_s = profile.legs[at].start_s + profile.legs[at].service_s
        back_s = arrive_at(data, route.kind, stops[at], depot, done_s, home.fast_s)
        risk.trip_s = arrive_at(data, route.kind, depot, stops[at], back_s, out.fast_s) - done_s
        jammed_s = risk.trip_s - home.fast_s - out.fast_s
        risk.trip_cost = home.cost + out.cost + profile.terms.wage_per_s * jammed_s
    per_kg = max(route.carry, 0.0)
    cost = best_reserve(profile, data.model.places, stops, scratch.risks, per_kg, _NARROWINGS)[0]
    return cost + _drift_cost(profile, data.model.places, stops)


@inline
def _drift_cost(profile: RouteProfile, places: Table[Place], stops: Ints) -> float:
    """The lateness to expect because service takes as long as the day's amounts need."""
    terms = profile.terms
    variance = 0.0
    late_s = 0.0
    for at in range(len(stops) if terms.service_s_per_kg > 0.0 else 0):
        leg = profile.legs[at]
        place = places[stops[at]]
        if leg.start_s <= leg.open_s:
            variance *= _LEFT_AFTER_A_WAIT
        slack_s = max(leg.due_s - leg.start_s, 0.0)
        sd_s = math.sqrt(variance)
        if slack_s < 3.0 * sd_s:
            z = slack_s / sd_s
            late_s += sd_s * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * normal_tail(z))
        variance += terms.service_s_per_kg**2 * (place.delivery_sd_kg**2 + place.pickup_sd_kg**2)
    return float(_NOT_AVOIDED * terms.late_per_s * late_s)


@inline
def total_spreads(data: SearchData, visits: Table[Visit], route: SearchRoute) -> None:
    route.delivery_variance = route.pickup_variance = 0.0
    at = visits[route.start].after
    while at != route.end:
        route.delivery_variance += data.model.places[at].delivery_sd_kg ** 2
        route.pickup_variance += data.model.places[at].pickup_sd_kg ** 2
        at = visits[at].after
    depot = visits[at].place
    last = visits[visits[at].before].place
    arcs = data.arcs[route.arcs]
    route.failure_cost = _WITH_LATENESS * (arcs[last, depot].cost + arcs[depot, last].cost)
    route.failure_chance = _chance(route.spare_out_kg, route.delivery_variance)
    route.failure_chance += _chance(route.spare_home_kg, route.pickup_variance)


@inline
def added_risk(route: SearchRoute, place: Place) -> float:
    """About what the stop adds in return trips, wherever on the route it goes."""
    chance = _chance(
        route.spare_out_kg - place.delivery[WEIGHT], route.delivery_variance + place.delivery_sd_kg**2
    )
    chance += _chance(
        route.spare_home_kg - place.pickup[WEIGHT], route.pickup_variance + place.pickup_sd_kg**2
    )
    return float(route.failure_cost * (chance - route.failure_chance))


@inline
def _chance(spare_kg: float, variance: float) -> float:
    return normal_tail(spare_kg / math.sqrt(variance)) if spare_kg**2 < 25 * variance else 0.0
