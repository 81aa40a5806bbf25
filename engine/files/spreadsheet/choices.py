"""What the user has said about a table, and what a reader may still have to ask."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.problem.checks import InputError

Position = tuple[float, float]
Topic = Literal["sheet", "columns", "coordinates", "date", "depot", "rows"]


class Edit(NamedTuple):
    """New text for a cell. Rows are numbered as a spreadsheet shows them, and columns from 0."""

    row: int
    column: int
    text: str


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Corrections to how one table is read. Whatever is left out is worked out from the file.

    `header_row` of 0 means that there are no headings. `columns` pairs one of our names, which may end in
    another unit (`delivery_lb`), with a heading or a column's letter, which may end in a factor
    (`Pallets*400`); an empty one means that no column is used for it. `depot` is a position or a row's id,
    and `more_depots` are others. An edit beyond the last row adds a row, and clearing every cell of a
    row removes it.
    """

    sheet: str | None = None
    header_row: int | None = None
    columns: tuple[tuple[str, str], ...] = ()
    date: dt.date | str | None = None
    depot: Position | str | None = None
    more_depots: tuple[Position | str, ...] = ()
    edits: tuple[Edit, ...] = ()
    date_has_other_use: bool = False  # so a file without dates is no cause for a note

    @property
    def depots(self) -> tuple[Position | str, ...]:
        """All that were chosen."""
        return self.more_depots if self.depot is None else (self.depot, *self.more_depots)


class Question(InputError):
    """What stands between a readable file and a day, and which other `Choices` can settle.

    `options` are likely answers: sheets' names, dates, or rows' ids and positions for a depot. The topic
    `rows` asks for cells to be corrected.
    """

    def __init__(self, topic: Topic, message: str, options: Iterable[str | dt.date | Position] = ()) -> None:
        super().__init__(message, field="depots" if topic == "depot" else None)
        self.topic = topic
        self.options = tuple(options)
