"""Plotly charts of the working day: driving, waiting, service and breaks against the clock."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from engine import Break, Day, Leg, Route, Stop
from engine.problem.words import clock, duration
from engine.reports import colours, wording, working_day
from engine.reports.figures import figure
from engine.reports.markup import escape, lines

WAITING = "#AEB8B3"
BREAK = "#FFF3D9"  # outlined, since every solid colour may be a route's
WINDOW = "#E3F1E9"
_LABEL_LENGTH = 36


class _Span(NamedTuple):
    row: int
    start_s: float
    end_s: float
    colour: str
    width: float
    tip: str


def fleet_timeline(day: Day, routes: Sequence[Route], palette: Mapping[str, str]) -> go.Figure:
    """A row for each route."""
    places = {place.id: place for place in day.places}
    spans = [span for row, route in enumerate(routes) for span in _spans(route, places, palette, row)]
    late = [(row, leg) for row, route in enumerate(routes) for leg in route.legs if leg.late_s]
    return _chart([route.vehicle for route in routes], [], spans, late)


def route_timeline(day: Day, route: Route, palette: Mapping[str, str]) -> go.Figure:
    """A row for each stop of one route, over its time window."""
    places = {place.id: place for place in day.places}
    stops = [places[leg.to_id] for leg in route.legs]
    first = route.depart_s - 3_600
    last = route.return_s + 3_600
    windows = [
        _Span(
            row,
            max(first, stop.window_start_s or 0),
            last if stop.window_end_s is None else min(last, stop.window_end_s),
            WINDOW,
            0.86,
            lines(stop.label, f"Window: {wording.window(stop)}"),
        )
        for row, stop in enumerate(stops)
    ]
    labels = [f"{number}. {stop.label}" for number, stop in enumerate(stops[:-1], 1)] + ["Back at the depot"]
    late = [(row, leg) for row, leg in enumerate(route.legs) if leg.late_s]
    windows = [span for span in windows if span.end_s >= span.start_s]
    return _chart(labels, windows, list(_spans(route, places, palette, None)), late)


def _spans(
    route: Route, places: Mapping[str, Stop], palette: Mapping[str, str], row: int | None
) -> Iterator[_Span]:
    """Each stretch of a route's day, all in `row`, or with None in the row of its leg."""
    leaves = [leg.depart_s for leg in route.legs[1:]] + [route.legs[-1].end_s]
    rests = route.breaks
    for at, (leg, leave_s) in enumerate(zip(route.legs, leaves, strict=True)):
        stop = places[leg.to_id]
        for doing, from_s, to_s, colour, width in (
            ("Driving to", leg.depart_s, leg.arrive_s, palette[route.vehicle], 0.14),
            ("Waiting at", leg.arrive_s, leg.start_s, WAITING, 0.36),
            ("Service at", leg.start_s, leg.end_s, palette[route.vehicle], 0.6),
            ("Holding at", leg.end_s, leave_s, WAITING, 0.36),
        ):
            for start, end in _outside(rests, from_s, to_s):
                times = f"{clock(start)}–{clock(end)}, {duration(end - start)}"
                tip = lines(route.vehicle, f"{doing} {stop.label}", times, f"Window: {wording.window(stop)}")
                yield _Span(at if row is None else row, start, end, colour, width, tip)
        for rest, text in zip(leg.breaks, working_day.break_lines(leg, places), strict=True):
            own_row = max(0, at - (rest.where == "start")) if row is None else row
            yield _Span(own_row, rest.start_s, rest.end_s, BREAK, 0.6, lines(route.vehicle, text))


def _outside(breaks: Sequence[Break], start_s: float, end_s: float) -> list[tuple[float, float]]:
    """What is left of a stretch of time around the breaks in it."""
    within = [rest for rest in breaks if start_s < (rest.start_s + rest.end_s) / 2 < end_s]
    edges = [start_s, *(edge for rest in within for edge in (rest.start_s, rest.end_s)), end_s]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start >= 1]


def _chart(
    labels: Sequence[str], windows: Sequence[_Span], spans: Sequence[_Span], late: Sequence[tuple[int, Leg]]
) -> go.Figure:
    both = [*windows, *spans]
    first = min((span.start_s for span in both), default=0) / 3_600
    last = max((span.end_s for span in both), default=3_600) / 3_600
    step = next((step for step in (0.5, 1, 2, 3, 6, 12) if (last - first) / step <= 7), 24)
    ticks = [step * at for at in range(math.ceil(first / step), math.floor(last / step) + 1)]
    marks = {
        "type": "scatter",
        "mode": "markers",
        "x": [leg.start_s / 3_600 for _, leg in late],
        "y": [row for row, _ in late],
        "marker": {"symbol": "circle-open", "size": 17, "color": colours.ALERT, "line": {"width": 2.5}},
        "hovertext": [f"{duration(leg.late_s)} late" for _, leg in late],
        "hoverinfo": "text",
    }
    short = [text if len(text) <= _LABEL_LENGTH else text[: _LABEL_LENGTH - 1] + "…" for text in labels]
    return figure(
        [_bars(windows), _bars(spans), marks],
        height=40 + max(120, 27 * len(labels)),
        barmode="overlay",
        hovermode="closest",
        margin={"l": 0, "r": 16, "t": 28, "b": 0, "pad": 4},
        xaxis={
            "side": "top",
            "showgrid": True,
            "range": [first - 0.1, last + 0.1],
            "tickvals": ticks,
            "ticktext": [clock(tick % 24 * 3_600) for tick in ticks],
            "tickangle": 0,
        },
        yaxis={
            "showgrid": False,
            "automargin": True,
            "range": [len(labels) - 0.5, -0.5],
            "tickvals": list(range(len(labels))),
            "ticktext": [escape(text) for text in short],
        },
    )


def _bars(spans: Sequence[_Span]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "y": [span.row for span in spans],
        "base": [span.start_s / 3_600 for span in spans],
        "x": [(span.end_s - span.start_s) / 3_600 for span in spans],
        "width": [span.width for span in spans],
        "marker": {
            "color": [span.colour for span in spans],
            "line": {"width": [1.2 * (span.colour == BREAK) for span in spans], "color": colours.INK},
        },
        "hovertext": [span.tip for span in spans],
        "hoverinfo": "text",
    }
