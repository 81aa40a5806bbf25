"""Each known customer's amount and its spread, for a date and its weather."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.files.history.orders import same_customer
from engine.files.spreadsheet.quoting import listed, quoted
from engine.learning.applied import Applied
from engine.learning.levels import (
    HALF_LIVES_DAYS,
    LEAST_ORDERS,
    RATIO_RANGE,
    WEATHER,
    Levels,
    Positions,
    width,
)
from engine.learning.network import Net, Numbers, Values, mean_of
from engine.problem.checks import InputError, check_range
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.problem.words import counted

FURTHEST_TESTED_DAYS = 14
_NAMED = 10


@dataclass(frozen=True, kw_only=True)
class Customer:
    """One customer's row of Levels. `spread` is the standard deviation as a share of the forecast."""

    id: str
    name: str = ""
    spread: float
    orders: Numbers
    total_kg: Numbers
    excess: Numbers
    weight: Numbers

    def __post_init__(self) -> None:
        check_range(self, "spread", "A spread", 0, 5)
        sizes = {"orders": 7, "total_kg": 7} | dict.fromkeys(("excess", "weight"), len(HALF_LIVES_DAYS))
        for name, size in sizes.items():
            numbers = getattr(self, name)
            low = -1e15 if name == "excess" else 0
            if len(numbers) != size or not all(low <= number < 1e15 for number in numbers):
                raise InputError(f"This must be {size} numbers from {low:g} to 1e+15.", field=name)
        if sum(self.orders) and not sum(self.total_kg) > 1e-9:
            raise InputError("Orders must weigh something.", field="total_kg")


@dataclass(frozen=True, kw_only=True)
class Demand:
    """With no `nets`, the baseline."""

    customers: tuple[Customer, ...]
    nets: tuple[Net, ...] = ()

    def __post_init__(self) -> None:
        if not self.customers:
            raise InputError("There must be a customer.", field="customers")
        if any(at >= width(len(self.customers)) for net in self.nets for at in net.scaling.kept):
            raise InputError("A network reads an input that there is not.", field="nets")

    def forecast_kg(self, who: Positions, last_date: dt.date, date: dt.date, day: Day) -> Values:
        """The mean amounts of the customers at these positions."""
        levels = Levels(
            np.array([each.orders for each in self.customers]),
            np.array([each.total_kg for each in self.customers]),
            np.array([each.excess for each in self.customers]),
            np.array([each.weight for each in self.customers]),
            last_date.toordinal(),
        )
        days = np.full(len(who), date.toordinal())
        if not self.nets:
            return levels.weekday_mean_kg(who, days)
        weather = np.tile([day.conditions.temperature_c, day.conditions.wind_ms], (len(who), 1))
        ratio = mean_of(self.nets, levels.inputs(who, days, weather))
        return np.asarray(levels.usual_kg(who, days) * np.clip(ratio, *RATIO_RANGE))

    def apply(self, day: Day, amount: str, last_date: dt.date, date: dt.date) -> Applied:
        """Set each known stop's `amount`, which is `delivery` or `pickup`."""
        known, left = self._known(day.stops)
        if not known:
            examples = listed([quoted(each.id) for each in self.customers], 3)
            hint = f"A stop's id or name must be one of the history's customers, such as {examples}."
            return Applied(day, left=(*left, hint))
        means_kg = self.forecast_kg(np.array(list(known.values())), last_date, date, day)
        forecast = {
            stop.id: _with_amount(stop, amount, float(kg), self.customers[at].spread)
            for (stop, at), kg in zip(known.items(), means_kg, strict=True)
        }
        was_kg, now_kg = (
            sum(getattr(s, f"{amount}_kg") for s in each) for each in (known, forecast.values())
        )
        changed = (
            f"Forecast the {amount} and its spread at {counted(len(known), 'stop')} for {date:%A} {date}"
            f"{self._weather(day)}: {now_kg:,.0f} kg in all, in place of {was_kg:,.0f} kg."
        )
        stops = tuple(forecast.get(stop.id, stop) for stop in day.stops)
        return Applied(replace(day, stops=stops), changed, (*left, *self._doubts(last_date, date)))

    def _weather(self, day: Day) -> str:
        """The day's weather, as far as the networks go by it."""
        read = {at for net in self.nets for at in net.scaling.kept}
        words = f"{day.conditions.temperature_c:g} °C", f"{day.conditions.wind_ms:g} m/s of wind"
        used = [each for at, each in zip(WEATHER, words, strict=True) if at in read]
        return f", at {listed(used)}" if used else ""

    def _known(self, stops: tuple[Stop, ...]) -> tuple[dict[Stop, int], list[str]]:
        """The stops to forecast with their customers' positions, and a sentence on each kind of the rest."""
        ids = {same_customer(each.id): at for at, each in enumerate(self.customers)}
        names = _unique([same_customer(each.name) for each in self.customers])
        numbers = _unique([_number(each.id) for each in self.customers])
        found: dict[Stop, int] = {}
        for stop in stops:
            id_ = same_customer(stop.id)
            name = same_customer(stop.name)
            tries = ids.get(id_), numbers.get(_number(id_)), ids.get(name), names.get(name), names.get(id_)
            if (at := next((each for each in tries if each is not None), None)) is not None:
                found[stop] = at
        shared = Counter(found.values())
        reasons = {
            "not in the history": [stop for stop in stops if stop not in found],
            f"with fewer than {LEAST_ORDERS} orders in the history": [
                stop for stop, at in found.items() if sum(self.customers[at].orders) < LEAST_ORDERS
            ],
            "that share one customer of the history": [stop for stop, at in found.items() if shared[at] > 1],
        }
        gone = {stop for each in reasons.values() for stop in each}
        left = [
            f"Kept the amounts of {counted(len(each), 'stop')} {reason}: "
            f"{listed([quoted(stop.label) for stop in each], _NAMED)}."
            for reason, each in reasons.items()
            if each
        ]
        return {stop: at for stop, at in found.items() if stop not in gone}, left

    def _doubts(self, last_date: dt.date, date: dt.date) -> Iterator[str]:
        if not any(each.orders[date.weekday()] for each in self.customers):
            yield f"The history has no order on a {date:%A}, so this rests on the other days."
        if date <= last_date:
            yield f"The history runs to {last_date}, so it has already seen {date}: this is no true forecast."
        elif (ahead := (date - last_date).days) > FURTHEST_TESTED_DAYS:
            yield (
                f"The history ends {ahead:,} days before {date}, and forecasts were tested at most "
                f"{FURTHEST_TESTED_DAYS} days ahead. Learn again from newer orders."
            )


def _unique(labels: list[str]) -> dict[str, int]:
    counts = Counter(labels)
    return {label: at for at, label in enumerate(labels) if label and counts[label] == 1}


def _number(label: str) -> str:
    """A spreadsheet drops the zeros of `007` in one file and not in another."""
    return label.lstrip("0") if label.isdigit() else ""


def _with_amount(stop: Stop, amount: str, kg: float, spread: float) -> Stop:
    kg = float(f"{kg:.4g}") if kg < 1_000 else round(kg, 0)
    was_kg = getattr(stop, f"{amount}_kg")
    changes = {f"{amount}_kg": kg, f"{amount}_sd_kg": float(f"{kg * spread:.3g}")}
    if was_kg:
        changes[f"{amount}_volume"] = getattr(stop, f"{amount}_volume") * (kg / was_kg)
    return replace(stop, **changes)  # type: ignore[arg-type]
