"""The workbook's sheets with a row for each order: Stops and Unassigned."""

from collections.abc import Sequence

from engine.files.plans import stops_sheet
from engine.files.plans.csv_columns import NO_VEHICLE
from engine.files.versions import FORMAT
from engine.problem.day import Day
from engine.problem.loads import WEIGHT
from engine.problem.plan import Plan
from engine.problem.stops import Stop
from engine.reports import wording
from engine.reports.exports import headings
from engine.reports.exports.visits import NamedRoute, OwnColumns, Visit, left_out
from engine.reports.exports.workbook.load_columns import LoadColumns, load_columns
from engine.reports.exports.workbook.worksheet import (
    ALERT,
    CLOCK,
    DEGREES,
    EXACT,
    HUNDREDTHS,
    MUTED,
    TENTHS,
    TEXT,
    WHOLE,
    WRAPPED,
    Column,
    Sheet,
    Styled,
)

Row = dict[str, object]

LEADING = (
    Column(stops_sheet.VEHICLE, TEXT),
    Column(stops_sheet.NUMBER, EXACT),
    Column(stops_sheet.STOP, TEXT),
)
HIDDEN = tuple(Column(heading, EXACT, 12, hidden=True) for heading in stops_sheet.HIDDEN)


def write_stops(sheet: Sheet, day: Day, plan: Plan, routes: Sequence[NamedRoute]) -> None:
    """Every order, served or not. The hidden columns hold the exact timetable, for reading it back."""
    loads = load_columns(day)
    ours = [
        *LEADING,
        *(Column(heading, TEXT) for heading in (headings.NAME, headings.STATUS)),
        *(
            Column(heading, CLOCK)
            for heading in (headings.ARRIVES, headings.SERVICE_STARTS, headings.SERVICE_ENDS, headings.LEAVES)
        ),
        *_order_columns(day, loads),
        Column(headings.DRIVE_HERE, TENTHS),
        Column(headings.ADVISED_SPEED, WHOLE),
        *(
            Column(heading, HUNDREDTHS)
            for heading in (headings.TONNE_KM, headings.CO2E, headings.CO2E_WELL_TO_WHEEL)
        ),
        Column(headings.REMARKS, WRAPPED),
        *_position_columns(day),
    ]
    own = OwnColumns(day, (column.heading for column in (*ours, *HIDDEN)))
    rows = [_served(loads, each, visit) | own.of(visit.place) for each in routes for visit in each.stops]
    for order, stop in left_out(day, plan):
        about: Row = {
            stops_sheet.VEHICLE: NO_VEHICLE,
            stops_sheet.STOP: order.id,
            headings.REMARKS: order.reason,
        }
        rows.append(
            about | {headings.STATUS: Styled("Unassigned", ALERT)} | _order(loads, stop) | own.of(stop)
        )
    write_rows(sheet, [*ours, *_own_columns(own), *HIDDEN], rows, frozen=3)
    # On paper, the columns up to the remarks are as many as stay legible.
    sheet.page.print_area(0, 0, len(rows), [column.heading for column in ours].index(headings.REMARKS))


def write_unassigned(sheet: Sheet, day: Day, plan: Plan) -> None:
    """Each order that is not served, with its reason."""
    loads = load_columns(day)
    ours = [
        *(Column(heading, TEXT) for heading in (headings.ID, headings.NAME, headings.WHY)),
        Column(headings.REASON, WRAPPED, 60),
        *_order_columns(day, loads),
        *_position_columns(day),
    ]
    own = OwnColumns(day, (column.heading for column in ours))
    rows: list[Row] = [
        {headings.ID: order.id, headings.WHY: wording.WHY_LEFT_OUT[order.kind], headings.REASON: order.reason}
        | _order(loads, stop)
        | own.of(stop)
        for order, stop in left_out(day, plan)
    ]
    if rows:
        write_rows(sheet, [*ours, *_own_columns(own)], rows, frozen=1)
    else:
        sheet.set_widths([60, 60])
        sheet.line("Every stop is served.", MUTED)


