"""Reading a day so that the user can check and correct it: the dashboard's review step, and `read_day`.

Call `review`, show what it holds, and call it again with changed `Choices` until it has no `question`.
"""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from statistics import median

from engine.files import fleet_mismatches
from engine.files.benchmarks.dabia import is_dabia, read_dabia
from engine.files.benchmarks.prplib import is_prplib, read_prplib
from engine.files.benchmarks.vrplib_files import read_vrplib
from engine.files.benchmarks.vrplib_text import is_vrplib
from engine.files.column_headings import LEXICON
from engine.files.common import coordinates, skills, volumes
from engine.files.common.day_table import Choices, DayTable
from engine.files.fleet import home_depots
from engine.files.fleet.columns import FLEET_COLUMNS
from engine.files.fleet.reader import read_fleet, read_rows
from engine.files.legs.columns import LEG_COLUMNS
from engine.files.legs.matrices import read_matrices
from engine.files.legs.place_finder import PlaceFinder
from engine.files.legs.reader import read_legs
from engine.files.mistaken_files import refuse_other_kinds
from engine.files.orders import pins
from engine.files.orders.reader import StopsReader, depots_on_a_sheet
from engine.files.settings import with_settings
from engine.files.spreadsheet.choices import Edit, Question
from engine.files.spreadsheet.grid import is_workbook
from engine.files.spreadsheet.layout import Search
from engine.files.spreadsheet.source import File, Source, decode, load
from engine.files.spreadsheet.table import Problem, Values
from engine.files.table_review import ColumnReview, TableReview, review_of_table
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.home_depots import fleet_for
from engine.problem.stops import Stop
from engine.problem.words import counted
from engine.store.parts.opening import saved_day, with_depots_at
from engine.store.parts.wrapping import is_saved

__all__ = [
    "Choices",
    "ColumnReview",
    "Edit",
    "Problem",
    "Question",
    "Review",
    "TableReview",
    "review",
    "with_fleet",
]

_NO_CHOICES = Choices()
_FLEET_ROWS = 2_000
_TOO_MANY = f"There are more rows than the limit of {_FLEET_ROWS:,}. Give each type one, with a count."


@dataclass(frozen=True, kw_only=True)
class Review:
    """How a day's files were read. It holds either a `question` or the `day`.

    `tables` has an entry for each of `stops`, `fleet` and `legs` that is a table and was reached; a
    saved scenario, a benchmark file and a matrix are not. `stops` and `depots` are those read so far, by row
    number, which is 0 or less for a depot with no row. `dates` counts the rows of each date. `asked_of` names
    the file whose choices can answer the question.
    """

    tables: dict[str, TableReview]
    stops: dict[int, Stop]
    depots: dict[int, Stop]
    dates: dict[dt.date, int]
    date: dt.date | None
    notes: tuple[str, ...]
    question: Question | None
    asked_of: str
    day: Day | None

    @property
    def depot(self) -> Stop | None:
        """The first depot."""
        return next(iter(self.depots.values()), None)


