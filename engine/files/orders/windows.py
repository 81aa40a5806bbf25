"""Which day a stops table is read for, and each row's window on it."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from functools import cache, partial

from engine.files.common.day_table import DayTable
from engine.files.orders.half_days import HalfDays
from engine.files.spreadsheet import cells, dates, times
from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.quantities import numbers_in
from engine.files.spreadsheet.quoting import listed, quoted
from engine.files.spreadsheet.table import Values
from engine.files.spreadsheet.times import Moment, Span
from engine.problem.checks import InputError
from engine.problem.stops import LATEST_WINDOW_S
from engine.problem.words import DAY_S, clock, counted

_BOUNDS = ("window_start", "window_end")
_NIGHT_SHIFT = dt.timedelta(hours=12)


class Calendar:
    """Gives the table its readers of dates and times, and then knows the day of each row.

    `found` counts the rows of each date, and `date` is the one that is read.
    """

    def __init__(self, table: DayTable, depots: Collection[int]) -> None:
        self._table = table
        self._remarks: dict[tuple[str, str], list[int]] = {}
        names = ("date", "window", *_BOUNDS)
        self._day_first, self._doubt = dates.order_of(
            c for name in names for c in table.filled(name).values()
        )
        _settle_units(table)
        # A stated unit of hours counts from midnight, so its 2 leaves no doubt.
        self._is_in_hours = any(
            match.unit == "h" and not match.guess for name in names if (match := table.matches.get(name))
        )
        table.readers["date"] = cache(partial(dates.date_of, day_first=self._day_first))
        table.readers["window"] = cache(
            partial(times.span, unit=_unit_of_spans(table), day_first=self._day_first)
        )
        for name in table.matches.keys() & set(_BOUNDS):
            table.readers[name] = cache(
                partial(times.moment, unit=table.matches[name].unit, day_first=self._day_first)
            )
        moments = {} if "date" in table.declined else {row.number: self._when(row) for row in table.rows}
        dated = {row: moment for row, moment in moments.items() if moment}
        self._days = {row: moment.date() for row, moment in dated.items()}
        self._next_morning: set[int] = set()
        # Windows that open within one night are one day's work, although they have two dates.
        if (
            dated
            and "date" not in table.matches
            and max(dated.values()) - min(dated.values()) <= _NIGHT_SHIFT
        ):
            first = min(self._days.values())
            self._next_morning = {row for row, day in self._days.items() if day > first}
            self._days = dict.fromkeys(dated, first)
        self.found = dict(
            sorted(Counter(day for row, day in self._days.items() if row not in depots).items())
        )
        self.date = next(iter(self.found)) if len(self.found) == 1 else None
        self._depots = depots
        self._half_days = HalfDays([self._written(row) for row in table.rows if row.number not in depots])

    def keep_one_day(self) -> None:
        """Leave out the rows of other dates than the one chosen, or ask which it is."""
        table = self._table
        wanted = self._table.choices.date
        have = listed([f"{day} ({counted(count, 'row')})" for day, count in self.found.items()], 10)
        first = "day" if self._day_first else "month"
        order = f"Dates such as {quoted(self._doubt)} are read with the {first} first."
        have += f". {order}" if self._doubt else "."
        if wanted is None and len(self.found) > 1:
            raise table.question(
                "date", f"A plan is for one day, and the orders are for {have} Choose one.", list(self.found)
            )
        if wanted is None or (table.choices.date_has_other_use and not self.found):
            return None
        if not self.found:
            return table.note("No column holds dates of delivery, so the date chosen was not used.")
        try:
            self.date = dates.date_of(wanted, day_first=self._day_first)
        except InputError as error:
            raise table.question("date", f"{error} The orders are for {have}", list(self.found)) from None
        if self.date not in self.found:
            raise table.question(
                "date", f"No order is for {self.date}. They are for {have}", list(self.found)
            )
        others = {row for row, day in self._days.items() if day != self.date}
        if others >= set(self._depots):
            others -= set(self._depots)
        table.skip(
            others, f"Left out, because only {self.date} is planned. {order if self._doubt else ''}".strip()
        )
        undated = [
            row.number
            for row in table.rows
            if row.number not in self._days and row.number not in self._depots
        ]
        if len(self.found) > 1 and undated:
            table.note(f"There is no date, so this is planned for {self.date}.", undated)
        return None

    def window(self, row: int, values: Values) -> tuple[float | None, float | None]:
        """The row's window in seconds after midnight."""
        whole: Span = values.get("window", Span(values.get("window_start_s"), values.get("window_end_s")))
        if not self._is_in_hours:
            whole = self._half_days.settled(whole, of_depot=row in self._depots)
        field = "window" if "window" in values else "window_end_s"
        start, end = (bound and bound.seconds for bound in (whole.start, whole.end))
        remark = whole.remark
        if (
            whole.start
            and whole.end
            and whole.start.date
            and whole.end.date
            and whole.end.date != whole.start.date
        ):
            end = whole.end.seconds + DAY_S * (whole.end.date - whole.start.date).days
            if end < whole.start.seconds:
                raise InputError(
                    "The window ends on an earlier date than it starts. Correct one.", field=field
                )
            end = min(end, LATEST_WINDOW_S - DAY_S)
        elif end == 0 and not start:
            start = None
            end = None
            remark = "Read a window that ends at 00:00 as open all day."
        elif start is not None and end is not None and end < start <= DAY_S:
            end = end + DAY_S
            remark = "The window ends before it starts, so it runs past midnight."
        elif start is not None and start == end and field == "window":
            remark = "One time alone is read as an appointment: the window starts and ends then."
        for bound, seconds in (("window_start_s", start), ("window_end_s", end)):
            if not 0 <= (seconds or 0) <= LATEST_WINDOW_S:
                complaint = f"A time must be from 00:00 to {LATEST_WINDOW_S / 3_600:g}:00."
                raise InputError(complaint, field="window" if field == "window" else bound)
        if remark:
            self._remarks.setdefault((remark, field), []).append(row)
        shift = DAY_S if row in self._next_morning else 0
        return (None if start is None else start + shift), (None if end is None else end + shift)

    def note_windows(self) -> None:
        """Say what was made of the windows that were not plain."""
        for (remark, field), rows in self._remarks.items():
            self._table.note(remark, rows, field)
        if self._next_morning:
            self._table.note(
                f"These are for the morning after {self.date}, in the same plan.", sorted(self._next_morning)
            )
        for name in _BOUNDS:
            written = self._table.filled(name).items()
            if utc := [
                row
                for row, cell in written
                if isinstance(cell, str) and re.search(r"\d ?(z|utc)$", cell, re.I)
            ]:
                self._table.note(
                    "These times are in UTC, and are read as written, not as local time.", utc, f"{name}_s"
                )

    def _written(self, row: Row) -> Span:
        read: Values = {}
        for name in ("window", *_BOUNDS):
            if (cell := self._table.cell(row, name)) != "":
                with suppress(InputError):
                    read[name] = self._table.readers[name](cell)
        window: Span = read.get("window", Span(read.get("window_start"), read.get("window_end")))
        return window

    def _when(self, row: Row) -> dt.datetime | None:
        for name in ("date", "window", *_BOUNDS):
            if (cell := self._table.cell(row, name)) != "":
                with suppress(InputError):
                    value = self._table.readers[name](cell)
                    if isinstance(value, dt.date):
                        return dt.datetime.combine(value, dt.time())
                    value = (value.start or value.end) if isinstance(value, Span) else value
                    if isinstance(value, Moment) and value.date and value.date.year < 9_000:
                        return dt.datetime.combine(value.date, dt.time()) + dt.timedelta(
                            seconds=value.seconds
                        )
        return None


