"""Cheapest paths over a graph's edges, and what adds up along them.

SciPy's Dijkstra cannot stop at a goal and holds the interpreter. This one finds a single leg in the time that
its length deserves, so no tree of paths has to be kept, and it runs on every core.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import (
    Floats,
    Int32,
    Ints,
    Record,
    Table,
    table,
)


class Edge(Record):
    """`spot` numbers the stopping point at the edge's head, or is -1. `local` is for destination traffic
    only.
    """

    cost: float
    spot: Int32
    local: bool


class _Label(Record):
    cost: float
    parent: Int32
    search: Int32


class _Entry(Record):
    cost: float
    edge: Int32


_EVERY_SPOT = cast(int, np.int64(-1))  # for a plain -1, Numba would compile the routine a second time


class EdgeGraph(NamedTuple):
    """The edges after `e` are `onward[firsts[e]:firsts[e + 1]]`, and those from spot `s` likewise in `exits`.

    `last_resort` is what it costs to enter roads for destination traffic, or to turn round short of a dead
    end.
    """

    edges: Table[Edge]
    firsts: Ints
    onward: Ints
    exit_firsts: Ints
    exits: Ints
    last_resort: float


class Room(NamedTuple):
    """One thread's scratch space.

    `arrivals` holds each spot's last edge, and `order` the edges as settled.
    """

    labels: Table
    heap: Table
    order: Ints
    arrivals: Ints
    searches: Ints


def new_room(graph: EdgeGraph) -> Room:
    edges = len(graph.edges)
    spots = len(graph.exit_firsts) - 1
    heap = table(_Entry, len(graph.onward) + len(graph.exits) + 1)
    return Room(
        table(_Label, edges),
        heap,
        np.zeros(edges, np.int32),
        np.zeros(spots, np.int32),
        np.zeros(1, np.int32),
    )


@kernel
def find_path(graph: EdgeGraph, room: Room, origin: int, goal: int) -> int:
    """Leave the path's edges at the head of `room.order`, last first, and return their number."""
    _grow(graph, room, origin, goal)
    count = 0
    edge = room.arrivals[goal]
    while edge >= 0:
        room.order[count] = edge
        count = count + 1
        edge = room.labels[edge].parent
    return count


@kernel
def sum_paths(
    graph: EdgeGraph, room: Room, origin: int, amounts: Floats, sums: Floats, totals: NDArray[np.float32]
) -> None:
    """Give each spot's row of `totals` the sum of the edges' `amounts` on the path to it.

    `sums` is scratch.
    """
    for edge in room.order[: _grow(graph, room, origin, _EVERY_SPOT)]:
        parent = room.labels[edge].parent
        for column in range(amounts.shape[1]):
            sums[edge, column] = amounts[edge, column] + (sums[parent, column] if parent >= 0 else 0.0)
    for spot, edge in enumerate(room.arrivals):
        for column in range(amounts.shape[1]):
            totals[spot, column] = sums[edge, column] if edge >= 0 else 0.0


@routine
def _grow(graph: EdgeGraph, room: Room, origin: int, goal: int) -> int:
    """Settle edges until the goal is reached, or with -1 every spot. Returns how many were settled."""
    room.searches[0] += 1
    for spot in range(len(room.arrivals)):
        room.arrivals[spot] = -1
    left = len(room.arrivals) - 1 if goal < 0 else int(goal != origin)
    size = settled = 0
    for edge in graph.exits[graph.exit_firsts[origin] : graph.exit_firsts[origin + 1]]:
        size = _offer(room, size, edge, -1, graph.edges[edge].cost)
    while size > 0 and left > 0:
        cost = room.heap[0].cost
        edge = room.heap[0].edge
        size = _pop(room.heap, size)
        if cost > room.labels[edge].cost:
            continue
        room.order[settled] = edge
        settled += 1
        spot = graph.edges[edge].spot
        if spot >= 0 and spot != origin and room.arrivals[spot] < 0:
            room.arrivals[spot] = edge
            left -= int(goal < 0 or spot == goal)
        onward = graph.onward[graph.firsts[edge] : graph.firsts[edge + 1]]
        for after in onward:
            enters = graph.edges[after].local and not graph.edges[edge].local
            frowned_on = enters or (after == edge ^ 1 and len(onward) > 1)
            size = _offer(
                room, size, after, edge, cost + graph.edges[after].cost + frowned_on * graph.last_resort
            )
    return settled


@inline
def _offer(room: Room, size: int, edge: int, parent: int, cost: float) -> int:
    label = room.labels[edge]
    heap = room.heap
    if label.search == room.searches[0] and label.cost <= cost:
        return size
    label.cost = cost
    label.parent = parent
    label.search = room.searches[0]
    at = size
    while at > 0 and heap[(at - 1) // 2].cost > cost:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at].cost = cost
    heap[at].edge = edge
    return size + 1


@inline
def _pop(heap: Table, size: int) -> int:
    size -= 1
    cost = heap[size].cost
    edge = heap[size].edge
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += int(child + 1 < size and heap[child + 1].cost < heap[child].cost)
        if heap[child].cost >= cost:
            break
        heap[at] = heap[child]
        at = child
    heap[at].cost = cost
    heap[at].edge = edge
    return size
