"""A day as the kernels read it: places and vehicles by number, prices per second and per litre."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from itertools import accumulate
from typing import Annotated, NamedTuple

import numpy as np

from engine.compiler.records import (
    Floats,
    Int32,
    Record,
    Table,
    table,
)
from engine.physics.fuel import CO2E_KG_PER_L, FuelConstants, Weather, fuel_constants
from engine.physics.fuel_correction import correction_constants
from engine.physics.traffic import Period, build_periods
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.loads import DIMENSION_COUNT, DIMENSIONS, WEIGHT
from engine.problem.settings import SURFACES, Conditions, Prices, Rules, SurfaceFactors
from engine.problem.units import check_fleet_suits_units
from engine.roads.network import Network, build_network

NEVER_S = 1e8  # stands for an open bound: three years away, yet near enough to keep microseconds
SLACK_S = 1e-3  # this far past a bound is rounding, not lateness
SLACK_KG = 1e-6  # for volume too
SLACK_M = 0.1
_SMALL_DAY_STOPS = 8

# Schedules try each leg at these gears, fastest first: its economic speed times a ratio. A gear is the
# best speed when a second is worth `time_price` instead of the wage.
SPEED_LEVELS = 9
ECONOMIC = 4
_SEA_LEVEL_DENSITY = 1.225
_PRIZE_BITS = 39  # so that 5,000 stops add up to less than 2^53


class Place(Record):
    """Service starts from `open_s`, is late after `due_s`, and is refused after `deadline_s`. `prize` is
    what leaving the stop out weighs, by its priority.
    """

    open_s: float
    due_s: float
    deadline_s: float
    service_s: float
    delivery: Annotated[Floats, DIMENSION_COUNT]
    pickup: Annotated[Floats, DIMENSION_COUNT]
    delivery_sd_kg: float
    pickup_sd_kg: float
    prize: float
    delivers: bool
    only_picks_up: bool


class Vehicle(FuelConstants):
    """It leaves from `open_s` and is back by `close_s`; `deadline_s` is the same, but while a broken route
    gets a timetable. Types with the same `arcs` drive alike.
    """

    capacity: Annotated[Floats, DIMENSION_COUNT]
    min_ms: float
    top_ms: float
    fixed_cost: float
    calm_economic_ms: float
    level_ratio: Annotated[Floats, SPEED_LEVELS]
    time_price: Annotated[Floats, SPEED_LEVELS]
    available: Int32
    depot: Int32
    paths: Int32
    arcs: Int32
    open_s: float
    close_s: float
    deadline_s: float
    break_after_s: float
    max_m: float
    max_stops: Int32


class Terms(NamedTuple):
    """Prices and rules. `per_litre` includes carbon; `early_per_s` counts only if `may_serve_early`."""

    per_litre: float
    per_km: float
    wage_per_s: float
    late_per_s: float
    early_per_s: float
    max_shift_s: float
    break_s: float
    reload_s: float
    service_s_per_kg: float
    uncertain: bool
    may_serve_early: bool
    deliveries_first: bool
    paid_from_midnight: bool
    small_day: bool  # which has so few routes that each can be estimated with more care


class Model(NamedTuple):
    network: Network
    places: Table[Place]
    vehicles: Table[Vehicle]
    periods: Table[Period]
    weather: Weather
    terms: Terms


def build_model(day: Day, network: Network | None = None) -> Model:
    """Places are numbered as in `day.places`, and vehicle types as in `day.fleet`.

    `network` is that of another day with the same places and legs, which saves building it again.
    """
    check_fleet_suits_units(day)
    places = _places(day)
    uncertain = bool(places["delivery_sd_kg"].any() or places["pickup_sd_kg"].any())
    terms = build_terms(day.prices, day.rules)._replace(uncertain=uncertain)
    vehicles = build_vehicles(day.fleet, terms, len(day.stops))
    _add_working_day(vehicles, day)
    terms = terms._replace(small_day=len(day.stops) <= _SMALL_DAY_STOPS)
    weather = build_weather(day.conditions, day.surface_factors)
    network = build_network(day) if network is None else network
    return Model(network, places, vehicles, build_periods(day.traffic), weather, terms)


def build_terms(prices: Prices, rules: Rules) -> Terms:
    return Terms(
        per_litre=prices.fuel_per_l + CO2E_KG_PER_L * prices.carbon_per_tonne / 1_000,
        per_km=float(prices.per_km),
        wage_per_s=prices.wage_per_h / 3_600,
        late_per_s=prices.late_per_min / 60,
        early_per_s=(prices.early_per_min or 0) / 60,
        max_shift_s=float(rules.max_shift_s or NEVER_S),
        break_s=float(rules.break_s),
        reload_s=float(rules.reload_s),
        service_s_per_kg=rules.service_s_per_tonne / 1_000,
        uncertain=False,
        may_serve_early=prices.early_per_min is not None,
        deliveries_first=rules.deliveries_first,
        paid_from_midnight=rules.paid_from_midnight,
        small_day=False,
    )


def costs_by_distance(model: Model) -> bool:
    """Whether a route's cost is its distance and its vehicle alone, whatever its timetable."""
    terms = model.terms
    places = model.places
    pays_late = terms.late_per_s > 0 and bool((places["deadline_s"] > places["due_s"]).any())
    timed = terms.per_litre or terms.wage_per_s or terms.early_per_s or pays_late
    return terms.per_km > 0 and not (timed or terms.uncertain)


def build_weather(conditions: Conditions, factors: SurfaceFactors) -> Weather:
    wind_from = math.radians(conditions.wind_from_deg)
    return Weather(
        wind_ms=float(conditions.wind_ms),
        from_north=math.cos(wind_from),
        from_east=math.sin(wind_from),
        temperature_c=float(conditions.temperature_c),
        surface=list(SURFACES).index(conditions.surface),
        surface_everywhere=conditions.surface_everywhere,
        surface_factors=np.array(astuple(factors), dtype=np.float64),
    )


