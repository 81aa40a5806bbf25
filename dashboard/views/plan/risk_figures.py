"""The figures, chart and tables of uncertain demand."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine import Day, Plan
from engine.problem.simulation import Simulation
from engine.problem.words import clock
from engine.reports import colours, risk, wording
from engine.reports.figures import figure, money_axis
from engine.reports.markup import Html, lines, swatch, table, tag
from engine.reports.risk import BAD_DAY_IN, LateStop, Outlook, chance
from engine.reports.wording import Money, number

_BARS = 40
_DRAWN_SHARE = 0.995  # the few dearest days would squeeze all the others into a corner
_WORRYING = 0.2


def cards(outlook: Outlook, money: Money) -> Html:
    """Four figures, each with what it means."""
    figures = (
        ("Average day", money(outlook.mean), f"Over {outlook.days:,} simulated days"),
        ("Usual day", money(outlook.usual), "Half of days cost less"),
        ("Bad day", money(outlook.bad), f"1 day in {BAD_DAY_IN} costs more"),
        ("Days with a return trip", chance(outlook.return_chance), "By any of the vehicles"),
    )
    drawn = (
        tag(
            "div",
            tag("div", name),
            tag("b", value, css="gh-value"),
            tag("div", meaning),
            css="gh-figure",
            data_figure=name,
        )
        for name, value, meaning in figures
    )
    return tag("div", *drawn, css="gh-headline gh-four")


def histogram(simulation: Simulation, outlook: Outlook, money: Money) -> go.Figure:
    """The share of days at each cost. The last bar also holds the few that cost more."""
    low = float(simulation.costs.min())
    high = max(float(np.quantile(simulation.costs, _DRAWN_SHARE)), outlook.mean, low + 10.0**-money.digits)
    counts, edges = np.histogram(np.minimum(simulation.costs, high), _BARS, (low, high))
    shares = counts / outlook.days
    width = (high - low) / _BARS
    fine = money if width >= 1 else Money(money.currency, 2)
    spans = [f"{fine(edge)} to {fine(edge + width)}" for edge in edges[:-2]] + [f"{fine(edges[-2])} or more"]
    bars = {
        "type": "bar",
        "x": (edges[:-1] + width / 2).tolist(),
        "y": (100 * shares).tolist(),
        "marker": {
            "color": [
                colours.DEARER if edge + width / 2 > outlook.bad else colours.BRAND_LIGHT
                for edge in edges[:-1]
            ]
        },
        "hovertext": [
            lines(span, f"{chance(share)} of days") for span, share in zip(spans, shares, strict=True)
        ],
        "hoverinfo": "text",
    }
    marks = sorted([(outlook.usual, "Usual"), (outlook.mean, "Average"), (outlook.bad, "Bad")])
    shapes = []
    labels = []
    for nth, (cost, name) in enumerate(marks):
        # Each flag flies lower than the one to its left, so that none hides another however close they are.
        top = 1.24 - 0.08 * nth
        line = {"color": colours.INK, "width": 1.5, "dash": "solid" if name == "Average" else "dot"}
        shapes.append(
            {"type": "line", "x0": cost, "x1": cost, "yref": "paper", "y0": 0, "y1": top, "line": line}
        )
        place: dict[str, Any] = {"x": cost, "xanchor": "left", "yref": "paper", "y": top, "yanchor": "top"}
        labels.append(place | {"text": name, "showarrow": False, "borderpad": 0, "xshift": 3})
    return figure(
        [bars],
        xaxis=money_axis(money, low - width, high + width),
        yaxis={"ticksuffix": " %", "nticks": 5},
        shapes=shapes,
        annotations=labels,
        bargap=0.08,
        margin={"l": 48, "r": 56, "t": 50, "b": 26, "pad": 4},
        height=280,
    )


def side_by_side(plans: dict[str, tuple[Plan, Simulation]], money: Money) -> Html:
    """A column for each plan."""
    outlooks = [Outlook.of(simulation) for _, simulation in plans.values()]
    rows = [
        ["Average day", *(money(each.mean) for each in outlooks)],
        ["Bad day", *(money(each.bad) for each in outlooks)],
        ["Days with a return trip", *(chance(each.return_chance) for each in outlooks)],
        ["Late stops a day", *(number(sum(each.late_chance.values()), 1) for _, each in plans.values())],
        ["Vehicles", *(number(len(plan.routes)) for plan, _ in plans.values())],
    ]
    return table(["", *plans], rows)


def routes(day: Day, plan: Plan, simulation: Simulation, money: Money) -> Html:
    """Each route's reserve and risks, the riskiest first."""
    palette = colours.route_colours(day, plan)
    rows = (
        [
            swatch(palette[route.vehicle], route.vehicle),
            f"{number(route.reserve_kg)} kg",
            _chance(simulation.return_chance[route.vehicle]),
            _chance(simulation.overtime_chance[route.vehicle]),
            money(route.cost.recourse),
        ]
        for route in risk.riskiest_first(plan, simulation)
    )
    return table(["Vehicle", "Reserve", "Return trip", "Overtime", "Added cost"], rows)


def late_stops(day: Day, plan: Plan, stops: list[LateStop]) -> Html:
    """Each stop's chance of being late, beside its window and planned time."""
    palette = colours.route_colours(day, plan)
    rows = (
        [
            late.stop.label,
            swatch(palette[late.route.vehicle], late.route.vehicle),
            wording.window(late.stop),
            clock(late.start_s),
            _chance(late.chance),
        ]
        for late in stops
    )
    return table(["Stop", "Vehicle", "Window", "Planned", "Late"], rows, text_columns=2)


def _chance(share: float) -> Html:
    return tag("span", chance(share), css="gh-bad" if share >= _WORRYING else "")
