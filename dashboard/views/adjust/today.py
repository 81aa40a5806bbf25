"""The routes that are driven today, priced beside the plan."""

import csv
import io
from dataclasses import replace

import streamlit as st

from dashboard.state.order_files import read_today
from dashboard.state.visitor import Visitor
from dashboard.ui import headline, map_card
from dashboard.ui.notices import folded, on_input
from dashboard.ui.widgets import caption, heading
from dashboard.views.adjust import summaries
from engine import Day, InputError, Plan
from engine.editing.today import Today
from engine.files.spreadsheet.cells import guarded
from engine.files.spreadsheet.source import MAX_FILE_MB
from engine.problem.plan import same_stops
from engine.problem.words import counted
from engine.reports import adjustments, colours, route_map, tables
from engine.reports.markup import bullets, notice, table, tag

_HOW = (
    "Upload a CSV or Excel table with a row for each stop, in driving order. A stop is its id or its name. "
    "An exported plan or a saved scenario will do too. The routes are priced with the same fleet, weather "
    "and prices as the plan, to show the saving in money, litres and CO₂e."
)


def show(visitor: Visitor, plan: Plan) -> None:
    """Draw the upload field, and the comparison once there are routes."""
    workspace = visitor.workspace
    day = visitor.day
    notices = list(on_input(visitor))
    today = None
    try:
        today = workspace.priced_today()
    except InputError as error:
        notices.append(notice("error", "Today’s routes cannot be priced.", str(error)))
    st.html(tag("div", *notices))
    if today is None:
        left, right = st.columns(2)
        with left, st.container(border=True, gap="xsmall", height="stretch"):
            st.html(tag("h3", "What would the plan save against the routes you drive today?"))
            caption(_HOW)
            _files(visitor, plan)
            caption("Such a table begins like this:")
            st.html(table(["vehicle", "stop"], _rows(plan)[:6], text_columns=2))
        with right:
            _card(day, "The plan", "plan", plan, plan)
        return
    _comparison(day, plan, today)
    _files(visitor, plan)
    heading("Today’s routes", "As they were uploaded. A rule that they break is shown, not repaired.")
    st.html(
        summaries.routes(replace(day, locks=()), today.plan, None, colours.route_colours(day, today.plan))
    )


def _comparison(day: Day, plan: Plan, today: Today) -> None:
    finding, rest = adjustments.saving_today(day, plan, today)
    broken = [
        notice("error", f"{who} {counted(len(each.violations), 'rule')}.", folded(each.violations))
        for who, each in (("Today’s routes break", today.plan), ("The plan breaks", plan))
        if each.violations
    ]
    fair = same_stops(plan, today.plan)
    verdict = tag("div", notice("info" if fair else "warning", finding, rest), css="gh-verdicts")
    st.html(tag("div", verdict, *broken, headline.against(day, plan, today.plan if fair else None, "Today")))
    if caveats := adjustments.caveats_today(day, plan, today):
        st.html(tag("div", bullets(caveats), css="gh-notes gh-caption gh-caveats"))
    left, right = st.columns(2)
    with left:
        _card(replace(day, locks=()), "Today’s routes", "today", today.plan, plan)
    with right:
        _card(day, "The plan", "plan", plan, plan)


def _card(day: Day, title: str, key: str, shown: Plan, plan: Plan) -> None:
    with st.container(key=f"{key}-card", border=True, gap="xsmall", height="stretch"):
        st.html(tag("h3", title, tag("span", adjustments.totals(day, shown, plan), css="gh-caption")))
        if day.has_coordinates:
            shapes = route_map.drawing(day, shown)
            map_card.draw(shapes, f"{key}-map", 400)
            st.html(map_card.key_of(day, shown, None, "route", shapes))
        else:
            st.html(tables.stop_list(day, shown))


def _files(visitor: Visitor, plan: Plan) -> None:
    workspace = visitor.workspace
    key = f"file-today-{workspace.picked.uploads}"

    def take() -> None:
        if (file := st.session_state.get(key)) is None:
            return
        workspace.picked.uploads += 1
        try:
            workspace.today = read_today(visitor.day, file)
            visitor.edit_error = None
        except InputError as error:
            visitor.edit_error = str(error)

    with st.container(key="upload-today", horizontal=True, vertical_alignment="center"):
        st.file_uploader(
            "Today’s routes",
            key=key,
            on_change=take,
            label_visibility="collapsed",
            max_upload_size=MAX_FILE_MB,
        )
        st.download_button(
            "Template",
            lambda: _template(plan),
            "routes-today.csv",
            on_click="ignore",
            icon=":material/download:",
            help="The plan’s routes as a table to rearrange",
        )
        if workspace.today:
            st.button("Remove today’s routes", on_click=setattr, args=(workspace, "today", ()))


def _rows(plan: Plan) -> list[list[str]]:
    return [[route.vehicle, stop] for route in plan.routes for stop in route.stop_ids]


def _template(plan: Plan) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([["vehicle", "stop"], *(map(guarded, row) for row in _rows(plan))])
    return text.getvalue().encode("utf-8-sig")
