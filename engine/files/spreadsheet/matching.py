"""Which of a file's columns is which of ours."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from engine.files.spreadsheet.cells import text
from engine.files.spreadsheet.choices import Question
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.heading_words import Word, words_of
from engine.files.spreadsheet.quoting import key, letter, listed, nearest, quoted

_OWN_NAME, _KNOWN, _GUESSED, _EMPTY = range(4)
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
    """The matches by our column's name, why other columns were passed over, and the names to do without."""

    matches: dict[str, Match] = field(default_factory=dict)
    passed_over: dict[int, str] = field(default_factory=dict)
    declined: set[str] = field(default_factory=set)


class _Candidate(NamedTuple):
    tier: int
    order: int
    phrase: int
    at: int
    unit: str = ""
    guess: str = ""


def recognised(headings: Sequence[str], columns: Sequence[Column]) -> dict[Column, bool]:
    """The columns that these headings name, judged without their cells, and whether each is sure."""
    found: dict[Column, bool] = {}
    taken = set()
    for each in sorted(_candidates(headings, columns, forgiving=False)):
        if each.at not in taken and columns[each.order] not in found:
            taken.add(each.at)
            found[columns[each.order]] = not each.guess
    return found


def match_rest(
    matching: Matching,
    headings: Sequence[str],
    columns: Sequence[Column],
    sample: Callable[[int], Sequence[Cell]],
) -> None:
    """Add the columns that headings and cells agree on, the surest first."""
    candidates = [
        each if sample(each.at) else each._replace(tier=_EMPTY, phrase=100 * each.tier + each.phrase)
        for each in _candidates(headings, columns, forgiving=True)
    ]
    won: dict[str, _Candidate] = {}
    for each in sorted(candidates):
        column = columns[each.order]
        cells = sample(each.at)
        if column.name in matching.declined or any(m.at == each.at for m in matching.matches.values()):
            continue
        sure = each.tier == _OWN_NAME or (each.unit and column.unit and each.tier == _KNOWN)
        if cells and column.fits and (column.lenient or not sure) and not column.fits(cells):
            if column.lenient or (each.tier == _KNOWN and column.read is not text and not column.telling):
                matching.passed_over.setdefault(each.at, f"the values do not suit {column.name}")
            continue
        if column.name not in matching.matches:
            matching.matches[column.name] = Match(each.at, each.unit, guess=each.guess if cells else "")
            won[column.name] = each
        elif (rival := won.get(column.name)) and cells and cells != sample(rival.at):
            if rival[:3] == each[:3] and not (column.phrases or column.harmless or column.lenient):
                both = f"Columns {letter(rival.at)} and {letter(each.at)} are both {column.name}"
                raise Question("columns", f"{both}. Remove or rename one.")
            if column.read is not text:
                matching.passed_over.setdefault(each.at, f"it could be {column.name} too")


def match_chosen(
    matching: Matching, chosen: Sequence[tuple[str, str]], headings: Sequence[str], columns: Sequence[Column]
) -> None:
    """Add the columns that the user has named."""
    for name, wanted in chosen:
        column, unit = column_named(name, columns)
        matching.matches.pop(column.name, None)
        if not wanted.strip():
            matching.declined.add(column.name)
            continue
        at, factor = _position(wanted.strip(), headings)
        if factor is not None and column.read is not None and not column.below_thousand:
            raise Question("columns", f"{column.name} is not a quantity, so it takes no factor.")
        # With a factor, a count of pallets can be both the weight and the volume.
        rivals = [other for other, match in matching.matches.items() if match.at == at and match.factor == 1]
        if factor in (None, 1) and (rival := next(iter(rivals), None)):
            raise Question("columns", f"{quoted(wanted)} cannot be both {rival} and {column.name}.")
        stated = _stated_unit(words_of(headings[at]), column)
        if unit == column.unit and stated and factor is None:
            unit = stated  # `delivery_kg=Weight (lb)` names the column, and does not say that pounds are kg.
        matching.matches[column.name] = Match(
            at, unit or stated or column.unit, 1.0 if factor is None else factor, chosen=True
        )


def column_named(name: str, columns: Sequence[Column]) -> tuple[Column, str]:
    """The column and unit that a user means by `delivery_lb`."""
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


def _candidates(headings: Sequence[str], columns: Sequence[Column], forgiving: bool) -> Iterator[_Candidate]:
    for at, heading in enumerate(headings):
        if not heading:
            continue
        written = key(heading)
        words = words_of(heading, forgiving=forgiving)
        for order, column in enumerate(columns):
            own, others, phrases, context = _patterns(column)
            if written == own:
                yield _Candidate(_OWN_NAME, order, 0, at, column.unit)
            elif written in others:
                yield _Candidate(_KNOWN, order, -1, at)
            elif found := _phrase_in(words, phrases, context, column):
                number, unit, guess = found
                yield _Candidate(_GUESSED if guess else _KNOWN, order, number, at, unit, guess)
            elif (
                forgiving
                and not (column.harmless or column.lenient)
                and nearest(heading, [column.name], likeness=0.9)
            ):
                yield _Candidate(_GUESSED, order, 99, at, guess="the heading looks misspelt")


_Phrases = tuple[tuple[frozenset[str], bool], ...]


@cache
def _patterns(column: Column) -> tuple[str, frozenset[str], _Phrases, frozenset[str]]:
    phrases = tuple(
        (frozenset(phrase.rstrip("?").split()), phrase.endswith("?"))
        for phrase in filter(None, column.phrases.split(","))
    )
    context = frozenset({"filler", *column.context.split()})
    return key(column.name), frozenset(map(key, column.also)), phrases, context


def _phrase_in(
    words: Sequence[Word], phrases: _Phrases, context: frozenset[str], column: Column
) -> tuple[int, str, str] | None:
    """The first phrase that the words amount to: its number, the unit stated, and any reason for doubt."""
    meanings = frozenset().union(*(word.meanings for word in words))
    for number, (phrase, vague) in enumerate(phrases):
        if not phrase <= meanings or len(phrase) > len(words):
            continue
        rest = [w for w in words if not w.meanings & (phrase | context) and w.unit not in column.units]
        unit = _stated_unit(words, column)
        vague = vague and not (unit and column.unit)
        if any(word.meanings for word in rest) or len(rest) > (0 if vague else 2):
            continue
        if any(word.misspelt for word in words):
            return number, unit, "the heading looks misspelt"
        if rest:
            return number + 50, unit, "only part of the heading is known"
        return number, unit, "the heading is vague" if vague else ""
    return None


def _stated_unit(words: Sequence[Word], column: Column) -> str:
    return next((word.unit for word in reversed(words) if word.unit in column.units), "")
