"""The plan for one day: headline figures, map, breakdown, sensitivity, routes and assumptions."""

from collections.abc import Iterator
from contextlib import nullcontext

import streamlit as st

from dashboard.state import sweeps
from dashboard.state.visitor import Visitor
from dashboard.state.workspace import Workspace
from dashboard.ui import headline, map_card, status
from dashboard.ui.notices import folded, on_input, on_learned
from dashboard.ui.session import current_visitor
from dashboard.ui.widgets import chart, heading
from dashboard.views.plan import charts, risk_section, routes_section
from engine import Day, InputError, Plan, Savings
from engine.problem.units import Units, in_file_units
from engine.problem.words import counted
from engine.reports import file_units, route_map, statements, tables, wording
from engine.reports.baseline import BASELINE, saving
from engine.reports.markup import Html, bullets, facts, notice, tag
from engine.reports.wording import Money, number

_SLOW_SWEEP_STOPS = 300


def show() -> None:
    """Draw the page. Its first screen has the same parts in every state, so the map is never reloaded."""
    visitor = current_visitor()
    workspace = visitor.workspace
    day = visitor.day
    plan = None
    savings = None
    trouble = None
    try:
        plan = workspace.plan()
        if plan and not in_file_units(day):
            workspace.begin_sweeps(plan)
            savings = workspace.savings(plan)
    except InputError as error:
        trouble = str(error)

    title, strip = st.columns([2, 3], vertical_alignment="center")
    title.html(
        tag(
            "div",
            tag("h1", workspace.title),
            tag("p", _size(day, generated=visitor.workspace.is_generated)),
            css="gh-title",
        )
    )
    with strip:
        status.show(visitor)
    notices = list(_notices(visitor, plan, trouble))
    st.html(f"<style>:root {{ --notices: {len(notices)}; }}</style>")  # the map gives up their height
    st.html(tag("div", *notices, headline.figures(day, plan, savings), _finding(workspace, plan, savings)))

    focus = None
    left, right = st.columns([2, 1])
    with left, st.container(key="map-card", border=True, gap="xsmall"):
        if day.has_coordinates or route_map.is_on_plane(day):
            focus = map_card.show(day, plan, "map")
        else:
            _without_map(day, plan)
    with right, st.container(key="side-card", border=True, gap="xsmall"):
        if in_file_units(day):
            st.html(tag("div", tag("h3", "The day"), _day_facts(day)))
        elif plan and plan.routes:
            _breakdown(day, plan)
        else:
            st.html(tag("div", tag("h3", "The day"), _day_facts(day)))
            st.html(tag("h3", "Stops open for service, by hour"))
            chart(charts.open_windows(day), "windows-chart", "Stops open for service, by hour", stretch=True)

    sensitivity = st.container()  # filled last, since it takes longest
    if plan and plan.routes and in_file_units(day):
        heading("Routes", "Times, loads and distances are in the file’s own units.")
        st.html(tables.route_figures(day, plan, Money.of(day, plan)))
        if day.has_coordinates or route_map.is_on_plane(day):
            st.html(tables.stop_list(day, plan))
    elif plan and plan.routes:
        heading("Routes", "When each vehicle leaves, how fast it drives and what it costs.")
        routes_section.show(day, plan, focus)
    if plan and plan.unassigned:
        remark = "They are not in the cost, fuel or distance."
        if workspace.is_stale:
            remark += " The reasons date from when the routes were planned."
        heading("Stops not served", remark, anchor="not-served")
        st.html(tables.unassigned(day, plan))
    fill_risk = risk_section.begin(visitor, plan)
    heading("Assumptions", workspace.description)
    topics = (tag("div", tag("h3", topic), content) for topic, content in tables.assumptions(day).items())
    st.html(tag("div", *topics, css="gh-topics"))
    if day.notes:
        st.html(tag("div", tag("h3", "About the files", id="notes"), bullets(day.notes), css="gh-notes"))
    if plan and plan.routes and not in_file_units(day):
        with sensitivity:
            _sensitivity(workspace, plan)
    fill_risk()


def _size(day: Day, *, generated: bool) -> str:
    if in_file_units(day):
        return f"{counted(len(day.stops), 'stop')} · from node {wording.depots(day)}"
    stops = "Generated orders" if generated else counted(day.order_count, "stop")
    depots = (
        counted(len(day.depots), "depot") if day.depots[1:] else wording.depots(day)
    )  # the map names them
    return f"{stops} · from {depots} · {wording.legs_from(day)}"


