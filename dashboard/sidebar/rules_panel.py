"""The panel for the rules that hold on every route."""

from dataclasses import replace

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form
from dashboard.ui.widgets import caption
from engine import SURFACES, Rules


def show(visitor: Visitor) -> None:
    """A column for each kind of rule."""
    form = Form(visitor, "rules")
    stops, routes, breaks = st.columns(3, gap="medium")
    with stops:
        form.number("Most lateness allowed, minutes", "max_late_s", 5.0, scale=60)
        form.number("Service at a stop, minutes", "service_s", 1.0, scale=60)
        form.number("Extra service, minutes a tonne", "service_s_per_tonne", 1.0, scale=60)
    with routes:
        form.number("Longest shift, hours", "max_shift_s", 0.5, scale=3_600, blank="no limit")
        form.number("Most stops on a route", "max_stops", 1.0, blank="no cap")
        form.number("Longest route, km", "max_distance_km", 10.0, blank="no cap")
    with breaks:
        _breaks(form)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        form.toggle("Finish deliveries before pickups", "deliveries_first")
        caption("0 minutes of lateness makes windows strict. A stop’s own service time wins.")
    _demand(form)
    with st.expander("Rolling resistance of each surface, as a factor"):
        cells = st.columns(4)
        for at, (surface, name) in enumerate(SURFACES.items()):
            with cells[at % 4]:
                Form(visitor, "surface_factors").number(name, surface, 0.05)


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
        form.number("Break after driving, hours", "break_after_s", 0.5, scale=3_600)
        form.number("Length of a break, minutes", "break_s", 5.0, scale=60)


def _demand(form: Form) -> None:
    spread, reload, remark = st.columns(3, gap="medium", vertical_alignment="bottom")
    with spread:
        form.number("Spread of demand, %", "demand_spread", 5.0, scale=0.01)
    with reload:
        form.number("Reloading at the depot, minutes", "reload_s", 5.0, scale=60)
    own = sum((stop.delivery_sd_kg, stop.pickup_sd_kg) != (None, None) for stop in form.visitor.day.stops)
    with remark:
        caption(
            "How far weights typically differ from the orders. A vehicle that runs out goes back to reload.",
            f" Stops with their own spread ({own:,}) keep it." if own else "",
        )
