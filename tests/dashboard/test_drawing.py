"""The map, charts and tables, which are built without Streamlit."""

import html
import math
import re
import subprocess
import sys
from dataclasses import replace

import pytest

import engine
from dashboard.state import sweeps
from dashboard.ui import headline
from dashboard.views.plan import charts, timeline
from engine import Itinerary, Stop
from engine.reports import colours, route_map, tables
from engine.reports.markup import escape, tag
from engine.reports.wording import Money

EUROS = Money("€")


def test_escaped_text_has_no_live_character_and_reads_back(hostile):
    assert re.fullmatch(r"([^\W_]| |&#\d+;)*", escape(hostile))
    assert html.unescape(escape(hostile)) == hostile


def test_a_tag_escapes_text_and_attributes_but_not_tags():
    assert tag("p", "<", tag("b", "x"), title='"') == '<p title="&#34;">&#60;<b>x</b></p>'


def test_users_text_is_escaped_everywhere(hostile_day, drive, hostile):
    day, plan = hostile_day, drive(hostile_day)
    money, palette = Money.of(day, plan), colours.route_colours(day, plan)
    page = route_map.base_map().add_child(route_map.layer(route_map.drawing(day, plan))).get_root().render()
    named = [
        page,
        tables.route_figures(day, plan, money),
        tables.route_legs(day, plan.routes[0]),
        tables.stop_list(day, plan),
        tables.unassigned(day, plan),
        "".join(tables.assumptions(day).values()),
        str(timeline.fleet_timeline(day, plan.routes, palette).to_dict()),
        str(timeline.route_timeline(day, plan.routes[0], palette).to_dict()),
    ]
    priced = [
        headline.figures(day, plan, None),
        str(charts.cost_by_part(plan, money).to_dict()),
        str(charts.sensitivity([sweeps.sweep(day, plan, "wind_ms")], day.conditions, 1, money).to_dict()),
    ]
    assert all(escape(hostile) in text for text in named)
    assert all(escape(money.currency) in text for text in priced)
    assert not any("7*7" in text or "${x}" in text for text in named + priced)


def test_the_map_loads_nothing_but_tiles(monkeypatch):
    monkeypatch.setenv("GREENHAUL_TILES", "http://127.0.0.1/tiles/{z}/{x}/{y}.png")
    page = route_map.base_map().get_root().render()
    assert "http://127.0.0.1/tiles/" in page
    assert not re.search(r'<(script|link)[^>]*="https?:', page)
    monkeypatch.setenv("GREENHAUL_TILES", "")
    assert "tileLayer" not in route_map.base_map().get_root().render()


def test_the_map_numbers_stops_and_marks_the_late_and_the_unserved(hostile_day, drive):
    stops = route_map.drawing(hostile_day, drive(hostile_day))["stops"]
    assert [stop["text"] for stop in stops] == ["1", "2", "2", "1", "×"]
    assert [bool(stop.get("ring")) for stop in stops] == [False, False, False, True, False]


def test_a_route_in_focus_is_framed_and_alone_in_colour(day, plan):
    drawing = route_map.drawing(day, plan, focus="Truck 1")
    assert drawing["bounds"] == [[50.0, 4.0], [50.2, 4.2]]
    own = colours.route_colours(day, plan)["Truck 1"]
    assert [leg["color"] for leg in drawing["legs"]] == [colours.FAINT] * 3 + [own] * 3


def test_wind_colours_tell_head_from_tail(day, plan):
    legs = route_map.drawing(day, plan, colour_by="wind")["legs"]
    names = {colour: name for _, name, colour in colours.WIND_BANDS}
    northward, eastward, southward = (names[legs[at]["color"]] for at in (0, 1, 3))
    assert (northward, eastward, southward) == (
        "Strong headwind",
        "Across or calm",
        "Strong tailwind",
    )


def test_a_route_has_one_colour_on_the_map_the_timeline_and_the_table(day, plan):
    palette = colours.route_colours(day, plan)
    assert len(set(palette.values())) == 2
    colour = palette[plan.routes[0].vehicle]
    assert route_map.drawing(day, plan)["legs"][0]["color"] == colour
    assert (
        timeline.fleet_timeline(day, plan.routes, palette).to_dict()["data"][1]["marker"]["color"][0]
        == colour
    )
    assert html.unescape(tables.route_figures(day, plan, EUROS)).split("background:")[1].startswith(colour)


@pytest.mark.parametrize("count", [2, len(colours.ROUTES) + 1, 2 * len(colours.ROUTES) + 1])
def test_neighbouring_routes_differ_in_colour_all_the_way_round(day, count):
    turns = [math.tau * at / count for at in range(count)]
    stops = [
        Stop(id=str(turn), lat=50 + 0.1 * math.cos(turn), lon=4 + 0.1 * math.sin(turn)) for turn in turns
    ]
    ring = replace(day, stops=stops)
    plan = engine.price(ring, [Itinerary(stop_ids=[stop.id]) for stop in stops])
    palette = colours.route_colours(ring, plan)
    around = [palette[route.vehicle] for route in plan.routes]
    assert all(around[at] != around[at - 1] for at in range(count))


def test_bars_sum_to_the_totals(plan):
    assert sum(charts.cost_by_part(plan, EUROS).to_dict()["data"][0]["x"]) == pytest.approx(plan.total_cost)
    assert sum(charts.fuel_by_cause(plan).to_dict()["data"][0]["x"]) == pytest.approx(plan.fuel_l)


def test_a_timeline_accounts_for_the_whole_shift(day, plan):
    route = plan.routes[0]
    spans = timeline.route_timeline(day, route, colours.route_colours(day, plan)).to_dict()["data"][1]
    assert sum(spans["x"]) * 3_600 == pytest.approx(route.return_s - route.depart_s, abs=5)


def test_each_sensitivity_panel_marks_the_present_cost_on_one_scale(day, plan):
    curves = [sweeps.sweep(day, plan, field) for field in sweeps.GRIDS]
    chart = charts.sensitivity(curves, day.conditions, plan.total_cost, EUROS).to_dict()
    marks = [(trace["x"][0], trace["y"][0]) for trace in chart["data"] if trace.get("name") == "now"]
    assert marks == [(x, plan.total_cost) for x in (0, 10, 15, 2)]
    assert len({tuple(chart["layout"][f"yaxis{at}"]["range"]) for at in ("", 2, 3, 4)}) == 1
    gale = replace(day, conditions=replace(day.conditions, wind_ms=25))
    assert curves[1].costs[25] == pytest.approx(engine.price(gale, plan, speeds="best").total_cost)


def test_the_headline_compares_only_with_a_fair_baseline(day, plan):
    savings = engine.savings(day, plan, plan)
    assert headline.figures(day, plan, savings).count("Baseline") == 6
    assert "Baseline" not in headline.figures(day, plan, replace(savings, comparable=False))


@pytest.mark.slow
def test_the_builders_of_charts_do_not_import_streamlit():
    code = (
        "import sys; from dashboard.ui import headline; "
        "from dashboard.views.plan import charts, height_profile, risk_figures, timeline; "
        "sys.exit('streamlit' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
