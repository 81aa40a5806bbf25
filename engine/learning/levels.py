"""What is known of each customer's orders up to some day, and the inputs that a network gets from it."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.learning.network import Values, one_hot, waves

Positions: TypeAlias = NDArray[np.int64]

HALF_LIVES_DAYS = np.array([7.0, 60.0])
LEAST_ORDERS = 3
RATIO_RANGE = (0.1, 4.0)  # of an amount to the usual one
# A few orders say little, so a mean is drawn towards a wider one, which counts as this many orders.
_PRIOR_ORDERS = 2.0
# Up to this many customers get an input each. With more, the network would only learn their noise.
_MOST_ONE_HOT = 20
_YEAR_DAYS = 365.25


def weekday_of(day: Positions) -> Positions:
    """The weekdays, with 0 for Monday."""
    return (day - 1) % 7


def width(customers: int) -> int:
    """How many inputs a network gets."""
    days = np.zeros(0, dtype=np.int64)
    return int(Levels.empty(customers).inputs(days, days, np.zeros((0, 2))).shape[1])


@dataclass
class Levels:
    """By customer: the orders and their sum on each weekday, and how far recent ones were above the usual.

    `excess` and `weight` are sums that fade with each of the half-lives, as they stand on `day`.
    """

    orders: Values
    total_kg: Values
    excess: Values
    weight: Values
    day: int = 0

    @staticmethod
    def empty(customers: int) -> "Levels":
        weekly = (customers, 7)
        fading = (customers, len(HALF_LIVES_DAYS))
        return Levels(np.zeros(weekly), np.zeros(weekly), np.zeros(fading), np.zeros(fading))

    def add(self, day: int, who: Positions, kg: Values) -> None:
        """Take in one day's orders, which are one a customer and later than all so far."""
        days = np.full(len(who), day)
        fading = 0.5 ** ((day - self.day) / HALF_LIVES_DAYS)
        self.excess *= fading
        self.weight *= fading
        seen = self.count(who) > 0
        ratio = np.clip(kg[seen] / self.usual_kg(who[seen], days[seen]), *RATIO_RANGE)
        self.excess[who[seen]] += ratio[:, None] - 1
        self.weight[who[seen]] += 1
        self.orders[who, weekday_of(days)] += 1
        self.total_kg[who, weekday_of(days)] += kg
        self.day = day

    def count(self, who: Positions) -> Values:
        return np.asarray(self.orders[who].sum(axis=1))

    def mean_kg(self, who: Positions) -> Values:
        return np.asarray(self.total_kg[who].sum(axis=1) / self.count(who))

    def weekday_mean_kg(self, who: Positions, days: Positions) -> Values:
        """The baseline. On a weekday that a customer has never ordered on, it is the mean of all days."""
        orders = self.orders[who, weekday_of(days)]
        total_kg = self.total_kg[who, weekday_of(days)]
        return np.where(orders > 0, total_kg / np.maximum(orders, 1), self.mean_kg(who))

    def usual_kg(self, who: Positions, days: Positions) -> Values:
        """A steadier weekday mean. Networks predict a ratio to it, so customers of any size train alike."""
        orders = self.orders[who, weekday_of(days)]
        total_kg = self.total_kg[who, weekday_of(days)]
        return np.asarray((total_kg + _PRIOR_ORDERS * self.mean_kg(who)) / (orders + _PRIOR_ORDERS))

    def inputs(self, who: Positions, days: Positions, weather: Values) -> Values:
        """A row for each forecast. The further ahead it is, the less the recent orders count."""
        fading = 0.5 ** (np.maximum(days - self.day, 0)[:, None] / HALF_LIVES_DAYS)
        customers = len(self.orders)
        return np.column_stack(
            [
                waves(days / _YEAR_DAYS, 2),
                weather,
                self.excess[who] * fading / (self.weight[who] * fading + _PRIOR_ORDERS),
                self.excess.sum(axis=0) * fading / (self.weight.sum(axis=0) * fading + _PRIOR_ORDERS),
                np.log(self.usual_kg(who, days) / self.mean_kg(who)),
                _PRIOR_ORDERS / (self.orders[who, weekday_of(days)] + _PRIOR_ORDERS),
                one_hot(weekday_of(days), 7),
                one_hot(who, customers if customers <= _MOST_ONE_HOT else 0),
            ]
        )


# Positions among a network's inputs.
SEASON = slice(0, 4)
WEATHER = (4, 5)