@dataclass
class _Progress:
    """What has been read, which outlasts a question."""

    opened: Day | None = None
    vehicle: VehicleType | None = None
    known: Day | None = None
    role: str = "stops"
    reader: StopsReader | None = None
    tables: dict[str, DayTable] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def review(
    stops: Source | File,
    choices: Choices = _NO_CHOICES,
    *,
    fleet: Source | File | None = None,
    fleet_choices: Choices = _NO_CHOICES,
    legs: Source | File | None = None,
    legs_choices: Choices = _NO_CHOICES,
    settings: Source | File | None = None,
    opened: Day | None = None,
    vehicle: VehicleType | None = None,
    known: Day | None = None,
) -> Review:
    """Read as far as the choices allow. InputError is raised only for a fault that no choice can mend.

    Where `stops` is a saved scenario that the caller has read already, `opened` is its day. A `vehicle`
    stands in for the fleet.
    `known` is a day whose fleet is to serve a table of stops that comes with none. Their needs and pins are
    read for that fleet, which the caller then gives them.
    """
    progress = _Progress(opened=opened, vehicle=vehicle, known=known)
    day = None
    question = None
    try:
        places = load(stops)
        day = _places_and_fleet(
            progress, places, choices, None if fleet is None else load(fleet), fleet_choices
        )
        if legs is not None:
            if day.legs is not None and not is_saved(places):
                raise load(legs).error("A benchmark file brings its own distances. Leave out the legs table.")
            day = _with_legs(progress, day, load(legs), legs_choices)
        if settings is not None:
            day = with_settings(day, load(settings, may_be_empty=True), progress.notes)
    except Question as asked:
        day = None
        question = asked
    tables = {role: review_of_table(table) for role, table in progress.tables.items()}
    notes = [note for table in tables.values() for note in table.notes] + progress.notes
    reader = progress.reader
    if day and reader and day.set_aside:
        rows = counted(len(day.set_aside), "row")
        notes.append(f"{reader.table.layout.name}: Set aside {rows}, which every plan lists as unassigned.")
    notes = list(dict.fromkeys(notes))
    stops_by_row, depots_by_row = _places_by_row(reader, day)
    return Review(
        tables=tables,
        stops=stops_by_row,
        depots=depots_by_row,
        dates=reader.dates if reader else {},
        date=reader.date if reader else None,
        notes=tuple(notes),
        question=question,
        asked_of=progress.role if question else "",
        day=day and replace(day, notes=tuple(notes)),
    )


def _places_by_row(reader: StopsReader | None, day: Day | None) -> tuple[dict[int, Stop], dict[int, Stop]]:
    """The stops and the depots read so far. Those of a file that is no table are numbered as if it were."""
    if reader:
        return reader.stops, reader.depots
    if day:
        return dict(enumerate(day.stops, 1)), {-nth: each for nth, each in enumerate(day.depots)}
    return {}, {}


def with_fleet(day: Day, file: File, notes: list[str]) -> Day:
    """The day with the fleet in this table, read with no choices made."""
    progress = _Progress()
    day = _with_another_fleet(progress, day, file, _NO_CHOICES)
    notes += [*review_of_table(progress.tables["fleet"]).notes, *progress.notes]
    return day


def _places_and_fleet(
    progress: _Progress, file: File, choices: Choices, fleet: File | None, fleet_choices: Choices
) -> Day:
    """The fleet is read between the stops' rows and their depot, which it may supply."""
    if day := _whole_day(file, choices, progress.notes, progress.opened):
        if choices.date_has_other_use:
            choices = replace(choices, date=None, date_has_other_use=False)
        if replace(choices, depot=None, more_depots=()) != _NO_CHOICES:
            progress.notes.append(
                f"{file.name}: This is not a table, so no sheet, column or date was chosen in it."
            )
        if fleet is None:
            return _checked(progress, day) if progress.vehicle else day
        return _with_another_fleet(progress, day, fleet, fleet_choices)
    progress.reader = reader = StopsReader(file, choices)
    progress.tables["stops"] = reader.table
    table = None if fleet is None else _fleet_table(progress, fleet, fleet_choices)
    reader.read_rows(table, progress.known)
    starts = {} if reader.depots or choices.depots else depots_on_a_sheet(reader.table)
    if table is None:
        day = reader.day(starts)
        return _for_fleet_of(progress, day, progress.known) if progress.known else _checked(progress, day)
    records, unit = _fleet_rows(progress, table, reader.stops.values(), reader.volume_unit)
    progress.role = "stops"
    day = reader.day(starts or home_depots.starts_of(records))
    progress.role = "fleet"
    vehicles = read_fleet(table, records, day.fleet[0], day.depots, reader.unchosen)
    return _checked(progress, replace(day, fleet=vehicles, volume_unit=volumes.UNITS[unit or "m3"].label))


def _with_another_fleet(progress: _Progress, day: Day, file: File, choices: Choices) -> Day:
    own_unit = None
    if volumes.has_volumes(day.stops):
        own_unit = volumes.unit_in(day.volume_unit) or "items"
    progress.role = "fleet"
    table = _fleet_table(progress, file, choices)
    records, unit = _fleet_rows(progress, table, day.stops, own_unit)
    label = volumes.UNITS[unit].label if unit and not own_unit else day.volume_unit
    vehicles = read_fleet(table, records, day.fleet[0], day.depots, ())
    return _checked(progress, replace(day, fleet=vehicles, volume_unit=label))


