"""Choosing routes that serve each stop once, by a depth-first search under a linear relaxation's bound.

Each route is a column and each stop a row. As in Knuth's Algorithm X ("Dancing Links", 2000), the search
branches on the row that the fewest open columns cover, and taking a column closes all that share a row with
it. A plan costs the relaxation's optimum plus its columns' reduced costs, so a branch ends once those reach
the gap to the best plan so far. Given a tenth of a second, this finds plans that a general branch-and-cut
solver does not.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel
from engine.compiler.records import Int32, Ints, Record, Table, as_index, table

WORD_BITS = 64
_WORD_SHIFT = 6

_UNTRIED = -1
_NONE = -1
# A unit of work is one column scanned for the scarcest row, or as much of the other loops.
_ROWS_PER_WORK = 8
_COMPARISONS_PER_WORK = 3


class Column(Record):
    """A route, whose stops are `rows[first:last]` of the Columns."""

    first: Int32
    last: Int32
    vehicle_type: int
    cost: float
    reduced_cost: float


class Columns(NamedTuple):
    """Routes in order of reduced cost. `bits` has each one's rows again, as a set in words of 64 bits."""

    routes: Table[Column]
    rows: Ints
    bits: NDArray[np.uint64]


class _Level(Record):
    """The search at one depth. The costs are the sums over the columns taken above it."""

    open: int  # the number of columns that are still open
    row: int  # the one to cover here
    tried: int  # how many of the open columns have been looked at
    taken: int
    rows_left: int
    reduced_cost: float
    cost: float


class _Row(Record):
    columns: int  # the open ones that cover it
    least_share: float  # of their reduced costs, each spread over its rows


def cheapest_cover(
    columns: Columns,
    *,
    rows: int,
    most_routes: int,
    idle: Ints,
    relaxed_cost: float,
    to_beat: float,
    work: int,
) -> tuple[Ints, bool]:
    """The best columns found that cost less than `to_beat`, or none, and whether `work` sufficed to try all.

    `idle` are the vehicles of each type, and `relaxed_cost` is the relaxation's optimum.
    """
    levels = table(_Level, most_routes + 1)
    root = levels[0]
    root.open = len(columns.routes)
    root.rows_left = rows
    root.tried = _UNTRIED
    chosen = np.full(most_routes, _NONE, dtype=np.int32)
    still_open = np.tile(np.arange(len(columns.routes), dtype=np.int32), (most_routes + 1, 1))
    finished = _descend(
        columns, levels, still_open, table(_Row, rows), idle.copy(), relaxed_cost, to_beat, work, chosen
    )
    return chosen[chosen != _NONE], finished


@kernel
def _descend(
    columns: Columns,
    levels: Table[_Level],
    still_open: Ints,
    rows: Table[_Row],
    idle: Ints,
    relaxed_cost: float,
    to_beat: float,
    work: int,
    chosen: Ints,
) -> bool:
    """Write the best cover to `chosen`. `still_open` lists the open columns at each depth."""
    depth = 0
    while depth >= 0 and work > 0:
        level = levels[depth]
        choices = still_open[depth]
        bound = relaxed_cost + level.reduced_cost
        if level.tried == _UNTRIED:
            work -= level.open + len(rows) // _ROWS_PER_WORK
            level.row, least_to_come = _scarcest_row(columns, choices[: level.open], rows, level.rows_left)
            hopeless = depth == len(chosen) or bound + least_to_come >= to_beat
            level.tried = level.open if hopeless else 0
        _take_next(columns, choices, level, idle)
        if level.taken == _NONE or bound + columns.routes[level.taken].reduced_cost >= to_beat:
            depth -= 1
            if depth >= 0:
                idle[columns.routes[levels[depth].taken].vehicle_type] += 1
            continue
        route = columns.routes[level.taken]
        deeper = levels[depth + 1]
        deeper.reduced_cost = level.reduced_cost + route.reduced_cost
        deeper.cost = level.cost + route.cost
        deeper.rows_left = level.rows_left - (route.last - route.first)
        deeper.tried = _UNTRIED
        if deeper.rows_left > 0:
            gap = to_beat - relaxed_cost - deeper.reduced_cost
            deeper.open = _compatible(columns, choices[: level.open], level.taken, gap, still_open[depth + 1])
            idle[route.vehicle_type] -= 1
            work -= level.open // _COMPARISONS_PER_WORK
            depth += 1
        elif deeper.cost < to_beat:
            to_beat = deeper.cost
            for nth in range(len(chosen)):
                chosen[nth] = levels[nth].taken if nth <= depth else _NONE
    return depth < 0


@inline
def _take_next(columns: Columns, choices: Ints, level: _Level, idle: Ints) -> None:
    """Move on to the next open column that covers the level's row and has a vehicle, if there is one."""
    word = level.row >> _WORD_SHIFT
    bit = np.uint64(level.row & (WORD_BITS - 1))
    level.taken = _NONE
    while level.tried < level.open and level.taken == _NONE:
        column = choices[level.tried]
        covers = (columns.bits[column, word] >> bit) & np.uint64(1)
        level.tried += 1
        if covers and idle[columns.routes[column].vehicle_type] > 0:
            level.taken = column


@inline
def _scarcest_row(columns: Columns, choices: Ints, rows: Table[_Row], rows_left: int) -> tuple[int, float]:
    """The row that fewest columns cover, and the least reduced cost of covering all that are left."""
    for row in rows:
        row.columns = 0
        row.least_share = math.inf
    for column in choices:
        route = columns.routes[as_index(column)]
        share = route.reduced_cost / (route.last - route.first)
        for at in range(as_index(route.first), as_index(route.last)):
            row = rows[as_index(columns.rows[at])]
            row.columns += 1
            row.least_share = min(row.least_share, share)
    scarcest = 0
    fewest = len(choices) + 1
    least = 0.0
    for at in range(len(rows)):
        if rows[at].columns > 0:
            least += rows[at].least_share
            rows_left -= 1
            if rows[at].columns < fewest:
                scarcest = at
                fewest = rows[at].columns
    if rows_left != 0:  # no open column covers some row
        least = math.inf
    return scarcest, least


@inline
def _compatible(columns: Columns, choices: Ints, taken: int, gap: float, kept: Ints) -> int:
    """List the columns within the gap that share no row with the one taken. Returns their number."""
    count = 0
    for column in choices:
        if columns.routes[as_index(column)].reduced_cost >= gap:
            break
        shared = np.uint64(0)
        for word in range(columns.bits.shape[1]):
            shared |= columns.bits[as_index(column), word] & columns.bits[taken, word]
        # Writing every column and counting only some spares the processor a branch that it cannot predict.
        kept[as_index(count)] = column
        count += shared == 0
    return count
