"""Customers and depots."""

from dataclasses import dataclass, field
from typing import Annotated

from engine.problem.checks import InputError
from engine.problem.declarations import Number, Text, check_fields, check_given
from engine.problem.setting_units import DEGREES, KILOGRAMS, METRES, MINUTES, TIME_OF_DAY
from engine.problem.skills import checked_skills
from engine.problem.words import DAY_S, clock

LATEST_WINDOW_S = 7 * DAY_S
HIGHEST_PRIORITY = 100
LARGEST_AMOUNT = 1e9


@dataclass(frozen=True, kw_only=True, slots=True)
class Stop:
    """A customer, or a depot whose window is its opening hours.

    Times are seconds after the planning day's midnight, and a bound of None is open. `service_s` replaces
    the fixed part of the rules' service time. Coordinates may be None only where the day's legs give
    every distance, as in a benchmark file; `plane_xy` then only says where to draw the place. `extras` are
    the user's own columns, as heading and value, which exports carry through.

    An `_sd_kg` is the standard deviation of an uncertain amount, and None leaves it to the rules'
    `demand_spread`. Volumes are in the day's `volume_unit`. Only a vehicle with all of `skills` may serve the
    stop. Where not all can be served, a stop outweighs any number with a lower `priority`.
    """

    id: Annotated[str, Text("A stop's id must be text and not empty, not {value!r}.", shortest=1)]
    name: str = ""
    lat: Annotated[float | None, Number("Latitude", -90, 90, DEGREES)] = None
    lon: Annotated[float | None, Number("Longitude", -180, 180, DEGREES)] = None
    elevation_m: Annotated[float, Number("Elevation", -500, 9_000, METRES)] = 0.0
    delivery_kg: Annotated[float, Number("A delivery", 0, LARGEST_AMOUNT, KILOGRAMS)] = 0.0
    pickup_kg: Annotated[float, Number("A pickup", 0, LARGEST_AMOUNT, KILOGRAMS)] = 0.0
    delivery_sd_kg: Annotated[float | None, Number("A delivery's spread", 0, LARGEST_AMOUNT, KILOGRAMS)] = (
        None
    )
    pickup_sd_kg: Annotated[float | None, Number("A pickup's spread", 0, LARGEST_AMOUNT, KILOGRAMS)] = None
    delivery_volume: Annotated[float, Number("A delivery's volume", 0, LARGEST_AMOUNT)] = 0.0
    pickup_volume: Annotated[float, Number("A pickup's volume", 0, LARGEST_AMOUNT)] = 0.0
    skills: tuple[str, ...] = ()
    priority: Annotated[int, Number("The priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY)] = 0
    window_start_s: Annotated[float | None, Number("A window's start", 0, LATEST_WINDOW_S, TIME_OF_DAY)] = (
        None
    )
    window_end_s: Annotated[float | None, Number("A window's end", 0, LATEST_WINDOW_S, TIME_OF_DAY)] = None
    service_s: Annotated[float | None, Number("Service time", 0, DAY_S, MINUTES)] = None
    plane_xy: tuple[float, float] | None = None
    extras: tuple[tuple[str, str | float], ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if (self.lat is None) != (self.lon is None):
            check_given(self, "lat")
            check_given(self, "lon")
        check_fields(self)
        object.__setattr__(self, "skills", checked_skills(self.skills))
        start = self.window_start_s
        end = self.window_end_s
        if start is not None and end is not None and end < start:
            raise InputError(
                f"The window ends at {clock(end)}, before it starts at {clock(start)}.", field="window_end_s"
            )

    @property
    def label(self) -> str:
        """The name, or the id where there is none."""
        return self.name or self.id
