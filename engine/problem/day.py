"""A whole day to plan."""

from collections import Counter
from dataclasses import dataclass, field

from engine.problem.checks import InputError
from engine.problem.fleet import DEFAULT_PRESET, PRESETS, VehicleType
from engine.problem.legs import LegTable
from engine.problem.plan import LegsFrom, Unassigned
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.stops import Stop
from engine.problem.streets import MAX_STOPS_ON_ROADS, StreetMap

MAX_STOPS = 5_000


@dataclass(frozen=True, kw_only=True)
class Day:
    """Everything that a plan depends on. Change a part with `dataclasses.replace`.

    `depots` holds exactly one depot. Legs come from `roads`, a street map that `read_day` gives, or else from
    `legs` and straight lines. `set_aside` are the rows that a reader could not use, which every plan
    lists as unassigned. `notes` are a reader's remarks for the user, such as unused columns.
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
    set_aside: tuple[Unassigned, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for name in ("depots", "stops", "fleet", "traffic", "set_aside", "notes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if len(self.depots) != 1:
            raise InputError(f"A day needs exactly one depot, not {len(self.depots)}.", field="depots")
        check_stop_count(len(self.stops))
        if not self.fleet:
            raise InputError("The fleet is empty. Add at least one vehicle type.", field="fleet")
        _check_unique(
            [place.id for place in self.places] + [row.id for row in self.set_aside],
            "stops",
            "Two places have the id",
        )
        _check_unique([vehicle.name for vehicle in self.fleet], "fleet", "Two vehicle types are named")
        if self.roads is not None:
            check_roads_suit(self)

    @property
    def places(self) -> tuple[Stop, ...]:
        """The depots, then the stops."""
        return self.depots + self.stops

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
