"""From each format of a saved scenario to the next.

A document has not been checked yet, so whatever is not of the expected shape is left for the reader to name.
"""

from collections.abc import Callable, Iterator
from typing import Any

Document = dict[str, Any]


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


def _listed(data: object) -> list[object]:
    return data if isinstance(data, list) else []


# From format 1 to 2, and onwards. A new key whose default means what older files meant needs none.
MIGRATIONS: tuple[Callable[[Document], Document], ...] = (_without_breaks,)
