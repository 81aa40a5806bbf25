"""A street map as one vehicle may drive it.

Pieces between two junctions form a chain, and a chain in one direction is an edge: edge `2c` is chain `c`
with its way, and `2c + 1` against it. Paths go from edge to edge, so that a turn can be forbidden.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.compiler.records import Ints
from engine.problem.streets import CLOSED, DESTINATION, HEAVY_KG, StreetMap

Flags = NDArray[np.bool_]


class Size(NamedTuple):
    """What decides where a vehicle may go. It is taken to weigh all that it may."""

    gross_kg: float
    height_m: float

    @property
    def heavy(self) -> int:
        return int(self.gross_kg > HEAVY_KG)


class Graph(NamedTuple):
    """Chain `c` is pieces `starts[c]` to `starts[c + 1]`.

    Row `e` of `turns` holds the edges that may follow `e`.
    """

    starts: Ints
    tails: Ints
    heads: Ints
    access: NDArray[np.int8]
    turns: sparse.csr_array

    def of_pieces(self, by_edge: NDArray[np.generic]) -> NDArray[np.generic]:
        """Values by edge as values by piece and direction."""
        return np.repeat(by_edge.reshape(-1, 2), np.diff(self.starts), axis=0)


def access_of(streets: StreetMap, size: Size) -> NDArray[np.int8]:
    """For each piece and direction: CLOSED, DESTINATION or OPEN."""
    ways = streets.ways
    access = ways["access"][:, size.heavy].copy()
    too_heavy = ways["most_kg"] < np.float32(size.gross_kg)
    access[too_heavy] = np.minimum(access[too_heavy], DESTINATION)
    access[(too_heavy & ~ways["may_deliver"]) | (ways["most_height_m"] < np.float32(size.height_m))] = CLOSED
    by_piece: NDArray[np.int8] = access[streets.pieces["way"]]
    return by_piece


def blocked_points(streets: StreetMap, size: Size) -> Flags:
    """Where the vehicle cannot pass."""
    gates = streets.gates
    blocked = np.zeros(len(streets.points), dtype=bool)
    fits = (gates["most_kg"] >= np.float32(size.gross_kg)) & (
        gates["most_height_m"] >= np.float32(size.height_m)
    )
    blocked[gates["point"][~(fits & gates["open"][:, size.heavy])]] = True
    return blocked


def build_graph(streets: StreetMap, size: Size, access: NDArray[np.int8], stops: Ints) -> Graph:
    """Chains also end at the points of `stops`."""
    pieces = streets.pieces
    blocked = blocked_points(streets, size)
    tail = pieces["tail"]
    head = pieces["head"]
    way = pieces["way"]
    junction = blocked | (np.bincount(np.concatenate([tail, head]), minlength=len(blocked)) != 2)
    junction[stops] = True
    begins = junction[tail]
    begins[0] = True
    begins[1:] |= (way[1:] != way[:-1]) | (tail[1:] != head[:-1])
    starts = np.append(np.flatnonzero(begins), len(pieces)).astype(np.int32)
    ends = np.column_stack([tail[starts[:-1]], head[starts[1:] - 1]])
    tails = ends.ravel()
    heads = ends[:, ::-1].ravel()
    edge_access = access[starts[:-1]].ravel()
    edge_ways = np.repeat(way[starts[:-1]], 2)
    turns = _turns(streets, size, blocked, tails, heads, edge_ways, edge_access)
    return Graph(starts=starts, tails=tails, heads=heads, access=edge_access, turns=turns)


def _turns(
    streets: StreetMap,
    size: Size,
    blocked: Flags,
    tails: Ints,
    heads: Ints,
    ways: Ints,
    edge_access: NDArray[np.int8],
) -> sparse.csr_array:
    """Which edge may follow which."""
    usable = np.flatnonzero(edge_access != CLOSED)
    shape = (len(tails), len(blocked))
    arriving, leaving = (
        sparse.csr_array((np.ones(len(usable), dtype=bool), (usable, points[usable])), shape=shape)
        for points in (heads, tails)
    )
    before, after = (arriving @ leaving.T).nonzero()
    turns_back = after == before ^ 1  # the same chain the other way
    allowed = ~turns_back & ~blocked[heads[before]]
    _restrict(streets, size, ways, heads, before, after, allowed)

    def turns() -> sparse.csr_array:
        return sparse.csr_array(
            (allowed[allowed], (before[allowed], after[allowed])), shape=(len(tails),) * 2
        )

    # A vehicle turns round where it cannot go on, and on roads that it could not otherwise enter or leave.
    allowed |= turns_back & (np.bincount(before[allowed], minlength=len(tails)) == 0)[before]
    _, labels = connected_components(turns(), connection="strong")
    apart = labels != np.bincount(labels).argmax()
    allowed |= turns_back & (apart[before] | apart[after])
    return turns()


def _restrict(
    streets: StreetMap, size: Size, ways: Ints, heads: Ints, before: Ints, after: Ints, allowed: Flags
) -> None:
    """Clear `allowed` for each turn, from the edge `before` to that `after`, that is forbidden."""
    binding = streets.turns[streets.turns["binds"][:, size.heavy]]
    named: dict[tuple[int, int, bool], set[int]] = defaultdict(set)
    for from_way, via, to_way, only in binding[["from_way", "via", "to_way", "only"]].tolist():
        # A ban from a way to itself is on turning round, and not on driving on along it.
        if only or from_way != to_way:
            named[from_way, via, only].add(to_way)
    for at in np.flatnonzero(np.isin(heads[before], binding["via"])).tolist():
        place = (int(ways[before[at]]), int(heads[before[at]]))
        onto = int(ways[after[at]])
        if onto in named.get((*place, False), ()) or onto not in named.get((*place, True), (onto,)):
            allowed[at] = False
