"""Which of a file's columns is which of ours, for every kind of table.

Each pair of a heading and a column that may take it is a candidate. The candidates are sorted, the surest
first, and each is accepted if both sides are still free and the cells suit the column.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from engine.files.spreadsheet.cells import text
from engine.files.spreadsheet.choices import Question
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.heading_words import FILLER, Lexicon, Word
from engine.files.spreadsheet.quoting import key, letter, listed, nearest, quoted

_MISSPELT = "the heading looks misspelt"
_MISSPELT_LIKENESS = 0.9
_MOST_UNKNOWN_WORDS = 2
# A candidate's rank is the position of its phrase among the column's, or else one of these.
_RANK_OF_ALSO = -1
_RANK_OF_MISSPELT_NAME = 99
# This is added to the rank where part of the heading is unknown, or where it is a last resort.
_DOUBT_PENALTY = 50
_RANKS_IN_A_TIER = 100
Sampler = Callable[[int], Sequence[Cell]]  # gives some filled cells of the column at a position
_FACTOR = re.compile(r"(.+?)\s*\*\s*(\d*\.?\d+(?:e-?\d{1,2})?)")


@dataclass
class Match:
    """A file's column in use. `unit` is that of its bare numbers, and `guess` says why it may be wrong."""

    at: int
    unit: str = ""
    factor: float = 1.0
    guess: str = ""
    chosen: bool = False


@dataclass
class Matching:
    """A file's headings, and what has been made of them so far.

    `matches` are by our column's name. `passed_over` says why the file's column at a position is not used.
    `declined` are the names that the user wants no column for.
    """

    headings: Sequence[str]
    lexicon: Lexicon
    matches: dict[str, Match] = field(default_factory=dict)
    passed_over: dict[int, str] = field(default_factory=dict)
    declined: set[str] = field(default_factory=set)

    def is_settled(self, name: str) -> bool:
        """Whether this column of ours has a match, or is to have none."""
        return name in self.matches or name in self.declined

    def is_taken(self, at: int, *, but_by: str = "") -> bool:
        """Whether the file's column at this position is in use."""
        return any(match.at == at and name != but_by for name, match in self.matches.items())


class _Tier(IntEnum):
    OWN_NAME = 0
    KNOWN = 1
    GUESSED = 2
    EMPTY = 3


class _Candidate(NamedTuple):
    """The file's column `at` as the one of ours at position `ours`. The surest candidate sorts first."""

    tier: _Tier
    ours: int
    rank: int
    at: int
    unit: str = ""
    guess: str = ""


class _Phrase(NamedTuple):
    meanings: frozenset[str]
    vague: bool


class _Spellings(NamedTuple):
    """What a column says of its headings, parsed."""

    own: str
    also: frozenset[str]
    phrases: tuple[_Phrase, ...]
    context: frozenset[str]


def recognised(headings: Sequence[str], columns: Sequence[Column], lexicon: Lexicon) -> dict[Column, bool]:
    """The columns that these headings name, and whether each is sure.

    With no cells to confirm it, a heading must keep to the column's `context` and be spelt rightly.
    """
    candidates = (
        candidate
        for ours, column in enumerate(columns)
        for candidate in _strict_candidates(headings, lexicon, ours, column, forgiving=False)
    )
    found: dict[Column, bool] = {}
    taken = set()
    for each in sorted(candidates):
        if each.at not in taken and columns[each.ours] not in found:
            taken.add(each.at)
            found[columns[each.ours]] = not each.guess
    return found


