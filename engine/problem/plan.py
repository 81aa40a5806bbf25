"""A priced plan. Every figure in it comes from the exact evaluator."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from math import fsum
from typing import Literal, Self

from engine.problem.settings import Conditions
from engine.problem.stops import Stop

LegsFrom = Literal["estimated", "table", "roads"]


@dataclass(frozen=True, kw_only=True, slots=True)
class _Parts:
    @property
    def parts(self) -> dict[str, float]:
        """Each part by its name."""
        return {f.name: getattr(self, f.name) for f in fields(self)}

    @property
    def total(self) -> float:
        """The sum of the parts."""
        return fsum(self.parts.values())

    @classmethod
    def _sum(cls, items: Iterable[Self]) -> Self:
        listed = list(items)
        return cls(**{f.name: fsum(getattr(item, f.name) for item in listed) for f in fields(cls)})


@dataclass(frozen=True, kw_only=True, slots=True)
class Costs(_Parts):
    """Money by part. `distance` is the running cost by the kilometre.

    `recourse` is what uncertain demand adds on average: return trips, and the lateness that they cause.
    """

    fuel: float = 0.0
    wages: float = 0.0
    carbon: float = 0.0
    fixed: float = 0.0
    early: float = 0.0
    late: float = 0.0
    distance: float = 0.0
    recourse: float = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class FuelByCause(_Parts):
    """Litres by cause. `air` is drag in still air; `wind` and `climbing` are negative where they help.

    `correction` is what a vehicle's fuel correction adds to all the others, or takes off.
    """

    engine: float = 0.0
    air: float = 0.0
    wind: float = 0.0
    rolling: float = 0.0
    cargo: float = 0.0
    climbing: float = 0.0
    stop_start: float = 0.0
    correction: float = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class Break:
    """A driver's break, `at_km` into a leg.

    `where` is `start` for one at the stop that the leg leaves, before its `depart_s`; `road` for one on the
    way; and `end` for one at the stop that it reaches, between `arrive_s` and `start_s`.
    """

    start_s: float
    end_s: float
    at_km: float
    where: Literal["start", "road", "end"]


@dataclass(frozen=True, kw_only=True, slots=True)
class Leg:
    """A drive and the service at its end, in seconds after the planning day's midnight.

    Service at `to_id` runs from `start_s` to `end_s`; time from then to the next leg's `depart_s` is a hold.
    `cruise_kmh` is the advised speed wherever limits and traffic allow it. `load_kg` is on board on the
    drive. `headwind_ms` is the part of the forecast wind against the vehicle, negative for a tailwind.
    `surface` is the one that most of the leg has, and `tagged_km` how much has one from the map or table.
    `load_kg` includes the route's reserve, and `volume` is on board in the day's unit.
    """

    from_id: str
    to_id: str
    depart_s: float
    arrive_s: float
    start_s: float
    end_s: float
    cruise_kmh: float
    distance_km: float
    load_kg: float
    fuel_l: float
    early_s: float
    late_s: float
    headwind_ms: float
    surface: str
    tagged_km: float = 0.0
    volume: float = 0.0
    breaks: tuple[Break, ...] = ()

    @property
    def driving_s(self) -> float:
        """From departure to arrival, less any break on the way."""
        rested_s = sum(rest.end_s - rest.start_s for rest in self.breaks if rest.where == "road")
        return self.arrive_s - self.depart_s - rested_s


@dataclass(frozen=True, kw_only=True, slots=True)
class Route:
    """One vehicle's day, from the depot and back. `violations` names each rule that it breaks.

    `reserve_kg` is loaded beyond the mean deliveries. `return_chance` is that of a return trip to the depot,
    or None on a day whose demand is certain. Fuel, times and distances are those of a day without one.
    """

    vehicle: str
    vehicle_type: str
    legs: tuple[Leg, ...]
    cost: Costs
    fuel_by_cause: FuelByCause
    co2e_kg: float
    co2e_well_to_wheel_kg: float
    nox_g: float
    pm_g: float
    violations: tuple[str, ...] = ()
    reserve_kg: float = 0.0
    return_chance: float | None = None

    @property
    def depot_id(self) -> str:
        return self.legs[0].from_id

    @property
    def breaks(self) -> tuple[Break, ...]:
        return tuple(rest for leg in self.legs for rest in leg.breaks)

    @property
    def stop_ids(self) -> tuple[str, ...]:
        """The stops in the order served, without the depot."""
        return tuple(leg.to_id for leg in legs_to_stops(self))

    @property
    def depart_s(self) -> float:
        return self.legs[0].depart_s

    @property
    def return_s(self) -> float:
        return self.legs[-1].arrive_s

    @property
    def fuel_l(self) -> float:
        return fsum(leg.fuel_l for leg in self.legs)

    @property
    def distance_km(self) -> float:
        return fsum(leg.distance_km for leg in self.legs)


def legs_to_stops(route: Route) -> tuple[Leg, ...]:
    """The legs that end with a stop's service, in order. A drive to a depot is not among them."""
    return route.legs[:-1]


