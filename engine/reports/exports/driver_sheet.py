"""A driver's page: where to go, how fast, and what to hand over."""

from collections.abc import Container, Sequence

from engine.files.spreadsheet import cells
from engine.problem.day import Day
from engine.problem.stops import Stop
from engine.problem.words import clock, counted
from engine.reports import wording, working_day
from engine.reports.colours import FAINT
from engine.reports.exports.sheets import (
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
from engine.reports.exports.stop_sheets import mass_style, volume_headings, volume_style
from engine.reports.exports.visits import Round, Visit

_LONGEST_DETAILS = 240
_SHORTEST_DRIVE_KM = 0.05  # Anything less is shown as 0.0.
_ADVISED = "Advised speed (km/h)"
_CEILING = "No faster than (km/h)"
_IF_USED = ("Deliver (kg)", "Pick up (kg)", "Remarks", "Details")


def write_driver(sheet: Sheet, day: Day, each: Round, repeated: Container[str]) -> None:
    """A row reads as the day goes: drive, arrive, serve, leave. `repeated` own columns are left out."""
    route = each.route
    depot = each.depot
    mass = mass_style(day)
    (deliver, pick_up, on_board) = _volume_headings(day)
    room = volume_style(day)
    columns = [
        Column("No.", WHOLE, 4.5),
        Column("Stop", WRAPPED | BOLD, 26),
        Column("Drive (km)", TENTHS),
        # Among streets the figure is only a ceiling, so it must not look like a speed to keep up.
        Column(_CEILING, WHOLE) if day.roads else Column(_ADVISED, WHOLE | BOLD),
        Column("Arrive", CLOCK | BOLD),
        Column("Window", WRAPPED, 14),
        Column("Start service", CLOCK),
        Column("Deliver (kg)", mass),
        Column(deliver, room),
        Column("Pick up (kg)", mass),
        Column(pick_up, room),
        Column("Leave", CLOCK | BOLD),
        Column("Load on leaving (kg)", mass),
        Column(on_board, room),
        Column("Remarks", WRAPPED, 18),
        Column("Details", WRAPPED | {"font_size": 9}, 32),
        Column("Done", TEXT | {"left": 1, "right": 1, "left_color": FAINT, "right_color": FAINT}, 7),
    ]
    start = {"Stop": depot.label, "Leave": route.depart_s, "Load on leaving (kg)": route.legs[0].load_kg}
    start |= {on_board: route.legs[0].volume, "Details": _details(depot, repeated)}
    by_heading = [start, *(_row(visit, repeated) | _volumes(day, visit) for visit in each.visits)]
    # Without its empty columns, the page prints larger.
    optional = (*_IF_USED, deliver, pick_up, on_board)
    empty = [name for name in optional if not any(_shown(row.get(name)) for row in by_heading)]
    columns = [column for column in columns if column.heading not in empty]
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
        sheet.line(f"This route breaks the rules. {' '.join(route.violations)}"[:600], ALERT)
    places = {place.id: place for place in day.places}
    in_order: list[Sequence[object]] = [rows[0]]
    for leg, row in zip(route.legs, rows[1:], strict=True):
        in_order += [*working_day.break_lines(leg, places), row]
    sheet.table(columns, in_order, heading_lines=2, row_lines=1.8)


def _volume_headings(day: Day) -> tuple[str, str, str]:
    return (*volume_headings(day), f"On board ({day.volume_unit})")


def _volumes(day: Day, visit: Visit) -> dict[str, object]:
    if visit.onward is None:
        return {}
    stop = visit.place
    amounts = stop.delivery_volume or None, stop.pickup_volume or None, round(visit.onward.volume, 9)
    return dict(zip(_volume_headings(day), amounts, strict=True))


def _shown(cell: object) -> object:
    return cell.value if isinstance(cell, Styled) else cell


def _row(visit: Visit, repeated: Container[str]) -> dict[str, object]:
    leg = visit.leg
    stop = visit.place
    speed = leg.cruise_kmh if leg.distance_km >= _SHORTEST_DRIVE_KM else None
    drive = {"Drive (km)": leg.distance_km, _ADVISED: speed, _CEILING: speed, "Arrive": leg.arrive_s}
    if visit.onward is None:
        return {"Stop": f"Back at {stop.label}", **drive}
    stress = ALERT if leg.late_s else {}
    return {
        "No.": visit.number,
        "Stop": stop.label,
        **drive,
        "Window": wording.window(stop),
        "Start service": Styled(leg.start_s, stress),
        "Deliver (kg)": stop.delivery_kg or None,
        "Pick up (kg)": stop.pickup_kg or None,
        "Leave": visit.onward.depart_s,
        "Load on leaving (kg)": visit.onward.load_kg,
        "Remarks": Styled(
            ", ".join(filter(None, [working_day.needs(stop), visit.remarks_but_breaks])), stress
        ),
        "Details": _details(stop, repeated),
    }


def _details(place: Stop, repeated: Container[str]) -> str:
    """The id and position, and the user's own columns, where an address or a phone number would be."""
    ours = [f"Id {place.id}"] if place.name else []
    ours += [] if place.lat is None else [f"{place.lat:.5f}, {place.lon:.5f}"]
    extras = ((heading, value) for heading, value in place.extras if value != "" and heading not in repeated)
    own = "; ".join(f"{heading}: {cells.text(value)}" for heading, value in extras)
    own = own if len(own) <= _LONGEST_DETAILS else f"{own[: _LONGEST_DETAILS - 1]}…"
    return "\n".join(filter(None, [own, " · ".join(ours)]))