def match_rest(matching: Matching, columns: Sequence[Column], sample: Sampler) -> None:
    """Add the columns that headings and cells agree on, the surest first."""
    won: dict[str, _Candidate] = {}
    for each in sorted(_candidates(matching, columns, sample)):
        column = columns[each.ours]
        cells = sample(each.at)
        if column.name in matching.declined or matching.is_taken(each.at, but_by=column.shares_with):
            continue
        sure = each.tier == _Tier.OWN_NAME or (each.unit and column.unit and each.tier == _Tier.KNOWN)
        if cells and column.fits and (column.lenient or not sure) and not column.fits(cells):
            if column.lenient or (
                each.tier == _Tier.KNOWN and column.read is not text and not column.telling
            ):
                matching.passed_over.setdefault(each.at, f"the values do not suit {column.name}")
            continue
        if column.name not in matching.matches:
            matching.matches[column.name] = Match(each.at, each.unit, guess=each.guess if cells else "")
            won[column.name] = each
        elif (winner := won.get(column.name)) and cells and cells != sample(winner.at):
            tied = (winner.tier, winner.rank) == (each.tier, each.rank)
            if tied and not (column.phrases or column.harmless or column.lenient):
                both = f"Columns {letter(winner.at)} and {letter(each.at)} are both {column.name}"
                raise Question("columns", f"{both}. Remove or rename one.")
            if column.read is not text:
                matching.passed_over.setdefault(each.at, f"it could be {column.name} too")


def match_chosen(matching: Matching, chosen: Sequence[tuple[str, str]], columns: Sequence[Column]) -> None:
    """Add the columns that the user has named."""
    for name, wanted in chosen:
        column, unit = column_named(name, columns)
        matching.matches.pop(column.name, None)
        if not wanted.strip():
            matching.declined.add(column.name)
            continue
        at, factor = _position(wanted.strip(), matching.headings)
        if factor is not None and column.read is not None and not column.below_thousand:
            raise Question("columns", f"{column.name} is not a quantity, so it takes no factor.")
        # With a factor, a count of pallets can be both the weight and the volume.
        rivals = [other for other, match in matching.matches.items() if match.at == at and match.factor == 1]
        if factor in (None, 1) and (rival := next(iter(rivals), None)):
            raise Question("columns", f"{quoted(wanted)} cannot be both {rival} and {column.name}.")
        stated = _stated_unit(matching.lexicon.words_of(matching.headings[at]), column)
        if unit == column.unit and stated and factor is None:
            unit = stated  # `weight_kg=Weight (lb)` names the column, and does not say that pounds are kg.
        matching.matches[column.name] = Match(
            at, unit or stated or column.unit, 1.0 if factor is None else factor, chosen=True
        )


def column_named(name: str, columns: Sequence[Column]) -> tuple[Column, str]:
    """The column and unit that a user means by `weight_lb`."""
    for column in columns:
        for unit in ("", *column.units):
            if key(name) == key(column.name_in(unit)):
                return column, unit
    for column in columns:
        if key(name) in map(key, column.also):
            return column, ""
    names = [column.name for column in columns]
    hint = f"Did you mean {meant}? " if (meant := nearest(name, names)) else ""
    raise Question("columns", f"Nothing is read as {quoted(name)}. {hint}Use one of: {', '.join(names)}.")


def _position(wanted: str, headings: Sequence[str]) -> tuple[int, float | None]:
    """A capital letter is a column's letter even where a heading spells it, so that any can be named."""
    letters = [letter(at) for at in range(len(headings))]
    keys = [key(heading) or None for heading in headings]
    scaled = _FACTOR.fullmatch(wanted)
    name, factor = (scaled[1], float(scaled[2])) if scaled and wanted not in headings else (wanted, None)
    for names, written in ((letters, name), (headings, name), (keys, key(name)), (letters, name.upper())):
        if written in names:
            return list(names).index(written), factor
    known = [quoted(heading) for heading in headings if heading]
    have = f"The headings are {listed(known, 20)}" if known else f"The columns are A to {letters[-1]}"
    raise Question("columns", f"There is no column {quoted(name)}. {have}.")


def _candidates(matching: Matching, columns: Sequence[Column], sample: Sampler) -> Iterator[_Candidate]:
    for ours, column in enumerate(columns):
        if column.unless is not None:
            loose = _loose_candidates(matching.headings, matching.lexicon, ours, column)
            yield from (each for each in loose if sample(each.at))
            continue
        for each in _strict_candidates(matching.headings, matching.lexicon, ours, column, forgiving=True):
            if sample(each.at):
                yield each
            else:  # Empty columns come after all others, and keep their order among themselves.
                yield each._replace(tier=_Tier.EMPTY, rank=_RANKS_IN_A_TIER * each.tier + each.rank)