def _places(day: Day) -> Table:
    rules = day.rules
    given = day.places
    places = table(Place, len(given))
    places["open_s"] = [place.window_start_s or 0.0 for place in given]
    places["due_s"] = [NEVER_S if place.window_end_s is None else place.window_end_s for place in given]
    places["deadline_s"] = places["due_s"]

    stops = places[len(day.depots) :]
    stops["deadline_s"] = np.minimum(stops["due_s"] + rules.max_late_s, NEVER_S)
    for at, dimension in enumerate(DIMENSIONS):
        stops["delivery"][:, at] = [dimension.delivery(stop) for stop in day.stops]
        stops["pickup"][:, at] = [dimension.pickup(stop) for stop in day.stops]
    spreads_kg = np.reshape([day.spreads_kg(stop) for stop in day.stops], (-1, 2))
    stops["delivery_sd_kg"], stops["pickup_sd_kg"] = spreads_kg.T
    stops["delivers"] = stops["delivery"].any(axis=1)
    stops["only_picks_up"] = stops["pickup"].any(axis=1) & ~stops["delivers"]
    stops["prize"] = prizes([stop.priority for stop in day.stops])
    stops["service_s"] = [rules.service_s if stop.service_s is None else stop.service_s for stop in day.stops]
    stops["service_s"] += (
        rules.service_s_per_tonne * (stops["delivery"][:, WEIGHT] + stops["pickup"][:, WEIGHT]) / 1_000
    )
    return places


def prizes(priorities: Sequence[int]) -> Floats:
    """Whole numbers, each above the sum of all with a lower priority, as far as floats can add them exactly.

    With dozens of priorities, a stop outweighs only several of the next lower, not all.
    """
    _, level_of, counts = np.unique(priorities, return_inverse=True, return_counts=True)
    steps = counts[:-1] + 1.0
    while np.log2(steps).sum() > _PRIZE_BITS:
        steps = np.maximum(np.minimum(steps, 0.9 * steps.max()), 1.0)
    by_level = list(
        accumulate(steps, lambda prize, step: max(prize + 1, math.floor(prize * step)), initial=1.0)
    )
    result: Floats = np.array(by_level)[level_of]
    return result


def _add_working_day(vehicles: Table[Vehicle], day: Day) -> None:
    """Each type's depot, hours and limits, and which types drive alike."""

    def least(*limits: float | None, otherwise: float = math.inf) -> float:
        return min((limit for limit in limits if limit is not None), default=otherwise)

    rules = day.rules
    alike = dict[object, int]()
    for vehicle, given in zip(vehicles, day.fleet, strict=True):
        depot = day.depot_of(given)
        vehicle["depot"] = day.depots.index(depot)
        vehicle["open_s"] = max(depot.window_start_s or 0.0, given.shift_start_s or 0.0)
        vehicle["close_s"] = least(depot.window_end_s, given.shift_end_s, NEVER_S)
        vehicle["deadline_s"] = vehicle["close_s"]
        vehicle["break_after_s"] = least(rules.break_after_s if given.needs_breaks else None, NEVER_S)
        vehicle["max_m"] = 1_000 * least(given.max_distance_km, rules.max_distance_km)
        vehicle["max_stops"] = least(given.max_stops, rules.max_stops, otherwise=2**31 - 1)
        body = (given.kerb_kg, given.payload_kg, given.height_m, given.fuel, given.fuel_correction)
        vehicle["arcs"] = alike.setdefault((*body, given.min_kmh, given.top_kmh), len(alike))
    vehicles["holds_edge"] = True


def build_vehicles(fleet: Sequence[VehicleType], terms: Terms, enough: int) -> Table:
    """`enough` stands for "as many as needed"."""
    vehicles = table(Vehicle, len(fleet))
    for vehicle, given in zip(vehicles, fleet, strict=True):
        for name, value in (fuel_constants(given) | correction_constants(given.fuel_correction)).items():
            vehicle[name] = value
        vehicle["capacity"] = [dimension.capacity(given) for dimension in DIMENSIONS]
        vehicle["fixed_cost"] = given.fixed_cost
        vehicle["min_ms"] = given.min_kmh / 3.6
        vehicle["top_ms"] = given.top_kmh / 3.6
        vehicle["available"] = enough if given.count is None else given.count
        _set_speed_levels(vehicle, terms)
    return vehicles


def _set_speed_levels(vehicle: Vehicle, terms: Terms) -> None:
    """In still air the best speed grows as the cube root of what a second costs in wages and idling."""
    idling = terms.per_litre * vehicle["idle_l_per_s"]
    second = idling + terms.wage_per_s
    density = vehicle["air_density"] or _SEA_LEVEL_DENSITY
    drag = terms.per_litre * vehicle["l_per_j"] * density * vehicle["cda_m2"]
    economic_ms = (second / drag) ** (1 / 3) if drag > 0 else math.inf
    economic_ms = min(max(economic_ms, vehicle["min_ms"] / 2), 3 * vehicle["top_ms"])
    fastest = max(1.15, vehicle["top_ms"] / economic_ms)
    slowest = (idling / second) ** (1 / 3) if second > 0 else 1.0
    ratios = np.concatenate(
        [
            [1e3],  # top speed, whatever the wind
            np.linspace(fastest, 1.0, ECONOMIC)[:-1],
            np.linspace(1.0, slowest, SPEED_LEVELS - ECONOMIC),
        ]
    )
    vehicle["calm_economic_ms"] = economic_ms
    vehicle["level_ratio"] = ratios
    vehicle["time_price"] = second * ratios**3 - idling
