"""Figures and settings in a planner's words. Everything here returns plain text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from engine import Conditions, Day, Plan, Stop, TrafficPeriod, VehicleType
from engine.problem import setting_words
from engine.problem.declarations import settings_beyond, settings_of
from engine.problem.fleet import NoFuel
from engine.problem.settings import BASIC_CONDITIONS
from engine.problem.units import PLANNERS_UNITS, Units, in_file_units, plain
from engine.problem.words import counted
from engine.problem.words import listed as listed

COST_PARTS = {
    "fuel": "Fuel",
    "wages": "Wages",
    "fixed": "Vehicles",
    "distance": "Running costs",
    "carbon": "Carbon",
    "early": "Early charges",
    "late": "Late charges",
    "recourse": "Return trips (expected)",
}
FUEL_CAUSES = {
    "engine": "Engine",
    "air": "Air drag",
    "wind": "Wind",
    "rolling": "Rolling",
    "cargo": "Cargo",
    "climbing": "Climbing",
    "stop_start": "Stop-start",
    "correction": "From your logs",
}
WHY_LEFT_OUT = {
    "impossible": "Impossible even alone",
    "no_room": "No room in this fleet",
    "not_listed": "On no route",
    "bad_row": "Row cannot be used",
}
ROAD_CLASSES = {None: "All roads", "town": "Town roads", "rural": "Rural roads", "highway": "Highways"}


_DEPOTS_NAMED = 3
COMPASS_POINTS = (
    "N",
    "NNE",
    "NE",
    "ENE",
    "E",
    "ESE",
    "SE",
    "SSE",
    "S",
    "SSW",
    "SW",
    "WSW",
    "W",
    "WNW",
    "NW",
    "NNW",
)
_QUARTERS = {"N": "north", "E": "east", "S": "south", "W": "west"}


@dataclass(frozen=True)
class Money:
    """Writes amounts as `€1,234` or `1,234 CHF`."""

    currency: str
    digits: int = 0

    @staticmethod
    def of(day: Day, plan: Plan) -> "Money":
        """In whole units, unless the plan is cheap enough for cents to matter."""
        if in_file_units(day):  # to the digit that its published results have
            return Money(day.prices.currency, len(plain(plan.total_cost).partition(".")[2]))
        return Money(day.prices.currency, 2 if plan.total_cost < 200 else 0)

    def __call__(self, amount: float) -> str:
        sign = "−" if round(amount, self.digits) < 0 else ""
        before, after = self.affixes
        return f"{sign}{before}{abs(amount):,.{self.digits}f}{after}"

    @property
    def affixes(self) -> tuple[str, str]:
        """What stands before a figure and after it."""
        if len(self.currency) <= 1 and not self.currency.isalnum():
            return self.currency, ""
        return "", f" {self.currency}"


def money_in(currency: str) -> setting_words.WriteMoney:
    """Writes a setting's amounts, each to the decimals of its own unit."""
    return lambda amount, digits: Money(currency, digits)(amount)


def number(value: float, digits: int = 0) -> str:
    """A figure with thousands marked and a true minus sign, never `−0`."""
    return f"{value:z,.{digits}f}".replace("-", "−")


def rounded_parts(parts: Sequence[float], digits: int) -> list[float]:
    """The parts, each rounded up or down so that they add up to their rounded sum."""
    scaled = [part * 10**digits for part in parts]
    units = [math.floor(part) for part in scaled]
    spare = round(round(math.fsum(parts), digits) * 10**digits) - sum(units)
    for at in sorted(range(len(units)), key=lambda at: units[at] - scaled[at])[:spare]:
        units[at] += 1
    return [unit / 10**digits for unit in units]


def depots(day: Day) -> str:
    """`Leeds`, `Leeds and York`, or `5 depots`."""
    if len(day.depots) > _DEPOTS_NAMED:
        return counted(len(day.depots), "depot")
    return listed([depot.label for depot in day.depots])


def opening_hours(day: Day) -> list[tuple[str, str]]:
    """Each depot's, as a name and its value."""
    units = Units.of(day)
    if len(day.depots) == 1:
        return [("Depot open", window(day.depots[0], units))]
    return [(depot.label, f"Depot, open {window(depot, units)}") for depot in day.depots]


def compass_point(degrees: float) -> str:
    """The nearest of the sixteen points, as `WSW`."""
    return COMPASS_POINTS[round(degrees / 22.5) % 16]


def compass_name(degrees: float) -> str:
    """The nearest of the sixteen points, as `west-south-west`."""
    return "-".join(_QUARTERS[letter] for letter in compass_point(degrees))


