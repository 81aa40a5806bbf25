"""From a command's files and flags to a day."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from engine import PRESETS, Day, InputError, read_day
from engine.cli import terminal
from engine.files import cells
from engine.files.output import check_destination


@dataclass(frozen=True)
class Inputs:
    """The files and flags that describe a day."""

    stops: Path
    fleet: Path | None
    vehicle: str | None
    depot: str | None
    legs: Path | None
    settings: Path | None
    wind_speed: float | None
    wind_from: float | None
    temperature: float | None
    surface: str | None

    def read(self) -> Day:
        """Read the day, apply the flags, and write the day's notes to standard error."""
        if self.fleet is not None and self.vehicle is not None:
            raise InputError("Give either --fleet or --vehicle, not both.")
        depot = None if self.depot is None else _position(self.depot)
        day = read_day(self.stops, fleet=self.fleet, legs=self.legs, settings=self.settings, depot=depot)
        day = self._with_flags(day)
        for note in day.notes:
            terminal.tell(f"Note: {note}")
        if day.conditions.wind_ms > 0 and not day.has_coordinates:
            terminal.tell("Note: The wind has no effect, because without coordinates no leg has a heading.")
        return day

    def check_out(self, out: Path | None) -> None:
        """Raise if the plan could not be written to `out`, or would replace one of the day's files."""
        if out is None:
            return
        check_destination(out)
        for source in (self.stops, self.fleet, self.legs, self.settings):
            if source is not None and out.exists() and source.exists() and out.samefile(source):
                raise InputError(f"--out would overwrite {source}, which is an input. Choose another name.")

    def _with_flags(self, day: Day) -> Day:
        conditions = day.conditions
        if self.wind_speed is not None:
            with blaming("--wind-speed"):
                conditions = replace(conditions, wind_ms=self.wind_speed)
        if self.wind_from is not None:
            with blaming("--wind-from"):
                conditions = replace(conditions, wind_from_deg=self.wind_from)
        if self.temperature is not None:
            with blaming("--temperature"):
                conditions = replace(conditions, temperature_c=self.temperature)
        if self.surface is not None:
            with blaming("--surface"):
                conditions = replace(conditions, surface=cells.surface(self.surface))
        if self.vehicle is not None:
            with blaming("--vehicle"):
                day = replace(day, fleet=(PRESETS[cells.preset(self.vehicle)],))
        return replace(day, conditions=conditions)


@contextmanager
def blaming(culprit: object) -> Iterator[None]:
    """Put the flag or file at fault before a complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None


def _position(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.replace("−", "-").split(","))
    except ValueError:
        raise InputError(
            f'--depot: "{text}" is not a position. Give latitude and longitude with decimal points and a '
            "comma between them, such as 53.68,-1.50."
        ) from None
    return lat, lon
