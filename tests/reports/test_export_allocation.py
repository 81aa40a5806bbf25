"""Each customer's share of the CO2e."""

import json
from math import fsum

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import GivenLeg, Itinerary, export, plan_to_json, price
from engine.reports.allocation import allocate
from tests.files.uploads import PRPLIB, read
from tests.model.days import day_of, stop


def fractions(day, *order):
    plan = price(day, [Itinerary(stop_ids=order)])
    return {name: share.co2e_kg / plan.co2e_kg for name, share in allocate(day, plan).items()}


def north(name, degrees, **values):
    return stop(name, 0, degrees, **values)


def test_shares_go_by_weight_times_direct_distance_whatever_the_order():
    day = day_of(
        north("A", 0.1, delivery_kg=1_000), north("B", 0.3, delivery_kg=400, pickup_kg=600), stop("C")
    )
    expected = pytest.approx({"A": 0.25, "B": 0.75, "C": 0})
    assert fractions(day, "A", "B", "C") == expected
    assert fractions(day, "C", "B", "A") == expected
    plan = price(day, [Itinerary(stop_ids=("A",))])
    assert allocate(day, plan)["A"].tonne_km == pytest.approx(11.1195, abs=1e-4)  # a tenth of a degree


@pytest.mark.parametrize(
    ("stops", "share_of_a"),
    [
        ([north("A", 0.1), north("B", 0.4)], 0.2),
        ([north("A", 0, delivery_kg=30), north("B", 0.4)], 1),
        ([north("A", 0), north("B", 0)], 0.5),
    ],
    ids=["no load", "the only load is at the depot", "all at the depot"],
)
def test_a_route_with_no_transport_work_is_still_shared_out(stops, share_of_a):
    detour = [GivenLeg(from_id="A", to_id="B", distance_m=5_000)]
    assert fractions(day_of(*stops, legs=detour), "A", "B") == pytest.approx(
        {"A": share_of_a, "B": 1 - share_of_a}
    )


def test_without_coordinates_the_file_s_distances_from_the_depot_count():
    assert fractions(read(PRPLIB), "1", "2")["1"] == pytest.approx(721 * 41 / (721 * 41 + 814 * 25))


@given(st.lists(st.tuples(st.floats(-1, 1), st.floats(0, 500), st.floats(0, 500)), min_size=1, max_size=9))
def test_the_shares_sum_to_each_route_and_to_the_plan_exactly(orders):
    stops = [stop(str(n), east, delivery_kg=down, pickup_kg=up) for n, (east, down, up) in enumerate(orders)]
    day, ids = day_of(*stops), [each.id for each in stops]
    plan = price(day, [Itinerary(stop_ids=ids[::2]), Itinerary(stop_ids=ids[1::2])], speeds="limit")
    shares = allocate(day, plan)
    for route in plan.routes:
        assert sum(shares[each].co2e_kg for each in route.stop_ids) == route.co2e_kg
    assert fsum(share.co2e_kg for share in shares.values()) == plan.co2e_kg
    assert fsum(share.co2e_well_to_wheel_kg for share in shares.values()) == plan.co2e_well_to_wheel_kg
    assert all(share.co2e_kg >= 0 for share in shares.values())


def test_the_exported_json_is_the_plan_s_with_the_shares_added():
    day = day_of(north("A", 0.1, delivery_kg=1_000))
    plan = price(day, [Itinerary(stop_ids=("A",))])
    document = json.loads(export(day, plan, "json"))
    out = document["routes"][0]["legs"][0]
    added = [out.pop(key) for key in ("allocated_co2e_kg", "allocated_co2e_well_to_wheel_kg", "tonne_km")]
    assert added[:2] == [plan.co2e_kg, plan.co2e_well_to_wheel_kg]
    assert document == json.loads(plan_to_json(plan))
