"""Small Streamlit pieces that every page draws in the same way."""

from collections.abc import Sequence
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from engine.reports.markup import tag

T = TypeVar("T")


def chart(
    figure: go.Figure, key: str, description: str, *, stretch: bool = False, pickable: bool = False
) -> None:
    """Draw a chart as it was built. With `stretch` it fills its container's height.

    With `pickable`, a click on a point reruns the page, and leaves the point in the session under `key`.
    """
    picking: dict[str, Any] = {"on_select": "rerun", "selection_mode": "points"} if pickable else {}
    st.plotly_chart(
        figure,
        key=key,
        alt=description,
        theme=None,
        height="stretch" if stretch else "content",
        config={"displayModeBar": False},
        **picking,
    )


def page_of(items: Sequence[T], size: int, name: str, key: str) -> Sequence[T]:
    """The items, or if there are too many, those of the page that is picked."""
    total = len(items)
    first = 0
    if total > size:
        first = st.selectbox(
            f"{name} shown",
            range(0, total, size),
            format_func=lambda at: f"{name} {at + 1:,} to {min(total, at + size):,} of {total:,}",
            key=key,
            label_visibility="collapsed",
            width=300,
        )
    return items[first : first + size]


def heading(title: str, remark: str = "", *, anchor: str = "") -> None:
    """A section's title, with a line that says how to read it."""
    st.html(tag("div", tag("h2", title, id=anchor), tag("p", remark), css="gh-heading"))


def subheading(title: str, remark: str = "") -> None:
    """The title of a card."""
    st.html(tag("div", tag("h3", title), tag("p", remark, css="gh-caption")))


def caption(*text: str) -> None:
    """Small print, which may hold users' text."""
    st.html(tag("p", *text, css="gh-caption"))
