"""The style that every Plotly chart shares."""

from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go
from rich.cells import cell_len

from engine.reports import colours
from engine.reports.markup import escape
from engine.reports.wording import Money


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


def money_axis(money: Money, *, signed: bool = False) -> dict[str, Any]:
    """An axis of amounts. Plotly would put a sign after the currency, so `signed` ones end in it."""
    before, after = map(escape, money.affixes)
    if signed:
        return {"tickformat": "+,~f", "ticksuffix": after or f" {before}", "zerolinecolor": colours.MUTED}
    return {"tickformat": ",~f", "tickprefix": before, "ticksuffix": after}


def text_width(texts: Iterable[str]) -> float:
    """About the pixels that the longest takes, for a margin. Plotly draws twice to find its own."""
    return 14 + 7.2 * max(map(cell_len, texts), default=0)
