"""Cheapest paths over a graph's edges, and what adds up along them.

SciPy's Dijkstra cannot stop at a goal and holds the interpreter. This one finds a single leg in the time that
its length deserves, so no tree of paths has to be kept, and it runs on every core.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import Floats, Int32, Ints, Record, Table, table


class Edge(Record):
    cost: float
    spot: Int32  # the number of the stopping point at the edge's head, or NO_SPOT
    local: bool  # open to destination traffic only


class _Label(Record):
    """The cheapest known way to an edge. It counts only in the `search` that wrote it, so none is cleared."""

    cost: float
    parent: Int32
    search: Int32


class _Entry(Record):
    cost: float
    edge: Int32


NO_SPOT = -1
_EVERY_SPOT = -1
_NO_EDGE = -1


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


class PathScratch(NamedTuple):
    """One thread's scratch space.

    `arrivals` holds each spot's last edge, and `order` the edges as settled.
    """

    labels: Table[_Label]
    heap: Table[_Entry]
    order: Ints
    arrivals: Ints
    searches: Ints


def new_path_scratch(graph: EdgeGraph) -> PathScratch:
    edges = len(graph.edges)
    spots = len(graph.exit_firsts) - 1
    heap = table(_Entry, len(graph.onward) + len(graph.exits) + 1)
    return PathScratch(
        labels=table(_Label, edges),
        heap=heap,
        order=np.zeros(edges, np.int32),
        arrivals=np.zeros(spots, np.int32),
        searches=np.zeros(1, np.int32),
    )


@kernel
def find_path(graph: EdgeGraph, scratch: PathScratch, origin: int, goal: int) -> int:
    """Leave the path's edges at the head of `scratch.order`, last first, and return their number."""
    _grow(graph, scratch, origin, goal)
    count = 0
    edge = scratch.arrivals[goal]
    while edge != _NO_EDGE:
        scratch.order[count] = edge
        count += 1
        edge = scratch.labels[edge].parent
    return count


@kernel
def sum_paths(
    graph: EdgeGraph,
    scratch: PathScratch,
    origin: int,
    amounts: Floats,
    sums: Floats,
    totals: NDArray[np.float32],
) -> None:
    """Give each spot's row of `totals` the sum of the edges' `amounts` on the path to it.

    `sums` is scratch space with a row for each edge.
    """
    for edge in scratch.order[: _grow(graph, scratch, origin, _EVERY_SPOT)]:
        parent = scratch.labels[edge].parent
        for column in range(amounts.shape[1]):
            sums[edge, column] = amounts[edge, column] + (sums[parent, column] if parent >= 0 else 0.0)
    for spot, edge in enumerate(scratch.arrivals):
        for column in range(amounts.shape[1]):
            totals[spot, column] = sums[edge, column] if edge >= 0 else 0.0


@routine
def _grow(graph: EdgeGraph, scratch: PathScratch, origin: int, goal: int) -> int:
    """Settle edges until the goal is reached, which may be _EVERY_SPOT. Returns how many were settled.

    This is Dijkstra's algorithm on edges instead of junctions, so that turns can be forbidden or charged. An
    edge that gets cheaper is put on the binary heap again, and its stale entry is skipped.
    """
    scratch.searches[0] += 1
    for spot in range(len(scratch.arrivals)):
        scratch.arrivals[spot] = _NO_EDGE
    every_spot = goal == _EVERY_SPOT
    left = len(scratch.arrivals) - 1 if every_spot else int(goal != origin)
    size = 0
    settled = 0
    for edge in graph.exits[graph.exit_firsts[origin] : graph.exit_firsts[origin + 1]]:
        size = _offer(scratch, size, edge, _NO_EDGE, graph.edges[edge].cost)
    while size > 0 and left > 0:
        cost = scratch.heap[0].cost
        edge = scratch.heap[0].edge
        size = _pop(scratch.heap, size)
        if cost > scratch.labels[edge].cost:
            continue
        scratch.order[settled] = edge
        settled += 1
        spot = graph.edges[edge].spot
        if spot != NO_SPOT and spot != origin and scratch.arrivals[spot] == _NO_EDGE:
            scratch.arrivals[spot] = edge
            if every_spot or spot == goal:
                left -= 1
        onward = graph.onward[graph.firsts[edge] : graph.firsts[edge + 1]]
        for after in onward:
            enters = graph.edges[after].local and not graph.edges[edge].local
            turns_round = after == edge ^ 1 and len(onward) > 1
            surcharge = graph.last_resort if enters or turns_round else 0.0
            size = _offer(scratch, size, after, edge, cost + graph.edges[after].cost + surcharge)
    return settled


@inline
def _offer(scratch: PathScratch, size: int, edge: int, parent: int, cost: float) -> int:
    """Put the edge on the heap, if this way to it is the cheapest yet. Returns the heap's size."""
    label = scratch.labels[edge]
    heap = scratch.heap
    if label.search == scratch.searches[0] and label.cost <= cost:
        return size
    label.cost = cost
    label.parent = parent
    label.search = scratch.searches[0]
    at = size
    while at > 0 and heap[(at - 1) // 2].cost > cost:
        copy_record(heap[(at - 1) // 2], heap[at])
        at = (at - 1) // 2
    heap[at].cost = cost
    heap[at].edge = edge
    return size + 1


@inline
def _pop(heap: Table[_Entry], size: int) -> int:
    """Remove the cheapest entry, and return the heap's size."""
    size -= 1
    cost = heap[size].cost
    edge = heap[size].edge
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += int(child + 1 < size and heap[child + 1].cost < heap[child].cost)
        if heap[child].cost >= cost:
            break
        copy_record(heap[child], heap[at])
        at = child
    heap[at].cost = cost
    heap[at].edge = edge
    return size
