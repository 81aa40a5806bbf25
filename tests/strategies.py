"""Hypothesis strategies for small days that mix every feature of the cost model."""

import os
from itertools import permutations

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

from engine.problem.day import Day
from engine.problem.fleet import PRESETS, VehicleType
from engine.problem.itinerary import Itinerary
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.settings import (
    ROAD_CLASSES,
    SURFACES,
    Conditions,
    Prices,
    Rules,
    SurfaceFactors,
    TrafficPeriod,
)
from engine.problem.stops import Stop

HOUR_S = 3_600
_MOST_CHOICES = 100


def examples(count, *, shrink=True):
    """Settings for `count` examples, times GREENHAUL_EXAMPLES for a longer hunt.

    A slow test must not `shrink` a failure, which would take five minutes.
    """
    return settings(
        max_examples=count * int(os.environ.get("GREENHAUL_EXAMPLES", "1")),
        suppress_health_check=list(HealthCheck),
        phases=list(Phase) if shrink else [Phase.explicit, Phase.generate],
    )


def one_of(*values):
    """Outside pytest, Hypothesis draws on our constants of 100 and more, so no draw may reach those."""
    if len(values) <= _MOST_CHOICES:
        return st.sampled_from(values)
    half = len(values) // 2
    return st.one_of(one_of(*values[:half]), one_of(*values[half:]))


def steps(low, high, step=1):
    """Numbers on a grid, so that ties and exact fits come up, and failures are easy to read."""
    return one_of(*(round(low + n * step, 6) for n in range(round((high - low) / step) + 1)))


def sometimes(values, otherwise=None, *, one_in=2):
    return one_of(*range(one_in)).flatmap(lambda n: values if n == one_in - 1 else st.just(otherwise))


# No round speeds: on a step of the published wind factor, the last bit of a cosine would decide.
winds_ms = one_of(0, 2.1, 4.3, 7.7, 12.9, 24.7)
directions_deg = steps(0, 360, 15)
temperatures_c = steps(-30, 45, 5)
surfaces = one_of(*SURFACES)
conditions = st.builds(
    Conditions, wind_ms=winds_ms, wind_from_deg=directions_deg, temperature_c=temperatures_c, surface=surfaces
)
prices = st.builds(
    Prices,
    fuel_per_l=one_of(1.7, 1.7, 1.2, 6, 0),
    wage_per_h=one_of(22, 22, 8, 60, 0),
    per_km=one_of(0, 0, 0.15, 2),
    carbon_per_tonne=one_of(0, 0, 90, 800),
    late_per_min=one_of(2, 2, 0.2, 0.02, 50, 0),
    early_per_min=sometimes(one_of(0.1, 0.3, 3, 0), one_in=3),
)
rules = st.builds(
    Rules,
    max_late_s=one_of(1_800, 0, 0, 300, 7_200),
    max_shift_s=one_of(10 * HOUR_S, 10 * HOUR_S, None, 6 * HOUR_S, 4 * HOUR_S, 2.5 * HOUR_S),
    service_s=one_of(600, 0, 1_500),
    service_s_per_tonne=one_of(0, 0, 900),
    deliveries_first=one_of(False, False, True),
    paid_from_midnight=one_of(False, False, False, True),
)


@st.composite
def traffic_periods(draw):
    from_s = draw(st.one_of(steps(6, 14, 0.25), steps(0, 23.5, 0.5))) * HOUR_S
    length_s = draw(one_of(2, 0.25, 1, 3, 11)) * HOUR_S
    factor, cap_kmh = draw(one_of((0.5, None), (0.8, None), (0.2, None), (1, 45), (1, 12), (0.7, 65)))
    return TrafficPeriod(
        from_s=from_s,
        to_s=(from_s + length_s) % (24 * HOUR_S),
        factor=factor,
        cap_kmh=cap_kmh,
        road_class=draw(sometimes(one_of(*ROAD_CLASSES), one_in=3)),
    )


@st.composite
def fleets(draw):
    presets = draw(st.lists(one_of(*PRESETS), min_size=1, max_size=3, unique=True))
    return [
        VehicleType.from_preset(
            preset,
            count=draw(one_of(None, None, 1, 1, 2, 0) if at else one_of(None, 1, 2)),
            fixed_cost=draw(one_of(PRESETS[preset].fixed_cost, 0, 25)),
            min_kmh=draw(one_of(20, 20, 20, 45)),
            euro_class=draw(one_of(6, 5, 4, 3)),
        )
        for at, preset in enumerate(presets)
    ]


@st.composite
def positions(draw, reach_deg, hills):
    return {
        "lat": round(50 + reach_deg * draw(steps(-1, 1, 0.05)), 6),
        "lon": round(6 + reach_deg * draw(steps(-1.5, 1.5, 0.05)), 6),
        "elevation_m": draw(steps(0, 900, 50)) if hills else 0,
    }


