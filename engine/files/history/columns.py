"""Which of a history's columns is which of ours, by the meanings of its heading and by its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from engine.files.history.column_units import UNITS
from engine.files.history.values import has_clock, has_date, is_amount, is_counted_moment, is_day_number
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.heading_words import words_of
from engine.files.spreadsheet.quantities import mostly
from engine.files.spreadsheet.quoting import folded

_ORDERS = ("customer", "date", "quantity", "pickup", "unit", "name", "temperature", "wind")
ODOMETERS = ("odometer_start", "odometer_end")
_TRIPS = ("date", "start", "end", "duration", "distance", *ODOMETERS, "speed")
NAMES = {
    "demand": _ORDERS,
    "pickup": _ORDERS,
    "travel": _TRIPS,
    "fuel": (*_TRIPS, "fuel", "load", "elevation", "grade", "temperature", "vehicle"),
}
KINDS = tuple(NAMES)

_SKY = r"\b(rain|cloud|snow|humid|precip|weather)|sun(shine)?\b"
# Meanings that a day's tables have no use for, and so are not in their lexicon.
_MORE_MEANINGS = {
    "fuel": r"fuel|diesel|gas ?oil|gasol[ei]o|gazole|kraftstoff|treibstoff|verbrauch|carburant|combusti[bv]"
    r"|brandstof|verbruik|consum[op]|consommation|\bmpg\b|l ?/ ?100",
    "litres": r"\b(lit(re|er|ro|ri)s?|gal(lon)?s?)\b",
    "speed": r"\bvel\b|velocity|\b(mph|kph|km ?/? ?h)\b",
    "stamp": r"stamp|date ?time|zeitstempel|horodat",
    "from": r"started|departed|abfahrt",
    "to": r"ended|arrived|finished|^stop ?time$",
    "amount": r"\b(sales|sold|ordered|delivered|units|absatz|ventas|ventes)\b",
    "pickup": r"collected|picked|returned",
    "load": "payload",
    "oclock": r"^(start |departure )?hour( of (the )?day)?$",
    "goods": r"^(item|product|article|sku)s?$",
    "sky": _SKY,
    "duration": "elapsed",
    "temperature": r"^t ?(avg|mean)$",
    "wind": r"^wspd$",
    "odometer": r"\bodo|\btacho(stand)?\b|(km|kilometer)[- ]?stand|compteur",
    "rate": r"\b([mk]?g|m?l|gal|mm|k?wh|rev) ?/ ?(s|sec|min|h|hr|km|mi|mile)\b|\bmin ?/ ?(km|mi|mile)\b"
    r"|\bper (second|minute|hour|km|mile)\b",
    "pause": r"wait|break|pause|\brest\b|delay|\blate\b|stopped|standing|parked|dwell|warte|verspat|espera"
    r"|attente|retard|wacht|\bstops?\b",
    "planned": r"\bplan(ned)?\b|\best\b|estimat|expected|schedul|\bsoll|geplant|gepland|prevu|previst",
    "calendar": rf"week|month|year|holiday|closed|promo|{_SKY}"
    r"|woche|monat|jahr|feiertag|semana|semaine|\b(mes|mois|ano|annee|kw)\b",
    "aside": r"idle|idling|level|tank|direction|richtung|gust|odomet|kilometerstand|engine|coolant|oil temp"
    r"|\brpm\b|gain|ascent|limit|\bmax|\bco2|forecast|adblue|feels|apparent|dew ?point|\btop speed"
    r"|\bmin(imum)?\b.? ?(temp|speed|wind)|(temp(erature)?|speed)\b.*\bmin\b",
}
_ASIDE = "money aside"
# For each of our names: the meanings that make a heading it, best first, and those that rule a heading out.
_RULES = {
    "fuel": ("fuel,litres", f"{_ASIDE} type"),
    "temperature": ("temperature", "aside fuel"),
    "wind": ("wind", "aside degrees from"),
    "speed": ("speed", f"{_ASIDE} wind"),
    "distance": ("distance", f"{_ASIDE} speed fuel wind from to rate odometer"),
    "odometer_start": ("odometer from,distance from", "money speed fuel rate"),
    "odometer_end": ("odometer to,distance to", "money speed fuel rate"),
    "duration": (
        "travel duration,travel time,duration,time",
        f"{_ASIDE} speed fuel service from to stamp rate pause",
    ),
    "elevation": ("elevation,height", _ASIDE),
    "grade": ("slope", ""),
    "pickup": ("pickup weight,pickup amount,pickup load,pickup", "money volume pieces id"),
    "quantity": (
        "delivery weight,gross weight,weight,delivery amount,load,amount,delivery",
        "money volume pieces id pickup unit capacity fuel aside rate",
    ),
    "load": ("load,weight", f"{_ASIDE} fuel kerb laden gross vehicle rate"),
    "customer": (
        "customer id,stop id,customer,stop,id,name,address,goods",
        "order vehicle other type time date",
    ),
    "name": ("customer name,stop name,customer,name", "order vehicle other type product id"),
    "vehicle": ("vehicle type,vehicle,plate", "speed weight"),
    "unit": ("unit", "money"),
}
_WORDS = ("customer", "name", "vehicle", "unit")
_STARTS = {"from", "origin", "pickup"}
_ENDS = {"to", "towards", "delivery"}
_LASTING = {"duration", "travel", "service", "aside", "pause"}

# By these the row of headings is found, and the names that a user gives are understood.
COLUMNS = tuple(
    Column(name, units=UNITS.get(name, {}), phrases=phrases, context="id name time", telling=True)
    for name, phrases in (
        {name: rule[0] for name, rule in _RULES.items()} | {"date": "date", "start": "from", "end": "to"}
    ).items()
)


@lru_cache(maxsize=1_024)
def meanings(heading: str) -> frozenset[str]:
    """All that some word of the heading may mean."""
    plain = folded(heading[:80]).replace("_", " ")
    more = {meaning for meaning, words in _MORE_MEANINGS.items() if re.search(words, plain)}
    return frozenset(more).union(*(word.meanings for word in words_of(heading)))


def match(headings: Sequence[str], sample: Callable[[int], Sequence[Cell]], found: dict[str, int]) -> None:
    """Add positions to `found`, which holds those that the user has named, with -1 for none."""

    def free(name: str = "") -> Iterator[int]:
        # What would be an order's amount is, in a fuel log, the load.
        taken = {at for other, at in found.items() if (name, other) != ("load", "quantity")}
        return (at for at in range(len(headings)) if at not in taken and sample(at))

    named = set(found)
    _match_moments({at: meanings(headings[at]) for at in free()}, sample, found)
    for name, (phrases, refused) in _RULES.items():
        fitting = (
            at
            for planned in (False, True)  # A history is of what happened, where the file has both.
            for phrase in phrases.split(",")
            for at in free(name)
            if set(phrase.split()) <= (meant := meanings(headings[at]))
            and ("planned" in meant) == planned
            and meant.isdisjoint(refused.split())
            and _suits(name, sample(at))
        )
        if name not in found and (at := next(fitting, None)) is not None:
            found[name] = at
    # Odometers count only as a pair, and where no column has the distance itself.
    if found.get("distance", -1) >= 0 or min(found.get(name, -1) for name in ODOMETERS) < 0:
        found.update({name: -1 for name in ODOMETERS if name not in named})


def _suits(name: str, sample: Sequence[Cell]) -> bool:
    if name in _WORDS:
        return name != "unit" or not mostly(lambda cell: is_amount(cell, "quantity"), sample)
    return mostly(lambda cell: is_amount(cell, name), sample)


def _match_moments(
    meant: dict[int, frozenset[str]], sample: Callable[[int], Sequence[Cell]], found: dict[str, int]
) -> None:
    """Dates and times show in the cells, so a heading need only tell one from another."""

    def is_dated(at: int) -> bool:
        may_be_numbers = meant[at] & {"date", "stamp", "time", "from", "to"}
        return mostly(has_date, sample(at)) or bool(may_be_numbers and mostly(is_day_number, sample(at)))

    def is_timed(at: int) -> bool:
        lasts = meant[at] & _LASTING and not meant[at] & (_STARTS | _ENDS)
        if at in dated:
            return mostly(has_clock, sample(at)) or mostly(is_counted_moment, sample(at))
        return "oclock" in meant[at] or (mostly(has_clock, sample(at)) and not lasts)

    def side(at: int) -> int:
        return bool(meant[at] & _ENDS) - bool(meant[at] & _STARTS)

    dated = [at for at in meant if is_dated(at)]
    timed = [at for at in meant if is_timed(at)]
    actual = {side(at) for at in timed if "planned" not in meant[at]}
    timed = sorted((at for at in timed if "planned" not in meant[at] or side(at) not in actual), key=side)
    if "start" not in found and timed:
        found["start"] = timed.pop(0)
    if "end" not in found and (ends := [at for at in timed if at in dated or meant[at] & _ENDS]):
        # Beside another end, a "Stop time" is how long the vehicle stood.
        found["end"] = min(reversed(ends), key=lambda at: "pause" in meant[at])
    # Of an order's dates, that of the delivery counts. Of a trip's, the first.
    days = [at for at in dated if at not in found.values()]
    if "date" not in found and days:
        found["date"] = min(days, key=lambda at: ("delivery" not in meant[at], "planned" in meant[at]))
