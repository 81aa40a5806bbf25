"""The price of carrying more than the payload, which a step may do for a while.

Full vehicles can trade stops in few ways that keep every load, and in many that break one a little. So an
overload is charged rather than forbidden, at a price that adapts to leave the solution feasible a set share
of the time (after Vidal et al. 2012). Only feasible solutions and routes ever leave a worker.
"""

from engine.compiler.jit import inline
from engine.search.lns.working_solution import SearchState


@inline
def most_over_kg(state: SearchState) -> float:
    """By how much a step may overload a route."""
    return state.most_charged / state.over_price


@inline
def added_charge(state: SearchState, over_kg: float, earlier_kg: float) -> float:
    """What a route's charge rises by when its overload goes from `earlier_kg` to `over_kg`."""
    return _charge(state, over_kg) - _charge(state, earlier_kg)


@inline
def _charge(state: SearchState, over_kg: float) -> float:
    toll_kg = state.toll_kg if over_kg > 0.0 else 0.0
    return state.over_price * (over_kg + toll_kg)


@inline
def adapt_price(state: SearchState, feasible_share: float, rate: float) -> None:
    """Raise the price after a step that leaves an overload, and lower it after one that does not."""
    if state.most_charged > 0.0:
        change = feasible_share - (state.overloaded == 0)
        state.over_price = max(state.over_price * (1.0 + rate * change), state.least_over_price)
