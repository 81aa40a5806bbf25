"""What the fuel model says of driving that a fleet has logged, before any correction."""

from dataclasses import replace

import numpy as np

from engine.compiler.jit import kernel
from engine.compiler.records import Floats, Table, table
from engine.model.building import build_terms, build_vehicles
from engine.model.data import Vehicle
from engine.physics.fuel import Stretch, litres_per_m, prepare_stretch
from engine.physics.weather import Weather, build_weather
from engine.problem.fleet import VehicleType
from engine.problem.settings import Conditions, Prices, Rules, SurfaceFactors
from engine.roads.network import LIMITS_MS, RURAL_END_M, TIMED_HIGHWAY_MS, TOWN_END_M, UNTAGGED, Segment


def stretch_litres(
    vehicle: VehicleType,
    *,
    metres: Floats,
    speed_ms: Floats,
    grade: Floats,
    elevation_m: Floats,
    load_kg: Floats,
    temperature_c: Floats,
) -> Floats:
    """The litres of each stretch, driven with the flow at one speed, in still air on the default surface."""
    segments = table(Segment, len(metres))
    segments["length_m"] = metres
    segments["limit_ms"] = speed_ms
    segments["grade"] = grade
    segments["elevation_m"] = elevation_m
    segments["temperature_c"] = temperature_c
    segments["surface"] = UNTAGGED
    vehicles = build_vehicles([replace(vehicle, fuel_correction=None)], build_terms(Prices(), Rules()), 1)
    weather = build_weather(Conditions(), SurfaceFactors())
    litres = np.empty(len(metres))
    _burn(segments, np.array(load_kg, dtype=np.float64), vehicles, weather, table(Stretch, 1), litres)
    return litres


def trip_litres(vehicle: VehicleType, *, metres: Floats, seconds: Floats, **conditions: Floats) -> Floats:
    """The litres of each trip, laid out as a leg is: town, rural road and highway, scaled to its time.

    A trip whose `seconds` are NaN is driven at the limits. `conditions` are those of `stretch_litres`.
    """
    town_m = np.minimum(metres, 2 * TOWN_END_M)
    rural_m = np.minimum(metres - town_m, 2 * RURAL_END_M)
    parts_m = np.array([town_m, rural_m, metres - town_m - rural_m])
    limits_ms = np.minimum(LIMITS_MS, min(TIMED_HIGHWAY_MS, vehicle.top_kmh / 3.6))[:, None]
    hurry = np.nan_to_num((parts_m / limits_ms).sum(axis=0) / seconds, nan=1.0)
    speeds_ms = np.minimum(limits_ms * hurry, vehicle.top_kmh / 3.6)
    litres = np.zeros(len(metres))
    for part_m, speed_ms in zip(parts_m, speeds_ms, strict=True):
        litres += stretch_litres(vehicle, metres=part_m, speed_ms=speed_ms, **conditions)
    return litres


@kernel
def _burn(
    segments: Table[Segment],
    loads_kg: Floats,
    vehicles: Table[Vehicle],
    weather: Weather,
    scratch: Table[Stretch],
    litres: Floats,
) -> None:
    for at in range(len(segments)):
        segment = segments[at]
        speed_ms = segment.limit_ms
        prepare_stretch(scratch[0], segment, vehicles[0], weather, loads_kg[at])
        litres[at] = segment.length_m * litres_per_m(scratch[0], vehicles[0], speed_ms, speed_ms)