def _checked(progress: _Progress, day: Day) -> Day:
    """The day, with notes on what its fleet lacks."""
    if progress.vehicle:
        day = replace(day, fleet=(progress.vehicle,))
    return _with_needs_checked(progress, fleet_mismatches.in_the_stops_words(day, progress.notes))


def _for_fleet_of(progress: _Progress, day: Day, known: Day) -> Day:
    """The day with the skills and pins that it has on another's fleet, whose depots it need not have."""
    fleet = fleet_for(known.fleet, known.depots, day.depots)
    day = fleet_mismatches.in_the_fleets_words(day, fleet, progress.notes)
    served = _with_needs_checked(progress, replace(day, fleet=fleet))
    return replace(day, locks=served.locks)


def _with_needs_checked(progress: _Progress, day: Day) -> Day:
    table = next(iter(progress.tables.values()), None)
    for remark in fleet_mismatches.lacking_skills(day):
        (table.doubt if table else progress.notes.append)(remark)
    if progress.reader:
        day = pins.on_the_fleet(progress.reader.table, day)
    progress.notes += fleet_mismatches.remarks(day)
    return day


def _whole_day(file: File, choices: Choices, notes: list[str], opened: Day | None) -> Day | None:
    """The day in a file that is not a table, if this is one."""
    if is_saved(file):
        positions = [coordinates.typed_position(at) if isinstance(at, str) else at for at in choices.depots]
        return with_depots_at(file, opened or saved_day(file), positions, notes)
    remarks: list[str] = []
    if is_workbook(file):
        return None
    if not (is_prplib(text := decode(file, remarks)) or is_dabia(text) or is_vrplib(text)):
        refuse_other_kinds(file, text)
        return None
    notes += remarks
    if is_prplib(text):
        day = read_prplib(file, text)
    else:
        day = (read_dabia if is_dabia(text) else read_vrplib)(file, text, notes)
    if choices.depot is not None:
        node = day.depots[0].id
        notes.append(f"{file.name}: Node {node} is the depot, so the position given for one was not used.")
    return day


def _fleet_table(progress: _Progress, file: File, choices: Choices) -> DayTable:
    search = Search("fleet", _FLEET_ROWS, _TOO_MANY, _stops_sheet(progress, file))
    table = DayTable(file, FLEET_COLUMNS, LEXICON, [], choices, search, skills.columns_for)
    skills.settle(table, offered=True)
    return table


def _fleet_rows(
    progress: _Progress, table: DayTable, stops: Iterable[Stop], volume_unit: str | None
) -> tuple[dict[int, Values], str]:
    """The fleet's rows, and the unit of the day's volumes if either table states one."""
    progress.role = "fleet"
    progress.tables["fleet"] = table
    unit = volumes.settle_fleet(table, volume_unit)
    loads = [load_kg for stop in stops if (load_kg := max(stop.delivery_kg, stop.pickup_kg))]
    records = read_rows(table, median(loads) if loads else float("inf"))
    if not records:
        table.raise_problems()
    return records, unit


def _with_legs(progress: _Progress, day: Day, file: File, choices: Choices) -> Day:
    progress.role = "legs"
    finder = PlaceFinder(day.places, len(day.depots))
    if matrices := read_matrices(file, finder, choices, progress.notes):
        return replace(day, legs=matrices)
    table = DayTable(
        file, LEG_COLUMNS, LEXICON, [], choices, Search("legs", beside=_stops_sheet(progress, file))
    )
    progress.tables["legs"] = table
    return replace(day, legs=read_legs(table, finder))


def _stops_sheet(progress: _Progress, file: File) -> str:
    """The sheet that holds the stops, if this is their workbook."""
    table = progress.tables.get("stops")
    return table.layout.sheet if table and table.file.data == file.data else ""
