"""Controls that the Adjust page's tools share."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard.state import route_edits
from dashboard.state.route_edits import Edit
from dashboard.state.selection import Picked
from dashboard.state.visitor import Visitor
from dashboard.views.adjust import summaries
from engine import InputError, Plan
from engine.reports import colours
from engine.reports.markup import Html, tag

Editor = Callable[[], Edit]


def switch(picked: Picked, field: str, options: Sequence[str], *, stretch: bool = False) -> str:
    """A row of choices for one field of what is picked, which a click on the map may change too."""
    key = f"adjust-{field}-{picked.clicks}"
    if st.session_state.get(key) not in options:
        st.session_state[key] = getattr(picked, field)
    chosen: str = st.segmented_control(
        field.replace("_", " ").capitalize(),
        options,
        required=True,
        key=key,
        label_visibility="collapsed",
        width="stretch" if stretch else "content",
    ) or getattr(picked, field)
    setattr(picked, field, chosen)
    return chosen


def reference(table: Html) -> None:
    """A table that takes what is left of the tools' card."""
    with st.container(key="tool-table"):
        st.html(table)


def overview(visitor: Visitor, plan: Plan) -> None:
    if plan.routes:
        reference(summaries.overview(visitor.day, plan, colours.route_colours(visitor.day, plan)))


def attempt(visitor: Visitor, editor: Editor) -> bool:
    """Make an edit, or have the page say why not."""
    visitor.edit_error = None
    visitor.remarks = []
    try:
        route_edits.make(visitor.workspace, editor())
    except InputError as error:
        visitor.edit_error = str(error)
    return visitor.edit_error is None


def button(visitor: Visitor, label: str, editor: Editor | None, **style: Any) -> None:
    """A button for a quick edit, which is made before anything is drawn. With no editor it is disabled."""

    def clicked() -> None:
        if editor is not None:
            attempt(visitor, editor)

    st.button(label, on_click=clicked, disabled=editor is None or visitor.workspace.job is not None, **style)


def work_on(visitor: Visitor, editor: Editor, then: Callable[[], None] = lambda: None) -> None:
    """Make an edit that may take seconds, and draw the page again, the sidebar's downloads included."""
    with st.container(key="working-adjust"), st.spinner("Fitting the orders in…", show_time=True):
        if attempt(visitor, editor):
            then()
    st.rerun()


def preview(
    visitor: Visitor, plan: Plan, name: str, inputs: object, editor: Editor, unchanged: str
) -> Editor | None:
    """Show what an edit would do, and return it ready to be made, unless it cannot be or changes nothing."""
    try:
        edit = visitor.workspace.remembered(name, (plan, inputs), editor)
    except InputError as error:
        st.html(tag("div", str(error), css="gh-preview"))
        return None
    st.html(summaries.forecast(visitor.day, plan, edit.plan, unchanged))
    return (lambda: edit) if summaries.differ(plan, edit.plan) else None