def condition(conditions: Conditions, field: str) -> str:
    """One of the conditions, with its unit."""
    value = getattr(conditions, field)
    text = setting_words.written(settings_of(Conditions)[field], value)
    if field == "wind_from_deg":
        return f"{compass_point(value)} {text}"
    if field == "surface" and conditions.surface_everywhere:
        return f"{text} on every road"
    return text


def wind(conditions: Conditions) -> str:
    """`8 m/s from SW`, or `calm`."""
    if conditions.wind_ms == 0:
        return "calm"
    return f"{conditions.wind_ms:g} m/s from {compass_point(conditions.wind_from_deg)}"


def weather(conditions: Conditions) -> str:
    """The conditions in a phrase. Any beyond the wind, temperature and surface are named only once set."""
    air = f"wind {wind(conditions)}" if conditions.wind_ms else "no wind"
    phrases = [air, condition(conditions, "temperature_c"), condition(conditions, "surface")]
    for field in settings_beyond(Conditions, BASIC_CONDITIONS):
        if (value := getattr(conditions, field.name)) != field.default:
            phrases.append(setting_words.phrase(field, value))
    return ", ".join(filter(None, phrases))


def legs_from(day: Day) -> str:
    """Where the day's legs come from."""
    return {"roads": "real streets", "table": "legs table", "estimated": "estimated legs"}[day.legs_from]


def tagged(plan: Plan) -> str:
    """How much of a plan's distance has its surface from the street map."""
    return f"Surface tagged on {100 * plan.tagged_share:.0f} % of the distance"


def headwind(headwind_ms: float) -> str:
    """`4 m/s headwind`, `2 m/s tailwind`, or nothing where there is next to none."""
    if abs(headwind_ms) <= 0.5:
        return ""
    return f"{abs(headwind_ms):.0f} m/s {'headwind' if headwind_ms > 0 else 'tailwind'}"


def window(stop: Stop, units: Units = PLANNERS_UNITS) -> str:
    """`08:00–12:00`, `from 08:00`, `by 12:00` or `any time`."""
    return hours(stop.window_start_s, stop.window_end_s, units)


def hours(start: float | None, end: float | None, units: Units = PLANNERS_UNITS) -> str:
    """Likewise, from two times in seconds."""
    clock = units.clock
    if start is None:
        return "any time" if end is None else f"by {clock(end)}"
    return f"from {clock(start)}" if end is None else f"{clock(start)}–{clock(end)}"


def order(stop: Stop, units: Units = PLANNERS_UNITS, volume_unit: str = "") -> str:
    """`deliver 300 kg, pick up 20 kg`, and with a unit of volume `deliver 300 kg (2 pallets)`."""

    def amount(mass_kg: float, room: float) -> str:
        if not (room and volume_unit):
            return units.load(mass_kg) if mass_kg else ""
        return (
            f"{units.load(mass_kg)} ({volume(room, volume_unit)})" if mass_kg else volume(room, volume_unit)
        )

    amounts = {
        "deliver": amount(stop.delivery_kg, stop.delivery_volume),
        "pick up": amount(stop.pickup_kg, stop.pickup_volume),
    }
    return ", ".join(f"{verb} {text}" for verb, text in amounts.items() if text)


def volume(amount: float, unit: str) -> str:
    """`2.5 m³` or `1 pallet`."""
    return f"{plain(amount)} {'pallet' if (plain(amount), unit) == ('1', 'pallets') else unit}"


def sentence(*phrases: str) -> str:
    """Those that are not empty, with a capital first. Unlike `capitalize`, it leaves users' words alone."""
    text = ", ".join(filter(None, phrases))
    return text[:1].upper() + text[1:]


def vehicles(kind: VehicleType) -> str:
    """How many of a type there are, and what each carries."""
    count = "as many as needed" if kind.count is None else f"{kind.count:,.0f} available"
    if isinstance(kind.fuel, NoFuel):
        return f"{count}, capacity {plain(kind.payload_kg)}"
    return f"{count}, {number(kind.payload_kg)} kg payload"


def traffic(period: TrafficPeriod) -> str:
    """What a traffic period does."""
    effects = [f"{period.factor * 100:g} % of the limit"] if period.factor < 1 else []
    if period.cap_kmh is not None:
        effects.append(f"at most {period.cap_kmh:g} km/h")
    return f"{ROAD_CLASSES[period.road_class]}: {', '.join(effects) or 'no effect'}"
