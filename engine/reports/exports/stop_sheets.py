"""The workbook's sheets with a row for each order: Stops and Unassigned."""

from collections.abc import Sequence

from engine.files.plans import stops_sheet
from engine.files.plans.csv_columns import NO_VEHICLE
from engine.files.versions import FORMAT
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.stops import Stop
from engine.reports import wording, working_day
from engine.reports.exports.sheets import (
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
    Style,
    Styled,
)
from engine.reports.exports.visits import OwnColumns, Round, Visit, left_out

Row = dict[str, object]

LEADING = (
    Column(stops_sheet.VEHICLE, TEXT),
    Column(stops_sheet.NUMBER, EXACT),
    Column(stops_sheet.STOP, TEXT),
)
HIDDEN = tuple(Column(heading, EXACT, 12, hidden=True) for heading in stops_sheet.HIDDEN)


def mass_style(day: Day) -> Style:
    """Whole kilograms, unless an order has decimals."""
    masses = (mass for stop in day.stops for mass in (stop.delivery_kg, stop.pickup_kg))
    return WHOLE if all(mass == round(mass) for mass in masses) else TENTHS


def volume_style(day: Day) -> Style:
    """Likewise for volumes."""
    volumes = (volume for stop in day.stops for volume in (stop.delivery_volume, stop.pickup_volume))
    return WHOLE if all(volume == round(volume) for volume in volumes) else HUNDREDTHS


def volume_headings(day: Day) -> tuple[str, str]:
    """For deliveries and pickups. They differ from those of the weights, whatever the unit is called."""
    unit = "volume" if day.volume_unit == "kg" else day.volume_unit
    return f"Deliver ({unit})", f"Pick up ({unit})"


def write_stops(sheet: Sheet, day: Day, plan: Plan, rounds: Sequence[Round]) -> None:
    """Every order, served or not. The hidden columns hold the exact timetable, for reading it back."""
    ours = [
        *LEADING,
        *(Column(heading, TEXT) for heading in ("Name", "Status")),
        *(Column(heading, CLOCK) for heading in ("Arrives", "Service starts", "Service ends", "Leaves")),
        *_order_columns(day),
        Column("Drive here (km)", TENTHS),
        Column("Advised speed (km/h)", WHOLE),
        *(Column(heading, HUNDREDTHS) for heading in ("Tonne-km", "CO₂e (kg)", "CO₂e, well to wheel (kg)")),
        Column("Remarks", WRAPPED),
        *_position_columns(day),
    ]
    own = OwnColumns(day, (column.heading for column in (*ours, *HIDDEN)))
    rows = [_served(day, each, visit) | own.of(visit.place) for each in rounds for visit in each.stops]
    for order, stop in left_out(day, plan):
        about: Row = {stops_sheet.VEHICLE: NO_VEHICLE, stops_sheet.STOP: order.id, "Remarks": order.reason}
        rows.append(about | {"Status": Styled("Unassigned", ALERT)} | _order(day, stop) | own.of(stop))
    write_rows(sheet, [*ours, *_own_columns(own), *HIDDEN], rows, frozen=3)
    # On paper, the columns up to the remarks are as many as stay legible.
    sheet.page.print_area(0, 0, len(rows), [column.heading for column in ours].index("Remarks"))


def write_unassigned(sheet: Sheet, day: Day, plan: Plan) -> None:
    """Each order that is not served, with its reason."""
    ours = [
        *(Column(heading, TEXT) for heading in ("Id", "Name", "Why")),
        Column("Reason", WRAPPED, 60),
        *_order_columns(day),
        *_position_columns(day),
    ]
    own = OwnColumns(day, (column.heading for column in ours))
    rows: list[Row] = [
        {"Id": order.id, "Why": wording.WHY_LEFT_OUT[order.kind], "Reason": order.reason}
        | _order(day, stop)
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


def _order_columns(day: Day) -> list[Column]:
    return [
        *(Column(heading, CLOCK) for heading in ("Window from", "Window to")),
        *(Column(heading, mass_style(day)) for heading in ("Deliver (kg)", "Pick up (kg)")),
        *(
            Column(heading, volume_style(day))
            for heading in volume_headings(day)
            if working_day.uses_volume(day)
        ),
        *([Column("Needs", TEXT)] if any(stop.skills for stop in day.stops) else []),
        *([Column("Priority", WHOLE)] if any(stop.priority for stop in day.stops) else []),
    ]


def _position_columns(day: Day) -> list[Column]:
    return [Column(heading, DEGREES) for heading in ("Latitude", "Longitude") if day.has_coordinates]


def _own_columns(own: OwnColumns) -> list[Column]:
    return [Column(heading, TEXT) for heading in own.headings]


def _order(day: Day, stop: Stop | None) -> Row:
    if stop is None:
        return {}
    order: Row = {
        "Name": stop.name,
        "Window from": stop.window_start_s,
        "Window to": stop.window_end_s,
        "Deliver (kg)": stop.delivery_kg or None,
        "Pick up (kg)": stop.pickup_kg or None,
        **dict(
            zip(volume_headings(day), (stop.delivery_volume or None, stop.pickup_volume or None), strict=True)
        ),
        "Needs": ", ".join(stop.skills),
        "Priority": stop.priority or None,
    }
    return order if stop.lat is None else order | {"Latitude": stop.lat, "Longitude": stop.lon}


def _served(day: Day, each: Round, visit: Visit) -> Row:
    leg = visit.leg
    onward = visit.onward
    share = visit.share
    assert onward is not None
    assert share is not None
    stress = ALERT if leg.late_s else {}
    return {
        **cells_read_back(each, visit),
        **_order(day, visit.place),
        "Status": Styled(visit.status.capitalize(), stress),
        "Arrives": leg.arrive_s,
        "Service starts": Styled(leg.start_s, stress),
        "Service ends": leg.end_s,
        "Leaves": onward.depart_s,
        "Drive here (km)": leg.distance_km,
        "Advised speed (km/h)": leg.cruise_kmh,
        "Tonne-km": share.tonne_km,
        "CO₂e (kg)": share.co2e_kg,
        "CO₂e, well to wheel (kg)": share.co2e_well_to_wheel_kg,
        "Remarks": Styled(visit.remarks, stress),
    }


def cells_read_back(each: Round, visit: Visit) -> Row:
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
