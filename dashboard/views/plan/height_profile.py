"""A route's heights and speeds along its length."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine import Day, Route
from engine.reports import colours, route_map
from engine.reports.figures import figure
from engine.reports.markup import lines


def route_profile(day: Day, route: Route, colour: str) -> go.Figure:
    """For a day on a street map. Without heights it shows the speeds alone."""
    (legs,) = route_map.traces_of(day, (route,)).values()
    km = np.cumsum(np.concatenate([[0.0], *(leg.lengths_m for leg in legs)])) / 1_000
    heights_m = np.concatenate([legs[0].heights_m[:1], *(leg.heights_m[1:] for leg in legs)])
    ends = np.cumsum([len(leg.lengths_m) for leg in legs])[:-1]
    has_heights = bool(day.roads and day.roads.has_heights)

    def steps(field: str, name: str, **style: Any) -> dict[str, Any]:
        values = np.concatenate([*(getattr(leg, field) for leg in legs), [np.nan]]).round(1)
        changes = np.append(True, values[1:] != values[:-1])
        values[-1] = values[max(-2, -len(values))]
        return {
            "type": "scatter",
            "mode": "lines",
            "x": km[changes].round(3).tolist(),
            "y": values[changes].tolist(),
        } | {
            "line": {"shape": "hv", **style},
            "hovertemplate": f"{name} %{{y:.0f}} km/h<extra></extra>",
        }

    labels = {stop.id: stop.label for stop in day.stops}
    stops = {
        "type": "scatter",
        "mode": "markers+text",
        "x": km[ends].round(3).tolist(),
        "y": heights_m[ends].round(1).tolist() if has_heights else [0] * len(ends),
        "yaxis": "y2" if has_heights else "y",
        "text": [str(number) for number in range(1, len(ends) + 1)],
        "textfont": {"color": colours.text_on(colour), "size": 11},
        "marker": {"color": colour, "size": 17, "line": {"color": "#FFFFFF", "width": 1}},
        "hovertext": [lines(labels[stop]) for stop in route.stop_ids],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
    ground = {
        "type": "scatter",
        "mode": "lines",
        "x": km.round(3).tolist(),
        "y": heights_m.round(1).tolist(),
        "yaxis": "y2",
        "fill": "tozeroy",
        "fillcolor": colours.GRID,
        "line": {"color": colours.MUTED, "width": 1.5},
        "hovertemplate": "%{y:,.0f} m<extra></extra>",
    }
    span_m = max(float(np.ptp(heights_m)), 20.0)
    return figure(
        [
            steps("limits_kmh", "Limit", color=colours.FAINT, width=4),
            steps("speeds_kmh", "Driven", color=colour, width=2),
            *([ground] if has_heights else []),
            stops,
        ],
        xaxis={"ticksuffix": " km", "range": [0, km[-1]]},
        yaxis={"ticksuffix": " km/h", "rangemode": "tozero", "domain": [0, 0.42 if has_heights else 1]},
        yaxis2={"ticksuffix": " m", "tickformat": ",d", "domain": [0.5, 1], "fixedrange": True}
        | {
            "gridcolor": colours.GRID,
            "range": [heights_m.min() - 0.1 * span_m, heights_m.min() + 1.1 * span_m],
        },
        margin={"l": 76, "r": 14, "t": 10, "b": 34, "pad": 10},
        hovermode="x",
        height=420 if has_heights else 260,
    )
