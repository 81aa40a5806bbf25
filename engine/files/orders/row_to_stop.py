"""From one row of a stops table to its stop."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.files.common import skills
from engine.files.common.coordinates import Position
from engine.files.common.ids import unused_id
from engine.files.orders import spreads
from engine.files.orders.coordinate_columns import check_place
from engine.files.orders.windows import Calendar
from engine.files.spreadsheet import cells, quantities
from engine.files.spreadsheet.grid import Cell, Row
from engine.files.spreadsheet.quoting import letter, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.files.spreadsheet.unit_words import unit_named
from engine.problem.checks import InputError
from engine.problem.loads import DIMENSIONS
from engine.problem.stops import Stop

AMOUNTS = tuple(f"{way}_{what}" for what in ("kg", "sd_kg", "volume") for way in ("delivery", "pickup"))
_AS_READ = ("name", "lat", "lon", "elevation_m", *AMOUNTS, "priority", "service_s")

Extras = tuple[tuple[str, str | float], ...]


def stop_of(table: Table, values: Values, others: Sequence[Position], **own: object) -> Stop:
    check_place(table, values, others)
    fields: Values = {name: values[name] for name in _AS_READ if name in values} | own
    try:
        return Stop(**fields, skills=skills.of_row(values))
    except InputError as error:
        if error.field in ("delivery_kg", "pickup_kg") and fields[error.field] < 0:
            complaint = "A weight cannot be negative. Correct it; goods to collect belong under pickup_kg."
            raise InputError(complaint, field=error.field) from None
        raise InputError(f"{error} Correct the cell.", field=error.field) from None


def salvaged(
    table: Table,
    calendar: Calendar,
    marked: Mapping[int, str],
    extras: Callable[[Row], Extras],
    row: Row,
    own_id: str,
) -> Stop:
    """What can be read of a bad row, so that the planner knows whom to call. Its position is not trusted."""
    values = dict(table.readable[row.number])
    order = Stop(id=own_id, name=values.get("name", ""), extras=extras(row))
    with suppress(InputError):
        start, end = calendar.window(row.number, values)
        order = replace(order, window_start_s=start, window_end_s=end)
    with suppress(InputError):
        weigh(table, values, pickup=marked.get(row.number) == "pickup")
        for name in values.keys() & {"delivery_kg", "pickup_kg"}:
            with suppress(InputError):
                order = replace(order, **{name: values[name]})
    return order


def count_merged_once(table: Table, records: dict[int, Values]) -> None:
    """A window that is merged over several rows holds for each, but a weight is that of them all."""
    for name in AMOUNTS:
        what = {"kg": "weight", "sd_kg": "spread", "volume": "volume"}[name.partition("_")[2]]
        below = table.layout.merged.get(table.matches[name].at, []) if name in table.matches else []
        if rows := [row for row in below if records.get(row, {}).pop(name, None)]:
            remark = f"The {what} is merged with the row above, and counts only there. Split it to share it."
            table.note(remark, rows, name)


def weigh(table: Table, values: Values, *, pickup: bool) -> None:
    """Apply the row's own unit, and count the load of a row that is marked as a pickup as one."""
    kg_per_unit = _apply_weight_unit(table, values) if "weight_unit" in values else 1.0
    spreads.to_kg(table, values, kg_per_unit)
    if pickup:
        _deliveries_as_pickups(values)


def _apply_weight_unit(table: Table, values: Values) -> float:
    """Convert the row's weights from the unit in its own cell, and return the factor."""
    kg_per_unit = 1.0
    unit = unit_named(values["weight_unit"])
    for name in spreads.OF_LOAD:
        if values.get(name):
            if unit not in quantities.KG:
                complaint = f"{quoted(values['weight_unit'])} is not a unit of weight. Use kg, t, lb or g."
                raise InputError(complaint, field="weight_unit")
            kg_per_unit = quantities.KG[unit] / quantities.KG[table.matches[name].unit or "kg"]
            values[name] *= kg_per_unit
    return kg_per_unit


def _deliveries_as_pickups(values: Values) -> None:
    """Move each amount, with its spread, unless the row gives a pickup of its own in that dimension."""
    for dimension in DIMENSIONS:
        delivery = dimension.delivery_field
        pickup = dimension.pickup_field
        if values.get(delivery, 0) > 0 and not values.get(pickup):
            values[pickup] = values.pop(delivery)
            if spreads.OF_LOAD.get(delivery) in values:
                values[spreads.OF_LOAD[pickup]] = values.pop(spreads.OF_LOAD[delivery])


def extra_headings(table: Table, marked: Mapping[int, str]) -> dict[int, str]:
    """A heading of its own for each column that a Stop has no field for, or holds in other terms."""
    kept = [
        "date",
        *(name for name in table.matches if table.columns[name].lenient),
        *(["type"] if "" in marked.values() else []),
    ]
    headings: dict[int, str] = {}
    for at in sorted({*table.unused(), *(table.matches[name].at for name in kept if name in table.matches)}):
        headings[at] = unused_id(table.layout.headings[at] or f"Column {letter(at)}", headings.values())
    return headings


def extras(headings: Mapping[int, str], row: Row) -> Extras:
    return tuple(
        (heading, _extra(row.cells[at]) if at < len(row.cells) else "") for at, heading in headings.items()
    )


def _extra(cell: Cell) -> str | float:
    return float(cell) if isinstance(cell, float | int) and not isinstance(cell, bool) else cells.shown(cell)
