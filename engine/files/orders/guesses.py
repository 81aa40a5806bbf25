"""Settling a stops table's columns by their values, where the headings leave a doubt."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median

from engine.files.column_headings import meanings_of, words_of
from engine.files.common import coordinates, skills, volumes
from engine.files.common.place_words import role_named
from engine.files.orders import pins, priorities, spreads
from engine.files.orders.columns import are_words
from engine.files.spreadsheet import cells, lenient_columns, quantities, times
from engine.files.spreadsheet.assumed_units import assume_unit
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.heading_words import is_nameless
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.quoting import folded, listed, quoted
from engine.files.spreadsheet.table import Table

_BOUNDS = ("window_start", "window_end")
_LEAST_USUAL_SERVICE_S = 180
_WIDEST_QUARTILE_RANGE_DEG = 8  # The middle half of one day's places lie closer together than this.
_CANCELLED = re.compile(r"cancel|annul|anula|storn|delivered|entregad|entregue|geliefert|on hold")


def settle_columns(table: Table) -> None:
    """Drop the matches that others make needless, and guess what no heading names."""
    matches = table.matches
    if not matches.keys() & {"lat", "lon", "position"} and not table.declined & {"lat", "lon"}:
        matches |= {
            name: matches.pop(f"depot_{name}") for name in ("lat", "lon") if f"depot_{name}" in matches
        }
    _keep_one_form(table, "position", ("lat", "lon"), all)
    _keep_one_form(table, "window", _BOUNDS, any)
    _settle_weight_unit(table)
    _doubt_vague_loads(table)
    skills.settle(table)
    priorities.settle(table)
    lenient_columns.match_patterns(table, pins.COLUMN)
    _guess_coordinates(table)
    _guess_windows(table)
    _guess_labels(table)
    _guess_load(table)
    _guess_service_unit(table)
    for name in ("delivery_kg", "pickup_kg", "elevation_m"):
        if name in matches and "weight_unit" not in matches:
            assume_unit(table, name, table.columns[name].unit)
    spreads.settle(table)
    if (match := matches.get("position")) and not match.unit:
        order = [
            m for word in words_of(table.layout.headings[match.at]) for m in word.meanings & {"lat", "lon"}
        ]
        match.unit = "".join(order) if sorted(order) == ["lat", "lon"] else ""


def warn_of_unused(table: Table) -> None:
    """Point to unused columns that the planner may expect the plan to heed."""
    meanings = {at: meanings_of(table.layout.headings[at]) for at in table.unused()}
    sizes = [
        table.title(at)
        for at, found in meanings.items()
        if found & {"volume", "pieces", "amount", "load"}
        and "money" not in found
        and any(numbers_in(table.sample(at)))
    ]
    measures = [table.title(table.matches[name].at) for name in volumes.OF_STOPS if table.filled(name)]
    weighed = table.matches.keys() & {"delivery_kg", "pickup_kg"}
    if measures and not weighed:
        table.note(
            f"No column gives a weight, so fuel is worked out for empty vehicles. To change that, choose "
            f"{measures[0]} as the delivery weight (delivery_kg), with a factor: what one weighs in kg."
        )
    elif sizes and not weighed:
        table.note(
            f"Loads are planned by weight, which {listed(sizes)} does not give, so vehicles never fill up. "
            "To use it, choose it as the delivery weight (delivery_kg), with a factor: what one weighs in "
            "kg. Or choose it as delivery_volume, and give the fleet a volume."
        )
    for name in ("delivery_kg", "pickup_kg"):
        if (match := table.matches.get(name)) and match.chosen and match.factor == 1:
            found = meanings_of(table.layout.headings[match.at])
            if found & {"volume", "pieces"} and "weight" not in found:
                table.note(
                    f"{table.title(match.at)} is no weight, and each one counts as 1 {match.unit}. Give a "
                    "factor: what one weighs."
                )
    for at, found in meanings.items():
        values = list(dict.fromkeys(map(cells.shown, table.sample(at))))
        days = {value.split()[0] for value in values}
        if (
            "date" in found
            and found <= {"date", "order", "delivery"}
            and len(days) > 1
            and "date" not in {*table.matches, *table.declined}
        ):
            table.note(
                f"{table.title(at)} holds several days, and all are planned as one. If it is the day of "
                "delivery, choose it as date."
            )
        if "status" in found and (
            odd := [quoted(value) for value in values if _CANCELLED.search(folded(value))]
        ):
            table.note(
                f"{table.title(at)} says {listed(odd)} of some rows. They are planned too, unless you "
                "remove them."
            )


def _keep_one_form(
    table: Table, joint: str, parts: Sequence[str], enough: Callable[[list[bool]], bool]
) -> None:
    """Use either the column that holds two things, or the columns that hold one each."""
    matches = table.matches
    if joint not in matches:
        return
    filled = [name in matches and bool(table.sample(matches[name].at)) for name in parts]
    losers = [joint] if enough(filled) and not matches[joint].chosen else parts
    for name in losers:
        matches.pop(name, None)


def _settle_weight_unit(table: Table) -> None:
    """A column of units may be that of the pieces, so it must stand beside a bare weight or name it."""
    unit = table.matches.get("weight_unit")
    load = table.matches.get("delivery_kg", table.matches.get("pickup_kg"))
    if unit and not unit.chosen:
        belongs = load and (unit.at == load.at + 1 or "weight" in meanings_of(table.layout.headings[unit.at]))
        if not belongs or (load and load.unit):
            del table.matches["weight_unit"]


def _doubt_vague_loads(table: Table) -> None:
    """A bare "Amount" or "Pickup" is no weight where its cells, or the columns beside it, say otherwise."""
    headings = table.layout.headings
    beside = {at: meanings_of(headings[at]) for at in table.unused()}
    for name in ("delivery_kg", "pickup_kg"):
        match = table.matches.get(name)
        if not match or not match.guess or match.unit or "weight" in meanings_of(headings[match.at]):
            continue
        sample = table.sample(match.at)
        counts = "amount" in meanings_of(headings[match.at])
        why = ""
        if len(sample) > 1 and {cells.text(cell) for cell in sample} <= {"0", "1"}:
            why = "the values look like yes and no"
        elif len(numbers := numbers_in(sample)) > 2 and numbers == list(range(1, len(numbers) + 1)):
            why = "it seems to number the rows"
        elif counts and mostly(lambda cell: re.search(r"\d[.,](?!00)\d\d$", cells.text(cell)), sample, 0.7):
            why = "the values look like money"
        elif counts and "weight_unit" not in table.matches:
            pieces = "unit" in beside.get(match.at + 1, ()) or any("weight" in m for m in beside.values())
            why = "it seems to count pieces" if pieces else ""
        if why:
            table.passed_over[table.matches.pop(name).at] = why


def _unnamed(table: Table, test: Callable[[Sequence[Cell]], bool], *, nameless: bool = False) -> list[int]:
    """The unused columns that pass the test, among those whose headings say nothing that is known."""
    headings = table.layout.headings
    return [
        at
        for at in table.unused()
        if (is_nameless(headings[at]) or not (nameless or meanings_of(headings[at])))
        and table.sample(at)
        and test(table.sample(at))
    ]


def _take(table: Table, name: str, found: Sequence[int], why: str) -> None:
    if found and name not in table.matches and name not in table.declined:
        table.matches[name] = Match(found[0], guess=why)


def _look_like_degrees(sample: Sequence[Cell], decimals: int = 3) -> bool:
    def is_fine(cell: Cell) -> bool:
        return (
            bool(re.search(rf"[.,]\d{{{decimals}}}|°", cells.text(cell)))
            and abs(coordinates.degrees(cell)) <= 180
        )

    numbers = sorted(numbers_in(sample)) or [0]
    return (
        mostly(is_fine, sample, 0.6)
        and numbers[len(numbers) * 3 // 4] - numbers[len(numbers) // 4] < _WIDEST_QUARTILE_RANGE_DEG
    )


def _look_like_positions(sample: Sequence[Cell]) -> bool:
    return mostly(
        lambda cell: re.search(r"[.,]\d{3}|°", str(cell)) and coordinates.is_on_globe(coordinates.pair(cell)),
        sample,
        0.6,
    )


def _guess_coordinates(table: Table) -> None:
    missing = [name for name in ("lat", "lon") if name not in table.matches]
    if "position" in table.matches or not missing:
        return
    found = _unnamed(table, _look_like_degrees)
    if len(found) < 2 and not table.layout.header_row:
        found = _unnamed(table, lambda sample: _look_like_degrees(sample, decimals=1))
    if len(missing) == 2:
        found = next(([at, at + 1] for at in found if at + 1 in found), found)
    if len(found) >= len(missing):
        for name, at in zip(missing, found, strict=False):
            _take(table, name, [at], "the values look like degrees")
    elif len(missing) == 2:
        _take(table, "position", _unnamed(table, _look_like_positions), "the values look like positions")


def _median_time(sample: Sequence[Cell]) -> str:
    """Text that sorts as the time does, since `8:00` is padded to `08:00`."""
    return sorted(cells.shown(cell).zfill(5) for cell in sample)[len(sample) // 2]


def _guess_windows(table: Table) -> None:
    if table.matches.keys() & {"window", *_BOUNDS}:
        return
    found = _unnamed(table, lambda sample: mostly(cells.clock, sample, 0.8))
    if len(found) == 2:
        found.sort(key=lambda at: _median_time(table.sample(at)))
        for name, at in zip(_BOUNDS, found, strict=True):
            _take(table, name, [at], "the values are times of day")
    else:
        ranges = _unnamed(
            table,
            lambda sample: mostly(lambda c: re.search("[:hm]", str(c)) and times.is_range(c), sample, 0.8),
        )
        _take(table, "window", ranges, "the values are spans of time")


def _guess_labels(table: Table) -> None:
    def are_roles(sample: Sequence[Cell]) -> bool:
        return (
            mostly(lambda cell: len(str(cell)) > 1 and bool(role_named(str(cell))), sample, 1)
            and len(set(sample)) <= 3
        )

    def are_unique_codes(sample: Sequence[Cell]) -> bool:
        return len(set(sample)) >= 0.9 * len(sample) and mostly(
            lambda c: re.fullmatch(r"[\w/-]*\d[\w/-]*", cells.text(c)), sample
        )

    _take(table, "type", _unnamed(table, are_roles), "the values are kinds of place")
    # "Drop" or "Delivery" may head a load too, so it is the id only once it is known not to be that.
    drops = [at for at in table.unused() if meanings_of(table.layout.headings[at]) == {"delivery"}]
    if drops[:1] == [0] and table.sample(0) and are_unique_codes(table.sample(0)):
        _take(table, "id", drops, "it comes first and the values differ")
    if "name" not in table.matches or not table.layout.header_row:
        _take(
            table,
            "id",
            [at for at in _unnamed(table, are_unique_codes) if at == 0],
            "it comes first and the values differ",
        )
    names = _unnamed(table, lambda sample: are_words(sample) and 2 * len(set(sample)) > len(sample))
    _take(
        table,
        "name",
        names if "id" not in table.matches or table.matches["id"].guess else [],
        "the values are words",
    )


def _guess_load(table: Table) -> None:
    def vary_like_weights(sample: Sequence[Cell]) -> bool:
        """Rules out priorities, which are small, postcodes, which are of one length, and row numbers."""
        numbers = numbers_in(sample)
        coded = mostly(lambda cell: re.fullmatch(r"0\d+|\d{5,}", cells.text(cell)), sample)
        postcodes = len(numbers) > 5 and all(1_000 <= n <= 9_999 and n % 1 == 0 for n in numbers)
        counting = len(numbers) > 2 and len({b - a for a, b in pairwise(numbers)}) == 1
        varied = (
            len(numbers) == len(sample) and len(set(numbers)) > 1 and min(numbers) >= 0 and max(numbers) > 10
        )
        return varied and not (coded or postcodes or counting or _look_like_degrees(sample))

    stated = _unnamed(
        table, lambda sample: mostly(lambda cell: bool(quantities.split(cell, quantities.KG)[1]), sample)
    )
    _take(table, "delivery_kg", stated, "the values are weights")
    if not table.layout.header_row or all(map(is_nameless, table.layout.headings)):
        found = _unnamed(table, vary_like_weights, nameless=True)
        _take(table, "delivery_kg", found if len(found) == 1 else [], "no other column could be the load")


def _guess_service_unit(table: Table) -> None:
    match = table.matches.get("service_min")
    if match and (numbers := [number for number in numbers_in(table.sample(match.at)) if number > 0]):
        if median(numbers) >= _LEAST_USUAL_SERVICE_S and all(number % 30 == 0 for number in numbers):
            assume_unit(table, "service_min", "s", "the numbers are too large for minutes")
        elif median(numbers) < 1:
            assume_unit(table, "service_min", "h", "the numbers are too small for minutes")
        else:
            assume_unit(table, "service_min", "min")
