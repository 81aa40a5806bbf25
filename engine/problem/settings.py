"""The day's conditions, prices, traffic and rules, with their defaults."""

from dataclasses import dataclass, fields
from types import MappingProxyType

from engine.problem.checks import InputError, check_choice, check_range, check_whole
from engine.problem.words import DAY_S

ROAD_CLASSES = ("town", "rural", "highway")
MAX_WIND_MS = 40.0
TEMPERATURE_RANGE_C = (-50.0, 60.0)


@dataclass(frozen=True, kw_only=True, slots=True)
class SurfaceFactors:
    """What each road surface multiplies rolling resistance by. These are assumptions."""

    new_asphalt: float = 1.00
    concrete: float = 1.00
    average_asphalt: float = 1.08
    worn_asphalt: float = 1.20
    chip_seal: float = 1.20
    gravel: float = 1.5
    cobbles: float = 2.0

    def __post_init__(self) -> None:
        for surface, label in SURFACES.items():
            check_range(self, surface, f"The factor for {label.lower()}", 0.1, 10)


# Each surface's name in words, smoothest first.
SURFACES = MappingProxyType({f.name: f.name.replace("_", " ").capitalize() for f in fields(SurfaceFactors)})


@dataclass(frozen=True, kw_only=True, slots=True)
class Conditions:
    """Weather and road surface. The wind is the forecast's, at 10 m, and blows from `wind_from_deg`.

    `surface` is for roads that have none from a street map or legs table; with `surface_everywhere`, for all.
    """

    wind_ms: float = 0.0
    wind_from_deg: float = 270.0
    temperature_c: float = 15.0
    surface: str = "average_asphalt"
    surface_everywhere: bool = False

    def __post_init__(self) -> None:
        check_range(self, "wind_ms", "The wind speed", 0, MAX_WIND_MS, "m/s")
        check_range(self, "wind_from_deg", "The wind direction", 0, 360, "degrees")
        check_range(self, "temperature_c", "The temperature", *TEMPERATURE_RANGE_C, "°C")
        check_choice(self.surface, "surface", "surface", SURFACES)
        if not isinstance(self.surface_everywhere, bool):
            raise InputError("surface_everywhere must be true or false.", field="surface_everywhere")


@dataclass(frozen=True, kw_only=True, slots=True)
class Prices:
    """Prices in `currency`, which is only a label. With no `early_per_min`, an early vehicle waits.

    `per_km` is the running cost of every vehicle, such as tyres and upkeep.
    """

    fuel_per_l: float = 1.70
    wage_per_h: float = 22.0
    per_km: float = 0.0
    carbon_per_tonne: float = 0.0
    late_per_min: float = 2.0
    early_per_min: float | None = None
    currency: str = "€"

    def __post_init__(self) -> None:
        check_range(self, "fuel_per_l", "The fuel price", 0, 1e9, "a litre")
        check_range(self, "wage_per_h", "The wage", 0, 1e9, "an hour")
        check_range(self, "per_km", "The running cost", 0, 1e9, "a kilometre")
        check_range(self, "carbon_per_tonne", "The carbon price", 0, 1e9, "a tonne")
        check_range(self, "late_per_min", "The late price", 0, 1e9, "a minute")
        check_range(self, "early_per_min", "The early price", 0, 1e9, "a minute", optional=True)
        if not isinstance(self.currency, str) or len(self.currency) > 8:
            raise InputError("The currency must be a sign or code of up to 8 characters.", field="currency")


@dataclass(frozen=True, kw_only=True, slots=True)
class TrafficPeriod:
    """Slower roads from `from_s` to `to_s`, every day: a factor on the speed limit, a cap, or both.

    A period that ends before it starts crosses midnight. With no `road_class` it holds on all roads. Where
    periods overlap, the slowest flow holds.
    """

    from_s: float
    to_s: float
    factor: float = 1.0
    cap_kmh: float | None = None
    road_class: str | None = None

    def __post_init__(self) -> None:
        check_range(self, "from_s", "A traffic period's start", 0, DAY_S, "s")
        check_range(self, "to_s", "A traffic period's end", 0, DAY_S, "s")
        check_range(self, "factor", "A traffic period's speed factor", 0.01, 1)
        check_range(self, "cap_kmh", "A traffic period's speed cap", 1, 200, "km/h", optional=True)
        if self.from_s == self.to_s:
            raise InputError("A traffic period must not end at the time it starts.", field="to_s")
        if self.road_class is not None:
            check_choice(self.road_class, "road_class", "road class", ROAD_CLASSES)


@dataclass(frozen=True, kw_only=True, slots=True)
class Rules:
    """What a route may do.

    `max_late_s` of 0 makes windows hard, and `max_shift_s` of None lifts the shift limit. With
    `deliveries_first`, no pickup-only stop comes before a delivery. With `paid_from_midnight`, wages run
    from time 0 instead of from departure, as PRPLIB counts them.

    A driver rests for `break_s` after at most `break_after_s` of driving; None means no breaks.
    `demand_spread` is the standard deviation, as a share of the amount, of each delivery and pickup that has
    none of its own. A vehicle that runs out or fills up spends `reload_s` at its depot.
    """

    max_late_s: float = 1_800.0
    max_shift_s: float | None = 36_000.0
    service_s: float = 600.0
    service_s_per_tonne: float = 0.0
    deliveries_first: bool = False
    paid_from_midnight: bool = False
    break_after_s: float | None = 16_200.0
    break_s: float = 2_700.0
    max_stops: int | None = None
    max_distance_km: float | None = None
    demand_spread: float = 0.0
    reload_s: float = 600.0

    def __post_init__(self) -> None:
        check_range(self, "max_late_s", "The most lateness allowed", 0, DAY_S, "s")
        check_range(self, "max_shift_s", "The longest shift", 1, 7 * DAY_S, "s", optional=True)
        check_range(self, "service_s", "The service time", 0, DAY_S, "s")
        check_range(self, "service_s_per_tonne", "The service time per tonne", 0, DAY_S, "s")
        check_range(self, "break_after_s", "The driving before a break", 3_600, DAY_S, "s", optional=True)
        check_range(self, "break_s", "A break", 60, DAY_S, "s")
        check_route_caps(self)
        check_range(self, "demand_spread", "The spread of demand (0.25 is 25 %)", 0, 2)
        check_range(self, "reload_s", "The time to reload", 0, DAY_S, "s")
        for name in ("deliveries_first", "paid_from_midnight"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false.", field=name)


def check_route_caps(owner: object) -> None:
    """For the rules and for a vehicle type, which both have `max_stops` and `max_distance_km`."""
    check_whole(owner, "max_stops", "The most stops on a route", 1, 100_000, optional=True)
    check_range(owner, "max_distance_km", "The longest route", 0.001, 1e9, "km", optional=True)
