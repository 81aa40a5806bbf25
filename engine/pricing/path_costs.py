"""What a vehicle's paths are chosen by: its cost at half load, on a still and mild day."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.compiler.jit import kernel
from engine.compiler.records import Floats, Table, table
from engine.model.building import build_terms, build_vehicles
from engine.model.data import Terms, Vehicle
from engine.model.money import usage_cost
from engine.physics.fuel import GRAVITY, Stretch, drag_n, force_per_kg, litres_per_m, prepare_stretch
from engine.physics.weather import Weather, build_weather
from engine.problem.fleet import VehicleType
from engine.problem.settings import Conditions, Rules
from engine.problem.streets import HEAVY_KG, StreetMap
from engine.roads.graph import Size
from engine.roads.network import Segment

_MASS_STEP = 1.2  # vehicles whose masses are within about this factor share their paths
_HEAVIEST_KG = 2e5  # that a vehicle type may weigh
_TIE_PER_M = 1e-9  # with everything free, the shortest path is taken


@dataclass(frozen=True)
class PathVehicle:
    """Equal for vehicle types that the map cannot tell apart."""

    streets: StreetMap
    size: Size
    top_ms: float
    half_loaded: VehicleType

    @staticmethod
    def of(vehicle: VehicleType, streets: StreetMap) -> "PathVehicle":
        mass_kg = _MASS_STEP ** round(math.log(vehicle.kerb_kg + vehicle.payload_kg / 2, _MASS_STEP))
        half_loaded = VehicleType(
            name="?",
            kerb_kg=min(mass_kg, _HEAVIEST_KG),
            payload_kg=1,
            top_kmh=vehicle.top_kmh,
            min_kmh=1,
            fuel=vehicle.fuel,
        )
        size = Size(
            gross_kg=_next_limit(streets, "most_kg", vehicle.kerb_kg + vehicle.payload_kg, HEAVY_KG),
            height_m=_next_limit(streets, "most_height_m", vehicle.height_m, math.inf),
        )
        return PathVehicle(streets=streets, size=size, top_ms=vehicle.top_kmh / 3.6, half_loaded=half_loaded)

    def weigh(self, segments: Table[Segment]) -> tuple[Floats, Floats]:
        terms = build_terms(self.streets.prices, Rules())
        weather = build_weather(Conditions(), self.streets.surface_factors)
        costs = np.zeros(len(segments))
        rises_m = np.zeros(len(segments))
        vehicles = build_vehicles([replace(self.half_loaded, count=1)], terms, 1)
        _weigh(segments, vehicles, weather, terms, table(Stretch, 1), costs, rises_m)
        return costs, rises_m


def _next_limit(streets: StreetMap, field: str, value: float, other: float) -> float:
    """The lowest limit on the map that this value keeps. Any value up to it may use the same roads."""
    limits = np.concatenate(
        [streets.ways[field], streets.gates[field], np.array([other, math.inf], np.float32)]
    )
    return float(limits[limits >= np.float32(value)].min())


@kernel
def _weigh(
    segments: Table[Segment],
    vehicles: Table[Vehicle],
    weather: Weather,
    terms: Terms,
    scratch: Table[Stretch],
    costs: Floats,
    rises_m: Floats,
) -> None:
    vehicle = vehicles[0]
    stretch = scratch[0]
    for at in range(len(segments)):
        segment = segments[at]
        prepare_stretch(stretch, segment, vehicle, weather, 0.0)
        speed_ms = min(segment.limit_ms, vehicle.top_ms)
        l_per_m = litres_per_m(stretch, vehicle, speed_ms, segment.limit_ms)
        cost_per_m = usage_cost(terms, litres=l_per_m, metres=1.0, paid_s=1.0 / speed_ms)
        costs[at] = segment.length_m * (cost_per_m + _TIE_PER_M)
        # A descent counts only as far as it saves fuel, and not where the vehicle brakes it away.
        per_kg = force_per_kg(stretch, vehicle, segment.limit_ms)
        braking = max(0.0, -per_kg - drag_n(stretch, vehicle, speed_ms) / stretch.mass_kg)
        rises_m[at] = segment.length_m * (segment.grade + braking / GRAVITY)
