"""A small day, and changes to it that each bring in one feature."""

from dataclasses import replace

from engine import Conditions, LegTable, Lock, Prices, Rules, TrafficPeriod, VehicleType
from tests.model.days import HOUR_S, day_of, highways, stop

JAM = TrafficPeriod(from_s=7 * HOUR_S, to_s=9 * HOUR_S, cap_kmh=35)
STOPS = (
    stop("A", 0.4, 0.1, hours=(7.5, 8.25), delivery_kg=900),
    stop("B", -0.3, 0.2, hours=(9.5, 10), delivery_kg=700, pickup_kg=300),
    stop("C", 0.1, -0.3, hours=(8, 12), pickup_kg=1_100),
    stop("D", 0.5, -0.1, hours=(10, 11), delivery_kg=1_000),
)


def one_speed(preset="paper_1", **changes):
    usual = {"min_kmh": 80, "top_kmh": 80, "fixed_cost": 60, "takes_breaks": False}
    return VehicleType.from_preset(preset, **(usual | changes))


def with_stops(**changes):
    return [replace(place, **changes.get(place.id, {})) for place in STOPS]


OPEN = [replace(place, window_start_s=None, window_end_s=None) for place in STOPS]
PLAIN = day_of(*STOPS, hours=(6, 18), fleet=[one_speed()])
# Each of these changes to PLAIN changes its optimum.
CHANGES = {
    "weather": {
        "conditions": Conditions(wind_ms=18, temperature_c=-5, surface="gravel"),
        "fleet": [one_speed("truck_7.5t")],
    },
    "legs table": {"legs": LegTable.of(highways("A", "D", km=20))},
    "working hours": {"fleet": [one_speed(shift_start_s=7.9 * HOUR_S, shift_end_s=11.5 * HOUR_S)]},
    "running cost and carbon": {"prices": Prices(per_km=0.5, carbon_per_tonne=200)},
    "service by weight": {"rules": Rules(service_s_per_tonne=1_800)},
    "traffic": {"traffic": [JAM]},
    "two jams": {"traffic": [JAM, TrafficPeriod(from_s=10 * HOUR_S, to_s=11 * HOUR_S, factor=0.4)]},
    "cheap lateness": {"rules": Rules(max_late_s=7_200), "prices": Prices(late_per_min=0.1)},
    "early service": {"prices": Prices(early_per_min=0.1)},
    "wages from midnight": {"rules": Rules(paid_from_midnight=True)},
    "shift": {"rules": Rules(max_shift_s=3.5 * HOUR_S)},
    "breaks": {"rules": Rules(break_after_s=1.5 * HOUR_S), "fleet": [one_speed(takes_breaks=True)]},
    "payload": {"fleet": [one_speed(payload_kg=2_000)]},
    "mixed fleet": {"fleet": [one_speed(), one_speed("van_3.5t", count=1, fixed_cost=0)]},
    "deliveries first": {
        "stops": [*OPEN[:3], replace(OPEN[3], delivery_kg=0), stop("E", -0.1, -0.3, delivery_kg=2_000)],
        "rules": Rules(deliveries_first=True),
    },
    "volume": {
        "stops": with_stops(A={"delivery_volume": 3}, C={"pickup_volume": 2}, D={"delivery_volume": 3}),
        "fleet": [one_speed(volume=5)],
    },
    "skills": {
        "stops": with_stops(C={"skills": ["cold"]}),
        "fleet": [one_speed(), one_speed("van_3.5t", skills=["cold"])],
    },
    "most stops": {"rules": Rules(max_stops=1)},
    "longest route": {"rules": Rules(max_distance_km=110)},
    "depots": {"depots": [stop("depot", 0), stop("east", 0.5)]},
    "pins": {"locks": [Lock(vehicle=f"Own {at}", vehicle_type="paper_1", stop_ids=[at]) for at in "AD"]},
    "locked route": {
        "locks": [Lock(vehicle="Own", vehicle_type="paper_1", stop_ids=["C"], whole_route=True)]
    },
}
