"""The day's conditions, prices, traffic and rules. Each setting is declared here, and only here.

To add one, declare it as its neighbours are, use it, and run `python -m engine.reports.settings_reference
docs/reference/settings.md`. declarations.py says what each part of a declaration does.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated

from engine.problem import setting_units as units
from engine.problem.checks import InputError
from engine.problem.declarations import Choice, Flag, Number, Setting, Text, check_fields, settings_of
from engine.problem.words import DAY_S

ROAD_CLASSES = ("town", "rural", "highway")
MAX_WIND_MS = 40.0
TEMPERATURE_RANGE_C = (-50.0, 60.0)
HIGHEST_PRICE = 1e9
HIGHEST_SPEED_KMH = 200

# A given leg or a vehicle type has these too.
WIND_SPEED = Number("The wind speed", 0, MAX_WIND_MS, units.METRES_A_SECOND)
WIND_DIRECTION = Number("The wind direction", 0, 360, units.DEGREES)
TEMPERATURE = Number("The temperature", *TEMPERATURE_RANGE_C, units.CELSIUS)
ROAD_CLASS = Choice("road class", ROAD_CLASSES)
STOP_CAP = Number("The most stops on a route", 1, 100_000)
DISTANCE_CAP = Number("The longest route", 0.001, 1e9, units.KILOMETRES)

_ZERO_IS_NO_CAP = 'This cannot be 0. For no limit, write "none".'


def _surface_factor(label: str) -> Setting:
    return Setting(
        Number(f"The factor for {label.lower()}", 0.1, 10),
        label=label,
        meaning=f"The factor on rolling resistance for {label.lower()}.",
        in_template=False,
        step=0.05,
        phrase="",
        another="",
    )


@dataclass(frozen=True, kw_only=True, slots=True)
class SurfaceFactors:
    """What each road surface multiplies rolling resistance by. These are assumptions."""

    new_asphalt: Annotated[float, _surface_factor("New asphalt")] = 1.00
    concrete: Annotated[float, _surface_factor("Concrete")] = 1.00
    average_asphalt: Annotated[float, _surface_factor("Average asphalt")] = 1.08
    worn_asphalt: Annotated[float, _surface_factor("Worn asphalt")] = 1.20
    chip_seal: Annotated[float, _surface_factor("Chip seal")] = 1.20
    gravel: Annotated[float, _surface_factor("Gravel")] = 1.5
    cobbles: Annotated[float, _surface_factor("Cobbles")] = 2.0

    def __post_init__(self) -> None:
        check_fields(self)


# Each surface's name in words, smoothest first.
SURFACES = MappingProxyType(
    {name: field.setting.label for name, field in settings_of(SurfaceFactors).items()}
)
SURFACE = Choice("surface", SURFACES)


@dataclass(frozen=True, kw_only=True, slots=True)
class Conditions:
    """Weather and road surface. The wind is the forecast's, at 10 m, and blows from `wind_from_deg`.

    `surface` is for roads that have none from a street map or legs table; with `surface_everywhere`, for all.
    """

    wind_ms: Annotated[
        float,
        Setting(
            WIND_SPEED,
            label="Wind speed",
            meaning="The wind as a forecast gives it, 10 m above the ground.",
            usual=(0, 25),
            phrase="wind at {}",
        ),
    ] = 0.0
    wind_from_deg: Annotated[
        float,
        Setting(
            WIND_DIRECTION,
            label="Wind direction",
            meaning="Where the wind blows from: 0 is north and 270 is west.",
            step=5.0,
            phrase="wind from {}",
        ),
    ] = 270.0
    temperature_c: Annotated[
        float,
        Setting(
            TEMPERATURE, label="Temperature", meaning="The air temperature.", usual=(-20, 40), phrase="{}"
        ),
    ] = 15.0
    surface: Annotated[
        str,
        Setting(
            SURFACE,
            label="Asphalt type",
            meaning="The surface of every road that has none from a street map or a legs table.",
            phrase="{}",
        ),
    ] = "average_asphalt"
    surface_everywhere: Annotated[
        bool,
        Setting(
            Flag(),
            label="On every road",
            meaning="If true, that surface also replaces those from a street map or a legs table.",
            in_template=False,
            tooltip="Otherwise a road keeps the surface that the street map or the legs table gives it",
            phrase="",
        ),
    ] = False

    def __post_init__(self) -> None:
        check_fields(self)


# Pages word and draw these together, as wind, temperature and surface. Any other condition stands by itself.
BASIC_CONDITIONS = ("wind_from_deg", "wind_ms", "temperature_c", "surface", "surface_everywhere")


@dataclass(frozen=True, kw_only=True, slots=True)
class Prices:
    """Prices in `currency`, which is only a label. With no `early_per_min`, an early vehicle waits.

    `per_km` is the running cost of every vehicle, such as tyres and upkeep.
    """

    fuel_per_l: Annotated[
        float,
        Setting(
            Number("The fuel price", 0, HIGHEST_PRICE, units.MONEY_A_LITRE),
            label="Fuel",
            meaning="The price of fuel.",
            step=0.05,
        ),
    ] = 1.70
    wage_per_h: Annotated[
        float,
        Setting(
            Number("The wage", 0, HIGHEST_PRICE, units.MONEY_AN_HOUR),
            label="Wage",
            meaning="What a driver costs, from leaving the depot to returning.",
        ),
    ] = 22.0
    per_km: Annotated[
        float,
        Setting(
            Number("The running cost", 0, HIGHEST_PRICE, units.MONEY_A_KILOMETRE),
            label="Tyres and upkeep",
            meaning="The running cost of every vehicle, apart from its fuel.",
            in_template=False,
            step=0.05,
            phrase="running cost {}",
        ),
    ] = 0.0
    carbon_per_tonne: Annotated[
        float,
        Setting(
            Number("The carbon price", 0, HIGHEST_PRICE, units.MONEY_A_TONNE_OF_CO2E),
            label="Carbon",
            meaning="A charge on the emissions of the fuel that is burnt.",
            in_template=False,
            step=10.0,
        ),
    ] = 0.0
    late_per_min: Annotated[
        float,
        Setting(
            Number("The late price", 0, HIGHEST_PRICE, units.MONEY_A_MINUTE),
            label="Late",
            meaning="A charge for starting service after a stop's window has closed.",
            step=0.5,
            phrase="lateness {}",
        ),
    ] = 2.0
    early_per_min: Annotated[
        float | None,
        Setting(
            Number("The early price", 0, HIGHEST_PRICE, units.MONEY_A_MINUTE),
            label="Early",
            meaning="With a price, a vehicle may start service before a stop's window opens.",
            blank="always waits",
            in_template=False,
            step=0.5,
            phrase="early service {}",
            phrase_off="no early service",
        ),
    ] = None
    currency: Annotated[
        str,
        Setting(
            Text("The currency must be a sign or code of up to {longest} characters.", longest=8),
            label="Currency",
            meaning="A sign or code. It is only a label, so changing it converts nothing.",
            in_template=False,
            phrase="",
        ),
    ] = "€"

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True, slots=True)
class TrafficPeriod:
    """Slower roads from `from_s` to `to_s`, every day: a factor on the speed limit, a cap, or both.

    A period that ends before it starts crosses midnight. With no `road_class` it holds on all roads. Where
    periods overlap, the slowest flow holds.
    """

    from_s: Annotated[
        float,
        Setting(
            Number("A traffic period's start", 0, DAY_S, units.TIME_OF_DAY),
            label="From",
            meaning="When the period starts, on every day.",
            key="from",
        ),
    ]
    to_s: Annotated[
        float,
        Setting(
            Number("A traffic period's end", 0, DAY_S, units.TIME_OF_DAY),
            label="Until",
            meaning="When it ends. A period that ends before it starts crosses midnight.",
            key="to",
        ),
    ]
    factor: Annotated[
        float,
        Setting(
            Number("A traffic period's speed factor", 0.01, 1, units.PERCENT_OF_LIMIT),
            label="Speed",
            meaning="The speed of the traffic as a share of the speed limit: 0.7 is 70 %.",
            step=5.0,
        ),
    ] = 1.0
    cap_kmh: Annotated[
        float | None,
        Setting(
            Number("A traffic period's speed cap", 1, HIGHEST_SPEED_KMH, units.KILOMETRES_AN_HOUR),
            label="At most",
            meaning="The highest speed of the traffic, whatever the limit.",
            blank="no cap",
            step=5.0,
        ),
    ] = None
    road_class: Annotated[
        str | None,
        Setting(ROAD_CLASS, label="On", meaning="The roads that it slows.", blank="all roads"),
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.from_s == self.to_s:
            raise InputError("A traffic period must not end at the time it starts.", field="to_s")


@dataclass(frozen=True, kw_only=True, slots=True)
class Rules:
    """What a route may do. Times are in seconds, and None lifts a limit.

    docs/reference/settings.md says what each rule means.
    """

    max_late_s: Annotated[
        float,
        Setting(
            Number("The most lateness allowed", 0, DAY_S, units.MINUTES),
            label="Most lateness allowed",
            meaning="How long after a window closes its service may still start. 0 makes windows hard.",
            key="max_late_min",
            hint="0 makes windows hard",
            step=5.0,
            phrase="up to {} late",
            phrase_off="strict windows",
            another="another limit on lateness",
        ),
    ] = 1_800.0
    max_shift_s: Annotated[
        float | None,
        Setting(
            Number("The longest shift", 1, 7 * DAY_S, units.HOURS),
            label="Longest shift",
            meaning="The longest time from leaving the depot to returning.",
            blank="no limit",
            key="max_shift_h",
            if_zero='A shift cannot last 0 hours. For no limit, write "none".',
            hint='"none" lifts the limit',
            step=0.5,
            phrase="shifts of up to {}",
            phrase_off="shifts of any length",
        ),
    ] = 36_000.0
    service_s: Annotated[
        float,
        Setting(
            Number("The service time", 0, DAY_S, units.MINUTES),
            label="Service at a stop",
            meaning="The time spent at each stop that has no service time of its own.",
            key="service_min",
            phrase="{} of service",
        ),
    ] = 600.0
    service_s_per_tonne: Annotated[
        float,
        Setting(
            Number("The service time per tonne", 0, DAY_S, units.MINUTES_A_TONNE),
            label="Extra service",
            meaning="Time that is added at a stop for each tonne delivered or picked up there.",
            key="service_min_per_tonne",
            in_template=False,
            phrase="{} of service a tonne",
            another="another service time a tonne",
        ),
    ] = 0.0
    deliveries_first: Annotated[
        bool,
        Setting(
            Flag(),
            label="Finish deliveries before pickups",
            meaning="If true, no stop that has only a pickup comes before a delivery.",
            in_template=False,
            phrase="deliveries before pickups",
            phrase_off="pickups anywhere on a route",
            another="another rule on pickups",
        ),
    ] = False
    paid_from_midnight: Annotated[
        bool,
        Setting(
            Flag(),
            label="Paid from midnight",
            meaning="If true, wages run from midnight and not from departure, as PRPLIB counts them.",
            in_template=False,
            has_widget=False,
            phrase="",
            another="",
        ),
    ] = False
    break_after_s: Annotated[
        float | None,
        Setting(
            Number("The driving before a break", 3_600, DAY_S, units.HOURS),
            label="Break after driving",
            meaning="The most driving before a driver must rest. A benchmark file's day has no breaks.",
            blank="no breaks",
            key="break_after_h",
            if_zero='This cannot be 0. For no breaks, write "none".',
            hint='of driving; "none" for no breaks',
            step=0.5,
            another="another rule on breaks",
        ),
    ] = 16_200.0
    break_s: Annotated[
        float,
        Setting(
            Number("A break", 60, DAY_S, units.MINUTES),
            label="Length of a break",
            meaning="How long the driver then rests.",
            key="break_min",
            if_zero='A break cannot last 0 minutes. For no breaks, write break_after_h = "none".',
            step=5.0,
            another="another length of break",
        ),
    ] = 2_700.0
    max_stops: Annotated[
        int | None,
        Setting(
            STOP_CAP,
            label="Most stops on a route",
            meaning="A cap on the stops of every route. A vehicle type may have a lower one.",
            blank="no cap",
            if_zero=_ZERO_IS_NO_CAP,
            hint="on one route",
            another="another cap on stops",
        ),
    ] = None
    max_distance_km: Annotated[
        float | None,
        Setting(
            DISTANCE_CAP,
            label="Longest route",
            meaning="A cap on the length of every route. A vehicle type may have a lower one.",
            blank="no cap",
            if_zero=_ZERO_IS_NO_CAP,
            step=10.0,
            another="another cap on distance",
        ),
    ] = None
    demand_spread: Annotated[
        float,
        Setting(
            Number("The spread of demand (0.25 is 25 %)", 0, 2, units.PERCENT),
            label="Spread of demand",
            meaning="The standard deviation of each delivery and pickup that has none of its own, "
            "relative to its amount.",
            key="demand_spread_percent",
            hint="such as 25, where amounts are known only on arrival",
            step=5.0,
            phrase="a {} spread of demand",
            phrase_off="no general spread of demand",
            another="another spread of demand",
        ),
    ] = 0.0
    reload_s: Annotated[
        float,
        Setting(
            Number("The time to reload", 0, DAY_S, units.MINUTES),
            label="Reloading at the depot",
            meaning="The time that a vehicle spends at its depot after it has run out or filled up.",
            key="reload_min",
            hint="at the depot, after running out",
            step=5.0,
            phrase="{} to reload",
        ),
    ] = 600.0

    def __post_init__(self) -> None:
        check_fields(self)


# The parts of a day that are each one record of settings. They are also the tables of the settings file.
SETTING_PARTS: Mapping[str, type] = MappingProxyType(
    {"conditions": Conditions, "prices": Prices, "rules": Rules, "surface_factors": SurfaceFactors}
)
