"""The Adjust page's tool for adding and cancelling orders."""

import datetime as dt
import re
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state import route_edits
from dashboard.state.order_files import read_orders
from dashboard.state.selection import CANCEL, NEW_ORDER, ORDER_TASKS, ORDERS_FILE
from dashboard.state.visitor import Visitor
from dashboard.ui.widgets import caption
from dashboard.views.adjust.controls import button, overview, switch, work_on
from dashboard.views.adjust.tools import fit_in_button, stop_names
from engine import Day, InputError, Plan, Stop
from engine.editing.orders import as_orders_of
from engine.files.common.coordinates import pair
from engine.files.spreadsheet.source import MAX_FILE_MB
from engine.problem.stops import HIGHEST_PRIORITY
from engine.problem.words import DAY_S, counted
from engine.reports.markup import bullets, notice


def show(visitor: Visitor, plan: Plan) -> None:
    """New orders are fitted in at once, and the routes of cancelled ones close up."""
    task = CANCEL
    if visitor.day.has_coordinates:
        with st.container(key="order-tasks"):
            task = switch(visitor.workspace.picked, "order_task", ORDER_TASKS)
    else:
        caption("This day has no coordinates, so the way to a new order would be unknown.")
    {NEW_ORDER: _new_order, ORDERS_FILE: _from_file, CANCEL: _cancel}[task](visitor, plan)
    fit_in_button(visitor, plan)
    overview(visitor, plan)


def order_of(day: Day, position: str, opens: dt.time | None, closes: dt.time | None, **fields: Any) -> Stop:
    """The form's order. A window that closes before it opens runs past midnight."""
    try:
        lat, lon = pair(position)
    except InputError:
        raise InputError(
            "The new order needs a position. Click the map, or write its latitude and longitude, "
            "like 50.85, 4.35."
        ) from None
    start_s, end_s = (None if at is None else 3_600.0 * at.hour + 60 * at.minute for at in (opens, closes))
    if start_s is not None and end_s is not None and end_s < start_s:
        end_s += DAY_S
    stop = Stop(id="new", lat=lat, lon=lon, window_start_s=start_s, window_end_s=end_s, **fields)
    return as_orders_of(day, [stop], own_ids=False)[0]


def _new_order(visitor: Visitor, _: Plan) -> None:
    workspace = visitor.workspace
    picked = visitor.workspace.picked
    key = f"order-{picked.uploads}"
    left, right = st.columns(2, gap="xsmall")
    name = left.text_input("Customer", key=f"{key}-name", max_chars=100)
    if (place_key := f"{key}-position-{picked.clicks}") not in st.session_state:
        st.session_state[place_key] = picked.position
    picked.position = right.text_input("Latitude, longitude", key=place_key, placeholder="or click the map")
    columns = st.columns(4, gap="xsmall")
    fields: dict[str, Any] = {
        field: column.number_input(label, 0.0, 1e9, format="%g", key=f"{key}-{field}")
        for column, label, field in zip(
            columns, ("Deliver, kg", "Pick up, kg"), ("delivery_kg", "pickup_kg"), strict=False
        )
    }
    opens = columns[2].time_input("From", None, key=f"{key}-opens")
    closes = columns[3].time_input("Until", None, key=f"{key}-closes")
    fields |= _special_needs(visitor.day, key)

    def editor() -> route_edits.Edit:
        order = order_of(visitor.day, picked.position, opens, closes, name=name.strip(), **fields)
        return route_edits.add_orders(workspace, [order])

    if st.button("Add and fit in", type="primary", disabled=workspace.job is not None):
        work_on(visitor, editor, picked.clear_order)


def _special_needs(day: Day, key: str) -> dict[str, Any]:
    """A priority, and the fields for the rules that this fleet has."""
    skills = list(dict.fromkeys(skill for kind in day.fleet for skill in kind.skills))
    has_volume = any(kind.volume is not None for kind in day.fleet)
    columns = st.columns([1, 1, 1] if has_volume else [1, 3], gap="xsmall")
    help_text = "Where not all can be served, a higher number stays in"
    fields: dict[str, Any] = {
        "priority": columns[0].number_input(
            "Priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY, 0, key=f"{key}-priority", help=help_text
        )
    }
    if has_volume:
        unit = (
            day.volume_unit if re.fullmatch(r"[^\W_]+( [^\W_]+)*", day.volume_unit) else "volume"
        )  # not Markdown
        verbs = {"delivery_volume": "Deliver", "pickup_volume": "Pick up"}
        for column, (field, verb) in zip(columns[1:], verbs.items(), strict=True):
            label = f"{verb}, {unit}"
            fields[field] = column.number_input(label, 0.0, 1e9, format="%g", key=f"{key}-{field}")
    if skills:
        place = st.container() if has_volume else columns[1]
        fields["skills"] = tuple(
            place.multiselect("Needs", skills, key=f"{key}-skills", placeholder="Nothing special")
        )
    return fields


def _from_file(visitor: Visitor, _: Plan) -> None:
    workspace = visitor.workspace
    day = visitor.day
    picked = visitor.workspace.picked
    with st.container(key="upload-orders"):
        file = st.file_uploader(
            "New orders",
            key=f"file-orders-{picked.uploads}",
            on_change=picked.answers.clear,
            label_visibility="collapsed",
            max_upload_size=MAX_FILE_MB,
        )
    if file is None:
        caption("A table like that of your stops, with only the new or changed orders. It needs no depot.")
        return
    try:
        inputs = file.file_id, dict(picked.answers)
        found = workspace.remembered("orders", inputs, partial(read_orders, day, file, picked.answers))
    except InputError as error:
        st.html(notice("error", "This file cannot be used.", str(error)))
        return
    if question := found.question:
        caption(str(question))
        answer = st.selectbox(
            question.topic.capitalize(), question.options, None, label_visibility="collapsed"
        )
        if answer is not None:
            picked.answers[question.topic] = answer
            st.rerun()
        return
    caption(found.summary)
    if found.doubts:
        st.html(notice("warning", "", bullets(found.doubts)))
    label = f"Fit in {counted(len(found.stops), 'order')}"
    if st.button(label, type="primary", disabled=workspace.job is not None):
        work_on(
            visitor, partial(route_edits.add_orders, workspace, found.stops, found.pins), picked.clear_order
        )


def _cancel(visitor: Visitor, plan: Plan) -> None:
    workspace = visitor.workspace
    names = stop_names(visitor.day, plan) | {
        row.id: f"{row.id} · cannot be used" for row in visitor.day.set_aside
    }
    ids = st.multiselect(
        "Orders to cancel",
        list(names),
        format_func=names.__getitem__,
        key=f"adjust-cancel-{visitor.edition}-{workspace.history.count}",
        placeholder="Pick them, or type a name",
    )
    editor = partial(route_edits.cancel_orders, workspace, ids) if ids else None
    button(
        visitor, f"Cancel {counted(len(ids), 'order')}" if ids else "Cancel orders", editor, type="primary"
    )
    caption("Their routes close up and get new times. The other routes stay as they are.")
