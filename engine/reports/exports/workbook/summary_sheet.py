"""The workbook's Summary sheet."""

from collections.abc import Iterator, Sequence

from engine.problem.day import Day
from engine.problem.plan import Plan, Route
from engine.problem.words import counted, duration
from engine.reports import colours, wording
from engine.reports.exports.visits import NamedRoute
from engine.reports.exports.workbook.worksheet import (
    BOLD,
    HOURS,
    HUNDREDTHS,
    MUTED,
    PERCENT,
    RULED,
    TENTHS,
    TEXT,
    TITLE,
    TOTAL,
    WHOLE,
    Sheet,
)

_LATE_STOPS_NAMED = 10


def write_summary(sheet: Sheet, day: Day, plan: Plan, routes: Sequence[NamedRoute]) -> None:
    """The totals, the cost by part, and whatever needs a decision."""
    sheet.set_widths([44, 18, 26])
    sheet.line("Delivery plan", TITLE)
    sheet.line(f"From {wording.depots(day)}: {wording.weather(plan.conditions)}", MUTED)
    sheet.section("The day", "", "")
    for name, value, style, unit in (
        ("Total cost", plan.total_cost, HUNDREDTHS | BOLD, day.prices.currency),
        ("Stops served", plan.stops_served, WHOLE, f"of {day.order_count:,}"),
        ("Stops on time", plan.stops_on_time, WHOLE, f"of {plan.stops_served:,}"),
        ("Vehicles used", len(plan.routes), WHOLE, ""),
        ("Distance", plan.distance_km, TENTHS, "km"),
        ("Time out of the depot", sum(map(time_out_s, plan.routes)), HOURS, "hours and minutes"),
        ("Fuel", plan.fuel_l, TENTHS, "litres"),
        ("CO₂e", plan.co2e_kg, TENTHS, "kg"),
        ("CO₂e, well to wheel", plan.co2e_well_to_wheel_kg, TENTHS, "kg"),
    ):
        sheet.cells([name, value, unit], [TEXT | RULED, style | RULED, TEXT | RULED | MUTED | {"indent": 1}])

    sheet.section("Cost", day.prices.currency, "Share")
    styles = [TEXT, HUNDREDTHS, PERCENT]
    parts = plan.cost.parts
    for part in cost_parts(plan):
        row = [part_name(part), parts[part], parts[part] / plan.total_cost]
        sheet.cells(row, [style | RULED for style in styles])
    sheet.cells(["Total", plan.total_cost, None], [style | TOTAL for style in styles])

    sheet.section("Needs attention", "", "")
    for text in (problems := list(_problems(plan, routes))):
        sheet.line(text, {"font_color": colours.ALERT})
    if not problems:
        sheet.line("Nothing: every stop is served on time, and no rule is broken.")


def _problems(plan: Plan, routes: Sequence[NamedRoute]) -> Iterator[str]:
    if plan.unassigned:
        yield f"{counted(len(plan.unassigned), 'stop')} not served. The sheet Unassigned says why."
    for each in routes:
        yield from (f"Broken rule. {each.vehicle}: {text}" for text in each.route.violations)
    late = [(visit, each) for each in routes for visit in each.stops if visit.leg.late_s]
    for visit, each in sorted(late, key=lambda pair: -pair[0].leg.late_s)[:_LATE_STOPS_NAMED]:
        yield f"{each.vehicle} is {duration(visit.leg.late_s)} late at {visit.place.label}."
    if len(late) > _LATE_STOPS_NAMED:
        yield f"The sheet Stops shows {counted(len(late) - _LATE_STOPS_NAMED, 'more late stop')}."


def cost_parts(plan: Plan) -> list[str]:
    return [part for part, cost in plan.cost.parts.items() if cost]


def part_name(part: str) -> str:
    return wording.COST_PARTS.get(part, part.replace("_", " ").capitalize())


def time_out_s(route: Route) -> float:
    return route.return_s - route.depart_s
