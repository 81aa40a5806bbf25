"""From driven tours to the Plan that users see."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import Literal

from engine.compiler.records import (
    Table,
)
from engine.constraints.capacity import on_board
from engine.constraints.catalogue import broken_rules, listed
from engine.constraints.fleet_size import beyond_fleet
from engine.constraints.locks import broken_locks
from engine.model.money import cost_parts
from engine.model.tours import Tour
from engine.physics.fuel import (
    CO2E_KG_PER_L,
    CO2E_WELL_TO_WHEEL_KG_PER_L,
    DIESEL_KG_PER_L,
    NOX_G_PER_KG,
    PM_G_PER_KG,
)
from engine.pricing.evaluator import Evaluator, Speeds
from engine.pricing.unserved import explain
from engine.problem.day import Day
from engine.problem.fleet import PRESETS, VehicleType
from engine.problem.loads import DIMENSIONS, VOLUME
from engine.problem.plan import Break, FuelByCause, Leg, Plan, Route
from engine.problem.settings import SURFACES
from engine.scheduling.readout import CAUSES, FIGURES, DrivenLeg

_SURFACE_NAMES = tuple(SURFACES)
_COPIED = (
    "depart_s",
    "arrive_s",
    "start_s",
    "end_s",
    "load_kg",
    "fuel_l",
    "early_s",
    "late_s",
    "headwind_ms",
)


def name_stem(vehicle: VehicleType) -> str:
    """What vehicles of this type are called, before their number."""
    if vehicle.base_name not in PRESETS:
        return vehicle.base_name
    return "Van" if vehicle.name.startswith("van") else "Truck"


def own_name(vehicle: VehicleType) -> str:
    """The name, such as a plate, of the only vehicle of its type; empty where vehicles are numbered."""
    return vehicle.name if vehicle.count == 1 and vehicle.name not in PRESETS else ""


def build_plan(day: Day, evaluator: Evaluator, found: Iterable[Tour], speeds: Speeds = "best") -> Plan:
    """A search's routes, by type and departure, with a reason for each stop that they leave out."""
    driven = {tour: evaluator.drive(tour, speeds) for tour in found}
    tours = sorted(
        driven, key=lambda tour: (tour.vehicle_type, round(driven[tour]["depart_s"][0]), tour.stops)
    )
    routes = build_routes(day, evaluator, tours, [driven[tour] for tour in tours], _locked_names(day, tours))
    left_out = set(range(len(day.depots), len(day.places))).difference(*(tour.stops for tour in tours))
    unassigned = tuple(explain(day, evaluator, stop, routes) for stop in sorted(left_out))
    return Plan(
        routes=routes,
        unassigned=unassigned + day.set_aside,
        conditions=day.conditions,
        legs_from=day.legs_from,
    )


def _locked_names(day: Day, tours: Sequence[Tour]) -> list[str]:
    """For each tour, the name of the vehicle that one of its stops is locked to, or else a blank."""
    owners = {stop_id: lock.vehicle for lock in day.locks for stop_id in lock.stop_ids}
    places = day.places
    names: list[str] = []
    for tour in tours:
        claims = (owners.get(places[stop].id, "") for stop in tour.stops)
        names.append(next((name for name in claims if name and name not in names), ""))
    return names


