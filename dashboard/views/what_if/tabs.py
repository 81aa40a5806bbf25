"""The what-if page's four views."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.state.what_if import NOW
from dashboard.ui import headline, map_card
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption, chart, heading, subheading
from dashboard.views.what_if import pinning
from engine import Comparison, Day, InputError, Plan
from engine.problem.difference import other_places
from engine.problem.scenario import BASE
from engine.reports import route_map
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
from engine.reports.markup import bullets, notice, tag

_EXAMPLE = "Winter gale"
_NO_NEWS = ("keep", "unsearched")


def _finding(*sentences: str) -> None:
    st.html(tag("p", *sentences, css="gh-lead"))


def _keyed(drawn: scenario_charts.Keyed, key: str, description: str) -> None:
    st.html(drawn.key)
    chart(drawn.figure, key, description)


def _sensitivity(visitor: Visitor, solved: Solved, comparison: Comparison) -> None:
    if other_places(solved.day, visitor.day):  # the page says so, and the curves would mix two days
        return
    try:
        against, now = visitor.workspace.what_if.around(solved, visitor.day)
    except InputError as error:
        st.html(
            notice("error", "The present settings cannot be compared with the base. Plan again.", str(error))
        )
        return
    cost = words.money_for(now)(now.base.total_cost)
    broken = words.broken(len(now.base.violations)).replace("breaks", "break")
    _finding(
        tag("b", f"Re-tuned for the present settings, the base’s routes cost {cost}"),
        tag("b", f" and {broken}" if broken else "", css="gh-bad"),
        ". The charts hold that timetable fixed. ",
        " ".join([findings.on_exposure(now), findings.on_limits(now)]),
    )
    first, second, third, fourth = (
        column.container(border=True, gap="xsmall", height="stretch")
        for _ in range(2)
        for column in st.columns(2)
    )
    for card, (title, remark), figure, key in (
        (first, captions.TORNADO, exposure_charts.tornado(now), "tornado"),
        (second, captions.by_direction(now), exposure_charts.by_direction(now), "polar"),
        (third, captions.heat_map(now), exposure_charts.heat_map(now), "heat-map"),
    ):
        with card:
            subheading(title, remark)
            chart(figure, key, title)
    with fourth:
        _waterfall(visitor, solved, comparison, against)


def _waterfall(visitor: Visitor, solved: Solved, comparison: Comparison, against: Comparison) -> None:
    """To the present settings, or while those are the base's, to a pinned scenario or an example."""
    now = visitor.day
    shown = against
    outcome = against.outcomes[0]
    fair = filter(rows.is_priced_fairly, comparison.outcomes)
    pinned = [each for each in fair if now in (each.day, solved.day)]
    if pinned:
        shown = comparison
        outcome = pinned[-1]
    elif now == solved.day:
        shown = visitor.workspace.what_if.example(solved, _EXAMPLE)
        outcome = shown.outcomes[0]
    title = f"From the base to {NOW.lower() if outcome.name == NOW else f'“{outcome.name}”'}"
    hint = " Move a slider to see your own." if now == solved.day else ""
    hint += " The routes break rules here, so this cost cannot be had." if outcome.best.violations else ""
    subheading(title, f"{words.described(solved.day, outcome.day)}.{hint}")
    chart(exposure_charts.waterfall(shown, outcome), "waterfall", "From the base’s cost to the scenario’s")


def _scenarios(visitor: Visitor, solved: Solved, comparison: Comparison) -> None:
    pinning.show(visitor)
    if not comparison.outcomes:
        return
    st.html(
        tag(
            "div",
            bullets(filter(None, [*findings.on_scenarios(comparison), findings.on_limits(comparison)])),
            css="gh-lead",
        )
    )
    st.html(tables.three_figures(comparison))
    caption(captions.THREE_FIGURES[1])
    left, right = (column.container(border=True, gap="xsmall", height="stretch") for column in st.columns(2))
    with left:
        subheading(captions.GAINS, findings.on_noise(comparison))
        if comparison.noise is None and visitor.workspace.what_if.job is None:
            caption("The searches were stopped. Press Compare again to finish them.")
        if comparison.noise is not None:
            _keyed(scenario_charts.gains(comparison), "gains", captions.GAINS)
    with right:
        subheading(*captions.MEASURES)
        st.html(tables.plain(rows.measures(comparison)))

    heading(*captions.FIGURES)
    st.html(tables.plain(rows.figures(comparison)))
    stacked = (
        ("Cost by part", scenario_charts.stacked_cost),
        ("Fuel by cause", scenario_charts.stacked_fuel),
    )
    for column, (title, figure) in zip(st.columns(2), stacked, strict=True):
        with column.container(border=True, gap="xsmall"):
            subheading(title)
            _keyed(figure(comparison), f"stacked-{title[:4].lower()}", title)
    _one_scenario(visitor, comparison)


