"""Everything that the dashboard keeps for one visitor."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.state import next_upload
from dashboard.state.intake import Intake
from dashboard.state.learning import Learning
from dashboard.state.planning import SearchOptions
from dashboard.state.saving import workspace_of
from dashboard.state.solved import Solved
from dashboard.state.studies import Studies
from dashboard.state.workspace import Workspace
from engine import Conditions, Day, Saved
from engine.problem.scenario import BASE
from engine.problem.units import in_file_units
from engine.reports.differences import parts_named
from sample_data import SAMPLES

UPLOAD = "(upload)"
_EDITS_AT_RISK = (
    "Re-planning may change hand edits that are not locked. Undo, under Adjust, brings them back."
)


@dataclass
class Binding:
    """A widget's last known value, and what to do with a new one."""

    value: Any
    apply: Callable[[Any], object]


@dataclass
class Removal:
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
    wants_upload: bool = False  # the files are read, and `uploading.open_files` is due
    upload_error: str | None = None
    download_error: str | None = None
    removal: Removal | None = None

    bindings: dict[str, Binding] = field(default_factory=dict)
    edition: int = 0  # part of every bound widget's key: a new edition redraws them from this state
    edit_error: str | None = None

    @property
    def workspace(self) -> Workspace:
        return self.workspaces[self.chosen]

    @property
    def day(self) -> Day:
        return self.workspace.day

    def choose(self, key: str) -> None:
        """Show a sample, which is planned at once, or the upload."""
        if key not in self.workspaces:
            sample = next(sample for sample in SAMPLES if sample.key == key)
            day = sample.load()
            self.workspaces[key] = Workspace(
                title=sample.title, description=sample.description, loaded=day, day=day, is_generated=True
            )
        self._show(key)
        if key != UPLOAD and self.workspace.solved is None:
            self.workspace.start(replace(self.options, effort="Quick"))

    def open_saved(self, saved: Saved, file_name: str) -> None:
        """Show a saved scenario in place of the last upload, of which nothing carries over."""
        fresh = workspace_of(self.learning.taken_from(saved, UPLOAD), file_name)
        own = self.own_conditions
        if old := self.workspaces.get(UPLOAD):
            old.what_if.stop()
            old.stop()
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
        day = next_upload.on_known_streets(day, old.day) if old else day
        fresh = Workspace(title=title, description=description, loaded=day, day=day)
        same_legs = False
        remarks: list[str] = []
        if old:
            old.collect()
            old.stop()
            follows_saved = old.is_saved and (day.places != old.day.places or self.intake.known is not None)
            if follows_saved:
                self.own_conditions = self.own_conditions or old.day.conditions
            remarks = next_upload.take_edits(fresh, old, follows_saved=follows_saved)
            same_legs = next_upload.take_routes(fresh, old, remarks)
        if shown := self.workspaces.get(self.chosen):
            next_upload.take_pins(fresh, old or shown, same_legs=same_legs, from_sample=old is None)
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
        if workspace.solved:
            workspace.solved = workspace.solved.in_currency(workspace.day.prices.currency)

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
            if self.workspace.solved and self.workspace.solved.origin.by_hand:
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
