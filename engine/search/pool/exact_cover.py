"""Choosing routes that serve each stop once, by a depth-first search under a linear relaxation's bound.

A plan costs the relaxation's optimum plus its routes' reduced costs, so those must add up to less than the
gap. Given a tenth of a second this finds plans that a general branch-and-cut solver does not.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel
from engine.compiler.records import (
    Floats,
    Int32,
    Ints,
    Record,
    Table,
    table,
)


class Offer(Record):
    """The route's stops are `rows[first:last]`."""

    first: Int32
    last: Int32
    kind: int
    cost: float
    reduced: float


class _Level(Record):
    """At each depth: how many offers are open, the row to cover, the next offer to try, and the one taken."""

    open: int
    row: int
    tried: int
    taken: int
    rows_left: int
    reduced: float
    cost: float


class _Row(Record):
    offers: int
    least: float


_UNTRIED = -1


class Offers(NamedTuple):
    """Routes in order of reduced cost. Their stops are numbered from 0, and set in `bits`."""

    routes: Table
    rows: Ints
    bits: NDArray[np.uint64]


def cheapest_cover(
    offers: Offers, rows: int, count: int, idle: Ints, floor: float, to_beat: float, work: int
) -> tuple[Ints, bool]:
    """The best `count` offers found that cost less than `to_beat`, or none; and whether all were tried.

    `idle` are the vehicles of each type, and `floor` is the relaxation's optimum.
    """
    levels = table(_Level, count + 1)
    chosen = np.full(count, -1, dtype=np.int32)
    levels["open"][0] = len(offers.routes)
    levels["rows_left"][0] = rows
    levels["tried"][0] = _UNTRIED
    still_open = np.tile(np.arange(len(offers.routes), dtype=np.int32), (count + 1, 1))
    limits = np.array([floor, to_beat, work])
    finished = _descend(offers, levels, still_open, table(_Row, rows), idle.copy(), limits, chosen)
    return chosen[chosen >= 0], finished


@kernel
def _descend(
    offers: Offers, levels: Table, still_open: Ints, rows: Table, idle: Ints, limits: Floats, chosen: Ints
) -> bool:
    (floor, to_beat, work) = (limits[0], limits[1], limits[2])
    depth = 0
    while depth >= 0 and work > 0:
        level = levels[depth]
        choices = still_open[depth]
        if level.tried == _UNTRIED:
            work -= level.open + len(rows) // 8
            level.row, least = _scarcest_row(offers, choices[: level.open], rows, level.rows_left)
            hopeless = depth == len(chosen) or floor + level.reduced + least >= to_beat
            level.tried = level.open if hopeless else 0
        level.taken = -1
        while level.tried < level.open and level.taken < 0:
            offer = choices[level.tried]
            covers = (offers.bits[offer, level.row >> 6] >> np.uint64(level.row & 63)) & np.uint64(1)
            level.tried += 1
            if covers and idle[offers.routes[offer].kind] > 0:
                level.taken = offer
        if level.taken < 0 or floor + level.reduced + offers.routes[level.taken].reduced >= to_beat:
            depth -= 1
            if depth >= 0:
                idle[offers.routes[levels[depth].taken].kind] += 1
            continue
        route = offers.routes[level.taken]
        deeper = levels[depth + 1]
        deeper.reduced = level.reduced + route.reduced
        deeper.cost = level.cost + route.cost
        deeper.rows_left = level.rows_left - (route.last - route.first)
        deeper.tried = _UNTRIED
        if deeper.rows_left > 0:
            gap = to_beat - floor - deeper.reduced
            deeper.open = _compatible(offers, choices[: level.open], level.taken, gap, still_open[depth + 1])
            idle[route.kind] -= 1
            work = work - level.open // 3
            depth = depth + 1
        elif deeper.cost < to_beat:
            to_beat = deeper.cost
            for nth in range(len(chosen)):
                chosen[nth] = levels[nth].taken if nth <= depth else -1
    return depth < 0


@inline
def _scarcest_row(offers: Offers, choices: Ints, rows: Table, rows_left: int) -> tuple[int, float]:
    """The row that fewest offers cover, and the least reduced cost of covering all that are left."""
    for row in rows:
        row.offers = 0
        row.least = math.inf
    for offer in choices:
        route = offers.routes[np.uint32(offer)]
        share = route.reduced / (route.last - route.first)
        for at in range(np.uint32(route.first), np.uint32(route.last)):
            row = rows[np.uint32(offers.rows[at])]
            row.offers = row.offers + 1
            row.least = min(row.least, share)
    scarcest = 0
    fewest = len(choices) + 1
    least = 0.0
    for at in range(len(rows)):
        if rows[at].offers > 0:
            least = least + rows[at].least
            rows_left = rows_left - 1
            if rows[at].offers < fewest:
                scarcest = at
                fewest = rows[at].offers
    return scarcest, least if rows_left == 0 else math.inf


@inline
def _compatible(offers: Offers, choices: Ints, taken: int, gap: float, kept: Ints) -> int:
    """List the offers within the gap that share no stop with the one taken. Returns their number."""
    count = 0
    for offer in choices:
        if offers.routes[np.uint32(offer)].reduced >= gap:
            break
        shared = np.uint64(0)
        for word in range(offers.bits.shape[1]):
            shared |= offers.bits[np.uint32(offer), word] & offers.bits[taken, word]
        kept[np.uint32(count)] = offer
        count += shared == 0
    return count
