"""The stages of a comparison's searches, and the time that they need."""

from typing import Literal

from engine.problem.day import Day

Kind = Literal["first", "noise", "replan", "carbon"]

# The share of the budget that one search of each kind gets.
WEIGHTS: dict[Kind, int] = {"first": 6, "noise": 2, "replan": 1, "carbon": 1}
USUAL_REPEATS = 3
CARBON_SWEEP = (0.0, 0.15, 0.4, 1.0, 2.5, 6.0, 15.0)  # times the price of the fuel that emits a tonne
# The time that passes before a search takes its first step.
_ARC_COSTS_S_PER_ARC = 6e-7
_GUIDE_S_PER_STOP = 5e-4

Stages = list[tuple[Kind, int]]


def stages(
    scenarios: int, carbon_prices: int = len(CARBON_SWEEP) - 1, repeats: int = USUAL_REPEATS, *, planned: bool
) -> Stages:
    """Each stage's kind and number of searches. `planned` says that the base has its routes already."""
    days = scenarios + 1
    sizes: Stages = [("first", int(not planned)), ("noise", repeats + 1)]
    sizes += [("replan", days + days % 2)] * repeats  # a second control evens out the work of two threads
    sizes += [("carbon", carbon_prices)]
    return [(kind, searches) for kind, searches in sizes if searches]


def weight_of(sizes: Stages) -> int:
    return sum(WEIGHTS[kind] * searches for kind, searches in sizes)


def campaign_seconds(day: Day, sizes: Stages, unit_s: float) -> float:
    """The budget for these stages on two threads. `unit_s` is for a search of weight 1."""
    stops = len(day.stops)
    preparing_s = stops * (stops * len(day.fleet) * _ARC_COSTS_S_PER_ARC + _GUIDE_S_PER_STOP)
    return weight_of(sizes) / 2 * max(unit_s, 2 * preparing_s)