def _loose_candidates(
    headings: Sequence[str], lexicon: Lexicon, ours: int, column: Column
) -> Iterator[_Candidate]:
    """The headings that have one of the column's phrases, and no meaning that rules them out."""
    ruled_out = (column.unless or "").split()
    for at, heading in enumerate(headings):
        meanings = lexicon.meanings_of(heading)
        ranks = [
            rank for rank, phrase in enumerate(_spellings(column).phrases) if phrase.meanings <= meanings
        ]
        if ranks and meanings.isdisjoint(ruled_out):
            penalty = 0 if meanings.isdisjoint(column.last_resort.split()) else _DOUBT_PENALTY
            yield _Candidate(_Tier.KNOWN, ours, ranks[0] + penalty, at)


def _strict_candidates(
    headings: Sequence[str], lexicon: Lexicon, ours: int, column: Column, *, forgiving: bool
) -> Iterator[_Candidate]:
    """The headings that name the column and say nothing else. `forgiving` allows for misspellings."""
    spellings = _spellings(column)
    may_be_misspelt = forgiving and not (column.harmless or column.lenient)
    for at, heading in enumerate(headings):
        if not heading:
            continue
        written = _key_of(heading)
        if written == spellings.own:
            yield _Candidate(_Tier.OWN_NAME, ours, 0, at, column.unit)
        elif written in spellings.also:
            yield _Candidate(_Tier.KNOWN, ours, _RANK_OF_ALSO, at)
        elif found := _phrase_in(lexicon.words_of(heading, forgiving=forgiving), column):
            rank, unit, guess = found
            yield _Candidate(_Tier.GUESSED if guess else _Tier.KNOWN, ours, rank, at, unit, guess)
        elif may_be_misspelt and nearest(heading, [column.name], likeness=_MISSPELT_LIKENESS):
            yield _Candidate(_Tier.GUESSED, ours, _RANK_OF_MISSPELT_NAME, at, guess=_MISSPELT)


# Every heading is compared with every column.
_key_of = lru_cache(maxsize=1_024)(key)


@cache
def _spellings(column: Column) -> _Spellings:
    phrases = (
        _Phrase(frozenset(phrase.rstrip("?").split()), vague=phrase.endswith("?"))
        for phrase in filter(None, column.phrases.split(","))
    )
    return _Spellings(
        own=key(column.name),
        also=frozenset(map(key, column.also)),
        phrases=tuple(phrases),
        context=frozenset({FILLER, *column.context.split()}),
    )


def _phrase_in(words: Sequence[Word], column: Column) -> tuple[int, str, str] | None:
    """The first phrase that the words amount to: its rank, the unit stated, and any reason for doubt."""
    spellings = _spellings(column)
    meanings = frozenset().union(*(word.meanings for word in words))
    for rank, phrase in enumerate(spellings.phrases):
        if not phrase.meanings <= meanings or len(phrase.meanings) > len(words):
            continue
        expected = phrase.meanings | spellings.context
        rest = [word for word in words if not word.meanings & expected and word.unit not in column.units]
        unit = _stated_unit(words, column)
        vague = phrase.vague and not (unit and column.unit)
        if any(word.meanings for word in rest) or len(rest) > (0 if vague else _MOST_UNKNOWN_WORDS):
            continue
        if any(word.misspelt for word in words):
            return rank, unit, _MISSPELT
        if rest:
            return rank + _DOUBT_PENALTY, unit, "only part of the heading is known"
        return rank, unit, "the heading is vague" if vague else ""
    return None


def _stated_unit(words: Sequence[Word], column: Column) -> str:
    return next((word.unit for word in reversed(words) if word.unit in column.units), "")
