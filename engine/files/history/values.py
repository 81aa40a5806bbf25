"""A history's cells: numbers that may carry a unit, and moments."""

import datetime as dt
import re

from engine.files.history.column_units import unit_in
from engine.files.spreadsheet import cells, dates, quantities
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.number_formats import NumberWithUnit
from engine.files.spreadsheet.quoting import quoted
from engine.problem.checks import InputError
from engine.problem.words import DAY_S

_WITH_UNIT = re.compile(r"([-+−]?[\d.,' ]*\d)\s*([^\d\s.,].{0,15})")
_ZONE = re.compile(r"(?<=\d)\s*(z|utc|gmt|(utc|gmt)?[+-]\d\d(:?\d\d)?)$", re.I)
_UNIX_S = range(946_684_800, 4_102_444_800)  # the years 2000 to 2099
_UNIX_ZERO = dt.datetime(1970, 1, 1)


def split_unit(cell: Cell, name: str) -> tuple[Cell, str]:
    """The cell without its unit, and that unit, if it is one of our column's."""
    if isinstance(cell, NumberWithUnit):
        return float(cell), unit_in(cell.word, name)
    if isinstance(cell, str) and not cell[-1:].isdigit() and (found := _WITH_UNIT.fullmatch(cell)):
        return (found[1], unit) if (unit := unit_in(found[2], name)) else (cell, "")
    return cell, ""


def is_amount(cell: Cell, name: str) -> bool:
    """Whether the cell could be a value of our column `name`."""
    if name == "duration" and not has_date(cell) and quantities.spelt_minutes(cell) is not None:
        return True
    return cells.rough_number(split_unit(cell, name)[0]) is not None


def has_date(cell: Cell) -> bool:
    return dates.split_date(cell)[0] is not None


def is_day_number(cell: Cell) -> bool:
    """Whether the cell is a date as Excel or Unix counts it."""
    return _counted(cell) is not None


def has_clock(cell: Cell) -> bool:
    """Whether the cell holds a time of day. Programs write midnight after a mere date."""
    if cells.rough_number(cell) is not None:
        return False
    return bool(moment(cell, day_first=True)[1])


def is_counted_moment(cell: Cell) -> bool:
    """Whether the cell is such a number, with a time of day in it."""
    return (counted := _counted(cell)) is not None and counted.time() != dt.time()


def is_utc(cell: Cell) -> bool:
    """Whether the cell says that its time is not local."""
    unix = int(cells.rough_number(cell) or 0) >= _UNIX_S.start
    return unix or (isinstance(cell, str) and bool(re.search(r"\d ?(z|utc|gmt)$", cell, re.I)))


def moment(cell: Cell, *, day_first: bool) -> tuple[dt.date | None, float | None]:
    """The cell's date and its seconds after midnight, as written, whatever the time zone."""
    date, rest = dates.split_date(cell, day_first=day_first)
    if date is None and (counted := _counted(cell)):
        date = counted.date()
        rest = counted.time()
    if isinstance(rest, str):
        rest = _ZONE.sub("", rest) if ":" in rest else rest
    if isinstance(rest, dt.time):
        return date, 3_600 * rest.hour + 60 * rest.minute + rest.second + rest.microsecond / 1e6
    if rest == "":
        return date, None
    if date is None and (hour := cells.rough_number(rest)) in range(24):
        return None, 3_600.0 * int(hour or 0)
    try:
        seconds = cells.clock(rest)
    except InputError:
        seconds = -1.0
    if not 0 <= seconds < 2 * DAY_S:
        raise InputError(f"{quoted(cell)} is not a date or time. Write one such as 2026-03-31 08:15.")
    return date, seconds


def _counted(cell: Cell) -> dt.datetime | None:
    number = cells.rough_number(cell) or 0.0
    if int(number) in dates.SERIALS:
        return dates.from_serial(number)
    seconds = next((each for each in (number, number / 1_000) if int(each) in _UNIX_S), None)
    return None if seconds is None else _UNIX_ZERO + dt.timedelta(seconds=seconds)
