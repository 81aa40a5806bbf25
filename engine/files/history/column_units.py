"""The units of a history's columns, and finding one in a heading or beside a number."""

import re
from collections.abc import Mapping

from engine.files.column_headings import words_of
from engine.files.spreadsheet import quantities
from engine.files.spreadsheet.quoting import folded

_US_GALLON_L = 3.785411784
_UK_GALLON_L = 4.54609
_DIESEL_L_PER_KG = 1 / 0.832
_KNOT_MS = 0.514444

LITRES = {"l": 1.0, "gal": _US_GALLON_L, "ukgal": _UK_GALLON_L, "ml": 0.001, "kg": _DIESEL_L_PER_KG}
LITRES |= {"g": _DIESEL_L_PER_KG / 1_000}
LITRES_A_SECOND = {f"{unit}h": LITRES[unit] / 3_600 for unit in ("l", "gal", "ukgal", "kg")}
LITRES_A_SECOND |= {f"{unit}s": LITRES[unit] for unit in ("l", "ml", "g")}
LITRES_A_KM = {"l100km": 0.01}
KM_A_LITRE = {
    "kml": 1.0,
    "mpg": quantities.KM["mi"] / _US_GALLON_L,
    "ukmpg": quantities.KM["mi"] / _UK_GALLON_L,
}

# Each column's units, as sizes in the first, which is also assumed where the file names none.
UNITS: dict[str, Mapping[str, float]] = {
    "quantity": quantities.KG,
    "pickup": quantities.KG,
    "load": quantities.KG,
    "temperature": {"c": 1.0, "f": 1.0},  # Fahrenheit is shifted, and so converted where it is read.
    "wind": {**quantities.METRES_A_SECOND, "kn": _KNOT_MS},
    "duration": quantities.MINUTES,
    "distance": quantities.KM,
    "odometer_start": quantities.KM,
    "odometer_end": quantities.KM,
    "speed": {**quantities.KMH, "ms": 3.6},
    "fuel": LITRES | LITRES_A_SECOND | LITRES_A_KM | KM_A_LITRE,
    "elevation": quantities.METRES,
    "grade": {"percent": 0.01, "ratio": 1.0},
}
WRITTEN = {
    "c": "°C", "f": "°F", "ms": "m/s", "kmh": "km/h", "gal": "US gal", "ukgal": "UK gal", "lh": "l/h",
    "galh": "US gal/h", "ukgalh": "UK gal/h", "kgh": "kg/h", "ls": "l/s", "mls": "ml/s", "gs": "g/s",
    "l100km": "l/100 km", "kml": "km/l", "mpg": "US mpg", "ukmpg": "UK mpg", "percent": "%",
}  # fmt: skip

_LITRE = r"(?:l|lt|ltrs?|lit(?:re|er|ro|ri)s?)"
_GALLON = r"gal(?:s|lons?|ones)?"
_PER = r" ?(?:/|per|p|pro| ) ?"
_HOUR = rf"{_PER}(?:h|hr|hour|std|u)"
_SECOND = rf"{_PER}(?:s|sec|second)"
# What the planners' lexicon lacks. Compound units come before their parts.
_SPELLINGS = {
    "l100km": rf"{_LITRE}(?:{_PER})?100(?: ?km)?",
    "kml": rf"km{_PER}{_LITRE}",
    "mpg": "mpg",
    "lh": _LITRE + _HOUR,
    "galh": f"{_GALLON}{_HOUR}|gph",
    "kgh": f"kg{_HOUR}",
    "mls": f"ml{_SECOND}",
    "ls": _LITRE + _SECOND,
    "gs": f"g(?:rams?)?{_SECOND}",
    "gal": _GALLON,
    "ml": "ml",
    "l": _LITRE,
    "f": "f|degf|fahrenheit",
    "c": "degc",
    "kn": "kn|kts?|knots",
    "kmh": f"km{_HOUR}",
    "ms": f"m{_SECOND}",
    "percent": "%|pct|percent",
}


def unit_in(text: str, name: str) -> str:
    """The unit of our column `name` that a heading, or the end of a cell, states; or the empty string."""
    known = UNITS.get(name, {})
    plain = folded(text).replace("_", " ")
    for unit, spelling in _SPELLINGS.items():
        if unit in known and re.search(rf"(?<![a-z])(?:{spelling})(?![a-z])", plain):
            imperial = f"uk{unit}" in known and re.search(r"\b(uk|imp|imperial)\b", plain)
            return f"uk{unit}" if imperial else unit
    stated = [word.unit for word in words_of(text)]
    if name == "duration":
        stated = ["min" if unit == "m" else unit for unit in stated]
    return next((unit for unit in reversed(stated) if unit in known), "")
