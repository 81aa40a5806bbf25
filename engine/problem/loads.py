"""A load is a vector, with an amount for each dimension in which a vehicle can be full."""

import math
from dataclasses import dataclass

from engine.problem.fleet import VehicleType
from engine.problem.stops import Stop


@dataclass(frozen=True)
class Dimension:
    """The fields of a stop, a vehicle type and a leg that hold one dimension's amounts."""

    delivery_field: str
    pickup_field: str
    capacity_field: str
    leg_field: str

    def delivery(self, stop: Stop) -> float:
        return float(getattr(stop, self.delivery_field))

    def pickup(self, stop: Stop) -> float:
        return float(getattr(stop, self.pickup_field))

    def capacity(self, vehicle: VehicleType) -> float:
        """Infinite where the type has no limit."""
        capacity = getattr(vehicle, self.capacity_field)
        return math.inf if capacity is None else float(capacity)


DIMENSIONS = (
    Dimension("delivery_kg", "pickup_kg", "payload_kg", "load_kg"),
    Dimension("delivery_volume", "pickup_volume", "volume", "volume"),
)
# Positions in a load vector. Weight is in kilograms, and alone burns fuel. Volume is in the day's unit.
WEIGHT = 0
VOLUME = 1
DIMENSION_COUNT = len(DIMENSIONS)


def delivers(stop: Stop) -> bool:
    return any(dimension.delivery(stop) > 0 for dimension in DIMENSIONS)


def only_picks_up(stop: Stop) -> bool:
    return not delivers(stop) and any(dimension.pickup(stop) > 0 for dimension in DIMENSIONS)
