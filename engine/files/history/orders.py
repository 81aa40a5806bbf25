"""Order history: a row for each order, a column for each customer, or a column for each date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.files.column_headings import HISTORY_LEXICON
from engine.files.history import values
from engine.files.history.column_units import unit_in
from engine.files.history.sheet import Clue, Positions, Sheet, Values
from engine.files.spreadsheet import dates, quantities
from engine.files.spreadsheet.clutter import is_word_for_total
from engine.files.spreadsheet.heading_words import is_nameless
from engine.files.spreadsheet.quoting import folded, listed, quoted, rows_named
from engine.files.spreadsheet.unit_words import unit_named
from engine.problem.checks import InputError
from engine.problem.settings import MAX_WIND_MS, TEMPERATURE_RANGE_C

_WEATHER = {"temperature": TEMPERATURE_RANGE_C, "wind": (0.0, MAX_WIND_MS)}
_UNIT_AT_END = re.compile(r"\s*(?:[(\[]([^()\[\]]{1,12})[)\]]|_(kg|lbs?|t))$", re.I)


@dataclass(frozen=True)
class Orders:
    """Each order's customer (a position in `customers`), day (an ordinal), amount, weather and row.

    `names` are the customers' names where the file has them beside their ids, and otherwise blank.
    """

    customers: tuple[str, ...]
    names: tuple[str, ...]
    customer: Positions
    day: Positions
    kg: Values
    weather: Values
    row: Positions


class Scale(NamedTuple):
    """What the user has said of all the amounts in a table with many columns of them."""

    unit: str = ""
    factor: float = 1.0


def same_customer(label: str) -> str:
    """One spelling for `ACME  Ltd` and `Acme Ltd`."""
    return " ".join(folded(label).split())


def date_columns(sheet: Sheet) -> list[int]:
    """The columns headed by a date, if the table is laid out so."""
    found = [at for at, heading in enumerate(sheet.headings) if quantities.mostly(values.has_date, [heading])]
    return found if len(found) > 2 else []


def customer_columns(sheet: Sheet) -> list[int]:
    """The columns that could each hold one customer's amounts. None do where a column lists customers."""

    def are_amounts(at: int) -> bool:
        return quantities.mostly(lambda cell: values.is_amount(cell, "quantity"), sheet.sample(at))

    def is_amounts_of_one(at: int, heading: str) -> bool:
        meant = HISTORY_LEXICON.meanings_of(heading)
        counts_rows = not heading or meant == {"id"} or (is_nameless(heading) and "nnamed" in heading)
        is_total = is_word_for_total(heading, HISTORY_LEXICON)
        return not (_is_about_the_day(heading) or counts_rows or is_total) and are_amounts(at)

    taken = {at for name, at in sheet.at.items() if name in ("date", "start", "end", *_WEATHER)}
    found = [
        at
        for at, heading in enumerate(sheet.headings)
        if at not in taken and sheet.sample(at) and is_amounts_of_one(at, heading)
    ]
    listing = "customer" in sheet and (sheet.at["customer"] not in found or _repeats_days(sheet))
    return [] if listing or _repeats_days(sheet) or len(found) < 2 else found


def _is_about_the_day(heading: str) -> bool:
    """Such as `rain`, but not a customer such as `Holiday Inn`."""
    return "calendar" in HISTORY_LEXICON.meanings_of(heading) and not re.search(r"\d|[a-z] [A-Z]", heading)


def _is_other_weather(heading: str) -> bool:
    return _is_about_the_day(heading) and "sky" in HISTORY_LEXICON.meanings_of(heading)


def _repeats_days(sheet: Sheet) -> bool:
    days = sheet.column(sheet.at["date"]) if "date" in sheet else []
    return 2 * len(set(days)) < len(days)


