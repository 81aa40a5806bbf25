"""The units in which declared numbers are held, typed and written."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.problem.words import clock, duration


@dataclass(frozen=True, kw_only=True)
class Unit:
    """A field's value is in the `held` unit. A planner sees and types it in the `typed` one.

    `size` is one typed unit in held units. In a sentence, the figure stands at the braces of `written`.
    The figure is an amount of money if there are `money_digits`, or else what `figure` makes of the held
    value, or else the typed number.
    """

    held: str
    typed: str
    written: str = "{}"
    size: float = 1
    money_digits: int | None = None
    figure: Callable[[float], str] | None = None


def unit_named(name: str) -> Unit:
    """A unit that is held, typed and written alike."""
    return Unit(held=name, typed=name, written=f"{{}} {name}")


def _money(paid_for: str) -> Unit:
    return Unit(held=paid_for, typed=paid_for, written=f"{{}} {paid_for}", money_digits=2)


NO_UNIT = Unit(held="", typed="")
PERCENT = Unit(held="", typed="%", written="{} %", size=0.01)
PERCENT_OF_LIMIT = Unit(held="", typed="% of limit", written="{} % of the limit", size=0.01)

MINUTES = Unit(held="s", typed="minutes", size=60, figure=duration)
MINUTES_A_TONNE = Unit(held="s", typed="minutes a tonne", size=60, figure=duration)
HOURS = Unit(held="s", typed="hours", size=3_600, figure=duration)
TIME_OF_DAY = Unit(held="s", typed="", figure=clock)

CELSIUS = unit_named("°C")
DEGREES = Unit(held="degrees", typed="degrees", written="{}°")
KILOGRAMS = unit_named("kg")
KILOMETRES = unit_named("km")
KILOMETRES_AN_HOUR = unit_named("km/h")
METRES = unit_named("m")
METRES_A_SECOND = unit_named("m/s")
SQUARE_METRES = unit_named("m²")

MONEY = Unit(held="", typed="", money_digits=2)
MONEY_A_LITRE = _money("a litre")
MONEY_A_MINUTE = _money("a minute")
MONEY_AN_HOUR = _money("an hour")
MONEY_A_KILOMETRE = Unit(held="a kilometre", typed="a km", written="{} a km", money_digits=2)
MONEY_A_TONNE_OF_CO2E = Unit(held="a tonne", typed="a tonne of CO₂e", written="{} a tonne", money_digits=0)
