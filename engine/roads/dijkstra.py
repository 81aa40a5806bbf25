"""Cheapest paths over a graph's edges, and what adds up along them.

SciPy's Dijkstra cannot stop at a goal and holds the interpreter. This one finds a single leg in the time that
its length deserves, so no tree of paths has to be kept, and it runs on every core.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.jit import Floats, Ints, Table, inline, kernel, record, routine, table

# `spot` numbers the stopping point at the edge's head, or is -1. `local` is for destination traffic only.
EDGE = record(cost="f8", spot="i4", local="?")
_LABEL = record(cost="f8", parent="i4", search="i4")
_ENTRY = record(cost="f8", edge="i4")
_EVERY_SPOT = cast(int, np.int64(-1))  # for a plain -1, Numba would compile the routine a second time


class Maze(NamedTuple):
    """The edges after `e` are `onward[firsts[e]:firsts[e + 1]]`, and those from spot `s` likewise in `exits`.

    `last_resort` is what it costs to enter roads for destination traffic, or to turn round short of a dead
    end.
    """

    edges: Table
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


def new_room(maze: Maze) -> Room:
    edges, spots = len(maze.edges), len(maze.exit_firsts) - 1
    heap = table(_ENTRY, len(maze.onward) + len(maze.exits) + 1)
    return Room(
        table(_LABEL, edges),
        heap,
        np.zeros(edges, np.int32),
        np.zeros(spots, np.int32),
        np.zeros(1, np.int32),
    )


@kernel
def find_path(maze: Maze, room: Room, origin: int, goal: int) -> int:
    """Leave the path's edges at the head of `room.order`, last first, and return their number."""
    _grow(maze, room, origin, goal)
    count, edge = 0, room.arrivals[goal]
    while edge >= 0:
        room.order[count] = edge
        count, edge = count + 1, room.labels[edge].parent
    return count


@kernel
def sum_paths(
    maze: Maze, room: Room, origin: int, amounts: Floats, sums: Floats, totals: NDArray[np.float32]
) -> None:
    """Give each spot's row of `totals` the sum of the edges' `amounts` on the path to it.

    `sums` is scratch.
    """
    for edge in room.order[: _grow(maze, room, origin, _EVERY_SPOT)]:
        parent = room.labels[edge].parent
        for column in range(amounts.shape[1]):
            sums[edge, column] = amounts[edge, column] + (sums[parent, column] if parent >= 0 else 0.0)
    for spot, edge in enumerate(room.arrivals):
        for column in range(amounts.shape[1]):
            totals[spot, column] = sums[edge, column] if edge >= 0 else 0.0


@routine
def _grow(maze: Maze, room: Room, origin: int, goal: int) -> int:
    """Settle edges until the goal is reached, or with -1 every spot. Returns how many were settled."""
    room.searches[0] += 1
    for spot in range(len(room.arrivals)):
        room.arrivals[spot] = -1
    left = len(room.arrivals) - 1 if goal < 0 else int(goal != origin)
    size = settled = 0
    for edge in maze.exits[maze.exit_firsts[origin] : maze.exit_firsts[origin + 1]]:
        size = _offer(room, size, edge, -1, maze.edges[edge].cost)
    while size > 0 and left > 0:
        cost, edge = room.heap[0].cost, room.heap[0].edge
        size = _pop(room.heap, size)
        if cost > room.labels[edge].cost:
            continue
        room.order[settled] = edge
        settled += 1
        spot = maze.edges[edge].spot
        if spot >= 0 and spot != origin and room.arrivals[spot] < 0:
            room.arrivals[spot] = edge
            left -= int(goal < 0 or spot == goal)
        onward = maze.onward[maze.firsts[edge] : maze.firsts[edge + 1]]
        for after in onward:
            enters = maze.edges[after].local and not maze.edges[edge].local
            frowned_on = enters or (after == edge ^ 1 and len(onward) > 1)
            size = _offer(
                room, size, after, edge, cost + maze.edges[after].cost + frowned_on * maze.last_resort
            )
    return settled


@inline
def _offer(room: Room, size: int, edge: int, parent: int, cost: float) -> int:
    label, heap = room.labels[edge], room.heap
    if label.search == room.searches[0] and label.cost <= cost:
        return size
    label.cost, label.parent, label.search = cost, parent, room.searches[0]
    at = size
    while at > 0 and heap[(at - 1) // 2].cost > cost:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at].cost, heap[at].edge = cost, edge
    return size + 1


@inline
def _pop(heap: Table, size: int) -> int:
    size -= 1
    cost, edge, at = heap[size].cost, heap[size].edge, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += int(child + 1 < size and heap[child + 1].cost < heap[child].cost)
        if heap[child].cost >= cost:
            break
        heap[at] = heap[child]
        at = child
    heap[at].cost, heap[at].edge = cost, edge
    return size
