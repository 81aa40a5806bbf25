"""Time-dependent benchmark files (Dabia, Ropke, van Woensel and de Kok 2013), in JSON.

A unit of distance becomes a metre, and a unit of time a second that is paid at 1. Each speed cluster is a
road class, and each of its zones a traffic period whose cap is the file's speed.
"""

import json
import math
import re
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.files.benchmarks.vrplib_files import bare_vehicle
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.day import Day, check_stop_count
from engine.problem.legs import GivenLeg, LegTable, unitless
from engine.problem.settings import ROAD_CLASSES, Prices, Rules, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.units import plain
from engine.problem.words import DAY_S

_Numbers = NDArray[np.float64]

_PRICES = Prices(fuel_per_l=0.0, wage_per_h=3_600.0, late_per_min=0.0, currency="")
_RULES = Rules(max_late_s=0.0, max_shift_s=None, service_s=0.0, break_after_s=None)
# The file's units are taken as metres and seconds, so its speed of 1 is this many km/h.
_KMH = 3.6
# The file's speeds must lie between the lowest cap that a traffic period may have and the limit in town.
_SPEEDS = (0.28, 8.0)
_MARK = re.compile(r'"(?:cluster_speeds|speed_zones)"\s*:')
_KEYS = {
    "capacity", "cluster_count", "cluster_speeds", "clusters", "dataset_name", "demands", "digraph",
    "distances", "end_depot", "horizon", "instance_name", "service_times", "speed_zone_count", "speed_zones",
    "start_depot", "time_windows", "vehicle_count",
}  # fmt: skip


def is_dabia(text: str) -> bool:
    """Whether the text is a JSON object that has speeds by cluster and zone, even if it is cut short."""
    return text[:1_000].lstrip().startswith("{") and _MARK.search(text) is not None


def read_dabia(file: File, text: str, notes: list[str]) -> Day:
    """The day in such a file. A note says what its cost means."""
    try:
        given = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise file.error(f"This is not valid JSON ({error}). Check that the file is whole.") from None
    try:
        day = _day(given)
    except InputError as error:
        raise file.error(str(error)) from None
    notes.append(
        f"{file.name}: The cost is the sum of the routes' durations, in its own units. Speeds change with "
        "the time of day, and each vehicle leaves when it suits."
    )
    return day


def _day(given: dict[str, Any]) -> Day:
    for key in sorted(given.keys() - _KEYS):
        raise InputError(f'The key "{key[:40]}" is unknown, and could change the problem. Remove it.')
    size = len(_numbers(given, "demands", None))
    check_stop_count(size - 2)
    start, end = (_whole(given, key, 0, size - 1) for key in ("start_depot", "end_depot"))
    customers = [node for node in range(size) if node not in (start, end)]
    graph = given.get("digraph", {})
    if not isinstance(graph, dict):
        raise InputError("digraph must be an object.")
    places = _places(given, graph, size, start, end, customers)
    speeds = _numbers(given, "cluster_speeds", None, None)
    assert places[0].window_end_s is not None
    traffic = _traffic(given, speeds, places[0].window_start_s or 0.0, places[0].window_end_s)
    count = _whole(given, "vehicle_count", 1, 100_000) if "vehicle_count" in given else None
    return Day(
        depots=(places[0],),
        stops=tuple(places[1:]),
        fleet=(bare_vehicle(float(_numbers(given, "capacity")), count, _KMH * float(speeds.max())),),
        legs=unitless(_legs(given, graph, size, [start, *customers], end, len(speeds))),
        prices=_PRICES,
        traffic=traffic,
        rules=_RULES,
    )


def _places(
    given: dict[str, Any], graph: dict[str, Any], size: int, start: int, end: int, customers: list[int]
) -> list[Stop]:
    """The depot, which opens as the start does and closes as the end does, then the customers."""
    demands, services = (_numbers(given, key, size) for key in ("demands", "service_times"))
    windows = _numbers(given, "time_windows", size, 2)
    opens, closes = _numbers(given, "horizon", 2)
    points = _numbers(graph, "coordinates", size, 2, least=-math.inf) if "coordinates" in graph else None
    if demands[[start, end]].any() or services[[start, end]].any():
        raise InputError("Greenhaul cannot plan a demand or a service time at the depot. Make them 0.")
    opens = max(opens, windows[start, 0])
    closes = min(closes, windows[end, 1])
    if windows[start, 1] < closes or windows[end, 0] > opens:
        raise InputError(
            "Greenhaul cannot plan a latest departure or an earliest return. Give start_depot and end_depot "
            "the same time window."
        )
    if closes > DAY_S:
        raise InputError(f"The horizon must end by {plain(DAY_S)}, not {plain(closes)}. Use a larger unit.")
    windows[start] = opens, closes
    places = []
    for node in (start, *customers):
        ready, due = windows[node].tolist()
        if due < ready:
            raise InputError(f"Node {node} is due at {plain(due)}, before it is ready at {plain(ready)}.")
        try:
            places.append(
                Stop(
                    id=str(node),
                    delivery_kg=float(demands[node]),
                    window_start_s=ready,
                    window_end_s=due,
                    service_s=float(services[node]),
                    plane_xy=None if points is None else (float(points[node, 0]), float(points[node, 1])),
                )
            )
        except InputError as error:
            raise InputError(f"Node {node}: {error} Use a larger unit.") from None
    return places


