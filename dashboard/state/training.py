"""A history as the planner has had it read, and training on it in the background."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field

import engine
from dashboard.state.jobs import Job
from engine import InputError, Predictor, Progress, VehicleType
from engine.files.history import NAMES, outline
from engine.files.history.sheet import ColumnError
from engine.files.spreadsheet.quoting import letter
from engine.files.spreadsheet.source import File


def stream(file: File) -> io.BytesIO:
    """The file for a reader, which may be on another thread."""
    opened = io.BytesIO(file.data)
    opened.name = file.name
    return opened


@dataclass
class History:
    """A file with the planner's corrections. `columns` has the position of each of our names that is read."""

    file: File
    sheet: str | None = None
    kind: str | None = None
    headings: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    columns: dict[str, int] = field(default_factory=dict)
    first_rows: tuple[tuple[str, ...], ...] = ()
    units: dict[str, str] = field(default_factory=dict)
    is_corrected: bool = False
    calendar: File | None = None
    vehicle: str = ""  # the name of a type in the fleet
    load_kg: float | None = None
    kg_each: float | None = None  # where amounts are counts

    @staticmethod
    def read(file: File, sheet: str | None = None) -> "History":
        """Raises InputError if the file holds no table."""
        found = outline(stream(file), sheet)
        columns = {name: found.headings.index(heading) for name, heading in found.columns.items()}
        return History(file, sheet, found.kind, found.headings, found.sheets, columns, found.first_rows)

    def vehicle_in(self, fleet: Sequence[VehicleType]) -> VehicleType | None:
        """Whose fuel log it is. Among several types none is guessed, since its correction would be wrong."""
        only = fleet[0] if len({each.base_name for each in fleet}) == 1 else None
        return next((each for each in fleet if each.name == self.vehicle), only)

    def choose(self, name: str, at: int | None) -> None:
        """Read this column, or none, as ours. What it was read as before is then left without one."""
        self.columns = {other: was for other, was in self.columns.items() if other != name and was != at}
        self.units = {other: unit for other, unit in self.units.items() if other in self.columns}
        if at is not None:
            self.columns[name] = at
        self.is_corrected = True

    def choose_unit(self, name: str, unit: str) -> None:
        self.units[name] = unit
        self.is_corrected = True

    def chosen_columns(self) -> dict[str, str] | None:
        """For `engine.learn`. After any correction all are named, so that it reads just what is on screen."""
        if not (self.kind and (self.is_corrected or self.kg_each)):
            return None
        called = {name: self._called(self.columns.get(name)) for name in NAMES[self.kind]}
        units = dict(self.units)
        if self.kg_each and "quantity" in called:
            amount = "pickup" if self.kind == "pickup" and called["pickup"] else "quantity"
            called[amount] += f"*{self.kg_each:f}"  # with no heading, this is for each customer's column
            units[amount] = "kg"
        return {"_".join(filter(None, (name, units.get(name)))): heading for name, heading in called.items()}

    def _called(self, at: int | None) -> str:
        if at is None:
            return ""
        heading = self.headings[at]
        return heading if heading and self.headings.count(heading) == 1 else letter(at)


class _CancelledError(Exception):
    pass


@dataclass(frozen=True, kw_only=True)
class TrainTask:
    """`vehicle` is the type of a fuel log, and None for any other history."""

    history: History
    vehicle: VehicleType | None


TrainJob = Job[TrainTask, Predictor]


def train(job: TrainJob) -> None:
    """The job's phase is `loading` until the file has been read. One that is stopped has no result."""
    history = job.task.history
    vehicle = job.task.vehicle
    calendar = history.calendar if history.kind in ("demand", "pickup") else None

    def report(fraction: float) -> None:
        if job.stopping:
            raise _CancelledError
        job.report(Progress(phase="searching", fraction=fraction))

    try:
        predictor = engine.learn(
            stream(history.file),
            kind=history.kind,
            calendar=stream(calendar) if calendar else None,
            columns=history.chosen_columns(),
            sheet=history.sheet,
            vehicle=vehicle,
            load_kg=history.load_kg if vehicle else None,
            on_progress=report,
        )
    except _CancelledError:
        return
    except ColumnError as error:  # its own advice is for the terminal
        raise InputError(f"{error.finding} Choose the columns below.") from None
    job.publish(predictor)
