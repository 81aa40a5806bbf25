"""The spread of a stop's delivery and pickup: a weight, or a percentage of the amount."""

import re
from functools import partial
from typing import NamedTuple

from engine.files.column_headings import words_of
from engine.files.spreadsheet import cells, decimal_marks, lenient_columns, quantities
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.quoting import folded, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError

OF_LOAD = {"delivery_kg": "delivery_sd_kg", "pickup_kg": "pickup_sd_kg"}

_SHARES = {"percent": 0.01, "share": 1.0}
_SPREAD = re.compile(
    r"\b(sd|st(andar)?d?\.? ?dev(iation)?|std|sigma|spread|uncertainty|variability|desviacion"
    r"|variation(?=\W*%)|desvio|ecart.type|standardabweichung|streuung|spreiding)\b"
)
_PERCENT = re.compile(r"%|\b(per ?cent(age)?|pct|prozent)\b")
_BESIDE = {"delivery", "pickup", "weight", "load", "amount", "order", "filler"}
_MOST_KG = 1e6
_MOST_SHARE = 5.0
_SMALL_LOAD_KG = 50  # Beside heavier loads, a spread below 1 must be a share.


class _Spread(NamedTuple):
    """In kg where the cell or heading states a unit, as a share, or else in the unit of the load."""

    value: float
    unit: str


def _bare(cell: Cell) -> tuple[Cell, str]:
    if isinstance(cell, str):
        cell = re.sub(r"^(±|\+/?-)\s*", "", cell)
        if cell.endswith("%"):
            return cell[:-1].strip(), "percent"
    return quantities.split(cell, quantities.KG)


def column(name: str, label: str) -> Column:
    """A column of spreads. `settle` gives it its reader."""
    return Column(
        name, label=label, lenient=True, units=quantities.KG | _SHARES,
        fits=lambda sample: mostly(lambda cell: cells.rough_number(_bare(cell)[0]), sample),
    )  # fmt: skip


def settle(table: Table) -> None:
    """Find the columns and their units. Call it once the loads have theirs."""
    for at, heading in lenient_columns.unused_headings(table):
        words = words_of(_PERCENT.sub(" ", _SPREAD.sub(" ", _spaced(heading))))
        if _SPREAD.search(_spaced(heading)) and all(word.meanings & _BESIDE for word in words):
            name = "pickup_sd_kg" if any("pickup" in word.meanings for word in words) else "delivery_sd_kg"
            lenient_columns.offer(
                table, name, Match(at, next((w.unit for w in words if w.unit in quantities.KG), ""))
            )
    for load, name in OF_LOAD.items():
        if match := table.matches.get(name):
            bare = [_bare(cell)[0] for cell in table.sample(match.at)]
            _settle_unit(table, match, table.matches.get(load))
            proven = decimal_marks.proven_marks(bare, below_thousand=False)
            doubtful = [cell for cell in bare if cells.doubtful_mark(cell)]
            mark = decimal_marks.mark_beside_hundreds(bare) or decimal_marks.likely_mark(
                doubtful, proven, table.layout.separator
            )
            table.readers[name] = partial(_spread, match, mark)


def _settle_unit(table: Table, match: Match, load: Match | None) -> None:
    """A workbook stores 25 % as 0.25, which is no spread of a load of 800 kg."""
    numbers = numbers_in(table.sample(match.at))
    loads = sorted(numbers_in(table.sample(load.at))) if load and load.unit in ("", "kg") else []
    small = any(numbers) and max(numbers) < 1
    if _PERCENT.search(_spaced(table.layout.headings[match.at])) and match.unit in ("", "kg"):
        match.unit = "percent"
    if match.chosen:
        return
    if small and (
        match.unit == "percent"
        or (match.unit in ("", "kg") and loads and loads[len(loads) // 2] > _SMALL_LOAD_KG)
    ):
        match.unit = "share"
        match.guess = "the numbers are all below 1, so 0.25 is 25 %"
    elif not match.unit and any(numbers):
        match.guess = "no unit is stated, so it is that of the load"


def _spread(match: Match, mark: str | None, cell: Cell) -> _Spread:
    bare, own = _bare(cell)
    unit = own or match.unit
    value = cells.number(bare, cells.doubtful_mark(bare) if unit in _SHARES else mark)
    value *= (quantities.KG | _SHARES).get(unit, 1.0) * (1 if own else match.factor)
    if not 0 <= value <= (_MOST_SHARE if unit in _SHARES else _MOST_KG):
        raise InputError(f"A spread cannot be {quoted(cells.text(cell))}. Write one such as 40 kg or 25 %.")
    if unit in _SHARES:
        return _Spread(value, "share")
    return _Spread(value, "kg" if unit else "")


def to_kg(table: Table, values: Values, kg_per_unit: float) -> None:
    """Turn a row's spreads into kg. `kg_per_unit` is what the row's own unit has multiplied its loads by."""
    general = values.get("delivery_sd_kg")
    if general and general.unit == "share" and "pickup_sd_kg" not in table.matches:
        heading = table.layout.headings[table.matches["delivery_sd_kg"].at]
        if values.get("pickup_kg") and not any("delivery" in word.meanings for word in words_of(heading)):
            values["pickup_sd_kg"] = general
    for load, name in OF_LOAD.items():
        if spread := values.get(name):
            match = table.matches.get(load, Match(0))
            as_load = kg_per_unit * quantities.KG[match.unit or "kg"] * match.factor
            scale = {"kg": 1.0, "share": max(0.0, values.get(load, 0.0)), "": as_load}[spread.unit]
            values[name] = min(spread.value * scale, _MOST_KG)


def _spaced(heading: str) -> str:
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading[:80]))
