"""Routes to be checked and priced: an exported plan, a saved scenario, or a table of vehicle and stop."""

import json
import re
from itertools import accumulate, pairwise
from typing import Any

from engine.files.benchmarks.vrplib_text import is_solution, read_solution
from engine.files.column_headings import LEXICON
from engine.files.plans import csv_columns, route_table
from engine.files.plans.stops_sheet import routes_of_stops_sheet
from engine.files.spreadsheet import cells, quantities
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import is_workbook
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import File, Source, decode, load
from engine.files.spreadsheet.table import Table, Values
from engine.files.versions import check_format
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.store.parts.opening import saved_routes
from engine.store.parts.wrapping import is_saved

_TIMETABLE = ("depart_s", "cruise_kmh", "start_s")
_READ_BACK = "Give the plan as JSON, CSV, a workbook or a saved scenario."
_ROUTES = ("route", "route_id", "route_no", "route_number", "route_name", "tour", "tournee", "ruta", "rota")
_DRIVERS = ("driver", "driver_name", "fahrer", "chauffeur", "conductor", "motorista", "autista")
_SEQUENCES = (
    "seq", "seq_no", "sequence_no", "sequence_number", "stop_sequence", "stop_seq", "stop_no", "stop_number",
    "stop_order", "visit_order", "drop_no", "drop_number", "drop_order", "no", "nr", "position", "pos",
    "step", "reihenfolge", "volgorde", "ordre", "secuencia", "sequencia", "sequenza",
)  # fmt: skip
_READ = (
    Column(
        "vehicle",
        cells.unguarded,
        required=True,
        phrases="vehicle name,vehicle,vehicle id,plate",
        context="vehicle id plate",
    ),
    Column("sequence", below_thousand=True, harmless=True, also=_SEQUENCES, fits=quantities.are_amounts({})),
    Column(
        "stop",
        cells.unguarded,
        "to",
        required=True,
        phrases="stop id,order id,delivery id,id,customer id,stop,order,customer,name",
        context="order customer stop delivery id name",
    ),
    Column("vehicle_type", cells.unguarded),
    Column("route", cells.unguarded, harmless=True, also=_ROUTES),
    Column("driver", cells.unguarded, harmless=True, also=_DRIVERS),
    Column("from", cells.unguarded, harmless=True),
    Column("depart_s"),
    Column("cruise_kmh", below_thousand=True),
    Column("start_s"),
    Column(csv_columns.BREAKS, csv_columns.read_breaks),
    Column(csv_columns.RESERVE),
    Column("format", below_thousand=True, harmless=True),
)
# The rest of an exported plan is worked out afresh. Naming it keeps `depart` from looking like a misspelling.
_IGNORED = sorted(set(csv_columns.HEADINGS) - {column.name for column in _READ})
COLUMNS = (*_READ, *(Column(name, cells.text, harmless=True) for name in _IGNORED))


def read_routes(source: Source, *, day: Day | None = None) -> tuple[Itinerary, ...]:
    """Read a plan's JSON, CSV or workbook, a saved scenario, a `.sol` file, or a table of vehicle and stop.

    A table's rows are in driving order, unless it has a sequence column. With the `day`, it may give stops
    by name. A route keeps its timetable if every leg, the drive home included, has `depart_s` and
    `cruise_kmh`.
    """
    return _read(source, route_table.Places(day) if day else None)


def read_start(source: Source, day: Day) -> tuple[Itinerary, ...]:
    """Routes to start from, which may be from before some of their orders were cancelled."""
    return _read(source, route_table.Places(day, keep_unknown=True))


def _read(source: Source, places: route_table.Places | None) -> tuple[Itinerary, ...]:
    file = load(source)
    if is_saved(file):
        return saved_routes(file)
    if not is_workbook(file) and (text := decode(file, [])).lstrip().startswith(("{", "[")):
        return _from_json(file, text)
    if not is_workbook(file) and re.search(r"<gpx[\s>]", text[:2_000]):
        raise file.error(f"GPX is for sat-navs, and is not read back. {_READ_BACK}")
    if not is_workbook(file) and is_solution(text):
        return read_solution(file, text)
    exported = routes_of_stops_sheet(file)
    return _from_table(file, places) if exported is None else exported


def _itinerary(vehicle: str, vehicle_type: str, legs: list[Values], reserve_kg: float | None) -> Itinerary:
    for before, leg in pairwise(legs):
        if leg.get("from", before["to"]) != before["to"]:
            raise InputError(
                f"The leg to {quoted(leg['to'])} starts at {quoted(leg['from'])}, but the one before it "
                f"ends at {quoted(before['to'])}. Put the legs in driving order, with no gaps.",
                field="from",
            )
    stop_ids = [leg["to"] for leg in legs]
    timetable: Values = {}
    if legs[0].get("from") == stop_ids[-1]:
        stop_ids.pop()
        given = [name for name in _TIMETABLE if all(name in leg for leg in legs)]
        if "depart_s" in given and "cruise_kmh" in given:
            timetable = {name: tuple(leg[name] for leg in legs) for name in given}
            timetable["breaks_km"] = legs[-1].get(csv_columns.BREAKS) or _breaks_km(legs)
    elif "from" in legs[0]:
        # Only the day can tell whether this route's first place is the depot or a stop.
        stop_ids.insert(0, legs[0]["from"])
    return Itinerary(
        stop_ids=tuple(stop_ids),
        vehicle=vehicle,
        vehicle_type=vehicle_type,
        reserve_kg=reserve_kg,
        **timetable,
    )


