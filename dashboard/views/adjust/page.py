"""The Adjust page: its frame, undo, and what the last edit did."""

from collections.abc import Iterator

import streamlit as st

from dashboard.state.selection import LOCKS, ORDERS, ROUTE, STOP, TODAY, TOOLS, VIEWS
from dashboard.state.visitor import Visitor
from dashboard.state.workspace import Workspace
from dashboard.ui import headline, status
from dashboard.ui.notices import folded, on_input
from dashboard.ui.session import current_visitor
from dashboard.ui.widgets import heading
from dashboard.views.adjust import orders, stop_map, summaries, today, tools
from dashboard.views.adjust.controls import switch
from engine import InputError, Plan
from engine.problem.words import counted
from engine.reports import adjustments, colours, tables
from engine.reports.markup import Html, notice, tag

_TOOLS = {
    STOP: tools.stop,
    ROUTE: tools.route,
    ORDERS: orders.show,
    LOCKS: tools.locks,
}
_INVITATION = "Move a stop, reverse or lock a route, or add an order."
_HINT = "Each change is priced at once and can be undone. The other pages and the downloads follow it."


def show() -> None:
    """Draw the page. Its first screen keeps the same parts through every edit, so the map is not reloaded."""
    visitor = current_visitor()
    workspace = visitor.workspace
    plan = None
    trouble = None
    try:
        plan = workspace.plan()
    except InputError as error:
        trouble = str(error)
    title, strip = st.columns([2, 3], vertical_alignment="center")
    title.html(tag("div", tag("h1", "Adjust"), tag("p", workspace.title), css="gh-title"))
    with strip:
        status.show(visitor)
    if plan is None:
        need = "The day is being planned." if workspace.job else "Press Plan in the sidebar."
        text = trouble or f"{need} You can then move stops, lock routes, add orders and compare with today."
        st.html(tag("div", *on_input(visitor), notice("info", "There are no routes to adjust yet.", text)))
        return
    if _toolbar(visitor) == TODAY:
        today.show(visitor, plan)
    else:
        _editing(visitor, plan)


def _toolbar(visitor: Visitor) -> str:
    workspace = visitor.workspace
    history = visitor.workspace.history
    busy = workspace.job is not None
    with st.container(key="adjust-bar", horizontal=True, vertical_alignment="center"):
        view = switch(workspace.picked, "view", VIEWS)
        st.space("stretch")
        for label, steps, back in (("Undo", history.done, True), ("Redo", history.undone, False)):
            st.button(
                label,
                key=label.lower(),
                icon=f":material/{label.lower()}:",
                on_click=visitor.turn,
                kwargs={"back": back},
                disabled=busy or not steps,
            )
        st.button(
            "Re-plan the rest" if workspace.day.locks else "Re-plan all",
            key="replan-rest",
            on_click=visitor.ask_for_plan,
            disabled=busy,
            help="Keeps locked routes and pinned stops. Other edits may be lost; Undo brings them back",
        )
    return view


def _editing(visitor: Visitor, plan: Plan) -> None:
    workspace = visitor.workspace
    day = visitor.day
    before = workspace.plan_before()
    notices = list(_notices(visitor, plan))
    if before is not None and not summaries.differ(before, plan):
        before = None
    st.html(f"<style>:root {{ --notices: {len(notices) + 1}; }}</style>")  # the toolbar counts as one
    figures = headline.against(day, plan, before, "Before")
    st.html(tag("div", *notices, figures, _last_change(workspace, before, plan)))
    left, right = st.columns([3, 2])
    with right, st.container(key="tool-card", border=True, gap="xsmall"):  # first: it says what the map marks
        _TOOLS[switch(workspace.picked, "tool", TOOLS, stretch=True)](visitor, plan)
    with left, st.container(key="map-card", border=True, gap="xsmall"):
        stop_map.show(workspace, plan)
    if plan.routes:
        heading("Routes", "Each vehicle’s stops in driving order. Late ones are red.")
        st.html(summaries.routes(day, plan, before, colours.route_colours(day, plan)))
    if plan.unassigned:
        heading("Stops not served", "Each reason dates from when the stop was left out.", anchor="not-served")
        st.html(tables.unassigned(day, plan))


def _notices(visitor: Visitor, plan: Plan) -> Iterator[Html]:
    yield from on_input(visitor)
    if plan.violations:
        title = f"The plan breaks {counted(len(plan.violations), 'rule')}."
        yield notice("error", title, folded(plan.violations))
    if plan.unassigned:
        names = adjustments.stops_named(visitor.day, [stop.id for stop in plan.unassigned])
        title = f"{counted(len(plan.unassigned), 'stop')} not served:"
        line = notice("warning", title, tag("span", f"{names}."), tag("a", "See why", href="#not-served"))
        yield tag("div", line, css="gh-one-line")
    if visitor.remarks:
        yield notice("info", "", " ".join(visitor.remarks))


def _last_change(workspace: Workspace, before: Plan | None, plan: Plan) -> Html:
    latest = workspace.history.latest
    if latest is None:
        return tag("p", tag("b", _INVITATION), "\n", _HINT, css="gh-finding gh-last-change")
    if before is None:
        return tag(
            "p", tag("b", latest.what), "\nThe routes are as they were.", css="gh-finding gh-last-change"
        )
    changes = summaries.effects(workspace.day, before, plan)
    routes = adjustments.routes_changed(before, plan)
    return tag("p", tag("b", latest.what), "\n", changes, " ", routes, css="gh-finding gh-last-change")