def _notices(visitor: Visitor, plan: Plan | None, trouble: str | None) -> Iterator[Html]:
    workspace = visitor.workspace
    yield from on_input(visitor)
    if trouble:
        yield notice("error", "These routes cannot be priced with the present settings.", trouble)
    if plan and plan.violations:
        title = (
            f"These routes now break {counted(len(plan.violations), 'rule')}. Re-plan before you use them."
        )
        yield notice("error", title, folded(plan.violations))
    if plan and plan.unassigned:
        names = {stop.id: stop.label for stop in workspace.day.stops}
        first = plan.unassigned[0]
        link = tag("a", "See all the reasons" if len(plan.unassigned) > 1 else "", href="#not-served")
        title = f"{counted(len(plan.unassigned), 'stop')} not served."
        when = "When last planned, " if workspace.is_stale else ""
        yield notice("warning", title, f"{when}{names.get(first.id, first.id)}: {first.reason} ", link)
    if notes := [note for note in workspace.day.notes if note not in workspace.seen_notes]:
        link = tag(
            "a",
            f"Read all {len(workspace.day.notes):,}" if workspace.day.notes[1:] else "Read",
            href="#notes",
        )
        yield tag("div", notice("info", "About the files.", tag("span", notes[0]), link), css="gh-one-line")
    yield from on_learned(visitor)
    if visitor.remarks:
        yield notice("info", "", " ".join(visitor.remarks))


def _finding(workspace: Workspace, plan: Plan | None, savings: Savings | None) -> Html:
    lead = ""
    rest = f"The plan will be compared with a baseline: {BASELINE}."
    if in_file_units(workspace.day):
        lead = file_units.cost_meaning(workspace.day)
        rest = "Fuel and weather play no part."
    elif plan and not plan.routes:
        lead = "This plan serves no stop,"
        rest = "so there is nothing to compare."
    elif plan and savings:
        lead, rest = saving(plan, savings, Money.of(workspace.day, plan))
    elif plan and workspace.job is None:
        lead = "No baseline for these settings yet."
        rest = f"Plan again to compare with {BASELINE}."
    return tag("p", tag("b", lead), " ", rest, css="gh-finding")


def _without_map(day: Day, plan: Plan | None) -> None:
    remark = "This file gives distances and no positions, so there is no map and the wind has no effect."
    st.html(tag("div", tag("h3", "Stops"), tag("p", remark, css="gh-caption")))
    st.html(tables.stop_list(day, plan))


def _day_facts(day: Day) -> Html:
    windowed = sum(stop.window_start_s is not None or stop.window_end_s is not None for stop in day.stops)
    units = Units.of(day)
    return facts(
        [
            ("Stops", f"{len(day.stops):,} ({windowed:,} with a window)"),
            ("To deliver", units.load(round(sum(stop.delivery_kg for stop in day.stops)))),
            ("To pick up", units.load(round(sum(stop.pickup_kg for stop in day.stops)))),
            *wording.opening_hours(day),
            ("Traffic", counted(len(day.traffic), "slow period") if day.traffic else "free-flowing"),
            *((kind.label, statements.vehicles(day, kind)) for kind in day.fleet),
        ]
    )


def _breakdown(day: Day, plan: Plan) -> None:
    money = Money.of(day, plan)
    st.html(tag("h3", "Cost by part", tag("span", money(plan.total_cost))))
    chart(charts.cost_by_part(plan, money), "cost-chart", "Cost by part", stretch=True)
    st.html(tag("h3", "Fuel by cause", tag("span", f"{number(plan.fuel_l, 1)} L")))
    chart(charts.fuel_by_cause(plan), "fuel-chart", "Fuel by cause", stretch=True)


def _sensitivity(workspace: Workspace, plan: Plan) -> None:
    day = workspace.day
    remark = (
        "The cost of the same routes, with speeds re-tuned, as one condition changes. The dot is today’s."
    )
    if day.conditions.wind_ms == 0 and day.has_coordinates:
        remark += " With no wind, its direction makes no difference."
    heading("What weather and roads do to the cost", remark)
    # On a large day the curves take seconds, so a progress bar replaces the old ones meanwhile.
    slow = len(day.stops) > _SLOW_SWEEP_STOPS and not workspace.begin_sweeps(plan)
    with st.container(key="sensitivity"), st.empty() if slow else nullcontext():
        curves = []
        for done, (field, title) in enumerate(sweeps.TITLES.items()):
            if slow:
                st.progress(done / len(sweeps.TITLES), f"Pricing each {title.lower()}…")
            curves.append(workspace.sweep(plan, field))
        figure = charts.sensitivity(curves, day.conditions, plan.total_cost, Money.of(day, plan))
        chart(figure, "sensitivity-chart", "Cost against each of the four conditions")
