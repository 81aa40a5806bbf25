"""How a predictor did, in words, as a chart, and as a page. All but `page` give plain text."""

import json
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from engine.learning.predictor import Predictor
from engine.learning.validation import WINNING_MARGIN
from engine.reports import colours
from engine.reports.figures import figure
from engine.reports.markup import bullets, facts, tag
from engine.reports.terminal import aligned, wrapped

_ORDERS = ("orders", "the customer's weekday mean")
# By kind: what a row is, and the baseline.
_WORDS = {
    "demand": _ORDERS,
    "pickup": _ORDERS,
    "travel": ("trips", "the hour's median speed"),
    "fuel": ("trips or stretches", "physics times one constant"),
}
_SOUND_COVERAGE = (0.85, 0.95)
_FEW_HELD_OUT = 30
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def verdict(predictor: Predictor) -> str:
    """Both errors, and which method is used."""
    found = predictor.validation
    (rows, baseline) = _WORDS[predictor.kind]
    sentences = [
        f"On the latest {found.held_out_rows:,} {rows}, which were held out from training, the MLP is off by "
        f"{_amount(found.mlp_error, found.unit)} on average, and the baseline ({baseline}) by "
        f"{_amount(found.baseline_error, found.unit)}."
    ]
    if found.winner == "mlp":
        sentences.append(
            f"The MLP is {1 - found.mlp_error / found.baseline_error:.0%} closer, so it is used."
        )
    elif found.mlp_error < found.baseline_error:
        sentences.append(f"The MLP is not even {WINNING_MARGIN:.0%} closer, so the baseline is used.")
    else:
        sentences.append("The MLP does not win, so the baseline is used.")
    if found.coverage is not None:
        sentences.append(f"The forecast's range should hold 90% of orders, and held {found.coverage:.0%}.")
        if found.coverage < _SOUND_COVERAGE[0]:
            sentences.append("So the spreads may be too narrow, and return trips more likely than planned.")
    if found.held_out_rows < _FEW_HELD_OUT:
        sentences.append("So few rows make this a rough guide.")
    return " ".join(sentences)


def figures(predictor: Predictor) -> list[tuple[str, str]]:
    """Names and values."""
    found = predictor.validation
    return [
        ("Used", "MLP" if found.winner == "mlp" else "Baseline"),
        ("MLP's mean error", _amount(found.mlp_error, found.unit)),
        ("Baseline's mean error", _amount(found.baseline_error, found.unit)),
        *([] if found.coverage is None else [("Inside the 90% range", f"{found.coverage:.0%}")]),
        ("Trained on", f"{found.training_rows:,}"),
        ("Held out", f"{found.held_out_rows:,}"),
    ]


def text(predictor: Predictor) -> str:
    """The figures and the verdict, for a terminal."""
    table = aligned([list(row) for row in figures(predictor)])
    return "\n".join([*wrapped(_title(predictor)), "", *table, "", *wrapped(verdict(predictor))])


def summary(predictor: Predictor) -> dict[str, Any]:
    """The validation for a program, without the model."""
    found = predictor.validation
    names = ("winner", "unit", "mlp_error", "baseline_error", "coverage", "training_rows", "held_out_rows")
    return {
        "format": 1,
        "kind": predictor.kind,
        "source": predictor.source,
        **{name: getattr(found, name) for name in names},
        "baseline": _WORDS[predictor.kind][1],
        "notes": list(predictor.notes),
    }


def chart(predictor: Predictor) -> go.Figure:
    """Predicted against actual on the held-out rows, with the method in use on top."""
    found = predictor.validation
    ends = [0, 1.04 * max(*found.actual, *found.mlp, *found.baseline, 1e-9)]
    methods = [
        ("baseline", "Baseline", colours.DEARER, "x-thin-open"),
        ("mlp", "MLP", colours.BRAND, "circle"),
    ]
    methods.sort(key=lambda method: method[0] == found.winner)
    exact = {"x": ends, "y": ends, "mode": "lines", "name": "Exact", "hoverinfo": "skip"}
    points = [
        {
            "x": found.actual,
            "y": getattr(found, method),
            "mode": "markers",
            "name": f"{name} (used)" if method == found.winner else name,
            "marker": {
                "color": colour,
                "symbol": symbol,
                "size": 6,
                "opacity": 0.55,
                "line": {"width": 1 if method == "baseline" else 0},
            },
            "hovertemplate": f"Actual %{{x:,.4~r}} {found.unit}<br>"
            f"{name} %{{y:,.4~r}} {found.unit}<extra></extra>",
        }
        for method, name, colour, symbol in methods
    ]
    return figure(
        [exact | {"line": {"color": colours.MUTED, "width": 1, "dash": "dot"}}, *points],
        height=400,
        margin={"l": 64, "r": 8, "t": 30, "b": 48, "pad": 4},
        xaxis={"title": {"text": f"Actual ({found.unit})"}, "range": ends},
        yaxis={"title": {"text": f"Predicted ({found.unit})"}, "range": ends},
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "reversed"},
    )


def page(predictor: Predictor) -> str:
    """One HTML file that needs no network."""
    title = _title(predictor)
    body = tag(
        "main",
        tag("h1", title),
        tag("div", verdict(predictor), css="gh-findings"),
        tag("section", facts(figures(predictor))),
        tag(
            "section",
            tag("h2", "Predicted against actual"),
            tag("p", "Held-out rows. The nearer the dotted line, the better.", css="gh-caption"),
            tag("div", id="chart", role="img", aria_label="Predicted against actual values"),
        ),
        tag("section", tag("h2", "Notes"), bullets(predictor.notes)),
    )
    folder = Path(__file__).parent
    sheets = "".join((folder / name).read_text(encoding="utf-8") for name in ("pieces.css", "report.css"))
    drawn = json.dumps(json.loads(chart(predictor).to_json(validate=False))).replace("<", "\\u003c")
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=740">',
            f"{tag('title', title)}<style>{sheets}</style></head><body>",
            body,
            f"<script>{get_plotlyjs()}</script>",
            f"<script>const {{data, layout}} = {drawn};",
            'Plotly.newPlot("chart", data, layout, {displayModeBar: false});</script></body></html>',
        ]
    )


def _title(predictor: Predictor) -> str:
    return f"{predictor.title}, learned from {predictor.source}"


def _amount(value: float, unit: str) -> str:
    return f"{value:,.0f} {unit}" if value >= 100 or value == 0 else f"{value:#.3g} {unit}"
