"""The settings file: conditions, prices, rules, surface factors and traffic, in planners' units."""

import tomllib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from engine.files.common import named_values
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.quoting import nearest, quoted
from engine.files.spreadsheet.source import File, decode
from engine.files.versions import check_format
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.settings import SURFACES, Prices, Rules, TrafficPeriod
from engine.problem.words import DAY_S


def _as_is(value: object) -> object:
    return value


def _time_of_day(value: Any) -> float:
    seconds = cells.clock(value)
    if not 0 <= seconds <= DAY_S:
        raise InputError('A time must be from "00:00" to "24:00". A period may end before it starts.')
    return seconds


MOST_SPREAD_PERCENT = 200
_DAY_MIN = DAY_S / 60
_TABLES = {
    "conditions": (
        *map(Column, ("wind_ms", "wind_from_deg", "temperature_c")),
        Column("surface", named_values.surface),
        Column("surface_everywhere", _as_is),
    ),
    "prices": tuple(Column(f.name, _as_is if f.type is str else None) for f in fields(Prices)),
    "rules": (
        Column("max_late_min", field="max_late_s", scale=60, most=_DAY_MIN),
        Column("max_shift_h", field="max_shift_s", scale=3_600, most=7 * 24),
        Column("service_min", field="service_s", scale=60, most=_DAY_MIN),
        Column("service_min_per_tonne", field="service_s_per_tonne", scale=60, most=_DAY_MIN),
        Column("deliveries_first", _as_is),
        Column("paid_from_midnight", _as_is),
        Column("break_after_h", field="break_after_s", scale=3_600, least=1, most=24),
        Column("break_min", field="break_s", scale=60, least=1, most=_DAY_MIN),
        Column("max_stops"),
        Column("max_distance_km"),
        Column("demand_spread_percent", field="demand_spread", scale=0.01, most=MOST_SPREAD_PERCENT),
        Column("reload_min", field="reload_s", scale=60, most=_DAY_MIN),
    ),
    "surface_factors": tuple(map(Column, SURFACES)),
}
_TRAFFIC = (
    Column("from", _time_of_day, "from_s"),
    Column("to", _time_of_day, "to_s"),
    Column("factor"),
    Column("cap_kmh"),
    Column("road_class", named_values.road_class),
)
# TOML has no null, so these take "none".
_MAY_BE_NONE = ("max_shift_h", "early_per_min", "cap_kmh", "break_after_h", "max_stops", "max_distance_km")
_NOT_ZERO = {
    "max_shift_h": 'A shift cannot last 0 hours. For no limit, write "none".',
    "break_after_h": 'This cannot be 0. For no breaks, write "none".',
    "break_min": 'A break cannot last 0 minutes. For no breaks, write break_after_h = "none".',
    **dict.fromkeys(("max_stops", "max_distance_km"), 'This cannot be 0. For no limit, write "none".'),
}
_HOME = {key.name: f"[{table}]" for table, keys in _TABLES.items() for key in keys}


def with_settings(day: Day, file: File, notes: list[str]) -> Day:
    """The day with whatever the settings file names changed."""
    document = _parse(file, notes)
    check_format(file, document.pop("format", 1))
    _check_keys(file.name, document, [*_TABLES, "traffic", "format"])
    changes: dict[str, Any] = {}
    for name, keys in _TABLES.items():
        where = f"{file.name}, [{name}]"
        values = _values(where, document.get(name, {}), keys)
        with _blaming(where, keys):
            changes[name] = replace(getattr(day, name), **values)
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
    values = _values(where, table, _TRAFFIC)
    if not {"from_s", "to_s"} <= values.keys() or not {"factor", "cap_kmh"} & values.keys():
        raise InputError(f"{where}: A traffic period needs from, to, and a factor or a cap_kmh.")
    with _blaming(where, _TRAFFIC):
        return TrafficPeriod(**values)


def _values(where: str, table: object, keys: Sequence[Column]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"{where}: This must be a heading in brackets, with lines of key = value below it.")
    _check_keys(where, table, [key.name for key in keys])
    values = {}
    for key in keys:
        if key.name in table:
            try:
                values[key.target] = _value(key, table[key.name])
            except InputError as error:
                raise InputError(f"{where}, {key.name}: {error}") from None
    return values


def _value(key: Column, value: Any) -> object:
    if isinstance(value, int) and abs(value) > 2**63:
        raise InputError("This number is too large.")
    if isinstance(value, list | dict):
        raise InputError("This must be a single value.")
    if key.read:
        return key.read(value)
    optional = key.name in _MAY_BE_NONE
    if optional and isinstance(value, str) and value.strip().casefold() == "none":
        return None
    alternative = ' or "none"' if optional else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"This must be a number without quotation marks{alternative}, not {quoted(value)}.")
    if key.name in _NOT_ZERO and value == 0:
        raise InputError(_NOT_ZERO[key.name])
    if key.name == "max_stops":
        return int(value) if value % 1 == 0 else value
    return key.scaled(value)


def _check_keys(where: str, table: dict[str, Any], known: Collection[str]) -> None:
    for name in table:
        if name in known:
            continue
        if name in _HOME:
            remedy = f"Move it below {_HOME[name]}."
        elif meant := nearest(name, known):
            remedy = f"Did you mean {meant}?"
        else:
            remedy = f"Use one of: {', '.join(known)}."
        raise InputError(f"{where}: Unknown key {quoted(name)}. {remedy}")


@contextmanager
def _blaming(where: str, keys: Sequence[Column]) -> Iterator[None]:
    """Put the file, table and key before a data class's complaint."""
    try:
        yield
    except InputError as error:
        names = [key.name for key in keys if key.target == error.field]
        raise InputError(f"{', '.join([where, *names])}: {error}") from None
