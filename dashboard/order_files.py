"""Reading a file of further orders with the stops' own forgiving reader. It knows nothing of Streamlit."""

from dataclasses import dataclass
from typing import IO, Any

from engine import Day, InputError, Stop
from engine.editing.orders import as_orders_of
from engine.files.review import Choices, Question, review
from engine.files.source import load
from engine.reports.adjustments import some


@dataclass(frozen=True, kw_only=True)
class Orders:
    """What a file would add, with `doubts` to show first, or else the `question` of a sheet or date."""

    stops: tuple[Stop, ...] = ()
    summary: str = ""
    doubts: tuple[str, ...] = ()
    question: Question | None = None


def read_orders(day: Day, file: IO[bytes], answers: dict[str, Any]) -> Orders:
    """`answers` are by a question's topic. Raises InputError if the file cannot be used."""
    depot, loaded = day.depots[0], load(file)
    found = review(loaded, Choices(depot=(depot.lat or 0.0, depot.lon or 0.0), **answers))
    if found.question is not None:
        if found.question.topic in ("sheet", "date") and found.question.options:
            return Orders(question=found.question)
        raise InputError(str(found.question))
    assert found.day is not None
    table = found.tables.get("stops")
    if table is None:
        raise loaded.error("This is a whole day, and not a table of orders. Upload it in the sidebar.")
    read, has_ids = found.day.stops, any(column.read_as == "id" for column in table.columns)
    stops = as_orders_of(day, read, own_ids=has_ids)
    doubts = [f"Left out: {row.reason}" for row in found.day.set_aside]
    known = {stop.id for stop in day.stops}
    if changed := [stop.label for stop in stops if stop.id in known]:
        doubts.append(f"These replace the orders with the same id and position: {some(changed)}.")
    pairs = zip(read, stops, strict=True)
    if has_ids and (renamed := [f"{old.id} as “{new.id}”" for old, new in pairs if old.id != new.id]):
        doubts.append(
            f"Other places have these ids, so the orders are added under new ones: {some(renamed)}."
        )
    return Orders(stops=tuple(stops), summary=table.summary, doubts=(*doubts, *table.notes))
