"""Whether a cell's word stands for a depot, a customer or a pickup."""

import re
from functools import lru_cache

from engine.files.column_headings import meanings_of, words_of
from engine.files.spreadsheet.quoting import folded, key

_LETTERS = {"c": "customer", "d": "customer", "t": "customer", "p": "pickup"}
_MAIN = re.compile(r"\b(main|central[e]?|principal[e]?|our|the)\b|\b(haupt|zentral|hoofd)|\d+")


@lru_cache(maxsize=1_024)
def role_named(text: str) -> str:
    """`depot`, `pickup` or `customer` for a cell under `type`; the empty string if it is none of them."""
    meanings = meanings_of(text)
    if key(text) in _LETTERS:
        return _LETTERS[key(text)]
    if meanings and meanings <= {"depot", "origin", "from", "to", "stop"} and meanings - {"to", "stop"}:
        return "depot"
    if names_depot(text):
        return "depot"
    if meanings & {"delivery", "service"}:
        return "customer"
    if "pickup" in meanings:
        return "pickup"
    return "customer" if meanings & {"customer", "order", "stop"} else ""


def names_depot(text: str) -> bool:
    """Whether the text is a word for a depot and no more: `Warehouse` is, and `Home Depot` is not."""
    plain = _MAIN.sub(" ", folded(text[:40]))
    words = words_of(plain) if len(plain.split()) <= 4 else ()
    spelt_out = key(plain) in ("distributioncentre", "distributioncenter", "centrodedistribucion")
    return spelt_out or (len(words) == 1 and "depot" in words[0].meanings)
