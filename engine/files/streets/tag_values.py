"""Speeds, weights and heights as OpenStreetMap's mappers write them. What cannot be read is None."""

import re
from collections.abc import Mapping

WALK_KMH = 7.0
_MPH = 1.609344
_SPEED_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": _MPH, "knots": 1.852}
_WEIGHT_UNITS = {"": 1e3, "t": 1e3, "tonnes": 1e3, "tons": 1e3, "kg": 1.0, "st": 907.185, "lt": 1_016.05}
_WEIGHT_UNITS |= {"lbs": 0.453592, "lb": 0.453592}
_HEIGHT_UNITS = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048, "feet": 0.3048}
# Limits that follow from the kind of road, as in DE:urban. They are typical values, not each country's law.
_IMPLIED_KMH = {
    "urban": 50.0,
    "rural": 80.0,
    "trunk": 100.0,
    "motorway": 120.0,
    "none": 130.0,
    "walk": WALK_KMH,
    "living_street": WALK_KMH,
    "bicycle_road": 30.0,
    "nsl_restricted": 30 * _MPH,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
}
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z/]*)")
_FEET = re.compile(r"(\d+)\s*['′]\s*(?:(\d+(?:\.\d+)?)\s*(?:\"|″|'')?)?")  # noqa: RUF001


def _amount(text: str, units: Mapping[str, float]) -> float | None:
    found = _AMOUNT.fullmatch(text.strip().lower())
    if not found or found[2] not in units:
        return None
    grouped = units[found[2]] <= 1 and found[2] in ("kg", "lbs", "lb")  # 3,500 kg, but 3,5 t
    return float(found[1].replace(",", "" if grouped else ".")) * units[found[2]] or None


def speed_kmh(text: str) -> float | None:
    """`50`, `30 mph`, `DE:urban`, `DE:zone30` or `none`. Of several, as in `50;30`, the lowest."""
    speeds = []
    for part in re.split(r"[;|]", text.lower()):
        country, _, kind = part.strip().partition(":")
        if zone := re.fullmatch(r"(?:zone:?)?(\d+)", kind):
            speeds.append(float(zone[1]) * (_MPH if country in ("gb", "uk", "us") else 1))
        else:
            speeds.append(_IMPLIED_KMH.get(kind or country) or _amount(part, _SPEED_UNITS) or 0.0)
    return min((min(speed, 200.0) for speed in speeds if speed >= 1), default=None)


def weight_kg(text: str) -> float | None:
    """`7.5`, `7,5 t`, `3500 kg` or `10 st`."""
    return _amount(text, _WEIGHT_UNITS)


def height_m(text: str) -> float | None:
    """`3.5`, `3.5 m` or `12'6"`."""
    if feet := _FEET.fullmatch(text.strip()):
        return 0.3048 * int(feet[1]) + 0.0254 * float(feet[2] or 0) or None
    return _amount(text, _HEIGHT_UNITS)
