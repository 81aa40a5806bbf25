"""What uncertain demand adds to a route on average, as the search sees it.

A whole route pays for its best reserve and its return trips, from the moments of its demands. An insertion
only compares the normal chance of running out or filling up, before and after.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, Matrices, Table
from engine.constraints.arc_times import arrive_at
from engine.constraints.totals import Visit
from engine.model.arcs import Arc
from engine.model.data import ECONOMIC, Place
from engine.model.money import usage_cost
from engine.problem.loads import WEIGHT
from engine.scheduling.departures import run_through, set_speed_level
from engine.scheduling.route_profile import RouteProfile
from engine.search.data.search_data import SearchData
from engine.search.lns.working_solution import Scratch, SearchRoute
from engine.uncertainty.reserves import best_reserve, normal_tail

_NARROWINGS = 5  # of the search for the best reserve
_LEFT_AFTER_A_WAIT = 0.3  # of the variance of the time: a short wait absorbs only some delays
_NOT_AVOIDED = 0.5  # of the expected lateness, by a timetable with time in hand
_WITH_LATENESS = 1.5  # a return trip's whole cost, over its driving from the route's last stop
_AMPLE_SLACK_SDS = 3.0  # a stop with this much time in hand is taken to be on time
_AMPLE_ROOM_SDS = 5.0  # and a vehicle with this much room never to fail


@routine
def expected_recourse(
    data: SearchData, route: SearchRoute, profile: RouteProfile, left_s: float, scratch: Scratch
) -> float:
    """The best reserve's weight, the return trips and any lateness, for a route that was just estimated."""
    set_speed_level(profile, ECONOMIC)
    run_through(profile, left_s)
    depot = profile.vehicle.depot
    stops = scratch.stops[: route.stops]
    for at in range(len(stops)):
        stop = stops[at]
        home = data.arcs[route.arcs, stop, depot]
        out = data.arcs[route.arcs, depot, stop]
        done_s = profile.legs[at].start_s + profile.legs[at].service_s
        back_s = arrive_at(data, route, stop, depot, done_s, home.fast_s)
        risk = scratch.risks[at]
        risk.trip_s = arrive_at(data, route, depot, stop, back_s, out.fast_s) - done_s
        jammed_s = risk.trip_s - home.fast_s - out.fast_s
        risk.trip_cost = home.cost + out.cost + usage_cost(profile.terms, paid_s=jammed_s)
    per_kg = max(route.carry, 0.0)
    cost = best_reserve(profile, data.model.places, stops, scratch.risks, per_kg, _NARROWINGS)[0]
    return cost + _drift_cost(profile, data.model.places, stops)


@inline
def _drift_cost(profile: RouteProfile, places: Table[Place], stops: Ints) -> float:
    """The lateness to expect because service takes as long as the day's amounts need.

    A stop's delay is taken as normal, so its expected lateness is the standard normal loss function.
    """
    terms = profile.terms
    if terms.service_s_per_kg == 0.0:
        return 0.0
    variance = 0.0
    late_s = 0.0
    for at in range(len(stops)):
        leg = profile.legs[at]
        place = places[stops[at]]
        if leg.start_s <= leg.open_s:
            variance *= _LEFT_AFTER_A_WAIT
        slack_s = max(leg.due_s - leg.start_s, 0.0)
        sd_s = math.sqrt(variance)
        if slack_s < _AMPLE_SLACK_SDS * sd_s:
            z = slack_s / sd_s
            late_s += sd_s * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * normal_tail(z))
        variance += terms.service_s_per_kg**2 * (place.delivery_sd_kg**2 + place.pickup_sd_kg**2)
    return _NOT_AVOIDED * usage_cost(terms, late_s=late_s)


@inline
def update_spreads(
    places: Table[Place], arcs: Matrices[Arc], visits: Table[Visit], route: SearchRoute
) -> None:
    """The running totals that `added_risk` reads. The loads' totals must be up to date."""
    route.delivery_variance = 0.0
    route.pickup_variance = 0.0
    at = visits[route.start].after
    while at != route.end:
        route.delivery_variance += places[at].delivery_sd_kg ** 2
        route.pickup_variance += places[at].pickup_sd_kg ** 2
        at = visits[at].after
    depot = visits[route.end].place
    last = visits[visits[route.end].before].place
    driving = arcs[route.arcs, last, depot].cost + arcs[route.arcs, depot, last].cost
    route.failure_cost = _WITH_LATENESS * driving
    route.failure_chance = _chance_over(route.spare_out[WEIGHT], route.delivery_variance)
    route.failure_chance += _chance_over(route.spare_home_kg, route.pickup_variance)


@inline
def added_risk(route: SearchRoute, place: Place) -> float:
    """About what the stop adds in return trips, wherever on the route it goes."""
    spare_out_kg = route.spare_out[WEIGHT] - place.delivery[WEIGHT]
    spare_home_kg = route.spare_home_kg - place.pickup[WEIGHT]
    runs_out = _chance_over(spare_out_kg, route.delivery_variance + place.delivery_sd_kg**2)
    fills_up = _chance_over(spare_home_kg, route.pickup_variance + place.pickup_sd_kg**2)
    return route.failure_cost * (runs_out + fills_up - route.failure_chance)


@inline
def _chance_over(spare_kg: float, variance: float) -> float:
    if spare_kg**2 >= _AMPLE_ROOM_SDS**2 * variance:
        return 0.0
    return normal_tail(spare_kg / math.sqrt(variance))
