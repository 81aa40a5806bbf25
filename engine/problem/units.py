"""A day's times, distances and loads in words: a planner's units, or a benchmark file's bare numbers."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import NoFuel
from engine.problem.legs import is_unitless
from engine.problem.words import clock, duration, kilograms


def in_file_units(day: Day) -> bool:
    """Whether the day is a Solomon or VRPLIB file's, so that litres, kilometres and clocks mean nothing."""
    return all(isinstance(vehicle.fuel, NoFuel) for vehicle in day.fleet)


def check_fleet_suits_units(day: Day) -> None:
    """Raise if a real vehicle, at its real speed, would drive distances that have no unit."""
    if is_unitless(day.legs) and not in_file_units(day):
        raise InputError(
            "This benchmark file has no real distances or times, so a vehicle preset cannot drive it. "
            "Leave out the preset. A fleet table without one can change the count and the payload.",
            field="fleet",
        )


def plain(value: float) -> str:
    """A bare number with the decimals that it has, up to three: `1,236` or `827.3`."""
    return f"{value:z,.3f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Units:
    """How to write a moment and a length of time, both from seconds, and a load from kilograms."""

    clock: Callable[[float], str] = clock
    duration: Callable[[float], str] = duration
    load: Callable[[float], str] = kilograms

    @staticmethod
    def of(day: Day) -> "Units":
        """The units that this day's figures are in."""
        return Units(plain, plain, plain) if in_file_units(day) else PLANNERS_UNITS


PLANNERS_UNITS = Units()
