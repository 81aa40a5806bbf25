"""From an OpenStreetMap extract to the arrays of a street map."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import osmium
from numpy.typing import NDArray

from engine.files.spreadsheet.source import File
from engine.files.streets import tags
from engine.problem.checks import InputError
from engine.problem.streets import DEGREE, GATE, PIECE, POINT, TURN, WAY
from engine.roads.pieces import measure

Box = tuple[float, float, float, float]  # south, west, north, east
Arrays = dict[str, NDArray[Any]]

MOST_NODES = 4_000_000
LONGEST_PIECE_M = (
    40.0  # so that a stop is never far along the road from a point, and heights are sampled closely
)
_UNKNOWN = 2**31 - 1  # osmium's coordinate of a node that the file lacks
# Left out, so that ways which differ only in these are worked out once.
_IDLE_KEYS = (
    "name",
    "ref",
    "wiki",
    "note",
    "lit",
    "sidewalk",
    "cycleway",
    "parking",
    "lanes",
    "turn",
    "postal",
)
_WHERE_FROM = (
    "Give an OpenStreetMap extract that ends in .osm.pbf or .osm, such as one from download.geofabrik.de."
)


class _Turn(NamedTuple):
    from_way: int
    via: int
    to_way: int
    only: bool
    binds: list[bool]


@dataclass
class _Found:
    """Ways in the box, as they come from the file. `nodes` holds the id, x and y of each node of each way."""

    rows: list[tuple[Any, ...]] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    nodes: "array[int]" = field(default_factory=lambda: array("q"))
    gates: dict[int, tuple[Any, ...]] = field(default_factory=dict)
    turns: list[_Turn] = field(default_factory=list)
    extent: list[int] = field(default_factory=lambda: [_UNKNOWN, _UNKNOWN, -_UNKNOWN, -_UNKNOWN])


def read_osm(file: File, box: Box) -> Arrays:
    """The roads that reach into the box, and the `bounds` of all the file's roads."""
    source = osmium.io.FileBuffer(file.data, _format(file))
    try:
        found = _scan(file, source, box)
    except InputError:
        raise
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise file.error(f"The map is damaged or cut short ({error}). Download it again.") from None
    if found.extent[0] == _UNKNOWN:
        raise file.error(f"This map has no roads that a vehicle may use. {_WHERE_FROM}")
    return _arrays(found) | {"bounds": np.array(found.extent) / DEGREE}


def _format(file: File) -> str:
    start = file.data[:2_000]
    if b"OSMHeader" in start[:64]:
        return "pbf"
    if b"<osm" in start.replace(b"\0", b"") and b"<osmChange" not in start:
        return "osm"
    packed = "This file is compressed: unpack it first. " * start.startswith((b"\x1f\x8b", b"BZh", b"PK"))
    raise file.error(f"{packed or 'This is not a street map. '}{_WHERE_FROM}")


def _objects(source: Any, kinds: Any, *handlers: Any) -> Iterator[Any]:
    with osmium.io.Reader(source, kinds) as reader:
        yield from osmium.OsmFileIterator(reader, *handlers)


