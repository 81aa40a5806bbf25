"""Charts of scenarios side by side, and of cost against CO₂e."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from engine.problem.plan import Plan, same_stops
from engine.reports import colours, wording
from engine.reports.comparison.words import gap, money_for
from engine.reports.figures import figure, money_axis, text_width
from engine.reports.markup import Html, escape, lines, swatch, tag
from engine.reports.wording import Money, number
from engine.whatif.results import Comparison

_ROW_PX = 34
_LONGEST_LABEL = 22
_NOISE = "#DDE3E0"


class Keyed(NamedTuple):
    """A chart, and its key as HTML, which wraps better than Plotly's own."""

    figure: go.Figure
    key: Html


def _key(items: Iterable[tuple[str, str]]) -> Html:
    return tag("div", *(swatch(colour, name) for name, colour in items), css="gh-key")


def _rows(names: Sequence[str], *, right: float, bottom: int) -> dict[str, Any]:
    """The layout of a chart with a row for each name."""
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    return {
        "yaxis": {"tickvals": list(range(len(names))), "ticktext": list(map(escape, short))}
        | {"range": [len(names) - 0.5, -0.5], "showgrid": False},
        "margin": {"l": text_width(short), "r": right, "t": 4, "b": bottom, "pad": 4},
        "height": _ROW_PX * len(names) + 4 + bottom,
        "hovermode": "closest",
    }


def _labels(xs: Sequence[float], texts: Sequence[str]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "text",
        "x": list(xs),
        "y": list(range(len(xs))),
        "text": [f" {escape(text)}" for text in texts],
        "textposition": "middle right",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def gains(comparison: Comparison) -> Keyed:
    """What re-planning gains in each scenario, against the band of noise."""
    money = money_for(comparison)
    outcomes = comparison.outcomes
    noise = comparison.noise_cost
    amounts = [gap(money, o.retuned.total_cost, o.best.total_cost) if o.gain else 0.0 for o in outcomes]
    absent = {"unsearched": "not re-planned yet", "must_replan": "must re-plan", "other_stops": "other stops"}
    texts = [absent.get(o.verdict) or money(amount) for o, amount in zip(outcomes, amounts, strict=True)]
    band = {"type": "rect", "x0": 0, "x1": noise, "y0": -0.5, "y1": len(outcomes) - 0.5, "layer": "below"}
    fills = [colours.BRAND if outcome.verdict == "replan" else colours.MUTED for outcome in outcomes]
    bars = {"type": "bar", "orientation": "h", "x": amounts, "y": list(range(len(amounts))), "width": 0.55}
    chart = figure(
        [bars | {"marker": {"color": fills}, "hoverinfo": "skip"}, _labels(amounts, texts)],
        xaxis=money_axis(money, 0, 1.1 * max(noise, *amounts, 0.01)),
        shapes=[band | {"fillcolor": _NOISE, "line": {"width": 0}}],
        **_rows([outcome.name for outcome in outcomes], right=text_width([money(max(amounts))]), bottom=26),
    )
    meanings = {
        f"Noise, up to {money(noise)}": _NOISE,
        "No real gain": colours.MUTED,
        "Real gain": colours.BRAND,
    }
    return Keyed(chart, _key(meanings.items()))


def stacked_cost(comparison: Comparison) -> Keyed:
    """Each best plan's cost by part."""
    return _stacked(comparison, wording.COST_PARTS, lambda plan: plan.cost.parts, money_for(comparison))


def stacked_fuel(comparison: Comparison) -> Keyed:
    """Each best plan's litres by cause. A cause that helps points left."""
    return _stacked(
        comparison,
        wording.FUEL_CAUSES,
        lambda plan: plan.fuel_by_cause.parts,
        lambda litres: f"{number(litres, 1)} L",
    )


def _stacked(
    comparison: Comparison,
    names: Mapping[str, str],
    read: Callable[[Plan], Mapping[str, float]],
    write: Callable[[float], str],
) -> Keyed:
    plans = [comparison.base, *(outcome.best for outcome in comparison.outcomes)]
    parts = [read(plan) for plan in plans]
    coloured = zip(names.items(), colours.PARTS, strict=True)
    shown = [(part, name, colour) for (part, name), colour in coloured if any(each[part] for each in parts)]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": [each[part] for each in parts],
            "y": list(range(len(plans))),
            "marker": {"color": colour, "line": {"color": "#FFFFFF", "width": 1}},
            "hovertext": [lines(write(each[part]), name) for each in parts],
            "hoverinfo": "text",
        }
        for part, name, colour in shown
    ]
    ends, starts = ([sum(pick(0, x) for x in each.values()) for each in parts] for pick in (max, min))
    totals = [
        write(sum(each.values())) + ("" if same_stops(plan, comparison.base) else ", other stops")
        for each, plan in zip(parts, plans, strict=True)
    ]
    chart = figure(
        [*bars, _labels(ends, totals)],
        xaxis={"visible": False, "range": [min(starts), max(*ends, 1e-9)]},
        barmode="relative",
        bargap=0.3,
        **_rows(comparison.names, right=text_width(totals), bottom=4),
    )
    return Keyed(chart, _key((name, colour) for _, name, colour in shown))


def trade_off(comparison: Comparison, picked: int | None = None) -> go.Figure:
    """Cost against CO₂e, each point labelled with its cost per tonne avoided."""
    curve = comparison.trade_off
    money = money_for(comparison)
    whole = Money(money.currency)
    prices = ["Cheapest" if p.per_tonne_avoided is None else f"{whole(p.per_tonne_avoided)}/t" for p in curve]
    xs = [point.plan.co2e_kg for point in curve]
    ys = [point.cost for point in curve]
    wide = max(max(xs) - min(xs), 0.01 * max(xs), 0.1)
    tall = max(max(ys) - min(ys), 0.002 * max(ys), 0.1)
    points = {
        "type": "scatter",
        "mode": "lines+markers+text",
        "x": xs,
        "y": ys,
        "text": list(map(escape, prices)),
        "textposition": "top right",
        "textfont": {"size": 13},
        "cliponaxis": False,
        "line": {"color": colours.BRAND, "width": 2},
        "marker": {
            "size": 13,
            "color": [colours.NOW if at == picked else colours.BRAND for at in range(len(xs))],
        }
        | {"line": {"color": colours.INK, "width": 1}},
        "unselected": {"marker": {"opacity": 1}, "textfont": {"color": colours.INK}},
        "hovertext": [lines(money(y), f"{number(x, 1)} kg CO₂e") for x, y in zip(xs, ys, strict=True)],
        "hoverinfo": "text",
    }
    return figure(
        [points],
        xaxis={"title": {"text": "CO₂e"}, "ticksuffix": " kg", "tickformat": ",~f", "nticks": 6}
        | {"range": [min(xs) - 0.08 * wide, max(xs) + 0.2 * wide]},
        yaxis=money_axis(money, min(ys) - 0.08 * tall, max(ys) + 0.12 * tall),
        margin={"l": text_width([money(max(ys))]), "r": 12, "t": 8, "b": 48, "pad": 4},
        hovermode="closest",
        height=340,
    )
