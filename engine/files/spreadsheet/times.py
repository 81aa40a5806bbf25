"""The bounds of time windows: clock times, date-times, bare numbers, and both bounds in one cell."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from engine.files.spreadsheet import cells, dates
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import folded, key, quoted
from engine.problem.checks import InputError
from engine.problem.words import DAY_S

# Seconds in each way of writing a time as a bare number. The last two are digits of a clock.
UNITS = {"min": 60.0, "h": 3_600.0, "s": 1.0, "day": float(DAY_S), "hhmm": 0.0, "hhmmss": 0.0}
UNIT_WORDS = {
    "min": "minutes after midnight",
    "h": "hours after midnight",
    "s": "seconds after midnight",
    "day": "parts of a day, as Excel stores times",
    "hhmm": "hours and minutes run together",
    "hhmmss": "hours, minutes and seconds run together",
}
_ZONE = re.compile(r"\s*(z|utc|gmt|[+-]\d\d:?\d\d)$", re.I)
_FROM = (
    r"not? (?:before|earlier than)|earliest|n(?:o|ao) antes d[eao]s?|pas avant|nicht vor|fruhestens"
    r"|niet voor|non prima delle"
    r"|from|after|between|desde|despues de|a partir d[eao]s?|entre|de|das|des|apres|von|ab|zwischen"
    r"|van|vanaf|na|tussen|dalle|dopo le"
)
_TO = r"to|until|till|before|by|hasta|antes de|ate|avant|jusqu'a|bis|vor|tot|voor|entro(?: le)?|prima delle"
_AT_LATEST = (
    r"not? (?:after|later than)|latest|no despues de|nao depois d[ao]s?|pas apres|nicht nach|spatestens"
    r"|niet na|uiterlijk|non (?:dopo|oltre) le|antes d[ao]s?|ate as"
)
_WEEKDAY = (
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|weekdays|daily|werktags"
    r"|mo|di|mi|do|fr|sa|ma|vr|za|lun(?:es|di|edi)?|vie(?:rnes)?|ven(?:dredi|erdi)?|sab|sam|seg|sex)\.?"
)
_WEEKDAYS = re.compile(
    rf"(?:{_WEEKDAY}(?: ?[-–] ?| (?:to|a|au|bis|t/m) ){_WEEKDAY}|weekdays|daily|werktags):? +"
)
_GIVE_OR_TAKE = re.compile(r"(.+?) ?(?:\+/?-|±) ?(\d{1,3}) ?(?:(h|hrs?|hours?)|m|min[a-z]*)\.?")
_BETWEEN = re.compile(rf"\s*(?:[-–—~/]|\.\.+|\s(?:{_TO}|and|a|as|y|e|et|und|en|alle)\s)\s*")
_OPEN_ENDED = re.compile(rf"(?:(?P<start>{_FROM}|>=?)|{_AT_LATEST}|{_TO}|<=?)\s*(?:las? )?(?=\d|[nm])")
_SEVERAL = re.compile(
    r"\s*(?:[;&|+\n]|,(?!\d{1,2}\b(?![:.h]))|\s/\s|\s(?:and|or|y|o|e|et|ou|und|oder|en|of)\s)\s*"
)
_BARE = r"\d{1,5}|\d\d?[.,]\d\d?"
_MORNING = ("am", "morning", "manana", "manha", "matin", "vormittag", "ochtend", "mattina")
_AFTERNOON = ("pm", "afternoon", "tarde", "apresmidi", "nachmittag", "middag", "pomeriggio")
_IN_THE = re.compile(r"^(in the|(por|en) las?|de|a|pela|le|am|al|di|nel|'s) |^l'| only$")
_ANY_TIME = re.compile(
    r"any(time)?|allday|open|flexible?|flexibel|24h(rs|ours)?|247|todo(el|o)dia|cualquierhora|toutelajournee"
    r"|ganztags|ganztagig|jederzeit|heledag|tuttoilgiorno"
)


class Moment(NamedTuple):
    """A time of day, and its date if the cell gave one.

    `form` is the clock that it is written by. `2:00` may be by `either`, and so may the `spoken` 2 of `by 2`.
    """

    seconds: float
    date: dt.date | None = None
    form: Literal["24h", "12h", "either", "spoken"] = "24h"


class Span(NamedTuple):
    """A window, either bound of which may be open. `remark` says what was assumed in reading it."""

    start: Moment | None = None
    end: Moment | None = None
    remark: str = ""


def moment(cell: Cell, unit: str = "", *, day_first: bool = True) -> Moment | None:
    """One bound of a window, or None if it is open. `unit` is that of a bare number."""
    if unit and (number := cells.rough_number(cell)) is not None:
        found = _from_number(number, unit, cell)
        return _with_form(found, cell) if unit in ("h", "hhmm") else found
    with suppress(InputError):
        return _with_form(Moment(cells.clock(cell)), cell)
    date, rest = dates.split_date(cell, day_first=day_first)
    if type(cell) is dt.date:  # A workbook cannot tell a midnight from its date.
        return Moment(0.0, date)
    if rest == "":
        raise InputError(f"{quoted(cell)} is a date with no time. Write a time such as 08:00.")
    if isinstance(rest, str) and rest is not cell:
        rest = _ZONE.sub("", rest)
        rest = rest.replace(".", ":") if re.fullmatch(r"\d\d?\.\d\d", rest) else rest
    elif _ANY_TIME.fullmatch(key(str(rest))):
        return None
    return Moment(cells.clock(rest), date)


def span(cell: Cell, unit: str = "hhmm", *, day_first: bool = True) -> Span:
    """A window in one cell: `08:00-12:00`, `8 to 12`, `before 10am`. One time alone is an appointment."""
    if isinstance(cell, str) and len(cell) <= 120:
        text = folded(cells.plain(cell)).strip("[]()")
        if _ANY_TIME.fullmatch(key(text)):
            return Span()
        if days := _WEEKDAYS.match(text):
            with suppress(InputError):
                hours = span(text[days.end() :], unit, day_first=day_first)
                return hours._replace(remark=f"{hours.remark} The days of the week are not checked.".strip())
        if around := _GIVE_OR_TAKE.fullmatch(text):
            with suppress(InputError):
                middle = cells.clock(around[1])
                slack = int(around[2]) * (3_600 if around[3] else 60)
                return Span(Moment(max(middle - slack, 0)), Moment(middle + slack))
        half = key(_IN_THE.sub("", text)).removesuffix("s")
        if half in _MORNING or half in _AFTERNOON:
            noon = Moment(DAY_S / 2)
            remark = "A morning is taken to end, and an afternoon to start, at 12:00."
            return Span(None, noon, remark) if half in _MORNING else Span(noon, None, remark)
        if bounds := bare_bounds(text):
            text = "-".join(bounds)
        if found := _span(text, unit, day_first):
            return found
        first = _SEVERAL.split(text)[0]
        if (found := _span(first, unit, day_first)) and found.start and found.end:
            return found._replace(remark="Only the first of these windows is used.")
    try:
        if type(cell) is dt.date:
            raise InputError("Excel takes 8-12 for a date.")
        only = moment(cell, day_first=day_first)
    except InputError:
        raise InputError(f"{quoted(cell)} is not a time window. Write one such as 08:00-12:00.") from None
    return Span(only, only)


def bare_bounds(cell: Cell) -> tuple[str, ...]:
    """The two numbers of a window such as `8-12` or `[480, 720]`; none for any other cell."""
    found = re.fullmatch(rf"[\[(]?({_BARE})(?:\s*[-–]\s*|[,;] )({_BARE})[\])]?", str(cell))
    return found.groups() if found else ()


def is_range(cell: Cell) -> bool:
    """Whether the cell holds two different times."""
    found = span(cell)
    return (found.start and found.start[:2]) != (found.end and found.end[:2])


def likely_unit(column: Sequence[Cell]) -> str:
    """What the bare numbers among these times most likely are; the empty string if there are none."""
    written = {
        cells.text(cell): number for cell in column if (number := cells.rough_number(cell)) is not None
    }
    numbers = sorted(number for number in written.values() if number > 0)
    if not numbers:
        return "min" if written else ""
    # One slip of the hand must not change how every other row is read.
    usual = numbers[len(numbers) // 2]
    numbers = [number for number in numbers if number <= 8 * usual]
    fractions = {round(number % 1 * 100) for number in numbers}
    if fractions != {0} and (usual <= 1 or int(usual) in dates.SERIALS):
        return "day"
    if usual <= 30:
        return (
            "hhmm"
            if fractions & {10, 15, 20, 30, 40, 45} and max(fractions) < 60 and 25 not in fractions
            else "h"
        )
    clocklike = fractions == {0} and all(number % 100 < 60 for number in numbers)
    padded = any(re.match(r"0\d{3}", text) for text in written)
    if usual > 3_000:
        return "hhmmss" if clocklike and all(n // 100 % 100 in range(0, 60, 5) for n in numbers) else "s"
    quarters = all(number % 100 in (0, 15, 30, 45, 59) for number in numbers)
    return "hhmm" if clocklike and (padded or quarters or numbers[-1] > 1_440) else "min"


def _with_form(found: Moment, cell: Cell) -> Moment:
    written = cells.plain(cell).lower()
    if re.search(r"\d ?[ap]", written):
        return found._replace(form="12h")
    unpadded = re.fullmatch(r"[1-9]\d?([:.,]\d\d?){0,2}", written) and not isinstance(cell, dt.time)
    return found._replace(form="either") if unpadded and found.seconds < DAY_S / 2 else found


def _from_number(number: float, unit: str, cell: Cell) -> Moment:
    if unit == "day" and int(number) in dates.SERIALS:
        stored = dates.from_serial(number)
        return Moment(cells.clock(stored.time()), stored.date())
    if not 0 <= number < 1e7:
        raise InputError(f"{quoted(cell)} is not a time. Write hours and minutes, such as 08:00.")
    if UNITS[unit]:
        return Moment(float(round(number * UNITS[unit])))
    dotted = number % 1 or (number <= 24 and not cells.text(cell).startswith("00"))  # 8.30, or just 8
    to_six_digits = 10_000 if dotted else 100
    digits = round(number if unit == "hhmmss" else number * to_six_digits)
    hours = digits // 10_000
    minutes = digits // 100 % 100
    seconds = digits % 100
    if max(minutes, seconds) >= 60:
        raise InputError(f"{quoted(cell)} is not a time. Write hours and minutes, such as 08:00.")
    return Moment(3_600.0 * hours + 60 * minutes + seconds)


def _span(text: str, unit: str, day_first: bool) -> Span | None:
    opening = _OPEN_ENDED.match(text)
    text = text[opening.end() :] if opening else text
    for gap in _BETWEEN.finditer(text):
        with suppress(InputError):
            first = text[: gap.start()]
            last = text[gap.end() :]
            start = _bound(first, unit, day_first)
            end = _bound(last, unit, day_first)
            # In 1-5pm, and in 9-5, the afternoon goes without saying.
            if start and end and re.search(r"p\.?m", last) and not re.search(r"[ap]\.?m", first):
                later = start.seconds + DAY_S / 2
                start = Moment(later, form="12h") if later < end.seconds else start
            if start and end and re.fullmatch(r"\d\d?-\d", text) and end.seconds < start.seconds <= DAY_S / 2:
                end = Moment(end.seconds + DAY_S / 2, form="12h")
            if ":" in text or (start and end):
                return Span(start, end)
    if opening:
        with suppress(InputError):
            only = _bound(text, unit, day_first)
            return Span(start=only) if opening["start"] else Span(end=only)
    return None


def _bound(text: str, unit: str, day_first: bool) -> Moment | None:
    if not text:
        return None
    if not re.fullmatch(_BARE, text):
        return moment(text, day_first=day_first)
    found = moment(text, unit)
    if found and found.seconds > 30 * 3_600:
        raise InputError("These digits are no time.")
    return found._replace(form="spoken") if found and found.form == "either" else found