def _unit_of_spans(table: DayTable) -> str:
    """8-12 and 0800-1200 go without saying, but 480-720 is a guess."""
    match = table.matches.get("window")
    if match is None or (match.chosen and match.unit):
        return match.unit if match else ""
    likely = times.likely_unit(
        [bound for cell in table.sample(match.at) for bound in times.bare_bounds(cell)]
    )
    if likely not in ("min", "s"):
        match.unit = ""
    elif match.unit not in ("min", "s"):
        match.unit = likely
        match.guess = "no unit is stated"
    return match.unit or likely or "hhmm"


def _settle_units(table: DayTable) -> None:
    """Starts and ends are written alike, so their bare numbers are judged together."""
    matches = [table.matches[name] for name in _BOUNDS if name in table.matches]
    likely = times.likely_unit([cell for match in matches for cell in table.sample(match.at)])
    stated = next((match.unit for match in matches if match.unit), "")
    for match in matches:
        numbers = numbers_in(table.sample(match.at))
        if not numbers or (match.chosen and match.unit):
            match.unit = match.unit if numbers else ""
            continue
        match.unit = match.unit or stated
        # "Opening hours" and "(hh:mm)" say that these are times, more than how they are written.
        if not match.unit or (match.unit in ("h", "hhmm") and likely != match.unit and any(numbers)):
            match.unit = likely
            example = next(
                cell for cell in table.sample(match.at) if cells.rough_number(cell) == max(numbers)
            )
            with suppress(InputError):
                seconds = (times.moment(example, likely) or Moment(0)).seconds
                match.guess = f"no unit is stated, so {cells.text(example)} is {clock(seconds)}"