def _scan(file: File, source: Any, box: Box) -> _Found:
    """Nodes are read in a pass of their own, since files from editors and Overpass need not be sorted."""
    found = _Found()
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    obstacles = osmium.filter.KeyFilter("barrier", "maxheight", "maxweight")
    for node in _objects(source, osmium.osm.NODE, locations, obstacles):
        if gate := tags.gate_fields(dict(node.tags)):
            found.gates[node.id] = gate

    drawn: dict[int, tuple[int, int]] | None = None

    def position(node: Any) -> tuple[int, int]:
        """osmium keeps no location for a negative id, which is what an editor gives a node of its own."""
        nonlocal drawn
        if node.ref >= 0:
            return node.x, node.y
        if drawn is None:
            drawn = {
                n.id: (n.location.x, n.location.y) for n in _objects(source, osmium.osm.NODE) if n.id < 0
            }
        return drawn.get(node.ref, (_UNKNOWN, _UNKNOWN))

    wanted = [("highway", kind) for kind in tags.USUAL_KMH] + [
        ("type", "restriction"),
        ("type", "restriction:hgv"),
    ]
    kinds = osmium.osm.WAY | osmium.osm.RELATION
    known = dict[frozenset[tuple[str, str]], Any]()
    for thing in _objects(source, kinds, osmium.filter.TagFilter(*wanted), locations):
        if thing.is_relation():
            found.turns += _turns(thing)
        elif len(nodes := thing.nodes) > 1 and thing.tags.get("highway") in tags.USUAL_KMH:
            samples = [position(nodes[at]) for at in {0, len(nodes) // 2, len(nodes) - 1}]
            if not _reaches(samples, box, found.extent):
                continue
            telling = frozenset((key, value) for key, value in thing.tags if not key.startswith(_IDLE_KEYS))
            if telling not in known:
                known[telling] = tags.way_fields(dict(telling))
            if row := known[telling]:
                found.rows.append(row)
                found.ids.append(thing.id)
                found.sizes.append(len(nodes))
                for node in nodes:
                    found.nodes.extend((node.ref, *position(node)))
                if len(found.nodes) > 3 * MOST_NODES:
                    raise file.error(
                        f"The roads around these stops have more than the limit of {MOST_NODES:,} nodes. "
                        "Check for a stop that lies far from the others, or split the day by area."
                    )
    return found


def _reaches(samples: list[tuple[int, int]], box: Box, extent: list[int]) -> bool:
    """Whether a way through these points may touch the box. Widens `extent` to hold them."""
    located: list[tuple[int, int]] = [sample for sample in samples if sample[0] != _UNKNOWN]
    if not located:
        return False
    xs = [x for x, _ in located]
    ys = [y for _, y in located]
    south = min(ys)
    west = min(xs)
    north = max(ys)
    east = max(xs)
    extent[:] = min(extent[0], south), min(extent[1], west), max(extent[2], north), max(extent[3], east)
    return (
        south <= box[2] * DEGREE
        and west <= box[3] * DEGREE
        and north >= box[0] * DEGREE
        and east >= box[1] * DEGREE
    )


def _turns(relation: Any) -> list[_Turn]:
    """Restrictions at one node. Those that lead along a way are not read."""
    members = [(member.role, member.type, member.ref) for member in relation.members]
    starts, vias, ends = (
        [ref for role, kind, ref in members if (role, kind) == wanted]
        for wanted in (("from", "w"), ("via", "n"), ("to", "w"))
    )
    rules = tags.turn_rules(dict(relation.tags)) if len(vias) == 1 else []
    return [_Turn(start, vias[0], end, *rule) for start in starts for end in ends for rule in rules]


def _arrays(found: _Found) -> Arrays:
    refs, xs, ys = np.array(found.nodes, dtype=np.int64).reshape(-1, 3).T
    way_of = np.repeat(np.arange(len(found.sizes)), found.sizes)
    ids, firsts, point_of = np.unique(refs, return_index=True, return_inverse=True)
    points = np.zeros(len(ids), POINT)
    located = xs != _UNKNOWN
    points["lat"], points["lon"] = (np.where(located, values, 0)[firsts] for values in (ys, xs))
    # A way breaks where the extract lacks one of its nodes.
    joined = (way_of[1:] == way_of[:-1]) & located[1:] & located[:-1] & (refs[1:] != refs[:-1])
    pieces = np.zeros(joined.sum(), PIECE)
    pieces["tail"] = point_of[:-1][joined]
    pieces["head"] = point_of[1:][joined]
    pieces["way"] = way_of[1:][joined]

    marked = np.array([*found.gates, *(turn.via for turn in found.turns)], dtype=np.int64)
    _, at, _ = np.intersect1d(ids, marked, return_indices=True)
    point = dict(zip(ids[at].tolist(), at.tolist(), strict=True))
    way = {way_id: nth for nth, way_id in enumerate(found.ids)}
    gates = [(point[node], *gate) for node, gate in found.gates.items() if node in point]
    turns = [
        (way[turn.from_way], point[turn.via], way[turn.to_way], turn.only, turn.binds)
        for turn in found.turns
        if turn.from_way in way and turn.to_way in way and turn.via in point
    ]
    points, pieces = _shortened(points, pieces)
    return {
        "points": points,
        "pieces": pieces,
        "ways": np.array(found.rows, dtype=WAY),
        "gates": np.array(gates, dtype=GATE),
        "turns": np.array(turns, dtype=TURN),
    }


def _shortened(
    points: NDArray[np.void], pieces: NDArray[np.void]
) -> tuple[NDArray[np.void], NDArray[np.void]]:
    """With long pieces cut into equal parts, at new points."""
    parts = np.ceil(measure(points, pieces)["length_m"] / LONGEST_PIECE_M).clip(1, 1_000).astype(np.int64)
    cut = np.repeat(pieces, parts)
    nth = np.arange(len(cut)) - np.repeat(np.cumsum(parts) - parts, parts)
    inner = np.flatnonzero(nth > 0)
    share = nth[inner] / np.repeat(parts, parts)[inner]
    added = np.zeros(len(inner), POINT)
    for axis in ("lat", "lon"):
        tail, head = (points[axis][cut[end][inner]].astype(np.float64) for end in ("tail", "head"))
        added[axis] = np.round(tail + share * (head - tail))
    cut["tail"][inner] = cut["head"][inner - 1] = len(points) + np.arange(len(inner))
    return np.concatenate([points, added]), cut
