"""A table of a day's orders, fleet or legs, and the user's corrections to how it is read."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.files.common.coordinates import Position
from engine.files.spreadsheet.choices import Answer, Question, TableChoices
from engine.files.spreadsheet.table import Table


@dataclass(frozen=True, kw_only=True)
class Choices(TableChoices):
    """Corrections to one table, and which of its dates and depots to plan.

    `depot` is a position or a row's id, and `more_depots` are others. With `date_has_other_use`, as for a
    forecast, a file without dates is no cause for a note.
    """

    date: dt.date | str | None = None
    depot: Position | str | None = None
    more_depots: tuple[Position | str, ...] = ()
    date_has_other_use: bool = False

    @property
    def depots(self) -> tuple[Position | str, ...]:
        """All that were chosen."""
        return self.more_depots if self.depot is None else (self.depot, *self.more_depots)


class DayTable(Table):
    """A table whose questions may also be about `coordinates`, the `date` or the `depot`."""

    choices: Choices

    def question(self, topic: str, complaint: str, options: Sequence[Answer] = ()) -> Question:
        field = "depots" if topic == "depot" else None
        return Question(topic, f"{self.layout.name}: {complaint}", options, field=field)
