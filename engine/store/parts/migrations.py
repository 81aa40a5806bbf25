"""From each format of a saved scenario to the next.

A document has not been checked yet, so whatever is not of the expected shape is left for the reader to name.
"""

import datetime as dt
import re
from collections.abc import Callable, Iterator
from typing import Any

Document = dict[str, Any]

# The sentences among a day's notes in which format 2 kept its origin. They must never be reworded here.
_PLANNED_FOR_OTHER = {
    "The routes that were saved with this day had been planned for other legs.": ["legs"],
    "The routes that were saved with this day had been planned for other depots or stops.": [
        "depots",
        "stops",
    ],
}
_GENERATED = "The orders are generated."
_LEARNED = re.compile(r"Learned figures are in this day: (.+?)(?:, for (\d{4}-\d\d-\d\d))?\.", re.S)


def _without_breaks(document: Document) -> Document:
    """Format 1 knew no breaks, and in format 2 they are the default."""
    if isinstance(day := document.get("day"), dict):
        day.setdefault("rules", {})
    for parts in _holders_of_parts(document):
        if isinstance(parts, dict) and isinstance(rules := parts.get("rules"), dict):
            rules.setdefault("break_after_s", None)
    return document


def _holders_of_parts(document: Document) -> Iterator[object]:
    yield from (document.get("day"), document.get("planned_for"), *_listed(document.get("pins")))
    if isinstance(comparison := document.get("comparison"), dict):
        for holder in (comparison, comparison.get("control"), *_listed(comparison.get("outcomes"))):
            if isinstance(holder, dict):
                yield holder.get("day")


def _with_origin(document: Document) -> Document:
    """Format 3 has the key `origin` for what format 2 said in the day's notes.

    The notes on generated orders and learned figures stay, since they are also remarks for the reader.
    """
    day = document.get("day")
    if not isinstance(day, dict):
        return document
    notes = _listed(day.get("notes"))
    flags = [sentence for sentence in _PLANNED_FOR_OTHER if sentence in notes]
    if flags:
        day["notes"] = [note for note in notes if note not in flags]
    plan = document.get("plan")
    # The command line handed the notes on to routes that it had searched anew, which they are not about.
    if not isinstance(plan, dict) or plan.get("search"):
        flags = []
    origin = {
        "generated": _GENERATED in notes,
        "learned": list(_learned_in(notes)),
        "routes": {"planned_for_other": [part for flag in flags for part in _PLANNED_FOR_OTHER[flag]]},
    }
    return {"origin": origin, **document}


def _learned_in(notes: list[object]) -> Iterator[Document]:
    for note in notes:
        if isinstance(note, str) and (found := _LEARNED.fullmatch(note)):
            title, date = found.groups()
            if date is None or _is_date(date):
                yield {"title": title, "date": date}


def _is_date(text: str) -> bool:
    try:
        dt.date.fromisoformat(text)
    except ValueError:
        return False
    return True


def _listed(data: object) -> list[object]:
    return data if isinstance(data, list) else []


# From format 1 to 2, and onwards. A new key whose default means what older files meant needs none.
MIGRATIONS: tuple[Callable[[Document], Document], ...] = (_without_breaks, _with_origin)
