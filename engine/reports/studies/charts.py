"""A study's plots."""

from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from engine.reports import colours
from engine.reports.figures import figure
from engine.reports.markup import escape
from engine.reports.studies.sheet import Plot, Point

_COLOURS = (colours.BRAND, colours.CHEAPER, colours.DEARER, *colours.ROUTES[2:])
_Y_AXIS = {"ticksuffix": " %", "automargin": True, "zeroline": True, "zerolinecolor": colours.MUTED}
_LEAST_SPAN = 0.1  # percent
_PANEL_GAP = 0.012  # of the width


def chart(plot: Plot) -> go.Figure:
    return _panels(plot) if plot.kind == "panels" else _bars(plot)


def _y_axis(plot: Plot) -> dict[str, Any]:
    """Differences that round to nothing must not fill the plot."""
    reaches = (abs(each.share) + (each.error or 0) for points in plot.series.values() for each in points)
    is_slight = 100 * max(reaches, default=0.0) < _LEAST_SPAN
    return _Y_AXIS | ({"range": [-_LEAST_SPAN, _LEAST_SPAN]} if is_slight else {})


def _trace(name: str, points: list[Point]) -> dict[str, Any]:
    errors = [100 * (point.error or 0) for point in points]
    return {
        "name": escape(name),
        "x": [escape(point.label) for point in points],
        "y": [100 * point.share for point in points],
        "error_y": {
            "array": errors,
            "visible": any(errors),
            "color": colours.MUTED,
            "thickness": 1,
            "width": 3,
        },
        "hovertemplate": f"{escape(name)}<br>%{{x}}: %{{y:.2f}} %<extra></extra>",
    }


def _bars(plot: Plot) -> go.Figure:
    traces = [
        {"type": "bar", "marker": {"color": colour}, **_trace(*series)}
        for series, colour in zip(plot.series.items(), cycle(_COLOURS))
    ]
    return figure(
        traces,
        height=280,
        showlegend=True,
        legend={"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
        xaxis={"type": "category", "automargin": True},
        yaxis=_y_axis(plot),
    )


def _panels(plot: Plot) -> go.Figure:
    """One panel for each factor, on a shared scale, as Taguchi's main effects are drawn."""
    traces = []
    axes = {}
    count = len(plot.series)
    for nth, (name, points) in enumerate(plot.series.items(), 1):
        suffix = str(nth) if nth > 1 else ""
        line = {"type": "scatter", "mode": "lines+markers", "line": {"color": colours.BRAND}}
        traces.append({**line, "xaxis": f"x{suffix}", **_trace(name, points)})
        axes[f"xaxis{suffix}"] = {
            "domain": [(nth - 1) / count + _PANEL_GAP, nth / count - _PANEL_GAP],
            "type": "category",
            "anchor": "y",
            "tickfont": {"size": 11},
            "tickangle": -45,
            "showgrid": False,
            "showline": True,
            "linecolor": colours.FAINT,
        }
    above = {"xref": "paper", "yref": "paper", "y": 1, "xanchor": "center", "yanchor": "bottom"}
    titles = [
        {"text": escape(name), "x": (at + 0.5) / count, "showarrow": False, "font": {"size": 12}, **above}
        for at, name in enumerate(plot.series)
    ]
    margin = {"l": 0, "r": 0, "t": 24, "b": 44}
    return figure(traces, height=300, margin=margin, annotations=titles, yaxis=_y_axis(plot), **axes)