def _one_scenario(visitor: Visitor, comparison: Comparison) -> None:
    heading("One scenario against the base")
    outcomes = {outcome.name: outcome for outcome in comparison.outcomes}
    with st.container(horizontal=True, vertical_alignment="center"):
        first = next((at for at, each in enumerate(comparison.outcomes) if each.verdict not in _NO_NEWS), 0)
        name = st.selectbox(
            "Scenario",
            list(outcomes),
            first,
            key=f"scenario-{first}",
            label_visibility="collapsed",
            width=320,
        )
        outcome = outcomes[name]
        st.button(
            "Make this the plan",
            help="Takes over this scenario’s settings and its best routes. It becomes the base.",
            on_click=visitor.adopt_scenario,
            args=(Solved(outcome.day, outcome.best),),
            disabled=outcome.replanned is None or visitor.workspace.what_if.job is not None,
        )
    _finding(findings.story(comparison, outcome))
    _two_maps(comparison, outcome.day, outcome.best, outcome.name)
    fair = rows.is_priced_fairly(outcome)
    *left, right = st.columns(1 + fair)
    if fair:
        with left[0].container(border=True, gap="xsmall"):
            subheading("From the base’s cost to the scenario’s", captions.WATERFALL)
            chart(exposure_charts.waterfall(comparison, outcome), "scenario-waterfall", "The cost by cause")
    with right.container(key="drivers", border=True, gap="xsmall", height="stretch"):
        subheading("What changes for the drivers")
        st.html(tables.route_changes(comparison, outcome.best, all_routes=True))
    if outcome.best.unassigned:
        subheading("Stops that this scenario does not serve")
        st.html(plan_tables.unassigned(outcome.day, outcome.best))


def _two_maps(comparison: Comparison, day: Day, plan: Plan, name: str) -> None:
    if not day.has_coordinates:
        return
    base = comparison.base
    drawings = maps.pair(comparison.day, base, day, plan)
    for column, title, drawing, key in zip(
        st.columns(2), (BASE, name), drawings, ("base", "other"), strict=True
    ):
        with column.container(gap="xsmall"):
            subheading(title)
            map_card.draw(drawing, f"{key}-map", 400)
    st.html(maps.key(comparison.day, base, plan))
    caption(captions.MAPS if maps.differ(plan, base) else "The routes are the same in both.")


def _trade_off(visitor: Visitor, solved: Solved, comparison: Comparison) -> None:
    curve = comparison.trade_off
    if not curve:
        _awaiting(visitor, "The curve of cost against CO₂e")
        return
    _finding(findings.on_trade_off(comparison))
    key = f"trade-off-{hash(tuple(point.cost for point in curve))}"
    clicked = st.session_state.get(key, {}).get("selection", {}).get("point_indices")
    at = clicked[0] if clicked else len(curve) // 2
    plan = curve[at].plan
    left, right = st.columns(2)
    with left.container(border=True, gap="xsmall", height="stretch"):
        subheading(captions.TRADE_OFF[0], f"{captions.TRADE_OFF[1]} Click a point to see its plan.")
        chart(scenario_charts.trade_off(comparison, at), key, captions.TRADE_OFF[0], pickable=True)
    with right.container(border=True, gap="xsmall", height="stretch"):
        subheading("The plan that is picked", findings.on_point(comparison, curve[at]))
        if solved.day.has_coordinates:
            map_card.draw(route_map.drawing(solved.day, plan), "trade-off-map", 360)
            st.html(maps.key(solved.day, plan, plan))
    st.html(headline.against(solved.day, plan, comparison.base, BASE))
    st.html(tables.plain(rows.trade_off(comparison)))
    subheading("This plan’s routes")
    st.html(plan_tables.route_figures(solved.day, plan, words.money_for(comparison)))


def _forecast(visitor: Visitor, solved: Solved, comparison: Comparison) -> None:
    what_if = visitor.workspace.what_if
    if not comparison.outcomes:
        _finding("Pin the scenarios that the day might bring, and this view finds the routes to bet on.")
        pinning.show(visitor)
        return
    _finding(
        "How likely is each, in percent? The routes must be fixed before you know, "
        "but speeds can be re-tuned on the day."
    )
    with st.container(key="likelihoods", horizontal=True, vertical_alignment="bottom"):
        for name in comparison.names:
            percent = what_if.percents.get(name, 0.0)
            with st.container(width=140, gap="xxsmall"):
                caption(name)
                key = bind(
                    visitor,
                    f"likelihood-{name.encode().hex()}",
                    percent,
                    partial(what_if.percents.__setitem__, name),
                )
                st.number_input(
                    "Likelihood", 0.0, 100.0, percent, 5.0, "%g", key, label_visibility="collapsed"
                )
        st.button("Make them equally likely", on_click=visitor.spread_likelihoods)
    try:
        weighed = what_if.with_likelihoods(comparison)
    except InputError as error:
        weighed = comparison
        st.html(notice("warning", "", str(error)))
    if not comparison.candidates:
        _awaiting(visitor, "The choice of routes")
        return
    if weighed.forecast:
        _finding(tag("b", findings.on_forecast(weighed)))
        st.html(tables.plain(rows.forecast(weighed)))
        caption(captions.FORECAST[1])
    subheading("What each set of routes would cost", "In each scenario, with speeds re-tuned.")
    st.html(tables.plain(rows.candidates(comparison)))
    if weighed.forecast and weighed.forecast[0].expected_cost is not None:
        name = weighed.forecast[0].candidate.planned_for[0]
        best = next(each for each in (comparison.control, *comparison.outcomes) if each.name == name)
        _two_maps(comparison, best.day, best.best, "Cheapest on average")


def _awaiting(visitor: Visitor, what: str) -> None:
    busy = visitor.workspace.what_if.job or visitor.workspace.job
    when = (
        "shows here once the searches above have run." if busy else "needs the searches to run to their end."
    )
    st.html(notice("info", "", f"{what} {when}"))


SCENARIOS = "Scenarios"
TRADE_OFF = "Cost against CO₂e"
VIEWS: dict[str, Callable[[Visitor, Solved, Comparison], None]] = {
    "Sensitivity": _sensitivity,
    SCENARIOS: _scenarios,
    TRADE_OFF: _trade_off,
    "Uncertain forecast": _forecast,
}
