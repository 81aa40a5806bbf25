"""Matching what users write to the names that are known, and quoting it back to them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

from engine.problem import words

_LISTED = 5


def folded(text: str) -> str:
    """Text without its case and accents."""
    if text.isascii():
        return text.lower()
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())


def key(name: str) -> str:
    """A name's letters and digits alone, so that `Delivery (kg)` equals `delivery_kg`."""
    return re.sub(r"[\W_]", "", folded(name))


def nearest(name: str, known: Iterable[str], *, likeness: float = 0.6) -> str | None:
    """The known name most like this one, if any is at least that alike, from 0 to 1."""
    by_key = {key(candidate): candidate for candidate in known}
    matches = difflib.get_close_matches(key(name)[:60], by_key, n=1, cutoff=likeness)
    return by_key[matches[0]] if matches else None


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, on one line and not too long."""
    text = " ".join(str(value).split())
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'


def listed(items: Sequence[object], limit: int = _LISTED) -> str:
    """A file may have thousands of anything, so a message about one names only the first few."""
    return words.listed(items, limit)


def rows_named(numbers: Sequence[int]) -> str:
    """`row 3`, or `rows 3, 7 and 9`."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"


def letter(position: int) -> str:
    """A column's letter in a spreadsheet: 0 is A and 26 is AA."""
    before, last = divmod(position, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
