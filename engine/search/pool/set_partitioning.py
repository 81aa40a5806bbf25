"""Set partitioning: cheaper routes, from those offered, for the stops of some routes of a plan.

HiGHS solves the linear relaxation. Its reduced costs then say which few routes can be in a cheaper plan, and
`exact_cover` searches among those.
"""

import math
from collections.abc import Callable

import highspy
import numpy as np

from engine.compiler.records import Floats, Ints, table
from engine.search.pool.exact_cover import WORD_BITS, Column, Columns, cheapest_cover
from engine.search.pool.route_batch import RouteBatch, joined

_SHORTLISTS = (300, 450, 700, 1_000, 1_500, 2_200)  # searched in turn, until one is too long to finish
_CLEARLY_LESS = 1 - 1e-9


def repartition(
    own: RouteBatch,
    offered: RouteBatch,
    available: Ints,
    work: int,
    goes_on: Callable[[], bool] = lambda: True,
) -> RouteBatch:
    """The cheapest routes found for the stops of `own`, which are all that the offered routes visit.

    The relaxation is far tighter with the number of routes fixed. So that is tried as it is, and also one
    more or one fewer if the relaxation leans that way.
    """
    routes = joined([own, offered])
    stops = np.sort(own.stops)
    best = own
    highs = _relaxation(routes, stops, available)
    highs.run()
    count = len(own.costs)
    leaning = int(np.sign(round(sum(highs.getSolution().col_value) - count, 1)))
    for wanted in dict.fromkeys((count, count + leaning)):
        highs.changeRowBounds(len(stops) + len(available), wanted, wanted)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            continue
        relaxed_cost = highs.getInfo().objective_function_value
        solution = highs.getSolution()
        reduced_costs = np.maximum(solution.col_dual, 0.0)
        order = np.lexsort((-np.array(solution.col_value), reduced_costs))
        for most in _SHORTLISTS:
            to_beat = _CLEARLY_LESS * float(best.costs.sum())
            promising = reduced_costs[order] < to_beat - relaxed_cost
            is_own = order < count
            listed = order[promising & ((np.arange(len(order)) < most) | is_own)]
            if len(listed) == 0:
                break
            columns = _columns(routes.only(listed), reduced_costs[listed], stops)
            chosen, finished = cheapest_cover(
                columns,
                rows=len(stops),
                most_routes=wanted,
                idle=available,
                relaxed_cost=relaxed_cost,
                to_beat=to_beat,
                work=work,
            )
            if len(chosen):
                best = routes.only(listed[chosen])
            if not goes_on():
                return best
            if not finished or most >= promising.sum():
                break
    return best


def _columns(routes: RouteBatch, reduced_costs: Floats, stops: Ints) -> Columns:
    rows = np.searchsorted(stops, routes.stops).astype(np.int32)
    sizes = routes.sizes
    columns = table(Column, len(sizes))
    columns["last"] = np.cumsum(sizes)
    columns["vehicle_type"] = routes.kinds
    columns["cost"] = routes.costs
    columns["first"] = columns["last"] - sizes
    columns["reduced_cost"] = reduced_costs
    covers = np.zeros((len(sizes), math.ceil(len(stops) / WORD_BITS) * WORD_BITS), dtype=bool)
    covers[np.repeat(np.arange(len(sizes)), sizes), rows] = True
    return Columns(routes=columns, rows=rows, bits=np.packbits(covers, axis=1, bitorder="little").view("<u8"))


def _relaxation(routes: RouteBatch, stops: Ints, available: Ints) -> highspy.Highs:
    """A row for each stop, to be served once; one for each type; and the last for the number of routes."""
    count = len(routes.costs)
    last_row = len(stops) + len(available)
    # The item that opens a route in `flat` becomes the row of its type.
    rows = np.where(routes.flat < 0, len(stops) - 1 - routes.flat, np.searchsorted(stops, routes.flat))
    rows = np.insert(rows, routes.starts, last_row)
    model = highspy.HighsLp()
    model.num_col_ = count
    model.num_row_ = last_row + 1
    model.col_cost_ = routes.costs
    model.col_lower_ = np.zeros(count)
    model.col_upper_ = np.full(count, np.inf)
    model.row_lower_ = np.concatenate([np.ones(len(stops)), np.zeros(len(available) + 1)])
    model.row_upper_ = np.concatenate([np.ones(len(stops)), available, [np.inf]])
    model.a_matrix_.start_ = np.append(routes.starts + np.arange(count), len(rows)).astype(np.int32)
    model.a_matrix_.index_ = rows.astype(np.int32)
    model.a_matrix_.value_ = np.ones(len(rows))
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    options: dict[str, bool | int | str] = {"output_flag": False, "threads": 1, "presolve": "off"}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    return highs
