"""The search's inner loop: ruin-and-recreate steps, accepted by simulated annealing.

A step that adds `rise` to the cost is accepted with the chance `exp(-rise / temperature)` (Kirkpatrick,
Gelatt and Vecchi 1983). The draw is made first, as the greatest rise that would be accepted, so that a step
can be given up as soon as its bounds pass that. Most steps end that way, before any timetable is tried.
"""

import math

from engine.compiler.jit import inline, kernel, routine
from engine.search.data.search_data import SearchData
from engine.search.lns.keeping import keep, note_now, offer_routes, undo
from engine.search.lns.overloads import adapt_price, added_charge
from engine.search.lns.random_numbers import uniform
from engine.search.lns.recreate import recreate
from engine.search.lns.route_costs import least_rise, route_cost, sign
from engine.search.lns.ruin import ruin
from engine.search.lns.working_solution import NOWHERE, NewRoutes, Scratch, WorkingSolution


@kernel
def anneal(
    data: SearchData,
    solution: WorkingSolution,
    scratch: Scratch,
    new_routes: NewRoutes,
    steps: int,
    temperature: float,
    pool_below: float,
) -> None:
    """Take `steps` steps. Changed routes of solutions that score below `pool_below` go to `new_routes`."""
    state = solution.state[0]
    tuning = data.tuning
    for _ in range(steps):
        adapt_price(state, tuning.feasible_share, tuning.price_rate)
        allowed = -temperature * math.log(1.0 - uniform(state))
        state.trust = tuning.trust if uniform(state) < tuning.trust_chance else 0.0
        if not (ruin(data, solution, scratch) and recreate(data, solution, scratch, allowed)):
            undo(solution)
            continue

        missed = _newly_missed(data, solution)
        allowed -= missed * data.unserved_cost
        if least_rise(solution) >= allowed or _rise(data, solution, scratch, allowed) >= allowed:
            undo(solution)
            continue

        if state.overloaded == 0 and _overloads(solution):
            note_now(solution)  # the last feasible solution for a while
        _count_in(solution, missed)
        score = state.cost + state.missed * data.unserved_cost + state.over_price * state.over_kg
        if score < pool_below:
            offer_routes(solution, new_routes, score)
        keep(data, solution, state.unserved > 0 or missed != 0)
    if state.overloaded == 0:
        note_now(solution)


@inline
def _newly_missed(data: SearchData, solution: WorkingSolution) -> float:
    """The prizes of the stops that the step has left out, less those of the ones that it has fitted in."""
    missed = 0.0
    for stop in solution.loose[: solution.state[0].loose]:
        is_out = solution.visits[stop].route == NOWHERE
        was_out = solution.kept_visits[stop].route == NOWHERE
        missed += (int(is_out) - int(was_out)) * data.model.places[stop].prize
    return missed


@routine
def _rise(data: SearchData, solution: WorkingSolution, scratch: Scratch, allowed: float) -> float:
    """What the step adds to the solution's cost.

    It begins with the routes' bounds and replaces them by estimates one at a time, until that is too much.
    """
    state = solution.state[0]
    touched = solution.touched[: state.touched]
    rise = 0.0
    for slot in touched:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        sign(solution.visits, route)
        if route.stops > 0 and kept.stops > 0 and route.key == kept.key:
            route.cost = kept.cost
        else:
            route.cost = math.nan
            rise += route.bound - kept.cost
        rise += added_charge(state, route.over_kg, kept.over_kg)
    for slot in touched:
        route = solution.routes[slot]
        if rise < allowed and math.isnan(route.cost):
            route.cost = route_cost(data, solution.visits, route, scratch)
            rise += route.cost - route.bound
    return rise


@inline
def _overloads(solution: WorkingSolution) -> bool:
    """Whether the step leaves any of its routes overloaded."""
    over_kg = 0.0
    for slot in solution.touched[: solution.state[0].touched]:
        over_kg += solution.routes[slot].over_kg
    return over_kg > 0.0


@routine
def _count_in(solution: WorkingSolution, missed: float) -> None:
    """Add the step's change to the solution's totals."""
    state = solution.state[0]
    state.missed += missed
    for slot in solution.touched[: state.touched]:
        route = solution.routes[slot]
        kept = solution.kept_routes[slot]
        state.cost += route.cost - kept.cost
        state.over_kg += route.over_kg - kept.over_kg
        state.overloaded += int(route.over_kg > 0.0) - int(kept.over_kg > 0.0)
