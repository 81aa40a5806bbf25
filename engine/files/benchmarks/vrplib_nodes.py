"""The sections of a VRPLIB file that have a row for each node."""

import re
from dataclasses import dataclass

from engine.files.benchmarks.vrplib_text import Instance, amount
from engine.files.spreadsheet.quoting import listed, quoted
from engine.problem.checks import InputError
from engine.problem.day import check_stop_count

# What follows the node's number. Of two layouts, the second is OptaPlanner's.
LAYOUTS: dict[str, list[tuple[str, ...]]] = {
    "NODE_COORD_SECTION": [("x", "y")],
    "DISPLAY_DATA_SECTION": [("x", "y")],
    "DEMAND_SECTION": [("delivery",), ("delivery", "ready", "due", "service")],
    "TIME_WINDOW_SECTION": [("ready", "due")],
    "SERVICE_TIME_SECTION": [("service",)],
    "PICKUP_AND_DELIVERY_SECTION": [("unused", "ready", "due", "service", "pickup", "delivery")],
}


@dataclass
class Node:
    """`id` is the node's number as the file spells it, and `values` are named as in LAYOUTS."""

    id: str
    values: dict[str, float]
    name: str = ""


def read_nodes(instance: Instance) -> list[Node]:
    """The nodes by rising number, which is the order of a matrix; in OptaPlanner's files, as listed."""
    given = {name: instance.sections[name] for name in LAYOUTS if name in instance.sections}
    if "NODE_COORD_SECTION" in given:
        given.pop("DISPLAY_DATA_SECTION", None)
    size = _size(instance, given)
    if not given:
        return [Node(str(number), {}) for number in range(1, size + 1)]
    nodes: dict[int, Node] = {}
    for section, lines in given.items():
        rows = _by_number(section, lines)
        nodes = nodes or {number: Node(row[0], {}) for number, row in rows.items()}
        for number, row in rows.items():
            if number not in nodes:
                raise InputError(f"{section}: Node {number} is not in {next(iter(given))}.")
            _fill(nodes[number], section, row[1:], named=instance.is_optaplanner)
    return [nodes[number] for number in (nodes if instance.is_optaplanner else sorted(nodes))]


def find_depot(instance: Instance, nodes: list[Node]) -> int:
    """The depot's place among the nodes: the first, unless the file names another."""
    words = [word for line in instance.sections.get("DEPOT_SECTION", []) for word in line.split()]
    depots = [_node_number("DEPOT_SECTION", word) for word in words if word != "-1"]
    if len(depots) > 1:
        raise InputError(
            f"Greenhaul cannot plan several depots, and DEPOT_SECTION lists {listed(depots)}. Keep one."
        )
    numbers = [int(node.id) for node in nodes]
    if depots and depots[0] not in numbers:
        raise InputError(f"DEPOT_SECTION: There is no node {depots[0]}.")
    return numbers.index(depots[0]) if depots else 0


def _size(instance: Instance, given: dict[str, list[str]]) -> int:
    stated = instance.number("DIMENSION")
    size = max(map(len, given.values()), default=0) if stated is None else int(stated)
    check_stop_count(size - 1)
    if size < 2:
        raise InputError("The file has no customers. Check that it is whole, and its DIMENSION.")
    for section, lines in given.items():
        if len(lines) != size:
            raise InputError(
                f"{section} has {len(lines):,} rows for {size:,} nodes, the depot included. Check "
                "DIMENSION, and that the file is whole."
            )
    return size


def _node_number(section: str, word: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", word):
        raise InputError(f"{section}: Expected a node's number, not {quoted(word)}.")
    return int(word)


def _by_number(section: str, lines: list[str]) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    for row in map(str.split, lines):
        if (number := _node_number(section, row[0])) in rows:
            raise InputError(f"{section}: Node {number} is listed twice.")
        rows[number] = row
    return rows


def _fill(node: Node, section: str, words: list[str], *, named: bool) -> None:
    where = f"{section}, node {node.id}"
    # A third number would be a height, which must not pass for a name.
    if section == "NODE_COORD_SECTION" and len(words) > 2 and (named or words[2][0].isalpha()):
        words, node.name = words[:2], " ".join(words[2:])
    layouts = LAYOUTS[section] if named else LAYOUTS[section][:1]
    layout = next((layout for layout in layouts if len(layout) == len(words)), None)
    if layout is None:
        wanted = listed(layouts[0], 6)
        raise InputError(f"{where}: Expected {wanted} after its number, not {quoted(' '.join(words))}.")
    for name, word in zip(layout, words, strict=True):
        value = amount(word, where, signed=name in ("x", "y", "unused"))
        if node.values.setdefault(name, value) != value:
            raise InputError(f"{where}: An earlier section gives another value for {name}. Keep one.")
