"""The settings file: conditions, prices, rules, surface factors and traffic, in planners' units."""

import math
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.quoting import nearest, quoted
from engine.files.spreadsheet.source import File, decode
from engine.files.versions import check_format
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.declarations import Choice, Number, SettingField, settings_of
from engine.problem.setting_units import TIME_OF_DAY
from engine.problem.settings import SETTING_PARTS, Rules, TrafficPeriod
from engine.problem.words import DAY_S

_LARGEST_INTEGER = 2**63
_TABLE_OF_KEY = {
    field.key: part for part, holder in SETTING_PARTS.items() for field in settings_of(holder).values()
}


def with_settings(day: Day, file: File, notes: list[str]) -> Day:
    """The day with whatever the settings file names changed."""
    document = _parse(file, notes)
    check_format(file, document.pop("format", 1))
    _check_keys(file.name, document, [*SETTING_PARTS, "traffic", "format"])
    changes: dict[str, Any] = {}
    for part, holder in SETTING_PARTS.items():
        where = f"{file.name}, [{part}]"
        values = _values(where, document.get(part, {}), holder)
        with _blaming(where, holder):
            changes[part] = replace(getattr(day, part), **values)
    if "traffic" in document:
        if not isinstance(document["traffic"], list):
            raise file.error("Start each traffic period with [[traffic]], in double brackets.")
        changes["traffic"] = tuple(
            _period(f"{file.name}, [[traffic]] number {number}", period)
            for number, period in enumerate(document["traffic"], 1)
        )
    notes += [f"{file.name}: {doubt}" for doubt in _doubts(document.get("rules", {}), changes["rules"])]
    return replace(day, **changes)


def _doubts(given: dict[str, Any], rules: Rules) -> Iterator[str]:
    if "break_min" in given and "break_after_h" not in given and rules.break_after_s is None:
        yield "This day has no breaks, so break_min changes nothing. To have them, set break_after_h too."
    if doubt := spread_doubt(given.get("demand_spread_percent", 0)):
        yield doubt


def spread_doubt(percent: float) -> str:
    """A remark on a percentage that looks like a share."""
    if 0 < percent < 1:
        return f"The spread of demand is {percent:g} %. For {100 * percent:g} %, write {100 * percent:g}."
    return ""


def _parse(file: File, notes: list[str]) -> dict[str, Any]:
    text = decode(file, notes)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise file.error(
            f"This is not valid TOML: {error}. Write numbers with a decimal point, and put text and times in "
            'straight quotation marks, as in from = "07:00".'
        ) from None


def _period(where: str, table: object) -> TrafficPeriod:
    values = _values(where, table, TrafficPeriod)
    if not {"from_s", "to_s"} <= values.keys() or not {"factor", "cap_kmh"} & values.keys():
        raise InputError(f"{where}: A traffic period needs from, to, and a factor or a cap_kmh.")
    with _blaming(where, TrafficPeriod):
        return TrafficPeriod(**values)


def _values(where: str, table: object, holder: type) -> dict[str, Any]:
    """What one table of the file gives for the fields of a data class."""
    if not isinstance(table, dict):
        raise InputError(f"{where}: This must be a heading in brackets, with lines of key = value below it.")
    by_key = {field.key: field for field in settings_of(holder).values()}
    _check_keys(where, table, by_key)
    values = {}
    for key, field in by_key.items():
        if key in table:
            try:
                values[field.name] = _value(field, table[key])
            except InputError as error:
                raise InputError(f"{where}, {key}: {error}") from None
    return values


def _value(field: SettingField, value: Any) -> object:
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise InputError("This number is too large.")
    if isinstance(value, list | dict):
        raise InputError("This must be a single value.")
    if isinstance(field.kind, Choice):
        return cells.one_of(value, field.kind.noun, field.kind.labels)
    if not isinstance(field.kind, Number):
        return value
    # TOML has no null, so a word stands for it.
    if field.is_optional and isinstance(value, str) and value.strip().casefold() == "none":
        return None
    if field.unit is TIME_OF_DAY:
        return _time_of_day(value)
    return _number(field, value)


def _time_of_day(value: Any) -> float:
    seconds = cells.clock(value)
    if not 0 <= seconds <= DAY_S:
        raise InputError('A time must be from "00:00" to "24:00". A period may end before it starts.')
    return seconds


def _number(field: SettingField, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        alternative = ' or "none"' if field.is_optional else ""
        raise InputError(f"This must be a number without quotation marks{alternative}, not {quoted(value)}.")
    if value == 0 and field.setting.if_zero:
        raise InputError(field.setting.if_zero)
    # The data class would complain in its own unit, which is not the one that the planner wrote.
    if field.key_size != 1:
        least, most = key_range(field)
        if not least <= value <= most:
            raise InputError(f"This must be from {least:g} to {most:,g}, not {value:,.10g}.")
    held = float(value * field.key_size)
    if field.is_whole and held.is_integer():
        return int(held)
    return held


def key_range(field: SettingField) -> tuple[float, float]:
    """A number's range in its key's unit. The lower end is rounded down to a figure that reads well."""
    assert isinstance(field.kind, Number)
    return math.floor(field.kind.low / field.key_size), field.kind.high / field.key_size


def _check_keys(where: str, table: dict[str, Any], known: Collection[str]) -> None:
    for name in table:
        if name in known:
            continue
        if name in _TABLE_OF_KEY:
            remedy = f"Move it below [{_TABLE_OF_KEY[name]}]."
        elif meant := nearest(name, known):
            remedy = f"Did you mean {meant}?"
        else:
            remedy = f"Use one of: {', '.join(known)}."
        raise InputError(f"{where}: Unknown key {quoted(name)}. {remedy}")


@contextmanager
def _blaming(where: str, holder: type) -> Iterator[None]:
    """Put the file, table and key before a data class's complaint."""
    try:
        yield
    except InputError as error:
        keys = [field.key for field in settings_of(holder).values() if field.name == error.field]
        raise InputError(f"{', '.join([where, *keys])}: {error}") from None
