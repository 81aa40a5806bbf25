"""Fuel on one stretch of road: the `physical` and the `published` model of docs/reference/cost-model.md.

Both have the form `litres per metre = factor × (idle / v + max(0, force) × litres per joule)`, which
`litres_per_m` works out. The force is air drag, rolling, climbing and stop-start driving. `prepare_stretch`
does the part that does not depend on speed, and `add_causes` shares the litres out among the forces.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import Record
from engine.physics.fuel_correction import CorrectionGrid, correction_factor
from engine.physics.weather import Weather, air_density, forecast_wind
from engine.problem.fleet import NoFuel, PhysicalFuel, VehicleType
from engine.roads.network import UNTAGGED, Segment

GRAVITY = 9.81
DIESEL_KG_PER_L = 0.832
CO2E_KG_PER_L = 2.571
CO2E_WELL_TO_WHEEL_KG_PER_L = 3.182
NOX_G_PER_KG = {3: 25.0, 4: 17.0, 5: 15.0, 6: 6.5}  # of fuel, by Euro class
PM_G_PER_KG = {3: 0.54, 4: 0.14, 5: 0.14, 6: 0.045}

_DIESEL_J_PER_L = 42.7e6 * DIESEL_KG_PER_L
_EFFICIENCY = 0.42
_PUBLISHED_J_PER_L = 44e3 * 737
_PUBLISHED_EFFICIENCY = 0.4
_PUBLISHED_ROLLING = 0.01
_PUBLISHED_TYRE_K = 0.006

# The paper's Table 6: the factors on fuel against the wind and with it, in three bands of its speed.
_LIGHT_WIND_FROM_MS = 3.0
_LIGHT_WIND_TO_MS = 5.0
_FRESH_WIND_TO_MS = 10.0
_LIGHT_WIND_FACTORS = (1.05, 0.97)
_FRESH_WIND_FACTORS = (1.12, 0.91)
_STRONG_WIND_FACTORS = (1.15, 0.88)
_WIND_ROUNDING_MS = 1e-9  # a wind of exactly 5 m/s, dead ahead, must not slip into the next band

# Rolling resistance is given at the reference temperature, and follows the air's within these bounds.
_TYRE_REFERENCE_C = 25.0
_TYRE_COLDEST_C = -20.0
_TYRE_WARMEST_C = 40.0

# The mean acceleration that traffic brakes away at three flows. It is linear between them, and level beyond.
_TOWN_KMH = 30.0
_TOWN_BRAKING_MS2 = 0.105
_RURAL_KMH = 60.0
_RURAL_BRAKING_MS2 = 0.05
_HIGHWAY_KMH = 80.0
_HIGHWAY_BRAKING_MS2 = 0.015

NOT_YET_DRIVEN = -1.0  # a stretch's `last_speed_ms`, while it remembers no rate


class FuelConstants(CorrectionGrid):
    """A vehicle type as the formula reads it. PhysicalFuel explains the fields that it shares."""

    published: bool
    kerb_kg: float
    idle_l_per_s: float
    l_per_j: float
    cda_m2: float
    cr25: float
    tyre_k: float
    height_factor: float
    yaw_a1: float
    yaw_a2: float
    yaw_a3: float
    peak_yaw_deg: float
    air_density: float


class Stretch(Record):
    """A segment as one vehicle meets it with one load in one weather.

    `rolling` and `slope` are forces per kg of mass. The `last_` fields remember the latest rate, since most
    stretches are driven at their limit whatever the cruise. The readout notes `driven_s` and `burnt_l`.
    """

    length_m: float
    limit_ms: float
    mass_kg: float
    head_ms: float
    cross_ms: float
    half_density: float
    rolling: float
    slope: float
    wind_factor: float
    grade: float
    temperature_c: float
    last_speed_ms: float
    last_flow_ms: float
    last_l_per_m: float
    last_correction: float
    driven_s: float
    burnt_l: float
    road_class: int
    surface: int


class LitresByCause(Record):
    """The fields of FuelByCause."""

    engine: float
    air: float
    wind: float
    rolling: float
    cargo: float
    climbing: float
    stop_start: float
    correction: float


def fuel_constants(vehicle: VehicleType) -> dict[str, float]:
    """Values for FuelConstants; those that the vehicle's model does not use are left out."""
    fuel = vehicle.fuel
    if isinstance(fuel, NoFuel):
        return {"kerb_kg": vehicle.kerb_kg, "cda_m2": 1.0}  # the speed of coasting divides by the area
    if isinstance(fuel, PhysicalFuel):
        return {
            "kerb_kg": vehicle.kerb_kg,
            "idle_l_per_s": 1e3 * fuel.engine_kw / _DIESEL_J_PER_L,
            "l_per_j": 1 / (_EFFICIENCY * _DIESEL_J_PER_L),
            **{name: getattr(fuel, name) for name in FuelConstants.__annotations__ if hasattr(fuel, name)},
        }
    friction_w = 1e3 * fuel.engine_friction * fuel.engine_rev_per_s * fuel.displacement_l
    return {
        "published": True,
        "kerb_kg": vehicle.kerb_kg,
        "idle_l_per_s": friction_w / _PUBLISHED_J_PER_L,
        "l_per_j": 1 / (_PUBLISHED_EFFICIENCY * fuel.drivetrain_efficiency * _PUBLISHED_J_PER_L),
        "cda_m2": fuel.frontal_area_m2 * fuel.drag_coefficient,
        "cr25": _PUBLISHED_ROLLING,
        "tyre_k": _PUBLISHED_TYRE_K,
        "height_factor": 1.0,
        "air_density": fuel.air_density,
    }


