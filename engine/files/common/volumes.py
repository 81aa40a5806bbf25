"""The second capacity: finding it in the stops and the fleet, and keeping both in one unit."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from engine.files.column_headings import words_of
from engine.files.spreadsheet import cells, decimal_marks
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.number_formats import NumberWithUnit
from engine.files.spreadsheet.quantities import numbers_in
from engine.files.spreadsheet.quoting import folded, key, quoted
from engine.files.spreadsheet.table import Table
from engine.problem.checks import InputError
from engine.problem.stops import Stop


class Unit(NamedTuple):
    """Only units of one `kind` convert into each other, by their `size`."""

    label: str
    kind: str
    size: float
    spelt: str


UNITS = {
    "m3": Unit(
        "m³", "space", 1.0, r"(?<![a-z])m\^?3|cbm|cu(bic|\.)? ?m(et(re|er)s?)?\b|kubik|metros? cubicos?"
    ),
    "ft3": Unit("ft³", "space", 0.028316846592, r"ft\^?3|cu(bic|\.)? ?f(ee|oo)?t|\bcft\b"),
    "l": Unit("litres", "space", 0.001, r"lit(re|er|ro)|\blitri\b|\bl(trs?)?\b|\bdm\^?3"),
    "pallets": Unit(
        "pallets", "pallets", 1.0, r"pall?et|\b(plts?|pal(es)?|epal)\b|tarima|bancal[ei]|stellpl"
    ),
    "ldm": Unit("loading metres", "ldm", 1.0, r"\bldm\b|(loading |lade|laad)met(re|er)"),
    "cages": Unit("cages", "cages", 1.0, r"\b(roll)?cages?\b|roll? ?(container|behalter)"),
    "items": Unit(
        "items", "items", 1.0, r"\b(items?|pieces?|pcs|box(es)?|cartons?|parcels?|crates?|coll?is?)\b"
    ),
}
OF_STOPS = ("delivery_volume", "pickup_volume")
_MOST = 1e6
# Amounts in these units run into thousands, so 1,200 need not be a decimal.
_SMALL_UNITS = ("l", "ft3", "items")
_VOLUME = re.compile(r"vol\b|volum|\bcub[ea]|inhoud|laderaum")
_BESIDE = {"volume", "pieces", "filler", "total", "load", "amount", "count", "gross", "product", "a unit"}
_OF_AN_ORDER = _BESIDE | {"delivery", "pickup", "order", "stop"}
_OF_A_VEHICLE = _BESIDE | {"vehicle", "capacity", "max", "useful"}
# What headings say beside the unit, and the lexicon does not know or takes for something else.
_PLAIN = re.compile(
    r"^#|^(no|nr|nb|num|number|numero|nombre)\b|\b(spaces?|places?|slots?|positions?|euro?|roll)\b"
)
_WITH_WORD = re.compile(r"(.*?\d)\s*([^\W\d_].{0,20})")


def column(name: str, label: str) -> Column:
    """A column of volumes. `set_readers` gives it its reader."""
    sizes = {unit: each.size for unit, each in UNITS.items()}
    return Column(name, label=label, lenient=True, units=sizes, fits=_are_volumes)


def has_volumes(stops: Iterable[Stop]) -> bool:
    """Whether any of the stops has a volume to deliver or pick up."""
    return any(stop.delivery_volume or stop.pickup_volume for stop in stops)


def unit_in(text: str) -> str:
    """The unit that a heading or a cell's word names, or the empty string."""
    return next((name for name, unit in UNITS.items() if re.search(unit.spelt, _spaced(text))), "")


def found_in(table: Table, names: Sequence[str], limited: Collection[str] = ()) -> list[tuple[str, Match]]:
    """Each column that may be one of these of ours. If the user has chosen some, those come first."""
    headings = table.layout.headings
    found = []
    for name in names:
        if (match := table.matches.get(name)) and table.sample(match.at):
            match.unit = match.unit or (_unit_of(table, match.at) if match.factor == 1 else "")
            found.append((name, match))
    # A count of pallets that stands in for the weight still fills a vehicle that has room for so many.
    weights = [table.matches.get(name) for name in ("delivery_kg", "pickup_kg")]
    shared = [match.at for match in weights if match and match.chosen and match.factor != 1]
    shared = [at for at in shared if UNITS[_unit_of(table, at) or "m3"].kind in limited]
    for at in (*table.unused(), *shared):
        name = _name_for(headings[at], names) if table.sample(at) else ""
        if name and name not in table.declined and _are_volumes(table.sample(at)):
            found.append((name, Match(at, _unit_of(table, at))))
    return sorted(found, key=lambda pair: not pair[1].chosen)


def kinds_of(found: Sequence[tuple[str, Match]]) -> list[str]:
    """What these columns measure. A bare "Volume" is space, unless it is all there is."""
    return [UNITS[match.unit or "m3"].kind for _, match in found]


def settle_stops(table: Table, limited: Collection[str]) -> str:
    """Use the volumes of one kind, if possible one that the fleet limits. Gives their unit, if stated."""
    found = found_in(table, OF_STOPS, limited)
    if not found:
        return ""
    kinds = kinds_of(found)
    kind = kinds[0] if found[0][1].chosen else next((each for each in kinds if each in limited), kinds[0])
    for name in OF_STOPS:
        table.matches.pop(name, None)
    for (name, match), own in zip(found, kinds, strict=True):
        is_ours = not match.unit and key(table.layout.headings[match.at]) == key(name)
        if name not in table.matches and (own == kind or is_ours):
            table.matches[name] = match
        else:
            table.passed_over[match.at] = "one measure beside the weight limits a load"
    used = [table.matches[name] for name in OF_STOPS if name in table.matches]
    unit = next((match.unit for match in used if match.unit), "")
    set_readers(table, OF_STOPS, unit)
    return unit


