"""A plan as a file for someone else: a workbook, a table, a map layer or a sat-nav's routes.

To change a column's heading, see `headings.py`. docs/reference/exports.md describes each form.
"""

from collections.abc import Callable

from engine.files.output import check_form
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.reports.exports.csv_table import as_csv
from engine.reports.exports.geojson import as_geojson
from engine.reports.exports.gpx import as_gpx
from engine.reports.exports.json_plan import as_json
from engine.reports.exports.visits import check_plan
from engine.reports.exports.workbook import as_workbook

__all__ = ["export"]

_WRITERS: dict[str, Callable[[Day, Plan], bytes]] = {
    "xlsx": as_workbook,
    "csv": as_csv,
    "geojson": as_geojson,
    "gpx": as_gpx,
    "json": as_json,
}


def export(day: Day, plan: Plan, form: str) -> bytes:
    """The content of a file that holds `plan`, as priced for `day`.

    `form` is `xlsx`, `csv`, `geojson`, `gpx` or `json`. Raises InputError for `geojson` and `gpx` unless
    the day `has_coordinates`.
    """
    check_form(day, form)
    check_plan(day, plan)
    return _WRITERS[form](day, plan)
