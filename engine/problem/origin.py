"""Where a day's figures and routes came from, as plain data that a saved scenario keeps."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RouteOrigin:
    """How routes came to be, where that was not simply by a search on their day.

    `planned_for_other` names the fields of Day in which the day of the search differed and that were not
    kept, since a saved scenario holds only one set of places and legs. Such routes are stale on any day.
    """

    by_hand: bool = False
    planned_for_other: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class LearnedFigures:
    """What the predictor with this title has put into a day, and the date that it predicted for."""

    title: str
    date: dt.date | None = None

    @property
    def note(self) -> str:
        """The remark on them among the day's notes."""
        when = f", for {self.date}" if self.date else ""
        return f"Learned figures are in this day: {self.title}{when}."


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Of a saved day and its plan. A `generated` day is a sample, or was saved from one."""

    generated: bool = False
    learned: tuple[LearnedFigures, ...] = ()
    routes: RouteOrigin = RouteOrigin()
