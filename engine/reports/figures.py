"""The style that every Plotly chart shares."""

import math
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
        "font": {"family": '"Source Sans", Arial, sans-serif', "size": 14, "color": colours.INK},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "pad": 4},
        "paper_bgcolor": "#FFFFFF",
        "plot_bgcolor": "#FFFFFF",
        "hoverlabel": {"bgcolor": "#FFFFFF", "bordercolor": colours.FAINT, "font": {"color": colours.INK}},
        "showlegend": False,
    }
    return go.Figure({"data": list(traces), "layout": style | layout}, _validate=False)


def money_axis(money: Money, low: float, high: float, *, signed: bool = False) -> dict[str, Any]:
    """An axis over this range, with a few round amounts written as the rest of the page writes them."""
    rough = max(high - low, 0.05) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    ticks = [step * nth for nth in range(math.ceil(low / step), math.floor(high / step) + 1)]
    write = Money(money.currency, 0 if step >= 1 else 2)
    texts = [escape(("+" if signed and tick > 0 else "") + write(tick)) for tick in ticks]
    return {"range": [low, high], "tickvals": ticks, "ticktext": texts, "zerolinecolor": colours.MUTED}


def text_width(texts: Iterable[str]) -> float:
    """About the pixels that the longest takes, for a margin. Plotly draws twice to find its own."""
    return 14 + 7.2 * max(map(cell_len, texts), default=0)
