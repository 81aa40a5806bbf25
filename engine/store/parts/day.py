"""The shape of a saved day. A new field of text, numbers or flags is saved with no change here."""

import math
from typing import Any

from engine.problem.day import Day
from engine.problem.fleet import NoFuel, PhysicalFuel, PublishedFuel, VehicleType
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.locks import Lock
from engine.problem.plan import Unassigned
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.streets import TABLES, StreetMap
from engine.store.parts.legs import Legs
from engine.store.parts.shapes import NUMBER, TEXT, ListOf, Maybe, Pair, Record, Shape, Single, Tagged
from engine.store.parts.streets import Packed


def _plain_cell(value: Any) -> Any:
    return str(value) if isinstance(value, str) or not math.isfinite(value) else NUMBER.write(value)


_CELL = Single("text or a number", lambda data: TEXT.fits(data) or NUMBER.fits(data), _plain_cell)

STOP = Record(Stop, {"extras": ListOf(Pair(TEXT, _CELL))}, sparse=True)
UNASSIGNED = Record(Unassigned, {"order": Maybe(STOP)}, sparse=True)
LOCK = Record(Lock, sparse=True)

PHYSICAL_FUEL = Record(PhysicalFuel)
PUBLISHED_FUEL = Record(PublishedFuel)
FUEL_CORRECTION = Record(FuelCorrection, sparse=True)
_FUEL = Tagged("model", {"physical": PHYSICAL_FUEL, "published": PUBLISHED_FUEL, "none": Record(NoFuel)})
VEHICLE_TYPE = Record(VehicleType, {"fuel": _FUEL, "fuel_correction": Maybe(FUEL_CORRECTION)})

CONDITIONS = Record(Conditions)
PRICES = Record(Prices)
TRAFFIC_PERIOD = Record(TrafficPeriod)
RULES = Record(Rules)
SURFACE_FACTORS = Record(SurfaceFactors)
STREET_MAP = Record(
    StreetMap,
    {
        "prices": PRICES,
        "surface_factors": SURFACE_FACTORS,
        **{name: Packed(dtype) for name, dtype in TABLES.items()},
    },
    first=("name", "bounds", "has_heights", "prices", "surface_factors"),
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
# The settings come first, so that someone who opens the file finds them above the long lists.
DAY = Record(
    Day,
    {
        **PARTS,
        "depots": ListOf(STOP),
        "stops": ListOf(STOP),
        "locks": ListOf(LOCK),
        "set_aside": ListOf(UNASSIGNED),
        "legs": Maybe(Legs()),
        "roads": Maybe(STREET_MAP),
    },
    first=PARTS,
)
