"""A driver's page: where to go, how fast, and what to hand over."""

from collections.abc import Container, Sequence

from engine.files.spreadsheet import cells
from engine.problem.day import Day
from engine.problem.loads import WEIGHT
from engine.problem.plan import Leg
from engine.problem.stops import Stop
from engine.problem.words import clock, counted
from engine.reports import wording, working_day
from engine.reports.colours import FAINT
from engine.reports.exports import headings
from engine.reports.exports.visits import NamedRoute, Visit
from engine.reports.exports.workbook.load_columns import LoadColumns, load_columns
from engine.reports.exports.workbook.stop_sheets import Row
from engine.reports.exports.workbook.worksheet import (
    ALERT,
    BOLD,
    CLOCK,
    MUTED,
    TENTHS,
    TEXT,
    TITLE,
    WHOLE,
    WRAPPED,
    Column,
    Sheet,
    Styled,
)
from engine.reports.loads import on_board

_LONGEST_DETAILS = 240
_LOAD_DECIMALS = 9  # A load is a running sum, which would leave 1e-13 on an empty vehicle.
_LONGEST_VIOLATIONS = 600
_SHORTEST_DRIVE_KM = 0.05  # Anything less is shown as 0.0.


def write_driver(sheet: Sheet, day: Day, each: NamedRoute, repeated: Container[str]) -> None:
    """A row reads as the day goes: drive, arrive, serve, leave. `repeated` own columns are left out."""
    route = each.route
    loads = load_columns(day)
    start: Row = {
        headings.STOP: each.depot.label,
        headings.LEAVE: route.depart_s,
        headings.DETAILS: _details(each.depot, repeated),
    }
    start |= _on_board(loads, route.legs[0])
    by_heading = [start, *(_row(visit, loads, repeated) for visit in each.visits)]
    # Without its empty columns, the page prints larger.
    optional = {headings.REMARKS, headings.DETAILS}
    optional |= {column.heading for load in loads for column in (load.deliver, load.pick_up)}
    optional |= {load.on_board.heading for load in loads if load.dimension != WEIGHT}
    empty = {name for name in optional if not any(_shown(row.get(name)) for row in by_heading)}
    columns = [column for column in _columns(day, loads) if column.heading not in empty]
    rows = [[row.get(column.heading) for column in columns] for row in by_heading]

    sheet.page.set_tab_color(each.colour)
    sheet.fit(columns, rows)
    sheet.line(each.vehicle, TITLE)
    sheet.line(
        f"{each.kind.label}: {counted(len(each.stops), 'stop')}, {wording.number(route.distance_km)} km. "
        f"Leave at {clock(route.depart_s)}, back at {clock(route.return_s)}.    Date: ______________"
    )
    advice = "Cruise at the advised speed only where limits, traffic and weather allow it."
    if day.roads:
        advice = "The speed is for the drive's fastest stretch. Limits, traffic and weather come first."
    sheet.line(advice, MUTED)
    if reserve := working_day.reserve(route):
        sheet.line(reserve, BOLD)
    if route.violations:
        sheet.line(f"This route breaks the rules. {' '.join(route.violations)}"[:_LONGEST_VIOLATIONS], ALERT)
    places = {place.id: place for place in day.places}
    in_order: list[Sequence[object]] = [rows[0]]
    for leg, row in zip(route.legs, rows[1:], strict=True):
        in_order += [*working_day.break_lines(leg, places), row]
    sheet.table(columns, in_order, heading_lines=2, row_lines=1.8)


def _columns(day: Day, loads: Sequence[LoadColumns]) -> list[Column]:
    return [
        Column(headings.NUMBER, WHOLE, 4.5),
        Column(headings.STOP, WRAPPED | BOLD, 26),
        Column(headings.DRIVE, TENTHS),
        # Among streets the figure is only a ceiling, so it must not look like a speed to keep up.
        Column(headings.SPEED_CEILING, WHOLE) if day.roads else Column(headings.ADVISED_SPEED, WHOLE | BOLD),
        Column(headings.ARRIVE, CLOCK | BOLD),
        Column(headings.WINDOW, WRAPPED, 14),
        Column(headings.START_SERVICE, CLOCK),
        *(load.deliver for load in loads),
        *(load.pick_up for load in loads),
        Column(headings.LEAVE, CLOCK | BOLD),
        *(load.on_board for load in loads),
        Column(headings.REMARKS, WRAPPED, 18),
        Column(headings.DETAILS, WRAPPED | {"font_size": 9}, 32),
        Column(headings.DONE, TEXT | {"left": 1, "right": 1, "left_color": FAINT, "right_color": FAINT}, 7),
    ]


def _on_board(loads: Sequence[LoadColumns], leg: Leg) -> Row:
    return {load.on_board.heading: round(on_board(leg, load.dimension), _LOAD_DECIMALS) for load in loads}


def _shown(cell: object) -> object:
    return cell.value if isinstance(cell, Styled) else cell


def _row(visit: Visit, loads: Sequence[LoadColumns], repeated: Container[str]) -> Row:
    leg = visit.leg
    stop = visit.place
    speed = leg.cruise_kmh if leg.distance_km >= _SHORTEST_DRIVE_KM else None
    drive = {
        headings.DRIVE: leg.distance_km,
        headings.ADVISED_SPEED: speed,
        headings.SPEED_CEILING: speed,
        headings.ARRIVE: leg.arrive_s,
    }
    if visit.onward is None:
        return {headings.STOP: f"Back at {stop.label}", **drive}
    stress = ALERT if leg.late_s else {}
    return {
        headings.NUMBER: visit.number,
        headings.STOP: stop.label,
        **drive,
        headings.WINDOW: wording.window(stop),
        headings.START_SERVICE: Styled(leg.start_s, stress),
        **{heading: cell for load in loads for heading, cell in load.order_cells(stop).items()},
        headings.LEAVE: visit.onward.depart_s,
        **_on_board(loads, visit.onward),
        headings.REMARKS: Styled(
            ", ".join(filter(None, [working_day.needs(stop), visit.remarks_but_breaks])), stress
        ),
        headings.DETAILS: _details(stop, repeated),
    }


def _details(place: Stop, repeated: Container[str]) -> str:
    """The id and position, and the user's own columns, where an address or a phone number would be."""
    ours = [f"Id {place.id}"] if place.name else []
    ours += [] if place.lat is None else [f"{place.lat:.5f}, {place.lon:.5f}"]
    extras = ((heading, value) for heading, value in place.extras if value != "" and heading not in repeated)
    own = "; ".join(f"{heading}: {cells.text(value)}" for heading, value in extras)
    own = own if len(own) <= _LONGEST_DETAILS else f"{own[: _LONGEST_DETAILS - 1]}…"
    return "\n".join(filter(None, [own, " · ".join(ours)]))
