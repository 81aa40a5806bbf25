"""Putting a day together from its files."""

from dataclasses import replace

from engine.files.fleet import read_fleet
from engine.files.grid import is_workbook
from engine.files.legs import read_legs
from engine.files.prplib import is_prplib, read_prplib
from engine.files.saved.opening import saved_day
from engine.files.saved.wrapping import is_saved
from engine.files.settings import with_settings
from engine.files.source import File, Source, decode, load
from engine.files.stops import read_stops
from engine.problem.day import Day


def read_day(
    stops: Source,
    *,
    fleet: Source | None = None,
    legs: Source | None = None,
    settings: Source | None = None,
    depot: tuple[float, float] | None = None,
) -> Day:
    """Read a day from a stops table (CSV or XLSX), a saved scenario or a PRPLIB file, recognised by content.

    Each source is a path, or a binary file object with a `name`. `depot` is a latitude and longitude for a
    table without a depot row. The fleet and settings change only what they name. Show the day's `notes`
    to the user. A file that cannot be used raises InputError, with a line for each problem.
    """
    notes: list[str] = []
    places = load(stops)
    day = saved_day(places, depot, notes) if is_saved(places) else _read_places(places, depot, notes)
    if fleet is not None:
        day = replace(day, fleet=read_fleet(load(fleet), day.fleet[0], notes))
    if legs is not None:
        file = load(legs)
        if day.legs is not None and not is_saved(places):
            raise file.error("A PRPLIB file brings its own distances. Leave out the legs table.")
        day = replace(day, legs=read_legs(file, {place.id for place in day.places}, notes))
    if settings is not None:
        day = with_settings(day, load(settings, may_be_empty=True), notes)
    return replace(day, notes=tuple(dict.fromkeys(notes)))


def _read_places(file: File, position: tuple[float, float] | None, notes: list[str]) -> Day:
    if not is_workbook(file) and is_prplib(text := decode(file, notes)):
        if position is not None:
            notes.append(f"{file.name}: Node 0 is the depot, so the position given for one was not used.")
        return read_prplib(file, text)
    depot, stops = read_stops(file, position, notes)
    return Day(depots=(depot,), stops=stops)
