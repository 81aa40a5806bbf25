"""The style that every Plotly chart shares."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.reports import colours


def figure(traces: Sequence[dict[str, Any]], **layout: Any) -> go.Figure:
    """A chart in the dashboard's style. Plain dictionaries, unchecked, are built several times faster."""
    axis = {"fixedrange": True, "gridcolor": colours.GRID, "zeroline": False}
    style = {
        "template": {"layout": {"xaxis": axis, "yaxis": axis}},
        "font": {"family": '"Source Sans", system-ui, sans-serif', "size": 14, "color": colours.INK},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "pad": 4},
        "paper_bgcolor": "#FFFFFF",
        "plot_bgcolor": "#FFFFFF",
        "hoverlabel": {"bgcolor": "#FFFFFF", "bordercolor": colours.FAINT, "font": {"color": colours.INK}},
        "showlegend": False,
    }
    return go.Figure({"data": list(traces), "layout": style | layout}, _validate=False)
