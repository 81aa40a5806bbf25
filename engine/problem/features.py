"""What a day asks of the code that plans it, so that no method or fast path ignores a rule in silence.

Each method and each fast path lists the features that it supports. Given any other, a method refuses the day
and a fast path steps aside. The lists are written out in full, so a new feature is on none of them.

A field that this file does not name is a feature by itself wherever it is off its default. So a new rule or
setting is safe before anyone has thought of the exact model. Name it here once some list is to have it, or if
its default is itself a rule, as that of the longest shift is.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import numpy as np

from engine.problem.day import Day
from engine.problem.fleet import NoFuel, PhysicalFuel, PublishedFuel, VehicleType
from engine.problem.fuel_correction import AXES, FuelCorrection
from engine.problem.legs import LegTable
from engine.problem.loads import DIMENSIONS, WEIGHT, Dimension, only_picks_up
from engine.problem.locks import Lock
from engine.problem.settings import SURFACES, Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.streets import StreetMap

FieldNames: TypeAlias = Mapping[type, tuple[str, ...]]


@dataclass(frozen=True)
class Feature:
    """`words` complete the sentence "This method does not cover ...".

    A day uses the feature if `is_used` says so or, without that test, if any of `fields` is off its default.
    """

    words: str
    fields: FieldNames = field(compare=False, repr=False)
    is_used: Callable[[Day], bool] | None = field(default=None, compare=False, repr=False)


Features: TypeAlias = frozenset[Feature]


def _has_pickups(day: Day) -> bool:
    """A pickup with no weight, beside a delivery, matters only where its dimension can bind."""
    return any(stop.pickup_kg or only_picks_up(stop) for stop in day.stops)


def _can_fill_up(day: Day, dimension: Dimension) -> bool:
    least_room = min(map(dimension.capacity, day.fleet))
    amounts = (dimension.delivery(stop) + dimension.pickup(stop) for stop in day.stops)
    return least_room < math.inf and math.fsum(amounts) > least_room


def _volume_can_bind(day: Day) -> bool:
    """Or any other dimension of the load but weight."""
    return any(_can_fill_up(day, dimension) for dimension in DIMENSIONS[WEIGHT + 1 :])


def _has_breaks(day: Day) -> bool:
    return day.rules.break_after_s is not None and any(vehicle.needs_breaks for vehicle in day.fleet)


def _corrects_fuel(day: Day) -> bool:
    return any(vehicle.fuel_correction is not None and vehicle.count != 0 for vehicle in day.fleet)


LEGS_TABLE = Feature("a legs table", {Day: ("legs",)})
STREET_MAP = Feature("street maps", {Day: ("roads",)})
WEATHER = Feature(
    "wind, temperature and road surfaces",
    {
        Conditions: ("wind_ms", "wind_from_deg", "temperature_c", "surface", "surface_everywhere"),
        SurfaceFactors: tuple(SURFACES),
    },
)
TRAFFIC = Feature(
    "traffic", {Day: ("traffic",), TrafficPeriod: ("from_s", "to_s", "factor", "cap_kmh", "road_class")}
)
FUEL_CORRECTION = Feature(
    "a fuel correction",
    {VehicleType: ("fuel_correction",), FuelCorrection: ("factors", *AXES)},
    _corrects_fuel,
)
TIME_WINDOWS = Feature(
    "time windows",
    {Stop: ("window_start_s", "window_end_s"), Rules: ("max_late_s",), Prices: ("late_per_min",)},
)
EARLY_SERVICE = Feature("service before a window opens", {Prices: ("early_per_min",)})
WORKING_HOURS = Feature("a vehicle's working hours", {VehicleType: ("shift_start_s", "shift_end_s")})
SHIFT_LIMIT = Feature(
    "a longest shift", {Rules: ("max_shift_s",)}, lambda day: day.rules.max_shift_s is not None
)
PAID_FROM_MIDNIGHT = Feature("wages from midnight", {Rules: ("paid_from_midnight",)})
BREAKS = Feature(
    "drivers' breaks", {Rules: ("break_after_s", "break_s"), VehicleType: ("takes_breaks",)}, _has_breaks
)
PICKUPS = Feature("pickups", {Stop: ("pickup_kg",)}, _has_pickups)
DELIVERIES_FIRST = Feature("deliveries before pickups", {Rules: ("deliveries_first",)})
VOLUME = Feature(
    "volume", {Stop: ("delivery_volume", "pickup_volume"), VehicleType: ("volume",)}, _volume_can_bind
)
UNCERTAIN_DEMAND = Feature(
    "uncertain demand",
    {Stop: ("delivery_sd_kg", "pickup_sd_kg"), Rules: ("demand_spread", "reload_s")},
    lambda day: day.is_uncertain,
)
SKILLS = Feature("skills", {Stop: ("skills",), VehicleType: ("skills",)})
PRIORITIES = Feature("priorities", {Stop: ("priority",)})
STOP_CAP = Feature("a cap on a route's stops", {Rules: ("max_stops",), VehicleType: ("max_stops",)})
DISTANCE_CAP = Feature(
    "a cap on a route's distance", {Rules: ("max_distance_km",), VehicleType: ("max_distance_km",)}
)
SEVERAL_DEPOTS = Feature("several depots", {VehicleType: ("depot",)}, lambda day: len(day.depots) > 1)
LOCKS = Feature("locks", {Day: ("locks",), Lock: ("vehicle", "stop_ids", "whole_route", "vehicle_type")})

NAMED = (
    LEGS_TABLE, STREET_MAP, WEATHER, TRAFFIC, FUEL_CORRECTION, TIME_WINDOWS, EARLY_SERVICE, WORKING_HOURS,
    SHIFT_LIMIT, PAID_FROM_MIDNIGHT, BREAKS, PICKUPS, DELIVERIES_FIRST, VOLUME, UNCERTAIN_DEMAND, SKILLS,
    PRIORITIES, STOP_CAP, DISTANCE_CAP, SEVERAL_DEPOTS, LOCKS,
)  # fmt: skip

# Every day has these: deliveries by weight, a mixed fleet with its fuel models, and the prices of driving.
BASIC: FieldNames = {
    Day: ("depots", "stops", "fleet", "conditions", "prices", "rules", "surface_factors"),
    Stop: ("id", "lat", "lon", "elevation_m", "delivery_kg", "service_s"),
    VehicleType: (
        "name", "count", "kerb_kg", "payload_kg", "top_kmh", "min_kmh", "height_m", "fixed_cost", "fuel",
    ),
    PhysicalFuel: (
        "cda_m2", "cr25", "tyre_k", "engine_kw", "height_factor", "yaw_a1", "yaw_a2", "yaw_a3",
        "peak_yaw_deg",
    ),
    PublishedFuel: (
        "frontal_area_m2", "drag_coefficient", "drivetrain_efficiency", "engine_friction", "engine_rev_per_s",
        "displacement_l", "air_density",
    ),
    NoFuel: (),
    Prices: ("fuel_per_l", "wage_per_h", "per_km", "carbon_per_tonne"),
    Rules: ("service_s", "service_s_per_tonne"),
}  # fmt: skip

# These change neither what a route may do nor what it costs.
COSMETIC: FieldNames = {
    Day: ("volume_unit", "set_aside", "notes"),
    Stop: ("name", "plane_xy", "extras"),
    VehicleType: ("preset", "euro_class"),
    Prices: ("currency",),
}

# Each of these is one feature as a whole, since all code reads it through `engine.roads`.
_SOURCES_OF_LEGS = (LegTable, StreetMap)
_KNOWN_CLASSES = {each for names in (BASIC, *(feature.fields for feature in NAMED)) for each in names}


def features_of(day: Day) -> Features:
    """The named features that the day uses, and one more for each thing in it that has no name here."""
    used = {feature for feature in NAMED if feature.is_used is not None and feature.is_used(day)}
    for data_class, instances in _parts([day]):
        if not any(base in _KNOWN_CLASSES for base in data_class.__mro__):
            used.add(Feature(f'"{data_class.__name__}"', {data_class: ()}))
            continue
        for each in fields(data_class):
            feature = _feature_with(data_class, each.name)
            if feature is not None and feature.is_used is None and _is_set(each, instances):
                used.add(feature)
    return frozenset(used)


def in_order(used: Features) -> list[Feature]:
    """The named ones as NAMED lists them, and then the others by their words."""
    others = sorted(used.difference(NAMED), key=attrgetter("words"))
    return [feature for feature in NAMED if feature in used] + others


def is_named(data_class: type, name: str) -> bool:
    """Whether this file accounts for a field."""
    return _feature_with(data_class, name) in (None, *NAMED)


def _lists(names: FieldNames, data_class: type, name: str) -> bool:
    return any(name in names.get(base, ()) for base in data_class.__mro__)


@cache
def _feature_with(data_class: type, name: str) -> Feature | None:
    """The feature that a field is part of, or None for a basic or cosmetic field."""
    if _lists(BASIC, data_class, name) or _lists(COSMETIC, data_class, name):
        return None
    for feature in NAMED:
        if _lists(feature.fields, data_class, name):
            return feature
    return Feature(f'the setting "{name}"', {data_class: (name,)})


def _is_set(declared: Field[Any], instances: Sequence[object]) -> bool:
    """Whether any instance has the field off its default. One with no default is always set."""
    default = declared.default if declared.default_factory is MISSING else declared.default_factory()
    values = map(attrgetter(declared.name), instances)
    return any(isinstance(value, np.ndarray) or value != default for value in values)


def _parts(values: Sequence[Any]) -> Iterator[tuple[type, list[Any]]]:
    """The instances of data classes among these values and within them, by class.

    It takes a field of all instances at once, so that a day of thousands of stops needs few Python steps.
    """
    classes = set(map(type, values))
    if not any(is_dataclass(each) or each is tuple for each in classes):
        return
    by_class = defaultdict(list)
    for value in values:
        by_class[type(value)].append(value)
    for data_class, instances in by_class.items():
        if data_class is tuple:
            yield from _parts([item for items in instances for item in items])
        elif is_dataclass(data_class) and data_class not in _SOURCES_OF_LEGS:
            yield data_class, instances
            for each in fields(data_class):
                if not _lists(COSMETIC, data_class, each.name):
                    yield from _parts(list(map(attrgetter(each.name), instances)))
