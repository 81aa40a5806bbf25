"""From a heading to the meanings of its words."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from engine.files import column_headings
from engine.files.spreadsheet.quoting import folded

_LONGEST = 80
_MISSPELT = 0.85
_ENDINGS = ("", "s", "n", "e", "es", "en")
_SHORT_PARTS = ("id", "nr", "no", "kg", "to", "tw", "ab", "x", "y")
_SPELT_OUT = (
    (r"km\s*/\s*[hu]", " kmh "),
    (r"\bm\s*/\s*s\b", " ms "),
    (r"[€$£]", " eur "),
    (r"#(?=\d)|\bto.(?=deliver|collect|pick|ship)", " "),
    (r"#|\bn[o°]\b|\bn°", " id "),
    (r"[(\[]to[)\]]", " t "),
    (r"\bq\.l[ie]\b|[(\[]ql?\.?[)\]]", " qli "),
    (r"[(\[]mm[)\]]|(?<!hh)[ _]mm$", " millimetres "),
    (r"plus tot", " earliest "),
    (r"\bship.?to\b", " customer "),
    (r"(?<![a-z])(m|ft)\^?3", " cbm "),
    (r"per (day|vehicle|stop)|pro tag|por dia|par jour|per dag", " "),
)
_SYMBOLS = {"to": "t", "km/h": "kmh", "m/s": "ms", "°c": "c", "hh:mm": "hhmm", "q": "q", "q.li": "q"}
_SYMBOLS |= {"mm": "mm"}
# What a program calls a column that has no name.
_NAMELESS = re.compile(r"(unnamed|col|column[ae]?|coluna|colonn[ae]|spalte|kolom|field|campo|var|[a-w])?\d*")


def _spelling(word: str) -> str:
    """One spelling for `Höhe`, `Hohe` and `Hoehe`."""
    return re.sub(r"(?<=[aou])e", "", word)


_UNITS = {word: unit for unit, words in column_headings.UNITS.items() for word in words.split()}
_MEANINGS: dict[str, set[str]] = defaultdict(set)
for _meaning, _words in {**column_headings.MEANINGS, "filler": column_headings.FILLERS}.items():
    for _word in _words.split():
        _MEANINGS[_spelling(_word)].add(_meaning)
for _word, _unit in _UNITS.items():
    _MEANINGS[_spelling(_word)].add(column_headings.UNIT_MEANINGS.get(_unit, "a unit"))


@dataclass(frozen=True)
class Word:
    """A word's possible meanings, none if it is unknown, and the unit that it may name."""

    meanings: frozenset[str] = frozenset()
    unit: str = ""
    misspelt: bool = False


@lru_cache(maxsize=4_096)
def words_of(heading: str, *, forgiving: bool = False) -> tuple[Word, ...]:
    """The heading's words, with compounds taken apart. `forgiving` also allows for misspellings."""
    text = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading[:_LONGEST]))
    for pattern, plain in _SPELT_OUT:
        text = re.sub(pattern, plain, text)
    written = re.findall(r"[^\W\d_]+|\d+", text)
    words = [word for each in written for word in _look_up(each, forgiving)]
    if written and written[-1] in column_headings.LAST_WORDS:
        words[-1] = Word(words[-1].meanings - {"filler"} | {column_headings.LAST_WORDS[written[-1]]})
    return tuple(words)


def meanings_of(heading: str) -> frozenset[str]:
    """Everything that some word of the heading may mean."""
    return frozenset().union(*(word.meanings for word in words_of(heading))) - {"filler"}


def is_nameless(heading: str) -> bool:
    """Whether the heading is blank, or such as `Column 3`."""
    return bool(_NAMELESS.fullmatch(re.sub(r"[\W_]", "", folded(heading))))


def unit_named(text: str) -> str:
    """The unit that this text is, such as `lb` for `Lbs.`, or the empty string."""
    word = folded(text).strip(" .()[]")
    return _SYMBOLS.get(word) or _UNITS.get(word, "")


def _look_up(written: str, forgiving: bool) -> list[Word]:
    spelling = _spelling(written)
    if parts := _parts(spelling):
        return [
            Word(frozenset(_MEANINGS[part]), _UNITS.get(written if part == spelling else part, ""))
            for part in parts
        ]
    if forgiving and len(spelling) > 4:
        for near in difflib.get_close_matches(spelling, list(_MEANINGS), n=1, cutoff=_MISSPELT):
            return [Word(frozenset(_MEANINGS[near]), misspelt=True)]
    return [Word()]


@lru_cache(maxsize=4_096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that make up `Lieferzeitfenster` or `customerid`, or none."""
    if whole := _stem(word):
        return (whole,)
    for cut in range(len(word) - 1, 0, -1):
        first = _stem(word[:cut])
        rest = _parts(word[cut:]) if first else ()
        if rest and all(len(part) > 2 or part in _SHORT_PARTS for part in (first, *rest)):
            return (first, *rest)
    return ()


def _stem(word: str) -> str:
    for ending in _ENDINGS:
        stem = word.removesuffix(ending)
        if stem in _MEANINGS and (len(stem) > 2 or not ending):
            return stem
    return ""
