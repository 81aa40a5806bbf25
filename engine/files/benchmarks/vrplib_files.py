"""Solomon and VRPLIB benchmark files as days whose cost is the file's distance.

A unit of distance becomes a metre, driven at 1 m/s and priced at 1, and a unit of load a kilogram.
"""

import re
from dataclasses import replace

import numpy as np

from engine.files.benchmarks.vrplib_distances import Matrix, read_distances
from engine.files.benchmarks.vrplib_nodes import Node, find_depot, read_nodes
from engine.files.benchmarks.vrplib_scope import ONE_TOUR, WITH_PICKUPS, check_scope
from engine.files.benchmarks.vrplib_text import Instance, parse_instance
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import NoFuel, VehicleType
from engine.problem.legs import LegTable, unitless
from engine.problem.settings import Prices, Rules
from engine.problem.stops import LATEST_WINDOW_S, Stop
from engine.problem.units import plain

_PRICES = Prices(fuel_per_l=0.0, wage_per_h=0.0, late_per_min=0.0, per_km=1_000.0, currency="")
_UNIT_SPEED_KMH = 3.6
_NO_DUE_TIME = 1e7  # what files of a type without windows write in that column


def read_vrplib(file: File, text: str, notes: list[str]) -> Day:
    """The day in a Solomon or VRPLIB file. Notes say what its cost means and how distances were rounded."""
    try:
        instance = parse_instance(text)
        check_scope(instance)
        nodes = read_nodes(instance)
        depot = find_depot(instance, nodes)
        matrix, source = read_distances(instance, nodes)
        day = _day(instance, nodes, depot, matrix)
    except InputError as error:
        raise file.error(str(error)) from None
    notes += [f"{file.name}: {note}" for note in _notes(instance, day, source)]
    return day


def _day(instance: Instance, nodes: list[Node], depot: int, matrix: Matrix) -> Day:
    if any(nodes[depot].values.get(name) for name in ("service", "delivery", "pickup")):
        raise InputError(
            f"Node {nodes[depot].id} is the depot, and Greenhaul cannot plan a demand or a service time "
            "there. Make them 0, or name another depot in a DEPOT_SECTION."
        )
    service = instance.number("SERVICE_TIME") or 0.0
    for node in nodes[:depot] + nodes[depot + 1 :]:
        node.values.setdefault("service", service)
    # No route can last longer than this, so a later bound is a file's way of writing "none".
    longest = float(matrix.max(axis=1).sum()) + sum(node.values.get("service", 0.0) for node in nodes)
    longest += max(node.values.get("ready", 0.0) for node in nodes)
    kind = instance.word("TYPE")
    never = min(longest, _NO_DUE_TIME) if kind in WITH_PICKUPS and "TW" not in kind else longest
    on_earth = instance.is_optaplanner and all(
        abs(node.values.get("x", np.inf)) <= 90 and abs(node.values["y"]) <= 180 for node in nodes
    )
    places = [_place(node, never, on_earth=on_earth) for node in nodes]
    order = [depot, *range(depot), *range(depot + 1, len(nodes))]
    places = [places[at] for at in order]
    legs = LegTable.of_distances(
        [place.id for place in places], matrix[np.ix_(order, order)] if depot else matrix
    )
    return Day(
        depots=(places[0],),
        stops=tuple(places[1:]),
        fleet=(_vehicle(instance, nodes),),
        legs=unitless(legs),
        prices=_PRICES,
        rules=Rules(
            max_late_s=0.0, max_shift_s=_shift(instance, places, longest), service_s=0.0, break_after_s=None
        ),
    )


def _place(node: Node, never: float, *, on_earth: bool) -> Stop:
    values = node.values
    ready = values.get("ready")
    due = values.get("due")
    if ready is not None and due is not None and due < ready:
        raise InputError(f"Node {node.id} is due at {plain(due)}, before it is ready at {plain(ready)}.")
    if due is not None and due > LATEST_WINDOW_S and due >= never:
        due = None
    try:
        place = Stop(
            id=node.id,
            name=node.name,
            delivery_kg=values.get("delivery", 0.0),
            pickup_kg=values.get("pickup", 0.0),
            window_start_s=ready if ready or due is not None else None,
            window_end_s=due,
            service_s=values.get("service", 0.0),
        )
    except InputError as error:
        raise InputError(f"Node {node.id}: {error} Use a larger unit.") from None
    if on_earth:
        return replace(place, lat=values["x"], lon=values["y"])
    return replace(place, plane_xy=(values["x"], values["y"])) if "x" in values else place