def read_orders(sheet: Sheet, calendar: Sheet | None, kind: str, scale: Scale) -> Orders:
    """The orders of any layout, with dates and weather from the `calendar` where the table lacks them."""
    if by_date := date_columns(sheet):
        return _by_date(sheet, calendar, by_date, scale)
    by_customer = customer_columns(sheet)
    amount = "pickup" if kind == "pickup" and "pickup" in sheet else "quantity"
    if not by_customer and "customer" not in sheet:
        raise sheet.lacking("No column says which customer an order is for.", "customer=Account")
    if not by_customer and amount not in sheet:
        raise sheet.lacking("No column holds the orders' weight.", "quantity_kg=Pallets*400")
    days, weather = _days_and_weather(sheet, calendar)
    if not by_customer:
        return _listed(sheet, amount, days, weather)
    kg = _matrix(sheet, by_customer, scale, "customers")
    rows, columns = np.nonzero(~np.isnan(kg) & sheet.finish()[:, None])
    labels = [_without_unit(sheet.headings[at]) for at in by_customer]
    who = [labels[column] for column in columns]
    return _orders(who, [""] * len(who), days[rows], kg[rows, columns], weather[rows], sheet.numbers[rows])


def _listed(sheet: Sheet, amount: str, days: Values, weather: Values) -> Orders:
    who, names = _customers(sheet)
    if "unit" in sheet and not sheet.unit(amount) and sheet.factors.get(amount, 1) == 1:
        kg = sheet.amounts_at(sheet.at[amount], amount, "kg", needed=False)
        sheet.read_as.append(f"{sheet.title(sheet.at[amount])} as {amount}")
        kg *= [quantities.KG.get(unit_named(unit) if unit else "kg", np.nan) for unit in sheet.texts("unit")]
        sheet.leave_out(np.isnan(kg), "the amount is blank, or its unit is not one of weight.")
    else:
        kg = sheet.amounts(amount, needed=False)
        blank = np.array([cell == "" for cell in sheet.column(sheet.at[amount])]) & sheet.good
        # Beside a column of pickups, a blank only says that the row is of the other kind.
        if blank.any() and not ("quantity" in sheet and "pickup" in sheet):
            where = rows_named(sheet.numbers[blank].tolist())
            sheet.note(Clue(f"Left out {where}: {sheet.title(sheet.at[amount])} is blank."))
    if amount == "quantity" and "pickup" in sheet:
        sheet.note(f"For {sheet.title(sheet.at['pickup'])}, learn from the file again as the kind pickup.")
    rows = np.flatnonzero(sheet.finish() & ~np.isnan(kg))
    who = [who[row] for row in rows]
    names = [names[row] for row in rows]
    return _orders(who, names, days[rows], kg[rows], weather[rows], sheet.numbers[rows])


def _by_date(sheet: Sheet, calendar: Sheet | None, positions: list[int], scale: Scale) -> Orders:
    if "customer" not in sheet and 0 in positions:
        raise sheet.lacking("No column says which customer a row is for.", "customer=A")
    sheet.at.setdefault("customer", 0)
    who, names = _customers(sheet)
    written = [sheet.headings[at] for at in positions]
    day_first = sheet.day_first(written)
    days = np.array([dates.date_of(each, day_first=day_first).toordinal() for each in written], dtype=float)
    weather = _weather_on(days, calendar) if calendar else np.full((len(days), len(_WEATHER)), np.nan)
    kg = _matrix(sheet, positions, scale, "dates")
    rows, columns = np.nonzero(~np.isnan(kg) & sheet.finish()[:, None])
    who = [who[row] for row in rows]
    names = [names[row] for row in rows]
    return _orders(who, names, days[columns], kg[rows, columns], weather[columns], sheet.numbers[rows])


def _customers(sheet: Sheet) -> tuple[list[str], list[str]]:
    who = sheet.texts("customer")
    sheet.leave_out(np.array([not label for label in who]), "no customer is named.")
    totals = {label for label in set(who) if is_word_for_total(label, HISTORY_LEXICON)}
    sheet.leave_out(np.array([label in totals for label in who]), "these are totals.")
    return who, sheet.texts("name") if "name" in sheet else [""] * len(who)


def _matrix(sheet: Sheet, positions: list[int], scale: Scale, of_what: str) -> Values:
    stated = [scale.unit or _unit_at_end(sheet.headings[at]) for at in positions]
    doubt = "" if all(stated) or scale.factor != 1 else ", assumed"
    stated = [unit or "kg" for unit in stated]
    titles = listed([sheet.title(at) for at in positions], 3)
    sheet.read_as.append(f"{titles} as {of_what} ({', '.join(dict.fromkeys(stated))}{doubt})")
    columns = [
        sheet.amounts_at(at, "quantity", unit, needed=False)
        for at, unit in zip(positions, stated, strict=True)
    ]
    return np.column_stack(columns) * scale.factor


