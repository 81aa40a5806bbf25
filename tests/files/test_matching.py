"""Matching headings to columns, with a lexicon that has nothing to do with routing."""

import pytest

from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.heading_words import Lexicon
from engine.files.spreadsheet.matching import Matching, match_rest
from engine.files.spreadsheet.source import load
from engine.files.spreadsheet.table import Table
from tests.files.uploads import upload

LEXICON = Lexicon(
    words={"flour": "flour mehl", "amount": "amount menge", "price": "price", "old": "former"},
    last_words={},
    unit_meanings={},
    spelt_out=(),
    short_parts=(),
    patterns={},
    sheet_subjects={},
)
STRICT = Column("flour_g", phrases="flour", context="amount")
LOOSE = Column("flour_g", phrases="flour amount,flour", unless="price", last_resort="old")


def test_a_table_is_read_by_the_lexicon_that_is_handed_in():
    table = Table(load(upload("Recipes\nFlour price,Mehlmenge\n2,500\n", "a.csv")), [STRICT], LEXICON, [])
    assert list(table.records()) == [(3, {"flour_g": 500})]


@pytest.mark.parametrize(
    ("column", "headings", "taken"),
    [
        (STRICT, ["Former flour", "Flour price"], []),
        (LOOSE, ["Flour price", "Former flour"], [1]),
        (LOOSE, ["Flour", "Flour amount"], [1]),
        (LOOSE, ["Former flour amount", "Flour"], [1]),
    ],
)
def test_which_heading_a_column_takes(column, headings, taken):
    matching = Matching(headings, LEXICON)
    match_rest(matching, [column], lambda at: [at + 1])
    assert [match.at for match in matching.matches.values()] == taken


@pytest.mark.parametrize(("shares_with", "names"), [("", ["flour_g"]), ("flour_g", ["flour_g", "any_g"])])
def test_two_columns_read_one_only_if_they_share(shares_with, names):
    matching = Matching(["Flour amount"], LEXICON)
    second = Column("any_g", phrases="amount", unless="", shares_with=shares_with)
    match_rest(matching, [LOOSE, second], lambda _: [500])
    assert list(matching.matches) == names
