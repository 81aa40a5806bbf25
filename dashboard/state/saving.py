"""From a workspace to a saved scenario and back. It knows nothing of Streamlit."""

from contextlib import suppress
from dataclasses import replace

from dashboard.state import next_upload
from dashboard.state.jobs import Solved
from dashboard.state.what_if import WhatIf
from dashboard.state.workspace import Workspace, reprice
from engine import Comparison, InputError, Plan, Saved
from engine.problem.difference import beyond_scenarios, other_places
from engine.problem.scenario import PARTS

# A file holds one set of legs, so routes that were found on others go in with this note and no search.
_OTHER_LEGS = "The routes that were saved with this day had been planned for other legs."
_OTHER_PLACES = "The routes that were saved with this day had been planned for other depots or stops."


def saved_of(workspace: Workspace, plan: Plan | None) -> Saved:
    """All the work on a day. `plan` is the one on screen."""
    day = workspace.day
    solved = workspace.solved
    what_if = workspace.what_if
    saved = Saved(
        day=day,
        title=workspace.title,
        today=workspace.today,
        pins=tuple(what_if.pins),
        likelihoods={name: percent / 100 for name, percent in what_if.percents.items() if percent},
    )
    if solved is None or plan is None:
        return saved
    if solved.is_from_other_legs:
        day = replace(day, notes=(*day.notes, _OTHER_LEGS))
        plan = replace(plan, search=None)
    if other_places(solved.day, day) or workspace.for_other_places is solved.plan:
        day = replace(day, notes=(*day.notes, _OTHER_PLACES))
        plan = replace(plan, search=None)
    return replace(
        saved,
        day=day,
        plan=plan,
        planned_for=next_upload.with_parts(day, solved.day, PARTS),  # a file holds one set of places too
        shortest=workspace.shortest_routes(),
        comparison=None if beyond_scenarios(day, solved.day) else _comparison(what_if, solved),
    )


def _comparison(what_if: WhatIf, solved: Solved) -> Comparison | None:
    with suppress(InputError):
        if what_if.job is None and what_if.is_asked(solved):
            comparison = what_if.comparison(solved)
            return comparison if comparison.search else None
    return None


def workspace_of(saved: Saved, file_name: str) -> Workspace:
    """The work as it was saved, with the same figures and no search."""
    day = replace(
        saved.day, notes=tuple(note for note in saved.day.notes if note not in (_OTHER_LEGS, _OTHER_PLACES))
    )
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
    )
    if saved.plan is not None:
        base = replace(saved.planned_for or day, notes=day.notes)
        plan = saved.plan if base == day else reprice(base, Solved(day, saved.plan))
        legs_lost = plan.search is None and _OTHER_LEGS in saved.day.notes
        by_hand = plan.search is None and day.notes == saved.day.notes  # no note explains the missing search
        solved = Solved(base, plan, legs_lost=legs_lost, by_hand=by_hand)
        workspace.for_other_places = plan if _OTHER_PLACES in saved.day.notes else None
        workspace.resume(solved, saved.plan)
        if saved.comparison:
            workspace.what_if.restore(solved, saved.comparison)
    return workspace
