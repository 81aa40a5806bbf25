"""Customers and depots."""

from dataclasses import dataclass, field

from engine.problem.checks import InputError, check_range, check_whole
from engine.problem.skills import checked_skills
from engine.problem.words import DAY_S, clock

LATEST_WINDOW_S = 7 * DAY_S
HIGHEST_PRIORITY = 100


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

    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    elevation_m: float = 0.0
    delivery_kg: float = 0.0
    pickup_kg: float = 0.0
    delivery_sd_kg: float | None = None
    pickup_sd_kg: float | None = None
    delivery_volume: float = 0.0
    pickup_volume: float = 0.0
    skills: tuple[str, ...] = ()
    priority: int = 0
    window_start_s: float | None = None
    window_end_s: float | None = None
    service_s: float | None = None
    plane_xy: tuple[float, float] | None = None
    extras: tuple[tuple[str, str | float], ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id:
            raise InputError(f"A stop's id must be text and not empty, not {self.id!r}.", field="id")
        check_range(self, "lat", "Latitude", -90, 90, "degrees", optional=self.lon is None)
        check_range(self, "lon", "Longitude", -180, 180, "degrees", optional=self.lat is None)
        check_range(self, "elevation_m", "Elevation", -500, 9_000, "m")
        check_range(self, "delivery_kg", "A delivery", 0, 1e9, "kg")
        check_range(self, "pickup_kg", "A pickup", 0, 1e9, "kg")
        check_range(self, "delivery_sd_kg", "A delivery's spread", 0, 1e9, "kg", optional=True)
        check_range(self, "pickup_sd_kg", "A pickup's spread", 0, 1e9, "kg", optional=True)
        check_range(self, "delivery_volume", "A delivery's volume", 0, 1e9)
        check_range(self, "pickup_volume", "A pickup's volume", 0, 1e9)
        check_whole(self, "priority", "The priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY)
        object.__setattr__(self, "skills", checked_skills(self.skills))
        check_range(self, "window_start_s", "A window's start", 0, LATEST_WINDOW_S, "s", optional=True)
        check_range(self, "window_end_s", "A window's end", 0, LATEST_WINDOW_S, "s", optional=True)
        check_range(self, "service_s", "Service time", 0, DAY_S, "s", optional=True)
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
