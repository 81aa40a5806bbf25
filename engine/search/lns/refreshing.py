"""Bringing a changed route up to date: every rule's totals, and the bound on its cost."""

from engine.compiler.jit import routine
from engine.compiler.records import Table
from engine.constraints.totals import Visit, update_totals
from engine.model.money import usage_cost
from engine.search.data.search_data import SearchData
from engine.search.lns.expected_recourse import update_spreads
from engine.search.lns.working_solution import SearchRoute


@routine
def refresh(data: SearchData, visits: Table[Visit], route: SearchRoute, inserted: int) -> None:
    """`inserted` is the one stop by which the route changed. If it is the start, anything may have.

    The bound is the vehicle, its arcs at the economic speed, its cargo, and the wages of service and breaks.
    Windows and traffic can only add to that.
    """
    update_totals(data, visits, route, inserted)
    terms = data.model.terms
    route.bound = data.model.vehicles[route.vehicle_type].fixed_cost + route.arc_cost
    if not data.is_plain:
        route.bound += route.cargo_cost
        if not data.by_distance:
            route.bound += usage_cost(terms, paid_s=route.busy_s - route.driving_s + route.rest_s)
        if terms.uncertain:
            update_spreads(data.model.places, data.arcs, visits, route)
    if route.stops == 0:
        route.bound = 0.0
