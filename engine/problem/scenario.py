"""Other circumstances for the same stops, and the ready-made ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.words import DAY_S

PARTS = ("conditions", "prices", "traffic", "fleet", "rules", "surface_factors")
BASE = "Base"  # the name of the unchanged day
LONGEST_NAME = 40
MOST_SCENARIOS = 6  # in one comparison


@dataclass(frozen=True, kw_only=True, slots=True)
class Scenario:
    """Parts of a day under a name. A part left as None is the base day's."""

    name: str
    conditions: Conditions | None = None
    prices: Prices | None = None
    traffic: tuple[TrafficPeriod, ...] | None = None
    fleet: tuple[VehicleType, ...] | None = None
    rules: Rules | None = None
    surface_factors: SurfaceFactors | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError("A scenario needs a name.", field="name")
        if len(self.name) > LONGEST_NAME:
            raise InputError(
                f"A scenario's name may have {LONGEST_NAME} characters, not {len(self.name):,}.", field="name"
            )
        for part in ("traffic", "fleet"):
            if getattr(self, part) is not None:
                object.__setattr__(self, part, tuple(getattr(self, part)))

    @staticmethod
    def of(day: Day, name: str) -> "Scenario":
        """Everything about a day but its places and legs."""
        return Scenario(name=name, **{part: getattr(day, part) for part in PARTS})

    @staticmethod
    def ready_made(name: str, base: Day) -> "Scenario":
        """A scenario of docs/reference/comparisons.md, such as `Winter gale`, as a change to `base`."""
        check_choice(name, "name", "ready-made scenario", READY_MADE)
        return Scenario(name=name, **READY_MADE[name](base))

    def applied_to(self, base: Day) -> Day:
        """The base day in this scenario."""
        parts = {part: value for part in PARTS if (value := getattr(self, part)) is not None}
        return replace(base, **parts)


_Change = Callable[[Day], dict[str, Any]]
_RUSH_HOURS = (
    TrafficPeriod(from_s=7 * 3_600, to_s=9 * 3_600, factor=0.6),
    TrafficPeriod(from_s=16 * 3_600, to_s=18 * 3_600, factor=0.6),
)


def _weather(**values: Any) -> _Change:
    return lambda day: {"conditions": replace(day.conditions, **values)}


def _dearer(price: str, factor: float) -> _Change:
    return lambda day: {"prices": replace(day.prices, **{price: factor * getattr(day.prices, price)})}


def _reversed_wind(day: Day) -> dict[str, Any]:
    return _weather(wind_from_deg=(day.conditions.wind_from_deg + 180) % 360)(day)


def _heavier_traffic(day: Day) -> dict[str, Any]:
    """A tenth slower all day, and slow periods a quarter slower, or two rush hours if there are none."""
    slower = tuple(
        replace(
            period,
            factor=max(0.01, 0.75 * period.factor),
            cap_kmh=period.cap_kmh and max(1.0, 0.75 * period.cap_kmh),
        )
        for period in day.traffic
    )
    return {"traffic": (*(slower or _RUSH_HOURS), TrafficPeriod(from_s=0, to_s=DAY_S, factor=0.9))}


READY_MADE: dict[str, _Change] = {
    "Winter gale": _weather(wind_ms=20.0, temperature_c=0.0),
    "Heat wave": _weather(temperature_c=38.0),
    "Resurfaced roads": _weather(surface="new_asphalt", surface_everywhere=True),
    "Fuel +30 %": _dearer("fuel_per_l", 1.3),
    "Wind reversed": _reversed_wind,
    "Worn roads": _weather(surface="worn_asphalt", surface_everywhere=True),
    "Wages +10 %": _dearer("wage_per_h", 1.1),
    "Heavier traffic": _heavier_traffic,
}
