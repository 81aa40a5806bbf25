"""Latitudes and longitudes: decimal, with a compass letter, in minutes and seconds, or two in a cell."""

import re
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import quoted
from engine.problem.checks import InputError
from engine.roads import great_circle

Position = tuple[float, float]  # latitude and longitude
Points = NDArray[np.float64]

_PART = r"\d{1,3}(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"([NSEWO-]?)\s*({_PART})\s*[°ºd:]?\s*(?:(?<!\d)({_PART})\s*['\u2032’:]?\s*"
    rf"(?:(?<!\d)({_PART})\s*(?:[\"″”]|''|\u2032\u2032)?)?)?\s*([NSEWO]?)"
)
_DECIMAL = r"([-+]?\d+(?:\.\d+)?)"
_LON_FIRST = re.compile(rf"point\s*z?\s*\(\s*{_DECIMAL}\s+{_DECIMAL}", re.I)
_IN_A_LINK = re.compile(rf"(?:@|geo:|[?&](?:q|ll|query|destination)=){_DECIMAL}(?:,|%2C)\s*{_DECIMAL}", re.I)
_GAPS = (r"\s*[;|/]\s*", r"\s*,\s+", r",", r"(?<=[NSEW])\s*(?=\d)", r"\s+(?=[NSEW])", r"\s+")


def degrees(cell: Cell) -> float:
    """A latitude or a longitude. South and west are negative."""
    with suppress(InputError):
        return cells.number(cell, cells.doubtful_mark(cell))
    written = cells.text(cell)[:60].replace("−", "-")
    if (found := _SEXAGESIMAL.fullmatch(written)) and re.search(r"[NSEWO°º:]", written):
        before, *parts, after = found.groups("0")
        whole, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        if "O" in (before, after):
            raise InputError(
                f"O in {quoted(cell)} is east in some languages and west in others. Write E or W."
            )
        if max(minutes, seconds) <= 60:
            return (whole + minutes / 60 + seconds / 3_600) * (-1 if {before, after} & {"S", "W", "-"} else 1)
    if re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", written):
        raise InputError(f"{quoted(cell)} has lost its decimal mark. Write degrees such as 50.7343.")
    raise InputError(f"{quoted(cell)} is not a number of degrees. Write one such as 50.7343.")


def pair(cell: Cell, *, lon_first: bool = False) -> Position:
    """Latitude and longitude from one cell: `50.73, 7.09`, `POINT(7.09 50.73)` or a link to a map."""
    written = cells.text(cell)[:400].replace("−", "-")
    if found := _LON_FIRST.search(written):
        return float(found[2]), float(found[1])
    if found := _IN_A_LINK.search(written):
        return float(found[1]), float(found[2])
    written = written.strip("()[]{} ")
    # 50,7 is one number, and 50,7,7,1 is two.
    halves = []
    if len(parts := written.split(",")) == 4 and "." not in written:
        halves.append([".".join(parts[:2]), ".".join(parts[2:])])
    halves += [re.split(gap, written) for gap in _GAPS if gap != "," or "." in written]
    for first, second in (two for two in halves if len(two) == 2):
        with suppress(InputError):
            if re.search("[NSEW]", first):
                lon_first = bool(re.search("[EW]", first))
            return (degrees(second), degrees(first)) if lon_first else (degrees(first), degrees(second))
    raise InputError(f"{quoted(cell)} is not a position. Write latitude and longitude, such as 50.73, 7.09.")


def typed_position(text: str) -> Position:
    """A position that the user typed as one, where `50,7` can only be two numbers."""
    return pair(re.sub(r"^([-+]?\d+),([-+]?\d+)$", r"\1 \2", text.strip()))


def is_on_globe(position: Position) -> bool:
    """Whether these can be a latitude and a longitude, in either order."""
    least, most = sorted(map(abs, position))
    return least <= 90 and most <= 180


def distances_km(points: Points, to: Points) -> Points:
    """Great-circle distances from each point to one, or to one each."""
    origins = great_circle.positions(*np.transpose(points))
    destinations = great_circle.positions(*np.transpose(to))
    return great_circle.distances_m(origins, destinations) / 1_000
