"""Fixed-seed plans beside those that a release found, to show that a change has left the search alone.

`python -m benchmarks.recorded FILE` records the plans of whichever engine Python imports. It uses the public
API alone, so that it runs against any release.
"""

import json
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import engine
from benchmarks.report import Figure
from engine import Day, Itinerary, Lock, Plan
from sample_data import SAMPLES

RECORDED = Path(__file__).parents[1] / "tests" / "released" / "41778dc" / "plans.json"
PRICE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Case:
    """`source` is a sample's key, or a file in the folder that GREENHAUL_DATA names."""

    source: str
    iterations: int = 3
    change: Callable[[Day], Day] = lambda day: day
    method: str = "gwo-mlp"

    @property
    def is_public(self) -> bool:
        return "/" in self.source

    def day(self) -> Day:
        if self.is_public:
            return self.change(engine.read_day(Path(os.environ["GREENHAUL_DATA"], self.source)))
        return self.change(next(sample for sample in SAMPLES if sample.key == self.source).load())

    def solve(self) -> Plan:
        return engine.solve(self.day(), iterations=self.iterations, seed=1, method=self.method)


def _with_rules(**rules: Any) -> Callable[[Day], Day]:
    return lambda day: replace(day, rules=replace(day.rules, **rules))


def _with_backhauls_and_early_service(day: Day) -> Day:
    stops = [
        replace(stop, pickup_kg=stop.delivery_kg, delivery_kg=0.0) if nth % 3 == 0 else stop
        for nth, stop in enumerate(day.stops)
    ]
    day = replace(day, stops=tuple(stops), prices=replace(day.prices, early_per_min=0.2))
    return _with_rules(deliveries_first=True)(day)


def _with_too_few_vehicles(day: Day) -> Day:
    return replace(day, fleet=tuple(replace(vehicle, count=1) for vehicle in day.fleet))


def _with_a_pin(day: Day) -> Day:
    pin = Lock(vehicle="Pinned", vehicle_type=day.fleet[-1].name, stop_ids=(day.stops[0].id,))
    return replace(day, locks=(pin,))


def _with_four_stops(day: Day) -> Day:
    return replace(day, stops=day.stops[:4])


CASES = {
    "yorkshire": Case("yorkshire"),
    "rhineland": Case("rhineland"),
    "flanders": Case("flanders"),
    "bavaria": Case("bavaria"),
    "paris_basin": Case("paris_basin", 1),
    "uncertain": Case("yorkshire", 2, _with_rules(demand_spread=0.25, service_s_per_tonne=300.0)),
    "backhauls": Case("flanders", 2, _with_backhauls_and_early_service),
    "caps": Case("bavaria", 2, _with_rules(max_stops=5, max_distance_km=300.0, break_after_s=7_200.0)),
    "short fleet": Case("bavaria", 2, _with_too_few_vehicles),
    "pinned": Case("yorkshire", 2, _with_a_pin),
    "pso": Case("bavaria", 2, method="pso"),
    "mlp": Case("yorkshire", 1, method="mlp"),
    "exact": Case("yorkshire", 10_000, _with_four_stops, method="exact"),
    "prplib": Case("prplib/UK100_01.txt"),
    "solomon": Case("solomon/RC201.txt"),
    "gehring_homberger": Case("gehring_homberger/R1_10_1.vrp", 1),
    "dethloff": Case("dethloff/SCA8-0.vrpspd"),
    "dabia": Case("dabia/R101_100.json", 2),
    "cvrp": Case("cvrp/X-n106-k14.vrp"),
    "belgium": Case("belgium/belgium-road-km-n100-k10.vrp", 2),
}


def as_record(plan: Plan) -> dict[str, Any]:
    routes = [[route.vehicle_type, route.cost.total, *route.stop_ids] for route in plan.routes]
    return {"routes": routes, "unassigned": {stop.id: stop.reason for stop in plan.unassigned}}


def recorded_plans() -> dict[str, dict[str, Any]]:
    return dict(json.loads(RECORDED.read_text("utf-8")))


def repricing_error(day: Day, record: dict[str, Any]) -> float:
    """The largest relative difference between a recorded route's cost and its cost today."""
    routes = [Itinerary(vehicle_type=row[0], stop_ids=row[2:]) for row in record["routes"]]
    priced = engine.price(day, routes).routes
    costs = (row[1] for row in record["routes"])
    return float(max(abs(route.cost.total / cost - 1) for route, cost in zip(priced, costs, strict=True)))


def _without_costs(record: dict[str, Any]) -> object:
    return [[row[0], *row[2:]] for row in record["routes"]], record["unassigned"]


def recorded(_: range) -> Iterator[Figure]:
    """Another kind of processor may round its way to other plans. Record the release's on it first."""
    differing = []
    worst_error = 0.0
    records = recorded_plans()
    cases = {name: case for name, case in CASES.items() if os.getenv("GREENHAUL_DATA") or not case.is_public}
    for name, case in cases.items():
        plan = case.solve()
        if _without_costs(as_record(plan)) != _without_costs(records[name]):
            then = sum(row[1] for row in records[name]["routes"])
            differing.append(f"{name} {plan.total_cost / then - 1:+.2%}")
        worst_error = max(worst_error, repricing_error(case.day(), records[name]))
    yield Figure(
        f"Of {len(cases)} recorded plans, those that differ", len(differing), "", 0, ", ".join(differing)
    )
    yield Figure(
        "Recorded routes priced again: largest error", 1e9 * worst_error, "ppb", 1e9 * PRICE_TOLERANCE
    )


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(as_record(case.solve()))}" for name, case in CASES.items())
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
