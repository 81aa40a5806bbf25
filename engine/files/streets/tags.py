"""What OpenStreetMap's tags say about who may drive where, how fast and on what."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from engine.files.streets.tag_values import WALK_KMH, height_m, speed_kmh, weight_kg
from engine.problem.settings import ROAD_CLASSES, SURFACES
from engine.problem.streets import CLOSED, DESTINATION, OPEN

Tags = Mapping[str, str]

# The limit where none is tagged. These are assumptions.
USUAL_KMH = {
    "motorway": 110.0,
    "motorway_link": 60.0,
    "trunk": 90.0,
    "trunk_link": 50.0,
    "primary": 70.0,
    "primary_link": 50.0,
    "secondary": 60.0,
    "secondary_link": 50.0,
    "tertiary": 50.0,
    "tertiary_link": 40.0,
    "unclassified": 40.0,
    "residential": 30.0,
    "road": 30.0,
    "service": 15.0,
    "track": 15.0,
    "living_street": WALK_KMH,
    "pedestrian": WALK_KMH,
}
_FASTEST_TOWN_KMH = 50.0
_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
# For a light and for a heavy vehicle, the keys that can speak for it. The earlier is the more specific.
_GENERAL = ("motorcar", "motor_vehicle", "vehicle", "access")
_MODES = (("goods", *_GENERAL), ("hgv", "goods", *_GENERAL))
_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public"), OPEN),
    **dict.fromkeys(("destination", "delivery", "customers", "discouraged", "local"), DESTINATION),
    **dict.fromkeys(("no", "private", "permit", "residents", "agricultural", "forestry", "military"), CLOSED),
    **dict.fromkeys(("emergency", "psv", "bus", "taxi", "restricted", "unsuitable"), CLOSED),
}
_PASSABLE = {
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate"),
    *("toll_booth", "border_control", "checkpoint", "cattle_grid", "height_restrictor", "entrance"),
    *("sally_port", "arch", "kerb", "no"),
}
_SURFACES = {
    "average_asphalt": "asphalt paved",
    "concrete": "concrete concrete:plates concrete:lanes cement metal",
    "chip_seal": "chipseal paving_stones bricks brick wood compacted",
    "gravel": "gravel fine_gravel pebblestone unpaved dirt earth ground grass grass_paver sand mud rock",
    "cobbles": "sett cobblestone unhewn_cobblestone cobblestone:flattened",
}
_SURFACE_OF = {value: surface for surface, values in _SURFACES.items() for value in values.split()}
_SMOOTHNESS = {
    "excellent": "new_asphalt",
    "good": "average_asphalt",
    "intermediate": "worn_asphalt",
    "bad": "worn_asphalt",
    "very_bad": "gravel",
    "horrible": "gravel",
}


def way_fields(tags: Tags) -> tuple[Any, ...] | None:
    """A row of WAY, or None for a way that no vehicle may use."""
    kind = tags["highway"]
    if tags.get("area") == "yes" or tags.get("smoothness") in ("impassable", "very_horrible"):
        return None
    sides = ("forward", "backward")
    access = [
        [
            _access(tags, modes, side) if along else CLOSED
            for side, along in zip(sides, _directions(tags, modes), strict=True)
        ]
        for modes in _MODES
    ]
    if not any(map(any, access)):
        return None
    limits = [[_limit_kmh(tags, heavy, side) for side in sides] for heavy in (False, True)]
    out_of_town = "highway" if kind.startswith(("motorway", "trunk")) else "rural"
    road_class = "town" if limits[0][0] <= _FASTEST_TOWN_KMH else out_of_town
    aloft = any(tags.get(key, "no") not in ("no", "building_passage") for key in ("bridge", "tunnel"))
    motorway = kind.startswith("motorway") or tags.get("motorroad") == "yes"
    return (
        access,
        limits,
        *_limits(tags),
        any(
            _excepts_deliveries(tags, key) for key in ("maxweight", "maxweightrating", "maxweightrating:hgv")
        ),
        not (aloft or motorway),
        aloft,
        kind.startswith(_MAIN),
        ROAD_CLASSES.index("highway" if kind == "motorway" else road_class),
        _surface(tags),
    )


def gate_fields(tags: Tags) -> tuple[Any, ...] | None:
    """A row of GATE without its point, or None for a node that every vehicle may pass."""
    barrier = tags.get("barrier")
    usual = OPEN if barrier is None or (barrier in _PASSABLE and tags.get("locked") != "yes") else CLOSED
    stated = [_stated(tags, modes) if barrier else None for modes in _MODES]
    passes = [(usual if each is None else each) != CLOSED for each in stated]
    limits = _limits(tags)
    return None if all(passes) and min(limits) == math.inf else (passes, *limits)


def turn_rules(tags: Tags) -> list[tuple[bool, list[bool]]]:
    """Whether a restriction names the only turn allowed, and whether it binds light and heavy vehicles."""
    excepted = {mode.strip() for mode in tags.get("except", "").split(";")}
    values = [
        "" if excepted & set(modes[:-3]) - {"motorcar"} or excepted & {"delivery", "motor_vehicle"}
        else _first(tags, [*(f"restriction:{mode}" for mode in modes), "restriction"]) or ""
        for modes in _MODES
    ]  # fmt: skip
    binds = {
        only: [value.startswith(start) for value in values]
        for only, start in ((False, "no_"), (True, "only_"))
    }
    return [(only, whom) for only, whom in binds.items() if any(whom)]


def _first(tags: Tags, keys: Iterable[str]) -> str | None:
    return next((tags[key] for key in keys if key in tags), None)


def _stated(tags: Tags, modes: tuple[str, ...], side: str = "") -> int | None:
    """What the most specific access tag allows. Of several values, the most generous holds."""
    for mode in modes:
        values = _first(tags, (f"{mode}:{side}", mode)) or ""
        known = [_ACCESS[value] for value in re.split(r"[;,]\s*", values) if value in _ACCESS]
        if known:
            return DESTINATION if max(known) == CLOSED and _excepts_deliveries(tags, mode) else max(known)
    return None


def _access(tags: Tags, modes: tuple[str, ...], side: str) -> int:
    kind = tags["highway"]
    service = tags.get("service")
    if kind in ("track", "pedestrian") or service == "emergency_access":
        # A plain access=yes on these is meant for walkers.
        hours = any(_excepts_deliveries(tags, mode) for mode in modes)
        return min(DESTINATION, _stated(tags, modes[:-1], side) or (DESTINATION if hours else CLOSED))
    stated = _stated(tags, modes, side)
    usual = DESTINATION if service in ("driveway", "parking_aisle", "drive-through") else OPEN
    return usual if stated is None else min(stated, usual)


def _excepts_deliveries(tags: Tags, key: str) -> bool:
    """As in `hgv:conditional=delivery @ (06:00-11:00)` or `maxweight:conditional=none @ destination`."""
    return bool(re.search("deliver|destination", tags.get(f"{key}:conditional", ""))) or tags.get(
        f"{key}:destination"
    ) in ("none", "no")


def _directions(tags: Tags, modes: tuple[str, ...]) -> tuple[bool, bool]:
    """Whether one may drive with the way, and against it."""
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    value = _first(tags, [*(f"oneway:{mode}" for mode in modes), "oneway"]) or ("yes" if implied else "no")
    if value == "reversible":  # it changes by the hour, so neither can be counted on
        return False, False
    return value not in ("-1", "reverse"), value not in ("yes", "true", "1")


def _limit_kmh(tags: Tags, heavy: bool, side: str) -> float:
    def read(*keys: str) -> float | None:
        return next((speed for key in keys if (speed := speed_kmh(tags.get(key, "")))), None)

    kind = tags["highway"]
    limit = read(f"maxspeed:{side}", "maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed")
    limit = limit or USUAL_KMH[kind]
    if kind in ("track", "pedestrian", "living_street", "service"):  # whatever the law allows there
        limit = min(limit, 30.0)
    return min(limit, read(f"maxspeed:hgv:{side}", "maxspeed:hgv") or limit) if heavy else limit


def _limits(tags: Tags) -> tuple[float, float]:
    """The most that a vehicle may weigh, and its greatest height."""

    def least(read: Callable[[str], float | None], *keys: str) -> float:
        return min(read(tags.get(key, "")) or math.inf for key in keys)

    return (
        least(weight_kg, "maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv"),
        least(height_m, "maxheight", "maxheight:physical"),
    )


def _surface(tags: Tags) -> int:
    surface = _SURFACE_OF.get(tags.get("surface", "").split(";")[0], "")
    state = _SMOOTHNESS.get(tags.get("smoothness", ""), "")
    if surface in ("", "average_asphalt") or (surface == "concrete" and state in ("worn_asphalt", "gravel")):
        surface = state or surface
    return list(SURFACES).index(surface) if surface else -1
