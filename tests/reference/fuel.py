"""Both fuel models, as litres per metre by cause, and the emissions that follow."""

import math

from engine.problem.fleet import PhysicalFuel

G = 9.81
DIESEL_KG_PER_L = 0.832
CO2E_KG_PER_L = 2.571
WELL_TO_WHEEL_KG_PER_L = 3.182
NOX_G_PER_KG = {3: 25, 4: 17, 5: 15, 6: 6.5}
PM_G_PER_KG = {3: 0.54, 4: 0.14, 5: 0.14, 6: 0.045}
CAUSES = ("engine", "air", "wind", "rolling", "cargo", "climbing", "stop_start", "correction")


def litres_per_metre(vehicle, road, load_kg, speed_kmh, flow_kmh):
    if isinstance(vehicle.fuel, PhysicalFuel):
        litres = _physical(vehicle, road, load_kg, speed_kmh / 3.6, flow_kmh)
    else:
        litres = _published(vehicle, road, load_kg, speed_kmh / 3.6)
    if grid := vehicle.fuel_correction:
        factor = correction_factor(grid, speed_kmh, road.grade, load_kg, road.temperature_c)
        litres["correction"] = (factor - 1) * sum(litres.values())
    return litres


def correction_factor(grid, speed_kmh, grade, load_kg, temperature_c):
    """Fold the grid's axes away one by one, the slowest first."""
    factors = grid.factors
    axes = (grid.speeds_kmh, grid.grades, grid.loads_kg, grid.temperatures_c)
    for nodes, value in zip(axes, (speed_kmh, grade, load_kg, temperature_c), strict=True):
        if not nodes:
            continue
        if not nodes[0] - 1e-9 <= value <= nodes[-1] + 1e-9:
            return 1.0
        below = sum(node <= value for node in nodes[1:-1])
        share = (value - nodes[below]) / (nodes[below + 1] - nodes[below])
        size = len(factors) // len(nodes)
        low, high = (factors[at * size : (at + 1) * size] for at in (below, below + 1))
        factors = [a + share * (b - a) for a, b in zip(low, high, strict=True)]
    return factors[0]


def _physical(vehicle, road, load_kg, v, flow_kmh):
    fuel = vehicle.fuel
    along = v + fuel.height_factor * road.headwind_ms
    across = fuel.height_factor * road.crosswind_ms
    yaw = min(math.degrees(math.atan2(abs(across), abs(along))), fuel.peak_yaw_deg)
    density = 101_325 * math.exp(-road.elevation_m / 8_434) / (287.05 * (road.temperature_c + 273.15))
    area = fuel.cda_m2 + fuel.yaw_a1 * yaw + fuel.yaw_a2 * yaw**2 + fuel.yaw_a3 * yaw**3
    forces = _forces(
        vehicle,
        road,
        load_kg,
        drag=density / 2 * area * math.hypot(along, across) * along,
        still_air_drag=density / 2 * fuel.cda_m2 * v**2,
        cr=_rolling_resistance(road, fuel.cr25, fuel.tyre_k),
        acceleration=_stop_start(flow_kmh),
    )
    joules_per_l = 42.7e6 * DIESEL_KG_PER_L
    litres = {cause: newtons / 0.42 / joules_per_l for cause, newtons in forces.items()}
    litres["engine"] = 1_000 * fuel.engine_kw / v / joules_per_l
    return litres


def _published(vehicle, road, load_kg, v):
    fuel = vehicle.fuel
    half_rho_a_cd = fuel.air_density * fuel.frontal_area_m2 * fuel.drag_coefficient / 2
    forces = _forces(
        vehicle,
        road,
        load_kg,
        drag=half_rho_a_cd * (v + road.headwind_ms) ** 3 / v,
        still_air_drag=half_rho_a_cd * v**2,
        cr=_rolling_resistance(road, 0.01, 0.006),
        acceleration=0,
    )
    kilojoules_per_l = 44 * 737
    efficiency = 0.4 * fuel.drivetrain_efficiency
    litres = {cause: newtons / 1_000 / efficiency / kilojoules_per_l for cause, newtons in forces.items()}
    litres["engine"] = (
        fuel.engine_friction * fuel.engine_rev_per_s * fuel.displacement_l / v / kilojoules_per_l
    )
    litres["wind"] += (_wind_factor(road.headwind_ms) - 1) * sum(litres.values())
    return litres


def _forces(vehicle, road, load_kg, *, drag, still_air_drag, cr, acceleration):
    """Newtons by cause. They never sum to less than nothing, because a surplus is braked away."""
    slope = math.atan(road.grade)
    rolling = G * cr * math.cos(slope)
    forces = {
        "air": still_air_drag,
        "wind": drag - still_air_drag,
        "rolling": vehicle.kerb_kg * rolling,
        "stop_start": vehicle.kerb_kg * acceleration,
        "cargo": load_kg * (rolling + acceleration),
        "climbing": (vehicle.kerb_kg + load_kg) * G * math.sin(slope),
    }
    if sum(forces.values()) >= 0:
        return forces
    resisting = sum(force for force in forces.values() if force > 0)
    helping = -sum(force for force in forces.values() if force < 0)
    return {cause: force if force > 0 else force * resisting / helping for cause, force in forces.items()}


def _rolling_resistance(road, at_25_c, per_degree):
    return at_25_c * road.surface_factor / (1 + per_degree * (max(-20, min(40, road.temperature_c)) - 25))


def _stop_start(flow_kmh):
    if flow_kmh <= 30:
        return 0.105
    if flow_kmh <= 60:
        return 0.105 + (0.05 - 0.105) * (flow_kmh - 30) / 30
    if flow_kmh <= 80:
        return 0.05 + (0.015 - 0.05) * (flow_kmh - 60) / 20
    return 0.015


def _wind_factor(headwind_ms):
    strength = abs(headwind_ms)
    if strength < 3:
        return 1.0
    against, behind = (1.05, 0.97) if strength <= 5 else (1.12, 0.91) if strength <= 10 else (1.15, 0.88)
    return against if headwind_ms > 0 else behind