def build_routes(
    day: Day,
    evaluator: Evaluator,
    tours: Sequence[Tour],
    driven: Sequence[Table[DrivenLeg]],
    names: Iterable[str],
) -> tuple[Route, ...]:
    """Routes for tours and their driven legs. A blank name becomes the next free one, such as `Truck 2`."""
    names = list(names)
    taken = set(names)
    reserved = {own_name(vehicle) for vehicle in day.fleet} | {lock.vehicle for lock in day.locks}
    numbers = {name_stem(vehicle): count(1) for vehicle in day.fleet}
    used: Counter[int] = Counter()
    served = {stop for tour in tours for stop in tour.stops}
    left_out = [stop for at, stop in enumerate(day.stops, len(day.depots)) if at not in served]
    routes = []
    for tour, legs, name in zip(tours, driven, names, strict=True):
        vehicle = day.fleet[tour.vehicle_type]
        stem = name_stem(vehicle)
        if not name and own_name(vehicle) not in taken:
            name = own_name(vehicle)
        numbered = (f"{stem} {number}" for number in numbers[stem])
        name = name or next(free for free in numbered if free not in taken and free not in reserved)
        taken.add(name)
        used[tour.vehicle_type] += 1
        violations = (
            *broken_rules(day, tour, legs),
            *dict.fromkeys(broken_locks(name, listed(day, tour), left_out)),
            *beyond_fleet(vehicle, used[tour.vehicle_type]),
        )
        routes.append(_route(day, evaluator, tour, legs, name, violations))
    return tuple(routes)


def _route(
    day: Day, evaluator: Evaluator, tour: Tour, legs: Table[DrivenLeg], name: str, violations: tuple[str, ...]
) -> Route:
    vehicle = day.fleet[tour.vehicle_type]
    places = day.places
    stops = [places[stop] for stop in tour.stops]
    depot = day.depot_of(vehicle)
    ids = [depot.id, *(stop.id for stop in stops), depot.id]
    names = [*FIGURES, "surface"]
    rows = [dict(zip(names, row, strict=True)) for row in legs[names].tolist()]
    rests = ((legs["rests"] > 0) | legs["rests_before"] | legs["rests_after"]).tolist()
    volumes = on_board(stops, DIMENSIONS[VOLUME])
    usage = evaluator.usage_of(legs)
    fuel_l = usage.litres
    return Route(
        vehicle=name,
        vehicle_type=vehicle.name,
        legs=tuple(
            Leg(
                from_id=from_id,
                to_id=to_id,
                cruise_kmh=round(3.6 * row["cruise_ms"], 10),  # so that 90 km/h does not come back as 89.99…
                distance_km=row["distance_m"] / 1_000,
                tagged_km=row["tagged_m"] / 1_000,
                surface=_SURFACE_NAMES[row["surface"]],
                volume=volumes[at],
                breaks=tuple(_breaks(legs[at], day.rules.break_s)) if rests[at] else (),
                **{field: row[field] for field in _COPIED},
            )
            for at, ((from_id, to_id), row) in enumerate(zip(pairwise(ids), rows, strict=True))
        ),
        cost=cost_parts(
            evaluator.model.terms,
            day.prices,
            usage,
            fixed=float(vehicle.fixed_cost),
            recourse=float(legs["recourse"][0]),
        ),
        fuel_by_cause=FuelByCause(**{cause: sum(row[cause] for row in rows) for cause in CAUSES}),
        co2e_kg=fuel_l * CO2E_KG_PER_L,
        co2e_well_to_wheel_kg=fuel_l * CO2E_WELL_TO_WHEEL_KG_PER_L,
        nox_g=fuel_l * DIESEL_KG_PER_L * NOX_G_PER_KG[vehicle.euro_class],
        pm_g=fuel_l * DIESEL_KG_PER_L * PM_G_PER_KG[vehicle.euro_class],
        violations=violations,
        reserve_kg=float(legs["reserve_kg"][0]),
        return_chance=float(legs["return_chance"][0]) if evaluator.model.terms.uncertain else None,
    )


def _breaks(leg: DrivenLeg, break_s: float) -> Iterator[Break]:
    def taken(start_s: float, at_m: float, where: Literal["start", "road", "end"]) -> Break:
        return Break(
            start_s=float(start_s), end_s=float(start_s + break_s), at_km=float(at_m / 1_000), where=where
        )

    if leg.rests_before:
        yield taken(leg.depart_s - break_s, 0.0, "start")
    for nth in range(leg.rests):
        yield taken(leg.rest_from_s[nth], leg.rest_at_m[nth], "road")
    if leg.rests_after:
        yield taken(leg.arrive_s, leg.distance_m, "end")
