"""A planner's own table of routes: which column names the stops, and in which order they are driven."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from engine.files.column_headings import meanings_of
from engine.files.common.place_words import role_named
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.clutter import is_rule, is_word_for_total
from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quoting import key, listed, nearest, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.stops import Stop

_OF_A_LABEL = {"id", "name", "order", "customer", "stop", "delivery", "description", "address", "town", "to"}


class Places:
    """Finds a day's places by id, or else by an id or name in any spelling."""

    def __init__(self, day: Day, *, keep_unknown: bool = False) -> None:
        self._keep_unknown = keep_unknown
        self._ids = {place.id for place in day.places} | {row.id for row in day.set_aside}
        self._labels = [label for place in day.places for label in (place.id, place.name) if label]
        self._alike: dict[str, list[Stop]] = {}
        for place in day.places:
            for label in {_loosely(place.id), _loosely(place.name)} - {""}:
                self._alike.setdefault(label, []).append(place)

    def called(self, label: str) -> list[str]:
        """The ids that the label may stand for."""
        return [label] if label in self._ids else [place.id for place in self._alike.get(_loosely(label), ())]

    def id_of(self, label: str, seen: set[str]) -> str:
        """The id of one place, or the empty string for a mere word such as `Depot` or `Start`."""
        if not (ids := self.called(label)):
            if role_named(label) == "depot" or key(label) in ("end", "finish"):
                return ""
            if self._keep_unknown:
                return label
            meant = nearest(label, self._labels, likeness=0.8)
            hint = f"Did you mean {quoted(meant)}?" if meant else "Correct it, or remove the row."
            raise InputError(f"{quoted(label)} is not the id of any stop of this day, nor a name. {hint}")
        if len(ids) > 1 and len({(each.lat, each.lon) for each in self._alike[_loosely(label)]}) > 1:
            named = listed([quoted(each) for each in ids])
            raise InputError(f"{quoted(label)} could be any of {named}. Give the stop's id.")
        # Several orders of one customer are taken in turn.
        return next((each for each in ids if each not in seen), ids[-1])


def settle_columns(table: Table, places: Places | None) -> None:
    """Tell the stops from their numbers along the route, since either may be headed "Stop" or "No."."""
    matches = table.matches
    if "from" in matches:  # An exported plan, among whose columns may be the orders' own "Sequence".
        matches.pop("sequence", None)
        return
    headings = table.layout.headings
    usable = [matches[name].at for name in ("stop", "name") if name in matches]
    usable += [at for at in table.unused() if headings[at] and meanings_of(headings[at]) <= _OF_A_LABEL]
    if not usable and "sequence" in matches:
        usable = [matches["sequence"].at]
    if not usable or "vehicle" not in matches:
        return
    numbering = [at for at in usable if _numbers_each_route(table, at, usable, places)]
    likely = [at for at in usable if at not in numbering] or usable
    best = max(likely, key=lambda at: len(set(_found(table, at, places)) - {""}))
    before = matches.get("stop")
    for name in [name for name, match in matches.items() if match.at == best]:
        del matches[name]
    matches["stop"] = Match(best)
    if before and before.at != best and "sequence" not in matches and before.at in numbering:
        matches["sequence"] = before


def skip_clutter(table: Table) -> None:
    """Leave out rules and totals. A customer may be called Total too, but then has a vehicle."""
    skipped = []
    for row in table.rows:
        named = [bool(table.cell(row, name)) for name in ("vehicle", "stop")]
        totals = any(isinstance(cell, str) and is_word_for_total(cell, table.lexicon) for cell in row.cells)
        if is_rule(row) or (totals and not all(named)):
            skipped.append(row.number)
    table.skip(skipped, "Skipped as a rule or a row of totals.")


def in_driving_order(table: Table, rows: dict[int, Values]) -> dict[int, Values]:
    """One vehicle's rows by their sequence. A first or last row, which is often the depot, needs none."""
    if not any("sequence" in values for values in rows.values()):
        return rows
    first = min(rows)
    last = max(rows)
    ends = {first: float("-inf"), last: float("inf")}
    numbers = {row: values.get("sequence", ends.get(row)) for row, values in rows.items()}
    for row, number in numbers.items():
        if number is None:
            table.complain(row, "This needs the stop's place on its route. Fill it in.", "sequence")
    if _starts_again(list(numbers.values())):
        complaint = "This vehicle's stops are numbered twice over. Give each trip or day its own vehicle."
        table.complain(first, complaint, "sequence")
    # The depot is often number 0 at both ends.
    if len(rows) > 2 and rows[first]["to"] == rows[last]["to"] and numbers[first] == numbers[last]:
        numbers[last] = float("inf")
    return {row: rows[row] for row in sorted(rows, key=lambda row: numbers[row] or 0)}


def visits(table: Table, rows: dict[int, Values], places: Places | None, seen: set[str]) -> list[Values]:
    """A route's rows with ids for names, and one row for an order of several lines."""
    found = []
    for row, values in rows.items():
        try:
            stop_id = places.id_of(values["to"], seen) if places else values["to"]
        except InputError as error:
            table.complain(row, str(error), "to")
            continue
        seen.add(stop_id)
        found.append((row, values | {"to": stop_id}))
    found = [next(lines) for _, lines in groupby(found, lambda pair: pair[1]["to"])]
    for row, values in found[1:-1]:
        if not values["to"]:
            table.complain(
                row, "The route calls at the depot on its way. Give each trip its own vehicle.", "to"
            )
    return [values for _, values in found if values["to"]]


def _starts_again(numbers: Sequence[float | None]) -> bool:
    """Whether two numbers in a row come round again, which a tie or an unsorted table would not explain."""
    steps = Counter(pair for pair in pairwise(numbers) if pair[0] != pair[1])
    return any(count > 1 for count in steps.values())


def _loosely(label: str) -> str:
    """One spelling for a label, without leading zeros, since a spreadsheet turns 007 into 7."""
    return label.lstrip("0") or "0" if label.isdigit() else key(label)


def _cell(row: Row, at: int) -> str:
    return cells.unguarded(row.cells[at]) if at < len(row.cells) else ""


def _column(table: Table, at: int) -> list[str]:
    return [_cell(row, at) for row in table.rows]


def _found(table: Table, at: int, places: Places | None) -> list[str]:
    """For each row, the id of the one place that this column names, if it does."""
    called = map(places.called, _column(table, at)) if places else ()
    return [ids[0] if len(ids) == 1 else "" for ids in called]


def _numbers_each_route(table: Table, at: int, others: Sequence[int], places: Places | None) -> bool:
    """Whether the column counts 1, 2, 3 for every vehicle.

    With only one vehicle the numbers may be ids, so another column must then name other stops.
    """
    routes: dict[str, set[str]] = {}
    for vehicle, number in zip(_column(table, table.matches["vehicle"].at), _column(table, at), strict=True):
        routes.setdefault(vehicle, set()).update({number} - {"", "0"})
    if any(found != {str(n + 1) for n in range(len(found))} for found in routes.values()):
        return False
    return len(routes) > 1 or any(
        theirs and theirs != own
        for other in others
        for own, theirs in zip(_found(table, at, places), _found(table, other, places), strict=True)
    )
