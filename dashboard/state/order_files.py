"""The files that Adjust takes: further orders, by the stops' own forgiving reader, and today's routes."""

from dataclasses import dataclass, field, replace
from typing import IO, Any

import engine
from engine import Day, InputError, Itinerary, Stop
from engine.editing import locking
from engine.editing.orders import as_orders_of
from engine.editing.today import checked_today
from engine.files.common import volumes
from engine.files.day_review import Choices, Question, review
from engine.files.spreadsheet.source import load
from engine.reports.adjustments import some


@dataclass(frozen=True, kw_only=True)
class Orders:
    """What a file would add, with `doubts` to show first, or else the `question` of a sheet or date."""

    stops: tuple[Stop, ...] = ()
    pins: dict[str, str] = field(default_factory=dict)  # the vehicle of each pinned order
    summary: str = ""
    doubts: tuple[str, ...] = ()
    question: Question | None = None


def read_orders(day: Day, file: IO[bytes], answers: dict[str, Any]) -> Orders:
    """`answers` are by a question's topic. Raises InputError if the file cannot be used."""
    depot = day.depots[0]
    loaded = load(file)
    found = review(loaded, Choices(depot=(depot.lat or 0.0, depot.lon or 0.0), **answers), known=day)
    if found.question is not None:
        if found.question.topic in ("sheet", "date") and found.question.options:
            return Orders(question=found.question)
        raise InputError(str(found.question))
    assert found.day is not None
    table = found.tables.get("stops")
    if table is None:
        raise loaded.error("This is a whole day, and not a table of orders. Upload it in the sidebar.")
    read = found.day.stops
    has_ids = any(column.read_as == "id" for column in table.columns)
    stops = as_orders_of(day, read, own_ids=has_ids)
    doubts = [f"Left out: {row.reason}" for row in found.day.set_aside]
    if volumes.has_volumes(stops) and found.day.volume_unit != day.volume_unit:
        headings = [column.heading for column in table.columns if column.read_as in volumes.OF_STOPS]
        factor, doubt = _conversion(day, volumes.unit_in(found.day.volume_unit), headings)
        stops = [
            replace(
                stop, delivery_volume=factor * stop.delivery_volume, pickup_volume=factor * stop.pickup_volume
            )
            for stop in stops
        ]
        doubts.append(doubt)
    known = {stop.id for stop in day.stops}
    if changed := [stop.label for stop in stops if stop.id in known]:
        doubts.append(f"These replace the orders with the same id and position: {some(changed)}.")
    pairs = list(zip(read, stops, strict=True))
    vehicles = locking.pins(found.day)
    pins = {new.id: vehicles[old.id] for old, new in pairs if old.id in vehicles}
    if has_ids and (renamed := [f"{old.id} as “{new.id}”" for old, new in pairs if old.id != new.id]):
        doubts.append(
            f"Other places have these ids, so the orders are added under new ones: {some(renamed)}."
        )
    return Orders(stops=tuple(stops), pins=pins, summary=table.summary, doubts=(*doubts, *table.notes))


def read_today(day: Day, file: IO[bytes]) -> tuple[Itinerary, ...]:
    """Today's routes. Raises InputError, naming the file, if they cannot be read or do not fit the day."""
    routes = engine.read_routes(file, day=day)
    try:
        return checked_today(day, routes)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None


def _conversion(day: Day, unit: str, headings: list[str]) -> tuple[float, str]:
    """What turns the file's volumes into the day's, and a remark. The reader takes bare ones for m³."""
    theirs = volumes.UNITS[unit]
    ours = volumes.UNITS.get(volumes.unit_in(day.volume_unit))
    if ours is None or (unit == "m3" and not any(map(volumes.unit_in, headings))):
        return 1.0, f"The file’s volumes are taken to be in {day.volume_unit}, like the day’s."
    if theirs.kind == ours.kind:
        return theirs.size / ours.size, f"The file’s {theirs.label} are converted to {ours.label}."
    return (
        0.0,
        f"The file’s volumes are in {theirs.label} and the day’s in {ours.label}, so they are not used.",
    )
