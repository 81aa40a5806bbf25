"""What a command takes from a saved scenario, and what it hands on to the next one."""

from dataclasses import replace
from pathlib import Path

import engine
from engine import Day, Itinerary, Plan
from engine.cli import terminal
from engine.cli.progress import explaining_a_wait
from engine.editing.carrying import carried_over
from engine.files.saved.legs import same_legs
from engine.files.saved.wrapping import is_saved
from engine.files.source import load
from engine.problem.scenario import Scenario
from engine.problem.streets import same_streets

_BASELINE_RESTS_ON = ("fleet", "traffic", "rules")


def holds_scenario(path: Path) -> bool:
    """Whether this is a saved scenario. A pipe is not looked into, since it can be read only once."""
    return path.is_file() and is_saved(load(path, may_be_empty=True))


def reopened(*paths: Path | None) -> "engine.Saved | None":
    """The first of these files that is a saved scenario."""
    for path in paths:
        if path is not None and holds_scenario(path):
            with explaining_a_wait():
                saved = engine.read_saved(path)
            for note in saved.notes:
                terminal.tell(f"Note: {note}")
            return saved
    return None


def routes_for(day: Day, plan: Plan, earlier: Day) -> Plan | list[Itinerary]:
    """A saved plan for a day that a flag may have changed. While it holds as it is, it keeps its reasons."""
    routes = carried_over(plan, day, earlier)
    return plan if routes == [Itinerary.of(route) for route in plan.routes] else routes


def saved_after(
    earlier: "engine.Saved | None", day: Day, plan: Plan, title: str, *, same_routes: bool = False
) -> "engine.Saved":
    """The scenario to save: this day and plan, with as much of the earlier one as still holds."""
    if earlier is None:
        return engine.Saved(day=day, plan=plan, title=title)
    kept = engine.Saved(
        day=day,
        plan=plan,
        title=earlier.title,
        pins=earlier.pins,
        likelihoods=earlier.likelihoods,
        today=earlier.today,
    )
    now = Scenario.of(day, "now").applied_to(earlier.day)
    # The file was read twice, and two days are equal only if they have the very same table of legs.
    alike = same_legs(day.legs, now.legs) and same_streets(day.roads, now.roads)
    if not alike or replace(day, legs=now.legs, roads=now.roads) != now:
        dropped = "The comparison was for other stops or legs, so it was left out. The pins are kept."
        return replace(kept, notes=(dropped,) if earlier.comparison else ())
    kept = replace(kept, day=replace(day, legs=now.legs, roads=now.roads), comparison=earlier.comparison)
    if all(getattr(day, part) == getattr(earlier.day, part) for part in _BASELINE_RESTS_ON):
        kept = replace(kept, shortest=earlier.shortest)
    if same_routes and earlier.plan is not None:
        planned_for = earlier.planned_for or earlier.day
        found = replace(plan, search=earlier.plan.search)
        kept = replace(kept, plan=found, planned_for=None if planned_for == now else planned_for)
    return kept
