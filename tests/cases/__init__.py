"""The expected values beside this file, each as a day that the engine or the reference can price."""

import csv
import json
from pathlib import Path

from engine.problem.day import Day
from engine.problem.fleet import PRESETS, VehicleType
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.settings import Conditions, Prices, Rules, TrafficPeriod
from engine.problem.stops import Stop

_HERE = Path(__file__).parent
_ROUTES = json.loads((_HERE / "route_schedules.json").read_text(encoding="utf-8"))

SEGMENT_CASES = [
    {name: text if name in ("vehicle", "surface") else float(text) for name, text in row.items()}
    for row in csv.DictReader((_HERE / "segment_fuel.csv").read_text(encoding="utf-8").splitlines())
]
ROUTE_CASES = {case["name"]: case for case in _ROUTES["cases"]}
ROUTE_ORDER = tuple(_ROUTES["order"][1:-1])


def segment_day(case):
    """A day whose first leg is 100 km of the case's segment, so that its litres are the expected figure."""
    assert case["heading_deg"] == 90, "the leg below runs east along the equator"
    height = case["elevation_m"]
    leg = GivenLeg(from_id="depot", to_id="A", distance_m=100_000, grade=case["grade"], road_class="highway")
    return Day(
        depots=[Stop(id="depot", lat=0, lon=0, elevation_m=height)],
        stops=[Stop(id="A", lat=0, lon=0.5, elevation_m=height, delivery_kg=case["load_kg"])],
        fleet=[PRESETS[case["vehicle"]]],
        legs=LegTable.of([leg]),
        conditions=Conditions(
            **{k: case[k] for k in ("wind_ms", "wind_from_deg", "temperature_c", "surface")}
        ),
        traffic=[TrafficPeriod(from_s=0, to_s=86_400, cap_kmh=case["flow_kmh"])],
        rules=Rules(break_after_s=None),
    )


def route_day(case):
    """The day of one of `ROUTE_CASES`."""
    windows = {"depot": _ROUTES["depot_hours_s"], **case["windows_s"]}
    depot, *stops = (
        Stop(id=name, window_start_s=windows[name][0], window_end_s=windows[name][1], **values)
        for name, values in _ROUTES["places"].items()
    )
    prices = _ROUTES["prices"]
    return Day(
        depots=[depot],
        stops=stops,
        fleet=[VehicleType.from_preset(_ROUTES["vehicle"], fixed_cost=prices["fixed"])],
        conditions=Conditions(**case["conditions"]),
        prices=Prices(**{name: prices[name] for name in ("fuel_per_l", "wage_per_h", "late_per_min")}),
        traffic=[TrafficPeriod(**period) for period in case["traffic"]],
        rules=Rules(max_late_s=60 * prices["max_late_min"], max_shift_s=None, break_after_s=None),
    )
