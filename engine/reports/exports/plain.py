"""A plan for other programs: as CSV, with a row for each leg, and as JSON."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from engine.files.plans import stops_sheet
from engine.files.plans.as_json import leg_fields, plan_document
from engine.files.plans.csv_columns import HEADINGS, NO_VEHICLE
from engine.files.spreadsheet import cells
from engine.files.versions import FORMAT
from engine.problem.day import Day
from engine.problem.plan import Plan, Unassigned
from engine.problem.stops import Stop
from engine.problem.units import PLANNERS_UNITS, Units
from engine.reports.allocation import Share, allocate
from engine.reports.exports.text import encodable
from engine.reports.exports.visits import OwnColumns, left_out, rounds_of
from engine.reports.working_day import STOP_FIELDS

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


def as_json(day: Day, plan: Plan) -> bytes:
    """What `plan_to_json` gives, and with each leg to a stop that stop's share of the CO2e."""
    document = plan_document(plan)
    shares = allocate(day, plan)
    for route in document["routes"]:
        for leg in route["legs"]:
            leg |= share_fields(shares.get(leg["to"]))
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def share_fields(share: Share | None) -> dict[str, float]:
    """A stop's share under the names that files give it."""
    if share is None:
        return {}
    return {
        "tonne_km": share.tonne_km,
        "allocated_co2e_kg": share.co2e_kg,
        "allocated_co2e_well_to_wheel_kg": share.co2e_well_to_wheel_kg,
    }


def order_fields(place: Stop, units: Units = PLANNERS_UNITS) -> dict[str, Any]:
    """What was ordered, under the names that files give it."""
    bounds = {"window_start": place.window_start_s, "window_end": place.window_end_s}
    return {
        "name": place.name,
        "delivery_kg": float(place.delivery_kg),
        "pickup_kg": float(place.pickup_kg),
        **{name: None if bound is None else units.clock(bound) for name, bound in bounds.items()},
    }


def rule_fields(day: Day) -> Callable[[Stop], dict[str, Any]]:
    """Reads a stop's volumes, skills and priority: those of them that any of the day's stops has."""
    names = [name for name in STOP_FIELDS if any(getattr(stop, name) for stop in day.stops)]
    return lambda stop: {
        name: ", ".join(stop.skills) if name == "skills" else getattr(stop, name) for name in names
    }


def left_out_fields(order: Unassigned, place: Stop | None, units: Units = PLANNERS_UNITS) -> dict[str, Any]:
    """Likewise. A bad row has no load rather than one of 0, since it may be what could not be read."""
    found = order_fields(place, units) if place else {}
    return {name: value or None for name, value in found.items()} if order.kind == "bad_row" else found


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
    for each in rounds_of(day, plan):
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
