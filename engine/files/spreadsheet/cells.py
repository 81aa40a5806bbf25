"""From one cell to a typed value. A cell that cannot be read raises InputError with the remedy."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Mapping

from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.number_formats import NumberWithUnit
from engine.files.spreadsheet.quoting import key, nearest, quoted
from engine.problem.checks import InputError

_CLOCK = re.compile(
    r"(?P<hours>\d{1,3})(?:\s?(?P<mark>[:.hu])\s?(?P<minutes>[0-5]\d)(?:[:.](?P<seconds>[0-5]\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?(?:m\.?)?|(?P<word>h|hr?s?|u|uh?r|uur|horas?|heures?|ore|m|min)\.?)?",
    re.I,
)
_NAMED_HOURS = dict.fromkeys(("noon", "midday", "mediodia", "meiodia", "midi", "mittag", "mezzogiorno"), 12)
_NAMED_HOURS |= dict.fromkeys(
    ("midnight", "medianoche", "meianoite", "minuit", "mitternacht", "middernacht", "mezzanotte"), 0
)
_SIMPLE_NUMBER = re.compile(r"-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
# A spreadsheet runs text that starts like this. Counting apostrophes in keeps the guard reversible.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)


def text(cell: Cell) -> str:
    """A name or id as the spreadsheet shows it: the number 12.0 is `12`, and `="007"` is `007`."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    written = str(cell)
    kept_as_text = written.startswith("=") and re.fullmatch(r'="([^"]+)"', written)
    return kept_as_text[1] if kept_as_text else written


def shown(cell: Cell) -> str:
    """Any cell as text that reads back as the same value."""
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(cell, dt.time) or (isinstance(cell, dt.datetime) and cell.year <= 1900):
        return shown(dt.timedelta(seconds=clock(cell)))
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(cell, NumberWithUnit):
        return f"{text(cell)}{'0' if doubtful_mark(text(cell)) else ''} {cell.word}"
    return text(cell)


def guarded(value: object) -> object:
    """A value to write to a CSV file, with an apostrophe before text that would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(cell: Cell) -> str:
    """A cell's text without the apostrophe that `guarded` gave it."""
    written = text(cell)
    return written.removeprefix("'") if _FORMULA.match(written) else written


def plain(cell: Cell) -> str:
    """A number's or time's text with its typographic spaces and signs made plain."""
    written = unicodedata.normalize("NFKC", text(cell))
    return written.replace("−", "-").replace("’", "'").removeprefix("'").removesuffix("°").strip()


def decimal_mark(cell: Cell, *, below_thousand: bool = False) -> str | None:
    """The decimal mark that this cell proves its file to use, if it proves one."""
    if not isinstance(cell, str) or ("." not in cell and "," not in cell):
        return None
    if _SIMPLE_NUMBER.fullmatch(cell):
        return "."
    written = plain(cell)
    if _EITHER_WAY.fullmatch(written):
        return written[-4] if below_thousand else None
    return next((mark for mark, form in _WITH_MARK.items() if form.fullmatch(written)), None)


def doubtful_mark(cell: Cell) -> str | None:
    """The mark in a number such as `1,234`, which may be a decimal or set off thousands."""
    if isinstance(cell, str) and ("." in cell or "," in cell) and _EITHER_WAY.fullmatch(plain(cell)):
        return plain(cell)[-4]
    return None


def number(cell: Cell, mark: str | None) -> float:
    """The cell's number. `mark` is the decimal mark to read it by where the cell itself leaves a doubt."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    if isinstance(cell, str) and _SIMPLE_NUMBER.fullmatch(cell):
        return float(cell)
    written = plain(cell)
    if mark is None and (doubt := doubtful_mark(cell)):
        decimal = written.rstrip("0").rstrip(doubt) if written.endswith("0") else f"{written}0"
        raise InputError(
            f"{quoted(cell)} can be read in two ways. Write {written.replace(doubt, '')} for the whole "
            f"number, or {decimal} for the decimal."
        )
    mark = decimal_mark(cell) or mark or "."
    if not _WITH_MARK[mark].fullmatch(written):
        raise InputError(f"{quoted(cell)} is not a number. Write one such as 12{mark}5.")
    return float(re.sub(rf"[^\d{mark}eE+-]", "", written).replace(mark, "."))


def rough_number(cell: Cell) -> float | None:
    """The cell's number with any doubtful mark as a decimal, or None: enough to tell what a column holds."""
    try:
        value = number(cell, doubtful_mark(cell))
    except InputError:
        return None
    return value if math.isfinite(value) else None


def clock(cell: Cell) -> float:
    """A time of day in seconds after the planning day's midnight. Hours may pass 24."""
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(_EXCEL_DAY_ZERO, cell)
    elif isinstance(cell, dt.date) and not isinstance(cell, dt.datetime):
        cell = dt.datetime.combine(cell, dt.time())
    if isinstance(cell, dt.datetime) and cell.year <= 1900:  # Excel's 25:00 is 01:00 on 1 January 1900.
        cell = cell.replace(tzinfo=None) - _EXCEL_DAY_ZERO
    if isinstance(cell, dt.timedelta):
        return float(round(cell.total_seconds()))
    written = plain(cell)
    if found := _CLOCK.fullmatch(written):
        hours = int(found["hours"])
        half = found["half"]
        word = (found["word"] or "").lower()
        rest = 60 * int(found["minutes"] or 0) + float((found["seconds"] or "0").replace(",", "."))
        if half and (hours <= 12 or (half in "pP" and hours < 24)):
            return 3_600 * (hours % 12 + (12 if half in "pP" else 0)) + rest
        marked = found["mark"] not in (None, ".") or found["seconds"] or word not in ("", "m", "min")
        if marked and not half:
            return 3_600 * hours + rest
    if key(written) in _NAMED_HOURS:
        return 3_600.0 * _NAMED_HOURS[key(written)]
    if re.fullmatch(r"\d+([.,]\d+)?", written):
        raise InputError(
            f"{quoted(written)} could mean hours, minutes or a part of a day. Write a time such as 08:00."
        )
    if re.search(r"\d+[-/.]\d+[-/.]\d+", written):
        raise InputError(f"{quoted(cell)} holds a date. Write the time alone, such as 08:00.")
    raise InputError(f"{quoted(cell)} is not a time. Write hours and minutes, such as 08:00 or 17:30.")


def _words(name: str) -> tuple[str, ...]:
    return tuple(sorted(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", name.casefold().replace(",", "."))))


def one_of(cell: Cell, what: str, labels: Mapping[str, str]) -> str:
    """The name that the cell spells out, in any case and order of words, or whose label it does."""
    written = text(cell)
    if written in labels:
        return written
    for name, label in labels.items():
        if key(written) == key(name) or _words(written) in (_words(name), _words(label)):
            return name
    guess = nearest(written, labels)
    hint = f"Did you mean {guess}? " if guess else ""
    raise InputError(f"Unknown {what} {quoted(written)}. {hint}Use one of: {', '.join(labels)}.")
