"""From `--scenario` and `--likelihood` to scenarios and shares."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine import PRESETS, Day, InputError, Scenario
from engine.cli.inputs import blaming, direction
from engine.files.common import named_values
from engine.files.day_review import with_fleet
from engine.files.settings import with_settings
from engine.files.spreadsheet.quoting import key, nearest
from engine.files.spreadsheet.source import load
from engine.problem.scenario import LONGEST_NAME, PARTS, READY_MADE

# The part of a Day, and its field, that each key sets to a number.
_NUMBERS = {
    "wind-speed": ("conditions", "wind_ms"),
    "wind-from": ("conditions", "wind_from_deg"),
    "temperature": ("conditions", "temperature_c"),
    "fuel-price": ("prices", "fuel_per_l"),
    "wage": ("prices", "wage_per_h"),
    "carbon-price": ("prices", "carbon_per_tonne"),
    "late-price": ("prices", "late_per_min"),
    "early-price": ("prices", "early_per_min"),
}
KEYS = (*_NUMBERS, "surface", "surface-everywhere", "vehicle", "fleet", "settings")
_SPELLINGS = {key(name): name for name in KEYS} | {key(field): name for name, (_, field) in _NUMBERS.items()}
_SPELLINGS["wind"] = "wind-speed"
_MISSPELT = 0.8


def parse_scenario(text: str, base: Day, notes: list[str]) -> Scenario:
    """`NAME:KEY=VALUE,...`, or a ready-made one's name. What it does not name is the base's."""
    with blaming(f'--scenario "{text}"'):
        # A name may hold colons, and so may a value. The last colon before the first = parts them.
        head, equals, _ = text.partition("=")
        name = head.rpartition(":")[0] if equals or ":" in head else head
        changes = text[len(name) :].removeprefix(":")
        name = name.strip() or changes.strip()[:LONGEST_NAME]
        day = base
        if ":" not in text and not equals and (ready_made := _ready_made(name)):
            return Scenario.ready_made(ready_made, base)
        for change in filter(str.strip, re.split(r",(?=[^,]*=)", changes.strip().rstrip(","))):
            day = _changed(day, change, notes)
        if day == base:
            notes.append(f'Scenario "{name}" is the same as the base.')
        parts = {part: getattr(day, part) for part in PARTS if getattr(day, part) != getattr(base, part)}
        return Scenario(name=name, **parts)


def _ready_made(name: str) -> str | None:
    for known in READY_MADE:
        if key(known) == key(name) and "-" not in re.sub(r"(?<=\w)-(?=[^\W\d])", "", name):
            return known
    if meant := nearest(name, READY_MADE, likeness=_MISSPELT):
        raise InputError(f'Did you mean "{meant}"? For a scenario of your own, write NAME:KEY=VALUE.')
    return None


def _changed(day: Day, change: str, notes: list[str]) -> Day:
    written, _, value = (part.strip() for part in change.partition("="))
    name = _SPELLINGS.get(key(written))
    if name is None:
        meant = nearest(written, KEYS)
        hint = f"Did you mean {meant}? " if meant else ""
        raise InputError(f'Unknown key "{written}". {hint}Use one of: {", ".join(KEYS)}.')
    if not value:
        raise InputError(f"{name} needs a value, as in {name}=VALUE.")
    if name.startswith("surface"):
        everywhere = name != "surface" or day.conditions.surface_everywhere
        now = replace(day.conditions, surface=named_values.surface(value), surface_everywhere=everywhere)
        return replace(day, conditions=now)
    if name == "vehicle":
        return replace(day, fleet=(PRESETS[named_values.preset(value)],))
    if name == "fleet":
        return with_fleet(day, load(Path(value).expanduser()), notes)
    if name == "settings":
        return with_settings(day, load(Path(value).expanduser(), may_be_empty=True), notes)
    part, field = _NUMBERS[name]
    amount = direction(value) if name == "wind-from" else _number(value.removesuffix("%"), name)
    if value.startswith("+") and not value.endswith("%") and name != "temperature":
        raise InputError(
            f'Is {name} "{value}" a change? Give the new value itself, or a change such as +30%.'
        )
    if value.endswith("%"):
        if value[0] not in "+-−" or name == "temperature":
            raise InputError(f'{name} cannot be "{value}". Prices and wind speed take a change such as +30%.')
        amount = (getattr(getattr(day, part), field) or 0.0) * (1 + amount / 100)
    return replace(day, **{part: replace(getattr(day, part), **{field: amount})})


def parse_likelihoods(texts: Sequence[str]) -> dict[str, float]:
    """Each is `NAME=SHARE`, with a share such as 0.3 or 30%."""
    shares: dict[str, float] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        with blaming(f'--likelihood "{text}"'):
            if not name:
                raise InputError("Write NAME=SHARE, such as base=0.7 or gale=30%.")
            if name.casefold() in map(str.casefold, shares):
                raise InputError(f'"{name}" has a likelihood already.')
            shares[name] = _number(value.removesuffix("%"), "A likelihood") / (100 if "%" in value else 1)
    return shares


def _number(text: str, what: str) -> float:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f'{what} must be a number with a decimal point and no unit, not "{text}".')
    return value
