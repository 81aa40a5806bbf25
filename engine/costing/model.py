"""A day as the kernels read it: places and vehicles by number, prices per second and per litre."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from engine.costing.fuel import CO2E_KG_PER_L, FUEL_FIELDS, Weather, fuel_constants
from engine.costing.traffic import build_periods
from engine.jit import Record, Table, record, table
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.settings import SURFACES, Conditions, Prices, Rules, SurfaceFactors
from engine.problem.units import check_fleet_suits_units
from engine.roads.network import Network, build_network

NEVER_S = 1e8  # stands for an open bound: three years away, yet near enough to keep microseconds
SLACK_S = 1e-3  # this far past a bound is rounding, not lateness
SLACK_KG = 1e-6

# Schedules try each leg at these gears, fastest first: its economic speed times a ratio. A gear is the
# best speed when a second is worth `time_price` instead of the wage.
GEARS = 9
ECONOMIC = 4
_SEA_LEVEL_DENSITY = 1.225

# Service starts from `open_s`, is late after `due_s`, and is refused after `deadline_s`.
PLACE = record(
    open_s="f8", due_s="f8", deadline_s="f8", service_s="f8", delivery_kg="f8", pickup_kg="f8"
)  # fmt: skip
VEHICLE = record(
    **FUEL_FIELDS,
    payload_kg="f8",
    min_ms="f8",
    top_ms="f8",
    fixed_cost="f8",
    calm_economic_ms="f8",
    gear_ratio=("f8", GEARS),
    time_price=("f8", GEARS),
    available="i4",
    depot="i4",
    paths="i4",
)


class Terms(NamedTuple):
    """Prices and rules. `per_litre` includes carbon; `early_per_s` counts only if `may_serve_early`."""

    per_litre: float
    per_km: float
    wage_per_s: float
    late_per_s: float
    early_per_s: float
    max_shift_s: float
    may_serve_early: bool
    deliveries_first: bool
    paid_from_midnight: bool


class Model(NamedTuple):
    network: Network
    places: Table
    vehicles: Table
    periods: Table
    weather: Weather
    terms: Terms


def build_model(day: Day, network: Network | None = None) -> Model:
    """Places are numbered as in `day.places`, and vehicle types as in `day.fleet`.

    `network` is that of another day with the same places and legs, which saves building it again.
    """
    check_fleet_suits_units(day)
    terms = build_terms(day.prices, day.rules)
    weather = build_weather(day.conditions, day.surface_factors)
    periods = build_periods(day.traffic)
    network = build_network(day) if network is None else network
    return Model(
        network, _places(day), build_vehicles(day.fleet, terms, len(day.stops)), periods, weather, terms
    )


def build_terms(prices: Prices, rules: Rules) -> Terms:
    return Terms(
        per_litre=prices.fuel_per_l + CO2E_KG_PER_L * prices.carbon_per_tonne / 1_000,
        per_km=float(prices.per_km),
        wage_per_s=prices.wage_per_h / 3_600,
        late_per_s=prices.late_per_min / 60,
        early_per_s=(prices.early_per_min or 0) / 60,
        max_shift_s=float(rules.max_shift_s or NEVER_S),
        may_serve_early=prices.early_per_min is not None,
        deliveries_first=rules.deliveries_first,
        paid_from_midnight=rules.paid_from_midnight,
    )


def costs_by_distance(model: Model) -> bool:
    """Whether a route's cost is its distance and its vehicle alone, whatever its timetable."""
    terms, places = model.terms, model.places
    pays_late = terms.late_per_s > 0 and bool((places["deadline_s"] > places["due_s"]).any())
    return terms.per_km > 0 and not (terms.per_litre or terms.wage_per_s or terms.early_per_s or pays_late)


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
    rules, given = day.rules, day.places
    places = table(PLACE, len(given))
    places["open_s"] = [place.window_start_s or 0.0 for place in given]
    places["due_s"] = [NEVER_S if place.window_end_s is None else place.window_end_s for place in given]
    places["deadline_s"] = places["due_s"]

    stops = places[len(day.depots) :]
    stops["deadline_s"] = np.minimum(stops["due_s"] + rules.max_late_s, NEVER_S)
    stops["delivery_kg"] = [stop.delivery_kg for stop in day.stops]
    stops["pickup_kg"] = [stop.pickup_kg for stop in day.stops]
    stops["service_s"] = [rules.service_s if stop.service_s is None else stop.service_s for stop in day.stops]
    stops["service_s"] += rules.service_s_per_tonne * (stops["delivery_kg"] + stops["pickup_kg"]) / 1_000
    return places


def build_vehicles(fleet: Sequence[VehicleType], terms: Terms, enough: int) -> Table:
    """`enough` stands for "as many as needed"."""
    vehicles = table(VEHICLE, len(fleet))
    for vehicle, given in zip(vehicles, fleet, strict=True):
        for name, value in fuel_constants(given).items():
            vehicle[name] = value
        vehicle["payload_kg"], vehicle["fixed_cost"] = given.payload_kg, given.fixed_cost
        vehicle["min_ms"], vehicle["top_ms"] = given.min_kmh / 3.6, given.top_kmh / 3.6
        vehicle["available"] = enough if given.count is None else given.count
        _set_gears(vehicle, terms)
    return vehicles


def _set_gears(vehicle: Record, terms: Terms) -> None:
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
            np.linspace(1.0, slowest, GEARS - ECONOMIC),
        ]
    )
    vehicle["calm_economic_ms"] = economic_ms
    vehicle["gear_ratio"] = ratios
    vehicle["time_price"] = second * ratios**3 - idling
