"""The panels one level down: their buttons, and the frame that they share."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import streamlit as st

from dashboard.sidebar import (
    fleet_panel,
    place_panels,
    prices_panel,
    rules_panel,
    search_panel,
    traffic_panel,
)
from dashboard.state.visitor import Visitor
from dashboard.ui.forms import attempt
from dashboard.ui.notices import folded
from engine import Day, InputError
from engine.problem.units import in_file_units
from engine.problem.words import listed
from engine.reports.markup import Html, notice, tag


class _Panel(NamedTuple):
    """`undone` gives the parts of the day that it edits, as they would be without the planner's changes."""

    title: str
    draw: Callable[[Visitor], None]
    width: int
    undone: Callable[[Day, Day], dict[str, Any]]


def _as_loaded(*parts: str) -> Callable[[Day, Day], dict[str, Any]]:
    return lambda _, loaded: {part: getattr(loaded, part) for part in parts}


def show(visitor: Visitor) -> None:
    """Draw a button for each panel, and the panel that is open."""
    panels = (
        _Panel("Fleet", fleet_panel.show, 820, _as_loaded("fleet")),
        _Panel("Depots", place_panels.depots, 720, place_panels.depots_undone),
        _Panel("Stops", place_panels.stops, 820, place_panels.stops_undone),
        _Panel("Prices", prices_panel.show, 420, _as_loaded("prices")),
        _Panel("Traffic", traffic_panel.show, 700, _as_loaded("traffic")),
        _Panel("Rules", rules_panel.show, 760, _as_loaded("rules", "surface_factors")),
    )
    fixed = in_file_units(visitor.day)  # a benchmark's rules are its file's
    with st.container(key="panels"):
        cells = [*st.columns(3, gap="xsmall"), *st.columns(3, gap="xsmall")]
    for cell, panel in zip(cells, panels, strict=True):
        opened = cell.popover(
            panel.title,
            key=f"panel-{panel.title.lower()}",
            on_change=_forget,
            args=(visitor,),
            width="stretch",
            disabled=fixed,
        )
        if opened.open and not fixed:
            with opened, st.container(width=panel.width):
                _draw(visitor, panel)
    with st.container(horizontal=True, horizontal_alignment="distribute", key="small-print"):
        opened = st.popover("Search settings", key="panel-search", on_change="rerun", type="tertiary")
        if opened.open:
            with opened, st.container(width=380):
                st.html(tag("h3", "Search settings"))
                search_panel.show(visitor)
        if visitor.day.conditions != visitor.workspace.loaded.conditions:
            st.button("Reset conditions", on_click=visitor.reset, args=("conditions",), type="tertiary")


def _draw(visitor: Visitor, panel: _Panel) -> None:
    def undone() -> dict[str, Any]:
        return panel.undone(visitor.day, visitor.workspace.loaded)

    def undo() -> None:
        visitor.edit(**undone())
        visitor.remarks = []

    st.html(tag("h3", panel.title))
    panel.draw(visitor)
    # Always one element, so that a message that comes or goes does not rebuild what stands below it.
    st.html(tag("div", *_outcome(visitor), css="gh-outcome"))
    try:
        changed = any(value != getattr(visitor.day, part) for part, value in undone().items())
    except InputError:
        changed = True  # the click will say what stands in the way
    if changed:
        st.button("Undo my changes", f"reset-{panel.title}", on_click=attempt, args=(visitor, undo))


def _outcome(visitor: Visitor) -> Iterator[Html]:
    """A refused value, and the routes that the present settings make unlawful."""
    if visitor.edit_error:
        yield notice("error", "Not changed.", visitor.edit_error)
    try:
        plan = visitor.workspace.plan()
    except InputError as error:
        yield notice("error", "The routes cannot be priced with these settings.", str(error))
        return
    if plan and (broken := [route.vehicle for route in plan.routes if route.violations]):
        title = f"{listed(broken, 6)} now {'breaks' if len(broken) == 1 else 'break'} a rule."
        yield notice("warning", title, folded(plan.violations))


def _forget(visitor: Visitor) -> None:
    visitor.edit_error = None
