"""The terms of a comparison in a planner's words. Everything here returns plain text."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from engine.physics.traffic import build_periods
from engine.problem.day import Day
from engine.problem.settings import Conditions
from engine.problem.words import counted, duration
from engine.reports import wording
from engine.reports.comparison import rule_changes
from engine.reports.wording import Money
from engine.whatif.results import Comparison, Outcome
from engine.whatif.scenario_routes import released

STEPS = {"kept": "Same routes, same speeds", "retuned": "Same routes, re-tuned", "replanned": "Re-planned"}
VERDICTS = {
    "unsearched": "Not re-planned yet",
    "keep": "No real gain: keep the routes",
    "replan": "A real gain: re-plan",
    "must_replan": "The routes fail: re-plan",
    "other_stops": "Serves other stops: costs do not compare",
}
FIELDS = {
    "wind_ms": "Wind speed",
    "wind_from_deg": "Wind direction",
    "temperature_c": "Temperature",
    "surface": "Asphalt type",
    "fuel_per_l": "Fuel price",
    "wage_per_h": "Wage",
    "carbon_per_tonne": "Carbon price",
}
# Each price's name, and what it is paid for.
_PRICES = {
    "fuel_per_l": ("fuel", "a litre"),
    "wage_per_h": ("wage", "an hour"),
    "carbon_per_tonne": ("carbon", "a tonne"),
    "per_km": ("running cost", "a km"),
    "late_per_min": ("lateness", "a minute"),
    "early_per_min": ("early service", "a minute"),
}
_CENTS_BELOW = 2_000


def money_for(comparison: Comparison) -> Money:
    """With cents on any but a large day, since what re-planning gains is often small."""
    return Money(comparison.day.prices.currency, 2 if comparison.base.total_cost < _CENTS_BELOW else 0)


def gap(money: Money, amount: float, other: float) -> float:
    """`amount` less `other` as they are shown, so that a reader's own subtraction agrees."""
    return round(round(amount, money.digits) - round(other, money.digits), money.digits)


def signed(money: Money, amount: float) -> str:
    """`+€12`, `−€3`, `€0`."""
    return ("+" if round(amount, money.digits) > 0 else "") + money(amount)


def percent(share: float, *, sign: bool = False) -> str:
    """`4.3 %`, or with `sign`, `+4.3 %`."""
    return f"{'+' if sign and round(100 * share, 1) > 0 else ''}{wording.number(100 * share, 1)} %"


def setting(day: Day, field: str, value: Any) -> str:
    """A value of one field of Conditions or Prices."""
    if field == "wind_from_deg":
        return f"from {wording.compass_point(value)}"
    if field in _PRICES:
        return Money(day.prices.currency, 0 if field == "carbon_per_tonne" else 2)(value)
    return wording.condition(replace(Conditions(), **{field: value}), field)


def paid_for(field: str) -> str:
    """` a litre`, to follow a price, or nothing for any other field."""
    return f" {_PRICES[field][1]}" if field in _PRICES else ""


def cause(name: str) -> str:
    """A cause of a change in cost, by the name that its control has."""
    return FIELDS["surface"] if name == "surface" else name.capitalize()


def changes(base: Day, day: Day) -> list[str]:
    """What the day has where the base has something else."""
    then = base.conditions
    now = day.conditions
    found = []
    if (then.wind_ms, then.wind_from_deg) != (now.wind_ms, now.wind_from_deg):
        found.append(f"wind {wording.wind(now)}" if now.wind_ms else "no wind")
    for field in ("temperature_c", "surface"):
        found += [wording.condition(now, field)] * (
            wording.condition(then, field) != wording.condition(now, field)
        )
    for price in fields(day.prices):
        value = getattr(day.prices, price.name)
        if price.name in _PRICES and value != getattr(base.prices, price.name):
            name, unit = _PRICES[price.name]
            found.append(
                f"no {name}" if value is None else f"{name} {setting(day, price.name, value)} {unit}"
            )
    if day.traffic != base.traffic:
        found.append(f"traffic slow for {_slow_hours(day)}" if day.traffic else "no traffic")
    if day.fleet != base.fleet:
        found += rule_changes.of_fleet(base, day)
    found += rule_changes.of_rules(base.rules, day.rules)
    found += ["other surface factors"] * (day.surface_factors != base.surface_factors)
    return found + [f"{vehicle} unlocked" for vehicle in released(base, day)]


def _slow_hours(day: Day) -> str:
    """`24 h (down to 45 % of the limit)`."""
    periods = build_periods(day.traffic)
    slow = (periods["factor"] < 1).any(axis=1) | np.isfinite(periods["cap_ms"]).any(axis=1)
    factor = min(each.factor for each in day.traffic)
    caps = [each.cap_kmh for each in day.traffic if each.cap_kmh]
    worst = [f"{100 * factor:.0f} % of the limit"] * (factor < 1) + [f"{min(caps or [0]):g} km/h"] * bool(
        caps
    )
    hours = duration(float((periods["to_s"] - periods["from_s"])[slow].sum()))
    return f"{hours} (down to {' or '.join(worst)})" if worst else hours


def described(base: Day, day: Day) -> str:
    """`Wind 20 m/s from W, 0 °C`."""
    text = ", ".join(changes(base, day)) or "the same as the base"
    return text[0].upper() + text[1:]


def changed_in(outcome: Outcome) -> str:
    """The paper's p, with the cases behind it: `67 % (2 of 3)`."""
    if outcome.p is None:
        return "–"
    return f"{100 * outcome.p:.0f} % ({outcome.changes} of {outcome.searches})"


def broken(count: int) -> str:
    """`breaks 2 rules`, or nothing."""
    return f"breaks {counted(count, 'rule')}" if count else ""


def quoted(names: list[str]) -> str:
    """`“a” and “b”`."""
    return wording.listed([f"“{name}”" for name in names])
