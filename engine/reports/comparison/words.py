"""The terms of a comparison in a planner's words. Everything here returns plain text."""

from dataclasses import replace
from typing import Any

from engine.problem import setting_words
from engine.problem.day import Day
from engine.problem.declarations import settings_of
from engine.problem.settings import Conditions, Prices
from engine.problem.words import counted
from engine.reports import wording
from engine.reports.comparison import setting_changes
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
_CONDITIONS = settings_of(Conditions)
_PRICES = settings_of(Prices)
# The title of each field of Conditions and Prices.
FIELDS = {
    **{name: field.setting.label for name, field in _CONDITIONS.items()},
    **{name: wording.sentence(field.noun) for name, field in _PRICES.items()},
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
        return setting_words.figure(_PRICES[field], value, wording.money_in(day.prices.currency))
    return wording.condition(replace(Conditions(), **{field: value}), field)


def paid_for(field: str) -> str:
    """` a litre`, to follow a price, or nothing for any other field."""
    return _PRICES[field].unit.written.format("") if field in _PRICES else ""


def cause(name: str) -> str:
    """A cause of a change in cost, by the name that its control has."""
    return FIELDS["surface"] if name == "surface" else name.capitalize()


def changes(base: Day, day: Day) -> list[str]:
    """What the day has where the base has something else."""
    return setting_changes.between(base, day) + [f"{vehicle} unlocked" for vehicle in released(base, day)]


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
