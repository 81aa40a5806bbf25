"""Generated days of many kinds, for training the guide. None comes from a benchmark file."""

from dataclasses import replace

import numpy as np

from engine.compiler.records import Floats
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.settings import SURFACES, Conditions, Prices, Rules, TrafficPeriod
from engine.problem.stops import Stop

_HOUR_S = 3_600.0
_KM_PER_DEGREE = 111.2
_PRESETS = ("van_3.5t", "truck_7.5t", "truck_18t", "paper_2")


def generate_day(stops: int, random: np.random.Generator) -> Day:
    """A day near the equator whose spread, loads, windows, fleet, weather and traffic are random."""
    radius_km = float(np.exp(random.uniform(np.log(12), np.log(90))))
    points_km = _scatter(stops, radius_km, random)
    vehicle = VehicleType.from_preset(str(random.choice(_PRESETS)))
    per_route = float(np.exp(random.uniform(np.log(4), np.log(35))))
    loads_kg = np.minimum(random.gamma(3, vehicle.payload_kg / per_route / 3, stops), vehicle.payload_kg)
    pickups = random.random(stops) < random.choice([0.0, 0.0, 0.15, 0.4])
    timed = random.random(stops) < random.choice([0.0, 0.3, 0.7, 1.0])
    widths_s = _HOUR_S * random.uniform(0.6, 1.4, stops) * random.choice([0.75, 1.5, 3.0, 5.5])
    starts_s = 8 * _HOUR_S + random.random(stops) * (8 * _HOUR_S - widths_s)
    hilly_m = random.choice([0.0, 0.0, 4.0]) * radius_km
    places = [
        Stop(
            id=str(at),
            lat=float(north / _KM_PER_DEGREE),
            lon=float(east / _KM_PER_DEGREE),
            elevation_m=float(hilly_m * (1 + np.sin(3 * north / radius_km) * np.cos(2 * east / radius_km))),
            delivery_kg=0.0 if pickups[at] else float(loads_kg[at]),
            pickup_kg=float(loads_kg[at]) if pickups[at] else 0.0,
            window_start_s=float(starts_s[at]) if timed[at] else None,
            window_end_s=float(starts_s[at] + widths_s[at]) if timed[at] else None,
        )
        for at, (north, east) in enumerate(points_km)
    ]
    north, east = random.normal(0, 0.25 * radius_km, 2) / _KM_PER_DEGREE
    depot = Stop(id="depot", lat=north, lon=east, window_start_s=6 * _HOUR_S, window_end_s=20 * _HOUR_S)
    rush = TrafficPeriod(from_s=7 * _HOUR_S, to_s=9 * _HOUR_S, factor=random.uniform(0.5, 0.8))
    return Day(
        depots=(depot,),
        stops=tuple(places),
        fleet=(vehicle,),
        legs=_other_surfaces(points_km, random),
        conditions=Conditions(
            wind_ms=random.choice([0.0, random.uniform(0, 20)]),
            wind_from_deg=random.uniform(0, 360),
            temperature_c=random.uniform(-10, 35),
            surface=str(random.choice(list(SURFACES)[:5])),
        ),
        prices=Prices(wage_per_h=random.uniform(6, 30)),
        traffic=(rush,) if random.random() < 0.25 else (),
        rules=Rules(max_late_s=random.choice([0.0, 1_800.0]), service_s=random.uniform(180, 1_200)),
    )


def generate_shortest_day(stops: int, random: np.random.Generator) -> Day:
    """A day priced by distance alone, whose windows may be narrow beside the longest route's time."""
    day = generate_day(stops, random)
    per_route = float(np.exp(random.uniform(np.log(6), np.log(50))))
    service_s = float(random.choice([60.0, 300.0, 900.0]))
    horizon_s = 3 * _HOUR_S + per_route * (service_s + random.uniform(200, 900))
    widths_s = horizon_s * random.choice([0.02, 0.06, 0.2, 0.5]) * random.uniform(0.6, 1.4, stops)
    starts_s = 2 * _HOUR_S + random.random(stops) * (horizon_s - widths_s)
    timed = random.random(stops) < random.choice([0.0, 0.3, 0.7, 1.0, 1.0])
    loads_kg = np.minimum(random.gamma(3, 1 / per_route / 3, stops), 1) * day.fleet[0].payload_kg
    places = [
        replace(
            stop,
            delivery_kg=float(loads_kg[at]),
            pickup_kg=0.0,
            window_start_s=float(starts_s[at]) if timed[at] else None,
            window_end_s=float(starts_s[at] + widths_s[at]) if timed[at] else None,
        )
        for at, stop in enumerate(day.stops)
    ]
    return Day(
        depots=(replace(day.depots[0], window_start_s=None, window_end_s=horizon_s + 4 * _HOUR_S),),
        stops=tuple(places),
        fleet=(replace(day.fleet[0], fixed_cost=0.0),),
        prices=Prices(fuel_per_l=0.0, wage_per_h=0.0, per_km=1.0),
        rules=Rules(max_late_s=0.0, max_shift_s=None, break_after_s=None, service_s=service_s),
    )


def _scatter(stops: int, radius_km: float, random: np.random.Generator) -> Floats:
    """Kilometres north and east: some in towns, the rest anywhere."""
    towns = random.uniform(-radius_km, radius_km, (max(2, stops // 12), 2)) * 0.7
    in_towns = towns[random.integers(len(towns), size=stops)] + random.normal(0, radius_km / 18, (stops, 2))
    anywhere = random.uniform(-radius_km, radius_km, (stops, 2)) * 0.75
    return np.where(random.random((stops, 1)) < random.choice([0.0, 0.5, 0.9]), in_towns, anywhere)


def _other_surfaces(points_km: Floats, random: np.random.Generator) -> LegTable | None:
    """On half of the days, a third of the short legs get a surface of their own."""
    if random.random() < 0.5:
        return None
    closest = np.linalg.norm(points_km[:, None] - points_km[None], axis=2).argsort(axis=1)[:, 1:7]
    legs = []
    for a, b in zip(*np.nonzero(random.random(closest.shape) < 1 / 3), strict=True):
        ends = (str(a), str(closest[a, b]))
        surface = str(random.choice(list(SURFACES)))
        legs += [GivenLeg(from_id=x, to_id=y, surface=surface) for x, y in (ends, ends[::-1])]
    return LegTable.of(legs)
