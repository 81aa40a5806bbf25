"""A whole day to plan."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Annotated

from engine.problem.checks import InputError
from engine.problem.declarations import Text, check_fields
from engine.problem.fleet import DEFAULT_PRESET, PRESETS, VehicleType
from engine.problem.legs import LegTable
from engine.problem.locks import Lock
from engine.problem.plan import LegsFrom, Unassigned
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.streets import MAX_STOPS_ON_ROADS, StreetMap

MAX_STOPS = 5_000
LONGEST_UNIT = 20  # characters
_WIDEST_SPREAD = 5.0  # times the mean: beyond it nearly every draw is zero, and the rest are absurd


@dataclass(frozen=True, kw_only=True)
class Day:
    """Everything that a plan depends on. Change a part with `dataclasses.replace`.

    Legs come from `roads`, a street map that `read_day` gives, or else from `legs` and straight lines.
    `set_aside` are the rows that a reader could not use, which every plan lists as unassigned. `notes` are a
    reader's remarks for the user, such as unused columns. `volume_unit` is only a label.

    A vehicle type that names no depot is at the first. With several depots, one that also has no count
    becomes a type at each, named `name@depot`.
    """

    depots: tuple[Stop, ...]
    stops: tuple[Stop, ...]
    fleet: tuple[VehicleType, ...] = (PRESETS[DEFAULT_PRESET],)
    legs: LegTable | None = None
    roads: StreetMap | None = None
    conditions: Conditions = field(default_factory=Conditions)
    prices: Prices = field(default_factory=Prices)
    traffic: tuple[TrafficPeriod, ...] = ()
    rules: Rules = field(default_factory=Rules)
    surface_factors: SurfaceFactors = field(default_factory=SurfaceFactors)
    locks: tuple[Lock, ...] = ()
    volume_unit: Annotated[
        str,
        Text(
            "The unit of volume must be a word of up to {longest} characters.",
            shortest=1,
            longest=LONGEST_UNIT,
        ),
    ] = "m³"
    set_aside: tuple[Unassigned, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for name in ("depots", "stops", "fleet", "traffic", "locks", "set_aside", "notes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not self.depots:
            raise InputError("A day needs a depot.", field="depots")
        check_fields(self)
        check_stop_count(len(self.stops))
        if not self.fleet:
            raise InputError("The fleet is empty. Add at least one vehicle type.", field="fleet")
        _check_unique(
            [place.id for place in self.places] + [row.id for row in self.set_aside],
            "stops",
            "Two places have the id",
        )
        object.__setattr__(self, "fleet", tuple(_stationed(self.fleet, self.depots)))
        _check_unique([vehicle.name for vehicle in self.fleet], "fleet", "Two vehicle types are named")
        if self.roads is not None:
            check_roads_suit(self)

    @property
    def places(self) -> tuple[Stop, ...]:
        """The depots, then the stops."""
        return self.depots + self.stops

    def depot_of(self, vehicle: VehicleType) -> Stop:
        """The home depot of a type in the fleet."""
        return next((depot for depot in self.depots if depot.id == vehicle.depot), self.depots[0])

    def spreads_kg(self, stop: Stop) -> tuple[float, float]:
        """The standard deviations of a stop's delivery and its pickup. An amount of nothing has none."""

        def spread_kg(mean_kg: float, own_kg: float | None) -> float:
            sd_kg = self.rules.demand_spread * mean_kg if own_kg is None else own_kg
            return min(sd_kg, _WIDEST_SPREAD * mean_kg)

        return spread_kg(stop.delivery_kg, stop.delivery_sd_kg), spread_kg(stop.pickup_kg, stop.pickup_sd_kg)

    @property
    def is_uncertain(self) -> bool:
        """Whether any delivery or pickup has a spread."""
        return any(any(self.spreads_kg(stop)) for stop in self.stops)

    @property
    def order_count(self) -> int:
        """The stops and the rows set aside: all that a plan either serves or lists as unassigned."""
        return len(self.stops) + len(self.set_aside)

    @property
    def legs_from(self) -> LegsFrom:
        return "roads" if self.roads is not None else "estimated" if self.legs is None else "table"

    @property
    def has_coordinates(self) -> bool:
        """Whether every place can be drawn on a map, and so whether legs have a heading for the wind."""
        return all(place.lat is not None for place in self.places)


def _stationed(fleet: Iterable[VehicleType], depots: tuple[Stop, ...]) -> Iterator[VehicleType]:
    ids = [depot.id for depot in depots]
    for vehicle in fleet:
        if vehicle.depot and vehicle.depot not in ids:
            known = ", ".join(f'"{depot}"' for depot in ids)
            raise InputError(
                f'The vehicle type "{vehicle.name}" has the home depot "{vehicle.depot}", which is not a '
                f"depot of this day. The depots are: {known}.",
                field="fleet",
            )
        if len(ids) > 1 and not vehicle.depot and vehicle.count is None:
            yield from (replace(vehicle, name=f"{vehicle.name}@{depot}", depot=depot) for depot in ids)
        else:
            yield vehicle


def check_roads_suit(day: Day) -> None:
    """Raise if the day cannot be planned on a street map."""
    if day.legs is not None:
        raise InputError("Legs come from a street map or from a legs table. Leave out one.", field="roads")
    if not day.has_coordinates:
        raise InputError("A street map needs stops with a latitude and a longitude.", field="roads")
    if len(day.stops) > MAX_STOPS_ON_ROADS:
        raise InputError(
            f"There are {len(day.stops):,} stops, and on a street map the limit is {MAX_STOPS_ON_ROADS:,}. "
            "Split the day by area.",
            field="roads",
        )


def check_stop_count(count: int) -> None:
    """Raise if a day of this many stops is too large to plan."""
    if count > MAX_STOPS:
        raise InputError(
            f"There are {count:,} stops, and the limit is {MAX_STOPS:,}. Split the day by area or by depot.",
            field="stops",
        )


def _check_unique(names: list[str], field: str, complaint: str) -> None:
    if len(set(names)) < len(names):
        raise InputError(f'{complaint} "{Counter(names).most_common(1)[0][0]}". Rename one.', field=field)
