"""Two speeds that follow from the fuel formula: the one that costs least, and the one that is free."""

import math

from engine.compiler.jit import inline
from engine.physics.fuel import FuelConstants, Stretch, correction_at, drag_n, stop_start

_COASTING_STEPS = 2
_PROBE_MS = 0.5  # the change of speed over which the drag's slope is taken
_CRAWL_MS = 1.0

_ECONOMIC_STEPS = 3
_HEADWIND_SHARE = 0.3  # of a headwind, by which the economic speed roughly falls
_SPACING = 0.12  # of the middle speed, between the three speeds of the parabola
_LEAST_SLOPE = 1e-6
# Bounds, as shares of the economic speed in still air.
_LEAST_MIDDLE = 0.5
_LEAST_ECONOMIC = 0.3
_MOST_ECONOMIC = 2.0


@inline
def coasting_ms(stretch: Stretch, vehicle: FuelConstants) -> float:
    """About the speed that a descent gives for nothing. Going slower only keeps the engine on for longer."""
    push_n = -stretch.mass_kg * (stretch.slope + stretch.rolling + stop_start(vehicle, stretch.limit_ms))
    if push_n <= 0.0:
        return 0.0
    speed_ms = math.sqrt(push_n / (stretch.half_density * vehicle.cda_m2)) - stretch.head_ms
    # A crosswind, and the published model's form, add drag that the square root leaves out.
    for _ in range(_COASTING_STEPS):
        speed_ms = max(speed_ms, _CRAWL_MS)
        drag = drag_n(stretch, vehicle, speed_ms)
        rise = drag_n(stretch, vehicle, speed_ms + _PROBE_MS) - drag
        if rise > 0.0:
            speed_ms += _PROBE_MS * (push_n - drag) / rise
    return speed_ms


@inline
def economic_ms(
    stretch: Stretch, vehicle: FuelConstants, calm_ms: float, per_litre: float, wage_per_s: float
) -> float:
    """About the speed at which a second saved just pays for its drag, were there no limit of any kind.

    `calm_ms` is that speed in still air. Drag is taken as a parabola through three speeds. Newton's method
    then solves `v² drag'(v) = second_j`, where `second_j` is the energy that costs as much as a second.
    """
    factor = stretch.wind_factor * correction_at(stretch, vehicle, calm_ms)
    second_l = vehicle.idle_l_per_s + wage_per_s / (per_litre * factor)
    second_j = second_l / vehicle.l_per_j
    middle_ms = max(calm_ms - _HEADWIND_SHARE * stretch.head_ms, _LEAST_MIDDLE * calm_ms)
    step_ms = _SPACING * middle_ms
    below = drag_n(stretch, vehicle, middle_ms - step_ms)
    above = drag_n(stretch, vehicle, middle_ms + step_ms)
    slope = max((above - below) / (2 * step_ms), _LEAST_SLOPE)
    bend = max((above + below - 2 * drag_n(stretch, vehicle, middle_ms)) / step_ms**2, 0.0)
    speed_ms = middle_ms
    for _ in range(_ECONOMIC_STEPS):
        rise = max(slope + bend * (speed_ms - middle_ms), _LEAST_SLOPE)
        speed_ms -= (speed_ms**2 * rise - second_j) / (2 * speed_ms * rise + speed_ms**2 * bend)
        speed_ms = min(max(speed_ms, _LEAST_ECONOMIC * calm_ms), _MOST_ECONOMIC * calm_ms)
    return speed_ms
