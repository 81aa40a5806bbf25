"""From a workspace to a saved scenario and back."""

from contextlib import suppress
from dataclasses import replace

from dashboard.state.solved import Solved, reprice
from dashboard.state.what_if import WhatIf
from dashboard.state.workspace import Workspace
from engine import Comparison, InputError, Plan, Saved
from engine.problem.difference import beyond_scenarios
from engine.problem.origin import Origin

_GENERATED_NOTE = "The orders are generated."


def saved_of(workspace: Workspace, plan: Plan | None) -> Saved:
    """All the work on a day. `plan` is the one on screen."""
    day = workspace.day
    solved = workspace.solved
    what_if = workspace.what_if
    if workspace.is_generated and _GENERATED_NOTE not in day.notes:
        day = replace(day, notes=(*day.notes, _GENERATED_NOTE))
    saved = Saved(
        day=day,
        title=workspace.title,
        today=workspace.today,
        pins=tuple(what_if.pins),
        likelihoods={name: percent / 100 for name, percent in what_if.percents.items() if percent},
        origin=Origin(generated=workspace.is_generated),
    )
    if solved is None or plan is None:
        return saved
    planned_for, route_origin = solved.storable(day)
    if route_origin.planned_for_other:
        plan = replace(plan, search=None)  # its figures are of a day that the file does not hold
    return replace(
        saved,
        plan=plan,
        planned_for=planned_for,
        shortest=workspace.shortest_routes(),
        comparison=None if beyond_scenarios(day, solved.day) else _comparison(what_if, solved),
        origin=replace(saved.origin, routes=route_origin),
    )


def _comparison(what_if: WhatIf, solved: Solved) -> Comparison | None:
    with suppress(InputError):
        if what_if.job is None and what_if.is_asked(solved):
            comparison = what_if.comparison(solved)
            return comparison if comparison.search else None
    return None


def workspace_of(saved: Saved, file_name: str) -> Workspace:
    """The work as it was saved, with the same figures and no search."""
    day = saved.day
    percents = {name: round(100.0 * share, 9) for name, share in saved.likelihoods.items()}
    workspace = Workspace(
        title=saved.title or file_name,
        description=f"Reopened from {file_name}.",
        loaded=day,
        day=day,
        shortest=Solved(day, saved.shortest) if saved.shortest else None,
        what_if=WhatIf(pins=list(saved.pins), percents=percents),
        seen_notes=day.notes,
        today=saved.today,
        is_saved=True,
        is_generated=saved.origin.generated,
    )
    if saved.plan is not None:
        base = replace(saved.planned_for or day, notes=day.notes)
        plan = saved.plan if base == day else reprice(base, Solved(day, saved.plan))
        origin = saved.origin.routes
        if plan.search is None and not origin.planned_for_other:
            origin = replace(origin, by_hand=True)  # such as routes that were given to `greenhaul price`
        solved = Solved(base, plan, origin)
        workspace.resume(solved, saved.plan)
        if saved.comparison:
            workspace.what_if.restore(solved, saved.comparison)
    return workspace
