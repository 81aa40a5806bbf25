"""Making sure that a stops table has map coordinates, and has them the right way round."""

from collections.abc import Sequence
from functools import partial

from engine.files.column_headings import meanings_of
from engine.files.common import coordinates
from engine.files.common.coordinates import Position
from engine.files.orders.misplaced_stops import is_near, why_swapped
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.quoting import listed, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError

_AXES = ("lat", "lon")
_PROJECTED_SHARE = 0.7  # With this share of its cells off the globe, a column is not in degrees.


def check_coordinates(table: Table) -> None:
    """Ask for coordinates if there are none, or none in degrees. Otherwise set the table up to read them."""
    matches = table.matches
    names = ["position"] if "position" in matches else list(_AXES)
    if any(name not in matches or (table.rows and not table.sample(matches[name].at)) for name in names):
        raise table.question("coordinates", _what_is_missing(table, names))
    if "position" in matches:
        table.readers["position"] = partial(coordinates.pair, lon_first=matches["position"].unit == "lonlat")
    for name in names:
        match = matches[name]
        sample = table.sample(matches[name].at)
        if name == "position":
            projected = mostly(
                lambda cell: not coordinates.is_on_globe(coordinates.pair(cell)), sample, _PROJECTED_SHARE
            )
        else:
            table.readers[name] = partial(_scaled_degrees, match.factor)
            too_large = sum(abs(number * match.factor) > 360 for number in numbers_in(sample))
            projected = too_large >= _PROJECTED_SHARE * len(sample)
        if projected and sample:
            raise table.question(
                "coordinates",
                f"Column {table.title(match.at)} holds values such as {quoted(sample[0])}, which are not "
                "degrees. Coordinates are needed as latitude and longitude (WGS 84), such as 50.7343 and "
                "7.0954. Convert projected ones, such as UTM, or restore a decimal mark that was lost.",
            )
    axes = [matches[name] for name in names]
    numbers = [number for match in axes for number in numbers_in(table.sample(match.at))]
    if all(match.guess for match in axes) and numbers and all(number.is_integer() for number in numbers):
        raise table.question(
            "coordinates",
            f"Columns {listed([table.title(match.at) for match in axes])} hold whole numbers, like points on "
            "a grid. Coordinates are needed as latitude and longitude, such as 50.7343 and 7.0954.",
        )


def locate(table: Table, records: dict[int, Values], depot: Position | None) -> None:
    """Give each record its `lat` and `lon`, exchanged if the whole table has them swapped."""
    for values in records.values():
        values.update(zip(_AXES, values.pop("position", ()), strict=False))
    located = [values for values in records.values() if "lat" in values and "lon" in values]
    positions = [
        (v["lat"], v["lon"])
        for v in located
        if v["lat"] and v["lon"] and coordinates.is_on_globe((v["lat"], v["lon"]))
    ]
    matches = table.matches
    joint = table.matches.get("position")
    used = [joint] if joint else [matches[name] for name in _AXES]
    if not positions or all(match.chosen and (match.unit or not joint) for match in used):
        return
    headed = bool(joint.unit) if joint else not any(match.guess for match in used)
    why = why_swapped(positions, depot if depot and coordinates.is_on_globe(depot) else None, headed=headed)
    if not why:
        return
    for values in located:
        values["lat"], values["lon"] = values["lon"], values["lat"]
    if joint:
        joint.unit = "latlon" if joint.unit == "lonlat" else "lonlat"
    else:
        matches["lat"], matches["lon"] = matches["lon"], matches["lat"]
    for match in used:
        match.guess = f"latitude and longitude look swapped: {why}"


def sound_positions(records: dict[int, Values], depot: Position | None) -> list[Position]:
    """Some of the day's positions that are on the globe as written."""
    found = [(v["lat"], v["lon"]) for v in records.values() if "lat" in v and "lon" in v]
    found = [*found[:: 1 + len(found) // 200], *([depot] if depot else [])]
    return [(lat, lon) for lat, lon in found if abs(lat) <= 90 and abs(lon) <= 180]


def check_place(table: Table, values: Values, others: Sequence[Position]) -> None:
    """Raise unless the row has a position that can be meant, in a day that has these others."""
    joint = "position" if "position" in table.matches else ""
    for name in _AXES:
        if name not in values:
            raise InputError("The coordinates are missing. Fill them in.", field=joint or name)
    lat = values["lat"]
    lon = values["lon"]
    if lat == lon == 0:
        raise InputError(
            "0, 0 is a spot in the Atlantic. Fill in the real coordinates.", field=joint or "lat"
        )
    if 90 < abs(lat) <= 180 and abs(lon) <= 90:
        remedy = "Correct it: latitudes run from -90 to 90."
        if is_near((lon, lat), others):
            remedy = "Latitude and longitude look swapped: exchange them."
        raise InputError(f"A latitude cannot be {lat:g}. {remedy}", field=joint or "lat")


def _scaled_degrees(factor: float, cell: Cell) -> float:
    return factor * coordinates.degrees(cell)


def _what_is_missing(table: Table, names: list[str]) -> str:
    headings = [heading for heading in table.layout.headings if heading]
    absent = [name for name in names if name not in table.matches or not table.sample(table.matches[name].at)]
    if len(absent) < len(names):
        complaint = f"Coordinates are needed, and no column holds {absent[0]}. Add one, or choose it."
    elif addresses := [quoted(h) for h in headings if meanings_of(h) & {"address", "postcode", "town"}]:
        return (
            f"Coordinates are needed. There are addresses, under {listed(addresses)}, but Greenhaul does not "
            "look addresses up. Add columns headed lat and lon, from your order system or a geocoding "
            "service."
        )
    else:
        complaint = (
            "Coordinates are needed. Add columns headed lat and lon, or choose the ones that hold them."
        )
    return complaint + (f" The headings are {listed([quoted(h) for h in headings], 12)}." if headings else "")
