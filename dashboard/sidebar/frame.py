"""The controls that every page shares: the day, its conditions, Plan, and the settings one level down."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from dashboard.sidebar import conditions_panel, day_picker, settings_panels
from dashboard.state.planning import EFFORTS, budget_s
from dashboard.state.visitor import Visitor
from dashboard.ui import downloads
from dashboard.ui.session import bind, take_edits
from dashboard.ui.widgets import caption
from engine.problem.units import in_file_units
from engine.problem.words import duration
from engine.reports.markup import tag


def show(visitor: Visitor, pages: Sequence[StreamlitPage], shown: StreamlitPage) -> None:
    """Bring the visitor's state up to date with what they did, then draw the sidebar."""
    take_edits(visitor)
    day_picker.take_uploads(visitor)
    visitor.advance()
    with st.sidebar:
        st.html(tag("div", "Greenhaul", css="gh-brand"))
        has_weather = not in_file_units(visitor.day)
        reviewing = visitor.intake.reviewing
        with st.container(key="pages", horizontal=True, gap=None, wrap=False):
            for page in pages if has_weather and not reviewing else ():
                with st.container(key=f"page-{'shown' if page.title == shown.title else page.url_path}"):
                    st.page_link(page, width="stretch")
        day_picker.show(visitor)
        if reviewing:
            caption(f"“{visitor.workspace.title}” stays as it is until you accept. Cancel goes back to it.")
            return
        with st.container(key="conditions", gap=None):
            if has_weather:
                conditions_panel.show(visitor)
        _plan_button(visitor)
        downloads.show(visitor)
        settings_panels.show(visitor)


def _plan_button(visitor: Visitor) -> None:
    def set_effort(effort: str) -> None:
        visitor.options = replace(visitor.options, effort=effort)

    effort = visitor.options.effort
    st.segmented_control(
        "How long to search",
        list(EFFORTS),
        default=effort,
        required=True,
        key=bind(visitor, "effort", effort, set_effort),
        label_visibility="collapsed",
        width="stretch",
    )
    st.button(
        f"Plan · about {duration(budget_s(effort, len(visitor.day.stops)))}",
        key="plan",
        type="primary",
        width="stretch",
        on_click=visitor.ask_for_plan,
        disabled=visitor.workspace.job is not None,
    )
