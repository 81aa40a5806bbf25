"""A comparison as one HTML file that needs no network and prints on A4 or Letter."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from engine.problem.words import counted, duration
from engine.reports import map_script, route_map, wording
from engine.reports import tables as plan_tables
from engine.reports.comparison import (
    captions,
    exposure_charts,
    findings,
    maps,
    rows,
    scenario_charts,
    tables,
    words,
)
from engine.reports.markup import Html, bullets, facts, tag
from engine.whatif.results import Comparison, Outcome

_FOLDER = Path(__file__).parents[1]
# The browser is told to fetch nothing, whatever a chart or the map might ask for.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline' data:; "
    "img-src data: blob:"
)
_DRAW = """
for (const box of document.querySelectorAll("[data-chart]")) {
  const {data, layout} = parts[box.dataset.chart];
  Plotly.newPlot(box, data, {...layout, width: box.clientWidth}, {displayModeBar: false});
}
for (const box of document.querySelectorAll("[data-map]")) {
  const still = {zoomControl: false, scrollWheelZoom: false, trackResize: false};
  const map = L.map(box, {preferCanvas: true, zoomSnap: 0.1, ...still}).setView([0, 0], 1);
  map.attributionControl.setPrefix(false);
  drawDay(L.featureGroup().addTo(map), parts[box.dataset.map]);
}
"""


class _Parts:
    """The data of the page's charts and maps, each drawn into the box that is handed out for it."""

    def __init__(self) -> None:
        self.data: list[object] = []

    def chart(self, figure: go.Figure, description: str) -> Html:
        self.data.append(json.loads(figure.to_json(validate=False)))
        return tag("div", data_chart=str(len(self.data) - 1), role="img", aria_label=description)

    def keyed(self, chart: scenario_charts.Keyed, description: str) -> Html:
        return tag("div", chart.key, self.chart(chart.figure, description))

    def map(self, drawing: route_map.Shape) -> Html:
        self.data.append(drawing)
        return tag("div", data_map=str(len(self.data) - 1), role="img", aria_label="A map of the routes")


def as_page(comparison: Comparison, title: str) -> str:
    """Findings first, then the evidence, then the assumptions."""
    parts = _Parts()
    body = tag(
        "main",
        _opening(comparison, title),
        *_scenarios(comparison, parts),
        *_exposure(comparison, parts),
        *_choices(comparison, parts),
        *_assumptions(comparison),
    )
    sheets = "".join((_FOLDER / name).read_text(encoding="utf-8") for name in ("pieces.css", "report.css"))
    data = json.dumps(parts.data, separators=(",", ":")).replace("<", "\\u003c")
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=740">',
            tag("title", " · ".join(filter(None, ["What-if report", title]))),
            *(f'<link rel="stylesheet" href="{address}">' for _, address in map_script.styles()),
            f"<style>{sheets}</style></head><body>",
            "<noscript><p>To see the charts and maps, open this file in a web browser.</p></noscript>",
            body,
            *(f'<script src="{address}"></script>' for _, address in map_script.scripts()),
            f"<script>{get_plotlyjs()}</script>",
            f"<script>const parts = {data};{_DRAW}</script></body></html>",
        ]
    )


def _section(title: str, remark: str, *content: Html, level: str = "h2") -> Html:
    return tag("section", tag(level, title), tag("p", remark, css="gh-caption"), *content)


def _opening(comparison: Comparison, title: str) -> Html:
    day, base, money = comparison.day, comparison.base, words.money_for(comparison)
    about = (
        f"The base: {money(base.total_cost)} for {counted(base.stops_served, 'stop')} on "
        f"{counted(len(base.routes), 'route')} from {wording.depots(day)}, "
        f"with {wording.weather(day.conditions)}."
    )
    if comparison.search is None or comparison.search.stopped_by == "user":
        about += " Re-planning was not finished, so this report is incomplete."
    return tag(
        "header",
        tag("p", f"Greenhaul what-if report · {date.today().isoformat()}", css="gh-caption"),
        tag("h1", title or "What other conditions would cost"),
        tag("p", about),
        tag("div", tag("h2", "Findings"), bullets(findings.findings(comparison)), css="gh-findings"),
    )