def settle_fleet(table: Table, unit: str | None) -> str:
    """Use the fleet's limit that suits the stops' unit, which is None if they have no volumes.

    Gives the day's unit, or the empty string if neither table states one.
    """
    found = found_in(table, ["volume"])
    if not found:
        return unit or ""
    table.matches.pop("volume", None)
    matches = [match for _, match in found if match.chosen] or [match for _, match in found]
    kind = UNITS[unit or "m3"].kind
    alike = [match for match in matches if match.unit and UNITS[match.unit].kind == kind]
    suited = [*alike, *(match for match in matches if not match.unit or not unit)]
    for _, match in found:
        table.passed_over[match.at] = "one measure beside the weight limits a load"
    if not suited:
        title = table.title(matches[0].at)
        own = UNITS[matches[0].unit]
        wanted = UNITS[unit or "m3"]
        table.passed_over[matches[0].at] = f"it is in {own.label}"
        table.doubt(
            f"The stops' volumes are in {wanted.label} and {title} is in {own.label}, so it limits no load. "
            f"To convert it, choose it as volume_{unit} with a factor."
        )
        return unit or ""
    table.matches["volume"] = match = suited[0]
    del table.passed_over[match.at]
    day_unit = unit or match.unit
    if unit is not None and bool(unit) != bool(match.unit) and day_unit != "m3" and not match.chosen:
        bare = table.title(match.at) if unit else "the stops' volume"
        table.doubt(f"No unit is stated for {bare}, so it is taken to be in {UNITS[day_unit].label} too.")
    set_readers(table, ["volume"], day_unit)
    return day_unit


def set_readers(table: Table, names: Sequence[str], unit: str) -> None:
    """Have these columns read into this unit."""
    for name in table.matches.keys() & set(names):
        match = table.matches[name]
        bare = [_split(cell)[0] for cell in table.sample(match.at)]
        proven = decimal_marks.proven_marks(bare, below_thousand=False)
        mark = min(proven) if len(proven) == 1 else None
        if mark is None and (match.unit or unit) in _SMALL_UNITS:
            doubtful = [cell for cell in bare if cells.doubtful_mark(cell)]
            mark = decimal_marks.mark_beside_hundreds(bare) or decimal_marks.likely_mark(
                doubtful, set(), table.layout.separator
            )
            table.readers[name] = partial(_volume, match, unit, mark, False)
        else:
            table.readers[name] = partial(_volume, match, unit, mark, mark is None)


def _volume(match: Match, unit: str, mark: str | None, small: bool, cell: Cell) -> float:
    bare, own = _split(cell)
    value = cells.number(bare, cells.doubtful_mark(bare) if small else mark) * (1 if own else match.factor)
    given, wanted = (UNITS[each or "m3"] for each in (own or match.unit or unit, unit))
    if given.kind != wanted.kind:
        raise InputError(f"{quoted(cell)} is in {given.label}, and the other volumes are in {wanted.label}.")
    if not 0 <= value <= _MOST:
        raise InputError(f"A volume must be from 0 to {_MOST:,.0f}, not {quoted(cells.text(cell))}.")
    return round(value * given.size / wanted.size, 9)


def _split(cell: Cell) -> tuple[Cell, str]:
    if isinstance(cell, NumberWithUnit):
        return float(cell), unit_in(cell.word)
    found = _WITH_WORD.fullmatch(cell[:60]) if isinstance(cell, str) else None
    return (found[1], unit) if found and (unit := unit_in(found[2])) else (cell, "")


def _are_volumes(sample: Sequence[Cell]) -> bool:
    """Amounts, and not a pallet's barcode or a column of zeros."""
    numbers = [number for number in numbers_in([_split(cell)[0] for cell in sample]) if 0 <= number <= _MOST]
    return any(numbers) and 2 * len(numbers) >= len(sample)


def _unit_of(table: Table, at: int) -> str:
    in_cells = Counter(unit for cell in table.sample(at) if (unit := _split(cell)[1]))
    return unit_in(table.layout.headings[at]) or next((unit for unit, _ in in_cells.most_common(1)), "")


def _spaced(text: str) -> str:
    return folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text[:80]))


def _name_for(heading: str, names: Sequence[str]) -> str:
    """Boxes and parcels are of any size, so they count only where the user chooses them."""
    text = _spaced(heading)
    unit = unit_in(heading)
    if unit == "items" or not (unit or _VOLUME.search(text)) or re.fullmatch(r"\W*l\W*", text):
        return ""
    rest = _PLAIN.sub(" ", text)
    if unit:
        rest = re.sub(
            rf"\b(euro)?({UNITS[unit].spelt})(t?e?[sn]?(s?tellplatze|platze|plaatsen)?|atze)\b", " ", rest
        )
    words = words_of(re.sub(r"(return|collect|deliver|pick|load)ed\b", r"\1", rest.replace("laderaum", " ")))
    if not all(word.meanings & (_OF_A_VEHICLE if "volume" in names else _OF_AN_ORDER) for word in words):
        return ""
    return names[-1] if any("pickup" in word.meanings for word in words) else names[0]
