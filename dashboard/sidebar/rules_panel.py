"""The panel for the rules that hold on every route."""

from dataclasses import replace

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, unplaced
from dashboard.ui.widgets import caption
from engine import SURFACES, Rules

# Where the rules stand on the panel. Any rule that is not named here follows them.
_AT_STOPS = ("max_late_s", "service_s", "service_s_per_tonne")
_ON_ROUTES = ("max_shift_s", "max_stops", "max_distance_km")
_BREAKS = ("break_after_s", "break_s")
_STOP_ORDER = "deliveries_first"
_DEMAND = ("demand_spread", "reload_s")
_PLACED = (*_AT_STOPS, *_ON_ROUTES, *_BREAKS, _STOP_ORDER, *_DEMAND)
_COLUMNS = 3
_SURFACE_COLUMNS = 4


def show(visitor: Visitor) -> None:
    """A column for each kind of rule."""
    form = Form(visitor, "rules")
    *columns, breaks = st.columns(_COLUMNS, gap="medium")
    for column, names in zip(columns, (_AT_STOPS, _ON_ROUTES), strict=True):
        with column:
            for name in names:
                form.setting(name)
    with breaks:
        _breaks(form)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        form.setting(_STOP_ORDER)
        caption("0 minutes of lateness makes windows strict. A stop’s own service time wins.")
    _demand(form)
    form.settings_in_columns(unplaced(Rules, _PLACED), _COLUMNS, "medium")
    with st.expander("Rolling resistance of each surface, as a factor"):
        cells = st.columns(_SURFACE_COLUMNS)
        for at, surface in enumerate(SURFACES):
            with cells[at % _SURFACE_COLUMNS]:
                Form(visitor, "surface_factors").setting(surface)


def _breaks(form: Form) -> None:
    visitor = form.visitor
    is_on = form.record.break_after_s is not None

    def switch(on: bool) -> None:
        after_s = visitor.workspace.loaded.rules.break_after_s or Rules().break_after_s
        form.store(replace(form.record, break_after_s=after_s if on else None))
        visitor.redraw_widgets()

    resting = sum(kind.needs_breaks for kind in visitor.day.fleet)
    types = len(visitor.day.fleet)
    whom = "every vehicle" if resting == types else f"{resting} of {types} vehicle types"
    with st.container(key="break-switch", gap=None):
        st.toggle("Driver breaks", is_on, **form.bound("breaks", is_on, switch))
        if not is_on:
            caption("Off: no driver stops for one.")
        else:
            caption(f"For {whom}: see Fleet." if resting else "No vehicle takes them: see Fleet.")
    if is_on:
        for name in _BREAKS:
            form.setting(name, may_be_cleared=False)


def _demand(form: Form) -> None:
    *cells, remark = st.columns(_COLUMNS, gap="medium", vertical_alignment="bottom")
    for cell, name in zip(cells, _DEMAND, strict=True):
        with cell:
            form.setting(name)
    own = sum((stop.delivery_sd_kg, stop.pickup_sd_kg) != (None, None) for stop in form.visitor.day.stops)
    with remark:
        caption(
            "How far weights typically differ from the orders. A vehicle that runs out goes back to reload.",
            f" Stops with their own spread ({own:,}) keep it." if own else "",
        )
