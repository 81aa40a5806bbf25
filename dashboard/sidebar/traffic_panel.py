"""The panel for the periods of slow traffic."""

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, unplaced
from dashboard.ui.widgets import caption
from engine import TrafficPeriod
from engine.reports import wording

# The width of each setting's cell in a row. Any setting that is not named here follows them.
_TRAFFIC_WIDTHS = {"from_s": 1.3, "to_s": 1.3, "road_class": 2.0, "factor": 1.8, "cap_kmh": 1.8}
_USUAL_WIDTH = 1.8
_MORNING_RUSH = TrafficPeriod(from_s=7 * 3_600, to_s=9 * 3_600, factor=0.7)


def show(visitor: Visitor) -> None:
    """A row for each period, and a button to add another."""
    widths = _TRAFFIC_WIDTHS | dict.fromkeys(unplaced(TrafficPeriod, _TRAFFIC_WIDTHS), _USUAL_WIDTH)
    for row in range(len(visitor.day.traffic)):
        form = Form(visitor, "traffic", row)
        *cells, last = st.columns([*widths.values(), 1], gap="xsmall", vertical_alignment="bottom")
        for cell, name in zip(cells, widths, strict=True):
            with cell:
                if name == "road_class":
                    form.choice(name, wording.ROAD_CLASSES)
                else:
                    form.setting(name)
        with last:
            form.remove_button()

    def add() -> None:
        visitor.edit(traffic=(*visitor.day.traffic, _MORNING_RUSH))

    st.button("Add a slow period", on_click=add, icon=":material/add:")
    caption("Outside slow periods, traffic flows at the speed limit. Where two overlap, the slower holds.")
