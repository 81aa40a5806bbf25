"""A comparison as one HTML file that needs no network and prints on A4 or Letter."""

from collections.abc import Iterator
from datetime import date

from engine.problem.words import counted, duration
from engine.reports import route_map, wording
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
from engine.reports.document import Parts, document, section
from engine.reports.markup import Html, bullets, facts, tag
from engine.whatif.results import Comparison, Outcome


def as_page(comparison: Comparison, title: str) -> str:
    """Findings first, then the evidence, then the assumptions."""
    parts = Parts()
    body = tag(
        "main",
        _opening(comparison, title),
        *_scenarios(comparison, parts),
        *_exposure(comparison, parts),
        *_choices(comparison, parts),
        *_assumptions(comparison),
    )
    return document(" · ".join(filter(None, ["What-if report", title])), body, parts)


def _keyed(parts: Parts, chart: scenario_charts.Keyed, description: str) -> Html:
    return tag("div", chart.key, parts.chart(chart.figure, description))


def _opening(comparison: Comparison, title: str) -> Html:
    day = comparison.day
    base = comparison.base
    money = words.money_for(comparison)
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


def _scenarios(comparison: Comparison, parts: Parts) -> Iterator[Html]:
    if comparison.outcomes:
        yield section(*captions.THREE_FIGURES, tables.three_figures(comparison))
    if comparison.day.has_coordinates:
        drawing = route_map.drawing(comparison.day, comparison.base)
        key = maps.key(comparison.day, comparison.base, comparison.base)
        yield section(
            "The base’s routes",
            "Each vehicle has a colour, and arrows give the direction.",
            parts.map(drawing),
            key,
        )
    if comparison.base.unassigned:
        left_out = plan_tables.unassigned(comparison.day, comparison.base)
        yield section("Stops that the base does not serve", "They are in no figure.", left_out)
    if not comparison.outcomes:
        return
    if comparison.noise is not None:
        gains = _keyed(parts, scenario_charts.gains(comparison), captions.GAINS)
        yield section(captions.GAINS, findings.on_noise(comparison), gains)
    yield section(*captions.FIGURES, tables.plain(rows.figures(comparison)))
    for name, chart in (
        ("Cost by part", scenario_charts.stacked_cost),
        ("Fuel by cause", scenario_charts.stacked_fuel),
    ):
        yield section(name, "", _keyed(parts, chart(comparison), name), level="h3")
    for outcome in comparison.outcomes:
        yield from _scenario(comparison, outcome, parts)
    if comparison.control.searches:
        yield section(*captions.MEASURES, tables.plain(rows.measures(comparison)))


def _scenario(comparison: Comparison, outcome: Outcome, parts: Parts) -> Iterator[Html]:
    day = comparison.day
    base = comparison.base
    content = [tag("p", findings.story(comparison, outcome))]
    if abs(outcome.kept.total_cost - base.total_cost) > 0.005 and rows.is_priced_fairly(outcome):
        waterfall = exposure_charts.waterfall(comparison, outcome).update_layout(height=210)
        content.append(parts.chart(waterfall, "From the base’s cost to the scenario’s"))
    yield section(f"Scenario: {outcome.name}", f"{words.described(day, outcome.day)}.", *content)
    if day.has_coordinates and maps.differ(outcome.best, base):
        drawings = maps.pair(day, base, outcome.day, outcome.best)
        both = tag("div", *map(parts.map, drawings), css="gh-pair")
        key = maps.key(day, base, outcome.best)
        yield section("The base’s routes, and the re-planned ones", captions.MAPS, both, key, level="h3")
        changes = tables.route_changes(comparison, outcome.best, all_routes=False)
        yield section("What changes for the drivers", "", changes, level="h3")


def _exposure(comparison: Comparison, parts: Parts) -> Iterator[Html]:
    same_plan = "For the base’s routes at the same speeds."
    for (title, remark), chart in (
        (captions.TORNADO, exposure_charts.tornado),
        (captions.by_direction(comparison), exposure_charts.by_direction),
        (captions.heat_map(comparison), exposure_charts.heat_map),
    ):
        yield section(title, f"{remark} {same_plan}", parts.chart(chart(comparison), title))


def _choices(comparison: Comparison, parts: Parts) -> Iterator[Html]:
    if len(comparison.trade_off) > 1:
        curve = parts.chart(scenario_charts.trade_off(comparison), captions.TRADE_OFF[0])
        yield section(*captions.TRADE_OFF, curve, tables.plain(rows.trade_off(comparison)))
    if comparison.forecast:
        yield section(*captions.FORECAST, tables.plain(rows.forecast(comparison)))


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
