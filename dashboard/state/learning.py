"""A visitor's history and models, and which are in use on each day."""

import calendar
import codecs
import copy
import datetime
from contextlib import suppress
from dataclasses import dataclass, field, replace

import engine
from dashboard.state.jobs import Job
from dashboard.state.learned import Use
from dashboard.state.memo import Memo
from dashboard.state.training import History, TrainJob, TrainTask, stream, train
from engine import Day, InputError, Predictor, Saved
from engine.files.spreadsheet.source import File, load
from engine.learning.applied import Applied
from engine.problem.origin import LearnedFigures
from engine.store.parts.wrapping import is_saved
from sample_data import HISTORIES, SAMPLES
from sample_data import History as SampleHistory

SAMPLE_DAY = next(day for day in SAMPLES if day.folder == HISTORIES[0].path.parent)  # of the histories


def is_generated(predictor: Predictor) -> bool:
    """Whether it was trained on one of the sample histories."""
    return any(predictor.source == sample.path.name for sample in HISTORIES)


def _next_weekday(date: datetime.date) -> datetime.date:
    return date + datetime.timedelta({calendar.FRIDAY: 3, calendar.SATURDAY: 2}.get(date.weekday(), 1))


@dataclass
class Learning:
    """Models follow the visitor from day to day, by their titles. `uses` are by the day's key, then title."""

    history: History | None = None
    is_checking: bool = False  # the history's columns are on screen
    job: TrainJob | None = None
    error: str | None = None
    models: dict[str, Predictor] = field(default_factory=dict)
    shown: str = ""
    date: datetime.date | None = None
    uses: dict[str, dict[str, Use]] = field(default_factory=dict)
    uploads: int = 0  # part of each upload field's key, so that a field is emptied once its file is taken
    memo: Memo = field(default_factory=Memo)

    def take(self, file: File) -> None:
        """Open a history, a model or a scenario's models. On an InputError, nothing has changed."""
        if is_saved(file):
            predictors = engine.read_saved(stream(file)).predictors
            if not predictors:
                raise file.error(
                    "This saved scenario has no models. To open its day, upload it in the sidebar."
                )
            for predictor in predictors:
                self._keep(predictor)
        elif file.data.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
            self._keep(engine.read_predictor(stream(file)))
        else:
            self.history = History.read(file)
            self.is_checking = True
        self.error = None
        self.cancel()

    def take_sample(self, sample: SampleHistory) -> None:
        """Open a generated history, and train on it for the fleet that it was generated for."""
        self.history = replace(History.read(load(sample.path)), vehicle=sample.vehicle)
        self.is_checking = False
        self.train(SAMPLE_DAY.load())

    def train(self, day: Day) -> None:
        """Train on the history in the background. A fuel log is for one of this day's vehicle types."""
        if history := self.history:
            self.cancel()
            vehicle = history.vehicle_in(day.fleet)
            self.error = None
            if history.kind == "fuel" and vehicle is None:
                self.error = "Choose the vehicle type of this log."
                return
            # A copy, since the columns can be corrected again meanwhile.
            task = TrainTask(
                history=copy.deepcopy(history), vehicle=vehicle if history.kind == "fuel" else None
            )
            self.job = Job(task, train)

    def close_check(self) -> None:
        self.is_checking = False
        self.error = None

    def cancel(self) -> None:
        if self.job:
            self.job.stop()
        self.job = None

    def collect(self) -> None:
        """Take over a finished training."""
        job = self.job
        if job is None or job.running:
            return
        self.job = None
        self.is_checking = True
        self.error = job.error
        if job.result:
            self._keep(job.result)

    def _keep(self, predictor: Predictor) -> None:
        self.models[predictor.title] = predictor
        self.shown = predictor.title
        self.is_checking = False

    def remove(self, title: str) -> None:
        self.models.pop(title, None)
        self.shown = next(iter(self.models), "")

    def date_for(self, predictor: Predictor) -> datetime.date | None:
        """The planning date: the planner's, or else the first weekday after the history. Fuel needs none."""
        if predictor.kind == "fuel":
            return None
        return self.date or _next_weekday(predictor.last_date or datetime.date.today())

    def in_use(self, key: str, day: Day) -> dict[str, Use]:
        """By title, the models whose figures are in this day."""
        return {title: use for title, use in self.uses.get(key, {}).items() if use.is_in(day)}

    def preview(self, key: str, day: Day, predictor: Predictor) -> tuple[Day, Applied]:
        """The day without this model's figures, and with them. Raises InputError if it cannot be applied."""
        use = self.in_use(key, day).get(predictor.title)
        date = self.date_for(predictor)
        plain = use.taken_from(day) if use else day
        return plain, self.memo.get("preview", (plain, predictor, date), lambda: predictor.apply(plain, date))

    def put_into(self, key: str, day: Day, predictor: Predictor) -> Day:
        """The day with the model's figures, which `Use.taken_from` can take out again."""
        plain, applied = self.preview(key, day, predictor)
        earlier = self.in_use(key, day).get(predictor.title)
        before = None if earlier and earlier.before is None else plain
        self.uses.setdefault(key, {})[predictor.title] = Use(
            predictor, self.date_for(predictor), before, applied.day
        )
        return applied.day

    def take_out(self, key: str, day: Day, title: str) -> Day:
        """The day without the figures of this model."""
        use = self.in_use(key, day).get(title)  # It is kept, since undoing an edit can bring them back.
        return use.taken_from(day) if use else day

    def is_for_other_weather(self, use: Use, day: Day) -> bool:
        """Whether the sliders have moved since, in a way that would change its predictions."""
        if day.conditions == use.after.conditions or use.predictor.kind not in ("demand", "pickup"):
            return False

        def differs() -> bool:
            with suppress(InputError):
                now = use.predictor.apply(replace(use.after, conditions=day.conditions), use.date)
                return now.day.stops != use.after.stops
            return False

        return self.memo.get(f"weather {use.predictor.kind}", (use, day.conditions), differs)

    def added_to(self, saved: Saved, key: str) -> Saved:
        """The scenario with the models in it."""
        uses = self.in_use(key, saved.day)
        learned = tuple(LearnedFigures(title=title, date=use.date) for title, use in uses.items())
        notes = [each.note for each in learned if each.note not in saved.day.notes]
        day = replace(saved.day, notes=(*saved.day.notes, *notes)) if notes else saved.day
        # One that is in use goes before a later one of its title, since reopening takes the first as in use.
        earlier = [
            use.predictor for title, use in uses.items() if use.predictor is not self.models.get(title)
        ]
        origin = replace(saved.origin, learned=learned)
        return replace(saved, day=day, predictors=(*earlier, *self.models.values()), origin=origin)

    def taken_from(self, saved: Saved, key: str) -> Saved:
        """Keep a scenario's models, and which of them were in use.

        Returns it without the day's notes on those, since the pages name the figures that are in use.
        """
        unclaimed = {each.title: each for each in saved.origin.learned}
        shown_otherwise = set()
        self.uses[key] = {}
        for predictor in saved.predictors:
            self._keep(predictor)
            if figures := unclaimed.pop(predictor.title, None):
                self.uses[key][predictor.title] = Use(predictor, figures.date, None, saved.day)
                self.date = figures.date or self.date
                shown_otherwise.add(figures.note)
        notes = tuple(note for note in saved.day.notes if note not in shown_otherwise)
        return replace(saved, day=replace(saved.day, notes=notes))
