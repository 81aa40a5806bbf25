"""A plan as CSV, with a row for each leg. Its headings are in engine/files/plans/csv_columns.py."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from engine.files.plans import stops_sheet
from engine.files.plans.as_json import leg_fields
from engine.files.plans.csv_columns import HEADINGS, NO_VEHICLE
from engine.files.spreadsheet import cells
from engine.files.versions import FORMAT
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.stops import Stop
from engine.problem.units import Units
from engine.reports.exports.fields import left_out_fields, order_fields, rule_fields, share_fields
from engine.reports.exports.text import encodable
from engine.reports.exports.visits import OwnColumns, left_out, named_routes

# Text that a spreadsheet would turn into a number that has lost digits: 007, or a 13-digit article number.
_DIGITS_AT_RISK = re.compile(r"0\d+|\d{12,}")
# An id must also not become a date, a rounded number or a truth value: 3-4, 1.10, 2E5, MAR1, true.
_MONTH = (
    "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?"
    "|(nov|dec)(ember)?)"
)
_ID_AT_RISK = re.compile(
    rf"(?![1-9]\d{{0,10}}$|0$)[($€£.]?\d[\d .,:/%)-]*(e[+-]?\d+|[ap]m)?|true|false"
    rf"|{_MONTH}[ /-]?\d{{1,4}}|\d{{1,2}}[ /-]?{_MONTH}([ /-]?\d{{2,4}})?",
    re.IGNORECASE,
)
_IDS = ("vehicle", "vehicle_type", "from", "stop", "name")


def as_csv(day: Day, plan: Plan) -> bytes:
    """The legs in driving order and then the unassigned stops, with a byte-order mark for Excel."""
    # A column of the user's must not pass for the stop when the file is read back.
    of_rules = rule_fields(day)
    ours = (*HEADINGS, *of_rules(day.depots[0]))
    own = OwnColumns(day, (*ours, "to", stops_sheet.STOP), for_programs=True)
    text = io.StringIO()
    headings = (*ours, *own.headings)
    writer = csv.writer(text)
    units = Units.of(day)
    writer.writerow(map(cells.guarded, headings))
    for row, place in _rows(day, plan):
        if place is not None:
            row = (
                {**order_fields(place, units), "lat": place.lat, "lon": place.lon, **own.of(place)}
                | of_rules(place)
                | row
            )
        row["format"] = FORMAT
        writer.writerow(_cell(row.get(heading), heading in _IDS) for heading in headings)
    return encodable(text.getvalue()).encode("utf-8-sig")


def _rows(day: Day, plan: Plan) -> Iterator[tuple[dict[str, Any], Stop | None]]:
    clock = Units.of(day).clock
    for each in named_routes(day, plan):
        for visit in each.visits:
            row = {"vehicle": each.vehicle, "vehicle_type": each.route.vehicle_type, **leg_fields(visit.leg)}
            row |= {name: clock(row[f"{name}_s"]) for name in ("depart", "arrive", "start")}
            broken = " ".join(each.route.violations) if visit.onward is None else ""
            row |= {
                "stop": row.pop("to"),
                "status": visit.status,
                "remarks": ". ".join(filter(None, [visit.remarks, broken])),
            }
            row |= each.breaks_and_reserve if visit.onward is None else {}
            yield row | share_fields(visit.share), visit.place
    for order, stop in left_out(day, plan):
        row = {"vehicle": NO_VEHICLE, "stop": order.id, "status": "unassigned", "remarks": order.reason}
        yield row | left_out_fields(order, stop, Units.of(day)), stop


def _cell(value: object, is_id: bool) -> object:
    """`="007"` is the one way in which a CSV file can tell Excel and LibreOffice that a cell is text."""
    if isinstance(value, str) and (_ID_AT_RISK if is_id else _DIGITS_AT_RISK).fullmatch(value):
        return f'="{value}"'
    return int(value) if isinstance(value, float) and value.is_integer() else cells.guarded(value)