def write_rows(sheet: Sheet, columns: Sequence[Column], rows: Sequence[Row], frozen: int) -> None:
    """Fill a sheet with one table, whose rows give their cells by heading."""
    cells = [[row.get(column.heading) for column in columns] for row in rows]
    sheet.fit(columns, cells)
    sheet.listing(columns, cells, frozen=frozen)


def _order_columns(day: Day, loads: Sequence[LoadColumns]) -> list[Column]:
    columns = [Column(headings.WINDOW_FROM, CLOCK), Column(headings.WINDOW_TO, CLOCK)]
    for load in loads:
        if load.is_used or load.dimension == WEIGHT:
            columns += [load.deliver, load.pick_up]
    if any(stop.skills for stop in day.stops):
        columns.append(Column(headings.NEEDS, TEXT))
    if any(stop.priority for stop in day.stops):
        columns.append(Column(headings.PRIORITY, WHOLE))
    return columns


def _position_columns(day: Day) -> list[Column]:
    return [
        Column(heading, DEGREES) for heading in (headings.LATITUDE, headings.LONGITUDE) if day.has_coordinates
    ]


def _own_columns(own: OwnColumns) -> list[Column]:
    return [Column(heading, TEXT) for heading in own.headings]


def _order(loads: Sequence[LoadColumns], stop: Stop | None) -> Row:
    if stop is None:
        return {}
    order: Row = {
        headings.NAME: stop.name,
        headings.WINDOW_FROM: stop.window_start_s,
        headings.WINDOW_TO: stop.window_end_s,
        headings.NEEDS: ", ".join(stop.skills),
        headings.PRIORITY: stop.priority or None,
    }
    for load in loads:
        order |= load.order_cells(stop)
    return order if stop.lat is None else order | {headings.LATITUDE: stop.lat, headings.LONGITUDE: stop.lon}


def _served(loads: Sequence[LoadColumns], each: NamedRoute, visit: Visit) -> Row:
    leg = visit.leg
    onward = visit.onward
    share = visit.share
    assert onward is not None
    assert share is not None
    stress = ALERT if leg.late_s else {}
    return {
        **cells_read_back(each, visit),
        **_order(loads, visit.place),
        headings.STATUS: Styled(visit.status.capitalize(), stress),
        headings.ARRIVES: leg.arrive_s,
        headings.SERVICE_STARTS: Styled(leg.start_s, stress),
        headings.SERVICE_ENDS: leg.end_s,
        headings.LEAVES: onward.depart_s,
        headings.DRIVE_HERE: leg.distance_km,
        headings.ADVISED_SPEED: leg.cruise_kmh,
        headings.TONNE_KM: share.tonne_km,
        headings.CO2E: share.co2e_kg,
        headings.CO2E_WELL_TO_WHEEL: share.co2e_well_to_wheel_kg,
        headings.REMARKS: Styled(visit.remarks, stress),
    }


def cells_read_back(each: NamedRoute, visit: Visit) -> Row:
    """What engine.files.plans.stops_sheet needs of a stop."""
    leg = visit.leg
    home = each.route.legs[-1]
    is_last = visit.number == len(each.stops)
    return {
        stops_sheet.VEHICLE: each.vehicle,
        stops_sheet.NUMBER: visit.number,
        stops_sheet.STOP: visit.place.id,
        "planned_vehicle": each.vehicle,
        "planned_type": each.route.vehicle_type,
        "planned_no": visit.number,
        "planned_id": visit.place.id,
        "depart_s": leg.depart_s,
        "cruise_kmh": leg.cruise_kmh,
        "start_s": leg.start_s,
        "home_depart_s": home.depart_s if is_last else None,
        "home_cruise_kmh": home.cruise_kmh if is_last else None,
        "plan_format": FORMAT,
        **(each.breaks_and_reserve if is_last else {}),
    }