@inline
def _published_wind_factor(head_ms: float) -> float:
    wind_ms = abs(head_ms)
    if wind_ms < _LIGHT_WIND_FROM_MS - _WIND_ROUNDING_MS:
        return 1.0
    if wind_ms <= _LIGHT_WIND_TO_MS + _WIND_ROUNDING_MS:
        against, behind = _LIGHT_WIND_FACTORS
    elif wind_ms <= _FRESH_WIND_TO_MS + _WIND_ROUNDING_MS:
        against, behind = _FRESH_WIND_FACTORS
    else:
        against, behind = _STRONG_WIND_FACTORS
    return against if head_ms > 0 else behind


@inline
def prepare_stretch(
    stretch: Stretch, segment: Segment, vehicle: FuelConstants, weather: Weather, load_kg: float
) -> None:
    """Work out all that does not depend on speed."""
    temperature_c = weather.temperature_c if math.isnan(segment.temperature_c) else segment.temperature_c
    head_ms, cross_ms = forecast_wind(segment, weather)
    stretch.length_m = segment.length_m
    stretch.limit_ms = segment.limit_ms
    stretch.road_class = segment.road_class
    stretch.surface = segment.surface
    if segment.surface == UNTAGGED or weather.surface_everywhere:
        stretch.surface = weather.surface
    stretch.mass_kg = vehicle.kerb_kg + load_kg
    stretch.head_ms = head_ms * vehicle.height_factor
    stretch.cross_ms = cross_ms * vehicle.height_factor
    if vehicle.published:
        stretch.half_density = vehicle.air_density / 2
        stretch.wind_factor = _published_wind_factor(head_ms)
    else:
        stretch.half_density = air_density(segment.elevation_m, temperature_c) / 2
        stretch.wind_factor = 1.0
    tyre_c = min(max(temperature_c, _TYRE_COLDEST_C), _TYRE_WARMEST_C)
    warmth = 1.0 + vehicle.tyre_k * (tyre_c - _TYRE_REFERENCE_C)
    weight = GRAVITY if segment.grade == 0.0 else GRAVITY / math.sqrt(1.0 + segment.grade**2)
    factor = weather.surface_factors[stretch.surface]
    if segment.mixed_share > 0.0 and not weather.surface_everywhere:
        factor += segment.mixed_share * (segment.mixed_factor - factor)
    stretch.rolling = weight * vehicle.cr25 * factor / warmth
    stretch.slope = weight * segment.grade
    stretch.grade = segment.grade
    stretch.temperature_c = temperature_c
    stretch.last_speed_ms = NOT_YET_DRIVEN


@inline
def drag_n(stretch: Stretch, vehicle: FuelConstants, speed_ms: float) -> float:
    """The air's force against the vehicle. A crosswind meets it at a yaw angle, which adds to its area."""
    along = speed_ms + stretch.head_ms
    across = stretch.cross_ms
    if vehicle.published:
        return stretch.half_density * vehicle.cda_m2 * along**3 / speed_ms
    if across == 0.0:
        return stretch.half_density * vehicle.cda_m2 * abs(along) * along
    yaw = min(math.degrees(math.atan2(across, abs(along))), vehicle.peak_yaw_deg)
    area = vehicle.cda_m2 + yaw * (vehicle.yaw_a1 + yaw * (vehicle.yaw_a2 + yaw * vehicle.yaw_a3))
    return stretch.half_density * area * math.sqrt(along * along + across * across) * along