def _vehicle(instance: Instance, nodes: list[Node]) -> VehicleType:
    capacity = instance.number("CAPACITY")
    count = instance.number("VEHICLES")
    has_loads = any("delivery" in node.values for node in nodes)
    if instance.word("TYPE") in ONE_TOUR and not has_loads:
        capacity = 1.0
        count = 1.0
    elif capacity is None or not has_loads:
        missing = "CAPACITY" if has_loads else "DEMAND_SECTION"
        raise InputError(f"{missing} is missing. Add it, and check that the file is whole.")
    # CVRPLIB's "-k5" is only the least number of vehicles that the loads need.
    named = re.search(r"-k(\d{1,5})$", instance.specifications.get("NAME", ""))
    if count is None and named and instance.is_optaplanner:
        count = float(named[1])
    if count is not None and (count < 1 or count % 1):
        raise InputError(f"The number of vehicles must be whole and 1 or more, not {plain(count)}.")
    return bare_vehicle(capacity, None if count is None else int(count), _UNIT_SPEED_KMH)


def bare_vehicle(capacity: float, count: int | None, speed_kmh: float) -> VehicleType:
    """A benchmark's vehicle, which burns nothing and has no choice of speed."""
    return VehicleType(
        name="Vehicle",
        count=count,
        kerb_kg=min(max(capacity, 1.0), 200_000.0),  # burns nothing, but scales the price of an unserved stop
        payload_kg=capacity,
        min_kmh=speed_kmh,
        top_kmh=speed_kmh,
        fuel=NoFuel(),
    )


def _shift(instance: Instance, places: list[Stop], longest: float) -> float | None:
    """The limit on a route's duration. By convention, DISTANCE counts service times as distance."""
    may_wait = any(place.window_start_s for place in places[1:])
    unlike_duration = {
        "DISTANCE": may_wait,
        "VEHICLES_MAX_DISTANCE": may_wait or any(place.service_s for place in places),
        "VEHICLES_MAX_DURATION": False,
    }
    limits = []
    for key, unlike in unlike_duration.items():
        limit = instance.number(key)
        if not limit or ((unlike or limit > LATEST_WINDOW_S) and limit >= longest):
            continue
        if unlike:
            raise InputError(
                f"Greenhaul cannot plan a limit on a route's length apart from its duration, which {key} "
                "asks for here. To limit the duration, write VEHICLES_MAX_DURATION."
            )
        if not 1 <= limit <= LATEST_WINDOW_S:
            raise InputError(f"{key} must be from 1 to {plain(LATEST_WINDOW_S)}. Use another unit.")
        limits.append(limit)
    return min(limits, default=None)


def _notes(instance: Instance, day: Day, source: str) -> list[str]:
    unit = instance.specifications.get("EDGE_WEIGHT_UNIT_OF_MEASUREMENT", "")[:20]
    timed = unit.lower() in ("s", "sec", "seconds")
    if day.has_coordinates and "EDGE_WEIGHT_SECTION" not in instance.sections:
        unit = "degrees of latitude and longitude"
    cost = "driving time, in seconds" if timed else f"distance, in {unit or 'its own units'}"
    notes = [f"The cost is the file's total {cost}. {source}"]
    if instance.is_optaplanner and not timed and any(stop.window_end_s for stop in day.stops):
        notes.append(
            "Its windows are in seconds and a unit of distance takes one second, so driving takes next to no "
            "time. For real times and fuel, put its places in a stops table."
        )
    if day.rules.max_shift_s is not None:
        notes.append(f"A route may take at most {plain(day.rules.max_shift_s)}, service included.")
    if re.fullmatch(r"(CON|SCA)\d-\d", instance.word("NAME")) and "EDGE_WEIGHT_SECTION" in instance.sections:
        notes.append("Published results for Dethloff's files are this cost divided by 10,000.")
    return notes
