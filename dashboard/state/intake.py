"""A visitor's uploaded files on their way to a day, with their corrections."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any

from dashboard.state.memo import Memo
from engine import Day, InputError, LegTable, Stop
from engine.files.day_reader import TABLES, on_roads
from engine.files.day_review import Choices, Edit, Review, TableReview, review
from engine.files.spreadsheet.guess_notes import Guess
from engine.files.spreadsheet.source import load
from engine.reports import wording
from engine.store.parts.wrapping import is_saved

EXTRAS = ("fleet", "legs", "settings", "roads", "heights")
_MAP_FILES = ("roads", "heights")
_NAMES = {"roads": "streets"}

# By role. Only `heights` has more than one, and a role with none is left out.
Files = Mapping[str, tuple[IO[bytes], ...]]


@dataclass
class Intake:
    """The files in the upload fields, and what was `found` in them under the visitor's `choices`.

    They are read when a file or a choice changes, and at no other time.
    """

    files: Files = field(default_factory=dict)
    choices: dict[str, Choices] = field(default_factory=lambda: dict.fromkeys(TABLES, Choices()))
    accepted: dict[str, Choices] = field(default_factory=dict)  # those behind the uploaded day
    found: Review | None = None
    mapped: dict[int, Stop] = field(default_factory=dict)  # the stops to show, by row
    reviewing: bool = False
    table: str = "stops"  # the one under review
    all_rows: bool = False  # or only those with a problem
    new_settings: bool = False
    known: Day | None = None  # the day whose fleet carries over to these stops, unless a file gives one
    is_generated: bool = False  # the stops are those of a scenario that was saved from a sample
    edition: int = 0  # part of the keys of the fields for EXTRAS: a new edition empties them
    _saved_title: str = ""
    _memo: Memo = field(default_factory=Memo)

    def file(self, role: str) -> IO[bytes] | None:
        return next(iter(self.files.get(role, ())), None)

    @property
    def title(self) -> str:
        return self._saved_title or self.files["stops"][0].name

    @property
    def description(self) -> str:
        sources = [
            f"{_NAMES.get(role, role)} from {', '.join(file.name for file in self.files[role])}"
            for role in EXTRAS
            if role in self.files
        ]
        return f"Stops from {self.files['stops'][0].name}" + (
            f", {wording.listed(sources)}." if sources else "."
        )

    @property
    def needs_decision(self) -> bool:
        """Whether there is a question, or a guess or a doubtful row that the visitor has not accepted."""
        return self.found is not None and bool(self.found.question or self._undecided(self.found))

    @property
    def readings(self) -> object:
        """What the review's pickers show, which a corrected cell can change too."""
        if self.found is None:
            return None
        columns = [column for table in self.found.tables.values() for column in table.columns]
        return self.table, self.found.date, [(each.read_as, each.unit, each.factor) for each in columns]

    def is_new_scenario(self, files: Files) -> bool:
        """Whether the stops' field has just been given a saved scenario."""
        stops = files.get("stops")
        with suppress(InputError):  # reading it will say what is wrong
            return stops is not None and stops != self.files.get("stops") and is_saved(load(stops[0]))
        return False

    def take(self, files: Files, known: Day | None = None) -> None:
        """Read these files in place of the last. Raises InputError for a fault that no choice can mend.

        New stops are read for the `known` day's fleet, and stay so read when other files join them.
        """
        changed = {role for role in ("stops", *EXTRAS) if files.get(role) != self.files.get(role)}
        self.files = files
        if "stops" in changed:
            self._saved_title = ""
            self.is_generated = False
            self.known = known
        if "fleet" in files:
            self.known = None
        for role in changed.intersection(TABLES):
            self.choices[role] = Choices()
            self.accepted.pop(role, None)
        self.new_settings = "settings" in files and (
            self.new_settings or bool(changed & {"stops", "settings"})
        )
        if self.found is None or changed.difference(_MAP_FILES):
            was_open = self.reviewing
            self.found = None
            self.reviewing = False
            if "stops" not in files:
                if files:
                    raise InputError("Upload the stops that these files go with.")
                return
            self._read(self.choices)
            self.reviewing = was_open and "stops" not in changed
        if self.needs_decision:
            self.open()

    def keep_alone(self, stops: tuple[IO[bytes], ...], title: str, day: Day) -> None:
        """Forget all but a saved scenario, which has its own fleet, legs and settings."""
        self.files = {"stops": stops}
        self.found = None
        self.reviewing = False
        self.new_settings = False
        self.choices = dict.fromkeys(TABLES, Choices())
        self.accepted = {}
        self.edition += 1
        self._saved_title = title
        self.known = None
        self._first_legs(day)

    def open(self) -> None:
        """Show the review, at the table that needs it most."""
        if (found := self.found) is not None:
            self.reviewing = True
            self.all_rows = False
            self.table = found.asked_of or next(iter([*self._undecided(found), *found.tables]), "stops")

    def close(self) -> None:
        """Leave the review. Tables that are in use go back to the choices that they were accepted with."""
        self.reviewing = False
        if (choices := self.choices | self.accepted) != self.choices:
            self._read(choices)

    def choose(self, role: str, choices: Choices) -> None:
        """Read again with these choices for one table. Raises InputError, changing nothing, if that fails."""
        if choices != self.choices[role]:
            asked_before = self.found and self.found.asked_of
            found = self._read(self.choices | {role: choices})
            if found.asked_of not in ("", asked_before):
                self.table = found.asked_of

    def change(self, role: str, **parts: Any) -> None:
        """`choose`, for some of a table's choices."""
        self.choose(role, replace(self.choices[role], **parts))

    def edit(self, role: str, edits: Iterable[Edit]) -> None:
        """Give cells new text."""
        latest = {(edit.row, edit.column): edit for edit in (*self.choices[role].edits, *edits)}
        self.change(role, edits=tuple(latest.values()))

    def accept(self) -> Day:
        """The day as it was read, on its street map and heights. Raises InputError if they do not suit it."""
        assert self.found is not None
        assert self.found.day is not None
        read = self.found.day
        roads = self.file("roads")
        heights = self.files.get("heights", ())
        day = replace(read, legs=self._first_legs(read), notes=())
        inputs = roads, heights, day.places, day.fleet, day.legs, day.roads
        on_map = self._memo.get("on_map", inputs, lambda: on_roads(day, roads, heights))
        self.accepted = dict(self.choices)
        self.reviewing = False
        notes = tuple(dict.fromkeys((*read.notes, *on_map.notes)))
        return replace(day, depots=on_map.depots, stops=on_map.stops, roads=on_map.roads, notes=notes)

    def _first_legs(self, day: Day) -> LegTable | None:
        """Legs compare by identity, so the same ones read again would make the routes look out of date."""
        source = self.file("legs") or self.file("stops"), self.choices["legs"], [p.id for p in day.places]
        return self._memo.get("legs", source, lambda: day.legs)

    def _undecided(self, found: Review) -> list[str]:
        doubtful = [role for role, table in found.tables.items() if _is_doubtful(role, table)]
        has_matrices = "legs" in self.files and "legs" not in found.tables  # those have only notes
        if has_matrices and any(isinstance(note, Guess) for note in found.notes):
            doubtful.append("legs")
        return [role for role in doubtful if role not in self.accepted]

    def _read(self, choices: dict[str, Choices]) -> Review:
        stops = self.files["stops"][0]
        found = review(
            stops,
            choices["stops"],
            fleet=self.file("fleet"),
            fleet_choices=choices["fleet"],
            legs=self.file("legs"),
            legs_choices=choices["legs"],
            settings=self.file("settings"),
            known=self.known,
        )
        self.found = found
        self.choices = choices
        self.mapped = found.stops
        if found.question and found.question.topic == "date":  # until one is chosen, every date is shown
            undated = replace(choices["stops"], date=None, columns=(*choices["stops"].columns, ("date", "")))
            with suppress(InputError):
                self.mapped = review(stops, undated).stops
        return found


def guesses(table: TableReview) -> list[str]:
    """The reader's notes on what it could not be sure of."""
    return [note for note in table.notes if isinstance(note, Guess) or note in table.doubts]


def doubtful_rows(table: TableReview) -> set[int]:
    """The rows that cannot be used, or that may not mean what they were read as."""
    return {problem.row for problem in table.problems if problem.severity != "skipped"}


def _is_doubtful(role: str, table: TableReview) -> bool:
    """Remarks on the rows of a fleet or of legs are routine, and need no decision."""
    grave = ("error", "warning") if role == "stops" else ("error",)
    unsure = role == "stops" and any(column.why and not column.read_as for column in table.columns)
    return unsure or bool(guesses(table)) or any(problem.severity in grave for problem in table.problems)
