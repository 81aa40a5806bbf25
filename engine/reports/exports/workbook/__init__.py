"""A plan as an Excel workbook: for the manager its figures and tables, and for each driver a page."""

import io
from collections.abc import Sequence

from xlsxwriter import Workbook

from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.units import in_file_units
from engine.reports.exports.visits import NamedRoute, named_routes
from engine.reports.exports.workbook.assumptions_sheet import write_assumptions
from engine.reports.exports.workbook.benchmark_sheets import write_benchmark
from engine.reports.exports.workbook.driver_sheet import write_driver
from engine.reports.exports.workbook.routes_sheet import write_routes
from engine.reports.exports.workbook.stop_sheets import write_stops, write_unassigned
from engine.reports.exports.workbook.summary_sheet import write_summary
from engine.reports.exports.workbook.worksheet import Book
from engine.reports.working_day import restated_columns


def as_workbook(day: Day, plan: Plan) -> bytes:
    """Every cell holds a value. There are no formulas, so every program shows the same figures."""
    content = io.BytesIO()
    routes = named_routes(day, plan)
    with Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        workbook.set_properties({"title": "Delivery plan", "comments": "Planned with Greenhaul"})
        write = write_benchmark if in_file_units(day) else _write_day
        write(Book(workbook), day, plan, routes)
    return content.getvalue()


def _write_day(book: Book, day: Day, plan: Plan, routes: Sequence[NamedRoute]) -> None:
    summary = book.sheet("Summary", landscape=False)
    routes_sheet, stops, unassigned = map(book.sheet, ("Routes", "Stops", "Unassigned"))
    assumptions = book.sheet("Assumptions", landscape=False)
    drivers = [book.sheet(each.vehicle) for each in routes]

    write_summary(summary, day, plan, routes)
    write_routes(routes_sheet, day, plan, routes, [sheet.name for sheet in drivers])
    write_stops(stops, day, plan, routes)
    write_unassigned(unassigned, day, plan)
    write_assumptions(assumptions, day, plan)
    repeated = restated_columns(day.stops)
    for sheet, each in zip(drivers, routes, strict=True):
        write_driver(sheet, day, each, repeated)