def _traffic(
    given: dict[str, Any], speeds: _Numbers, opens: float, closes: float
) -> tuple[TrafficPeriod, ...]:
    """The first and last zones are stretched to fill the day, so that a late route keeps their speeds."""
    if len(speeds) > len(ROAD_CLASSES):
        raise InputError(f"There are {len(speeds)} speed clusters, and the limit is {len(ROAD_CLASSES)}.")
    if not _SPEEDS[0] <= speeds.min() <= speeds.max() <= _SPEEDS[1]:
        raise InputError(
            f"cluster_speeds must be from {_SPEEDS[0]:g} to {_SPEEDS[1]:g}. Use another unit of distance."
        )
    zones = _numbers(given, "speed_zones", speeds.shape[1], 2)
    begins, ends = zones.T
    if (begins[1:] != ends[:-1]).any() or (ends <= begins).any() or begins[0] > opens or ends[-1] < closes:
        raise InputError("speed_zones must follow each other, without a gap, over the whole horizon.")
    bounds = [0.0, *begins[1:][begins[1:] < DAY_S].tolist(), DAY_S]
    return tuple(
        TrafficPeriod(from_s=from_s, to_s=to_s, cap_kmh=_KMH * speed, road_class=road_class)
        for road_class, row in zip(ROAD_CLASSES, speeds.tolist(), strict=False)
        for (from_s, to_s), speed in zip(pairwise(bounds), row, strict=False)
    )


def _legs(
    given: dict[str, Any], graph: dict[str, Any], size: int, nodes: list[int], end: int, cluster_count: int
) -> LegTable:
    """A leg back to the depot, which is the first of `nodes`, is the file's arc to `end`."""
    distances = _numbers(given, "distances", size, size).tolist()
    clusters = _numbers(given, "clusters", size, size, least=-math.inf).tolist()
    arcs = _numbers(graph, "arcs", size, size) if "arcs" in graph else np.ones((size, size))
    legs = []
    for origin, destination in permutations(nodes, 2):
        column = end if destination == nodes[0] else destination
        cluster = clusters[origin][column]
        arc = f"The arc from node {origin} to node {column}"
        if not arcs[origin, column]:
            raise InputError(f"{arc} is not in the digraph, and Greenhaul cannot plan forbidden arcs.")
        if cluster not in range(cluster_count):
            raise InputError(f"{arc} is in cluster {cluster:g}, which has no row in cluster_speeds.")
        try:
            legs.append(
                GivenLeg(
                    from_id=str(origin),
                    to_id=str(destination),
                    distance_m=distances[origin][column],
                    road_class=ROAD_CLASSES[int(cluster)],
                )
            )
        except InputError as error:
            raise InputError(f"{arc}: {error} Use a larger unit.") from None
    return LegTable.of(legs)


def _whole(given: dict[str, Any], key: str, least: int, most: int) -> int:
    value = float(_numbers(given, key))
    if value % 1 or not least <= value <= most:
        raise InputError(f"{key} must be a whole number from {least} to {most:,}, not {value:g}.")
    return int(value)


def _numbers(given: dict[str, Any], key: str, *shape: int | None, least: float = 0.0) -> _Numbers:
    """The key's number, list or matrix. A length of None is any but 0."""
    if key not in given:
        raise InputError(f"{key} is missing. Add it, and check that the file is whole.")
    try:
        values = np.array(given[key])
    except ValueError:  # rows of unequal length
        values = np.array(None)
    fits = values.ndim == len(shape) and all(
        want in (None, length) for want, length in zip(shape, values.shape, strict=True)
    )
    if not (fits and values.size and values.dtype.kind in "iuf"):
        lengths = ["" if length is None else f"{length:,} " for length in shape]
        form = ("a number", "a list of {}numbers", "{}rows of {}numbers each")[len(shape)]
        raise InputError(f"{key} must be {form.format(*lengths)}.")
    for at in np.argwhere(~(np.isfinite(values) & (values >= least)))[:1]:
        raise InputError(f"{key}{''.join(f'[{index}]' for index in at)} cannot be {values[tuple(at)]:g}.")
    return values.astype(np.float64)
