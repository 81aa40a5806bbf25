"""What a model would change in a day, as a table or a chart."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from engine import Day, FuelCorrection, Stop
from engine.problem.fuel_correction import AXES
from engine.problem.settings import ROAD_CLASSES
from engine.problem.words import DAY_S, clock
from engine.reports import colours, wording
from engine.reports.figures import figure
from engine.reports.markup import Html, table
from engine.reports.wording import number

_MOST_STOPS = 300
_STEP_S = 300
_FUEL_AXES = {
    "speeds_kmh": ("Speed", " km/h", 1),
    "grades": ("Slope", " %", 100),
    "loads_kg": ("Load", " kg", 1),
    "temperatures_c": ("Temperature", " °C", 1),
}
_LAYOUT: dict[str, Any] = {
    "height": 280,
    "showlegend": True,
    "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "x": 0},
    "margin": {"l": 58, "r": 24, "t": 30, "b": 28, "pad": 4},
    "hovermode": "x unified",
}


def orders(before: Day, after: Day, *, pickups: bool) -> Html:
    """Each stop's amount with and without the model, the largest change first."""

    def amount_kg(stop: Stop) -> float:
        return stop.pickup_kg if pickups else stop.delivery_kg

    def cells(was_kg: float, now_kg: float) -> list[str]:
        change_kg = round(now_kg) - round(was_kg)
        return [
            f"{number(was_kg)} kg",
            f"{number(now_kg)} kg",
            f"{'+' * (change_kg > 0)}{number(change_kg)} kg",
        ]

    pairs = [(was, now) for was, now in zip(before.stops, after.stops, strict=True) if was != now]
    pairs.sort(key=lambda pair: -abs(amount_kg(pair[1]) - amount_kg(pair[0])))
    rows = [
        [now.label, *cells(amount_kg(was), amount_kg(now)), f"±{number(after.spreads_kg(now)[pickups])} kg"]
        for was, now in pairs[:_MOST_STOPS]
    ]
    if pairs[_MOST_STOPS:]:
        rows.append([f"{len(pairs) - _MOST_STOPS:,} more, with smaller changes", "", "", "", ""])
    totals = (sum(map(amount_kg, day.stops)) for day in (before, after))
    return table(
        ["Stop", "Your figure", "Learned", "Change", "Spread"],
        rows,
        total=["The whole day", *cells(*totals), ""],
    )


def flow(day: Day, road_class: str | None, at_s: float) -> float:
    """The share of the speed limit at which traffic moves on such a road, caps apart."""
    return min(
        (
            jam.factor
            for jam in day.traffic
            if jam.road_class in (None, road_class)
            and (at_s - jam.from_s) % DAY_S < (jam.to_s - jam.from_s - 1) % DAY_S + 1
        ),
        default=1.0,
    )


def traffic(before: Day, after: Day) -> go.Figure:
    """The speed through the day with and without the model, by class of road where that matters."""
    times_s = range(0, int(DAY_S) + 1, _STEP_S)
    traces = []
    for name, day, colour in (("Your traffic", before, colours.FAINT), ("Learned", after, colours.BRAND)):
        classes = ROAD_CLASSES if any(jam.road_class for jam in day.traffic) else (None,)
        for road_class, dash in zip(classes, ("solid", "dash", "dot"), strict=False):
            traces.append(
                {
                    "type": "scatter",
                    "mode": "lines",
                    "name": f"{name}, {wording.ROAD_CLASSES[road_class].lower()}" if road_class else name,
                    "x": [clock(at_s) if at_s < DAY_S else "24:00" for at_s in times_s],
                    "y": [round(100 * flow(day, road_class, at_s)) for at_s in times_s],
                    "line": {"color": colour, "width": 3, "shape": "hv", "dash": dash},
                }
            )
    return figure(
        traces,
        xaxis={"type": "category", "dtick": 4 * 3_600 // _STEP_S, "tickangle": 0},
        yaxis={"range": [0, 105], "ticksuffix": " %"},
        **_LAYOUT,
    )


def fuel_along(correction: FuelCorrection) -> tuple[str, NDArray[np.float64]]:
    """The axis on which it changes most, and the percentages that it adds: a row for each of those nodes."""
    sizes = [len(getattr(correction, axis)) or 1 for axis in AXES]
    grid = 100 * (np.array(correction.factors).reshape(sizes) - 1)
    rows = {axis: np.moveaxis(grid, at, 0).reshape(sizes[at], -1) for at, axis in enumerate(AXES)}
    return max(rows.items(), key=lambda pair: float(np.ptp(pair[1].mean(axis=1))))


def fuel(correction: FuelCorrection) -> go.Figure:
    """The correction against what it depends on most, with its range over the rest."""
    axis, added = fuel_along(correction)
    title, unit, scale = _FUEL_AXES[axis]
    nodes = [scale * node for node in getattr(correction, axis)]
    added = added.round(1)
    if not nodes:  # one factor, at every speed
        nodes = [0, 120]
        added = added.repeat(2, axis=0)
    low = added.min(axis=1).tolist()
    high = added.max(axis=1).tolist()
    band = {
        "type": "scatter",
        "mode": "none",
        "name": "Range over the other conditions",
        "x": nodes + nodes[::-1],
        "y": high + low[::-1],
        "fill": "toself",
        "fillcolor": colours.BRAND_LIGHT,
        "opacity": 0.5,
        "hoverinfo": "skip",
    }
    line = {
        "type": "scatter",
        "mode": "lines",
        "name": "Learned",
        "x": nodes,
        "y": added.mean(axis=1).round(1).tolist(),
        "line": {"color": colours.BRAND, "width": 3},
    }
    reach = [min(0, *low) - 2, max(0, *high) + 2]
    return figure(
        [band, line] if low != high else [line],
        xaxis={"title": {"text": title}, "ticksuffix": unit, "hoverformat": ".0f"},
        yaxis={
            "range": reach,
            "ticksuffix": " %",
            "tickformat": "+",
            "zeroline": True,
            "zerolinecolor": colours.MUTED,
        },
        **_LAYOUT | {"margin": _LAYOUT["margin"] | {"b": 48}},
    )
