"""Choosing a route's vehicle type, and with it its depot: for a new route, and for one that stands."""

import math

from engine.compiler.jit import inline, routine
from engine.constraints.fleet_size import has_idle
from engine.constraints.skills import may_serve
from engine.constraints.totals import may_start, suits
from engine.model.money import usage_cost
from engine.problem.loads import WEIGHT
from engine.search.data.search_data import SearchData
from engine.search.lns.overloads import added_charge, most_over_kg
from engine.search.lns.random_numbers import below, uniform
from engine.search.lns.refreshing import refresh
from engine.search.lns.route_costs import can_be_driven
from engine.search.lns.routes import link, open_route, route_count, set_vehicle_type, unlink
from engine.search.lns.working_solution import Scratch, SearchRoute, WorkingSolution

_BY_PAYLOAD_CHANCE = 0.5  # that a larger type is likelier to get a new route
_NEAREST_DEPOT_S = 60.0  # added to each depot's distance, so that one next door is not infinitely likelier


@inline
def _can_start(data: SearchData, solution: WorkingSolution, vehicle_type: int, stop: int) -> bool:
    model = data.model
    return (
        route_count(solution.in_use) < data.most_routes
        and has_idle(model.vehicles, solution.in_use, vehicle_type)
        and may_serve(data.barred, vehicle_type, stop)
        and may_start(model.vehicles[vehicle_type], model.places[stop])
    )


@inline
def cost_alone(data: SearchData, solution: WorkingSolution, stop: int) -> float:
    """About what the cheapest idle vehicle would cost for this stop alone, or infinity if there is none."""
    place = data.model.places[stop]
    terms = data.model.terms
    least = math.inf
    for vehicle_type in range(len(solution.in_use)):
        if _can_start(data, solution, vehicle_type, stop):
            vehicle = data.model.vehicles[vehicle_type]
            out = data.arcs[vehicle.arcs, vehicle.depot, stop]
            home = data.arcs[vehicle.arcs, stop, vehicle.depot]
            cost = vehicle.fixed_cost + out.cost + home.cost
            cost += out.per_kg * place.delivery[WEIGHT] + home.per_kg * place.pickup[WEIGHT]
            if terms.paid_from_midnight and not data.by_distance:
                cost += usage_cost(terms, paid_s=max(0.0, place.open_s - out.fast_s))
            least = min(least, cost)
    return least


@routine
def start_route(data: SearchData, solution: WorkingSolution, scratch: Scratch, stop: int) -> bool:
    """Give the stop an idle vehicle, if one can serve it.

    The first type is drawn by weighted reservoir sampling: nearer depots and larger types are likelier.
    """
    state = solution.state[0]
    types = len(solution.in_use)
    by_payload = types > 1 and uniform(state) < _BY_PAYLOAD_CHANCE
    first = 0
    weights = 0.0
    for vehicle_type in range(types):
        if _can_start(data, solution, vehicle_type, stop):
            vehicle = data.model.vehicles[vehicle_type]
            weight = vehicle.capacity[WEIGHT] if by_payload else 1.0
            weight /= (_NEAREST_DEPOT_S + data.arcs[vehicle.arcs, vehicle.depot, stop].fast_s) ** 2
            weights += weight
            if uniform(state) * weights < weight:
                first = vehicle_type
    for nth in range(types):
        vehicle_type = (first + nth) % types
        if _can_start(data, solution, vehicle_type, stop):
            route = solution.routes[open_route(data, solution, vehicle_type)]
            link(data, solution, stop, route.start)
            refresh(data, solution.visits, route, route.start)
            if can_be_driven(data, solution.visits, route, scratch):
                return True
            unlink(data, solution, stop)
            refresh(data, solution.visits, route, route.start)
    return False


@routine
def _change_type(data: SearchData, solution: WorkingSolution, route: SearchRoute, vehicle_type: int) -> None:
    set_vehicle_type(data, solution, route, vehicle_type)
    refresh(data, solution.visits, route, route.start)


@inline
def try_another_type(data: SearchData, solution: WorkingSolution) -> None:
    """Give a ruined route a random type: an idle vehicle, or that of another ruined route in exchange.

    Insertions alone would never do this, since a larger vehicle pays only once it is filled.
    """
    state = solution.state[0]
    over_kg = most_over_kg(state)
    route = solution.routes[solution.touched[below(state, state.touched)]]
    own = route.vehicle_type
    wanted = below(state, len(solution.in_use))
    if wanted == own or route.stops == 0 or not suits(data, solution.visits, route, wanted, over_kg):
        return
    if not has_idle(data.model.vehicles, solution.in_use, wanted):
        for slot in solution.touched[: state.touched]:
            other = solution.routes[slot]
            has_it = other.vehicle_type == wanted and other.stops > 0
            if has_it and suits(data, solution.visits, other, own, over_kg):
                _change_type(data, solution, other, own)
                break
        else:
            return
    _change_type(data, solution, route, wanted)


@routine
def take_cheapest_type(
    data: SearchData, solution: WorkingSolution, scratch: Scratch, route: SearchRoute
) -> None:
    """Move the route to the idle type that its arcs make cheapest, if it can then still be driven."""
    if route.stops == 0:
        return
    own = route.vehicle_type
    best = own
    least = _driving_cost(data, solution, route, own) + added_charge(solution.state[0], route.over_kg, 0.0)
    for other in range(len(solution.in_use)):
        is_idle = other != own and has_idle(data.model.vehicles, solution.in_use, other)
        if is_idle and suits(data, solution.visits, route, other, 0.0):
            cost = _driving_cost(data, solution, route, other)
            if cost < least:
                least = cost
                best = other
    if best != own:
        _change_type(data, solution, route, best)
        if not can_be_driven(data, solution.visits, route, scratch):
            _change_type(data, solution, route, own)


@inline
def _driving_cost(
    data: SearchData, solution: WorkingSolution, route: SearchRoute, vehicle_type: int
) -> float:
    """The route's vehicle, arcs and cargo, were it of this type."""
    vehicle = data.model.vehicles[vehicle_type]
    cost = vehicle.fixed_cost
    origin = vehicle.depot
    at = route.start
    while at != route.end:
        load_kg = 0.0 if data.is_plain else solution.visits[at].load_kg
        at = solution.visits[at].after
        destination = vehicle.depot if at == route.end else at
        arc = data.arcs[vehicle.arcs, origin, destination]
        cost = cost + arc.cost + arc.per_kg * load_kg
        origin = destination
    return cost
