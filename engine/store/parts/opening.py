"""A saved scenario where only a day, or only routes, are asked for."""

from collections.abc import Sequence
from dataclasses import replace

from engine.files.spreadsheet.quoting import listed, quoted
from engine.files.spreadsheet.source import File
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.words import counted
from engine.store.parts.day import DAY
from engine.store.parts.plans import PLAN, ROUTE
from engine.store.parts.shapes import AS_IS, ListOf, Maybe, Shape, read_keys
from engine.store.parts.wrapping import blaming, unwrap

# The keys at the top of the file. Those left as they are here are for engine.store.scenarios to read.
TOP: dict[str, Shape] = {
    "day": DAY,
    "routes": ListOf(ROUTE),
    "plan": Maybe(PLAN),
    **dict.fromkeys(("title", "planned_for", "shortest", "pins", "likelihoods", "comparison"), AS_IS),
    "today": AS_IS,
    "predictors": AS_IS,
    "origin": AS_IS,
}


def saved_day(file: File) -> Day:
    """The file's day."""
    document = unwrap(file)
    with blaming(file):
        day: Day = read_keys(document, "", TOP, ["day"])["day"]
    return day


def with_depots_at(file: File, day: Day, positions: Sequence[tuple[float, float]], notes: list[str]) -> Day:
    """The file's day, with its depots moved if positions are given."""
    notes += day.notes
    if not positions:
        return day
    if not day.has_coordinates:
        raise file.error(
            "This day has no coordinates, so its depot cannot be moved. Give no position for it."
        )
    if len(positions) != len(day.depots):
        names = listed([quoted(depot.label) for depot in day.depots])
        raise file.error(
            f"This day has {counted(len(day.depots), 'depot')}: {names}. Give a position for each, in that "
            "order, or none."
        )
    if day.legs is not None:
        notes.append(
            f"{file.name}: The depot was moved, but what the legs table says of its legs still holds."
        )
    moved = (replace(at, lat=lat, lon=lon) for at, (lat, lon) in zip(day.depots, positions, strict=True))
    return replace(day, depots=tuple(moved))


def saved_routes(file: File) -> tuple[Itinerary, ...]:
    """The routes of the file's plan, with their timetables."""
    document = unwrap(file)
    with blaming(file):
        values = read_keys(document, "", TOP | {"day": AS_IS})
        if plan := values.get("plan"):
            routes: tuple[Itinerary, ...] = plan.itineraries(values.get("routes", ()), "plan")
            return routes
    raise file.error("This scenario was saved without a plan. Plan it with greenhaul solve.")