def _unit_at_end(heading: str) -> str:
    found = _UNIT_AT_END.search(heading)
    return unit_in(found[0], "quantity") if found and unit_named(found[1] or found[2]) else ""


def _without_unit(heading: str) -> str:
    return _UNIT_AT_END.sub("", heading) if _unit_at_end(heading) else heading


def _has_dates(sheet: Sheet) -> bool:
    starts = sheet.sample(sheet.at["start"]) if "start" in sheet else []
    is_dated = (quantities.mostly(test, starts) for test in (values.has_date, values.is_day_number))
    return "date" in sheet or (bool(starts) and any(is_dated))


def _days(sheet: Sheet) -> Values:
    days = sheet.moments("date" if "date" in sheet else "start")[0]
    sheet.leave_out(np.isnan(days), "there is no date.")
    return days


def _weather(sheet: Sheet) -> Values:
    free = (at for at in range(len(sheet.headings)) if at not in sheet.at.values())
    if others := [sheet.title(at) for at in free if _is_other_weather(sheet.headings[at])]:
        sheet.note(f"Did not use {listed(others)}: of a day's weather, a plan knows temperature and wind.")
    # Meteostat's tables name no unit, and theirs is km/h.
    assumed = (
        {"wind": "kmh"} if "wind" in sheet and folded(sheet.headings[sheet.at["wind"]]) == "wspd" else {}
    )
    return np.column_stack(
        [sheet.within(name, *bounds, assumed.get(name, "")) for name, bounds in _WEATHER.items()]
    )


def _days_and_weather(sheet: Sheet, calendar: Sheet | None) -> tuple[Values, Values]:
    if _has_dates(sheet):
        days = _days(sheet)
        weather = _weather(sheet)
        return days, np.where(
            np.isnan(weather), _weather_on(days, calendar), weather
        ) if calendar else weather
    if calendar is None:
        raise sheet.lacking(
            "No column holds dates. If they are in a second file, give that as the calendar.", "date=Day"
        )
    days, weather = _calendar(calendar)
    if len(days) != len(sheet.good):
        raise InputError(
            f"{sheet.name} has no dates, so its {len(sheet.good):,} rows must pair with those of "
            f"{calendar.name}, which has {len(days):,}. Give both the same rows, or add a column of dates."
        )
    sheet.leave_out(np.isnan(days), f"{quoted(calendar.name)} has no date there.")
    return days, weather


def _calendar(calendar: Sheet) -> tuple[Values, Values]:
    if not _has_dates(calendar):
        raise calendar.error("A calendar needs a column of dates. Is this the order history itself?")
    days = _days(calendar)
    weather = _weather(calendar)
    calendar.finish()
    return days, weather


def _weather_on(days: Values, calendar: Sheet) -> Values:
    known = dict(zip(*_calendar(calendar), strict=True))
    ours = set(days[~np.isnan(days)])
    if not any(name in calendar for name in _WEATHER):
        calendar.note(
            "No column holds the day's mean temperature or wind, so it was not used. "
            'Head them "temperature" and "wind".'
        )
    elif ours.isdisjoint(known):
        calendar.note("None of its dates is in the order history, so it was not used.")
    elif lacking := len(ours - known.keys()):
        calendar.note(f"It has no weather for {lacking:,} of the {len(ours):,} dates with orders.")
    return np.array([known.get(day, [np.nan] * len(_WEATHER)) for day in days])


def _orders(
    who: Sequence[str], names: Sequence[str], days: Values, kg: Values, weather: Values, rows: Positions
) -> Orders:
    spelling = {label: same_customer(label) for label in set(who)}
    latest = {spelling[label]: (label, name) for label, name in zip(who, names, strict=True)}
    numbers = {key: number for number, key in enumerate(sorted(latest))}
    return Orders(
        customers=tuple(latest[key][0] for key in numbers),
        names=tuple(latest[key][1] for key in numbers),
        customer=np.array([numbers[spelling[label]] for label in who], dtype=np.int64),
        day=days.astype(np.int64),
        kg=kg,
        weather=weather,
        row=rows,
    )
