"""A saved scenario where only a day, or only routes, are asked for."""

from dataclasses import replace

from engine.files.saved.day import DAY
from engine.files.saved.plans import PLAN, ROUTE
from engine.files.saved.shapes import AS_IS, ListOf, Maybe, Shape, read_keys
from engine.files.saved.wrapping import blaming, unwrap
from engine.files.source import File
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary

# The keys at the top of the file. Those left as they are here are for engine.saving to read.
TOP: dict[str, Shape] = {
    "day": DAY,
    "routes": ListOf(ROUTE),
    "plan": Maybe(PLAN),
    **dict.fromkeys(("title", "planned_for", "shortest", "pins", "likelihoods", "comparison"), AS_IS),
}


def saved_day(file: File, depot: tuple[float, float] | None, notes: list[str]) -> Day:
    """The file's day, with its depot moved if a position is given."""
    document = unwrap(file)
    with blaming(file):
        day: Day = read_keys(document, "", TOP, ["day"])["day"]
    notes += day.notes
    if depot is None:
        return day
    if not day.has_coordinates:
        raise file.error(
            "This day has no coordinates, so its depot cannot be moved. Give no position for it."
        )
    if day.legs is not None:
        notes.append(
            f"{file.name}: The depot was moved, but what the legs table says of its legs still holds."
        )
    return replace(day, depots=(replace(day.depots[0], lat=depot[0], lon=depot[1]),))


def saved_routes(file: File) -> tuple[Itinerary, ...]:
    """The routes of the file's plan, with their timetables."""
    document = unwrap(file)
    with blaming(file):
        values = read_keys(document, "", TOP | {"day": AS_IS})
        if plan := values.get("plan"):
            routes: tuple[Itinerary, ...] = plan.itineraries(values.get("routes", ()), "plan")
            return routes
    raise file.error("This scenario was saved without a plan. Plan it with greenhaul solve.")
