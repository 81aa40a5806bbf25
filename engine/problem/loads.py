"""A load is a vector, with an amount for each dimension in which a vehicle can be full."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.plan import Leg
from engine.problem.stops import Stop
from engine.problem.units import Units, plain


@dataclass(frozen=True)
class Dimension:
    """The fields that hold one dimension's amounts, and how to write such an amount on a given day."""

    delivery_field: str
    pickup_field: str
    capacity_field: str
    leg_field: str
    in_words: Callable[[Day, float], str]

    def delivery(self, stop: Stop) -> float:
        return float(getattr(stop, self.delivery_field))

    def pickup(self, stop: Stop) -> float:
        return float(getattr(stop, self.pickup_field))

    def gain(self, stop: Stop) -> float:
        """By how much the stop leaves a vehicle fuller."""
        return self.pickup(stop) - self.delivery(stop)

    def load(self, leg: Leg) -> float:
        return float(getattr(leg, self.leg_field))

    def capacity(self, vehicle: VehicleType) -> float:
        """Infinite where the type has no limit."""
        capacity = getattr(vehicle, self.capacity_field)
        return math.inf if capacity is None else float(capacity)


DIMENSIONS = (
    Dimension(
        delivery_field="delivery_kg",
        pickup_field="pickup_kg",
        capacity_field="payload_kg",
        leg_field="load_kg",
        in_words=lambda day, amount: Units.of(day).load(amount),
    ),
    Dimension(
        delivery_field="delivery_volume",
        pickup_field="pickup_volume",
        capacity_field="volume",
        leg_field="volume",
        in_words=lambda day, amount: f"{plain(amount)} {day.volume_unit}",
    ),
)
# Positions in a load vector. Weight is in kilograms, and alone burns fuel. Volume is in the day's unit.
WEIGHT = 0
VOLUME = 1
DIMENSION_COUNT = len(DIMENSIONS)


def delivers(stop: Stop) -> bool:
    return any(dimension.delivery(stop) > 0 for dimension in DIMENSIONS)


def only_picks_up(stop: Stop) -> bool:
    return not delivers(stop) and any(dimension.pickup(stop) > 0 for dimension in DIMENSIONS)
