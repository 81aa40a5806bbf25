"""Caps that a vehicle type and the day's rules may both set. The lesser holds, or infinity with neither."""

import math

from engine.problem.day import Day
from engine.problem.fleet import VehicleType


def most_stops(day: Day, vehicle: VehicleType) -> float:
    return min(vehicle.max_stops or math.inf, day.rules.max_stops or math.inf)


def longest_route_km(day: Day, vehicle: VehicleType) -> float:
    return min(vehicle.max_distance_km or math.inf, day.rules.max_distance_km or math.inf)
