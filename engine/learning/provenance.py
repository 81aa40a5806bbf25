"""The note by which a saved day tells whose predictions are in it."""

import datetime as dt
import re

_MARK = re.compile(r"Learned figures are in this day: (.+?)(?:, for (\d{4}-\d\d-\d\d))?\.", re.S)


def mark(title: str, date: dt.date | None) -> str:
    return f"Learned figures are in this day: {title}{f', for {date}' if date else ''}."


def marked(note: str) -> tuple[str, dt.date | None] | None:
    """The predictor's title and the date, if the note is such a mark."""
    if not (found := _MARK.fullmatch(note)):
        return None
    try:
        return found[1], dt.date.fromisoformat(found[2]) if found[2] else None
    except ValueError:
        return None
