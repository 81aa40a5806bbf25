"""The text of Solomon and VRPLIB files, taken apart by the vrplib package.

Its whole-file readers are not enough: they drop node numbers, turn a Solomon file's decimals into -1, stop
at any name that holds "EOF", and build a matrix before its size can be checked.
"""

import math
import re
from dataclasses import dataclass

from vrplib.parse import parse_solution
from vrplib.parse.parse_solomon import is_valid_solomon_instance
from vrplib.parse.parse_utils import text2lines
from vrplib.parse.parse_vrplib import group_specifications_and_sections, parse_specification

from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.numbered_itinerary import NumberedItinerary

_OPENING = 5_000  # characters, in which a file shows what it is
_SPECIFICATION = re.compile(r"[A-Za-z_]\w*\s*:")
_SECTION = re.compile(r"(\w+_SECTION)\s*:?$", re.IGNORECASE)
_VRPLIB = re.compile(
    r"^[^\S\n]*((DIMENSION|EDGE_WEIGHT_TYPE)[^\S\n]*:|(NODE_COORD|EDGE_WEIGHT)_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)
_SOLOMON = re.compile(r"^[^\S\n]*VEHICLE[^\S\n]*\n\s*NUMBER\s+CAPACITY\b", re.IGNORECASE | re.MULTILINE)
_ROUTE = re.compile(r"^[^\S\n]*Route[^\S\n]*#?[^\S\n]*\d+[^\S\n]*:(.*)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Instance:
    """A file's `KEY : value` lines, and the lines of each section. Keys and section names are in capitals."""

    specifications: dict[str, str]
    sections: dict[str, list[str]]

    def word(self, key: str) -> str:
        """A specification's first word in capitals, or nothing."""
        return "".join(self.specifications.get(key, "").upper().split()[:1])

    def number(self, key: str) -> float | None:
        """A specification that must be a number of 0 or more, if it is there."""
        return amount(self.specifications[key], key) if key in self.specifications else None

    @property
    def is_optaplanner(self) -> bool:
        """Whether this is OptaPlanner's dialect, as the Belgium files are."""
        named = "optaplanner" in self.specifications.get("COMMENT", "").lower()
        return named or "EDGE_WEIGHT_UNIT_OF_MEASUREMENT" in self.specifications


def amount(word: str, where: str, *, signed: bool = False) -> float:
    """A finite number, which unless `signed` is 0 or more."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e15 or (value < 0 and not signed):
        wanted = "a number" if signed else "a number of 0 or more"
        advice = " Write decimals with a point." if re.fullmatch(r"-?\d+,\d+", word) else ""
        raise InputError(f"{where}: Expected {wanted}, not {quoted(word)}.{advice}")
    return value


def is_vrplib(text: str) -> bool:
    """Whether the text opens as a Solomon or a VRPLIB file does."""
    return bool(_VRPLIB.search(text[:_OPENING]) or _SOLOMON.search(text[:_OPENING]))


def parse_instance(text: str) -> Instance:
    """A Solomon file comes back as the VRPLIB file that says the same."""
    lines = text2lines(text)
    return _solomon(lines) if _SOLOMON.search(text[:_OPENING]) else _vrplib(lines)


def _vrplib(lines: list[str]) -> Instance:
    headers, body = _sorted_lines(lines)
    specifications: dict[str, str] = {}
    for line in headers:
        key, value = (str(part) for part in parse_specification(line))
        key = key.upper()
        if key == "COMMENT":
            value = f"{specifications.get(key, '')} {value}"
        elif specifications.get(key, value) != value:
            raise InputError(f"{quoted(key)} is given twice, with different values. Keep one.")
        specifications[key] = value

    sections: dict[str, list[str]] = {}
    # The package takes "EOF" or a colon anywhere in a row, such as in a town's name, for structure.
    hidden = [line.replace("EOF", "\ue000").replace(":", "\ue001") for line in body]
    for name, *rows in group_specifications_and_sections(hidden)[1]:
        if name in sections:
            raise InputError(f"{quoted(name)} is given twice. Keep one.")
        sections[name] = [row.replace("\ue000", "EOF").replace("\ue001", ":") for row in rows]
    return Instance(specifications, sections)


def _sorted_lines(lines: list[str]) -> tuple[list[str], list[str]]:
    """The specifications, wherever they stand, and the sections' lines."""
    headers: list[str] = []
    body: list[str] = []
    for line in lines:
        if line.upper() == "EOF":
            break
        if section := _SECTION.match(line):
            body.append(section[1].upper())
        elif _SPECIFICATION.match(line):
            headers.append(line)
        elif body and "_SECTION" not in line:
            body.append(line)
        else:
            raise InputError(f'Expected "KEY : value" or the name of a section, not {quoted(line)}.')
    return headers, body


def _solomon(lines: list[str]) -> Instance:
    capitals = [line.upper() for line in lines[:100]]
    fleet_at = next((at for at, line in enumerate(capitals) if line == "VEHICLE"), 0)
    try:
        is_valid_solomon_instance(["name", *capitals[fleet_at:]])
        vehicles, capacity = lines[fleet_at + 2].split()
    except (RuntimeError, ValueError):
        raise InputError(
            "A Solomon file has the lines VEHICLE, NUMBER CAPACITY, those two numbers, CUSTOMER and the "
            "headings from CUST NO. to SERVICE TIME, and then its nodes."
        ) from None
    rows = [line.split() for line in lines[fleet_at + 5 :] if line.upper() != "EOF"]
    for row in rows:
        if len(row) != 7:
            raise InputError(
                f"Node {quoted(row[0])}: Expected its number, x, y, demand, ready time, due date and service "
                f"time, which are 7 values, not {len(row):,}."
            )
    columns = {"NODE_COORD": (1, 3), "DEMAND": (3, 4), "TIME_WINDOW": (4, 6), "SERVICE_TIME": (6, 7)}
    return Instance(
        {"TYPE": "VRPTW", "EDGE_WEIGHT_TYPE": "EUC_2D", "VEHICLES": vehicles, "CAPACITY": capacity},
        {
            f"{name}_SECTION": [" ".join([row[0], *row[first:last]]) for row in rows]
            for name, (first, last) in columns.items()
        },
    )


def is_solution(text: str) -> bool:
    """Whether the text has lines such as `Route #1: 5 3 7`."""
    return _ROUTE.search(text[:_OPENING]) is not None


def read_solution(file: File, text: str) -> tuple[NumberedItinerary, ...]:
    """The routes of a `.sol` file. Its other lines, such as the cost, are not used."""
    lines = []
    for line in text2lines(text):
        route = _ROUTE.match(line)
        if route and re.fullmatch(r"(\d{1,9}(\s+|$))*", route[1].strip()):
            lines.append(f"Route: {' '.join(route[1].split())}")
        elif route or re.match(r"\d|route\s*#?\s*\d", line, re.IGNORECASE):
            raise file.error(f'Expected a route such as "Route #1: 5 3 7" on one line, not {quoted(line)}.')
    routes = parse_solution("\n".join(lines))["routes"]
    return tuple(NumberedItinerary(stop_ids=tuple(map(str, route))) for route in routes)
