"""Dates, as people and programs write them."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import folded, quoted
from engine.problem.checks import InputError

# How months' names begin in the seven languages.
_MONTHS = (
    "jan ene gen", "feb fev", "mar maa mrt mrz mae", "apr abr avr", "may mai mei mag", "jun juin giu",
    "jul juil lug", "aug ago aou", "sep set", "oct out okt ott", "nov", "dec dic dez",
)  # fmt: skip
_MONTH = "|".join(" ".join(_MONTHS).split())
_WEEKDAY = r"(?:[a-z-]{2,13}\.?,?\s+)??"
_FORMS = tuple(
    re.compile(_WEEKDAY + form + r"(?:(?:\s*,?\s+|t)(?P<rest>.*))?")
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        r"(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:de )?(?P<name>{_MONTH})[a-z]*"
        rf"[-/., ]*(?:de )?(?P<year>\d{{4}}|\d\d)",
        rf"(?P<name>{_MONTH})[a-z]*\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
    )
)
_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 30)
# Excel's day numbers for the years 2000 to 2099.
SERIALS = range(36_526, 73_051)


def split_date(cell: Cell, *, day_first: bool = True) -> tuple[dt.date | None, Cell]:
    """The date that the cell starts with, if any, and the rest of it."""
    if isinstance(cell, dt.datetime):
        return (cell.date(), cell.time()) if cell.year > 1904 else (None, cell)
    if isinstance(cell, dt.date):
        return (cell, "") if cell.year > 1904 else (None, cell)
    if not (found := _parts(cells.text(cell))):
        return None, cell
    if "one" in found:
        one = int(found["one"])
        two = int(found["two"])
        day, month = (one, two) if one > 12 or (day_first and two <= 12) else (two, one)
    elif "name" in found:
        day = int(found["day"])
        month = next(n for n, names in enumerate(_MONTHS, 1) if found["name"] in names.split())
    else:
        day = int(found["day"])
        month = int(found["month"])
    year = int(found["year"]) + (2_000 if len(found["year"]) == 2 else 0)
    try:
        date = dt.date(year, month, day)
    except ValueError:
        raise InputError(f"{quoted(cell)} is not in the calendar. Write a date such as 2026-03-31.") from None
    # Programs write a time without a date as that time on the first day that they know.
    return (date if year > 1970 else None), found.get("rest", "")


def from_serial(days: float) -> dt.datetime:
    """The moment that Excel stores as this number."""
    return _EXCEL_DAY_ZERO + dt.timedelta(seconds=round(days * 86_400))


def date_of(cell: Cell, *, day_first: bool = True) -> dt.date:
    """The cell's date, whatever time follows it."""
    date = split_date(cell, day_first=day_first)[0]
    if date is None and int(number := cells.rough_number(cell) or 0) in SERIALS:
        date = from_serial(number).date()
    if date is None:
        raise InputError(f"{quoted(cell)} is not a date. Write one such as 2026-03-31.")
    return date


def order_of(column: Iterable[Cell]) -> tuple[bool, str]:
    """Whether the day comes before the month in these cells, and an example if that is only a guess."""
    written = {cell: found for cell in column if isinstance(cell, str) and "one" in (found := _parts(cell))}
    pairs = [(int(found["one"]), int(found["two"])) for found in written.values()]
    if any(one > 12 for one, _ in pairs) or any(found["mark"] == "." for found in written.values()):
        return True, ""
    if any(two > 12 for _, two in pairs):
        return False, ""
    # An export covers days that are close together, so the part that varies is the day.
    firsts = {one for one, _ in pairs}
    seconds = {two for _, two in pairs}
    american = any(re.search(r"[ap]m$", cell.lower()) for cell in written)
    day_first = len(firsts) > len(seconds) or (len(firsts) == len(seconds) and not american)
    return day_first, next((cell for cell, (one, two) in zip(written, pairs, strict=True) if one != two), "")


@lru_cache(maxsize=4_096)
def _parts(text: str) -> dict[str, str]:
    if 6 <= len(text) <= 80:
        plain = folded(cells.plain(text))
        for form in _FORMS:
            if found := form.fullmatch(plain):
                return {name: part for name, part in found.groupdict().items() if part}
    return {}
