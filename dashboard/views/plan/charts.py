"""Plotly charts of cost, fuel and sensitivity."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from dashboard.state import sweeps
from engine import SURFACES, Conditions, Day, Plan
from engine.problem.words import clock
from engine.reports import colours, wording
from engine.reports.figures import figure
from engine.reports.markup import escape, lines
from engine.reports.wording import Money


def cost_by_part(plan: Plan, money: Money) -> go.Figure:
    """Fuel, wages and any other part that this plan pays."""
    parts = plan.cost.parts
    shown = {
        name: parts[part]
        for part, name in wording.COST_PARTS.items()
        if parts[part] or part in ("fuel", "wages")
    }
    total = plan.total_cost or 1
    amounts = wording.rounded_parts(list(shown.values()), money.digits)
    percents = wording.rounded_parts([100 * amount / total for amount in shown.values()], 0)
    shares = [
        "<1" if amount and not part else f"{part:.0f}" for amount, part in zip(amounts, percents, strict=True)
    ]
    labels = [f"{money(amount)} · {share} %" for amount, share in zip(amounts, shares, strict=True)]
    return _bars(shown, labels, colours.BRAND)


def fuel_by_cause(plan: Plan) -> go.Figure:
    """Litres for each cause. A cause that helps, such as a tailwind, points left."""
    parts = plan.fuel_by_cause.parts
    shown = {
        name: parts[cause]
        for cause, name in wording.FUEL_CAUSES.items()
        if parts[cause] or cause != "correction"
    }
    labels = [f"{wording.number(litres, 1)} L" for litres in wording.rounded_parts(list(shown.values()), 1)]
    return _bars(shown, labels, colours.BRAND_LIGHT)


def _bars(amounts: dict[str, float], labels: Sequence[str], colour: str) -> go.Figure:
    """Horizontal bars, each with its label on the right."""
    names = list(amounts)
    values = list(amounts.values())
    longest = max(*values, 1e-9)
    bars = {"type": "bar", "orientation": "h", "y": names, "x": values, "marker": {"color": colour}}
    texts = {
        "type": "scatter",
        "mode": "text",
        "y": names,
        "x": [max(value, 0) + 0.03 * longest for value in values],
        "text": [escape(label) for label in labels],
        "textposition": "middle right",
        "cliponaxis": False,
    }
    return figure(
        [bars, texts],
        xaxis={"visible": False, "range": [min(0, *values), longest * 1.03]},
        yaxis={"range": [len(names) - 0.5, -0.5], "showgrid": False, "dtick": 1},
        margin={
            "l": max(92, 6.6 * max(map(len, names))),
            "r": 7.2 * max(12, *map(len, labels)),
            "t": 0,
            "b": 0,
            "pad": 6,
        },
        bargap=max(0.35, 1 - 0.15 * len(names)),
        hovermode=False,
    )


def open_windows(day: Day) -> go.Figure:
    """How many stops can be served in each hour, which shows at a glance whether their windows were read."""
    bounds = [at / 3_600 for stop in day.places for at in (stop.window_start_s, stop.window_end_s) if at]
    opens, closes = (
        [getattr(depot, end) for depot in day.depots] for end in ("window_start_s", "window_end_s")
    )
    first = min([6, *bounds]) if None in opens else min(opens) / 3_600
    last = max([18, first + 12, *bounds]) if None in closes else max(closes) / 3_600
    hours = range(math.floor(first), math.ceil(last))
    counts = [
        sum(
            (stop.window_start_s or 0) < (hour + 1) * 3_600
            and (stop.window_end_s is None or stop.window_end_s > hour * 3_600)
            for stop in day.stops
        )
        for hour in hours
    ]
    ticks = hours[:: len(hours) // 5 + 1]
    bars = {
        "type": "bar",
        "x": list(hours),
        "y": counts,
        "offset": 0,
        "marker": {"color": colours.BRAND_LIGHT},
    }
    return figure(
        [bars],
        xaxis={
            "range": [hours.start - 0.2, hours.stop],
            "tickvals": list(ticks),
            "ticktext": [clock(hour % 24 * 3_600) for hour in ticks],
            "tickangle": 0,
        },
        yaxis={"tickformat": ",d", "dtick": 1 if len(day.stops) < 8 else None},
        margin={"l": 42, "r": 4, "t": 8, "b": 26, "pad": 4},
        hovermode=False,
    )


def sensitivity(curves: Sequence[sweeps.Sweep], now: Conditions, cost_now: float, money: Money) -> go.Figure:
    """A panel for each condition, on one cost scale, with the present value marked."""
    costs = [cost_now, *(cost for curve in curves for cost in curve.costs.values())]
    margin = max((max(costs) - min(costs)) * 0.16, 0.002 * cost_now, 0.01)
    before, after = map(escape, money.affixes)
    layout: dict[str, Any] = {"annotations": []}
    traces = []
    edges = (0, 0.235, 0.47, 0.705, 1.03)
    for at, curve in enumerate(curves):
        suffix = str(at + 1) if at else ""
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        traces += [trace | axes for trace in _curve(curve, now, cost_now, money)]
        domain = [edges[at], edges[at + 1] - 0.03]
        layout[f"xaxis{suffix}"] = _AXES[curve.field] | {
            "domain": domain,
            "anchor": f"y{suffix}",
            "showgrid": False,
            "linecolor": colours.FAINT,
            "showline": True,
            "tickfont": {"size": 13},
        }
        layout[f"yaxis{suffix}"] = {
            "anchor": f"x{suffix}",
            "range": [min(costs) - margin, max(costs) + margin],
            "showticklabels": at == 0,
            "tickformat": ",~f",
            "tickprefix": before,
            "ticksuffix": after,
        }
        low, high = (money(pick(cost_now, *curve.costs.values())) for pick in (min, max))
        span = "No effect" if low == high else f"{low} to {high}"
        heading = {
            "text": lines(sweeps.TITLES[curve.field], span),
            "x": domain[0],
            "y": 1.02,
            "align": "left",
        }
        anchors = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append(heading | anchors | {"showarrow": False})
    # Fixed margins, since Plotly draws the whole chart again to find its own.
    margins = {"l": 12 + 8 * len(money(max(costs))), "r": 8, "t": 46, "b": 68, "pad": 4}
    return figure(traces, margin=margins, height=320, hovermode="closest", **layout)


_AXES: dict[str, dict[str, Any]] = {
    "wind_from_deg": {
        "tickvals": [0, 90, 180, 270, 360],
        "ticktext": ["N", "E", "S", "W", "N"],
    },
    "wind_ms": {"ticksuffix": " m/s", "dtick": 10},
    "temperature_c": {"ticksuffix": " °C", "dtick": 20},
    "surface": {
        "tickvals": list(range(len(SURFACES))),
        "ticktext": list(SURFACES.values()),
        "tickangle": -30,
    },
}


def _curve(curve: sweeps.Sweep, now: Conditions, cost_now: float, money: Money) -> list[dict[str, Any]]:
    present = getattr(now, curve.field)
    costs = curve.costs | {present: cost_now}
    kinds = curve.field == "surface"
    values = list(costs) if kinds else sorted(costs)
    xs = list(range(len(values))) if kinds else values
    tips = [
        lines(money(costs[value]), wording.condition(replace(now, **{curve.field: value}), curve.field))
        for value in values
    ]
    place = values.index(present)
    along = (xs[place] - xs[0]) / (xs[-1] - xs[0])
    clear_side = {"wind_ms": "top left", "temperature_c": "top right"}.get(curve.field, "top center")
    line = {
        "type": "scatter",
        "mode": "markers" if kinds else "lines+markers",
        "x": xs,
        "y": [costs[value] for value in values],
        "line": {"color": colours.BRAND, "width": 2.5},
        "marker": {"color": colours.BRAND, "size": 9 if kinds else 4},
        "hovertext": tips,
        "hoverinfo": "text",
    }
    mark = {
        "type": "scatter",
        "name": "now",
        "mode": "markers+text",
        "x": [xs[place]],
        "y": [cost_now],
        "marker": colours.NOW_MARKER,
        "text": [lines(money(cost_now))],
        "textposition": "top right" if along < 0.1 else "top left" if along > 0.9 else clear_side,
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return [line, mark]
