"""Pinning and removing scenarios."""

from itertools import count

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.session import take_edits
from dashboard.ui.widgets import caption
from engine import InputError, Scenario
from engine.problem.scenario import MOST_SCENARIOS
from engine.reports.comparison import words
from engine.reports.markup import notice, tag


def show(visitor: Visitor) -> None:
    """Draw the ways to add a scenario, and those that are pinned."""
    workspace = visitor.workspace
    what_if = visitor.workspace.what_if
    full = len(what_if.pins) == MOST_SCENARIOS
    with st.container(key="pinning", border=True, gap="xsmall"):
        if not full:
            _own(visitor)
            with st.container(key="ready-made", horizontal=True, vertical_alignment="center", gap="xsmall"):
                caption("Or add:")
                for name in what_if.unused_ready_made():
                    st.button(name, on_click=_pin, args=(visitor, name))
        with st.container(key="pinned", horizontal=True, vertical_alignment="center", gap="xsmall"):
            caption(f"Pinned, {len(what_if.pins)} of {MOST_SCENARIOS}:" if what_if.pins else "")
            for name in what_if.names:
                key = name.encode().hex()
                with st.container(
                    key=f"pin-{key}", horizontal=True, vertical_alignment="center", gap=None, width="content"
                ):
                    st.html(tag("span", name), width="content")
                    st.button("✕", f"unpin-{key}", "Remove", what_if.unpin, (name,), type="tertiary")
    if what_if.pin_error:
        st.html(notice("error", "Not pinned.", what_if.pin_error))
    elif not what_if.pins and workspace.solved:
        text = (
            "Each scenario is priced on the same routes at once, and then re-planned in the background, "
            "to see whether other routes would really be cheaper."
        )
        st.html(notice("info", "Pin a scenario to compare it with the base.", text))


def _own(visitor: Visitor) -> None:
    solved = visitor.workspace.solved
    changes = words.changes(solved.day, visitor.day) if solved else []
    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="center"),
    ):
        st.text_input(
            "Scenario’s name",
            key="pin-name",
            placeholder="A name, such as Tomorrow",
            label_visibility="collapsed",
            width=260,
        )
        st.form_submit_button("Pin the present settings", type="primary", on_click=_pin, args=(visitor,))
        caption(
            f"The sidebar now has {', '.join(changes)}."
            if changes
            else "First change the sliders, fleet, prices, traffic or rules in the sidebar."
        )


def _pin(visitor: Visitor, ready_made: str | None = None) -> None:
    what_if = visitor.workspace.what_if
    take_edits(visitor)  # a slider moved just before the click
    unnamed = next(name for number in count(1) if (name := f"Scenario {number}") not in what_if.names)
    name = " ".join(st.session_state.get("pin-name", "").split()) or unnamed
    try:
        what_if.pin(ready_made or Scenario.of(visitor.day, name))
    except InputError as error:
        what_if.pin_error = str(error)
    else:
        what_if.pin_error = None
        visitor.remarks = []
