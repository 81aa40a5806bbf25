"""The keys of a saved day. A new field of any of these data classes needs its key here, and in the docs."""

import math
from typing import Any

from engine.problem.correction import FuelCorrection
from engine.problem.day import Day
from engine.problem.fleet import NoFuel, PhysicalFuel, PublishedFuel, VehicleType
from engine.problem.locks import Lock
from engine.problem.plan import Unassigned
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.streets import TABLES, StreetMap
from engine.store.parts.legs import Legs
from engine.store.parts.shapes import (
    FLAG,
    NUMBER,
    SIGNED_WHOLE,
    TEXT,
    WHOLE,
    ListOf,
    Maybe,
    Pair,
    Record,
    Shape,
    Single,
    Tagged,
    numbers,
    numbers_or_null,
    one_of,
)
from engine.store.parts.streets import Packed


def _plain_cell(value: Any) -> Any:
    return str(value) if isinstance(value, str) or not math.isfinite(value) else NUMBER.write(value)


_CELL = Single("text or a number", lambda data: TEXT.fits(data) or NUMBER.fits(data), _plain_cell)

STOP = Record(
    Stop,
    {
        "id": TEXT,
        "name": TEXT,
        **numbers_or_null("lat", "lon"),
        **numbers("elevation_m", "delivery_kg", "pickup_kg"),
        **numbers_or_null("delivery_sd_kg", "pickup_sd_kg"),
        **numbers("delivery_volume", "pickup_volume"),
        "skills": ListOf(TEXT),
        "priority": SIGNED_WHOLE,
        **numbers_or_null("window_start_s", "window_end_s", "service_s"),
        "plane_xy": Maybe(Pair(NUMBER, NUMBER)),
        "extras": ListOf(Pair(TEXT, _CELL)),
    },
    sparse=True,
)
UNASSIGNED = Record(
    Unassigned,
    {
        "id": TEXT,
        "reason": TEXT,
        "kind": one_of(("impossible", "no_room", "not_listed", "bad_row")),
        "order": Maybe(STOP),
    },
    sparse=True,
)
PHYSICAL_FUEL = Record(
    PhysicalFuel,
    numbers("cda_m2", "cr25", "tyre_k", "engine_kw", "height_factor")
    | numbers("yaw_a1", "yaw_a2", "yaw_a3", "peak_yaw_deg"),
)
PUBLISHED_FUEL = Record(
    PublishedFuel,
    numbers("frontal_area_m2", "drag_coefficient", "drivetrain_efficiency", "engine_friction")
    | numbers("engine_rev_per_s", "displacement_l", "air_density"),
)
FUEL_CORRECTION = Record(
    FuelCorrection,
    dict.fromkeys(("factors", "speeds_kmh", "grades", "loads_kg", "temperatures_c"), ListOf(NUMBER)),
    sparse=True,
)
_CAPS: dict[str, Shape] = {"max_stops": Maybe(WHOLE), "max_distance_km": Maybe(NUMBER)}
VEHICLE_TYPE = Record(
    VehicleType,
    {
        "name": TEXT,
        "preset": TEXT,
        "count": Maybe(WHOLE),
        **numbers("kerb_kg", "payload_kg", "top_kmh", "min_kmh", "height_m", "fixed_cost"),
        "euro_class": WHOLE,
        "fuel": Tagged(
            "model", {"physical": PHYSICAL_FUEL, "published": PUBLISHED_FUEL, "none": Record(NoFuel, {})}
        ),
        "fuel_correction": Maybe(FUEL_CORRECTION),
        "depot": TEXT,
        **numbers_or_null("shift_start_s", "shift_end_s", "volume"),
        "skills": ListOf(TEXT),
        **_CAPS,
        "takes_breaks": Maybe(FLAG),
    },
)
CONDITIONS = Record(
    Conditions,
    {**numbers("wind_ms", "wind_from_deg", "temperature_c"), "surface": TEXT, "surface_everywhere": FLAG},
)
PRICES = Record(
    Prices,
    {
        **numbers("fuel_per_l", "wage_per_h", "per_km", "carbon_per_tonne", "late_per_min"),
        "early_per_min": Maybe(NUMBER),
        "currency": TEXT,
    },
)
TRAFFIC_PERIOD = Record(
    TrafficPeriod,
    {**numbers("from_s", "to_s", "factor"), "cap_kmh": Maybe(NUMBER), "road_class": Maybe(TEXT)},
)
RULES = Record(
    Rules,
    {
        **numbers("max_late_s", "service_s", "service_s_per_tonne"),
        "max_shift_s": Maybe(NUMBER),
        "deliveries_first": FLAG,
        "paid_from_midnight": FLAG,
        "break_after_s": Maybe(NUMBER),
        **numbers("break_s", "demand_spread", "reload_s"),
        **_CAPS,
    },
)
LOCK = Record(
    Lock, {"vehicle": TEXT, "vehicle_type": TEXT, "stop_ids": ListOf(TEXT), "whole_route": FLAG}, sparse=True
)
SURFACE_FACTORS = Record(
    SurfaceFactors,
    numbers("new_asphalt", "concrete", "average_asphalt", "worn_asphalt", "chip_seal", "gravel", "cobbles"),
)
STREET_MAP = Record(
    StreetMap,
    {
        "name": TEXT,
        "bounds": ListOf(NUMBER),
        "has_heights": FLAG,
        "prices": PRICES,
        "surface_factors": SURFACE_FACTORS,
        **{name: Packed(dtype) for name, dtype in TABLES.items()},
    },
)

# What may differ between two days with the same places and legs.
PARTS: dict[str, Shape] = {
    "conditions": CONDITIONS,
    "prices": PRICES,
    "traffic": ListOf(TRAFFIC_PERIOD),
    "rules": RULES,
    "surface_factors": SURFACE_FACTORS,
    "fleet": ListOf(VEHICLE_TYPE),
}
DAY = Record(
    Day,
    {
        **PARTS,
        "depots": ListOf(STOP),
        "stops": ListOf(STOP),
        "locks": ListOf(LOCK),
        "volume_unit": TEXT,
        "set_aside": ListOf(UNASSIGNED),
        "notes": ListOf(TEXT),
        "legs": Maybe(Legs()),
        "roads": Maybe(STREET_MAP),
    },
)
