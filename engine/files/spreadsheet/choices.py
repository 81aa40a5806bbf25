"""What the user has said about a table, and what a reader may still have to ask."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from engine.problem.checks import InputError

Answer = str | dt.date | tuple[float, float]


class Edit(NamedTuple):
    """New text for a cell. Rows are numbered as a spreadsheet shows them, and columns from 0."""

    row: int
    column: int
    text: str


@dataclass(frozen=True, kw_only=True)
class TableChoices:
    """Corrections to how one table is read. Whatever is left out is worked out from the file.

    `header_row` of 0 means that there are no headings. `columns` pairs one of our names, which may end in
    another unit (`weight_lb`), with a heading or a column's letter, which may end in a factor
    (`Pallets*400`); an empty one means that no column is used for it. An edit beyond the last row adds a row,
    and clearing every cell of a row removes it.
    """

    sheet: str | None = None
    header_row: int | None = None
    columns: tuple[tuple[str, str], ...] = ()
    edits: tuple[Edit, ...] = ()


class Question(InputError):
    """What keeps a readable file from being used, and which other choices can settle.

    The `topic` is `sheet`, `columns`, `rows` (cells must be corrected), or one of a reader's own. `options`
    are likely answers, such as the sheets' names.
    """

    def __init__(
        self, topic: str, message: str, options: Iterable[Answer] = (), *, field: str | None = None
    ) -> None:
        super().__init__(message, field=field)
        self.topic = topic
        self.options = tuple(options)