@dataclass(frozen=True, kw_only=True, slots=True)
class Unassigned:
    """A stop that the plan does not serve.

    `kind` is `impossible` where no vehicle could serve it even alone, `no_room` where this fleet is too
    small or too busy, `not_listed` where routes given to `price` leave it out, and `bad_row` where its row
    could not be read, so that it is not among the day's stops. `order` is then what could be read of it,
    without a position.
    """

    id: str
    reason: str
    kind: Literal["impossible", "no_room", "not_listed", "bad_row"]
    order: Stop | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class SearchReport:
    """How a plan was found. `seconds` leaves out compile time.

    Only the exact method stops by `proof`, and has the last two. `model_cost` is what these routes cost in
    its model, whose speeds come in levels, or None if it found no plan in time. No plan of that model costs
    less than `bound`. With free speeds one may, and the plan itself often does.
    """

    method: str
    seed: int
    iterations: int
    seconds: float
    stopped_by: Literal["time", "iterations", "convergence", "user", "proof"]
    model_cost: float | None = None
    bound: float | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Plan:
    """Routes with their schedules, priced under `conditions`. `search` is None for routes that were given."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...]
    conditions: Conditions
    search: SearchReport | None = None
    legs_from: LegsFrom = "estimated"

    @property
    def cost(self) -> Costs:
        return Costs._sum(route.cost for route in self.routes)

    @property
    def total_cost(self) -> float:
        return self.cost.total

    @property
    def fuel_by_cause(self) -> FuelByCause:
        return FuelByCause._sum(route.fuel_by_cause for route in self.routes)

    @property
    def fuel_l(self) -> float:
        return fsum(route.fuel_l for route in self.routes)

    @property
    def co2e_kg(self) -> float:
        return fsum(route.co2e_kg for route in self.routes)

    @property
    def co2e_well_to_wheel_kg(self) -> float:
        return fsum(route.co2e_well_to_wheel_kg for route in self.routes)

    @property
    def nox_g(self) -> float:
        return fsum(route.nox_g for route in self.routes)

    @property
    def pm_g(self) -> float:
        return fsum(route.pm_g for route in self.routes)

    @property
    def distance_km(self) -> float:
        return fsum(route.distance_km for route in self.routes)

    @property
    def tagged_share(self) -> float:
        """Of the distance: how much has its surface from the street map or the legs table."""
        return fsum(leg.tagged_km for route in self.routes for leg in route.legs) / (self.distance_km or 1.0)

    @property
    def stops_served(self) -> int:
        return sum(len(route.legs) - 1 for route in self.routes)

    @property
    def stops_on_time(self) -> int:
        """Stops whose service starts by the end of their window."""
        return sum(leg.late_s == 0 for route in self.routes for leg in legs_to_stops(route))

    @property
    def violations(self) -> tuple[str, ...]:
        """Every broken rule, with its vehicle. Empty for a plan from `solve`."""
        return tuple(f"{route.vehicle}: {text}" for route in self.routes for text in route.violations)


def same_stops(plan: Plan, other: Plan) -> bool:
    """Whether two plans for one set of stops serve the same ones, so that their costs can be compared."""
    return {stop.id for stop in plan.unassigned} == {stop.id for stop in other.unassigned}
