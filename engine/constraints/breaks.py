"""A driver rests after at most so much driving.

An insertion counts only the time of the breaks that the route's driving needs. Where they fall is decided
with the timetable, in `engine.scheduling`.
"""

import math
from collections.abc import Iterator

from engine.compiler.jit import inline
from engine.constraints.rule import DrivenRoute, Rule
from engine.constraints.visits import ARC_ROUNDING_S
from engine.model.data import SLACK_S, Vehicle
from engine.problem.units import Units


@inline
def least_rest_s(vehicle: Vehicle, break_s: float, driving_s: float) -> float:
    """The time in breaks that this much driving needs."""
    if driving_s <= vehicle.break_after_s + ARC_ROUNDING_S:
        return 0.0
    return break_s * math.floor((driving_s - ARC_ROUNDING_S) / vehicle.break_after_s)


def with_breaks(count: int) -> str:
    """For a sentence about a time that includes this many."""
    if count == 0:
        return ""
    return " with the driver's break" if count == 1 else f" with the driver's {count} breaks"


class Breaks(Rule):
    def violations(self, route: DrivenRoute) -> Iterator[str]:
        limit_s = route.day.rules.break_after_s
        longest_s = route.legs["since_break_s"].max()
        if limit_s is not None and longest_s > limit_s + SLACK_S:
            duration = Units.of(route.day).duration
            yield f"Drives for {duration(longest_s)} without a break; one is due after {duration(limit_s)}."
