"""Charts of what the same plan costs as conditions and prices move."""

from typing import Any

import plotly.graph_objects as go

from engine.reports import colours, wording
from engine.reports.comparison import rows, words
from engine.reports.comparison.words import gap, money_for, signed
from engine.reports.figures import figure, money_axis, text_width
from engine.reports.markup import escape, lines
from engine.whatif.results import Comparison, Outcome

HEIGHT = 250
_PER = {"fuel_per_l": "/L", "wage_per_h": "/h", "carbon_per_tonne": "/t"}


def tornado(comparison: Comparison) -> go.Figure:
    """For each condition and price, the change in cost at either end of its range."""
    day = comparison.day
    money = money_for(comparison)
    now = comparison.base.total_cost
    swings = comparison.exposure.swings
    names = [words.FIELDS[swing.field] for swing in swings]
    reach = max(abs(cost - now) for swing in swings for cost in swing.costs) or 1.0
    bars = []
    labels = []
    for at, swing in enumerate(swings):
        ends = sorted(zip(swing.costs, swing.values, strict=True), key=lambda end: end[0])
        low, high = (cost - now for cost, _ in ends)
        for side, (cost, value) in enumerate(ends):
            text = words.setting(day, swing.field, value) + _PER.get(swing.field, "")
            change = signed(money, gap(money, cost, now))
            # Where both ends lie on one side of the present cost, the bar does not reach back to it.
            span = (max(low, 0.0), max(high, 0.0)) if side else (min(high, 0.0), min(low, 0.0))
            bars.append((at, span[0], span[1] - span[0], colours.DEARER if side else colours.CHEAPER))
            labels.append(
                (at, cost - now + (0.02 if side else -0.02) * reach, side, text, change, money(cost))
            )
    y, base, x, fill = zip(*bars, strict=True)
    traces: list[dict[str, Any]] = [
        {"type": "bar", "orientation": "h", "y": y, "base": base, "x": x, "marker": {"color": fill}}
        | {"hoverinfo": "skip"},
        {
            "type": "scatter",
            "mode": "text",
            "y": [label[0] for label in labels],
            "x": [label[1] for label in labels],
            "text": [escape(label[3]) for label in labels],
            "textposition": ["middle right" if label[2] else "middle left" for label in labels],
            "textfont": {"size": 13, "color": colours.MUTED},
            "hovertext": [lines(f"{cost} ({change})", text) for *_, text, change, cost in labels],
            "hoverinfo": "text",
            "cliponaxis": False,
        },
    ]
    ends_x = [0.0, *(label[1] for label in labels)]
    return figure(
        traces,
        xaxis=money_axis(money, min(ends_x) - 0.45 * reach, max(ends_x) + 0.45 * reach, signed=True)
        | {"zeroline": True},
        yaxis={"tickvals": list(range(len(names))), "ticktext": names, "range": [len(names) - 0.5, -0.5]}
        | {"showgrid": False},
        margin={"l": text_width(names), "r": 12, "t": 4, "b": 26, "pad": 4},
        barmode="overlay",
        bargap=0.35,
        hovermode="closest",
        height=HEIGHT,
    )


def by_direction(comparison: Comparison) -> go.Figure:
    """The cost for a wind from each point of the compass. The centre is not zero."""
    exposure = comparison.exposure
    now = comparison.day.conditions
    money = money_for(comparison)
    costs = exposure.by_direction
    present = {now.wind_from_deg % 360: comparison.base.total_cost} if now.wind_ms else {}
    ring = sorted((costs | present).items())
    low = min(cost for _, cost in ring)
    high = max(cost for _, cost in ring)
    span = max(high - low, 10**-money.digits, 0.005 * high)  # so that a few cents draw no dramatic shape
    ring.append(ring[0])
    outline = {
        "type": "scatterpolar",
        "mode": "lines+markers",
        "theta": [degrees for degrees, _ in ring],
        "r": [cost for _, cost in ring],
        "fill": "toself",
        "fillcolor": "rgba(140,197,172,0.35)",
        "line": {"color": colours.BRAND, "width": 2},
        "marker": {"size": 4},
        "hovertext": [lines(money(cost), f"Wind from {wording.compass_point(at)}") for at, cost in ring],
        "hoverinfo": "text",
        "hoveron": "points",
    }
    mark = {"type": "scatterpolar", "mode": "markers", "theta": list(present), "r": list(present.values())}
    best, *_, worst = sorted(costs, key=costs.__getitem__)
    notes = [
        lines(money(costs[at]), f"{name}: from {wording.compass_point(at)}")
        for name, at in (("Dearest", worst), ("Cheapest", best))
    ]
    if not gap(money, costs[worst], costs[best]):
        notes = [lines(money(high), "from any side")]
    return figure(
        [outline, mark | {"marker": colours.NOW_MARKER, "hoverinfo": "skip"}],
        polar={
            "domain": {"x": [0, 0.66]},
            "angularaxis": {
                "direction": "clockwise",
                "rotation": 90,
                "tickvals": list(range(0, 360, 45)),
                "ticktext": [wording.compass_point(at) for at in range(0, 360, 45)],
                "gridcolor": colours.GRID,
                "linecolor": colours.GRID,
                "ticks": "",
            },
            "radialaxis": {
                "range": [low - 0.6 * span, high + 0.12 * span],
                "tickvals": [low, high],
                "showticklabels": False,
                "showline": False,
                "ticks": "",
                "gridcolor": colours.FAINT,
            },
        },
        annotations=[
            {"text": "<br><br>".join(notes), "x": 1, "y": 0.5, "xref": "paper", "yref": "paper"}
            | {"xanchor": "right", "align": "left", "showarrow": False}
        ],
        margin={"l": 24, "r": 8, "t": 22, "b": 22},
        dragmode=False,
        height=HEIGHT,
    )


