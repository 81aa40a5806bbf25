"""What a command takes from a saved scenario, and what it hands on to the next one."""

from dataclasses import replace
from pathlib import Path

import engine
from engine import Day, Itinerary, Plan
from engine.cli import terminal
from engine.cli.progress import explaining_a_wait
from engine.editing.transfer import carried_over
from engine.files.spreadsheet.source import load
from engine.problem.difference import COSTS_ONLY, Difference, beyond_scenarios
from engine.problem.origin import Origin, RouteOrigin
from engine.problem.scenario import Scenario
from engine.problem.streets import same_streets
from engine.reports.differences import lost_phrases
from engine.store.parts.legs import same_legs
from engine.store.parts.wrapping import is_saved


def holds_scenario(path: Path) -> bool:
    """Whether this is a saved scenario. A pipe is not looked into, since it can be read only once."""
    return path.is_file() and is_saved(load(path, may_be_empty=True))


class Scenarios:
    """The saved scenarios among a command's files. Each is read once, however many flags name it."""

    def __init__(self) -> None:
        self._opened: dict[Path, engine.Saved] = {}

    def first(self, *paths: Path | None) -> "engine.Saved | None":
        """The first of these files that is a saved scenario."""
        for path in filter(None, paths):
            if (saved := self._opened.get(path.absolute())) is None and holds_scenario(path):
                with explaining_a_wait():
                    saved = self._opened[path.absolute()] = engine.read_saved(path)
                for note in saved.notes:
                    terminal.tell(f"Note: {note}")
            if saved is not None:
                return saved
        return None

    def routes_in(self, path: Path) -> tuple[Itinerary, ...]:
        """The routes of a scenario that is open already; none for any other file."""
        saved = self._opened.get(path.absolute())
        return tuple(map(Itinerary.of, saved.plan.routes)) if saved and saved.plan else ()


def tell_of_stale_routes(origin: Origin) -> None:
    """Tell standard error if a scenario's routes were found on places or legs that it does not hold."""
    for phrase in lost_phrases(origin.routes):
        terminal.tell(f"Note: The routes that were saved with this day had been planned for {phrase}.")


def routes_for(day: Day, plan: Plan, earlier: Day) -> Plan | list[Itinerary]:
    """A saved plan for a day that a flag may have changed. While it holds as it is, it keeps its reasons."""
    routes = carried_over(plan, day, earlier)
    return plan if routes == [Itinerary.of(route) for route in plan.routes] else routes


def saved_after(
    earlier: "engine.Saved | None",
    day: Day,
    plan: Plan,
    title: str,
    origin: Origin,
    *,
    same_routes: bool = False,
) -> "engine.Saved":
    """The scenario to save: this day and plan, with as much of the earlier one as still holds."""
    if not same_routes:
        origin = replace(origin, routes=RouteOrigin())
    if earlier is None:
        return engine.Saved(day=day, plan=plan, title=title, origin=origin)
    kept = engine.Saved(
        day=day,
        plan=plan,
        title=earlier.title,
        pins=earlier.pins,
        likelihoods=earlier.likelihoods,
        today=earlier.today,
        predictors=earlier.predictors,
        origin=origin,
    )
    now = Scenario.of(day, "now").applied_to(earlier.day)
    # A flag may give the same legs again, and two days are equal only if they have the very same table.
    alike = same_legs(day.legs, now.legs) and same_streets(day.roads, now.roads)
    if not alike or beyond_scenarios(earlier.day, day).without("legs", "roads"):
        dropped = "The comparison was for other stops or legs, so it was left out. The pins are kept."
        return replace(kept, notes=(dropped,) if earlier.comparison else ())
    kept = replace(kept, day=replace(day, legs=now.legs, roads=now.roads), comparison=earlier.comparison)
    if not Difference.between(earlier.day, kept.day).without(*COSTS_ONLY):
        kept = replace(kept, shortest=earlier.shortest)
    if same_routes and earlier.plan is not None:
        planned_for = earlier.planned_for or earlier.day
        found = replace(plan, search=earlier.plan.search)
        kept = replace(kept, plan=found, planned_for=None if planned_for == now else planned_for)
    return kept
