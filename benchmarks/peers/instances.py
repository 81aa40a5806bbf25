"""The benchmark files as the checker and the peers see them. Nothing here is shared with the engine."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Routes = list[list[int]]  # customers count from 1, and the depot, 0, is left out


@dataclass(frozen=True)
class Truck:
    """A PRPLIB file's vehicle. The cost is then fuel and wages."""

    kerb_kg: float
    least_ms: float
    top_ms: float


@dataclass(frozen=True)
class Traffic:
    """A Dabia file's speeds, by cluster and zone. The cost is then the routes' duration."""

    changes: list[float]  # when each zone but the first begins
    speeds: list[list[float]]
    clusters: list[list[int]]


@dataclass(frozen=True, kw_only=True)
class Instance:
    """Lists are by node. With neither truck nor traffic, the cost is the distance, driven at a speed of 1."""

    ids: list[str]
    distance: Floats
    delivery: list[float]
    pickup: list[float]
    ready: list[float]
    due: list[float]
    service: list[float]
    capacity: float
    vehicles: int | None
    truck: Truck | None = None
    traffic: Traffic | None = None


def read_instance(path: Path) -> Instance:
    """A file of one of the five families that are benchmarked."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return _dabia(text)
    if "_SECTION" in text:
        return _vrplib(text)
    return _solomon(text) if "CUSTOMER" in text else _prplib(text)


def _lines(text: str) -> list[list[str]]:
    return [line.split() for line in text.splitlines() if line.strip()]


def _truncated_distances(points: Floats) -> Floats:
    across, up = (points[:, axis, None] - points[:, axis] for axis in (0, 1))
    tenths: Floats = np.floor(np.sqrt(100 * (across**2 + up**2)))
    return tenths / 10


def _prplib(text: str) -> Instance:
    (count,), (kerb, payload), (least, top), *rest = _lines(text)
    size = int(count) + 1
    demand, ready, due, service = np.array([row[-4:] for row in rest[size:]], dtype=float).T.tolist()
    return Instance(
        ids=[row[0] for row in rest[size:]],
        distance=np.array(rest[:size], dtype=float),
        delivery=demand,
        pickup=[0.0] * size,
        ready=ready,
        due=due,
        service=service,
        capacity=float(payload),
        vehicles=None,
        truck=Truck(float(kerb), float(least) / 3.6, float(top) / 3.6),
    )


def _solomon(text: str) -> Instance:
    (vehicles, capacity), *rows = (row for row in _lines(text)[1:] if row[0].isdigit())
    table = np.array(rows, dtype=float)
    demand, ready, due, service = table[:, 3:].T.tolist()
    return Instance(
        ids=[row[0] for row in rows],
        distance=_truncated_distances(table[:, 1:3]),
        delivery=demand,
        pickup=[0.0] * len(rows),
        ready=ready,
        due=due,
        service=service,
        capacity=float(capacity),
        vehicles=int(vehicles),
    )


def _vrplib(text: str) -> Instance:
    """Gehring and Homberger's files, and Dethloff's."""
    head, *parts = re.split(r"(\w+)_SECTION", text.replace("EOF", ""))
    keys = dict(re.findall(r"(\w+)\s*:\s*(\S+)", head))
    size = int(keys["DIMENSION"])
    sections = {
        name: np.array(body.split(), dtype=float) for name, body in zip(parts[::2], parts[1::2], strict=True)
    }

    def by_node(name: str) -> Floats:
        return sections[name].reshape(size, -1)[:, 1:]

    if keys["TYPE"] == "VRPSPD":
        distance = sections["EDGE_WEIGHT"].reshape(size, size)
        pickup, delivery = by_node("PICKUP_AND_DELIVERY")[:, -2:].T.tolist()
        ready = [0.0] * size
        due = [math.inf] * size
        service = [0.0] * size
    else:
        distance = _truncated_distances(by_node("NODE_COORD"))
        pickup = [0.0] * size
        delivery = by_node("DEMAND")[:, 0].tolist()
        ready, due = by_node("TIME_WINDOW").T.tolist()
        service = [0.0] + [float(keys["SERVICE_TIME"])] * (size - 1)
    return Instance(
        ids=[str(node + 1) for node in range(size)],
        distance=distance,
        delivery=delivery,
        pickup=pickup,
        ready=ready,
        due=due,
        service=service,
        capacity=float(keys["CAPACITY"]),
        vehicles=int(keys["VEHICLES"]),
    )


def _dabia(text: str) -> Instance:
    """The last node is the depot again, so its column takes the place of the first."""
    given = json.loads(text)
    size = given["end_depot"]
    distance, clusters = (
        [[row[size], *row[1:size]] for row in given[key][:size]] for key in ("distances", "clusters")
    )
    ready, due = np.array(given["time_windows"][:size], dtype=float).T.tolist()
    return Instance(
        ids=[str(node) for node in range(size)],
        distance=np.array(distance, dtype=float),
        delivery=given["demands"][:size],
        pickup=[0.0] * size,
        ready=ready,
        due=due,
        service=given["service_times"][:size],
        capacity=given["capacity"],
        vehicles=given["vehicle_count"],
        traffic=Traffic(
            [begins for begins, _ in given["speed_zones"][1:]], given["cluster_speeds"], clusters
        ),
    )
