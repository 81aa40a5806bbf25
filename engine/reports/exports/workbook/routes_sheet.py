"""The workbook's Routes sheet."""

from collections.abc import Callable, Sequence

from engine.problem.day import Day
from engine.problem.loads import VOLUME, WEIGHT
from engine.problem.plan import Plan, Route
from engine.reports import colours, loads, wording, working_day
from engine.reports.exports import headings
from engine.reports.exports.visits import NamedRoute
from engine.reports.exports.workbook.load_columns import load_columns
from engine.reports.exports.workbook.summary_sheet import cost_parts, part_name, time_out_s
from engine.reports.exports.workbook.worksheet import (
    ALERT,
    BOLD,
    CLOCK,
    HOURS,
    HUNDREDTHS,
    PERCENT,
    TENTHS,
    TEXT,
    TOTAL,
    WHOLE,
    WRAPPED,
    Column,
    Sheet,
    Styled,
)

Read = Callable[[NamedRoute], object]

_LINK = {"font_color": colours.BRAND, "underline": 1, "bold": True}


def write_routes(
    sheet: Sheet, day: Day, plan: Plan, routes: Sequence[NamedRoute], links: Sequence[str]
) -> None:
    """A row for each route, which links to its driver's sheet, and a row of totals."""
    parts = cost_parts(plan)
    money = f" ({day.prices.currency})" if day.prices.currency else ""
    extra = _rule_columns(day, plan)
    columns = [
        *(Column(heading, TEXT) for heading in (headings.VEHICLE, headings.TYPE)),
        *(Column(heading, WHOLE) for heading in (headings.STOPS, headings.LATE_STOPS)),
        *(Column(heading, CLOCK) for heading in (headings.LEAVES, headings.BACK)),
        Column(headings.TIME_OUT, HOURS),
        Column(headings.PEAK_LOAD, PERCENT),
        *(column for column, _ in extra),
        *(
            Column(name, TENTHS)
            for name in (headings.DISTANCE, headings.FUEL, headings.CO2E, headings.CO2E_WELL_TO_WHEEL)
        ),
        *(Column(part_name(part) + money, HUNDREDTHS) for part in parts),
        Column(headings.TOTAL_COST + money, HUNDREDTHS | BOLD),
        Column(headings.BROKEN_RULES, WRAPPED | ALERT, None if plan.violations else 9),
    ]

    def figures(priced: Plan | Route) -> list[float]:
        used = [priced.distance_km, priced.fuel_l, priced.co2e_kg, priced.co2e_well_to_wheel_kg]
        return [*used, *(priced.cost.parts[part] for part in parts), priced.cost.total]

    def row(each: NamedRoute, link: str) -> list[object]:
        route = each.route
        late = Styled(each.late_stops, ALERT if each.late_stops else {})
        return [
            *(Styled(each.vehicle, _LINK, link), each.kind.label, len(each.stops), late),
            *(route.depart_s, route.return_s, time_out_s(route)),
            loads.peak_share(route, each.kind, WEIGHT),
            *(read(each) for _, read in extra),
            *figures(route),
            " ".join(route.violations),
        ]

    rows = list(map(row, routes, links))
    counts = plan.stops_served, plan.stops_served - plan.stops_on_time
    total = [
        "Total",
        None,
        *counts,
        None,
        None,
        sum(map(time_out_s, plan.routes)),
        None,
        *[None] * len(extra),
        *figures(plan),
        None,
    ]
    sheet.fit(columns, [*rows, total])
    sheet.listing(columns, rows, frozen=1)
    # An empty row keeps the totals out of the sorting and filtering.
    sheet.page.set_row(sheet.row, 4)
    sheet.row += 1
    sheet.cells(total, [column.style | TOTAL | {"indent": int(column.style is TEXT)} for column in columns])


def _rule_columns(day: Day, plan: Plan) -> list[tuple[Column, Read]]:
    """The columns that are there only on a day that uses their rule, each with the way to read its cell."""
    found: list[tuple[Column, Read]] = []
    if working_day.uses_volume(day):
        peak = Column(f"{headings.PEAK_VOLUME} ({day.volume_unit})", load_columns(day)[VOLUME].on_board.style)
        found.append((peak, lambda each: loads.peak(each.route, VOLUME)))
        if any(kind.volume for kind in day.fleet):
            found.append(
                (
                    Column(headings.ROOM_USED, PERCENT),
                    lambda each: loads.peak_share(each.route, each.kind, VOLUME),
                )
            )
    if day.is_uncertain:
        found.append((Column(headings.RESERVE, WHOLE), lambda each: each.route.reserve_kg))
        found.append((Column(headings.RETURN_CHANCE, PERCENT), lambda each: each.route.return_chance))
    if len(day.depots) > 1:
        found.append((Column(headings.DEPOT, TEXT), lambda each: each.depot.label))
    if any(route.breaks for route in plan.routes):
        found.append(
            (
                Column(headings.BREAKS, TEXT),
                lambda each: ", ".join(map(working_day.break_times, each.route.breaks)),
            )
        )
    if day.locks:
        found.append(
            (Column(headings.LOCK, TEXT), lambda each: wording.sentence(working_day.lock(day, each.route)))
        )
    return found
