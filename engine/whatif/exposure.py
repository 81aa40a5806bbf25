"""How much a plan's cost hangs on each condition and price, if nothing about the plan is changed."""

from dataclasses import dataclass, replace
from typing import Any

from engine.physics.fuel import CO2E_KG_PER_L
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.scenario import Scenario
from engine.problem.settings import Conditions
from engine.whatif.sensitivity import sensitivity

_DIRECTIONS_DEG = tuple(22.5 * point for point in range(16))
_WINDS_MS = (0.0, 5.0, 10.0, 15.0, 20.0, 25.0)
_TEMPERATURES_C = (-10.0, 0.0, 10.0, 20.0, 30.0, 40.0)
_STAND_IN_WIND_MS = 10.0
_CONDITION_RANGES: dict[str, tuple[Any, Any]] = {
    "wind_ms": (0.0, 20.0),
    "temperature_c": (-10.0, 35.0),
    "surface": ("new_asphalt", "worn_asphalt"),
}
_PRICE_SWINGS = {"fuel_per_l": 0.2, "wage_per_h": 0.1}
_CARBON_SHARE_OF_FUEL = 0.15  # of the fuel's price: 100 a tonne at 1.70 a litre, in any currency


@dataclass(frozen=True, slots=True)
class Swing:
    """A field of Conditions or Prices at two `values`, and the total `costs` there."""

    field: str
    values: tuple[Any, Any]
    costs: tuple[float, float]


@dataclass(frozen=True, kw_only=True, slots=True)
class Exposure:
    """Total costs of the same routes at the same departures and speeds.

    `swings` come widest first. `by_direction` is for a wind of `wind_ms`: the day's, or 10 m/s on a calm
    one. `by_wind_and_temperature` is keyed by m/s and °C.
    """

    swings: tuple[Swing, ...]
    wind_ms: float
    by_direction: dict[float, float]
    by_wind_and_temperature: dict[tuple[float, float], float]


def carbon_price_like_fuel(day: Day, share: float) -> float:
    """The price a tonne, to one figure, that adds this share to the price of a litre."""
    return float(f"{share * (day.prices.fuel_per_l or 1.0) * 1_000 / CO2E_KG_PER_L:.1g}")


def _widened(day: Day, field: str, usual: tuple[Any, Any]) -> tuple[Any, Any]:
    """The usual range of a condition, widened to hold its present value."""
    size = (lambda surface: getattr(day.surface_factors, surface)) if field == "surface" else float
    values = (*usual, getattr(day.conditions, field))
    return min(values, key=size), max(values, key=size)


def exposure_of(day: Day, plan: Plan) -> Exposure:
    """Price the plan across each range, the rest of the day staying as it is."""
    now = day.conditions
    prices = day.prices
    wind_ms = now.wind_ms or _STAND_IN_WIND_MS
    ranges = {field: _widened(day, field, usual) for field, usual in _CONDITION_RANGES.items()} | {
        field: ((1 - swing) * getattr(prices, field), (1 + swing) * getattr(prices, field))
        for field, swing in _PRICE_SWINGS.items()
    }
    dear_carbon = max(2 * prices.carbon_per_tonne, carbon_price_like_fuel(day, _CARBON_SHARE_OF_FUEL))
    ranges["carbon_per_tonne"] = (0.0, dear_carbon)

    def changed(field: str, value: Any) -> Conditions | Scenario:
        if hasattr(now, field):
            return replace(now, **{field: value})
        return Scenario(name=field, prices=replace(prices, **{field: min(value, 1e9) if value else value}))

    grid = [(wind, temperature) for wind in _WINDS_MS for temperature in _TEMPERATURES_C]
    changes = [
        *(changed(field, value) for field, values in ranges.items() for value in values),
        *(replace(now, wind_ms=wind_ms, wind_from_deg=degrees) for degrees in _DIRECTIONS_DEG),
        *(replace(now, wind_ms=wind, temperature_c=temperature) for wind, temperature in grid),
    ]
    costs = iter(sensitivity(day, plan, changes, speeds="given"))
    swings = [Swing(field, values, (next(costs), next(costs))) for field, values in ranges.items()]
    by_direction = {degrees: next(costs) for degrees in _DIRECTIONS_DEG}
    if now.wind_ms:
        best, *_, worst = sorted(by_direction, key=by_direction.__getitem__)
        swings.append(Swing("wind_from_deg", (best, worst), (by_direction[best], by_direction[worst])))
    return Exposure(
        swings=tuple(sorted(swings, key=lambda swing: -abs(swing.costs[1] - swing.costs[0]))),
        wind_ms=wind_ms,
        by_direction=by_direction,
        by_wind_and_temperature={cell: next(costs) for cell in grid},
    )
