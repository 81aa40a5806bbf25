"""Units, and numbers that carry their own: `1.5 t`, `€ 70`, `1h30`."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.number_formats import NumberWithUnit
from engine.files.spreadsheet.unit_words import unit_named
from engine.problem.checks import InputError

KG = {"kg": 1.0, "t": 1_000.0, "lb": 0.45359237, "g": 0.001, "oz": 0.028349523125, "q": 100.0}
MINUTES = {"min": 1.0, "h": 60.0, "s": 1 / 60}
KM = {"km": 1.0, "m": 0.001, "mi": 1.609344}
METRES = {"m": 1.0, "ft": 0.3048}
HEIGHTS = {**METRES, "cm": 0.01, "mm": 0.001}
KMH = {"kmh": 1.0, "mph": 1.609344}
METRES_A_SECOND = {"ms": 1.0, "kmh": 1 / 3.6, "mph": 0.44704}

_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_][^\d\s]*)")
_CURRENCY = re.compile(r"^(?:R?\$|[€£]|EUR|USD|GBP|CHF)\s*|\s*(?:[€$£]|EUR|USD|GBP|CHF)$")
_SPELT_DURATION = re.compile(
    r"(?:pt)?(?:(\d{1,4})\s*(?:h|hrs?|hs|hours?|horas?|heures?|std|stunden?|u|uur|uren|or[ae])\.?,?\s*(?:(?:and|y|e|et|und|en|&)\s+)?)?"
    r"(?:(\d{1,5})\s*(?:(?:m|mn|min[a-z]*)\.?|'|(?<=\D\d\d)$)\s*)?(?:(\d{1,6})\s*(?:s|se[cgk][a-z]*))?",
    re.I,
)


def split(cell: Cell, units: Mapping[str, float]) -> tuple[Cell, str]:
    """The cell without its unit, and that unit, if it is one of `units`."""
    if isinstance(cell, NumberWithUnit) and (unit := _unit_among(cell.word, units)):
        return float(cell), unit
    if not isinstance(cell, str) or (cell[:1].isdigit() and cell[-1].isdigit()):
        return cell, ""
    found = _WITH_UNIT.fullmatch(cell[:60])
    if found and (unit := _unit_among(found[2], units)) and cells.rough_number(found[1]) is not None:
        return found[1], unit
    return (cell if units else _CURRENCY.sub("", cell)), ""


def _unit_among(word: str, units: Mapping[str, float]) -> str:
    unit = unit_named(word)
    unit = "min" if unit == "m" and "min" in units else unit
    return unit if unit in units else ""


def spelt_minutes(cell: Cell) -> float | None:
    """The minutes in `0:15`, `1 h 30 min`, `PT15M` or a time cell; None for anything else."""
    if isinstance(cell, str) and (found := _SPELT_DURATION.fullmatch(cell)) and any(found.groups()):
        hours, minutes, seconds = map(int, found.groups("0"))
        return 60 * hours + minutes + seconds / 60
    if isinstance(cell, dt.time | dt.timedelta | dt.date) or re.search(r"\d[:hu]\d", str(cell), re.I):
        try:
            return cells.clock(cell) / 60
        except InputError:
            return None
    return None


def mostly(test: Callable[[Cell], object], sample: Sequence[Cell], share: float = 0.5) -> bool:
    """Whether at least this share of the cells pass, where to raise InputError is to fail."""
    passed = 0
    for cell in sample:
        try:
            result = test(cell)
        except InputError:
            continue
        passed += result is not None and result is not False
    return passed >= share * len(sample)


def numbers_in(sample: Sequence[Cell]) -> list[float]:
    """The bare numbers among these cells."""
    return [value for cell in sample if (value := cells.rough_number(cell)) is not None]


def are_amounts(units: Mapping[str, float]) -> Callable[[Sequence[Cell]], bool]:
    """A test of whether most cells are numbers, bare or in one of these units."""

    def is_amount(cell: Cell) -> bool:
        if units is MINUTES and spelt_minutes(cell) is not None:
            return True
        return cells.rough_number(split(cell, units)[0]) is not None

    return lambda sample: mostly(is_amount, sample)
