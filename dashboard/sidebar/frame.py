"""The controls that every page shares: the day, its conditions, Plan, and the settings one level down."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from dashboard.sidebar import day_picker, settings_panels
from dashboard.state import sweeps
from dashboard.state.planning import EFFORTS, budget_s
from dashboard.state.visitor import Visitor
from dashboard.ui import downloads
from dashboard.ui.session import bind, take_edits
from dashboard.ui.widgets import caption
from engine import SURFACES, Conditions
from engine.problem.units import in_file_units
from engine.problem.words import duration
from engine.reports import wording
from engine.reports.markup import Html, tag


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
                _conditions(visitor)
        _plan_button(visitor)
        downloads.show(visitor)
        settings_panels.show(visitor)


def _conditions(visitor: Visitor) -> None:
    now = visitor.day.conditions
    loaded = visitor.workspace.loaded.conditions

    def key(field: str) -> str:
        return bind(visitor, field, getattr(now, field), partial(visitor.set_condition, field))

    def slider(field: str, step: float, unit: str, low: float, high: float) -> None:
        values = (getattr(now, field), getattr(loaded, field))  # a file may go beyond the usual range
        low = math.floor(min(low, *values))
        high = math.ceil(max(high, *values))
        st.slider(
            sweeps.TITLES[field], float(low), float(high), float(values[0]), step, f"%g{unit}", key(field)
        )

    st.html(_compass(now))
    slider("wind_from_deg", 5.0, "°", 0, 360)
    for field, unit in (("wind_ms", " m/s"), ("temperature_c", " °C")):
        slider(field, 1.0, unit, sweeps.GRIDS[field][0], sweeps.GRIDS[field][-1])
    st.select_slider(
        sweeps.TITLES["surface"], list(SURFACES), now.surface, SURFACES.__getitem__, key("surface")
    )
    if visitor.day.roads or now.surface_everywhere:
        help_text = "Otherwise a road keeps the surface that the street map or the legs table gives it"
        st.checkbox("On every road", now.surface_everywhere, key("surface_everywhere"), help_text)


def _compass(now: Conditions) -> Html:
    needle = tag("i", style=f"rotate:{now.wind_from_deg:g}deg")
    source = f"From the {wording.compass_name(now.wind_from_deg)}"
    strength = f"{now.wind_ms:g} m/s ({now.wind_ms * 3.6:.0f} km/h)"
    strength = f"{wording.compass_point(now.wind_from_deg)}, {strength}"
    if not now.wind_ms:
        source = "No wind"
        strength = f"If it blows: from the {wording.compass_point(now.wind_from_deg)}"
    dial = tag("div", tag("small", "N"), needle, css="gh-dial")
    return tag("div", dial, tag("div", tag("b", source), tag("span", strength)), css="gh-compass")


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
