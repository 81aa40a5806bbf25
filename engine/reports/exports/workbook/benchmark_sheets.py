"""The workbook of a Solomon or VRPLIB day, in the file's bare numbers: it has no clock, fuel or driver."""

from collections.abc import Sequence

from engine.files.plans import stops_sheet
from engine.files.plans.csv_columns import NO_VEHICLE
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.reports import file_units
from engine.reports.exports import headings
from engine.reports.exports.visits import NamedRoute, Visit
from engine.reports.exports.workbook.assumptions_sheet import write_facts
from engine.reports.exports.workbook.stop_sheets import HIDDEN, LEADING, Row, cells_read_back, write_rows
from engine.reports.exports.workbook.worksheet import EXACT, WRAPPED, Book, Column

_FIGURES = (
    headings.DISTANCE_HERE,
    headings.ARRIVES,
    headings.SERVICE_STARTS,
    headings.WINDOW_FROM,
    headings.WINDOW_TO,
    headings.DELIVER,
    headings.PICK_UP,
)


def write_benchmark(book: Book, day: Day, plan: Plan, routes: Sequence[NamedRoute]) -> None:
    """A summary with the assumptions, and the stops."""
    totals = [
        ("Total cost", plan.total_cost),
        ("Stops served", plan.stops_served),
        ("Unassigned", len(plan.unassigned)),
        ("Vehicles used", len(plan.routes)),
        *(("Broken rule", text) for text in plan.violations),
    ]
    write_facts(
        book.sheet("Summary", landscape=False), "Plan", {"Totals": totals, **file_units.assumptions(day)}
    )
    rows = [cells_read_back(each, visit) | _figures(visit) for each in routes for visit in each.stops]
    rows += [
        {stops_sheet.VEHICLE: NO_VEHICLE, stops_sheet.STOP: order.id, headings.REMARKS: order.reason}
        for order in plan.unassigned
    ]
    columns = [
        *LEADING,
        *(Column(heading, EXACT) for heading in _FIGURES),
        Column(headings.REMARKS, WRAPPED),
        *HIDDEN,
    ]
    write_rows(book.sheet("Stops"), columns, rows, frozen=3)


def _figures(visit: Visit) -> Row:
    leg = visit.leg
    stop = visit.place
    times = (leg.arrive_s, leg.start_s, stop.window_start_s, stop.window_end_s)
    values = (1_000 * leg.distance_km, *times, stop.delivery_kg, stop.pickup_kg)
    rounded = (None if value is None else round(value, 3) for value in values)
    return {**dict(zip(_FIGURES, rounded, strict=True)), headings.REMARKS: visit.remarks}