@st.composite
def orders(draw, windows):
    kilograms = one_of(100, 50, 200, 300, 400, 600, 1_100, 1_700)
    kind = draw(one_of("delivery", "delivery", "delivery", "pickup", "both", "visit"))
    order = {
        "delivery_kg": draw(kilograms) if kind in ("delivery", "both") else 0,
        "pickup_kg": draw(kilograms) if kind in ("pickup", "both") else 0,
        "service_s": draw(sometimes(one_of(0, 120, 2_400), one_in=4)),
    }
    start_s = draw(steps(7, 13, 0.25)) * HOUR_S
    bounds = draw(one_of("both", "both", "both", "none", "start", "end")) if windows else "none"
    if bounds in ("both", "start"):
        order["window_start_s"] = start_s
    if bounds in ("both", "end"):
        order["window_end_s"] = start_s + draw(one_of(2, 0, 0.25, 1, 4)) * HOUR_S
    return order


@st.composite
def given_legs(draw, from_id, to_id, *, needs_distance):
    """Each direction is drawn alone, so tables are asymmetric and break the triangle inequality."""
    distances_m = one_of(20_000, 0, 800, 3_000, 9_000, 15_000, 35_000, 70_000)
    distance_m = draw(distances_m if needs_distance else sometimes(distances_m))
    return GivenLeg(
        from_id=from_id,
        to_id=to_id,
        distance_m=distance_m,
        duration_s=draw(sometimes(one_of(1_500, 0, 400, 3_600), one_in=4)),
        grade=draw(sometimes(one_of(0.02, -0.02, 0, 0.07, -0.09, 0.2), one_in=4)),
        wind_ms=draw(sometimes(winds_ms, one_in=4)),
        wind_from_deg=draw(sometimes(directions_deg, one_in=4)),
        temperature_c=draw(sometimes(temperatures_c, one_in=4)),
        surface=draw(sometimes(surfaces, one_in=4)),
        road_class=draw(sometimes(one_of(*ROAD_CLASSES), one_in=3)),
    )


@st.composite
def days(draw, min_stops=1, max_stops=5, depot_ids=("depot",)):
    ids = [*depot_ids, *"ABCDEFGHIJKLMNOP"[: draw(steps(min_stops, max_stops))]]
    source = draw(one_of("lines", "lines", "lines", "some legs", "some legs", "no coordinates"))

    points = [{} for _ in ids]
    if source != "no coordinates":
        anywhere = positions(draw(one_of(0.2, 0.2, 0.03, 0.4)), hills=draw(st.booleans()))
        for at in range(len(ids)):
            repeats = at > 0 and draw(steps(1, 10)) == 10
            points[at] = draw(one_of(*points[:at]) if repeats else anywhere)

    pairs = list(permutations(ids, 2))
    if source != "no coordinates":
        pairs = draw(st.lists(one_of(*pairs), min_size=1, max_size=8)) if source == "some legs" else []
    legs = [draw(given_legs(*pair, needs_distance=source == "no coordinates")) for pair in pairs]

    places = list(zip(ids, points, strict=True))
    depots = []
    for name, point in places[: len(depot_ids)]:
        hours = draw(one_of((6, 18), (None, None), (7.5, 14), (6, None), (None, 16)))
        opens_s, closes_s = (hour and hour * HOUR_S for hour in hours)
        depots.append(Stop(id=name, window_start_s=opens_s, window_end_s=closes_s, **point))
    order = orders(windows=draw(one_of(True, True, True, False)))
    return Day(
        depots=depots,
        stops=[Stop(id=name, **point, **draw(order)) for name, point in places[len(depot_ids) :]],
        fleet=draw(fleets()),
        legs=LegTable.of(legs) if legs else None,
        conditions=draw(conditions),
        prices=draw(prices),
        traffic=[draw(traffic_periods()) for _ in range(draw(one_of(0, 0, 1, 2, 3)))],
        rules=draw(rules),
        surface_factors=draw(one_of(SurfaceFactors(), SurfaceFactors(average_asphalt=1.3, gravel=3))),
    )


@st.composite
def routes(draw, max_stops=5, days=days):
    """A day and one route through all its stops, in an order with a fair chance of keeping the windows."""
    day = draw(days(max_stops=max_stops))
    stops = sorted(day.stops, key=lambda stop: stop.window_end_s or stop.window_start_s or 10 * HOUR_S)
    if day.rules.deliveries_first:
        stops.sort(key=lambda stop: stop.delivery_kg == 0 and stop.pickup_kg > 0)
    load_kg = sum(max(stop.delivery_kg, stop.pickup_kg) for stop in stops)
    vehicles = [vehicle for vehicle in day.fleet if vehicle.count != 0]
    vehicle = draw(one_of(*([v for v in vehicles if v.payload_kg >= load_kg] or vehicles)))
    return day, Itinerary(stop_ids=[stop.id for stop in stops], vehicle_type=vehicle.name)
