"""The day's weather, and the wind and the air that a vehicle meets on a segment."""

import math
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from engine.compiler.jit import inline
from engine.compiler.records import Floats
from engine.problem.settings import SURFACES, Conditions, SurfaceFactors
from engine.roads.network import Segment

_SEA_LEVEL_PA = 101_325.0
_SCALE_HEIGHT_M = 8_434.0  # over which the pressure falls by a factor of e
_DRY_AIR_J_PER_KG_K = 287.05
_FREEZING_K = 273.15


class Weather(NamedTuple):
    """The day's conditions. `from_north` and `from_east` point to where the wind comes from."""

    wind_ms: float
    from_north: float
    from_east: float
    temperature_c: float
    surface: int
    surface_everywhere: bool
    surface_factors: Floats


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


@inline
def forecast_wind(segment: Segment, weather: Weather) -> tuple[float, float]:
    """The wind at 10 m, in m/s: against the vehicle, and across it. A segment's own wind comes first."""
    wind_ms = weather.wind_ms if math.isnan(segment.wind_ms) else segment.wind_ms
    north = weather.from_north
    east = weather.from_east
    if not math.isnan(segment.wind_from_deg):
        north = math.cos(math.radians(segment.wind_from_deg))
        east = math.sin(math.radians(segment.wind_from_deg))
    head_share = north * segment.north + east * segment.east
    cross_share = abs(east * segment.north - north * segment.east)
    return wind_ms * head_share, wind_ms * cross_share


@inline
def air_density(elevation_m: float, temperature_c: float) -> float:
    """In kg/m³, by the barometric formula and the ideal gas law."""
    pressure_pa = _SEA_LEVEL_PA
    if elevation_m != 0.0:  # most days give no elevations, and the exponential is slow
        pressure_pa *= math.exp(-elevation_m / _SCALE_HEIGHT_M)
    return pressure_pa / (_DRY_AIR_J_PER_KG_K * (temperature_c + _FREEZING_K))