def _breaks_km(legs: list[Values]) -> tuple[float, ...]:
    """JSON places a roadside break within its leg, and an itinerary by the distance from the depot."""
    if not any(leg.get("road_breaks_km") for leg in legs):
        return ()
    if any("distance_km" not in leg for leg in legs):
        raise InputError("A route with a break at the roadside needs the distance_km of every leg.")
    driven_km = accumulate((leg["distance_km"] for leg in legs), initial=0.0)
    return tuple(
        before_km + at_km
        for before_km, leg in zip(driven_km, legs, strict=False)
        for at_km in leg.get("road_breaks_km", ())
    )


def _from_table(file: File, places: route_table.Places | None) -> tuple[Itinerary, ...]:
    table = Table(file, COLUMNS, LEXICON, [])
    if stand_ins := [name for name in ("route", "driver") if name in table.matches]:
        table.matches.setdefault("vehicle", table.matches.pop(stand_ins[0]))
    route_table.skip_clutter(table)
    route_table.settle_columns(table, places)
    vehicles: dict[str, dict[int, Values]] = {}
    types: dict[str, str] = {}
    for row, values in table.records():
        check_format(file, values.get("format", 1))
        vehicle = values["vehicle"]
        given = values.get("vehicle_type")
        if vehicle == csv_columns.NO_VEHICLE:
            continue
        vehicles.setdefault(vehicle, {})[row] = values
        if given and types.setdefault(vehicle, given) != given:
            complaint = f"{quoted(vehicle)} is a {quoted(types[vehicle])} further up. Give it one type."
            table.complain(row, complaint, "vehicle_type")
    table.raise_problems()
    routes = []
    seen = set[str]()
    for vehicle, rows in vehicles.items():
        legs = list(rows.values())
        if "from" not in table.matches:
            legs = route_table.visits(table, route_table.in_driving_order(table, rows), places, seen)
        with table.checking(min(rows)):
            if legs:
                routes.append(
                    _itinerary(vehicle, types.get(vehicle, ""), legs, legs[-1].get(csv_columns.RESERVE))
                )
    table.raise_problems()
    return tuple(routes)


def _from_json(file: File, text: str) -> tuple[Itinerary, ...]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise file.error(f"This is not valid JSON ({error}). Correct it, or write the plan again.") from None
    if isinstance(document, dict):
        if document.get("type") == "FeatureCollection":
            raise file.error(f"GeoJSON is for maps, and is not read back. {_READ_BACK}")
        check_format(file, document.get("format", 1))
    if not isinstance(document, dict) or not isinstance(document.get("routes"), list):
        raise file.error('This is not a plan: it needs a list of "routes", each with its "legs".')
    routes = []
    for number, route in enumerate(document["routes"], 1):
        try:
            if not isinstance(route, dict) or not isinstance(route.get("legs"), list):
                raise InputError('A route needs a list of "legs".')
            if legs := [_leg(order, leg) for order, leg in enumerate(route["legs"], 1)]:
                names = _name(route, "vehicle"), _name(route, "vehicle_type")
                routes.append(_itinerary(*names, legs, _number(route, "reserve_kg", "the route")))
        except InputError as error:
            raise InputError(f"{file.name}, route {number}: {error}") from None
    return tuple(routes)


def _leg(order: int, leg: object) -> Values:
    if not isinstance(leg, dict) or not (_name(leg, "from") and _name(leg, "to")):
        raise InputError(f'Leg {order} needs a "from" and a "to".')
    values: Values = {"from": _name(leg, "from"), "to": _name(leg, "to")}
    breaks = _road_breaks_km(order, leg.get("breaks"))
    for name in _TIMETABLE:
        if (value := _number(leg, name, f"leg {order}")) is not None:
            values[name] = value
    if isinstance(distance_km := leg.get("distance_km"), int | float) and abs(distance_km) < 1e12:
        values["distance_km"] = distance_km
    return values | {"road_breaks_km": breaks}


def _road_breaks_km(order: int, breaks: object) -> list[float]:
    """Breaks at stops need no reading, since they are the timetable's waits and holds."""
    if breaks is None:
        return []
    if not isinstance(breaks, list) or not all(isinstance(rest, dict) for rest in breaks):
        raise InputError(f'"breaks" of leg {order} must be a list of objects.')
    found = []
    for rest in breaks:
        if rest.get("where", "road") == "road":
            if (at_km := _number(rest, "at_km", f"a break of leg {order}")) is None or at_km < 0:
                raise InputError(f'A roadside break of leg {order} needs an "at_km" of 0 or more.')
            found.append(at_km)
    return found


def _number(holder: dict[str, Any], key: str, whose: str) -> float | None:
    if (value := holder.get(key)) is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e12:
        raise InputError(f'"{key}" of {whose} must be a number, not {quoted(value)}.')
    return float(value)


def _name(holder: dict[str, Any], key: str) -> str:
    value = holder.get(key)
    if isinstance(value, bool | list | dict):
        raise InputError(f'"{key}" must be text in quotation marks.')
    if isinstance(value, int | float):
        return cells.text(value)
    return value or ""
