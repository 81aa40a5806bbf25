"""The panels one level down: their buttons and frame, and those for prices, traffic and the search."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from dashboard.sidebar import fleet_panel, place_panels, rules_panel
from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, attempt
from dashboard.ui.notices import folded
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption
from engine import Day, InputError, TrafficPeriod
from engine.problem.units import in_file_units
from engine.problem.words import listed
from engine.reports import wording
from engine.reports.markup import Html, notice, tag

_METHODS = {"gwo-mlp": "Grey wolf search, guided by a neural network", "gwo": "Grey wolf search alone"}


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
        _Panel("Prices", _prices, 420, _as_loaded("prices")),
        _Panel("Traffic", _traffic, 700, _as_loaded("traffic")),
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
                _search(visitor)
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


def _prices(visitor: Visitor) -> None:
    form = Form(visitor, "prices")
    left, right = st.columns(2)
    with left:
        form.number("Fuel, a litre", "fuel_per_l", 0.05)
        form.number("Late, a minute", "late_per_min", 0.5)
        form.number("Carbon, a tonne of CO₂e", "carbon_per_tonne", 10.0)
    with right:
        form.number("Wage, an hour", "wage_per_h", 1.0)
        form.number("Early, a minute", "early_per_min", 0.5, blank="always waits")
        form.number("Tyres and upkeep, a km", "per_km", 0.05)
    with left:
        form.text("Currency", "currency", visitor.day.prices.currency, 8)
    caption(f"Prices are in {visitor.day.prices.currency or 'one currency'}. Renaming it converts nothing.")


def _traffic(visitor: Visitor) -> None:
    classes = list(wording.ROAD_CLASSES.values())
    by_name = {name: road_class for road_class, name in wording.ROAD_CLASSES.items()}
    for row, period in enumerate(visitor.day.traffic):
        form = Form(visitor, "traffic", row)
        cells = st.columns([1.3, 1.3, 2, 1.8, 1.8, 1], gap="xsmall", vertical_alignment="bottom")
        with cells[0]:
            form.time("From", "from_s")
        with cells[1]:
            form.time("Until", "to_s")
        with cells[2]:
            shown = wording.ROAD_CLASSES[period.road_class]
            st.selectbox("On", classes, classes.index(shown), **form.widget("road_class", shown, by_name.get))
        with cells[3]:
            form.number("Speed, % of limit", "factor", 5.0, scale=0.01)
        with cells[4]:
            form.number("At most, km/h", "cap_kmh", 5.0, blank="no cap")
        with cells[5]:
            form.remove_button()

    def add() -> None:
        visitor.edit(
            traffic=(*visitor.day.traffic, TrafficPeriod(from_s=7 * 3_600, to_s=9 * 3_600, factor=0.7))
        )

    st.button("Add a slow period", on_click=add, icon=":material/add:")
    caption("Outside slow periods, traffic flows at the speed limit. Where two overlap, the slower holds.")


def _search(visitor: Visitor) -> None:
    options = visitor.options

    def key(field: str, shown: Any, convert: Callable[[Any], Any] = lambda value: value) -> str:
        def apply(value: Any) -> None:
            visitor.options = replace(visitor.options, **{field: convert(value)})

        return bind(visitor, field, shown, apply)

    methods = list(_METHODS)
    cores = os.cpu_count() or 1
    st.radio(
        "Method", methods, methods.index(options.method), _METHODS.__getitem__, key("method", options.method)
    )
    left, right = st.columns(2)
    left.number_input("Random seed", 0, 1_000_000, options.seed, key=key("seed", options.seed))
    threads = options.threads or cores
    right.number_input("Processor cores", 1, cores, threads, key=key("threads", threads))
    early = options.convergence is not None
    convergence = key("convergence", early, lambda on: 1e-4 if on else None)
    st.toggle("Stop early once the cost has settled", early, key=convergence)