def _scenarios(comparison: Comparison, parts: _Parts) -> Iterator[Html]:
    if comparison.outcomes:
        yield _section(*captions.THREE_FIGURES, tables.three_figures(comparison))
    if comparison.day.has_coordinates:
        drawing = route_map.drawing(comparison.day, comparison.base)
        key = maps.key(comparison.day, comparison.base, comparison.base)
        yield _section(
            "The base’s routes",
            "Each vehicle has a colour, and arrows give the direction.",
            parts.map(drawing),
            key,
        )
    if comparison.base.unassigned:
        left_out = plan_tables.unassigned(comparison.day, comparison.base)
        yield _section("Stops that the base does not serve", "They are in no figure.", left_out)
    if not comparison.outcomes:
        return
    if comparison.noise is not None:
        gains = parts.keyed(scenario_charts.gains(comparison), captions.GAINS)
        yield _section(captions.GAINS, findings.on_noise(comparison), gains)
    yield _section(*captions.FIGURES, tables.plain(rows.figures(comparison)))
    for name, chart in (
        ("Cost by part", scenario_charts.stacked_cost),
        ("Fuel by cause", scenario_charts.stacked_fuel),
    ):
        yield _section(name, "", parts.keyed(chart(comparison), name), level="h3")
    for outcome in comparison.outcomes:
        yield from _scenario(comparison, outcome, parts)
    if comparison.control.searches:
        yield _section(*captions.MEASURES, tables.plain(rows.measures(comparison)))


def _scenario(comparison: Comparison, outcome: Outcome, parts: _Parts) -> Iterator[Html]:
    day, base = comparison.day, comparison.base
    content = [tag("p", findings.story(comparison, outcome))]
    if abs(outcome.kept.total_cost - base.total_cost) > 0.005 and rows.is_priced_fairly(outcome):
        waterfall = exposure_charts.waterfall(comparison, outcome).update_layout(height=210)
        content.append(parts.chart(waterfall, "From the base’s cost to the scenario’s"))
    yield _section(f"Scenario: {outcome.name}", f"{words.described(day, outcome.day)}.", *content)
    if day.has_coordinates and maps.differ(outcome.best, base):
        drawings = maps.pair(day, base, outcome.day, outcome.best)
        both = tag("div", *map(parts.map, drawings), css="gh-pair")
        key = maps.key(day, base, outcome.best)
        yield _section("The base’s routes, and the re-planned ones", captions.MAPS, both, key, level="h3")
        changes = tables.route_changes(comparison, outcome.best, all_routes=False)
        yield _section("What changes for the drivers", "", changes, level="h3")


def _exposure(comparison: Comparison, parts: _Parts) -> Iterator[Html]:
    same_plan = "For the base’s routes at the same speeds."
    for (title, remark), chart in (
        (captions.TORNADO, exposure_charts.tornado),
        (captions.by_direction(comparison), exposure_charts.by_direction),
        (captions.heat_map(comparison), exposure_charts.heat_map),
    ):
        yield _section(title, f"{remark} {same_plan}", parts.chart(chart(comparison), title))


def _choices(comparison: Comparison, parts: _Parts) -> Iterator[Html]:
    if len(comparison.trade_off) > 1:
        curve = parts.chart(scenario_charts.trade_off(comparison), captions.TRADE_OFF[0])
        yield _section(*captions.TRADE_OFF, curve, tables.plain(rows.trade_off(comparison)))
    if comparison.forecast:
        yield _section(*captions.FORECAST, tables.plain(rows.forecast(comparison)))


def _assumptions(comparison: Comparison) -> Iterator[Html]:
    for nth, (topic, content) in enumerate(plan_tables.assumptions(comparison.day).items()):
        yield tag(
            "section", *([] if nth else [tag("h2", "Assumptions of the base")]), tag("h3", topic), content
        )
    method = [
        ("Causes", captions.WATERFALL),
        (
            "Re-planning",
            "Starts from the base’s routes. Every find is priced in every scenario, the base included.",
        ),
        ("Noise", findings.on_noise(comparison)),
    ]
    if comparison.day.legs is not None:
        method.append(
            ("Legs table", "What it gives holds in every scenario, except a surface for “every road”.")
        )
    if search := comparison.search:
        method.append(
            ("Search", f"{duration(search.seconds)} in all, seed {search.seed}. A cheaper plan may exist.")
        )
    yield tag("section", tag("h3", "Method"), facts(method))
