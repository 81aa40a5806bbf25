"""A plan as an Excel workbook: for the manager its figures and tables, and for each driver a page."""

import io
from collections.abc import Sequence

from xlsxwriter import Workbook

from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.units import in_file_units
from engine.reports.exports import overview, stop_sheets
from engine.reports.exports.benchmark_sheets import write_benchmark
from engine.reports.exports.driver_sheet import write_driver
from engine.reports.exports.sheets import Book
from engine.reports.exports.visits import Round, rounds_of
from engine.reports.working_day import restated_columns


def as_workbook(day: Day, plan: Plan) -> bytes:
    """Every cell holds a value. There are no formulas, so every program shows the same figures."""
    content = io.BytesIO()
    rounds = rounds_of(day, plan)
    with Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        workbook.set_properties({"title": "Delivery plan", "comments": "Planned with Greenhaul"})
        write = write_benchmark if in_file_units(day) else _write_day
        write(Book(workbook), day, plan, rounds)
    return content.getvalue()


def _write_day(book: Book, day: Day, plan: Plan, rounds: Sequence[Round]) -> None:
    summary = book.sheet("Summary", landscape=False)
    routes, stops, unassigned = map(book.sheet, ("Routes", "Stops", "Unassigned"))
    assumptions = book.sheet("Assumptions", landscape=False)
    drivers = [book.sheet(each.vehicle) for each in rounds]

    overview.write_summary(summary, day, plan, rounds)
    overview.write_routes(routes, day, plan, rounds, [sheet.name for sheet in drivers])
    stop_sheets.write_stops(stops, day, plan, rounds)
    stop_sheets.write_unassigned(unassigned, day, plan)
    overview.write_assumptions(assumptions, day, plan)
    repeated = restated_columns(day.stops)
    for sheet, each in zip(drivers, rounds, strict=True):
        write_driver(sheet, day, each, repeated)
