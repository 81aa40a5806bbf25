import pytest

from engine import Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from tests.files.uploads import PRPLIB, read, refusal

SETTINGS = """
format = 1
[conditions]
wind_ms = 8
surface = "Worn asphalt"
[prices]
currency = "£"
early_per_min = 0.5
[rules]
max_late_min = 15
max_shift_h = 8.5
service_min = 6
service_min_per_tonne = 12
deliveries_first = true
[surface_factors]
gravel = 1.7
[[traffic]]
from = "07:00"
to = 09:30:00
factor = 0.6
[[traffic]]
from = "22:00"
to = "5:00"
cap_kmh = 60
road_class = "Highway"
"""


def test_settings_are_in_planners_units():
    day = read(settings=SETTINGS)
    assert day.conditions == Conditions(wind_ms=8, surface="worn_asphalt")
    assert day.prices == Prices(currency="£", early_per_min=0.5)
    assert day.rules == Rules(
        max_late_s=900, max_shift_s=30_600, service_s=360, service_s_per_tonne=720, deliveries_first=True
    )
    assert day.surface_factors == SurfaceFactors(gravel=1.7)
    assert day.traffic == (
        TrafficPeriod(from_s=25_200, to_s=34_200, factor=0.6),
        TrafficPeriod(from_s=79_200, to_s=18_000, cap_kmh=60, road_class="highway"),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_editor_may_save_them(encoding):
    assert read(settings=SETTINGS.replace("\n", "\r\n").encode(encoding)) == read(settings=SETTINGS)


def test_none_lifts_the_shift_limit():
    assert read(settings='[rules]\nmax_shift_h = "none"').rules.max_shift_s is None


def test_an_empty_file_changes_nothing():
    assert read(settings="") == read()


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("format = 2\n[later]", "This is format 2, and this release of Greenhaul reads up to format 1"),
        ("[price]", 'Unknown key "price". Did you mean prices?'),
        ("[rules]\nmax_shift = 9", '[rules]: Unknown key "max_shift". Did you mean max_shift_h?'),
        ("wind_ms = 3", "Move it below [conditions]"),
        ("[conditions]\nwind_ms = 99", "[conditions], wind_ms: The wind speed must be from 0 to 40"),
        ("[conditions]\nwind_ms = nan", "wind_ms: The wind speed must be a number"),
        ('[prices]\nfuel_per_l = "1,70"', "fuel_per_l: This must be a number"),
        ("[prices]\nfuel_per_l = 1,70", "line 2"),
        ("[prices]\nfuel_per_l = " + "9" * 400, "too large"),
        ("[rules]\nmax_shift_h = 0", 'For no limit, write "none"'),
        ("[rules]\nmax_late_min = -1", "max_late_min: This must be from 0 to 1,440, not -1"),
        ("[rules]\ndeliveries_first = 1", "must be true or false"),
        ("rules = 3", "heading in brackets"),
        ("[traffic]\nfactor = 1", "double brackets"),
        ('[[traffic]]\nfrom = "07:00"\nto = "09:00"', "number 1: A traffic period needs"),
        ('[[traffic]]\nfrom = 7\nto = "09:00"\nfactor = 0.5', 'from: "7" could mean hours'),
        ('[[traffic]]\nfrom = "07:00"\nto = "09:00"\nfactor = 60', "number 1, factor:"),
    ],
)
def test_bad_settings(settings, expected):
    message = refusal(settings=settings)
    assert message.startswith("settings.toml")
    assert expected in message


def test_the_rules_of_a_working_day():
    lines = "break_after_h = 4\nbreak_min = 30\nmax_stops = 12.0\nmax_distance_km = 300\nreload_min = 20"
    assert read(settings=f"[rules]\n{lines}\ndemand_spread_percent = 25").rules == Rules(
        break_after_s=14_400,
        break_s=1_800,
        max_stops=12,
        max_distance_km=300,
        demand_spread=0.25,
        reload_s=1_200,
    )
    assert read(settings='[rules]\nbreak_after_h = "none"').rules == Rules(break_after_s=None)
    assert "For 25 %, write 25." in read(settings="[rules]\ndemand_spread_percent = 0.25").notes[-1]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("break_after_h = 0", 'For no breaks, write "none".'),
        ("break_after_h = 270", "must be from 1 to 24, not 270"),
        ("max_stops = 2.5", "max_stops: The most stops on a route must be whole"),
        ("max_stops = inf", "max_stops: The most stops on a route must be"),
        ("demand_spread_percent = 250", "must be from 0 to 200"),
    ],
)
def test_a_bad_rule_is_named_in_its_own_unit(line, expected):
    assert expected in refusal(settings=f"[rules]\n{line}")


def test_a_benchmark_has_no_breaks_until_the_settings_ask():
    day = read(PRPLIB, fleet="preset\ntruck_18t", settings="[rules]\nbreak_min = 30")
    assert day.rules.break_after_s is None
    assert "set break_after_h too" in day.notes[-1]
    assert read(PRPLIB, settings="[rules]\nbreak_after_h = 4.5").rules.break_after_s == 16_200