@inline
def stop_start(vehicle: FuelConstants, flow_ms: float) -> float:
    """The mean acceleration, in m/s², that traffic at this flow brakes away."""
    if vehicle.published:
        return 0.0
    flow_kmh = min(max(3.6 * flow_ms, _TOWN_KMH), _HIGHWAY_KMH)
    if flow_kmh < _RURAL_KMH:
        per_kmh = (_RURAL_BRAKING_MS2 - _TOWN_BRAKING_MS2) / (_RURAL_KMH - _TOWN_KMH)
        return _TOWN_BRAKING_MS2 + per_kmh * (flow_kmh - _TOWN_KMH)
    per_kmh = (_HIGHWAY_BRAKING_MS2 - _RURAL_BRAKING_MS2) / (_HIGHWAY_KMH - _RURAL_KMH)
    return _RURAL_BRAKING_MS2 + per_kmh * (flow_kmh - _RURAL_KMH)


@inline
def force_per_kg(stretch: Stretch, vehicle: FuelConstants, flow_ms: float) -> float:
    """In newtons: every force that grows with the mass."""
    return stretch.rolling + stretch.slope + stop_start(vehicle, flow_ms)


@inline
def correction_at(stretch: Stretch, vehicle: FuelConstants, speed_ms: float) -> float:
    if not vehicle.corrected:
        return 1.0
    load_kg = stretch.mass_kg - vehicle.kerb_kg
    return correction_factor(vehicle, speed_ms, stretch.grade, load_kg, stretch.temperature_c)


@inline
def litres_per_m(stretch: Stretch, vehicle: FuelConstants, speed_ms: float, flow_ms: float) -> float:
    """The fuel rate at this speed, in traffic that flows at `flow_ms`."""
    if speed_ms != stretch.last_speed_ms or flow_ms != stretch.last_flow_ms:
        _work_out_rate(stretch, vehicle, speed_ms, flow_ms)
    return stretch.last_l_per_m


@routine
def _work_out_rate(stretch: Stretch, vehicle: FuelConstants, speed_ms: float, flow_ms: float) -> None:
    """The fuel formula."""
    force_n = drag_n(stretch, vehicle, speed_ms) + stretch.mass_kg * force_per_kg(stretch, vehicle, flow_ms)
    l_per_m = vehicle.idle_l_per_s / speed_ms + max(0.0, force_n) * vehicle.l_per_j
    stretch.last_speed_ms = speed_ms
    stretch.last_flow_ms = flow_ms
    stretch.last_correction = correction_at(stretch, vehicle, speed_ms)
    stretch.last_l_per_m = stretch.last_correction * stretch.wind_factor * l_per_m


@inline
def add_causes(
    causes: LitresByCause,
    stretch: Stretch,
    vehicle: FuelConstants,
    speed_ms: float,
    flow_ms: float,
    length_m: float,
) -> None:
    """Add the litres of this length to `causes`, which then sum to the litres burnt."""
    air = stretch.half_density * vehicle.cda_m2 * speed_ms**2
    wind = 0.0 if stretch.head_ms == stretch.cross_ms == 0.0 else drag_n(stretch, vehicle, speed_ms) - air
    braking = stop_start(vehicle, flow_ms)
    climbing = stretch.mass_kg * stretch.slope
    needed = air + stretch.mass_kg * (stretch.rolling + braking) + max(0.0, wind) + max(0.0, climbing)
    helped = -(min(0.0, wind) + min(0.0, climbing))
    used = needed / helped if helped > needed else 1.0  # help beyond what is needed is braked away

    l_per_n = vehicle.l_per_j * length_m
    causes.engine += vehicle.idle_l_per_s / speed_ms * length_m
    causes.air += air * l_per_n
    causes.wind += (wind * used if wind < 0 else wind) * l_per_n
    causes.rolling += vehicle.kerb_kg * stretch.rolling * l_per_n
    causes.cargo += (stretch.mass_kg - vehicle.kerb_kg) * (stretch.rolling + braking) * l_per_n
    causes.climbing += (climbing * used if climbing < 0 else climbing) * l_per_n
    causes.stop_start += vehicle.kerb_kg * braking * l_per_n
    burnt = litres_per_m(stretch, vehicle, speed_ms, flow_ms) * length_m
    uncorrected = burnt / stretch.last_correction
    causes.wind += uncorrected * (1 - 1 / stretch.wind_factor)
    causes.correction += burnt - uncorrected
