"""The steps from files in the upload fields, through their review, to the day on screen."""

from collections.abc import Callable

import engine
from dashboard.state import next_upload
from dashboard.state.intake import Files
from dashboard.state.visitor import UPLOAD, Removal, Visitor
from engine import Day, InputError


def take_files(visitor: Visitor, files: Files) -> None:
    """Read what is now in the upload fields. The day on screen stays if they are bad or need a review."""
    intake = visitor.intake
    visitor.upload_error = None
    visitor.edit_error = None
    visitor.wants_upload = False
    _bridge_replacement(visitor, files)
    try:
        if intake.is_new_scenario(files):
            _take_scenario(visitor, files)
        else:
            intake.take(files, _day_with_own_fleet(visitor))
            visitor.wants_upload = intake.found is not None and not intake.reviewing
    except InputError as error:
        visitor.upload_error = str(error)
    visitor.redraw_widgets()


def open_review(visitor: Visitor) -> None:
    visitor.intake.open()
    visitor.redraw_widgets()


def close_review(visitor: Visitor) -> None:
    visitor.intake.close()
    visitor.edit_error = None


def accept_review(visitor: Visitor) -> None:
    """Have `open_files` open and plan the day, by when the edits that came with the click are in."""
    visitor.wants_upload = True


def revise(visitor: Visitor, change: Callable[[], None], *, redraw: bool = False) -> None:
    """Change the choices under review. The widgets are drawn afresh if they no longer show them."""
    before = visitor.intake.readings
    try:
        change()
        visitor.edit_error = None
        visitor.upload_error = None
    except InputError as error:
        visitor.edit_error = str(error)
        redraw = True
    if redraw or visitor.intake.readings != before:
        visitor.redraw_widgets()


def open_files(visitor: Visitor) -> None:
    """Show the day that was read, which with a street map takes seconds. A reviewed one is planned."""
    intake = visitor.intake
    visitor.wants_upload = False
    found = intake.found
    reviewed = intake.reviewing
    old = visitor.workspaces.get(UPLOAD)
    if found is None or found.day is None:
        return
    try:
        day = intake.accept()
    except InputError as error:
        visitor.upload_error = f"{error} Remove or replace the map and heights under More files."
        return
    visitor.open_upload(intake.title, intake.description, day, new_settings=intake.new_settings)
    intake.new_settings = False
    workspace = visitor.workspace
    workspace.is_generated = intake.is_generated
    if reviewed:
        workspace.seen_notes = found.notes
        workspace.start(visitor.options)
        return
    if old:
        workspace.seen_notes = old.seen_notes
    if visitor.removal:
        visitor.removal.after = (workspace.day, workspace.solved)


def _day_with_own_fleet(visitor: Visitor) -> Day | None:
    old = visitor.workspaces.get(UPLOAD)
    return old.day if old and next_upload.has_own_fleet(old) else None


def _bridge_replacement(visitor: Visitor, files: Files) -> None:
    """A browser replaces a file by first emptying its field. Undo that, since the new one may be bad."""
    removal = visitor.removal
    now = visitor.workspaces.get(UPLOAD)
    visitor.removal = None
    if now is None:
        return
    refilled = removal is not None and not removal.roles.isdisjoint(files)
    if removal and refilled and now.job is None and removal.after == (now.day, now.solved):
        visitor.workspaces[UPLOAD] = removal.before
        visitor.remarks = []
    if emptied := visitor.intake.files.keys() - files.keys():
        visitor.removal = Removal(roles=emptied, before=visitor.workspaces[UPLOAD])


def _take_scenario(visitor: Visitor, files: Files) -> None:
    intake = visitor.intake
    intake.files = files
    intake.found = None
    intake.reviewing = False
    file = files["stops"][0]
    saved = engine.read_saved(file)
    visitor.open_saved(saved, file.name)
    intake.keep_alone(files["stops"], visitor.workspace.title, visitor.day)
    intake.is_generated = saved.origin.generated
    if len(files) > 1:
        visitor.remarks.append("A saved scenario is complete, so your other files were taken off.")
