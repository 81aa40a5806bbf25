"""A fleet table's columns for the working day: hours, caps and breaks."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from engine.files.column_headings import words_of
from engine.files.spreadsheet import cells, lenient_columns, quantities, times, yes_no
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quantities import mostly
from engine.files.spreadsheet.quoting import key, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError
from engine.problem.stops import LATEST_WINDOW_S
from engine.problem.words import DAY_S

_WORK = "(shift|work(ing)?|duty|driver|hours|tw|schicht|arbeits?|dienst)"
_FROM = "(start|from|beginn?|anfang)"
_TO = "(ende?|to|until|finish|einde)"
_UNIT = "(time|h|min|hhmm)?"
# These headings count only where the cells are clock times.
_BARE = {"shift_start": ("start", "from", "von"), "shift_end": ("end", "finish", "to", "until", "bis")}
_BOUNDS = ("shift_start", "shift_end")
_NOON_S = DAY_S / 2


def _moment(cell: Cell, unit: str = "min") -> times.Moment | None:
    found = times.moment(cell, unit)
    if type(cell) is dt.date or (found and not 0 <= found.seconds <= LATEST_WINDOW_S - DAY_S):
        raise InputError(f"{quoted(cells.shown(cell))} is not a time of day. Write one such as 06:00.")
    return found


def _are_times(sample: Sequence[Cell]) -> bool:
    return mostly(partial(_moment, unit=times.likely_unit(sample)), sample)


def _shift(cell: Cell) -> times.Span:
    if not times.is_range(cell):
        raise InputError(f"{quoted(cells.shown(cell))} is not a span of time. Write one such as 06:00-14:00.")
    return times.span(cell)


def _stop_count(cell: Cell) -> int:
    count = cells.number(cell, cells.doubtful_mark(cell))
    if not (count.is_integer() and 1 <= count <= 100_000):
        raise InputError(f"The most stops must be a whole number from 1, not {quoted(cells.text(cell))}.")
    return int(count)


def _bound(name: str, label: str, pattern: str) -> Column:
    return Column(
        name,
        _moment,
        f"{name}_s",
        label=label,
        lenient=True,
        pattern=pattern,
        units=times.UNITS,
        fits=_are_times,
    )


COLUMNS = (
    _bound(
        "shift_start",
        "Shift start",
        f"{_WORK}s?{_FROM}s?{_UNIT}|start(time|of{_WORK})|availablefrom|earliest(start|departure)"
        "|(inicio|debut|inizio)(de|del|do)?(turno|jornada|service)|horainicio",
    ),
    _bound(
        "shift_end",
        "Shift end",
        f"{_WORK}s?{_TO}s?{_UNIT}|(end|finish)(time|of{_WORK})|available(to|until)|latest(end|return)"
        "|(fin|fim|fine)(de|del|do)?(turno|jornada|service)|horafin",
    ),
    Column(
        "shift",
        _shift,
        label="Shift, start and end",
        lenient=True,
        pattern="shift(times?|hours)?|work(ing)?(hours|times?)|hours|schicht|arbeitszeit|turno|horario"
        "|werktijd(en)?",
        fits=partial(mostly, _shift),
    ),
    Column(
        "max_stops",
        _stop_count,
        label="Most stops",
        lenient=True,
        pattern="max(imum)?(number|no)?(of)?(stopp?s|drops|orders|jobs|tasks|visits|deliveries"
        "|paradas|arrets)(per(route|day|trip))?|(stop|drop)s?(limit|max)",
        fits=quantities.are_amounts({}),
    ),
    Column(
        "max_distance_km",
        label="Longest route",
        lenient=True,
        pattern="(max(imum)?(route|daily)?(distance|dist|range)|range|distancelimit|reichweite|autonomi[ae])"
        "(km|mi|miles|m)?(per(route|day))?|max(imum)?(km|miles)(per(route|day))?",
        least=0.001,
        most=1e6,
        units=quantities.KM,
        fits=quantities.are_amounts(quantities.KM),
    ),
    yes_no.column("takes_breaks", "Takes breaks", "(takes?|needs?|driver)?breaks?(required|needed)?|pausen?"),
)


def settle(table: Table) -> None:
    """Find these columns and their units."""
    lenient_columns.match_patterns(table, *COLUMNS)
    for at, heading in lenient_columns.unused_headings(table):
        for name, words in _BARE.items():
            if key(heading) in words and mostly(lambda cell: ":" in cells.shown(cell), table.sample(at)):
                lenient_columns.offer(table, name, Match(at))
    bounds = {name: table.matches[name] for name in _BOUNDS if name in table.matches}
    likely = times.likely_unit([cell for match in bounds.values() for cell in table.sample(match.at)])
    for name, match in bounds.items():
        if not match.unit and quantities.numbers_in(table.sample(match.at)):
            match.unit = likely
            match.guess = "no unit is stated"
        table.readers[name] = partial(_moment, unit=match.unit)
    if (distance := table.matches.get("max_distance_km")) and not distance.unit:
        stated = [w.unit for w in words_of(table.layout.headings[distance.at]) if w.unit in quantities.KM]
        distance.unit = stated[-1] if stated else ""


def shift_of(table: Table, row: int, values: Values) -> Values:
    """The row's hours in seconds. An end before the start is in the afternoon, or else on the next day."""
    whole: times.Span = values.get("shift", times.Span())
    start = values.get("shift_start_s", whole.start)
    end = values.get("shift_end_s", whole.end)
    start_s, end_s = (bound.seconds if bound else None for bound in (start, end))
    if end is not None and end_s is not None and end_s <= (start_s or 0):
        by_twelve = end.form != "24h" and end_s > 0 and (start_s or 0) <= _NOON_S
        when = "in the afternoon" if by_twelve else "on the next day"
        if end_s:
            field = "shift_end_s" if "shift_end_s" in values else "shift"
            table.note(f"The shift does not end after it starts, so its end is read as {when}.", [row], field)
        end_s += _NOON_S if by_twelve else DAY_S
    return {"shift_start_s": start_s, "shift_end_s": end_s}
