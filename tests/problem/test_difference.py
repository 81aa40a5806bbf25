"""What differs between two days, and the words for it."""

from dataclasses import dataclass, fields, replace

import pytest

from engine import (
    Conditions,
    Day,
    GivenLeg,
    LegTable,
    Lock,
    Prices,
    Rules,
    Stop,
    TrafficPeriod,
    Unassigned,
    VehicleType,
)
from engine.problem.difference import Change, Difference, beyond_scenarios, other_places, staleness
from engine.reports.differences import parts_named, phrases

DEPOT = Stop(id="D", lat=50, lon=4)
FIRST = Stop(id="A", lat=50.1, lon=4, delivery_kg=100)
SECOND = Stop(id="B", lat=50.2, lon=4, delivery_kg=200)
VAN = VehicleType.from_preset("van_3.5t", name="Van")
DAY = Day(depots=(DEPOT,), stops=(FIRST, SECOND), fleet=(VAN,))
PIN = Lock(vehicle="Van 1", stop_ids=("A",))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"conditions": Conditions(surface="worn_asphalt")}, ["average asphalt (now worn asphalt)"]),
        (
            {"conditions": Conditions(surface_everywhere=True)},
            ["average asphalt (now average asphalt on every road)"],
        ),
        (
            {"conditions": Conditions(wind_ms=5, wind_from_deg=90)},
            ["wind from W 270° (now E 90°)", "wind at 0 m/s (now 5 m/s)"],
        ),
        ({"conditions": Conditions(temperature_c=15.000001)}, ["other conditions"]),
        (
            {"prices": Prices(wage_per_h=9), "fleet": (replace(VAN, count=1),)},
            ["another wage", "another fleet"],
        ),
        ({"rules": Rules(paid_from_midnight=True)}, ["other rules"]),
        ({"traffic": (TrafficPeriod(from_s=0, to_s=60),)}, ["other traffic"]),
        ({"legs": LegTable.of([GivenLeg(from_id="A", to_id="B")])}, ["another legs table"]),
        ({"stops": (FIRST,)}, ["other orders"]),
        ({"stops": (FIRST, replace(SECOND, priority=1))}, ["other priorities"]),
        ({"stops": (FIRST, replace(SECOND, elevation_m=9))}, ["legs with other heights"]),
        ({"set_aside": (Unassigned(id="C", kind="bad_row", reason="No position."),)}, ["other orders"]),
        ({"locks": (PIN,)}, ["other locks and pins"]),
        ({"locks": (PIN,), "fleet": (replace(VAN, name="Car"),)}, ["another fleet"]),
    ],
)
def test_a_change_makes_routes_stale_and_is_named(parts, words):
    difference = staleness(DAY, replace(DAY, **parts))
    assert difference
    assert phrases(difference) == words


def test_labels_differ_but_make_nothing_stale():
    relabelled = replace(
        DAY,
        depots=(replace(DEPOT, name="Yard"),),
        stops=(replace(FIRST, name="Shop", extras=(("Phone", "1"),)), SECOND),
        volume_unit="pallets",
        notes=("A remark.",),
    )
    changes = Difference.between(DAY, relabelled).changes
    assert changes == (Change("depots", "name"), Change("stops", "name"), Change("volume_unit"))
    assert not staleness(DAY, relabelled)


def with_new_field(record, value):
    """The record as a later release might have it, with a field that nothing here has heard of."""
    if (known := type(record)) not in LATER:
        later = type("Later", (known,), {"__annotations__": {"charging_points": int}, "charging_points": 0})
        LATER[known] = dataclass(frozen=True, kw_only=True)(later)
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return LATER[known](**values, charging_points=value)


LATER = {}


@pytest.mark.parametrize(
    ("part", "words"),
    [
        ("conditions", "other conditions"),
        ("prices", "other prices"),
        ("rules", "other rules"),
        ("fleet", "another fleet"),
        ("depots", "other depots"),
        ("stops", "other orders"),
    ],
)
def test_a_new_field_of_a_part_counts_by_itself(part, words):
    def day_with(value):
        held = getattr(DAY, part)
        if isinstance(held, tuple):
            return replace(DAY, **{part: tuple(with_new_field(row, value) for row in held)})
        return replace(DAY, **{part: with_new_field(held, value)})

    difference = staleness(day_with(1), day_with(2))
    assert difference.changes == (Change(part, "charging_points"),)
    assert phrases(difference) == [words]
    assert not staleness(day_with(1), day_with(1))


def test_a_new_part_of_a_day_counts_by_itself():
    then = with_new_field(DAY, 1)
    now = with_new_field(DAY, 2)
    assert phrases(staleness(then, now)) == ["other charging points"]
    assert beyond_scenarios(then, now)
    assert parts_named(["charging_points", "legs", "fleet"]) == "fleet, legs table and charging points"


def test_settings_are_within_a_scenario_and_places_are_not():
    dearer = replace(DAY, prices=Prices(fuel_per_l=3))
    assert not beyond_scenarios(DAY, dearer)
    assert not other_places(DAY, dearer)
    moved = replace(dearer, depots=(replace(DEPOT, lat=51, elevation_m=80),))
    assert beyond_scenarios(DAY, moved).parts == ["depots"]
    assert phrases(other_places(DAY, moved)) == ["other depots"]
