from dataclasses import replace

import pytest

from engine import Conditions, Itinerary, PublishedFuel, Rules, Stop, price, read_day
from engine.problem.legs import rows_between
from tests.files.uploads import PRPLIB, read, refusal


def test_a_file_brings_its_own_rules():
    day = read(PRPLIB)
    assert day.depots == (Stop(id="0", name="Upper Town", window_start_s=0, window_end_s=32400, service_s=0),)
    assert day.stops[1] == Stop(
        id="2", name="Ash by the Sea", delivery_kg=814, window_start_s=644, window_end_s=21053, service_s=1628
    )
    assert day.conditions == Conditions(temperature_c=25, surface="new_asphalt")
    assert day.rules == Rules(max_late_s=0, max_shift_s=None, paid_from_midnight=True, break_after_s=None)
    assert (day.prices.fuel_per_l, day.prices.wage_per_h) == (1.4, 8)
    (truck,) = day.fleet
    assert (truck.kerb_kg, truck.payload_kg, truck.min_kmh, truck.top_kmh) == (6350, 3650, 20, 90)
    assert (truck.count, truck.fixed_cost, type(truck.fuel)) == (None, 0, PublishedFuel)
    assert list(rows_between(day.legs, ["0", "1"])["distance_m"]) == [0, 41_000, 40_000, 0]


def test_the_layout_without_blank_lines_reads_the_same():
    compact = "\r\n".join(line.strip() for line in PRPLIB.splitlines() if line)
    assert read(compact).places == read(PRPLIB).places


def test_settings_and_a_fleet_override_only_what_they_name():
    own = read(PRPLIB)
    day = read(PRPLIB, settings="[prices]\nwage_per_h = 12\n[rules]\nmax_late_min = 5", fleet="count\n2")
    assert day.prices == replace(own.prices, wage_per_h=12)
    assert day.rules == replace(own.rules, max_late_s=300)
    assert day.conditions == own.conditions
    assert day.fleet == (replace(own.fleet[0], count=2),)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2\n\n6350", "3\n\n6350", "line 1: A PRPLIB file with this count has 11 lines"),
        ("2\n\n6350", "6000\n\n6350", "There are 6,000 stops"),
        ("20\t90", "90\t20", "line 5: The top speed"),
        ("52000", "", "line 8: Expected 3 numbers, not 2"),
        ("52000", "nan", 'line 8: Expected a number of 0 or more, not "nan"'),
        ("22139", "100", "line 13: The window ends"),
        ("1\t Mill", "2\t Mill", "line 13: Expected node 1"),
    ],
)
def test_a_damaged_file_names_its_line(old, new, expected):
    assert expected in refusal(PRPLIB.replace(old, new))


def test_a_legs_table_is_refused_rather_than_ignored():
    assert "brings its own distances" in refusal(PRPLIB, legs="from,to,grade\n0,1,0")


def test_every_public_file_has_the_size_in_its_name(public_data):
    paths = sorted((public_data / "prplib").glob("UK*.txt"))
    assert paths
    for path in paths:
        assert path.name.startswith(f"UK{len(read_day(path).stops)}_")


def test_the_optimum_of_uk10_01_costs_what_is_known(public_data):
    routes = [Itinerary(stop_ids=ids.split()) for ids in ("1 10 8", "3 9 6 7 4 2 5")]
    plan = price(read_day(public_data / "prplib" / "UK10_01.txt"), routes)
    assert plan.total_cost == pytest.approx(170.6410, abs=1e-4)