def heat_map(comparison: Comparison) -> go.Figure:
    """The change in cost for each wind speed and temperature."""
    money = money_for(comparison)
    cost_now = comparison.base.total_cost
    now = comparison.day.conditions
    grid = comparison.exposure.by_wind_and_temperature
    winds, temperatures = (sorted(set(axis)) for axis in zip(*grid, strict=True))
    changes = [[grid[wind, temperature] - cost_now for wind in winds] for temperature in temperatures]
    reach = max(abs(change) for row in changes for change in row) or 1.0
    brief = wording.Money(money.currency, 0 if reach >= 10 else money.digits)
    cells = {
        "type": "heatmap",
        "x": winds,
        "y": temperatures,
        "z": changes,
        "zmin": -reach,
        "zmax": reach,
        "colorscale": [[0, colours.CHEAPER], [0.5, "#F7F7F5"], [1, colours.DEARER]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "text": [[escape(signed(brief, change)) for change in row] for row in changes],
        "texttemplate": "%{text}",
        "textfont": {"size": 13},
        "hovertext": [
            [lines(money(grid[wind, degrees]), f"{wind:g} m/s, {degrees:g} °C") for wind in winds]
            for degrees in temperatures
        ],
        "hoverinfo": "text",
    }
    # A mark in a cell would hide its figure, so the present values are marked on the edges.
    edges = {"x": [now.wind_ms, winds[0] - 2.5], "y": [temperatures[0] - 5, now.temperature_c]}
    mark = {"type": "scatter", "mode": "markers", **edges, "marker": colours.NOW_MARKER | {"size": 10}}
    return figure(
        [cells, mark | {"hoverinfo": "skip", "cliponaxis": False}],
        xaxis={
            "tickvals": winds,
            "ticktext": [f"{wind:g} m/s" for wind in winds],
            "range": [winds[0] - 2.5, winds[-1] + 2.5],
        }
        | {"showgrid": False, "ticks": ""},
        yaxis={
            "tickvals": temperatures,
            "ticktext": [f"{wording.number(degrees)} °C" for degrees in temperatures],
            "showgrid": False,
            "ticks": "",
        }
        | {"range": [temperatures[0] - 5, temperatures[-1] + 5]},
        margin={"l": 60, "r": 4, "t": 4, "b": 30, "pad": 9},
        height=HEIGHT,
    )


def waterfall(comparison: Comparison, outcome: Outcome) -> go.Figure:
    """From the base's cost to the scenario's: each cause, then re-tuning and re-planning."""
    money = money_for(comparison)
    steps = {words.cause(name): amount for name, amount in rows.shown_causes(comparison, outcome).items()}
    steps["Re-tuning"] = gap(money, outcome.retuned.total_cost, outcome.kept.total_cost)
    if outcome.verdict not in ("unsearched", "other_stops"):
        steps["Re-planning"] = gap(money, outcome.best.total_cost, outcome.retuned.total_cost)
    levels = [round(comparison.base.total_cost, money.digits)]
    for amount in steps.values():
        levels.append(levels[-1] + amount)
    names = ["Base", *steps, "Scenario"]
    span = max(max(levels) - min(levels), 10**-money.digits, 1e-3 * levels[0])
    places = list(range(len(names)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": places[1:-1],
        "base": levels[:-1],
        "x": list(steps.values()),
        "marker": {"color": [colours.DEARER if amount > 0 else colours.CHEAPER for amount in steps.values()]},
    }
    # The ends are marks and not bars, since the axis does not start at zero.
    ends = {"type": "scatter", "mode": "markers", "y": [0, places[-1]], "x": [levels[0], levels[-1]]}
    links = {
        "type": "scatter",
        "mode": "lines",
        "x": [x for level in levels for x in (level, level, None)],
        "y": [y for at in places[:-1] for y in (at, at + 1, None)],
        "line": {"color": colours.MUTED, "width": 1},
    }
    texts = {
        "type": "scatter",
        "mode": "text",
        "y": places,
        "x": [x + 0.04 * span for x in (levels[0], *map(max, levels, levels[1:]), levels[-1])],
        "text": [
            lines(money(levels[0])),
            *(escape(signed(money, amount)) for amount in steps.values()),
            lines(money(levels[-1])),
        ],
        "textposition": "middle right",
        "cliponaxis": False,
    }
    return figure(
        [links, bars, ends | {"marker": {"color": colours.INK, "size": 11, "symbol": "diamond"}}, texts],
        xaxis={"visible": False, "range": [min(levels) - 0.05 * span, min(levels) + 1.05 * span]},
        yaxis={"tickvals": places, "ticktext": names, "range": [len(names) - 0.5, -0.5], "showgrid": False},
        margin={"l": text_width(names), "r": text_width([money(max(levels))]), "t": 4, "b": 4, "pad": 4},
        bargap=0.35,
        hovermode=False,
        height=HEIGHT,
    )
