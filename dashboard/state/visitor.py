"""Everything that the dashboard keeps for one visitor. It knows nothing of Streamlit."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import engine
from dashboard.state import day_edits, next_upload
from dashboard.state.intake import Files, Intake
from dashboard.state.jobs import SearchOptions, Solved
from dashboard.state.learning import Learning
from dashboard.state.saving import workspace_of
from dashboard.state.studies import Studies
from dashboard.state.workspace import Workspace
from engine import Conditions, Day, InputError, Saved
from engine.problem.scenario import BASE
from engine.problem.units import in_file_units
from engine.reports.differences import parts_named
from sample_data import SAMPLES

UPLOAD = "(upload)"
GENERATED = "The orders are generated."  # the note that a sample is saved with
_EDITS_AT_RISK = (
    "Re-planning may change hand edits that are not locked. Undo, under Adjust, brings them back."
)


@dataclass
class Binding:
    """A widget's last known value, and what to do with a new one."""

    value: Any
    apply: Callable[[Any], object]


@dataclass
class _Removal:
    """The uploaded day `before` files were taken out of these fields, and its day and routes `after`."""

    roles: set[str]
    before: Workspace
    after: tuple[Day, Solved | None] | None = None


@dataclass
class Visitor:
    """Each day that the visitor has opened keeps its own settings and plan.

    Conditions that they set themselves follow them from day to day.
    """

    workspaces: dict[str, Workspace] = field(default_factory=dict)
    chosen: str = ""
    own_conditions: Conditions | None = None
    options: SearchOptions = field(default_factory=SearchOptions)
    wants_plan: bool = False
    page: str = ""
    view: str = "Sensitivity"  # of the what-if page
    remarks: list[str] = field(default_factory=list)  # what did and did not carry over to this day

    learning: Learning = field(default_factory=Learning)
    studies: Studies = field(default_factory=Studies)
    intake: Intake = field(default_factory=Intake)
    wants_upload: bool = False  # the files are read, and `open_files` is due
    upload_error: str | None = None
    download_error: str | None = None
    _removal: _Removal | None = None

    bindings: dict[str, Binding] = field(default_factory=dict)
    edition: int = 0  # part of every bound widget's key: a new edition redraws them from this state
    edit_error: str | None = None

    @property
    def workspace(self) -> Workspace:
        return self.workspaces[self.chosen]

    @property
    def day(self) -> Day:
        return self.workspace.day

    @property
    def is_generated(self) -> bool:
        """Whether the day on screen is a sample, or was saved from one."""
        return self.chosen != UPLOAD or GENERATED in self.day.notes

    def choose(self, key: str) -> None:
        """Show a sample, which is planned at once, or the upload."""
        if key not in self.workspaces:
            sample = next(sample for sample in SAMPLES if sample.key == key)
            day = sample.load()
            self.workspaces[key] = Workspace(
                title=sample.title, description=sample.description, loaded=day, day=day
            )
        self._show(key)
        if key != UPLOAD and self.workspace.solved is None:
            self.workspace.start(replace(self.options, effort="Quick"))

    def take_files(self, files: Files) -> None:
        """Read what is now in the upload fields. The day on screen stays if they are bad or need a review."""
        intake = self.intake
        self.upload_error = None
        self.edit_error = None
        self.wants_upload = False
        self._bridge_replacement(files)
        try:
            if intake.is_new_scenario(files):
                self._take_scenario(files)
            else:
                intake.take(files, self._day_with_own_fleet())
                self.wants_upload = intake.found is not None and not intake.reviewing
        except InputError as error:
            self.upload_error = str(error)
        self.redraw_widgets()

    def open_review(self) -> None:
        self.intake.open()
        self.redraw_widgets()

    def close_review(self) -> None:
        self.intake.close()
        self.edit_error = None

    def accept_review(self) -> None:
        """Have `open_files` open and plan the day, by when the edits that came with the click are in."""
        self.wants_upload = True

    def revise(self, change: Callable[[], None], *, redraw: bool = False) -> None:
        """Change the choices under review. The widgets are drawn afresh if they no longer show them."""
        before = self.intake.readings
        try:
            change()
            self.edit_error = self.upload_error = None
        except InputError as error:
            self.edit_error = str(error)
            redraw = True
        if redraw or self.intake.readings != before:
            self.redraw_widgets()

    def open_files(self) -> None:
        """Show the day that was read, which with a street map takes seconds. A reviewed one is planned."""
        intake = self.intake
        self.wants_upload = False
        found = intake.found
        reviewed = intake.reviewing
        old = self.workspaces.get(UPLOAD)
        if found is None or found.day is None:
            return
        try:
            day = intake.accept()
        except InputError as error:
            self.upload_error = f"{error} Remove or replace the map and heights under More files."
            return
        self.open_upload(intake.title, intake.description, day, new_settings=intake.new_settings)
        intake.new_settings = False
        self.workspace.seen_notes = found.notes if reviewed else old.seen_notes if old else ()
        if reviewed:
            self.workspace.start(self.options)
        elif self._removal:
            self._removal.after = self.day, self.workspace.solved

    def _day_with_own_fleet(self) -> Day | None:
        old = self.workspaces.get(UPLOAD)
        lasts = old and next_upload.has_own_fleet(old.day, old.loaded, was_saved=old.is_saved)
        return old.day if old and lasts else None

    def _bridge_replacement(self, files: Files) -> None:
        """A browser replaces a file by first emptying its field. Undo that, since the new one may be bad."""
        removal = self._removal
        now = self.workspaces.get(UPLOAD)
        refilled = removal is not None and not removal.roles.isdisjoint(files)
        if removal and refilled and now and now.job is None and removal.after == (now.day, now.solved):
            self.workspaces[UPLOAD] = removal.before
            self.remarks = []
        emptied = self.intake.files.keys() - files.keys()
        self._removal = _Removal(emptied, self.workspaces[UPLOAD]) if emptied and now else None

    def _take_scenario(self, files: Files) -> None:
        self.intake.files = files
        self.intake.found = None
        self.intake.reviewing = False
        file = files["stops"][0]
        saved = engine.read_saved(file)
        self.open_saved(saved, file.name)
        self.intake.keep_alone(files["stops"], self.workspace.title, self.day)
        if len(files) > 1:
            self.remarks.append("A saved scenario is complete, so your other files were taken off.")

    def open_saved(self, saved: Saved, file_name: str) -> None:
        """Show a saved scenario in place of the last upload, of which nothing carries over."""
        fresh = workspace_of(self.learning.taken_from(saved, UPLOAD), file_name)
        own = self.own_conditions
        fresh.is_saved = True
        if old := self.workspaces.get(UPLOAD):
            old.what_if.stop()
            if old.job:
                old.job.stop()
        self.workspaces[UPLOAD] = fresh
        self.own_conditions = None
        self._show(UPLOAD)
        if own and own != fresh.day.conditions and not in_file_units(fresh.day):
            self.remarks.append("The saved wind, temperature and asphalt replace those that you set.")
        self.remarks += saved.notes

    def open_upload(self, title: str, description: str, day: Day, *, new_settings: bool = False) -> None:
        """Show an uploaded day in place of the last one, whose edits hold unless the new files differ there.

        With `new_settings`, conditions in the settings file replace those that the visitor set.
        """
        old = self.workspaces.get(UPLOAD)
        same = False
        remarks: list[str] = []
        day = next_upload.on_known_streets(day, old.day) if old else day
        fresh = Workspace(title=title, description=description, loaded=day, day=day)
        if old:
            old.collect()
            if old.job:
                old.job.stop()
            edited = [part for part in old.edited if part != "stops"]  # `with_own_work` sees to those
            kept = next_upload.unchanged(day, old.loaded, edited)
            if "depots" in kept and not day_edits.fitting(day, old.day, ["depots", "fleet"]):
                kept.remove("depots")
            after_saved = old.is_saved and (day.places != old.day.places or self.intake.known is not None)
            saved = next_upload.unsaid(day, old.day) if after_saved else []
            fresh.day = next_upload.with_parts(day, old.day, [*kept, *saved])
            fresh.day, remarks = next_upload.with_own_work(
                fresh.day, old.loaded, old.day, was_saved=old.is_saved
            )
            if "fleet" in (*kept, *saved):
                remarks += [*next_upload.homeless(fresh.day, old.day), *next_upload.other_unit(day, old.day)]
            if saved:
                remarks.append(f"From the saved scenario, the {parts_named(saved)} carried over.")
            if after_saved:
                self.own_conditions = self.own_conditions or old.day.conditions
                remarks += next_upload.left_behind(old.day, day)
            if kept := [part for part in kept if part not in saved]:
                remarks.append(f"Your changes to the {parts_named(kept)} still apply.")
            if replaced := [part for part in edited if part not in (*kept, *saved)]:
                remarks.append(f"The new files replace your changes to the {parts_named(replaced)}.")
            try:
                same = fresh.inherit_routes(old)
                fresh.carry_locks(old.day)
            except InputError as error:
                remarks.append(f"The earlier routes do not fit these legs, so plan again. {error}")
            if old.today and not fresh.today:
                remarks.append("Today’s routes went with the earlier plan. Upload them again under Adjust.")
        if shown := self.workspaces.get(self.chosen):
            earlier = old or shown
            fresh.what_if = earlier.what_if if same else earlier.what_if.for_other_stops(earlier.title)
            if old is None:
                fresh.what_if.pins = [
                    next_upload.for_another_day(pin, shown.loaded) for pin in fresh.what_if.pins
                ]
            fresh.what_if.pins = [
                next_upload.at_depots_of(day, pin, earlier.day) for pin in fresh.what_if.pins
            ]
        if new_settings and self.own_conditions and day.conditions != Conditions():
            self.own_conditions = None
            remarks.append("The conditions in the settings file replace those that you set.")
        self.workspaces[UPLOAD] = fresh
        self._show(UPLOAD)
        self.remarks += remarks

    def edit(self, **parts: Any) -> None:
        """Replace parts of the day on screen. Raises InputError, changing nothing, if they do not fit."""
        workspace = self.workspace
        earlier = self.day
        day = replace(earlier, **parts)
        if day.stops != earlier.stops:  # or undoing an earlier step would take this with it
            workspace.remember("Changed the details of stops.")
        workspace.day = day
        workspace.carry_locks(earlier)
        self.edit_error = None
        currency = workspace.day.prices.currency
        solved = workspace.solved
        if (
            solved and solved.day.prices.currency != currency
        ):  # only a label, so the routes are as good as before
            relabelled = replace(solved.day, prices=replace(solved.day.prices, currency=currency))
            workspace.solved = Solved(relabelled, solved.plan, by_hand=solved.by_hand)

    def set_condition(self, name: str, value: Any) -> None:
        """Change one of the four conditions."""
        self.own_conditions = replace(self.day.conditions, **{name: value})
        self.edit(conditions=self.own_conditions)

    def reset(self, *parts: str) -> None:
        """Put parts of the day back to what its files say."""
        self.edit(**{part: getattr(self.workspace.loaded, part) for part in parts})
        if "conditions" in parts:
            self.own_conditions = None
        self.remarks = []
        self.redraw_widgets()

    def adopt_routes(self, solved: Solved) -> None:
        """Take routes that a comparison found as the plan."""
        self.workspace.remember("Took the routes that a comparison found.")
        self.workspace.solved = solved

    def adopt_scenario(self, solved: Solved) -> None:
        """Take a scenario's routes as the plan, and its settings as the day's."""
        self.workspace.remember("Took a scenario’s routes.")
        self.workspace.solved = solved
        self.workspace.day = solved.day
        self.own_conditions = solved.day.conditions
        self.remarks = ["That scenario’s settings and routes are now the plan, and so the base."]
        self.redraw_widgets()

    def open_page(self, page: str) -> None:
        """What was said about an edit stays behind on the page where it was made."""
        if page != self.page:
            self.page = page
            self.edit_error = None
            self.remarks = [remark for remark in self.remarks if remark != _EDITS_AT_RISK]

    def plan_without_locks(self) -> None:
        self.edit(locks=())
        self.ask_for_plan()

    def turn(self, *, back: bool) -> None:
        """Undo or redo a step of the work on the day on screen."""
        self.edit_error = None
        self.remarks = []
        self.workspace.turn(back=back)

    def spread_likelihoods(self) -> None:
        """Make the base and each scenario equally likely."""
        what_if = self.workspace.what_if
        what_if.percents = dict.fromkeys([BASE, *what_if.names], round(100 / (len(what_if.pins) + 1), 2))
        self.redraw_widgets()

    def ask_for_plan(self) -> None:
        """Have `advance` start a search, by when the edits that came with the click are in."""
        self.wants_plan = True

    def advance(self) -> None:
        """Take in finished work, and start a search that was asked for."""
        self.workspace.collect()
        if self.wants_plan:
            self.wants_plan = False
            self.upload_error = None
            self.download_error = None
            self.remarks = []
            if self.workspace.solved and self.workspace.solved.by_hand:
                self.remarks = [_EDITS_AT_RISK]
            self.workspace.start(self.options)

    def redraw_widgets(self) -> None:
        """Have every bound widget show this state again, after a change that did not come from it."""
        self.edition += 1
        self.bindings.clear()

    def _show(self, key: str) -> None:
        left = self.workspaces.get(self.chosen) if key != self.chosen else None
        self.chosen = key
        self.remarks = []
        self.upload_error = None
        self.download_error = None
        if left and left.what_if.pins and not self.workspace.what_if.pins:
            self.remarks.append(
                f"The scenarios that you pinned, and their results, stay with “{left.title}”."
            )
        if left and left.edited:
            edited = parts_named(left.edited)
            self.remarks.append(
                f"Your changes to the {edited} stay with “{left.title}” and do not apply here."
            )
        loaded = self.workspace.loaded.conditions
        self.edit(conditions=loaded if in_file_units(self.day) else self.own_conditions or loaded)
        if self.day.conditions != loaded:
            self.remarks.append("The wind, temperature and asphalt that you set apply to this day too.")
        self.workspace.collect()
        self.redraw_widgets()
