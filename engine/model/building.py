"""From a Day to the Model that kernels read."""

import math
from collections.abc import Sequence

import numpy as np

from engine.compiler.records import Floats, Table, table
from engine.model.caps import longest_route_km, most_stops
from engine.model.data import ECONOMIC, NEVER_S, SPEED_LEVELS, Model, Place, Terms, Vehicle
from engine.model.money import price_per_litre
from engine.physics.fuel import fuel_constants
from engine.physics.fuel_correction import correction_constants
from engine.physics.traffic import build_periods
from engine.physics.weather import build_weather
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.loads import DIMENSIONS, WEIGHT, delivers, only_picks_up
from engine.problem.settings import Prices, Rules
from engine.problem.units import check_fleet_suits_units
from engine.roads.network import Network, build_network

_SMALL_DAY_STOPS = 8
_ANY_NUMBER_OF_STOPS = 2**31 - 1
_PRIZE_BITS = 39  # so that 5,000 stops add up to less than 2^53
_PRIZE_SHRINK = 0.9
_SEA_LEVEL_DENSITY = 1.225
_TOP_SPEED_RATIO = 1e3  # so large that it gives top speed, whatever the wind
_LEAST_HURRIED_RATIO = 1.15


def build_model(day: Day, network: Network | None = None) -> Model:
    """`network` is that of another day with the same places and legs, which saves building it again."""
    check_fleet_suits_units(day)
    places = _places(day)
    terms = build_terms(day.prices, day.rules)._replace(
        uncertain=bool(places["delivery_sd_kg"].any() or places["pickup_sd_kg"].any()),
        small_day=len(day.stops) <= _SMALL_DAY_STOPS,
    )
    vehicles = build_vehicles(day.fleet, terms, len(day.stops))
    _add_working_day(vehicles, day)
    return Model(
        network=build_network(day) if network is None else network,
        places=places,
        vehicles=vehicles,
        periods=build_periods(day.traffic),
        weather=build_weather(day.conditions, day.surface_factors),
        terms=terms,
    )


def build_terms(prices: Prices, rules: Rules) -> Terms:
    return Terms(
        per_litre=price_per_litre(prices),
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


def _places(day: Day) -> Table[Place]:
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
    stops["delivers"] = [delivers(stop) for stop in day.stops]
    stops["only_picks_up"] = [only_picks_up(stop) for stop in day.stops]
    stops["prize"] = prizes([stop.priority for stop in day.stops])
    stops["service_s"] = [rules.service_s if stop.service_s is None else stop.service_s for stop in day.stops]
    handled_kg = stops["delivery"][:, WEIGHT] + stops["pickup"][:, WEIGHT]
    stops["service_s"] += rules.service_s_per_tonne * handled_kg / 1_000
    return places


def prizes(priorities: Sequence[int]) -> Floats:
    """Whole numbers, each above the sum of all with a lower priority, as far as floats can add them exactly.

    With dozens of priorities, a stop outweighs only several of the next lower, not all.
    """
    _, level_of, counts = np.unique(priorities, return_inverse=True, return_counts=True)
    ratios = counts[:-1] + 1.0
    while np.log2(ratios).sum() > _PRIZE_BITS:
        ratios = np.maximum(np.minimum(ratios, _PRIZE_SHRINK * ratios.max()), 1.0)
    by_level = [1.0]
    for ratio in ratios:
        lower = by_level[-1]
        by_level.append(max(lower + 1, math.floor(lower * ratio)))
    result: Floats = np.array(by_level)[level_of]
    return result


def build_vehicles(fleet: Sequence[VehicleType], terms: Terms, enough: int) -> Table[Vehicle]:
    """The types without their working day. `enough` is how many there are of a type that has no count."""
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
    """In still air the best speed grows as the cube root of what a second costs in wages and idling.

    At the slowest level a second costs only its idling, so that level burns least fuel.
    """
    idling_per_s = terms.per_litre * vehicle["idle_l_per_s"]
    cost_per_s = idling_per_s + terms.wage_per_s
    density = vehicle["air_density"] or _SEA_LEVEL_DENSITY
    drag_price = terms.per_litre * vehicle["l_per_j"] * density * vehicle["cda_m2"]
    economic_ms = (cost_per_s / drag_price) ** (1 / 3) if drag_price > 0 else math.inf
    economic_ms = min(max(economic_ms, vehicle["min_ms"] / 2), 3 * vehicle["top_ms"])
    hurried_ratio = max(_LEAST_HURRIED_RATIO, vehicle["top_ms"] / economic_ms)
    slowest_ratio = (idling_per_s / cost_per_s) ** (1 / 3) if cost_per_s > 0 else 1.0
    ratios = np.concatenate(
        [
            [_TOP_SPEED_RATIO],
            np.linspace(hurried_ratio, 1.0, ECONOMIC)[:-1],
            np.linspace(1.0, slowest_ratio, SPEED_LEVELS - ECONOMIC),
        ]
    )
    vehicle["calm_economic_ms"] = economic_ms
    vehicle["level_ratio"] = ratios
    vehicle["time_price"] = cost_per_s * ratios**3 - idling_per_s


def _add_working_day(vehicles: Table[Vehicle], day: Day) -> None:
    """Each type's depot, hours and limits, and which types drive alike."""
    rules = day.rules
    alike = dict[object, int]()
    for vehicle, given in zip(vehicles, day.fleet, strict=True):
        depot = day.depot_of(given)
        vehicle["depot"] = day.depots.index(depot)
        vehicle["open_s"] = max(depot.window_start_s or 0.0, given.shift_start_s or 0.0)
        vehicle["close_s"] = _least(depot.window_end_s, given.shift_end_s, NEVER_S)
        vehicle["deadline_s"] = vehicle["close_s"]
        vehicle["break_after_s"] = _least(rules.break_after_s if given.needs_breaks else None, NEVER_S)
        vehicle["max_m"] = 1_000 * longest_route_km(day, given)
        vehicle["max_stops"] = min(most_stops(day, given), _ANY_NUMBER_OF_STOPS)
        body = (given.kerb_kg, given.payload_kg, given.height_m, given.fuel, given.fuel_correction)
        vehicle["arcs"] = alike.setdefault((*body, given.min_kmh, given.top_kmh), len(alike))
    vehicles["holds_edge"] = True  # for choosing timetables: see CorrectionGrid


def _least(*limits: float | None) -> float:
    return min((limit for limit in limits if limit is not None), default=math.inf)
