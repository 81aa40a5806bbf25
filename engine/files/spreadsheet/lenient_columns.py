"""Columns that a table may just as well carry for another purpose, such as "Priority" or "Volume".

They take only what no other column wants, and only where most cells suit. An odd cell counts as blank, with a
warning, where in another column it would make a bad row.
"""

import re
from collections.abc import Iterator

from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quoting import key, nearest
from engine.files.spreadsheet.table import Table

_MISSPELT_LIKENESS = 0.87


def match_patterns(table: Table, *columns: Column) -> None:
    """Give each column the first unused one whose heading's letters and digits fit its `pattern`."""
    for column in columns:
        name = column.name
        for at, heading in unused_headings(table):
            if re.fullmatch(column.pattern, key(heading)):
                offer(table, name, Match(at))
        for at, heading in unused_headings(table):
            if name not in table.matches and nearest(heading, [name], likeness=_MISSPELT_LIKENESS):
                offer(table, name, Match(at, guess="the heading looks misspelt"))


def unused_headings(table: Table) -> Iterator[tuple[int, str]]:
    """The unused columns that have both a heading and cells."""
    return ((at, text) for at in table.unused() if (text := table.layout.headings[at]) and table.sample(at))


def offer(table: Table, name: str, match: Match) -> None:
    """Use the match, unless the user has said otherwise, there is one already, or its cells do not suit."""
    column = table.columns[name]
    if name in table.declined:
        return
    if column.fits and not column.fits(table.sample(match.at)):
        table.passed_over.setdefault(match.at, f"the values do not suit {name}")
    elif name in table.matches and table.sample(table.matches[name].at):
        table.passed_over.setdefault(match.at, f"it could be {name} too")
    else:
        table.matches[name] = match
        table.passed_over.pop(match.at, None)
