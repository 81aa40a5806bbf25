"""What a scenario's settings and fleet have where the base's have something else, as plain text.

A setting is described by its declared phrase, unless it shares a phrase with another here.
"""

from dataclasses import replace

import numpy as np

from engine.physics.traffic import build_periods
from engine.problem import setting_words
from engine.problem.day import Day
from engine.problem.declarations import SettingField, settings_beyond, settings_of
from engine.problem.fleet import VehicleType
from engine.problem.settings import BASIC_CONDITIONS, Conditions, Prices, Rules
from engine.problem.words import duration
from engine.reports import wording, working_day

# What it means when a type no longer has one of its `working_day.terms`.
_WITHOUT = {
    "hours": "works at any time",
    "volume": "no limit on volume",
    "skills": "has no skills",
    "caps": "no caps of its own",
    "breaks": "takes breaks if over 3.5 t",
    "correction": "no fuel correction",
}
# The fields of a type that its terms and its count describe.
_OF_TERMS = (
    "depot",
    "shift_start_s",
    "shift_end_s",
    "volume",
    "skills",
    "max_stops",
    "max_distance_km",
    "takes_breaks",
    "fuel_correction",
    "count",
)
_RULE_NAMED_FIRST = "max_shift_s"


def between(base: Day, day: Day) -> list[str]:
    """A phrase for each thing that a scenario can change and that differs."""
    money = wording.money_in(day.prices.currency)
    found = _of_conditions(base.conditions, day.conditions, money)
    found += _each_changed(list(settings_of(Prices).values()), base.prices, day.prices, money)
    if day.traffic != base.traffic:
        found.append(f"traffic slow for {_slow_hours(day)}" if day.traffic else "no traffic")
    if day.fleet != base.fleet:
        found += _of_fleet(base, day)
    if day.rules != base.rules:
        old_phrases = _rule_phrases(base.rules, money)
        new_phrases = _rule_phrases(day.rules, money)
        found += [text for text in new_phrases if text not in old_phrases] or ["other rules"]
    if day.surface_factors != base.surface_factors:
        found.append("other surface factors")
    return found


def _each_changed(
    settings: list[SettingField], then: object, now: object, money: setting_words.WriteMoney
) -> list[str]:
    changed = [field for field in settings if getattr(then, field.name) != getattr(now, field.name)]
    phrases = [setting_words.phrase(field, getattr(now, field.name), money) for field in changed]
    return list(filter(None, phrases))


def _of_conditions(then: Conditions, now: Conditions, money: setting_words.WriteMoney) -> list[str]:
    found = []
    if (then.wind_ms, then.wind_from_deg) != (now.wind_ms, now.wind_from_deg):
        found.append(f"wind {wording.wind(now)}" if now.wind_ms else "no wind")
    for name in ("temperature_c", "surface"):
        if wording.condition(then, name) != wording.condition(now, name):
            found.append(wording.condition(now, name))
    return found + _each_changed(settings_beyond(Conditions, BASIC_CONDITIONS), then, now, money)


def _rule_phrases(rules: Rules, money: setting_words.WriteMoney) -> list[str]:
    phrases = {
        name: setting_words.phrase(field, getattr(rules, name), money)
        for name, field in settings_of(Rules).items()
    }
    breaks = working_day.break_rule(rules)
    phrases["break_after_s"] = f"breaks of {breaks}" if breaks else "no breaks"
    del phrases["break_s"]
    caps = working_day.caps(rules)
    phrases["max_stops"] = f"at most {caps} a route" if caps else "no cap on a route’s stops or distance"
    del phrases["max_distance_km"]
    return [phrases.pop(_RULE_NAMED_FIRST), *phrases.values()]


def _slow_hours(day: Day) -> str:
    """`24 h (down to 45 % of the limit)`."""
    periods = build_periods(day.traffic)
    slow = (periods["factor"] < 1).any(axis=1) | np.isfinite(periods["cap_ms"]).any(axis=1)
    hours = duration(float((periods["to_s"] - periods["from_s"])[slow].sum()))
    worst = []
    if (factor := min(period.factor for period in day.traffic)) < 1:
        worst.append(f"{100 * factor:.0f} % of the limit")
    if caps_kmh := [period.cap_kmh for period in day.traffic if period.cap_kmh]:
        worst.append(f"{min(caps_kmh):g} km/h")
    return f"{hours} (down to {' or '.join(worst)})" if worst else hours


def _of_fleet(base: Day, day: Day) -> list[str]:
    """The fleet as a whole if its vehicles differ, and a phrase for each type whose number or terms do."""
    old = {kind.name: kind for kind in base.fleet}
    found = [
        f"{kind.label} ({terms})"
        for kind in day.fleet
        if kind.name in old and (terms := _new_terms(base, old[kind.name], day, kind))
    ]
    same_vehicles = len(day.fleet) == len(old) and all(
        kind.name in old
        and replace(kind, **{name: getattr(old[kind.name], name) for name in _OF_TERMS}) == old[kind.name]
        for kind in day.fleet
    )
    if found and same_vehicles:
        return found
    kinds = (k.label if k.count is None else f"{k.count} × {k.label}" for k in day.fleet if k.count != 0)
    return [f"another fleet ({', '.join(kinds) or 'no vehicles'})", *found]


def _new_terms(base: Day, old: VehicleType, day: Day, new: VehicleType) -> str:
    def terms(of: Day, kind: VehicleType) -> dict[str, str]:
        count = "as many as needed" if kind.count is None else f"{kind.count or 'none'} available"
        return {"count": count, **working_day.terms(of, kind)}

    then = terms(base, old)
    now = terms(day, new)
    return ", ".join(
        filter(None, (text or _WITHOUT.get(topic) for topic, text in now.items() if text != then[topic]))
    )
