"""The headline figures, each against the baseline, as HTML."""

from collections.abc import Callable
from typing import NamedTuple

from engine import Day, Plan, Savings
from engine.problem.units import in_file_units, plain
from engine.reports.markup import Html, tag
from engine.reports.wording import Money, number


class _Figure(NamedTuple):
    name: str
    read: Callable[[Plan], float]
    write: Callable[[float], str]
    is_count: bool = False
    more_is_better: bool = False


def figures(day: Day, plan: Plan | None, savings: Savings | None) -> Html:
    """Six cards. With no plan they are blank, and with no fair baseline they make no comparison."""
    return against(day, plan, savings.baseline if savings and savings.comparable else None, "Baseline")


def against(day: Day, plan: Plan | None, baseline: Plan | None, called: str) -> Html:
    """The cards, each compared with another plan that serves the same stops."""
    money = Money.of(day, plan) if plan else Money(day.prices.currency)
    digits = int(plan is not None and plan.fuel_l < 100)

    def distance(km: float) -> str:
        return plain(1_000 * km) if in_file_units(day) else f"{number(km)} km"

    unknown = ("Fuel", "CO₂e") if in_file_units(day) else ()
    cards = []
    for figure in (
        _Figure("Cost", lambda plan: plan.total_cost, money),
        _Figure("Fuel", lambda plan: plan.fuel_l, lambda litres: f"{number(litres, digits)} L"),
        _Figure("CO₂e", lambda plan: plan.co2e_kg, lambda mass: f"{number(mass)} kg"),
        _Figure("Distance", lambda plan: plan.distance_km, distance),
        _Figure("Vehicles", lambda plan: len(plan.routes), number, True),
        _Figure("Stops on time", lambda plan: plan.stops_on_time, number, True, True),
    ):
        shown = figure.write(figure.read(plan)) if plan and figure.name not in unknown else "–"
        value = tag("b", shown, css="gh-value")
        out_of = tag("small", f" of {day.order_count:,}" if plan and figure.more_is_better else "")
        change = (
            _change(figure, figure.read(plan), figure.read(baseline), called)
            if plan and baseline and not unknown
            else []
        )
        parts = (tag("div", figure.name, *change[:1]), tag("div", value, out_of), tag("div", *change[1:]))
        cards.append(tag("div", *parts, css="gh-figure", data_figure=figure.name))
    return tag("div", *cards, css="gh-headline")


def _change(figure: _Figure, ours: float, theirs: float, called: str) -> list[str]:
    """A badge with the difference, and the baseline's own figure."""
    gap = ours - theirs
    size = number(abs(gap)) if figure.is_count or not theirs else f"{abs(gap) / theirs * 100:.1f} %"
    if size in ("0", "0.0 %"):
        badge = tag("span", "same", css="gh-change")
    else:
        verdict = "gh-better" if (gap > 0) == figure.more_is_better else "gh-worse"
        badge = tag("span", f"{'+' if gap > 0 else '−'}{size}", css=f"gh-change {verdict}")
    return [badge, f"{called} {figure.write(theirs)}"]
