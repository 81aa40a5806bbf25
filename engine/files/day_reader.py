"""`read_day`: a day from its files in one call, where a question becomes an error."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from engine.files.day_review import Choices, Review, review
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import Source
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import VehicleType

Depot = tuple[float, float] | str

TABLES = ("stops", "fleet", "legs")
_FLAGS = {
    "sheet": "--sheet {sheet}NAME",
    "columns": "--column {column}NAME=HEADING",
    "coordinates": "--column lat=HEADING --column lon=HEADING",
    "date": "--date YYYY-MM-DD",
    "depot": "--depot LAT,LON or --depot ID",
}


def read_day(
    stops: Source,
    *,
    fleet: Source | None = None,
    legs: Source | None = None,
    roads: Source | None = None,
    elevation: Source | Sequence[Source] | None = None,
    settings: Source | None = None,
    depot: Depot | Sequence[Depot] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    date: dt.date | str | None = None,
) -> Day:
    """Read a day from a stops table, a saved scenario or a benchmark file, recognised by content.

    Each source is a path, or a binary file object with a `name`. The fleet and settings change only what
    they name. `depot` is a latitude and longitude, a row's id, or a list of those. `sheet` names the stops'
    sheet, or maps `stops`, `fleet` and `legs` to theirs. `columns` corrects what is read as what, as in
    `{"lat": "Y", "delivery_lb": "Load", "id": "", "fleet.payload_kg": "C"}`. `date` picks one of several.
    `roads` is an OpenStreetMap extract, and `elevation` one or more SRTM tiles or GeoTIFF files.

    Show the day's `notes` to the user: they hold every guess. Bad rows are in its `set_aside`. A file that
    cannot be used raises InputError, with a line for each problem.
    """
    choices = choices_of(depot, sheet, columns, date)
    return on_roads(day_of(review_files(stops, fleet, legs, settings, choices)), roads, elevation)


def on_roads(day: Day, roads: Source | None, elevation: Source | Sequence[Source] | None) -> Day:
    """The day on this street map and these heights, with notes on both after its own."""
    if isinstance(elevation, Sequence) and not isinstance(elevation, str):
        heights = list(elevation)
    else:
        heights = [] if elevation is None else [elevation]
    if roads is None and not heights and day.roads is None:
        return day
    from engine.files.streets import reading  # it brings in Numba, osmium and SciPy

    notes: list[str] = []
    if roads is None and not heights:  # a saved map, on which the depot or the fleet may have changed
        reading.check_reach(day, notes)
    else:
        day = reading.with_roads(day, roads, heights, notes)
    return replace(day, notes=(*day.notes, *(note for note in notes if note not in day.notes)))


def choices_of(
    depot: Depot | Sequence[Depot] | None,
    sheet: str | Mapping[str, str] | None,
    columns: Mapping[str, str] | None,
    date: dt.date | str | None,
) -> dict[str, Choices]:
    """The choices for each of TABLES that `read_day`'s arguments make."""
    sheets = {"stops": sheet} if isinstance(sheet, str) else dict(sheet or {})
    named: dict[str, list[tuple[str, str]]] = {role: [] for role in TABLES}
    for name, heading in (columns or {}).items():
        role, _, column = name.rpartition(".")
        named.setdefault(role or "stops", []).append((column, heading or ""))
    for role in (named.keys() | sheets.keys()) - set(TABLES):
        raise InputError(f"There is no table {quoted(role)}. Use one of: {', '.join(TABLES)}.")
    depots = _depots(depot)
    choices = {role: Choices(sheet=sheets.get(role), columns=tuple(named[role])) for role in TABLES}
    first = next(iter(depots), None)
    choices["stops"] = replace(choices["stops"], depot=first, more_depots=tuple(depots[1:]), date=date)
    return choices


def _depots(given: Any) -> list[Depot]:
    """The depots as a list. A pair of numbers, in whatever kind of sequence, is one position."""
    if given is None:
        return []
    if isinstance(given, str):
        return [given]
    listed = [given] if any(isinstance(each, Real) for each in given) else given
    for each in listed:
        if not isinstance(each, str) and not (len(each) == 2 and all(isinstance(x, Real) for x in each)):
            complaint = f"A depot is a latitude and a longitude, or a row's id as text, not {each!r}."
            raise InputError(complaint, field="depots")
    return [each if isinstance(each, str) else (each[0], each[1]) for each in listed]


def review_files(
    stops: Source,
    fleet: Source | None,
    legs: Source | None,
    settings: Source | None,
    choices: Mapping[str, Choices],
    opened: Day | None = None,
    vehicle: VehicleType | None = None,
) -> Review:
    """Review these files under the choices for each table. `opened` and `vehicle` are as for `review`."""
    for role, source in (("fleet", fleet), ("legs", legs)):
        if source is None and choices[role] != Choices():
            raise InputError(
                f"A sheet or column is chosen for the {role}, but no file is. Give one (--{role} FILE)."
            )
    return review(
        stops,
        choices["stops"],
        fleet=fleet,
        fleet_choices=choices["fleet"],
        legs=legs,
        legs_choices=choices["legs"],
        settings=settings,
        opened=opened,
        vehicle=vehicle,
    )


def day_of(found: Review) -> Day:
    """The review's day. Its question is raised instead, with the flag that answers it."""
    if found.day is not None:
        return found.day
    assert found.question is not None
    message = str(found.question)
    if flag := _FLAGS.get(found.question.topic):
        role = "" if found.asked_of == "stops" else found.asked_of
        message += (
            f" (On the command line: {flag.format(sheet=role and f'{role}=', column=role and f'{role}.')}.)"
        )
    raise InputError(message, field=found.question.field)
