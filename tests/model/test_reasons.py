"""The planner is told the true cause, also by a rule that has not learnt to word one."""

from dataclasses import replace

import pytest

from engine import Day, InputError, Itinerary, Lock, Rules, Stop, VehicleType, check_locks, price, solve
from engine.constraints import catalogue
from engine.constraints.rule import Rule

DAY = Day(
    depots=[Stop(id="D", lat=50, lon=6)],
    stops=[Stop(id=name, lat=50.1, lon=6 + nth / 10, delivery_kg=100) for nth, name in enumerate("ABC")],
    fleet=[VehicleType.from_preset("van_3.5t"), VehicleType.from_preset("truck_7.5t")],
)


class KeptFromB(Rule):
    """A rule with nothing but its violation."""

    def __init__(self, *presets):
        self.presets = presets

    def violations(self, route):
        if route.vehicle.preset in self.presets and any(stop.id == "B" for stop in route.stops):
            yield "May not enter B."


def test_a_rule_with_only_a_violation_is_kept_and_explains_the_stop_that_it_keeps_out(monkeypatch):
    monkeypatch.setattr(catalogue, "RULES", (*catalogue.RULES, KeptFromB("van_3.5t", "truck_7.5t")))
    plan = solve(DAY, iterations=1)
    assert plan.violations == ()
    assert [(stop.id, stop.kind, stop.reason) for stop in plan.unassigned] == [
        ("B", "impossible", "Even a route to it alone breaks a rule. May not enter B.")
    ]


def test_no_vehicle_is_promised_that_such_a_rule_forbids(monkeypatch):
    monkeypatch.setattr(catalogue, "RULES", (*catalogue.RULES, KeptFromB("van_3.5t")))
    fleet = [replace(vehicle, count=1, max_stops=1) for vehicle in DAY.fleet]
    locks = [Lock(vehicle="Truck 1", stop_ids=["A"], whole_route=True), Lock(vehicle="Van 1", stop_ids=["C"])]
    (left_out,) = solve(replace(DAY, fleet=fleet, locks=locks), iterations=1).unassigned
    assert left_out.reason.endswith("One more vehicle (7.5 t truck) would serve it.")


def test_only_a_pin_speaks_of_that_vehicle():
    van, truck = DAY.fleet
    day = replace(DAY, stops=[replace(DAY.stops[0], skills=["crane"])])
    (left_out,) = solve(replace(day, fleet=[van, replace(truck, count=0)]), iterations=1).unassigned
    assert left_out.reason == 'Needs "crane"; no vehicle has that.'
    with pytest.raises(InputError, match='Needs "crane", which that vehicle lacks'):
        check_locks(replace(day, locks=[Lock(vehicle="Van 1", stop_ids=["A"])]))


def test_a_route_just_over_its_cap_is_not_rounded_down_to_it():
    routes = [Itinerary(stop_ids=["A"], vehicle_type="van_3.5t")]
    day = replace(DAY, stops=[replace(DAY.stops[0], lat=50.1002)], rules=Rules(max_distance_km=26.7))
    assert price(day, routes).routes[0].violations == ("Drives 26.74 km; a route may be 26.7 km.",)
