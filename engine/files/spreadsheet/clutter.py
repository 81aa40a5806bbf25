"""Rows that hold no data: totals, and lines drawn across a table."""

import re

from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.heading_words import Lexicon
from engine.files.spreadsheet.quoting import folded

TOTAL = re.compile(
    r"\b((grand|sub|sous|gran)[- ]?)?(tota+l(s|es?|en|i)?|totais|totaux)\b"
    r"|\b(gesamt|zwischen|end)?(summe|ergebnis)\b"
    r"|\b(gesamt|insgesamt|sum|suma|soma|somme|somma|som|eindtotaal)\b|^\*+$"
)


def is_rule(row: Row) -> bool:
    """Whether the row is only a line drawn across the table."""
    return all(re.fullmatch(r"[-=_*+`:]{3,}|", str(cell)) for cell in row.cells)


def is_word_for_total(text: str, lexicon: Lexicon) -> bool:
    """Whether the text says `Total` or `Sum of 12 orders`, with nothing in it that could be a name."""
    rest = TOTAL.sub(" ", folded(text))
    return rest != folded(text) and all(word.meanings for word in lexicon.words_of(re.sub(r"\d", " ", rest)))
