"""From a heading to the meanings of its words, by a lexicon that the reader hands in."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from engine.files.spreadsheet.quoting import folded
from engine.files.spreadsheet.unit_words import UNIT_OF_WORD

FILLER = "filler"  # the meaning of words such as "of" and "the"

_LONGEST_HEADING = 80
_MISSPELT_LIKENESS = 0.85
_SHORTEST_MISSPELT_WORD = 5
_ENDINGS = ("", "s", "n", "e", "es", "en")
_CAMEL_CASE_GAP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
# What a program calls a column that has no name.
_NAMELESS = re.compile(r"(unnamed|col|column[ae]?|coluna|colonn[ae]|spalte|kolom|field|campo|var|[a-w])?\d*")


@dataclass(frozen=True)
class Word:
    """A word's possible meanings, none if it is unknown, and the unit that it may name."""

    meanings: frozenset[str] = frozenset()
    unit: str = ""
    misspelt: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Lexicon:
    """The words that a family of tables is headed with.

    `words` lists each meaning's words, with spaces between them. `last_words` have their meaning only at the
    end of a heading. `unit_meanings` say what a heading that is only a unit holds. `spelt_out` replaces
    patterns by words before a heading is split. `short_parts` are the words under three letters that a
    compound may contain. `patterns` give a meaning to any heading in which they are found.
    `sheet_subjects` are the meanings by which a sheet's name tells what it holds.
    """

    words: Mapping[str, str]
    last_words: Mapping[str, str]
    unit_meanings: Mapping[str, str]
    spelt_out: Sequence[tuple[str, str]]
    short_parts: Collection[str]
    patterns: Mapping[str, str]
    sheet_subjects: Mapping[str, set[str]]

    @cached_property
    def meanings_by_spelling(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for meaning, words in self.words.items():
            for word in words.split():
                found[_spelling(word)].add(meaning)
        for word, unit in UNIT_OF_WORD.items():
            found[_spelling(word)].add(self.unit_meanings.get(unit, "a unit"))
        return dict(found)

    def words_of(self, heading: str, *, forgiving: bool = False) -> tuple[Word, ...]:
        """The heading's words, with compounds taken apart. `forgiving` also allows for misspellings."""
        return _words_of(self, heading[:_LONGEST_HEADING], forgiving)

    def meanings_of(self, heading: str) -> frozenset[str]:
        """Everything that the heading, or some word of it, may mean."""
        return _meanings_of(self, heading[:_LONGEST_HEADING])


def is_nameless(heading: str) -> bool:
    """Whether the heading is blank, or such as `Column 3`."""
    return bool(_NAMELESS.fullmatch(re.sub(r"[\W_]", "", folded(heading))))


def _spelling(word: str) -> str:
    """One spelling for `Höhe`, `Hohe` and `Hoehe`."""
    return re.sub(r"(?<=[aou])e", "", word)


@lru_cache(maxsize=4_096)
def _words_of(lexicon: Lexicon, heading: str, forgiving: bool) -> tuple[Word, ...]:
    text = folded(_CAMEL_CASE_GAP.sub(" ", heading))
    for pattern, plain in lexicon.spelt_out:
        text = re.sub(pattern, plain, text)
    written = re.findall(r"[^\W\d_]+|\d+", text)
    words = [word for each in written for word in _look_up(lexicon, each, forgiving)]
    if written and written[-1] in lexicon.last_words:
        words[-1] = Word(words[-1].meanings - {FILLER} | {lexicon.last_words[written[-1]]})
    return tuple(words)


@lru_cache(maxsize=4_096)
def _meanings_of(lexicon: Lexicon, heading: str) -> frozenset[str]:
    plain = folded(heading).replace("_", " ")
    by_pattern = frozenset(meaning for meaning, found in lexicon.patterns.items() if re.search(found, plain))
    return by_pattern.union(*(word.meanings for word in lexicon.words_of(heading))) - {FILLER}


def _look_up(lexicon: Lexicon, written: str, forgiving: bool) -> list[Word]:
    meanings = lexicon.meanings_by_spelling
    spelling = _spelling(written)
    if parts := _parts(lexicon, spelling):
        return [
            Word(frozenset(meanings[part]), UNIT_OF_WORD.get(written if part == spelling else part, ""))
            for part in parts
        ]
    if forgiving and len(spelling) >= _SHORTEST_MISSPELT_WORD:
        for near in difflib.get_close_matches(spelling, list(meanings), n=1, cutoff=_MISSPELT_LIKENESS):
            return [Word(frozenset(meanings[near]), misspelt=True)]
    return [Word()]


@lru_cache(maxsize=4_096)
def _parts(lexicon: Lexicon, word: str) -> tuple[str, ...]:
    """The known words that make up `Lieferzeitfenster` or `customerid`, or none."""
    if whole := _stem(lexicon, word):
        return (whole,)
    for cut in range(len(word) - 1, 0, -1):
        first = _stem(lexicon, word[:cut])
        rest = _parts(lexicon, word[cut:]) if first else ()
        if rest and all(len(part) > 2 or part in lexicon.short_parts for part in (first, *rest)):
            return (first, *rest)
    return ()


def _stem(lexicon: Lexicon, word: str) -> str:
    for ending in _ENDINGS:
        stem = word.removesuffix(ending)
        if stem in lexicon.meanings_by_spelling and (len(stem) > 2 or not ending):
            return stem
    return ""
